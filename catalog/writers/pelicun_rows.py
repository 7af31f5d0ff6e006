"""The cells of one row of a pelicun table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from catalog.curves import ConsequenceTable, Curve, Normal, PerState, StateDependent
from catalog.errors import ConversionError
from catalog.harmonise.limit_states import weights_of
from catalog.model import Model
from catalog.native import as_read, cells_of
from catalog.ratios import part_of
from catalog.readers.pelicun_terms import read_demand
from catalog.vocabulary import REPAIR_COST
from catalog.writers.entries import single_measure, unwritten
from catalog.writers.pelicun_lists import (
    distinct_levels,
    distinct_probabilities,
    keeps_rising,
    largest_change,
)
from catalog.writers.pelicun_terms import GROUND_DEMANDS, UNITS, demand, demand_unit, spelled
from catalog.writers.points import Points, rounded, tabulate

_COSTS = (REPAIR_COST, "contents_loss_ratio", "nonstructural_loss_ratio", "inventory_loss_ratio")
# A curve that falls by more than this is no distribution of capacity.
_FALL = 1e-3
# A non-directional demand would be multiplied by 1.2.
_AT_THE_COMPONENT = {"Demand-Offset": "0", "Demand-Directional": "1"}


@dataclass(frozen=True)
class Row:
    cells: dict[str, object]
    form: str
    error: float = 0.0
    notes: tuple[str, ...] = ()
    ratio_of: str = ""


def row_of(model: Model, repeats: Sequence[int] = ()) -> Row:
    """The row that the model was imported from, or else one made from its curve.

    `repeats` is the number of damage states that each state of a consequence table stands for.
    """
    if goes_back_as_read(model):
        return _as_read(model)
    if isinstance(model.curve, ConsequenceTable):
        return _consequence(model, model.curve, repeats)
    curve: Curve
    curve, measure = single_measure(model, "pelicun")
    notes: tuple[str, ...] = ()
    if isinstance(curve, StateDependent):
        if curve.curves[0] is None:
            raise ConversionError("has no curve for the undamaged asset")
        curve, notes = curve.curves[0], ("pelicun takes only the curves of the undamaged asset.",)
    parametric = model.kind == "fragility" and all(_family(part) for part in _states(curve))
    factor, cells, remarks = _demand(model, base_unit=not parametric)
    if model.kind == "fragility":
        row = _fragility(curve, factor, weights_of(model))
    else:
        row = _loss(model, curve, factor)
    notes += remarks + unwritten(measure) + row.notes
    return Row(cells | row.cells, row.form, row.error, notes, model.ratio_of)


def goes_back_as_read(model: Model) -> bool:
    """Not if pelicun would stop at the row, as at a Weibull curve, a plateau or `m/s`."""
    cells = cells_of(model, "pelicun")
    readable = "weibull" not in cells.values() and cells.get("Demand-Unit", "g") in UNITS
    lists = (cell for name, cell in cells.items() if re.match("LS.*_0", name) and "|" in cell)
    return readable and as_read(model, "pelicun") and all(map(keeps_rising, lists))


def _as_read(model: Model) -> Row:
    given = cells_of(model, "pelicun")
    cells: dict[str, object] = dict(given)
    if model.kind == "consequence":
        cells.setdefault("Quantity-Unit", "1 EA")
        return Row(cells, "consequence", ratio_of=model.ratio_of)
    cells["Demand-Type"], notes = spelled(given["Demand-Type"])
    families = {
        given.get(name.replace("Theta_0", "Family"), "deterministic")
        for name in given
        if name.endswith("Theta_0")
    }
    form = _form(families) if model.kind == "fragility" else "table"
    return Row(cells, form, notes=notes, ratio_of=model.ratio_of)


def _demand(model: Model, *, base_unit: bool) -> tuple[float, dict[str, object], tuple[str, ...]]:
    """The factor to the demand's unit, its cells, and notes.

    The floor and direction of an imported demand hold for as long as the measure is the same.
    """
    measure, own = model.measures[0], cells_of(model, "pelicun")
    place = {name: own[name] for name in _AT_THE_COMPONENT if name in own}
    if place and read_demand(own["Demand-Type"], own["Demand-Unit"]).same_quantity(measure):
        name, notes = spelled(own["Demand-Type"])
    else:
        name, notes = demand(measure, model.hazard), ()
        if place not in ({}, _AT_THE_COMPONENT):
            notes += ("Its measure was converted, so its demand's offset and direction are reset.",)
        if name.partition("|")[0] not in GROUND_DEMANDS.values():
            notes += ("It takes the demand at the component's own location and direction.",)
        place = _AT_THE_COMPONENT
    unit, factor = demand_unit(measure, base_unit=base_unit)
    return factor, {"Demand-Type": name, "Demand-Unit": unit, **place}, notes


def _form(families: set[str]) -> str:
    return "table" if "multilinear_CDF" in families else ", ".join(sorted(families))


def _states(curve: Curve) -> Sequence[Curve]:
    return curve.curves if isinstance(curve, PerState) else [curve]


def _family(curve: Curve, factor: float = 1.0) -> list[tuple[str, object, object]]:
    """The family and parameters of each state, or nothing if pelicun has no such family.

    It can sample a Weibull distribution, but stops with an error at one in a fragility table.
    """
    if lognormal := curve.as_lognormal():
        name, pairs = "lognormal", zip(lognormal.medians, lognormal.dispersions, strict=True)
    elif isinstance(curve, Normal):
        deviations = [deviation * factor for deviation in curve.deviations]
        name, pairs = "normal_std", zip(curve.means, deviations, strict=True)
    else:
        return []
    return [(name, float(f"{a * factor:.14g}"), float(f"{b:.14g}")) for a, b in pairs]


def _fragility(curve: Curve, factor: float, weights: Sequence[Sequence[float]]) -> Row:
    states: list[tuple[str, object, object]] = []
    error, notes = 0.0, []
    for part in _states(curve):
        if family := _family(part, factor):
            states += family
            continue
        points = tabulate(part, negative=True)
        for row in range(len(points.values)):
            levels, values, missed = _distribution(points, row, factor)
            states.append(("multilinear_CDF", f"{_list(levels)}|{_list(values)}", None))
            error = max(error, float(rounded(points.error + missed, 2)))
        if points.values[:, -1].min() < 1 - 1e-4:
            notes.append("A curve stays below 1; it reaches 1 only at an impossible demand.")
        notes += points.notes
    cells: dict[str, object] = {}
    for number, (state, shares) in enumerate(zip(states, weights, strict=False), 1):
        names = [f"LS{number}-{name}" for name in ("Family", "Theta_0", "Theta_1")]
        cells |= dict(zip(names, state, strict=True))
        cells[f"LS{number}-DamageStateWeights"] = " | ".join(map(str, shares)) * (len(shares) > 1)
    return Row(cells, _form({state[0] for state in states}), error, tuple(notes))


def _distribution(
    points: Points, row: int, factor: float
) -> tuple[list[float], list[float], float]:
    """Points that rise strictly from exactly 0 to exactly 1, and the change that this took."""
    given = points.values[row]
    rising = np.maximum.accumulate(np.clip(given, 0, 1))
    if (fall := float(np.abs(rising - given).max())) > _FALL:
        raise ConversionError("falls as the intensity rises, and pelicun needs a distribution")
    first = max(int(np.searchsorted(rising, 0, side="right")) - 1, 0)
    levels, values = (points.levels[first:] * factor).tolist(), rising[first:].tolist()
    if values[0] > 0:
        levels, values = [levels[0] - 1e-9 * abs(levels[0]), *levels], [0.0, *values]
    # The climb to 1 is spread over a million times the curve's own range.
    levels, values = [*levels, 1e6 * max(abs(levels[-1]), 1)], [*values, 1.0]
    kept = distinct_levels(levels), distinct_probabilities(values)
    return *kept, fall + largest_change((levels, values), kept)


def _loss(model: Model, curve: Curve, factor: float) -> Row:
    if (loss := model.purpose[1]) not in _COSTS:
        raise ConversionError(f"gives {loss}, and pelicun's loss functions give repair costs")
    # pelicun stops with an error at a demand outside the table.
    points = tabulate(curve, negative=True).extended(above=True)
    notes = list(points.notes)
    if points.variations is not None and points.variations.any():
        notes.append("pelicun has no spread that varies with the demand, so this is the mean only.")
    if loss != REPAIR_COST:
        notes.append(f"Its cost is the {loss}, not that of the whole asset.")
    exact = (points.levels * factor).tolist(), points.values[0].tolist()
    levels, values = distinct_levels(exact[0]), rounded(points.values[0], 6).tolist()
    error = float(rounded(points.error + largest_change(exact, (levels, values)), 2))
    function = f"{_list(values)}|{_list(levels)}"
    cells: dict[str, object] = {"DV-Unit": "loss_ratio", "LossFunction-Theta_0": function}
    return Row(cells, "table", error, tuple(notes))


def _consequence(model: Model, table: ConsequenceTable, repeats: Sequence[int]) -> Row:
    cost = next((name for name in _COSTS if name in table.quantities), None)
    if cost is None or table.unit != "ratio":
        raise ConversionError("gives no repair cost ratio, which is what pelicun's table holds")
    values = np.repeat(table.values[table.quantities.index(cost)], repeats or 1).tolist()
    per = cells_of(model, "pelicun").get("Quantity-Unit", "1 EA")
    cells: dict[str, object] = {"Quantity-Unit": per, "DV-Unit": "loss_ratio"}
    cells |= {f"DS{number}-Theta_0": value for number, value in enumerate(values, 1)}
    partial = len(table.quantities) > 1 or table.variations
    notes = (f"Only the mean {cost} is written.",) * bool(partial)
    return Row(cells, "consequence", notes=notes, ratio_of=part_of(cost, model))


def _list(values: Iterable[float]) -> str:
    return ",".join(f"{value:.15g}" for value in values)
