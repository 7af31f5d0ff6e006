import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import signal

from catalog.errors import InvalidInputError
from derivation.analysis.runner import Status
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.response import peak_displacements, shake_together
from derivation.structures.oscillator.shaking import Oscillator, Shaking

STEP_S = 0.01
NOISE = np.random.default_rng(1).normal(size=600)
GROUND_G = 0.3 * np.convolve(NOISE, np.ones(6) / 6, "same") * np.hanning(600)

SOFTENING = [(0.002, 0.07), (0.02, 0.149), (0.109, 0.0)]
CURVES = {
    "softening to zero": SOFTENING,
    "four points": [(0.003, 0.15), (0.013, 0.19), (0.06, 0.13), (0.1, 0.05)],
    "brittle": [(0.001, 0.4), (0.0035, 0.8), (0.0035, 0.0)],
    "period of 0.04 s": [(0.00025, 0.55), (0.005, 0.55), (0.018, 0.0)],
    "sudden drop": [(0.005, 0.2), (0.02, 0.25), (0.02, 0.1), (0.08, 0.1)],
}


def shakings(points, scales, damping=0.02, ground=GROUND_G):
    oscillator = Oscillator(Backbone.from_points(points), damping)
    return [Shaking(oscillator, ground, STEP_S, scale) for scale in scales]


def peak_oriented_peak(points, damping, scale):
    """Clough's rule from its definition, on the raw points, by many small leapfrog steps."""
    x, y = np.array([(0, 0), *points]).T * [[1], [GRAVITY]]
    stiffness = y[1] / x[1]
    omega = math.sqrt(stiffness)
    step = min(2 * math.pi / omega / 300, STEP_S / 10)
    times = np.arange(0, len(GROUND_G) * STEP_S + 2, step)
    ground = np.interp(times, np.arange(len(GROUND_G)) * STEP_S, GROUND_G) * GRAVITY * scale
    target = {1: (x[1], y[1]), -1: (x[1], y[1])}
    start = {1: 0.0, -1: 0.0}
    u = velocity = force = peak = 0.0
    for acceleration in ground.tolist():
        drag = damping * omega * step
        velocity = (velocity * (1 - drag) - (acceleration + force) * step) / (1 + drag)
        side = 1 if velocity > 0 else -1
        if side * force <= 0:
            start[side] = side * (u - force / stiffness)
        u += velocity * step
        force += stiffness * velocity * step
        reach, strength = target[side]
        if side * u >= reach:
            target[side] = (side * u, float(np.interp(side * u, x, y)))
            force = side * target[side][1]
        elif side * force > 0:
            reloading = strength * (side * u - start[side]) / (reach - start[side])
            force = side * min(side * force, reloading)
        peak = max(peak, abs(u))
        if peak >= x[-1]:
            return x[-1]
    return peak


@pytest.mark.parametrize("damping", [0.01, 0.05])
@pytest.mark.parametrize("period", [0.04, 0.34, 2.0])
def test_elastic_peak_is_the_exact_one(period, damping):
    omega = 2 * math.pi / period
    reach = min(2.0, 9 * GRAVITY / omega**2)
    (outcome,) = shake_together(shakings([(reach, reach * omega**2 / GRAVITY)], [1], damping))
    times = np.arange(0, 10, STEP_S / 10)
    ground = np.interp(times, np.arange(len(GROUND_G)) * STEP_S, GROUND_G) * GRAVITY
    exact = signal.lsim(([-1], [1, 2 * damping * omega, omega**2]), ground, times)[1]
    assert outcome.status is Status.COMPLETED
    assert outcome.values["peak_m"] == pytest.approx(abs(exact).max(), rel=0.01)


@pytest.mark.parametrize("name", CURVES)
def test_nonlinear_peaks_and_collapses_are_those_of_another_integration(name):
    points, scales = CURVES[name], [0.5, 1, 2, 3, 12]
    outcomes = shake_together(shakings(points, scales))
    expected = [peak_oriented_peak(points, 0.02, scale) for scale in scales]
    assert [outcome.values["peak_m"] for outcome in outcomes] == pytest.approx(expected, rel=0.025)
    collapsed = [outcome.status is Status.COLLAPSED for outcome in outcomes]
    assert collapsed == [peak == points[-1][0] for peak in expected]
    assert collapsed[-1] and any(points[0][0] < peak < points[-1][0] for peak in expected)


def test_a_peak_after_the_end_of_the_record_counts():
    period, pulse = 2.0, np.array([1.0])
    omega = 2 * math.pi / period
    (outcome,) = shake_together(shakings([(1, omega**2 / GRAVITY)], [1], 0, pulse))
    assert outcome.values["peak_m"] == pytest.approx(GRAVITY * STEP_S / omega, rel=1e-3)


def test_results_depend_neither_on_the_batch_nor_on_the_workers(tmp_path, monkeypatch):
    tasks = shakings(SOFTENING, np.geomspace(40, 0.1, 40))
    alone = [shake_together([task])[0] for task in tasks]
    assert {outcome.status for outcome in alone} == {Status.COMPLETED, Status.COLLAPSED}
    for workers in (1, 2):
        monkeypatch.setenv("FRAGILIS_CACHE", str(tmp_path / str(workers)))
        assert peak_displacements(tasks[::workers], workers=workers) == alone[::workers]


def test_an_oscillator_that_fails_spoils_no_other():
    good, bad = shakings(SOFTENING, [1, math.nan])
    together = shake_together([bad, good])
    assert together[0].status is Status.NOT_CONVERGED
    assert together[1] == shake_together([good])[0]


def test_damping_in_percent_is_refused():
    with pytest.raises(InvalidInputError, match=r"0\.05 for 5 %"):
        shakings(SOFTENING, [1], damping=5)


def test_a_worker_starts_without_scipy_or_pandas():
    code = (
        "import sys, derivation.structures.oscillator.response;"
        "import derivation.structures.stick.mechanics;"
        "print(*{'scipy', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
