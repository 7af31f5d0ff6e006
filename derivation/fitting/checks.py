"""What a fit refuses and what it warns of: bad columns, and data that cannot carry a curve."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from catalog.errors import FitError, FragilisWarning, InvalidInputError
from catalog.vocabulary import MEAN
from derivation.fitting.engine import Array, Flags

FEWEST_POINTS = 5
# Gentile et al. (2022) rate fewer than 20 observations as low.
ENOUGH_POINTS = 20
ENOUGH_EVENTS = 5


class SeparationError(FitError):
    """Intensity splits the outcomes with no overlap, so the dispersion has no estimate."""


class StateNotReachedError(FitError):
    """Every observation has the same outcome."""


class FlatSlopeError(FitError):
    """The response does not rise with intensity."""


class TooFewPointsError(FitError):
    """There are too few observations for the parameters."""


class FitWarning(FragilisWarning):
    """The curve rests on weak data. The text is stored with the fit and with its model."""


class RowError(InvalidInputError):
    """A bad value, with its place, so that a reader of files can name the line."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(row, problem)
        self.row, self.problem = row, problem

    def __str__(self) -> str:
        return f"Observation {self.row + 1}: {self.problem}"


def require(good: Flags, name: str, values: Any, wanted: str) -> None:
    """Refuse the first row that is not `good`."""
    bad = np.flatnonzero(~good)
    if bad.size:
        value = values[bad[0]]
        shown = repr(value) if isinstance(value, str) else f"{value:g}".replace("nan", "missing")
        others = f" (and in {bad.size - 1} more)" if bad.size > 1 else ""
        raise RowError(int(bad[0]), f"{name} is {shown}{others}; it must be {wanted}.")


def column(name: str, values: ArrayLike | None, size: int | None = None) -> Array:
    """`values` as floats, one for each of `size` observations. A single number is repeated."""
    try:
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InvalidInputError(f"{name} must hold numbers only ({error}).") from None
    if numbers.ndim == 0 and size is not None:
        return np.full(size, numbers)
    if numbers.ndim != 1 or size not in (None, len(numbers)):
        wanted = "a list of numbers" if size is None else f"{size} values, one per observation"
        raise InvalidInputError(f"{name} has the shape {numbers.shape}; give {wanted}.")
    return numbers


def positive(
    name: str, values: ArrayLike, size: int | None = None, *, or_zero: bool = False
) -> Array:
    """A column of finite values above zero."""
    numbers = column(name, values, size)
    good = np.isfinite(numbers) & (numbers >= 0 if or_zero else numbers > 0)
    require(good, name, numbers, "zero or more" if or_zero else "above zero")
    return numbers


def positive_in(name: str, values: ArrayLike, rows: Flags, *, or_zero: bool = False) -> Array:
    """A column that must be positive in `rows`; the others may be missing, and are set to 1."""
    return positive(name, np.where(rows, column(name, values, len(rows)), 1), or_zero=or_zero)


def whole(name: str, values: ArrayLike, size: int) -> Array:
    """A column of counts or state numbers."""
    numbers = column(name, values, size)
    good = (numbers >= 0) & (numbers < 2**40) & (numbers == np.round(numbers))
    require(good, name, numbers, "a whole number, zero or more")
    return numbers


def flags(name: str, values: ArrayLike | None, size: int) -> Flags:
    """A column of yes and no; all no when it is not given."""
    numbers = column(name, 0 if values is None else values, size)
    require((numbers == 0) | (numbers == 1), name, numbers, "0 or 1")
    return numbers == 1


def ordered_thresholds(
    thresholds: Mapping[str, float], *, finite: bool = True
) -> tuple[tuple[str, ...], Array]:
    """The names and demand limits of damage states, which must not fall."""
    if not isinstance(thresholds, Mapping) or not thresholds:
        raise InvalidInputError("Give thresholds by state, such as {'DS1': 0.004, 'DS2': 0.01}.")
    limits = column("thresholds", list(thresholds.values()))
    for name, limit in zip(thresholds, limits, strict=True):
        if not limit > 0 or (finite and limit == np.inf):
            raise InvalidInputError(
                f"The threshold of {name} is {limit:g}; give a number above zero."
            )
    for (first, low), (second, high) in pairwise(zip(thresholds, limits, strict=True)):
        if high < low:
            raise InvalidInputError(
                f"The threshold of {second} ({high:g}) is below that of {first} ({low:g}). "
                "List the states from least to most severe."
            )
    return state_names(list(thresholds)), limits


def require_dispersions(**dispersions: float) -> None:
    """Refuse a logarithmic standard deviation that is negative, or looks like a percentage."""
    for name, value in dispersions.items():
        if not 0 <= value <= 3:
            raise InvalidInputError(f"The dispersion {name} is {value}; give a value from 0 to 3.")


def check_size(count: float, what: str = "observations") -> list[str]:
    """Refuse a sample too small to fit, and warn of a small one."""
    if count < FEWEST_POINTS:
        raise TooFewPointsError(
            f"Too few points: {count:g} {what}, where a fit needs at least {FEWEST_POINTS} "
            f"and a dependable one {ENOUGH_POINTS}. Add more."
        )
    return [f"Only {count:g} {what}: the curve is uncertain."] if count < ENOUGH_POINTS else []


def check_spread(columns: Array, name: str = "intensity") -> None:
    """Refuse predictors that do not vary, or that vary together."""
    centred = (columns - columns.mean(axis=0)).reshape(len(columns), -1)
    if np.abs(centred).max(axis=0).min() < 1e-6:
        raise TooFewPointsError(
            f"Too few points: every usable observation has the same {name}, so no slope can be "
            "fitted. Add observations at other levels."
        )
    if np.linalg.cond(centred / centred.std(axis=0)) > 1e4:
        raise FitError(
            "The predictors move in step, so their effects cannot be told apart. Fit one of them."
        )


def check_slope(score: float, what: str) -> list[str]:
    """Judge a slope by its `score`: the standard errors by which it is above zero."""
    if not score > 1:
        raise FlatSlopeError(
            f"Flat slope: {what} does not rise with intensity (the slope is {score:.2g} standard "
            "errors from zero). Check the columns, widen the range or try another measure."
        )
    weak = f"The rise of {what} with intensity is weak ({score:.1f} standard errors from flat)."
    return [weak] if score < 2 else []


def separation(predictor: Array, outcome: Array, counts: Array, what: str, text: str) -> FitError:
    """The error for outcomes that do not overlap: `text`, unless they lie the wrong way round."""
    if counts @ ((predictor - np.average(predictor, weights=counts)) * outcome) < 0:
        return FlatSlopeError(
            f"Flat slope: {what} falls as intensity rises. Check the columns, and that a higher "
            "number means more damage."
        )
    return SeparationError(f"Separation: {text}")


def check_events(states: Sequence[str], reached: Array, total: float) -> list[str]:
    """Warn of each state that few or none of `total` observations reach, or stay below."""
    notes = []
    for state, count in zip(states, reached, strict=True):
        if count in (0, total):
            how = "never reached" if count == 0 else "reached by every observation"
            notes.append(f"{state} is {how}: its curve is an extrapolation.")
        elif min(count, total - count) < ENOUGH_EVENTS:
            side = f"{count:g} reach" if count < total - count else f"{total - count:g} stay below"
            notes.append(f"Of {total:g} observations only {side} {state}: its curve is uncertain.")
    return notes


def state_names(states: Sequence[str]) -> tuple[str, ...]:
    """Names of damage states: at least one, none empty and none twice."""
    names = (states.strip(),) if isinstance(states, str) else tuple(str(s).strip() for s in states)
    if not names or "" in names or MEAN in names or len(set(names)) < len(names):
        raise InvalidInputError(
            f"Each state needs a name of its own, other than {MEAN!r}; got {list(names)}."
        )
    return names
