"""Columns and options that a fit passed over, though they would change its curve."""

import re

import numpy as np

from catalog.errors import FileFormatError, InvalidInputError
from catalog.files import column_key
from derivation.fitting.columns import Columns

# Optional roles, by what else their headers may hold. Without one, a method takes a default.
_LIKE = {
    "collapsed": re.compile(r"collaps|^fail(?:ed|ure)$"),
    "collapsed_in": re.compile(r"collaps"),
    "censored": re.compile(r"censor"),
    "initial": re.compile(r"(?:initial|prior|previous|pre)(?:damage|state|ds|grade)"),
    "corrosion": re.compile(r"corro|^psi$|^ψ$"),
}
_HIGHEST_FLAG = {"collapsed": 1, "censored": 1, "collapsed_in": 2}
_WEIGHT = re.compile(
    r"(?:n|nb|no\.?|num|number|count)?(?:of)?(?:buildings|houses|assets|cases)"
    r"|n|counts?|number|weights?|freq(?:uency)?|(?:building|asset)count"
)


def refuse_weights(table: Columns, better: str) -> None:
    """A method that takes a row for one asset would count a row of many once."""
    for header in table.unused():
        if _WEIGHT.fullmatch(column_key(header)):
            values = table.table.numbers(header, blank=True)
            numbering = column_key(header) in ("n", "number") and (np.diff(values) > 0).all()
            if (values != 1).any() and not numbering:
                raise FileFormatError(
                    f"{table.table.name} has a column {header!r} of counts, but this method takes "
                    f"each row for one asset. {better}, or remove the column if it is no count."
                )


def refuse_lookalikes(table: Columns) -> None:
    """Refuse a column that seems to play an optional role for which none was found."""
    for role in (role for role in _LIKE if role in table.sought and not table.find(role)):
        for header in table.unused(numeric=False):
            if _LIKE[role].search(column_key(header)) and _is_set(table, header, role):
                raise FileFormatError(
                    f"{table.table.name}: the column {header!r} would be left out, but seems to "
                    f"be {role}. Say so (--column '{role}={header}'), or remove it."
                )


def refuse_idle_options(table: Columns, method: str) -> None:
    if idle := [role for role in table.headers if role not in table.sought]:
        raise InvalidInputError(
            f"{method} reads no column {idle[0]!r} here. Leave out --column {idle[0]}=…."
        )
    if len(table.measures) > len(table.axes):
        raise InvalidInputError(
            f"Two measures are given, but {method} reads one intensity from {table.table.name}. "
            "Give --im once."
        )


def _is_set(table: Columns, header: str, role: str) -> bool:
    cells = {text.casefold() for text in table.table.text(header, blank=True)}
    cells -= {"", "0", "0.0", "no", "n", "false", "none", "intact", "ds0", "d0"}
    if role not in _HIGHEST_FLAG:
        return bool(cells)
    return bool(cells) and cells <= {"1", "1.0", "yes", "y", "true", str(_HIGHEST_FLAG[role])}
