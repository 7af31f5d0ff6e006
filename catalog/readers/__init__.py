"""Models from other programs' files. A new format is one module and one line in a registry."""

from typing import Any

from catalog.bundle import Bundle
from catalog.errors import FileFormatError
from catalog.files import Table, read_bytes
from catalog.files.documents import MAX_DOCUMENT_BYTES, parse_json, parse_xml
from catalog.files.grids import is_workbook, text_grid
from catalog.files.layout import find_table, sheet_tables
from catalog.files.text import decode
from catalog.model import Model
from catalog.readers import (
    bundle,
    climada,
    depth_damage,
    gem_database,
    martins_silva,
    nrml,
    openquake_consequences,
    pelicun,
    template,
)
from catalog.readers.entries import Reading
from catalog.readers.percentages import nrml_in_fractions, table_in_fractions
from catalog.readers.template_columns import GUIDE_SHEET, REMARKS

# Each has HEADER (names that mark its header row), recognises(table) and read(table, reading).
TABLE_FORMATS = {
    "pelicun CSV": pelicun,
    "CLIMADA impact functions": climada,
    "OpenQuake consequence CSV": openquake_consequences,
    "the Fragilis template": template,
    "Martins and Silva tables": martins_silva,
    "wide depth-damage tables": depth_damage,
}
_HEADERS = [name for module in TABLE_FORMATS.values() for name in module.HEADER]
_ADVICE = (
    f"Fragilis imports NRML, GEM 2016 database JSON, its own bundle, {', '.join(TABLE_FORMATS)}. "
    "To type models in, start from `fragilis template models.xlsx`."
)


def read_models(reading: Reading) -> Bundle:
    """All that one file holds, in the format that its content shows."""
    name = str(reading.path)
    data = read_bytes(reading.path, max_bytes=MAX_DOCUMENT_BYTES)
    if is_workbook(data):
        contents = Bundle(_from_workbook(data, reading))
    elif (start := (text := decode(data, name)).lstrip()[:1]) == "<":
        contents = Bundle(
            tuple(nrml.read(nrml_in_fractions(parse_xml(text, name), reading), reading))
        )
    elif start in ("{", "/") or (start == "[" and text.rstrip().endswith("]")):
        contents = _from_json(parse_json(text, name), reading)
    else:
        table = find_table(text_grid(text, name), name, _HEADERS)
        if (models := _from_table(table, reading)) is None:
            raise _unknown_table(table)
        contents = Bundle(models)
    if contents == Bundle():
        raise FileFormatError(f"{name} holds no models.")
    return contents


def _from_json(document: Any, reading: Reading) -> Bundle:
    if bundle.recognises(document):
        return bundle.read(document, reading)
    if gem_database.recognises(document):
        return Bundle(tuple(gem_database.read(document, reading)))
    keys = document if isinstance(document, dict) else {}
    if "_GeneralInformation" in keys:
        reason = "describes a pelicun table and holds no parameters. Import the CSV beside it."
    elif "fragilityCurves" in keys:
        reason = f"is an IN-CORE fragility set, which is not supported. {_ADVICE}"
    else:
        reason = f"is JSON of no known format. {_ADVICE}"
    raise FileFormatError(f"{reading.path} {reason}")


def _from_table(table: Table, reading: Reading) -> tuple[Model, ...] | None:
    if "model" not in table:  # The template keeps its notes.
        table = table.without(*REMARKS)
    module = next((module for module in TABLE_FORMATS.values() if module.recognises(table)), None)
    if module is None and reading.im and depth_damage.could_read(table):
        module = depth_damage
    if reading.percent and module is climada:
        table = table_in_fractions(table, [["mdd"], ["paa"]], reading)
    if reading.percent and module is openquake_consequences:
        states = table.without(*openquake_consequences.HEADER).columns
        table = table_in_fractions(table, [states], reading)
    return None if module is None else tuple(module.read(table, reading))


def _from_workbook(data: bytes, reading: Reading) -> tuple[Model, ...]:
    sheets = sheet_tables(data, str(reading.path), _HEADERS)
    sheets.pop(GUIDE_SHEET, None)
    tables = {sheet: table for sheet, table in sheets.items() if isinstance(table, Table)}
    # The other sheets of a CLIMADA entity hold exposure and measures.
    impact = {sheet: table for sheet, table in tables.items() if climada.recognises(table)}
    read = {sheet: _from_table(table, reading) for sheet, table in (impact or tables).items()}
    if sheets and all(models is None for models in read.values()):
        first = next(iter((tables or sheets).values()))
        raise _unknown_table(first) if isinstance(first, Table) else first
    if not impact and (skipped := [repr(sheet) for sheet in sheets if read.get(sheet) is None]):
        reading.remark(f"no models were recognised in the sheet(s) {', '.join(skipped)}.")
    return tuple(model for models in read.values() for model in models or ())


def _unknown_table(table: Table) -> FileFormatError:
    names = ", ".join(name[:30] for name in table.columns[:8])
    seen = f"its columns are {names}" if table.has_header else "it has no header"
    if depth_damage.could_read(table):
        seen += ". If the first is an intensity and the others are loss ratios, name it with --im"
    return FileFormatError(f"{table.name} is no table of models: {seen}. {_ADVICE}")
