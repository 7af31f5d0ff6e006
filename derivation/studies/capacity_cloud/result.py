"""What the study returns, and how the warnings of many classes are told."""

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from catalog.errors import FragilisWarning
from catalog.model import Model
from catalog.rating import Rating
from derivation.fitting.result import Fit
from derivation.studies.capacity_cloud import likeness
from derivation.studies.capacity_cloud.classes import CapacityClass
from derivation.studies.capacity_cloud.cloud import Clouds
from derivation.studies.capacity_cloud.finding import left_out_lines
from derivation.studies.pipeline.comparison import beside, shown

_WARNINGS_GIVEN = 12


@dataclass(frozen=True, eq=False, repr=False)
class ClassCurves:
    """`efficiency` is the dispersion from record to record under each measure compared."""

    capacity: CapacityClass
    analyses: pd.DataFrame
    fit: Fit
    fragility: Model
    vulnerability: Model
    ratings: tuple[Rating, ...]
    efficiency: dict[str, float]

    def summary(self) -> pd.DataFrame:
        table = beside(self.fit.curve)
        table.insert(0, "threshold_m", list(self.capacity.building.thresholds_m.values()))
        return table

    def __repr__(self) -> str:
        return shown(self.summary(), f"{self.fragility.id}, in {self.fragility.measure}")


@dataclass(frozen=True, eq=False, repr=False)
class CapacityFragility:
    """The curves of each class by name, and why anything was `left_out`."""

    clouds: Clouds
    classes: dict[str, ClassCurves]
    left_out: dict[str, str]

    @property
    def models(self) -> list[Model]:
        return [m for one in self.classes.values() for m in (one.fragility, one.vulnerability)]

    @property
    def ratings(self) -> list[Rating]:
        return [rating for one in self.classes.values() for rating in one.ratings]

    @property
    def analyses(self) -> Iterator[dict[Any, Any]]:
        return (row for one in self.classes.values() for row in one.analyses.to_dict("records"))

    @property
    def inputs(self) -> dict[str, str]:
        """The hash of each record and file."""
        files = (one.capacity.inputs.items() for one in self.classes.values())
        records = {record.name: record.sha256 for record in self.clouds.motions.records}
        return records | {name: digest for own in files for name, digest in own}

    def summary(self) -> pd.DataFrame:
        """A row for each class: its measure, four medians and dispersion."""
        rows = {}
        for name, one in self.classes.items():
            states = one.fit.states
            medians = {state: row["median"] for state, row in states.items()}
            rows[name] = {"measure": one.fragility.measures[0].label, **medians}
            rows[name] |= {
                "beta": states["complete"]["beta"],
                "warnings": len(one.fragility.warnings),
            }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("class")

    def __repr__(self) -> str:
        return "\n".join([shown(self.summary()), *left_out_lines(self.left_out)])


def give_warnings(result: CapacityFragility) -> None:
    """Each warning once, with whom it concerns. The rarest of many are only counted."""
    total = len(result.classes)
    whose = {t: n for n, one in reversed(result.classes.items()) for t in one.fragility.warnings}
    counts = Counter(text for one in result.classes.values() for text in one.fragility.warnings)
    texts = left_out_lines(result.left_out)
    unlike = sum(count for text, count in counts.items() if text.startswith(likeness.UNLIKE))
    if unlike > 1:
        texts.append(f"{unlike} of {total} classes rest on records unlike those of ESRM20.")
    scaled = [one.capacity for one in result.classes.values() if one.capacity.neighbours]
    if len(scaled) > 1:
        errors = sorted(one.added["scaling"] for one in scaled)
        texts.append(
            f"{len(scaled)} classes are scaled from other heights. The error of that, "
            f"{errors[0]:.2f} to {errors[-1]:.2f} in ln intensity, is added to their dispersion. "
            "Each model's warning says how it was measured."
        )
        for one in scaled:
            del counts[one.building.doubts[0]]
    for text, count in counts.most_common(_WARNINGS_GIVEN):
        who = f"{whose[text]}{f' and {count - 1} more' * (count > 1)}: "
        texts.append(who * (count < total) + text)
    if (rest := len(counts) - _WARNINGS_GIVEN) > 0:
        texts.append(f"{rest} more warning(s) concern single classes, and stand in their models.")
    for text in texts:
        warnings.warn(text, FragilisWarning, stacklevel=3)
