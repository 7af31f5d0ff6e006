"""Wide depth-damage tables: a column of depths, then a column of damage ratios for each curve.

The same layout serves for another measure, once the user names it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from catalog.curves import Tabulated
from catalog.errors import FileFormatError, InvalidInputError
from catalog.files import Table, split_header
from catalog.files.header_text import bare_names, resembles_unit
from catalog.files.numbers import BLANKS, readings
from catalog.files.text import plain
from catalog.measures import STANDARD_UNITS, IntensityMeasure, parse_measure, unit_factor
from catalog.model import Model
from catalog.places import Region
from catalog.readers.entries import Reading, asset_type_of, entry, located, stated_licence
from catalog.readers.points import intensity_unit, ratio_header, ratios, rising, variations
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import MEAN, REPAIR_COST, term

_NAMES = ("depth", "flood depth", "water depth", "inundation depth", "flow depth")
HEADER = tuple(name + unit for name in _NAMES for unit in ("", "[m]", "(m)", "[ft]", "(ft)", "m"))

_DEPTH = re.compile(r"(?:(flood|water|inundation|flow)_?)?depths?")
_STATISTIC = re.compile(r"(.*?)[\s_-]*(?<![a-z])(mean|std|stdev|stddev|sd|cov)", re.IGNORECASE)
_PROBABILITY = re.compile(r"fragility|probabilit|exceed|^(ds|ls|d)[0-9]$|^(slight|complete)$")
_REGIONS = {
    **{name: (name,) for name in ("Europe", "Asia", "Africa", "Oceania", "North America")},
    "Central & South America": ("Central America", "South America"),
    "Global": ("global",),
}


def recognises(table: Table) -> bool:
    return _depth_column(table) is not None or _has_bare_corner(_headed(table))


def could_read(table: Table) -> bool:
    """Whether the table is of numbers under names, with a first column that could be a measure."""
    cells = [str(cell).strip() for cell in table.cells[:50].flat]
    cells = [cell for cell in cells if cell.casefold() not in BLANKS]
    shaped = table.has_header and len(table.columns) > 1 and len(table) > 1
    return shaped and all(table.columns[1:]) and all(map(readings, cells))


def read(table: Table, reading: Reading) -> Iterator[Model]:
    """One model for each column, and each label in a column before the depths."""
    table = _headed(table)
    depth = _depth_column(table) or 0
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


def _headed(table: Table) -> Table:
    """Curves that are named by numbers leave only the empty corner to show the header."""
    if table.has_header or len(table) < 2:
        return table
    corner, *codes = (plain(cell).strip() for cell in table.cells[0])
    if corner.casefold() not in BLANKS or not all(codes):
        return table
    body = table.take(list(range(1, len(table))))
    return replace(body, columns=("", *codes), has_header=True)


def _has_bare_corner(table: Table) -> bool:
    name = split_header(table.columns[0], "m").name
    return name in ("", "-", "Unnamed: 0") and could_read(table)


def _depth_name(header: str) -> re.Match[str] | None:
    """What follows the name may be a unit that is not understood, which is asked about later."""
    name = term(re.sub(r"[(\[{/\\].*", "", bare_names(header, "m")[-1]))
    start, _, last = name.rpartition("_")
    if (found := _DEPTH.fullmatch(start.removesuffix("_in"))) and resembles_unit(last, "m"):
        return found
    return _DEPTH.fullmatch(name)


def _depth_column(table: Table) -> int | None:
    return next((at for at, name in enumerate(table.columns[:-1][:2]) if _depth_name(name)), None)


def _measure(table: Table, depth: int, reading: Reading) -> tuple[IntensityMeasure, str]:
    header = table.columns[depth]
    with located(f"{table.name}, column {header or depth + 1!r}"):
        measure = parse_measure(_measure_name(header, reading), "")
        like = STANDARD_UNITS.get(measure.name) or None
        unit = intensity_unit(table, depth, like, reading, [measure.name])
        if unit is None and STANDARD_UNITS.get(measure.name) != "":
            raise InvalidInputError(
                f"the unit of {measure.name.rpartition('_')[2]} is not stated. Give --unit, or "
                f"name the column '{header or 'depth'} [{like or 'm'}]'"
            )
        if like and unit is not None:
            unit = unit.lower() if like == "m" else unit
            unit_factor(unit, like)
        # Flow depths are used for tsunamis and debris flows as much as for floods.
        hazard = reading.hazard_of(usual="flood" if measure.name == "flood_depth" else None)
    return measure.replace(unit=unit or ""), hazard


def _measure_name(header: str, reading: Reading) -> str:
    found = _depth_name(header)
    if found and found[1]:
        return "flow_depth" if found[1] == "flow" else "flood_depth"
    if reading.im and not (found and STANDARD_UNITS.get(parse_measure(reading.im, "").name) != "m"):
        return reading.im
    if found or reading.given_hazard() == "flood":
        return "flood_depth"
    raise InvalidInputError(
        "the first column has no name. If it holds flood depths, give --hazard flood; otherwise "
        "name its measure with --im"
    )


def _curves(table: Table, depth: int) -> list[tuple[str, int, int | None]]:
    """Each curve's name, its column of means, and that of its spread if it has one."""
    means, spreads = [], {}
    for at in range(depth + 1, len(table.columns)):
        name = ratio_header(table, at)[0]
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
    name, unit = ratio_header(part, spread)
    if name.casefold().endswith("cov"):
        spreads = variations(part, spread, mean, reading)
    else:
        deviations = ratios(
            part, spread, reading, ratio_header(part, mean)[1] if unit is None else None
        )
        spreads = np.divide(deviations, means, out=np.zeros_like(means), where=means > 0)
        if deviations[means == 0].any():
            notes.append("A standard deviation beside a mean of zero is left out.")
    return curve.replace(variations=spreads.tolist()), notes
