"""The replacement value of each row of an exposure, whole and in its parts."""

import warnings
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from catalog.curves import Floats
from catalog.errors import FileFormatError, FragilisWarning
from catalog.exposure.amount_headers import Amount, amounts_named, headed, is_numeric, with_title
from catalog.exposure.inventory import OTHER_COSTS
from catalog.exposure.optional import optional_amounts
from catalog.files import Table, column_key
from catalog.vocabulary import COSTS

NO_VALUE = "The file gives no replacement value."
_MONEY = "(?:costs?|values?)"
# Each amount's usual stem, whose column must be sound, and then others that people write.
_WHOLE = (
    "totalreplcost|totalcost|value",
    f"(?:total)?(?:replacement|repl|reconstruction|asset|insured|exposed)?{_MONEY}|tiv",
)
_WORDS = {"structural": "structural|structure|building", "contents": "contents?"}
_PARTS = {
    cost: (
        f"(?:value|cost)?{key}",
        f"(?:total)?(?:{_WORDS.get(cost, key)})(?:replacement|repl)?{_MONEY}"
        f"|{_MONEY}(?:of)?(?:{_WORDS.get(cost, key)})" + "|content" * (cost == "contents"),
    )
    for cost in (*COSTS, *OTHER_COSTS)
    for key in [column_key(cost)]
}


@dataclass(frozen=True)
class Conventions:
    """What an OpenQuake exposure model says about its assets.

    `costs` gives each cost's type: aggregated, per_asset or per_area. `area` is aggregated or
    per_asset. `fields` gives the header that stands for a field, where it is not the usual one.
    """

    costs: Mapping[str, str]
    area: str | None = None
    currency: str | None = None
    fields: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Costs:
    """`amounts` are totals for the row: the `value`, and each cost that is given apart."""

    amounts: dict[str, Floats]
    headers: list[str]
    currency: str | None = None
    note: str = NO_VALUE


def listed_costs(table: Table, number: Floats, area: tuple[Floats, Amount] | None) -> Costs:
    """The total replacement cost if the table has one; otherwise the sum of its parts."""

    if area and not (area[1].per or "total" in column_key(area[1].header) or (number == 1).all()):
        area = None  # It could be that of one building or of the row.

    def find(stems: tuple[str, ...]) -> tuple[Amount, bool] | None:
        found = [
            (with_title(table, one, "money"), stem == stems[0] and not one.per)
            for stem in stems
            for one in amounts_named(table, stem)
            if one.per or not one.area_m2
        ]
        found = [(one, usual) for one, usual in found if usual or is_numeric(table, one.header)]
        usable = [pair for pair in found if area or pair[0].per != "area"]
        return min(usable, key=lambda pair: bool(pair[0].per), default=None)

    def read(amount: Amount, strict: bool) -> Floats:
        header = amount.header
        values = table.numbers(header, minimum=0) if strict else optional_amounts(table, [header])
        if area and amount.per == "area":
            # Where only one of the two states its unit of area, the other is taken to share it.
            return values * amount.multiple * area[0] / _rate_unit(amount, area[1])
        return values * amount.multiple * (number if amount.per else 1)

    whole = find(_WHOLE)
    parts = {cost: found for cost, stems in _PARTS.items() if (found := find(stems))}
    added = {cost: parts[cost] for cost in COSTS if cost in parts}
    if whole and (whole[1] or not any(usual for _, usual in added.values())):
        added = {"value": whole}
    if "value" not in added and len(added) < len(COSTS):
        _query_unread(table, added)
    terms = [amount for amount, _ in added.values()]
    if len({amount.currency for amount in terms}) > 1:
        raise FileFormatError(
            f"{table.name}: {', '.join(amount.header for amount in terms)} are in different "
            "currencies. Convert to one."
        )
    currency = terms[0].currency if terms else None
    known = {currency, *(amount.currency for amount, _ in parts.values())} - {None}
    amounts = {name: read(*found) for name, found in added.items()}
    amounts |= {"value": np.sum(list(amounts.values()), axis=0)} if amounts else {}
    for cost, (amount, _) in parts.items():
        if cost not in amounts and (amount.currency in (None, currency) or len(known) == 1):
            amounts[cost] = read(amount, False)
    note = f"Value is {' + '.join(map(str, terms))}." if terms else NO_VALUE
    if terms and "value" not in added and terms[0] == Amount(terms[0].header):
        note += (
            " It is taken as the total of each row; if it is per building or per area,"
            " give the exposure model's XML file instead."
        )
        warnings.warn(f"{table.name}: {note}", FragilisWarning, stacklevel=2)
    used = [*terms, *(amount for amount, _ in parts.values())]
    return Costs(amounts, [amount.header for amount in used], currency, note)


def _query_unread(table: Table, added: Collection[str]) -> None:
    """A part that is left out would understate the sum. Without any value, nothing is wrong yet."""
    stems = [stem for cost in COSTS if cost not in added for stem in _PARTS[cost]]
    for header in headed(table, "|".join(stems if added else [*_WHOLE, *stems]))[:1]:
        question = (
            f"{table.name}, column {header!r}: its unit is not understood, or it is per area and "
            "there is no 'total area'. Write it like [EUR], [thousand USD] or [EUR/building]."
        )
        if added:
            raise FileFormatError(question)
        warnings.warn(f"{question} It is not used.", FragilisWarning, stacklevel=2)


def _rate_unit(rate: Amount, area: Amount) -> float:
    return (rate.area_m2 or area.area_m2 or 1) if area.area_m2 else 1


def converted_costs(table: Table, conventions: Conventions, number: Floats) -> Costs:
    """OpenQuake's rule: a cost is the row's total, or is multiplied by number or by area."""
    amounts, terms, headers = {}, [], []
    for cost, kind in conventions.costs.items():
        names = _headers(conventions, cost)
        headers.append(table.find(*names) or "")
        if cost in COSTS:
            amount = table.numbers(names, minimum=0)
        else:
            amount = optional_amounts(table, names)
        if kind == "per_area":
            amount = amount * table.numbers(_headers(conventions, "area"), minimum=0)
        per_asset = "per_asset" in {kind, conventions.area if kind == "per_area" else None}
        amounts[cost] = amount * number if per_asset else amount
        if cost in COSTS:
            terms.append(cost + " × area" * (kind == "per_area") + " × number" * per_asset)
    if not terms:
        return Costs(amounts, headers, conventions.currency)
    amounts["value"] = np.sum([amounts[cost] for cost in COSTS if cost in amounts], axis=0)
    return Costs(amounts, headers, conventions.currency, f"Value is {' + '.join(terms)}.")


def converted_area(
    table: Table, conventions: Conventions, number: Floats
) -> tuple[Floats, Amount] | None:
    """The area of each row, in the model's own unit."""
    if not (header := table.find(*_headers(conventions, "area"))):
        return None
    each = number if conventions.area == "per_asset" else 1
    return optional_amounts(table, [header]) * each, Amount(header)


def _headers(conventions: Conventions, name: str) -> list[str]:
    if name in conventions.fields:
        return [conventions.fields[name]]
    return [name, f"value-{name}", *["total_area_sqm"] * (name == "area")]
