import pickle

import numpy as np
import pytest

from catalog.errors import FileFormatError, FragilisWarning, InvalidInputError, NotFoundError
from fragilis.motions import Record, RecordPair, load_records, pair_records


def write(folder, name, peak, title="Quake, 1/2/2003, Hall, 90", kind="ACCELERATION"):
    folder.mkdir(exist_ok=True)
    header = f"PEER\n{title}\n{kind} TIME SERIES IN UNITS OF G\nNPTS= 4, DT= .01\n"
    (folder / name).write_text(f"{header}0.0 {peak} -0.01 0.0\n")


def test_a_record_is_immutable_and_hashed_by_content():
    values = np.array([0.0, 0.1, -0.2])
    record = Record("a", 0.01, values)
    values[1] = 9
    with pytest.raises(ValueError, match="read-only"):
        record.acceleration_g[0] = 1
    assert record.sha256 == Record("b", 0.01, [-0.0, 0.1, -0.2]).sha256
    assert len({record.sha256, Record("a", 0.02, values).sha256, record.scaled(2).sha256}) == 3
    twice = record.scaled(2).scaled(3)
    assert (twice.scale, twice.acceleration_g[2]) == (6, pytest.approx(-1.2))
    assert pickle.loads(pickle.dumps(record)) == record


@pytest.mark.parametrize(("step", "values"), [(0, [0, 1]), (0.01, [1]), (0.01, [0, np.nan])])
def test_an_impossible_record_is_refused(step, values):
    with pytest.raises(InvalidInputError):
        Record("a", step, values)


def test_a_pair_needs_one_time_step_and_pads_the_shorter_component():
    short, long = Record("a", 0.01, [1, 2]), Record("b", 0.01, [3, 4, 5])
    assert RecordPair(short, long).acceleration_g.tolist() == [[1, 2, 0], [3, 4, 5]]
    with pytest.raises(InvalidInputError, match="different time steps"):
        RecordPair(short, Record("b", 0.02, [3, 4]))


def test_the_bundled_sets_are_femas_as_recorded():
    far, near, both = map(load_records, ("p695-farfield", "p695-nearfield", "p695"))
    assert (len(far), len(near), len({record.sha256 for record in both})) == (44, 56, 100)
    pairs = pair_records(both)
    assert len(pairs) == 50
    # FEMA P695, appendix A: far-field peaks run from 0.21 to 0.82 g over 14 events.
    peaks = [np.abs(pair.acceleration_g).max() for pair in pairs[:22]]
    assert (min(peaks), max(peaks)) == pytest.approx((0.21, 0.82), abs=0.005)
    assert len({record.event for record in far}) == 14
    assert (far[0].magnitude, far[0].distance_km, far[0].vs30) == (6.7, 17.2, 356)
    assert far[0].event == near[16].event == "Northridge 1994"


def test_a_bundled_record_equals_peers_file(samples):
    (peer,) = load_records(samples / "records_at2/NIS090.AT2")
    ours = next(record for record in load_records("p695") if record.name.endswith("NIS090"))
    assert ours.acceleration_g == pytest.approx(peer.acceleration_g, abs=1e-6)


def test_a_folder_gives_its_distinct_horizontal_records(tmp_path):
    write(tmp_path, "a.AT2", 0.1)
    write(tmp_path, "b.AT2", 0.1)
    write(tmp_path, "c.AT2", 0.3, title="Quake, 1/2/2003, Hall, UP")
    write(tmp_path, "a.VT2", 0.4, kind="VELOCITY")
    write(tmp_path / "more", "d.txt", 0.2)
    (tmp_path / "._a.AT2").write_bytes(b"\0\5")
    (tmp_path / "notes.pdf").write_bytes(b"%PDF-1")
    with pytest.warns(FragilisWarning) as caught:
        assert [record.name for record in load_records(tmp_path)] == ["a.AT2", "d.txt"]
    assert [str(warning.message) for warning in caught] == [
        "Left out as no accelerograms: a.VT2, notes.pdf.",
        "Left out as vertical: c.AT2.",
        "Left out as repeats of other records: b.AT2.",
    ]


def test_a_damaged_record_or_a_wrong_source_is_an_error(tmp_path):
    with pytest.raises(NotFoundError, match="No horizontal record"):
        load_records(tmp_path)
    with pytest.raises(NotFoundError, match="p695-farfield"):
        load_records("p695-far")
    write(tmp_path, "a.AT2", 0.1)
    (tmp_path / "b.AT2").write_text("Access denied")
    with pytest.raises(FileFormatError, match=r"b\.AT2"):
        load_records(tmp_path)


def test_namesakes_are_told_apart_by_their_folders(tmp_path):
    write(tmp_path / "x", "a.AT2", 0.1)
    write(tmp_path / "y", "a.AT2", 0.2)
    assert [record.name[-7:] for record in load_records(tmp_path)] == ["x/a.AT2", "y/a.AT2"]


def test_labelled_columns_are_components(tmp_path):
    (tmp_path / "site.csv").write_text("t,NS (g),EW (g),UD (g)\n0,0,0,0\n.01,.1,.2,.3\n.02,0,0,0")
    with pytest.warns(FragilisWarning, match="vertical"):
        (pair,) = pair_records(load_records(tmp_path / "site.csv"))
    assert pair.acceleration_g[:, 1].tolist() == [0.1, 0.2]


@pytest.mark.filterwarnings("ignore:Left out")
@pytest.mark.parametrize(
    ("names", "count"),
    [
        ("RSN5_Q_ABC140.txt RSN5_Q_ABC230.txt RSN6_Q_ABD050.txt", 1),
        ("a_N.txt a_E.txt a_Z.txt b-L.dat b-T.dat c_H1.cor.acc c_H2.cor.acc", 3),
        ("RSN5_Q_ABC140.txt RSN5_Q_ABC180.txt", 0),
        ("record_100.csv record_190.csv", 0),
        ("a_N.txt b_E.txt", 0),
        ("a_N.txt a_E.txt a_W.txt", 0),
    ],
)
def test_only_components_at_right_angles_are_paired(names, count):
    records = [Record(name, 0.01, [0, 1]) for name in names.split()]
    assert len(pair_records(records)) == count


SEARCH_RESULTS = """\
 -- Summary of Search Criteria --
 Magnitude Min:, 5

 -- Summary of Metadata of Selected Records --
Result ID, Record Sequence Number, Earthquake Name, Magnitude, Rjb (km), Rrup (km), Vs30 (m/sec)
1, 7, "Quake, Far", 6.1, 3, 4.5, 300

 -- Scaled Spectra used in Search & Scaling --
Period (sec),RSN-7
0.01,0.2
"""
FLAT_FILES = [
    "record;magnitude;distance_km;vs30\nrsn7_q_a090;6,1;4,5;300\n",
    "Record Sequence Number,Earthquake Magnitude,ClstD (km),EpiD (km),Vs30\n"
    "70,5,1,1,200\n7,6.1,-999,4.5,300\n",
    SEARCH_RESULTS,
]


@pytest.mark.parametrize("table", FLAT_FILES)
def test_a_flat_file_gives_magnitude_distance_and_site(tmp_path, table):
    write(tmp_path, "RSN7_Q_A090.AT2", 0.1)
    path = tmp_path / ("_SearchResults.csv" if table == SEARCH_RESULTS else "flat.csv")
    path.write_text(table)
    (record,) = load_records(tmp_path, flatfile=None if table == SEARCH_RESULTS else path)
    assert (record.magnitude, record.distance_km, record.vs30) == (6.1, 4.5, 300)


def test_esms_flat_file_matches_by_event_and_station(tmp_path):
    header = "EVENT_ID: E-1\nNETWORK: TK\nSTATION_CODE: 0118\nSAMPLING_INTERVAL_S: .01\nUNITS: g\n"
    (tmp_path / "a.asc").write_text(header + "0\n.1\n0\n")
    (tmp_path / "flat.csv").write_text(
        "event_id;network_code;station_code;ML;Mw;epi_dist;rup_dist\nE-1;TK;0118;4.4;;9.5;\n"
    )
    (record,) = load_records(tmp_path / "a.asc", flatfile=tmp_path / "flat.csv")
    assert (record.magnitude_type, record.distance_type) == ("ML", "epicentral")


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("record,magnitude\nother,6\n", "no row for a.AT2"),
        ("record,magnitude\na,61\n", "row 2.*must be"),
        ("record,magnitude\na,6\na,7\n", "another row"),
        ("record,size\na,6\n", "none of the columns"),
    ],
)
def test_a_faulty_flat_file_is_refused(tmp_path, table, reason):
    write(tmp_path, "a.AT2", 0.1)
    (tmp_path / "flat.csv").write_text(table)
    with pytest.raises(FileFormatError, match=reason):
        load_records(tmp_path, flatfile=tmp_path / "flat.csv")
