"""pelicun's CSV tables: fragility, loss functions and consequences by damage state."""

import re
from collections.abc import Iterator
from typing import Any

from catalog.errors import InvalidInputError
from catalog.files import Table, read_json
from catalog.files.totals import refuse_totals
from catalog.model import Model
from catalog.native import with_cells
from catalog.ratios import as_ratio_of
from catalog.readers.entries import Reading, entry, located, stated_licence
from catalog.readers.exported import Exported, exported_functions
from catalog.readers.pelicun_cells import Cells
from catalog.readers.pelicun_curves import Variable, consequence_table, fragility_curve, loss_curve
from catalog.readers.pelicun_terms import (
    HAZUS_STATES,
    describe,
    read_demand,
    stated_hazard,
    usual_hazard,
)
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import REPAIR_COST, WHOLE, term

HEADER = ("Incomplete", "Demand-Type", "Demand-Unit", "DV-Unit", "LS1-Theta_0", "DS1-Theta_0")

_KINDS = {"LS1": "fragility", "LossFunction": "vulnerability", "DS1": "consequence"}
_INCOMPLETE = "The table marks this row incomplete, so pelicun drops it and it has no curve here."
_NONDIRECTIONAL = (
    "The demand is non-directional: from demands in two directions, pelicun takes the larger "
    "times 1.2 by default. The curve is a function of that result."
)
# By the start of an id in Hazus's tables: the value that its cost is a ratio of, and what that is.
_HAZUS_VALUES = {
    r"(STR|NSD|NSA)\.[A-Z]{3}[0-9]": (
        WHOLE,
        "Hazus gives this part's repair cost as a ratio of the whole building's replacement cost, "
        "without contents. The building's loss is the sum of STR, NSD and NSA.",
    ),
    r"structural\.[0-9]": (
        "structural",
        "Hazus's structure is the building with its fittings, without contents or inventory.",
    ),
}


def recognises(table: Table) -> bool:
    return any(f"{prefix}-Theta_0" in table for prefix in _KINDS)


def read(table: Table, reading: Reading) -> Iterator[Model]:
    """One model for each row, described by the JSON file of the same name if there is one."""
    kind = next(kind for prefix, kind in _KINDS.items() if f"{prefix}-Theta_0" in table)
    refuse_totals(table, ids := "ID" if "ID" in table else 0, "model")
    names = table.text(ids)
    about = _metadata(reading)
    title = str(about.get("_GeneralInformation", {}).get("ShortName", ""))
    source = reading.source(title, licence=stated_licence(*table.preamble))
    cells = Cells(table)
    hazards = {stated_hazard(demand) for demand in cells.text("Demand-Type")} - {None}
    usual = hazards.pop() if len(hazards) == 1 else usual_hazard(title)
    exported, seen = exported_functions(reading.path), set()
    for row, name in enumerate(names):
        if name in seen:
            reading.remark(f"{name} is listed twice; as in pelicun, the first row counts.")
            continue
        seen.add(name)
        stem, _, variable = name.rpartition("-") if kind != "fragility" else (name, "", "")
        demand = cells.text("Demand-Type")[row]
        description = about.get(stem or name, {}).get("Description")
        with located(f"{table.name}, row {table.rows[row]} ({name:.80})"):
            fields, hazus = describe(stem or name)
            if cells.values("Incomplete")[row] == 1:
                fields["warnings"] = [_INCOMPLETE]
            elif cells.text("Demand-Expression")[row]:
                raise InvalidInputError(
                    "its demand is an expression (Demand-Expression), which is not supported. "
                    "Remove the row"
                )
            elif kind == "fragility":
                fields |= _fragility(cells, row, hazus)
            else:
                fields |= _losses(cells, row, kind, _quantity(cells, row, stem, variable), hazus)
            was = exported.get(stem or name, Exported())
            was = was if variable in ("", "Cost") else Exported(was.hazard)
            if kind != "consequence" and (demand or "curve" in fields):
                measure = read_demand(demand, cells.text("Demand-Unit")[row])
                fields["measures"] = [(was.measure or measure).replace(unit=measure.unit)]
                if not cells.is_directional(row):
                    fields["notes"] = [*fields.get("notes", []), _NONDIRECTIONAL]
            if kind == "vulnerability" and "curve" in fields:
                fields["loss"] = was.loss or fields["loss"]
            suggested = usual_hazard(demand) or usual or ("earthquake" if hazus else None)
            if reading.beside and not (suggested or demand):
                suggested = reading.beside
                reading.remark(f"its hazard is taken as {suggested}, that of the fragility.")
            model = entry(
                name,
                title=f"{name}: {description!s:.200}" if description else name,
                kind=kind,
                hazard=reading.hazard_of(was.hazard or stated_hazard(demand), suggested),
                region=stated_region(title, *table.preamble),
                source=source,
                **fields,
            )
            if model.curve:
                prefixes = ["LossFunction"] if kind == "vulnerability" else cells.prefixes
                model = was.of_its_part(_of_its_value(model))
                model = with_cells(model, "pelicun", cells.native(row, prefixes))
            yield model


def _of_its_value(model: Model) -> Model:
    for start, (part, note) in _HAZUS_VALUES.items():
        if model.ratio_of and re.match(start, model.original_id):
            return as_ratio_of(model, part).model_copy(update={"notes": (*model.notes, note)})
    return model


def _fragility(cells: Cells, row: int, hazus: bool) -> dict[str, Any]:
    variables = [v for prefix in cells.prefixes if (v := cells.variable(prefix, row))]
    if not variables:
        raise InvalidInputError("there is no limit state. Give one, or set Incomplete to 1")
    weights = [cells.weights(variable.prefix, row) for variable in variables]
    # Only Hazus's last state divides, so that the others have the numbers of their consequences.
    hazus = hazus and [len(shares) for shares in weights[:-1]] == [1] * (len(HAZUS_STATES) - 1)
    states = HAZUS_STATES if hazus else [variable.prefix for variable in variables]
    splits = {state: own for state, own in zip(states, weights, strict=True) if len(own) > 1}
    return {
        "curve": fragility_curve(variables, states),
        "damage_scale": "HAZUS" if hazus else "",
        "splits": splits,
        "notes": [
            f"pelicun splits {state} into exclusive damage states with the weights "
            f"{' | '.join(map(str, shares))}."
            for state, shares in splits.items()
        ],
    }


def _quantity(cells: Cells, row: int, stem: str, variable: str) -> tuple[str, str]:
    """The name and unit of what a row of losses gives."""
    unit = cells.text("DV-Unit")[row]
    if not stem or not unit:
        raise InvalidInputError("a row of losses needs an ID such as wall-Cost, and a DV-Unit")
    if term(unit) != "loss_ratio":
        return f"repair_{term(variable)}", unit
    part = re.match(r"(contents|inventory)\.[0-9]", stem)
    ratio = f"{part[1]}_loss_ratio" if part else REPAIR_COST
    return ratio if term(variable) == "cost" else f"{term(variable)}_ratio", "ratio"


def _losses(
    cells: Cells, row: int, kind: str, quantity: tuple[str, str], hazus: bool
) -> dict[str, Any]:
    name, unit = quantity
    if kind == "vulnerability":
        if (function := cells.variable("LossFunction", row)) is None:
            raise InvalidInputError("column 'LossFunction-Theta_0' is empty. Fill it in")
        curve = loss_curve(function)
        loss = name if unit == "ratio" else f"{name} [{unit}]"
        return {"curve": curve, "loss": loss, "valid_range": [curve.span()]}
    given = {prefix: cells.variable(prefix, row) for prefix in cells.prefixes}
    if not (last := max((at for at, v in enumerate(given.values(), 1) if v), default=0)):
        return {"warnings": ["The table gives no consequence for any damage state."]}
    variables = [v or Variable(p, "deterministic", 0.0, None) for p, v in given.items()][:last]
    per = cells.text("Quantity-Unit")[row]
    notes = [f"Consequences are for each {per}."] if per and unit != "ratio" else []
    unusual = unit == "ratio" and per.casefold() not in ("", "1 ea", "ea")
    doubts = [f"Its ratios are for each {per} of the component, not for one asset."] * unusual
    if hazus and last == 5 and len({(v.family, v.first, v.second) for v in variables[3:]}) == 1:
        variables.pop()
        notes.append("DS5 (collapse) has the consequence of DS4, so both are the state complete.")
    hazus = hazus and len(variables) == len(HAZUS_STATES)
    states = HAZUS_STATES if hazus else [variable.prefix for variable in variables]
    table = consequence_table(variables, states, name, unit)
    scale = "HAZUS" if hazus else ""
    return {"curve": table, "notes": notes, "warnings": doubts, "damage_scale": scale}


def _metadata(reading: Reading) -> dict[str, dict[str, Any]]:
    path = reading.path.with_suffix(".json")
    about = read_json(path) if path != reading.path and path.is_file() else {}
    items = about.items() if isinstance(about, dict) else ()
    return {key: value for key, value in items if isinstance(value, dict)}
