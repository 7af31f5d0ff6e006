"""A notebook with the given values written in place of its defaults.

papermill would add a cell after the defaults, too late for those that are computed from others,
and would turn paths, tuples and keys into text and lists.
"""

import ast
from collections.abc import Iterator, Mapping
from typing import Any

import nbformat

from fragilis.running import literals
from fragilis.running.notebooks import INJECTED, Notebook
from fragilis.running.parameters import Parameter, assignment, read_parameters

_IMPORT = "from fragilis.running import inside as _fragilis"
_GIVEN = "_fragilis.given"
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def inject(notebook: Notebook, values: Mapping[str, Any]) -> Any:
    """The notebook to execute. Our own cells report its parameters, and that it reached its end."""
    document = nbformat.reads(notebook.path.read_text(encoding="utf-8-sig"), as_version=4)
    document = nbformat.v4.upgrade(document)
    texts = {name: _expression(notebook.parameters[name], value) for name, value in values.items()}
    cells = []
    for cell in document.cells:
        tags = cell.metadata.get("tags", [])
        if INJECTED in tags:
            continue
        if "raises-exception" in tags:  # Any error fails the run, so it may as well stop there.
            tags.remove("raises-exception")
        if cell.cell_type != "code" or "parameters" not in tags:
            cells.append(cell)
            continue
        names = [parameter.name for parameter in read_parameters(cell.source)]
        cell.source = _rewritten(cell.source, texts)
        if _GIVEN in cell.source:
            cells.append(nbformat.v4.new_code_cell(_IMPORT))
        wanted = ", ".join(f"{name!r}: {texts[name]}" for name in names if name in texts)
        cells += [cell, _ours(f"settle(globals(), {names}, {{{wanted}}})")]
    document.cells = [*cells, _ours("finish(globals())")]
    return document


def _ours(call: str) -> Any:
    return nbformat.v4.new_code_cell(f"{_IMPORT}\n_fragilis.{call}", metadata={"tags": [INJECTED]})


def _expression(parameter: Parameter, value: Any) -> str:
    text = literals.source(value)
    if parameter.kind is None:
        return f"{_GIVEN}({text!r}, {parameter.name!r}, {parameter.type!r})"
    try:
        ast.literal_eval(text)
    except ValueError:
        return f"{_GIVEN}({text!r})"
    return text


def _rewritten(cell: str, texts: Mapping[str, str]) -> str:
    code = cell.encode()  # The parser counts columns in bytes.
    lines = code.splitlines(keepends=True)
    for name, value in reversed(list(_defaults(ast.parse(cell), set()))):
        if name in texts:
            start = sum(map(len, lines[: value.lineno - 1])) + value.col_offset
            end = sum(map(len, lines[: (value.end_lineno or 1) - 1])) + (value.end_col_offset or 0)
            code = code[:start] + texts[name].encode() + code[end:]
    return code.decode()


def _defaults(node: ast.AST, seen: set[str]) -> Iterator[tuple[str, ast.expr]]:
    """The assignments in order, also under an `if`, but for those that work on an earlier one."""
    for child in ast.iter_child_nodes(node):
        if assigned := assignment(child):
            name, value = assigned
            if name not in seen or not any(getattr(n, "id", "") == name for n in ast.walk(value)):
                yield assigned
            seen.add(name)
        elif not isinstance(child, _SCOPES):
            yield from _defaults(child, seen)
