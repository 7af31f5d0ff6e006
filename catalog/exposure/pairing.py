"""Which of an exposure's amounts a loss ratio multiplies.

A repair cost ratio is of the whole replacement value, as in ESRM20, unless its model says that it
is of one part, as GEM's do. The wrong pair is off by the part's share, often a factor of three.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from catalog.exposure.inventory import Exposure
from catalog.model import Model, part_of
from catalog.vocabulary import COSTS, REPAIR_COST, WHOLE

VALUE, OCCUPANTS = "value", "occupants"
_IN_WORDS = {VALUE: "the whole replacement value", OCCUPANTS: "the occupants"} | {
    cost: f"the {cost} value" for cost in COSTS
}


def ratio_of(loss: str, model: Model) -> str:
    """The exposure's column of which `loss` is a ratio; "" for the people outside, say.

    `model` is the vulnerability or consequence model that gives the ratio.
    """
    if "[" in model.loss or getattr(model.curve, "unit", "ratio") != "ratio":
        return ""
    if loss in ("fatality_inside", "fatality_ratio") or loss.startswith("injury"):
        return OCCUPANTS
    return VALUE if (part := part_of(loss, model)) == WHOLE else part


class Pairing:
    """The amounts of one exposure, for each column that `ratio_of` can name."""

    def __init__(self, exposure: Exposure) -> None:
        self._amounts = {name: exposure._amounts(name) for name in ("", *_IN_WORDS)}
        self._whole_only = self._gives(VALUE) and not any(map(self._gives, COSTS))

    def column(self, wanted: str) -> str:
        """A value that is not split at all follows the structure's curve."""
        return VALUE if wanted == "structural" and self._whole_only else wanted

    def amounts(self, wanted: str) -> NDArray[np.float64]:
        """For each asset; NaN where the exposure does not give it."""
        return self._amounts[self.column(wanted)]

    def notes(self, pairs: Iterable[tuple[str, str]]) -> list[str]:
        """What was paired, from each loss and the column of which it is a ratio."""
        wanted = [(loss, column) for loss, column in dict.fromkeys(pairs) if column]
        by_loss: dict[str, dict[str, None]] = {}
        for loss, column in wanted:
            if self._gives(self.column(column)):
                by_loss.setdefault(loss, {})[in_words(self.column(column))] = None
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

    def _gives(self, column: str) -> bool:
        return not np.isnan(self._amounts[column]).all()


def in_words(column: str) -> str:
    return _IN_WORDS[column]
