"""Writing sets of models for risk engines."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from catalog.errors import InvalidInputError
from catalog.model import Model, texts
from catalog.testbed import Testbed
from catalog.vocabulary import choose
from fragilis.operations.gathering import take_snapshot
from fragilis.operations.lookup import get
from fragilis.operations.opened import Opened
from fragilis.operations.requests import Deriving, Source, require_derivable

if TYPE_CHECKING:
    from catalog.harmonise import Harmonisation
    from fragilis.exporting import Manifest, Snapshot
    from fragilis.running.runs import Host


def export(
    self: "Host",
    testbed: str | Testbed | None = None,
    *,
    format: str,
    out: str | os.PathLike[str],
    hazard: str | None = None,
    kind: str | None = None,
    ids: str | Model | Sequence[str | Model] = (),
    exposure: str | os.PathLike[str] | None = None,
    release: str | None = None,
    method: str = "sum",
    whole_library: bool = False,
    publisher: str | None = None,
    licence: str | None = None,
    library: str | Sequence[str] | None = None,
    country: str | None = None,
    by: str = "relevance",
    with_loss: str | Sequence[str] | None = None,
    strict: bool = False,
    derive: bool = False,
    records: Source | Sequence[Source] | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    dry_run: bool = False,
    **conversions: Any,
) -> "Manifest":
    """Write the best models for each class and hazard into the folder `out`.

    `format` is openquake, pelicun, climada, csv, json, xlsx, parquet, rdls or bundle. The
    classes are those of `testbed`, of an `exposure` file or of a `release`; `ids` adds
    models, or stands alone. `publisher` and `licence` are for rdls. `conversions` are the
    fields of `fragilis.harmonise.Harmonisation`, such as `im="PGA"` and `scale="EMS-98"`;
    `consequence` may be an id, and `matrix` and `shape` may be files.

    `library` imports a library first, or with "auto" the one that suits the place: the
    exposure's own, or `country`. `by="score"` chooses by score alone. `with_loss` adds a loss
    that was made for another place. `strict` refuses any weak or uncovered class.

    `derive` fills weak and uncovered earthquake classes from the catalogue's capacity curves, and
    publishes the models. It shakes them with `records` (by default the set esrm20), in `workers`
    processes or on the Dask cluster at `scheduler`. With `dry_run` it only returns its plan.

    Returns the manifest, with its `verdict` and each class that is left uncovered, and why.
    """
    harmonisation = _harmonisation(self, conversions)
    return export_set(
        self,
        (lambda snapshot: harmonisation) if harmonisation.stated() else None,
        format=format,
        out=out,
        exposure=exposure,
        publisher=publisher,
        licence=licence,
        strict=strict,
        deriving=Deriving.asked(derive, records, scheduler, workers, dry_run),
        testbed=testbed,
        hazard=hazard,
        kind=kind,
        ids=ids,
        release=release,
        method=method,
        whole_library=whole_library,
        by=by,
        country=country,
        library=texts(library or ()),
        losses=texts(with_loss or ()),
    )


def export_set(
    cat: "Host",
    harmonisation: Callable[["Snapshot"], "Harmonisation"] | None,
    *,
    format: str,
    out: str | os.PathLike[str],
    exposure: str | os.PathLike[str] | None,
    publisher: str | None,
    licence: str | None,
    strict: bool,
    deriving: Deriving | None,
    **wanted: Any,
) -> "Manifest":
    """`harmonisation` is None if nothing is converted. `wanted` is for `take_snapshot`."""
    from fragilis.exporting import FORMATS, Options, deliver
    from scoring.ranking import RANKED_KINDS

    format, assets = choose("format", format, FORMATS), None
    if deriving:
        require_derivable(wanted, exposure is not None)
    if exposure is not None:
        from catalog.exposure import read_exposure

        assets = read_exposure(Path(exposure).expanduser())
    holds = None if harmonisation else FORMATS[format].holds()

    def take(source: Opened, **changes: Any) -> "Snapshot":
        runs = bool(harmonisation) or format == "bundle"
        return take_snapshot(
            source, exposure=assets, holds=holds, with_runs=runs, **wanted | changes
        )

    def options(snapshot: "Snapshot") -> Options:
        own = Options(publisher=publisher, licence=licence)
        return own.replace(harmonisation=harmonisation(snapshot)) if harmonisation else own

    if deriving:
        from fragilis.operations.deriving import Export, fill_gaps

        kind = wanted["kind"] and choose("kind", wanted["kind"], RANKED_KINDS)
        return fill_gaps(cat, Export(take, options, format, kind), deriving, out, assets, strict)
    snapshot = _with_advice(cat, take(cat))
    return deliver(snapshot, format, options(snapshot), out, assets, strict)


def _with_advice(cat: Opened, snapshot: "Snapshot") -> "Snapshot":
    """Marked if its verdict is to name --derive."""
    from scoring.sets.curves import HAZARD
    from scoring.sets.gaps import may_gain

    if snapshot.release or snapshot.by != "relevance" or not (area := snapshot.testbed):
        return snapshot

    def capacities() -> list[Model]:
        return [one.like for one in cat._store.candidates(area, [HAZARD], ["capacity"])]

    return snapshot.model_copy(update={"derivable": may_gain(snapshot, capacities)})


def _harmonisation(cat: Opened, given: dict[str, Any]) -> "Harmonisation":
    from catalog.harmonise import Harmonisation, read_matrix, read_shape

    given = {name: value for name, value in given.items() if value is not None}
    if isinstance(given.get("consequence"), str):
        given["consequence"] = get(cat, given["consequence"])
    if isinstance(given.get("shape"), str | os.PathLike):
        given["shape"] = read_shape(given["shape"])
    if isinstance(given.get("matrix"), str | os.PathLike):
        if not given.get("scale"):
            raise InvalidInputError("A matrix file needs `scale`, the name of its target scale.")
        given["matrix"] = read_matrix(given["matrix"], given["scale"])
    return Harmonisation(**given)
