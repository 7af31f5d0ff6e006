"""Units that stand apart from their names: in a row of their own, or after a space."""

import re
from collections.abc import Sequence

from catalog.files.numbers import BLANKS, readings
from catalog.measures.spellings import spelling

Row = Sequence[str]

_BRACKETED = re.compile(r"[(\[{] *(.*?) *[)\]}]")
_LABEL = re.compile(r"(?:units?|text|name|counts?|number|no\.|buildings|records)?:?", re.IGNORECASE)
_CURRENCY = re.compile(
    r"(?:(?:[kM]|[Tt]housands?|[MmBb]illions?|1000) ?)?(?:[A-Z]{3}|[$€£¥])(?:/\w+)?|persons|people"
)


def unmarked(row: Row, spaced: bool) -> list[str]:
    """The cells without a comment's mark, which in `# im poe` is no column."""
    cells = [row[0].lstrip("# "), *row[1:]]
    return [*cells[1:], ""] if spaced and row[0] and not cells[0] else cells


def row_units(row: Row, below: Sequence[Row], spaced: bool) -> list[str] | None:
    """The unit of each column, or "", if `row` has nothing but units for the numbers `below`."""
    units, evident = [], False
    for at, cell in enumerate(unmarked(row, spaced)):
        bracketed = _BRACKETED.fullmatch(cell)
        text = re.sub(r"(?i)^(?:units?:|in) +", "", bracketed[1] if bracketed else cell)
        if text.casefold() in BLANKS or _LABEL.fullmatch(text):
            units.append("")
            evident |= bool(bracketed)
            continue
        first = next((line[at] for line in below if line[at].casefold() not in BLANKS), "")
        if readings(text) or not (readings(first) or (bracketed and not first)):
            return None
        known = bool(bracketed) or (text != "n" and spelling(text) is not None)
        if not (known or _CURRENCY.fullmatch(text)):
            return None
        units.append(text)
        evident = True
    return units if evident else None


def with_units(names: Row, units: Row) -> list[str]:
    """Headers as if the units had been written in them."""
    return [
        f"{name} [{unit}]".strip() if unit else name
        for name, unit in zip(names, units, strict=True)
    ]


def rejoined(names: Row, width: int) -> list[str]:
    """Names that were split at spaces, with `Sd`, `(cm)` made one if that leaves `width` names."""
    words = list(filter(None, names))
    joined: list[str] = []
    for word in words:
        unclosed = joined and len(re.findall(r"[(\[]", joined[-1])) > len(
            re.findall(r"[)\]]", joined[-1])
        )
        if joined and (unclosed or word[0] in "([{/" or (spelling(word) and word not in "nN")):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    if len(words) > width == len(joined):
        return joined + [""] * (len(names) - width)
    return list(names)
