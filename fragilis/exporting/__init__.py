"""Exporting in two steps: gather a `Snapshot`, then `render` it as files."""

from fragilis.exporting.formats import FORMATS, Options
from fragilis.exporting.manifest import Manifest
from fragilis.exporting.rendering import deliver, render
from scoring.sets.snapshot import Snapshot

__all__ = ["FORMATS", "Manifest", "Options", "Snapshot", "deliver", "render"]
