"""The tables that users' queries see. Their names and columns are a promise; the schema is not."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session

from catalog.model import Model
from catalog.store import testbeds
from catalog.store.rows import query
from catalog.store.versions import with_thin
from catalog.testbed import all_weights

Row = Mapping[str, Any]


@dataclass(frozen=True)
class View:
    """`declared` lists the columns, each with its SQL type unless that is VARCHAR."""

    summary: str
    declared: str
    rows: Callable[[Session], Iterable[Row]]

    @property
    def columns(self) -> dict[str, str]:
        parts = (column.strip().partition(" ") for column in self.declared.split(","))
        return {name: kind or "VARCHAR" for name, _, kind in parts}


def _stored(sql: str) -> Callable[[Session], Iterable[Row]]:
    return lambda opened: query(opened, sql)


def _described(table: str) -> Callable[[Session], Iterable[Row]]:
    sql = f"""
        SELECT v.* EXCLUDE (body, search_text), s.year, s.doi, s.citation,
               v.form IS NOT NULL AS has_curve,
               v.body ->> 'loss' AS loss, v.body ->> 'damage_scale' AS damage_scale
        FROM {table} v JOIN source s ON s.id = v.source_id ORDER BY v.id, v.version
    """
    return lambda opened: with_thin(opened, query(opened, sql))


def _lognormals(opened: Session) -> Iterator[Row]:
    sql = "SELECT id, im, unit, body FROM models WHERE kind = 'fragility' AND form IS NOT NULL"
    for row in query(opened, f"{sql} ORDER BY id"):
        if curve := Model.from_dict(json.loads(row["body"])).require_curve().as_lognormal():
            states = zip(curve.states, curve.medians, curve.dispersions, strict=True)
            for level, (state, median, dispersion) in enumerate(states, 1):
                yield row | {
                    "level": level,
                    "state": state,
                    "median": median,
                    "dispersion": dispersion,
                }


def _testbeds(opened: Session) -> Iterator[Row]:
    for area in testbeds.every(opened):
        yield dict(area) | dict(area.place)


def _classes(opened: Session) -> Iterator[Row]:
    for area in testbeds.every(opened):
        for asset in area.classes:
            filled = {"taxonomy": asset.taxonomy or asset.name, "hazards": area.hazards_of(asset)}
            yield dict(asset) | filled | {"testbed": area.id, "asset_class": asset.name}


def _weights(opened: Session) -> Iterator[Row]:
    for area in testbeds.every(opened):
        for name, weight in all_weights(area).items():
            yield {"testbed": area.id, "criterion": name, "weight": weight}


def _pins(opened: Session) -> Iterator[Row]:
    for area in testbeds.every(opened):
        for pin in area.pins:
            id, _, version = pin.model.partition("@")
            yield dict(pin) | {"testbed": area.id, "id": id, "version": version}


_MODEL = """
    id, version INTEGER, status, title, kind, hazard, asset_type, taxonomy, method, im, unit,
    damage_scale, loss, form, has_curve BOOLEAN, study, source, year INTEGER, citation, doi,
    licence, original_id, run, bundled BOOLEAN, hash, thin
"""

VIEWS = {
    "models": View("The newest published version of each model", _MODEL, _described("models")),
    "versions": View("Every version, whatever its status", _MODEL, _described("versions")),
    "lognormals": View(
        "Each state of the published fragility models that are exactly lognormal",
        "id, level INTEGER, state, median DOUBLE, dispersion DOUBLE, im, unit",
        _lognormals,
    ),
    "events": View(
        "Each step of review",
        "sequence INTEGER, id, version INTEGER, status, author, time TIMESTAMP, comment, successor",
        _stored("SELECT * FROM event ORDER BY sequence"),
    ),
    "ratings": View(
        "The stored ratings in force",
        "subject, criterion, level, testbed, asset_class, origin, author, reason",
        _stored("SELECT model AS subject, * FROM ratings ORDER BY sequence"),
    ),
    "testbeds": View(
        "Each testbed", "id, title, city, country, region, hazards VARCHAR[]", _testbeds
    ),
    "classes": View(
        "Each class of each testbed",
        "testbed, asset_class, taxonomy, asset_type, description, share DOUBLE, count DOUBLE, "
        "value DOUBLE, hazards VARCHAR[]",
        _classes,
    ),
    "weights": View(
        "Each criterion of each testbed", "testbed, criterion, weight DOUBLE", _weights
    ),
    "pins": View(
        "Each pinned choice",
        "testbed, asset_class, hazard, kind, loss, id, version INTEGER, author, reason",
        _pins,
    ),
    "runs": View(
        "Each stored derivation",
        "run, notebook, author, time TIMESTAMP, parameters JSON",
        _stored(
            "SELECT id AS run, notebook, author, time, body ->> 'parameters' AS parameters "
            "FROM run ORDER BY time, id"
        ),
    ),
    "releases": View(
        "Each named release",
        "name, testbed, hazard, method, whole_library BOOLEAN, author, time TIMESTAMP, comment",
        _stored('SELECT * EXCLUDE (body) FROM "release" ORDER BY time, name'),
    ),
}
