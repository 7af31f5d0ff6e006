"""The order of a ranking and the choice of models, in the API, the pages and a remote catalogue."""

import io
import json
import re
import zipfile

import pytest

import fragilis

pytestmark = pytest.mark.filterwarnings("ignore::fragilis.FragilisWarning")

HALVES = r"local-(1 × 0.5, local-2|2 × 0.5, local-1) × 0.5"


@pytest.fixture
def valley(service, add_valley):
    add_valley(cat := fragilis.open(service.path))
    return cat


def text(page, selector):
    return " ".join(" ".join(found.get_text() for found in page.select(selector)).split())


def files(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_the_api_ranks_in_either_order(service, valley):
    address = "/testbeds/valley/ranking?asset_class=houses&kind=fragility"
    first, second = service.request("GET", address).json()["items"]
    assert (first["mix"], first["grade"]) == ({"local-1": 0.5, "local-2": 0.5}, "covered")
    assert (second["id"], second["standing"]) == ("foreign", "less relevant")
    assert service.request("GET", f"{address}&by=score").json()["items"][0]["id"] == "foreign"
    assert "relevance, score" in service.request("GET", f"{address}&by=luck").json()["message"]
    shape = service.request("GET", "/openapi.json").json()["components"]["schemas"]["Ranked"]
    assert set(shape["required"]) == set(first)


def test_the_api_exports_in_either_order_and_downloads_no_library(service, valley):
    def export(options):
        return service.request("GET", f"/export?testbed=valley&format=json&{options}")

    def ids(options):
        manifest = zipfile.ZipFile(io.BytesIO(export(options).content)).read("manifest.json")
        return {model["id"] for model in json.loads(manifest)["models"]}

    assert ids("") == {"local-1", "local-2"}
    assert ids("by=score") == {"foreign"}
    assert ids("with_loss=fatality_ratio") == {"local-1", "local-2", "deaths"}
    assert "strict: towers" in export("strict=true").json()["message"]
    assert export("library=auto").status_code == 422


def test_the_ranking_page_explains_the_choice_and_keeps_its_order(service, valley):
    browser = service.browser()
    page = browser.read("/testbeds/valley")
    assert re.match(f"Covered: {HALVES}. It fits better than foreign", text(page, ".choice"))
    houses, towers = page.select(".contest")
    assert [tag.text for tag in houses.select(".below .name .tag")] == ["weak", "less relevant"]
    assert "It fits less well than local-" in text(houses, ".below .name")
    assert "Uncovered" in text(towers, ".bad") and not towers.select(".chosen")

    page = browser.read("/testbeds/valley?by=score&asset_class=houses")
    assert text(page, ".choice.warn").startswith("Weak: foreign.") and not page.select(".below")
    assert "Iceland" in text(page, ".choice")
    preview = browser.read(page.find("a", string="Export")["href"] + "&format=json&with_loss=")
    assert text(preview, "[name=by] [selected]") == "score"
    assert text(preview, ".verdict .bad").startswith("Not fit for use: 0 %")


def test_the_preview_gives_the_verdict_first(service, valley):
    browser, address = service.browser(), "/export?testbed=valley&format=json"
    page = browser.read(f"{address}&with_loss=fatality_ratio")
    assert text(page, ".verdict").startswith("Use with care: 50 %")
    assert "Licences: CC0 Next: " in text(page, ".verdict")
    assert re.search(HALVES, text(page, "[aria-label=Selection]"))
    assert page.select_one("details[open] [name=with_loss]")["value"] == "fatality_ratio"
    refused = browser.read(f"{address}&strict=true", 422)
    assert "strict: towers" in refused.text and refused.select("[name=strict][checked]")


@pytest.mark.parametrize("by", ["relevance", "score"])
def test_a_url_chooses_as_the_file_does(service, valley, tmp_path, by):
    remote = service.open()
    assert remote.rank("valley", by=by).equals(valley.rank("valley", by=by))
    homes = tmp_path / "homes.csv"
    homes.write_text("taxonomy,number,country\nMUR/LWAL/HBET:1-2,10,NP\nCR/LFINF/H:4,5,NP\n")
    wanted = {"exposure": homes, "hazard": "hail", "with_loss": "fatality_ratio", "by": by}
    made = [
        cat.export(format="json", out=tmp_path / name, **wanted)
        for name, cat in {"file": valley, "url": remote}.items()
    ]
    assert files(made[0].folder) == files(made[1].folder)


@pytest.mark.slow
def test_a_url_follows_a_library_s_mapping_as_the_file_does(service, mirror, tmp_path):
    (homes,) = mirror.glob("gem/global_exposure_model/*/*/Nepal/Exposure_Summary_Taxonomy.csv")
    made = [
        cat.export(exposure=homes, library="auto", format="openquake", out=tmp_path / name)
        for name, cat in {
            "url": service.open("curator"),
            "file": fragilis.open(service.path),
        }.items()
    ]
    assert made[0]["verdict"]["fit"] and files(made[0].folder) == files(made[1].folder)


def test_the_ranking_page_marks_an_implausible_curve_and_says_why_it_lost(service, valley):
    sound = valley.get("local-1")
    with pytest.warns(fragilis.FragilisWarning, match="implausible"):
        valley.publish(sound.replace(curve=sound.curve.rescaled(100)))
    houses = service.browser().read("/testbeds/valley").select(".contest")[0]
    assert "implausible" in text(houses, ".below .name .tag")
    assert "local-1 is implausible" in text(houses, ".choice")
