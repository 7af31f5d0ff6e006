import math

import numpy as np
import pytest
from scipy import signal

from catalog.errors import FragilisError, InvalidInputError
from catalog.libraries.esrm20 import ORIGIN
from derivation.analysis.opensees import new_model
from derivation.analysis.runner import Status
from derivation.structures.excitation import Excitation
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.foundation import Foundation, Soil
from derivation.structures.oscillator.interaction import shake_on_soil
from derivation.structures.oscillator.materials import damping_of, degradation_of
from derivation.structures.oscillator.pinching import Pinching
from derivation.structures.oscillator.response import shake_together
from derivation.structures.oscillator.shaking import Oscillator, Shaking
from derivation.structures.oscillator.transformation import Floors
from derivation.structures.stick.mechanics import Stick, push
from fragilis import structures

STEP_S = 0.01
NOISE = np.random.default_rng(1).normal(size=400)
GROUND_G = 0.3 * np.convolve(NOISE, np.ones(6) / 6, "same") * np.hanning(400)
FOUR = [(0.01, 0.2), (0.02, 0.25), (0.05, 0.3), (0.1, 0.1)]
SIX = [(0.01, 0.2), (0.02, 0.27), (0.03, 0.3), (0.05, 0.27), (0.07, 0.15), (0.1, 0.05)]
CURVES = {
    "one corner": [(0.02, 0.4)],
    "flat": [(0.01, 0.2), (0.08, 0.2)],
    "flat, then falling to zero": [(0.005, 0.2), (0.03, 0.2), (0.08, 0.0)],
    "flat, then rising": [(0.005, 0.2), (0.03, 0.2), (0.08, 0.3)],
    "sudden drop": [(0.005, 0.2), (0.02, 0.25), (0.02, 0.1), (0.08, 0.1)],
    "four corners": FOUR,
}
BOTH = pytest.mark.parametrize("degrades", [False, True])


def forces_g(points, degrades, path, mass=1.0, stretch=1.0):
    ops = new_model(1, 1)
    Backbone.from_points(points).define_material(ops, 1, mass, Pinching(degrades), stretch)
    ops.testUniaxialMaterial(1)
    forces = [(ops.setStrain(stretch * float(x)), ops.getStress())[1] for x in path]
    return np.array(forces) / (mass * GRAVITY)


def through(*turns):
    """In 200 steps to each displacement, so that `[199::200]` picks them."""
    legs = zip((0, *turns), turns, strict=False)
    return np.concatenate([np.linspace(a, b, 201)[1:] for a, b in legs])


def peak(oscillator, scale=1.0, ground=GROUND_G, step_s=STEP_S):
    return shake_together([Shaking(oscillator, ground, step_s, scale)])[0].values["peak_m"]


@BOTH
@pytest.mark.parametrize("name", CURVES)
def test_a_push_follows_the_backbone(name, degrades):
    x, y = np.array([(0, 0), *CURVES[name]]).T
    path = np.linspace(0, x[-1], 98)[1:]
    for sense in (1, -1):
        found = sense * forces_g(CURVES[name], degrades, sense * path, mass=219, stretch=0.4)
        assert found == pytest.approx(np.interp(path, x, y), abs=1e-6)


def test_a_loop_passes_through_the_points_worked_by_hand():
    top = 0.25 + 0.05 * 2 / 3
    unloaded = -0.04 + (top + 0.05 * 0.3) / 20  # at 20 g/m, to 5 % of the strength
    path = through(0.04, -0.04, unloaded, 0.02, 0.04)
    expected = [top, -top, 0.05 * 0.3, 0.25 * top, top]
    assert forces_g(FOUR, False, path)[199::200] == pytest.approx(expected)


@pytest.mark.parametrize(("mass", "stretch"), [(1, 1), (500, 0.05)])
def test_degradation_follows_the_energy_spent_at_any_size(mass, stretch):
    top = 0.25 + 0.05 * 2 / 3
    spent = 0.001 + 0.00225 + 0.02 * (0.25 + top) / 2 - top**2 / (2 * 20)
    capacity = 10 * (0.001 + 0.00225 + 0.00825 + 0.01)
    path = through(0.04, -0.04, 0.022, 0.044)
    first, back, pinched, target = forces_g(FOUR, True, path, mass, stretch)[199::200]
    assert -back / first == pytest.approx(1 - 0.4 * (spent / capacity) ** 0.4, rel=1e-4)
    assert pinched == pytest.approx(0.25 * target)  # which lies a tenth beyond the earlier peak


@BOTH
@pytest.mark.parametrize("name", CURVES)
def test_cycles_up_to_collapse_stay_within_the_strength_and_make_no_energy(name, degrades):
    x, y = np.array(CURVES[name]).T
    path = through(*x[-1] * np.repeat([0.2, 0.6, 0.99, 0.3], 4) * np.tile([1, -1], 8))
    force = forces_g(CURVES[name], degrades, path)
    assert abs(force).max() <= y.max() * (1 + 1e-6)
    assert np.cumsum((force[1:] + force[:-1]) / 2 * np.diff(path)).min() > -1e-4 * x[0] * y[0]


def test_an_elastic_peak_is_the_exact_one():
    omega = math.sqrt(20 * GRAVITY)
    times = np.arange(0, 6, STEP_S / 5)
    ground = 0.2 * GRAVITY * np.interp(times, np.arange(400) * STEP_S, GROUND_G)
    exact = abs(signal.lsim(([1], [1, 0.1 * omega, omega**2]), ground, times)[1]).max()
    oscillator = Oscillator(Backbone.from_points(FOUR), 0.05, Pinching(False))
    assert exact < 0.01
    assert peak(oscillator, 0.2) == pytest.approx(exact, rel=0.01)


@BOTH
@pytest.mark.parametrize("scale", [2, 40])
def test_implicit_steps_of_one_storey_and_on_rigid_soil_give_the_oscillator(scale, degrades):
    backbone, rule = Backbone.from_points(FOUR), Pinching(degrades)
    expected = peak(Oscillator(backbone, 0.05, rule), scale)
    storey = Stick(backbone, Floors.from_rows([(7, 3, 1)]), 0.05, rule)
    rock = Soil(Foundation.from_values({"sway_kn_m": 1e9, "rocking_knm_rad": 1e11}), 100, 3)
    outcomes = {
        "storey_sd_m": storey.respond(Excitation(GROUND_G, STEP_S, scale)),
        "peak_m": shake_on_soil(
            Shaking(Oscillator(backbone, 0.05, rule, rock), GROUND_G, STEP_S, scale)
        ),
    }
    assert expected > 0.01
    for demand, outcome in outcomes.items():
        assert outcome.status is (Status.COLLAPSED if scale == 40 else Status.COMPLETED)
        # Rounding decides in which early cycle degradation starts.
        assert outcome.values[demand] == pytest.approx(expected, rel=0.15 if degrades else 0.01)


def test_a_stick_is_pushed_over_a_sudden_drop():
    floors = Floors.from_rows([(1, 3, 1), (1, 6, 2), (1, 9, 3)])
    stick = Stick(Backbone.from_points(CURVES["sudden drop"]), floors, 0.05, Pinching(True))
    roof, force, _ = push(stick).values["curve"][-1]
    upper = 0.02 - (0.25 - 0.1) / 40  # they unload from the peak at 40 g/m
    assert (roof, force) == pytest.approx(((0.08 + 2 * upper) / 3, 0.1), rel=0.01)


def test_six_corners_become_four_with_the_same_period_strength_end_and_thresholds():
    plain = structures.load_building(capacity=SIX)
    building = structures.load_building(capacity=SIX, hysteresis="pinching4")
    kept = building.oscillator.backbone.corners[1:].tolist()
    assert len(kept) == 4
    assert all(list(SIX[at]) in kept for at in (0, 2, 5))
    assert building.thresholds_m == plain.thresholds_m
    assert "miss the backbone by" in building.notes[-1]
    drawn = {line.get_label(): line for line in structures.plot_backbone(building).lines}
    assert [len(drawn[label].get_xdata()) for label in ("backbone", "as given")] == [5, 7]


def test_a_backbone_that_four_corners_cannot_follow_is_refused():
    saw = [(0.01, 0.3), (0.02, 0.1), (0.04, 0.35), (0.05, 0.1), (0.08, 0.3), (0.1, 0.1)]
    with pytest.raises(InvalidInputError, match="Give four corners of your own"):
        structures.load_building(capacity=saw, hysteresis="pinching4")


def test_a_threshold_within_the_slack_of_degrading_loops_is_doubted():
    given = {"capacity": FOUR, "thresholds": {"hairline": 0.001, "collapse": 0.1}}
    (doubt,) = structures.load_building(**given, hysteresis="pinching4-degrading").doubts
    assert "hairline lies below 0.002 m" in doubt
    assert not structures.load_building(**given, hysteresis="pinching4").doubts


@pytest.mark.parametrize(
    ("taxonomy", "damping", "degrades", "doubts"),
    [("MCF/LWAL+DUL/H:2", 0.075, True, 0), ("S/LFM+DUH", 0.03, False, 0), ("CR", 0.05, True, 1)],
)
def test_damping_and_loops_follow_the_material_apart(taxonomy, damping, degrades, doubts):
    given = {"capacity": FOUR, "taxonomy": taxonomy}
    damped = structures.load_building(**given, damping="by-material")
    looped = structures.load_building(**given, hysteresis="by-material", damping=0.02)
    assert (damped.oscillator.damping, damped.doubts) == (damping, ())
    assert "peak-oriented" in str(damped.oscillator.hysteresis)
    assert (looped.oscillator.damping, looped.oscillator.hysteresis) == (0.02, Pinching(degrades))
    assert len(looped.doubts) == doubts
    assert "degrad" not in " ".join(damped.notes)
    assert "damping" not in " ".join(looped.notes + looped.doubts)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"damping": "by-material"}, "damping by-material needs the building's class"),
        ({"hysteresis": "by-material"}, "hysteresis by-material needs the building's class"),
        ({"damping": "5%"}, "Damping is a ratio"),
        ({"hysteresis": "pinching"}, "pinching4"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused(given, message):
    with pytest.raises(FragilisError, match=message):
        structures.load_building(capacity=FOUR, **given)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["S_LFM-DUM_H4", "CR_LFM-CDH-5_H4", "S_LFINF-DUH_H4", "MCF_LWAL-DUL_H3"]
)
def test_peaks_are_those_that_esrm20_publishes(esrm20_mirror, name):
    """Of two, three and four corners; the last class degrades."""
    root = esrm20_mirror / ORIGIN
    curve = root / f"ESRM20_capacity_curves/capCurves_{name}.csv"
    backbone = Backbone.from_points(np.loadtxt(curve, delimiter=",", skiprows=2))
    oscillator = Oscillator(backbone, damping_of(name).value, Pinching(degradation_of(name).value))
    published = np.loadtxt(root / f"scripts/vmtk/outputs/nonlinear_dynamic/{name}/max_disps.csv")
    errors = []
    files = sorted((root / "scripts/vmtk/gmrs").glob("*.csv"))[:24]
    for file, expected in zip(files, published, strict=False):
        times, ground = np.loadtxt(file, delimiter=",").T
        if expected < backbone.ultimate_m:
            errors.append(abs(peak(oscillator, 1, ground, times[1] - times[0]) / expected - 1))
    assert len(errors) > 12
    assert np.median(errors) < 0.01
    assert np.quantile(errors, 0.8) < 0.03
