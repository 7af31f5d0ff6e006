"""The dispersion that one analysed structure lacks when it stands for a class."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

BETWEEN_BUILDINGS = 0.3
CITED = (
    f"{BETWEEN_BUILDINGS:g} between buildings, as in ESRM20 and in Crowley and Pinho (2020), "
    "section 6.1.2"
)


@dataclass(frozen=True)
class Spread:
    """The dispersion to add in ln intensity, and what the model says about it."""

    added: float
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


def spread(given: float | None, fields: Mapping[str, Any]) -> Spread:
    """As `given`, or else by what the model with these `fields` stands for.

    An index building stays one building, as its published curve is.
    """
    taxonomy, index = fields.get("taxonomy"), fields.get("built_for")
    if given:
        return Spread(given)
    if index or not taxonomy:
        note = (
            "This is the curve of one structure, with the dispersion from record to record only. "
            "It is too narrow for a class; `extra_dispersion` widens it."
        )
        return Spread(0.0, (note,))
    if given is None and fields.get("asset_type", "building") == "building":
        note = (
            f"It stands for the class {taxonomy}, so a dispersion of {CITED}, is added. Uncertain "
            "thresholds are not covered: with them MEDiate adds 0.47 or 0.5 (equation 5-5). "
            "`extra_dispersion` sets another value."
        )
        return Spread(BETWEEN_BUILDINGS, (note,))
    doubt = (
        f"This model is ranked for the class {taxonomy}, but has the dispersion of one structure "
        "from record to record only, which is too narrow for a class. Give an `extra_dispersion`."
    )
    return Spread(0.0, doubts=(doubt,))
