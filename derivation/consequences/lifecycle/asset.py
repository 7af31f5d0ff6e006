"""An asset's response to shaking and to repair, tabulated so that millions of events are cheap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalog.curves import Floats
from catalog.errors import ConversionError, InvalidInputError
from catalog.measures import in_full, unit_factor
from catalog.model import Model
from derivation.consequences.lifecycle.consequences import DAYS_A_YEAR, Consequence, repair_days
from derivation.consequences.lifecycle.events import Indices
from derivation.consequences.lifecycle.hazards import moves, require_fragility, warn_of_ends
from derivation.consequences.lifecycle.matrices import exponential, recovery_rates
from derivation.consequences.lifecycle.seismicity import Seismicity

_POINTS = 2000
_LOG_YEARS = np.linspace(np.log(1e-8), np.log(1e4), 600)


@dataclass(frozen=True, eq=False)
class Asset:
    """Tables of P(state after ≤ each state but the last), by the state before."""

    models: tuple[Model, ...]
    corrosion_mm: Floats
    weakening_per_mm: float
    log_intensities: Floats
    damage: Floats
    """By level of corrosion, intensity, state before and state after."""
    repair: Floats | None
    """By time, state before and state after."""

    def shaken(
        self, state: Indices, log_intensity: Floats, corrosion_mm: Floats, draw: Floats
    ) -> Indices:
        """The state after an event. Probabilities are linear between levels of corrosion."""
        felt = log_intensity + self.weakening_per_mm * corrosion_mm
        row, way = _place(felt, self.log_intensities)

        def at(level: Indices | int) -> Floats:
            low = self.damage[level, row, state]
            return low + way * (self.damage[level, row + 1, state] - low)

        if (levels := len(self.corrosion_mm)) == 1:
            return np.maximum(_drawn(at(0), draw), state)
        position = np.interp(corrosion_mm, self.corrosion_mm, np.arange(levels))
        level, share = _place(position, np.arange(levels, dtype=float))
        return np.maximum(_drawn((1 - share) * at(level) + share * at(level + 1), draw), state)

    def repaired(self, state: Indices, years: Floats, draw: Floats) -> Indices:
        """The state after `years` of repair."""
        if self.repair is None:
            return state
        row, way = _place(np.log(np.maximum(years, 1e-300)), _LOG_YEARS)
        shares = (1 - way) * self.repair[row, state] + way * self.repair[row + 1, state]
        return np.minimum(_drawn(shares, draw), state)


def tabulate(
    fragility: Model | Sequence[Model],
    source: Seismicity,
    repair_times: Consequence | None,
    weakening_per_mm: float,
) -> Asset:
    models = [fragility] if isinstance(fragility, Model) else list(fragility)
    by_level = _by_corrosion(models, weakening_per_mm)
    require_fragility(*models)
    low, high = source.log_range()
    # The margin is for the weakening of corroded bars.
    logs = np.linspace(low, high + 2, _POINTS)
    tables = [moves(model, np.exp(logs) * _unit(model, source)) for model in by_level.values()]
    damage = np.cumsum(tables, axis=2)[:, :, :-1].transpose(0, 3, 1, 2).copy()
    warn_of_ends(by_level[0], source.hazard_curve())
    repair = None
    if repair_times is not None:
        rates = recovery_rates(repair_days(repair_times, models[0].states)) * DAYS_A_YEAR
        after = exponential(np.exp(_LOG_YEARS)[:, None, None] * rates)
        repair = np.cumsum(after, axis=2)[..., :-1]
    levels = np.array(list(by_level))
    return Asset(tuple(by_level.values()), levels, weakening_per_mm, logs, damage, repair)


def _by_corrosion(models: list[Model], weakening_per_mm: float) -> dict[float, Model]:
    if not 0 <= weakening_per_mm <= 1:
        raise InvalidInputError(f"weakening_per_mm runs from 0 to 1, not {weakening_per_mm:g}.")
    if len(models) == 1:
        return {0.0: models[0]}
    levels = [model.conditions.get("corrosion_mm") for model in models]
    numbers = [float(level) for level in levels if isinstance(level, float | int)]
    if weakening_per_mm or len(set(numbers)) != len(models) or min(numbers, default=1) != 0:
        raise InvalidInputError(
            "Give one fragility model, or several without weakening_per_mm that each have their "
            f"own condition corrosion_mm, one of them 0. These have {levels}."
        )
    return dict(sorted(zip(numbers, models, strict=True), key=lambda pair: pair[0]))


def _unit(model: Model, source: Seismicity) -> float:
    if len(model.measures) != 1 or not source.measure.same_quantity(model.measures[0]):
        raise ConversionError(
            f"{model.id} is in {' and '.join(map(in_full, model.measures))}, but the shaking is "
            f"in {in_full(source.measure)}. Describe the shaking in the model's measure, or "
            "convert the model."
        )
    return unit_factor(source.measure.unit, model.measures[0].unit)


def _place(values: Floats, grid: Floats) -> tuple[Indices, Floats]:
    """The row of an even grid below each value, and the way from it to the next."""
    position = ((values - grid[0]) / (grid[1] - grid[0])).clip(0, len(grid) - 1)
    row = np.minimum(position.astype(np.intp), len(grid) - 2)
    return row, (position - row)[:, None]


def _drawn(cumulative: Floats, draw: Floats) -> Indices:
    return (draw[:, None] >= cumulative).sum(axis=1)
