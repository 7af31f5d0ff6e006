"""Repeating a stored run, to see whether it still gives the same."""

import json
import math
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from catalog.cache import share_downloads
from catalog.run import Run
from fragilis.running.literals import evaluate, recorded, verbatim
from fragilis.running.notebooks import Notebook, find_notebook
from fragilis.running.result import RunResult, save_files
from fragilis.running.runs import METADATA_KEY, Setting, derive

# Another processor or compiler may change the last digits, and nothing else.
_TOLERANCE = 1e-9


def repeat(stored: Run, setting: Setting) -> RunResult:
    """Every analysis is made afresh, and nothing is published."""
    notebook = find_notebook(stored.notebook)
    values = notebook.typed(_to_give(stored, notebook))  # idle or not: it did run with them
    with tempfile.TemporaryDirectory() as empty:
        share_downloads(Path(empty))  # Their hashes vouch for them.
        again, delivery = derive(notebook, values, replace(setting, cache=empty))
    path, figures = save_files(again, setting.folder / f"{notebook.name}-{stored.id}-repeated")
    differences = compare_runs(stored, again)
    return RunResult(again.id, path, delivery.models, figures, again.parameters, False, differences)


def _to_give(stored: Run, notebook: Notebook) -> dict[str, Any]:
    """What was given then, and the defaults that have changed since, unless they are computed."""
    try:
        noted = json.loads(stored.executed_notebook)["metadata"][METADATA_KEY]
        given = {name: evaluate(text) for name, text in noted["given"].items()}
        computed = set(noted["computed"])
    except (ValueError, KeyError, TypeError, SyntaxError):  # stored by an earlier release
        given, computed = {}, set()
    values = {}
    for name, value in stored.parameters.items():
        parameter = notebook.parameters.get(name)
        if parameter and name in given:
            values[name] = given[name] if parameter.kind is None else verbatim(given[name])
        elif name not in computed and (not parameter or value != recorded(parameter.default)):
            values[name] = verbatim(value)
    return _without_idle_defaults(values, stored, notebook)


def _without_idle_defaults(
    values: dict[str, Any], stored: Run, notebook: Notebook
) -> dict[str, Any]:
    """Former defaults that are now None stay out together if any is idle in this run.

    They belonged to a step that the run skipped, and one of them may since have gained an effect.
    """
    try:
        metadata = json.loads(stored.executed_notebook)["metadata"]
        given = metadata.get(METADATA_KEY, {}).get("given", metadata["papermill"]["parameters"])
    except (ValueError, KeyError, TypeError):
        return values
    defaults = {name: one.default for name, one in notebook.parameters.items()}
    former = {name for name in values if name not in given and defaults.get(name, 0) is None}
    tested = [one for one in notebook.conditions if former.intersection(one.parameters)]
    if any(one.obstacles(defaults | notebook.typed(values)) is not None for one in tested):
        return {name: value for name, value in values.items() if name not in former}
    return values


def compare_runs(stored: Run, again: Run) -> tuple[str, ...]:
    """Every way in which two runs differ, as sentences."""
    return (
        *_changes("Model", stored.models, again.models),
        *_analyses(stored, again),
        *_changes("Input", stored.records, again.records),
        *_changes("Parameter", stored.parameters, again.parameters, quote=True),
        *_changes("Package", stored.packages, again.packages, quote=True),
    )


def _changes(
    what: str, before: Mapping[str, Any], after: Mapping[str, Any], quote: bool = False
) -> Iterator[str]:
    for name in {**before, **after}:
        if name not in before or name not in after:
            yield f"{what} {name} is {'new' if name in after else 'gone'}."
        elif before[name] != after[name]:
            change = f"was {before[name]} and is {after[name]}" if quote else "has changed"
            yield f"{what} {name} {change}."


def _analyses(stored: Run, again: Run) -> Iterator[str]:
    if len(stored.results) != len(again.results):
        yield f"There were {len(stored.results)} analyses and are {len(again.results)}."
        return
    for column in dict.fromkeys(name for row in stored.results + again.results for name in row):
        pairs = zip(stored.results, again.results, strict=True)
        values = [(n, old.get(column), new.get(column)) for n, (old, new) in enumerate(pairs, 1)]
        if unequal := [(n, old, new) for n, old, new in values if not _same(old, new)]:
            number, old, new = unequal[0]
            yield (
                f"{column} differs in {len(unequal)} of {len(values)} analyses; "
                f"in number {number} it was {old} and is {new}."
            )


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=_TOLERANCE)
    return bool(old == new)
