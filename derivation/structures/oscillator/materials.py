"""Damping and cyclic degradation from a building's material and level of design, as in ESRM20.

The rule gives what ESRM20 lists for its 511 classes. Beyond them it is model-labelled, and takes
the side that raises the response: the least damping that the class could have, and degradation.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from catalog.taxonomy import parse
from catalog.taxonomy.parsed import Stated

_NONE, _LOW, _MODERATE, _NEVER = range(4)
_LEVELS = {
    **dict.fromkeys(["CDN", "DNO", "ERN"], _NONE),
    **dict.fromkeys(["CDL", "DUL", "ERL"], _LOW),
    **dict.fromkeys(["CDM", "CDH", "DUM", "DUH", "DUC", "ERM", "ERH", "ERS"], _MODERATE),
}


@dataclass(frozen=True)
class Behaviour:
    """`damping` is a ratio of critical, and `note` says what was taken and why.

    `assumed` is set if the class states too little, or is of a kind that ESRM20 lacks.
    """

    damping: float
    degrades: bool
    note: str
    assumed: bool


@dataclass(frozen=True)
class _Material:
    """It keeps its strength from the level `stable_from` on. ESRM20 has it at `listed` levels."""

    name: str
    damping: float
    stable_from: int
    listed: tuple[int, ...]


_CONCRETE = _Material("reinforced concrete", 0.05, _MODERATE, (_NONE, _LOW, _MODERATE))
_CONFINED = _Material("confined masonry", 0.075, _MODERATE, (_LOW, _MODERATE))
_REINFORCED = _Material("reinforced masonry", 0.1, _MODERATE, (_LOW, _MODERATE))
_UNREINFORCED = _Material("unreinforced masonry", 0.1, _NEVER, (_NONE,))
_STEEL = _Material("steel", 0.03, _MODERATE, (_MODERATE,))
_WOOD = _Material("wood", 0.05, _LOW, (_LOW, _MODERATE))
_LISTED = {
    "CR": _CONCRETE,
    "MCF": _CONFINED,
    "MR": _REINFORCED,
    "MUR": _UNREINFORCED,
    "S": _STEEL,
    "W": _WOOD,
}
#: A material that ESRM20 lacks: the one whose damping it takes, and the level that makes it stable.
_NEAREST = {
    "C": (_CONCRETE, _MODERATE),
    "SRC": (_CONCRETE, _MODERATE),
    "CU": (_CONCRETE, _NEVER),
    "M": (_CONFINED, _MODERATE),
    "ME": (_STEEL, _MODERATE),
    **dict.fromkeys(["E", "EU", "ER"], (_UNREINFORCED, _NEVER)),
}


def by_material(taxonomy: str) -> Behaviour:
    """The behaviour of a class. Of several materials, levels or directions, the worst counts.

    >>> by_material("MCF/LWAL+DUL/H:2").damping
    0.075
    """
    parts = list(dict.fromkeys(_parts(parse(taxonomy).stated)))
    damping, degrades = min(p.damping for p in parts), any(p.degrades for p in parts)
    note = (
        f"By material, damping is {100 * damping:g}% of critical and the loops "
        f"{'degrade' if degrades else 'do not degrade'}: {'; '.join(p.note for p in parts)}"
        f"{'; of these the least damping and any degradation count' if len(parts) > 1 else ''}."
    )
    return Behaviour(damping, degrades, note, len(parts) > 1 or parts[0].assumed)


def _parts(stated: Stated) -> Iterator[Behaviour]:
    codes = (stated.get(key) for key in ("code_level", "ductility", "earthquake_design"))
    level = min((_LEVELS[code] for code in codes if code in _LEVELS), default=None)
    for material in stated.get("mixed_materials") or [stated.get("material", "")]:
        yield _part(material, level)
    if second := stated.get("direction_y"):
        yield from _parts(parse(second).stated)


def _part(code: str, level: int | None) -> Behaviour:
    """For one material, with the reason as its note."""
    if code in _NEAREST:
        like, stable_from = _NEAREST[code]
        reason = f"ESRM20 lacks the material {code}, so it has the damping of {like.name}"
        return Behaviour(like.damping, level is None or level < stable_from, reason, True)
    if code not in _LISTED:
        lacking = f"ESRM20 lacks the material {code}" if code else "the class states no material"
        reason = f"{lacking}, so the least damping of any, and degradation, are assumed"
        return Behaviour(_STEEL.damping, True, reason, True)
    material = _LISTED[code]
    if level is None and material.stable_from != _NEVER:
        reason = (
            f"ESRM20's damping for {material.name}, with degradation assumed because the class "
            "states no code level or ductility"
        )
        return Behaviour(material.damping, True, reason, True)
    level = level or _NONE
    degrades = level < material.stable_from
    kind = f"{material.name} of {('no', 'low', 'moderate or high')[level]} code level or ductility"
    if level in material.listed:
        return Behaviour(material.damping, degrades, f"ESRM20's values for {kind}", False)
    reason = f"ESRM20 has no {kind}, so it has that material's damping, and degradation is assumed"
    return Behaviour(material.damping, degrades, reason, True)
