"""Monte Carlo over shaking and damage, until the mean performance is known well enough."""

import math
import warnings
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from catalog.curves import Floats
from catalog.errors import FragilisWarning, InvalidInputError
from catalog.measures import IntensityMeasure
from catalog.mixes import WEAK, Mix
from catalog.vocabulary import NO_DAMAGE
from derivation.consequences.port.fragilities import Find, Fragility, fit_components
from derivation.consequences.port.outcome import PortPerformance
from derivation.consequences.port.shaking import Shaking
from derivation.consequences.port.system import Flags, Port
from derivation.consequences.risk.fitness import Conversions, collected

BATCH = 1000
_NORMAL_95 = 1.96


class _Tally:
    """Counts over the scenarios. Index 0 takes unknown components as out, and 1 as sound."""

    def __init__(self, port: Port, fragilities: Mapping[str, Fragility]) -> None:
        self.port, self.fragilities, self.count = port, fragilities, 0
        self.working = np.zeros((2, len(port.components)))
        self.states = {n: np.zeros(1 + len(f.mix.first.states)) for n, f in fragilities.items()}
        self.levels: tuple[Counter[float], ...] = (Counter(), Counter())
        self.outside: Counter[str] = Counter()
        self._moments = np.zeros((2, 2))

    def add(self, rng: np.random.Generator, shaking: Shaking, count: int) -> None:
        port = self.port
        sound = self._sound(rng, shaking.sample(rng, len(port.components), count), count)
        unknown = np.array([[one.id not in self.fragilities] for one in port.components])
        for bound, assumed in enumerate((sound, sound | unknown)):
            works = port.working(assumed)
            self.working[bound] += works.sum(axis=1)
            # Rounded, so that equal sums of different cranes are one level.
            shares = (port.capacities @ works / port.capacities.sum()).round(10)
            levels, counts = np.unique(shares, return_counts=True)
            self.levels[bound].update(dict(zip(levels.tolist(), counts.tolist(), strict=True)))
            self._moments[bound] += shares.sum(), (shares**2).sum()
        self.count += count

    def progress(self) -> dict[str, float]:
        """The means so far, and the half-width of their 95 % confidence interval."""
        means, squares = (self._moments / self.count).T
        variance = max(float((squares - means**2).max()), 0) / (self.count - 1)
        # An outcome not yet seen may have a probability of up to 3 / n.
        margin = max(_NORMAL_95 * math.sqrt(variance), 3 / self.count)
        return {"scenarios": self.count, "lowest": means[0], "highest": means[1], "margin": margin}

    def _sound(
        self, rng: np.random.Generator, felt: Mapping[IntensityMeasure, Floats], count: int
    ) -> Flags:
        draws = rng.random((len(self.port.components), count))
        sound = np.zeros(draws.shape, bool)
        for row, component in enumerate(self.port.components):
            if fragility := self.fragilities.get(component.id):
                exceedance, outside = _exceedance(fragility.mix, felt, row)
                state = (exceedance > draws[row]).sum(axis=0)
                self.states[component.id] += np.bincount(state, minlength=1 + len(exceedance))
                sound[row] = state < fragility.fails_at
                self.outside[component.id] += int(np.sum(outside))
        return sound


def _exceedance(
    mix: Mix, felt: Mapping[IntensityMeasure, Floats], row: int
) -> tuple[Floats, Flags]:
    """By state and scenario, the weighted mean of the models; and where one is out of its range."""
    shares, beyond = [], []
    for model, weight in mix.parts:
        at = [felt[own][row] for own in model.measures]
        reached = np.array(model.require_curve().evaluate(*at))
        # Where curves cross, the severest state reached counts.
        shares.append(weight * np.maximum.accumulate(reached[::-1])[::-1])
        ranges = zip(at, model.valid_range, strict=False)
        beyond += [(x < low) | (x > high) for x, (low, high) in ranges]
    return np.sum(shares, axis=0), np.asarray(np.any(beyond, axis=0))


def simulate_port(
    port: Port,
    find: Find,
    shaking: Shaking,
    *,
    conversions: Conversions | None,
    tolerance: float,
    max_scenarios: int,
    seed: int,
) -> PortPerformance:
    """Add batches until the mean performance is within `tolerance`, with 95 % confidence."""
    if not 0 < tolerance < 1 or max_scenarios < BATCH or seed < 0:
        raise InvalidInputError(
            f"Give a tolerance between 0 and 1, max_scenarios of {BATCH} or more, and a seed from "
            f"0; not {tolerance:g}, {max_scenarios} and {seed}."
        )
    notes = list(port.notes)
    with collected(notes):
        fragilities, gaps, remarks = fit_components(port, find, list(shaking.medians), conversions)
    tally, rng = _Tally(port, fragilities), np.random.default_rng(seed)
    history: list[dict[str, float]] = []
    converged = False
    while not converged and tally.count < max_scenarios:
        tally.add(rng, shaking, min(BATCH, max_scenarios - tally.count))
        history.append(tally.progress())
        converged = history[-1]["margin"] <= tolerance
    doubts = _doubts(tally, gaps)
    if not converged:
        doubts.append(
            f"After {tally.count} scenarios the performance is known to ± "
            f"{history[-1]['margin']:.2g}, not ± {tolerance:g}. Raise max_scenarios."
        )
    for text in doubts:
        warnings.warn(text, FragilisWarning, stacklevel=3)
    levels = pd.DataFrame(dict(zip(("unknown_out", "unknown_sound"), tally.levels, strict=True)))
    levels = levels.fillna(0).sort_index().rename_axis("performance") / tally.count
    return PortPerformance(
        port=port,
        components=_components(tally, gaps),
        damage=_damage(tally),
        distribution=levels if gaps else levels.iloc[:, :1].set_axis(["probability"], axis=1),
        history=pd.DataFrame(history).set_index("scenarios"),
        converged=converged,
        unassessed=gaps,
        notes=(*notes, *remarks, *doubts),
    )


def _components(tally: _Tally, gaps: Mapping[str, str]) -> pd.DataFrame:
    table = tally.port.table()[["terminal", "capacity", "fails_at"]]
    known = tally.fragilities
    failed = {name: tally.states[name][one.fails_at :].sum() for name, one in known.items()}
    highest, lowest = 1 - tally.working / tally.count
    exposed = table.index.isin(tally.port.depending_on(gaps))
    out = np.where(exposed, np.nan, lowest)
    return table.assign(
        model=[known[name].source if name in known else "" for name in table.index],
        own_damage=pd.Series(failed) / tally.count,
        out_of_service=out,
        standard_error=np.sqrt(out * (1 - out) / tally.count),
        lowest=lowest,
        highest=highest,
    )


def _damage(tally: _Tally) -> pd.DataFrame:
    rows = [
        (name, state, count / tally.count)
        for name, one in tally.fragilities.items()
        for state, count in zip((NO_DAMAGE, *one.mix.first.states), tally.states[name], strict=True)
    ]
    return pd.DataFrame(rows, columns=["id", "state", "probability"])


def _doubts(tally: _Tally, gaps: Mapping[str, str]) -> list[str]:
    doubts = [
        f"{name} is not assessed, so what depends on it has bounds only. {why}"
        for name, why in gaps.items()
    ]
    if weak := {one.source: None for one in tally.fragilities.values() if one.mix.grade == WEAK}:
        doubts.append(f"Weak models, not made for their own class and place: {', '.join(weak)}.")
    shares: dict[str, float] = {}
    for name, count in (+tally.outside).items():
        source = tally.fragilities[name].source
        shares[source] = max(shares.get(source, 0), count / tally.count)
    return doubts + [
        f"{source} is used outside its valid range in {100 * share:.2g} % of the scenarios."
        for source, share in shares.items()
    ]
