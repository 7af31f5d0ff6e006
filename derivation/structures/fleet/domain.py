"""Peak displacements of some hundred oscillators in one OpenSees domain.

The steps are Newmark's average acceleration, with one correction on the initial stiffness in place
of iterations (operator splitting). That is exact while a spring is elastic and stable at any step,
and the diagonal system is factored once. No oscillator depends on another in its domain.
"""

import math
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from derivation.analysis.opensees import new_model
from derivation.analysis.runner import Outcome, Status

_STEPS_BETWEEN_CHECKS = 250
_GROUND = 0


@dataclass(frozen=True)
class Spring:
    """A unit mass on Pinching4 with these `arguments`, which breaks at `ultimate_m`.

    `viscosity` is c/m in 1/s. The mass then drifts on its dashpot, and is followed to `limit_m`.
    """

    arguments: tuple[float | str, ...]
    viscosity: float
    ultimate_m: float
    limit_m: float


@dataclass(frozen=True, eq=False)
class Block:
    """Ground accelerations in m/s² that share a time step."""

    motions: tuple[np.ndarray, ...]
    time_step_s: float


@dataclass(frozen=True)
class Trial:
    """One spring under each motion of a block, with so many steps to a sample."""

    spring: Spring
    block: Block
    substeps: int = 1


def shake(trials: Sequence[Trial]) -> list[Outcome]:
    """For trials that differ only in their spring: `peaks_m`, NaN where there is no result."""
    block, substeps = trials[0].block, trials[0].substeps
    springs = [trial.spring for trial in trials]
    nodes = 1 + np.arange(len(springs) * len(block.motions)).reshape(len(springs), -1)
    ops = _build(springs, block, nodes)
    ends = {
        node: (len(motion) * substeps, spring.limit_m)
        for spring, row in zip(springs, nodes.tolist(), strict=True)
        for motion, node in zip(block.motions, row, strict=True)
    }
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder) / "envelope")
        ops.recorder(
            "EnvelopeNode", "-file", file, "-precision", 17, "-node", *ends, "-dof", 1, "disp"
        )
        failed = _integrate(ops, ends, block.time_step_s / substeps)
        ops.wipe()  # closes the recorder, which then writes its minima, maxima and peaks
        peaks = np.loadtxt(file, ndmin=2)[2].reshape(nodes.shape)
    peaks[np.isin(nodes, failed)] = math.nan
    return [
        Outcome(Status.COMPLETED, {"peaks_m": np.minimum(row, spring.limit_m)})
        for spring, row in zip(springs, peaks, strict=True)
    ]


def _build(springs: Sequence[Spring], block: Block, nodes: np.ndarray) -> Any:
    ops = new_model(1, 1)
    ops.node(_GROUND, 0.0)
    ops.fix(_GROUND, 1)
    for number, (spring, row) in enumerate(zip(springs, nodes.tolist(), strict=True), 1):
        inner, outer, reach = 2 * number - 1, 2 * number, spring.ultimate_m
        ops.uniaxialMaterial("Pinching4", inner, *spring.arguments)
        ops.uniaxialMaterial("MinMax", outer, inner, "-min", -reach, "-max", reach)
        for node in row:
            ops.node(node, 1.0, "-mass", 1.0)
            ops.element("Truss", node, _GROUND, node, 1.0, outer)  # unit length and area
        ops.region(number, "-nodeOnly", *row, "-rayleigh", spring.viscosity, 0.0, 0.0, 0.0)
    for tag, (motion, column) in enumerate(zip(block.motions, nodes.T.tolist(), strict=True), 1):
        ops.timeSeries("Path", tag, "-dt", block.time_step_s, "-values", *motion.tolist())
        ops.pattern("Plain", tag, tag)
        for node in column:
            ops.load(node, -1.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("Diagonal")
    ops.algorithm("Linear", "-initial", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25, "-form", "A")
    ops.analysis("Transient")
    return ops


def _integrate(ops: Any, ends: dict[int, tuple[int, float]], step_s: float) -> list[int]:
    """Step each node to its last step or its limit, and return those for which that failed."""
    moving, done = dict(ends), 0
    failed: list[int] = []
    while moving:
        if ops.analyze(_STEPS_BETWEEN_CHECKS, step_s) != 0:
            return [*failed, *moving]
        done += _STEPS_BETWEEN_CHECKS
        at = {node: abs(ops.nodeDisp(node, 1)) for node in moving}
        over = [
            node for node, (last, most) in moving.items() if done >= last or not at[node] < most
        ]
        failed += [node for node in over if not math.isfinite(at[node])]
        for node in over:
            del moving[node]
            ops.remove("element", node)
            ops.fix(node, 1)
        if over:  # the smaller system needs its own factors
            ops.algorithm("Linear", "-initial", "-factorOnce")
    return failed
