"""Tables in the layout of Martins and Silva (2021): one file for each class, named after it."""

import re
from collections.abc import Iterator

from catalog.curves import Tabulated
from catalog.errors import InvalidInputError
from catalog.files import Table, split_header
from catalog.measures import STANDARD_UNITS, parse_measure
from catalog.model import Model
from catalog.readers.entries import Reading, entry, located, stated_licence
from catalog.readers.points import intensity_unit, ratio_header, ratios, rising
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import MEAN, REPAIR_COST, term

HEADER = ("Slight_damage", "Complete_damage", "Loss_ratio")

_SHAKING = re.compile(r"(PGA|PGV|SA|SD|AvgSA|MMI)(?![a-z])", re.IGNORECASE)


def recognises(table: Table) -> bool:
    outputs = _outputs(table)
    states = bool(outputs) and all(name.endswith("_damage") for name in outputs)
    return bool(_SHAKING.match(split_header(table.columns[0]).name)) and (
        states or outputs == ["loss_ratio"]
    )


def read(table: Table, reading: Reading) -> Iterator[Model]:
    """The table's one model, which ends as OpenQuake would end it."""
    found = _SHAKING.match(split_header(table.columns[0]).name)
    assert found
    like = STANDARD_UNITS[parse_measure(found[1]).name] or None
    header, unit = split_header(table.columns[0], like), intensity_unit(table, 0, like, reading)
    name = (
        re.sub(rf"\W*{re.escape(header.unread)}\W*$", "", header.name)
        if header.unread
        else header.name
    )
    outputs = _outputs(table)
    losses = outputs == ["loss_ratio"]
    table.numbers(0, minimum=0)
    with located(f"{table.name}, column {table.columns[0]!r}"):
        if unit is None and like:
            raise InvalidInputError(f"no unit is given. Write it as '{name} [g]', or give --unit")
        yield entry(
            reading.path.stem,
            kind="vulnerability" if losses else "fragility",
            hazard=reading.hazard_of("earthquake"),
            taxonomy=reading.path.stem,
            measures=[parse_measure(name, unit)],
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
    return [term(ratio_header(table, at)[0]) for at in range(1, len(table.columns))]
