"""Parameters that a later cell overwrites, so that a value given for them would be lost."""

import ast
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fragilis.running.parameters import read_parameters

Cell = tuple[str, list[str], str]
"""Its type, tags and text."""


@dataclass(frozen=True)
class Overwrite:
    """Cells count from 1. `value` is the text of what is assigned, if that is a literal."""

    cell: int
    value: str | None


def find_overwrites(cells: Sequence[Cell]) -> dict[str, Overwrite]:
    """Those that are always set to a constant, or to anything before they have been read.

    `x = x or 1`, and an assignment under an `if`, are a notebook's own use of its parameter.
    """
    declared: set[str] = set()
    read: set[str] = set()
    found: dict[str, Overwrite] = {}
    for number, (kind, tags, text) in enumerate(cells, 1):
        if kind != "code":
            continue
        for statement in _statements(text):
            read |= _read(statement) & declared
            for name, value in () if "parameters" in tags else _assigned(statement):
                constant = _constant(value)
                if name in declared and (name not in read or constant not in (None, "None")):
                    found[name] = Overwrite(number, constant)
        if "parameters" in tags:
            names = {parameter.name for parameter in read_parameters(text)}
            declared |= names
            found = {name: one for name, one in found.items() if name not in names}
    return found


def _statements(text: str) -> list[ast.stmt]:
    try:
        return ast.parse(text).body
    except SyntaxError:
        from IPython.core.inputtransformer2 import TransformerManager

        try:
            return ast.parse(TransformerManager().transform_cell(text)).body
        except SyntaxError:
            return []  # The kernel will say what is wrong.


def _read(statement: ast.stmt) -> set[str]:
    nodes = list(ast.walk(statement))
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}


def _assigned(statement: ast.stmt) -> Iterator[tuple[str, ast.expr]]:
    match statement:
        case ast.Assign(targets, value):
            for target in targets:
                yield from _paired(target, value)
        case ast.AnnAssign(target=target, value=ast.expr() as value):
            yield from _paired(target, value)


def _paired(target: ast.expr, value: ast.expr) -> Iterator[tuple[str, ast.expr]]:
    match target, value:
        case ast.Name(name), _:
            yield name, value
        case ast.Tuple(names), ast.Tuple(values) if len(names) == len(values):
            for pair in zip(names, values, strict=True):
                yield from _paired(*pair)
        case ast.Tuple(names), _:
            for one in names:
                yield from _paired(one, ast.Starred(value))


def _constant(value: ast.expr) -> str | None:
    try:
        ast.literal_eval(value)
    except (ValueError, TypeError):
        return None
    return ast.unparse(value)
