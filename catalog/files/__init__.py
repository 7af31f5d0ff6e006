"""The one place that reads users' files, however they were saved.

Every failure is a `FileFormatError` that names the file, the place in it and the remedy.
"""

from catalog.files.documents import read_json, read_xml, read_yaml
from catalog.files.grids import sheet_names
from catalog.files.header_text import Header, split_header
from catalog.files.headers import find_column, read_quantity, stated_unit
from catalog.files.layout import read_table
from catalog.files.numbers import parse_number
from catalog.files.table import Table, column_key
from catalog.files.text import read_bytes, read_text

__all__ = [
    "Header",
    "Table",
    "column_key",
    "find_column",
    "parse_number",
    "read_bytes",
    "read_json",
    "read_quantity",
    "read_table",
    "read_text",
    "read_xml",
    "read_yaml",
    "sheet_names",
    "split_header",
    "stated_unit",
]
