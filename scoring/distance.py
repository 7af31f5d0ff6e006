"""How far a model's class is from an asset class, in what drives damage for the hazard.

0 is the same class. 1 is about one vulnerability class of EMS-98, as from adobe to brick. The
distance is a weighted sum over the traits of `scoring.traits`. Other assets than buildings, and
classes that could not be read, are measured by their match (`scoring.matching`).
"""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog.taxonomy import Taxonomy
from scoring import traits as costs
from scoring.matching import is_opaque, match
from scoring.traits import Cost, heights, traits

Floats = NDArray[np.float64]

_COSTS: dict[str, Callable[[Any, Any], Cost]] = {
    "material": costs.material,
    "system": costs.system,
    "design": costs.design,
    "occupancy": costs.occupancy,
    "details": costs.details,
}
_TRAITS = (*_COSTS, "storeys")
_WEIGHTS = {
    "earthquake": dict(zip(_TRAITS, (1, 1, 1, 0.4, 1, 1), strict=True)),
    "flood": dict(zip(_TRAITS, (0.25, 0.02, 0.02, 1, 1, 0.6), strict=True)),
}
_OTHER_HAZARDS = dict(zip(_TRAITS, (1, 0.3, 0.1, 0.2, 1, 0.6), strict=True))
# Water damages the finishes of any building, so another material can stand in, at this cost.
_OTHER_MATERIAL_IN_FLOOD = 2.0
# A model for buildings of every kind is a stand-in for any.
_GENERIC = 1.0
_BY_MATCH = {"high": 0.0, "medium": 0.45, "low": 0.8}
# Smaller differences are not put into words.
_NOTABLE = 0.16


class Ruler:
    """Measures many classes of models at once against one asset class after another."""

    def __init__(self, models: Sequence[Taxonomy], hazard: str) -> None:
        self._models, self._hazard = models, hazard
        self._by_match = [at for at, model in enumerate(models) if not _has_traits(model)]
        self._generic = [at for at, model in enumerate(models) if traits(model).is_generic]
        self._same: dict[str, list[int]] = {}
        for at, model in enumerate(models):
            self._same.setdefault(model.canonical, []).append(at)
        self._values: dict[str, tuple[list[Any], NDArray[np.intp]]] = {}
        for name in _TRAITS:
            seen: dict[Hashable, int] = {}
            places = [seen.setdefault(getattr(traits(m), name), len(seen)) for m in models]
            self._values[name] = list(seen), np.array(places, np.intp)
        self._rows: dict[tuple[Any, ...], Floats] = {}

    def distances(self, asset: Taxonomy) -> Floats:
        """A row for each height that the class stands for, and a column for each model."""
        if not _has_traits(asset):
            return np.array([[_by_match(model, asset) for model in self._models]])
        own = traits(asset)
        table = np.array([self._row("storeys", own.storeys, n) for n in heights(own.storeys)])
        table += sum(self._row(name, getattr(own, name)) for name in _COSTS)
        if self._generic:
            most = _GENERIC + self._row("occupancy", own.occupancy)[self._generic]
            table[:, self._generic] = np.minimum(table[:, self._generic], most)
        # The class itself comes before another that has the same traits.
        table += 0.001
        table[:, self._same.get(asset.canonical, [])] = 0
        for at in self._by_match:
            table[:, at] = _by_match(self._models[at], asset)
        return table

    def _row(self, name: str, *asset: Any) -> Floats:
        if (row := self._rows.get((name, *asset))) is None:
            values, places = self._values[name]
            distinct = [_cost(self._hazard, name, value, *asset)[0] for value in values]
            row = self._rows[name, *asset] = np.array(distinct)[places]
        return row


@lru_cache(maxsize=65536)
def distance(model: Taxonomy, asset: Taxonomy, hazard: str) -> float:
    """For one model that serves all the heights of the class."""
    return float(Ruler([model], hazard).distances(asset).mean())


@lru_cache(maxsize=65536)
def differences(model: Taxonomy, asset: Taxonomy, hazard: str, storeys: int = 0) -> tuple[str, ...]:
    """How the model's class differs, the most telling first.

    `storeys` is the height that it serves; by default the one for which it is farthest off.
    """
    if model.canonical == asset.canonical:
        return ()
    if not (_has_traits(model) and _has_traits(asset)):
        fit = match(model, asset)
        return () if fit.level == "high" else (fit.reason[0].lower() + fit.reason[1:-1],)
    ours, theirs = traits(model), traits(asset)
    found = [_cost(hazard, name, getattr(ours, name), getattr(theirs, name)) for name in _COSTS]
    served = [storeys] if storeys else heights(theirs.storeys)
    found.append(max(_cost(hazard, "storeys", ours.storeys, theirs.storeys, n) for n in served))
    return tuple(words for cost, words in sorted(found, reverse=True) if words and cost > _NOTABLE)


def is_other_material(model: Taxonomy, asset: Taxonomy) -> bool:
    """Whether the two are not built alike, or the class does not say how it is built."""
    if not (_has_traits(model) and _has_traits(asset)):
        return match(model, asset).level is None
    return costs.material(traits(model).material, traits(asset).material)[0] >= 0.8


@lru_cache(maxsize=65536)
def _cost(hazard: str, name: str, model: Any, *asset: Any) -> Cost:
    cost, words = costs.height(model, *asset) if name == "storeys" else _COSTS[name](model, *asset)
    if hazard == "flood" and name == "material":
        cost = min(cost, _OTHER_MATERIAL_IN_FLOOD)
    if hazard != "flood" and name == "occupancy" and not (model and asset[0]):
        # A model of the structure alone is for any use.
        cost /= 10
    return cost * _WEIGHTS.get(hazard, _OTHER_HAZARDS)[name], words


def _has_traits(taxonomy: Taxonomy) -> bool:
    return taxonomy.asset_type == "building" and not is_opaque(taxonomy)


def _by_match(model: Taxonomy, asset: Taxonomy) -> float:
    fit = match(model, asset)
    return _BY_MATCH[fit.level] + 0.3 * (1 - fit.similarity) if fit.level else math.inf
