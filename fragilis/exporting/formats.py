"""The formats of a set: what each can hold, and how it is written."""

from collections.abc import Callable
from dataclasses import dataclass

from catalog.bundle import bundle_bytes
from catalog.errors import ConversionError
from catalog.frozen import Frozen
from catalog.harmonise import Harmonisation
from catalog.model import Model
from catalog.places import Place
from catalog.writers import ENGINES, Engine, Placed, Written, rdls, template
from catalog.writers.text import csv_bytes
from catalog.writers.workbook import parquet_bytes, xlsx_bytes
from fragilis.exporting.tables import sheets
from scoring.sets.choosing import Chosen
from scoring.sets.snapshot import Snapshot


class Options(Frozen):
    """How to convert the models, and for RDLS who publishes the set and under what licence."""

    harmonisation: Harmonisation = Harmonisation()
    publisher: str | None = None
    licence: str | None = None


@dataclass(frozen=True)
class Format:
    check: Callable[[Model], object]
    write: Callable[[Snapshot, Chosen, Options], Written]

    def objection(self, model: Model) -> str | None:
        """Why it cannot hold the model, as the end of a sentence that starts with its id."""
        try:
            self.check(model)
        except ConversionError as error:
            return str(error)
        return None

    def holds(self) -> Callable[[Model], bool]:
        """A test of stored models that asks about each only once."""
        known: dict[str, bool] = {}

        def test(model: Model) -> bool:
            if (found := known.get(model.id)) is None:
                found = known[model.id] = model.curve is not None and not self.objection(model)
            return found

        return test


def _engine(engine: Engine) -> Format:
    return Format(engine.check, lambda set, chosen, _: engine.write(chosen.entries, set.name))


def _csv(snapshot: Snapshot, chosen: Chosen, options: Options) -> Written:
    tables, places = sheets(snapshot, chosen, "models.csv")
    files = {f"{name}.csv": csv_bytes(list(t.columns), t.rows) for name, t in tables.items()}
    return Written(files, places)


def _parquet(snapshot: Snapshot, chosen: Chosen, options: Options) -> Written:
    tables, places = sheets(snapshot, chosen, "models.parquet")
    return Written({f"{name}.parquet": parquet_bytes(t) for name, t in tables.items()}, places)


def _xlsx(snapshot: Snapshot, chosen: Chosen, options: Options) -> Written:
    tables, places = sheets(snapshot, chosen, "models.xlsx")
    return Written({"models.xlsx": xlsx_bytes(tables)}, places)


def _rdls(snapshot: Snapshot, chosen: Chosen, options: Options) -> Written:
    tables = _csv(snapshot, chosen, options)
    record = rdls.write(
        chosen.entries,
        tables.files,
        snapshot.title,
        snapshot.testbed.place if snapshot.testbed else Place(),
        publisher=options.publisher,
        licence=options.licence,
    )
    return Written(tables.files | record.files, tables.places, record.notes)


def _whole(chosen: Chosen, file: str) -> tuple[list[Model], dict[str, Placed]]:
    """The models with every field. A converted one is another model, and gets another id."""
    models, places = {}, {}
    for name, prepared in chosen.prepared.items():
        model = prepared.model
        if prepared.steps:
            model = model.replace(id=f"{model.id[:140]}-converted-{model.hash[:6]}")
        models[model.ref] = model
        places[name] = Placed(file, model.id, model.require_curve().form)
    return list(models.values()), places


def _json(snapshot: Snapshot, chosen: Chosen, options: Options) -> Written:
    models, places = _whole(chosen, "models.json")
    return Written({"models.json": bundle_bytes(models)}, places)


def _bundle(snapshot: Snapshot, chosen: Chosen, options: Options) -> Written:
    models, places = _whole(chosen, "bundle.json")
    area = snapshot.testbed
    # A testbed cannot be imported without the models that it pins.
    needed = [snapshot.models[ref] for ref in snapshot.pinned]
    models += [model for model in needed if model not in models]
    subjects = {name for model in models for name in (model.id, model.study)}
    ratings = [r for r in snapshot.ratings if r.model in subjects]
    ratings = [r for r in ratings if r.testbed in (None, area and area.id)]
    runs = [run for run in snapshot.runs if run.id in {model.run for model in models}]
    content = bundle_bytes(models, ratings, [area] if area else [], runs)
    return Written({"bundle.json": content}, places)


# In the order in which they are offered for a model that another cannot hold.
FORMATS = {
    **{name: _engine(engine) for name, engine in ENGINES.items()},
    "csv": Format(template.check, _csv),
    "json": Format(Model.require_curve, _json),
    "xlsx": Format(template.check, _xlsx),
    "parquet": Format(template.check, _parquet),
    "rdls": Format(template.check, _rdls),
    "bundle": Format(Model.require_curve, _bundle),
}
