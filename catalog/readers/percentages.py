"""`--percent` for the formats that are defined in fractions, applied before their readers look.

A kind of ratio that stays within 1 is as its format defines it, and is left alone: of CLIMADA's
`mdd` and `paa`, only one may have been written in percent.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from catalog.files import Table
from catalog.files.documents import Node
from catalog.readers.entries import Reading, located, numbers

_LISTS = ("poes", "meanlrs", "lossratio", "probabilities")


def rows_in_fractions(rows: Sequence[list[float]], reading: Reading) -> list[list[float]]:
    """The rows of one kind of ratio."""
    above = any(value > 1 for row in rows for value in row)
    return [reading.fractions(row) for row in rows] if above else list(rows)


def nrml_in_fractions(root: Node, reading: Reading) -> Node:
    """The document, with its probabilities and loss ratios divided in place."""
    kinds: dict[tuple[str, str], dict[Node, list[float]]] = {}
    for node in root.iter() if reading.percent else ():
        if isinstance(node, Node) and (tag := node.tag.casefold()) in _LISTS:
            for field, text in (("", node.text), ("lr", node.get("lr"))):
                if text and text.strip():
                    with located(f"{reading.path}, line {node.line}"):
                        values = numbers(text, f"<{node.tag}>", r"\s*,\s+|\s+")
                    kinds.setdefault((tag, field), {})[node] = values
    for (_, field), lists in kinds.items():
        for node, values in zip(lists, rows_in_fractions([*lists.values()], reading), strict=True):
            if field:
                node.set(field, repr(values[0]))
            else:
                node.text = " ".join(map(repr, values))
    return root


def table_in_fractions(table: Table, kinds: Sequence[Sequence[str]], reading: Reading) -> Table:
    """The table, with a percent sign in the cells of each kind of column that needs one."""
    cells = table.cells.copy()
    for names in kinds:
        if (top := max((table.numbers(name).max() for name in names), default=0)) > 1:
            reading.fractions([top], table.name)
            for at in map(table.position, names):
                cells[:, at] = [re.sub(r"[\s%]*$", "%", cell, count=1) for cell in cells[:, at]]
    return replace(table, cells=cells)
