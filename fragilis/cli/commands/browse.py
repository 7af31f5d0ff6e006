"""Finding, reading, evaluating and plotting models."""

from pathlib import Path
from typing import Annotated

import typer

import fragilis
from catalog.errors import InvalidInputError
from catalog.thin import warnings_of, why_thin
from fragilis.cli.options import CatalogOption, HazardOption, ModelArgument
from fragilis.cli.output import JsonFlag, print_json, print_note, print_table, print_text

app = typer.Typer()


@app.command()
def search(
    text: Annotated[
        list[str] | None, typer.Argument(help="Words of the id, title, source, place or notes.")
    ] = None,
    hazard: HazardOption = None,
    kind: Annotated[
        str | None, typer.Option(help="fragility, vulnerability, consequence or capacity.")
    ] = None,
    taxonomy: Annotated[
        str | None, typer.Option(help="Attributes of the class, in any dialect: MUR/LWAL.")
    ] = None,
    im: Annotated[str | None, typer.Option(help="Intensity measure: PGA, SA, 'SA(1.0)'.")] = None,
    testbed: Annotated[str | None, typer.Option(help="Only candidates for this testbed.")] = None,
    method: Annotated[
        str | None, typer.Option(help="empirical, analytical, hybrid or judgement.")
    ] = None,
    asset_type: Annotated[str | None, typer.Option(help="building, bridge, road ...")] = None,
    status: Annotated[str | None, typer.Option(help="Another status than published.")] = None,
    limit: Annotated[int | None, typer.Option(help="At most this many models.")] = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """List the models that meet every condition."""
    from catalog.store import Search
    from fragilis.operations.browsing import search_rows

    wanted = Search(
        text=" ".join(text or []),
        hazard=hazard,
        kind=kind,
        taxonomy=taxonomy,
        im=im,
        method=method,
        asset_type=asset_type,
        status=status,
    )
    rows = search_rows(fragilis.open(catalog)._store, wanted, testbed, limit)
    if json:
        print_json(rows)
        return
    if rows:
        columns = ["id", "kind", "hazard", "taxonomy", "im", "has_curve", "source"]
        columns += ["version"] * bool(status) + ["thin"] * any(row["thin"] for row in rows)
        print_table([row | {"thin": bool(row["thin"])} for row in rows], columns)
    print_text(f"{len(rows)} model(s).")


@app.command()
def show(id: ModelArgument, catalog: CatalogOption = None, json: JsonFlag = False) -> None:
    """Show a model: its source, parameters, warnings and misprints."""
    from catalog.display.facts import facts, parameter_tables, remarks

    model = fragilis.open(catalog).get(id)
    if json:
        derived = {"has_curve": model.curve is not None, "derived": model.run is not None}
        read = {"parsed_taxonomy": model.parsed_taxonomy.to_dict(), "ratio_of": model.ratio_of}
        print_json(model.to_dict() | derived | read | {"thin": why_thin(model), "hash": model.hash})
        return
    print_text(model.title + "\n")
    for heading, text in facts(model).items():
        print_text(f"{heading + ':':<14}{text}")
    for title, rows in parameter_tables(model.curve) if model.curve else ():
        print_text()
        print_table(rows, title=title, digits=6)
    for heading, text in remarks(model):
        print_text(f"\n{heading}: {text}")


@app.command("eval")
def evaluate(
    id: ModelArgument,
    at: Annotated[
        list[str] | None,
        typer.Option(help="An intensity; repeat for more. For a surface, a pair such as 1.5,2."),
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="The unit of --at. Default: the model's own.")
    ] = None,
    initial_state: Annotated[
        str | None, typer.Option(help="For a state-dependent model. Default: intact.")
    ] = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Give P(damage ≥ state), or the mean loss, at each intensity."""
    model = fragilis.open(catalog).get(id)
    curve = model.require_curve()
    if not at and model.kind == "consequence":
        at = [str(number) for number in range(len(model.states) + 1)]
    if not at:
        raise InvalidInputError(f"Give at least one value of {model.measure} with --at.")
    points = [_point(text, curve.dimensions) for text in at]
    values = model.evaluate(*zip(*points, strict=True), unit=unit, initial_state=initial_state)
    im = ", ".join(measure.label for measure in model.measures) or "damage_state"
    unit = ", ".join(measure.unit for measure in model.measures) if unit is None else unit
    for warning in warnings_of(model):
        print_note(f"Warning: {warning}")
    if json:
        levels = [point if curve.dimensions > 1 else point[0] for point in points]
        print_json({"id": model.ref, "im": im, "unit": unit, "at": levels, "values": values})
        return
    heading = f"{im} [{unit}]" if unit else im
    rows = [
        {heading: text, **{name: float(row[index]) for name, row in values.items()}}
        for index, text in enumerate(at)
    ]
    meaning = "P(damage ≥ state)" if model.kind == "fragility" else model.loss or model.kind
    print_table(rows, title=f"{model.ref}: {meaning}")


def _point(text: str, dimensions: int) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) != dimensions:
        wanted = "one number, such as 0.3" if dimensions == 1 else "two numbers, such as 1.5,2"
        raise InvalidInputError(
            f"Each --at takes {wanted}, with a decimal point and no unit; got {text!r}."
        )
    return numbers


@app.command()
def plot(
    ids: Annotated[list[str], typer.Argument(metavar="ID...", help="Models of one measure.")],
    out: Annotated[
        Path | None, typer.Option(help="A .png, .svg or .pdf file. Default: ID.png.")
    ] = None,
    state: Annotated[str | None, typer.Option(help="Only this damage state.")] = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Draw a model, or several on the same axes."""
    from catalog.display.plots import new_axes, save_plot

    ax = fragilis.open(catalog).plot(*ids, state=state, ax=new_axes())
    out = out or Path(f"{ids[0].strip()}.png")
    save_plot(ax, out)
    print_json({"file": str(out)}) if json else print_text(f"Wrote {out}")
