"""From a snapshot and options to the bytes of every file. Nothing here reads the catalogue."""

import json
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from catalog.errors import ConversionError, InvalidInputError, UnitError
from catalog.harmonise import Harmonisation
from catalog.harmonise.idle import refuse_idle
from catalog.model import Model
from catalog.vocabulary import choose
from catalog.writers import openquake_job
from catalog.writers.bibtex import bibtex_bytes
from catalog.writers.openquake_terms import legacy_objection
from catalog.writers.text import json_bytes
from fragilis.exporting import manifest
from fragilis.exporting.folder import digest, require_writable, write_folder
from fragilis.exporting.formats import FORMATS, Options
from fragilis.exporting.refitting import Converter
from fragilis.exporting.report import report_bytes
from scoring.sets.choosing import Chosen, Prepare, Prepared, Row
from scoring.sets.coverage import grade_of
from scoring.sets.snapshot import Snapshot
from scoring.sets.trimming import chosen_set
from scoring.sets.verdict import is_main, remedies

if TYPE_CHECKING:
    from catalog.exposure import Exposure


def render(
    snapshot: Snapshot,
    format: str,
    options: Options | None = None,
    exposure: "Exposure | None" = None,
    strict: bool = False,
) -> dict[str, bytes]:
    """Every file of the set by name, manifest.json among them.

    With its `exposure`, an OpenQuake set is a whole job. `strict` refuses a set that has a weak
    or uncovered class.
    """
    format, options = choose("format", format, FORMATS), options or Options()
    if format != "rdls" and (options.publisher or options.licence):
        raise InvalidInputError(
            f"A publisher and a licence are for rdls; {format} records neither."
        )
    conversion = options.harmonisation
    tried: list[Model] = []
    chosen = chosen_set(snapshot, preparing(snapshot, format, conversion, tried.append))
    if not chosen.entries:
        reasons = list(dict.fromkeys(row["reason"] for row in chosen.uncovered))
        reasons = reasons or [f"No class of {snapshot.name} is exposed to {snapshot.hazard}."]
        steps = remedies(snapshot)[:1] if snapshot.libraries else []
        raise ConversionError(f"Nothing to export as {format}. {' '.join([*reasons[:3], *steps])}")
    if conversion.stated():
        refuse_idle(conversion, tried)
    if exposure is not None and format == "openquake":
        written = openquake_job.write(chosen.entries, snapshot.name, exposure)
    else:
        written = FORMATS[format].write(snapshot, chosen, options)
    stated = conversion.stated() | {k: v for k, v in options if k != "harmonisation" and v}
    content = manifest.describe(snapshot, format, stated, chosen, written)
    if strict:
        _require_covered(content, snapshot)
    files = written.files | {
        "references.bib": _references(chosen, conversion),
        "report.html": report_bytes(content, snapshot, chosen),
    }
    content["files"] = [{"name": name, "sha256": digest(files[name])} for name in sorted(files)]
    return files | {manifest.FILE: json_bytes(content)}


def preparing(
    snapshot: Snapshot,
    format: str,
    conversion: Harmonisation,
    seen: Callable[[Model], None] = lambda model: None,
) -> Prepare:
    """Makes the snapshot's models ready for the format. `seen` is told of each, once."""
    converter = Converter(snapshot.runs)

    @cache
    def prepare(ref: str) -> Prepared | str:
        seen(model := snapshot.models[ref])
        return _prepare(model, format, conversion, converter, snapshot.legacy)

    return prepare


def rehearse(
    snapshot: Snapshot,
    format: str,
    options: Options,
    out: str | os.PathLike[str],
    exposure: "Exposure | None",
    strict: bool,
) -> Row:
    """Refuse all that `deliver` would, but write nothing. Returns the manifest's content."""
    folder = _folder(out)
    files = render(snapshot, format, options, exposure, strict)
    require_writable(files, folder)
    return dict(json.loads(files[manifest.FILE]))


def deliver(
    snapshot: Snapshot,
    format: str,
    options: Options,
    out: str | os.PathLike[str],
    exposure: "Exposure | None" = None,
    strict: bool = False,
) -> manifest.Manifest:
    """Render the set and write it into the folder `out`."""
    folder = _folder(out)
    files = render(snapshot, format, options, exposure, strict)
    write_folder(files, folder)
    return manifest.Manifest(json.loads(files[manifest.FILE]), folder)


def _folder(out: str | os.PathLike[str]) -> Path:
    if not os.fspath(out).strip():
        raise InvalidInputError("Name the folder to write the set into.")
    return Path(out).expanduser()


def _require_covered(content: Row, snapshot: Snapshot) -> None:
    weak = [row for row in content["selection"] if grade_of(row) == "weak"]
    names = [row["class"] for row in (content.get("verdict") or {}).get("doubtful", ())]
    names += [row["class"] for row in (*content["uncovered"], *weak)]
    names += [n for row in content["coverage"] if is_main(row) for n in row["uncovered_classes"]]
    if names := list(dict.fromkeys(names)):
        listed = ", ".join(names[:5]) + f" and {len(names) - 5} more" * (len(names) > 5)
        raise ConversionError(
            f"Nothing was written, since {len(names)} class(es) are weak or uncovered and the "
            f"export is strict: {listed}. {remedies(snapshot)[0]}"
        )


def _prepare(
    model: Model, format: str, conversion: Harmonisation, converter: Converter, legacy: bool
) -> Prepared | str:
    try:
        converted, steps = converter.convert(model, conversion)
    except (ConversionError, UnitError) as error:
        reason = str(error).rstrip(".")
        own = reason.removeprefix(f"{model.id} ")
        return own if own != reason else f"cannot be converted: {reason}"
    if objection := _objection(converted, format, legacy):
        able = (
            name for name in FORMATS if name != format and not _objection(converted, name, legacy)
        )
        return f"{objection} ({next(able)} can hold it)"
    return Prepared(model, converted, tuple(step.to_dict() for step in steps))


def _objection(model: Model, format: str, legacy: bool) -> str | None:
    earlier = legacy_objection(model) if legacy and format == "openquake" else None
    return FORMATS[format].objection(model) or earlier


def _references(chosen: Chosen, conversion: Harmonisation) -> bytes:
    sources = [prepared.original.source for prepared in chosen.prepared.values()]
    steps = [step for prepared in chosen.prepared.values() for step in prepared.steps]
    if conversion.consequence and any(step["kind"] == "consequence" for step in steps):
        sources.append(conversion.consequence.source)
    return bibtex_bytes(sources, (s["reference"] for s in steps if s["kind"] != "consequence"))
