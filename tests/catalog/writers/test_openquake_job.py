"""The exposure and jobs of an OpenQuake set. The engine itself runs them in tests/consumers."""

import configparser
import io

import numpy as np
import pandas as pd
import pytest

import fragilis
from catalog.exposure import Exposure
from catalog.writers import Entry, openquake, openquake_job

STRUCTURE = {"conditions": {"loss_type": "structural"}}


def town(**changes):
    assets = {
        "id": ["a", "b", "c"],
        "taxonomy": ["RC", "RC", "URM"],
        "number": [1.0, 3.0, 6.0],
        "value": [100.0, 300.0, 100.0],
        "structural": [30.0, 90.0, 40.0],
        "contents": [20.0, 60.0, 10.0],
        "occupants": [4.0, 9.0, 20.0],
        "lon": [10.0, 10.1, 350.0],
        "lat": 45.0,
    }
    return Exposure("town", pd.DataFrame(assets | changes), "EUR")


@pytest.fixture
def curve(make_model):
    def entry(name, classes=("RC", "URM"), **fields):
        table = fragilis.curves.Tabulated(states=["mean"], levels=[0.1, 1], values=[[0, 0.8]])
        model = make_model(name, kind="vulnerability", curve=table, **fields)
        return Entry(name, model, "earthquake", tuple(classes))

    return entry


@pytest.fixture
def damage(make_model):
    def entries(costed=()):
        table = fragilis.curves.ConsequenceTable(
            states=["DS1", "DS2"], quantities=["repair_cost_ratio"], values=[[0.1, 1]]
        )
        costs = make_model("costs", kind="consequence", measures=[], curve=table)
        found = [Entry(c.lower(), make_model(c.lower()), "earthquake", (c,)) for c in ("RC", "URM")]
        return found + [Entry("costs", costs, "earthquake", tuple(costed))] * bool(costed)

    return entries


def table(written, file="exposure.csv"):
    return pd.read_csv(io.BytesIO(written.files[file]))


def settings(written, file="job.ini"):
    parser = configparser.ConfigParser()
    parser.read_string(written.files[file].decode())
    return {key: value for section in parser.values() for key, value in section.items()}


def test_a_set_gains_an_exposure_and_a_job_and_loses_nothing(curve):
    entries = [curve("rc", ["RC"]), curve("urm", ["URM"], measures="SA(0.3)")]
    written = openquake_job.write(entries, "100 % of\n[town]", town())
    assert written.files.items() > openquake.write(entries, "100 % of\n[town]").files.items()
    assert written.jobs == [
        {
            "file": "job.ini",
            "calculation_mode": "scenario_risk",
            "losses": ["repair_cost_ratio"],
            "imts": ["PGA", "SA(0.3)"],
            "ground_motions": ["sites.csv", "gmfs.csv"],
            "exposure": "exposure.xml",
            "building_share": 1,
            "value_share": 1,
        }
    ]
    assert settings(written)["structural_vulnerability_file"] == "vulnerability.xml"
    assert table(written)["lon"].tolist() == [10, 10.1, -10]
    assert "left_out.csv" not in written.files


def test_each_class_gets_the_value_that_its_curve_is_a_ratio_of(curve):
    entries = [curve("rc", ["RC"], **STRUCTURE), curve("urm", ["URM"])]
    written = openquake_job.write(entries, "set", town())
    assert table(written)["structural"].tolist() == [30, 90, 100]
    assert "the structural value or the whole replacement value, by class" in written.notes[1]
    assert "contents losses: urm. The others" in written.notes[0]


def test_a_value_that_is_not_split_follows_the_structure_and_says_so(curve):
    entries = [curve("s", **STRUCTURE), curve("c", loss="contents_loss_ratio")]
    written = openquake_job.write(entries, "set", town(structural=np.nan, contents=np.nan))
    assert table(written)["structural"].tolist() == [100, 300, 100]
    assert [job["losses"] for job in written.jobs] == [["repair_cost_ratio"]]
    notes = " ".join(written.notes)
    assert "does not split its value" in notes and "no figure for the contents value" in notes


def test_losses_that_map_the_classes_alike_run_as_one_job(curve):
    losses = {"cost": "", "contents": "contents_loss_ratio", "death": "fatality_ratio"}
    entries = [
        curve(f"own-{name.lower()}-{word}", [name], loss=loss)
        for name in ("RC", "URM")
        for word, loss in losses.items()
    ]
    written = openquake_job.write(entries, "set", town())
    (job,) = written.jobs
    assert job["losses"] == ["repair_cost_ratio", "contents_loss_ratio", "fatality_ratio"]
    assert {place.function for place in written.places.values()} == {"own-rc", "own-urm"}
    assert table(written)["occupants_avg"].tolist() == [4, 9, 20]
    assert any("do not add" in note for note in written.notes)


def test_a_loss_that_maps_them_otherwise_has_its_own_job(curve):
    entries = [curve("rc", ["RC"]), curve("urm", ["URM"]), curve("deaths", loss="fatality_ratio")]
    written = openquake_job.write(entries, "set", town())
    assert [(job["file"], job["exposure"]) for job in written.jobs] == [
        ("job.ini", "exposure.xml"),
        ("job_occupants.ini", "exposure.xml"),
    ]
    mapping = settings(written, "job_occupants.ini")["taxonomy_mapping_csv"]
    assert set(table(written, mapping)["risk_id"]) == {"deaths"}


@pytest.mark.parametrize(
    ("costed", "jobs"),
    [
        ((), {"job.ini": "scenario_risk", "job_damage.ini": "scenario_damage"}),
        (("RC", "URM"), {"job.ini": "scenario_damage", "job_loss.ini": "scenario_risk"}),
    ],
)
def test_the_main_job_gives_the_repair_cost(curve, damage, costed, jobs):
    written = openquake_job.write([*damage(costed), curve("loss")], "set", town())
    assert {job["file"]: job["calculation_mode"] for job in written.jobs} == jobs
    assert written.jobs[0]["losses"] == ["repair_cost_ratio"]


def test_consequences_of_some_classes_do_not_cost_the_others_their_damage(damage):
    written = openquake_job.write(damage(["URM"]), "set", town())
    found = [(job["losses"], job["building_share"]) for job in written.jobs]
    assert found == [(["repair_cost_ratio"], 0.6), ([], 1)]
    assert "consequence_file" not in settings(written, "job_damage.ini")
    assert len(table(written, "exposure_damage.csv")) == 3


def test_assets_that_openquake_would_refuse_are_left_out_openly(curve):
    written = openquake_job.write([curve("rc", ["RC"])], "set", town(lat=[45, np.nan, 45]))
    assert table(written)["id"].tolist() == ["a"]
    assert (written.jobs[0]["building_share"], written.jobs[0]["value_share"]) == (0.1, 0.2)
    assert table(written, "left_out.csv").to_numpy().tolist() == [
        ["job.ini", "URM", "no model", 1, 6, 100],
        ["job.ini", "RC", "no coordinates", 1, 3, 300],
    ]
    assert "leaves out 90 % of the buildings and 80 % of the value" in written.notes[-1]


def test_without_coordinates_one_note_says_what_to_add(curve):
    written = openquake_job.write([curve("s", **STRUCTURE)], "set", town(lon=np.nan))
    assert set(written.files) == {"vulnerability.xml", "taxonomy_mapping.csv", "job.ini"}
    assert written.jobs[0]["exposure"] is None
    (note,) = written.notes
    assert "no coordinates" in note and "structural as the structural value" in note


def test_deaths_outside_get_no_job_on_the_occupants(curve):
    entries = [curve("cost"), curve("chimney", loss="fatality_chimney")]
    written = openquake_job.write(entries, "set", town())
    assert [job["losses"] for job in written.jobs] == [["repair_cost_ratio"]]
    assert "No job is written for fatality_chimney" in written.notes[-1]


@pytest.mark.parametrize("ids", [["a", "a", "b"], ["a", "", "b"], ["a", "é", "=b"]])
def test_ids_that_openquake_cannot_take_are_replaced(curve, ids):
    written = openquake_job.write([curve("loss")], "set", town(id=ids))
    assert table(written)["id"].tolist() == ["asset-1", "asset-2", "asset-3"]
    assert "asset-1" in written.notes[-1]
