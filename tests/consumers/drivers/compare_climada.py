"""Calculates impacts with each set of workbooks. Usage: compare_climada.py REQUEST ANSWER.

The hazard, the exposure and its function ids come from the first workbook alone, as a user's own
files would. A deductible and an adaptation measure both take mdd and paa apart.
"""

import json
import sys
from pathlib import Path

import numpy as np
from climada.engine import ImpactCalc
from climada.entity import Exposures, ImpactFuncSet, Measure
from climada.hazard import Centroids, Hazard
from scipy import sparse


def impacts(functions, original):
    peril, (low, high) = original.haz_type, original.intensity[[0, -1]]
    levels = np.union1d(original.intensity, np.linspace(low, 1.2 * high, 50))
    hazard = Hazard(
        peril,
        centroids=Centroids(lat=np.zeros(1), lon=np.zeros(1)),
        event_id=np.arange(len(levels)) + 1,
        event_name=[str(level) for level in levels],
        date=np.ones(len(levels), int),
        frequency=np.full(len(levels), 0.01),
        intensity=sparse.csr_matrix(levels[:, None]),
    )
    columns = {"value": [1000.0], "deductible": [50.0], f"impf_{peril}": [original.id]}
    exposure = Exposures(columns | {f"centr_{peril}": [0]}, lat=[0.0], lon=[0.0])
    measure = Measure(haz_type=peril, mdd_impact=(1, -0.02), paa_impact=(1, -0.1))
    adapted = measure.apply(exposure, functions, hazard)[1]
    return [
        ImpactCalc(exposure, own, hazard)
        .impact(assign_centroids=False, ignore_deductible=gross)
        .at_event.tolist()
        for own, gross in ((functions, True), (functions, False), (adapted, True))
    ]


def answers(original, file):
    functions, result = ImpactFuncSet.from_excel(file), {}
    functions.check()
    for peril, group in ImpactFuncSet.from_excel(original).get_func().items():
        for id, function in group.items():
            found = functions.get_func(haz_type=peril, fun_id=id)
            result[f"{peril}/{id}"] = {
                "labels": [str(found.name), str(found.intensity_unit)],
                "impacts": impacts(functions, function),
            }
    return result


if __name__ == "__main__":
    request = json.loads(Path(sys.argv[1]).read_text())
    both = [[answers(files[0], file) for file in files] for files in request]
    Path(sys.argv[2]).write_text(json.dumps(both))
