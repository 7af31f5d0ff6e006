"""Floor masses joined by shear springs, each a scaled copy of one capacity curve.

With the shape φ, storey i carries Γ Σ(m φ, from i up) times the spectral acceleration at
Γ (φᵢ − φᵢ₋₁) times the spectral displacement. So φ is exactly the first mode, its period is the
curve's, and a pushover by the forces m φ gives back the curve until one storey softens.
"""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from derivation.analysis.opensees import Solver, displacement_step, new_model, start_static
from derivation.analysis.runner import Outcome, Status
from derivation.structures.excitation import Excitation
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.hysteresis import Hysteresis
from derivation.structures.oscillator.pinching import Pinching
from derivation.structures.oscillator.transformation import Floors

DEMAND = "storey_sd_m"
_STEPS_IN_FIRST, _STEPS_IN_THIRD = 60, 15  # in the period of those modes
# Equal storeys leave it to rounding which one softens, so a pushover favours the upper ones.
_UPPER_MARGIN = 1e-3
_STEPS_IN_BRANCH = 12


@dataclass(frozen=True)
class Stick:
    """`damping` is the Rayleigh ratio in the first and third modes, on the initial stiffness."""

    backbone: Backbone
    floors: Floors
    damping: float
    hysteresis: Hysteresis | Pinching

    @property
    def stretches(self) -> np.ndarray:
        """Each storey's deformation for a unit of spectral displacement."""
        return self.floors.factor * np.diff([0.0, *self.floors.shape])

    @property
    def forces(self) -> np.ndarray:
        """Each floor's force for a unit of spectral acceleration."""
        return self.floors.factor * np.multiply(self.floors.masses_t, self.floors.shape)

    @property
    def shears(self) -> np.ndarray:
        return np.cumsum(self.forces[::-1])[::-1]

    @property
    def periods_s(self) -> np.ndarray:
        """Of every mode, the longest first."""
        count = len(self.floors.shape)
        deform = (np.eye(count) - np.eye(count, k=-1)) / np.sqrt(self.floors.masses_t)
        stiffness = self.backbone.slopes[0] * self.shears / self.stretches
        return 2 * math.pi / np.sqrt(np.linalg.eigvalsh(deform.T * stiffness @ deform))

    def build(self, upper_margin: float = 0.0) -> Any:
        """The model in OpenSees. Node 0 is the ground, and node i the floor above storey i."""
        ops = new_model(1, 1)
        ops.node(0, 0.0)
        ops.fix(0, 1)
        storeys = zip(self.floors.masses_t, self.shears, self.stretches, strict=True)
        for tag, (mass, shear, stretch) in enumerate(storeys, 1):
            grown = 1 + upper_margin * (tag > 1)
            ops.node(tag, 0.0, "-mass", float(mass))
            self.backbone.define_material(ops, tag, grown * shear, self.hysteresis, grown * stretch)
            ops.element("zeroLength", tag, tag - 1, tag, "-mat", tag, "-dir", 1, "-doRayleigh", 1)
        first, *higher = (2 * math.pi / self.periods_s[:3]).tolist()
        # One storey has one mode, and the oscillator's damping, which is on the mass alone.
        on_stiffness = 2 * self.damping / (first + higher[-1]) if higher else 0.0
        ops.rayleigh(2 * self.damping * first - on_stiffness * first**2, 0.0, on_stiffness, 0.0)
        return ops

    def respond(self, excitation: Excitation) -> Outcome:
        """Each storey's peak drift, and the worst storey's as a spectral displacement."""
        ops, stretches, periods = self.build(), self.stretches, self.periods_s[:3].tolist()
        limits = (stretches * self.backbone.ultimate_m).tolist()
        peaks = [0.0] * len(limits)

        def collapsed() -> bool:
            below, fell = 0.0, False
            for storey, limit in enumerate(limits):
                above = ops.nodeDisp(storey + 1, 1)
                if (deformation := abs(above - below)) > peaks[storey]:
                    peaks[storey] = min(deformation, limit)
                    fell |= deformation >= limit
                below = above
            return fell

        step_s = min(periods[0] / _STEPS_IN_FIRST, periods[-1] / _STEPS_IN_THIRD)
        status = excitation.shake(
            collapsed, gravity=GRAVITY, period_s=periods[0], longest_step_s=step_s
        )
        drifts = (peaks / np.diff([0.0, *self.floors.heights_m])).tolist()
        values = {DEMAND: float(max(peaks / stretches)), "drift": max(drifts)}
        values |= {f"drift_{storey}": drift for storey, drift in enumerate(drifts, 1)}
        failed = status is Status.NOT_CONVERGED
        return Outcome(status, values, f"No convergence at {ops.getTime():.2f} s." * failed)


def push(stick: Stick) -> Outcome:
    """Push the ground storey along its backbone, under forces in the shape of the first mode."""
    if isinstance(stick.hysteresis, Pinching):
        # A push has no loops, and at a sudden drop Pinching4 can converge far beyond its envelope.
        stick = replace(stick, hysteresis=Hysteresis())
    ops, solver, top = stick.build(_UPPER_MARGIN), Solver(), len(stick.floors.shape)
    # On a plateau the tangent would be singular, so the ground storey gets a faint second spring.
    faint = 1e-7 * stick.backbone.slopes[0] * stick.shears[0] / stick.stretches[0]
    ops.uniaxialMaterial("Elastic", top + 1, float(faint))
    ops.element("zeroLength", top + 1, 0, 1, "-mat", top + 1, "-dir", 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, force in enumerate(stick.forces.tolist(), 1):
        ops.load(node, GRAVITY * force)
    start_static(solver, constraints="Plain", numberer="Plain")
    step = displacement_step(1, 1)
    curve = [(0.0, 0.0, 0.0)]
    for target in _targets(stick.backbone):
        if not solver.advance(step, float(target * stick.stretches[0]) - ops.nodeDisp(1, 1)):
            break
        curve.append((ops.nodeDisp(top, 1) / stick.floors.factor, ops.getTime(), target))
    return Outcome(Status.COMPLETED, {"curve": curve})


def _targets(backbone: Backbone) -> list[float]:
    """Each branch starts with a step too short for the upper storeys to turn the corner too."""
    targets: list[float] = []
    for start, end in itertools.pairwise([0.0, *backbone.displacement_m]):
        steps = np.linspace(start, end, _STEPS_IN_BRANCH + 1)[1:].tolist()
        nudge = start * (1 + _UPPER_MARGIN / 10)
        targets += [nudge, *steps] if start < nudge < steps[0] else steps
    return targets
