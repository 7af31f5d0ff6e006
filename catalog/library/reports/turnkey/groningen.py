"""Groningen's buildings as TURNkey tabulates them: fragility and deaths (Tables 3.24 to 3.33)."""

from functools import cache
from typing import Any

from catalog.curves import CappedLognormal, Limited, Lognormal
from catalog.library.reports import Contents
from catalog.library.reports.groningen import classes
from catalog.library.reports.turnkey.report import GRADES, entry, lognormal, metadata, table
from catalog.library.tables import Row
from catalog.model import Model
from catalog.provenance import Misprint
from catalog.testbed import AssetClass
from catalog.vocabulary import MEAN, slug

_CHIMNEY_LIMIT_G = 0.75  # Equation 3.35.
# Table 3.32 has the classes of v6. The Groningen report (section 1.1) splits one of them in three.
_V6_FARM, _FARMS = "URM1_F", ("URM1F_B", "URM1F_HA", "URM1F_HC")
_WHOLE_FARM = (
    "Made for the house and barn together, which the v7 model splits into URM1F_B, URM1F_HA and "
    "URM1F_HC. The report prints no row for these, so each is given this one."
)
# The averages whose classes differ so much that a mean of their parameters misleads.
_MIXED = ("avgURML:2to10", "avgURM1F")
_TOO_SAFE = (
    "The report averages the medians of very unlike classes, which hides the weakest. At 0.5 g the "
    "weighted mean of their own curves gives 6 to 24 times the collapse and death, and the gap "
    "widens below. Prefer the classes' own models."
)
_FARM_WEIGHTS = (
    "Table 3.26 weights URM1F_HA 0.26 and URM1F_HC 0.21, but the building counts from which it is "
    "said to follow give the reverse. The printed average, stored here, uses the printed weights."
)
_LOWER_INSIDE = (
    "The greatest probability is 75 % of the fatality ratio in Table 6.5 of the Groningen report, "
    "and TURNkey does not say why. Stored as printed; the original gives a third more deaths."
)
_POOR_FIT = (
    "One lognormal stands for several collapse states here. In some such classes it departs from "
    "the original model by a factor of ten or more at 0.2 g, so prefer that for weak shaking."
)


def load() -> Contents:
    models = [_fragility("groningen-v7", "3.24", row) for row in table("3.24")]
    models += [_fragility("turnkey-groningen-average", "3.25", row) for row in table("3.25")]
    for number in ("3.30", "3.31"):
        models += [
            _fatality(number, row, side) for row in table(number) for side in ("inside", "outside")
        ]
    for number in ("3.32", "3.33"):
        models += [_chimney(number, row) for row in table(number) if row.number("median")]
    return Contents(models)


def model_id(name: str, suffix: str = "") -> str:
    return slug(f"turnkey groningen {name} {suffix}")


def chimney_id(name: str) -> str | None:
    """The chimney model of a class of v7, or None where Table 3.32 prints zeros."""
    printed = _V6_FARM if name in _FARMS else name
    rows = (row for row in table("3.32") if row.name == printed and row.number("median"))
    return model_id(printed, "chimney") if next(rows, None) else None


def _fragility(study: str, number: str, row: Row) -> Model:
    return _model(
        study,
        number,
        row,
        "EMS-98 grades",
        id=model_id(row.name),
        curve=lognormal(row, GRADES[1:]),
    )


def _fatality(number: str, row: Row, side: str) -> Model:
    median, dispersion, cap = row.numbers(f"{side}_median", f"{side}_beta", f"{side}_max")
    doubts = {_LOWER_INSIDE: side == "inside", _POOR_FIT: _partly_collapses(row.name)}
    return _model(
        "turnkey-groningen-fatality",
        number,
        row,
        f"death {side}",
        id=model_id(row.name, f"fatality {side}"),
        kind="vulnerability",
        loss=f"fatality_{side}",
        preferred=side == "inside",
        warnings=[doubt for doubt, applies in doubts.items() if applies],
        curve=CappedLognormal(
            states=[MEAN], medians=[median], dispersions=[dispersion], caps=[cap]
        ),
    )


def _partly_collapses(name: str) -> bool:
    row = next(row for row in (*table("3.24"), *table("3.25")) if row.name == name)
    return row["D4_median"] != row["D5_median"]


def _chimney(number: str, row: Row) -> Model:
    curve = Lognormal(states=[MEAN], medians=row.numbers("median"), dispersions=row.numbers("beta"))
    return _model(
        "turnkey-groningen-chimney",
        number,
        row,
        "death by a chimney",
        id=model_id(row.name, "chimney"),
        kind="vulnerability",
        curve=Limited(curve=curve, maximum=_CHIMNEY_LIMIT_G),
    )


@cache
def _classes() -> dict[str, AssetClass]:
    return {asset.name: asset for asset in classes.testbed().classes}


def _model(study: str, number: str, row: Row, subject: str, **fields: Any) -> Model:
    if asset := _classes().get(row.name):
        taxonomy, description = asset.taxonomy, asset.description
        fields["built_for"] = [f"groningen/{row.name}"]
    else:
        taxonomy, description = metadata()["groningen"][row.name]
        fields["notes"] = _weights(row.name)
    if row.name == _V6_FARM:
        fields |= {"built_for": [f"groningen/{name}" for name in _FARMS], "notes": [_WHOLE_FARM]}
    if "measure" in row.cells:
        doubts = {_TOO_SAFE: row.name in _MIXED, _FARM_WEIGHTS: row.name == "avgURM1F"}
        fields["warnings"] = [*fields.get("warnings", ()), *filter(doubts.get, doubts)]
        fields["misprints"] = [
            Misprint(
                where=f"table-{number}, column measure",
                printed=row["measure"],
                stored="AvgSa(0.01-1.0)",
                reason="The numbers follow from the Groningen report's Table 6.3, in AvgSa.",
            )
        ]
    title = f"Groningen {row.name}, {subject}: {description}"
    return entry(
        study, number, [row], title=title, taxonomy=taxonomy, original_id=row.name, **fields
    )


def _weights(name: str) -> list[str]:
    parts = [f"{r.name} {r[name]}" for r in table("3.26") if name in r.cells and r.has(name)]
    note = f"Parameters are averaged with the weights {', '.join(parts)} (Table 3.26)."
    return [note] if parts else []
