"""What a user must know about the sample behind a frame's curves, and the ratings it earns."""

from collections.abc import Mapping, Sequence

import pandas as pd

from derivation.motions.preparation import Settings
from derivation.motions.records import Record

# SIGMA-2, section 6: a fragility curve usually needs 40 to 100 records.
ENOUGH_MOTIONS = 40
_FEW_RECORDS = 20
_LARGE_SCALE, _FEW_STRETCHED = 5.0, 0.05
_EFFICIENT_WITHIN = 1.2

Judgements = Mapping[str, tuple[str, str]]
"""A level and its reason, for each criterion of MEDiate Table 3-1 that a run can decide."""


def sample_doubts(count: int, what: str, lost: int, settings: Settings) -> list[str]:
    """`count` independent motions were used, and `lost` analyses gave no result."""
    doubts = []
    if count < ENOUGH_MOTIONS:
        doubts.append(
            f"This model comes from a small sample, {count} {what}. It shows the method; do not "
            f"base a decision on it. Use {ENOUGH_MOTIONS} or more."
        )
    if settings.longest_s is not None:
        doubts.append(
            f"Only records with a significant duration of at most {settings.longest_s:g} s were "
            "used. Longer ones tend to do more damage."
        )
    if lost:
        doubts.append(
            f"{lost} analyses neither completed nor collapsed and are left out. If they were near "
            "collapse, the curves are too low."
        )
    return doubts


def record_doubts(count: int, scales: "pd.Series[float]") -> list[str]:
    """Too few records, or too many that were scaled far."""
    found = []
    if count < _FEW_RECORDS:
        found.append(f"Only {count} records were used, so the curves are imprecise.")
    if (stretched := int((scales > _LARGE_SCALE).sum())) > _FEW_STRETCHED * len(scales):
        found.append(
            f"{stretched} of {len(scales)} analyses scale a record by more than "
            f"{_LARGE_SCALE:g} (up to {scales.max():.1f}), which can bias the response."
        )
    return found


def describe_records(records: Sequence[Record], record_set: str) -> str:
    simulated = sum(record.simulated for record in records)
    kind = f", {simulated} of them simulated" if simulated else ""
    return f"{len(records)} horizontal components ({record_set}{kind})"


def judge_measure(label: str, efficiency: Mapping[str, float]) -> tuple[str, str]:
    """A level and its reason, from the dispersion under each of the measures compared."""
    efficient = efficiency[label] <= _EFFICIENT_WITHIN * min(efficiency.values())
    shown = [label, *sorted(efficiency, key=efficiency.__getitem__)[:4]]
    compared = ", ".join(f"{name} {beta:.2f}" for name, beta in efficiency.items() if name in shown)
    return "high" if efficient else "low", (
        f"Its dispersion is {'within' if efficient else 'more than'} 20 % "
        f"{'of' if efficient else 'above'} the lowest of the measures compared ({compared}). "
        "Sufficiency was not rated."
    )
