"""Plan, run and tabulate: every class under every record."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from catalog.errors import FragilisError, InvalidInputError
from catalog.libraries import esrm20
from catalog.measures import IntensityMeasure, parse_measure
from catalog.measures.intensity import in_full
from derivation.motions.intensity.measures import scaling_power
from derivation.motions.records import Record
from derivation.motions.sets import Records, draw_records, given_records, recorded_values, set_name
from derivation.structures.fleet.peaks import peak_table
from derivation.studies.capacity_cloud.classes import CapacityClass
from derivation.studies.capacity_cloud.finding import Classes
from derivation.studies.capacity_cloud.likeness import Reference, analyse_references

#: Those of ESRM20, among which the most efficient is taken.
MEASURES = tuple(map(parse_measure, esrm20.MEASURES))
# Model-labelled: from below the yield of weak masonry to about the collapse of a ductile frame.
_PGA_LEVELS_G = (0.1, 0.2, 0.4, 0.8, 1.6)
_DIGITS = 6


@dataclass(frozen=True, eq=False, repr=False)
class Motions:
    """Each record at each of the `scales`. `name` is that of their set or sets."""

    records: tuple[Record, ...]
    scales: tuple[float, ...] = (1.0,)
    name: str = ""
    _values: dict[IntensityMeasure, np.ndarray] = field(default_factory=dict)

    @property
    def pairs(self) -> list[tuple[Record, float]]:
        return [(record, scale) for record in self.records for scale in self.scales]

    def intensities(self, measure: IntensityMeasure) -> np.ndarray:
        """One for each of the pairs."""
        if measure not in self._values:
            if not (power := scaling_power(measure)):
                raise InvalidInputError(
                    f"{measure.label} is no power of a record's scale. Use PGA, PGV, SA or AvgSa."
                )
            recorded = recorded_values(self.records, [measure])
            self._values[measure] = rounded((recorded * np.power(self.scales, power)).ravel())
        return self._values[measure]


@dataclass(frozen=True, eq=False, repr=False)
class Clouds:
    """`peaks_m` and `statuses` have a row for each class, and a column for each motion."""

    classes: tuple[CapacityClass, ...]
    motions: Motions
    peaks_m: np.ndarray
    statuses: np.ndarray
    left_out: dict[str, str]
    references: dict[str, Reference | str] = field(default_factory=dict)
    """By class, what it takes to compare these records with ESRM20's."""

    def table(self, at: int, measures: Sequence[IntensityMeasure] = ()) -> pd.DataFrame:
        """The analyses of one class, with ESRM20's measures and these."""
        records, scales = zip(*self.motions.pairs, strict=True)
        columns: dict[str, Any] = {
            "class": self.classes[at].name,
            "record": [record.name for record in records],
            "scale": scales,
            **{column(m): self.motions.intensities(m) for m in (*MEASURES, *measures)},
        }
        return pd.DataFrame(columns | {"peak_m": self.peaks_m[at], "status": self.statuses[at]})

    def __repr__(self) -> str:
        ends = ", ".join(
            f"{n:,} {end}" for end, n in pd.Series(self.statuses.ravel()).value_counts().items()
        )
        return f"{len(self.classes)} class(es) under {len(self.motions.pairs)} motions: {ends}."


def column(measure: IntensityMeasure) -> str:
    """The name of a measure's column, with its unit, which reads back as that measure."""
    return in_full(measure)


def rounded(values: np.ndarray) -> np.ndarray:
    """To the digits that a run stores, so that a refit starts from the same numbers."""
    return np.array([float(f"{x:.{_DIGITS}g}") for x in values.ravel()]).reshape(values.shape)


def analyse_classes(
    classes: Classes,
    records: Records = "esrm20",
    *,
    record_count: int | None = None,
    seed: int = 0,
    scales: Sequence[float] | None = None,
    **options: Any,
) -> Clouds:
    """Shake each class with each record at each scale, in OpenSees.

    By default, records that reach from 0.1 to 1.6 g are taken as they are, as is the set esrm20.
    Others get five scales, which bring their median PGA over that range. Of several sets, one that
    cannot be had is left out. Other options are the runner's, such as `workers`.
    """
    loaded, name, lacking = _load(records)
    factors = _scales(scales, loaded, name)
    drawn = draw_records(loaded, record_count, seed, rescaled=len(factors) > 1)
    motions = Motions(tuple(drawn), factors, name)
    motions.intensities(MEASURES[0])  # A record without motion is refused before any analysis.
    peaks, statuses = peak_table([one.spring for one in classes.found], motions.pairs, **options)
    references = analyse_references(classes.found, motions.pairs, **options)
    left_out = classes.left_out | lacking
    return Clouds(classes.found, motions, rounded(peaks), statuses, left_out, references)


def _load(source: Records) -> tuple[list[Record], str, dict[str, str]]:
    parts: list[Any] = [source] if isinstance(source, str | PathLike) else list(source)
    lacking: dict[str, str] = {}
    try:
        return given_records(parts), set_name(parts), lacking
    except FragilisError:
        if len(parts) < 2 or any(isinstance(part, Record) for part in parts):
            raise
    for part in parts:
        try:
            given_records(part)
        except FragilisError as error:
            lacking[f"the records {part}"] = str(error)
    had = [part for part in parts if f"the records {part}" not in lacking] or parts
    return given_records(had), set_name(had), lacking


def _scales(
    given: Sequence[float] | None, records: Sequence[Record], name: str
) -> tuple[float, ...]:
    if given is not None:
        if not (len(given) and all(0 < scale < np.inf for scale in given)):
            raise InvalidInputError(
                f"Scales are factors above zero, such as [0.5, 1, 2], not {given}."
            )
        return tuple(sorted(set(map(float, given))))
    peaks = recorded_values(records, MEASURES[:1])
    if name == "esrm20" or (peaks.min() <= _PGA_LEVELS_G[0] and peaks.max() >= _PGA_LEVELS_G[-1]):
        return (1.0,)
    return tuple(float(f"{level / np.median(peaks):.2g}") for level in _PGA_LEVELS_G)
