"""Whether to scale a family to a missing height, or to borrow its nearest class."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from catalog.errors import InvalidInputError
from catalog.model import Model
from catalog.taxonomy import parse
from derivation.studies.capacity_cloud.scaling import families
from derivation.studies.capacity_cloud.scaling.measured import POOLED, Measured, rows_for

# The table's reaches are rounded to three decimals.
_ROUNDING = 5e-4


@dataclass(frozen=True)
class Scaling:
    """A capacity model for a missing height, or the reason why there is none.

    `neighbours` are the models that it rests on, the nearest first. `error` is the dispersion, in
    ln intensity, to add to that of a model derived from it, and `borrowed_error` is the same for
    borrowing the nearest class. Both are NaN where nothing was measured; then there is no
    `capacity`.
    """

    capacity: Model | None
    neighbours: tuple[Model, ...]
    error: float
    borrowed_error: float
    reason: str


def scale(taxonomy: str, capacities: Sequence[Model]) -> Scaling | None:
    """Scale the family that differs from `taxonomy` in height alone; None if there is none.

    Of several such families, the one with the least error is taken, whatever its place. One that
    has the height already gives that model, with no error.
    """
    wanted = parse(taxonomy)
    if (storeys := families.storeys_of(wanted)) is None:
        raise InvalidInputError(
            f"{taxonomy!r} does not state one number of storeys, so no curve can be scaled to it. "
            "Give each height by itself, as in H:7."
        )
    rest = families.without_height(wanted)
    akin = [one for one in capacities if families.without_height(one.parsed_taxonomy) == rest]
    return min(
        (_judged(family, storeys, wanted.canonical) for family in families.families(akin)),
        key=lambda one: (one.capacity is None, math.inf if math.isnan(one.error) else one.error),
        default=None,
    )


def _judged(family: Sequence[Model], storeys: int, taxonomy: str) -> Scaling:
    ordered = tuple(families.nearest_first(family, storeys))
    nearest = ordered[0]
    if families.height(nearest) == storeys:
        return Scaling(nearest, (nearest,), 0, 0, f"{nearest.id} has this height already.")
    refusal = f"{nearest.id} and its family are not scaled to H:{storeys}"
    try:
        trend = families.trend(family, storeys)
        row = _row(trend)
        capacity = trend.model(taxonomy)
    except InvalidInputError as error:
        return Scaling(None, ordered, math.nan, math.nan, f"{refusal}: {error}.")
    figures = (
        f"in {row.cases} trials on hidden classes of ESRM20 ({row.group}), scaling missed the "
        f"published medians by {row.error:.2f} and borrowing the nearest class by "
        f"{row.borrowed_error:.2f}, as root mean squares of the logarithm.{_carried(row, storeys)}"
    )
    if row.error >= row.borrowed_error:
        reason = f"{refusal}, as borrowing does no worse: {figures}"
        return Scaling(None, trend.neighbours, row.error, row.borrowed_error, reason)
    heights = ", ".join(f"H:{n}" for n in sorted(map(families.height, trend.neighbours)))
    reason = f"Scaled to H:{storeys} from {heights}: {figures}"
    return Scaling(capacity, trend.neighbours, row.error, row.borrowed_error, reason)


def _row(trend: families.Trend) -> Measured:
    rows = rows_for(trend)
    for row in rows:
        if trend.reach <= row.reach + _ROUNDING:
            return row
    farthest = f", only up to {rows[-1].reach:.3g}" if rows else ""
    raise InvalidInputError(
        f"the error is not measured for heights a factor of {trend.reach:.3g} apart{farthest}"
    )


def _carried(row: Measured, storeys: int) -> str:
    if row.group == POOLED:
        return " The figures are carried over from ESRM20: this family itself was not tried."
    if storeys > row.tallest:
        return (
            f" The figures are carried over from classes of up to {row.tallest} storeys, at a "
            "like ratio of heights: no taller one was tried."
        )
    return ""
