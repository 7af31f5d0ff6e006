"""pelicun's tables: fragility, loss functions and repair consequences."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from catalog.curves import ConsequenceTable, Curve, Normal, PerState, StateDependent
from catalog.errors import ConversionError
from catalog.model import Model
from catalog.vocabulary import REPAIR_COST
from catalog.writers.entries import Entry, Placed, Written, distinct, single_measure, unwritten
from catalog.writers.pelicun_lists import distinct_levels, distinct_probabilities, largest_change
from catalog.writers.pelicun_terms import GROUND_DEMANDS, demand
from catalog.writers.points import Points, rounded, tabulate
from catalog.writers.text import csv_bytes, json_bytes
from catalog.writers.weights import write_mapping

_FILES = {
    "fragility": "fragility",
    "vulnerability": "loss_repair",
    "consequence": "consequence_repair",
}
_COSTS = (REPAIR_COST, "contents_loss_ratio", "nonstructural_loss_ratio", "inventory_loss_ratio")
# A curve that falls by more than this is no distribution of capacity.
_FALL = 1e-3


@dataclass(frozen=True)
class _Row:
    cells: dict[str, object]
    form: str
    error: float = 0.0
    notes: tuple[str, ...] = ()


def check(model: Model) -> None:
    _row(model)


def write(entries: Sequence[Entry], title: str) -> Written:
    written = Written()
    # A hyphen would split an id into levels.
    ids = distinct([re.sub(r"[^A-Za-z0-9._]", "_", entry.name) for entry in entries])
    # An id that pandas reads as a number or as missing would no longer match the asset's.
    ids = distinct([f"m_{id}" if _looks_like_value(id) else id for id in ids])
    mapping: dict[str, tuple[str, ...]] = {}
    for kind, stem in _FILES.items():
        table, about = [], {"_GeneralInformation": {"ShortName": f"{title} ({kind})"}}
        for id, entry in zip(ids, entries, strict=True):
            if (model := entry.model).kind != kind:
                continue
            row = _row(model)
            table.append({"ID": id + "-Cost" * (kind != "fragility"), "Incomplete": 0, **row.cells})
            about[id] = {"Description": model.title, "Reference": model.source.citation}
            about[id]["Comments"] = ", ".join(
                f"{'LS' if kind == 'fragility' else 'DS'}{number} is {state}"
                for number, state in enumerate(model.states, 1)
            )
            im, unit = (str(row.cells.get(f"Demand-{n}", "")) or None for n in ("Type", "Unit"))
            written.places[entry.name] = Placed(
                f"{stem}.csv", id, row.form, row.error, im, unit, row.notes, "mapping.csv"
            )
            mapping[entry.name] = (entry.hazard, kind, model.purpose[1], id)
        if table:
            header = list(dict.fromkeys(name for cells in table for name in cells))
            rows = [[cells.get(name) for name in header] for cells in table]
            written.files[f"{stem}.csv"] = csv_bytes(header, rows, verbatim=header)
            written.files[f"{stem}.json"] = json_bytes(about)
    by_kind = [entry for kind in _FILES for entry in entries if entry.model.kind == kind]
    write_mapping(("class", "hazard", "kind", "loss", "ID"), by_kind, mapping, written)
    if len({entry.model.states for entry in entries if entry.model.kind == "fragility"}) > 1:
        written.notes.append(
            "pelicun numbers the damage states, and these models use different scales: DS2 of one "
            "is not DS2 of another. fragility.json names them; --scale converts them."
        )
    return written


def _looks_like_value(id: str) -> bool:
    return bool(re.fullmatch(r"[0-9.]+(e[0-9]+)?|nan|inf|infinity|null|true|false", id))


def _row(model: Model) -> _Row:
    if isinstance(model.curve, ConsequenceTable):
        return _consequence(model.curve)
    curve, measure = single_measure(model, "pelicun")
    notes: tuple[str, ...] = ()
    if isinstance(curve, StateDependent):
        if curve.curves[0] is None:
            raise ConversionError("has no curve for the undamaged asset")
        curve, notes = curve.curves[0], ("pelicun takes only the curves of the undamaged asset.",)
    parametric = model.kind == "fragility" and all(_family(part) for part in _states(curve))
    name, unit, factor = demand(measure, model.hazard, base_unit=not parametric)
    if name.partition("|")[0] not in GROUND_DEMANDS.values():
        notes += ("It takes the demand at the component's own location and direction.",)
    row = _fragility(curve, factor) if model.kind == "fragility" else _loss(model, curve, factor)
    # A non-directional demand would be multiplied by 1.2.
    cells = {"Demand-Type": name, "Demand-Unit": unit, "Demand-Offset": 0, "Demand-Directional": 1}
    return _Row(cells | row.cells, row.form, row.error, notes + unwritten(measure) + row.notes)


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


def _fragility(curve: Curve, factor: float) -> _Row:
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
    for number, state in enumerate(states, 1):
        names = [f"LS{number}-{name}" for name in ("Family", "Theta_0", "Theta_1")]
        cells |= dict(zip(names, state, strict=True)) | {f"LS{number}-DamageStateWeights": None}
    families = {state[0] for state in states}
    form = "table" if "multilinear_CDF" in families else ", ".join(sorted(families))
    return _Row(cells, form, error, tuple(notes))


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


def _loss(model: Model, curve: Curve, factor: float) -> _Row:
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
    return _Row(cells, "table", error, tuple(notes))


def _consequence(table: ConsequenceTable) -> _Row:
    cost = next((name for name in _COSTS if name in table.quantities), None)
    if cost is None or table.unit != "ratio":
        raise ConversionError("gives no repair cost ratio, which is what pelicun's table holds")
    values = table.values[table.quantities.index(cost)]
    cells: dict[str, object] = {"Quantity-Unit": "1 EA", "DV-Unit": "loss_ratio"}
    cells |= {f"DS{number}-Theta_0": value for number, value in enumerate(values, 1)}
    partial = len(table.quantities) > 1 or table.variations
    return _Row(cells, "consequence", notes=(f"Only the mean {cost} is written.",) * bool(partial))


def _list(values: Iterable[float]) -> str:
    return ",".join(f"{value:.15g}" for value in values)
