"""The attributes of a building class that drive damage, and the cost of differing in each.

A cost is in the unit of `scoring.distance`, with the words for it. Costs are engineering
judgement (model-labelled). Each function takes the model's value first.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from catalog.taxonomy import Taxonomy
from catalog.taxonomy.compare import satisfies
from catalog.taxonomy.ranges import Range, gap
from scoring.construction import Construction, constructions, unlikeness
from scoring.matching import GRADES

Cost = tuple[float, str]

_NONE: Cost = 0.0, ""
_SYSTEMS = {
    frozenset(pair.split()): cost
    for cost, pairs in {
        0.3: ["LFM LPB", "LFM LFLS", "LFINF LFLSINF", "LPB LN"],
        0.4: ["LWAL LDUAL"],
        0.6: ["LFM LFINF", "LFM LFBR", "LFBR LDUAL", "LFLS LFLSINF", "LFM LN", "LH LDUAL"],
        0.7: ["LDUAL LFINF", "LDUAL LFM", "LFBR LFINF", "LFLS LFINF", "LFM LFLSINF"],
    }.items()
    for pair in pairs
}
_GRADES_APART = (0.0, 0.5, 1.2, 1.8)
# An open range, or a class with no height, stands for this many of its lowest heights.
_ASSUMED_HEIGHTS = 3
_MOST_HEIGHTS = 40
_OWN_KEYS = {"material", "technology", "mixed_materials", "system", "storeys", "occupancy"}
_OWN_KEYS |= {"code_level", "ductility", "lateral_force_coefficient", "regularity", "variant"}


class Material(NamedTuple):
    parts: tuple[Construction, ...]
    designed: bool


class System(NamedTuple):
    code: str
    soft_storey: bool
    timber: bool


class Design(NamedTuple):
    code_level: str
    ductility: str
    coefficient: float | None
    plain: bool

    @property
    def designed(self) -> bool:
        return _is_designed(self.code_level, self.ductility)


@dataclass(frozen=True, slots=True)
class Traits:
    material: Material
    system: System
    design: Design
    storeys: Range | None
    occupancy: str
    details: tuple[tuple[str, Any], ...]

    @property
    def is_generic(self) -> bool:
        """Whether it says nothing of the structure."""
        return not (self.material.parts or self.system.code or any(self.design[:2]) or self.storeys)


@lru_cache(maxsize=16384)
def traits(taxonomy: Taxonomy) -> Traits:
    stated = taxonomy.stated
    levels = stated.get("code_level", ""), stated.get("ductility", "")
    designed = _is_designed(*levels)
    parts = constructions(taxonomy, designed)
    irregular = stated.get("irregularities", ())
    walled = bool(parts) and all(part.is_walled for part in parts)
    # An "other" system says nothing, and masonry walls resist what they can, designed or not.
    system = "" if stated.get("system") == "LO" else stated.get("system", "")
    system = "LWAL" if walled and system in ("", "LN") else system
    details = {k: v for k, v in taxonomy.items if k not in _OWN_KEYS and "_approximate" not in k}
    details["irregularities"] = tuple(code for code in irregular if code != "SOS")
    return Traits(
        Material(parts, designed),
        System(
            system,
            "SOS" in irregular,
            any(part.is_timber for part in parts),
        ),
        Design(
            *levels,
            stated.get("lateral_force_coefficient"),
            all(part.is_plain for part in parts) if parts else not designed,
        ),
        stated.get("storeys"),
        stated.get("occupancy", ""),
        tuple((key, value) for key, value in details.items() if value != ()),
    )


def _is_designed(*levels: str) -> bool:
    return any(level not in ("", "CDN", "DNO") for level in levels)


def heights(storeys: Range | None) -> range:
    """The numbers of storeys that a class stands for, each with an equal share."""
    low, high = storeys or (None, None)
    first = int(low or 1)
    last = int(high) if high else first + _ASSUMED_HEIGHTS - 1
    return range(first, last + 1, 1 + (last - first) // _MOST_HEIGHTS)


def material(model: Material, asset: Material) -> Cost:
    cost = unlikeness(model.parts, asset.parts, asset.designed)
    ours, theirs = (" and ".join(map(str, one.parts)) for one in (model, asset))
    if not ours:
        return cost, "it states no material"
    return cost, f"{ours} for {theirs or 'a class that states no material'}"


def system(model: System, asset: System) -> Cost:
    soft = [one for one in (model, asset) if one.soft_storey]
    if len(soft) == 1 and soft[0].code == "LFINF" and "LFM" in (model.code, asset.code):
        # With its ground floor open, an infilled frame sways there as a bare one does.
        return 0.25, "a bare frame and an infilled one with a soft storey are taken as alike"
    cost, words = 0.0, []
    if not asset.code:
        cost = 0.15 * bool(model.code)
    elif not model.code:
        cost, words = 0.3, ["it states no lateral system"]
    elif model.code != asset.code:
        cost = _SYSTEMS.get(frozenset((model.code, asset.code)), 0.9)
        words = [f"lateral system {model.code} for {asset.code}"]
    # Sources name the same timber house a wall, a frame, or posts and beams.
    cost /= 4 if model.timber and asset.timber else 1
    if len(soft) == 1:
        cost += 0.6 if model.soft_storey else 0.5
        words.append(f"only {'it' if model.soft_storey else 'the class'} has a soft storey")
    return cost, " and ".join(words)


def design(model: Design, asset: Design) -> Cost:
    if model.plain and asset.plain and not (model.designed or asset.designed):
        return _NONE
    ours, theirs = (tuple(filter(None, one[:2])) for one in (model, asset))
    cost, words = 0.0, f"design {'+'.join(ours)} for {'+'.join(theirs)}"
    shared = [(a, b) for a, b in zip(model[:2], asset[:2], strict=True) if a and b]
    if shared:
        cost = sum(_GRADES_APART[_steps(*pair)] for pair in shared) / len(shared)
        # A ductility implies the code level that asks for it. A code level allows any ductility.
        if model.code_level and not asset.code_level:
            cost += 0.04 * _steps(model.code_level, asset.ductility)
    elif ours and theirs:
        # Code level and ductility go together, but loosely.
        cost = 0.8 * _GRADES_APART[_steps(ours[0], theirs[0])] + 0.01
    elif ours:
        cost = 0.1 + 0.1 * min(_steps(level, "CDN") for level in ours)
        words = f"design {'+'.join(ours)} for a class that states none"
    elif theirs:
        cost = 0.2 + 0.1 * min(_steps(level, "CDN") for level in theirs)
        words = "it states no code level or ductility"
    if model.plain and asset.plain:
        return cost / 4, words
    if model.coefficient is not None and asset.coefficient is not None:
        more = min(0.6, 0.03 * abs(model.coefficient - asset.coefficient))
        if more > cost:
            words = f"lateral force coefficient {model.coefficient:g} % for {asset.coefficient:g} %"
        cost += more
    elif model.coefficient:
        # As with code levels, a class is not credited with a strength that it does not state.
        cost += 0.001 * model.coefficient
    return cost, words


def _steps(one: str, other: str) -> int:
    if one == other:
        return 0
    if one not in GRADES or other not in GRADES:  # Base isolation is on no scale.
        return 3
    return int(gap(GRADES[one], GRADES[other]))


def height(model: Range | None, asset: Range | None, storeys: int) -> Cost:
    """For those buildings of the class that have so many storeys. It grows with the ratio."""
    if model == asset:
        return _NONE
    if model is None:
        return 0.35, "it states no height"
    low, high = model[0] or 1, model[1] or math.inf
    nearest = min(max(storeys, low), high)
    doublings = abs(math.log2(storeys / nearest))
    # A model within the class's range is for this class, and may serve half or twice its height.
    within = asset is not None and not gap(model, asset)
    cost = 0.6 * max(0, doublings - within) + 0.15 * min(1, doublings) * within
    cost += 0.03 * math.log2(min(high, low + _MOST_HEIGHTS) / low)
    if asset is None:
        return cost + 0.2, f"{_storeys(model)} for a class that states no height"
    return cost + 0.05 * (not within), f"{_storeys(model)} for {_storeys(asset, '')}"


def _storeys(bounds: Range, noun: str = " storey") -> str:
    low, high = bounds[0] or 1, bounds[1]
    count = f"{low:g}" if low == high else f"{low:g} to {high:g}" if high else f"{low:g} or more"
    return count + noun + "s" * bool(noun and high != 1)


def occupancy(model: str, asset: str) -> Cost:
    if model == asset:
        return _NONE
    if not asset:
        # Most buildings are homes.
        return 0.1 if model.startswith("RES") else 0.5, f"occupancy {model} for a class with none"
    if not model:
        return 0.3, "it states no occupancy"
    words = f"occupancy {model} for {asset}"
    if satisfies("occupancy", model, asset) or satisfies("occupancy", asset, model):
        return 0.05, words
    if model[:3] == asset[:3]:
        return 0.3, words
    return 0.7 if "MIX" in (model[:3], asset[:3]) else 1.1, words


def details(model: tuple[tuple[str, Any], ...], asset: tuple[tuple[str, Any], ...]) -> Cost:
    """Roofs, floors, dates and the like. A model that states more is for a special case."""
    ours, theirs = dict(model), dict(asset)
    differing = [
        key
        for key in ours
        if key in theirs
        and not (satisfies(key, ours[key], theirs[key]) or satisfies(key, theirs[key], ours[key]))
    ]
    cost = 0.1 * len(differing) + 0.01 * len(ours.keys() ^ theirs.keys())
    return cost, f"other {' and '.join(differing)}".replace("_", " ") if differing else ""
