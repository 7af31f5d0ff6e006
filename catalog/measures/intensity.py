"""The structured intensity measure."""

import re
from collections.abc import Mapping
from typing import Any, Self

from pydantic import model_validator

from catalog.errors import InvalidInputError, unknown
from catalog.frozen import Frozen, Name, Positive, Probability
from catalog.vocabulary import term

# The measures known by name, each with the unit assumed when none is given. A model may use
# any other name, with its unit. PGD is always the peak, never the permanent, displacement.
STANDARD_UNITS = {
    "PGA": "g",
    "PGV": "cm/s",
    "PGD": "cm",
    "SA": "g",
    "SV": "cm/s",
    "SD": "m",
    "AvgSa": "g",
    "CAV": "m/s",
    "IA": "m/s",
    "D5-75": "s",
    "D5-95": "s",
    "MMI": "",
    "EMS98": "",
    "permanent_ground_displacement": "m",
    "flood_depth": "m",
    "flow_velocity": "m/s",
    "flow_depth": "m",
    "deposit_height": "m",
    "scour_depth": "m",
    "gust_speed": "m/s",
    "differential_settlement": "mm",
    "rotation": "rad",
    "deflection_ratio": "",
}
COMPONENTS = ("GM", "RotD50", "RotD100", "GMRotD50", "GMRotD100")

_NAMES = {term(name): name for name in STANDARD_UNITS} | {
    "psa": "SA",
    "saavg": "AvgSa",
    "sa_avg": "AvgSa",
    "arias": "IA",
    "ems_98": "EMS98",
}
_SPECTRAL = ("SA", "SV", "SD", "AvgSa")
_TEXT = re.compile(
    rf"(?P<name>[^()\[\]]+?) ?(?:\((?P<periods>[^()]*)\))?"
    rf"(?:[_ ](?P<component>{'|'.join(COMPONENTS)}))? ?(?:\[(?P<unit>[^\[\]]*)\])?",
    re.IGNORECASE,
)
_DETAILS = re.compile(
    r"(?P<label>[^\[\]]+?)(?:,? (?P<damping>\d+(?:\.\d+)?) ?% damping)?"
    r"(?:(?P<comma>,)? on (?P<site>[^()\[\]]+?))? ?(?P<unit>\[[^\[\]]*\])?",
    re.IGNORECASE,
)


class IntensityMeasure(Frozen):
    """What a curve is a function of. Periods are in seconds; damping is a ratio.

    An averaged measure has `periods` where they are all known, or else only their `band`.
    Spectral measures are 5 % damped unless stated.
    """

    name: Name
    unit: str
    period: Positive | None = None
    periods: tuple[Positive, ...] = ()
    band: tuple[Positive, Positive] | None = None
    damping: Probability | None = None
    component: str | None = None
    site: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, fields: Any) -> Any:
        if not isinstance(fields, Mapping) or not isinstance(fields.get("name"), str):
            return fields
        fields = {**fields, "name": _NAMES.get(term(fields["name"]), fields["name"])}
        if fields["name"] in _SPECTRAL and fields.get("damping") is None:
            fields["damping"] = 0.05
        if (periods := fields.get("periods")) is not None and len(periods):
            fields["periods"] = sorted(periods)
            fields["band"] = (min(periods), max(periods))
        return fields

    @model_validator(mode="after")
    def _band_ascends(self) -> Self:
        if self.band and self.band[0] > self.band[1]:
            raise ValueError(f"the period band {self.band} must run from short to long")
        return self

    @property
    def label(self) -> str:
        """The short name: `PGA`, `SA(1.0)`, `AvgSa(0.01-1.0)`, `PGV_RotD50`."""
        label = self.name
        if self.band:
            label += f"({self.band[0]}-{self.band[1]})"
        elif self.period:
            label += f"({self.period})"
        return f"{label}_{self.component}" if self.component else label

    def same_quantity(self, other: "IntensityMeasure") -> bool:
        """Whether the two differ in unit at most."""
        return dict(self, unit="") == dict(other, unit="")

    def __str__(self) -> str:
        details = [f"{self.damping * 100:g} % damping"] if self.damping not in (None, 0.05) else []
        details += [f"on {self.site}"] if self.site else []
        return ", ".join([self.label, *details]) + (f" [{self.unit}]" if self.unit else "")


def in_full(measure: IntensityMeasure) -> str:
    """Text that `parse_measure` reads back. Unlike `str`, it tells apart averages of one band."""
    if not measure.periods:
        return str(measure)
    known = measure.name == "AvgSa" and measure.periods == GRONINGEN_AVGSA.periods
    periods = "groningen" if known else ",".join(map(str, measure.periods))
    return str(measure).replace(f"{measure.periods[0]}-{measure.periods[-1]}", periods, 1)


def parse_measure(text: "str | IntensityMeasure", unit: str | None = None) -> IntensityMeasure:
    """Read `PGA`, `SA(1.0)`, `PGV_RotD50 [m/s]`, `AvgSa(0.2-1.5)` or `AvgSa(groningen)`.

    Two numbers in brackets are a band, and more are the periods themselves. Without a unit
    the measure has its standard one; an unknown name needs a unit. Damping and a site come
    before the unit: `SA(1.0), 2 % damping, on rock [g]`.
    """
    if isinstance(text, IntensityMeasure):
        return text if unit is None else text.replace(unit=unit)
    plain, details = _details(" ".join(text.split())) if len(text) <= 400 else ("", {})
    if not (parts := _TEXT.fullmatch(plain)):
        raise InvalidInputError(
            f"Cannot read the intensity measure {text!r:.60}. Write it like PGA, SA(1.0) or "
            "AvgSa(0.2-1.5)."
        )
    name = _NAMES.get(term(parts["name"]), parts["name"])
    unit = unit if unit is not None else parts["unit"]
    if unit is None and name not in STANDARD_UNITS:
        raise unknown("intensity measure", name, STANDARD_UNITS)
    if "damping" in details and name in STANDARD_UNITS and name not in _SPECTRAL:
        raise InvalidInputError(f"{name} has no damping, but {text!r:.60} gives one.")
    component = {c.casefold(): c for c in COMPONENTS}.get((parts["component"] or "").casefold())
    return IntensityMeasure(
        name=name,
        unit=STANDARD_UNITS[name] if unit is None else unit.strip(),
        component=component,
        **_periods(name, parts["periods"], text),
        **details,
    )


def has_unit(measure: "str | IntensityMeasure") -> bool:
    """Whether a measure as given says its unit, or leaves `parse_measure` to assume one."""
    return not isinstance(measure, str) or "[" in measure


def _details(text: str) -> tuple[str, dict[str, Any]]:
    """The text without its damping and site, and those two as fields."""
    found = _DETAILS.fullmatch(text)
    if not found or not (plain := _TEXT.fullmatch(found["label"])):
        return text, {}
    details: dict[str, Any] = {}
    if site := found["site"]:
        if not found["comma"] and term(plain["name"]) not in _NAMES:
            return text, {}  # A name of the user's own, such as `pressure on wall`.
        details["site"] = "rock" if site.casefold() == "rock" else site
    if found["damping"]:
        details["damping"] = float(f"{found['damping']}e-2")
    return found["label"] + (found["unit"] or ""), details


def _periods(name: str, text: str | None, whole: str) -> dict[str, Any]:
    if text is None:
        return {}
    if name == "AvgSa" and text.strip().casefold() == "groningen":
        return {"periods": GRONINGEN_AVGSA.periods}
    try:
        values = [float(part.strip().removesuffix("s")) for part in re.split(r"(?<!e)[-,;]", text)]
    except ValueError:
        raise InvalidInputError(
            f"The periods in {whole!r:.60} must be seconds, as in SA(0.3)."
        ) from None
    if name in STANDARD_UNITS and name not in _SPECTRAL:
        raise InvalidInputError(f"{name} has no period, but {whole!r:.60} gives one.")
    if len(values) == 1:
        return {"period": values[0]}
    if name in ("SA", "SV", "SD"):
        raise InvalidInputError(
            f"{name} has one period, written with a decimal point, but {whole!r:.60} gives several."
        )
    return {"band": values} if len(values) == 2 else {"periods": values}


# Crowley and Pinho (2020), section 4.1.2.
GRONINGEN_AVGSA = IntensityMeasure(
    name="AvgSa", unit="g", periods=(0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0)
)
