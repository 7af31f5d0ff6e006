"""The `fragilis` program."""

import gc
import importlib
import os
import pkgutil
import sys
import warnings
from typing import Annotated

import typer

from catalog.errors import FragilisError, FragilisWarning
from catalog.version import __version__
from fragilis.cli import commands
from fragilis.cli.options import CATALOG_VARIABLE, CatalogOption
from fragilis.cli.output import print_note, print_text
from fragilis.cli.sections import Sectioned


def _print_version(wanted: bool) -> None:
    if wanted:
        print_text(f"fragilis {__version__}")
        raise typer.Exit


def _global_options(
    catalog: CatalogOption = None,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find, rank, derive, publish and export fragility and vulnerability models."""
    if catalog:
        os.environ[CATALOG_VARIABLE] = catalog


def build_app() -> typer.Typer:
    """The program with every command of `fragilis.cli.commands`."""
    app = typer.Typer(
        cls=Sectioned,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_global_options)
    for module in pkgutil.iter_modules(commands.__path__):
        app.add_typer(importlib.import_module(f"{commands.__name__}.{module.name}").app)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run a command. A failure that we foresee ends in a message, not a traceback."""
    # A command builds many objects and few cycles; the default threshold wastes a fifth of it.
    gc.set_threshold(100_000)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", FragilisWarning)
            warnings.showwarning = lambda message, *_, **__: print_note(f"Warning: {message}")
            build_app()(args=arguments, prog_name="fragilis")
    except FragilisError as error:
        print_note(f"Error: {error}")
        sys.exit(1)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print_note(f"Error: {place}{error.strerror or error}")
        sys.exit(1)
