"""Evaluates functions and runs jobs with OpenQuake. Usage: run_openquake.py REQUEST ANSWER."""

import json
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from openquake.commonlib import readinput
from openquake.hazardlib import nrml
from openquake.risklib import read_nrml  # noqa: F401 (registers the risk models)
from openquake_answers import compare

load = cache(nrml.to_python)


def evaluate(file, function, imt, at):
    model = load(file)
    found = model[imt, function]
    if hasattr(model, "limitStates"):
        return [curve(np.array(at)).tolist() for curve in found.build(model.limitStates)]
    found.init()
    table = found.interpolate(pd.DataFrame({"eid": range(len(at)), "sid": 0, "gmv": at}), "gmv")
    if found.distribution_name == "PM":
        return [(table.drop(columns="eid").to_numpy() @ found.loss_ratios).tolist()]
    return [table["mean"].tolist(), table["cov"].tolist()]


def mapping(file, classes):
    table = readinput._taxonomy_mapping(file, {name: at for at, name in enumerate(classes)})
    return {classes[row.taxi]: row.risk_id for row in table.itertuples()}


def job(file, outputs):
    from openquake.calculators.base import run_calc
    from openquake.commonlib import dbapi
    from openquake.server.db import actions

    actions.upgrade_db(dbapi.db)
    store = run_calc(file).datastore
    assets = store["assetcol"]
    result = {"assets": [id.decode() for id in assets.array["id"]]}
    for name in outputs:
        data = store[name][()]
        fields = data.dtype.names
        result[name] = {n: data[n].tolist() for n in fields} if fields else data.tolist()
    return result


if __name__ == "__main__":
    request = json.loads(Path(sys.argv[1]).read_text())
    tasks = {"functions": evaluate, "mappings": mapping, "jobs": job, "round_trips": compare}
    answer = {name: [tasks[name](**item) for item in items] for name, items in request.items()}
    Path(sys.argv[2]).write_text(json.dumps(answer))
