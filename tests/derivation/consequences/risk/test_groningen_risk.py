import math

import numpy as np
import pytest
from scipy.stats import binom, norm

from catalog.library.reports.groningen import classes
from catalog.library.reports.turnkey.report import table
from catalog.vocabulary import slug
from fragilis import risk
from fragilis.errors import ConversionError, InvalidInputError

HAZARD = risk.HazardCurve.power_law(
    "AvgSa(groningen)", level=0.2, return_period=475, slope=3, span=(0.05, 200)
)


@pytest.fixture(scope="module")
def terrace(library):
    return risk.groningen_class("URM4L", catalog=library)


def middle(own, at):
    path = next(p for p in own.paths() if p.fragility == p.fatality == "middle")
    return own.curves(path, np.array(at, float))


def test_table_3_30_follows_but_for_a_quarter_of_the_deaths_inside():
    models = {model.id: model for model in (*classes.fragilities(), *classes.fatalities())}
    collapse = {row.name: row for row in table("3.24")}
    exact = 0
    for row in table("3.30"):
        stem = slug(f"groningen {row.name}")
        ratios = {"middle": models[f"{stem}-fatality-middle"]}
        own = risk.GroningenClass(row.name, models[f"{stem}-logic-tree"], ratios, None)
        inside, outside, _ = middle(own, [1e6])[:, 0]
        assert row.number("inside_max") == pytest.approx(0.75 * inside, rel=0.01), row.name
        assert row.number("outside_max") == pytest.approx(outside, rel=0.01), row.name
        first = own.fragility.curve.branches[1].curve.as_lognormal().medians[own.standing - 1]
        assert collapse[row.name].number("D4_median") == pytest.approx(first, abs=0.006)
        if collapse[row.name]["D4_median"] == collapse[row.name]["D5_median"]:
            exact += 1
            median, beta = row.numbers("outside_median", "outside_beta")
            found = middle(own, median * np.exp([-beta, 0, beta]))[1]
            assert found / outside == pytest.approx(norm.cdf([-1, 0, 1]), abs=0.01), row.name
    assert exact == 21


def test_partial_collapse_by_equations_3_30_and_3_32(library):
    fragility, ratios = (
        library.get("groningen-pc3l-middle"),
        library.get("groningen-pc3l-fatality-middle"),
    )
    cs1, cs2, cs3 = (fragility.exceedance(0.8)[state][0] for state in ("CS1", "CS2", "CS3"))
    expected = [(cs1 - cs2) * a + (cs2 - cs3) * b + cs3 * c for *_, a, b, c in ratios.curve.values]
    found = middle(risk.groningen_class("PC3L", catalog=library), [0.8])[:2, 0]
    assert cs1 > cs3 and found == pytest.approx(expected)


def test_chimneys_by_equations_3_34_and_3_35(library, terrace):
    median, beta = next(row for row in table("3.32") if row.name == "URM4L").numbers(
        "median", "beta"
    )
    standing = 1 - library.get("groningen-urm4l-middle").exceedance([0.4, 1.5])["CS1"]
    expected = standing * norm.cdf(np.log(np.array([0.65 * 0.4, 0.75]) / median) / beta)
    assert middle(terrace, [0.4, 1.5])[2] == pytest.approx(expected)
    assert (
        risk.groningen_class("RC1L", catalog=library).fatality(0.5)["outside_chimney"].item() == 0
    )


@pytest.mark.parametrize("name", ["URM1F_B", "URM1F_HA", "URM1F_HC"])
def test_the_farms_have_the_chimney_printed_for_their_class_of_v6(library, name):
    farm = risk.groningen_class(name, catalog=library)
    expected = norm.cdf(math.log(0.65 * 0.4 / 1480) / 2.5)
    assert farm.chimney_deaths(np.array([0.4])) == pytest.approx(expected)
    assert f"groningen/{name}" in farm.chimney.built_for


def test_a_row_of_zeros_is_no_chimney(library):
    assert risk.groningen_class("URM10", catalog=library).chimney is None


def test_personal_risk_by_closed_form(library, terrace):
    collapse = 0
    for branch, weight in (("lower", 0.17), ("middle", 0.66), ("upper", 0.17)):
        curve = library.get(f"groningen-urm4l-{branch}").curve.as_lognormal()
        median, beta = curve.medians[-1], curve.dispersions[-1]
        collapse += weight * (median / 0.2) ** -3 / 475 * math.exp(4.5 * beta**2)
    found = terrace.personal_risk(HAZARD)
    mean = found.loc[("mean", "mean")]
    inside = collapse * (0.25 * 0.2688 + 0.5 * 0.336 + 0.25 * 0.42)  # Tables 6.4 to 6.6
    outside = collapse * (0.25 * 0.32 + 0.5 * 0.4 + 0.25 * 0.5) + mean["outside_chimney"]
    assert mean["personal_risk"] == pytest.approx(0.99 * inside + 0.01 * outside, rel=1e-5)
    assert found["weight"].iloc[:9].sum() == pytest.approx(1)
    published = risk.annual_loss(terrace.to_models()[0], HAZARD)
    assert published == {"fatality_inside": pytest.approx(inside, rel=1e-5)}


def test_group_damage_is_binomial_given_the_intensity(library, terrace):
    at, rates = HAZARD.events()
    chance = library.get("groningen-urm4l-upper").exceedance(at)["DS2"]
    found = risk.group_risk(HAZARD, [(terrace, 25), (terrace, 15)], of="DS2")
    expected = [binom.sf(n - 1, 40, chance) @ rates for n in (1, 10, 40)]
    assert found.loc[[1, 10, 40], "highest"].tolist() == pytest.approx(expected, rel=1e-3)


def test_group_deaths_add_up_to_the_personal_risks(library, terrace):
    other = risk.groningen_class("PC3L", catalog=library)
    found = risk.group_risk(HAZARD, [(terrace, 6), (other, 3)], inside=2.4, outside=0.3)
    means = [own.personal_risk(HAZARD).iloc[-1] for own in (terrace, other)]
    expected = sum(
        n * (2.4 * m["inside"] + 0.3 * m["outside"]) for n, m in zip((6, 3), means, strict=True)
    )
    assert found["rate"].sum() == pytest.approx(expected, rel=1e-3)


def test_people_in_one_building_share_its_fate(library):
    own = risk.groningen_class("URM4L", fatality_weights=[0, 1, 0], catalog=library)
    found = risk.group_risk(HAZARD, [(own, 1)], inside=3)["rate"]
    collapse = risk.annual_damage(own.fragility, HAZARD).loc["CS3", "rate"]
    assert found.tolist() == pytest.approx(collapse * binom.sf([0, 1, 2], 3, 0.336), rel=1e-3)


def test_refusals(library, terrace):
    with pytest.raises(ConversionError, match="AvgSa"):
        terrace.personal_risk(HAZARD.replace(measure="PGA"))
    with pytest.raises(InvalidInputError, match="whole count"):
        risk.group_risk(HAZARD, [(terrace, -1)], inside=2)
    with pytest.raises(InvalidInputError, match="sum to 1"):
        risk.groningen_class("URM4L", fatality_weights=[0.3, 0.3, 0.3], catalog=library)
