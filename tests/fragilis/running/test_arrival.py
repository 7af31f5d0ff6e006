"""What reaches a notebook's cells, and what its run records, against Python's own values."""

import json
import math
from datetime import date, datetime
from enum import Enum
from pathlib import Path

import nbformat
import pytest

from catalog.errors import FragilisWarning, InvalidInputError, RunError
from fragilis.running import rerun, run
from fragilis.running.batches import read_parameter_file
from fragilis.running.literals import evaluate, source, verbatim
from fragilis.running.notebooks import find_notebook
from fragilis.running.parameters import Parameter

AWKWARD = 'it\'s "é😀" \\n\n{x} ${y} %time'
DELIVER = """
from fragilis.notebook import deliver
deliver([], analyses=[{name: repr(globals()[name]) for name in NAMES}])
"""


def write(path, *cells):
    """A cell is its text, or a tag and its text."""
    pairs = [([], cell) if isinstance(cell, str) else ([cell[0]], cell[1]) for cell in cells]
    made = [nbformat.v4.new_code_cell(text, metadata={"tags": tags}) for tags, text in pairs]
    nbformat.write(nbformat.v4.new_notebook(cells=made), path)
    return path


@pytest.mark.parametrize(
    ("kind", "typed", "expected"),
    [
        ("float", "3", 3.0),
        ("str", "1e3", "1e3"),
        ("str", "007", "007"),
        ("str", "1.10", "1.10"),
        ("str", "7", "7"),
        ("str", "no", "no"),
        ("str", "true", "true"),
        ("bool", "no", False),
        ("bool | str", "no", "no"),
        ("bool | str", "false", False),
        ("bool | int", "1", 1),
        ("float | str", "1e3", 1000.0),
        ("str | float", "1.10", "1.10"),
        ("str | float", "1.1", 1.1),
        ("int | str", "007", "007"),
        ("str | None", "None", None),
        ("Literal['none', 'some'] | None", "none", "none"),
        ("Literal[30, 40]", "40", 40),
        ("Literal['30', '40']", "40", "40"),
        ("list[str]", "[007, 1.10, true]", ["007", "1.10", "true"]),
        ("list[str] | str", "[a, b]", ["a", "b"]),
        ("list[float | None]", "[1, null]", [1.0, None]),
        ("list", "0.1,2,a", [0.1, 2, "a"]),
        ("tuple[float, int]", "(1, 2)", (1.0, 2)),
        ("Tuple[float, ...]", "1,2", (1.0, 2.0)),
        ("set[int]", "{1, 2}", {1, 2}),
        ("dict[int, float]", "{1: 2}", {1: 2.0}),
        (
            "dict[str, Any]",
            "{a: 1e3, b: NO, c: '1', d: false}",
            {"a": 1e3, "b": "NO", "c": "1", "d": False},
        ),
        ("'Union[int, None]'", "4", 4),
        ("datetime.date", "2020-02-03", date(2020, 2, 3)),
        ("Any", "1e3", 1000.0),
        ("Any", "1:30", "1:30"),
        ("Any", "'007'", "007"),
        ("Any", "-.inf", -math.inf),
    ],
)
def test_the_command_line_and_a_file_give_the_same_value(tmp_path, kind, typed, expected):
    (tmp_path / "p.yaml").write_text(f"x: {typed}")
    (entry,), _ = read_parameter_file(tmp_path / "p.yaml")
    parameter = Parameter("x", kind, None, "")
    for value in (typed, entry["x"], verbatim(expected), verbatim(evaluate(source(expected)))):
        assert repr(parameter.parse(value)) == repr(expected)


@pytest.mark.parametrize(
    ("kind", "value", "cause"),
    [
        ("list[float]", [True], "takes list"),
        ("tuple[float, float]", "1,2,3", "2 items"),
        ("dict[int, float]", "{1: 2, 01: 3}", "keys mean the same"),
        ("date", 86400, "ISO 8601"),
        ("float", "inf", "finite"),
        ("Any", "no", "may or may not be text"),
        ("Any", "010", "may or may not be text"),
        ("Any", object(), "cannot be stored"),
    ],
)
def test_a_value_that_cannot_arrive_as_meant_is_refused(kind, value, cause):
    with pytest.raises(InvalidInputError, match=cause):
        Parameter("x", kind, None, "").parse(value)


def test_stored_text_is_never_run():
    with pytest.raises(ValueError, match="malformed"):
        evaluate("[print('ran')]")


def test_values_arrive_whole_and_a_rerun_gives_them_again(cat, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a {0}.csv", "default.csv"):
        Path(name).write_text(name)
    soil = Enum("Soil", {"ROCK": 1, "CLAY": 2})
    anything = {1: (math.inf, None), (2, 3): {"1e3"}, "when": datetime(2020, 1, 2, 3)}
    given = {
        "files": ["a {0}.csv"],
        "label": AWKWARD,
        "word": "None",
        "pair": [1, 2],
        "soils": ["CLAY", soil.ROCK],
        "share": 1,
        "anything": anything,
    }
    expected = given | {
        "files": [tmp_path / "a {0}.csv"],
        "pair": (1.0, 2.0),
        "soils": [soil.CLAY, soil.ROCK],
        "share": 1.0,
        "total": 3.0,
        "table": Path("default.csv"),
    }
    notebook = write(
        tmp_path / "types.ipynb",
        "import enum, pathlib, typing\nSoil = enum.Enum('Soil', {'ROCK': 1, 'CLAY': 2})\n"
        f"Share = float\nNAMES = {list(expected)}",
        (
            "parameters",
            "files: pathlib.Path | list[pathlib.Path] = []\nlabel = 'é'; word: str | None = 'é'\n"
            "pair: tuple[float, float] = (\n  0,\n  0,\n)\nif label:\n    pair = (5, 5)",
        ),
        (
            "parameters",
            "soils: list[Soil] = []\nshare: Share = 0.5\nanything = None\ntotal = sum(pair)\n"
            "table = pathlib.Path('default.csv')",
        ),
        DELIVER,
    )
    stored = cat.get_run(run(notebook, publish=True, **given).id)
    assert stored.results == ({name: repr(value) for name, value in expected.items()},)
    assert (stored.parameters["total"], stored.parameters["soils"]) == (3.0, [2, 1])
    assert stored.parameters["anything"]["1"] == ["inf", None]
    assert {Path(name).name for name in stored.records} == {
        "types.ipynb",
        "a {0}.csv",
        "default.csv",
    }
    assert rerun(stored.id).differences == ()


def test_the_option_overrides_the_file_however_the_name_is_spelt(cat, cli, tmp_path):
    presets = ("presets", "presets = {'quick': {'my_count': 2}}")
    notebook = write(tmp_path / "n.ipynb", ("parameters", "my_count: int = 1"), presets)
    (tmp_path / "p.json").write_text(json.dumps({"my-count": 3}))
    arguments = ["--preset", "quick", "--params", tmp_path / "p.json", "-p", "my_count", "4"]
    assert cli("run", notebook, *arguments, "--json").json()["parameters"] == {"my_count": 4}


@pytest.mark.parametrize(
    "later", ["x = 0.3", "print(x)\nx = 0.3", "%time 1\ny, x = 1, 0.3", "x: float = abs(-0.3)"]
)
def test_a_value_that_a_later_cell_would_overwrite_is_refused(tmp_path, later):
    notebook = find_notebook(write(tmp_path / "n.ipynb", ("parameters", "x = 0.2"), later))
    with pytest.raises(InvalidInputError, match="cell 2, assigns x again"):
        notebook.check({"x": "0.5"})


@pytest.mark.parametrize("later", ["x = x or 1", "if x < 0:\n  x = 0", "y = x\nx = y", "x = 0.5"])
def test_a_notebook_may_work_on_its_parameter(tmp_path, later):
    notebook = find_notebook(write(tmp_path / "n.ipynb", ("parameters", "x = 0.2"), later))
    assert notebook.check({"x": "0.5"}) == {"x": 0.5}


@pytest.mark.slow
def test_a_run_records_what_was_used_and_says_what_the_notebook_changed(cat, tmp_path):
    cells = [("parameters", "x = 0.2\ny = 1.0\nz = 1.0\nz = 2 * z"), "x = 0.3\ny = min(y, 2)"]
    notebook = write(tmp_path / "n.ipynb", *cells)
    with pytest.warns(FragilisWarning, match="y from 5.0 to 2"):
        assert run(notebook, y=5).parameters == {"x": 0.3, "y": 5.0, "z": 2.0}
    with pytest.raises(RunError, match=r"z was given as 3\.0, but its cell then makes it 6\.0"):
        run(notebook, z=3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "cell",
    [
        "import sys; sys.exit(0)",
        "exit()",
        "quit(keep_kernel=True)",
        "import os; os._exit(0)",
        "raise KeyboardInterrupt",
        "class Stop(Exception):\n    _render_traceback_ = lambda self: []\nraise Stop",
        "%%capture\nraise SystemExit",
        ("raises-exception", "1 / 0"),
        ("raises-exception", "raise SystemExit"),
        ("skip-execution", "1 / 0"),
    ],
)
def test_a_notebook_that_does_not_finish_every_cell_publishes_nothing(cat, cli, tmp_path, cell):
    notebook = write(tmp_path / "n.ipynb", "x = 1; NAMES = ['x']", DELIVER, cell)
    outcome = cli("run", notebook, "--publish", "--json", "--out", tmp_path / "out")
    assert (outcome.code, outcome.out) == (1, "") and "Traceback" not in outcome.err
    assert cat.runs().empty and not list(tmp_path.glob("out/*.csv"))
