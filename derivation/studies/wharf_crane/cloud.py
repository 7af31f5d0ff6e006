"""The wharf shaken by records that are scaled over a range of rock PGV."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError
from derivation.analysis.runner import Status
from derivation.fitting.checks import FEWEST_POINTS
from derivation.motions import preparation as motions
from derivation.motions.intensity import compute
from derivation.motions.intensity.ground import velocity
from derivation.motions.records import Record, esrm20
from derivation.motions.records.copies import without_copies
from derivation.motions.sets import Records
from derivation.structures.wharf.analyses import DEMANDS, Shaking, shake
from derivation.structures.wharf.wharf import Wharf
from derivation.studies.pipeline.analyses import Analysed, not_converged, run, tabulate
from derivation.studies.wharf_crane.refinement import MeshCheck, check_mesh

_STEPS_S = (0.001, 0.04)
_HIGHEST_PGV_M_S = 3.0
_LEAST_END = 0.95


@dataclass(frozen=True, eq=False, repr=False)
class WharfCloud(Analysed):
    """`analyses` has a row for each time history, and `records` are those used, unscaled."""

    wharf: Wharf
    records: tuple[Record, ...]
    analyses: pd.DataFrame
    settings: motions.Settings
    mesh_check: MeshCheck | None = None

    @property
    def usable(self) -> pd.DataFrame:
        """The analyses with demands. Unless one completed, they are lower bounds."""
        return self.analyses.dropna(subset=list(DEMANDS))

    def counts(self) -> pd.DataFrame:
        """How the analyses ended."""
        ends = self.analyses["status"].value_counts()
        return ends.reindex([status.value for status in Status], fill_value=0).to_frame("analyses")

    def __repr__(self) -> str:
        return f"Cloud of {len(self.analyses)} time histories of a wharf"


def analyse_cloud(
    wharf: Wharf,
    records: Records = "p695",
    *,
    analyses: int = 40,
    pgv_range_m_s: tuple[float, float] = (0.08, 1.0),
    least_vs30: float | None = 400.0,
    longest_s: float | None = None,
    time_step_s: float = 0.02,
    trim: bool = True,
    seed: int = 0,
    timeout_s: float | None = None,
) -> WharfCloud:
    """Run time histories at PGVs that are evenly spaced in logarithm, as rock outcrop motions.

    Records are drawn with a random polarity, and again with the other if they are too few.
    Stronger records take the higher PGVs, which keeps the scale factors moderate. The pushover
    is first run on the wharf's mesh and on a finer one, to measure the mesh's effect.
    """
    _check(analyses, pgv_range_m_s, time_step_s)
    pool, name = motions.record_set(records)
    pool = motions.no_longer_than(_on_firm_ground(pool, least_vs30), longest_s)
    cases = sorted(_draw(pool, analyses, seed), key=lambda case: _pgv(case[0]))
    rows, tasks = [], []
    for (record, sign), pgv in zip(cases, np.geomspace(*pgv_range_m_s, analyses), strict=True):
        scale = pgv / _pgv(record)
        ground_g = motions.resampled(record, time_step_s)
        if trim:
            ground_g = motions.strong_phase(ground_g, time_step_s, 1.0, _LEAST_END)
        tasks.append(Shaking(wharf, sign * scale * velocity(ground_g[0], time_step_s), time_step_s))
        facts = {"record": record.name, "vs30": record.vs30, "polarity": sign}
        rows.append(facts | {"scale": scale * record.scale, "pgv_m_s": pgv})
    mesh_check = check_mesh(wharf)
    # The strongest take longest, so they start first.
    outcomes = run(shake, tasks[::-1], timeout_s=timeout_s, also=not_converged)[::-1]
    table = tabulate(rows, outcomes, lambda one: {d: one.values.get(d, np.nan) for d in DEMANDS})
    used = tuple(dict.fromkeys(record for record, _ in cases))
    settings = motions.Settings(name, longest_s, time_step_s, trim)
    return WharfCloud(wharf, used, table, settings, mesh_check)


def _check(analyses: int, pgv_range_m_s: tuple[float, float], step_s: float) -> None:
    if analyses < FEWEST_POINTS:
        raise InvalidInputError(f"A fit needs {FEWEST_POINTS} or more analyses, not {analyses}.")
    if not 0 < pgv_range_m_s[0] < pgv_range_m_s[1] <= _HIGHEST_PGV_M_S:
        raise InvalidInputError(
            f"The range of PGV is {pgv_range_m_s}. Give a low and a high value in m/s, not cm/s, "
            f"up to {_HIGHEST_PGV_M_S:g}."
        )
    if not _STEPS_S[0] <= step_s <= _STEPS_S[1]:
        raise InvalidInputError(
            f"Give a time step of {_STEPS_S[0]} to {_STEPS_S[1]} s, not {step_s:g}."
        )


def _on_firm_ground(pool: list[Record], least_vs30: float | None) -> list[Record]:
    """A record that does not state its site is taken on trust."""
    if least_vs30 and any(esrm20.holds(one) and one.vs30 is None for one in pool):
        raise InvalidInputError(
            "ESRM20's records state no site, so those from firm ground cannot be picked out. Use "
            "p695, or set least_vs30 to None to apply them all as rock motions."
        )
    distinct = {record.sha256: record for record in pool if not record.vertical}.values()
    if firm := [one for one in distinct if one.vs30 is None or one.vs30 >= (least_vs30 or 0)]:
        return without_copies(firm)
    raise InvalidInputError("No horizontal record is from ground that firm. Lower least_vs30.")


def _draw(pool: list[Record], count: int, seed: int) -> list[tuple[Record, int]]:
    if count > 2 * len(pool):
        raise InvalidInputError(
            f"{len(pool)} records in two polarities make {2 * len(pool)} analyses, not {count}. "
            "Ask for fewer, give more records, or relax least_vs30 or longest_s."
        )
    rng = np.random.default_rng(seed)
    order, signs = rng.permutation(len(pool)), rng.choice([-1, 1], len(pool))
    return [(pool[at], turn * int(signs[at])) for turn in (1, -1) for at in order][:count]


def _pgv(record: Record) -> float:
    if peak := compute(record, "PGV [m/s]"):
        return peak
    raise InvalidInputError(f"The record {record.name} has no motion. Remove it.")
