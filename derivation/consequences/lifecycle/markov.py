"""The Markov chain of damage, deterioration and recovery, and its costs (MEDiate 6.1.2)."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from catalog.curves import Floats
from catalog.errors import FragilisWarning, InvalidInputError, unknown
from catalog.model import Model
from catalog.vocabulary import NO_DAMAGE, choose
from derivation.consequences.lifecycle import consequences
from derivation.consequences.lifecycle.consequences import Consequence
from derivation.consequences.lifecycle.hazards import Hazard
from derivation.consequences.lifecycle.matrices import (
    TransitionMatrixError,
    Transitions,
    same_states,
    stochastic,
)

Charge = Literal["once", "each_step", "per_year"]
Recovery = Transitions | Mapping[str, Transitions]

GRADUAL = "gradual"
_MOST_STEPS = 200_000
# Above this chance of damage in a step, two damaging events in one step are no longer rare.
_COARSE = 0.1
# Where a step's recovery leaves this share of the damage, its duration is 4 % too long.
_QUICK_RECOVERY = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class LifeCycle:
    """`probabilities` has a row for each step's end, in years, and a column for each state."""

    probabilities: pd.DataFrame
    steps_per_year: int
    models: tuple[Model, ...]
    _flows: dict[str, Floats]
    """By cause, the probability of each move in each step."""
    _unrepaired: Floats
    """The state probabilities in each step before its recovery."""

    def loss(
        self,
        consequence: Consequence,
        *,
        discount_rate: float = 0.0,
        charged: Charge | None = None,
        quantity: str | None = None,
    ) -> pd.DataFrame:
        """The expected present value of the loss up to each time, in the column `total`.

        `once` charges what each move to a worse state adds, and has a column for each cause.
        `per_year` charges for the time spent in each state, and is the default for a unit such as
        utils/h. `each_step` is the report's equation 1: it charges the whole consequence again in
        every step until repair, so it grows as the step shrinks.
        """
        states = list(self.probabilities.columns[1:])
        costs, unit = consequences.by_state(consequence, states, self.models, quantity)
        periods = consequences.periods_a_year(unit)
        way = charged or ("per_year" if periods else "once")
        way_name = choose("way to charge", way, ("once", "each_step", "per_year"))
        if unit and way_name != "each_step" and (way_name == "per_year") != bool(periods):
            raise InvalidInputError(f"A consequence in {unit} cannot be charged {way_name}.")
        ends, after = self.probabilities.index.to_numpy()[1:], self.probabilities.to_numpy()[1:]
        if way_name == "each_step":
            amounts = {"total": after @ costs}
        elif way_name == "per_year":
            # Recovery goes on throughout a step, so the state is the mean of before and after.
            during = (self._unrepaired + after) / 2
            if (after @ costs).sum() < _QUICK_RECOVERY * (self._unrepaired @ costs).sum():
                warnings.warn(
                    "Most damage is repaired within one step, so the time in damage is too long. "
                    "Raise steps_per_year.",
                    FragilisWarning,
                    stacklevel=2,
                )
            amounts = {"total": during @ costs * (periods or 1) / self.steps_per_year}
        else:
            added = consequences.increases(costs)
            amounts = {name: (flow * added).sum(axis=(1, 2)) for name, flow in self._flows.items()}
            amounts["total"] = np.sum(list(amounts.values()), axis=0)
        paid = ends if way_name == "each_step" else ends - 0.5 / self.steps_per_year
        worth = consequences.present_value(paid, discount_rate)
        totals = {name: np.append(0, np.cumsum(worth * one)) for name, one in amounts.items()}
        return pd.DataFrame(totals, self.probabilities.index)

    def __repr__(self) -> str:
        return self.probabilities.iloc[[0, -1]].to_string()


def markov(
    hazards: Hazard | Sequence[Hazard],
    *,
    years: int,
    recovery: Recovery | None,
    gradual: Transitions | None = None,
    initiation_years: float = 0.0,
    changes: Mapping[float, Hazard | Sequence[Hazard]] | None = None,
    initial: Sequence[float] | None = None,
    steps_per_year: int | None = None,
) -> LifeCycle:
    """The probability of each state through a service life (equations 2 to 5).

    Each step has events, then gradual deterioration once `initiation_years` have passed, then
    recovery. `recovery` is one matrix, one for each hazard by name, or None for no repair.
    `changes` replaces the hazards from given years on, as after an upgrade or with age. The step
    is that of the matrices, or else a month.
    """
    phases = {0.0: _listed(hazards)}
    phases |= {float(year): _listed(later) for year, later in (changes or {}).items()}
    everything = [hazard for phase in phases.values() for hazard in phase]
    repairs = list(recovery.values()) if isinstance(recovery, Mapping) else [recovery]
    timed = [matrix for matrix in (*repairs, gradual) if matrix is not None]
    if not all(isinstance(matrix, Transitions) for matrix in timed):
        raise TransitionMatrixError(
            "Give recovery and gradual as Transitions, such as recovery_matrix makes, or as None."
        )
    states, per_year = everything[0].damage.states, _common_step(timed, steps_per_year)
    for matrix in (*timed, *(hazard.damage for hazard in everything)):
        same_states(states, matrix.states)
    for matrix in timed:
        matrix.require("damage" if matrix is gradual else "recovery")
    models = tuple(model for hazard in everything for model in hazard.models)
    consequences.require_one_scale(models)
    _require_times(years, per_year, initiation_years, list(phases))

    names, count = [NO_DAMAGE, *states], years * per_year
    unchanged = np.eye(len(names))
    history, unrepaired = np.empty((count + 1, len(names))), np.empty((count, len(names)))
    history[0] = unchanged[0] if initial is None else stochastic([initial], names, ["initial"])[0]
    causes = [hazard.name for hazard in everything] + [GRADUAL] * bool(gradual)
    flows = {cause: np.zeros((count, *unchanged.shape)) for cause in causes}
    starts = sorted(phases)
    bounds = [*(round(year * per_year) for year in starts), count]
    for year, first, last in zip(starts, bounds, bounds[1:], strict=False):
        shocks, repair = _shocks(phases[year], per_year), _repair(phases[year], recovery)
        for step in range(first, last):
            state = history[step] @ shocks
            if gradual and step >= round(initiation_years * per_year):
                flows[GRADUAL][step] += state[:, None] * gradual.values
                state = state @ gradual.values
            unrepaired[step], history[step + 1] = state, state @ repair
        for hazard in phases[year]:
            chances = hazard.rate / per_year * hazard.damage.values
            flows[hazard.name][first:last] += history[first:last, :, None] * chances
    index = pd.Index(np.arange(count + 1) / per_year, name="year")
    return LifeCycle(pd.DataFrame(history, index, names), per_year, models, flows, unrepaired)


def _listed(hazards: Hazard | Sequence[Hazard]) -> list[Hazard]:
    listed = [hazards] if isinstance(hazards, Hazard) else list(hazards)
    if not listed or any(hazard.name == "total" for hazard in listed):
        raise InvalidInputError("Give at least one hazard, and name none of them 'total'.")
    return listed


def _common_step(matrices: list[Transitions], wanted: int | None) -> int:
    steps = {matrix.steps_per_year for matrix in matrices} | ({wanted} - {None})
    if None in steps or len(steps) > 1:
        raise TransitionMatrixError(
            "The matrices of recovery and gradual deterioration must all state the same "
            f"steps_per_year as the life cycle, but got {', '.join(sorted(map(str, steps)))}."
        )
    return next((step for step in steps if step is not None), 12)


def _require_times(years: int, per_year: int, initiation: float, changes: list[float]) -> None:
    consequences.require_count(years=years, steps_per_year=per_year)
    if years * per_year > _MOST_STEPS:
        raise InvalidInputError(f"A life has at most {_MOST_STEPS:,} steps. Use longer ones.")
    if not 0 <= initiation < np.inf:
        raise InvalidInputError(f"initiation_years must be zero or more, not {initiation:g}.")
    if outside := [year for year in changes if not 0 <= year < years]:
        raise InvalidInputError(
            f"A change in year {outside[0]:g} lies outside the life of {years} years."
        )


def _shocks(hazards: list[Hazard], per_year: int) -> Floats:
    """Equations 2 to 4. Events that do no damage cancel out, so they do not limit the step."""
    unchanged = np.eye(len(hazards[0].damage.values))
    matrix = (
        unchanged + sum(one.rate * (one.damage.values - unchanged) for one in hazards) / per_year
    )
    if (chance := 1 - np.diag(matrix).min()) > _COARSE:
        problem = (
            f"A step of 1/{per_year} year has {chance:.2g} damaging events on average, and the "
            "chain allows one. Raise steps_per_year."
        )
        if chance > 1:
            raise InvalidInputError(problem)
        warnings.warn(problem, FragilisWarning, stacklevel=3)
    return matrix


def _repair(hazards: list[Hazard], recovery: Recovery | None) -> Floats:
    """Equation 5: each hazard's recovery, weighted by its rate."""
    if recovery is None:
        return np.eye(len(hazards[0].damage.values))
    if isinstance(recovery, Transitions):
        return recovery.values
    if missing := [hazard.name for hazard in hazards if hazard.name not in recovery]:
        raise unknown("recovery for the hazard", missing[0], recovery)
    rates = [hazard.rate for hazard in hazards]
    matrices = [recovery[hazard.name].values for hazard in hazards]
    return np.average(matrices, axis=0, weights=rates if any(rates) else None)
