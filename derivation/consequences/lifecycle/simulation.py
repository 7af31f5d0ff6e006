"""Simulated lives under mainshocks, aftershocks, corrosion and repair (MEDiate 6.2.3.4)."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.curves import Floats
from catalog.errors import FragilisWarning, InvalidInputError
from catalog.model import Model
from catalog.vocabulary import NO_DAMAGE, choose
from derivation.consequences.lifecycle import consequences
from derivation.consequences.lifecycle.asset import Asset, tabulate
from derivation.consequences.lifecycle.consequences import Consequence
from derivation.consequences.lifecycle.events import Events, Indices, sample_events
from derivation.consequences.lifecycle.hurdle import Corrosion
from derivation.consequences.lifecycle.seismicity import Seismicity

# Halton points are not independent, so errors come from batches that are scrambled apart.
_FEWEST_BATCHES = 20
_EVENTS_A_BATCH = 500_000
_MOST_EVENTS_A_LIFE = 10_000
_NOTABLE = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Each table has a column for each case: `MS` for mainshocks, `+AS` with aftershocks and
    `+DE` with corrosion. All cases share the same earthquakes. Losses are present values.
    """

    losses: pd.DataFrame
    """Each life's loss."""
    by_year: pd.DataFrame
    """The mean loss up to each year."""
    final_states: pd.DataFrame
    """The share of lives that end in each state."""
    _batch: Indices

    def summary(self) -> pd.DataFrame:
        """Each case's mean loss and its increase over `MS`, each with its standard error."""
        means, batches = self.losses.mean(), self.losses.groupby(self._batch).mean()
        base = means["MS"] or np.nan
        ratios = means / base
        residuals = batches - np.outer(batches["MS"], ratios)
        columns = {
            "mean": means,
            "standard_error": batches.sem(),
            "increase": ratios - 1,
            "increase_error": residuals.sem() / base,
            "no_loss": (self.losses == 0).mean(),
            "p95": self.losses.quantile(0.95),
        }
        return pd.DataFrame(columns).rename_axis("case")

    def __repr__(self) -> str:
        return self.summary().to_string(float_format="{:.3g}".format)


def simulate(
    fragility: Model | Sequence[Model],
    seismicity: Seismicity,
    consequence: Consequence,
    *,
    repair_times: Consequence | None,
    corrosion: Corrosion | None = None,
    weakening_per_mm: float = 0.0,
    years: int = 50,
    lives: int = 100_000,
    discount_rate: float = 0.0,
    charged: Literal["once", "each_event"] = "once",
    sampling: Literal["halton", "random"] = "halton",
    quantity: str | None = None,
    seed: int = 0,
) -> Simulation:
    """Follow each life from event to event, with and without aftershocks and corrosion.

    `corrosion` acts through several models with the condition `corrosion_mm`, or through one
    whose medians fall by the factor exp(-weakening_per_mm × ψ). `repair_times` of None means no
    repair. `once` charges what an event adds to the cost of the state; `each_event` charges the
    whole cost of the state after every event, as the report's equation 30 does.
    """
    consequences.require_count(years=years, lives=lives)
    asset = tabulate(fragility, seismicity, repair_times, weakening_per_mm)
    _check_corrosion(asset, corrosion, years)
    states = asset.models[0].states
    charges = _charges(consequence, asset, charged, quantity)
    halton = choose("sampling", sampling, ("halton", "random")) == "halton"
    sizes = _batch_sizes(seismicity, years, lives, seed)
    losses: dict[str, list[NDArray[Any]]] = {}
    yearly: dict[str, NDArray[Any]] = {}
    ends: dict[str, Indices] = {}
    for size, rng in zip(sizes, np.random.default_rng(seed).spawn(len(sizes)), strict=True):
        sampled, quantiles = sample_events(seismicity, size, years, rng, halton)
        last_draws = rng.random(size)
        for case, events, depths in _cases(sampled, corrosion, quantiles):
            before, after, final = _live(asset, events, depths, years, last_draws)
            paid = charges[before, after] * consequences.present_value(events.year, discount_rate)
            losses.setdefault(case, []).append(np.bincount(events.life, paid, size))
            in_year = np.bincount(events.year.astype(int) + 1, paid, years + 1)
            yearly[case] = yearly.get(case, 0) + in_year
            ends[case] = ends.get(case, 0) + np.bincount(final, minlength=len(states) + 1)
    return Simulation(
        pd.DataFrame({case: np.concatenate(parts) for case, parts in losses.items()}),
        pd.DataFrame(yearly).cumsum().rename_axis("year") / lives,
        pd.DataFrame(ends, pd.Index([NO_DAMAGE, *states], name="state")) / lives,
        np.repeat(np.arange(len(sizes)), sizes),
    )


def _cases(
    sampled: Events, corrosion: Corrosion | None, quantiles: Floats
) -> list[tuple[str, Events, Floats]]:
    """Each case's name, its events, and ψ at each of them."""
    sets = {"MS": sampled.take(np.flatnonzero(sampled.mainshock)), "MS+AS": sampled}
    cases = [(name, events, np.zeros(len(events.life))) for name, events in sets.items()]
    if corrosion is not None:
        paths, ages = corrosion.quantiles(quantiles), corrosion.ages_years
        for name, events in sets.items():
            column = np.searchsorted(ages, events.year, side="right") - 1
            low, high = paths[events.life, column], paths[events.life, column + 1]
            way = (events.year - ages[column]) / np.diff(ages)[column]
            cases.append((f"{name}+DE", events, low + way * (high - low)))
    return cases


def _live(
    asset: Asset, events: Events, depths: Floats, years: int, last_draws: Floats
) -> tuple[Indices, Indices, Indices]:
    """The state before and after each event, and at the end of each life."""
    counts = np.bincount(events.life, minlength=len(last_draws))
    firsts = np.cumsum(counts) - counts
    state, clock = np.zeros(len(counts), np.intp), np.zeros(len(counts))
    before, after = np.zeros((2, len(depths)), np.intp)
    life = np.arange(len(counts))
    for rank in range(counts.max()):
        life = life[counts[life] > rank]
        at = firsts[life] + rank
        waited = events.year[at] - clock[life]
        before[at] = asset.repaired(state[life], waited, events.repair_draw[at])
        after[at] = asset.shaken(
            before[at], events.log_intensity[at], depths[at], events.damage_draw[at]
        )
        state[life], clock[life] = after[at], events.year[at]
    return before, after, asset.repaired(state, years - clock, last_draws)


def _charges(consequence: Consequence, asset: Asset, charged: str, quantity: str | None) -> Floats:
    """The cost of an event, by the states before and after it."""
    states = asset.models[0].states
    costs, unit = consequences.by_state(consequence, states, asset.models, quantity)
    if consequences.periods_a_year(unit):
        raise InvalidInputError(
            f"The simulation charges for events, not for time as {unit} does. Use markov for it."
        )
    if choose("way to charge", charged, ("once", "each_event")) == "once":
        return consequences.increases(costs)
    return np.tile(costs, (len(costs), 1))


def _batch_sizes(source: Seismicity, years: int, lives: int, seed: int) -> list[int]:
    if lives < _FEWEST_BATCHES or seed < 0:
        raise InvalidInputError(f"Give {_FEWEST_BATCHES} lives or more, and a seed of 0 or more.")
    each = source.rate * years * (1 + source.mean_aftershocks())
    if each > _MOST_EVENTS_A_LIFE:
        raise InvalidInputError(
            f"A life has {each:,.0f} earthquakes on average, more than {_MOST_EVENTS_A_LIFE:,}. "
            "Raise least_magnitude to where shaking can do damage, and lower the rate to match."
        )
    count = max(_FEWEST_BATCHES, int(lives * max(each, 10) / _EVENTS_A_BATCH) + 1)
    return [lives // count + (batch < lives % count) for batch in range(count)]


def _check_corrosion(asset: Asset, corrosion: Corrosion | None, years: int) -> None:
    matters = bool(asset.weakening_per_mm) or len(asset.models) > 1
    if matters != (corrosion is not None):
        raise InvalidInputError(
            "Corrosion needs both its course (corrosion) and its effect (weakening_per_mm, or "
            "models for several levels of corrosion). Give both or neither."
        )
    if corrosion is None:
        return
    if corrosion.ages_years[-1] < years:
        raise InvalidInputError(
            f"The corrosion model ends at {corrosion.ages_years[-1]:g} years. Extend it to {years}."
        )
    paths = corrosion.quantiles(np.linspace(0, 1, 200, endpoint=False))
    final = np.array([np.interp(years, corrosion.ages_years, path) for path in paths])
    if len(asset.models) > 1 and (share := np.mean(final > asset.corrosion_mm[-1])) > _NOTABLE:
        warnings.warn(
            f"{share:.0%} of lives corrode beyond the last model ({asset.corrosion_mm[-1]:g} mm) "
            "and keep that model. The effect of corrosion is too low; add a more corroded one.",
            FragilisWarning,
            stacklevel=3,
        )
