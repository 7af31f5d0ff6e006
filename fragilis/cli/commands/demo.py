"""`fragilis demo`: rank, derive, publish and export, once through."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import fragilis
from catalog.errors import InvalidInputError
from catalog.thin import warnings_of
from fragilis.cli.commands.rank import print_ranking
from fragilis.cli.options import CatalogOption
from fragilis.cli.output import print_text

if TYPE_CHECKING:
    from catalog.model import Model
    from fragilis.api import Catalog
    from fragilis.running import RunResult

app = typer.Typer()

_BUILDING = "zijlvest-25"


@app.command()
def demo(
    out: Annotated[Path, typer.Option(help="The folder for what it writes.")] = Path(
        "fragilis-demo"
    ),
    catalog: CatalogOption = None,
) -> None:
    """Rank Nice's models, derive one for Groningen in OpenSees, publish it, export both sets."""
    if "://" in (cat := fragilis.open(catalog)).location:
        raise InvalidInputError(
            "The demo publishes a model, so it needs a catalogue file of your own and not a "
            "team's service. Name one with --catalog demo.duckdb."
        )
    out = out.expanduser()
    _heading("1. Rank the published models for Nice")
    plots = _rank_nice(cat, out / "plots")

    _heading("2. Derive the fragility of Zijlvest 25, a Groningen terraced house, in OpenSees")
    run = fragilis.run(
        "sdof-cloud", building=_BUILDING, publish=True, catalog=cat, out=out / _BUILDING
    )
    model = run.models[0]
    print_text(f"Published {model.ref}: {model.title}")
    for warning in warnings_of(model):
        print_text(f"Warning: {warning}")

    _heading("3. Rank it among the published models for its class")
    _rank_derived(cat, model)

    _heading("4. Export the best model of each class for OpenQuake")
    for testbed in ("nice", "groningen"):
        print_text(repr(cat.export(testbed, format="openquake", out=out / testbed)))
    print_text("Each gap has its reason in the report, with a format that can hold the model.")

    _heading("What to look at")
    _point_out(cat, out, run, plots)


def _heading(text: str) -> None:
    print_text(f"\n{text}\n{'=' * len(text)}")


def _rank_nice(cat: "Catalog", folder: Path) -> list[Path]:
    """Show the commonest class, and plot the first model with parameters for each hazard."""
    from catalog.display.plots import new_axes, save_plot
    from fragilis.operations.ranking import selection_for

    nice = cat.testbed("nice")
    selection = selection_for(cat._store, nice)
    commonest = max(nice.classes, key=lambda asset: asset.share or 0)
    print_text(
        f"{len(selection.ranking)} candidates for {len(nice.classes)} classes and "
        f"{len(nice.hazards)} hazards. For the commonest class (`fragilis rank nice` gives all):\n"
    )
    print_ranking([row.to_dict() for row in selection.ranking if row.asset == commonest], top=3)
    plots = []
    for choice in selection.choices:
        if choice.row.asset == commonest:
            plots.append(folder / f"nice-{choice.row.hazard}-{choice.model.id}.png")
            save_plot(choice.model.plot(new_axes()), plots[-1])
    return plots


def _rank_derived(cat: "Catalog", model: "Model") -> None:
    from fragilis.operations.ranking import ranked_rows

    testbed, _, asset_class = model.built_for[0].partition("/")
    rows = ranked_rows(
        cat._store, cat.testbed(testbed), asset_class=asset_class, kinds=[model.kind]
    )
    print_ranking([row.to_dict() for row in rows], top=5)


def _point_out(cat: "Catalog", out: Path, run: "RunResult", plots: list[Path]) -> None:
    id = run.models[0].id
    sights = {
        out / _BUILDING / run.figures["curves"].name: "the derived and the published curves",
        out / _BUILDING / run.notebook.name: "the whole derivation, with its assumptions",
        out / "nice" / "report.html": "Nice's rankings, curves and gaps",
        out / "groningen" / "manifest.json": "each model's version, score, citation and licence",
        out / "groningen": "the NRML and taxonomy mapping for an OpenQuake job",
        plots[0].parent: "the first model for each hazard in Nice",
    }
    for path, sight in sights.items():
        print_text(f"{path}\n    {sight}")
    print_text(
        f"\nThe derived model is in {cat.path}, and takes part in its rankings and exports.\n"
        f"    fragilis show {id}\n    fragilis deprecate {id} --reason 'Only a demonstration'"
    )
