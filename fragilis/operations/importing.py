"""Bringing files and libraries of models into a catalogue, all at once or not at all."""

import os
import warnings
from collections.abc import Container, Iterable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from catalog.bundle import Bundle
from catalog.errors import FragilisWarning, InvalidInputError
from catalog.libraries import LIBRARIES, Wanted, asked_for, command
from catalog.libraries.library import Library, Part
from catalog.model import Model
from catalog.places import Region
from catalog.readers.entries import Reading, part_named
from catalog.readers.merging import Incoming, merge
from catalog.readers.options import declared, read_files
from catalog.store import SUMMARY, Saved, Search, Store
from catalog.thin import why_thin
from catalog.vocabulary import METHODS, choose
from fragilis._frames import frame
from fragilis.operations.curating import vet_models
from fragilis.operations.lookup import held_names
from fragilis.operations.opened import Opened

if TYPE_CHECKING:
    import pandas as pd

File = str | os.PathLike[str]

_AS_THEY_STAND = "imported as they stand"


def import_files(
    self: Opened,
    paths: File | Iterable[File],
    *,
    hazard: str | None = None,
    unit: str | None = None,
    percent: bool = False,
    source: str | None = None,
    licence: str | None = None,
    method: str | None = None,
    countries: str | Sequence[str] = (),
    asset_type: str | None = None,
    update: bool = False,
    override: str = "",
    dry_run: bool = False,
    im: str | None = None,
    ratio_of: str | None = None,
) -> "pd.DataFrame":
    """Store the models in these files, whose formats are told from their content.

    `hazard`, `im`, `unit` (of the intensity) and `percent` settle what a file leaves open.
    `source`, `licence`, `method`, `countries` and `asset_type` describe every model, except in
    a bundle. `ratio_of` overrides what cost ratios are ratios of: `whole`, `structural`,
    `nonstructural` or `contents`. An option that none of the files can use is refused.
    `update` lets a file replace what the catalogue holds under the same id. Typed models
    that fail `check` are refused unless `override` gives a reason; others come with a warning.

    Returns one row for each model, as `search` does, with `new` false for those already there.
    """
    files = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not files:
        raise InvalidInputError("Name at least one file to import.")
    credit = {key: value for key, value in (("name", source), ("licence", licence)) if value}
    held, part = cache(partial(held_names, self._store)), part_named(ratio_of) if ratio_of else None
    readings = [Reading(Path(file), hazard, unit, percent, im, held) for file in files]
    fields: dict[str, Any] = {}
    if asset_type:
        fields["asset_type"] = readings[0].name_of("asset_type", asset_type)
    if method:
        fields["method"] = choose("method", method, METHODS)
    if countries:
        fields["region"] = Region(
            countries=[countries] if isinstance(countries, str) else countries
        )

    def described(model: Model) -> Model:
        model = declared(model, part)
        if not credit and not fields:
            return model
        return model.replace(source=model.source.replace(**credit), **fields)

    describing = {"--source": source, "--licence": licence, "--method": method}
    options = {**describing, "--country": countries, "--asset-type": asset_type}
    flags = [flag for flag, given in options.items() if given]
    contents = read_files(readings, part, flags, bool(override.strip()))
    incoming = [
        Incoming(str(reading.path), found, reading.own_ids)
        for reading, found in zip(readings, contents, strict=True)
    ]
    typed = {id for reading in readings for id in reading.typed_ids}
    vet = partial(_vet_imported, typed=typed, override=override)
    saved = merge(
        self._store,
        incoming,
        self.author,
        vet,
        described=described,
        update=update,
        dry_run=dry_run,
    )
    return _report(saved, [remark for reading in readings for remark in reading.remarks])


def libraries(self: Opened) -> "pd.DataFrame":
    """The libraries that `import_library` can bring, and the parts of each that are `held`."""
    stated = ("name", "title", "place", "hazards", "size", "licence")
    rows = [
        {name: getattr(library, name) for name in stated}
        | {
            "hazards": list(library.hazards),
            "held": library.held(self._store.search(Search(text=library.mark(Part())))),
            "command": command(library.name, "CODE" if "country" in library.takes else None),
        }
        for library in LIBRARIES.values()
    ]
    return frame(rows, [*stated, "held", "command"])


def import_library(
    self: Opened,
    name: str,
    *,
    hazard: str | None = None,
    dry_run: bool = False,
    country: str | Sequence[str] | None = None,
    im: str | None = None,
) -> "pd.DataFrame":
    """Store one of the `libraries`, downloading the files that are not yet in the cache.

    `gem` needs a `country`, or several. `esrm20` gives each class in the measure that its
    authors chose, or every class in `im`. `hazus` gives earthquake and flood, or one
    `hazard`, which may be wind; it and `fema-p58` need the extra `fragilis[hazus]`.

    Returns the table of `import_files`, with each model's `loss`.
    """
    countries = [country] if isinstance(country, str) else list(country or ())
    library, parts = asked_for(name, hazard, countries, im)
    _show_notice(library)
    saved, remarks = _store_library(self, library, parts, dry_run)
    table = _report(saved, remarks)
    table["loss"] = [item.model.loss for item in saved]
    return table


def require_library(cat: Opened, wanted: Wanted) -> bool:
    """Import a library unless it is held, and say whether that added anything."""
    countries = [wanted.country] if wanted.country else []
    library, (part,) = asked_for(wanted.name, wanted.hazard, countries, None)
    _show_notice(library)
    if holds_library(cat._store, wanted):
        return False
    saved, remarks = _store_library(cat, library, [part])
    _warn(remarks)
    return any(item.changed for item in saved)


def holds_library(store: Store, wanted: Wanted) -> bool:
    """What a curator withdrew, or has yet to review, is not brought in again."""
    library, part = LIBRARIES[wanted.name], Part(wanted.hazard, wanted.country)
    search = partial(Search, text=library.mark(part))
    if not library.holds(rows := store.search(search()), part):
        for status in ("deprecated", "submitted", "rejected"):
            rows += store.search(search(status=status))
    return library.holds(rows, part)


def _store_library(
    cat: Opened, library: Library, parts: Sequence[Part], dry_run: bool = False
) -> tuple[list[Saved], list[str]]:
    cat._store.require("contributor", f"import the library {library.name}")
    remarks: list[str] = []
    bundles = [library.read(part, remarks) for part in parts]
    models = tuple(model for bundle in bundles for model in bundle.models)
    ratings = [rating for bundle in bundles for rating in bundle.ratings]
    stored = [r for r in cat._store.ratings() if r.origin == "model-labelled"]
    rated = {(r.model, r.criterion) for r in stored if not r.testbed}
    contents = Bundle(models, tuple(r for r in ratings if (r.model, r.criterion) not in rated))
    incoming = [Incoming(f"the library {library.name}", contents, set(), credited=True)]
    vet = partial(_vet_library, remarks=remarks)
    return merge(cat._store, incoming, cat.author, vet, dry_run=dry_run), remarks


def _show_notice(library: Library) -> None:
    _warn([library.notice] if library.notice else [])


def _warn(remarks: Iterable[str]) -> None:
    for remark in remarks:
        warnings.warn(remark, FragilisWarning, stacklevel=4)


def _vet_library(models: list[Model], remarks: list[str]) -> str:
    """A library is in use as it stands, and one remark tells of all that the checks find."""
    from catalog.checks import check_model

    findings = [f for model in models for f in check_model(model) if not f.explanation]
    if doubts := [f for f in findings if f.blocks or f.severity == "warning"]:
        remarks.append(
            f"`fragilis check` doubts {len({doubt.id for doubt in doubts})} of these models, "
            f"such as {doubts[0].id}: {doubts[0].message}"
        )
    return _AS_THEY_STAND if any(finding.blocks for finding in findings) else ""


def _vet_imported(models: list[Model], typed: Container[str] = (), override: str = "") -> str:
    """Another program's models are in use as they stand, so their faults only give warnings."""
    own = vet_models([model for model in models if model.id in typed], override)
    others = [model for model in models if model.id not in typed]
    return vet_models(others, override or _AS_THEY_STAND) or own


def _report(saved: Sequence[Saved], remarks: Sequence[str]) -> "pd.DataFrame":
    _warn(remarks)
    return frame([_summary(item) for item in saved], [*SUMMARY, "new", "warnings"])


def _summary(saved: Saved) -> dict[str, Any]:
    model = saved.model
    return {
        **{name: getattr(model, name) for name in ("id", "title", "kind", "hazard", "taxonomy")},
        "source": model.source.name,
        "im": ", ".join(measure.label for measure in model.measures) or None,
        "unit": ", ".join(measure.unit for measure in model.measures) if model.measures else None,
        "has_curve": model.curve is not None,
        "derived": model.run is not None,
        "asset_type": model.asset_type,
        "method": model.method,
        "form": model.curve.form if model.curve else None,
        **{name: getattr(model, name) for name in ("study", "original_id", "version", "status")},
        "licence": model.source.licence,
        "bundled": model.bundled,
        "thin": why_thin(model),
        "new": saved.changed,
        "warnings": list(model.warnings),
    }
