"""What a run leaves behind: its files, and the value that describes them."""

import csv
import html
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from catalog.display import runs
from catalog.display.html import table_html, verbatim
from catalog.model import Model
from catalog.run import Run
from catalog.thin import why_thin
from catalog.vocabulary import STATUSES
from catalog.writers.text import inert
from fragilis.running.delivery import MOST_LISTED

_STATES: dict[str | None, str] = {
    **{status: status.capitalize() for status in STATUSES},
    "submitted": "Submitted for review",
    None: "Derived, not published",
}


@dataclass(frozen=True, repr=False)
class RunResult:
    """`notebook` is the executed notebook, and `figures` its plots as PNG files, by name.

    `differences` is empty unless a repeated run differs from the stored one. `left_out` says why
    something that was asked for has no model, and `remarks` are the notebook's findings.
    """

    id: str
    notebook: Path
    models: tuple[Model, ...]
    figures: Mapping[str, Path]
    parameters: Mapping[str, Any]
    published: bool
    differences: tuple[str, ...] = ()
    left_out: Mapping[str, str] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """What `fragilis run --json` prints."""
        return {
            "run": self.id,
            "notebook": str(self.notebook),
            "models": [model.id for model in self.models],
            "thin": {model.id: why for model in self.models if (why := why_thin(model))},
            "left_out": dict(self.left_out),
            "remarks": list(self.remarks),
            "published": self.published,
            "submitted": any(model.status == "submitted" for model in self.models),
            "figures": {name: str(path) for name, path in self.figures.items()},
            "parameters": dict(self.parameters),
        }

    def __repr__(self) -> str:
        lines = [f"{_STATES[model.status]}: {model.ref} ({model.title})" for model in self.models]
        if len(lines) > MOST_LISTED:
            lines[4:] = [f"… and {len(lines) - 4:,} more models; --json lists them."]
        lines += [*self._thin(), *self._findings()]
        lines += [f"Run: {self.id}", f"Executed notebook: {self.notebook}"]
        lines += [f"Figure: {path}" for path in self.figures.values()]
        return "\n".join([*lines, *self.differences])

    def _repr_html_(self) -> str:
        models = [
            {"model": model.ref, "title": model.title, "status": _STATES[model.status]}
            for model in self.models
        ]
        remarks = [*dict.fromkeys(f"Warning: {t}" for model in self.models for t in model.warnings)]
        remarks = [
            f"Executed notebook: {self.notebook}",
            *self.differences,
            *self._thin(),
            *self._findings(),
            *remarks,
        ]
        drawn = [(name, path.read_bytes()) for name, path in self.figures.items() if path.exists()]
        return verbatim(
            f"<h4>{html.escape(self.id)}</h4>",
            table_html(models),
            *(f"<p>{html.escape(text)}</p>" for text in remarks),
            runs.parameters_html(self.parameters),
            runs.figures_html(drawn),
        )

    def _findings(self) -> list[str]:
        return [*self.remarks, *(f"Left out {name}: {why}" for name, why in self.left_out.items())]

    def _thin(self) -> list[str]:
        """A line for each reason, since the models of a run mostly share one."""
        counts = Counter(filter(None, map(why_thin, self.models)))
        return [
            f"Thin, so never chosen unless pinned ({count} of {len(self.models)} model(s)): {why}"
            for why, count in counts.items()
        ]


def save_files(run: Run, stem: Path) -> tuple[Path, dict[str, Path]]:
    """Write a run's executed notebook, figures and analyses to files that start with `stem`."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    notebook = Path(f"{stem}.ipynb")
    notebook.write_text(run.executed_notebook, encoding="utf-8")
    figures: dict[str, Path] = {}
    seen: Counter[str] = Counter()
    for name, image in runs.figures(run.executed_notebook):
        seen[name] += 1
        unique = f"{name}-{seen[name]}" if name in figures or name == "figure" else name
        figures[unique] = Path(f"{stem}-{unique}.png")
        figures[unique].write_bytes(image)
    if run.results:
        with Path(f"{stem}-analyses.csv").open("w", newline="", encoding="utf-8") as file:
            columns = list(dict.fromkeys(name for row in run.results for name in row))
            writer = csv.writer(file)
            writer.writerow(map(inert, columns))
            writer.writerows([inert(row.get(name)) for name in columns] for row in run.results)
    return notebook, figures
