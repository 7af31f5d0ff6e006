"""The Fragilis bundle: models, ratings, testbeds and runs in one JSON file, with nothing lost."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from catalog.frozen import Frozen
from catalog.model import Model, has_later_fields
from catalog.rating import Rating
from catalog.run import Run
from catalog.testbed import Testbed

FORMAT = "fragilis-bundle"
FORMAT_VERSION = 2


@dataclass(frozen=True)
class Bundle:
    """What a file brings to a catalogue."""

    models: tuple[Model, ...] = ()
    ratings: tuple[Rating, ...] = ()
    testbeds: tuple[Testbed, ...] = ()
    runs: tuple[Run, ...] = ()


def bundle_bytes(
    models: Iterable[Model],
    ratings: Iterable[Rating] = (),
    testbeds: Iterable[Testbed] = (),
    runs: Iterable[Run] = (),
) -> bytes:
    """The bundle as UTF-8 JSON with one entry to a line, so that two bundles can be compared.

    The order of models, testbeds and runs does not change the bytes. That of ratings is kept,
    since a later rating replaces an earlier one. It is of the oldest version that can hold it.
    """
    listed = sorted(models, key=lambda model: (model.id, model.version or 0))
    version = FORMAT_VERSION if any(map(has_later_fields, listed)) else 1
    sections = {
        "models": _lines(listed),
        "ratings": _lines(ratings),
        "testbeds": _lines(sorted(testbeds, key=lambda testbed: testbed.id)),
        "runs": _lines(sorted(runs, key=lambda run: run.id)),
    }
    body = ",\n".join(f'"{name}": [\n{lines}\n]' for name, lines in sections.items())
    return f'{{"format": "{FORMAT}", "format_version": {version},\n{body}}}\n'.encode()


def _lines(entries: Iterable[Frozen]) -> str:
    return ",\n".join(
        json.dumps(entry.to_dict(), sort_keys=True, allow_nan=False) for entry in entries
    )
