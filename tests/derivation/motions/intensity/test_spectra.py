import gzip
import json

import numpy as np
import pytest
from scipy import signal

from catalog.errors import InvalidInputError
from fragilis.motions import Record, RecordPair, load_records, pair_records, read_record, spectrum


@pytest.fixture(scope="module")
def pair():
    return pair_records(load_records("p695-farfield"))[1]


def response(values, step, period, damping):
    """ω²u from scipy's own exact solver, on a finer grid."""
    omega = 2 * np.pi / period
    times = np.arange((values.size - 1) * 10 + 1) * step / 10
    ground = np.interp(times, np.arange(values.size) * step, values)
    return signal.lsim(([-(omega**2)], [1, 2 * damping * omega, omega**2]), ground, times)[1]


@pytest.fixture(scope="module")
def rsn8883(samples):
    folder = samples / "records_at2"
    peer = json.loads(gzip.decompress((folder / "peer_nga_west2.json.gz").read_bytes()))[0]
    return peer, *(read_record(folder / name) for name in peer["fnames"])


def test_spectra_match_peers_for_rsn8883(rsn8883):
    peer, first, second = rsn8883
    motions = {"h1": first, "h2": second, "rotd50": RecordPair(first, second)}
    periods, compared = np.array(peer["period"]), 0
    for printed in peer["spectra"]:
        for key in printed.keys() & motions.keys():
            component = "RotD50" if key == "rotd50" else None
            ours = spectrum(motions[key], periods, damping=printed["damping"], component=component)
            error = np.abs(ours / printed[key] - 1)
            assert error[periods >= 0.1].max() < 0.01
            assert error.max() < 0.015
            compared += 1
    assert compared == 4


def test_peers_short_periods_differ_by_reading_peaks_at_ten_points_a_cycle(rsn8883):
    peer, *records = rsn8883
    (printed,) = (spectra for spectra in peer["spectra"] if "h1" in spectra)

    def peak(record, period, points):
        omega, values = 2 * np.pi / period, record.acceleration_g
        parts = int(np.ceil(points * record.time_step_s / period - 1e-9))
        ground = np.interp(np.arange(values.size * parts) / parts, np.arange(values.size), values)
        system = ([omega**2], [1, 2 * printed["damping"] * omega, omega**2])
        above, below, _ = signal.cont2discrete(system, record.time_step_s / parts, "foh")
        return np.abs(signal.lfilter(above.ravel(), below, ground)).max()

    short = [period for period in peer["period"] if period <= 0.1]
    for key, record in zip(("h1", "h2"), records, strict=True):
        coarse = [peak(record, period, 10) for period in peer["period"]]
        assert coarse == pytest.approx(printed[key], rel=1e-4)
        fine = [peak(record, period, 200) for period in short]
        assert spectrum(record, short) == pytest.approx(fine, rel=1.3e-3)


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_a_step_overshoots_as_in_the_closed_form_at_any_period(damping):
    step = Record("step", 0.02, np.r_[np.ones(5000), np.linspace(1, 0, 20000)])
    overshoot = 1 + np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    periods = [0.011, 0.037, 0.3, 1.234, 10]
    assert spectrum(step, periods, damping=damping) == pytest.approx(overshoot, rel=1e-3)


def test_a_peak_after_the_end_of_the_record_counts():
    impulse = Record("impulse", 0.001, [0, 1, 0])
    assert spectrum(impulse, 2.0, damping=0) == pytest.approx(0.001 * np.pi, rel=1e-3)


def test_a_stiff_oscillator_follows_the_ground(pair):
    peak = np.abs(pair.first.acceleration_g).max()
    assert spectrum(pair.first, [0, 1e-4, 1e-3]) == pytest.approx(peak, rel=2e-3)


@pytest.mark.parametrize("period", [0.07, 1.3])
def test_components_match_rotating_the_responses_by_brute_force(pair, period):
    x, y = (response(row, pair.time_step_s, period, 0.05) for row in pair.acceleration_g)
    peaks = np.array([np.abs(x * np.cos(a) + y * np.sin(a)).max() for a in np.radians(range(180))])
    means = np.sqrt(peaks * np.roll(peaks, 90))
    expected = {
        "GM": means[0],
        "RotD50": np.median(peaks),
        "RotD100": np.hypot(x, y).max(),
        "GMRotD50": np.median(means),
        "GMRotD100": means.max(),
    }
    found = {name: spectrum(pair, period, component=name)[0] for name in expected}
    assert found == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    "options", [{"periods": -1}, {"periods": np.nan}, {"damping": 5}, {"component": "RotD50"}]
)
def test_impossible_requests_are_refused(pair, options):
    with pytest.raises(InvalidInputError):
        spectrum(pair.first, **{"periods": 1.0} | options)
