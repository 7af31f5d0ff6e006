"""The ways in which people write a unit, each with its one spelling. Letter case never matters."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

_METRE = r"m[eèé]t(?:re|er|ro|ri)s?"
_LENGTHS = {
    "mm": rf"mm|mill?[ií]{_METRE}|мм",
    "cm": rf"cm|[cz]ent[ií]{_METRE}|см",
    "dm": rf"dm|d[eé][cz][ií]{_METRE}",
    "km": rf"km|kilo{_METRE}",
    "m": rf"{_METRE}|mtrs?|m|м",
    "ft": r"ft|feet|foot|pieds",
    "in": r"inch(?:es)?|in|zoll|pouces|pulgadas",
}
_PER = r"(?: ?/ ?|[ _]?per[ _]?|[ _.·⋅*p-]|(?<![eiorm]e)(?<![iro]))"  # but `metres` is a plural
_SECOND = r"(?:seconds?|secs?|s|с)"
_TWO = r"(?:_?(?:\^|\*\*)?-?2|\^\(-?2\)|\^\{-?2\}|[ _]?squared?)"
_AGAIN = rf"(?:(?<![cd]){_PER}|[ _/]+(?:per[ _])?)"  # m/s/s, but `m/secs` is a velocity
_ONE = r"(?:(?:\^|\*\*|_)?-?1|\^\(-1\))?"
_PERCENT = r"(?:%|per[ _]?cent(?:age)?|pct|perc)"
_YEAR = r"(?:years?|yrs?|annum)"
# Where two start alike, the longer comes first.
_UNITS: list[tuple[str, str, str]] = [
    *(
        (
            f"{unit}/s2",
            "acceleration",
            rf"(?:{words}){_PER}{_SECOND}(?:{_TWO}|{_AGAIN}{_SECOND})",
        )
        for unit, words in _LENGTHS.items()
    ),
    *(
        (f"{u}/s", "velocity", rf"(?:{words}){_PER}{_SECOND}{_ONE}")
        for u, words in _LENGTHS.items()
    ),
    ("km/h", "velocity", rf"(?:{_LENGTHS['km']}){_PER}(?:hours?|hr|h){_ONE}|kph"),
    ("mph", "velocity", rf"mph|mi(?:les?)?{_PER}(?:hours?|hr|h)"),
    ("ft/s", "velocity", "fps"),
    ("knot", "velocity", "knots?|kts?"),
    ("g*s", "velocity", rf"g[ .·⋅*-]{_SECOND}"),
    *(
        (f"{unit}2", "area", rf"(?:{words})(?:\^|\*\*)?2|(?:square|sq\.?)[ _]?(?:{words})")
        for unit, words in _LENGTHS.items()
    ),
    ("%g", "acceleration", rf"{_PERCENT}[ _]?(?:of[ _])?g|g ?%|g ?/ ?100|cg"),
    ("mg", "acceleration", r"milli[ _-]?g(?:ravity)?|mg"),
    ("gal", "acceleration", "gals?"),
    ("g", "acceleration", r"g['’]?s|g"),
    *((unit, "length", words) for unit, words in _LENGTHS.items()),
    ("1/year", "rate", rf"(?:1 ?/ ?|per[ _]?)(?:{_YEAR}|[ya])|(?:{_YEAR}|[ya])\^?-1"),
    ("year", "time", _YEAR),
    ("ms", "time", "milliseconds?|msecs?"),
    ("s", "time", _SECOND),
    ("kPa", "pressure", rf"kpa|kilopascals?|kn{_PER}m{_TWO}"),
    ("MPa", "pressure", rf"mpa|megapascals?|n{_PER}mm{_TWO}"),
    ("Pa", "pressure", rf"pascals?|n{_PER}m{_TWO}|pa"),
    ("kN", "force", "kn|kilonewtons?"),
    ("MN", "force", "mn|meganewtons?"),
    ("N", "force", "newtons?|n"),
    ("kip", "force", "kips?"),
    ("lbf", "force", "lbf"),
    ("kgf", "force", "kgf"),
    ("tf", "force", "tonf|tf"),
    ("%", "ratio", _PERCENT),
    ("permille", "ratio", "‰|per[ _]?mille?"),
    ("mrad", "ratio", "mrad|milliradians?"),
    ("rad", "ratio", "radians?|rad"),
    ("deg", "ratio", "degrees?|deg|°"),
]
_NONE = ("", "-", "–", "—", "1", "ratio", "fraction", "unitless", "dimensionless", "0-1")
# What these are where such a quantity is wanted: `cms` is cm/s, or the plural of cm.
_SECOND_MEANINGS = {
    ("ms", "time"): "ms",
    ("cms", "length"): "cm",
    ("mms", "length"): "mm",
    ("ins", "length"): "in",
    ("kn", "velocity"): "knot",
    ("gs", "velocity"): "g*s",
    ("y", "time"): "year",
    ("a", "time"): "year",
}
_KINDS = {unit: kind for unit, kind, _ in _UNITS} | {"": "ratio"}


class Mention(NamedTuple):
    """A unit at `text[start:end]`."""

    unit: str
    start: int
    end: int


def tidy(text: str) -> str:
    """Text with plain digits, minus signs and spaces, in which `m s⁻²` is `m s-2`."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split())


def kind_of(unit: str | None) -> str | None:
    """What a unit measures, such as "length" or "acceleration"; None if it is not known here."""
    if unit is None:
        return None
    spelt = unit if unit in _KINDS else spelling(unit)
    return None if spelt is None else _KINDS[spelt]


def spelling(text: str, like: str | None = None) -> str | None:
    """The unit that the whole text is: `m s-2` gives `m/s2`, `-` gives "", and `mean` None.

    `like` is a unit of the quantity that is wanted. It tells `ms` from `m/s`.
    """
    text = tidy(text)
    if text.casefold() in _NONE:
        return ""
    if second := _SECOND_MEANINGS.get((text.casefold(), kind_of(like) or "")):
        return second
    found = _pattern().fullmatch(text) if len(text) < 60 else None
    return _UNITS[found.lastindex - 1][0] if found and found.lastindex else None


def mentions(text: str, like: str | None = None) -> Iterator[Mention]:
    """The units that stand as words in a `tidy` text. `in` is among them, whatever it means."""
    for found in _pattern().finditer(text):
        unit, start = spelling(found[0], like) or "", found.start()
        if unit == "in/s" and found[0][2] in " _-" and kind_of(like) != "velocity":
            unit, start = "s", start + 3  # "period in s"
        yield Mention(unit, start, found.end())


@cache
def _pattern() -> re.Pattern[str]:
    choices = "|".join(f"({words})" for _, _, words in _UNITS)
    return re.compile(rf"(?:(?<![^\W_])|(?=[%‰°]))(?:{choices})(?![^\W_])", re.IGNORECASE)
