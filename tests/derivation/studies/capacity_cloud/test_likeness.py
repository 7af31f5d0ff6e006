"""Other records beside ESRM20's, judged by its published peaks and curves."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from catalog.libraries import download
from catalog.libraries.esrm20 import ORIGIN, capacity_files
from catalog.libraries.esrm20_results import published_clouds
from catalog.places import Region
from derivation.studies.capacity_cloud import likeness
from derivation.studies.capacity_cloud.classes import CENSORED_AT, Settings, from_file, from_model
from derivation.studies.capacity_cloud.finding import Classes
from fragilis import fitting, motions
from fragilis.studies import capacity_cloud as study

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")

NOISE = np.random.default_rng(3).normal(size=(9, 200)) * np.hanning(200)
OWN = [motions.Record(f"noise {n}", 0.02, 0.1 * row) for n, row in enumerate(NOISE)]
STONE = "MUR-STRUB_LWAL-DNO_H2"
SHOWN = (
    *(STONE, "CR_LFINF-CDL-10_H2", "CR_LFM-CDM-10_H5"),
    *("CR_LWAL-DUM_H8", "S_LFM-DUM_H4", "W_LFM-DUL_H1"),
)


@pytest.fixture
def own_class(tmp_path):
    (path := tmp_path / "curve.csv").write_text("Sd [m],Sa [g]\n0,0\n0.005,0.3\n0.04,0.35\n")
    return lambda taxonomy: from_file(path, taxonomy, Settings(), Region())


@pytest.fixture
def no_downloads(monkeypatch):
    monkeypatch.setattr(download, "_copier", lambda *_: pytest.fail("A file was asked for."))


def derive(classes, records, im=None, **options):
    clouds = study.analyse_classes(Classes(tuple(classes), {}), records, workers=1, **options)
    return study.fit_classes(clouds, im=im)


def said(model):
    """Its warnings and its notes about ESRM20's records."""
    return [
        [text for text in texts if "in ESRM20 rest on" in text or "ESRM20's records" in text]
        for texts in (model.warnings, model.notes)
    ]


@pytest.mark.parametrize(
    ("taxonomy", "nearest"),
    [
        ("MUR+STRUB/LWAL+DNO/H:2", STONE),
        ("MUR/LWAL/HBET:2-4", "MUR_LWAL-DNO_H3"),
        ("CR/LFINF+CDL+LFC:10.0/H:8", "CR_LFINF-CDL-10_H6"),
        ("CR/LWAL+DUM/H:30", None),
        ("CR/LWAL+DUM", None),
        ("EU/LWAL/H:1", None),
        ("", None),
    ],
)
def test_a_near_class_has_the_material_and_about_the_height(own_class, taxonomy, nearest):
    assert likeness.nearest_class(own_class(taxonomy)) == nearest


def test_a_scaled_class_is_tested_on_the_one_that_it_was_scaled_from(mirror, own_class):
    source = published_clouds(["CR_LFM-CDM-10_H6"])["CR_LFM-CDM-10_H6"].capacity
    scaled = replace(own_class("CR/LFM+CDM+LFC:10.0/H:14"), neighbours=(source,))
    assert likeness.nearest_class(scaled) == "CR_LFM-CDM-10_H6"


def test_bundled_curves_and_esrm20s_records_need_no_download(library, own_class, no_downloads):
    curve = "groningen-zijlvest-25-capacity"
    for names in ([curve], {"MUR/LWAL/H:2": curve}):
        found = study.load_classes(names, catalog=library).found
        assert likeness.analyse_references(found, [(one, 1.0) for one in OWN]) == {}
    theirs = [(replace(one, name=f"esrm20-{n}"), 1.0) for n, one in enumerate(OWN)]
    assert likeness.analyse_references([own_class(STONE)], theirs) == {}


def test_without_the_published_peaks_the_model_says_why(own_class, tmp_path, monkeypatch):
    monkeypatch.setenv("FRAGILIS_MIRROR", str(tmp_path))
    copy = replace(OWN[0].scaled(2), name="copy")
    result = derive([own_class(STONE)], [*OWN, copy])
    assert len(result.clouds.motions.records) == len(OWN)
    for model in result.models:
        (warning,), notes = said(model)
        assert warning.startswith(likeness.UNTESTED) and "The mirror" in warning and not notes


def test_too_few_records_are_not_called_alike(mirror, own_class):
    (warning,), notes = said(derive([own_class(STONE)], OWN[:6]).models[0])
    assert warning.startswith(likeness.UNTESTED) and "has 6 records" in warning and not notes


@pytest.mark.slow
def test_the_far_field_set_shifts_the_medians_as_the_published_curves_show(mirror):
    classes = [from_model(c.capacity, Settings("esrm20")) for c in published_clouds(SHOWN).values()]
    clouds = study.analyse_classes(Classes(tuple(classes), {}), "p695-farfield", workers=1)
    workbook = mirror / ORIGIN / "esrm20_fragility_various_IM_lognormal.xlsx"
    final = pd.read_excel(workbook, "Final", index_col=0, engine="calamine")
    for at, name in enumerate(SHOWN):
        measure, *published, _ = final.loc[name]
        one = replace(clouds, classes=clouds.classes[at : at + 1])
        one = replace(one, peaks_m=clouds.peaks_m[[at]], statuses=clouds.statuses[[at]])
        ours = study.fit_classes(one, im=measure).classes[name]
        label, test = clouds.references[name].compare(ours.analyses, None)
        medians = [state["median"] for state in ours.fit.states.values()]
        ratios = list(test.median_ratios.values())
        assert ratios == pytest.approx(np.divide(medians, published), rel=0.01)
        assert test.records[0] == 44 and test.records[1] <= 163
        doubts, notes = said(ours.fragility)
        assert (len(doubts), len(notes)) == ((1, 0) if test.unlike else (0, 1))
        assert f"{name} in {label} are {ratios[0]:.2f} (slight)" in (doubts + notes)[0]
        assert test.unlike or max(abs(np.log(ratios))) < 0.1
        print(
            name, label, np.round(ratios, 2), test.slope.p_value, test.level.p_value, test.p_value
        )


@pytest.mark.slow
def test_the_same_records_under_other_names_are_alike_whatever_the_class_is_given(
    esrm20_mirror, monkeypatch
):
    monkeypatch.setenv("FRAGILIS_MIRROR", str(esrm20_mirror))
    records = [replace(one, name=f"my {one.name}") for one in motions.load_records("esrm20")]
    cloud = published_clouds([name := "CR_LFINF-CDL-10_H2"])[name]
    assert list(cloud.shapes) == likeness.originals(records)
    result = derive([from_model(cloud.capacity, Settings("as-given", damping=0.15))], records)
    _, test = result.clouds.references[name].compare(result.classes[name].analyses, None)
    assert list(test.median_ratios.values()) == pytest.approx([1] * 4, abs=0.03)
    assert [len(texts) for texts in said(result.models[0])] == [0, 1]


@pytest.mark.slow
def test_halves_of_a_published_cloud_are_seldom_called_unlike(mirror):
    generator, alarms = np.random.default_rng(0), []
    for cloud in published_clouds(list(capacity_files())[::5]).values():
        ultimate = cloud.capacity.curve.displacements_m[-1]
        half = (generator.random(200) < 0.5)[cloud.shapes]
        fits = [
            fitting.fit_censored_cloud(
                cloud.intensities_g["SA(0.6)"][rows],
                cloud.peaks_m[rows],
                thresholds={"complete": ultimate},
                limit=CENSORED_AT * ultimate,
            )
            for rows in (half, ~half)
        ]
        names = cloud.shapes[half], cloud.shapes[~half]
        alarms.append(fitting.compare_clouds(*fits, records=names, resamples=200).unlike)
    print(sum(alarms), "of", len(alarms), "classes")
    assert 0.01 < np.mean(alarms) < 0.1
