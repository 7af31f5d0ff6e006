import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri

from catalog.errors import RunError
from catalog.measures import parse_measure
from derivation.analysis.runner import Outcome, Status
from derivation.motions.records import Record
from derivation.studies.any_structure.levels import further_levels
from derivation.studies.pipeline.analyses import not_converged, require_results
from fragilis import structures

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")

SCORES = ndtri((np.arange(200) + 0.5) / 200)


def stripes(beta_slight=0.15, end="collapsed", rule="exclude", levels=None):
    """Records whose capacities are lognormal: slight at 0.2 g, and the end at 1 g with β 0.4."""
    rows = []
    for level in np.geomspace(0.1, 2, 14) if levels is None else levels:
        for number, score in enumerate(SCORES):
            drift = 0.01 * level / (0.2 * math.exp(beta_slight * score))
            status = end if level >= math.exp(0.4 * score) else "completed"
            rows.append(
                {"record": number, "scale": 1, "PGA": level, "drift": drift, "status": status}
            )
    structure = structures.Structure(
        "frame", "custom-model", None, 1.0, "drift", {"slight": 0.01, "collapse": math.inf},
        pd.DataFrame(), "", "", (),
    )  # fmt: skip
    records = tuple(Record("one", 0.01, np.ones(2 + n)) for n in range(len(SCORES)))
    table, measures = pd.DataFrame(rows), (parse_measure("PGA"),)
    return structures.Responses(structure, "stripes", records, "", measures, table, rule)


def test_each_state_has_its_own_dispersion_and_an_extra_one_adds_in_squares():
    plain, wide = (structures.fit_responses(stripes(), extra_dispersion=x) for x in (0, 0.3))
    assert plain.model.curve.medians == pytest.approx((0.2, 1), rel=0.01)
    assert plain.model.curve.dispersions == pytest.approx((0.15, 0.4), abs=0.01)
    assert wide.model.curve.dispersions == pytest.approx((0.335, 0.5), abs=0.01)
    assert plain.model.id != wide.model.id and plain.model.warnings == ()


def test_a_state_that_the_levels_do_not_resolve_borrows_a_dispersion_and_spoils_no_other():
    model = structures.fit_responses(stripes(0.001, levels=[0.1, 0.4, 0.8, 1.6])).model
    assert model.curve.dispersions[1] == pytest.approx(0.4, abs=0.01)
    assert any("slight give no dispersion" in text for text in model.warnings)
    assert any("do not locate slight between 0.1 and 0.4" in text for text in model.warnings)


def test_a_severer_state_that_would_cross_does_not_move_a_milder_one():
    responses = stripes(beta_slight=0.6)
    rows = responses.analyses
    sudden = np.where(rows["PGA"] >= 0.5 * np.exp(0.1 * SCORES[rows["record"]]), 1.0, 0.0)
    rows = rows.assign(drift=np.where(rows["drift"] >= 0.01, 0.01 + sudden, 1e-4))

    def fit(thresholds):
        structure = replace(responses.structure, thresholds=thresholds)
        return structures.fit_responses(replace(responses, structure=structure, analyses=rows))

    alone, both = fit({"slight": 0.01}), fit({"slight": 0.01, "severe": 0.5})
    x = np.geomspace(0.01, 10, 300)
    milder, severer = both.model.curve.evaluate(x)
    assert list(milder) == list(alone.model.curve.evaluate(x)[0])
    assert (severer - milder).max() < 1.1e-3
    assert any("severe would cross" in text for text in both.model.warnings)
    band = both.fits[1].bands(x[180:181], resamples=50).iloc[0]
    assert band["lower"] < severer[180] < band["upper"]


def test_only_the_stated_rule_makes_a_collapse_of_non_convergence():
    counted = structures.fit_responses(stripes(end="not converged", rule="collapse"))
    assert counted.model.curve == structures.fit_responses(stripes()).model.curve
    assert any("counted as collapses" in text for text in counted.model.warnings)
    assert counted.responses.counts()["collapsed"].sum() == 0
    for end, rule in (("not converged", "exclude"), ("crashed", "collapse")):
        model = structures.fit_responses(stripes(end=end, rule=rule)).model
        assert model.states == ("slight",)
        assert any("too favourable" in text for text in model.warnings)


def test_a_cloud_keeps_collapses_that_do_not_overlap_with_the_rest():
    responses = stripes(levels=[0.05, 0.1, 0.15, 8])
    fragility = structures.fit_responses(replace(responses, method="cloud"))
    assert fragility.fits[0].observations == 800
    low, high = fragility.model.curve.evaluate([0.15, 8])[-1]
    assert low < 0.01 and high > 0.99


def test_a_study_with_many_lost_analyses_is_refused():
    outcomes = [Outcome(Status.COMPLETED)] * 8 + [Outcome(Status.NOT_CONVERGED)] * 2
    require_results(outcomes, also=not_converged)
    with pytest.raises(RunError, match="2 not converged"):
        require_results(outcomes)


@pytest.mark.parametrize(
    ("curve", "wanted"),
    [
        ({1: 0.5, 1.2: 0.9}, [1.8]),
        ({1: 0.5, 4: 1.5}, [2]),
        ({1: 0.5, 1.21: 1.5}, []),
        ({1: 0.5, 1.21: math.inf, 2: 0.9}, [1.1]),
        ({2.25: math.inf}, [1]),
    ],
)
def test_ida_hunts_upwards_and_closes_in_on_the_first_passing(curve, wanted):
    assert further_levels(curve, [1.0]) == wanted
