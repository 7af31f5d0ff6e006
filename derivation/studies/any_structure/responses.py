"""The time histories of a structure: as a cloud, in stripes, or incrementally (IDA)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, cast, get_args

import pandas as pd

from catalog.errors import InvalidInputError, RunError
from catalog.measures import IntensityMeasure
from catalog.vocabulary import choose
from derivation.analysis.runner import Outcome, Status, run_tasks
from derivation.motions.records import Record
from derivation.motions.sets import (
    LEVEL_COUNT,
    RECORD_SET,
    Records,
    checked_levels,
    draw_records,
    recorded_values,
    set_name,
    study_measures,
)
from derivation.structures.excitation import Excitation
from derivation.structures.structure import Structure
from derivation.structures.tasks import respond
from derivation.studies.any_structure.levels import further_levels, pilot_levels
from derivation.studies.pipeline.analyses import (
    RESULTS,
    Analysed,
    count_ends,
    not_converged,
    require_results,
    scaled,
    tabulate,
)

Method = Literal["stripes", "ida", "cloud"]
Rule = Literal["exclude", "collapse"]

_MOST_ROUNDS = 7
_Case = tuple[int, float]  # a record's place in the set, and the level to scale it to


@dataclass(frozen=True, eq=False, repr=False)
class Responses(Analysed):
    """`analyses` has a row for each time history: record, scale, measures, peaks and status.

    The first of the `measures` is the model's. `non_convergence` is the stated rule for analyses
    that did not converge; their status stays what it was.
    """

    structure: Structure
    method: Method
    records: tuple[Record, ...]
    record_set: str
    measures: tuple[IntensityMeasure, ...]
    analyses: pd.DataFrame
    non_convergence: Rule

    @property
    def measure(self) -> IntensityMeasure:
        return self.measures[0]

    @property
    def usable(self) -> pd.DataFrame:
        """The analyses that the fit uses, with `level`, and a `demand` infinite at collapse."""
        ends = [*RESULTS, *[Status.NOT_CONVERGED] * (self.non_convergence == "collapse")]
        rows = self.analyses[self.analyses["status"].isin(ends)]
        demand = rows[self.structure.demand].where(rows["status"] == Status.COMPLETED, math.inf)
        return rows.assign(level=rows[self.measure.label], demand=demand)

    @property
    def inputs(self) -> dict[str, str]:
        """The hash of each record and of each file behind the structure, by name."""
        return self.structure.inputs | {record.name: record.sha256 for record in self.records}

    def counts(self) -> pd.DataFrame:
        """How the analyses ended: at each level, if the records share their levels."""
        level = self.analyses[self.measure.label] if self.method == "stripes" else "all"
        return count_ends(self.analyses.assign(level=level), "level")

    def __repr__(self) -> str:
        return f"{self.structure.name}, {self.method}: {len(self.analyses)} time histories"


def analyse_structure(
    structure: Structure,
    records: Records = RECORD_SET,
    *,
    method: Method = "stripes",
    record_count: int | None = None,
    seed: int = 0,
    im: str | IntensityMeasure = "AvgSa",
    levels: Sequence[float] | None = None,
    level_count: int = LEVEL_COUNT,
    scales: Sequence[float] | None = None,
    non_convergence: Rule = "exclude",
    timeout_s: float | None = None,
) -> Responses:
    """Run the time histories in worker processes. Records and `im` are as for `analyse_cloud`.

    Stripes scale every record to each of the `levels`, which a pilot chooses if they are None.
    IDA starts from the same analyses, and adds more until each record's passing of each state is
    bracketed. A cloud uses the records times each of the `scales`, by default as recorded.
    `timeout_s` is the time that one analysis may take.
    """
    method = cast(Method, choose("method", method, get_args(Method)))
    non_convergence = cast(
        Rule, choose("rule for non-convergence", non_convergence, get_args(Rule))
    )
    if (levels if method == "cloud" else scales) is not None:
        raise InvalidInputError("A cloud takes `scales`; stripes and IDA take `levels`.")
    rescaled = method != "cloud" or len(_checked_scales(scales)) > 1
    motions = draw_records(records, record_count, seed, rescaled=rescaled)
    measures = study_measures(structure.period_s, im)
    recorded = recorded_values(motions, measures)
    own = recorded[:, 0].tolist()
    done: dict[_Case, Outcome] = {}

    def run(cases: Sequence[_Case], label: str) -> None:
        excitations = [
            Excitation(motions[at].acceleration_g, motions[at].time_step_s, level / own[at])
            for at, level in cases
        ]
        tasks = [(structure.mechanics, excitation) for excitation in excitations]
        outcomes = run_tasks(respond, tasks, timeout_s=timeout_s, label=label)
        done.update(zip(cases, outcomes, strict=True))
        _require_results(list(done.values()), non_convergence)

    if method == "cloud":
        cases = [(at, k * value) for at, value in enumerate(own) for k in _checked_scales(scales)]
    else:
        if levels is None:
            levels = pilot_levels(structure, motions, recorded[:, 0], level_count, timeout_s)
        if not (levels := checked_levels(levels)):
            raise InvalidInputError("Give two or more levels, or none for a pilot to choose them.")
        cases = [(at, level) for at in range(len(own)) for level in levels]
    run(cases, "Time histories")
    for number in range(1, _MOST_ROUNDS + 1) if method == "ida" else ():
        if cases := _further_cases(structure, done):
            run(cases, f"Closing in, round {number}")
    facts = [scaled(motions[at], recorded[at], level, measures) for at, level in sorted(done)]
    table = tabulate(facts, [done[case] for case in sorted(done)])
    name = set_name(records)
    return Responses(structure, method, tuple(motions), name, measures, table, non_convergence)


def _require_results(outcomes: list[Outcome], rule: Rule) -> None:
    try:
        require_results(outcomes, not_converged if rule == "collapse" else None)
    except RunError as error:
        if rule == "collapse" or not any(map(not_converged, outcomes)):
            raise
        raise RunError(
            f"{error} If this model fails to converge only as it collapses, set non_convergence "
            "to collapse; no analysis will be repeated."
        ) from None


def _checked_scales(scales: Sequence[float] | None) -> list[float]:
    factors = [1.0] if scales is None else sorted(set(map(float, scales)))
    if not factors or not all(0 < factor < math.inf for factor in factors):
        raise InvalidInputError(f"Give one or more scales above zero, not {factors}.")
    return factors


def _further_cases(structure: Structure, done: dict[_Case, Outcome]) -> list[_Case]:
    curves: dict[int, dict[float, float]] = {}
    for (at, level), outcome in done.items():
        if outcome.status.repeatable:
            standing = outcome.status is Status.COMPLETED
            peak = outcome.values[structure.demand] if standing else math.inf
            curves.setdefault(at, {})[level] = peak
    return [
        (at, level)
        for at, curve in curves.items()
        for level in further_levels(curve, list(structure.thresholds.values()))
        if (at, level) not in done
    ]
