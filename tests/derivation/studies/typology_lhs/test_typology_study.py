"""From index buildings to classes, and the refusals on the way."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ndtr

from derivation.motions.records import Record
from derivation.studies.typology_lhs.fragility import BOTH, class_weights
from fragilis.errors import FitError, FragilisWarning, InvalidInputError, NotFoundError
from fragilis.studies import typology_lhs as study

NOISE = np.random.default_rng(0).normal(size=(10, 40))
RECORDS = [Record(f"noise-{n}", 0.05, 0.1 * row) for n, row in enumerate(NOISE)]


@pytest.fixture(scope="module")
def typology(module_cache):
    return study.load_typology(["urm4l-1", "URM3L-1", "URM3L-3"])


@pytest.fixture(scope="module")
def samples(typology):
    """Real analyses, under two seconds of noise each so that they are quick."""
    sizes = {"sample_count": 40, "varied_count": 40, "time_step_s": 0.02}
    return study.analyse_samples(typology, RECORDS, im="PGA", intensity_range=(0.1, 2), **sizes)


@pytest.fixture(scope="module")
def fragility(samples):
    with pytest.warns(FragilisWarning):
        return study.fit_typology(samples)


def test_each_record_is_used_equally_and_scaled_to_its_intensity(samples):
    rows = samples.analyses
    assert set(rows.groupby(["building", "record"]).size()) == {4}
    peaks = {record.name: abs(record.acceleration_g).max() for record in RECORDS}
    assert rows["PGA"].to_numpy() == pytest.approx(rows["scale"] * rows["record"].map(peaks))
    assert rows.groupby("building")["openings"].count().astype(bool).sum() == 1


def test_weights_are_those_of_section_7_1(samples):
    assert class_weights(samples, BOTH) == {"URM3L-1": 0.117, "URM3L-3": 0.117, "URM4L-1": 0.766}


def test_a_class_follows_its_widened_buildings_up_to_the_median(fragility):
    parts = [fragility.fits[name].states["collapse"] for name in ("URM3L-1", "URM3L-3")]

    def mixed(x):
        return np.mean([ndtr(np.log(x / p["median"]) / np.hypot(p["beta"], 0.3)) for p in parts])

    for probability in (0.05, 0.2, 0.5):
        level = brentq(lambda x, p=probability: mixed(x) - p, 1e-3, 10)
        found = fragility.models["URM3L"].exceedance(level)["collapse"]
        assert found == pytest.approx(probability, abs=0.01)


def test_models_are_sound_and_say_what_is_doubtful(fragility, cat):
    for model in fragility.models.values():
        assert "stand in for the paper's simulation" in " ".join(model.warnings)
        assert "40 realisations of a building, where" in model.thin
        cat.publish(model)
    findings = cat.check(*(model.id for model in fragility.models.values()))
    assert not [one for one in findings if one.severity == "error"]
    assert fragility.models["URM3L-3"].built_for == ("groningen/URM3L",)
    table = study.with_published(fragility, cat).summary()
    assert list(table.loc["URM4L"].iloc[-2:]) == [0.64, 0.47]  # Groningen Table 7.2


def test_a_lost_analysis_is_no_collapse(samples):
    rows = samples.analyses.copy()
    rows.loc[0, ["status", "peak_m"]] = "not converged", np.nan
    with pytest.warns(FragilisWarning):
        found = study.fit_typology(replace(samples, analyses=rows))
    assert found.fits["URM4L-1"].observations == 39
    assert "1 of 40 analyses neither completed" in " ".join(found.models["URM4L"].warnings)


def test_a_building_that_never_collapses_is_named(samples):
    rows = samples.analyses.assign(status="completed")
    with pytest.raises(FitError, match=r"URM4L-1: .*intensity_range"):
        study.fit_typology(replace(samples, analyses=rows))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"buildings": ["URM9"]}, "URM9"),
        ({"buildings": []}, "one or more"),
        ({"assumptions": {"rocking_drift": 2}}, "rocking_drift"),
    ],
)
def test_bad_buildings_are_refused(arguments, cause):
    with pytest.raises((InvalidInputError, NotFoundError), match=cause):
        study.load_typology(**arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"sample_count": 5}, "20 samples"),
        ({"im": "PGA"}, "Give an intensity_range"),
        ({"intensity_range": (1, 0.1)}, "low and a high"),
        ({"scale_records": False, "intensity_range": (0.1, 1)}, "not scaled"),
    ],
)
def test_bad_settings_are_refused(typology, arguments, cause):
    with pytest.raises(InvalidInputError, match=cause):
        study.analyse_samples(typology, RECORDS, **arguments)
