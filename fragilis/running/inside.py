"""What runs in a notebook's kernel: it receives the parameters, and says which were in effect."""

import inspect
import json
import os
from pathlib import Path
from typing import Any, Self, get_type_hints

from catalog.errors import InvalidInputError
from catalog.frozen import Frozen
from fragilis.running.literals import evaluate, paths_in, recorded
from fragilis.running.parameters import Parameter

ACCOUNT_VARIABLE = "FRAGILIS_ACCOUNT"


class Account(Frozen):
    """Each parameter as its cell left it, the paths in them, and each after the last cell.

    `final` is None unless the notebook ran to its end.
    """

    parameters: dict[str, Any] = {}
    paths: tuple[str, ...] = ()
    final: dict[str, Any] | None = None

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.from_dict(json.loads(path.read_bytes()) if path.exists() else {})


def given(source: str, name: str = "", annotation: str = "") -> Any:
    """A value that is no literal. With an `annotation`, in that type as the notebook defines it."""
    if not annotation:
        return evaluate(source)
    holder = type("Holder", (), {"__annotations__": {name: annotation}})
    variables = inspect.stack(0)[1].frame.f_globals
    try:
        kind = get_type_hints(holder, variables, variables, include_extras=True)[name]
    except NameError as error:
        raise InvalidInputError(
            f"The type of parameter {name} is unknown: {error}. Import it in an earlier cell."
        ) from None
    return Parameter(name, annotation, None, "").parse(evaluate(source), kind)


def settle(variables: dict[str, Any], names: list[str], wanted: dict[str, Any]) -> None:
    """After a parameters cell: note the values of its `names`, which must be those `wanted`."""
    values = {name: variables.get(name) for name in names}
    for name, value in wanted.items():
        if recorded(values[name]) != recorded(value):
            raise InvalidInputError(
                f"Parameter {name} was given as {value!r}, but its cell then makes it "
                f"{values[name]!r}. Give that result another name."
            )
    account = Account.read(_file())
    _write(
        account.replace(
            parameters=account.parameters | recorded(values),
            paths=[*account.paths, *map(str, paths_in(values))],
        )
    )


def finish(variables: dict[str, Any]) -> None:
    """After the last cell."""
    account = Account.read(_file())
    _write(account.replace(final={n: recorded(variables.get(n)) for n in account.parameters}))


def _file() -> Path:
    return Path(os.environ[ACCOUNT_VARIABLE])


def _write(account: Account) -> None:
    _file().write_text(json.dumps(account.to_dict()))
