import numpy as np
import pytest
from scipy.signal import lsim

from catalog.errors import InvalidInputError
from derivation.motions import preparation as motions
from derivation.motions.records import Record, load_records, pair_records


def test_resampling_keeps_slow_waves_in_time_and_drops_those_that_would_alias():
    time = np.arange(2000) * 0.005
    record = Record("two waves", 0.005, np.sin(2 * np.pi * time) + np.sin(2 * np.pi * 49 * time))
    (row,) = motions.resampled(record, 0.02)
    expected = np.sin(2 * np.pi * 0.02 * (np.arange(row.size) - 1))
    assert row[0] == 0
    assert row[20:-20] == pytest.approx(expected[20:-20], abs=0.01)


def peak(row, period_s):
    frequency = 2 * np.pi / period_s
    system = ([1], [1, 0.1 * frequency, frequency**2])
    row = np.pad(row, (0, 200))
    return np.abs(lsim(system, row, 0.02 * np.arange(row.size))[1]).max()


def test_the_strong_phase_is_much_shorter_and_moves_an_oscillator_as_far():
    for pair in pair_records(load_records("p695-farfield"))[:3]:
        whole = motions.resampled(pair, 0.02)
        part = motions.strong_phase(whole, 0.02, 0.8, 0.9)
        assert part.shape[1] < 0.7 * whole.shape[1]
        assert not part[:, [0, -1]].any()
        for cut, row in zip(part, whole, strict=True):
            assert peak(cut, 2.0) == pytest.approx(peak(row, 2.0), rel=0.055)


def test_a_late_slow_wave_with_little_arias_intensity_is_kept():
    time = np.arange(0, 30, 0.02)
    burst = np.sin(2 * np.pi * 5 * time) * (time < 8)
    wave = 0.1 * np.sin(2 * np.pi * time / 2) * ((time > 20) & (time < 28))
    part = motions.strong_phase((burst + wave)[None], 0.02, 0.8, 0.9)
    assert peak(part[0], 2.0) == pytest.approx(peak(burst + wave, 2.0), rel=0.055)


def test_long_records_are_left_out_by_significant_duration():
    pool = [Record(f"{n} s", 0.01, np.ones(100 * n)) for n in (5, 10, 20)]
    assert [record.name for record in motions.no_longer_than(pool, 9.5)] == ["5 s", "10 s"]
    with pytest.raises(InvalidInputError, match="Raise longest_s"):
        motions.no_longer_than(pool, 1)


@pytest.mark.parametrize("step_s", [0, 0.05, float("nan")])
def test_a_step_that_misses_the_higher_modes_is_refused(step_s):
    with pytest.raises(InvalidInputError, match="time step"):
        motions.require_time_step(step_s)
