"""Listing, showing and defining testbeds."""

from pathlib import Path
from typing import Annotated

import typer

import fragilis
from catalog.errors import InvalidInputError
from fragilis.cli.options import CatalogOption, TestbedArgument
from fragilis.cli.output import JsonFlag, print_frame, print_json, print_table, print_text

app = typer.Typer()
testbed = typer.Typer(help="Show or define a testbed, and set its criteria.", no_args_is_help=True)
app.add_typer(testbed, name="testbed")


@app.command()
def testbeds(catalog: CatalogOption = None, json: JsonFlag = False) -> None:
    """List the testbeds."""
    print_frame(fragilis.open(catalog).testbeds(), json)


@testbed.command()
def show(testbed: TestbedArgument, catalog: CatalogOption = None, json: JsonFlag = False) -> None:
    """Show a testbed's classes, weights and pins."""
    _print(fragilis.open(catalog).testbed(testbed), json)


@testbed.command()
def add(
    id: Annotated[str, typer.Argument(help="A short lower-case name, such as lisbon.")],
    classes: Annotated[
        list[str] | None,
        typer.Option("--class", help="TAXONOMY or TAXONOMY=SHARE; repeat for more."),
    ] = None,
    file: Annotated[Path | None, typer.Option(help="A definition in YAML or JSON.")] = None,
    exposure: Annotated[
        Path | None, typer.Option(help="Take classes, shares and place from an exposure file.")
    ] = None,
    hazard: Annotated[list[str] | None, typer.Option(help="Repeat for more.")] = None,
    city: Annotated[str | None, typer.Option(help="As models name it.")] = None,
    country: Annotated[str | None, typer.Option(help="Name or ISO code.")] = None,
    region: Annotated[str | None, typer.Option(help="A part of the world: Europe.")] = None,
    asset_type: Annotated[str, typer.Option(help="Of the classes given.")] = "building",
    replace: Annotated[bool, typer.Option("--replace", help="Redefine your testbed.")] = False,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Define a testbed from classes, a definition file or an exposure file."""
    from catalog.files import read_yaml
    from catalog.naming import chosen_name
    from catalog.vocabulary import term
    from fragilis.operations.lookup import name_to_store

    if sum(map(bool, (classes, file, exposure))) != 1:
        raise InvalidInputError("Give the classes by one of --class, --file and --exposure.")
    cat = fragilis.open(catalog)
    asset_type = name_to_store(cat._store, "asset_type", asset_type)
    if file:
        if not isinstance(fields := read_yaml(file), dict):
            raise InvalidInputError(f"{file} must hold named fields, such as hazards and classes.")
    elif exposure:
        fields = fragilis.testbed_from_exposure(
            exposure, id=id, country=country, asset_type=asset_type
        ).to_dict()
        fields["hazards"] = []
    else:
        fields = {"classes": [_class(text, asset_type) for text in classes or ()]}
    if hazard:
        fields["hazards"] = [chosen_name("hazard", name, cat._store.hazards()) for name in hazard]
    if not fields.get("hazards"):
        raise InvalidInputError("Name the testbed's hazards, as in --hazard earthquake.")
    area = fragilis.Testbed.from_dict(fields | {"id": id})
    types = {asset.asset_type for asset in area.classes}
    if file and asset_type != "building" and types != {term(asset_type)}:
        raise InvalidInputError(
            f"--asset-type is for --class and --exposure. In {file}, give each class its own "
            "asset_type."
        )
    given = {"city": city, "country": country, "region": region}
    place = area.place.replace(**{name: text for name, text in given.items() if text})
    _print(cat.add_testbed(area.replace(place=place), replace=replace), json)


@testbed.command()
def weigh(
    testbed: TestbedArgument,
    weights: Annotated[list[str], typer.Argument(metavar="CRITERION=WEIGHT...")],
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Set the weights of criteria. The default is 1, and 0 leaves a criterion out."""
    numbers: dict[str, float] = {}
    for name, _, value in (text.partition("=") for text in weights):
        number = _number(value, f"weight of {name}")
        if numbers.setdefault(name, number) != number:
            raise InvalidInputError(f"{name} is given two weights. Keep one.")
    _print(fragilis.open(catalog).set_weights(testbed, numbers), json)


@testbed.command()
def criterion(
    testbed: TestbedArgument,
    name: Annotated[str, typer.Argument(help="Such as open_licence.")],
    description: Annotated[str, typer.Option(help="What high, medium and low mean.")] = "",
    weight: Annotated[float, typer.Option(help="Against 1 for a standard criterion.")] = 1.0,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Add a criterion of your own, to be rated with `fragilis rate`."""
    cat = fragilis.open(catalog)
    _print(cat.add_criterion(testbed, name, description=description, weight=weight), json)


def _class(text: str, asset_type: str) -> dict[str, object]:
    name, sign, share = text.partition("=")
    if not sign:
        return {"name": name, "asset_type": asset_type}
    number = _number(share.removesuffix("%"), f"share of {name}")
    return _class(name, asset_type) | {"share": number / 100 if share.endswith("%") else number}


def _number(text: str, what: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InvalidInputError(f"The {what} must follow = as a number, not {text!r}.") from None


def _print(area: "fragilis.Testbed", json: bool) -> None:
    if json:
        print_json(area.to_dict())
        return
    print_text(f"{area.id}: {area.title}".removesuffix(": "))
    print_text(f"Place: {str(area.place) or 'not stated'}\nHazards: {', '.join(area.hazards)}\n")
    rows = [a.to_dict() | {"taxonomy": a.parsed_taxonomy.canonical} for a in area.classes]
    columns = ("name", "asset_type", "taxonomy", "share", "count", "hazards", "description")
    print_table(rows, [name for name in columns if any(row[name] for row in rows)])
    remarks = [f"Criterion {name}: {text}" for name, text in area.criteria.items()]
    remarks += [f"Weight of {name}: {weight:g}" for name, weight in area.weights.items()]
    remarks += [
        f"Pinned for {p.asset_class}: {p.model} ({p.author}: {p.reason})" for p in area.pins
    ]
    remarks += [
        f"Not understood in {asset.name}: {', '.join(unread)}"
        for asset in area.classes
        if (unread := asset.parsed_taxonomy.unrecognised)
    ]
    remarks += [f"Misprint: {m.where}, printed {m.printed!r}. {m.reason}" for m in area.misprints]
    for remark in [*remarks, *area.notes]:
        print_text(f"\n{remark}")
