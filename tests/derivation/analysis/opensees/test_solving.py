import math

import pytest

from derivation.analysis.opensees import Solver, new_model, run_transient
from derivation.analysis.runner import Status

STIFFNESS, STRENGTH, LOAD = 100.0, 1.0, 0.75


def suddenly_loaded_spring():
    ops = new_model(1, 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    ops.node(1, 0.0, "-mass", 1.0)
    ops.uniaxialMaterial("ElasticPP", 1, STIFFNESS, STRENGTH / STIFFNESS)
    ops.element("zeroLength", 1, 0, 1, "-mat", 1, "-dir", 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(1, LOAD)
    return ops


def test_peak_under_a_step_load_follows_from_the_balance_of_energy():
    ops, history = suddenly_loaded_spring(), []
    status = run_transient(1.0, 0.001, collapsed=lambda: history.append(ops.nodeDisp(1, 1)))
    assert status is Status.COMPLETED
    ductility = 1 / (2 * (1 - LOAD / STRENGTH))
    assert max(history) == pytest.approx(ductility * STRENGTH / STIFFNESS, rel=1e-3)


def test_collapse_ends_the_analysis_at_once():
    ops = suddenly_loaded_spring()
    status = run_transient(1.0, 0.001, collapsed=lambda: ops.nodeDisp(1, 1) > 0.0075)
    assert status is Status.COLLAPSED
    assert ops.getTime() == pytest.approx(math.pi / 2 / math.sqrt(STIFFNESS), abs=0.002)


SLOW = ("ModifiedNewton", "-initial")


@pytest.mark.parametrize(
    ("algorithms", "halvings", "expected"),
    [
        ((SLOW,), 0, Status.NOT_CONVERGED),
        ((SLOW,), 8, Status.COMPLETED),
        ((SLOW, ("Newton",)), 0, Status.COMPLETED),
    ],
)
def test_smaller_steps_or_another_algorithm_rescue_a_step(algorithms, halvings, expected):
    ops = suddenly_loaded_spring()
    solver = Solver(iterations=3, algorithms=algorithms, halvings=halvings)
    assert run_transient(1.0, 0.05, solver=solver) is expected
    assert (ops.getTime() == pytest.approx(1.0)) is (expected is Status.COMPLETED)
