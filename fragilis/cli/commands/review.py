"""Review: drafts, the queue, differences and decisions."""

from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import Annotated

import typer

import fragilis
from fragilis._frames import records
from fragilis.cli.options import CatalogOption, ModelArgument, ReasonOption
from fragilis.cli.output import (
    JsonFlag,
    print_frame,
    print_json,
    print_note,
    print_table,
    print_text,
)

app = typer.Typer()

Versions = Annotated[
    list[str], typer.Argument(metavar="ID...", help="ID@VERSION, or ID if one version waits.")
]
Comment = Annotated[str, typer.Option(help="It is stored with your name.")]


@app.command()
def draft(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Files that `import` reads.")
    ],
    hazard: Annotated[str | None, typer.Option(help="If a file does not say.")] = None,
    unit: Annotated[str | None, typer.Option(help="Of the intensity, likewise.")] = None,
    percent: Annotated[bool, typer.Option("--percent", help="Ratios are percentages.")] = False,
    comment: Comment = "",
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Store the models in files as drafts, which are neither ranked nor exported."""
    from catalog.errors import InvalidInputError
    from catalog.readers.entries import Reading
    from catalog.readers.options import read_files
    from fragilis.operations.lookup import held_names

    cat = fragilis.open(catalog)
    held = cache(partial(held_names, cat._store))
    readings = [Reading(file, hazard, unit, percent, held=held) for file in files]
    contents = read_files(readings)
    if any(bundle.ratings or bundle.testbeds or bundle.runs for bundle in contents):
        raise InvalidInputError("A bundle with more than models cannot be drafted; import it.")
    for remark in (remark for reading in readings for remark in reading.remarks):
        print_note(f"Warning: {remark}")
    models = [model for bundle in contents for model in bundle.models]
    _print(cat.draft(models, comment=comment), json)


@app.command()
def submit(
    ids: Versions, comment: Comment = "", catalog: CatalogOption = None, json: JsonFlag = False
) -> None:
    """Put drafts in the review queue."""
    _print(fragilis.open(catalog).submit(ids, comment=comment), json)


@app.command()
def publish(
    ids: Versions,
    comment: Comment = "",
    override: Annotated[str, typer.Option(help="A reason to publish despite the checks.")] = "",
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Publish drafts or submissions, with the ratings that wait for them."""
    _print(fragilis.open(catalog).publish(ids, comment=comment, override=override), json)


@app.command()
def reject(
    id: ModelArgument, reason: ReasonOption, catalog: CatalogOption = None, json: JsonFlag = False
) -> None:
    """Take a draft or a submission out of review."""
    _print([fragilis.open(catalog).reject(id, reason=reason)], json)


@app.command()
def deprecate(
    id: ModelArgument,
    reason: ReasonOption,
    successor: Annotated[str | None, typer.Option(help="The model to use instead.")] = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Take a model out of searches, rankings and exports."""
    _print([fragilis.open(catalog).deprecate(id, reason=reason, successor=successor)], json)


@app.command()
def queue(
    drafts: Annotated[bool, typer.Option("--drafts", help="List drafts too.")] = False,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """List the submissions that await a curator."""
    rows = records(fragilis.open(catalog).queue(drafts=drafts))
    if json:
        print_json(rows)
        return
    if not rows:
        print_text("Nothing awaits review.")
        return
    shown = [
        row | {"id": f"{row['id']}@{row['version']}", "ratings": len(row["ratings"])}
        for row in rows
    ]
    columns = ["id", "status", "author", "time", "replaces", "stale", "errors", "ratings"]
    print_table(shown, [*columns, "comment"])
    for row, line in zip(rows, shown, strict=True):
        for found in (found for found in row["findings"] if found["severity"] != "note"):
            excuse = found["explanation"] and f" Its author explains: {found['explanation']}"
            print_text(f"{line['id']}, {found['severity']}: {found['message']}{excuse}")
    print_text("Read one with `fragilis diff ID`, then `publish` or `reject` it.")


@app.command()
def history(id: ModelArgument, catalog: CatalogOption = None, json: JsonFlag = False) -> None:
    """List who did what to each version of a model."""
    print_frame(fragilis.open(catalog).history(id), json)


@app.command()
def diff(
    first: ModelArgument,
    second: Annotated[
        str | None,
        typer.Argument(help="Without it, ID is compared with the version published before it."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Overlay the curves in a .png, .svg or .pdf file.")
    ] = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Show what changes from one version or model to another."""
    difference = fragilis.open(catalog).diff(first, second)
    print_json(difference.to_dict()) if json else print_text(repr(difference))
    if plot:
        from catalog.display.plots import new_axes, save_plot

        save_plot(difference.plot(new_axes()), plot)
        print_note(f"Wrote {plot}")


def _print(models: Sequence["fragilis.Model"], json: bool) -> None:
    if json:
        print_json([model.model_dump(include={"id", "version", "status"}) for model in models])
        return
    for model in models:
        print_text(f"{str(model.status).capitalize()} {model.ref}.")
