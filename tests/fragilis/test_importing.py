import importlib.util
import json
import os
import shutil
from pathlib import Path

import pytest
from pytest import approx

import fragilis
from catalog.bundle import bundle_bytes
from catalog.errors import ConflictError, FileFormatError, InvalidInputError
from catalog.run import Run
from catalog.testbed import Pin

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")

DATA = Path(__file__).parents[1] / "catalog" / "readers" / "data"
TYPED = """model,id,hazard,im,unit,state,median,beta
Wall,{id},earthquake,PGA,g,a,{a},0.5
,,,,,b,0.6,0.5
"""


@pytest.fixture
def typed(tmp_path):
    def write(name="typed.csv", id="", a=0.2):
        (tmp_path / name).write_text(TYPED.format(id=id, a=a))
        return tmp_path / name

    return write


def test_import_lists_models_as_search_does_and_adds_nothing_twice(cat, cli, tmp_path):
    first = cli("import", DATA / "fragility.xml", DATA / "depth.csv", "--json").json()
    found = json.loads(cat.search().set_index("id", drop=False).to_json(orient="index"))
    assert len(first) == 12
    for row in first:
        assert row == {**found[row["id"]], "new": True, "warnings": []}
    copy = shutil.copy(DATA / "fragility.xml", tmp_path / "copy.txt")
    again = cli("import", copy, copy, DATA / "depth.csv", "--json").json()
    assert again == [{**row, "new": False} for row in first]
    assert len(cat.search()) == len(found)


def test_dry_runs_and_bad_files_change_nothing(cat, cli, tmp_path):
    before = len(cat.search())
    assert "would import 2 model(s)" in cli("import", DATA / "climada.csv", "--dry-run").out
    (tmp_path / "bad.csv").write_text("depth [m],house\n0,0\n1,x\n")
    failed = cli("import", DATA / "climada.csv", tmp_path / "bad.csv")
    assert failed.code == 1
    assert "bad.csv, row 3, column 'house'" in failed.err
    assert len(cat.search()) == before


def test_namesakes_from_different_files_are_both_kept(cat, typed):
    ids = [cat.import_files(typed(a=median)).id[0] for median in (0.2, 0.3)]
    assert [cat.get(id).curve.medians[0] for id in ids] == [0.2, 0.3]


def test_options_describe_models_and_outlast_a_plain_import(cat, typed):
    (id,) = cat.import_files(typed()).id
    cat.import_files(typed(), licence="MIT", method="Hybrid", countries="Nepal", source="Me")
    assert not cat.import_files(typed()).new[0]
    model = cat.get(id)
    assert (model.version, model.method, model.region.countries) == (2, "hybrid", ("NP",))
    assert (model.source.name, model.source.licence) == ("Me", "MIT")


def test_a_deprecated_model_stays_deprecated(cat, typed):
    (id,) = cat.import_files(typed()).id
    cat.deprecate(id, reason="Wrong table")
    assert cat.import_files(typed()).status[0] == "deprecated"


def test_an_id_of_ones_own_is_replaced_only_on_request(cat, typed):
    cat.import_files(typed(id="wall"), licence="MIT")
    assert not cat.import_files(typed("copy.csv", id="wall")).new[0]
    with pytest.raises(ConflictError, match="--update"):
        cat.import_files(typed(id="wall", a=0.3))
    cat.import_files(typed(id="wall", a=0.3), update=True)
    assert [cat.get(ref).curve.medians[0] for ref in ("wall@1", "wall")] == [0.2, 0.3]
    with pytest.raises(ConflictError, match="two models have the id"):
        cat.import_files([typed("a.csv", "new", 0.1), typed("b.csv", "new", 0.2)])


def test_a_slip_in_a_typed_table_needs_a_reason(cat, typed):
    with pytest.raises(InvalidInputError, match="median_order"):
        cat.import_files(typed(a=2))
    (id,) = cat.import_files(typed(a=2), override="As printed").id
    assert "As printed" in cat.history(id).comment[0]


def test_a_bundle_carries_everything_to_another_catalogue(cat, library, typed, tmp_path):
    for median in (0.2, 0.3):
        cat.import_files(typed(id="wall", a=median), update=True)
    wall = cat.get("wall")
    draft = wall.replace(id="idea", status="draft")
    literature = cat.get(cat.search(kind="fragility").query("bundled").id.iloc[0])
    scope = {"asset_class": "MUR", "hazard": "earthquake", "kind": "fragility"}
    pin = Pin(**scope, model="wall@2", reason="Local", author="A")
    town = fragilis.Testbed(id="town", hazards=["earthquake"], classes=["MUR"], pins=[pin])
    rating = fragilis.Rating(model="wall", criterion="asset", level="high", reason="R", author="A")
    run = Run(notebook="n", models={"wall": wall.hash}, results=[{"drift": 0.1}])
    content = bundle_bytes([wall, draft, literature], [rating], [town], [run])
    assert content == bundle_bytes([literature, draft, wall], [rating], [town], [run])
    (file := tmp_path / "set.json").write_bytes(content)

    other = fragilis.open(shutil.copy(library.path, tmp_path / "other.duckdb"))
    preview = other.import_files(file, dry_run=True)
    assert "town" not in set(other.testbeds().id)
    assert other.import_files(file).equals(preview)
    assert (other.get("wall").hash, other.get("idea@1").status) == (wall.hash, "draft")
    assert other.get_run(other.get("wall").run) == run
    assert other.testbed("town").pins[0].model == "wall@1"
    assert not other.import_files(file).new.any()
    assert list(other.ratings("wall").level) == ["high"]

    file.write_bytes(bundle_bytes([wall], [rating.replace(level="low")]))
    with pytest.raises(ConflictError, match="the catalogue's rating is high"):
        other.import_files(file)
    file.write_bytes(content.replace(b'"format_version": 1', b'"format_version": 99'))
    with pytest.raises(FileFormatError, match="Upgrade"):
        other.import_files(file)


def test_hazus(cat):
    table = cat.import_library("hazus", hazard="earthquake").set_index("original_id")
    model = cat.get(table.id["LF.W1.HC"])
    # Hazus earthquake manual, equivalent-PGA fragility of high-code W1.
    assert model.curve.medians == approx((0.26, 0.55, 1.28, 2.01))
    assert model.states == ("slight", "moderate", "extensive", "complete")
    assert (model.source.licence, model.parsed_taxonomy.scheme) == ("BSD-3-Clause", "Hazus")
    assert (table.asset_type["HWB.GS.1"], table.hazard["HWB.GF"]) == ("bridge", "ground_failure")


def test_a_collapsed_initial_state_is_no_fault_of_units(cat, samples, recwarn):
    table = cat.import_files(samples / "nrml_fragility" / "state_dependent_rla.xml", dry_run=True)
    assert table.original_id.str.endswith("/DS4").sum() == 3
    assert not [warning for warning in recwarn if "Check its unit" in str(warning.message)]


def test_files_past_the_limits_import_nothing(cat, tmp_path):
    file, before = tmp_path / "models", len(cat.search())
    for text, reason in {
        "<nrml>" * 65 + "</nrml>" * 65: "nested more than 64",
        '{"a":' * 65 + "1" + "}" * 65: "nested more than 64",
        '<!DOCTYPE nrml [<!ENTITY e "x">]><nrml>&e;</nrml>': "never expanded",
    }.items():
        file.write_text(text)
        with pytest.raises(FileFormatError, match=reason):
            cat.import_files([DATA / "depth.csv", file])
    os.truncate(file, 200_000_001)
    with pytest.raises(FileFormatError, match="limit of 200 MB"):
        cat.import_files([DATA / "depth.csv", file])
    assert len(cat.search()) == before


def test_the_missing_extra_is_named(cat, cli, monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda n: None if n == "dlml" else find(n))
    assert "pip install 'fragilis[hazus]'" in cli("import", "--library", "hazus").err


def test_template_never_overwrites(cli, tmp_path):
    assert cli("template", tmp_path / "models.csv").code == 0
    (tmp_path / "models.csv").write_text("my work")
    assert "exists" in cli("template", tmp_path / "models.csv").err
    assert (tmp_path / "models.csv").read_text() == "my work"
