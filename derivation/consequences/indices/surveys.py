"""A building survey, from a file or a data frame, with columns of words and of yes or no."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.errors import InvalidInputError
from catalog.exposure.counts import count
from catalog.files import Table, read_table, stated_unit
from catalog.files.headers import check_unit, in_unit
from catalog.files.table import Column
from catalog.vocabulary import term

Survey = str | Path | pd.DataFrame
_Meaning = TypeVar("_Meaning")

YES = ("yes", "y", "true", "1", "1.0")
NO = ("no", "n", "false", "0", "0.0", "none")
FLOORS = ("storeys", "floors", "stories")
COUNTS = ("count", "number", "buildings")


def survey_table(survey: Survey, expect: Iterable[str]) -> Table:
    """Either kind of survey as a table, so that both get the same checks."""
    if not isinstance(survey, pd.DataFrame):
        return read_table(survey, expect=expect)
    if survey.empty:
        raise InvalidInputError("The survey has no buildings. Give it a row for each.")
    cells = survey.astype(object).where(survey.notna(), "").map(str).to_numpy(dtype=object)
    rows = np.arange(1, len(survey) + 1)
    return Table("The survey", tuple(map(str, survey.columns)), cells, rows)


def words(table: Table, column: Column, meanings: Mapping[str, _Meaning]) -> list[_Meaning]:
    """What each cell means, in any letter case. Any other word, or none, is an error."""
    known = {term(word): meaning for word, meaning in meanings.items()}
    cells = [term(cell) for cell in table.text(column)]
    shown = ", ".join([word for word in meanings if word not in (*YES[1:], *NO[1:])])
    table.check(np.array([cell in known for cell in cells]), column, f"must be one of {shown}")
    return [known[cell] for cell in cells]


def measured(table: Table, column: str, unit: str, low: float, high: float) -> NDArray[np.float64]:
    """A column in `unit`, between plausible bounds. Where it states none, `unit` is assumed."""
    stated = stated_unit(table, column, unit)
    values = in_unit(table, column, stated or unit, unit)
    table.check(values >= low, column, f"must be at least {low:g} {unit}")
    table.check(values <= high, column, f"must be at most {high:g} {unit}")
    check_unit(table, column, values, "", unit, stated is None)
    return values


def flags(table: Table, column: Column) -> NDArray[np.bool_]:
    return np.array(words(table, column, dict.fromkeys(YES, True) | dict.fromkeys(NO, False)))


def counts(table: Table) -> NDArray[np.float64]:
    """How many buildings each row stands for: one, unless a column says."""
    if column := table.find(*COUNTS):
        return table.numbers(column, minimum=0)
    return count(table, None)[0]


def names(table: Table) -> list[str]:
    return table.text("id", blank=True) if "id" in table else list(map(str, table.rows))
