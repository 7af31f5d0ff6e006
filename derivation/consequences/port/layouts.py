"""A port from the user's table, and one to try the method on."""

from pathlib import Path

import numpy as np

from catalog.errors import FileFormatError, InvalidInputError
from catalog.files import Table, column_key, find_column, read_table
from catalog.files.totals import refuse_totals
from derivation.consequences.port.system import Component, Flags, Port

_REQUIRED = ("id", "model", "fails_at", "needs", "capacity")


def read_port(path: str | Path) -> Port:
    """Read a table or workbook with a row for each component, and its fields as columns.

    Only `terminal` may be left out, so that a misspelt header cannot drop a dependence.
    """
    table = read_table(path, expect=(*_REQUIRED, "terminal"))
    texts = {name: table.text(name, blank=name != "id") for name in _REQUIRED[:-1]}
    if "terminal" in table:
        spelt: dict[str, str] = {}
        names = table.text("terminal", blank=True)
        texts["terminal"] = [spelt.setdefault(name.casefold(), name) for name in names]
    # Results come in the unit of this column, whatever that is.
    column = find_column(table, "capacity") or "capacity"
    capacities = table.numbers(column, blank=True, minimum=0)
    components = []
    for row, capacity in enumerate(np.nan_to_num(capacities).tolist()):
        fields = {name: column[row] for name, column in texts.items()}
        try:
            components.append(Component.from_dict({**fields, "capacity": capacity}))
        except InvalidInputError as error:
            raise table.error(row, None, str(error)) from None
    used = set(map(column_key, (*texts, column, "")))
    unused = [name for name in table.columns if column_key(name) not in used]
    notes = [f"These columns are not used: {', '.join(unused)}."] if unused else []
    try:
        port = Port(name=Path(path).name, components=components, notes=notes)
    except InvalidInputError as error:
        raise FileFormatError(str(error)) from None
    _check_rows(table, column, port, np.isnan(capacities))
    return port


def _check_rows(table: Table, column: str, port: Port, blank: Flags) -> None:
    """Refuse rows that would change the port's capacity unnoticed."""
    needed = {name for one in port.components for group in one.needs for name in group}
    for row, one in enumerate(port.components):
        if blank[row] and one.id not in needed:
            problem = (
                f"nothing needs {one.id}, and it has no capacity. Give one, or 0 if it is idle"
            )
            raise table.error(row, column, problem)
    refuse_totals(table.take([not one.model for one in port.components]), "id", "component")


def example_port() -> Port:
    """Three terminals with eight cranes, on the classes of the testbed `gioia-tauro`."""
    power = [
        Component(id=name, model="substation", fails_at="extensive") for name in ("S1", "S2", "S3")
    ]
    terminals = (
        ("south", "wharf", 3, "(S1 | S2)"),
        ("middle", "wharf", 3, "S2"),
        ("north", "sheet-pile wharf", 2, "S3"),
    )
    rest = []
    for number, (terminal, kind, cranes, supply) in enumerate(terminals, 1):
        wharf = f"W{number}"
        rest.append(Component(id=wharf, model=kind, fails_at="moderate", terminal=terminal))
        crane = {"model": "crane", "fails_at": "minor", "terminal": terminal, "capacity": 25}
        rest += [
            Component.from_dict(
                {"id": f"C{number}{letter}", "needs": f"{wharf} & {supply}"} | crane
            )
            for letter in "abc"[:cranes]
        ]
    note = (
        "This port is illustrative. The report gives neither the layout of Gioia Tauro nor the "
        "states at which its components stop working."
    )
    return Port(name="An illustrative port", components=[*power, *rest], notes=[note])
