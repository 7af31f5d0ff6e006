"""Fitting a table as the user saved it."""

import inspect
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from catalog.errors import InvalidInputError
from catalog.measures import IntensityMeasure
from catalog.vocabulary import choose
from derivation.fitting import unused
from derivation.fitting.checks import FitWarning, RowError
from derivation.fitting.columns import Columns, Wanted
from derivation.fitting.methods import METHODS
from derivation.fitting.result import Fit, announce

# Surveys have gaps. A gap among analyses may hide a collapse, so there it is an error.
_SURVEYED = {"binary": "exceeded", "ordinal": "damage", "zero-inflated-beta": "loss_ratio"}
# What to do with a column of counts, for the methods that take a row for each asset.
_GROUPED = {
    "binary": "Use stripes",
    "ordinal": "Use counts, with a column for each state",
    **dict.fromkeys(
        ("state-dependent", "zero-inflated-beta", "capacities"), "Give each asset its own row"
    ),
}


def fit_table(
    method: str,
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, Wanted] | None = None,
    measures: str | IntensityMeasure | Sequence[str | IntensityMeasure] = (),
    sheet: str | None = None,
    **options: Any,
) -> Fit:
    """Fit a CSV file or a workbook by the named method, such as `stripes` or `ordinal`.

    `columns` gives the header for a role, as in `{"im": "Depth"}`, and `where` picks rows, as in
    `{"Class": "A"}`. With `measures`, a unit that the table gives the intensity is converted to
    the measure's. `options` are the method's own: `thresholds`, `states`, `limit`…
    """
    method = choose("fitting method", method, METHODS)
    options = _checked(method, options)
    listed = [measures] if isinstance(measures, str | IntensityMeasure) else measures
    table = Columns.read(path, columns or {}, listed, sheet)
    table.keep(where or {})
    gaps = table.drop_gaps("im", "im2", _SURVEYED[method]) if method in _SURVEYED else 0
    if method in _GROUPED:
        unused.refuse_weights(table, _GROUPED[method])
    try:
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            fit = METHODS[method](table, **options)
    except RowError as error:
        raise table.table.error(error.row, None, error.problem) from None
    facts = _facts(table) | {"gaps": gaps, "in_percent": table.in_percent}
    unused.refuse_idle_options(table, method)
    unused.refuse_lookalikes(table)
    if facts["classes"] > 1:
        table.doubts.append(f"The rows pool {facts['classes']} values of {table.header('class')}.")
    if spare := table.unused():
        table.notes.append(f"Not used: {', '.join(spare[:8])}{' and others' * (len(spare) > 8)}.")
    notes = (*fit.notes, f"Fitted to {Path(path).name}.", *dict.fromkeys(table.notes))
    doubts, axes = (*table.doubts, *fit.warnings), tuple(table.axes.values())
    return announce(replace(fit, notes=notes, warnings=doubts, _facts=facts, _axes=axes))


def _facts(table: Columns) -> dict[str, float]:
    """What the table says of its own quality."""
    header = table.find("class")
    classes = {text.casefold() for text in table.table.text(header, blank=True)} if header else {""}
    facts: dict[str, float] = {"classes": len(classes)}
    if table.find("im_error"):
        levels, errors = table.numbers("im"), np.abs(table.like_intensity("im_error"))
        if (known := (levels > 0) & np.isfinite(errors)).any():
            facts["im_error"] = float(np.median(errors[known] / levels[known]))
    return facts


def _checked(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if value is not None}
    _, *taken = inspect.signature(METHODS[method]).parameters.values()
    names = [parameter.name for parameter in taken]
    if extra := [name for name in given if name not in names]:
        raise InvalidInputError(f"{method} takes no {extra[0]}; it takes {', '.join(names)}.")
    for parameter in taken:
        if parameter.default is parameter.empty and parameter.name not in given:
            flag = parameter.name.replace("_", "-").replace("thresholds", "threshold STATE=LIMIT")
            raise InvalidInputError(f"{method} needs {parameter.name} (--{flag}).")
    if isinstance(given.get("states"), str):
        given["states"] = [given["states"]]
    return given
