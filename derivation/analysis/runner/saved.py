"""Finished analyses, saved under a hash of everything that decides their result."""

import contextlib
import dataclasses
import functools
import hashlib
import importlib.metadata
import inspect
import sys
import uuid
import warnings
from collections.abc import Mapping
from enum import Enum
from pathlib import Path
from typing import Any

from catalog.cache import CACHE_VARIABLE, cache_folder
from catalog.errors import FragilisWarning
from catalog.version import __version__
from derivation.analysis.runner.outcome import Outcome

_PACKAGE = Path(__file__).resolve().parents[2]


@functools.cache
def engine_version() -> str:
    """The versions of the software that computes."""
    return f"fragilis {__version__} with openseespy {importlib.metadata.version('openseespy')}"


class SavedAnalyses:
    """One small file per analysis. Any of them can be deleted at any time."""

    def __init__(self) -> None:
        self.folder = cache_folder() / "analyses"
        self._writable = True

    def load(self, key: str) -> Outcome | None:
        try:
            return Outcome.from_json(self._path(key).read_text(encoding="utf-8"))
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def save(self, key: str, outcome: Outcome) -> None:
        if not (self._writable and outcome.status.repeatable):
            return
        path = self._path(key)
        partial = path.with_suffix(f".{uuid.uuid4().hex}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            partial.write_text(outcome.to_json(), encoding="utf-8")
            partial.replace(path)
        except OSError as error:
            self._writable = False
            with contextlib.suppress(OSError):
                partial.unlink()
            warnings.warn(
                f"Analyses cannot be saved in {self.folder} ({error.strerror}), so this run "
                f"could not be resumed. Set {CACHE_VARIABLE} to a folder that you can write to.",
                FragilisWarning,
                stacklevel=2,
            )

    def _path(self, key: str) -> Path:
        return self.folder / key[:2] / f"{key[2:]}.json"


class Fingerprints:
    """Hashes of tasks by content. A record or model that many tasks share is read once."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, str]] = {}

    def __call__(self, value: Any) -> str:
        if value is None or type(value) in (bool, int, float, str):
            return repr(value)
        if id(value) not in self._seen:
            digest = hashlib.sha256(type(value).__qualname__.encode() + self._content(value))
            self._seen[id(value)] = (value, digest.hexdigest())  # held, so its id is not reused
        return self._seen[id(value)][1]

    def _content(self, value: Any) -> bytes:
        if inspect.isfunction(value) or inspect.isclass(value):
            return _code(value)
        if isinstance(value, Enum):
            return value.name.encode()
        if isinstance(value, Path):
            return value.read_bytes() if value.is_file() else bytes(value)
        if isinstance(value, list | tuple):
            return ",".join(map(self, value)).encode()
        if isinstance(value, Mapping):
            return self(list(value.items())).encode()
        if isinstance(value, set | frozenset):
            return ",".join(sorted(map(self, value))).encode()
        if isinstance(value, functools.partial):
            return self([value.func, value.args, value.keywords]).encode()
        if hasattr(value, "tobytes") and hasattr(value, "dtype") and not value.dtype.hasobject:
            return f"{value.dtype}{value.shape}".encode() + value.tobytes()
        if dataclasses.is_dataclass(value):
            fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
            return self([type(value), fields]).encode()
        if hasattr(type(value), "model_fields"):
            return self([type(value), dict(value)]).encode()
        return self(type(value)).encode() + _pickled(value)


def _code(definition: Any) -> bytes:
    """A function or class with the source around it, so that an edit repeats the analyses."""
    source = getattr(sys.modules.get(definition.__module__), "__file__", None)
    if source is None:
        return _pickled(definition)
    path = Path(source).resolve()
    files = [path]
    if path.is_relative_to(_PACKAGE):
        files = sorted(
            {*path.parent.glob("*.py"), *(_PACKAGE / "analysis" / "opensees").glob("*.py")}
        )
    return _pickled(definition) + b"".join(file.read_bytes() for file in files if file.is_file())


def _pickled(value: object) -> bytes:
    import cloudpickle  # type: ignore[import-untyped,unused-ignore]

    return cloudpickle.dumps(value)
