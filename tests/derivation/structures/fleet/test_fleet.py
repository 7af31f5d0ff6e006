import numpy as np
import pytest
from scipy.signal import lsim

from derivation.motions.records import Record, load_records
from derivation.motions.window import shaking_part
from derivation.structures.fleet.domain import Spring
from derivation.structures.fleet.peaks import peak_table
from derivation.structures.oscillator.backbone import Backbone
from derivation.structures.oscillator.pinching import Pinching

G = 9.80665


def spring(points, damping=0.05):
    backbone = Backbone.from_points(points)
    omega, end = 2 * np.pi / backbone.period_s, backbone.ultimate_m
    return Spring(Pinching(False).arguments(backbone), 2 * damping * omega, end, 1.5 * end), 1.0


def elastic(period_s, damping):
    at_yield = 5 * G * (period_s / 2 / np.pi) ** 2
    return spring([(at_yield, 5), (1.2 * at_yield, 5.1)], damping)


def exact_peak(ground_g, step_s, period_s, damping):
    omega, ground = 2 * np.pi / period_s, np.pad(ground_g, (0, round(2 * period_s / step_s)))
    system = [-G], [1, 2 * damping * omega, omega**2]
    return abs(lsim(system, ground, np.arange(len(ground)) * step_s)[1]).max()


@pytest.fixture(scope="module")
def records():
    return [one for one in load_records("p695-farfield") if one.time_step_s >= 0.01][:3]


def test_each_oscillator_has_its_own_period_and_damping_and_the_peak_of_the_whole_record(records):
    cases = [(0.7, 0.02), (1.0, 0.1), (1.3, 0.05)]
    peaks, statuses = peak_table(
        [elastic(*case) for case in cases], [(one, 0.5) for one in records], workers=1
    )
    expected = [
        [exact_peak(0.5 * one.acceleration_g, one.time_step_s, *case) for one in records]
        for case in cases
    ]
    np.testing.assert_allclose(peaks, expected, rtol=0.01)
    assert set(statuses.ravel()) == {"completed"}


def test_a_collapse_is_censored_and_changes_no_other_peak(records):
    weak, strong = spring([(0.002, 0.02), (0.006, 0.021)]), spring([(0.02, 0.2), (0.5, 0.25)])
    motions = [(one, 1.0) for one in records]
    together, statuses = peak_table([weak, strong], motions, workers=1, reuse=False)
    alone = peak_table([strong], motions[1:2], workers=1, reuse=False)[0]
    assert together[0] == pytest.approx(1.5 * 0.006)
    assert statuses.tolist() == [["collapsed"] * 3, ["completed"] * 3]
    assert together[1, 1] == pytest.approx(alone[0, 0], rel=1e-9) and alone[0, 0] > 0.02


def burst(time, centre_s, period_s, size):
    return (
        size
        * np.exp(-(((time - centre_s) / period_s / 2) ** 2))
        * np.sin(2 * np.pi * time / period_s)
    )


def test_the_window_drops_silence_but_keeps_weak_long_waves_that_come_late():
    time = np.arange(0, 200, 0.01)
    ground = burst(time, 30, 0.2, 1.0) + burst(time, 80, 3.0, 0.01)
    kept = shaking_part(Record("late", 0.01, ground))
    assert len(kept) < 0.5 * len(ground)
    for period_s in (0.2, 3.0):
        whole = exact_peak(ground, 0.01, period_s, 0.05)
        assert exact_peak(kept, 0.01, period_s, 0.05) == pytest.approx(whole, rel=0.005)


def test_a_peak_after_the_end_of_a_pulse_is_found():
    pulse = Record("pulse", 0.01, 0.1 * np.sin(np.pi * np.arange(11) / 10))
    peaks = peak_table([elastic(1.2, 0.0)], [(pulse, 1.0)], workers=1)[0]
    impulse = 0.1 * G * 2 * 0.1 / np.pi
    assert peaks[0, 0] == pytest.approx(impulse * 1.2 / (2 * np.pi), rel=0.02)
