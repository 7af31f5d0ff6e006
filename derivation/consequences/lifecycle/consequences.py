"""What each damage state costs, how long it takes to repair, and discounting."""

import warnings
from collections.abc import Sequence

import numpy as np

from catalog.curves import ConsequenceTable, Floats
from catalog.errors import ConversionError, FragilisWarning, InvalidInputError
from catalog.harmonise.matrix import scale_key
from catalog.model import Model
from catalog.thin import warnings_of
from catalog.vocabulary import choose, term

DAYS_A_YEAR = 365

Consequence = Model | Sequence[float]
"""A consequence model, or one number for each damage state."""

_HOURS = {"h": 1, "hour": 1, "d": 24, "day": 24, "week": 168, "month": 730, "year": 8760}
_HOURS |= {"hr": 1, "yr": 8760}


def by_state(
    consequence: Consequence,
    states: Sequence[str],
    models: Sequence[Model] = (),
    quantity: str | None = None,
) -> tuple[Floats, str]:
    """The value in each state, from no damage, and its unit. `models` caused the damage."""
    if not isinstance(consequence, Model):
        values = np.append(0.0, consequence)
        if len(values) != len(states) + 1 or not np.all((values >= 0) & (values < np.inf)):
            raise InvalidInputError(
                f"Give one number of zero or more for each of {', '.join(states)}, not "
                f"{values[1:].tolist()}."
            )
        return values, ""
    consequence._require_kind("consequence")
    table = consequence.require_curve()
    assert isinstance(table, ConsequenceTable)
    _require_match(consequence, states, models)
    if quantity is None and len(table.quantities) > 1:
        raise InvalidInputError(
            f"{consequence.id} gives several quantities. Name one: {', '.join(table.quantities)}."
        )
    row = table.quantities.index(choose("quantity", quantity, table.quantities)) if quantity else 0
    return np.append(0.0, table.values[row]), table.unit


def repair_days(times: Consequence, states: Sequence[str]) -> Floats:
    """The mean days to repair each state, from no damage."""
    values, unit = by_state(times, states)
    if (hours := _hours_in(unit or "days")) is None:
        raise InvalidInputError(f"Repair times are in hours, days, months or years, not {unit!r}.")
    if np.any(np.diff(values) <= 0):
        raise InvalidInputError(
            f"Repair times must be positive and rise with damage, unlike {values[1:].tolist()}."
        )
    return values * hours / 24


def periods_a_year(unit: str) -> float | None:
    """8760 for `utils/h`; None for a unit that is not per time."""
    hours = _hours_in(unit.rpartition("/")[2]) if "/" in unit else None
    return 24 * DAYS_A_YEAR / hours if hours else None


def increases(costs: Floats) -> Floats:
    """What a move from each state to each worse one adds to the cost."""
    if np.any(np.diff(costs) < 0):
        raise InvalidInputError(
            f"The consequences {costs[1:].tolist()} fall as damage grows, so further damage would "
            "be a gain. Use a quantity that only rises, such as repair cost."
        )
    return np.triu(costs - costs[:, None])


def present_value(years: Floats, discount_rate: float) -> Floats:
    """The worth at year 0 of one unit paid at each time."""
    if not 0 <= discount_rate < 1:
        raise InvalidInputError(
            f"The discount rate is a share a year, such as 0.05, not {discount_rate:g}."
        )
    return (1 + discount_rate) ** -years


def require_count(**counts: float) -> None:
    for name, count in counts.items():
        if not isinstance(count, int | np.integer) or count < 1:
            raise InvalidInputError(f"{name} must be a whole number of 1 or more, not {count!r}.")


def warn_of(model: Model) -> None:
    for text in warnings_of(model):
        named = text if text.startswith(model.id) else f"{model.id}: {text}"
        warnings.warn(named, FragilisWarning, stacklevel=3)


def require_one_scale(models: Sequence[Model]) -> None:
    named = {scale_key(model.damage_scale): model for model in models if model.damage_scale}
    if len(named) > 1:
        first, second, *_ = named.values()
        raise ConversionError(
            f"{first.id} is on the scale {first.damage_scale}, but {second.id} on "
            f"{second.damage_scale}. Convert one with fragilis.harmonise; a consequence can also "
            "be given as a number for each state."
        )


def _require_match(consequence: Model, states: Sequence[str], models: Sequence[Model]) -> None:
    if list(map(term, consequence.states)) != list(map(term, states)):
        raise ConversionError(
            f"{consequence.id} has the states {', '.join(consequence.states)}, but the life cycle "
            f"has {', '.join(states)}. Use one scale, or give a number for each state."
        )
    require_one_scale([*models, consequence])
    if models and consequence.hazard not in {model.hazard for model in models}:
        raise ConversionError(
            f"{consequence.id} gives the consequences of {consequence.hazard}, which this life "
            "cycle does not have. Choose another, or give a number for each state."
        )


def _hours_in(unit: str) -> int | None:
    return _HOURS.get(term(unit).removesuffix("s"))
