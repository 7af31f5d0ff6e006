"""A parameter that would have no effect is refused before the run, by the notebook's own rules."""

import ast
import contextlib
import itertools
import json
import shlex
from pathlib import Path

import nbformat
import pytest

from catalog.errors import FileFormatError, InvalidInputError
from fragilis.running import rerun, run
from fragilis.running.notebooks import find_notebook, list_notebooks

PARAMETERS = """
count: int | None = None
seed: int = 0
method: str = "a"
items: list[int] = []
twice: int = 2 * seed
"""
DELIVER = "from fragilis.notebook import deliver\ndeliver([], analyses=[{'seed': seed}])"
PRESETS = "presets = {'seeded': {'seed': 3}, 'counted': {'count': 4}, 'other': {'method': 'b'}}"


def write(path, applies, parameters=PARAMETERS):
    tagged = {"parameters": parameters, "presets": PRESETS, "applies": applies, "last": DELIVER}
    cells = [nbformat.v4.new_code_cell(t, metadata={"tags": [g]}) for g, t in tagged.items() if t]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    return path


def rule(when, *names):
    entry = {"parameters": list(names or ["seed"]), "when": when, "because": "Nothing is drawn."}
    return f"applies = [{entry}]"


@pytest.fixture
def path(tmp_path):
    return write(tmp_path / "n.ipynb", rule("count is not None and method == 'a'", "seed", "twice"))


def test_the_refusal_names_the_parameter_the_cause_and_the_remedy(path):
    with pytest.raises(InvalidInputError) as refusal:
        run(path, preset="other", seed=1, count=2)
    assert str(refusal.value) == (
        "seed would have no effect, since method is 'b' from the preset. Nothing is drawn. "
        "Leave out seed, or change the parameters so that `count is not None and method == 'a'`."
    )


def test_only_a_given_value_other_than_the_default_is_refused(path):
    check = find_notebook(path).check
    assert check({}, "seeded") == {"seed": 3}
    assert check({"seed": "0"}, "seeded") == {"seed": 0}
    assert check({"seed": "1"}, "counted") == {"seed": 1, "count": 4}
    for values, preset in [
        ({"seed": "3"}, "seeded"),
        ({"seed": "1", "count": "None"}, "counted"),
        ({"twice": "0"}, None),
    ]:
        with pytest.raises(InvalidInputError, match="no effect, since count is None\\. "):
            check(values, preset)


@pytest.mark.parametrize(
    "when",
    [
        "count",
        "not count",
        "count is None or 1 < count <= 3",
        "count is not None and (count >= 3 or method != 'a')",
        "method in ('b', 'c') or 2 not in items",
        "len(items or []) > 1 and not (count or method == 'b')",
        "count != -1",
        "items and min(items) < 2 < max(items)",
        "set(items) <= {2, 3}",
    ],
)
def test_a_condition_means_what_it_means_in_python(tmp_path, when):
    check = find_notebook(write(tmp_path / "n.ipynb", rule(when))).check
    for row in itertools.product([None, -1, 0, 3, 4], "ab", [[], [2], [1, 3]]):
        values = dict(zip(["count", "method", "items"], row, strict=True))
        with contextlib.nullcontext() if eval(when, dict(values)) else refused("seed"):
            check(values | {"seed": 1})


def test_text_is_compared_as_a_name(tmp_path):
    check = find_notebook(write(tmp_path / "n.ipynb", rule("method in ['URM4L-1']"))).check
    assert check({"seed": 1, "method": "urm4l_1"})["method"] == "urm4l_1"


def refused(name):
    return pytest.raises(InvalidInputError, match=rf"(?m)^[\w, ]*\b{name}\b[\w, ]* would have no")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (rule("cuont"), "Unknown parameter 'cuont'. Did you mean 'count'"),
        (rule("count", "sed"), "Unknown parameter 'sed'"),
        (rule("open('made', 'w')"), "but not `open"),
        (rule("count + 1 > 2"), r"but not `count \+ 1`"),
        (rule("count ="), "no Python expression"),
        (rule("True"), "names no parameter"),
        (rule("twice > 2"), "cannot test twice"),
        (rule("count").replace("because", "why"), "must hold only"),
        (rule("count").replace("['seed']", "'seed'"), "must hold only"),
        (rule("count") + "\nseed = 2", "must hold only"),
        ("applies = [dict(when='count')]", "must hold only"),
        ("applies = [", "never closed"),
    ],
)
def test_a_faulty_declaration_is_named_and_never_run(tmp_path, monkeypatch, cell, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(FileFormatError, match=f"cell 3, tagged applies: .*{cause}"):
        find_notebook(write(tmp_path / "n.ipynb", cell))
    assert not Path("made").exists()


def test_a_comparison_with_none_is_named(tmp_path):
    with pytest.raises(InvalidInputError, match="`count > 1` cannot be tested"):
        find_notebook(write(tmp_path / "n.ipynb", rule("count > 1"))).check({"seed": 1})


def test_the_listing_says_when_a_parameter_applies(cli, path):
    assert "Only when `count is not None and method == 'a'`" in cli("notebooks", path).out
    count, seed, *_ = cli("notebooks", path, "--json").json()[0]["parameters"]
    assert (count["applies_when"], len(seed["applies_when"])) == ([], 1)


@pytest.mark.slow
def test_a_stored_run_is_repeated_although_its_parameters_are_now_idle(cat, tmp_path):
    path = write(tmp_path / "n.ipynb", "")
    given, left = (run(path, publish=True, **values).id for values in ({"seed": 1}, {}))
    write(path, rule("count is not None"))
    assert rerun(given).differences == ()
    write(path, rule("count is not None"), PARAMETERS.replace("= 0", "= 7"))
    assert rerun(left).differences == ("Input n.ipynb has changed.",)


SAMPLES = [
    *(None, 0, 1, 3, 0.5, True, False, "x", __file__, [], [1], [1, 2], [[1, 2]], [[1, 2, 3]]),
    *([__file__], {"x": 1}, {"factor": 1}),
]


def choices(parameter, *texts):
    """The default, and those of some samples and of the texts' constants that fit the type."""
    nodes = [node for text in (*texts, parameter.type) for node in ast.walk(ast.parse(text))]
    constants = [node.value for node in nodes if isinstance(node, ast.Constant)]
    found = [parameter.default]
    for sample in (*constants, *([one] for one in constants), *SAMPLES):
        with contextlib.suppress(InvalidInputError):
            if (value := parameter.parse(sample)) not in found:
                found.append(value)
    return found


@pytest.mark.parametrize(
    "notebook", [one for one in list_notebooks() if one.conditions], ids=lambda one: one.name
)
def test_each_declared_parameter_is_refused_where_idle_and_accepted_elsewhere(notebook):
    parameters, texts = notebook.parameters, [one.when for one in notebook.conditions]
    pool = {name: choices(parameter, *texts) for name, parameter in parameters.items()}
    defaults = {name: parameter.default for name, parameter in parameters.items()}

    def holds(text, values):
        return eval(text, defaults | values)

    def combinations(name):
        """Of up to three parameters that decide on this one, or on those in turn."""
        names = [name]
        for one in names:
            tested = [compile(text, "", "eval").co_names for text in notebook.applies_when(one)]
            names += sorted({n for some in tested for n in some} & set(parameters) - set(names))
        for size in range(4):
            for some in itertools.combinations(names[1:], size):
                for row in itertools.product(*(pool[one][1:] for one in (name, *some))):
                    yield dict(zip((name, *some), row, strict=True))

    def live(values):
        return all(holds(text, values) for one in values for text in notebook.applies_when(one))

    for condition in notebook.conditions:
        assert condition.because.endswith(".")
        for name in condition.parameters:
            with refused(name):
                notebook.check(next(v for v in combinations(name) if not holds(condition.when, v)))
            values = next(filter(live, combinations(name)))
            assert notebook.check(values) == values


def test_no_command_of_the_manual_gives_an_idle_parameter():
    root, bundled, checked = Path(__file__).parents[3], {n.name: n for n in list_notebooks()}, 0
    pages = [root / "README.md", *(root / "docs").rglob("*.md")]
    texts = [page.read_text() for page in pages] + [
        "".join(cell["source"])
        for file in (root / "notebooks").rglob("*.ipynb")
        for cell in json.loads(file.read_bytes())["cells"]
    ]
    for command in "\n".join(texts).replace("\\\n", " ").split("fragilis run ")[1:]:
        name, *words = shlex.split(command.split("\n")[0].split("`")[0], comments=True) or [""]
        if name not in bundled:
            continue
        given = {words[at + 1]: words[at + 2] for at, word in enumerate(words) if word == "-p"}
        for key, value in given.items():
            try:
                bundled[name].typed({key: value})
            except InvalidInputError:  # a file of the reader's
                given[key] = __file__
        bundled[name].check(given, dict(itertools.pairwise(words)).get("--preset"))
        checked += bool(given)
    assert checked > 15
