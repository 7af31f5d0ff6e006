"""The record of one execution of a notebook."""

from html import escape
from typing import Any

from pydantic import Field

from catalog.frozen import Frozen, Name, content_hash

_ANALYSES_SHOWN = 5


class Run(Frozen):
    """All that is needed to audit or repeat a derivation.

    `records` maps each input's name to its SHA-256, `packages` each package to its version.
    `results` has one entry per analysis; a value that is not finite is given as None.
    """

    notebook: Name
    parameters: dict[str, Any] = {}
    seed: int | None = None
    records: dict[str, str] = {}
    packages: dict[str, str] = {}
    results: tuple[dict[str, Any], ...] = ()
    models: dict[str, str] = {}
    """The content hash of each model that it produced, by id."""
    executed_notebook: str = Field(default="", repr=False)

    @property
    def id(self) -> str:
        """The same for the same inputs and results, so a repeated run is stored once."""
        content = self.model_dump(mode="json", exclude={"executed_notebook"})
        return f"run-{content_hash(content)[:12]}"

    def _repr_html_(self) -> str:
        """Of the executed notebook only the PNG figures are shown, so no stored script can self."""
        from catalog.display.html import table_html, verbatim
        from catalog.display.runs import figures, figures_html, parameters_html

        models = [{"model": id, "content hash": hash[:12]} for id, hash in self.models.items()]
        columns = dict.fromkeys(name for row in self.results for name in row)
        analyses = [
            {name: row.get(name) for name in columns} for row in self.results[:_ANALYSES_SHOWN]
        ]
        versions = ", ".join(f"{name} {version}" for name, version in self.packages.items())
        return verbatim(
            f"<h4>{escape(self.id)}: {escape(self.notebook)}</h4>",
            f"<p>{len(self.records)} hashed input(s). {escape(versions)}</p>",
            table_html(models),
            table_html(analyses, f"The first {len(analyses)} of {len(self.results)} analyses"),
            parameters_html(self.parameters),
            figures_html(figures(self.executed_notebook)),
        )
