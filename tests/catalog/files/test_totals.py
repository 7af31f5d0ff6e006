import warnings

import numpy as np
import pytest

from catalog.errors import FileFormatError, FragilisWarning
from catalog.files import read_table
from catalog.files.totals import refuse_totals


@pytest.fixture
def judge(tmp_path):
    """Rows as `name number`. A name in capitals is surely a real row."""

    def judged(rows):
        path = tmp_path / "rows.csv"
        path.write_text("name,n\n" + rows.replace(" ", ",").replace(";", "\n"), encoding="utf-8")
        table = read_table(path, expect=["name"])
        real = np.array([name.isupper() for name in table.text("name", blank=True)])
        refuse_totals(table, "name", "class", [table.numbers("n")], real)

    return judged


@pytest.mark.parametrize(
    ("rows", "row"),
    [
        ("A 10;B 12;yhteensä 22", 4),
        ("kaikki 22;A 10;B 12", 2),
        ("A 1;kaikki 2;B 1", 3),
        ("A 10;B 12; 22", 4),
        ("a 10;b 12;c 22", 4),
        ("A 333;B 333;C 333;alle 1000", 5),
        ("A 1;B 2;north 3;A 4;south 4", 4),
        ("north 3;A 1;B 2;south 9;A 4;B 5", 2),
        ("a 10;b 20;north 30;a 4;b 15;south 19;both 49", 4),
        ("A 10;B 12;Gesamt 99", 4),
        ("A 10;B 12;ИТОГО 99", 4),
    ],
)
def test_a_total_is_refused(judge, rows, row):
    with pytest.raises(FileFormatError, match=f"row {row},.*total is not a class"):
        judge(rows)


@pytest.mark.parametrize(
    "rows", ["a 1;b 1;c 2", "a 10;c 22;b 12", "a 50;b 50", "a 50;b 0;c 50", "A 20;b 20;C 7;d 9"]
)
def test_rows_that_add_up_by_chance_are_kept(judge, rows):
    with warnings.catch_warnings(action="error"):
        judge(rows)


def test_a_real_row_that_adds_up_gets_a_warning(judge):
    with pytest.warns(FragilisWarning, match="row 4.*sum of all the others"):
        judge("A 10;B 12;C 22")


def test_totals_of_each_class_over_the_regions(tmp_path):
    path = tmp_path / "rows.csv"
    path.write_text("region,name,n\nN,A,1\nN,B,2\nS,A,3\nS,B,5\nTotal,A,4\nTotal,B,7\n")
    table = read_table(path)
    with pytest.raises(FileFormatError, match="row 6"):
        refuse_totals(table, "name", "class", [table.numbers("n")], np.ones(6, bool))
