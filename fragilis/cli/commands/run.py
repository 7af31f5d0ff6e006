"""Commands that list, run and repeat notebooks."""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from catalog.errors import FragilisError, InvalidInputError, RunError
from fragilis._frames import records
from fragilis.cli.options import CatalogOption, Scheduler, Workers
from fragilis.cli.output import JsonFlag, print_json, print_note, print_table, print_text

if TYPE_CHECKING:
    from fragilis.running.notebooks import Notebook
    from fragilis.running.runs import Setting

app = typer.Typer()

_PAIRS = "-p takes a name and a value, as in -p building zijlvest-25."

Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Folder for the executed notebook, figures and analyses."),
]


class _WithPairs(TyperCommand):
    """Typer has no repeated option with two values, so `-p A B` is read as `-p A -p B`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words, rest = [], iter(args)
        for word in rest:
            if word not in ("-p", "--parameter"):
                words.append(word)
                continue
            pair = list(itertools.islice(rest, 2))
            if len(pair) < 2 or "=" in pair[0] or pair[1].startswith("--"):
                raise InvalidInputError(_PAIRS)
            words += [word, pair[0], word, pair[1]]
        return super().parse_args(ctx, words)


@app.command(cls=_WithPairs)
def run(
    notebook: Annotated[str, typer.Argument(help="A name from `fragilis notebooks`, or a path.")],
    parameter: Annotated[
        list[str] | None,
        typer.Option(
            "--parameter",
            "-p",
            metavar="NAME VALUE",
            help="Set a parameter. Write a list as 0.1,0.2,0.4.",
        ),
    ] = None,
    params: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="YAML or JSON: parameters, a list of them, or a grid."),
    ] = None,
    preset: Annotated[str | None, typer.Option(help="A preset, such as quick or full.")] = None,
    publish: Annotated[
        bool, typer.Option("--publish", help="Store the models with their run.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Run a notebook that derives models, and publish them if asked."""
    from fragilis.api import open_catalog
    from fragilis.running.batches import read_parameter_file
    from fragilis.running.notebooks import find_notebook
    from fragilis.running.runs import Setting, run_checked

    found, given = find_notebook(notebook), _given(parameter or [])
    entries, is_batch = read_parameter_file(params) if params else ([{}], False)
    batch = _checked(found, entries, found.named(given), preset, params if is_batch else None)
    setting = Setting(open_catalog(catalog), workers, scheduler, out)
    if is_batch:
        _run_batch(found, batch, setting, publish, json)
        return
    result = run_checked(found, batch[0], setting, publish=publish)
    if json:
        print_json(result.to_dict())
        return
    print_text(repr(result))
    if result.models and not publish:
        print_text("Add --publish to store it; the analyses will not be repeated.")


@app.command()
def notebooks(
    name: Annotated[str | None, typer.Argument(help="Show this one's parameters.")] = None,
    json: JsonFlag = False,
) -> None:
    """List the notebooks, or the parameters and presets of one."""
    from fragilis.running.notebooks import find_notebook, list_notebooks

    found = [find_notebook(name)] if name else list_notebooks()
    described = [notebook.describe() for notebook in found]
    if json:
        print_json(described)
    elif name:
        print_text(f"{found[0].summary}\n")
        rows = [
            vars(parameter) | {"default": parameter.formula or repr(parameter.default)}
            for parameter in found[0].parameters.values()
        ]
        for row in rows:
            row["doc"] += "".join(f" Only when `{c}`." for c in found[0].applies_when(row["name"]))
        print_table(rows, ["name", "type", "default", "doc"])
        for preset, values in found[0].presets.items():
            print_text(f"--preset {preset}: {_listed(values) or 'the defaults'}")
    else:
        print_table(described, ["name", "summary"])
        print_text("`fragilis notebooks NAME` shows a notebook's parameters.")


@app.command()
def runs(
    run: Annotated[str | None, typer.Argument(help="Show this run in full.")] = None,
    out: Out = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """List the stored runs, or show one and write out its executed notebook."""
    from fragilis.api import open_catalog
    from fragilis.running.result import save_files

    if run is None:
        if out:
            raise InvalidInputError("--out needs a run: fragilis runs RUN --out DIR.")
        rows = records(open_catalog(catalog).runs())
        if json:
            print_json(rows)
        elif rows:
            rows = [row | {"models": _some(row["models"])} for row in rows]
            print_table(rows, ["run", "notebook", "time", "author", "models"])
        else:
            print_text("No run is stored. `fragilis run NOTEBOOK --publish` stores one.")
        return
    stored = open_catalog(catalog).get_run(run)
    if out:
        path, _ = save_files(stored, out / f"{Path(stored.notebook).stem}-{stored.id}")
        print_note(f"Wrote {path}")
    if json:
        print_json({"run": stored.id, **stored.model_dump(exclude={"executed_notebook"})})
        return
    print_text(f"{stored.id}: {stored.notebook}, {len(stored.results)} analyses")
    print_text(f"Models: {_some(list(stored.models))}")
    print_text(f"Parameters: {_listed(stored.parameters)}")
    print_text(f"Packages: {_listed(stored.packages)}")


@app.command()
def rerun(
    run: Annotated[str, typer.Argument(help="An id from `fragilis runs`.")],
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Repeat a stored run from scratch and report any difference, with exit code 1."""
    from fragilis import running

    result = running.rerun(run, workers=workers, scheduler=scheduler, catalog=catalog, out=out)
    if json:
        print_json({**result.to_dict(), "repeats": run, "differences": result.differences})
    else:
        print_text("\n".join(result.differences) or f"No difference from {run}.")
        print_text(f"Executed notebook: {result.notebook}")
    if result.differences:
        raise typer.Exit(1)


def _some(ids: list[str]) -> str:
    from fragilis.running.delivery import MOST_LISTED

    return f"{ids[0]} and {len(ids) - 1:,} more" if len(ids) > MOST_LISTED else ", ".join(ids)


def _given(words: list[str]) -> dict[str, str]:
    if len(words) % 2:
        raise InvalidInputError(_PAIRS)
    names = words[::2]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InvalidInputError(f"-p {twice[0]} is given twice. Write a list as 0.1,0.2,0.4.")
    return dict(zip(names, words[1::2], strict=True))


def _checked(
    notebook: "Notebook",
    entries: list[dict[str, Any]],
    given: dict[str, Any],
    preset: str | None,
    file: Path | None,
) -> list[dict[str, Any]]:
    """Every run's values, before any starts. Runs that are the same are made once."""
    batch = {}
    for number, entry in enumerate(entries, 1):
        try:
            values = notebook.check(notebook.named(entry) | given, preset)
        except FragilisError as error:
            raise type(error)(f"{file}, run {number}: {error}") if file else error from None
        batch[repr(sorted(values.items()))] = values
    return list(batch.values())


def _run_batch(
    notebook: "Notebook", batch: list[dict[str, Any]], setting: "Setting", publish: bool, json: bool
) -> None:
    """One run that fails does not stop the others."""
    from fragilis.running.literals import recorded
    from fragilis.running.runs import run_checked

    rows = []
    for number, values in enumerate(batch, 1):
        print_note(f"Run {number} of {len(batch)}: {_listed(values)}")
        try:
            rows.append(run_checked(notebook, values, setting, publish=publish).to_dict())
        except FragilisError as error:
            print_note(f"Error: {error}")
            failed: dict[str, Any] = {
                "run": None,
                "notebook": None,
                "models": [],
                "thin": {},
                "published": False,
            }
            rows.append({**failed, "parameters": recorded(values), "error": str(error)})
    if json:
        print_json(rows)
    else:
        table = [
            row | {"parameters": _listed(values), "thin": bool(row["thin"])}
            for row, values in zip(rows, batch, strict=True)
        ]
        print_table(table, ["parameters", "run", "models", "published", "thin"])
        print_text(f"Executed notebooks and figures: {setting.folder}")
    if failures := sum("error" in row for row in rows):
        raise RunError(f"{failures} of {len(rows)} runs failed; their causes are above.")


def _listed(values: Any) -> str:
    return ", ".join(f"{name}={value}" for name, value in values.items())
