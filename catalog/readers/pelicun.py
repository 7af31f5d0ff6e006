"""pelicun's CSV tables: fragility, loss functions and consequences by damage state."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from catalog.errors import InvalidInputError
from catalog.files import Table, column_key, read_json
from catalog.files.totals import refuse_totals
from catalog.model import Model
from catalog.readers.entries import Reading, entry, located, stated_licence
from catalog.readers.pelicun_curves import Variable, consequence_table, fragility_curve, loss_curve
from catalog.readers.pelicun_terms import (
    HAZUS_STATES,
    describe,
    read_demand,
    stated_hazard,
    usual_hazard,
)
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import REPAIR_COST, term

HEADER = ("Incomplete", "Demand-Type", "Demand-Unit", "DV-Unit", "LS1-Theta_0", "DS1-Theta_0")

_KINDS = {"LS1": "fragility", "LossFunction": "vulnerability", "DS1": "consequence"}
_INCOMPLETE = "The table marks this row incomplete, so pelicun drops it and it has no curve here."
_NONDIRECTIONAL = (
    "The demand is non-directional: from demands in two directions, pelicun takes the larger "
    "times 1.2 by default. The curve is a function of that result."
)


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
    cells = _Cells(table)
    hazards = {stated_hazard(demand) for demand in cells.text("Demand-Type")} - {None}
    usual = hazards.pop() if len(hazards) == 1 else usual_hazard(title)
    seen = set()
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
            elif kind == "fragility":
                fields |= _fragility(cells, row, hazus)
            else:
                fields |= _losses(cells, row, kind, _quantity(cells, row, stem, variable), hazus)
            if kind != "consequence" and (demand or "curve" in fields):
                fields["measures"] = [read_demand(demand, cells.text("Demand-Unit")[row])]
                if cells.values("Demand-Directional")[row] == 0:
                    fields["notes"] = [*fields.get("notes", []), _NONDIRECTIONAL]
            suggested = usual_hazard(demand) or usual or ("earthquake" if hazus else None)
            yield entry(
                name,
                title=f"{name}: {description!s:.200}" if description else name,
                kind=kind,
                hazard=reading.hazard_of(stated_hazard(demand), suggested),
                region=stated_region(title, *table.preamble),
                source=source,
                **fields,
            )


class _Cells:
    """A table's columns, each parsed once. An absent column is blank."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._text: dict[str, list[str]] = {}
        self._values: dict[str, list[float | str | None]] = {}
        found = (re.fullmatch(r"(ls|ds)([0-9]{1,3})theta0", column_key(c)) for c in table.columns)
        self.prefixes = [
            f"{kind.upper()}{n}" for kind, n in sorted((f[1], int(f[2])) for f in found if f)
        ]

    def text(self, name: str) -> list[str]:
        if name not in self._text:
            self._text[name] = self.table.optional_text(name)
        return self._text[name]

    def values(self, name: str) -> list[float | str | None]:
        """Numbers, packed lists as text, and None for a blank."""
        if name not in self._values:
            values: list[float | str | None] = [cell or None for cell in self.text(name)]
            plain = [at for at, cell in enumerate(self.text(name)) if cell and "|" not in cell]
            if plain:
                parsed = self.table.take(plain).numbers(name, blank=True)
                for at, value in zip(plain, parsed, strict=True):
                    values[at] = None if np.isnan(value) else float(value)
            self._values[name] = values
        return self._values[name]

    def variable(self, prefix: str, row: int) -> Variable | None:
        first, second = (self.values(f"{prefix}-Theta_{n}")[row] for n in (0, 1))
        family = term(self.text(f"{prefix}-Family")[row])
        if first is None and (family or second) and prefix.startswith("LS"):
            raise InvalidInputError(f"column '{prefix}-Theta_0' is empty. Fill it in")
        if isinstance(second, str):
            raise InvalidInputError(f"column '{prefix}-Theta_1' must be one number")
        if any(self.text(f"{prefix}-Truncate{side}")[row] for side in ("Lower", "Upper")):
            raise InvalidInputError(f"{prefix} is truncated, which is not supported")
        return None if first is None else Variable(prefix, family or "deterministic", first, second)


def _fragility(cells: _Cells, row: int, hazus: bool) -> dict[str, Any]:
    variables = [v for prefix in cells.prefixes if (v := cells.variable(prefix, row))]
    if not variables:
        raise InvalidInputError("there is no limit state. Give one, or set Incomplete to 1")
    hazus = hazus and len(variables) == len(HAZUS_STATES)
    states = HAZUS_STATES if hazus else [variable.prefix for variable in variables]
    weights = (cells.text(f"{v.prefix}-DamageStateWeights")[row] for v in variables)
    return {
        "curve": fragility_curve(variables, states),
        "damage_scale": "HAZUS" if hazus else "",
        "notes": [
            f"pelicun splits {state} into exclusive damage states with the weights {split}."
            for state, split in zip(states, weights, strict=True)
            if split
        ],
    }


def _quantity(cells: _Cells, row: int, stem: str, variable: str) -> tuple[str, str]:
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
    cells: _Cells, row: int, kind: str, quantity: tuple[str, str], hazus: bool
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
    if hazus and last == 5 and len({(v.family, v.first, v.second) for v in variables[3:]}) == 1:
        variables.pop()
        notes.append("DS5 (collapse) has the consequence of DS4, so both are the state complete.")
    hazus = hazus and len(variables) == len(HAZUS_STATES)
    states = HAZUS_STATES if hazus else [variable.prefix for variable in variables]
    table = consequence_table(variables, states, name, unit)
    return {"curve": table, "notes": notes, "damage_scale": "HAZUS" if hazus else ""}


def _metadata(reading: Reading) -> dict[str, dict[str, Any]]:
    path = reading.path.with_suffix(".json")
    about = read_json(path) if path != reading.path and path.is_file() else {}
    items = about.items() if isinstance(about, dict) else ()
    return {key: value for key, value in items if isinstance(value, dict)}
