"""A notebook publishes what was asked for, and only when all of it has run."""


def test_a_default_follows_the_parameter_that_it_is_computed_from(cat, cli, inputs):
    notebook = inputs / "notebooks/derived.ipynb"
    result = cli("run", notebook, "-p", "strength", "0.5", "--publish", "--json").json()
    assert cat.get("derived").curve.medians == (1.0,)
    assert cat.get_run(result["run"]).parameters == {"strength": 0.5, "median": 1.0}


def test_a_notebook_that_exits_early_publishes_nothing(cat, cli, inputs, tmp_path):
    outcome = cli(
        "run", inputs / "notebooks/early_exit.ipynb", "--publish", "--out", tmp_path / "o"
    )
    assert outcome.code == 1 and "before its end" in outcome.err
    assert cat.runs().empty and "early-exit" not in set(cat.search()["id"])
    assert [path.name for path in (tmp_path / "o").iterdir()] == ["early_exit-failed.ipynb"]


def test_a_path_arrives_as_a_path(cat, cli, inputs, monkeypatch):
    monkeypatch.chdir(inputs)
    outcome = cli("run", "notebooks/path.ipynb", "-p", "table", "notebooks/median.txt", "--publish")
    assert outcome.code == 0 and cat.get("path").curve.medians == (0.4,)
