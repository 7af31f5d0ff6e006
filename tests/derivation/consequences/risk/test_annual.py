import math

import numpy as np
import pandas as pd
import pytest

from catalog.readers import read_models
from catalog.readers.entries import Reading
from fragilis import curves, risk
from fragilis.errors import ConversionError, FragilisWarning, InvalidInputError

HAZARD = risk.HazardCurve.power_law(
    "PGA", level=0.2, return_period=475, slope=2.5, span=(1e-3, 1e3)
)


def closed_form(median, dispersion, slope=2.5):
    """Cornell's rate for a lognormal capacity under a power law."""
    return (median / 0.2) ** -slope / 475 * math.exp((slope * dispersion) ** 2 / 2)


@pytest.mark.parametrize(
    ("case", "steps"), [("continuous", 1), ("discrete", 1), ("interpolation", 4)]
)
def test_openquake_known_answers(samples, case, steps):
    folder = samples / "oq_known_answer" / "classical_damage_case_1"
    (model,) = read_models(Reading(folder / f"fragility_model_{case}.xml")).models
    hazard = risk.read_hazard_curve(folder / f"hazard_curves_{case}.csv")
    expected = pd.read_csv(folder / "expected" / f"damage_{case}.csv", comment="#").iloc[0, 4:]
    found = risk.annual_damage(model, hazard, years=100, method="openquake", steps=steps)
    assert found["probability"].tolist() == pytest.approx(expected.tolist(), rel=2e-6)


@pytest.mark.parametrize("dispersion", [0.05, 0.3, 0.6])
def test_closed_form(make_model, dispersion):
    found = risk.annual_damage(make_model(dispersions=[dispersion] * 2), HAZARD, years=50)
    rates = [closed_form(0.2, dispersion), closed_form(0.5, dispersion)]
    assert found["rate"].tolist()[1:] == pytest.approx(rates, rel=1e-5)
    assert found.loc["no_damage", "probability"] == pytest.approx(math.exp(-50 * rates[0]), 1e-5)


def test_units_are_converted_and_measures_are_not(make_model):
    metric = make_model(medians=[0.2 * 9.80665], dispersions=[0.4], measures="PGA [m/s2]")
    rate = risk.annual_damage(metric, HAZARD).loc["DS1", "rate"]
    assert rate == pytest.approx(closed_form(0.2, 0.4), rel=1e-5)
    with pytest.raises(ConversionError, match=r"SA\(1.0\)"):
        risk.annual_damage(make_model(measures="SA(1.0)"), HAZARD)


def test_annual_loss_by_closed_form(library):
    model = library.get("patras-rosti-a-low")
    rates = list(map(closed_form, model.curve.medians, model.curve.dispersions))
    expected = np.diff([0, 0.035, 0.145, 0.305, 0.8, 0.95]) @ rates  # Table 3.17
    loss = risk.annual_loss(model, HAZARD, library.get("patras-repair-cost-urm"))
    assert loss == {"repair_cost_ratio": pytest.approx(expected, rel=1e-3)}


def test_flood_loss_from_zero_depth(make_model):
    # The rate falls as 0.1 exp(-2 h), so a loss of h / 4 has the annual mean 0.1 / 2 / 4.
    depths = np.linspace(0, 8, 401)
    hazard = risk.HazardCurve(
        measure="flood_depth [cm]", levels=100 * depths, rates=0.1 * np.exp(-2 * depths)
    )
    line = curves.Tabulated(states=["mean"], levels=[0, 4], values=[[0, 1]])
    model = make_model(kind="vulnerability", hazard="flood", measures="flood_depth", curve=line)
    assert risk.annual_loss(model, hazard) == {"repair_cost_ratio": pytest.approx(0.0125, 2e-3)}


@pytest.mark.parametrize(
    ("span", "doubt"), [((1, 100), "starts at 0.2"), ((0.01, 2), "ends at 0.4")]
)
def test_a_short_hazard_curve_is_pointed_out(make_model, span, doubt):
    short = risk.HazardCurve.power_law("PGA", level=0.2, return_period=475, slope=2.5, span=span)
    with pytest.warns(FragilisWarning, match=doubt):
        risk.annual_damage(make_model(), short)


def test_candidates_side_by_side(library):
    table = risk.compare_candidates("patras", HAZARD, classes=["M3 old low"], catalog=library)
    ranked = library.rank("patras", asset_class="M3 old low", kind="fragility")
    assert list(table["id"].unique()) == list(ranked["id"])
    best = library.get("patras-rosti-a-low").curve
    rows = table.set_index(["id", "of"])
    collapse = closed_form(best.medians[-1], best.dispersions[-1])
    assert rows.loc[("patras-rosti-a-low", "D5"), "annual"] == pytest.approx(collapse, rel=1e-3)
    assert rows.loc[("patras-rosti-a-low", "repair_cost_ratio"), "annual"] > 0.95 * collapse
    refused = rows.loc[("patras-index-m3", "")]
    assert math.isnan(refused["annual"]) and "EMS98" in refused["note"]


def test_a_stated_conversion_is_applied_and_shown(library):
    ratio = {"source": "PGA", "target": "SA(0.3)", "value": 2}
    spectral = HAZARD.replace(measure="SA(0.3)", levels=[2 * level for level in HAZARD.levels])
    options = {"classes": "M2 low", "catalog": library}
    direct = risk.compare_candidates("patras", HAZARD, **options)
    converted = risk.compare_candidates(
        "patras", spectral, conversions={"ratios": [ratio]}, **options
    )
    assert converted["annual"].tolist() == pytest.approx(direct["annual"].tolist(), rel=1e-4)
    assert "SA(0.3)" in converted["note"][0]


def test_ambiguous_requests_are_refused(library):
    with pytest.raises(InvalidInputError, match="Name the hazard"):
        risk.compare_candidates("nice", HAZARD, catalog=library)
    with pytest.raises(InvalidInputError, match="one hazard curve for each"):
        risk.compare_candidates("patras", [HAZARD, HAZARD.to("PGA [m/s2]")], catalog=library)
