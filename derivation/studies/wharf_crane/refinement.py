"""The pushover, and how its demands change when every soil element is split in four."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from catalog.errors import RunError
from derivation.analysis.runner import run_tasks
from derivation.structures.wharf.analyses import PUSH_STEPS, Pushing, push
from derivation.structures.wharf.limits import limits, ratios
from derivation.structures.wharf.wharf import Wharf

_SETTLED = 0.1


@dataclass(frozen=True)
class Change:
    """Of a demand that decides a state: that on the finer mesh over the run's own, less 1."""

    state: str
    deck_m: float
    demand: str
    share: float

    def __str__(self) -> str:
        return f"{self.demand} by {100 * self.share:+.1f} % at {self.deck_m:.2f} m ({self.state})"


@dataclass(frozen=True)
class MeshCheck:
    """The `changes` on a finer mesh, or the `failure` that kept them from being measured."""

    changes: tuple[Change, ...] = ()
    failure: str = ""

    @property
    def note(self) -> str:
        if self.failure:
            return f"The effect of the mesh could not be measured. {self.failure}"
        return (
            "Splitting each soil element in four changes the demands that decide the wharf's "
            f"states in the pushover: {', '.join(map(str, self.changes))}. The time histories were "
            "not repeated, and their demands can change the other way."
        )

    @property
    def unsettled(self) -> str:
        """Why the mesh cannot be relied on; empty if it can."""
        if self.failure:
            return f"{self.note} Try another mesh_m."
        worst = max(self.changes, key=lambda change: abs(change.share))
        if abs(worst.share) < _SETTLED:
            return ""
        return (
            f"The demands have not converged: a finer mesh changes the pushover's {worst}, so this "
            f"mesh {'understates' if worst.share > 0 else 'overstates'} it. The time histories may "
            f"err either way. Lower mesh_m until the change is under {100 * _SETTLED:g} %."
        )


def pushover(wharf: Wharf) -> pd.DataFrame:
    """The demands and the force on one bent, as its deck is pushed seaward by up to 0.4 m."""
    return _pushed(Pushing(wharf), "Pushover")


def check_mesh(wharf: Wharf) -> MeshCheck:
    """Repeat the pushover on a finer mesh, as far as the last of the wharf's states."""
    try:
        own = pushover(wharf)
        steps = math.ceil(max(_steps_to_states(own).values()))
        return compare(own, _pushed(Pushing(wharf, 2, steps), "Pushover on a finer mesh"))
    except RunError as error:
        return MeshCheck(failure=str(error))


def compare(own: pd.DataFrame, finer: pd.DataFrame) -> MeshCheck:
    """Two pushovers, where the first reaches each state, or else where it ends."""
    stopped = len(own) <= PUSH_STEPS and ratios(own, "wharf")["minor"].max() < 1
    if stopped or finer.index[-1] < max(_steps_to_states(own).values()):
        which, curve = ("pushover", own) if stopped else ("pushover on a finer mesh", finer)
        reach_m = curve["deck_m"].iloc[-1]
        return MeshCheck(failure=f"The {which} did not converge beyond {reach_m:.2f} m.")
    return MeshCheck(tuple(_changes(own, finer)))


def _changes(own: pd.DataFrame, finer: pd.DataFrame) -> Iterator[Change]:
    for state, step in _steps_to_states(own).items():
        before, after = (
            {name: float(np.interp(step, curve.index, curve[name])) for name in curve.columns}
            for curve in (own, finer)
        )
        limit = pd.Series(limits()["wharf"][state])
        deciding = [str((pd.Series(row) / limit).idxmax()) for row in (before, after)]
        for demand in dict.fromkeys(deciding):
            yield Change(state, before["deck_m"], demand, after[demand] / before[demand] - 1)


def _steps_to_states(curve: pd.DataFrame) -> dict[str, float]:
    """With their fractions. A state that is not reached takes the whole pushover."""
    return {
        str(state): float(np.interp(1, ratio.cummax(), curve.index))
        for state, ratio in ratios(curve, "wharf").items()
    }


def _pushed(task: Pushing, label: str) -> pd.DataFrame:
    (outcome,) = run_tasks(push, [task], label=label)
    if not outcome.values:
        raise RunError(f"The {label.lower()} {outcome.status.value}. {outcome.message}")
    return pd.DataFrame(dict(outcome.values))
