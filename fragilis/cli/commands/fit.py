"""`fragilis fit`: a curve from a table of analyses or of survey results."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fragilis
from catalog.errors import InvalidInputError, warn_idle
from fragilis._frames import records
from fragilis.cli.options import CatalogOption
from fragilis.cli.output import JsonFlag, print_json, print_table, print_text

if TYPE_CHECKING:
    from derivation.fitting.result import Fit

app = typer.Typer()

Texts = list[str] | None


def _option(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar)


@app.command()
def fit(
    method: Annotated[str, typer.Argument(help="One of the methods above.")],
    file: Annotated[Path, typer.Argument(help="A CSV file or a workbook.")],
    threshold: Annotated[
        Texts, _option("A state's limit, in the table's unit; mildest first.", "STATE=LIMIT")
    ] = None,
    state: Annotated[Texts, _option("The name of each state, mildest first.", "NAME")] = None,
    limit: Annotated[float | None, _option("Censor demands at this value.")] = None,
    collapse_drift: Annotated[float | None, _option("The drift of certain collapse.")] = None,
    initial_drift: Annotated[float | None, _option("The drift of the first shock.")] = None,
    at_corrosion: Annotated[float | None, _option("The corrosion that the curve is for.")] = None,
    scatter: Annotated[
        str | None,
        _option("For energy: of one shock (the default), or of the sequence.", "shock|sequence"),
    ] = None,
    column: Annotated[Texts, _option("A column under another name.", "ROLE=HEADER")] = None,
    where: Annotated[Texts, _option("Only these rows.", "HEADER=VALUE")] = None,
    sheet: Annotated[str | None, _option("The sheet of a workbook.")] = None,
    add_dispersion: Annotated[
        Texts, _option("A dispersion to add, such as capacity=0.25.", "NAME=BETA")
    ] = None,
    at: Annotated[list[float] | None, _option("Give 90 % bands at this intensity.")] = None,
    seed: Annotated[int, _option("Seed of the bootstrap for --at.")] = 0,
    plot: Annotated[Path | None, _option("Draw the fit in a .png, .svg or .pdf file.")] = None,
    publish: Annotated[bool, typer.Option("--publish", help="Store it as a model.")] = False,
    im: Annotated[Texts, _option("The measure, such as 'PGA [g]'; twice for two.")] = None,
    hazard: Annotated[str | None, _option("The model's hazard.")] = None,
    title: Annotated[str | None, _option("The model's title.")] = None,
    id: Annotated[str | None, _option("The model's id. Default: from its title.")] = None,
    taxonomy: Annotated[str | None, _option("The class that the model is for.")] = None,
    damage_scale: Annotated[str | None, _option("The scale that the states belong to.")] = None,
    source: Annotated[str | None, _option("Whose data these are.")] = None,
    basis: Annotated[str | None, _option("Whether the data are empirical or analytical.")] = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Fit a curve to a table. The methods, and the columns that they read [optional]:

    \b
    cloud                 im, demand
    censored-cloud        im, demand, [censored]
    cloud-with-collapse   im, demand, collapsed
    stripes               im, n, exceeded
    ida                   record, im, demand, [collapsed]
    capacities            capacity, [censored]
    binary                im, exceeded, [im2]
    ordinal               im, damage, [im2]
    state-dependent       im, damage, initial, [im2]
    counts                im, DS0, DS1, ...
    zero-inflated-beta    im, loss_ratio
    energy                im, drift, energy, im2, energy2, [corrosion], [collapsed_in]
    generalised-logistic  im, drift, collapsed, [corrosion]
    """
    from catalog.naming import insisted
    from derivation.fitting.tables import fit_table
    from fragilis.operations.lookup import name_to_store

    needed = {"--im": im, "--hazard": hazard, "--title": title, "--basis": basis}
    if publish and (missing := [flag for flag, value in needed.items() if not value]):
        raise InvalidInputError(f"To publish, also give {', '.join(missing)}.")
    fields = {"id": id, "taxonomy": taxonomy, "damage_scale": damage_scale, "source": source}
    about = {"hazard": hazard, "title": title, "basis": basis} | fields
    if not publish and (idle := [name for name, value in about.items() if value]):
        flag = idle[0].replace("_", "-")
        warn_idle(f"--{flag} describes the model, but nothing is published. Add --publish.")
    if seed and not at:
        warn_idle("--seed is for the bands of --at, and has no effect. Add --at.")
    rows: dict[str, list[str]] = {}
    for header, value in _pairs("--where", where):
        rows.setdefault(header, []).append(value)
    result = fit_table(
        method,
        file,
        columns=_once("--column", column),
        where=rows,
        measures=im or (),
        sheet=sheet,
        thresholds=_numbers("--threshold", threshold) or None,
        states=state or None,
        limit=limit,
        collapse_drift=collapse_drift,
        initial_drift=initial_drift,
        at_corrosion=at_corrosion,
        scatter=scatter,
    ).widened(**_numbers("--add-dispersion", add_dispersion))
    if result._facts["in_percent"] and any(text.endswith("%") for text in threshold or ()):
        raise InvalidInputError(
            f"{file} is in per cent already. Give each --threshold in that unit, without the sign."
        )
    report = _report(result)
    if at:
        report["bands"] = records(result.bands(at, seed=seed))
    if plot:
        from catalog.display.plots import new_axes, save_plot

        save_plot(result.plot(new_axes(), label=", ".join(im or ["Intensity"])), plot)
    if publish:
        given = {name: value for name, value in fields.items() if value}
        cat = fragilis.open(catalog)
        model = result.to_model(
            title=title or "",
            hazard=insisted("hazard", name_to_store(cat._store, "hazard", hazard or "")),
            measures=im,
            method=basis,
            **given,
        )
        report["model"] = cat.publish(model)[0].ref
    if json:
        print_json(report)
    else:
        _print(result, report)


def _report(result: "Fit") -> dict[str, Any]:
    report = {
        "states": result.states,
        "method": result.method,
        "observations": result.observations,
        "parameters": result.parameters,
        "covariance": result.covariance.to_numpy(),
        "goodness": result.goodness,
        "warnings": result.warnings,
        "notes": result.notes,
        "curve": result.curve.to_dict(),
    }
    if "initial_state" in (summary := result.summary()):
        report["by_initial_state"] = records(summary)
    return report


def _print(result: "Fit", report: dict[str, Any]) -> None:
    errors = report["covariance"].diagonal() ** 0.5
    parameters = [
        {"parameter": name, "estimate": value, "standard error": float(error)}
        for (name, value), error in zip(result.parameters.items(), errors, strict=True)
    ]
    for rows in filter(None, [records(result.summary()), parameters, report.get("bands")]):
        print_table(rows)
        print_text()
    measured = ", ".join(
        f"{k} {value:.4g}" for k, value in result.goodness.items() if value == value
    )
    for line in (*result.notes, f"{result.observations} observations; {measured}."):
        print_text(line)
    if "model" in report:
        print_text(f"Published {report['model']}")


def _pairs(flag: str, items: Texts) -> list[tuple[str, str]]:
    pairs = []
    for item in items or ():
        name, mark, value = item.partition("=")
        if not (mark and name.strip()):
            raise InvalidInputError(f"{flag} takes NAME=VALUE, not {item!r}.")
        pairs.append((name.strip(), value.strip()))
    return pairs


def _once(flag: str, items: Texts) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, text in _pairs(flag, items):
        if name in found:
            raise InvalidInputError(f"{flag} gives {name} twice.")
        found[name] = text
    return found


def _numbers(flag: str, items: Texts) -> dict[str, float]:
    from catalog.files import parse_number

    numbers = {}
    for name, text in _once(flag, items).items():
        try:
            numbers[name] = float("inf") if text == "inf" else parse_number(text, ".")
        except ValueError as error:
            raise InvalidInputError(f"{flag} {name}: {error}.") from None
    return numbers
