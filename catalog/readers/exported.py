"""What the manifest of our own export says, where the engine's format has no place for it."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from catalog.errors import FragilisError
from catalog.files import read_bytes, read_json
from catalog.measures import IntensityMeasure, parse_measure
from catalog.model import Model
from catalog.ratios import as_ratio_of


class Exported(NamedTuple):
    """A function as it was before it was written. What is not known is empty."""

    hazard: str | None = None
    loss: str = ""
    ratio_of: str = ""
    measure: IntensityMeasure | None = None

    def of_its_part(self, model: Model) -> Model:
        return as_ratio_of(model, self.ratio_of) if self.ratio_of and model.ratio_of else model


def exported_functions(path: Path) -> dict[str, Exported]:
    """By the engine's name for each function. Empty unless the file is as we wrote it."""
    if not (beside := path.with_name("manifest.json")).is_file():
        return {}
    try:
        manifest = read_json(beside)
        listed = {"name": path.name, "sha256": hashlib.sha256(read_bytes(path)).hexdigest()}
        if manifest["generator"] != "fragilis" or listed not in manifest["files"]:
            return {}
        rows = [row for row in manifest["models"] if row["written"]["file"] == path.name]
        # pelicun's rows of cost and of time share a name, which stands for the cost.
        rows.sort(key=lambda row: bool(row.get("ratio_of") or re.search("cost|loss", row["loss"])))
        return {row["written"]["function"]: _exported(row) for row in rows}
    except (FragilisError, LookupError, TypeError):  # Other programs have manifests too.
        return {}


def _exported(row: Mapping[str, Any]) -> Exported:
    measures = [parse_measure(text, None if "[" in text else "") for text in row["measures"]]
    return Exported(row["hazard"], row["loss"], row.get("ratio_of") or "", *measures[:1])
