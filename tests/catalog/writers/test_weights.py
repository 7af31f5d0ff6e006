"""Classes that several models share."""

import csv
import io
import json

import pytest

import fragilis
from catalog.errors import ConversionError
from catalog.writers import Entry, climada, openquake, pelicun, template

RANGE = "CR/LFINF/HBET:3-5"


def rows(written, file):
    return list(csv.DictReader(io.StringIO(written.files[file].decode())))


def sharing(models, weights, own=()):
    return [
        Entry(model.id, model, "earthquake", (RANGE, *own[at : at + 1]), {RANGE: weight})
        for at, (model, weight) in enumerate(zip(models, weights, strict=True))
    ]


@pytest.fixture
def losses(make_model):
    curve = fragilis.curves.Tabulated(states=["mean"], levels=[0.1, 1], values=[[0, 0.8]])
    return [make_model(f"h{n}", kind="vulnerability", curve=curve) for n in (3, 4, 5)]


def test_rounded_weights_sum_to_one_as_closely_as_openquake_asks(losses):
    written = openquake.write(sharing(losses, [0.333] * 3, ["H:3"]), "set")
    mapping = rows(written, "taxonomy_mapping.csv")
    assert [float(row["weight"]) for row in mapping[:3]] == pytest.approx([1 / 3] * 3, abs=1e-12)
    assert mapping[3] == {"taxonomy": "H:3", "risk_id": "h3", "weight": "1"}


@pytest.mark.parametrize("engine", [openquake, pelicun, climada])
def test_a_class_that_lacks_a_part_is_refused(losses, engine):
    with pytest.raises(ConversionError, match=r"HBET:3-5 have the weights 0\.5, 0\.25"):
        engine.write(sharing(losses[:2], [0.5, 0.25]), "set")


@pytest.mark.parametrize("engine", [pelicun, climada])
def test_other_engines_get_a_weight_column_only_when_it_is_needed(losses, engine):
    written = engine.write(sharing(losses[:2], [0.75, 0.25], ["H:3"]), "set")
    found = [(row["class"], row["weight"]) for row in rows(written, "mapping.csv")]
    assert found == [(RANGE, "0.75"), ("H:3", "1"), (RANGE, "0.25")]
    assert any("times the weight" in note for note in written.notes)
    assert b"weight" not in engine.write(sharing(losses[:1], [1.0]), "set").files["mapping.csv"]


def test_the_models_table_gives_weights_only_when_they_are_needed(losses):
    sheet, _ = template.models_sheet(sharing(losses[:2], [0.75, 0.25], ["H:3"]), "models.csv")
    assert list(sheet.columns)[-1] == "weights"
    found = [json.loads(row[-1]) for row in sheet.rows if row[-1]]
    assert found == [{RANGE: 0.75, "H:3": 1}, {RANGE: 0.25}]
    assert "weights" not in template.models_sheet(sharing(losses[:1], [1]), "models.csv")[0].columns


def test_the_parts_of_a_class_stay_in_one_file(make_model):
    other = Entry("other", make_model("other", measures="AvgSa(0.1, 1.0)"), "earthquake", ("W",))
    parts = [make_model("a"), make_model("b", measures="AvgSa(0.2, 2.0)")]
    places = openquake.write([other, *sharing(parts, [0.5, 0.5])], "set").places
    assert places["a"].file == places["b"].file != places["other"].file


def test_parts_that_no_file_can_hold_together_are_refused(make_model):
    parts = [make_model("a"), make_model("b", damage_scale="EMS-98")]
    with pytest.raises(ConversionError, match=r"a and b have different damage states.*HBET:3-5"):
        openquake.write(sharing(parts, [0.5, 0.5]), "set")


def test_each_part_gets_the_weighted_mean_of_the_consequences(make_model):
    tables = [
        make_model(
            id,
            kind="consequence",
            measures=[],
            curve=fragilis.curves.ConsequenceTable(
                states=["DS1", "DS2"], quantities=["repair_cost_ratio"], values=[values]
            ),
        )
        for id, values in (("cheap", [0.1, 0.6]), ("dear", [0.5, 1.0]))
    ]
    entries = sharing([make_model("a"), make_model("b")], [0.5, 0.5])
    written = openquake.write(entries + sharing(tables, [0.75, 0.25]), "set")
    found = [(r["risk_id"], r["DS1"], r["DS2"]) for r in rows(written, "consequences.csv")]
    assert found == [("a", "0.2", "0.7"), ("b", "0.2", "0.7")]


def test_functions_of_different_measures_make_one_file(make_model):
    measures = ["PGA", "SA(0.3)", "SA(0.6)", "SA(1.0)"]
    parts = [make_model(f"h{at}", measures=name) for at, name in enumerate(measures)]
    written = openquake.write(sharing(parts, [0.25] * 4), "set")
    assert set(written.files) == {"fragility.xml", "taxonomy_mapping.csv"}
    assert [place.im for place in written.places.values()] == measures
