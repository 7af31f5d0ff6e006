"""Runs one pelicun assessment for each set of tables. Usage: compare_pelicun.py REQUEST ANSWER.

Every set gets the same seed, components and demands. The demands differ between floors and
directions, and the quantities between realisations, so that offsets, the non-directional factor
and economies of scale all bear on the answer.
"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from pelicun import assessment, base

SIZE, FLOOR = 60, 2


def demand_sample(demands):
    random, columns, units = np.random.default_rng(3), {}, {}
    for name, (unit, levels) in demands.items():
        kind, _, period = name.partition("|")
        acronym = base.EDP_to_demand_type[kind] + (f"_{period}" if period else "")
        for key in (f"{acronym}-{floor}-{way}" for floor in range(FLOOR + 3) for way in (1, 2)):
            columns[key], units[key] = random.choice(levels, SIZE), unit
    return pd.concat([pd.DataFrame(units, index=["Units"]), pd.DataFrame(columns)])


def assess(components, demands, fragility, repair, variables):
    study = assessment.Assessment({"PrintLog": False, "Seed": 7})
    study.demand.load_sample(demand_sample(demands))
    study.stories = FLOOR + 2
    quantity = {"Family": "lognormal", "Theta_0": 30.0, "Theta_1": 2.0, "Blocks": 1}
    place = {"Units": "ea", "Location": str(FLOOR), "Direction": "1"}
    study.asset.load_cmp_model({"marginals": pd.DataFrame(place | quantity, index=components)})
    study.asset.generate_cmp_sample(SIZE)
    samples = []
    if fragility:
        study.damage.load_model_parameters(fragility, set(components))
        study.damage.calculate()
        states = study.damage.ds_model.ds_sample
        samples.append(states.set_axis([f"{key[0]}/state" for key in states], axis=1))
    if repair:
        study.loss.decision_variables = tuple(variables)
        study.loss.add_loss_map(pd.DataFrame({"Repair": components}, index=components))
        study.loss.load_model_parameters(repair)
        study.loss.calculate()
        for model in (study.loss.ds_model, study.loss.lf_model):
            if model.sample is not None:
                totals = model.sample.astype(float).T.groupby(level=["loss", "dv"]).sum().T
                samples.append(totals.set_axis(["-".join(key) for key in totals], axis=1))
    return {name: values.tolist() for sample in samples for name, values in sample.items()}


def run(item):
    return assess(**item)


if __name__ == "__main__":
    request = json.loads(Path(sys.argv[1]).read_text())
    with ProcessPoolExecutor(2) as pool:
        Path(sys.argv[2]).write_text(json.dumps(list(pool.map(run, request))))
