"""Exact conversion between units, spelled as engineers spell them."""

import re
import unicodedata
from fractions import Fraction
from functools import cache
from typing import Any

from catalog.errors import UnitError
from catalog.measures.spellings import spelling

STANDARD_GRAVITY = 9.80665  # m/s²

# Spellings that pint would refuse or misread: to it, `g` is a gram and `mps` a time.
_SPELLINGS = {
    "g": "standard_gravity",
    "mg": "milligravity",
    "gal": "(cm/s**2)",
    "sec": "s",
    "mps": "(m/s)",
    "mps2": "(m/s**2)",
    "cmps": "(cm/s)",
    "cmps2": "(cm/s**2)",
    "inchps": "(inch/s)",
    "ftps": "(ft/s)",
    "kmh": "(km/hour)",
    "kph": "(km/hour)",
    "h": "hour",
    "kt": "knot",
    "kts": "knot",
    "unitless": "dimensionless",
    "ratio": "dimensionless",
}
_FACTOR = r"[^\W\d_]+(?:\^?-?[1-4])?"
_UNIT = re.compile(rf"{_FACTOR}(?:[*/ .·-]{_FACTOR}){{0,5}}")


def unit_factor(source: str, target: str) -> float:
    """What a value in `source` units is multiplied by to give it in `target` units."""
    if source == target:
        return 1.0
    spelt = spelling(source, target) or source, spelling(target, source) or target
    if spelt[0] == spelt[1]:
        return 1.0
    have, want = map(_quantity, spelt)
    if have.dimensionality != want.dimensionality:
        raise UnitError(f"Cannot convert {source!r} to {target!r}: they measure different things.")
    return float(have.to(want.units).magnitude / want.magnitude)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)


@cache
def _quantity(unit: str) -> Any:
    import pint

    text = unicodedata.normalize("NFKC", unit).strip().replace("**", "^").replace("−", "-")
    text = re.sub(r"\s*([*/])\s*", r"\1", text.replace("%g", "percent*g").replace("%", "percent"))
    text = "ratio" if text in ("", "-", "1") else text
    advice = f"Unknown unit {unit!r:.60}. Write it like g, m/s2, cm/s, km/h, m, mm, ft, kPa or %."
    if len(text) > 60 or not _UNIT.fullmatch(text):
        raise UnitError(advice)
    quantity = _registry().Quantity(Fraction(1))
    for sign, name, power in re.findall(r"(/?)([^\W\d_]+)\^?(-?[1-4])?", text):
        if name + power in _SPELLINGS:
            name, power = name + power, ""
        # `G` would be gauss and `M` molar; no intensity is measured in either.
        name = name.lower() if name in ("G", "M", "S", "CM", "MM", "Gal", "FT") else name
        try:
            factor = _registry().Quantity(Fraction(1), _SPELLINGS.get(name, name))
            quantity *= factor ** (int(power or 1) * (-1 if sign else 1))
        except (pint.PintError, ValueError, TypeError):
            raise UnitError(advice) from None
    return quantity
