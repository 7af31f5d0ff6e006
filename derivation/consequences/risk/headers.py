"""Which intensity measure a column holds, from its header and from what the user says."""

import re
from contextlib import suppress
from pathlib import Path

from numpy.typing import ArrayLike

from catalog.errors import FileFormatError, FragilisError
from catalog.files import Table, split_header, stated_unit
from catalog.files.header_text import bare_names
from catalog.files.headers import check_unit
from catalog.measures import IntensityMeasure, in_full, parse_measure, unit_factor
from catalog.measures.intensity import STANDARD_UNITS, has_unit
from catalog.readers.entries import Reading
from catalog.readers.openquake_terms import read_imt

#: Headers of intensities that do not name their measure.
UNNAMED = ("im", "iml", "intensity", "level", "depth")
#: Headers by which a table's first row is told from a title above it.
COMMON = (*UNNAMED, *STANDARD_UNITS, *(f"{n} [{u}]" for n, u in STANDARD_UNITS.items() if u))

_LOOSE_PERIOD = re.compile(
    r"^(P?S[ADV])[ _(]+(?:T ?= ?)?(\d+\.\d+|\d+(?= ?s))[ _]?(?:s|sec)?\)?$", re.I
)


def openquake_measure(imt: str) -> IntensityMeasure:
    """An intensity measure type, in the unit that OpenQuake gives it."""
    return read_imt(imt, "", Reading(Path()))[0]


def is_exported(header: str) -> bool:
    """Whether a header is that of OpenQuake's ground-motion values, such as `gmv_PGA`."""
    return header.casefold().startswith(("gmv_", "gmv "))


def named_measure(header: str) -> IntensityMeasure | None:
    """The known measure that a header such as `PGA`, `Sa_0.3s_m/s2` or `gmv_PGV` names."""
    for name in bare_names(header):
        with suppress(FragilisError):
            exported, name = is_exported(name), _LOOSE_PERIOD.sub(r"\1(\2)", name)
            # The error for an unknown name looks for near ones, too slowly for a wide table.
            if not (exported or has_unit(name) or parse_measure(name, "").name in STANDARD_UNITS):
                continue
            measure = openquake_measure(name[4:]) if exported else parse_measure(name)
            unit = split_header(header, measure.unit).unit
            return measure if unit is None else measure.replace(unit=unit)
    return None


def is_intensity(header: str) -> bool:
    unnamed = any(name.casefold() in UNNAMED for name in bare_names(header))
    return unnamed or named_measure(header) is not None


def column_measure(
    table: Table, header: str, im: str | IntensityMeasure | None, sizes: ArrayLike
) -> IntensityMeasure:
    """The measure of a column. `im` names it, or adds the unit or periods that the file omits.

    A unit that has to be assumed is said. `sizes` are the values that must be believable in it.
    """
    named = named_measure(header)
    if not (known := named or (None if im is None else parse_measure(im))):
        raise FileFormatError(
            f"{table.name} does not say which intensity measure column {header!r} holds. "
            "Name it in the header, as in 'PGA [g]', or give `im`."
        )
    like = STANDARD_UNITS.get(known.name, known.unit)
    given = parse_measure(im).unit if im is not None and has_unit(im) else None
    unit = stated_unit(
        table, header, like, answer=given, option="`im`", also=[known.name], beside=True
    )
    if unit is None and named and is_exported(header):
        unit = named.unit
    known = known if unit is None else known.replace(unit=unit)
    measure = known if im is None else refined(table.name, named and known, unit, im)
    if measure.unit:
        assumed = unit is None and given is None
        check_unit(table, header, sizes, measure.name, measure.unit, assumed, "`im`")
    return measure


def refined(
    file: str, named: IntensityMeasure | None, unit: str | None, im: str | IntensityMeasure
) -> IntensityMeasure:
    """`im` in the file's unit, if it has one. `im` may add to what the file says, not undo it."""
    given = parse_measure(im, None if has_unit(im) else unit)
    stated = {key: value for key, value in dict(named or {}).items() if value and key != "unit"}
    if any(getattr(given, key) != value for key, value in stated.items()) or (
        unit is not None and unit_factor(unit, given.unit) != 1
    ):
        held = in_full(named) if named else f"intensities in {unit}"
        raise FileFormatError(
            f"{file} gives {held}, but `im` says {in_full(given)}. "
            "Leave `im` out, or correct it: it describes the file and converts nothing."
        )
    return given
