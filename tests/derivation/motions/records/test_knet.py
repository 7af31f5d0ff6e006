import pytest

from catalog.errors import FileFormatError, FragilisWarning
from fragilis.motions import load_records, pair_records, read_record

SWINGS = [0, 400, -1000, 600, 0, 200, -200, 0, 100, -100] * 10


def write(path, direction="N-S", peak="250.000", counts=SWINGS):
    """A quarter of a gal to the count, about an offset of -18000 counts."""
    rows = ("".join(f"{c - 18000:8d} " for c in counts[i : i + 8]) for i in range(0, 100, 8))
    path.write_text(
        "Origin Time       2001/02/03 04:05:00\nLat.              38.000\n"
        "Long.             140.000\nDepth. (km)       7\nMag.              5.9\n"
        "Station Code      XXXH01\nStation Lat.      39.0000\nStation Long.     140.0000\n"
        "Station Height(m) 34\nRecord Time       2001/02/03 04:05:30\nSampling Freq(Hz) 50Hz\n"
        f"Duration Time(s)  2\nDir.              {direction}\nScale Factor      2000(gal)/8000\n"
        f"Max. Acc. (gal)   {peak}\nLast Correction   2001/02/03 04:00:00\nMemo.             \n"
        + "\n".join(rows)
    )
    return path


@pytest.mark.filterwarnings("error")
def test_counts_are_scaled_and_lose_their_offset(tmp_path):
    record = read_record(write(tmp_path / "a.NS"))
    assert record.acceleration_g * 980.665 == pytest.approx([count / 4 for count in SWINGS])
    assert (record.time_step_s, record.station, record.component) == (0.02, "XXXH01", "NS")
    assert (record.event, record.magnitude) == ("2001/02/03 04:05:00", 5.9)


@pytest.mark.parametrize(
    ("directions", "pairs"),
    [(["N-S", "E-W", "U-D"], [("NS", "EW")]), ("123456", [("NS1", "EW1"), ("NS2", "EW2")])],
)
def test_each_sensor_gives_one_pair(tmp_path, directions, pairs):
    for at, direction in enumerate(directions):
        write(tmp_path / f"{at}", direction, counts=SWINGS[at:] + SWINGS[:at])
    with pytest.warns(FragilisWarning, match="vertical"):
        found = pair_records(load_records(tmp_path))
    assert [(pair.first.component, pair.second.component) for pair in found] == pairs
    assert found[-1].first.station == "XXXH01"


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("250.000", "25.000", "header gives a peak of 0.02549 g"),
        ("Time(s)  2", "Time(s)  3", "announces 150 values"),
        ("2000(gal)/8000", "2000(V)/8000", "says 'Scale Factor 2000.V./8000'"),
        ("2000(gal)/8000", "2000(gal)/0", "says 'Scale Factor"),
        ("2000(gal)/8000", "", "says 'Scale Factor'"),
    ],
)
def test_a_header_that_does_not_fit_is_refused(tmp_path, old, new, reason):
    path = write(tmp_path / "a.NS")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(FileFormatError, match=reason):
        read_record(path, unit="gal")
