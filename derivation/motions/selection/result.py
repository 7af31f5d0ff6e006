"""What every selection returns, and the checks that they share."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from catalog.errors import FragilisWarning, InvalidInputError
from derivation.motions.intensity.measures import Measure, compute, scaling_power
from derivation.motions.records.copies import without_copies
from derivation.motions.records.record import Array, Motion, Record, RecordPair, leading

if TYPE_CHECKING:
    import pandas as pd

SCALE_LIMITS = (0.25, 3.0)
"""Groningen, section 4.1.3."""


class SelectionError(InvalidInputError):
    """The candidate records cannot meet what is asked."""


@dataclass(frozen=True, eq=False, repr=False)
class Selection:
    """Chosen records or pairs, already scaled, with the measure's value for each.

    `checks` says how well the set meets its aim, and `warnings` where it does not.
    """

    records: tuple[Motion, ...]
    values: Array
    checks: dict[str, float]
    warnings: tuple[str, ...]

    def table(self) -> "pd.DataFrame":
        """One row for each record: name, scale factor, value, event, distance and site."""
        import pandas as pd

        return pd.DataFrame(map(_row, self.records, self.values))

    def __repr__(self) -> str:
        return f"Selection({len(self.records)} records, {self.checks}, warnings={self.warnings})"


@dataclass(frozen=True, eq=False, repr=False)
class SequenceSelection:
    """Sequences of two shocks: `first.records[i]` is followed by `second.records[i]`.

    `counts[j, k]` is the number with the first in bin j and the second in bin k.
    """

    first: Selection
    second: Selection
    counts: Array
    warnings: tuple[str, ...]

    def table(self) -> "pd.DataFrame":
        """One row for each sequence, with the columns of both shocks."""
        first, second = self.first.table(), self.second.table()
        return first.add_prefix("first_").join(second.add_prefix("second_"))

    def __repr__(self) -> str:
        return f"SequenceSelection({len(self.first.records)} sequences, warnings={self.warnings})"


def _row(motion: Motion, value: float) -> dict[str, Any]:
    record = leading(motion)
    details = ("event", "magnitude", "distance_km", "vs30", "simulated")
    return {"record": motion.name, "scale": record.scale, "value": value} | {
        name: getattr(record, name) for name in details
    }


def announce(notes: Iterable[str]) -> tuple[str, ...]:
    """Give each note as a warning, and return them for the result to keep."""
    kept = tuple(notes)
    for note in kept:
        warnings.warn(note, FragilisWarning, stacklevel=3)
    return kept


def candidates(
    records: Iterable[Motion], count: int, scale_limits: tuple[float, float]
) -> list[Motion]:
    """The distinct records, once the request has been checked.

    Copies at different scales are distinct only if none may be scaled.
    """
    given = list(records)
    if not given or not any(all(isinstance(m, k) for m in given) for k in (Record, RecordPair)):
        raise SelectionError("Select from a list of records, as load_records gives, or of pairs.")
    if count < 2:
        raise SelectionError(f"Select two or more records, not {count}.")
    if not 0 < scale_limits[0] <= scale_limits[1] < np.inf:
        raise SelectionError(f"Scale limits must be positive, the lower first, not {scale_limits}.")
    distinct = list({motion.sha256: motion for motion in given}.values())
    return distinct if tuple(scale_limits) == (1, 1) else without_copies(distinct)


def scalable_values(motions: Sequence[Motion], measure: Measure) -> tuple[Array, int]:
    """The measure of each record, and the power to which scaling acts on it (0 if none does)."""
    values = np.array([compute(motion, measure) for motion in motions])
    if not values.all():
        raise SelectionError(f"{motions[int(values.argmin())].name} has no motion. Leave it out.")
    return values, scaling_power(measure) or 0


def simulated_note(motions: Iterable[Motion]) -> list[str]:
    """A note on simulated records, if there are any."""
    count = sum(motion.simulated for motion in motions)
    return [f"{count} of the selected records are simulated."] if count else []
