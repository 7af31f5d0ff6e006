import math
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from catalog.errors import FragilisWarning, InvalidInputError, NotFoundError
from catalog.measures import parse_measure
from derivation.motions.intensity import compute
from derivation.motions.records import Record
from derivation.structures.oscillator.backbone import GRAVITY
from fragilis import structures

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")

POINTS = [(0.01, 0.2), (0.03, 0.25), (0.1, 0.0)]


def short_records(count=6):
    noise = np.random.default_rng(3).normal(size=(count, 400)) * np.hanning(400)
    return [Record(f"noise {n}", 0.02, 0.1 * row) for n, row in enumerate(noise)]


@pytest.fixture(scope="module")
def zijlvest(library, module_cache):
    return structures.analyse_cloud(structures.load_building("Zijlvest 25", catalog=library))


def test_each_median_is_where_half_of_the_analyses_reach_the_state(zijlvest):
    import statsmodels.api as sm

    fragility = structures.fit_fragility(zijlvest)
    design = sm.add_constant(np.log(zijlvest.analyses[zijlvest.measure.label].to_numpy()))
    for state, row in fragility.summary().iterrows():
        reached = (zijlvest.analyses["peak_m"] >= row["threshold_m"]).to_numpy(float)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            intercept, slope = sm.Probit(reached, design).fit(disp=False).params
        assert row["median"] == pytest.approx(math.exp(-intercept / slope), rel=0.1), state
    assert fragility.summary().loc["CS3", "published_median"] == pytest.approx(0.86, abs=0.005)
    assert fragility.model.warnings == ()
    assert fragility.model.id == "sdof-cloud-zijlvest-25"
    assert fragility.model.built_for == ("groningen/URM4L",)
    assert {r.criterion: r.level for r in fragility.ratings} == {
        "intensity_measure": "high", "uncertainties": "medium",
        "fidelity": "medium", "aggregation": "low",
    }  # fmt: skip


def test_one_line_through_everything_is_marked_as_a_misfit_and_takes_another_id(zijlvest):
    with pytest.warns(FragilisWarning, match="does not describe the analyses.*CS3"):
        single = structures.fit_fragility(zijlvest, piecewise=False)
    assert single.model.curve.form == "demand"
    assert single.model.id.startswith("sdof-cloud-zijlvest-25-")
    assert {r.criterion: r.level for r in single.ratings}["uncertainties"] == "low"


def test_an_elastic_cloud_has_the_slope_and_intercept_of_the_spectrum():
    period = 0.5
    reach = 5 * GRAVITY * (period / 2 / math.pi) ** 2
    building = structures.load_building(capacity=[(reach, 5)], thresholds=[0.001, 0.3])
    records = short_records()
    cloud = structures.analyse_cloud(building, records, im="PGA", levels=[0.1, 0.2])
    fragility = structures.fit_fragility(cloud)
    per_g = [compute(record, "SD(0.5)") / compute(record, "PGA") for record in records]
    assert fragility.curve.slope == pytest.approx(1, abs=1e-4)
    assert fragility.curve.intercept == pytest.approx(np.log(per_g).mean(), abs=0.01)
    assert fragility.curve.sigma == pytest.approx(np.log(per_g).std(), abs=0.01)
    extrapolated = [text for text in fragility.model.warnings if "so its curve is extra" in text]
    assert ["below" in extrapolated[0], "above" in extrapolated[1]] == [True, True]
    assert fragility.ratings[0].level == "low"  # SA at the period explains everything


def test_records_can_be_used_as_recorded_and_drawn_by_seed():
    building = structures.load_building(capacity=POINTS)
    records = [record.scaled(1.25**n) for n, record in enumerate(short_records(14))]
    clouds = [
        structures.analyse_cloud(building, records, levels=[], record_count=12, seed=seed)
        for seed in (1, 1, 2)
    ]
    assert set(clouds[0].analyses["scale"]) == {1.0}
    first, same, other = map(structures.fit_fragility, clouds)
    assert first.model == same.model and first.model.id != other.model.id
    assert clouds[0].counts().to_numpy().sum() == 12
    for plot in (structures.plot_cloud, structures.plot_curves):
        assert plot(first).get_xlabel() == "AvgSa(0.01-1.0) [g]"


def made_up_cloud(peaks_by_level, thresholds):
    building = structures.load_building(capacity=POINTS, thresholds=thresholds)
    rows = pd.DataFrame(
        {"scale": 1.0, "PGA": level, "peak_m": min(peak, 0.1), "status": "completed"}
        | ({"status": "collapsed"} if peak >= 0.1 else {})
        | ({"status": "crashed"} if math.isnan(peak) else {})
        for level, peaks in peaks_by_level.items()
        for peak in peaks
    )
    measures, levels = (parse_measure("PGA"),), tuple(peaks_by_level)
    return structures.Cloud(building, tuple(short_records()), measures, levels, rows, "", False)


SCATTER = np.exp(np.linspace(-1, 1, 20))


def test_a_lost_analysis_is_no_collapse():
    peaks = {0.1: 0.01 * SCATTER, 0.4: 0.08 * SCATTER}
    whole = structures.fit_fragility(made_up_cloud(peaks, [0.05]))
    lossy = structures.fit_fragility(made_up_cloud(peaks | {0.1: [*peaks[0.1], math.nan]}, [0.05]))
    assert lossy.curve == whole.curve
    assert any("1 of 41 analyses neither" in text for text in lossy.model.warnings)


def test_of_two_curves_that_would_cross_the_severer_gives_way():
    peaks = {0.1: 0.01 * SCATTER, 0.2: 0.02 * SCATTER}
    peaks |= {0.4: 0.04 * SCATTER**0.3, 0.8: 0.08 * SCATTER**0.3}
    both, alone = (
        structures.fit_fragility(made_up_cloud(peaks, limits))
        for limits in ([0.014, 0.03], [0.014])
    )
    x = np.geomspace(0.01, 10, 300)
    milder, severer = both.curve.evaluate(x)
    assert milder == pytest.approx(alone.curve.evaluate(x)[0], abs=1e-5)
    assert (severer - milder).max() < 1.1e-3
    assert any("would cross" in text for text in (*both.model.notes, *both.model.warnings))


@pytest.mark.parametrize("scaled", [True, False])
def test_peaks_beyond_a_threshold_do_not_move_its_curve(scaled):
    def fit(power):
        elastic = {level: 0.05 * level * SCATTER for level in (0.1, 0.2, 0.4, 0.8)}
        peaks = {k: np.maximum(v, 0.01 * (v / 0.01) ** power) for k, v in elastic.items()}
        cloud = made_up_cloud(peaks, [0.01, 0.04])
        return structures.fit_fragility(cloud if scaled else replace(cloud, levels=())).curve

    linear, softening = fit(1), fit(1.8)
    assert linear.medians[0] == softening.medians[0] == pytest.approx(0.2, rel=0.05)
    assert linear.dispersions[0] == softening.dispersions[0]
    assert softening.medians[1] < 0.7 * linear.medians[1]


def test_levels_too_far_apart_to_locate_a_state_are_a_warning():
    peaks = {0.1: 0.005 * SCATTER, 0.2: 0.01 * SCATTER, 2.0: 10 * SCATTER}
    fragility = structures.fit_fragility(made_up_cloud(peaks, [0.1]))
    assert any("not locate" in text for text in fragility.model.warnings)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"levels": [0.3]}, "two or more levels"),
        ({"im": "D5-95"}, "not proportional"),
        ({"record_count": 7}, "the set has 6"),
        ({"record_count": 2}, "4 records or more"),
    ],
)
def test_a_cloud_that_can_give_no_curve_is_refused(options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        structures.analyse_cloud(
            structures.load_building(capacity=POINTS), short_records(), **options
        )


def test_buildings_by_name(library):
    with pytest.raises(NotFoundError, match="zijlvest-25"):
        structures.load_building("zijlvest", catalog=library)
    with pytest.raises(InvalidInputError, match="either"):
        structures.load_building("zijlvest-25", capacity=POINTS)
    changed = structures.load_building("zijlvest-25", damping=0.05, catalog=library)
    assert not changed.as_published
    own = structures.load_building(capacity=POINTS, testbed="nice", catalog=library)
    assert own.region.countries == ("FR",)


def test_thresholds_that_skip_a_buildings_published_states_are_a_warning(library):
    assert not structures.load_building("koeriersterweg", catalog=library).doubts
    building = structures.load_building("koeriersterweg", thresholds="mediate", catalog=library)
    (doubt,) = building.doubts
    assert "passed DS2 at 0.0033 m, so" in doubt  # Table 5.2
    assert doubt in structures.stick_model(building).doubts
    cloud = structures.analyse_cloud(building, short_records(), level_count=6)
    assert doubt in structures.fit_fragility(cloud).model.warnings


@pytest.mark.slow
def test_every_index_building_gives_ordered_curves(library):
    ids = [id for id in library.search(kind="capacity")["id"] if id.startswith("groningen-")]
    assert len(ids) == 16
    for id in ids:
        building = structures.load_building(id, catalog=library)
        cloud = structures.analyse_cloud(building, record_count=8, level_count=6)
        assert len(cloud.usable) == 48
        assert structures.fit_fragility(cloud).summary()["median"].is_monotonic_increasing, id


def test_index_buildings_have_the_printed_weights(library):
    assert structures.index_buildings("urm4l", library) == {"zijlvest-25": 0.5, "e45-delfzijl": 0.5}
    with pytest.raises(NotFoundError, match="URM3L"):
        structures.index_buildings("RC1L", library)


def test_a_class_of_like_buildings_is_their_curve_biased_widened_and_branched():
    member = structures.fit_fragility(
        made_up_cloud({0.1: 0.01 * SCATTER, 0.4: 0.03 * SCATTER}, [0.09])
    )
    (median,), (beta,) = member.summary()["median"], member.summary()["beta"]
    combined = structures.combine_buildings(
        [member, member], [1, 3], median_factor=0.85, model_dispersion=0.27, fitted_branch="upper"
    )
    step = math.exp(1.73 * 0.27 / (math.log(3) / math.log(4)))
    summary = combined.summary()
    assert list(summary["median"]) == pytest.approx(
        0.85 * median * step ** np.array([2, 1, 0]), rel=1e-3
    )
    assert list(summary["beta"]) == pytest.approx([math.hypot(beta, 0.3)] * 3, rel=1e-3)
    assert [branch.weight for branch in combined.tree.curve.branches] == [0.17, 0.66, 0.17]
    assert [model.preferred for model in combined.models] == [False, True, False, False]
    assert combined.tree.warnings == member.model.warnings


@pytest.mark.slow
def test_each_stripe_has_its_own_records_at_its_level():
    building = structures.load_building(capacity=POINTS)
    hazard = [(0.1, 4.5, 5), (0.4, 5.8, 5)]
    cloud = structures.analyse_cloud(building, "simulated", hazard=hazard, record_count=6)
    records = {record.name: record for record in cloud.records}
    for (level, magnitude, _), (_, rows) in zip(
        hazard, cloud.analyses.groupby(cloud.measure.label), strict=True
    ):
        applied = [records[row.record].scaled(row.scale) for row in rows.itertuples()]
        assert [compute(record, cloud.measure) for record in applied] == pytest.approx([level] * 6)
        assert {record.magnitude for record in applied} == {magnitude}
        assert rows["scale"].between(0.25, 3).all()
    assert any("simulated" in text for text in structures.fit_fragility(cloud).model.warnings)
