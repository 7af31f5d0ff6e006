"""What the worker processes do: gravity in stages, then a pushover or a time history."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from catalog.errors import RunError
from derivation.analysis.opensees import Solver, load_step, new_model, run_transient, start_static
from derivation.analysis.runner import Outcome, Status
from derivation.motions.records.record import GRAVITY, Array
from derivation.structures.frame.sections import CONCRETE_WEIGHT_KN_M3, KPA_PER_MPA
from derivation.structures.wharf.crane import Crane
from derivation.structures.wharf.mesh import Mesh, make_mesh
from derivation.structures.wharf.piles import Piles, concrete_modulus_mpa
from derivation.structures.wharf.soil import Soil
from derivation.structures.wharf.wharf import Wharf

DEMANDS = (
    "steel_above",
    "steel_below",
    "concrete",
    "step_m",
    "unloading",
    "portal_drift",
    "deck_m",
)
# Small-displacement theory has ceased to hold once the deck is this far from the rock.
COLLAPSE_M = 2.0
# It damps what the mesh cannot carry, by 0.05 ω Δt of critical. The soil has no viscous damping.
NEWMARK = ("Newmark", 0.6, 0.3025)
SYSTEM = "UmfPack"
# The tangent of dilating sand jumps. Iterations that renew it can pass the test far from balance.
SOLVER = Solver(
    test="EnergyIncr",
    tolerance=1e-3,
    iterations=100,
    algorithms=(
        ("KrylovNewton", "-iterate", "noTangent", "-maxDim", 30),
        ("KrylovNewton",),
        ("NewtonLineSearch",),
    ),
)
# Only the structure has an initial stiffness: asked for its own, SSPquadUP gives its tangent.
_DYNAMIC = Solver(
    test="EnergyIncr",
    iterations=15,
    algorithms=(
        ("KrylovNewton", "-iterate", "initial", "-increment", "initial"),
        ("ModifiedNewton", "-initial"),
    ),
)
_WEIGHT, _PUSH, _JACK = 1, 2, 3_000_000
_JACK_KN_M = 1e7
_PUSH_STEP_M = 0.025
PUSH_STEPS = 16


@dataclass(frozen=True, eq=False)
class Shaking:
    """The velocity of a rock outcrop, positive to landward, at steps of `step_s`."""

    wharf: Wharf
    outcrop_m_s: Array
    step_s: float


@dataclass(frozen=True)
class Pushing:
    """Each side of each soil element is `split` into so many."""

    wharf: Wharf
    split: int = 1
    steps: int = PUSH_STEPS


class WharfModel:
    """The model under its own weight. The step and the deck's sway count from that state."""

    def __init__(self, wharf: Wharf, split: int = 1) -> None:
        self.soil = settled_soil(wharf, mesh := make_mesh(wharf, split))
        self.ops = ops = self.soil.ops
        ops.timeSeries("Linear", _WEIGHT)
        ops.pattern("Plain", _WEIGHT, _WEIGHT)
        self.piles = Piles(self.soil)
        self.piles.build()
        _deck(ops, wharf, self.piles)
        self.crane = Crane(ops, wharf, (self.piles.heads[0], self.piles.heads[-1]))
        self.crane.build()
        _load(ops, 10, "The piles cannot carry deck and crane. Give larger or longer piles.")
        self._crest = mesh.tag(mesh.line_at(wharf.crest_m), mesh.top)
        self._rest = self._displacements()
        self._leg_kn = self.crane.seaward_compression_kn()

    def demands(self) -> Array:
        """The present value of each of `DEMANDS`. At an `unloading` of 1 the seaward leg lifts."""
        step, deck = abs(self._displacements() - self._rest)
        unloading = 1 - self.crane.seaward_compression_kn() / self._leg_kn
        return np.array([*self.piles.strains(), step, unloading, self.crane.portal_drift(), deck])

    def _displacements(self) -> Array:
        moved, edge = self.ops.nodeDisp, self.piles.heads[-1]
        step = moved(edge, 2) - moved(self._crest, 2)
        return np.array([step, moved(edge, 1) - moved(self.soil.base, 1)])


def settled_soil(wharf: Wharf, mesh: Mesh) -> Soil:
    """The ground alone under gravity: first elastic, then plastic."""
    soil = Soil(new_model(2, 3), wharf, mesh)
    soil.build()
    failure = "The slope does not stand under its own weight. Flatten it, or give denser sand."
    _load(soil.ops, 2, failure)
    soil.make_plastic()
    _load(soil.ops, 5, failure)
    return soil


def shake(task: Shaking) -> Outcome:
    """The peak of each demand, as far as the analysis went."""
    model = WharfModel(task.wharf)
    peaks = model.demands()

    def collapsed() -> bool:
        np.maximum(peaks, model.demands(), out=peaks)
        return bool(peaks[-1] >= COLLAPSE_M)

    status = run_motion(model.soil, task.outcrop_m_s, task.step_s, collapsed)
    return Outcome(status, dict(zip(DEMANDS, peaks.tolist(), strict=True)))


def run_motion(
    soil: Soil, outcrop_m_s: Array, step_s: float, collapsed: Callable[[], bool]
) -> Status:
    soil.release(outcrop_m_s, step_s)
    duration_s = (len(outcrop_m_s) - 1) * step_s
    # The energy that an iteration may leave is that of one tonne at the peak velocity.
    solver = replace(_DYNAMIC, tolerance=max(float(abs(outcrop_m_s).max()) ** 2 / 2, 1e-10))
    return run_transient(
        duration_s, step_s, collapsed=collapsed, solver=solver, system=SYSTEM, integrator=NEWMARK
    )


def push(task: Pushing) -> Outcome:
    """Push the deck seaward, with the soil drained. Gives each demand and the force, by step."""
    model = WharfModel(task.wharf, task.split)
    ops, edge = model.ops, model.piles.heads[-1]
    # A stiff spring with a growing load on it imposes the displacement.
    ops.node(_JACK, *ops.nodeCoord(edge))
    ops.fix(_JACK, 1, 1, 1)
    ops.uniaxialMaterial("Elastic", _JACK, _JACK_KN_M)
    ops.element("zeroLength", _JACK, _JACK, edge, "-mat", _JACK, "-dir", 1)
    ops.pattern("Plain", _PUSH, _WEIGHT)
    ops.load(edge, -_JACK_KN_M, 0.0, 0.0)
    rows = [[*model.demands(), 0.0]]
    while len(rows) <= task.steps and SOLVER.advance(load_step, _PUSH_STEP_M):
        rows.append([*model.demands(), _JACK_KN_M * ops.getTime() + ops.basicForce(_JACK)[0]])
    status = Status.COMPLETED if len(rows) > task.steps else Status.NOT_CONVERGED
    return Outcome(status, dict(zip((*DEMANDS, "force_kn"), np.array(rows).T, strict=True)))


def _deck(ops: Any, wharf: Wharf, piles: Piles) -> None:
    """An uncracked slab, fixed to the piles' heads, with its weight and load at those heads."""
    width, depth = wharf.bent_spacing_m, wharf.deck_thickness_m
    section = (width * depth, KPA_PER_MPA * concrete_modulus_mpa(wharf), width * depth**3 / 12)
    half_kn = (CONCRETE_WEIGHT_KN_M3 * depth + wharf.deck_load_kpa) * width * wharf.bay_m / 2
    ops.geomTransf("Linear", _WEIGHT)
    for ends in pairwise(piles.heads):
        ops.element("elasticBeamColumn", next(piles.tags), *ends, *section, _WEIGHT)
        for node in ends:
            mass = ops.nodeMass(node, 1) + half_kn / GRAVITY
            ops.mass(node, mass, mass, 0.0)
            ops.load(node, 0.0, -half_kn, 0.0)


def _load(ops: Any, steps: int, failure: str) -> None:
    """Raise the current loads to their full value, and hold them."""
    start_static(SOLVER, system=SYSTEM)
    if not all(SOLVER.advance(load_step, 1 / steps) for _ in range(steps)):
        raise RunError(failure)
    ops.loadConst("-time", 0.0)
