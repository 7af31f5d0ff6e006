"""The shipped errors of scaling against ESRM20's workbook, and against a repeat of some trials."""

import random
import re
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

from benchmarks import hold_out
from derivation.studies.capacity_cloud.scaling import scale
from derivation.studies.capacity_cloud.scaling.families import height
from derivation.studies.capacity_cloud.scaling.measured import POOLED, rows_for, table

PAGE = Path(__file__).parents[4] / "docs" / "scaling.md"


@pytest.fixture(scope="module")
def trials(mirror, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FRAGILIS_CACHE", str(tmp_path_factory.mktemp("cache")))
        return hold_out.trials()


def test_the_manual_prints_the_shipped_errors():
    printed = re.findall(r"(\d\.\d{3}) / (\d\.\d{3})\*{0,2} \((\d+)\)", PAGE.read_text())
    shipped = [(f"{r.error:.3f}", f"{r.borrowed_error:.3f}", str(r.cases)) for r in table()]
    assert sorted(printed) == sorted(shipped)


@pytest.mark.slow
def test_no_trial_sees_its_hidden_class_and_borrowing_has_the_shipped_errors(trials):
    for trial in trials:
        assert height(trial.hidden) not in map(height, trial.trend.neighbours)
    bands = hold_out.banded(hold_out.described(trials))
    for row, ((group, side, _), own) in zip(table(), bands.items(), strict=True):
        assert (row.group, row.side, row.cases) == (group, side, len(own))
        found = own["reach"].max(), hold_out.root_mean_square(own[hold_out.BORROWED])
        assert (row.reach, row.borrowed_error) == pytest.approx(found, abs=6e-4)


@pytest.mark.slow
def test_frames_are_scaled_to_twelve_storeys_unless_borrowing_won(trials):
    capacities = list(
        {one.id: one for t in trials for one in (t.hidden, *t.trend.neighbours)}.values()
    )
    weak = [scale(f"CR_LFINF-CDL-0_H{n}", capacities).capacity for n in range(7, 14)]
    assert weak.pop() is None
    assert np.all(np.diff([one.curve.period_s for one in weak]) > 0)
    assert np.all(np.diff([max(one.curve.forces_kn) for one in weak]) < 0)
    assert "borrowing does no worse" in scale("CR_LFM-CDM-25_H8", capacities).reason


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The record set esrm20")
def test_a_seeded_row_is_repeated_and_seeded_frames_keep_to_theirs(
    trials, esrm20_mirror, monkeypatch
):
    monkeypatch.setenv("FRAGILIS_MIRROR", str(esrm20_mirror))
    bands, seeded = hold_out.banded(hold_out.described(trials)), random.Random(0)
    small = [(row, own) for row, own in zip(table(), bands.values(), strict=True) if row.cases <= 6]
    row, own = seeded.choice([(row, own) for row, own in small if row.side == "above"])
    frames = [t for t in trials if "CR/LF" in t.hidden.taxonomy and t.trend.side == "above"]
    frames = seeded.sample(frames, 4)

    found = hold_out.derived([*frames, *(trials[at] for at in own.index)], workers=1)

    repeated = hold_out.measured(row.group, row.side, found[len(frames) :])
    assert asdict(repeated) == pytest.approx(asdict(row), abs=0.003)
    for at, trial in enumerate(frames):
        theirs = next(r for r in rows_for(trial.trend) if r.reach >= round(trial.trend.reach, 3))
        assert theirs.group != POOLED
        assert hold_out.root_mean_square(found.loc[[at], hold_out.STATES]) < 3 * theirs.error
