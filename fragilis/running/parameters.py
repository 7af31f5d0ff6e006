"""A notebook's parameters: read from its parameters cells, and checked before it runs."""

import ast
import datetime
import re
import typing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import pydantic

from catalog.errors import InvalidInputError
from fragilis.running import literals
from fragilis.running.conversion import convert

_CONSTRAINED = ["PositiveFloat", "PositiveInt", "NonNegativeFloat", "NonNegativeInt"]
_PLAIN = (bool, int, float, str, dict, *literals.SEQUENCES, Path, datetime.date, datetime.datetime)
_TYPES: dict[str, Any] = {
    **{kind.__name__: kind for kind in _PLAIN},
    **{name: getattr(pydantic, name) for name in _CONSTRAINED},
    **{name: getattr(typing, name) for name in ("Any", "Dict", "List", "Sequence", "Set", "Tuple")},
    **{name: getattr(typing, name) for name in ("Literal", "Mapping", "Optional", "Union")},
}
_INFERRED = {kind: kind.__name__ for kind in _PLAIN} | {int: "int | float"}
_AMBIGUOUS = re.compile(r"yes|no|on|off|0\d+", re.IGNORECASE)


@dataclass(frozen=True)
class Parameter:
    """`type` is the annotation as the notebook writes it.

    A default that is computed is known only to the notebook: it has a `formula`, and reads as None.
    """

    name: str
    type: str
    default: Any
    doc: str
    formula: str | None = field(default=None, compare=False)

    @property
    def kind(self) -> Any:
        """The type itself, or None if only the running notebook knows it, as with its own Enum."""
        try:
            return _type_of(ast.parse(self.type, mode="eval").body)
        except (KeyError, SyntaxError, TypeError, ValueError):
            return None

    def parse(self, value: Any, kind: Any = None) -> Any:
        """The value in this type, or in `kind`. If neither is known, it is left as it came."""
        kind = kind or self.kind
        try:
            value = literals.mapped(value, lambda item: item)
            literals.source(value)
            if kind is Any and type(value) is str and _AMBIGUOUS.fullmatch(value):
                raise ValueError(
                    "that may or may not be text. Declare the parameter's type, put text in "
                    "quotes, or write true, false or a number without leading zeros"
                )
            return value if kind is None else convert(kind, value)
        except ValueError as error:
            raise InvalidInputError(
                f"Parameter {self.name} takes {self.type}, not {value!r:.200}"
                f"{f': {error}' if str(error) else ''}. {self.doc}".strip()
            ) from None


def read_parameters(*cells: str) -> list[Parameter]:
    """The assignments of the parameters cells, each with the comment above or beside it."""
    found: dict[str, Parameter] = {}
    for cell in cells:
        for statement in ast.parse(cell).body:
            if not (assigned := assignment(statement)):
                continue
            name, value = assigned
            try:
                default, formula = ast.literal_eval(value), None
            except (ValueError, TypeError):
                default, formula = None, ast.unparse(value)
            doc = _comment(cell.splitlines(), statement)
            if isinstance(statement, ast.AnnAssign):
                found[name] = Parameter(
                    name, ast.unparse(statement.annotation), default, doc, formula
                )
            elif name in found:
                found[name] = replace(found[name], default=default, formula=formula)
            else:
                found[name] = Parameter(name, _inferred(default, formula), default, doc, formula)
    return list(found.values())


def assignment(statement: ast.AST) -> tuple[str, ast.expr] | None:
    """The name and the value, if the statement gives one name a value."""
    match statement:
        case ast.AnnAssign(target=ast.Name(name), value=ast.expr() as value):
            return name, value
        case ast.Assign(targets=[ast.Name(name)], value=value):
            return name, value
    return None


def _inferred(default: Any, formula: str | None) -> str:
    if formula and re.fullmatch(r"(pathlib\.)?Path\([^()]*\)", formula):
        return "Path"
    return _INFERRED.get(type(default), "Any")


def _comment(lines: list[str], statement: ast.stmt) -> str:
    rest = lines[(statement.end_lineno or 1) - 1].encode()[statement.end_col_offset :].decode()
    comments = [rest] if rest.strip().startswith("#") else []
    for line in reversed(lines[: statement.lineno - 1]):
        if not line.startswith("#"):
            break
        comments.insert(0, line)
    return " ".join(comment.strip().lstrip("#").strip() for comment in comments)


def _type_of(node: ast.expr) -> Any:
    """An annotation as a type, without running it."""
    match node:
        case ast.Constant(str(text)):
            return _type_of(ast.parse(text, mode="eval").body)
        case ast.Constant(value):
            return type(None) if value is None else value
        case ast.Name(name) | ast.Attribute(attr=name):
            return _TYPES[name]
        case ast.BinOp(left, ast.BitOr(), right):
            return _type_of(left) | _type_of(right)
        case ast.Tuple(items):
            return tuple(map(_type_of, items))
        case ast.Subscript(outer, inner):
            generic = _type_of(outer)
            return generic[ast.literal_eval(inner) if generic is Literal else _type_of(inner)]
    raise KeyError(node)
