"""What a building is made of, and how unlike two constructions are.

Distances are in the unit of `scoring.distance`. They are engineering judgement (model-labelled).
Plain masonry follows the vulnerability table of EMS-98, where adobe and rubble are in class A,
and simple stone and manufactured units in class B.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

from catalog.taxonomy import Taxonomy
from catalog.taxonomy.vocabulary import FAMILY, refines

# Each kind of plain wall, with its place from class A (0) to class B (1).
_PLAIN = {
    "earth": 0.0,
    "adobe": 0.0,
    "rubble stone": 0.2,
    "stone masonry": 0.45,
    "dressed stone": 0.9,
    "plain masonry": 1.0,
    "brick": 1.0,
    "concrete block": 1.0,
    "plain concrete": 1.1,
}
_UNITS = {"ADO": "adobe", "STRUB": "rubble stone", "STDRE": "dressed stone"}
_UNITS |= {"ST": "stone masonry", "CL": "brick", "CB": "concrete block"}
_KINDS = {
    "M": "masonry",
    "MCF": "confined masonry",
    "MR": "reinforced masonry",
    "CU": "plain concrete",
    "SRC": "steel-reinforced concrete",
    "ME": "light metal",
    "WWD": "wattle and daub",
    "WBB": "bamboo",
}
_OF_FAMILY = {"concrete": "concrete", "metal": "steel", "wood": "timber", "other": "other material"}
_OF_WALLS = {"EWV": "bamboo", "EWE": "earth", "EWW": "timber", "EWME": "light metal"}

_ROUGH = "unbraced timber"
_TIMBER = ("timber", "wattle and daub", "bamboo", _ROUGH)
_LIGHT = ("informal", "light metal", "other material")
_PAIRS = {
    frozenset(pair): cost
    for cost, pairs in {
        0.15: [("earth", "adobe"), ("plain masonry", "brick"), ("plain masonry", "concrete block")],
        0.2: [("stone masonry", "rubble stone"), ("stone masonry", "dressed stone")],
        0.3: [(_ROUGH, "bamboo"), (_ROUGH, "wattle and daub")],
        0.4: [("masonry", "confined masonry"), ("masonry", "reinforced masonry")],
        0.5: [("informal", "light metal"), ("informal", "other material")],
        0.6: [
            ("confined masonry", "reinforced masonry"),
            ("concrete", "steel-reinforced concrete"),
            ("bamboo", "wattle and daub"),
            ("timber", _ROUGH),
        ],
        0.9: [(one, other) for one in _LIGHT for other in _TIMBER[1:]]
        + [("timber", "bamboo"), ("timber", "wattle and daub"), ("steel", "light metal")],
        1.1: [(one, "timber") for one in (*_LIGHT, "manufactured housing")],
    }.items()
    for pair in pairs
}
_TIED_WALLS = ("confined masonry", "reinforced masonry")
_UNKNOWN = 0.8


@dataclass(frozen=True, slots=True)
class Construction:
    """`kind` is in words, and `technology` a code that the kind does not settle."""

    kind: str
    technology: str = ""

    @property
    def is_plain(self) -> bool:
        """Whether it is built without seismic design, whatever its code level says."""
        return self.kind in _PLAIN or self.kind in ("informal", *_TIMBER[1:])

    @property
    def is_timber(self) -> bool:
        return self.kind in _TIMBER

    @property
    def is_walled(self) -> bool:
        return self.kind in _PLAIN or self.kind in ("masonry", *_TIED_WALLS)

    def __str__(self) -> str:
        return f"{self.kind} ({self.technology})" if self.technology else self.kind


def constructions(taxonomy: Taxonomy, designed: bool) -> tuple[Construction, ...]:
    """One for each material of the class: several if it is mixed, and none if it names none."""
    stated = taxonomy.stated
    if designed and stated.get("material") == "M":
        # It may be reinforced or confined, whatever its units are.
        return (Construction(_KINDS["M"]),)
    parts = [part.split("+") for part in stated.get("mixed_materials", ())]
    parts = parts or [[stated.get(key, "") for key in ("material", "technology", "mortar")]]
    found = tuple(filter(None, map(_construction, parts)))
    if stated.get("system") == "LN":
        # Timber that resists no lateral load is no frame, whatever its members are.
        found = tuple(Construction(_ROUGH) if one.kind == "timber" else one for one in found)
    walls = _OF_WALLS.get(stated.get("exterior_walls", ""))
    return found or ((Construction(walls),) if walls else ())


def _construction(codes: list[str]) -> Construction | None:
    known = [code for code in codes if FAMILY.get(code) not in (None, "mixed")]
    if not known:
        return None
    material, technology, family = known[0], known[-1], FAMILY[known[0]]
    if family == "masonry" and material not in ("MCF", "MR") and technology != "M":
        kind = next((k for code, k in _UNITS.items() if refines(technology, code)), "plain masonry")
        weakly_bound = kind == "stone masonry" and {"MON", "MOM"}.intersection(codes)
        detail = technology if technology not in (*_UNITS, "M", "MUR", "MO") else ""
        return Construction("rubble stone" if weakly_bound else kind, detail)
    if technology in _KINDS:
        return Construction(_KINDS[technology])
    if technology.startswith("ME"):
        return Construction(_KINDS["ME"])
    kind = _KINDS.get(material) or _OF_FAMILY.get(family, family)
    is_material = technology in ("C", "CR", "S", "W", "E", "EU", "MATO", "INF", "MOB")
    return Construction(kind, "" if is_material else technology)


@lru_cache(maxsize=16384)
def unlikeness(
    model: tuple[Construction, ...], asset: tuple[Construction, ...], designed: bool
) -> float:
    """Infinite where one cannot stand in for the other. `designed` is of the asset class."""
    if not model:
        return _UNKNOWN if asset else 0.0
    if not asset:
        return _as_unknown(model, designed)
    nearest = min(_between(one, other) for one in model for other in asset)
    if {part.kind for part in model} != {part.kind for part in asset} and max(
        len(model), len(asset)
    ) > 1:
        nearest += 0.5
    if [part.kind for part in asset] == ["other material"]:
        return min(nearest + _UNKNOWN * designed, _as_unknown(model, designed) + 0.3)
    return nearest


def _as_unknown(model: tuple[Construction, ...], designed: bool) -> float:
    """A class of unknown material is taken for concrete if it was designed, else for any plain."""
    likely = any(part.kind == "concrete" if designed else part.is_plain for part in model)
    return _UNKNOWN + 0.5 * (not likely)


def _between(one: Construction, other: Construction) -> float:
    if one.kind == other.kind:
        return _technology(one, other)
    if (listed := _PAIRS.get(frozenset((one.kind, other.kind)))) is not None:
        return listed
    plain = [_PLAIN[part.kind] for part in (one, other) if part.kind in _PLAIN]
    kinds = {one.kind, other.kind}
    if len(plain) == 2:
        return 0.2 + abs(plain[0] - plain[1])
    if plain and "masonry" in kinds:
        return 0.2 + abs(1 - plain[0])
    if plain and kinds.intersection(_TIED_WALLS):
        return 1.0 + abs(1 - plain[0])
    return 1.0 if kinds == {"plain concrete", "concrete"} else math.inf


def _technology(one: Construction, other: Construction) -> float:
    codes = (one.technology, other.technology)
    if codes[0] == codes[1]:
        return 0.0
    # Precast members and cold-formed steel are not what the bare material is taken to mean.
    special = [code.startswith(("PC", "SL")) for code in codes]
    if special[0] != special[1]:
        return 0.5
    return 0.15 if all(codes) and not (refines(*codes) or refines(*codes[::-1])) else 0.03
