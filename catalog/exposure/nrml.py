"""OpenQuake exposure models (NRML 0.4 and 0.5), with their assets inline or in CSV files."""

import warnings
from pathlib import Path, PureWindowsPath
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from catalog.errors import FileFormatError, FragilisWarning
from catalog.exposure.costs import Conventions
from catalog.exposure.country_columns import is_country_header
from catalog.exposure.inventory import OTHER_COSTS, Exposure
from catalog.exposure.tables import exposure_from_table, read_assets
from catalog.files import Table, read_xml
from catalog.vocabulary import COSTS


def read_nrml_exposure(path: Path) -> Exposure:
    """The assets of an `exposureModel`, with its cost types applied."""
    model = next(read_xml(path).iter("exposureModel"), None)
    if model is None:
        raise FileFormatError(f"{path} is XML but holds no exposureModel. Name an exposure file.")
    conventions = _conventions(model, path)
    if inline := model.findall("assets/asset"):
        parts = [exposure_from_table(_inline_table(inline, conventions, path), conventions)]
    else:
        parts = [read_assets(file, conventions) for file in _asset_files(model, path)]
    assets = pd.concat([part.assets for part in parts], ignore_index=True)
    notes = dict.fromkeys(note for part in parts for note in part.notes)
    column = next((part.country_column for part in parts if part.country_column), "")
    return Exposure(str(path), assets, conventions.currency, tuple(notes), column)


def _conventions(model: Element, path: Path) -> Conventions:
    nodes = [node for node in model.iter("costType") if node.get("name") in (*COSTS, *OTHER_COSTS)]
    costs = {n.attrib["name"]: _type(n, path, "aggregated", "per_asset", "per_area") for n in nodes}
    stated = {node.get("unit", "").strip() for node in nodes if node.get("name") in COSTS}
    if len(units := sorted(stated - {""})) > 1:
        raise FileFormatError(
            f"{path}: the costs are in {' and '.join(units)}, so cannot be added. Convert to one."
        )
    node = model.find("conversions/area")
    area = None if node is None else node.get("type", "").strip().lower()
    if "per_area" in costs.values():
        if node is None:
            raise FileFormatError(
                f"{path}: a cost is per_area, but nothing says whether the area is that of one "
                'building or of the row. Add <area type="per_asset"/> or type="aggregated".'
            )
        area = _type(node, path, "aggregated", "per_asset")
    fields = {
        node.get("oq", "").removeprefix("value-").removeprefix("occupants_"): node.get("input", "")
        for node in model.iter("field")
    }
    return Conventions(costs, area, units[0] if units else None, fields)


def _type(node: Element, path: Path, *choices: str) -> str:
    if (kind := node.get("type", "").strip().lower()) not in choices:
        raise FileFormatError(
            f"{path}, line {_line(node)}: the type of {node.tag} is {kind!r}. "
            f"Use {' or '.join(choices)}."
        )
    return kind


def _line(node: Element) -> int:
    return getattr(node, "line", 0)


def _asset_files(model: Element, path: Path) -> list[Path]:
    text = model.findtext("assets", "").strip()
    if not text:
        raise FileFormatError(f"{path} has no assets. List them, or name their CSV files.")
    folder = path.parent
    # OpenQuake splits at white space, but a single name with spaces is plain enough.
    names = [text] if len(text) < 250 and (folder / text).is_file() else text.split()
    if len(set(names)) < len(names):
        raise FileFormatError(f"{path} names an asset file twice, which would count it twice.")
    if len(names) == 1 and (renamed := _renamed_with_model(names[0], path)):
        return [renamed]
    files = [folder / PureWindowsPath(name).as_posix() for name in names]
    for name, file in zip(names, files, strict=True):
        if len(name) >= 250 or not file.is_file():
            raise FileFormatError(
                f"{path} takes its assets from {name[:250]}, which is not in {folder}. "
                "Put the file there, or correct the name."
            )
    return files


def _renamed_with_model(name: str, path: Path) -> Path | None:
    """`nepal_assets.csv` beside `nepal_assets.xml`, which still asks for a missing `assets.csv`."""
    twin = path.with_suffix(".csv")
    if not twin.name.endswith(name) or not twin.is_file() or path.with_name(name).exists():
        return None
    message = f"{path} names {name}, which is missing; {twin.name} is read in its place."
    warnings.warn(message, FragilisWarning, stacklevel=2)
    return twin


def _inline_table(nodes: list[Element], conventions: Conventions, path: Path) -> Table:
    """The assets as a table whose row numbers are lines of the XML file."""
    rows = []
    for node in nodes:
        row = {"taxonomy": "", "number": "1"}
        for part in node.iter():
            if part.tag == "cost":
                row[part.get("type", "")] = part.get("value", "")
            elif part.tag == "occupancy":
                row[part.get("period", "")] = part.get("occupants", "")
            elif part.tag == "tags":
                row |= {k: v for k, v in part.items() if is_country_header(k)}
            elif part.tag in {"asset", "location"}:
                row |= part.attrib
        rows.append(row)
    columns = tuple(dict.fromkeys([*conventions.costs, *(key for row in rows for key in row)]))
    cells = np.array([[row.get(key, "") for key in columns] for row in rows], dtype=object)
    return Table(str(path), columns, cells, np.array([_line(node) for node in nodes]))
