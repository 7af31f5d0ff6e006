"""Plan, run and tabulate: from the analyses that a study wants to a table of their demands."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from catalog.errors import RunError
from catalog.measures import IntensityMeasure
from derivation.analysis.runner import Outcome, Status, describe_statuses, run_batches, run_tasks
from derivation.motions.records import Record

Task = TypeVar("Task")
Facts = Mapping[Any, Any]
Rule = Callable[[Outcome], bool]

# No other end is taken for a collapse, unless a study's stated rule says so.
RESULTS = (Status.COMPLETED, Status.COLLAPSED)
_MOST_LOST = 0.1
_LEAST_SPAN = 3.0


def pilot_records(records: Sequence[Record], count: int) -> np.ndarray:
    """The places of up to `count` records, evenly spread over the set."""
    return np.unique(np.linspace(0, len(records) - 1, count).round().astype(int))


def levels_between(bottom: float, top: float, count: int) -> list[float]:
    """Evenly spaced in logarithm, to two digits. They reach down to a third of `top` at least."""
    levels = np.geomspace(min(bottom, top / _LEAST_SPAN), top, count)
    return [float(f"{level:.2g}") for level in levels]


def scaled(
    record: Record, recorded: np.ndarray, level: float, measures: Sequence[IntensityMeasure]
) -> dict[str, Any]:
    """The facts of a record at a `level` of the first measure. `recorded` holds it unscaled."""
    intensities = {
        m.label: level * (x / recorded[0]) for m, x in zip(measures, recorded, strict=True)
    }
    return {"record": record.name, "scale": level / recorded[0], **intensities}


def run(
    analyse: Callable[[Any], Any],
    tasks: Sequence[Task],
    *,
    label: str = "Time histories",
    batch: int | None = None,
    timeout_s: float | None = None,
    also: Rule | None = None,
) -> list[Outcome]:
    """Each task's outcome, from worker processes. With a `batch`, `analyse` takes so many."""
    if batch:
        outcomes = run_batches(analyse, tasks, size=batch, label=label, timeout_s=timeout_s)
    else:
        outcomes = run_tasks(analyse, tasks, label=label, timeout_s=timeout_s)
    return require_results(outcomes, also)


def require_results(outcomes: list[Outcome], also: Rule | None = None) -> list[Outcome]:
    """Refuse a study in which many analyses neither completed, collapsed nor count by `also`."""
    lost = [one for one in outcomes if one.status not in RESULTS and not (also and also(one))]
    if len(lost) > _MOST_LOST * len(outcomes):
        again = not all(outcome.status.repeatable for outcome in lost)
        raise RunError(
            f"Too many analyses gave no result ({describe_statuses(outcomes)})."
            + f" The first: {lost[0].message}" * bool(lost[0].message)
            + (" Run again to repeat only those that were lost." if again else "")
        )
    return outcomes


def not_converged(outcome: Outcome) -> bool:
    return outcome.status is Status.NOT_CONVERGED


def tabulate(
    facts: Iterable[Facts],
    outcomes: Iterable[Outcome],
    read: Callable[[Outcome], Facts] = lambda outcome: outcome.values,
) -> pd.DataFrame:
    """A row for each analysis: what was planned, the demands that `read` finds, and its status."""
    return pd.DataFrame(
        {**planned, **read(outcome), "status": outcome.status.value}
        for planned, outcome in zip(facts, outcomes, strict=True)
    )


class Analysed:
    """What a study returns once its analyses have run."""

    analyses: pd.DataFrame

    @property
    def usable(self) -> pd.DataFrame:
        """The analyses that completed or collapsed."""
        return self.analyses[self.analyses["status"].isin(RESULTS)]


def count_ends(analyses: pd.DataFrame, *by: str, sort: bool = True) -> pd.DataFrame:
    """The number of analyses with each status in each group, zeros included."""
    ends = analyses.groupby([*by, "status"], sort=sort).size().unstack()
    return ends.reindex(columns=[status.value for status in Status]).fillna(0).astype(int)
