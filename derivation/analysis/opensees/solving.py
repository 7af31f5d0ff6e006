"""Static and implicit stepping that tries other algorithms and smaller steps before it gives up."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from derivation.analysis.opensees.loading import load_opensees
from derivation.analysis.runner.outcome import Status


@dataclass(frozen=True)
class Solver:
    """Convergence settings. The tolerance is never loosened to get past a step."""

    test: str = "NormDispIncr"
    tolerance: float = 1e-8
    iterations: int = 25
    algorithms: tuple[tuple[str | int, ...], ...] = (
        ("Newton",),
        ("KrylovNewton",),
        ("NewtonLineSearch",),
        ("ModifiedNewton", "-initial"),
    )
    halvings: int = 5

    def install(self, attempt: int = 0) -> None:
        """Give OpenSees the test and an algorithm. Those after the first get more iterations."""
        ops = load_opensees()
        ops.test(self.test, self.tolerance, self.iterations * (4 if attempt else 1))
        ops.algorithm(*self.algorithms[attempt])

    def advance(self, step: Callable[[float], int], size: float) -> bool:
        """Move on by `size`, of time, load or displacement, and say whether that succeeded.

        `step(size)` makes one OpenSees step and returns its code. OpenSees goes back to the last
        converged state after a failure, so each retry starts from there.
        """
        return self._advance(step, size, self.halvings)

    def _advance(self, step: Callable[[float], int], size: float, halvings: int) -> bool:
        if step(size) == 0 or self._with_other_algorithms(step, size):
            return True
        return halvings > 0 and all(self._advance(step, size / 2, halvings - 1) for _ in range(2))

    def _with_other_algorithms(self, step: Callable[[float], int], size: float) -> bool:
        try:
            for attempt in range(1, len(self.algorithms)):
                self.install(attempt)
                if step(size) == 0:
                    return True
            return False
        finally:
            self.install()


def start_static(
    solver: Solver,
    *,
    system: str = "BandGeneral",
    constraints: str = "Transformation",
    numberer: str = "RCM",
    load_increment: float = 0.0,
) -> None:
    """Give the current model a static analysis, in place of any that it had."""
    _start("Static", solver, system, constraints, numberer, ("LoadControl", load_increment))


def load_step(size: float) -> int:
    """A static step for `Solver.advance` that raises the load factor."""
    ops = load_opensees()
    ops.integrator("LoadControl", size)
    return int(ops.analyze(1))


def displacement_step(node: int, freedom: int) -> Callable[[float], int]:
    """A static step for `Solver.advance` that moves a node along one degree of freedom."""
    ops = load_opensees()

    def step(size: float) -> int:
        ops.integrator("DisplacementControl", node, freedom, size)
        return int(ops.analyze(1))

    return step


def run_transient(
    duration_s: float,
    time_step_s: float,
    *,
    collapsed: Callable[[], bool] = lambda: False,
    solver: Solver | None = None,
    system: str = "BandGeneral",
    constraints: str = "Transformation",
    integrator: tuple[str | float, ...] = ("Newmark", 0.5, 0.25),
) -> Status:
    """Step the current model through `duration_s` from its present time and state.

    `collapsed` is called after every converged step, substeps included. It is the place to
    track peak demands, and it ends the analysis by returning True.
    """
    ops, solver = load_opensees(), solver or Solver()
    _start("Transient", solver, system, constraints, "RCM", integrator)

    def step(size: float) -> int:
        code = ops.analyze(1, size)
        if code == 0 and collapsed():
            raise _CollapseError
        return code

    try:
        for _ in range(math.ceil(duration_s / time_step_s - 1e-9)):
            if not solver.advance(step, time_step_s):
                return Status.NOT_CONVERGED
    except _CollapseError:
        return Status.COLLAPSED
    return Status.COMPLETED


def _start(
    kind: str,
    solver: Solver,
    system: str,
    constraints: str,
    numberer: str,
    integrator: tuple[str | float, ...],
) -> None:
    ops = load_opensees()
    ops.wipeAnalysis()
    ops.constraints(constraints)
    ops.numberer(numberer)
    ops.system(system)
    solver.install()
    ops.integrator(*integrator)
    ops.analysis(kind)


class _CollapseError(Exception):
    """Leaves the retries at whatever depth the collapse is seen."""
