"""`fragilis sql`."""

from typing import Annotated

import typer

import fragilis
from catalog.errors import InvalidInputError
from fragilis._frames import records
from fragilis.cli.options import CatalogOption
from fragilis.cli.output import JsonFlag, print_json, print_table

app = typer.Typer()


@app.command()
def sql(
    query: Annotated[
        str | None, typer.Argument(help="One SELECT. Without it, the views are listed.")
    ] = None,
    parameter: Annotated[
        list[str] | None,
        typer.Option("--parameter", "-p", metavar="NAME=VALUE", help="Text for $NAME. Repeats."),
    ] = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Run a read-only SQL query on the views of a catalogue file."""
    from catalog.store.views import VIEWS
    from fragilis.api import locate_file

    if query is None:
        if parameter:
            raise InvalidInputError("-p gives a value to a query. Give the query too.")
        columns = ["view", "holds", "columns"]
        rows = [
            {"view": name, "holds": view.summary, "columns": list(view.columns)}
            for name, view in VIEWS.items()
        ]
    else:
        values = _values(parameter or [])
        table = fragilis.open(locate_file(catalog)).sql(query, values)
        columns = list(table.columns)
        rows = [
            {name: cell.tolist() if hasattr(cell, "tolist") else cell for name, cell in row.items()}
            for row in records(table)
        ]
    print_json(rows) if json else print_table(rows, columns, digits=6)


def _values(pairs: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not (name and equals) or name in values:
            raise InvalidInputError(f"Give each parameter once, as NAME=VALUE: not {pair!r}.")
        values[name] = value
    return values
