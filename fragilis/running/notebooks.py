"""Finding notebooks, and what each declares: summary, parameters, presets and conditions."""

import ast
import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from catalog.errors import FileFormatError, InvalidInputError, NotFoundError, unknown
from fragilis.running.conditions import APPLIES, Condition, read_conditions, refuse_idle
from fragilis.running.literals import recorded, verbatim
from fragilis.running.overwriting import Overwrite, find_overwrites
from fragilis.running.parameters import Parameter, read_parameters

INJECTED = "injected-parameters"

_PACKAGE = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Notebook:
    """`digest` hashes the text of the cells, so saving it again with outputs changes nothing.

    It leaves out the `conditions`, on which no result depends.
    `skipped` numbers the cells, from 1, that Jupyter is told not to execute.
    """

    name: str
    path: Path
    summary: str
    parameters: Mapping[str, Parameter]
    presets: Mapping[str, Mapping[str, Any]]
    digest: str
    overwrites: Mapping[str, Overwrite]
    skipped: tuple[int, ...]
    conditions: tuple[Condition, ...]

    @property
    def bundled(self) -> bool:
        return self.path.parent == notebook_folder()

    def check(self, values: Mapping[str, Any], preset: str | None = None) -> dict[str, Any]:
        """The preset's values overridden by those given, of which none may be idle."""
        if preset is not None and preset not in self.presets:
            raise unknown(f"{self.name} preset", preset, self.presets)
        supplied = self.named(verbatim(self.presets.get(preset or "", {})))
        given = self.named(values)
        checked = self.typed(supplied | given)
        refuse_idle(self.conditions, self.parameters, checked, given=given.keys())
        return checked

    def typed(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Each value in its parameter's type."""
        checked = {}
        for name, value in self.named(values).items():
            checked[name] = self.parameters[name].parse(value)
            lost = self.overwrites.get(name)
            if lost and not (lost.value and ast.literal_eval(lost.value) == checked[name]):
                raise InvalidInputError(
                    f"{self.path}, cell {lost.cell}, assigns {name} again, so the value given for "
                    "it would be lost. Remove that assignment, or use another name there."
                )
        return checked

    def named(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values under their parameters' names, in which a hyphen may stand for `_`."""
        named = {}
        for typed, value in values.items():
            name = str(typed).replace("-", "_")
            if name not in self.parameters:
                raise unknown(f"{self.name} parameter", str(typed), self.parameters)
            if name in named:
                raise InvalidInputError(f"Parameter {name} is given twice. Keep one.")
            named[name] = value
        return named

    def applies_when(self, name: str) -> list[str]:
        """The conditions that must all hold for this parameter to have an effect."""
        return [condition.when for condition in self.conditions if name in condition.parameters]

    def describe(self) -> dict[str, Any]:
        """What `fragilis notebooks` lists."""
        parameters = [
            vars(one) | {"default": recorded(one.default), "applies_when": self.applies_when(name)}
            for name, one in self.parameters.items()
        ]
        described = {"name": self.name, "summary": self.summary, "parameters": parameters}
        return {**described, "presets": recorded(self.presets), "path": str(self.path)}


def notebook_folder() -> Path:
    """Where the bundled notebooks are: inside the installed package, or beside it in a checkout."""
    installed = _PACKAGE / "_notebooks"
    return installed if installed.is_dir() else _PACKAGE.parent / "notebooks"


def list_notebooks() -> list[Notebook]:
    """The bundled notebooks, by name."""
    return [read_notebook(path) for path in _bundled().values()]


def find_notebook(name: str | os.PathLike[str]) -> Notebook:
    """A bundled notebook by name, or any notebook by path."""
    bundled, path = _bundled(), Path(name).expanduser()
    if isinstance(name, str) and name in bundled:
        return read_notebook(bundled[name])
    if path.is_file():
        return read_notebook(path.resolve())
    if path.suffix == ".ipynb" or len(path.parts) > 1:
        raise NotFoundError(f"There is no notebook {path}. Bundled ones: {', '.join(bundled)}.")
    raise unknown("notebook", name, bundled)


def read_notebook(path: Path) -> Notebook:
    """Read a notebook's declarations without running any of it."""
    try:
        cells = [
            (cell["cell_type"], cell.get("metadata", {}).get("tags", []), "".join(cell["source"]))
            for cell in json.loads(path.read_bytes())["cells"]
        ]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise FileFormatError(f"{path} is not a notebook. Save it from JupyterLab.") from None
    cells = [cell for cell in cells if INJECTED not in cell[1]]

    def tagged(tag: str) -> dict[int, str]:
        code = ((n, tags, text) for n, (kind, tags, text) in enumerate(cells, 1) if kind == "code")
        return {number: text for number, tags, text in code if tag in tags and text.strip()}

    try:
        parameters = {one.name: one for one in read_parameters(*tagged("parameters").values())}
        presets = {k: v for text in tagged("presets").values() for k, v in _presets(text).items()}
    except (SyntaxError, ValueError) as error:
        raise FileFormatError(
            f"{path}: the cells tagged parameters and presets must hold plain assignments, "
            f'such as presets = {{"quick": {{"count": 4}}}} ({error}).'
        ) from None
    conditions, declaring = [], tagged(APPLIES)
    for number, text in declaring.items():
        try:
            conditions += read_conditions(text, parameters)
        except (SyntaxError, ValueError) as error:
            raise FileFormatError(f"{path}, cell {number}, tagged {APPLIES}: {error}.") from None
    hashed = [cell for number, cell in enumerate(cells, 1) if number not in declaring]
    return Notebook(
        name=path.stem,
        path=path,
        summary=_summary(next((source for kind, _, source in cells if kind == "markdown"), "")),
        parameters=parameters,
        presets=presets,
        digest=hashlib.sha256(json.dumps(hashed).encode()).hexdigest(),
        overwrites=find_overwrites(cells),
        skipped=tuple(tagged("skip-execution")),
        conditions=tuple(conditions),
    )


def _bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(notebook_folder().glob("*.ipynb"))}


def _presets(source: str) -> dict[str, dict[str, Any]]:
    match ast.parse(source).body:
        case [ast.Assign(value=ast.Dict() as value)]:
            presets = ast.literal_eval(value)
            if all(isinstance(values, dict) for values in presets.values()):
                return dict(presets)
    raise ValueError("the presets are not one dictionary of dictionaries")


def _summary(markdown: str) -> str:
    """The first paragraph under the title."""
    body = "\n".join(line for line in markdown.splitlines() if not line.startswith("#"))
    return " ".join(body.strip().split("\n\n")[0].split())
