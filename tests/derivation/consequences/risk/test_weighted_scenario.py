"""Classes that several models share, and the value that each curve multiplies."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import lognorm

from catalog.exposure import Exposure
from catalog.mixes import Mix
from derivation.consequences.risk.assignment import Assigner
from fragilis import curves, risk
from fragilis.errors import FragilisWarning, InvalidInputError

COST = "repair_cost_ratio"


def town(*classes, **amounts):
    assets = pd.DataFrame({"id": list("abc"[: len(classes)]), "taxonomy": classes})
    return Exposure("town", assets.assign(number=10.0, value=1000.0, occupants=4.0, **amounts))


@pytest.fixture
def flat(make_model):
    """A vulnerability model with one ratio at any shaking."""

    def make(id, ratio, **fields):
        curve = curves.Tabulated(states=["mean"], levels=[0.01, 5], values=[[ratio, ratio]])
        return make_model(id, kind="vulnerability", curve=curve, **fields)

    return make


@pytest.fixture
def costs(make_model):
    table = curves.ConsequenceTable(states=["DS1", "DS2"], quantities=[COST], values=[[0.1, 1]])
    return make_model("costs", kind="consequence", measures=[], curve=table)


def test_damage_and_loss_are_the_weighted_means_of_the_parts(cat, make_model, costs):
    cat.publish([make_model("low"), make_model("high", (0.4, 0.9), measures="SA(1.0)"), costs])
    models = {"range": {"low": 0.75, "high": 0.25, "costs": 1}, "one": ["low", "costs"]}
    shaking = {"PGA": 0.3, "SA(1.0)": 0.5}
    result = risk.scenario(town("range", "one"), shaking, models=models, catalog=cat)
    low, high = (
        -np.diff([1, *lognorm.cdf(at, 0.6, scale=medians), 0])
        for at, medians in ((0.3, [0.2, 0.5]), (0.5, [0.4, 0.9]))
    )
    expected = np.array([0.75 * low + 0.25 * high, low])
    assert result.probabilities.to_numpy() == pytest.approx(expected)
    assert result.damage["number"].tolist() == pytest.approx(10 * expected.sum(axis=0))
    assert result.losses["total"][COST] == pytest.approx(1000 * expected.sum(axis=0) @ [0, 0.1, 1])
    assert result.models.query("result == 'damage'")["weight"].tolist() == [0.75, 0.25, 1]


def test_a_table_with_no_columns_of_place_gets_a_testbeds_models(library):
    result = risk.scenario(
        town("CR/LWAL+DUL/HBET:1,3"), {"PGA": 0.3}, testbed="iceland", catalog=library
    )
    assert result.losses["total"][COST] == pytest.approx(1000 * 0.05476, 1e-4)


def test_a_class_is_not_assessed_on_some_of_its_parts(cat, flat):
    cat.publish([flat("low", 0.2), flat("high", 0.4, measures="SA(1.0)")])
    models = {"range": {"low": 0.5, "high": 0.5}, "one": "low"}
    for shaking in ({"PGA": 0.3}, {"PGA": 0.3, "SA(1.0)": [np.nan, 0.5]}):
        with pytest.warns(FragilisWarning, match=f"leave out the {COST} of 10"):
            result = risk.scenario(town("range", "one"), shaking, models=models, catalog=cat)
        assert result.loss_ratios[COST].tolist() == pytest.approx([np.nan, 0.2], nan_ok=True)


@pytest.mark.parametrize("weights", [(0.5, 0.4), (1.5, -0.5), (np.nan, 1), ("half", 0.5)])
def test_weights_that_do_not_share_the_class_are_refused(cat, flat, weights):
    cat.publish([flat("low", 0.2), flat("high", 0.4)])
    models = {"range": dict(zip(("low", "high"), weights, strict=True))}
    with pytest.raises(InvalidInputError, match="of range"):
        risk.scenario(town("range"), {"PGA": 0.3}, models=models, catalog=cat)


def test_each_curve_multiplies_the_value_that_it_is_a_ratio_of(library, flat):
    structure = flat("structure", 0.5, conditions={"loss_type": "structural"})
    contents = flat("contents", 0.1, loss="contents_loss_ratio")
    options = {"models": {"X": [structure, contents], "Y": [flat("whole", 0.2), contents]}}
    split = town("X", "Y", structural=300.0, contents=200.0)
    result = risk.scenario(split, {"PGA": 0.3}, catalog=library, **options)
    assert result.losses["total"].tolist() == pytest.approx([150 + 200, 40])
    assert result.losses["of"].tolist() == ["structural or value", "contents"]
    result = risk.scenario(town("X", "Y"), {"PGA": 0.3}, catalog=library, **options)
    assert result.losses["total"].tolist() == pytest.approx([500 + 200, np.nan], nan_ok=True)
    assert "does not split its value" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("pair", "curve", "pinned", "winner"),
    [
        ("covered", "covered", "", "costs"),
        ("covered", "covered", "curve", "curve"),
        ("weak", "covered", "", "curve"),
        ("weak", "covered", "costs", "costs"),
        ("covered", "weak", "", "costs"),
        ("", "covered", "curve", "costs"),
    ],
)
def test_a_pin_or_the_better_grade_gives_the_loss(
    make_model, costs, flat, pair, curve, pinned, winner
):
    graded = ((make_model(), "covered"), (costs, pair), (flat("curve", 0.2), curve))
    mixes = [Mix([(model, 1.0)], grade, "", model.id == pinned) for model, grade in graded]
    found = Assigner(make_model().measures).assign(mixes)
    assert found.results[COST].sources[0].endswith(winner)
