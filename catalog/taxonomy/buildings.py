"""Reading building strings in every dialect of the GEM taxonomy."""

import re
from functools import lru_cache
from typing import Any

from catalog.taxonomy import compounds, ranges, tokens
from catalog.taxonomy import vocabulary as words
from catalog.taxonomy.parsed import Reading, Stated
from catalog.taxonomy.spelling import spell_building, spell_direction

_MATERIAL = {*words.MATERIAL_KEYS, "mixed_materials", "stacked_materials"}
_SYSTEM = {"system", "infill", "stacked_systems"}
_SYSTEM |= {"code_level", "lateral_force_coefficient", "ductility"}
#: GEM version 3.3 writes two directions as MDD(material;material) and LDD(system;system).
_TWO_DIRECTIONS = {"MDD": _MATERIAL, "LDD": _SYSTEM}
_STANDS_FOR = {"UNK": "material", "MAT99": "material", "L99": "system"}

_TOKEN = re.compile(
    rf"(?:{ranges.TOKEN}|{compounds.TOKEN}|LFC[_ ]{ranges.NUMBER}){tokens.END_OF_WORD}"
    rf"|{tokens.WORD}",
    re.IGNORECASE,
)
_COEFFICIENT = re.compile(rf"(LFC[:_ ]?)?({ranges.NUMBER})")


def read_building(text: str) -> Reading | None:
    """The building that `text` describes, or None if it is not a GEM-family string."""
    parts = tokens.segments(text)
    building = _Building()
    if _opens_direction(parts[1:]) and parts[0].upper() in words.LAYOUTS:
        building.stated["layout"] = parts.pop(0).upper()
    unrecognised: list[str] = []
    for index, part in enumerate(parts):
        if "system" in building.seen and _opens_direction(parts[index : index + 2]):
            building.turn()
        unrecognised += tokens.leftovers(part, _TOKEN, building.take)
    stated = building.finish()
    if unrecognised and (not stated or tokens.is_prose(text)):
        return None
    # Without slashes, another scheme's name can hold a code by chance: RC1 of RISK-UE is no roof.
    starts_unknown = bool(unrecognised) and text.startswith(unrecognised[0])
    if "/" not in text and (starts_unknown or _first_attribute(text) == "roof_system"):
        return None
    return Reading("GED4ALL", "building", spell_building(stated), stated, tuple(unrecognised))


@lru_cache(maxsize=4096)
def _first_attribute(part: str) -> str | None:
    first = re.split(r"[-+_\s(]", part.upper(), maxsplit=1)[0]
    return _STANDS_FOR.get(first) or words.ATTRIBUTE.get(words.plain(first))


def _opens_direction(parts: list[str]) -> bool:
    return [_first_attribute(part) for part in parts[:2]] == ["material", "system"]


class _Building:
    """Collects tokens. One that contradicts an earlier token is refused, and so is reported."""

    def __init__(self) -> None:
        self.stated: dict[str, Any] = {}
        self.second: dict[str, Any] | None = None
        self.bracketed: dict[str, tuple[Stated, Stated]] = {}
        self.seen: set[str] = set()
        self.previous = ""

    def turn(self) -> None:
        """From here on, materials and systems are those of the second direction."""
        if self.second is None and not self.bracketed:
            self.second = {}
            self.seen.clear()

    def take(self, token: str) -> bool:
        previous, self.previous = self.previous, token
        if token == "DY":
            self.turn()
            return self.second is not None
        head, arguments = compounds.split_brackets(token)
        if head in _TWO_DIRECTIONS:
            return self._take_both(head, arguments)
        if (found := self._meaning(token, previous)) is None:
            return False
        directional = found.keys() <= _MATERIAL | _SYSTEM
        if not _merge(
            self.second if directional and self.second is not None else self.stated, found
        ):
            return False
        self.seen.update([_STANDS_FOR[token]] if token in _STANDS_FOR else list(found))
        return True

    def finish(self) -> Stated:
        second = self.second
        if self.bracketed:
            replaced = {key for first, _ in self.bracketed.values() for key in first}
            second = {key: value for key, value in self.stated.items() if key not in replaced}
            for _, other in self.bracketed.values():
                second |= other
        if second is not None and spell_direction(second) != spell_direction(self.stated):
            self.stated["direction_y"] = spell_direction(second) or "UNK"
        return self.stated

    def _take_both(self, head: str, arguments: list[str]) -> bool:
        if len(arguments) != 2 or self.second is not None or self.seen & _TWO_DIRECTIONS[head]:
            return False
        first, other = sides = _Building(), _Building()
        for side, text in zip(sides, arguments, strict=True):
            refused = tokens.leftovers(text, _TOKEN, side.take)
            if refused or not side.stated or not side.stated.keys() <= _TWO_DIRECTIONS[head]:
                return False
        self.bracketed[head] = first.stated, other.stated
        self.seen.update(first.stated)
        return _merge(self.stated, first.stated)

    def _meaning(self, token: str, previous: str) -> Stated | None:
        if token in words.PLACEHOLDERS or token == "DX":
            return {}
        if token in {"PF", "OF"}:  # Parallel or perpendicular to the street; kept for X.
            return {"orientation": "PF" if (token == "PF") == (self.second is None) else "OF"}
        if token == "MIX99" or (token == "MIX" and self.seen - {"orientation"}):
            return {"occupancy": "MIX"}
        if (code := words.plain(token)) in words.ATTRIBUTE:
            return {words.ATTRIBUTE[code]: code}
        if found := _COEFFICIENT.fullmatch(token):
            named = found[1] or words.ATTRIBUTE.get(previous) == "code_level"
            percent = float(found[2])
            return {"lateral_force_coefficient": percent} if named and percent <= 100 else None
        if token in words.HEIGHT_CLASSES:
            return {"storeys": words.HEIGHT_CLASSES[token]}
        if token in words.VARIANTS:
            return {"variant": (token,)}
        if token.startswith("LAYOUT:") and token[7:] in words.LAYOUTS:
            return {"layout": token[7:]}
        return ranges.read_range(token) or compounds.read_compound(token)


def _merge(stated: dict[str, Any], found: Stated) -> bool:
    """Add what a token states, unless some of it contradicts what is there."""
    merged = {}
    for key, value in found.items():
        held: Any = stated.get(key, value)
        if key in {"irregularities", "variant"}:
            merged[key] = tuple(sorted({*held, *value}))
        elif words.refines(value, held):
            merged[key] = value
        elif not words.refines(held, value):
            return False
    both = stated | merged
    if "mixed_occupancies" in both and both["occupancy"] != "MIX":
        return False
    stated.update(merged)
    return True
