"""Wide depth-damage tables: a column of depths, then a column of damage ratios for each curve."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from catalog.curves import Tabulated
from catalog.errors import FileFormatError, InvalidInputError
from catalog.files import Table
from catalog.files.numbers import BLANKS
from catalog.measures import IntensityMeasure, unit_factor
from catalog.model import Model
from catalog.places import Region
from catalog.readers.entries import Reading, asset_type_of, entry, located, stated_licence
from catalog.readers.points import ratios, rising, split_unit
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import MEAN, REPAIR_COST, term

_NAMES = ("depth", "flood depth", "water depth", "inundation depth", "flow depth")
HEADER = tuple(name + unit for name in _NAMES for unit in ("", "[m]", "(m)", "[ft]", "(ft)", "m"))

_DEPTH = re.compile(r"(?:(flood|water|inundation|flow)_?)?depth(?:_(?:in_)?(m|cm|mm|ft|inch))?")
_STATISTIC = re.compile(r"(.*?)[\s_-]*(?<![a-z])(mean|std|stdev|stddev|sd|cov)", re.IGNORECASE)
_PROBABILITY = re.compile(r"fragility|probabilit|exceed|^(ds|ls|d)[0-9]$|^(slight|complete)$")
_REGIONS = {
    **{name: (name,) for name in ("Europe", "Asia", "Africa", "Oceania", "North America")},
    "Central & South America": ("Central America", "South America"),
    "Global": ("global",),
}


def recognises(table: Table) -> bool:
    return _depth_column(table) is not None


def read(table: Table, reading: Reading) -> Iterator[Model]:
    """One model for each column, and each label in a column before the depths."""
    depth = _depth_column(table)
    assert depth is not None
    columns = _curves(table, depth)
    measure, hazard = _measure(table, depth, reading)
    groups, label = defaultdict(list), ""
    for row, cell in enumerate(table.text(0, blank=True) if depth else [""] * len(table)):
        label = cell or label  # A merged cell holds its text in the first row only.
        groups[label].append(row)
    source = reading.source(licence=stated_licence(*table.preamble))
    for label, rows in groups.items():
        group = table.take(rows)
        for name, mean, spread in columns:
            part = group.take(_filled(group, mean))
            if not len(part):
                continue
            with located(f"{table.name}, row {part.rows[0]}, column {table.columns[mean]!r}"):
                regions = next((r for n, r in _REGIONS.items() if term(n) == term(name)), ())
                subject = label or ("" if regions else name)
                curve, notes = _curve(part, depth, mean, spread, reading)
                yield entry(
                    ", ".join(filter(None, [label, name])) or table.columns[mean],
                    kind="vulnerability",
                    hazard=hazard,
                    asset_type=asset_type_of(subject),
                    taxonomy=subject,
                    region=Region(regions=regions) if regions else stated_region(*table.preamble),
                    measures=[measure],
                    loss=REPAIR_COST,
                    curve=curve,
                    notes=notes,
                    source=source,
                )


def _depth_column(table: Table) -> int | None:
    names = [term(split_unit(name)[0]) for name in table.columns[:-1][:2]]
    return next((at for at, name in enumerate(names) if _DEPTH.fullmatch(name)), None)


def _measure(table: Table, depth: int, reading: Reading) -> tuple[IntensityMeasure, str]:
    name, unit = split_unit(table.columns[depth])
    found = _DEPTH.fullmatch(term(name))
    assert found
    with located(f"{table.name}, column {table.columns[depth]!r}"):
        if not (unit := unit or found[2] or reading.unit):
            raise InvalidInputError(
                "the unit of depth is not stated. Give --unit m (or cm, or ft), or name the "
                f"column '{name} [m]'"
            )
        unit = unit.lower()
        unit_factor(unit, "m")
        # Flow depths are used for tsunamis and debris flows as much as for floods.
        flow = found[1] == "flow"
        hazard = reading.hazard_of(usual=None if flow else "flood")
    return IntensityMeasure(name="flow_depth" if flow else "flood_depth", unit=unit), hazard


def _curves(table: Table, depth: int) -> list[tuple[str, int, int | None]]:
    """Each curve's name, its column of means, and that of its spread if it has one."""
    means, spreads = [], {}
    for at in range(depth + 1, len(table.columns)):
        name, unit = split_unit(table.columns[at])
        name = name if unit in ("%", "-") else table.columns[at]
        if not name or _PROBABILITY.search(name.casefold()):
            raise FileFormatError(
                f"{table.name}, column {name or at + 1!r}: a depth-damage table has a named column "
                "of mean damage ratios for each curve. For probabilities, use `fragilis template`."
            )
        found = _STATISTIC.fullmatch(name[:200])
        if found and found[2].casefold() != "mean":
            spreads[term(found[1])] = at
        else:
            means.append((found[1] if found else name, at))
    if orphans := set(spreads) - {term(name) for name, _ in means}:
        column = table.columns[spreads[min(orphans)]]
        raise FileFormatError(f"{table.name}, column {column!r}: no column of means has that name.")
    return [(name, at, spreads.get(term(name))) for name, at in means]


def _filled(table: Table, column: int) -> list[int]:
    cells = table.text(column, blank=True)
    return [row for row, cell in enumerate(cells) if cell.casefold() not in BLANKS]


def _curve(
    part: Table, depth: int, mean: int, spread: int | None, reading: Reading
) -> tuple[Tabulated, list[str]]:
    levels, means = rising(part, depth), ratios(part, mean, reading)
    curve = Tabulated(states=[MEAN], levels=levels.tolist(), values=[means.tolist()])
    notes = []
    if levels[0] > 0 and means[0] > 0:
        notes.append(f"The table starts at {levels[0]:g}; below, damage falls linearly to zero.")
    if spread is None or not (given := len(_filled(part, spread))):
        return curve, notes
    if given < len(part):
        return curve, [*notes, "The spread is left out: the table gives it at some depths only."]
    if split_unit(part.columns[spread])[0].casefold().endswith("cov"):
        variations = part.numbers(spread, minimum=0)
    else:
        deviations = ratios(part, spread, reading)
        variations = np.divide(deviations, means, out=np.zeros_like(means), where=means > 0)
        if deviations[means == 0].any():
            notes.append("A standard deviation beside a mean of zero is left out.")
    return curve.replace(variations=variations.tolist()), notes
