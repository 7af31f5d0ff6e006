"""The manifest: what a set holds, where it came from, and what it lacks."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from catalog.curves.sampling import grid
from catalog.display.html import image_html, table_html, verbatim
from catalog.errors import NoCurveError
from catalog.harmonise.dry import NOTICEABLE, at_zero_depth
from catalog.model import Model
from catalog.places import Region
from catalog.testbed import Testbed, all_weights
from catalog.thin import warnings_of, why_thin
from catalog.version import __version__
from catalog.writers import Entry, Placed, Written
from fragilis.exporting.derivation import plan_html, plan_text
from fragilis.exporting.implausible import implausible_rows
from fragilis.exporting.summary import purpose, summary
from scoring.sets.choosing import Chosen, Prepared, Row
from scoring.sets.coverage import coverage
from scoring.sets.gaps import account
from scoring.sets.snapshot import Snapshot
from scoring.sets.verdict import verdict

FILE = "manifest.json"
GENERATOR = "fragilis"
# Lognormal curves of unequal dispersion always cross somewhere; less than this is not reported.
_CROSSING = 1e-3
_SHOWN = 60


class Manifest(Mapping[str, Any]):
    """The content of manifest.json, by key. `folder` is where the set was written."""

    def __init__(self, content: Mapping[str, Any], folder: Path) -> None:
        self._content = content
        self.folder = folder

    def __getitem__(self, key: str) -> Any:
        return self._content[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._content)

    def __len__(self) -> int:
        return len(self._content)

    def to_dict(self) -> dict[str, Any]:
        """The manifest as JSON types."""
        return copy.deepcopy(dict(self._content))

    def __repr__(self) -> str:
        gaps = f"; {len(self['uncovered'])} gap(s)" if self["uncovered"] else ""
        return f"{len(self['models'])} model(s) written to {self.folder} as {self['format']}{gaps}"

    def _repr_html_(self) -> str:
        tables = (
            table_html(rows[:_SHOWN], title + f", {_SHOWN} of {len(rows)}" * (len(rows) > _SHOWN))
            for title, rows in summary(self).items()
        )
        lines = [(self.get("verdict") or {}).get("text"), repr(self)]
        head = (f"<p>{escape(line)}</p>" for line in lines if line)
        return verbatim(*head, self._coverage_html(), *tables)

    def _coverage_html(self) -> str:
        from catalog.display.coverage import plot_coverage
        from catalog.display.plots import image_bytes

        if not (rows := self["coverage"]):
            return ""
        counted = all(row["buildings"] for row in rows)
        key, quantity = ("buildings", "assets") if counted else ("classes", "classes")
        sizes = {f"{row['asset_type']}: {purpose(row)}": row[key] for row in rows}
        return image_html(image_bytes(plot_coverage(sizes, quantity)), "Coverage")


class Plan(Manifest):
    """What a dry run answers: the `runs`, their cost, and the `derivation` that would follow."""

    def __repr__(self) -> str:
        return plan_text(self)

    def _repr_html_(self) -> str:
        return plan_html(self)


def describe(
    snapshot: Snapshot, format: str, options: Row, chosen: Chosen, written: Written
) -> Row:
    """The manifest, but for its list of files."""
    area, edition = snapshot.testbed, snapshot.edition
    content = {
        "generator": GENERATOR,
        "fragilis_version": __version__,
        "format": format,
        "testbed": area and area.id,
        "release": snapshot.release,
        "title": snapshot.title,
        "hazard": snapshot.hazard,
        "method": snapshot.method if area else None,
        "weights": area and all_weights(area),
        "options": options,
        "models": [
            _model(entry, chosen.prepared[entry.name], written.places[entry.name])
            for entry in chosen.entries
        ],
        "selection": chosen.selection,
        "uncovered": chosen.uncovered,
        "coverage": coverage(area, chosen.selection, chosen.uncovered, edition) if area else [],
        "notes": [*snapshot.notes, *chosen.notes, *written.notes],
    }
    if edition == 1:
        return content
    if not snapshot.legacy:
        content["implausible"] = implausible_rows(chosen)
    if snapshot.tells_thin:
        content["thin"] = _thin(chosen)
    if snapshot.gaps and area:
        content["derivation"] = account(snapshot.gaps, chosen, area.classes)
    return content | {
        "by": area and snapshot.by,
        "place": area and _place(area),
        "verdict": verdict(snapshot, area, content) if area and content["coverage"] else None,
        "jobs": written.jobs,
    }


def _thin(chosen: Chosen) -> list[Row]:
    """The thin models that are written, each of which was pinned or named."""
    return [
        {"id": chosen.prepared[entry.name].original.id, "classes": list(entry.classes), "why": why}
        for entry in chosen.entries
        if (why := why_thin(entry.model))
    ]


def _place(area: Testbed) -> Row:
    city, country, region = ([name] if name else [] for _, name in area.place)
    named = Region(cities=city, countries=country, regions=[] if country else region)
    return area.place.to_dict() | {"name": named.with_country_names(), "classes": len(area.classes)}


def _model(entry: Entry, prepared: Prepared, place: Placed) -> Row:
    original, model, source = prepared.original, entry.model, prepared.original.source
    warnings = _warnings(original, model, entry.hazard)
    row: Row = {
        "name": entry.name,
        "id": original.id,
        "version": original.version,
        "hash": original.hash,
        "title": original.title,
        "kind": model.kind,
        "hazard": entry.hazard,
        "loss": model.purpose[1],
        "classes": list(entry.classes),
        "taxonomy": original.taxonomy,
        "measures": [str(measure) for measure in model.measures],
        "valid_range": [list(pair) for pair in model.valid_range],
        "damage_scale": model.damage_scale,
        "states": list(model.states),
        "source": source.name,
        "citation": source.citation or source.name,
        "doi": source.doi,
        "via": source.via,
        "table": original.table,
        "licence": source.licence or "not stated",
        "run": original.run,
        "conversions": list(prepared.steps),
        "warnings": warnings,
    }
    if not entry.legacy:
        row |= {"ratio_of": model.ratio_of, "warnings": [*_at_zero(model), *warnings]}
    return row | {"written": asdict(place) | {"notes": list(place.notes)}}


def _at_zero(model: Model) -> list[str]:
    """An engine applies the curve to every asset of a hazard map, the dry ones too."""
    doubt = (
        "It gives damage at a depth of 0, which it takes as water at the floor. If 0 means dry in "
        "your hazard map, export with --zero-is-dry, or dry assets will be damaged."
    )
    return [doubt] * (at_zero_depth(model) > NOTICEABLE)


def _warnings(original: Model, model: Model, hazard: str) -> list[str]:
    found = list(dict.fromkeys([*original.warnings, *model.warnings]))
    # A model from before the mark has the reason among its warnings, and a release keeps those.
    if model.thin:
        found = warnings_of(model.replace(warnings=found))
    if original.status not in (None, "published"):
        found.append(f"This version is {original.status}.")
    if hazard != original.hazard:
        found.append(f"It is a {original.hazard} model, chosen here for {hazard}.")
    if model.curve and len(model.states) > 1 and len(model.measures) == 1:
        levels = grid(model.curve)
        try:
            excess = np.diff(model.curve.evaluate(levels), axis=0).max(axis=0)
        except NoCurveError:
            return found
        if excess.max() > _CROSSING:
            found.append(
                f"Its curves cross by up to {excess.max():.2g}, near {levels[excess.argmax()]:.3g} "
                f"{model.measures[0].unit}, and are written as they are; see --crossings."
            )
    return found
