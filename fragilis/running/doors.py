"""`fragilis.run` and `fragilis.rerun`, which alone in this package open a catalogue."""

import warnings
from typing import TYPE_CHECKING, Any

from catalog.errors import FragilisWarning
from fragilis.running.literals import verbatim
from fragilis.running.notebooks import find_notebook
from fragilis.running.repeating import repeat
from fragilis.running.result import RunResult
from fragilis.running.runs import Place, Setting, run_checked

if TYPE_CHECKING:
    from fragilis.api import Catalog


def run(
    notebook: Place,
    *,
    preset: str | None = None,
    publish: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    catalog: "Catalog | Place | None" = None,
    out: Place | None = None,
    **parameters: Any,
) -> RunResult:
    """Execute a bundled notebook, by name, or your own, by path.

    The parameters are checked first, and override those of the `preset`. With `publish`, the
    models, their ratings and the run are stored together once every cell has succeeded.
    Analyses use `workers` processes (all cores by default) or the Dask cluster at `scheduler`.
    The executed notebook, its figures and a table of analyses go to the folder `out`, by
    default in your cache directory.
    """
    from fragilis.api import open_catalog

    found = find_notebook(notebook)
    values = found.check({name: verbatim(value) for name, value in parameters.items()}, preset)
    own = {"preset": preset, "publish": publish, "workers": workers, "scheduler": scheduler}
    for name, value in (own | {"catalog": catalog, "out": out}).items():
        if value and name in found.parameters:
            message = (
                f"{name} is an argument of run() and does not set the parameter {name} of "
                f"{found.name}. To set that, rename it in the notebook."
            )
            warnings.warn(message, FragilisWarning, stacklevel=2)
    setting = Setting(open_catalog(catalog), workers, scheduler, out)
    return run_checked(found, values, setting, publish=publish)


def rerun(
    run: str,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    catalog: "Catalog | Place | None" = None,
    out: Place | None = None,
) -> RunResult:
    """Repeat a stored run, every analysis afresh. The result lists its `differences`.

    Nothing is published.
    """
    from fragilis.api import open_catalog

    cat = open_catalog(catalog)
    return repeat(cat.get_run(run), Setting(cat, workers, scheduler, out))
