"""ESRM20: the real files against a reading of their own, and invented ones with their quirks."""

import io
import re
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

import fragilis
from catalog.checks import check_duplicates
from catalog.libraries import esrm20, esrm20_remarks, suiting
from catalog.places import Place
from catalog.store import lifecycle
from catalog.store.connection import session
from fragilis.operations.importing import require_library

FRAGILITY = "esrm20_fragility_various_IM_lognormal.xlsx"
SHEETS = {"PGA": "PGA", "SA(0.3)": "SA(0.3s)", "SA(0.6)": "SA(0.6s)", "SA(1.0)": "SA(1.0s)"}
WORKBOOKS = {
    "repair_cost_ratio": "esrm20_vulnerability_total-repl-cost.xlsx",
    "fatality_ratio": "esrm20_vulnerability_loss-of-life.xlsx",
    **{f"injury_severity_{n}": f"esrm20_vulnerability_injury_severity{n}.xlsx" for n in "1234"},
}


@pytest.fixture(scope="module")
def folder(mirror):
    return mirror / esrm20.ORIGIN


@pytest.fixture(scope="module")
def holding(library, mirror, module_cache, tmp_path_factory):
    cat = fragilis.open(shutil.copy(library.path, tmp_path_factory.mktemp("esrm20") / "c.duckdb"))
    assert require_library(cat, suiting(Place(country="AT"), ["earthquake"])[0])
    return cat


def read(file, sheets):
    return pd.read_excel(file, sheets, index_col=0, engine="openpyxl")


def compare_with_the_files(models, folder, im=None):
    fragility = read(folder / FRAGILITY, None)
    final = fragility["Final"].IMT
    tables = {
        loss: read(folder / name, ["PGA"] if "injury" in loss else None)
        for loss, name in WORKBOOKS.items()
    }
    for model in models:
        name = model.original_id
        assert (model.study, model.region.regions) == ("crowley-2021", ("Europe",))
        if model.kind == "capacity":
            file = folder / "ESRM20_capacity_curves" / f"capCurves_{name}.csv"
            points = np.loadtxt(file, delimiter=",", skiprows=1)
            points, curve = points[points[:, 0] > 0], model.curve
            assert curve.displacements_m == approx(points[:, 0], abs=1.1e-6)
            assert np.array(curve.forces_kn) / curve.mass_t == approx(points[:, 1] * 9.80665)
            assert bool(model.warnings) == name.startswith(("CR_LFINF", "CR_LFM"))
            continue
        usual = "PGA" if "injury" in model.loss else final[name]
        measure = "PGA" if "injury" in model.loss else im or usual
        assert (model.measure.label, model.measure.unit) == (measure, "g")
        assert model.preferred == (measure == usual)
        if model.kind == "fragility":
            *medians, beta = fragility[SHEETS[im] if im else "Final"].loc[name].iloc[-5:]
            assert (list(model.curve.medians), model.curve.dispersions) == (medians, (beta,) * 4)
            assert bool(model.warnings) == (medians[-1] > 10)
        else:
            column = tables[model.loss][SHEETS[measure]][name]
            assert model.mean_loss(column.index).tolist() == column.tolist()
            assert column.max() > 0


def test_every_model_is_what_the_files_say(holding, folder):
    models = [m for m in holding._store.published(study=["crowley-2021"]) if not m.bundled]
    assert len({(model.original_id, model.purpose) for model in models}) == len(models) == 511 * 8
    compare_with_the_files(models, folder)


@pytest.mark.slow
@pytest.mark.parametrize("im", SHEETS)
def test_every_model_in_one_measure_is_what_the_files_say(cat, folder, im):
    models = cat._store.published(id=list(cat.import_library("esrm20", im=im).id))
    assert len(models) == 511 * 8 - 7 * (im == "PGA")
    compare_with_the_files(models, folder, im)


def test_every_class_is_read_in_full(holding):
    rows = holding.search("esrm20-", kind="capacity")
    assert len(rows) == 511
    for name, taxonomy in zip(rows.original_id, rows.taxonomy, strict=True):
        parsed = fragilis.taxonomy.parse(taxonomy)
        *words, storeys = re.split("[-_]", name.replace("99", ""))
        assert not parsed.unrecognised
        assert re.split(r"\+LFC:|[/+]", parsed.canonical) == [*words, f"H:{storeys[1:]}"]


def test_the_bundled_classes_are_not_doubled_and_have_every_kind(holding, folder):
    models = holding._store.published(study=["crowley-2021"])
    bundled = [model for model in models if model.bundled and model.curve]
    printed, names = read(folder / FRAGILITY, "PGA"), {model.taxonomy for model in bundled}
    assert names == set(esrm20._BUNDLED_IN_PGA)
    for one in bundled:
        curve, kin = (
            one.curve,
            [m for m in models if m.original_id == one.taxonomy and not m.bundled],
        )
        assert [*curve.medians, curve.dispersions[0]] == approx(
            list(printed.loc[one.taxonomy]), abs=0.01
        )
        assert len({model.purpose for model in kin}) == len(kin) == 8
        (own,) = (model for model in kin if model.kind == "fragility")
        assert (own.damage_scale, own.states) == (one.damage_scale, one.states)
        assert own.parsed_taxonomy.canonical == one.parsed_taxonomy.canonical
        assert not check_duplicates([one, own])


def test_the_doubts_about_casualties_follow_from_the_repository_s_own_rates(holding, folder):
    rates = read(folder / "scripts" / "fatality_damage_model_ESRM20.xlsx", 0)
    fragility = read(folder / FRAGILITY, "Final")
    ids = [id for id in holding.search("esrm20- deaths").id if id.endswith("-deaths")]
    ratios = []
    for model in holding._store.published(id=ids):
        lethal, factor, day, night, dying = rates.loc[model.original_id]
        median, beta = fragility.loc[model.original_id].iloc[-2:]
        own = lethal * factor * (day + night) / 2 * dying * norm.cdf(np.log(5 / median) / beta)
        ratios.append(model.mean_loss(5).item() / own)
        warned = esrm20_remarks.RATES_OF_ANOTHER_CLASS in model.warnings
        assert warned == (ratios[-1] != approx(1))
    assert (len(ratios), round(min(ratios), 1), round(max(ratios), 1)) == (511, 0.6, 3.4)


@pytest.mark.parametrize("testbed", ["oslo", "nice", "essex", "mulathing"])
def test_mediate_s_scores_stay(holding, library, testbed):
    def scores(cat):
        table = cat.rank(testbed, hazard="earthquake", kind="fragility")
        studies = table.study.fillna(table.id)
        return sorted(zip(table["class"], studies, table.score, strict=True))

    assert scores(holding) == scores(library) != []


def workbook(sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.fixture
def invented(put, monkeypatch):
    """A class that is bundled in PGA, and one whose strength drops at one displacement."""
    final = {"MUR_LWAL-DNO_H2": "SA(0.3)", "S_LFINF-DUM_H2": "PGA"}
    medians = [["Typology"], *([name, 0.2, 0.4, 0.6, 0.8, 0.5] for name in final)]
    sheets = dict.fromkeys(SHEETS.values(), medians) | {"Final": [["Typology"], *final.items()]}
    files = [put(FRAGILITY, workbook(sheets))]
    for loss, name in WORKBOOKS.items():
        means = {s: 0.3 * (s == "PGA" or "injury" not in loss) for s in SHEETS.values()}
        rows = {s: [[s, *final], [0.1, 0, 0], [1, mean, mean]] for s, mean in means.items()}
        files.append(put(name, workbook(rows)))
    files += [
        put("capCurves_MUR_LWAL-DNO_H2.csv", "Sd, Sa\n0.01, 0.2\n0.03, 0.1\n"),
        put("capCurves_S_LFINF-DUM_H2.csv", "Sd,Sa\n0,0\n0.01,0.5\n0.01,0.2\n0.04,0.2\n"),
    ]
    monkeypatch.setattr(esrm20, "pinned_files", lambda *_: files)


def test_injuries_never_come_from_the_empty_sheets(cat, invented):
    table = cat.import_library("esrm20", im="sa(1)")
    injuries = table[table.loss.str.startswith("injury")]
    assert [cat.get(id).mean_loss(1).item() for id in injuries.id] == [0.3] * 8
    assert set(injuries.im) == {"PGA"}
    assert set(table.drop(injuries.index).im.dropna()) == {"SA(1.0)"}


def test_capacity_keeps_every_point(cat, invented):
    cat.import_library("esrm20")
    wall, frame = (cat.get(f"esrm20-{c}-h2-capacity") for c in ("mur-lwal-dno", "s-lfinf-dum"))
    assert wall.curve.displacements_m == (0.01, 0.03) and "first point" in wall.warnings[0]
    assert frame.curve.evaluate([0.01, 0.0101])[0] == approx([4.903325, 1.96133])


def test_one_measure_adds_only_what_is_missing(cat, invented):
    wanted = suiting(Place(region="Europe"), ["earthquake"])[0]
    with pytest.warns(fragilis.FragilisWarning, match="bundled already"):
        table = cat.import_library("esrm20", im="PGA")
    assert list(table.id[table.kind == "fragility"]) == ["esrm20-s-lfinf-dum-h2"]
    assert [require_library(cat, wanted), require_library(cat, wanted)] == [True, False]
    assert len(cat.search("esrm20-", kind="fragility").query("not bundled")) == 2
    cat.import_library("esrm20", im="SA(0.6)")
    assert cat.libraries().set_index("name").held["esrm20"] == ["Final", "SA(0.6)"]


def test_an_export_names_the_library_only_while_it_is_missing(cat, invented, tmp_path):
    def advice(**options):
        made = cat.export("town", format="json", out=tmp_path / "set", **options)
        return " ".join(made["verdict"]["next"])

    classes = [{"name": name, "taxonomy": name} for name in ("MUR/LWAL/H:2", "EU/LWAL/H:1")]
    area = {"id": "town", "place": {"country": "AT"}, "hazards": ["earthquake"], "classes": classes}
    cat.add_testbed(fragilis.Testbed.from_dict(area))
    assert "--library esrm20" in advice()
    assert "--library esrm20" not in advice(library="auto") != ""


def test_ratings_outlast_a_refresh_and_a_user_s_own(cat, invented):
    def levels():
        table = cat.ratings("crowley-2021").query("origin == 'model-labelled'")
        return dict(zip(table.criterion, table.level, strict=True))

    cat.rate("crowley-2021", "fidelity", "low", reason="Ours are irregular.")
    cat.import_library("esrm20")
    before = levels()
    with session(cat.path, write=True) as opened:
        lifecycle._load_library(opened)
    assert levels() == before and before["fidelity"] == "medium" and len(before) == 4
    assert cat.get("esrm20-s-lfinf-dum-h2").status == "published"
