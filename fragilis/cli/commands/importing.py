"""`fragilis import`, `fragilis libraries` and `fragilis template`."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from catalog.errors import ConflictError, InvalidInputError
from fragilis._frames import records
from fragilis.cli.options import CatalogOption
from fragilis.cli.output import JsonFlag, print_json, print_note, print_table, print_text

app = typer.Typer()

_ROWS_SHOWN = 40
_DOUBTS_SHOWN = 4


def _option(help: str, *names: str) -> Any:
    return typer.Option(*names, help=help, show_default=False)


@app.command("import")
def import_models(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE...", help="Files of models.")
    ] = None,
    library: Annotated[
        str | None, _option("One of `fragilis libraries`, in place of files.")
    ] = None,
    hazard: Annotated[
        str | None, _option("The hazard, if a file does not say. With --library: only this one.")
    ] = None,
    unit: Annotated[str | None, _option("The intensity's unit, if a file does not say.")] = None,
    percent: Annotated[bool, _option("Tabulated ratios are percentages.", "--percent")] = False,
    source: Annotated[str | None, _option("Whose models they are: authors and year.")] = None,
    licence: Annotated[str | None, _option("Their licence.", "--licence", "--license")] = None,
    method: Annotated[str | None, _option("empirical, analytical, hybrid or judgement.")] = None,
    country: Annotated[
        list[str] | None, _option("A country they were made for, or to take from gem. Repeats.")
    ] = None,
    im: Annotated[
        str | None,
        _option("The measure, if a file does not say. With --library esrm20: of every class."),
    ] = None,
    ratio_of: Annotated[
        str | None,
        _option("What cost ratios are of: whole, structural, nonstructural or contents."),
    ] = None,
    asset_type: Annotated[str | None, _option("What they model: building, bridge...")] = None,
    update: Annotated[bool, _option("Replace what has the same id.", "--update")] = False,
    override: Annotated[str, _option("A reason to store typed models that fail `check`.")] = "",
    dry_run: Annotated[bool, _option("Show what would be stored, and stop.", "--dry-run")] = False,
    catalog: CatalogOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Import models: NRML, pelicun, CLIMADA, GEM, depth-damage tables, the template or a bundle.

    The format is told from the content. If one file is bad, nothing is imported.
    """
    import fragilis

    options: dict[str, Any] = {
        **{"unit": unit, "percent": percent, "source": source, "licence": licence},
        **{"method": method, "asset_type": asset_type, "update": update, "override": override},
        "ratio_of": ratio_of,
    }
    if not library and not files:
        raise InvalidInputError(
            "Name the files to import, or give --library with one of `fragilis libraries`."
        )
    if library and (files or any(options.values())):
        raise InvalidInputError(
            "--library takes no files, and no option but --hazard, --country, --im and --dry-run."
        )
    cat = fragilis.open(catalog)
    if library:
        table = cat.import_library(library, hazard=hazard, dry_run=dry_run, country=country, im=im)
    else:
        options |= {"hazard": hazard, "countries": country or (), "dry_run": dry_run, "im": im}
        table = cat.import_files(files or [], **options)
    rows = records(table)
    doubts = Counter(text for row in rows for text in row["warnings"])
    shown = doubts.most_common(_DOUBTS_SHOWN) if library else list(doubts.items())
    for warning, count in shown:
        print_note(f"Warning, for {count} model(s): {warning}")
    if len(doubts) > len(shown):
        print_note(f"The models carry {len(doubts) - len(shown)} other warning(s); see --json.")
    if as_json:
        print_json(rows)
    else:
        (_print_library if library else _print_outcome)(rows, dry_run)


def _print_library(rows: list[dict[str, Any]], dry_run: bool) -> None:
    columns = ("hazard", "kind", "loss")
    counts = Counter(tuple(row[name] for name in columns) for row in rows)
    print_table({**dict(zip(columns, key, strict=True)), "models": n} for key, n in counts.items())
    _print_count(rows, dry_run)
    licences = sorted({row["licence"] for row in rows if row["licence"]})
    print_text(f"Licence: {', '.join(licences)}. --json lists the models.")


def _print_count(rows: list[dict[str, Any]], dry_run: bool) -> None:
    new = sum(row["new"] for row in rows)
    done = "Dry run: would import" if dry_run else "Imported"
    print_text(f"{done} {new} model(s); {len(rows) - new} already in the catalogue.")


def _print_outcome(rows: list[dict[str, Any]], dry_run: bool) -> None:
    if rows:
        print_table(
            rows[:_ROWS_SHOWN], ["id", "original_id", "kind", "hazard", "im", "unit", "new"]
        )
    if len(rows) > _ROWS_SHOWN:
        print_text(f"... and {len(rows) - _ROWS_SHOWN} more; --json lists them all.")
    new = [row for row in rows if row["new"]]
    _print_count(rows, dry_run)
    unstated = {
        "--licence": any(not row["licence"] for row in new),
        "--method": any(not row["method"] for row in new),
        "--asset-type": any(row["asset_type"] == "unspecified" for row in new),
    }
    if missing := [option for option, absent in unstated.items() if absent]:
        names = " or ".join(option[2:].replace("-", " ") for option in missing)
        print_text(f"Some models state no {names}. For files, {', '.join(missing)} can add that.")


@app.command()
def libraries(catalog: CatalogOption = None, as_json: JsonFlag = False) -> None:
    """List the libraries of models that `import --library` brings. Nothing is downloaded."""
    import fragilis

    rows = records(fragilis.open(catalog).libraries())
    if as_json:
        print_json(rows)
        return
    print_table(rows, ["name", "place", "hazards", "size", "licence", "held"])
    print_text("Bring one with `fragilis import --library NAME`; gem also needs --country.")


@app.command()
def template(
    file: Annotated[Path, typer.Argument(help="The file to write, ending in .xlsx or .csv.")],
    as_json: JsonFlag = False,
) -> None:
    """Write a blank table for typing in models from a paper, to be read by `import`."""
    from catalog.readers.template_columns import template_csv, template_xlsx

    writers = {".csv": template_csv, ".xlsx": template_xlsx}
    if file.suffix.lower() not in writers:
        raise InvalidInputError(f"{file} must end in .xlsx or .csv.")
    content = writers[file.suffix.lower()]()
    try:
        with file.open("xb") as stream:
            stream.write(content)
    except FileExistsError:
        raise ConflictError(f"{file} exists, and was left as it is. Name a new file.") from None
    if as_json:
        print_json({"file": str(file)})
    else:
        print_text(f"Wrote {file}. Fill it in, then run: fragilis import {file}")
