"""Damping and cyclic degradation from a building's material and level of design, as in ESRM20.

The rule gives what ESRM20 lists for its 511 classes. Beyond them it is model-labelled, and takes
the side that raises the response: the least damping that the class could have, and degradation.
"""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from typing import Generic, TypeVar

from catalog.taxonomy import parse
from catalog.taxonomy.parsed import Stated

BY_MATERIAL = "by-material"

_T = TypeVar("_T")
_NONE, _LOW, _MODERATE, _NEVER = range(4)
_LEVELS = {
    **dict.fromkeys(["CDN", "DNO", "ERN"], _NONE),
    **dict.fromkeys(["CDL", "DUL", "ERL"], _LOW),
    **dict.fromkeys(["CDM", "CDH", "DUM", "DUH", "DUC", "ERM", "ERH", "ERS"], _MODERATE),
}


@dataclass(frozen=True)
class Choice(Generic[_T]):
    """`note` says what was taken and why.

    `assumed` is set if the class states too little, or is of a kind that ESRM20 lacks.
    """

    value: _T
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


def damping_of(taxonomy: str) -> Choice[float]:
    """The ratio of critical. Of several materials or directions, the least counts.

    >>> damping_of("MCF/LWAL+DUL/H:2").value
    0.075
    """
    parts = {_damping(code) for code, _ in _parts(parse(taxonomy).stated)}
    least = min(parts, key=astuple)
    several = ", the least of its materials" * (len(parts) > 1)
    note = f"By material, damping is {100 * least.value:g} % of critical{several}: {least.note}."
    return Choice(least.value, note, least.assumed or bool(several))


def degradation_of(taxonomy: str) -> Choice[bool]:
    """Whether the loops degrade. Of several materials, levels or directions, the worst counts."""
    parts = {_degradation(*part) for part in _parts(parse(taxonomy).stated)}
    worst = max(parts, key=lambda part: (part.value, not part.assumed, part.note))
    several = ", as for the worst of its parts" * (len(parts) > 1)
    verb = "degrade" if worst.value else "do not degrade"
    note = f"By material, the loops {verb}{several}: {worst.note}."
    return Choice(worst.value, note, worst.assumed or bool(several))


def _parts(stated: Stated) -> Iterator[tuple[str, int | None]]:
    """Each material of each direction, with the lowest level stated for it."""
    codes = (stated.get(key) for key in ("code_level", "ductility", "earthquake_design"))
    level = min((_LEVELS[code] for code in codes if code in _LEVELS), default=None)
    for material in stated.get("mixed_materials") or [stated.get("material", "")]:
        yield material, level
    if second := stated.get("direction_y"):
        yield from _parts(parse(second).stated)


def _damping(code: str) -> Choice[float]:
    if material := _LISTED.get(code):
        return Choice(material.damping, f"ESRM20's value for {material.name}", False)
    if code in _NEAREST:
        like = _NEAREST[code][0]
        return Choice(like.damping, f"{_lacking(code)}, so that of {like.name} is assumed", True)
    return Choice(_STEEL.damping, f"{_lacking(code)}, so the least of any is assumed", True)


def _degradation(code: str, level: int | None) -> Choice[bool]:
    if (material := _LISTED.get(code)) is None:
        stable_from = _NEAREST[code][1] if code in _NEAREST else _NEVER
        if level is None or level < stable_from:
            return Choice(True, f"{_lacking(code)}, so degradation is assumed", True)
        return Choice(False, f"{_lacking(code)}, so the stated level of design decides", True)
    if level is None and material.stable_from != _NEVER:
        reason = "the class states no code level or ductility, so degradation is assumed"
        return Choice(True, reason, True)
    level = level or _NONE
    kind = f"{material.name} of {('no', 'low', 'moderate or high')[level]} code level or ductility"
    if level in material.listed:
        return Choice(level < material.stable_from, f"ESRM20's choice for {kind}", False)
    return Choice(True, f"ESRM20 has no {kind}, so degradation is assumed", True)


def _lacking(code: str) -> str:
    return f"ESRM20 lacks the material {code}" if code else "the class states no material"
