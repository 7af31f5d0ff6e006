"""The records of a study, and the measures in which they are scaled."""

from collections.abc import Sequence
from os import PathLike

import numpy as np

from catalog.errors import InvalidInputError
from catalog.measures import GRONINGEN_AVGSA, IntensityMeasure, parse_measure
from derivation.motions.intensity.measures import compute, record_measure, scaling_power
from derivation.motions.records import Record, load_records
from derivation.motions.records.copies import without_copies
from derivation.motions.records.sources import SETS, Source

RECORD_SET = "p695-farfield"
FEWEST_RECORDS = 4
LEVEL_COUNT = 8

Records = Source | Sequence[Source] | Sequence[Record]


def set_name(source: Records) -> str:
    """The named sets among the sources, and then "the user's own" for any others."""
    # An iterator, such as that of `Path.glob`, must not be used up here.
    parts = source if isinstance(source, list | tuple) and source else [source]
    named = [one.lower() for one in parts if isinstance(one, str) and one.lower() in SETS]
    own = ["the user's own"] if len(named) < len(parts) else []
    return " and ".join([*dict.fromkeys(named), *own])


def given_records(source: Records) -> list[Record]:
    """The records themselves, or those of the sets, files and folders named."""
    parts = [source] if isinstance(source, str | PathLike) else list(source)
    loaded = [part for part in parts if isinstance(part, Record)]
    named = [part for part in parts if not isinstance(part, Record)]
    if loaded and named:
        raise InvalidInputError(
            f"Give either records or their sources, not both. Read {named[0]} with load_records, "
            "and join the two lists."
        )
    return loaded or load_records(named)


def draw_records(
    source: Records, count: int | None, seed: int, *, rescaled: bool = False
) -> list[Record]:
    """`count` of the records, drawn at random and kept in their order; all if None.

    If they are to be `rescaled`, those that differ from another in scale alone are left out first.
    """
    given = given_records(source)
    records = without_copies(given) if rescaled else given
    count = len(records) if count is None else count
    if count > len(records):
        copies = " that are not scaled copies" if len(records) < len(given) else ""
        raise InvalidInputError(
            f"{count} records were asked for, but the set has {len(records)}{copies}."
        )
    require_enough(count)
    chosen = np.random.default_rng(seed).permutation(len(records))[:count]
    return [records[index] for index in sorted(chosen)]


def require_enough(count: int) -> None:
    if count < FEWEST_RECORDS:
        raise InvalidInputError(
            f"A dispersion needs {FEWEST_RECORDS} records or more, not {count}."
        )


def study_measures(period_s: float, im: str | IntensityMeasure) -> tuple[IntensityMeasure, ...]:
    """The chosen measure, then AvgSa, SA at the elastic period and PGA."""
    at_period = parse_measure(f"SA({max(round(period_s, 2), 0.01)})")
    named = {"avgsa": GRONINGEN_AVGSA, "sa": at_period, "sa(t1)": at_period}
    chosen = record_measure(named.get(str(im).strip().casefold(), im))
    if scaling_power(chosen) != 1:
        raise InvalidInputError(
            f"{chosen.label} is not proportional to a record's scale. Use AvgSa, SA, PGA or PGV."
        )
    others = [GRONINGEN_AVGSA, at_period, parse_measure("PGA")]
    return (chosen, *(other for other in others if other.label != chosen.label))


def recorded_values(records: Sequence[Record], measures: Sequence[IntensityMeasure]) -> np.ndarray:
    """A row of measures for each record."""
    values = np.array([[compute(record, one) for one in measures] for record in records])
    if not values.all():
        still = records[int(np.argmin(values.min(axis=1)))]
        raise InvalidInputError(f"The record {still.name} has no motion. Remove it.")
    return values


def checked_levels(levels: Sequence[float]) -> list[float]:
    """Distinct and rising. There may be none."""
    levels = sorted(set(map(float, levels)))
    if len(levels) == 1 or not all(0 < level < np.inf for level in levels):
        raise InvalidInputError(f"A regression needs two or more levels above zero, not {levels}.")
    return levels
