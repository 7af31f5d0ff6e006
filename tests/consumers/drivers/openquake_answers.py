"""All that OpenQuake makes of a model file, by the names that a user's other files know."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
from openquake.commonlib import readinput
from openquake.hazardlib import imt, nrml
from openquake.risklib import riskmodels, scientific

# What `OqParam.set_risk_imts` lets a risk function use.
USABLE = ("AvgSA", "PGA", "PGV", "SA", "MMI", "LSD", "ASH", *imt.sec_imts)
EVENTS = 12


def compare(original, exports):
    """The answers on the original and on each of its exports; or why the original is `refused`."""
    if original.endswith(".csv"):
        return {"original": consequences([original]), "export": consequences(exports)}
    try:
        model = nrml.to_python(original)
        for name, _ in model:
            if not str(imt.from_string(name)).startswith(USABLE):
                raise ValueError(f"no risk function may use {name}")
    except Exception as error:
        return {"refused": repr(error)}
    at = {id: intensities(function, model) for id, function in in_use(model).items()}
    again = {}
    for exported in map(nrml.to_python, exports):
        if list(at) == [""]:  # GEM's database gives some functions no id, so none is kept.
            exported.update({(name, ""): exported.pop((name, id)) for name, id in list(exported)})
            for function in exported.values():
                function.id = ""
        again |= answers(exported, at, model.lossCategory is not None)
    return {"original": answers(model, at, model.lossCategory is not None), "export": again}


def consequences(files):
    if not files:
        return {}
    job = SimpleNamespace(inputs={"consequence": {"taxonomy": files}})
    rows = pd.concat(readinput.read_consdict(job, ["any"], []).values())
    rows = rows.set_index(["risk_id", "consequence", "loss_type", "peril"])
    return {repr(key): row.dropna().to_dict() for key, row in rows.iterrows()}


def in_use(model):
    """The function that a job finds under each id."""
    functions = riskmodels.RiskFuncList(function for _, function in sorted(model.items()))
    for function in functions:
        function.loss_type = "any"
    return {id: found["groundshaking"]["any"] for id, found in functions.groupby_id().items()}


def intensities(function, model):
    """Zero, and below, at, between and above the levels and the limit of no damage."""
    built = function.build(model.limitStates) if function.kind == "fragility" else function
    levels = np.union1d(built.imls, getattr(function, "nodamage", built.imls[0]))
    low, high = levels[levels > 0][0], levels[-1]
    tail = np.geomspace(max(low, high / 1e4), high, 9)
    outside = [0, low / 2, low * 0.999, high * 1.001, high * 10]
    return np.unique([*outside, *levels, *(levels[1:] + levels[:-1]) / 2, *tail])


def answers(model, at, has_category):
    found = {}
    for id, function in in_use(model).items():
        if id in at:
            own = damage if function.kind == "fragility" else loss
            found[id] = own(function, model, at[id]) | {
                "imt": str(imt.from_string(function.imt)),
                "loss type": model.lossCategory if has_category else None,
            }
    return found


def hazard_curve(at):
    levels = np.geomspace(at[-1] / 1e4, at[-1], 30)
    return levels, 0.5 * (levels / levels[0]) ** -0.8


def damage(function, model, at):
    built = function.build(model.limitStates, 20, 3)
    return {
        "states": " ".join(model.limitStates),
        # Ground motions below the lowest level of any function are dropped.
        "lowest level": float(built.imls[0]),
        "damage": scientific.scenario_damage(built, at).tolist(),
        "classical": scientific.classical_damage(built, *hazard_curve(at), 50, 50, 3).tolist(),
    }


def loss(function, model, at):
    function.init()
    motions = pd.DataFrame({"eid": np.arange(len(at)) % EVENTS, "sid": 0, "gmv": at})
    table = function.interpolate(motions, "gmv")
    masses = [column for column in table if isinstance(column, int)]
    sampler = scientific.Sampler(
        function.distribution_name,
        scientific.MultiEventRNG(42, range(EVENTS)),
        function.loss_ratios if masses else (),
        masses,
    )
    with np.errstate(all="ignore"):
        try:
            samples = sampler.get_losses(table.assign(val=1.0), True).tolist()
        except ValueError as error:  # Between two levels, a beta distribution can be too wide.
            samples = str(error)
    found = {"lowest level": float(function.imls[0]), "samples": samples}
    if masses:
        return found | {"mean": (table[masses].to_numpy() @ function.loss_ratios).tolist()}
    if len(set(function.mean_loss_ratios)) > 1:
        rising = function.strictly_increasing()
        rising.init()
        ratios = (max(rising.mean_loss_ratios) / 3,)
        found["classical"] = scientific.classical(
            rising, *hazard_curve(at), ratios, 50, 50
        ).tolist()
    return found | {"mean": table["mean"].tolist(), "cov": table["cov"].tolist()}
