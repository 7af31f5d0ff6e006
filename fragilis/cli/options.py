"""Options that several commands share."""

from typing import Annotated

import typer

CATALOG_VARIABLE = "FRAGILIS_CATALOG"

CatalogOption = Annotated[
    str | None,
    typer.Option(
        "--catalog",
        metavar="PATH|URL",
        help=f"File or service. Default: ${CATALOG_VARIABLE}, or a file in your data directory.",
    ),
]
ClassOption = Annotated[
    str | None, typer.Option("--class", help="Only this class, by name or in any dialect.")
]
ReasonOption = Annotated[str, typer.Option(help="Why; it is stored with your name.")]
ModelArgument = Annotated[str, typer.Argument(metavar="ID", help="A model, or ID@VERSION.")]
TestbedArgument = Annotated[str, typer.Argument(help="As listed by `fragilis testbeds`.")]
HazardOption = Annotated[str | None, typer.Option(help="Only this hazard, such as flood.")]
ByOption = Annotated[
    str, typer.Option(help="relevance: class and place first, then the score. Or score alone.")
]
Workers = Annotated[int | None, typer.Option(help="Worker processes. Default: one for each core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="URL", help="Analyse on the Dask cluster at this address.")
]
