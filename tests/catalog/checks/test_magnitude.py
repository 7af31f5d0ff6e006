"""Each state against the physical range of its measure, in every form and unit."""

import pytest

from catalog import curves
from catalog.checks import check_model, implausibility, limits
from catalog.library.contents import load_library

FOUR = ["slight", "moderate", "extensive", "complete"]


def lognormal(*medians, states=FOUR):
    return curves.Lognormal(states=states, medians=medians, dispersions=[0.5] * len(medians))


def table(curve):
    low, high = curve.span()
    levels = [low * (high / low) ** (step / 40) for step in range(41)]
    return curves.Tabulated(states=curve.outputs, levels=levels, values=curve.evaluate(levels))


def beside_a_sound_one(curve, form):
    pairs = (("a", 0.9, lognormal(0.15, 0.3, 0.6, 1)), ("b", 0.1, curve))
    branches = [curves.Branch(name=n, weight=weight, curve=own) for n, weight, own in pairs]
    return curves.Mixture(form=form, branches=branches)


FORMS = {
    "lognormal": lambda curve: curve,
    "table": table,
    "demand": lambda curve: curves.Demand(
        states=FOUR, intercept=0, slope=1, sigma=0.5, thresholds=curve.medians
    ),
    "limited": lambda curve: curves.Limited(curve=curve, maximum=3),
    "mixture": lambda curve: beside_a_sound_one(curve, "mixture"),
    "logic tree": lambda curve: beside_a_sound_one(curve, "logic_tree"),
    "by state": lambda curve: curves.StateDependent(states=FOUR, curves=[curve, None, None, None]),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("medians", "said"),
    [
        ((0.15, 0.3, 0.6, 1), ""),
        ((0.15, 0.3, 0.6, 30), "complete is at PGA 30"),
        ((0.002, 0.3, 0.6, 1), "slight is at PGA 0.00"),
        ((0.02, 0.03, 0.04, 0.05), "complete is at PGA 0.0"),
    ],
)
def test_one_state_out_of_range_is_found_in_any_form(make_model, form, medians, said):
    why = implausibility(make_model(curve=FORMS[form](lognormal(*medians))))
    assert said in why
    assert bool(why) == bool(said)


@pytest.mark.parametrize(
    ("measure", "hazard", "first"),
    [
        ("PGA [m/s2]", "earthquake", 1.5),
        ("SA(0.3) [cm/s2]", "earthquake", 300),
        ("AvgSa(0.2-1.5) [%g]", "earthquake", 20),
        ("PGV [m/s]", "earthquake", 0.15),
        ("SD [inch]", "earthquake", 0.5),
        ("displacement [mm]", "earthquake", 10),
        ("peak_interstory_drift_ratio [%]", "earthquake", 0.4),
        ("permanent_ground_displacement [cm]", "ground_failure", 15),
        ("differential_settlement", "settlement", 20),
        ("flood_depth [ft]", "flood", 2),
        ("inundation_height [m]", "tsunami", 0.8),
        ("flow_velocity", "debris_flow", 2),
        ("sustained_wind_speed [km/h]", "wind", 90),
        ("pressure [Pa]", "wind", 1500),
    ],
)
@pytest.mark.parametrize("kind", ["fragility", "vulnerability"])
def test_a_slip_of_a_hundred_is_found_in_any_measure(make_model, measure, hazard, first, kind):
    def judged(factor):
        curve = lognormal(*(first * factor * step for step in (1, 1.5, 2.5, 4)))
        if kind == "vulnerability":
            curve = curves.Expectation(curve=curve, values=[[0.05, 0.2, 0.6, 1]])
        return implausibility(make_model(curve=curve, measures=measure, hazard=hazard, kind=kind))

    assert judged(1) == ""
    assert "above" in judged(200)
    assert "below" in judged(1 / 200)


@pytest.mark.parametrize(
    ("median", "state", "fields", "plausible"),
    [
        (0.03, "slight", {}, True),
        (0.03, "LS1", {}, True),
        (0.03, "collapse", {}, False),
        (0.03, "D5", {}, False),
        (0.03, "collapse", {"conditions": {"initial_state": "extensive"}}, True),
        (0.03, "collapse", {"conditions": {"initial_state": "intact"}}, False),
        (0.03, "collapse", {"measures": "SA(4.0)"}, True),
        (0.03, "collapse", {"asset_type": "component"}, True),
        (7, "collapse", {}, True),
        (7, "collapse", {"taxonomy": "MUR+ADO/LWAL/H:1"}, False),
        (7, "slight", {}, False),
        (7, "slight", {"asset_type": "tunnel"}, True),
        (2, "D3", {"measures": "MMI"}, False),
        (8, "D3", {"measures": "MMI"}, True),
        (80, "D3", {"measures": "EMS98"}, False),
    ],
)
def test_the_state_and_the_asset_set_the_range(make_model, median, state, fields, plausible):
    model = make_model(curve=lognormal(median, states=[state]), **fields)
    assert (not implausibility(model)) == plausible


@pytest.mark.parametrize(("threshold", "plausible"), [(1, True), (12, False), (-12, False)])
def test_a_surface_is_judged_at_the_corners_of_its_ranges(make_model, threshold, plausible):
    curve = curves.Surface(states=["D3"], slopes=(1, 1), thresholds=[threshold], extent=(4, 5))
    model = make_model(curve=curve, hazard="flood", measures=["flood_depth", "flow_velocity"])
    assert (not implausibility(model)) == plausible


def test_a_table_that_ends_early_is_not_held_against_its_last_state(make_model):
    curve = curves.Tabulated(states=["collapse"], levels=[0.01, 0.05], values=[[0, 0.02]])
    assert implausibility(make_model(curve=curve)) == ""


@pytest.mark.parametrize(
    ("measure", "levels", "below", "severity", "absurd"),
    [
        ("PGA", [0, 1], "ramp", "warning", True),
        ("PGA", [0.1, 1], "hold", "warning", True),
        ("PGA", [0.1, 1], "ramp", None, False),
        ("flood_depth", [0, 2], "ramp", "warning", False),
        ("flood_depth", [-1, 2], "ramp", "note", False),
    ],
)
def test_loss_at_zero_intensity(make_model, measure, levels, below, severity, absurd):
    curve = curves.Tabulated(states=["mean"], levels=levels, values=[[0.2, 0.9]], below=below)
    model = make_model(curve=curve, kind="vulnerability", measures=measure)
    assert {f.rule: f.severity for f in check_model(model)}.get("at_zero") == severity
    assert bool(implausibility(model)) == absurd


def test_an_explanation_does_not_make_a_curve_plausible(make_model):
    model = make_model(medians=(0.2, 40), explanations={"implausible": "As printed."})
    assert [finding.explanation for finding in check_model(model)] == ["As printed."]
    assert implausibility(model)


def test_the_literature_explains_exactly_what_is_found():
    for model in load_library().models:
        found = {finding.rule for finding in check_model(model)}
        for rule in ("implausible", "at_zero"):
            assert (rule in found) == (rule in model.explanations), model.id


def test_the_manual_gives_every_range(request):
    manual = (request.config.rootpath / "docs" / "checks.md").read_text(encoding="utf-8")
    for _, slight, collapse in limits.LIMITS.values():
        assert "| {:g} to {:g} | {:g} to {:g} |".format(*slight, *collapse) in manual
