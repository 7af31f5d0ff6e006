"""Running a user's script inside a worker process: build its model, and shake it."""

import contextlib
import math
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from catalog.errors import InvalidInputError
from derivation.analysis.opensees import load_opensees
from derivation.analysis.runner import Outcome, Status
from derivation.structures.excitation import Excitation

_MODULE = "fragilis_script"
_STEPS_PER_PERIOD = 60
_OURS = ("catalog", "derivation", "fragilis", "scoring")
_LIBRARIES = (
    Path(sysconfig.get_path("stdlib")),
    *(Path(__file__).resolve().parents[3] / package for package in _OURS),
)


@dataclass(frozen=True)
class Script:
    """The text of a script, and the `arguments` of its `build`.

    `files` holds the hash of every module and file that it reads, so that a change to any of
    them repeats the analyses.
    """

    path: str
    source: str
    arguments: dict[str, Any]
    files: dict[str, str] = field(default_factory=dict)
    period_s: float = math.nan

    @contextlib.contextmanager
    def built(self) -> Iterator["Built"]:
        """The model at rest under gravity, in the script's folder and with its modules afresh."""
        folder, before, ops = Path(self.path).parent, set(sys.modules), load_opensees()
        if str(folder) not in sys.path and not is_library(self.path):
            sys.path.append(str(folder))
        module = sys.modules[_MODULE] = types.ModuleType(_MODULE)
        module.__file__ = self.path
        sys.dont_write_bytecode = True
        try:
            with contextlib.chdir(folder if folder.is_dir() else Path.cwd()):
                ops.wipe()
                exec(compile(self.source, self.path, "exec"), vars(module))
                built = Built(ops, module)
                module.build(ops, **self.arguments)
                built.hold_loads()
                yield built
        finally:
            for name in {_MODULE, *own_modules(before)}:
                del sys.modules[name]

    def respond(self, excitation: Excitation) -> Outcome:
        with self.built() as model:
            peaks = model.demands()

            def collapsed() -> bool:
                for name, value in model.demands().items():
                    peaks[name] = max(peaks.get(name, 0.0), value)
                return model.collapsed()

            status = excitation.shake(
                collapsed,
                gravity=model.module.GRAVITY,
                period_s=self.period_s,
                longest_step_s=model.setting("MAX_STEP_S", self.period_s / _STEPS_PER_PERIOD),
                direction=model.direction,
            )
            failed = status is Status.NOT_CONVERGED
            return Outcome(
                status, peaks, f"No convergence at {model.ops.getTime():.2f} s." * failed
            )


class Built:
    """A script's model, through the interface that the script must offer."""

    def __init__(self, ops: Any, module: Any) -> None:
        self.ops, self.module, self.name = ops, module, Path(module.__file__).name
        for function in ("build", "demands"):
            if not callable(getattr(module, function, None)):
                raise InvalidInputError(f"{self.name} needs a function {function}(ops).")
        if not hasattr(module, "GRAVITY"):
            raise InvalidInputError(
                f"{self.name} needs GRAVITY, which is g in its units: 9.80665 in metres, 9806.65 "
                "in millimetres or 386.09 in inches."
            )
        self.setting("GRAVITY", math.nan)
        self.direction = getattr(module, "DIRECTION", 1)
        if self.direction not in (1, 2, 3) or not isinstance(self.direction, int):
            raise InvalidInputError(f"{self.name}: DIRECTION is 1, 2 or 3, not {self.direction!r}.")
        self.can_collapse = callable(getattr(module, "collapsed", None))

    def setting(self, name: str, default: float) -> float:
        value = getattr(self.module, name, default)
        if not isinstance(value, int | float) or not 0 < value < math.inf:
            raise InvalidInputError(f"{self.name}: {name} must be above zero, not {value!r}.")
        return float(value)

    def hold_loads(self) -> None:
        """Keep the loads as they are now, and take over the analysis at time zero."""
        ops = self.ops
        if not ops.getNodeTags():
            raise InvalidInputError(f"{self.name}: build(ops) made no nodes.")
        for pattern in ops.getPatterns():
            if ops.getLoadFactor(pattern) == 0:
                raise InvalidInputError(
                    f"{self.name}: the load pattern {pattern} is defined but not applied. Apply "
                    "gravity by a static analysis in build(ops), and leave out ground motions."
                )
        if any(any(ops.nodeVel(node)) for node in ops.getNodeTags()):
            raise InvalidInputError(
                f"{self.name} leaves the model in motion. Take its time history out of build(ops), "
                'or put it under `if __name__ == "__main__":`.'
            )
        ops.loadConst("-time", 0.0)
        ops.remove("recorders")  # all the workers would write to the same files
        ops.wipeAnalysis()

    def demands(self) -> dict[str, float]:
        """The size of each demand now."""
        given = self.module.demands(self.ops)
        try:
            named = given if isinstance(given, Mapping) else {"demand": given}
            sizes = {name: abs(float(value)) for name, value in named.items()}
        except (TypeError, ValueError):
            sizes = {}
        if not sizes or not math.isfinite(sum(sizes.values())):
            raise InvalidInputError(
                f"{self.name}: demands(ops) must give a finite number, or a dictionary of them by "
                f"name, not {given!r}."
            )
        return sizes

    def collapsed(self) -> bool:
        return self.can_collapse and bool(self.module.collapsed(self.ops))


def is_library(path: str) -> bool:
    """Whether a file belongs to Python, an installed package or us, and not to the user."""
    parts = Path(path).parts
    installed = "site-packages" in parts or "dist-packages" in parts
    return installed or any(Path(path).is_relative_to(folder) for folder in _LIBRARIES)


def own_modules(before: set[str]) -> dict[str, str]:
    """The files of the user's modules that were imported since `before`, by module."""
    files = {
        name: getattr(sys.modules[name], "__file__", None) for name in set(sys.modules) - before
    }
    return {name: file for name, file in files.items() if file and not is_library(file)}
