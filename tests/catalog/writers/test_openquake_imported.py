"""What an export to OpenQuake keeps of an imported file. The engine's own answers are compared in
tests/consumers; the files here are invented."""

import csv
from pathlib import Path
from xml.etree import ElementTree

import pytest

import fragilis
from catalog.readers import read_models
from catalog.readers.entries import Reading

pytestmark = pytest.mark.filterwarnings("ignore::fragilis.FragilisWarning")

FOLDER = Path(__file__).parent / "imported"
FRAME = "CR/LFM+DUL/HBET:1,3"


@pytest.fixture
def imported(tmp_path):
    """The models of a file, with any text in it replaced."""

    def read(name, old="", new="", **options):
        (file := tmp_path / name).write_text((FOLDER / name).read_text().replace(old, new))
        return list(read_models(Reading(file, **options)).models)

    return read


@pytest.fixture
def export(library, tmp_path):
    def write(models, **options):
        return library.export(ids=models, format="openquake", out=tmp_path / "set", **options)

    return write


def only(name, models):
    return [model for model in models if model.original_id == name]


def functions(file):
    """Each function's attributes and numbers, by its id and IMT."""

    def parsed(text):
        try:
            return [float(word) for word in text.split()]
        except ValueError:
            return text

    found = [f for f in ElementTree.parse(file).iter() if f.tag.endswith("Function")]
    contents = {
        (f.get("id"), f[0].get("imt").replace("(1)", "(1.0)")): [f.get("dist")]
        + [
            (
                parsed(part.text or ""),
                {k: parsed(v) for k, v in part.items() if k != "imt" and parsed(v) != [0]},
            )
            for part in f
        ]
        for f in found
    }
    assert len(contents) == len(found)
    return contents


def rows(file):
    with file.open(newline="") as opened:
        return list(csv.reader(opened))[1:]


def test_vulnerability_comes_back_number_for_number(imported, export):
    (file,) = export(imported("vulnerability.xml")).folder.glob("*.xml")
    assert functions(file) == functions(FOLDER / "vulnerability.xml")


def test_fragility_comes_back_in_one_file_whatever_its_perils(imported, export):
    models = imported("fragility.xml")
    folder = export(models).folder
    (file,) = folder.glob("*.xml")
    expected = functions(FOLDER / "fragility.xml")
    # Of one id under two IMTs, OpenQuake uses the last in the alphabet.
    (shadowed,) = (model for model in only("twice", models) if model.measure.name == "PGA")
    expected[shadowed.id, "PGA"] = expected.pop(("twice", "PGA"))
    assert functions(file) == expected
    mapping = rows(folder / "taxonomy_mapping.csv")
    assert ["MUR/DS1", "MUR/DS1", "1"] in mapping and ["-step", "-step ", "1"] in mapping


def test_the_intact_model_alone_brings_the_ids_of_its_later_states(imported, export):
    (file,) = export(only("MUR/DS0", imported("fragility.xml"))).folder.glob("*.xml")
    assert list(functions(file)) == [("MUR/DS0", "PGA"), ("MUR/DS1", "PGA")]


def test_one_id_serves_several_loss_types_and_their_consequences(imported, export):
    fragility = [
        *imported("fragility.xml", "nonstructural", "structural"),
        *imported("fragility.xml"),
    ]
    folder = export(only(FRAME, fragility) + imported("consequences.csv")).folder
    assert [list(functions(file)) for file in folder.glob("*.xml")] == [[(FRAME, "SA(1.0)")]] * 2
    assert [rows(file) for file in folder.glob("taxonomy*")] == [[[FRAME, FRAME, "1"]]] * 2
    written, given = rows(folder / "consequences.csv"), rows(FOLDER / "consequences.csv")
    assert [row[:4] for row in written] == [row[:4] for row in given]


def test_an_id_that_two_models_want_goes_to_neither(imported, export):
    models = [
        *imported("vulnerability.xml"),
        *imported("vulnerability.xml", "0.01 0.5", "0.02 0.5"),
    ]
    manifest = export(only("beta", models))
    for row in manifest["models"]:
        assert row["written"]["function"] == row["id"]
        assert "Its own id, beta, is not in the file" in row["written"]["notes"][-1]


def test_an_id_that_openquake_refuses_is_replaced(imported, export):
    (row,) = export(only("no#1", imported("vulnerability.xml", "beta", "no#1")))["models"]
    assert row["written"]["function"] == row["id"] and "no#1" in row["written"]["notes"][-1]


@pytest.mark.parametrize("name", ["limit-inside", FRAME])
def test_a_changed_model_keeps_its_id_and_none_of_the_old_numbers(imported, export, name):
    (model,) = only(name, imported("fragility.xml"))
    stronger = model.replace(measures=[model.measure.replace(unit="m/s2")])
    (file,) = export([stronger]).folder.glob("*.xml")
    (again,) = read_models(Reading(file)).models
    assert again.original_id == name
    assert again.curve.evaluate([0.5 / 9.80665]) == pytest.approx(model.curve.evaluate([0.5]))


def test_the_hazard_that_a_user_names_does_not_change_the_imt(imported, export):
    models = only("slope", imported("fragility.xml", hazard="ground_failure"))
    assert export(models)["models"][0]["written"]["im"] == "Disp"


def test_a_table_that_openquake_would_refuse_is_mended(imported, export):
    models = imported("vulnerability.xml", "0 0 0.8 0.3", "0.5 0.5 0.8 0.3")
    (file,) = export(only(FRAME, models)).folder.glob("*.xml")
    _, _, (means, _), (spread, _) = functions(file)[FRAME, "PGA"]
    assert (means[0], spread[0]) == (0, 0) and (means[-1], spread[-1]) == (0.6, 0.3)


def test_a_loss_type_that_openquake_lacks_is_named(imported, export):
    (row,) = export(only("ramp", imported("fragility.xml", "nonstructural", "roofs")))["models"]
    assert "no loss type roofs, so it is written as structural" in row["written"]["notes"][-1]


def test_consequences_in_nrml_become_the_table_that_a_job_takes(export, tmp_path):
    (file := tmp_path / "old.xml").write_text(
        '<nrml><consequenceModel id="m" assetCategory="buildings" lossCategory="contents">'
        "<description>Invented</description><limitStates>low high</limitStates>"
        '<consequenceFunction id="W/H:1" dist="LN"><params ls="low" mean="0.2" stddev="0.1"/>'
        '<params ls="high" mean="0.8" stddev="0"/></consequenceFunction></consequenceModel></nrml>'
    )
    (model,) = read_models(Reading(file)).models
    assert (model.ratio_of, model.curve.variations) == ("contents", ((0.5, 0),))
    assert rows(export([model]).folder / "consequences.csv") == [
        ["W/H:1", "losses", "contents", "groundshaking", "0.2", "0.8"]
    ]


def test_consequences_by_another_tag_are_refused(imported):
    with pytest.raises(fragilis.errors.FileFormatError, match="no other tag: give each row"):
        imported("consequences.csv", "taxonomy", "roof")


def test_days_of_repair_given_as_losses_come_back(cat, export, tmp_path):
    header = "risk_id,consequence,low,high\n"
    (long := tmp_path / "long.csv").write_text(f"{header}W,losses,30,365\n")
    (short := tmp_path / "short.csv").write_text(f"{header}X,losses,30,90\n")
    with pytest.raises(fragilis.errors.FileFormatError, match=r"--percent.*--override"):
        cat.import_files([short])
    with pytest.warns(fragilis.FragilisWarning, match="'W' has a ratio of 365"):
        ids = [*cat.import_files([long])["id"], *cat.import_files([short], override="Days")["id"]]
    written = rows(export([cat.get(id) for id in ids]).folder / "consequences.csv")
    assert [row[-2:] for row in written] == [["30.0", "365.0"], ["30.0", "90.0"]]
