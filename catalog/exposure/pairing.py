"""Which of an exposure's amounts a loss ratio multiplies, by OpenQuake's rules.

A repair cost ratio is of the whole replacement value, as in ESRM20, unless its model says that it
is of one part, as GEM's do. The wrong pair is off by the part's share, often a factor of three.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import cache

import numpy as np

from catalog.curves import Floats
from catalog.errors import InvalidInputError
from catalog.exposure.inventory import (
    OTHER_COSTS,
    PEOPLE,
    PERIODS,
    Exposure,
    first_given,
    headcount,
)
from catalog.model import Model
from catalog.ratios import part_of
from catalog.vocabulary import COSTS, REPAIR_COST, WHOLE, choose

VALUE, OCCUPANTS = "value", "occupants"
_IN_WORDS = {
    VALUE: "the whole replacement value",
    OCCUPANTS: "the occupants",
    "residents": "the residents",
    "area": "the area",
    "number": "the number of buildings",
} | {cost: f"the {cost.replace('_', ' ')} value" for cost in (*COSTS, *OTHER_COSTS)}
_MULTIPLIED = {
    "fatality_inside": OCCUPANTS,
    "fatality_ratio": OCCUPANTS,
    "injured_loss_ratio": OCCUPANTS,
    "homeless_ratio": "residents",
    "affectedpop_loss_ratio": "residents",
    "collapsed_ratio": "number",
    "non_operational_ratio": "number",
} | {f"{name}_loss_ratio": name for name in ("residents", "area", "number", *OTHER_COSTS)}


def ratio_of(loss: str, model: Model) -> str:
    """The exposure's column of which `loss` is a ratio; "" for the people outside, say.

    `model` is the vulnerability or consequence model that gives the ratio.
    """
    if "[" in model.loss or getattr(model.curve, "unit", "ratio") != "ratio":
        return ""
    if part := part_of(loss, model):
        return VALUE if part == WHOLE else part
    return OCCUPANTS if loss.startswith("injury") else _MULTIPLIED.get(loss, "")


class Pairing:
    """The amounts of one exposure, for each column that `ratio_of` can name.

    `period` is one of the `PEOPLE`, and says whom deaths and injuries are counted among.
    """

    def __init__(self, exposure: Exposure, period: str | None = None) -> None:
        self._given, self._classes = cache(exposure._amounts), exposure.assets["taxonomy"]
        self._whole_only = self._has(VALUE) and not any(map(self._has, COSTS))
        self._present, self._who = self._in(period, exposure.name) if period else self._usually()

    def column(self, wanted: str) -> str:
        """A value that is not split at all follows the structure's curve."""
        return VALUE if wanted == "structural" and self._whole_only else wanted

    def amounts(self, wanted: str) -> Floats:
        """For each asset; NaN where the exposure does not give it."""
        if wanted == "residents" and not any(map(self._has, PEOPLE)):
            wanted = OCCUPANTS
        return self._present if wanted == OCCUPANTS else self._given(self.column(wanted))

    def notes(self, pairs: Iterable[tuple[str, str]]) -> list[str]:
        """What was paired, from each loss and the column of which it is a ratio."""
        wanted = [(loss, column) for loss, column in dict.fromkeys(pairs) if column]
        by_loss: dict[str, dict[str, None]] = {}
        for loss, column in wanted:
            if self._gives(column):
                words = self._who if column == OCCUPANTS else in_words(self.column(column))
                by_loss.setdefault(loss, {})[words] = None
        said = [
            f"{loss} multiplies {' or '.join(words)}{', by class' * (len(words) > 1)}"
            for loss, words in by_loss.items()
        ]
        notes = [f"Paired: {'; '.join(said)}."] if said else []
        columns = {column for _, column in wanted}
        if "structural" in columns and self._whole_only:
            notes.append(
                "The exposure does not split its value, so curves of the structure alone multiply "
                "all of it, as if finishes and contents were lost at the same rate. Give the "
                "structural, nonstructural and contents values to avoid that."
            )
        if VALUE in columns and any(
            column in COSTS and loss != REPAIR_COST and self._gives(column)
            for loss, column in wanted
        ):
            notes.append(
                f"A {REPAIR_COST} of the whole value includes the loss of its parts: do not add "
                "them to it."
            )
        return notes

    def doubts(self, multiplied: Mapping[str, Collection[str]]) -> list[str]:
        """How much of the value no curve reaches, from the columns that each class's multiply.

        A class with no cost at all is a gap, which is reported elsewhere.
        """
        parted = {
            name: own
            for name, own in multiplied.items()
            if VALUE not in own and any(cost in own for cost in COSTS)
        }
        left = {}
        for cost in filter(self._has, COSTS if parted else ()):
            rows = self._classes.isin([name for name, own in parted.items() if cost not in own])
            left[cost] = np.nansum(self._given(cost)[rows.to_numpy()])
        if not (lacking := [cost for cost, amount in left.items() if amount > 0]):
            return []
        share = sum(left.values()) / sum(np.nansum(self._given(cost)) for cost in COSTS)
        return [
            f"{100 * share:.2g} % of the value has no loss here: its classes have curves of some "
            f"parts, but none of the {' or '.join(lacking)} value. If a curve filed as structural "
            "is of the whole value, import it with --ratio-of whole."
        ]

    def _in(self, period: str, name: str) -> tuple[Floats, str]:
        period = choose("period", "average" if period == "avg" else period, PEOPLE)
        amounts = self._average()[0] if period == "average" else self._given(period)
        if np.isnan(amounts).all():
            given = ", ".join(filter(self._has, PEOPLE)) or "no period"
            raise InvalidInputError(f"{name} gives no occupants for {period}. It has {given}.")
        return amounts, "the residents" if period == "residents" else f"the {period} occupants"

    def _average(self) -> tuple[Floats, str]:
        """The file's own mean, or else, as in OpenQuake, the plain mean of its periods."""
        periods = np.array([self._given(period) for period in PERIODS])
        count = np.count_nonzero(~np.isnan(periods), axis=0)
        mean = np.nansum(periods, axis=0) / np.where(count, count, np.nan)
        named = list(filter(self._has, PERIODS))
        words = f"the {'mean of the ' * (len(named) > 1)}{' and '.join(named)} occupants"
        own = self._given("average")
        return first_given(own, mean), "the average occupants" if self._has("average") else words

    def _usually(self) -> tuple[Floats, str]:
        """Numbers that the user put in `occupants` win over those that the file gave."""
        listed, read = self._given(OCCUPANTS), headcount(self._given)
        if (listed != read)[~np.isnan(read)].any():
            return listed, in_words(OCCUPANTS)
        mean, words = self._average()
        if np.isnan(mean).all():
            return listed, f"{in_words(OCCUPANTS)}, as if all were inside"
        return first_given(mean, listed), words

    def _has(self, column: str) -> bool:
        return not np.isnan(self._given(column)).all()

    def _gives(self, wanted: str) -> bool:
        return not np.isnan(self.amounts(wanted)).all()


def in_words(column: str) -> str:
    return _IN_WORDS[column]
