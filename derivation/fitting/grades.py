"""Damage grades as surveys label them, and the columns of a table of counts."""

import re
from collections.abc import Sequence

import numpy as np

from catalog.errors import FileFormatError
from catalog.files import Table, column_key, split_header

UNDAMAGED = ("undamaged", "ds0", "d0", "none", "no damage", "intact", "not damaged")

_COUNT = r"(?:n|no\.?|nb|num|number|count|counts|buildings)?(?:of|in)?"
_LABEL = r"(?:ems(?:98)?)?(?:damage)?(?:ds|dg|dl|d|g|grade|grado|grad|state|level|class)?"
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi")
_NUMBERED = re.compile(
    rf"{_COUNT}{_LABEL}\.?(\d{{1,2}}|(?<=[a-z])(?:{'|'.join(_ROMAN)}))(?:[.,]0+)?"
    r"(?:n|count|buildings)?(?:\(\D*\))?"
)
# The words of EMS-98, HAZUS and the common survey forms, mildest first.
_WORDS = (
    "negligible",
    "slight|light|minor",
    "moderate",
    "substantial|heavy|extensive|major",
    "severe|veryheavy",
    "partialcollapse|nearcollapse",
    "complete|destruction|destroyed",
    "collapsed?",
    "washedaway",
)
_DAMAGE = re.compile(rf"(?:ds|dg|^d|grade|state)\d|damage|{'|'.join(_WORDS)}")
_TOTAL = re.compile(r"n|total\w*|sum|all|n?buildings|ntotal|count|number")


def grade_number(label: str) -> int | None:
    """3 for `3`, `DS3`, `GRADE_3`, `n_D3`, `Damage grade III` or `D3 (heavy)`."""
    if not (found := _NUMBERED.fullmatch(column_key(label))):
        return None
    return int(found[1]) if found[1].isdecimal() else _ROMAN.index(found[1]) + 1


def numbered_columns(table: Table) -> dict[int, str]:
    """The headers that are grades, by number and in order."""
    found: dict[int, str] = {}
    for header in table.columns if table.has_header else ():
        number = grade_number(split_header(header, "%").name)
        if number is not None and found.setdefault(number, header) != header:
            raise FileFormatError(
                f"{table.name}: both {found[number]!r} and {header!r} could be grade {number}. "
                "Remove one, or name the columns with --state."
            )
    return dict(sorted(found.items()))


def state_columns(table: Table) -> list[str]:
    """The headers of the damaged states, mildest first: numbered, or else in the usual words."""
    if numbered := [header for number, header in numbered_columns(table).items() if number]:
        return numbered
    ranks = {
        header: rank
        for header in table.columns
        for rank, words in enumerate(_WORDS)
        if re.fullmatch(rf"{_COUNT}(?:{words})(?:damage)?", column_key(header))
    }
    return sorted(ranks, key=ranks.__getitem__)


def check_whole(table: Table, counted: Sequence[str], unused: Sequence[str]) -> list[str]:
    """Refuse counts that leave a state out or overlap, and give any doubt that remains."""
    summed = np.sum([table.numbers(header) for header in counted], axis=0)
    totals = [header for header in unused if _TOTAL.fullmatch(column_key(header))]
    spare = {header: table.numbers(header, blank=True) for header in unused}
    short = spare[totals[0]] - summed if totals else np.zeros(len(table))
    for header, values in spare.items():
        counts = header not in totals and (values % 1 == 0).all() and values.any()
        derived = any(np.array_equal(values, summed - x) for x in (0, table.numbers(counted[0])))
        if (
            counts
            and not derived
            and (_DAMAGE.search(column_key(header)) or (values == short).all())
        ):
            raise FileFormatError(
                f"{table.name}: the column {header!r} seems to count a damage state, and would be "
                "left out. Name every damaged state with --state, mildest first, or remove it."
            )
    if (short < 0).any():
        problem = (
            f"the states add up to more than {totals[0]!r}. Count each asset in one state; "
            "for counts of assets at or beyond each state, use stripes"
        )
        raise table.error(int(np.argmax(short < 0)), None, problem)
    if (short > 0).any():
        return [
            f"{np.nansum(short):g} of the assets in {totals[0]!r} are in no state, and left out."
        ]
    return []
