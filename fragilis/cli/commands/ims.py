"""`fragilis ims`: intensity measures of records."""

from pathlib import Path
from typing import Annotated

import typer

from catalog.errors import InvalidInputError
from fragilis._frames import records
from fragilis.cli.output import JsonFlag, print_json, print_table

app = typer.Typer()

_DETAILS = ("magnitude", "distance_km", "vs30")


@app.command()
def ims(
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="RECORD...",
            help="Files, folders, p695-farfield, p695-nearfield, p695 or esrm20.",
        ),
    ],
    im: Annotated[
        list[str] | None,
        typer.Option(
            help="A measure such as PGA (the default), 'SA(1.0)', 'AvgSa(groningen)' or "
            "'PGV_RotD50 [m/s]'. Repeat for more. A component pairs the records."
        ),
    ] = None,
    pairs: Annotated[
        bool, typer.Option("--pairs", help="One row for each pair; geometric means by default.")
    ] = False,
    unit: Annotated[
        str | None, typer.Option(help="Unit of files that state none: g, m/s2, cm/s2 ...")
    ] = None,
    time_step: Annotated[
        float | None, typer.Option(help="Time step in seconds of files that state none.")
    ] = None,
    column: Annotated[
        int | None, typer.Option(help="The column of accelerations, counting from 1.")
    ] = None,
    wrapped: Annotated[
        bool, typer.Option("--wrapped", help="One series runs along the rows of each file.")
    ] = False,
    factor: Annotated[
        float | None,
        typer.Option(help="What the numbers are multiplied by to give the unit, as for counts."),
    ] = None,
    flatfile: Annotated[
        Path | None, typer.Option(help="A table of magnitude, distance and Vs30, to show too.")
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Compute intensity measures of accelerograms. Accelerations are in g."""
    from derivation.motions.intensity.measures import intensity_table, record_measure
    from derivation.motions.records import Motion, load_records, pair_records
    from derivation.motions.records.record import leading

    measures = {text: record_measure(text) for text in im or ["PGA"]}
    pairs = pairs or any(measure.component for measure in measures.values())
    loaded = load_records(
        sources,
        unit=unit,
        time_step_s=time_step,
        column=column,
        wrapped=wrapped,
        factor=factor,
        flatfile=flatfile,
        keep_all=not pairs,
    )
    motions: list[Motion] = [*(pair_records(loaded) if pairs else loaded)]
    if not motions:
        raise InvalidInputError(
            "No two of these records are the horizontal components of one recording. Give both "
            "files of each, named alike (such as site_N.txt and site_E.txt)."
        )
    table = intensity_table(motions, measures)
    for name in _DETAILS if flatfile else ():
        table[name] = [getattr(leading(motion), name) for motion in motions]
    if json:
        print_json(records(table))
        return
    headings = {
        text: f"{text} [{measure.unit}]"
        for text, measure in measures.items()
        if measure.unit and "[" not in text
    }
    print_table(records(table.rename(columns=headings)))
