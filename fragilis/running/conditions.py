"""When a parameter applies, so that one which would have no effect is refused before the run.

A condition is written as Python but never executed: the notebook may be anyone's, and is also read
just to list it.
"""

import ast
import operator
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from catalog.errors import InvalidInputError, unknown
from catalog.vocabulary import term
from fragilis.running.literals import mapped, recorded
from fragilis.running.parameters import Parameter

APPLIES = "applies"

_COMPARISONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
    ast.In: lambda item, items: item in items,
    ast.NotIn: lambda item, items: item not in items,
}
_FUNCTIONS: dict[str, Callable[[Any], Any]] = {"len": len, "max": max, "min": min, "set": set}
_FORM = (
    'it must hold only applies = [{"parameters": ["seed"], "when": "count is not None", '
    '"because": "Nothing else is drawn."}, ...]'
)

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Condition:
    """The `parameters` have an effect only `when` this holds. `because` is a sentence."""

    parameters: tuple[str, ...]
    when: str
    because: str

    def obstacles(self, values: Values) -> list[str] | None:
        """The parameters that keep it from holding, or None if it holds."""
        node = _parsed(self.when)
        try:
            return None if _value(node, values) else list(dict.fromkeys(_failing(node, values)))
        except (TypeError, ValueError) as error:
            raise InvalidInputError(
                f"The notebook's condition `{self.when}` cannot be tested ({error}). In its cell "
                f"tagged {APPLIES}, test first that there is a value, as in `count and count > 1`."
            ) from None


def read_conditions(cell: str, parameters: Mapping[str, Parameter]) -> list[Condition]:
    """Those of a cell tagged `applies`. Raises `ValueError` or `SyntaxError` with the fault."""
    match ast.parse(cell).body:
        case [ast.Assign(value=ast.List(entries))]:
            return [_condition(entry, parameters) for entry in entries]
    raise ValueError(_FORM)


def refuse_idle(
    conditions: Sequence[Condition],
    parameters: Mapping[str, Parameter],
    checked: Values,
    given: Collection[str],
) -> None:
    """Of the `checked` values only those `given` can be idle: not a preset's, nor a default."""
    values = {name: one.default for name, one in parameters.items()} | dict(checked)
    changed = {name for name in given if not _is_default(parameters[name], checked[name])}
    refusals = []
    for condition in conditions:
        idle = [name for name in condition.parameters if name in changed]
        if not idle or (obstacles := condition.obstacles(values)) is None:
            continue
        changed -= set(idle)
        found = " and ".join(
            f"{name} is {recorded(values[name])!r:.60}"
            + " from the preset" * (name in checked and name not in given)
            for name in obstacles
        )
        refusals.append(
            f"{', '.join(idle)} would have no effect, since {found}. {condition.because} "
            f"Leave out {', '.join(idle)}, or change the parameters so that `{condition.when}`."
        )
    if refusals:
        raise InvalidInputError("\n".join(refusals))


def _is_default(parameter: Parameter, value: Any) -> bool:
    return not parameter.formula and recorded(value) == recorded(parameter.default)


def _condition(entry: ast.expr, parameters: Mapping[str, Parameter]) -> Condition:
    match _literal(entry, _FORM):
        case {"parameters": [*names], "when": str(when), "because": str(because), **rest} if (
            names and not rest
        ):
            tested = list(_names(_parsed(when)))
        case _:
            raise ValueError(_FORM)
    if not tested:
        raise ValueError(f"the condition `{when}` names no parameter")
    for name in (*map(str, names), *tested):
        if name not in parameters:
            raise ValueError(str(unknown("parameter", name, parameters)).rstrip(".?"))
    for name in tested:
        if parameters[name].formula or parameters[name].kind is None:
            raise ValueError(
                f"a condition cannot test {name}, whose default or type only the running notebook "
                "knows. Give it a plain default and a built-in type"
            )
    return Condition(tuple(names), when, because)


def _parsed(when: str) -> ast.expr:
    try:
        return ast.parse(when.strip(), mode="eval").body
    except SyntaxError:
        raise ValueError(f"the condition `{when}` is no Python expression") from None


def _literal(node: ast.expr, fault: str) -> Any:
    try:
        return ast.literal_eval(node)
    except (ValueError, TypeError):
        raise ValueError(fault) from None


def _names(node: ast.expr) -> Iterator[str]:
    """The parameters in an expression. Raises `ValueError` for what `_value` does not know."""
    match node:
        case ast.Name(name):
            yield name
        case ast.UnaryOp(ast.Not(), part):
            yield from _names(part)
        case ast.Call(ast.Name(function), [part], []) if function in _FUNCTIONS:
            yield from _names(part)
        case ast.BoolOp(_, parts):
            yield from (name for part in parts for name in _names(part))
        case ast.Compare(left, _, parts):
            yield from (name for part in (left, *parts) for name in _names(part))
        case _:
            allowed = (
                f"parameters, plain values, comparisons, and, or, not, {', '.join(_FUNCTIONS)}"
            )
            _literal(node, f"a condition may hold {allowed}, but not `{ast.unparse(node)}`")


def _value(node: ast.expr, values: Values) -> Any:
    match node:
        case ast.Name(name):
            return values[name]
        case ast.UnaryOp(ast.Not(), part):
            return not _value(part, values)
        case ast.Call(ast.Name(function), [part]):
            return _FUNCTIONS[function](_value(part, values))
        case ast.BoolOp(kind, parts):
            for part in parts:
                if bool(value := _value(part, values)) == isinstance(kind, ast.Or):
                    break
            return value
        case ast.Compare(left, kinds, parts):
            sides = [mapped(_value(part, values), _as_name) for part in (left, *parts)]
            return all(_COMPARISONS[type(k)](*sides[n : n + 2]) for n, k in enumerate(kinds))
    return ast.literal_eval(node)


def _as_name(item: Any) -> Any:
    """Fragilis takes `urm4l-1` for `URM4L-1`, so a condition must too."""
    return term(item) if isinstance(item, str) else item


def _failing(node: ast.expr, values: Values) -> Iterator[str]:
    """The names in the parts that make a false expression false."""
    match node:
        case ast.BoolOp(ast.And(), parts):
            yield from _failing(next(part for part in parts if not _value(part, values)), values)
        case ast.BoolOp(_, parts):
            yield from (name for part in parts for name in _failing(part, values))
        case _:
            yield from _names(node)
