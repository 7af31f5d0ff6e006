"""Tables in the layout of Martins and Silva (2021): one file for each class, named after it."""

import re
from collections.abc import Iterator

from catalog.curves import Tabulated
from catalog.errors import InvalidInputError
from catalog.files import Table
from catalog.measures import parse_measure
from catalog.model import Model
from catalog.readers.entries import Reading, entry, located, stated_licence
from catalog.readers.points import ratios, rising, split_unit
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import MEAN, REPAIR_COST, term

HEADER = ("Slight_damage", "Complete_damage", "Loss_ratio")

_SHAKING = re.compile(r"(PGA|PGV|SA|SD|AvgSA|MMI)(?![a-z])", re.IGNORECASE)


def recognises(table: Table) -> bool:
    outputs = _outputs(table)
    states = bool(outputs) and all(name.endswith("_damage") for name in outputs)
    return bool(_SHAKING.match(table.columns[0])) and (states or outputs == ["loss_ratio"])


def read(table: Table, reading: Reading) -> Iterator[Model]:
    """The table's one model, which ends as OpenQuake would end it."""
    name, unit = split_unit(table.columns[0])
    outputs = _outputs(table)
    losses = outputs == ["loss_ratio"]
    table.numbers(0, minimum=0)
    with located(f"{table.name}, column {table.columns[0]!r}"):
        if unit is None and reading.unit is None and name.upper() != "MMI":
            raise InvalidInputError(f"no unit is given. Write it as '{name} [g]', or give --unit")
        yield entry(
            reading.path.stem,
            kind="vulnerability" if losses else "fragility",
            hazard=reading.hazard_of("earthquake"),
            taxonomy=reading.path.stem,
            measures=[parse_measure(name, reading.unit if unit is None else unit)],
            loss=REPAIR_COST if losses else "",
            region=stated_region(*table.preamble),
            source=reading.source(licence=stated_licence(*table.preamble)),
            curve=Tabulated(
                states=[MEAN] if losses else [name.removesuffix("_damage") for name in outputs],
                levels=rising(table, 0).tolist(),
                values=[ratios(table, at + 1, reading).tolist() for at in range(len(outputs))],
                below="zero" if losses else "ramp",
            ),
        )


def _outputs(table: Table) -> list[str]:
    return [term(split_unit(name)[0]) for name in table.columns[1:]]
