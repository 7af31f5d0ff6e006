"""What the bundled reports contribute to a catalogue."""

import importlib
import pkgutil
from collections import Counter

from catalog.errors import CatalogError
from catalog.library import reports
from catalog.library.reports import Contents


def load_library() -> Contents:
    """The contents of every report, each from the `load` function of its package."""
    contents = Contents()
    for report in pkgutil.iter_modules(reports.__path__):
        contents += importlib.import_module(f"{reports.__name__}.{report.name}").load()
    if repeated := [id for id, n in Counter(m.id for m in contents.models).items() if n > 1]:
        raise CatalogError(f"The bundled literature defines {repeated[0]} twice.")
    testbeds = [
        testbed.replace(
            classes=(*testbed.classes, *(a for id, a in contents.extra_classes if id == testbed.id))
        )
        for testbed in contents.testbeds
    ]
    return Contents(contents.models, contents.ratings, testbeds)
