"""The fast reading of a large file must give the values, warnings and errors of the careful one."""

import warnings

import pandas as pd
import pytest

from catalog.errors import FileFormatError
from catalog.exposure import large, read_exposure

HEADER = "ID_0,lon,lat,taxonomy,remark,number,total_cost_eur,cost_contents_eur,night"
ROW = 'NPL,85.3,27.7,"W/HBET:1,2",a remark,2,0.1,1e3,4'
PLAIN = "\n".join([HEADER, *[ROW] * 30, 'NPL,,,MUR/H:1,"café, 5""",3.5,0.30000000000000004,,', ""])


@pytest.fixture
def both(tmp_path, monkeypatch):
    """What each way of reading gives, and whether the fast one did without the careful one."""
    path = tmp_path / "assets [1].csv"
    monkeypatch.setattr(large, "_HEAD_BYTES", 600)

    def outcome():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                found = read_exposure(path)
            except FileFormatError as error:
                return pd.DataFrame(), str(error)
        return found.assets, (found.notes, found.country_column, [str(w.message) for w in caught])

    def read(data):
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        careful, calls, read_table = outcome(), [], large.read_table
        monkeypatch.setattr(large, "_LARGE_BYTES", 0)
        monkeypatch.setattr(
            large, "read_table", lambda *a, **k: calls.append(a) or read_table(*a, **k)
        )
        fast = outcome()
        pd.testing.assert_frame_equal(fast[0], careful[0], check_exact=True)
        assert fast[1] == careful[1]
        return fast[0], not calls

    return read


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.rstrip(),
        PLAIN + "\n\n",
        "\ufeff" + PLAIN.replace("\n", "\r\n"),
        "Exposure 2020\n\n" + PLAIN,
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", ";"),
    ],
    ids=range(7),
)
def test_a_plain_file_is_read_fast(both, text):
    assets, fast = both(text)
    assert fast and len(assets) == 31
    assert assets["value"].iloc[-1] == 0.1 + 0.2


@pytest.mark.parametrize(
    "row",
    [
        "",
        ",,,,,,,,",
        "# NPL,85,27,W,x,1,1,1,1",
        "NPL,85,27,W",
        "NPL,85,27,W,x,1,1,1,1,9",
        "NPL,85,27,W,x,1,1,1,1,",
        'NPL,85,27,W,"two\nlines",1,1,1,1',
        'NPL,85,27,W,"never closed,1,1,1,1',
        'NPL,85,27,  "W",x,1,1,1,1',
        "NPL,85,27, Ｗ ,x, 1 ,1,1,1",
        "NPL,85,27,,x,1,1,1,1",
        "NPL,85,27,Total,x,1,1,1,1",
        "NPL,85,270,W,x,1,1,1,1",
        "NPL,NA,n/a,W,x,1,1,1,nan",
        "NPL,85,27,W,x,1,1,-1,many",
        *(
            f"NPL,85,27,W,x,{cell},1,1,1"
            for cell in (
                "",
                "-1",
                "nan",
                "inf",
                "1_0",
                "0x1",
                "5%",
                '"1,000"',
                "1e999",
                "1d2",
                "1e",
            )
        ),
    ],
)
def test_an_unusual_row_far_down(both, row):
    both(f"{PLAIN}{row}\n{ROW}\n")


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.replace("MUR/H:1", "Maçonnerie").encode("cp1252"),
        PLAIN.encode("utf-16"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", ";").replace(".", ","),
        "\n".join(f",{line}," for line in PLAIN.splitlines()),
    ],
    ids=range(5),
)
def test_other_ways_of_saving(both, data):
    assert both(data)[0]["number"].sum() == 63.5
