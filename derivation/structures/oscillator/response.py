"""Peak displacement of an oscillator under ground motions, by explicit steps in OpenSees.

On a model this small OpenSees spends its time around the step, not in it. So the oscillators
of one record share a domain and a load pattern, the diagonal system is factored once, and
Python is entered only to take out those that have collapsed.
"""

import math
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from derivation.analysis.opensees import new_model
from derivation.analysis.runner import Outcome, Status, run_batches, run_tasks
from derivation.structures.oscillator.backbone import GRAVITY
from derivation.structures.oscillator.interaction import shake_on_soil
from derivation.structures.oscillator.shaking import Shaking

_BATCH_SIZE = 32
_STEPS_BETWEEN_CHECKS = 400
_GROUND, _MATERIAL = 0, 1


def peak_displacements(shakings: Sequence[Shaking], **options: Any) -> list[Outcome]:
    """Run in worker processes. Each outcome has `peak_m`: at collapse, the ultimate displacement.

    Collapse is reaching the ultimate displacement. The options are the runner's.
    """
    options = {"label": "Time histories", **options}
    if any(shaking.oscillator.soil for shaking in shakings):
        return run_tasks(_shake_alone, shakings, **options)
    return run_batches(
        shake_together,
        shakings,
        size=_BATCH_SIZE,
        group=lambda one: (one.oscillator, id(one.acceleration_g), one.time_step_s),
        **options,
    )


def _shake_alone(shaking: Shaking) -> Outcome:
    return shake_on_soil(shaking) if shaking.oscillator.soil else shake_together([shaking])[0]


def shake_together(shakings: Sequence[Shaking]) -> list[Outcome]:
    """Analyse, in this process, fixed-base shakings that differ only in scale."""
    first = shakings[0]
    ultimate_m = first.oscillator.backbone.ultimate_m
    nodes = list(range(1, len(shakings) + 1))
    ops = _build(first, [shaking.scale for shaking in shakings])
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder) / "envelope")
        ops.recorder(
            "EnvelopeNode", "-file", file, "-precision", 17, "-node", *nodes, "-dof", 1, "disp"
        )
        failed = _integrate(ops, nodes, first.steps, first.step_s, ultimate_m)
        ops.wipe()  # closes the recorder, which then writes its minima, maxima and peaks
        peaks = np.loadtxt(file, ndmin=2)[2]
    return [
        _outcome(float(peak), ultimate_m, node in failed)
        for node, peak in zip(nodes, peaks, strict=True)
    ]


def _build(shaking: Shaking, scales: Sequence[float]) -> Any:
    ops = new_model(1, 1)
    ops.node(_GROUND, 0.0)
    ops.fix(_GROUND, 1)
    shaking.oscillator.backbone.define_material(ops, _MATERIAL, 1.0, shaking.oscillator.hysteresis)
    ops.timeSeries("Path", 1, "-dt", shaking.time_step_s, "-values", *shaking.ground_g)
    ops.pattern("Plain", 1, 1)
    for node, scale in enumerate(scales, 1):
        ops.node(node, 1.0, "-mass", 1.0)
        ops.element("Truss", node, _GROUND, node, 1.0, _MATERIAL)  # unit length and area
        ops.load(node, -GRAVITY * scale)
    ops.rayleigh(shaking.oscillator.viscosity, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("Diagonal")
    ops.algorithm("Linear", "-factorOnce")
    # Central differences in a form that can go on exactly after a node is taken out.
    ops.integrator("NewmarkExplicit", 0.5)
    ops.analysis("Transient")
    return ops


def _integrate(ops: Any, nodes: list[int], steps: int, step_s: float, limit_m: float) -> set[int]:
    """Step to the end, and return the nodes for which that failed."""
    standing = set(nodes)
    for done in range(0, steps, _STEPS_BETWEEN_CHECKS):
        if ops.analyze(min(_STEPS_BETWEEN_CHECKS, steps - done), step_s) != 0:
            return standing
        fallen = {node for node in standing if abs(ops.nodeDisp(node, 1)) >= limit_m}
        standing -= fallen
        if not standing:
            break
        for node in fallen:
            ops.remove("element", node)
            ops.fix(node, 1)
        if fallen:
            ops.algorithm("Linear", "-factorOnce")  # the smaller system needs its own factors
    return {node for node in standing if not math.isfinite(ops.nodeDisp(node, 1))}


def _outcome(peak_m: float, ultimate_m: float, failed: bool) -> Outcome:
    if ultimate_m <= peak_m < math.inf:
        return Outcome(Status.COLLAPSED, {"peak_m": ultimate_m})
    if failed or not math.isfinite(peak_m):
        return Outcome(Status.NOT_CONVERGED, message="The integration gave no finite result.")
    return Outcome(Status.COMPLETED, {"peak_m": peak_m})
