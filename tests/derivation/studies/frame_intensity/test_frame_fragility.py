"""The SIGMA-2 study around its time histories. Demands are drawn from the report's own model."""

import warnings
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from catalog.errors import InvalidInputError, NotFoundError
from catalog.vocabulary import slug
from derivation.analysis.runner import Outcome, Status
from derivation.motions.intensity import compute
from derivation.motions.preparation import Settings
from derivation.motions.records import Record, RecordPair
from derivation.studies.frame_intensity.cloud import collapse_criterion
from derivation.studies.frame_intensity.measures import NAMES, define_measures, measure_pairs
from fragilis.studies import frame_intensity as study

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")
MEASURES = define_measures(0.855, 0.265)


@pytest.fixture(scope="module")
def building(module_cache):
    frame = study.reference_frame(integration_points=5)
    assert frame.as_printed
    return frame


def drawn(building, library, count):
    rng = np.random.default_rng(1)
    level = np.geomspace(0.05, 3, count)
    rows = pd.DataFrame({name: level * rng.lognormal(0, 0.3, count) for name in NAMES})
    for column, demand, unit in (
        ("drift", "drift", 1),
        ("acceleration_g", "floor-acceleration", 9.80665),
    ):
        curve = library.get(f"sigma2-{demand}-avgsa-gm").curve
        scatter = rng.lognormal(0, curve.sigma, count)
        rows[column] = np.exp(curve.intercept) * level**curve.slope * scatter / unit
    fell = rng.random(count) < expit(
        curve.collapse_intercept + curve.collapse_slope * np.log(level)
    )
    rows = rows.assign(AvgSa_GM=level, scale=1.0, magnitude=6.0, distance_km=None, vs30=None)
    rows = rows.assign(status=np.where(fell, "collapsed", "completed"))
    rows = rows.assign(collapse=np.where(fell, "drift", ""))
    records = [Record(f"r{n}", 0.01, np.array([0.0, n]), event=f"e{n}") for n in range(count)]
    pairs = tuple(RecordPair(record, record) for record in records)
    return study.Cloud(building, pairs, MEASURES, rows, Settings("drawn", None, 0.02, True))


def test_the_22_measures_are_those_of_the_published_models(library):
    assert len(NAMES) == 22
    for name in NAMES:
        assert (MEASURES[name],) == library.get(f"sigma2-drift-{slug(name)}").measures


def test_measures_of_a_circular_motion():
    time = np.arange(0, 10, 0.005)
    first, second = (Record("r", 0.005, 0.2 * wave(2 * np.pi * time)) for wave in (np.sin, np.cos))
    row = measure_pairs([RecordPair(first, second)], MEASURES, seed=0).iloc[0]
    assert row.filter(like="PGA").tolist() == pytest.approx([0.2] * 5, rel=1e-3)
    cav = 0.2 * 9.80665 * 10 * 2 / np.pi
    assert row.filter(like="CAV").tolist() == pytest.approx([cav] * 5, rel=2e-3)
    assert abs(row["EMS98"] - row["EMS98_expected"]) > 0


def test_demands_drawn_from_the_published_model_give_it_back(building, library):
    cloud = drawn(building, library, 600)
    fragility = study.with_published(study.fit_fragility(cloud), library)
    table = fragility.summary()
    assert table["median"].tolist() == pytest.approx(table["published_median"].tolist(), rel=0.08)
    parameters = fragility.parameters(100)
    assert (parameters["5 %"] < parameters["estimate"]).all()
    assert parameters["published"]["drift", "slope"] == fragility.published["drift"].curve.slope
    assert study.compare_measures(cloud)["measure"][0] == "AvgSa_GM"
    assert not fragility.models["drift"].thin
    assert fragility.models["floor-acceleration"].curve.demand_unit == "m/s2"
    for figure in (study.plot_cloud(fragility), study.plot_curves(fragility)):
        assert "published" in [text.get_text() for text in figure.legends[0].get_texts()]
    plt.close("all")


@pytest.mark.parametrize(
    ("fallen", "method", "doubt"),
    [
        ([11, 12, 13], "cloud-with-collapse", "Firth"),
        ([7], "censored-cloud", "censored regression takes"),
        ([], "cloud", "No analysis collapsed"),
    ],
)
def test_a_small_cloud_says_what_it_could_not_fit(building, library, fallen, method, doubt):
    cloud = drawn(building, library, 14)
    fell = cloud.analyses.index.isin(fallen)
    rows = cloud.analyses.assign(status="completed", collapse=np.where(fell, "drift", ""))
    rows.loc[0, "status"] = "crashed"
    with warnings.catch_warnings(record=True, action="always") as shown:
        fragility = study.fit_fragility(replace(cloud, analyses=rows), im="avgsa gm")
    assert fragility.fits["drift"].method == method
    assert fragility.fits["drift"].observations == 13
    for texts in (fragility.models["drift"].warnings, [str(one.message) for one in shown]):
        for words in (doubt, "small sample: 13 pairs", "1 of 14 analyses neither"):
            assert any(words in text for text in texts)


def test_the_reports_rule_gives_its_own_periods_of_damping(building):
    assert building.damped.damping_periods_s == pytest.approx((1.425, 0.241), rel=0.02)


def test_the_default_frame_is_compared_in_the_published_measure(library):
    """Under a sharp pulse SA falls as 1 / T, so the medians move by the ratio of the periods."""
    default = study.reference_frame()
    cloud, measures = drawn(default, library, 40), define_measures(*default.mean_periods_s)
    pulses = [
        Record(f"r{n}", 0.01, np.r_[0, 20 * level, np.zeros(100)])
        for n, level in enumerate(cloud.analyses["AvgSa_GM"])
    ]
    pairs = tuple(RecordPair(pulse, pulse) for pulse in pulses)
    rows = cloud.analyses.assign(SA_GM=[compute(pair, measures["SA_GM"]) for pair in pairs])
    cloud = replace(cloud, records=pairs, measures=measures, analyses=rows)
    fragility = study.with_published(study.fit_fragility(cloud, im="SA_GM"), library)
    table = fragility.summary()
    ratios = table["median_in_published_measure"] / table["median"]
    assert ratios.tolist() == pytest.approx([default.mean_periods_s[0] / 0.855] * 10, rel=0.01)
    assert table["published_median"].notna().all()
    assert any("20 % from the report's" in text for text in fragility.models["drift"].warnings)
    assert not study.reference_frame(column_m=(0.6, 0.6)).stands_for_report


def test_macroseismic_models_name_their_stand_in(building, library):
    model = study.fit_fragility(drawn(building, library, 30), im="EMS98").models["drift"]
    assert any("stand-in" in text for text in model.warnings)


@pytest.mark.parametrize(
    ("status", "drift", "criterion"),
    [
        (Status.NOT_CONVERGED, 0.05, "no convergence"),
        (Status.NOT_CONVERGED, 0.01, ""),
        (Status.COMPLETED, 0.05, ""),
    ],
)
def test_only_a_failure_at_a_large_drift_is_a_collapse(status, drift, criterion):
    outcome = Outcome(status, {"shocks": [{"drift": drift, "cause": ""}]})
    assert collapse_criterion(outcome) == criterion
    assert collapse_criterion(Outcome(Status.CRASHED)) == ""


@pytest.mark.parametrize(
    "wrong",
    [
        {"column_m": (31, 45)},
        {"beam_bar_mm": 0.018},
        {"damping": 3},
        {"integration_points": 4},
        {"rotation_factor": 0},
    ],
)
def test_a_frame_in_the_wrong_units_is_refused(wrong):
    with pytest.raises(InvalidInputError):
        study.reference_frame(**wrong)


def test_bad_requests_are_refused_before_any_analysis(building):
    with pytest.raises(InvalidInputError, match="records make 22"):
        study.analyse_cloud(building, "p695-farfield", record_count=23)
    with pytest.raises(NotFoundError, match="PGA_GM"):
        study.measure_name("PGA_G")


@pytest.mark.slow
def test_the_pushovers_lose_a_fifth_of_their_strength_near_the_reports_7_percent(module_cache):
    for curve in study.reference_frame().pushovers.values():
        after = curve[curve["base_shear"].idxmax() :]
        lost = after["drift"][after["base_shear"] < 0.8 * curve["base_shear"].max()].min()
        assert lost == pytest.approx(0.07, rel=0.2)
        # The design spectrum at 0.75 s, over the behaviour factor.
        assert curve["base_shear"].max() > 0.27 * 2.48 * 0.33 / 0.75 / 3.9
