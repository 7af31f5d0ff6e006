"""A first look at a user's model, in a worker process: period, pushover and the files it reads."""

import contextlib
import hashlib
import math
import os
import sys
from pathlib import Path
from typing import Any

from catalog.errors import InvalidInputError
from derivation.analysis.opensees import Solver, displacement_step, load_opensees, start_static
from derivation.analysis.runner import Outcome, Status
from derivation.structures.excitation import TAG
from derivation.structures.script.script import Built, Script, is_library, own_modules

_PERIODS_S = (0.01, 20.0)
_DENSE_UP_TO = 300  # degrees of freedom; the sparse eigensolver fails on very few masses
# The push starts at 0.001 g and grows by 4 % a step, to the elastic displacement under 25 g.
_FIRST_PUSH_G, _GROWTH, _PUSHES = 1e-3, 0.04, 260


def probe(script: Script) -> Outcome:
    """Build the model once. This process runs nothing else, since an audit hook stays for good."""
    load_opensees()
    opened: list[Any] = []
    sys.addaudithook(lambda event, details: _note_reading(opened, event, details))
    before = set(sys.modules)
    with script.built() as model:
        names = list(model.demands())
        if model.collapsed():
            raise InvalidInputError(f"{model.name}: collapsed(ops) is true before any shaking.")
        values = {
            "demands": names,
            "thresholds": getattr(model.module, "THRESHOLDS", None),
            "can_collapse": model.can_collapse,
            "period_s": _period_s(model),
            "pushover": _pushover(model),
        }
        files = {*opened, *own_modules(before).values()} - {script.path}
    return Outcome(Status.COMPLETED, values | {"files": _hashes(files)})


def _note_reading(opened: list[Any], event: str, details: tuple[Any, ...]) -> None:
    if event == "open" and not isinstance(details[0], int) and not details[2] & os.O_WRONLY:
        opened.append(str(Path(os.fsdecode(details[0])).absolute()))


def _hashes(files: set[str]) -> dict[str, str]:
    hashes = {}
    for file in sorted(files):
        path = Path(file)
        # Files of the system, such as those under /proc, have no size.
        if (
            path.suffix != ".pyc"
            and not is_library(file)
            and path.is_file()
            and path.stat().st_size
        ):
            hashes[file] = hashlib.sha256(path.read_bytes()).hexdigest()
    return hashes


def _period_s(model: Built) -> float:
    ops, square = model.ops, math.nan
    size = sum(len(ops.nodeDisp(node)) for node in ops.getNodeTags())
    for solver in ["-genBandArpack"] * (size > _DENSE_UP_TO) + ["-fullGenLapack"]:
        with contextlib.suppress(ops.OpenSeesError):
            square = ops.eigen(solver, 1)[0]
            break
    period_s = 2 * math.pi / math.sqrt(square) if square > 0 else math.nan
    if not _PERIODS_S[0] <= period_s <= _PERIODS_S[1]:
        found = f"a period of {period_s:.3g} s" if period_s > 1e-9 else "no period"
        raise InvalidInputError(
            f"{model.name} has {found}. Check that it has masses and supports, is stable under "
            "gravity, and keeps to one set of units with time in seconds."
        )
    return period_s


def _pushover(model: Built) -> list[dict[str, Any]]:
    """Forces in proportion to the masses, steered by the node that moves most at first."""
    ops, direction, solver = model.ops, model.direction, Solver(halvings=3)
    nodes = [node for node in ops.getNodeTags() if len(ops.nodeDisp(node)) >= direction]
    rest = {node: ops.nodeDisp(node, direction) for node in nodes}
    ops.timeSeries("Linear", TAG, "-factor", -float(model.module.GRAVITY))
    ops.pattern("UniformExcitation", TAG, direction, "-accel", TAG)
    start_static(solver, load_increment=_FIRST_PUSH_G)
    curve = [{"displacement": 0.0, "coefficient": 0.0, "demands": model.demands()}]
    if ops.analyze(1) != 0:
        return curve
    moved = {node: ops.nodeDisp(node, direction) - rest[node] for node in nodes}
    if not any(moved.values()):
        raise InvalidInputError(
            f"{model.name} has no mass that can move in the direction {direction}. Set DIRECTION."
        )
    control = max(moved, key=lambda node: moved[node])
    step = displacement_step(control, direction)
    for _ in range(_PUSHES):
        reach, coefficient = ops.nodeDisp(control, direction) - rest[control], ops.getTime()
        curve.append(
            {"displacement": reach, "coefficient": coefficient, "demands": model.demands()}
        )
        if coefficient <= 0 or model.collapsed() or not solver.advance(step, _GROWTH * reach):
            break
    return curve
