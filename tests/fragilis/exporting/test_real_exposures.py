"""Published exposures, each read as its owner would read the answer."""

import csv
import re
import shutil
from collections import Counter

import pytest

import fragilis
from fragilis.errors import ConversionError

pytestmark = pytest.mark.filterwarnings("ignore::fragilis.FragilisWarning")


def table(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def mixes(manifest, loss=""):
    return {row["class"]: row["mix"] for row in manifest["selection"] if row["loss"] == loss}


@pytest.fixture
def nepal(samples):
    return samples / "gem_exposure" / "Exposure_Res_Nepal_Adm1.csv"


def test_without_a_library_nepal_is_told_what_to_import(cli, cat, nepal, tmp_path):
    options = ("--exposure", nepal, "--format", "openquake", "--out", tmp_path / "set")
    first = cli("export", *options).out.splitlines()[0]
    assert first.startswith("Not fit for use: 0 % of the value")
    assert first.endswith("fragilis import --library gem --country NP")
    manifest = cli("export", *options, "--json").json()
    assert {row["grade"] for row in manifest["selection"]} == {"weak"}
    assert {row["loss"] for row in manifest["selection"]} == {"", "repair_cost_ratio"}
    costs = mixes(manifest, "repair_cost_ratio")
    assert costs and not any("ADO" in name or "HBET:6-" in name for name in costs)
    assert not (tmp_path / "cache" / "libraries").exists()


def test_chimney_deaths_come_on_request(cat, nepal, tmp_path):
    options = {"exposure": nepal, "format": "csv", "out": tmp_path / "set"}
    assert not mixes(cat.export(**options), "fatality_chimney")
    assert mixes(cat.export(**options, with_loss="fatality_chimney"), "fatality_chimney")


@pytest.mark.parametrize("method", ["sum", "normalised"])
def test_nepals_own_functions_beat_icelands(cli, cat, samples, nepal, tmp_path, method):
    functions = samples / "gem_vulnerability" / "Nepal_vulnerability_structural.xml"
    assert cli("import", functions, "--country", "NP").code == 0
    options = {"exposure": nepal, "format": "openquake", "kind": "vulnerability", "method": method}
    manifest = cat.export(**options, out=tmp_path / "set")
    assert len(manifest["selection"]) == 20
    assert {cat.get(model["id"]).region.countries for model in manifest["models"]} == {("NP",)}
    taxonomies = {model["name"]: model["taxonomy"] for model in manifest["models"]}
    for name, mix in mixes(manifest, "repair_cost_ratio").items():
        assert all(("ADO" in name) == ("ADO" in taxonomies[part]) for part in mix)
    by_score = cat.export(**options, by="score", out=tmp_path / "by-score")
    assert any(model["id"].startswith("iceland") for model in by_score["models"])
    assert not by_score["verdict"]["fit"]


def test_one_command_follows_gems_mapping_and_keeps_its_licence(cli, cat, mirror, nepal, tmp_path):
    options = ("--library", "auto", "--format", "openquake", "--out", tmp_path / "set")
    done = cli("export", "--exposure", nepal, *options)
    assert done.out.startswith("Well covered")
    assert "non-commercial" in done.err and "CC BY-NC-SA 4.0" in done.out
    (published,) = mirror.glob("gem/global_vulnerability_model/*/*/Nepal/taxonomy_mapping*.csv")
    ours = table(tmp_path / "set" / "taxonomy_mapping.csv")
    classes = {row["TAXONOMY"] for row in table(nepal)}
    theirs = [row for row in table(published) if row["taxonomy"] in classes]
    assert sorted((r["taxonomy"], round(float(r["weight"]), 3)) for r in ours) == sorted(
        (r["taxonomy"], round(float(r["weight"]), 3)) for r in theirs
    )


def test_strict_refuses_a_weak_class_and_writes_nothing(cat, nepal, tmp_path):
    with pytest.raises(ConversionError, match=r"20 class\(es\) are weak or uncovered.*Import gem"):
        cat.export(exposure=nepal, format="openquake", out=tmp_path / "set", strict=True)
    assert not (tmp_path / "set").exists()


def test_the_country_is_the_users_to_state(cat, make_model, tmp_path):
    cat.publish(make_model(region={"countries": ["KE"]}), override="A test.")
    (file := tmp_path / "homes.csv").write_text("taxonomy,number\nCR/LFINF+DUL/H:2,5\n")
    options = {"exposure": file, "format": "openquake", "out": tmp_path / "set"}
    assert "--country" in cat.export(**options)["verdict"]["text"]
    manifest = cat.export(**options, country="Kenya", strict=True)
    assert [(row["id"], row["grade"]) for row in manifest["selection"]] == [("my-frame", "covered")]


def test_a_class_in_words_is_told_how_to_be_spelled(cat, tmp_path):
    (file := tmp_path / "homes.csv").write_text(
        "Building type;Count;Country\nMUR/LWAL/H:2;12;France\nold farm;3;France\n"
    )
    manifest = cat.export(exposure=file, format="openquake", out=tmp_path / "set")
    (doubt,) = manifest["verdict"]["doubtful"]
    assert (doubt["class"], doubt["share"]) == ("old farm", pytest.approx(0.2))
    assert doubt["why"].startswith("'old farm' is no known taxonomy string.")


@pytest.mark.parametrize("country", ["Nepal", pytest.param("Turkey", marks=pytest.mark.slow)])
def test_the_answer_is_short_whatever_the_size(cli, cat, mirror, tmp_path, country):
    (file,) = mirror.glob(f"gem/global_exposure_model/*/*/{country}/Exposure_Summary_Taxonomy.csv")
    done = cli("export", "--exposure", file, "--format", "openquake", "--out", tmp_path / "set")
    assert re.match(r"Not fit for use.*fragilis import --library \w+", done.out)
    assert len((done.out + done.err).splitlines()) <= 40 and len(done.out) < 4000
    assert (tmp_path / "set" / "report.html").stat().st_size < 3e6


@pytest.fixture(scope="module")
def europe(library, mirror, tmp_path_factory, module_cache):
    cat = fragilis.open(shutil.copy(library.path, tmp_path_factory.mktemp("europe")))
    cat.import_library("esrm20")
    return cat


def test_a_class_is_not_credited_with_a_design_force_that_it_does_not_state(europe, tmp_path):
    def export(name):
        (file := tmp_path / "homes.csv").write_text(f"taxonomy,country\n{name},Italy\n")
        manifest = europe.export(exposure=file, format="openquake", out=tmp_path / "set")
        return mixes(manifest)[name], any("force coefficient" in n for n in manifest["notes"])

    assert export("CR/LFM+CDM/H:2") == ({"esrm20-cr-lfm-cdm-0-h2": 1}, True)
    assert export("CR/LFM+CDM+LFC:15/H:2") == ({"esrm20-cr-lfm-cdm-15-h2": 1}, False)


def _storeys(taxonomy):
    low, dash, high = re.search(r"/H(?:BET)?:(\d+)(-?)(\d*)", taxonomy).groups()
    return range(int(low), int(high or (200 if dash else low)) + 1)


@pytest.mark.parametrize("country", ["Austria", "Cyprus", "Montenegro", "Turkey"])
def test_a_european_exposure_gets_one_file_of_its_own_classes(europe, mirror, tmp_path, country):
    (file,) = mirror.glob(f"hcrowley/esrm20_exposure/*/*/Exposure_Model_{country}_Res.csv")
    europe.export(exposure=file, library="auto", format="openquake", out=tmp_path / "set")
    assert [path.name for path in tmp_path.glob("set/fragility*")] == ["fragility.xml"]
    buildings, own = Counter(), 0
    for row in table(file):
        buildings[row["TAXONOMY"]] += float(row["BUILDINGS"])
    mapping = table(tmp_path / "set" / "taxonomy_mapping.csv")
    for row in mapping:
        material, storeys = re.fullmatch(r"esrm20-([a-z]+)-.*-h(\d+)", row["risk_id"]).groups()
        name = row["taxonomy"]
        if re.match(r"[A-Z]+", name)[0] == material.upper() and int(storeys) in _storeys(name):
            own += buildings[name] * float(row["weight"])
    assert {row["taxonomy"] for row in mapping} == set(buildings)
    assert own >= 0.9 * buildings.total()
