"""`fragilis lab`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import fragilis
from catalog.errors import warn_idle
from fragilis.cli.options import CatalogOption
from fragilis.cli.output import JsonFlag, print_json, print_note, print_text

app = typer.Typer()


@app.command()
def lab(
    folder: Annotated[Path, typer.Argument(help="Where to work.")] = Path("fragilis-notebooks"),
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="Default: 8888 or the next free one. 0 takes any."),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open a browser window.")] = True,
    copy_only: Annotated[
        bool, typer.Option("--copy-only", help="Copy the notebooks, and start nothing.")
    ] = False,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Copy the notebooks to a working folder, keeping your edits, and open JupyterLab there."""
    from fragilis.lab.folder import copy_notebooks
    from fragilis.running.notebooks import notebook_folder

    if copy_only and (port is not None or catalog):
        warn_idle("--copy-only starts nothing, so --port and --catalog have no effect.")
    cat = None if copy_only else fragilis.open(catalog)
    folder = folder.expanduser().resolve()
    copied = copy_notebooks(notebook_folder(), folder)
    for name in copied.outdated:
        print_note(f"Your {name} was kept, but there is a newer one. Rename yours to get it.")

    def announce(url: str | None) -> None:
        if json:
            location = cat and cat.location
            print_json({"url": url, "folder": folder, "catalog": location, **vars(copied)})
        else:
            print_text(
                f"Notebooks in {folder}: {len(copied.added)} added, {len(copied.updated)} "
                f"updated, {len(copied.kept)} of yours kept."
            )
            if cat:
                print_text(f"Catalogue: {cat.location}\nJupyterLab: {url}\nCtrl+C stops it.")
        sys.stdout.flush()

    if cat is None:
        announce(None)
    else:
        from fragilis.lab.server import serve

        serve(folder, cat._environment(), port=port, browser=browser, announce=announce)
