"""GEM's library: the real files against a reading of their own, and invented ones with faults."""

import csv
from collections import Counter
from xml.etree import ElementTree

import pytest
from pytest import approx

from catalog.libraries import gem, suiting
from catalog.places import Place
from fragilis.errors import DownloadError, FragilisWarning
from fragilis.exporting import FORMATS
from fragilis.operations.importing import require_library

LOSSES = {
    "structural": "repair_cost_ratio",
    "nonstructural": "nonstructural_loss_ratio",
    "contents": "contents_loss_ratio",
    "fatalities": "fatality_ratio",
}
MAPPING = """taxonomy,conversion,weight
"W/HBET:1,2",W/H1,0.25
"W/HBET:1,2",W/H2,0.5
"W/HBET:1,2",W/H1,0.25
W/H:1,W/H1,1
W/H:3,W/H2,0.5
W/H:3,W/H3,0.5
W/H:4,W/H2,0.7
"""

pytestmark = pytest.mark.filterwarnings("ignore::fragilis.FragilisWarning")


def nrml(loss):
    functions = "".join(
        f'<vulnerabilityFunction id="{name}" dist="BT"><imls imt="PGA">0.1 0.5 1</imls>'
        f"<meanLRs>0.01 {mean} 0.9</meanLRs><covLRs>0.2 0.2 0.1</covLRs></vulnerabilityFunction>"
        for name, mean in {"W/H1": 0.3, "W/H2": 0.4, "W+H2": 0.5}.items()
    )
    category = loss.replace("fatalities", "occupants")
    return (
        f'<nrml><vulnerabilityModel lossCategory="{category}">{functions}'
        "</vulnerabilityModel></nrml>"
    )


@pytest.fixture
def invented(put, monkeypatch):
    """Two countries with the same invented functions."""
    files = {
        code: [
            put(f"Asia/{name}/taxonomy_mapping.csv", "\ufeff" + MAPPING, code),
            *(put(f"Asia/{name}/vulnerability_{loss}.xml", nrml(loss), code) for loss in LOSSES),
        ]
        for code, name in {"NP": "Nepal", "BT": "Bhutan"}.items()
    }
    monkeypatch.setattr(gem, "countries", lambda: files)
    return files


def wanted(country):
    return suiting(Place(country=country), ["earthquake"])[0]


def held(cat):
    return cat.libraries().set_index("name").held["gem"]


@pytest.mark.parametrize(
    ("code", "folder"),
    [
        ("NP", "South_Asia/Nepal"),
        ("JP", "East_Asia/Japan"),
        pytest.param("CL", "South_America/Chile", marks=pytest.mark.slow),
        pytest.param("IT", "Europe/Italy", marks=pytest.mark.slow),
        pytest.param("TR", "Europe/Turkey", marks=pytest.mark.slow),
    ],
)
def test_every_model_is_what_the_files_say(cat, mirror, code, folder):
    folder = mirror / gem.ORIGIN / folder
    models = cat._store.published(id=list(cat.import_library("gem", country=code).id))
    rows = list(csv.DictReader(next(folder.glob("*.csv")).read_text("utf-8-sig").splitlines()))
    by_name = {(model.loss, model.original_id): model for model in models}
    for file in folder.glob("*.xml"):
        loss = file.stem.removeprefix("vulnerability_")
        for node in ElementTree.parse(file).iterfind(".//{*}vulnerabilityFunction"):
            model = by_name.pop((LOSSES[loss], node.get("id")))
            printed = [tuple(map(float, part.text.split())) for part in node]
            assert [model.curve.levels, *model.curve.values, model.curve.variations] == printed
            assert (model.measure.label, model.measure.unit) == (node[0].get("imt"), "g")
            weights = Counter()
            for row in rows:
                if row["conversion"] == node.get("id"):
                    weights[row["taxonomy"]] += float(row["weight"])
            assert model.mapped == approx(dict(weights))
            assert model.conditions == ({"loss_type": loss} if loss == "structural" else {})
            assert (model.study, model.region.countries) == (f"gem-2023-{code.lower()}", (code,))
            assert model.source.licence == "CC BY-NC-SA 4.0"
    assert len(models) > 100 and not by_name


def test_ratings_tell_of_the_missing_scatter_of_deaths(cat, mirror):
    table = cat.import_library("gem", country="Nepal")
    low = {r.model for r in cat._store.ratings() if r.model.startswith("gem-") and r.level == "low"}
    assert low == set(table.id[table.loss == "fatality_ratio"])
    assert set(cat.ratings("gem-2023-np").origin) == {"model-labelled"}


def test_countries_are_held_together_and_the_answer_is_short(cat, cli, invented):
    outcome = cli("import", "--library", "gem", "--country", "Nepal", "--country", "BTN")
    assert "Imported 24 model(s)" in outcome.out and len(outcome.out.splitlines()) < 10
    assert "non-commercial" in outcome.err.splitlines()[0]
    assert held(cat) == ["BT", "NP"]
    assert not cat.import_library("gem", country="NP").new.any()


def test_only_a_whole_mixture_is_mapped(cat, invented):
    with pytest.warns(FragilisWarning, match=r"not used for 2 class\(es\), such as W/H:3"):
        table = cat.import_library("gem", country="NP")
    models = [cat.get(id) for id in table.id[table.loss == "contents_loss_ratio"]]
    assert {model.original_id: model.mapped for model in models} == {
        "W/H1": {"W/HBET:1,2": 0.5, "W/H:1": 1},
        "W/H2": {"W/HBET:1,2": 0.5},
        "W+H2": {},
    }


def test_losses_that_a_mirror_lacks_are_named_and_come_later(cat, invented, own_mirror):
    file = own_mirror / invented["NP"][-1].address
    aside = file.rename(own_mirror / "aside")
    with pytest.warns(FragilisWarning, match="lacks vulnerability_fatalities.xml for Nepal"):
        assert require_library(cat, wanted("NP"))
    assert held(cat) == ["NP (contents, nonstructural, structural)"]
    assert not require_library(cat, wanted("NP"))
    aside.rename(file)
    assert require_library(cat, wanted("NP")) and held(cat) == ["NP"]


def test_one_changed_file_stops_every_country(cat, invented, own_mirror):
    (own_mirror / invented["BT"][-1].address).write_text(nrml("fatalities").replace("0.9", "0.8"))
    with pytest.raises(DownloadError, match="gem for Bhutan was not imported"):
        cat.import_library("gem", country=["NP", "BT"])
    assert held(cat) == []


def test_a_held_library_shows_its_licence_and_needs_no_files(cat, invented, tmp_path, monkeypatch):
    assert cat.import_library("gem", country="NP", dry_run=True).new.all() and held(cat) == []
    table = cat.import_library("gem", country="NP")
    for id in table.id[table.loss == "fatality_ratio"]:
        cat.deprecate(id, reason="We count no deaths.")
    assert not cat.import_library("gem", country="NP").new.any()
    monkeypatch.setenv("FRAGILIS_CACHE", str(tmp_path / "another"))
    with pytest.warns(FragilisWarning, match="CC BY-NC-SA 4.0: non-commercial"):
        assert not require_library(cat, wanted("NP"))
    assert not (tmp_path / "another").exists()


@pytest.fixture
def homes(tmp_path):
    (file := tmp_path / "homes.csv").write_text("taxonomy,number,country\nW/H:1,10,Nepal\n")
    return file


def test_an_export_shows_the_licence_before_it_downloads(cli, invented, own_mirror, homes):
    (own_mirror / invented["NP"][0].address).unlink()
    options = ("--library", "auto", "--format", "csv", "--out", homes.with_name("set"))
    first, *_, last = cli("export", "--exposure", homes, *options).err.splitlines()
    assert "CC BY-NC-SA 4.0: non-commercial" in first and "gem for Nepal was not imported" in last


def test_the_licence_travels_with_every_format(cat, invented, homes):
    for format in FORMATS:
        out = homes.with_name(format)
        with pytest.warns(FragilisWarning, match="non-commercial"):
            made = cat.export(exposure=homes, library="auto", format=format, out=out)
        assert {model["licence"] for model in made["models"]} == {"CC BY-NC-SA 4.0"}
        for name in ("manifest.json", "report.html", "references.bib"):
            assert "CC BY-NC-SA 4.0" in (out / name).read_text(), (format, name)


def test_rdls_warns_of_a_licence_that_gives_away_more(cat, invented, homes, recwarn):
    def warned(terms):
        recwarn.clear()
        licence = f"https://creativecommons.org/licenses/{terms}/4.0/"
        cat.export(exposure=homes, format="rdls", licence=licence, out=homes.with_name(terms))
        return any("under CC BY-NC-SA 4.0" in str(warning.message) for warning in recwarn)

    cat.import_library("gem", country="NP")
    assert warned("by") and not warned("by-nc-sa")
