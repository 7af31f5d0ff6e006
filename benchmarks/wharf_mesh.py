"""The wharf's demands on each given mesh: python -m benchmarks.wharf_mesh 9 4.5 3 2.25"""

import sys

import pandas as pd

from derivation.analysis.runner import run_tasks
from derivation.motions import preparation as motions
from derivation.motions.intensity import compute
from derivation.motions.intensity.ground import velocity
from derivation.structures.wharf.analyses import Pushing, Shaking, push, shake
from derivation.structures.wharf.wharf import Wharf

RECORD, PGV_M_S, STEP_S, STEPS = "RSN125_FRIULI_A-TMZ270", 0.4, 0.02, 200
STEPS_TO_15_CM = 6


def main(sizes: list[float]) -> None:
    wharves = [Wharf(mesh_m=size) for size in sizes]
    pushed = run_tasks(push, [Pushing(wharf, steps=STEPS_TO_15_CM) for wharf in wharves])
    print(pd.DataFrame([pd.DataFrame(dict(one.values)).iloc[-1] for one in pushed], sizes).T)
    record = next(one for one in motions.record_set("p695")[0] if one.name == RECORD)
    ground_g = motions.strong_phase(motions.resampled(record, STEP_S), STEP_S, 1.0, 0.95)
    outcrop = velocity(ground_g[0], STEP_S) / compute(record, "PGV [m/s]") * PGV_M_S
    shaken = run_tasks(shake, [Shaking(wharf, outcrop[: STEPS + 1], STEP_S) for wharf in wharves])
    print(pd.DataFrame([dict(one.values) for one in shaken], sizes).T)


if __name__ == "__main__":
    main([float(size) for size in sys.argv[1:]])
