"""Parameter files: one run, a list of runs, or a grid."""

import itertools
import math
from pathlib import Path
from typing import Any

from catalog.errors import FileFormatError
from catalog.files import read_text, read_yaml
from fragilis.running import typed_text

_GRID = "grid"
_MOST_RUNS = 10_000


def read_parameter_file(path: Path) -> tuple[list[dict[str, Any]], bool]:
    """The parameters of each run in a YAML or JSON file, and whether it describes a batch.

    The file holds a mapping or a list of mappings. A mapping's `grid` gives a list of values
    for some parameters, and stands for every combination of them.
    """
    read_yaml(path)  # It names any fault of the file.
    content = typed_text.load(read_text(path))
    entries = content if isinstance(content, list) else [content]
    if not entries or not all(isinstance(entry, dict) for entry in entries):
        raise FileFormatError(
            f"{path} must hold parameters by name, such as `building: zijlvest-25`, "
            "or a list of such mappings."
        )
    runs = [values for entry in entries for values in _expand(entry, path)]
    return runs, isinstance(content, list) or _GRID in content


def _expand(entry: dict[str, Any], path: Path) -> list[dict[str, Any]]:
    fixed = {name: value for name, value in entry.items() if name != _GRID}
    grid = entry.get(_GRID, {})
    if not isinstance(grid, dict) or not all(isinstance(v, list) and v for v in grid.values()):
        raise FileFormatError(
            f"{path}: `grid` needs a list of values for each name, such as `damping: [0.02, 0.05]`."
        )
    if twice := fixed.keys() & grid.keys():
        raise FileFormatError(f"{path}: {twice.pop()} is both in the grid and outside. Keep one.")
    if (count := math.prod(map(len, grid.values()))) > _MOST_RUNS:
        raise FileFormatError(f"{path}: the grid has {count:,} runs. Keep it to {_MOST_RUNS:,}.")
    return [fixed | dict(zip(grid, row, strict=True)) for row in itertools.product(*grid.values())]
