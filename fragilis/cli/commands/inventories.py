"""`fragilis inventories`: the exposure tables and class mappings of the bundled reports."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from catalog.errors import InvalidInputError
from fragilis._frames import records
from fragilis.cli.output import JsonFlag, print_json, print_note, print_table

app = typer.Typer()


@app.command()
def inventories(
    name: Annotated[
        str | None, typer.Argument(help="Such as luchon-bridges.", show_default=False)
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Write it to this new CSV file.")] = None,
    json: JsonFlag = False,
) -> None:
    """List the bundled inventories and class mappings, or give one as CSV."""
    from catalog.library import inventories as bundled

    if out and name is None:
        raise InvalidInputError("Name the inventory to write; `fragilis inventories` lists them.")
    frame = bundled.inventories() if name is None else bundled.inventory(name)
    text = frame.to_csv(index=False, lineterminator="\n")
    if out:
        _write_new(out, text)
        print_note(f"Wrote {len(frame)} rows to {out}.")
    if json:
        print_json(records(frame))
    elif name is None:
        print_table(records(frame))
    elif not out:
        sys.stdout.write(text)


def _write_new(path: Path, text: str) -> None:
    try:
        with path.open("x", encoding="utf-8", newline="") as file:
            file.write(text)
    except OSError as error:
        raise InvalidInputError(
            f"Cannot write {path}: {error.strerror}. Give --out a new file in a folder that exists."
        ) from None
