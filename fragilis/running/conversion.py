"""A value in a declared type. Every failure is a `ValueError`, whose text is a cause or empty."""

import contextlib
import os
from collections import abc
from datetime import date, time
from enum import Enum
from pathlib import Path, PurePath
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, is_typeddict

import numpy as np
import pydantic

from fragilis.running import typed_text
from fragilis.running.literals import SEQUENCES, Verbatim, mapped, source

_CONTAINERS: dict[Any, type] = {
    **{kind: kind for kind in (*SEQUENCES, dict)},
    **dict.fromkeys([abc.Sequence, abc.MutableSequence, abc.Iterable, abc.Collection], list),
    **dict.fromkeys([abc.Mapping, abc.MutableMapping], dict),
    abc.Set: set,
}
_LENIENT = pydantic.ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True)


def convert(kind: Any, value: Any) -> Any:
    """Text is read as a person types it, and paths become absolute."""
    origin, arguments = get_origin(kind) or kind, get_args(kind)
    if origin in (Any, object):
        return _untyped(value)
    if origin is Annotated:
        return _validated(kind, convert(arguments[0], value))
    if origin in (Union, UnionType):
        return _first_that_fits(arguments, value)
    if origin is Literal:
        return _choice(value, [(choice, choice) for choice in arguments])
    if _is(origin, Enum):
        return _choice(value, [(m.value, m) for m in origin] + list(origin.__members__.items()))
    if origin in _CONTAINERS:
        return _container(_CONTAINERS[origin], arguments, value)
    if origin is np.ndarray:
        return np.asarray(_container(list, (), value))
    return _single(kind, value)


def _is(kind: Any, parents: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, parents)


def _untyped(value: Any) -> Any:
    if type(value) is str and value.lstrip().startswith(("[", "{", '"', "'")):
        with contextlib.suppress(ValueError):
            value = typed_text.load(value)

    def read(item: Any) -> Any:
        if isinstance(item, Verbatim):
            return str(item)
        return typed_text.guess(item) if isinstance(item, str) else item

    return mapped(value, read)


def _single(kind: Any, value: Any) -> Any:
    if kind in (None, NoneType):
        if value is None or (isinstance(value, str) and value.strip() in typed_text.NONE):
            return None
        raise ValueError
    if isinstance(value, bool) and kind is not bool:
        raise ValueError
    if _is(kind, (str, os.PathLike, PurePath)) and isinstance(value, int | float | PurePath):
        value = str(value)
    if _is(kind, (os.PathLike, PurePath)):
        return _existing_path(value)
    if _is(kind, (date, time)) and isinstance(value, str | int | float):
        try:  # pydantic would take 2020 for seconds since 1970
            return kind.fromisoformat(str(value))
        except ValueError:
            raise ValueError("write it as in ISO 8601, such as 2020-12-31 or 23:59") from None
    if _is(kind, pydantic.BaseModel) or is_typeddict(kind) or hasattr(kind, "__match_args__"):
        return _validated(kind, _untyped(value), None)
    return _validated(kind, str(value) if isinstance(value, str) else value)


def _existing_path(value: object) -> Path:
    if not isinstance(value, str) or not value.strip():
        raise ValueError
    path = Path(os.path.expanduser(value)).absolute()  # noqa: PTH111 (never raises)
    if not os.path.exists(path):  # noqa: PTH110 (nor does this)
        raise ValueError(f"there is no file or folder {path}")
    return path


def _validated(kind: Any, value: Any, config: pydantic.ConfigDict | None = _LENIENT) -> Any:
    try:
        return pydantic.TypeAdapter(kind, config=config).validate_python(value)
    except pydantic.PydanticUserError:
        raise ValueError("no value can be given for this type") from None
    except pydantic.ValidationError as error:
        causes = [e["msg"] for e in error.errors() if not e["type"].endswith(("_type", "_parsing"))]
        raise ValueError("; ".join(causes).replace("Input should", "it should")) from None


def _choice(value: Any, choices: list[tuple[Any, Any]]) -> Any:
    """`choices` pairs each spelling with what it stands for."""
    for reading in (value, str(value), _untyped(str(value))):
        for spelling, choice in choices:
            if spelling == reading and isinstance(spelling, bool) == isinstance(reading, bool):
                return choice
    raise ValueError(f"it should be {' or '.join(repr(spelling) for spelling, _ in choices)}")


def _container(kind: type, arguments: tuple[Any, ...], value: Any) -> Any:
    if isinstance(value, str):
        text = str(value).strip()
        if kind is tuple and text.startswith("(") and text.endswith(")"):
            text = f"[{text[1:-1]}]"
        if not typed_text.is_nest(text):
            return _first([(kind, arguments, i) for i in typed_text.splits(text)], _container)
        value = typed_text.load(text)
    if (
        kind in (set, frozenset)
        and isinstance(value, dict)
        and all(v is None for v in value.values())
    ):
        value = list(value)  # YAML reads {1, 2} as keys without values.
    if kind is dict:
        return _mapping(*(arguments or (Any, Any)), value=value)
    if value is None:
        raise ValueError
    items = list(value) if isinstance(value, SEQUENCES) else [value]
    if kind is not tuple or not arguments or arguments[-1] is Ellipsis:
        arguments = (arguments[:1] or (Any,)) * len(items)
    if len(arguments) != len(items):
        raise ValueError(f"it should have {len(arguments)} items")
    try:
        return kind(map(convert, arguments, items))
    except TypeError:  # a list in a set
        raise ValueError from None


def _mapping(keys: Any, items: Any, *, value: Any) -> dict[Any, Any]:
    if not isinstance(value, dict):
        raise ValueError
    result = {convert(keys, key): convert(items, item) for key, item in value.items()}
    if len(result) < len(value):
        raise ValueError("two of its keys mean the same")
    return result


def _first_that_fits(kinds: tuple[Any, ...], value: Any) -> Any:
    """A value that has one of the types keeps it. Any other takes the likeliest."""
    if type(value) is not str:
        unchanged = source(mapped(value, lambda item: str(item) if _text(item) else item))
        for kind in kinds:
            with contextlib.suppress(ValueError):
                if source(result := convert(kind, value)) == unchanged:
                    return result
    ordered = sorted(kinds, key=lambda kind: _turn(kind, value))
    return _first([(kind, value) for kind in ordered], convert)


def _text(value: Any) -> bool:
    return isinstance(value, str)


def _turn(kind: Any, value: Any) -> int:
    """When a member of a union is tried. Members with the same turn go in the declared order."""
    origin = get_origin(kind) or kind
    if origin is Annotated:
        return _turn(get_args(kind)[0], value)
    if origin is Literal or _is(origin, Enum):
        return 0
    if origin in _CONTAINERS:
        whole = isinstance(value, (dict, *SEQUENCES)) or (
            _text(value) and typed_text.is_nest(value)
        )
        return 1 if whole else 5
    if origin is str or _is(origin, (os.PathLike, PurePath)):
        return 3 if isinstance(value, str | PurePath) else 6
    if origin not in (bool, int, float):
        return 2
    # Beside a str, `007` and `no` are text, and `1.10` may be. Beside a number, `1` is not true.
    meant = typed_text.guess(value) if _text(value) else value
    if _text(meant) or isinstance(meant, bool) != (origin is bool):
        return 4
    return 2 if origin is bool or str(meant) == str(value) else 3


def _first(attempts: list[tuple[Any, ...]], function: abc.Callable[..., Any]) -> Any:
    causes: dict[str, None] = {}
    for attempt in attempts:
        try:
            return function(*attempt)
        except ValueError as error:
            causes |= dict.fromkeys(str(error).split("; "))
    raise ValueError("; ".join(filter(None, causes)))
