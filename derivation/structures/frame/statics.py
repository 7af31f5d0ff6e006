"""A frame's modes and its pushover curve, each computed in a worker process."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from catalog.errors import InvalidInputError, RunError
from derivation.analysis.opensees import displacement_step
from derivation.analysis.runner import Outcome, Status, run_tasks
from derivation.structures.frame.frame import Frame
from derivation.structures.frame.model import build

if TYPE_CHECKING:
    import pandas as pd

_LAST_DRIFT = 0.1
_LAST_STRENGTH = 0.6
# Softening sections have a second, false equilibrium, at strains so many times those just before.
_LEAP = 10


@dataclass(frozen=True)
class Push:
    """A push along x (0) or y (1), in steps of that roof drift ratio."""

    frame: Frame
    direction: int
    step: float


def modes(frame: Frame) -> "pd.DataFrame":
    """The periods, and the share of the mass that each mode moves, as a time history begins.

    That is under gravity, with P-delta and the cracks that the frame's own weight opens.
    """
    return _tables(run_tasks(find_modes, [frame], label="Modes"))[0]


def pushovers(pushes: list[Push]) -> list["pd.DataFrame"]:
    """For each push, a row per step: largest storey drift, roof drift and base shear over weight.

    Further columns give the share of each limit that is used, as `FrameModel` measures it.
    """
    return _tables(run_tasks(push, pushes, label="Pushovers"))


def first_drift(curve: "pd.DataFrame", column: str, value: float = 1.0) -> float:
    """The drift at which a column of a pushover first reaches `value`; infinite if it does not."""
    reached = np.flatnonzero(curve[column] >= value)
    if not reached.size:
        return np.inf
    around = curve.iloc[max(reached[0] - 1, 0) : reached[0] + 1]
    return float(np.interp(value, around[column], around["drift"]))


def find_modes(frame: Frame) -> Outcome:
    model = build(replace(frame, twists=frame.spatial))
    ops, masses = model.ops, {"x": (1, frame.masses_t)}
    if frame.spatial:
        masses |= {"y": (2, frame.masses_t), "twist": (6, frame.inertias_t_m2)}
    model.apply_gravity()
    count = len(masses) * min(3, len(frame.storeys_m))
    squares = np.array(ops.eigen("-fullGenLapack", count))
    if not (squares > 0).all():
        raise InvalidInputError("The frame buckles under its own weight. Give it larger sections.")
    # By mode, direction and floor.
    dofs = [dof for dof, _ in masses.values()]
    shapes = np.array(
        [
            [[ops.nodeEigenvector(node, mode, dof) for node in model.floors] for dof in dofs]
            for mode in range(1, count + 1)
        ]
    )
    mass = np.array([values for _, values in masses.values()])
    modal = (mass * shapes**2).sum(axis=(1, 2))[:, None]
    shares = (mass * shapes).sum(axis=2) ** 2 / modal / mass.sum(axis=1)
    columns = dict(zip(masses, shares.T, strict=True))
    return Outcome(Status.COMPLETED, {"period_s": 2 * np.pi / np.sqrt(squares), **columns})


def push(task: Push) -> Outcome:
    """Up to a drift of 10 %, or until the frame has lost 40 % of its strength."""
    frame, model = task.frame, build(task.frame)
    model.apply_gravity()
    model.lateral_loads(task.direction)
    ops, solver, height = model.ops, model.start_static(), sum(frame.storeys_m)
    roof = (model.floors[-1], task.direction + 1)
    step = displacement_step(*roof)

    def advance() -> bool:
        """Shorter steps come before other algorithms, which can leap to a false equilibrium."""
        strain, size = model.strain_use()["crushing"], task.step * height
        plain = replace(solver, algorithms=solver.algorithms[:1])
        moved = plain.advance(step, size) or solver.advance(step, size)
        return moved and model.strain_use()["crushing"] < _LEAP * max(strain, 1)

    def state() -> dict[str, float]:
        use = model.strain_use()
        if frame.rotation_limits:
            storeys = [model.rotation_use(storey) for storey in range(len(frame.storeys_m))]
            use = {"rotation": float(np.max(storeys)), "mechanism": max(map(half_reach, storeys))}
        moved = {"drift": float(model.drifts().max()), "roof_drift": ops.nodeDisp(*roof) / height}
        return {**moved, "base_shear": ops.getTime(), **use}

    rows, status = [state()], Status.COMPLETED
    while rows[-1]["drift"] < _LAST_DRIFT:
        if not advance():
            status = Status.NOT_CONVERGED
            break
        rows.append(state())
        if rows[-1]["base_shear"] < _LAST_STRENGTH * max(row["base_shear"] for row in rows):
            break
    return Outcome(status, {name: [row[name] for row in rows] for name in rows[0]})


def half_reach(use: np.ndarray) -> float:
    """The value that half of a storey's columns reach."""
    return float(np.sort(use)[len(use) // 2])


def _tables(outcomes: list[Outcome]) -> list["pd.DataFrame"]:
    import pandas as pd

    for outcome in outcomes:
        if not outcome.values:
            raise RunError(f"A static analysis {outcome.status}. {outcome.message} Run again.")
    return [pd.DataFrame(dict(outcome.values)) for outcome in outcomes]
