"""`fragilis convert`, `combine` and `vulnerability`: new models from those in the catalogue."""

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

import fragilis
from catalog.errors import InvalidInputError
from catalog.thin import warnings_of
from fragilis.cli.harmonising import Conversions, with_conversions
from fragilis.cli.options import CatalogOption, ModelArgument
from fragilis.cli.output import JsonFlag, print_json, print_table, print_text

if TYPE_CHECKING:
    from catalog.harmonise import Harmonisation, Harmonised
    from catalog.model import Model

app = typer.Typer()

Publish = Annotated[
    str | None, typer.Option(metavar="NEW-ID", help="Store the result under this id.")
]
Title = Annotated[str | None, typer.Option(help="The title of the result.")]
At = Annotated[
    list[float] | None, typer.Option(help="Show values at this intensity. Repeat for more.")
]


@app.command()
@with_conversions
def convert(
    id: ModelArgument,
    conversions: Conversions,
    at: At = None,
    publish: Publish = None,
    title: Title = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Convert a model to another unit, intensity measure or damage scale."""
    cat = fragilis.open(catalog)
    model = cat.get(id)
    options = conversions.harmonisation(cat, [model])
    if not options.stated():
        raise InvalidInputError("Say what to convert to, such as --im PGA or --scale EMS-98.")
    done = _converted(cat, model, options)
    if publish and not done.steps:
        raise InvalidInputError(f"{model.id} is already as asked; there is nothing new to publish.")
    changes = ", ".join(step.after for step in done.steps)
    named = {"title": title or f"{model.title} ({changes})"} if done.steps else {}
    _finish(cat, done._replace(model=done.model.replace(**named)), [model], at, publish, json)


@app.command()
@with_conversions
def vulnerability(
    id: Annotated[str, typer.Argument(metavar="FRAGILITY", help="A fragility model.")],
    table: Annotated[str, typer.Argument(metavar="CONSEQUENCE", help="A consequence model.")],
    conversions: Conversions,
    at: At = None,
    publish: Publish = None,
    title: Title = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Make a vulnerability model, with its coefficient of variation, from fragility."""
    if conversions.consequence:
        raise InvalidInputError("The consequence model is the second argument; drop --consequence.")
    cat = fragilis.open(catalog)
    model = cat.get(id)
    model._require_kind("fragility")
    options = dataclasses.replace(conversions, consequence=table).harmonisation(cat, [model])
    done = _converted(cat, model, options)
    named = done.model.replace(title=title or f"{model.title}: {done.model.loss.replace('_', ' ')}")
    _finish(cat, done._replace(model=named), [model], at, publish, json)


@app.command()
@with_conversions
def combine(
    ids: Annotated[
        list[str],
        typer.Argument(metavar="ID[=WEIGHT]...", help="Models, all with a weight or all without."),
    ],
    conversions: Conversions,
    logic_tree: Annotated[
        bool,
        typer.Option("--logic-tree", help="They are rival accounts, not parts of a population."),
    ] = False,
    taxonomy: Annotated[str | None, typer.Option(help="The class that the result is for.")] = None,
    at: At = None,
    publish: Publish = None,
    title: Title = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Combine models into a weighted mixture, each converted first."""
    from catalog import harmonise

    cat = fragilis.open(catalog)
    models = [cat.get(item.partition("=")[0].strip()) for item in ids]
    options = conversions.harmonisation(cat, models)
    done = harmonise.combine(
        models, _weights(ids), options, title=title or "", logic_tree=logic_tree
    )
    if taxonomy:
        done = done._replace(model=done.model.replace(taxonomy=taxonomy))
    _finish(cat, done, models, at, publish, json)


def _converted(cat: "fragilis.Catalog", model: "Model", options: "Harmonisation") -> "Harmonised":
    """The options are for this one model, so each of them must serve it.

    A derived model is refitted in another measure, unless a relation is stated for it.
    """
    from catalog.harmonise.idle import refuse_idle
    from fragilis.exporting.refitting import Converter

    related = options.ratios or options.regressions or options.shape or options.gmice
    runs = [cat.get_run(model.run)] if model.run and options.im and not related else []
    done = Converter(runs).convert(model, options)
    refuse_idle(options, [model])
    return done


def _weights(items: list[str]) -> list[float] | None:
    from catalog.files import parse_number

    if not any("=" in item for item in items):
        return None
    try:
        return [parse_number(item.partition("=")[2], ".") for item in items]
    except ValueError as error:
        raise InvalidInputError(f"Give every model a weight, as in ID=0.4: {error}.") from None


def _finish(
    cat: "fragilis.Catalog",
    done: "Harmonised",
    origins: Sequence["Model"],
    at: list[float] | None,
    publish: str | None,
    json: bool,
) -> None:
    """Evaluate first, so that a bad --at publishes nothing."""
    model = done.model
    values = model.evaluate(at) if at else {}
    if at and model.kind == "vulnerability":
        variation = model.require_curve().variation(at)
        if variation is not None:
            values["variation"] = variation
    if publish:
        model = cat.publish(_as_new(model, origins, publish))[0]
    if json:
        steps = [step.to_dict() for step in done.steps]
        published = model.ref if publish else None
        report = {"model": model.to_dict(), "steps": steps, "published": published}
        print_json(report | {"at": at or [], "values": values})
        return
    for line in map(str, done.steps or ["The model is already as asked."]):
        print_text(line)
    for warning in warnings_of(model):
        print_text(f"Warning: {warning}")
    print_text()
    if at:
        columns = {str(model.measure): at, **{name: row.tolist() for name, row in values.items()}}
        print_table(
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        )
    elif same := model.require_curve().as_lognormal():
        rows = zip(same.states, same.medians, same.dispersions, strict=True)
        print_table({"state": s, f"median {model.measure}": m, "dispersion": d} for s, m, d in rows)
    else:
        print_text(f"The curve's form is {model.require_curve().form}; --at shows its values.")
    print_text(f"Published {model.ref}" if publish else "Not stored; --publish NEW-ID stores it.")


def _as_new(model: "Model", origins: Sequence["Model"], id: str) -> "Model":
    """A model of its own, which does not stand for its origin's study or replace its origin."""
    if id in (origin.id for origin in origins):
        raise InvalidInputError(f"{id} is the model being converted. Publish under a new id.")
    made_from = f"Made from {', '.join(origin.ref for origin in origins)}."
    return model.replace(
        id=id, study=None, preferred=False, original_id="", notes=(*model.notes, made_from)
    )
