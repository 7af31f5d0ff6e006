"""What the header of an amount says: its multiple, its currency, and what it is counted per.

`Replacement cost (kEUR/m2)` is the stem `replacementcost`, in thousands of euros per square metre.
A header counts only if all of it is understood; the reader names those that are left over.
"""

import re
from dataclasses import dataclass
from functools import cache

import pycountry

from catalog.errors import FileFormatError
from catalog.files import Table
from catalog.files.numbers import readings
from catalog.measures import unit_factor
from catalog.vocabulary import fold

_MULTIPLES = {
    1e3: "k|thousands?|x?1000s?|000s?|103",
    1e5: "lakhs?",
    1e6: "m|mn|mln|mio|mill?ions?|106",
    1e7: "crores?",
    1e9: "bn|billions?|109",
}
_MULTIPLE = "|".join(_MULTIPLES.values())
# A bare $ is the sign of many currencies.
_SIGNS = {"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "us$": "USD", "$": None}
_AREAS = {"m2": "m2|sqm|squaremet(?:re|er)s?", "ft2": "ft2|sqft|squaref(?:oo|ee)t", "km2": "km2"}
_AREA = "|".join(_AREAS.values())
_BUILDING = "building|bldg"
_SUBJECTS = {
    "money": "cost|value|price|amount",
    "buildings": r"(?:number|count|buildings)(?: of buildings)? *(?:in |[(\[:])",
    "people": "occupants|population|people|residents",
}
_SAMPLE = 200


@dataclass(frozen=True)
class Amount:
    """`per` is empty for a total of the row, or else `building` or `area`.

    `area_m2` is the size of the header's unit of area, if it has one.
    """

    header: str
    multiple: float = 1.0
    currency: str | None = None
    per: str = ""
    area_m2: float | None = None

    def __str__(self) -> str:
        times = {"": "", "building": " × number", "area": " × area"}[self.per]
        return self.header + f" × {self.multiple:,.0f}" * (self.multiple != 1) + times


def amounts_named(table: Table, stem: str) -> list[Amount]:
    """The columns whose header is `stem`, a pattern of lower-case letters, and then any unit."""
    found = ((header, _pattern(stem).fullmatch(_key(header))) for header in table.columns)
    return [_amount(header, match) for header, match in found if match]


def headed(table: Table, stem: str) -> list[str]:
    """The columns of numbers whose header is `stem`, whatever follows in brackets or a slash."""
    names = {header: re.split(r"[(\[{/]", header)[0] for header in table.columns}
    found = (header for header, name in names.items() if _pattern(stem).fullmatch(_key(name)))
    return [header for header in found if is_numeric(table, header)]


def with_title(table: Table, amount: Amount, subject: str) -> Amount:
    """With what a title such as `Costs in thousand EUR` says of one of the `_SUBJECTS`."""
    for clause in re.split(r"[;,\n]|\band\b", "\n".join((*table.preamble, *table.comments))):
        if (said := _unit_in(clause)) is None:
            continue
        about = [name for name, words in _SUBJECTS.items() if re.search(words, fold(clause))]
        about = ["money"] if said.currency or "money" in about else about
        if len(about) != 1:
            raise FileFormatError(
                f"{table.name}: which columns does {clause.strip()[:80]!r} speak of? Move the "
                "multiple into their headers, as in 'value [thousand EUR]'."
            )
        if about != [subject] or len({amount.currency, said.currency} - {None}) > 1:
            continue
        if len({amount.multiple, said.multiple} - {1}) > 1:
            raise FileFormatError(
                f"{table.name}: {clause.strip()[:80]!r} and the header {amount.header!r} give "
                "different multiples. Correct one."
            )
        amount = Amount(
            amount.header,
            max(amount.multiple, said.multiple),
            amount.currency or said.currency,
            amount.per or said.per,
            amount.area_m2 or said.area_m2,
        )
    return amount


def _unit_in(clause: str) -> Amount | None:
    """`in all` and `in m` are no money, though ALL is a currency and M a million."""
    for start in re.finditer(r"\b[Ii]n\s|[(\[:]", clause):
        words = re.split(r"[)\]]", clause[start.end() :])[0].split()[:5]
        for text in (" ".join(words[:count]) for count in range(len(words), 0, -1)):
            if match := _pattern("").fullmatch(_key(text)):
                said, code = _amount("", match), match["currency"] or ""
                priced = code in _SIGNS or (code and code.upper() in text)
                if priced or (said.multiple != 1 and len(text) > 3 and not text.isdecimal()):
                    return said
    return None


def is_numeric(table: Table, header: str) -> bool:
    """Whether most of the first cells that are filled hold numbers."""
    cells = [cell for cell in table.cells[:_SAMPLE, table.columns.index(header)] if cell.strip()]
    return 2 * sum(bool(readings(cell)) for cell in cells) > len(cells)


def _key(text: str) -> str:
    spelled = fold(text).replace("/", "per").replace("#", "no")
    return re.sub(r"[^\w$€£%]|_", "", spelled)


@cache
def _pattern(stem: str) -> re.Pattern[str]:
    codes = [currency.alpha_3.lower() for currency in pycountry.currencies]
    money = "|".join([*codes, *map(re.escape, _SIGNS)])
    per = f"{_BUILDING}|area|{_AREA}"
    return re.compile(
        rf"(?:{stem})(?:per(?P<per>{per}))?(?:in)??(?P<multiple>{_MULTIPLE})??(?:of)?"
        rf"(?:(?P<currency>{money})(?P<times>{_MULTIPLE})?|(?P<area>{_AREA})"
        rf"|count|no?|persons?|people|buildings)?(?:per(?P<each>{per}))?(?:(?:19|20)\d\d)?"
    )


def _amount(header: str, match: re.Match[str]) -> Amount:
    multiple, per = match["multiple"] or match["times"] or "", match["each"] or match["per"] or ""
    size = next((u for u, own in _AREAS.items() if re.fullmatch(own, match["area"] or per)), None)
    currency = match["currency"]
    return Amount(
        header,
        next((factor for factor, own in _MULTIPLES.items() if re.fullmatch(own, multiple)), 1.0),
        currency and _SIGNS.get(currency, currency.upper()),
        per and ("building" if re.fullmatch(_BUILDING, per) else "area"),
        unit_factor(size, "m2") if size else None,
    )
