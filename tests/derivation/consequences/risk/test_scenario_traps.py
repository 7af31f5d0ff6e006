"""Inputs that could give a wrong number which looks right."""

import numpy as np
import pandas as pd
import pytest

from catalog.exposure import Exposure
from fragilis import curves, risk
from fragilis.errors import ConversionError, FileFormatError, FragilisWarning, InvalidInputError


def exposure(*classes):
    assets = pd.DataFrame({"id": list("abc"[: len(classes)]), "taxonomy": classes})
    return Exposure("town", assets.assign(number=1.0, value=1e6, occupants=4.0))


@pytest.fixture
def costs(make_model):
    def make(unit):
        table = curves.ConsequenceTable(
            states=["DS1", "DS2"], quantities=["repair_cost_ratio"], values=[[8, 8]], unit=unit
        )
        return make_model(id="costs", kind="consequence", measures=[], curve=table)

    return make


def test_motion_on_rock_drives_the_crane_and_surface_motion_does_not(library, tmp_path):
    crane = library.get("gioia-tauro-crane")
    median = crane.curve.as_lognormal().medians[0]
    (path := tmp_path / "rock.csv").write_text(f"id,PGV on rock (cm/s)\na,{100 * median}\n")
    options = {"models": {"crane": crane}, "catalog": library}
    for shaking in ({str(crane.measure): median}, risk.read_intensities(path)):
        result = risk.scenario(exposure("crane"), shaking, **options)
        assert result.probabilities["no_damage"].item() == pytest.approx(0.5)
    with pytest.raises(InvalidInputError, match="on rock"):
        risk.scenario(exposure("crane"), {"PGV [m/s]": median}, **options)


def test_a_refusal_names_the_periods_of_both_averages(make_model):
    curve = risk.HazardCurve(measure="AvgSa(0.01,0.5,1)", levels=[0.1, 1], rates=[0.1, 0.01])
    with pytest.raises(ConversionError, match=r"AvgSa\(groningen\).*AvgSa\(0.01,0.5,1.0\)"):
        risk.annual_damage(make_model(measures="AvgSa(groningen)"), curve)


def test_a_cost_in_money_does_not_multiply_the_value(library, make_model, costs):
    models = {"X": [make_model(), costs("EUR")]}
    result = risk.scenario(exposure("X"), {"PGA": 0.2}, models=models, catalog=library)
    loss = result.losses.loc["repair_cost_ratio"]
    assert loss["ratio"] == pytest.approx(0.5 * 8) and np.isnan(loss["total"])
    assert "in EUR, not a ratio" in " ".join(result.notes)


def test_a_loss_is_not_averaged_over_two_units(library, make_model, costs):
    models = {"X": [make_model(), costs("EUR")], "Y": [make_model(), costs("ratio")]}
    with pytest.raises(ConversionError, match=r"in EUR.*in ratios"):
        risk.scenario(exposure("X", "Y"), {"PGA": 0.2}, models=models, catalog=library)


def test_a_flood_loss_does_not_stand_for_earthquake_damage(library, make_model):
    models, both = {"X": [make_model(), "dayala-2020-parnassus"]}, {"PGA": 0.2, "flood_depth": 1}
    with pytest.raises(InvalidInputError, match="earthquake and flood"):
        risk.scenario(exposure("X"), both, models=models, catalog=library)


def test_a_series_of_intensities_follows_the_assets_ids(library, make_model):
    shaking, options = pd.Series({"b": 0.2, "a": 0, "z": 1}), {"models": {"X": make_model()}}
    with pytest.warns(FragilisWarning, match="No intensity"):
        result = risk.scenario(exposure(*"XXX"), {"PGA": shaking}, catalog=library, **options)
    expected = pytest.approx([1, 0.5, np.nan], nan_ok=True)
    assert result.probabilities["no_damage"].tolist() == expected


@pytest.mark.parametrize(("last", "noted"), [(1, False), (5, True)])
def test_events_that_the_fields_leave_out_are_noted(tmp_path, last, noted):
    path = tmp_path / "fields.csv"
    path.write_text(f"event_id,gmv_PGA,lon,lat\n0,0.2,21,38\n{last},0.3,21,38\n")
    assert ("too high" in " ".join(risk.read_intensities(path).notes)) == noted


def test_an_asset_without_a_class_is_named(library):
    with pytest.raises(InvalidInputError, match="Asset b has no taxonomy"):
        risk.scenario(exposure("M2 low", None), {"PGA": 0.2}, testbed="patras", catalog=library)


def test_a_plain_table_keeps_the_investigation_time_above_it(tmp_path):
    (path := tmp_path / "curve.csv").write_text("# investigation_time=50\nPGA,poe\n.1,.5\n.2,.1\n")
    assert 1 / risk.read_hazard_curve(path).rates[1] == pytest.approx(475, abs=0.5)
    with pytest.raises(FileFormatError, match="in 50 years, not 1"):
        risk.read_hazard_curve(path, years=1)
