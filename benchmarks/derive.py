"""1,000 nonlinear oscillator histories on the FEMA P695 far-field records.

The baseline is a serial OpenSeesPy loop as the field's toolkits write it: a model per record,
Newmark's implicit method with Newton iterations, stepped from Python, the peak tracked there,
and a stop at collapse. It takes the same steps as ours, without which the peaks would not agree.
Ours includes starting the workers and saving each analysis to an empty cache.

Close to collapse, where the backbone carries almost no force, a peak is so sensitive that two
schemes differ at one step length. Those few histories, counted as `refined`, must agree once
both sides take shorter steps; that check is not timed.
"""

import os
import tempfile
import time
from unittest import mock

import numpy as np

from derivation.analysis.opensees import new_model
from derivation.analysis.runner import Outcome, Status
from derivation.motions.records import load_records
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.response import peak_displacements, shake_together
from derivation.structures.oscillator.shaking import Oscillator, Shaking

HISTORIES = 1000
WORKERS = 2
MOST_REFINED = 20


def measure() -> dict[str, float]:
    """Seconds for both, after checking that the peaks agree within 1 % and collapses exactly."""
    shakings = _shakings()
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, FRAGILIS_CACHE=cache):
        start = time.perf_counter()
        outcomes = peak_displacements(shakings, workers=WORKERS)
        ours_s = time.perf_counter() - start
    start = time.perf_counter()
    expected = [_baseline(shaking) for shaking in shakings]
    baseline_s = time.perf_counter() - start

    refined = [
        shaking
        for shaking, outcome, peak in zip(shakings, outcomes, expected, strict=True)
        if not _agree(outcome, peak, shaking)
    ]
    assert len(refined) <= MOST_REFINED, f"{len(refined)} histories disagree"
    with mock.patch("derivation.structures.oscillator.shaking.STEPS_PER_PERIOD", 2000):
        assert all(_agree(shake_together([one])[0], _baseline(one), one) for one in refined)
    times = {"ratio": baseline_s / ours_s, "ours_s": ours_s, "baseline_s": baseline_s}
    return {**times, "refined": len(refined)}


def _agree(outcome: Outcome, peak_m: float, shaking: Shaking) -> bool:
    collapsed = peak_m == shaking.oscillator.backbone.ultimate_m
    same_end = collapsed == (outcome.status is Status.COLLAPSED)
    return same_end and abs(outcome.values["peak_m"] / peak_m - 1) <= 0.01


def _shakings() -> list[Shaking]:
    """Zijlvest 25 (Groningen Tables 3.1, 3.2) under each record at 23 levels of PGA."""
    weight = 219 * GRAVITY
    backbone = Backbone.from_points([(0.002, 150 / weight), (0.02, 320 / weight), (0.109, 0)])
    oscillator = Oscillator(backbone, damping=0.01)
    return [
        Shaking(oscillator, record.acceleration_g, record.time_step_s, float(scale))
        for record in load_records("p695-farfield")
        for scale in np.geomspace(0.05, 0.6, 23) / abs(record.acceleration_g).max()
    ][:HISTORIES]


def _baseline(shaking: Shaking) -> float:
    oscillator, step_s = shaking.oscillator, shaking.step_s
    ultimate = oscillator.backbone.ultimate_m
    ops = new_model(1, 1)
    ops.node(1, 0.0)
    ops.fix(1, 1)
    ops.node(2, 0.0, "-mass", 1.0)
    oscillator.backbone.define_material(ops, 1)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    series = ("-dt", shaking.time_step_s, "-values", *shaking.ground_g)
    ops.timeSeries("Path", 1, *series, "-factor", GRAVITY * shaking.scale)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(oscillator.viscosity, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 25)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    peak = 0.0
    for _ in range(shaking.steps):
        assert ops.analyze(1, step_s) == 0
        peak = max(peak, abs(ops.nodeDisp(2, 1)))
        if peak >= ultimate:
            return ultimate
    return peak


if __name__ == "__main__":
    print(measure())
