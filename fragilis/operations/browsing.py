"""Reading the catalogue."""

from typing import TYPE_CHECKING, Any

from catalog.errors import InvalidInputError
from catalog.model import Model
from catalog.naming import chosen_name
from catalog.run import Run
from catalog.store import SUMMARY, Search, Store
from catalog.vocabulary import HAZARDS, KINDS
from fragilis._frames import frame
from fragilis.operations.lookup import held_names, models_of
from fragilis.operations.opened import Opened
from fragilis.operations.ranking import ranked_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from catalog.checks import Finding

_EVENT = ("id", "version", "status", "author", "time", "comment", "successor")
_RUN = ("run", "notebook", "author", "time", "parameters", "models")


def search(
    self: Opened,
    text: str | None = None,
    *,
    hazard: str | None = None,
    kind: str | None = None,
    taxonomy: str | None = None,
    im: str | None = None,
    testbed: str | None = None,
    method: str | None = None,
    asset_type: str | None = None,
    status: str | None = None,
    limit: int | None = None,
) -> "DataFrame":
    """The models that meet every condition, in order of id.

    Each word of `text` must occur in the id, title, source, place or notes. `taxonomy`
    finds classes that have those attributes, in any dialect. `testbed` finds the candidates
    for its classes. Only published versions are searched unless `status` names others.
    """
    if hazard and not testbed and hazard not in HAZARDS:  # A service would keep the warning.
        hazard = chosen_name("hazard", hazard, held_names(self._store, "hazard"))
    wanted = Search(
        text=text,
        hazard=hazard,
        kind=kind,
        taxonomy=taxonomy,
        im=im,
        method=method,
        asset_type=asset_type,
        status=status,
    )
    return frame(search_rows(self._store, wanted, testbed, limit), SUMMARY)


def plot(
    self: Opened, *models: Model | str, state: str | None = None, ax: "Axes | None" = None
) -> "Axes":
    """Draw models, or ids, on the same axes; with `state`, only that state of each."""
    from catalog.display.plots import plot_models

    return plot_models(models_of(self._store, models), ax, state)


def check(self: Opened, *models: Model | str) -> list["Finding"]:
    """Faults and doubts in the models given; by default in every published model."""
    from catalog.checks import check_duplicates, check_model

    checked = models_of(self._store, models) or self._store.published()
    ids = {model.id for model in checked}
    rivals = self._store.published(hazard=[model.hazard for model in checked]) if models else []
    together = {model.id: model for model in [*rivals, *checked]}.values()
    # The literature comes first, so that a user's copy is the repeat.
    repeats = check_duplicates(sorted(together, key=lambda m: (not m.bundled, m.id)))
    findings = [finding for model in checked for finding in check_model(model)]
    return sorted([*findings, *(f for f in repeats if f.id in ids)], key=lambda f: f.id)


def history(self: Opened, id: str) -> "DataFrame":
    """Who stored, published, rejected or deprecated which version, when and why."""
    return frame(self._store.history(id), _EVENT)


def runs(self: Opened) -> "DataFrame":
    """The stored derivations, oldest first."""
    return frame(self._store.runs(), _RUN)


def get_run(self: Opened, id: str) -> Run:
    """A stored derivation: parameters, record hashes, results and executed notebook."""
    return self._store.run(id)


def search_rows(
    store: Store, wanted: Search, testbed: str | None, limit: int | None
) -> list[dict[str, Any]]:
    if limit is not None and limit < 0:
        raise InvalidInputError(f"The limit cannot be negative: got {limit}.")
    if testbed:
        area = store.testbed(testbed)
        rows = ranked_rows(store, area, hazard=wanted.hazard, kinds=KINDS, variants=True)
        # The ranking has applied the hazard, as the testbed's report groups them.
        wanted = wanted.replace(ids=[row.model.id for row in rows], hazard=None)
    return store.search(wanted)[:limit]
