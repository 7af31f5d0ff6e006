"""From a user's script to a structure that can be analysed."""

import ast
import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from catalog.errors import FileFormatError, InvalidInputError, RunError, unknown
from catalog.files import read_text
from derivation.analysis.runner import run_tasks
from derivation.structures.oscillator.inputs import read_thresholds
from derivation.structures.script.probe import probe
from derivation.structures.script.script import Script
from derivation.structures.structure import Structure

EXAMPLE = Path(__file__).with_name("example.py")
_EXAMPLE_CLASS = "CR+PC/LPB/H:1"
_EXAMPLE_DOUBT = "This is the example script, whose dimensions describe no real building."
_COLLAPSE = "collapse"
_TAKEN = ("record", "scale", "status", "level", "PGA")  # columns of the table of analyses

Thresholds = Sequence[float] | Mapping[str, float]


def load_script(
    path: str | PathLike[str] | None,
    arguments: Mapping[str, Any],
    demand: str | None,
    thresholds: Thresholds | None,
    fields: Mapping[str, Any],
    timeout_s: float | None,
) -> Structure:
    """Build the model once in a worker process, to check it and learn its period and demands."""
    file = Path(path or EXAMPLE).expanduser().resolve()
    script = Script(str(file), _source(file), dict(arguments))
    (outcome,) = run_tasks(probe, [script], timeout_s=timeout_s, reuse=False, label="Pushover")
    if not (found := outcome.values):
        raise RunError(f"{file.name} could not be built and pushed over. {outcome.message}")
    script = replace(script, files=found["files"], period_s=float(f"{found['period_s']:.6g}"))
    demand = _demand(demand, found["demands"], file.name)
    if thresholds is None and demand == found["demands"][0]:
        thresholds = found["thresholds"]
    limits = _limits(thresholds, demand, found["can_collapse"])
    if limits[next(iter(limits))] <= (at_rest := found["pushover"][0]["demands"][demand]):
        raise InvalidInputError(f"At rest {demand} is {at_rest:g}, already past the first state.")
    digest = hashlib.sha256(script.source.encode()).hexdigest()
    if path is None:
        fields = {**fields, "taxonomy": fields.get("taxonomy") or _EXAMPLE_CLASS}
    return Structure(
        name=file.stem,
        study="custom-model",
        mechanics=script,
        period_s=script.period_s,
        demand=demand,
        thresholds=limits,
        pushover=_pushover(found["pushover"], demand, max(limits.values())),
        displacement_label="Largest displacement, in the script's unit",
        identity=[digest, sorted(script.files.values()), repr(sorted(arguments.items()))],
        notes=_notes(script, digest, found["can_collapse"]),
        doubts=() if path else (_EXAMPLE_DOUBT,),
        fields=dict(fields),
        inputs=script.files,
    )


def _source(file: Path) -> str:
    source = read_text(file)
    try:
        ast.parse(source)
    except (SyntaxError, ValueError) as error:
        place = f", line {error.lineno}" if isinstance(error, SyntaxError) else ""
        raise FileFormatError(
            f"{file}{place} is not Python ({error.args[0]}). Give an OpenSeesPy script."
        ) from None
    return source


def _demand(chosen: str | None, names: list[str], script: str) -> str:
    for name in names:
        if not isinstance(name, str) or name in _TAKEN or name.startswith(("SA(", "AvgSa(")):
            raise InvalidInputError(f"{script}: a demand cannot be named {name!r}. Rename it.")
    if chosen is not None and chosen not in names:
        raise unknown(f"demand of {script}", chosen, names)
    return chosen or names[0]


def _limits(thresholds: Thresholds | None, demand: str, can_collapse: bool) -> dict[str, float]:
    if thresholds is None:
        raise InvalidInputError(
            f"Give `thresholds` of {demand} for the damage states, mildest first, such as "
            "{slight: 0.005, severe: 0.02}."
        )
    values = thresholds.values() if isinstance(thresholds, Mapping) else thresholds
    if not isinstance(thresholds, Mapping | list | tuple) or not all(
        isinstance(value, int | float) for value in values
    ):
        raise InvalidInputError(
            f"Thresholds are numbers, by state or in a list, not {thresholds!r}."
        )
    limits = read_thresholds(thresholds)
    named = any(state.casefold() == _COLLAPSE for state in limits)
    return limits | {_COLLAPSE: math.inf} if can_collapse and not named else limits


def _pushover(points: list[dict[str, Any]], demand: str, limit: float) -> pd.DataFrame:
    """As far as a little beyond the most severe state."""
    curve = pd.DataFrame(points).assign(demand=[point["demands"][demand] for point in points])
    return curve[curve["demand"].cummax() <= 1.3 * limit].drop(columns="demands")


def _notes(script: Script, digest: str, can_collapse: bool) -> tuple[str, ...]:
    given = f", with the arguments {script.arguments}" if script.arguments else ""
    return (
        f"The OpenSeesPy script {Path(script.path).name} (SHA-256 {digest[:12]}){given}. Its first "
        f"period is {script.period_s:.3g} s. Masses, damping and gravity loads are its own.",
        "Collapse is the script's own criterion."
        if can_collapse
        else "The script has no criterion of collapse.",
    )
