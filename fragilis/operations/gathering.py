"""Gathering from the catalogue all that a set is written from."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from catalog.errors import InvalidInputError, NotFoundError, warn_idle
from catalog.libraries import LIBRARIES, Wanted, command, suiting
from catalog.model import Model
from catalog.naming import chosen_name
from catalog.places import country_code
from catalog.store import Store
from catalog.testbed import Testbed
from catalog.vocabulary import choose
from fragilis.operations.importing import holds_library, require_library
from fragilis.operations.lookup import models_of
from fragilis.operations.opened import Opened
from fragilis.operations.ranking import area_of, hazard_of, selection_for

if TYPE_CHECKING:
    from catalog.exposure import Exposure
    from scoring.sets.snapshot import Snapshot


def take_snapshot(
    cat: Opened,
    testbed: str | Testbed | None = None,
    *,
    hazard: str | None = None,
    kind: str | None = None,
    ids: str | Model | Sequence[str | Model] = (),
    exposure: "Exposure | None" = None,
    release: str | None = None,
    method: str = "sum",
    whole_library: bool = False,
    by: str = "relevance",
    country: str | None = None,
    library: Sequence[str] = (),
    losses: Sequence[str] = (),
    holds: Callable[[Model], bool] | None = None,
    with_runs: bool = True,
) -> "Snapshot":
    """All that `fragilis.exporting.render` needs to write the set.

    That is in any format, unless `holds` tells which models can be written. Only a bundle and
    a refit need the runs, which may be large.
    """
    from scoring.methods import METHODS
    from scoring.ranking import ORDERS, RANKED_KINDS
    from scoring.sets.slots import rank_slots
    from scoring.sets.snapshot import EDITION, Snapshot
    from scoring.sets.stock import in_country, stock_of

    method, by = choose("scoring method", method, METHODS), choose("order", by, ORDERS)
    country = country and country_code(country)
    for_classes = country or library or losses
    if release is not None:
        changed = whole_library or for_classes or (method, by) != ("sum", "relevance")
        if testbed or kind or ids or exposure is not None or changed:
            raise InvalidInputError(
                "A release fixes the testbed, its ranking and its models. Leave those out."
            )
        stored = Snapshot.from_dict(json.loads(cat._store.snapshot(release)))
        return stored.narrowed(release, hazard)
    named = _named(cat._store, ids)
    area = area_of(cat._store, testbed) if testbed else None
    if not (area or named or exposure is not None):
        raise InvalidInputError("Say what to export: a testbed, --exposure, --id or --release.")
    if for_classes and not area and exposure is None:
        raise InvalidInputError(
            "--country, --library and --with-loss choose models for a testbed or an --exposure."
        )
    if not area and exposure is None:
        _refuse_choices(named, kind, whole_library or (method, by) != ("sum", "relevance"))
    if area:
        hazard = hazard_of(cat._store, area, hazard)
        area = in_country(area, country) if country else area
    elif hazard:
        hazard = chosen_name("hazard", hazard, {*cat._store.hazards(), *(m.hazard for m in named)})
    if stray := [model for model in named if hazard not in (None, model.hazard)]:
        raise InvalidInputError(f"{stray[0].id} is for {stray[0].hazard}, not {hazard}.")
    kind = kind and choose("kind", kind, RANKED_KINDS)
    stock = None if exposure is None else stock_of(exposure, area, hazard, country)
    whole = stock.testbed if stock else area
    missing = _bring(cat, library, whole, hazard) if whole else []
    options: dict[str, Any] = {"hazard": hazard, "method": method, "whole_library": whole_library}
    select = partial(selection_for, cat._store, losses=losses, holds=holds, **options)
    ranked = rank_slots(select, area, stock, kind, by)
    pinned = cat._store.get([pin.model for pin in whole.pins]) if whole else []
    models = {model.ref: model for model in (*ranked.models, *pinned, *named)}
    subjects = {name for model in models.values() for name in (model.id, model.study)}
    ratings = cat._store.ratings(area.id if area else None)
    runs = sorted({model.run for model in models.values() if model.run and with_runs})
    return Snapshot(
        edition=EDITION,
        testbed=whole,
        hazard=hazard,
        method=method,
        by=by,
        best_kind=ranked.best_kind,
        libraries=missing,
        slots=ranked.slots,
        named=list(dict.fromkeys(model.ref for model in named)),
        pinned=sorted({model.ref for model in pinned}),
        models=dict(sorted(models.items())),
        ratings=[rating for rating in ratings if rating.model in subjects],
        runs=[cat._store.run(run) for run in runs],
        notes=ranked.notes,
    )


def _bring(
    cat: Opened, names: Sequence[str], area: Testbed, hazard: str | None
) -> list[dict[str, str]]:
    """Import the libraries that are asked for, and list the absent ones that would suit."""
    from scoring.ranking import slots

    hazards = dict.fromkeys(peril for _, peril in slots(area, hazard))
    suited, brought = suiting(area.place, hazards), []
    for name in dict.fromkeys(choose("library", one, ["auto", *LIBRARIES]) for one in names):
        if name == "auto":
            wanted = [best for peril in hazards for best in suiting(area.place, [peril])[:1]]
        else:
            wanted = [one for one in suited if one.name == name] or [_unsuited(name, area)]
        for one in wanted:
            require_library(cat, one)
        brought += wanted
    return [
        one._asdict() | {"country": one.country or "", "hazard": one.hazard or "earthquake"}
        for one in suited
        if one not in brought and not holds_library(cat._store, one)
    ]


def _named(store: Store, ids: str | Model | Sequence[str | Model]) -> list[Model]:
    """The models asked for. One that was changed in memory no longer claims its version."""
    given = [ids] if isinstance(ids, str | Model) else list(ids)
    models = models_of(store, given)
    for at, model in enumerate(models):
        if model is given[at] and model.version and not _holds(store, model):
            models[at] = model.replace(version=None, status=None, run=None)
    by_ref: dict[str, Model] = {}
    for model in models:
        if by_ref.setdefault(model.ref, model) != model:
            raise InvalidInputError(f"Two different models have the id {model.id}. Rename one.")
    return models


def _holds(store: Store, model: Model) -> bool:
    try:
        return store.get([model.ref])[0].hash == model.hash
    except NotFoundError:
        return False


def _refuse_choices(named: Sequence[Model], kind: str | None, ranks: bool) -> None:
    """Models that are only named are neither ranked nor filtered."""
    from scoring.ranking import RANKED_KINDS

    if ranks:
        warn_idle(
            "--method, --by and --whole-library rank models for a testbed or an --exposure. "
            "With --id alone they have no effect."
        )
    others = set(RANKED_KINDS) - {choose("kind", kind, RANKED_KINDS)} if kind else set()
    if stray := [model for model in named if model.kind in others]:
        raise InvalidInputError(
            f"{stray[0].id} is a {stray[0].kind} model, not {kind}. Leave it or --kind out."
        )


def _unsuited(name: str, area: Testbed) -> Wanted:
    """A library that the user names although it was not made for the place."""
    library = LIBRARIES[name]
    if "country" in library.takes and not area.place.country:
        raise InvalidInputError(f"{name} comes by country. Say which with --country.")
    country = area.place.country if "country" in library.takes else None
    return Wanted(name, country, library.licence, command(name, country))
