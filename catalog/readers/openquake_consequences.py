"""OpenQuake's consequence CSV: a mean ratio for each damage state."""

import re
from collections.abc import Iterator

from catalog.curves import ConsequenceTable
from catalog.errors import FileFormatError
from catalog.files import Table, column_key
from catalog.model import Model
from catalog.native import with_cells
from catalog.readers.entries import Reading, entry, located, stated_licence
from catalog.readers.openquake_terms import loss_name, of_loss_type
from catalog.readers.pelicun_terms import HAZUS_STATES
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import choose, term

HEADER = ("risk_id", "taxonomy", "consequence", "loss_type", "peril")

_HAZARDS = {"groundshaking": "earthquake", "liquefaction": "ground_failure"}
_QUANTITIES = {
    "losses": "",
    "collapsed": "collapsed_ratio",
    "injured": "injury_ratio",
    "fatalities": "fatality_ratio",
    "homeless": "homeless_ratio",
    "non_operational": "non_operational_ratio",
}


def recognises(table: Table) -> bool:
    if table.find("risk_id", "taxonomy") is not None:
        return "consequence" in table
    return "model" not in table and bool(_QUANTITIES.keys() & table.optional_text("consequence"))


def read(table: Table, reading: Reading) -> Iterator[Model]:
    """One model for each row."""
    if table.find("risk_id", "taxonomy") is None:
        raise FileFormatError(
            f"{table.name} has no column risk_id or taxonomy. Fragilis, like OpenQuake 3.26, finds "
            "consequences by function and by no other tag: give each row a risk_id."
        )
    labels = set(map(column_key, HEADER))
    states = _mildest_first([name for name in table.columns if column_key(name) not in labels])
    values = [table.numbers(state, minimum=0) for state in states]
    names, consequences = table.text(("taxonomy", "risk_id")), table.text("consequence")
    # OpenQuake keeps a space at the end of an id. A table that is padded throughout is not for it.
    padded = list(table.cells[:, table.position("consequence")]) != consequences
    spelled = names if padded else table.cells[:, table.position(("taxonomy", "risk_id"))]
    loss_types, perils = (
        table.text(name) if name in table else [default] * len(table)
        for name, default in (("loss_type", "structural"), ("peril", ""))
    )
    source = reading.source(licence=stated_licence(*table.preamble))
    seen: dict[tuple[str, ...], str] = {}
    for row, key in enumerate(zip(names, consequences, loss_types, perils, strict=True)):
        name, consequence, loss_type, peril = key
        with located(f"{table.name}, row {table.rows[row]}, column 'consequence'"):
            quantity = _QUANTITIES[choose("consequence", consequence, _QUANTITIES)]
        with located(f"{table.name}, row {table.rows[row]}"):
            model = entry(
                name,
                title=f"{name} ({consequence}, {loss_type})",
                kind="consequence",
                hazard=reading.hazard_of(_HAZARDS.get(term(peril), term(peril)), "earthquake"),
                taxonomy=name,
                region=stated_region(*table.preamble),
                source=source,
                conditions={} if term(loss_type) == "structural" else {"loss_type": loss_type},
                curve=ConsequenceTable(
                    states=states,
                    quantities=[quantity or loss_name(loss_type)],
                    values=[[column[row] for column in values]],
                ),
            )
        if seen.setdefault(key, model.id) != model.id:
            raise table.error(row, None, f"an earlier row gives other {consequence} for {name}")
        model = of_loss_type(model, loss_type)
        yield with_cells(model, "openquake", {"id": spelled[row], "ratio_of": model.ratio_of})


def _mildest_first(states: list[str]) -> list[str]:
    """OpenQuake finds these columns by name, so their order counts only where names give none."""
    if all(state.casefold() in HAZUS_STATES for state in states):
        return sorted(states, key=lambda state: HAZUS_STATES.index(state.casefold()))
    if all(re.fullmatch(r"(ds|ls|dg|d)_?[0-9]{1,3}", state.casefold()) for state in states):
        return sorted(states, key=lambda state: int(re.sub(r"\D", "", state)))
    return states
