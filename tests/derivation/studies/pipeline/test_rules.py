"""The rules that the pipeline applies to every study, and the manual's example of a study."""

import math
import re
from pathlib import Path

import pandas as pd
import pytest

from catalog.curves import Lognormal
from derivation.motions.records import Record
from derivation.studies.pipeline.delivery import Study, deliver
from derivation.studies.pipeline.judging import Support, distinct
from fragilis.errors import FragilisWarning

CURVE = Lognormal(states=["slight", "heavy"], medians=[0.2, 0.8], dispersions=[0.3, 0.4])
LOST = ("crashed", "timed out")


def derived(records=44, ends=(), levels=(0.1, 1), scale=1.0, added=None, **options):
    """From 100 analyses, of which those not in `ends` completed."""
    status = [*ends, *["completed"] * (100 - len(ends))]
    rows = pd.DataFrame({"status": status, "PGA": list(levels) * 50, "first_scale": scale})
    support = Support(
        rows, rows[~rows["status"].isin(LOST)], {"records": records}, "PGA", **options
    )
    judgements = {"uncertainties": ("high", "All is sampled."), "fidelity": ("high", "Fibres.")}
    return Study("test").derive(CURVE, support, judgements, added=added, title="T", measures="PGA")


@pytest.mark.parametrize(
    ("run", "thin", "level"),
    [
        ({"records": 19}, "19 records", "low"),
        ({"records": 20}, "", "low"),
        ({"records": 39}, "", "low"),
        ({"records": 40}, "", "high"),
        ({"needs": {"chains": (1199, 1200)}}, "1,199 chains", "low"),
        ({"needs": {"chains": (1200, 1200)}}, "", "high"),
        ({"ends": ["crashed"] * 5}, "", "high"),
        ({"ends": ["timed out"] * 3 + ["not converged"] * 3}, "6 of 100", "low"),
        ({"ends": ["not converged"] * 9, "as_collapse": True}, "", "high"),
        ({"ends": ["crashed"] * 6, "as_collapse": True}, "6 of 100", "low"),
        ({"unsettled": "Strains move by 30 %."}, "30 %", "low"),
    ],
)
def test_what_is_thin_and_how_it_is_rated(run, thin, level):
    found = derived(**run)
    assert thin in found.model.thin and bool(found.model.thin) == bool(thin)
    assert not thin or found.model.warnings[0] == found.model.thin
    assert {r.criterion: r.level for r in found.ratings} == {
        "uncertainties": level,
        "fidelity": "high",
    }


@pytest.mark.parametrize(
    ("run", "words"),
    [
        ({"records": 30}, "With 30 records the curves are imprecise"),
        ({"levels": (0.1, 0.7)}, "heavy, 0.8, lies above all analysed intensities (0.1 to 0.7)"),
        ({"levels": (0.3, 1)}, "slight, 0.2, lies below"),
        ({"scale": [6.0] * 6 + [None] * 4 + [1] * 90}, "6 of 96 analyses scale a record"),
        ({"ends": ["crashed"]}, "1 of 100 analyses neither completed nor collapsed"),
        ({"ends": ["not converged"]}, "only lower bounds"),
        ({"ends": ["not converged"], "as_collapse": True}, "counted as collapses"),
        ({"longest_s": 12}, "at most 12 s"),
    ],
)
def test_each_doubt_comes_alone_and_is_given_once(run, words):
    assert derived().model.warnings == ()
    with pytest.warns(FragilisWarning, match=re.escape(words)) as given:
        deliver([derived(**run), derived(**run)])
    assert len(given) == 1


def test_added_dispersions_add_in_squares_and_are_noted():
    model = derived(added={"capacity": 0.3}).model
    assert model.curve.dispersions == pytest.approx([math.sqrt(0.18), 0.5])
    assert "capacity 0.3" in model.notes[0] and "100 completed" in model.notes[-1]


def test_copies_of_a_record_count_once():
    assert distinct(Record(f"copy {n}", 0.01, [0, 0.1, n % 2]) for n in range(30)) == 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")
def test_the_example_in_the_manual_is_short_and_works(module_cache, cat):
    page = (Path(__file__).parents[4] / "docs" / "development.md").read_text()
    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(code.splitlines()) < 100
    exec(code, example := {})
    model, ratings, analyses = example["derive"](example["Pier"](), count=5)
    # Below yield the ductility is the spectral acceleration over the strength.
    elastic = analyses[analyses[model.measure.label] == 0.15]
    assert elastic["ductility"].tolist() == pytest.approx([0.15 / 0.2] * 5, rel=0.02)
    assert model.curve.as_lognormal().medians[0] == pytest.approx(0.2, rel=0.1)
    assert "5 records" in model.thin
    assert {r.criterion: r.level for r in ratings}["uncertainties"] == "low"
    cat.publish(model)
    assert cat.get(model.id).thin == model.thin
