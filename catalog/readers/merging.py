"""Joining what files bring to what a catalogue holds, without undoing anyone's work."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from catalog.bundle import Bundle
from catalog.errors import ConflictError
from catalog.model import Model
from catalog.native import cells_hash
from catalog.rating import Rating
from catalog.store import Saved, Search, Store
from catalog.testbed import Testbed
from catalog.vocabulary import unversioned

_REMEDY = "Import with --update to replace it."


@dataclass(frozen=True)
class Incoming:
    """The contents of one file or library."""

    name: str
    contents: Bundle
    own_ids: set[str]
    """Ids that the file chose. Under any other id, the catalogue can only hold the same model."""
    credited: bool = False
    """Whether its sources are fuller than those of a bare file with the same models."""


def merge(
    store: Store,
    incoming: Sequence[Incoming],
    author: str,
    vet: Callable[[list[Model]], str],
    *,
    described: Callable[[Model], Model] = lambda model: model,
    update: bool = False,
    dry_run: bool = False,
) -> list[Saved]:
    """Store what is new, and return every model, in the order of the files.

    `vet` sees the new models before they are stored, and gives the reason for any override.
    """
    held = _held(store, [model.id for item in incoming for model in item.contents.models])
    wanted: dict[str, Model] = {}
    for item in incoming:
        for model in item.contents.models:
            if model.id not in item.own_ids and _differ(model, wanted, held):
                model = model.model_copy(update={"id": f"{model.id}-{cells_hash(model)}"})
                held |= _held(store, [model.id])
            model = _resolved(model, held.get(model.id), item, described, update)
            first = wanted.setdefault(model.id, model)
            if first is not model and model.id in item.own_ids and first.hash != model.hash:
                raise ConflictError(f"{item.name}: two models have the id {model.id}. Change one.")
    ratings = [rating for item in incoming for rating in _unsent_ratings(item, held)]
    testbeds = [testbed for item in incoming for testbed in item.contents.testbeds]
    if not update:
        _require_no_overruling(store, ratings, testbeds)
    saved = {
        id: Saved(held[id], False)
        for id in wanted
        if id in held and held[id].hash == wanted[id].hash
    }
    fresh = [model for id, model in wanted.items() if id not in saved]
    # A bundle may carry what its authors had not published, or had withdrawn.
    drafts = {model.id for model in fresh if model.status not in (None, "published")}
    unstored = {"version": None, "status": None}
    fresh = [m.model_copy(update=unstored) if m.version or m.status else m for m in fresh]
    names = ", ".join(Path(item.name).name for item in incoming[:3]) + " ..." * (len(incoming) > 3)
    runs = [run for item in incoming for run in item.contents.runs]
    override = vet([m for m in fresh if m.id not in drafts])
    comment = f"Imported from {names}."
    save = partial(store.save, fresh, author=author, comment=comment, override=override)
    save = partial(save, drafts=sorted(drafts), new_ratings=ratings, new_runs=runs, replace=update)
    if testbeds:
        # Pins need each model's version before anything is written.
        trial = save(new_testbeds=testbeds, dry_run=True)
        versions = {item.model.id: item.model.ref for item in [*saved.values(), *trial]}
        refs = {m.ref: versions[m.id] for i in incoming for m in i.contents.models if m.version}
        testbeds = [_repinned(testbed, refs) for testbed in testbeds]
    saved |= {item.model.id: item for item in save(new_testbeds=testbeds, dry_run=dry_run)}
    return [saved[id] for id in wanted]


def _held(store: Store, ids: list[str]) -> dict[str, Model]:
    """The catalogue's model for each id. One that was withdrawn counts, so it stays withdrawn."""
    held = {model.id: model for model in store.published(id=ids)}
    for status in ("deprecated", "submitted", "draft", "rejected"):
        if missing := tuple(id for id in ids if id not in held):
            rows = store.search(Search(ids=missing, status=status))
            refs = [f"{row['id']}@{row['version']}" for row in rows]
            held |= {model.id: model for model in store.get(refs)} if refs else {}
    return held


def _differ(model: Model, wanted: dict[str, Model], held: dict[str, Model]) -> bool:
    """Whether its id is that of a namesake with the same curve, but other cells for its engine."""
    other = wanted.get(model.id) or held.get(model.id)
    return bool(
        model.native and other and other.native and other.native.cells != model.native.cells
    )


def _with_its_cells(held: Model, model: Model) -> Model:
    """An earlier release stored the curve alone, and a new import adds the rest."""
    if held.native or not model.native or held.status != "published" or held.curve != model.curve:
        return held
    added = {name: getattr(model, name) for name in ("native", "splits")}
    return held.replace(**added, conditions=model.conditions | held.conditions)


def _unsent_ratings(item: Incoming, held: dict[str, Model]) -> Sequence[Rating]:
    """A library that was submitted whole took its ratings with it to the review."""
    models = (held.get(model.id) for model in item.contents.models)
    sent = item.credited and all(m and m.status in ("submitted", "rejected") for m in models)
    return () if sent else item.contents.ratings


def _resolved(
    model: Model,
    held: Model | None,
    item: Incoming,
    described: Callable[[Model], Model],
    update: bool,
) -> Model:
    """The model as the catalogue should hold it after the import."""
    if model.status is not None:  # It comes from a catalogue, where it was described already.
        described = lambda model: model  # noqa: E731
    if held is None or update:
        return described(model)
    if model.id not in item.own_ids:
        held = _with_its_cells(held, model)
        return model if item.credited and not held.source.licence else described(held)
    if held.hash not in (model.hash, _completed(described(model), held).hash):
        remedy = "It is bundled, so give yours another id." if held.bundled else _REMEDY
        raise ConflictError(f"{item.name}: the catalogue holds a different {model.id}. {remedy}")
    return described(held)


def _completed(model: Model, held: Model) -> Model:
    """The model with what an earlier import's options and file name added to it."""
    source, unnamed = model.source, model.source.name == model.source.via
    return model.replace(
        source=source.replace(
            name=held.source.name if unnamed else source.name,
            licence=source.licence or held.source.licence,
            via=held.source.via,
        ),
        method=model.method or held.method,
        region=model.region if str(model.region) else held.region,
    )


def _require_no_overruling(store: Store, ratings: list[Rating], testbeds: list[Testbed]) -> None:
    def scope(rating: Rating) -> tuple[str | None, ...]:
        return rating.model, rating.criterion, rating.testbed, rating.asset_class, rating.origin

    levels = {scope(rating): rating.level for rating in (store.ratings() if ratings else ())}
    for rating in {scope(rating): rating for rating in ratings}.values():
        if (level := levels.get(scope(rating), rating.level)) != rating.level:
            raise ConflictError(
                f"The bundle rates {rating.model} {rating.level} on {rating.criterion}, but the "
                f"catalogue's rating is {level}. {_REMEDY}"
            )
    own = {testbed.id: _choices(testbed) for testbed in (store.testbeds() if testbeds else ())}
    for testbed in testbeds:
        for what, choice in _choices(testbed).items():
            if own.get(testbed.id, {}).get(what, choice) != choice:
                raise ConflictError(f"The bundle has another {what} in {testbed.id}. {_REMEDY}")


def _choices(testbed: Testbed) -> dict[str, object]:
    return {f"weight of {name}": weight for name, weight in testbed.weights.items()} | {
        f"{pin.hazard} {pin.kind} pin for {pin.asset_class}": unversioned(pin.model)
        for pin in testbed.pins
    }


def _repinned(testbed: Testbed, refs: dict[str, str]) -> Testbed:
    """Version numbers are each catalogue's own, so a pin follows the content that it named."""
    pins = [pin.replace(model=refs.get(pin.model, pin.model)) for pin in testbed.pins]
    return testbed.replace(pins=pins)
