"""Transition matrices between damage states, and those of recovery and gradual deterioration."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from catalog.curves import Floats
from catalog.errors import ConversionError, FragilisWarning, InvalidInputError
from catalog.model import Model
from catalog.vocabulary import NO_DAMAGE, term
from derivation.consequences.lifecycle.consequences import DAYS_A_YEAR, repair_days, require_count

# However few decimals a row is printed with, it may miss one by no more than this.
_MOST_ROUNDING = 0.01


class TransitionMatrixError(InvalidInputError):
    """Numbers that are no transition matrix: a row that does not sum to one, say."""


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Transitions:
    """The probability of moving from each state (a row) to each state (a column).

    `states` are the damage states, mildest first; the first row and column are for no damage.
    Rows that miss one by no more than their printed rounding are scaled to one.
    `steps_per_year` says what time a matrix of recovery or gradual deterioration covers.
    """

    states: tuple[str, ...]
    values: Floats
    steps_per_year: int | None

    def __init__(
        self, states: Sequence[str], values: ArrayLike, steps_per_year: int | None = None
    ) -> None:
        if steps_per_year is not None:
            require_count(steps_per_year=steps_per_year)
        object.__setattr__(self, "states", tuple(states))
        object.__setattr__(self, "values", stochastic(values, [NO_DAMAGE, *states]))
        object.__setattr__(self, "steps_per_year", steps_per_year)

    def table(self) -> pd.DataFrame:
        names = [NO_DAMAGE, *self.states]
        return pd.DataFrame(self.values, pd.Index(names, name="from"), pd.Index(names, name="to"))

    def require(self, direction: Literal["damage", "recovery"]) -> None:
        """Damage never improves a state, and recovery never worsens one."""
        wrong = np.tril(self.values, -1) if direction == "damage" else np.triu(self.values, 1)
        if wrong.any():
            start, end = (self.table().index[index] for index in np.argwhere(wrong)[0])
            raise TransitionMatrixError(
                f"A matrix of {direction} cannot lead from {start} to {end}. Rows are the state "
                "before and columns the state after, both from no damage upward."
            )

    def __repr__(self) -> str:
        return self.table().to_string(float_format="{:.5f}".format)


def stochastic(values: ArrayLike, states: Sequence[str], rows: Sequence[str] = ()) -> Floats:
    """Checked probabilities, with a column for each state and rows that sum to exactly one."""
    rows = rows or states
    try:
        matrix = np.array(values, float)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if len(states) < 2 or matrix.shape != (len(rows), len(states)):
        raise TransitionMatrixError(
            f"Give {len(rows)} row(s) of {len(states)} numbers, one for each of "
            f"{', '.join(states)}. There must be at least one damage state."
        )
    for name, row in zip(rows, matrix, strict=True):
        if (bad := row[~((row >= 0) & (row <= 1 + 1e-9))]).size:
            raise TransitionMatrixError(
                f"The row {name} holds {bad[0]:g}. Give probabilities from 0 to 1, not per cent."
            )
        if abs(row.sum() - 1) > _rounding(row) + 1e-9:
            raise TransitionMatrixError(
                f"The row {name} sums to {row.sum():.8g}, further from 1 than rounding explains. "
                "Check its numbers, and that rows are the state before and columns the state after."
            )
    matrix /= matrix.sum(axis=1, keepdims=True)
    matrix.flags.writeable = False
    return matrix


def same_states(first: Sequence[str], second: Sequence[str]) -> None:
    if list(map(term, first)) != list(map(term, second)):
        raise ConversionError(
            f"A life cycle needs one damage scale, but got ({', '.join(first)}) and "
            f"({', '.join(second)}). Convert the models to one scale with fragilis.harmonise."
        )


def recovery_matrix(
    repair_times: Model | Sequence[float], states: Sequence[str], *, steps_per_year: int = 12
) -> Transitions:
    """Recovery in one step, from a consequence model of repair times or the days for each state.

    MEDiate equations 13 and 14: the time to reach a milder state is exponential, and its mean is
    the difference between the two states' repair times.
    """
    require_count(steps_per_year=steps_per_year)
    rates = _reaching_rates(repair_days(repair_times, states))
    reached = -np.expm1(-rates * DAYS_A_YEAR / steps_per_year)
    reached[np.triu_indices_from(reached)] = 1
    return Transitions(states, np.diff(reached, prepend=0), steps_per_year)


def recovery_rates(days: Floats) -> Floats:
    """The daily rates between states that `recovery_matrix` tends to as its step shrinks."""
    rates = np.tril(np.diff(_reaching_rates(days), prepend=0), -1)
    return rates - np.diag(rates.sum(axis=1))


def exponential(rates: Floats) -> Floats:
    """The transition matrices after a unit of time at a stack of matrices of `rates`.

    SciPy's `expm` starts LAPACK's threads for each small matrix, which costs seconds on a busy
    machine. Squaring the difference from the identity keeps small probabilities exact.
    """
    doublings = int(np.log2(max(np.abs(rates).max(), 1))) + 20
    small = rates / 2.0**doublings
    change = small + small @ small / 2
    for _ in range(doublings):
        change = 2 * change + change @ change
    return (np.eye(rates.shape[-1]) + change).clip(0, 1)


def gradual_matrix(
    younger: Transitions, older: Transitions, *, years: float, steps_per_year: int = 12
) -> Transitions:
    """Gradual deterioration in one step, from one hazard's matrices at two ages `years` apart.

    MEDiate equation 12, with the change taken as steady between the two ages.
    """
    same_states(younger.states, older.states)
    require_count(steps_per_year=steps_per_year)
    younger.require("damage")
    older.require("damage")
    if not 1 <= years * steps_per_year < np.inf:
        raise InvalidInputError(f"The ages must be a step or more apart, not {years:g} years.")
    if np.diag(younger.values).min() < 1e-9:
        raise TransitionMatrixError(
            "Every event moves the younger asset out of one of its states, so its matrix has no "
            "inverse. Start the hazard curve at a lower intensity."
        )
    change = (older.values - younger.values) @ np.linalg.inv(younger.values)
    moves = np.triu(change, 1) / (years * steps_per_year)
    if (dropped := -moves[moves < 0].sum()) > 0.01 * np.abs(moves).sum():
        warnings.warn(
            f"Equation 12 gives negative probabilities, {dropped / np.abs(moves).sum():.0%} of the "
            "change between the ages. They are taken as zero; check which matrix is the older.",
            FragilisWarning,
            stacklevel=2,
        )
    moves = moves.clip(0)
    return Transitions(younger.states, moves + np.diag(1 - moves.sum(axis=1)), steps_per_year)


def _reaching_rates(days: Floats) -> Floats:
    gaps = days[:, None] - days
    return np.divide(1, gaps, out=np.zeros_like(gaps), where=gaps > 0)


def _rounding(row: Floats) -> float:
    decimals = next((d for d in range(12) if np.abs(row - row.round(d)).max() < 1e-14), 12)
    return min(len(row) * 0.5 * 10.0**-decimals, _MOST_ROUNDING)
