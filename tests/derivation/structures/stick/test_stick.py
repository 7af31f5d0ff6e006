import math

import numpy as np
import pytest
from scipy import signal

from catalog.errors import InvalidInputError
from derivation.analysis.runner import Status
from derivation.structures.excitation import Excitation
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.hysteresis import Hysteresis
from derivation.structures.oscillator.response import shake_together
from derivation.structures.oscillator.shaking import Oscillator, Shaking
from derivation.structures.oscillator.transformation import Floors
from derivation.structures.stick.mechanics import Stick, push
from fragilis import structures

STEP_S = 0.01
NOISE = np.random.default_rng(1).normal(size=400)
GROUND_G = 0.3 * np.convolve(NOISE, np.ones(6) / 6, "same") * np.hanning(400)
SOFTENING = [(0.005, 0.15), (0.02, 0.2), (0.06, 0.13), (0.1, 0.05)]
# The first mode of four equal floors on equal storeys.
UNIFORM = [math.sin(floor * math.pi / 9) for floor in range(1, 5)]


def stick(points, shape, masses=None, damping=0.05):
    rows = zip(masses or [1] * len(shape), range(3, 100, 3), shape, strict=False)
    return Stick(Backbone.from_points(points), Floors.from_rows(rows), damping, Hysteresis())


def test_periods_are_those_of_the_uniform_shear_building():
    model = stick(SOFTENING, UNIFORM)
    first = 2 * math.pi * math.sqrt(0.005 / 0.15 / GRAVITY)
    exact = [first * math.sin(math.pi / 18) / math.sin(n * math.pi / 18) for n in (1, 3, 5, 7)]
    assert model.periods_s == pytest.approx(exact)
    assert 2 * math.pi / np.sqrt(model.build().eigen("-fullGenLapack", 4)) == pytest.approx(exact)


def test_elastic_drifts_are_the_sum_of_the_exact_modes():
    model = stick([(0.2, 2.0)], UNIFORM)
    outcome = model.respond(Excitation(GROUND_G, STEP_S))
    omegas = np.sin(np.array([1, 3, 5, 7]) * math.pi / 18)
    omegas *= math.sqrt(10 * GRAVITY) / omegas[0]
    times = np.arange(0, 6, STEP_S / 5)
    ground = np.interp(times, np.arange(400) * STEP_S, GROUND_G) * GRAVITY
    floors = 0
    for odd, omega in zip((1, 3, 5, 7), omegas, strict=True):
        mode = np.sin(np.arange(5) * odd * math.pi / 9)
        twice = 2 * 0.05 * (omegas[0] * omegas[2] + omega**2) / (omegas[0] + omegas[2])
        modal = signal.lsim(([-1], [1, twice, omega**2]), ground, times)[1]
        floors = floors + np.outer(modal, mode) * mode.sum() / (mode @ mode)
    exact = abs(np.diff(floors)).max(axis=0) / 3
    assert [outcome.values[f"drift_{n}"] for n in range(1, 5)] == pytest.approx(exact, rel=0.015)


@pytest.mark.parametrize("scale", [1, 2, 40])
def test_one_storey_is_the_oscillator(scale):
    model = stick(SOFTENING, [1], masses=[7])
    outcome = model.respond(Excitation(GROUND_G, STEP_S, scale))
    (expected,) = shake_together(
        [Shaking(Oscillator(model.backbone, 0.05), GROUND_G, STEP_S, scale)]
    )
    assert outcome.status is expected.status
    assert outcome.values["storey_sd_m"] == pytest.approx(expected.values["peak_m"], rel=0.02)
    assert (outcome.status is Status.COLLAPSED) == (scale == 40)


def test_the_energy_of_a_kick_is_the_work_done_on_the_storeys():
    """An impulse gives every floor one speed; a stiff upper storey leaves the work to the lower."""
    model = stick([(0.01, 0.2), (0.2, 0.2)], [0.999, 1], masses=[3, 1], damping=0)
    speed = 0.5
    outcome = model.respond(Excitation(np.array([speed / GRAVITY / 0.002]), 0.002))
    assert outcome.values["drift_1"] * 3 == pytest.approx(
        0.01 / 2 + speed**2 / 2 / (0.2 * GRAVITY), rel=0.02
    )


@pytest.mark.parametrize("points", [SOFTENING, [(0.005, 0.15), (0.02, 0.2), (0.1, 0)]])
def test_the_pushover_follows_the_curve_and_then_one_storey_softens(points):
    curve = np.array(push(stick(points, [1, 2, 3], masses=[2, 2, 1])).values["curve"])
    roof, coefficient, worst = curve.T
    x, y = np.array([(0, 0), *points]).T
    assert coefficient == pytest.approx(np.interp(worst, x, y), abs=1e-6)
    assert roof[worst <= 0.02] == pytest.approx(worst[worst <= 0.02], rel=0.005)
    unloaded = 0.02 - (0.2 - y[-1]) * 0.005 / 0.15
    assert roof[-1] == pytest.approx(0.1 / 3 + 2 / 3 * unloaded, rel=0.005)


def test_a_pushover_crosses_a_plateau():
    curve = push(stick([(0.01, 0.2), (0.1, 0.2)], [1, 2])).values["curve"]
    assert curve[-1] == pytest.approx((0.055, 0.2, 0.1), rel=1e-3)


def test_a_published_curve_and_its_thresholds_make_a_stick(samples):
    folder = samples / "capacity_curves"
    building = structures.load_building(
        capacity=folder / "capacity_CR_LFINF-CDN_H4.csv",
        thresholds=folder / "thresholds_CR_LFINF-CDN_H4.csv",
        taxonomy="CR_LFINF-CDN_H4",
    )
    structure = structures.stick_model(building)
    printed = np.loadtxt(folder / "thresholds_CR_LFINF-CDN_H4.csv")
    assert list(structure.thresholds.values()) == pytest.approx(printed, rel=1e-3)
    assert structure.mechanics.floors.heights_m == pytest.approx([2.8, 5.6, 8.4, 11.2])
    assert structure.pushover["coefficient"].max() == pytest.approx(0.1013, rel=1e-3)
    assert "one storey" in structure.doubts[0]


@pytest.mark.parametrize(
    ("taxonomy", "options", "cause"),
    [
        (None, {}, "Give `storeys`"),
        ("CR/HBET:1,3", {}, "Give `storeys`"),
        ("CR/H:2", {"storeys": 4}, "do not fit the class"),
        (None, {"storeys": 3, "shape": [0.8, 1]}, "shape gives 2, storeys gives 3"),
        (None, {"shape": [1, 1]}, "must rise"),
        (None, {"storeys": 2, "storey_height_m": 280}, "m high"),
        (None, {"floor_masses": [1, 0]}, "above zero"),
    ],
)
def test_an_impossible_stick_is_refused(taxonomy, options, cause):
    building = structures.load_building(capacity=SOFTENING, taxonomy=taxonomy)
    with pytest.raises(InvalidInputError, match=cause):
        structures.stick_model(building, **options)
