import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from catalog import curves
from catalog.checks import RULES, check_duplicates, check_model, first_principles, limits
from catalog.measures import unit_factor
from catalog.model import Model
from catalog.provenance import Source

SOURCE = Source(name="Example (2020)", citation="Example, 2020.")


def model(curve, **fields):
    kind = "vulnerability" if curve and curve.outputs == ("mean",) else "fragility"
    common = {"id": "m", "title": "M", "kind": kind, "hazard": "earthquake", "source": SOURCE}
    return Model(**common | {"table": "1", "measures": ["PGA"], "curve": curve} | fields)


def lognormal(medians, dispersions, first=1):
    states = [f"D{number + first}" for number in range(len(medians))]
    return curves.Lognormal(states=states, medians=medians, dispersions=dispersions)


def losses(*values):
    levels = [0.1 * (number + 1) for number in range(len(values))]
    return curves.Tabulated(states=["mean"], levels=levels, values=[values])


def surface(slopes, thresholds):
    curve = curves.Surface(states=["D1", "D2"], slopes=slopes, thresholds=thresholds, extent=(4, 5))
    return model(curve, hazard="flood", measures=["flood_depth", "flow_velocity"])


def rules(checked):
    return {finding.rule: finding.severity for finding in check_model(checked)}


def message(checked, rule):
    return next(finding.message for finding in check_model(checked) if finding.rule == rule)


SOUND = lognormal([0.2, 0.4], [0.5, 0.5])
CROSSING = lognormal([0.2, 0.3], [0.2, 0.9])


@pytest.mark.parametrize(
    "checked",
    [
        model(SOUND),
        model(lognormal([0.2, 0.2], [0.5, 0.5])),
        model(lognormal([0.2, 0.8], [0.5, 0.52])),
        model(losses(0, 0.5, 1)),
        model(losses(0, 0, 0)),
        model(losses(0, 40, 900), loss="repair_cost_eur_m2"),
        model(losses(0, 52, 523), loss="welfare_loss [utils/h]"),
        model(curves.Limited(curve=SOUND, minimum=0.05, maximum=1, no_damage_limit=0.1)),
        model(curves.Macroseismic(index=0.74), measures=["EMS98"]),
        surface((1, 0.5), (0, 1)),
        model(losses(0, 0, 1).replace(levels=[-1, 0, 1]), measures=["flood_depth"]),
        model(SOUND.replace(dispersions=[0.5, 0.501]), valid_range=[(50, 60)]),
        model(curves.StateDependent(states=["D1", "D2"], curves=[None, lognormal([1], [1], 2)])),
    ],
)
def test_a_sound_model_has_no_finding(checked):
    assert check_model(checked) == []
    assert first_principles(checked)[0] == "high"


@pytest.mark.parametrize(
    ("dispersions", "side"), [((0.2, 0.9), "below"), ((0.9, 0.2), "above"), ((0.5, 0.8), "below")]
)
def test_a_crossing_is_placed_and_sized_as_in_closed_form(dispersions, side):
    (a, b), checked = dispersions, model(lognormal([0.2, 0.3], dispersions))
    meeting = math.exp((b * math.log(0.2) - a * math.log(0.3)) / (b - a))
    x = np.geomspace(1e-3, 10, 100_000)
    size = (norm.cdf(np.log(x / 0.3) / b) - norm.cdf(np.log(x / 0.2) / a)).max()
    found = re.search(rf"D2 .* D1 {side} (\S+) g, by up to (\S+)", message(checked, "crossing"))
    assert float(found[1]) == pytest.approx(meeting, rel=0.005)
    assert float(found[2]) == pytest.approx(size, rel=0.05)
    assert rules(checked) == {"crossing": "warning"}
    assert first_principles(checked)[0] == "low"


def test_a_table_that_crosses_twice_gives_both_ends():
    values = [[0.1, 0.3, 0.9], [0.0, 0.4, 0.8]]
    curve = curves.Tabulated(states=["D1", "D2"], levels=[0.1, 0.2, 0.3], values=values)
    assert "from 0.15 g to 0.25 g, by up to 0.1 at PGA 0.2 g" in message(model(curve), "crossing")


@pytest.mark.parametrize(
    "checked",
    [
        model(CROSSING, valid_range=[(0.2, 2)]),
        model(lognormal([0.2, 0.3], [0.5, 0.68])),
        model(losses(0.1, 0.9, 0.5), valid_range=[(0, 0.2)]),
        model(losses(0.1, 0.9, 1.5), valid_range=[(0, 0.2)]),
        model(losses(0.1, 0.9, 0.899)),
    ],
)
def test_a_small_fault_or_one_outside_the_valid_range_is_minor(checked):
    assert list(rules(checked).values()) == ["note"]
    assert first_principles(checked)[0] == "medium"


@pytest.mark.parametrize(
    "checked",
    [
        model(lognormal([0.2, 0.5, 0.4], [0.5] * 3)),
        model(curves.Normal(states=["D1", "D2"], means=[0.5, 0.4], deviations=[0.1, 0.1])),
        model(curves.Weibull(states=["D1", "D2"], scales=[0.5, 0.4], shapes=[2, 2])),
        model(SOUND.replace(medians=[0.4, 0.2]).rescaled(2)),
        surface((1, 0.5), (0, -1)),
    ],
)
def test_medians_out_of_order_block(checked):
    assert rules(checked) == {"median_order": "error", "crossing": "warning"}
    assert check_model(checked)[0].blocks


def test_an_explanation_unblocks_but_does_not_raise_the_rating():
    curve = lognormal([0.4, 0.2], [0.5, 0.5])
    checked = model(curve, explanations={"median_order": "As printed."})
    assert [(f.explanation, f.blocks) for f in check_model(checked)] == [
        ("As printed.", False),
        ("", False),
    ]
    assert first_principles(checked)[0] == "low"


def test_every_initial_state_and_branch_is_checked():
    damaged = lognormal([0.1, 0.15], [0.2, 0.9], first=2)
    family = [lognormal([0.3, 0.6, 1.2], [0.5] * 3), damaged, None]
    checked = model(curves.StateDependent(states=["D1", "D2", "D3"], curves=family))
    assert message(checked, "crossing").startswith("From D1: The curves cross: D3")
    branches = [
        curves.Branch(name="a", weight=0.99, curve=SOUND),
        curves.Branch(name="b", weight=0.01, curve=CROSSING),
    ]
    tree = curves.Mixture(form="logic_tree", branches=branches)
    assert message(model(tree), "crossing").startswith("Branch b: ")
    assert rules(model(tree.replace(form="mixture"))) == {}  # A population is judged as a whole.


def test_damage_may_not_make_an_asset_stronger():
    family = curves.StateDependent(states=["D1", "D2"], curves=[SOUND, lognormal([0.6], [0.5], 2)])
    size = 2 * norm.cdf(math.log(0.6 / 0.4) / 2 / 0.5) - 1
    assert "From D1: D2 is less probable than from intact" in message(model(family), "crossing")
    assert f"by up to {size:.2g}" in message(model(family), "crossing")


def test_curves_that_fall():
    assert "from 0.6 to 0.4 at PGA 0.3 g" in message(model(losses(0.1, 0.6, 0.4, 0.9)), "falling")
    assert rules(model(losses(1e-5, 6e-5, 4e-5))) == {"falling": "warning"}
    assert rules(model(curves.Polynomial(coefficients=[0, 2, -2], limit=1))) == {
        "falling": "warning"
    }
    assert rules(surface((1, -0.5), (0, 1))) == {"falling": "warning"}


@pytest.mark.parametrize("values", [(0, 0.5, 1.001), (0, 50, 100), (-0.01, 0.5, 1)])
def test_a_loss_ratio_outside_its_bounds_is_an_error(values):
    checked = model(losses(*values))
    assert rules(checked)["bounds"] == "error"
    assert ("divide them by 100" in message(checked, "bounds")) == (values[-1] == 100)
    assert first_principles(checked)[0] == "low"


@pytest.mark.parametrize(
    ("quantity", "values", "expected"),
    [
        ("repair_cost_ratio", (0.1, 1), {}),
        ("repair_cost_ratio", (0.5, 0.4), {"falling": "warning"}),
        ("repair_cost_ratio", (0.1, 1.05), {"bounds": "warning"}),
        ("repair_cost_ratio", (10, 100), {"bounds": "error"}),
        ("light_injury", (0.5, 0.4), {}),
    ],
)
def test_consequence_tables(quantity, values, expected):
    table = curves.ConsequenceTable(states=["D1", "D2"], quantities=[quantity], values=[values])
    assert rules(model(table, kind="consequence", measures=[])) == expected


@pytest.mark.parametrize("dispersion", [0.02, 60])
def test_implausible_dispersions_are_found_inside_other_forms(dispersion):
    curve = curves.Limited(curve=lognormal([0.3], [dispersion]), maximum=2)
    assert f"{dispersion} for D1" in message(model(curve), "dispersion")


@pytest.mark.parametrize(
    ("measure", "median", "expected"),
    [
        ("PGA [g]", 250, {"unit": "warning"}),
        ("PGA [cm/s2]", 250, {}),
        ("PGA [cm/s2]", 0.25, {"unit": "warning"}),
        ("PGA [m]", 0.25, {"unit": "error"}),
        ("PGA [gee]", 0.25, {"unit": "error"}),
        ("flood_depth", 150, {"unit": "warning"}),
        ("snow_load [kPa]", 250, {}),
    ],
)
def test_units(measure, median, expected):
    assert rules(model(lognormal([median], [0.5]), measures=[measure])) == expected


def test_the_short_cuts_round_pint_agree_with_it():
    for units, factor in limits._COMMON_FACTORS.items():
        assert factor == pytest.approx(unit_factor(*units), rel=1e-12)


def test_what_a_model_says_of_itself():
    assert rules(model(SOUND, source="Someone")) == {"provenance": "warning"}
    assert rules(model(SOUND, source="Someone", run="run-1")) == {}
    assert rules(model(SOUND, table="")) == {"provenance": "note"}
    assert "'XYZZY'" in message(model(SOUND, taxonomy="CR/LFM/XYZZY"), "taxonomy")
    assert rules(model(SOUND, taxonomy="CR/" * 1000)) == {"taxonomy": "error"}
    assert message(model(SOUND, warnings=["Unit assumed."]), "stored_warning") == "Unit assumed."


def test_a_model_without_a_curve_cannot_be_shown_sound():
    assert check_model(model(None)) == []
    assert first_principles(model(None))[0] == "low"


def test_duplicates_are_found_across_forms_state_names_and_dialects():
    demand = curves.Demand(
        states=["a", "b"], intercept=0, slope=2, sigma=1, thresholds=[0.04, 0.16]
    )
    first = model(SOUND, id="first", taxonomy="CR/LFINF+DUL/H:2")
    models = [
        first,
        first,
        model(demand, id="copy", taxonomy="CR_LFINF-DUL_H2"),
        model(SOUND, id="other-class", taxonomy="MUR"),
        first.replace(id="other-measure", measures=["SA(0.3)"]),
        first.replace(id="other-numbers", curve=SOUND.replace(medians=[0.2, 0.4001])),
        model(None, id="no-curve"),
        model(None, id="no-curve-either"),
    ]
    findings = {finding.id: finding for finding in check_duplicates(models)}
    assert {id: finding.severity for id, finding in findings.items()} == {
        "first": "note",
        "copy": "warning",
        "other-class": "note",
    }
    assert "repeats first" in findings["copy"].message


def test_the_manual_lists_every_rule():
    manual = (Path(__file__).parents[3] / "docs" / "checks.md").read_text(encoding="utf-8")
    assert [rule for rule in RULES if f"| `{rule}` |" not in manual] == []
