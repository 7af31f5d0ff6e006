"""Parameters' values as text, in two forms: exactly as Python, and as JSON for a run's record."""

import ast
import math
from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum
from pathlib import Path, PurePath
from typing import Any

SEQUENCES = (list, tuple, set, frozenset)


class Verbatim(str):
    """Text that was meant as text: it was quoted in a file, or is a string of Python's."""


_MAKERS: dict[str, Callable[..., Any]] = {
    **{kind.__name__: kind for kind in (Decimal, Path, Verbatim, float, frozenset, set, timedelta)},
    **{kind.__name__: kind.fromisoformat for kind in (date, datetime, time)},
}


def mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    """The same nest of built-in containers, with every key and item changed."""
    if isinstance(value, Enum):
        return mapped(value.value, change)
    if hasattr(value, "tolist") and not isinstance(value, type):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {mapped(key, change): mapped(item, change) for key, item in value.items()}
    for kind in (*SEQUENCES, range):
        if isinstance(value, kind):
            return (list if kind is range else kind)(mapped(item, change) for item in value)
    return change(value)


def verbatim(value: Any) -> Any:
    """A value that a program made, in which `"007"` and `"None"` are text."""
    return mapped(value, lambda item: Verbatim(item) if isinstance(item, str) else item)


def source(value: Any) -> str:
    """What `evaluate` turns into this very value. Raises `ValueError` if it is not plain data."""
    match value:
        case Verbatim():
            return f"Verbatim({str(value)!r})"
        case float() if not math.isfinite(value):
            return f"float('{value}')"
        case None | int() | float() | str() | bytes():
            return repr(value)
        case PurePath():
            return f"Path({str(value)!r})"
        case Decimal():
            return f"Decimal('{value}')"
        case date() | time():
            kind = next(kind for kind in (datetime, date, time) if isinstance(value, kind))
            return f"{kind.__name__}('{value.isoformat()}')"
        case timedelta():
            return f"timedelta({value.days}, {value.seconds}, {value.microseconds})"
        case dict():
            return f"{{{', '.join(f'{source(k)}: {source(v)}' for k, v in value.items())}}}"
        case list():
            return f"[{', '.join(map(source, value))}]"
        case tuple():
            return f"({', '.join(map(source, value))}{',' if len(value) == 1 else ''})"
        case set() | frozenset():
            return f"{type(value).__name__}([{', '.join(sorted(map(source, value)))}])"
    raise ValueError(f"a {type(value).__name__} cannot be stored with a run, so pass it in a file")


def evaluate(text: str) -> Any:
    """The inverse of `source`. It runs no code, since the text may come from a shared catalogue."""

    def value(node: Any) -> Any:
        match node:
            case ast.Call(ast.Name(name), arguments) if name in _MAKERS:
                return _MAKERS[name](*map(value, arguments))
            case ast.List(items):
                return list(map(value, items))
            case ast.Tuple(items):
                return tuple(map(value, items))
            case ast.Dict(keys, items):
                return dict(zip(map(value, keys), map(value, items), strict=True))
        return ast.literal_eval(node)

    return value(ast.parse(text, mode="eval").body)


def recorded(value: Any) -> Any:
    """A value as JSON types. An object that is not data becomes None."""
    match value := mapped(value, lambda item: item):
        case dict():
            return {str(key): recorded(item) for key, item in value.items()}
        case list() | tuple():
            return [recorded(item) for item in value]
        case set() | frozenset():
            return sorted(map(recorded, value), key=repr)
        case float():
            return value if math.isfinite(value) else str(value)
        case int():
            return value
        case str() | bytes() | PurePath() | Decimal() | date() | time() | timedelta():
            return str(value)
    return None


def paths_in(value: Any) -> Iterator[Path]:
    """The paths anywhere in a value."""
    if isinstance(value, Path):
        yield value.absolute()
    elif isinstance(value, (dict, *SEQUENCES)):
        for item in value.items() if isinstance(value, dict) else value:
            yield from paths_in(item)
