"""Peak displacement of an oscillator under ground motions, by explicit steps in OpenSees.

On a model this small OpenSees spends its time around the step, not in it. So the oscillators
of one record share a domain and a load pattern, the diagonal system is factored once, and
Python is entered only to take out those that have collapsed.
"""

import math
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from catalog.errors import InvalidInputError
from derivation.analysis.opensees import new_model
from derivation.analysis.runner import Outcome, Status, run_batches, run_tasks
from derivation.structures.excitation import Excitation
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.foundation import Soil
from derivation.structures.oscillator.hysteresis import Hysteresis
from derivation.structures.oscillator.interaction import shake_on_soil

# Central differences are stable from π steps a period. At 60 the period is 0.05 % short.
STEPS_PER_PERIOD = 60
_BATCH_SIZE = 32
_STEPS_BETWEEN_CHECKS = 400
_GROUND, _MATERIAL = 0, 1


@dataclass(frozen=True)
class Oscillator:
    """A unit mass on a backbone. `damping` is the ratio of critical at the fixed-base period."""

    backbone: Backbone
    damping: float
    hysteresis: Hysteresis = field(default_factory=Hysteresis)
    soil: Soil | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.damping <= 0.5:
            raise InvalidInputError(
                f"Damping is a ratio from 0 to 0.5, such as 0.05 for 5 %, not {self.damping:g}."
            )

    @property
    def period_s(self) -> float:
        """The elastic period, on the soil if there is any."""
        return self.soil.period_s(self.backbone.period_s) if self.soil else self.backbone.period_s

    @property
    def viscosity(self) -> float:
        """The constant coefficient c/m, in 1/s."""
        return 2 * self.damping * 2 * math.pi / self.backbone.period_s


@dataclass(frozen=True, eq=False)
class Shaking:
    """One analysis: an oscillator under `scale` times a ground acceleration."""

    oscillator: Oscillator
    acceleration_g: np.ndarray
    time_step_s: float
    scale: float = 1.0

    @property
    def excitation(self) -> Excitation:
        return Excitation(self.acceleration_g, self.time_step_s, self.scale)

    @property
    def step_s(self) -> float:
        return self.excitation.step_s(self.oscillator.backbone.period_s / STEPS_PER_PERIOD)

    @property
    def steps(self) -> int:
        return math.ceil(self.excitation.duration_s(self.oscillator.period_s) / self.step_s)

    @property
    def ground_g(self) -> list[float]:
        return self.excitation.ground_g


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
