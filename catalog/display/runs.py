"""A run's parameters and figures, as HTML fragments."""

import base64
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from catalog.display.html import image_html, table_html
from catalog.vocabulary import slug

_FIGURE_TAG = "figure:"


def parameters_html(parameters: Mapping[str, Any]) -> str:
    rows = [{"parameter": name, "value": v} for name, v in parameters.items() if v is not None]
    return f"<details><summary>Parameters</summary>{table_html(rows)}</details>" if rows else ""


def figures_html(images: Iterable[tuple[str, bytes]]) -> str:
    return "".join(image_html(png, name) for name, png in images)


def figures(executed_notebook: str) -> Iterator[tuple[str, bytes]]:
    """The PNG outputs of the executed notebook, each named by its cell's tag."""
    for cell in json.loads(executed_notebook or '{"cells": []}')["cells"]:
        tags = [tag for tag in cell["metadata"].get("tags", []) if tag.startswith(_FIGURE_TAG)]
        name = slug(tags[0].removeprefix(_FIGURE_TAG)) if tags else "figure"
        for output in cell.get("outputs", []):
            if image := output.get("data", {}).get("image/png"):
                yield name, base64.b64decode("".join(image))
