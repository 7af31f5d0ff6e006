import numpy as np
import pytest

from derivation.motions.records import Record
from derivation.motions.records.trimming import strong_phase


def test_the_strong_phase_is_kept_as_it_is_between_two_fades():
    values = np.concatenate([np.full(1000, 1e-4), np.full(1000, 0.3), np.full(1000, 1e-4)])
    values[1500] = 0.3001
    cut = strong_phase(Record("box", 0.01, values))
    # 97.5 % of the ten strong seconds, and a second at each side.
    assert cut.duration_s == pytest.approx(11.75, abs=0.03)
    assert (cut.acceleration_g >= 0.3).sum() == pytest.approx(976, abs=2)
    assert cut.acceleration_g[[0, -1]].max() < 1e-7


def test_a_late_peak_is_kept():
    values = np.concatenate([np.full(5000, 0.1), np.zeros(1000), [0.2], np.zeros(500)])
    assert strong_phase(Record("late", 0.01, values)).acceleration_g.max() == 0.2
