"""A notebook publishes what was asked for, and only when all of it has run."""

import pytest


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


@pytest.mark.slow
def test_degradation_after_yield_leaves_the_curve_of_yield_alone(cat, cli, inputs):
    outcome = cli(
        "run", "sdof-cloud", "--params", inputs / "degradation/runs.yaml", "--publish", "--json"
    )
    plain, degrading = (cat.get(row["models"][0]).curve for row in outcome.json())
    intensity = [0.1, 0.15, 0.2, 0.3]
    assert degrading.evaluate(intensity)[0] == pytest.approx(plain.evaluate(intensity)[0], abs=1e-6)
    assert plain.evaluate(intensity)[0, 2] == pytest.approx(38 / 44, abs=0.02)  # as counted
    assert degrading.medians[2] < 0.9 * plain.medians[2]
