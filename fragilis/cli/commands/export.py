"""`fragilis export`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import fragilis
from fragilis.cli.harmonising import Conversions, with_conversions
from fragilis.cli.options import ByOption, CatalogOption, HazardOption, Scheduler, Workers
from fragilis.cli.output import JsonFlag, print_json, print_text

app = typer.Typer()

_FORMATS = "openquake, pelicun, climada, csv, json, xlsx, parquet, rdls or bundle."


@app.command()
@with_conversions
def export(
    format: Annotated[str, typer.Option(help=_FORMATS)],
    out: Annotated[str, typer.Option(metavar="DIR", help="The folder to write into.")],
    conversions: Conversions,
    testbed: Annotated[str | None, typer.Argument(help="As listed by `fragilis testbeds`.")] = None,
    hazard: HazardOption = None,
    kind: Annotated[str | None, typer.Option(help="Only fragility, or only vulnerability.")] = None,
    id: Annotated[
        list[str] | None, typer.Option(help="A model, or ID@VERSION. Repeat for more.")
    ] = None,
    exposure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Select for the classes in this file.")
    ] = None,
    library: Annotated[
        list[str] | None,
        typer.Option(help="Import this library first; auto takes the one that suits the place."),
    ] = None,
    country: Annotated[
        str | None, typer.Option(help="Where the assets are, if the file does not say.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail on any weak or uncovered class.")
    ] = False,
    with_loss: Annotated[
        list[str] | None, typer.Option(help="Add a loss that was made for another place.")
    ] = None,
    by: ByOption = "relevance",
    release: Annotated[str | None, typer.Option(help="A named release of a testbed.")] = None,
    method: Annotated[str, typer.Option(help="Rank by sum, normalised or topsis.")] = "sum",
    whole_library: Annotated[
        bool, typer.Option("--whole-library", help="Look beyond the report's shortlist.")
    ] = False,
    publisher: Annotated[str | None, typer.Option(help="For rdls: 'Name <e-mail or URL>'.")] = None,
    licence: Annotated[str | None, typer.Option(help="For rdls: the licence's URL.")] = None,
    derive: Annotated[
        bool,
        typer.Option(
            "--derive",
            help="Derive and publish weak or uncovered earthquake classes from capacity curves. "
            "--records then names the records to shake them with; by default esrm20.",
        ),
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what --derive would run, and do nothing.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Write the best models for each class, with a manifest, references and a report."""
    from fragilis.exporting.answer import answer
    from fragilis.operations.exporting import export_set
    from fragilis.operations.requests import Deriving

    deriving = Deriving.asked(
        derive, conversions.records if derive else None, scheduler, workers, dry_run
    )
    if derive and (conversions.ratio or not conversions.sources):
        # The records are for the analyses. They also convert only a measure that --from names.
        conversions = replace(conversions, records=None)
    cat = fragilis.open(catalog)
    converts = conversions != Conversions()
    manifest = export_set(
        cat,
        (lambda set: conversions.harmonisation(cat, set.leading())) if converts else None,
        format=format,
        out=out,
        exposure=exposure,
        publisher=publisher,
        licence=licence,
        strict=strict,
        deriving=deriving,
        testbed=testbed,
        hazard=hazard,
        kind=kind,
        ids=id or (),
        release=release,
        method=method,
        whole_library=whole_library,
        by=by,
        country=country,
        library=library or (),
        losses=with_loss or (),
    )
    if json:
        print_json(manifest)
    elif dry_run:
        print_text(repr(manifest))
    else:
        print_text("\n".join(answer(manifest, repr(manifest), str(manifest.folder))))
