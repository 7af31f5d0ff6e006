"""A model from pelicun or CLIMADA goes back as it came, and never with cells that are stale."""

import csv

import numpy as np
import openpyxl
import pytest
from pytest import approx

from catalog.curves import ConsequenceTable
from catalog.errors import ConversionError, FileFormatError, FragilisWarning
from catalog.harmonise import CompatibilityMatrix, Ratio, combine, to_vulnerability
from catalog.ratios import as_ratio_of
from catalog.readers import read_models
from catalog.readers.entries import Reading

FRAGILITY = (
    "ID,Demand-Type,Demand-Unit,Demand-Offset,Demand-Directional,LS1-Family,LS1-Theta_0,"
    "LS1-Theta_1,LS1-DamageStateWeights,LS2-Family,LS2-Theta_0,LS2-Theta_1\n"
    "Tank A,Spectral Acceleration|1.00,g,1,0,lognormal,0.2,0.4,0.25 | 0.75,lognormal,50,0.4\n"
)
REPAIR = "ID,Quantity-Unit,DV-Unit,DS1-Theta_0,DS2-Theta_0,DS3-Theta_0\n"
COST = REPAIR + "Tank A-Cost,1 EA,loss_ratio,0.2,0.6,1\n"
FUNCTION = (
    "impact_fun_id,intensity,mdd,paa,name,intensity_unit,peril_id\n"
    "7,0,0,0.5,Shed,km/h,TC\n7,180,0.8,0.5,Shed,km/h,TC\n"
)


@pytest.fixture
def load(tmp_path):
    def first_model(text, name="table.csv", **options):
        (path := tmp_path / name).write_text(text)
        if "DV-Unit" in text and "Demand" not in text:
            options["hazard"] = "earthquake"
        return read_models(Reading(path, **options)).models[0]

    return first_model


@pytest.fixture
def export(library, tmp_path):
    """The rows of each file by its stem, and all that the manifest remarks."""

    def written(format, *models, **conversions):
        out = library.export(ids=models, format=format, out=tmp_path / "set", **conversions)
        tables = {
            path.stem: list(csv.DictReader(path.read_text().splitlines()))
            for path in out.folder.glob("*.csv")
        }
        for path in out.folder.glob("*.xlsx"):
            tables[path.stem] = list(openpyxl.load_workbook(path).active.values)[1:]
        notes = [note for row in out["models"] for note in row["written"]["notes"]]
        return tables, " ".join([*out["notes"], *notes])

    return written


def by_limit_state(make_model, states=("LS1", "LS2"), values=(0.5, 1)):
    table = ConsequenceTable(states=states, quantities=["repair_cost_ratio"], values=[values])
    return make_model("costs", kind="consequence", curve=table, measures=[], damage_scale="")


def test_a_new_unit_keeps_the_id_demand_and_weights_but_not_the_old_median(load, export):
    (row,) = export("pelicun", load(FRAGILITY), unit="m/s2")[0]["fragility"]
    assert (row["Demand-Unit"], float(row["LS1-Theta_0"])) == ("mps2", approx(0.2 * 9.80665))
    kept = ("ID", "Demand-Type", "Demand-Offset", "Demand-Directional", "LS1-DamageStateWeights")
    assert [row[n] for n in kept] == [
        "Tank A",
        "Spectral Acceleration|1.00",
        "1",
        "0",
        "0.25 | 0.75",
    ]


def test_a_new_measure_resets_the_demand_and_says_so(load, export):
    ratio = Ratio(source="SA(1.0)", target="PGA", value=2, dispersion=0.1)
    tables, notes = export("pelicun", load(FRAGILITY), im="PGA", ratios=[ratio])
    (row,) = tables["fragility"]
    assert list(row.values())[2:6] == ["Peak Ground Acceleration", "g", "0", "1"]
    assert "offset and direction are reset" in notes


def test_a_curve_that_was_edited_goes_out_as_edited(load, export):
    tank = load(FRAGILITY)
    edited = tank.replace(id="mine", curve=tank.curve.replace(medians=[0.3, 0.9]))
    tables, notes = export("pelicun", edited, tank)
    found = [(row["ID"], row["LS1-Theta_0"]) for row in tables["fragility"]]
    assert found == [("mine", "0.3"), ("Tank A", "0.2")]
    assert "written as mine" in notes


def test_another_scale_drops_the_weights(load, export):
    matrix = CompatibilityMatrix(
        source="own",
        target="coarse",
        source_states=["LS1", "LS2"],
        target_states=["LS1"],
        shares=[[1], [1]],
    )
    (row,) = export("pelicun", load(FRAGILITY), matrix=matrix)[0]["fragility"]
    assert not row["LS1-DamageStateWeights"]


def test_exclusive_states_give_their_mean_and_scatter(load, export):
    tank, cost = load(FRAGILITY), as_ratio_of(load(COST), "contents")
    loss = to_vulnerability(tank, cost)
    # At 3 g the first limit state is certain and the second is out of reach.
    assert loss.mean_loss(3) == approx(0.5)
    assert loss.curve.variation(3) == approx(np.sqrt(0.25 * 0.75) * 0.4 / 0.5)
    assert (loss.ratio_of, loss.splits) == ("contents", {})
    (row,) = export("pelicun", loss)[0]["loss_repair"]
    assert (row["ID"], row["Demand-Offset"], row["Demand-Directional"]) == ("Tank A-Cost", "1", "0")


def test_a_vulnerability_is_of_the_part_that_its_consequence_is_of(load):
    loss = to_vulnerability(load(FRAGILITY), as_ratio_of(load(COST), "structural"))
    assert loss.ratio_of == "structural"


def test_the_last_weight_takes_what_is_left(load):
    assert load(FRAGILITY.replace("0.25 | 0.75", "0.25|0.5")).splits == {"LS1": (0.25, 0.75)}


def test_a_blank_last_state_is_free_only_in_the_components_own_table(load):
    tank, short = load(FRAGILITY), COST.replace("0.6,1", "0.6,")
    assert to_vulnerability(tank, load(short)).mean_loss(5000) == approx(0, abs=1e-9)
    with pytest.raises(ConversionError, match="leads to 3 damage states"):
        to_vulnerability(tank, load(short.replace("Tank A", "Shed")))


def test_a_table_with_more_states_than_the_model_reaches_is_refused(load):
    with pytest.raises(ConversionError, match="no curve for DS3"):
        to_vulnerability(load(FRAGILITY.replace("0.25 | 0.75", "")), load(COST))


def test_a_mixture_keeps_shared_weights_and_refuses_others(load):
    tank, twin = load(FRAGILITY), load(FRAGILITY.replace("Tank A", "Tank B"))
    assert to_vulnerability(combine([tank, twin]).model, load(COST)).mean_loss(3) == approx(0.5)
    with pytest.raises(ConversionError, match="limit states divide"):
        combine([tank, load(FRAGILITY.replace("0.25 | 0.75", "0.5|0.5"))])


def test_a_cost_by_limit_state_serves_each_of_its_damage_states(load, export, make_model):
    tank, costs = load(FRAGILITY), by_limit_state(make_model)
    (row,) = export("pelicun", tank, costs)[0]["consequence_repair"]
    assert [float(row[f"DS{n}-Theta_0"]) for n in (1, 2, 3)] == [0.5, 0.5, 1]
    with pytest.raises(ConversionError, match="in different ways"):
        export("pelicun", tank, load(FRAGILITY.replace("0.25 | 0.75", "")).replace(id="b"), costs)


def test_namesakes_that_differ_only_in_their_cells_are_both_kept(cat, tmp_path):
    (first := tmp_path / "a.csv").write_text(FRAGILITY)
    (second := tmp_path / "b.csv").write_text(FRAGILITY.replace("g,1,0", "g,0,1"))
    ids = list(cat.import_files([first, second])["id"])
    assert [cat.get(id).native.cells["Demand-Offset"] for id in ids] == ["1", "0"]
    again = cat.import_files(second)
    assert (list(again["id"]), list(again["new"])) == (ids[1:], [False])


def test_a_model_stored_with_its_curve_alone_is_right_and_is_completed(load, export, cat, tmp_path):
    tank = load(FRAGILITY)
    earlier = tank.replace(native=None, splits={}, version=None, status=None)
    assert to_vulnerability(earlier, load(COST)).mean_loss(3) == approx(0.5)
    tables, notes = export("pelicun", earlier)
    assert tables["fragility"][0]["LS1-DamageStateWeights"] == "0.25 | 0.75"
    assert "Import its file or library again" in notes
    bundle = cat.export(ids=[earlier], format="json", out=tmp_path / "old").folder / "models.json"
    cat.import_files(bundle)
    (tmp_path / "table.csv").write_text(FRAGILITY)
    assert list(cat.import_files(tmp_path / "table.csv")["id"]) == [tank.id]
    assert (cat.get(tank.id).version, cat.get(tank.id).native) == (2, tank.native)


def test_costs_in_two_units_get_a_file_each(load, export):
    dollars = load(REPAIR + "Wall-Cost,100 SF,USD_2011,10,20,30\n")
    days = load(REPAIR + "Tank A-Time,1 EA,day,1,2,3\n")
    tables, notes = export("pelicun", load(COST), dollars, days)
    assert [row["ID"] for row in tables["consequence_repair"]] == ["Tank A-Cost", "Tank A-Time"]
    assert tables["consequence_repair_usd_2011"][0]["Quantity-Unit"] == "100 SF"
    assert "never add up" in notes


@pytest.mark.parametrize(
    ("old", "new", "column", "written"),
    [
        ("lognormal,0.2,0.4", "weibull,0.2,2", "LS1-Family", "multilinear_CDF"),
        (",g,", ",m/s2,", "Demand-Unit", "mps2"),
        ("lognormal,0.2,", "LogNormal,20%,", "LS1-Theta_0", "0.2"),
        ("Spectral Acc", "spectral acc", "Demand-Type", "Spectral Acceleration|1.00"),
    ],
)
def test_what_pelicun_would_stop_at_is_mended(load, export, old, new, column, written):
    assert (
        export("pelicun", load(FRAGILITY.replace(old, new)))[0]["fragility"][0][column] == written
    )


def test_a_plateau_is_made_to_rise(load, export):
    text = FRAGILITY.replace("lognormal,0.2,0.4", 'multilinear_CDF,"1,2,3,4|0,0.5,0.5,1",')
    (row,) = export("pelicun", load(text))[0]["fragility"]
    assert np.diff(np.array(row["LS1-Theta_0"].split("|")[1].split(","), float)).min() > 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("0.25 | 0.75", "25 | 75", "sum to 1"), ("Demand-Offset", "Demand-Expression", "expression")],
)
def test_what_a_model_cannot_hold_is_refused(load, old, new, message):
    with pytest.raises(FileFormatError, match=f"row 2.*{message}"):
        load(FRAGILITY.replace(old, new))


@pytest.mark.parametrize("format", ["openquake", "csv"])
def test_other_formats_say_what_they_lose(load, export, format):
    notes = export(format, load(FRAGILITY))[1]
    assert all(word in notes for word in ("by weights", "non-directional", "another floor"))


@pytest.mark.parametrize(
    ("id", "part"),
    [("structural.105.RES1.x", "structural"), ("contents.21.RES1.x", "contents"), ("x", "whole")],
)
def test_hazus_says_what_a_flood_ratio_is_of(load, export, id, part):
    header = "ID,Demand-Type,Demand-Unit,DV-Unit,LossFunction-Theta_0\n"
    model = load(f'{header}{id}-Cost,Peak Inundation Height,ft,loss_ratio,"0,0.5|0,9"\n')
    assert model.ratio_of == part
    assert f"by the {part} value" in export("pelicun", model)[1]


def test_climada_gets_back_its_unit_name_and_factors(load, export):
    assert export("climada", load(FUNCTION))[0]["impact_functions"] == [
        (7, 0, 0, 0.5, "Shed", "km/h", "TC"),
        (7, 180, 0.8, 0.5, "Shed", "km/h", "TC"),
    ]


def test_a_converted_function_keeps_its_names_and_says_what_it_loses(load, export):
    tables, notes = export("climada", load(FUNCTION), unit="m/s")
    assert tables["impact_functions"][-1] == (7, approx(50), approx(0.4), 1, "Shed", "m/s", "TC")
    assert "paa is 1" in notes


def test_two_functions_with_one_id_both_keep_it(load, export):
    tables, _ = export("climada", load(FUNCTION), load(FUNCTION.replace("0.8", "0.3"), "b.csv"))
    last = [tables[name][-1][:3] for name in ("impact_functions", "impact_functions_2")]
    assert last == [(7, 180, 0.8), (7, 180, 0.3)]


def test_parts_of_the_value_get_a_workbook_each(load, export):
    whole, frame = load(FUNCTION), load(FUNCTION.replace("7,", "8,"))
    tables, notes = export("climada", whole, as_ratio_of(frame, "structural"))
    assert tables["impact_functions_structural"][0][0] == 8
    assert "impact_functions.xlsx multiplies the whole value" in notes
    assert "impact_functions_structural.xlsx multiplies the structural value" in notes


def test_ts_is_surge_unless_the_name_or_the_user_says_otherwise(load, export, cat, tmp_path):
    text = FUNCTION.replace("km/h,TC", "cm,TS")
    assert load(text).hazard == "flood"
    with pytest.warns(FragilisWarning, match="--hazard tsunami"):
        cat.import_files(tmp_path / "table.csv", dry_run=True)
    assert load(text.replace("Shed", "Tsunami shed")).hazard == "tsunami"
    assert export("climada", load(text, hazard="tsunami"))[0]["impact_functions"][0][-1] == "TS"


@pytest.mark.parametrize(
    ("format", "file"),
    [("climada", "impact_functions_contents_loss_ratio.xlsx"), ("pelicun", "loss_repair.csv")],
)
def test_the_manifest_restores_what_the_format_cannot_say(load, library, tmp_path, format, file):
    typed = (
        "model,hazard,im,unit,intensity,value,source\nx,tsunami,flow_depth,m,0,0,Me\n,,,,2,0.6,\n"
    )
    out = library.export(
        ids=[as_ratio_of(load(typed), "contents")], format=format, out=tmp_path / "set"
    )
    (back,) = read_models(Reading(out.folder / file)).models
    assert (back.hazard, back.measure.name, back.ratio_of) == ("tsunami", "flow_depth", "contents")


def test_cost_and_time_of_one_component_come_back_apart(library, tmp_path):
    (path := tmp_path / "losses.csv").write_text(
        "ID,Demand-Type,Demand-Unit,DV-Unit,LossFunction-Theta_0\n"
        'x-Cost,Peak Ground Acceleration,g,USD,"0,5|0,9"\n'
        'x-Time,Peak Ground Velocity,cmps,day,"0,2|0,90"\n'
    )
    models = read_models(Reading(path)).models
    out = library.export(ids=models, format="pelicun", out=tmp_path / "set")
    back = read_models(Reading(out.folder / "loss_repair.csv")).models
    assert [(m.loss, m.measure.name) for m in back] == [
        ("repair_cost [USD]", "PGA"),
        ("repair_time [day]", "PGV"),
    ]
