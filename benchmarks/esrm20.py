"""Twenty of ESRM20's classes, drawn with a seed, under its 200 records. Both are downloaded.

The baseline is a serial OpenSeesPy loop: a model for each class and record, Newmark's method with
Newton iterations at the record's step, stepped from Python through the whole record, with a stop
once the peak is censored. Ours includes finding the shaking part of each record, starting the
workers and saving to an empty cache. Both tables of peaks are then fitted alike, untimed.
"""

import os
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np

from derivation.analysis.opensees import new_model
from derivation.motions.records import Record, load_records
from derivation.motions.records.record import GRAVITY
from derivation.structures.fleet.domain import Spring
from fragilis.studies.capacity_cloud import analyse_classes, fit_classes, load_classes

CLASSES = 20
WORKERS = 2
WITHIN = 0.05


def measure() -> dict[str, float]:
    """Seconds for both, after checking that each class's medians and β agree within 5 %."""
    warnings.simplefilter("ignore")
    records = load_records("esrm20")
    with tempfile.TemporaryDirectory() as folder:
        every = load_classes("all", method="esrm20", catalog=Path(folder) / "empty.duckdb")
        drawn = np.random.default_rng(0).choice(len(every.found), CLASSES, replace=False)
        classes = replace(every, found=tuple(every.found[at] for at in drawn))
        with mock.patch.dict(os.environ, FRAGILIS_CACHE=folder):
            start = time.perf_counter()
            ours = analyse_classes(classes, records, scales=[1], workers=WORKERS)
            ours_s = time.perf_counter() - start
    start = time.perf_counter()
    peaks = [[baseline(one.spring[0], record) for record in records] for one in classes.found]
    baseline_s = time.perf_counter() - start

    theirs, errors = replace(ours, peaks_m=np.array(peaks)), []
    for at, (name, one) in enumerate(fit_classes(ours).classes.items()):
        alone = replace(
            theirs,
            classes=theirs.classes[at : at + 1],
            peaks_m=theirs.peaks_m[at : at + 1],
            statuses=theirs.statuses[at : at + 1],
        )
        other = fit_classes(alone, im=one.fragility.measure).classes[name]
        errors.append(float((one.summary() / other.summary() - 1).abs().max(axis=None)))
        assert errors[-1] <= WITHIN, f"the curves of {name} differ by {errors[-1]:.1%}"
    times = {"ratio": baseline_s / ours_s, "ours_s": ours_s, "baseline_s": baseline_s}
    return {**times, "largest_difference": max(errors)}


def baseline(spring: Spring, record: Record) -> float:
    """The peak displacement in m, up to the spring's limit."""
    ops, step_s = new_model(1, 1), record.time_step_s
    ops.node(1, 0.0)
    ops.fix(1, 1)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.uniaxialMaterial("Pinching4", 1, *spring.arguments)
    ops.uniaxialMaterial("MinMax", 2, 1, "-min", -spring.ultimate_m, "-max", spring.ultimate_m)
    ops.element("zeroLength", 1, 1, 2, "-mat", 2, "-dir", 1)
    values = record.acceleration_g.tolist()
    ops.timeSeries("Path", 1, "-dt", step_s, "-values", *values, "-factor", GRAVITY)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(spring.viscosity, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 25, 5)  # goes on where the iterations cycle at a corner
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    peak = 0.0
    for _ in values:
        assert ops.analyze(1, step_s) == 0
        peak = max(peak, abs(ops.nodeDisp(2, 1)))
        if peak >= spring.limit_m:
            return spring.limit_m
    return peak


if __name__ == "__main__":
    print(measure())
