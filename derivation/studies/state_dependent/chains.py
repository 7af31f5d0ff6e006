"""Run chains of two events, and tabulate the damage before and after each."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError
from derivation.analysis.runner import Outcome, Status
from derivation.motions.records import Record
from derivation.motions.records.trimming import strong_phase
from derivation.motions.sets import (
    RECORD_SET,
    Records,
    draw_records,
    recorded_values,
    set_name,
    study_measures,
)
from derivation.structures.beam_stick.building import Building
from derivation.structures.beam_stick.events import Chain, run_chains
from derivation.structures.beam_stick.water import Flood
from derivation.studies.pipeline.analyses import (
    RESULTS,
    Analysed,
    count_ends,
    run,
)
from derivation.studies.state_dependent import sampling

HAZARDS = ("earthquake", "flood")
FEWEST_CHAINS = 60
_BATCH_SIZE = 10
_COLUMNS = ["record", "scale", "pga_g", "depth_m", "velocity_m_s"]


@dataclass(frozen=True, eq=False, repr=False)
class Chains(Analysed):
    """`analyses` has a row for each event that was applied; states are numbered from 0 to 4.

    The first event of a chain is `aimed` at a state, and enters no fit. `limit_depths` gives the
    depth in m that brings the intact building to each state.
    """

    building: Building
    records: tuple[Record, ...]
    analyses: pd.DataFrame
    limit_depths: pd.DataFrame
    settings: dict[str, Any]

    def observations(self, hazard: str, earlier: Sequence[str] = HAZARDS) -> pd.DataFrame:
        """The events of one hazard that a fit may use: on intact buildings, and after `earlier`."""
        rows = self.analyses
        history = (rows["step"] == 1) | rows["earlier_hazard"].isin(earlier)
        return rows[(rows["hazard"] == hazard) & history & ~rows["aimed"] & rows["state"].notna()]

    def counts(self) -> pd.DataFrame:
        """How the events ended, by hazard and by the building's state before them."""
        names = dict(enumerate(["intact", *self.building.thresholds]))
        ends = count_ends(self.analyses, "aimed", "hazard", "earlier_hazard", "initial_state")
        return ends.rename(names, level="initial_state")

    def __repr__(self) -> str:
        return f"{self.settings['chain_count']} chains on the {self.building.name}"


def analyse_chains(
    building: Building,
    records: Records = RECORD_SET,
    *,
    chain_count: int = 1200,
    seed: int = 0,
    pga_g: tuple[float, float] | None = None,
    velocity_m_s: tuple[float, float] = (1.0, 10.0),
    hydrostatic: float = 1.0,
    trim: bool = True,
    time_step_s: float = 0.01,
) -> Chains:
    """Single events on the intact building, then chains of a damaging event and a random one.

    The chains are shared equally between the four orders of hazard and the three damaged states.
    There are half as many single earthquakes, and twice as many single floods. Records are scaled
    to a PGA within `pga_g`, by default a range around the building's strength, and cut to their
    strong phase if `trim`; a degrading frame gets their tails too. `hydrostatic` is the share of
    still-water pressure that water behind the façade does not balance.
    """
    _check(building, chain_count, pga_g, velocity_m_s, hydrostatic, time_step_s)
    motions = draw_records(records, None, seed, rescaled=True)
    recorded_values(motions, study_measures(building.periods_s[0], "PGA")[:1])
    # A record's tail goes on wearing a degrading frame, and can bring it down.
    cut = partial(strong_phase, end=1.0) if building.degrades else strong_phase
    applied = [cut(record) for record in motions] if trim else motions
    ranges = [pga_g, pga_g] if pga_g else sampling.pga_ranges(building, applied)
    limits = sampling.limit_depths(building, velocity_m_s, hydrostatic)

    shake = partial(sampling.earthquakes, records=applied, pga_g=ranges[0], step_s=time_step_s)
    singles = shake(_hypercube(chain_count // 2, 2, [seed, 4]))
    alone = singles + sampling.floods(
        _hypercube(2 * chain_count, 2, [seed, 5]), limits, hydrostatic
    )
    rows = _run(building, [(one,) for one in alone], "Single events", 1)
    ended = [(one, row["state"]) for one, row in zip(singles, rows, strict=False)]
    pools = sampling.histories(building, ended, shake, min(2 * len(applied), chain_count // 5))

    def first(hazard: str, shares: np.ndarray) -> list[sampling.Draw]:
        if hazard == "flood":
            return sampling.damaging_floods(shares, limits, hydrostatic)
        return sampling.damaging_earthquakes(shares, pools)

    def second(hazard: str, shares: np.ndarray, yielded: bool) -> list[sampling.Draw]:
        if hazard == "flood":
            return sampling.floods(shares, limits, hydrostatic, worn=yielded and building.degrades)
        return shake(shares, pga_g=ranges[yielded])

    plans: list[tuple[sampling.Draw, ...]] = []
    for order, (one, other) in enumerate(itertools.product(HAZARDS, repeat=2)):
        # A hypercube for each initial state, so that each meets the whole range of second events.
        for state in range(1, 4):
            count = len(range(3 * order + state - 1, chain_count, 12))
            shares = _hypercube(count, 4, [seed, order, state])
            shares[:, 0] = (state - 1 + shares[:, 0]) / 3
            later = second(other, shares[:, 2:], yielded=state > 1)
            plans += zip(first(one, shares[:, :2]), later, strict=False)
    rows += _run(building, plans, "Chains", len(alone) + 1)
    settings = {
        "chain_count": chain_count,
        "seed": seed,
        "record_set": set_name(records),
        "pga_g": [list(one) for one in ranges],
        "velocity_m_s": list(velocity_m_s),
        "depth_m": sampling.deepest_m(limits),
        "hydrostatic": hydrostatic,
        "trim": trim,
        "time_step_s": time_step_s,
    }
    return Chains(building, tuple(motions), pd.DataFrame(rows), limits, settings)


def _run(
    building: Building, plans: Sequence[Sequence[sampling.Draw]], label: str, first_number: int
) -> list[dict[str, Any]]:
    specimen = building.specimen
    tasks = [Chain(specimen, tuple(one.event for one in plan)) for plan in plans]
    outcomes = run(run_chains, tasks, batch=_BATCH_SIZE, label=label)
    return [
        {"chain": number, **row}
        for number, (plan, outcome) in enumerate(zip(plans, outcomes, strict=True), first_number)
        for row in _rows(building, plan, outcome)
    ]


def _hypercube(count: int, size: int, seed: list[int]) -> np.ndarray:
    from scipy.stats.qmc import LatinHypercube

    return np.asarray(LatinHypercube(size, seed=np.random.default_rng(seed)).random(count))


def _rows(
    building: Building, plan: Sequence[sampling.Draw], outcome: Outcome
) -> Iterator[dict[str, Any]]:
    """Damage never heals: the state after an event is at least the one before it."""
    drifts = outcome.values.get("drifts", [])
    lost = outcome.status not in RESULTS
    before, earlier, count = 0, "none", len(drifts) + lost
    for step, draw in enumerate(plan[:count], 1):
        hazard = "flood" if isinstance(draw.event, Flood) else "earthquake"
        drift = drifts[step - 1] if step <= len(drifts) else np.nan
        after = max(before, building.state_at(drift))
        yield {
            "step": step,
            "hazard": hazard,
            "earlier_hazard": earlier,
            "aimed": step < len(plan),
            **dict.fromkeys(_COLUMNS),
            **draw.columns,
            "initial_state": before,
            "drift": drift,
            "state": np.nan if np.isnan(drift) else after,
            "status": (outcome.status if step == count else Status.COMPLETED).value,
        }
        before, earlier = after, hazard


def _check(
    building: Building,
    chain_count: int,
    pga_g: tuple[float, float] | None,
    velocity_m_s: tuple[float, float],
    hydrostatic: float,
    time_step_s: float,
) -> None:
    if chain_count < FEWEST_CHAINS:
        raise InvalidInputError(f"A fit needs {FEWEST_CHAINS} chains or more, not {chain_count}.")
    for name, ends, most in (("pga_g", pga_g, 10), ("velocity_m_s", velocity_m_s, 30)):
        if ends is not None and not (len(ends) == 2 and 0 < ends[0] < ends[1] <= most):
            raise InvalidInputError(
                f"{name} is {ends}. Give a lowest and a highest value, above 0 and up to {most}."
            )
    if not 0 <= hydrostatic <= 1:
        raise InvalidInputError(f"hydrostatic is a share from 0 to 1, not {hydrostatic:g}.")
    if not 0 < time_step_s <= (longest := building.periods_s[0] / 20):
        raise InvalidInputError(
            f"A time step of {time_step_s:g} s cannot follow a period of "
            f"{building.periods_s[0]:.3g} s. Give a time_step_s below {longest:.2g}."
        )
