"""Intensities at assets or sites, for one event or for many ground-motion fields."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from catalog.curves import Floats
from catalog.errors import FileFormatError, InvalidInputError
from catalog.exposure.optional import in_degrees
from catalog.exposure.sphere import EARTH_RADIUS_KM, unit_vectors
from catalog.exposure.tables import HEADERS
from catalog.files import Table, column_key, read_table
from catalog.harmonise.dry import is_depth
from catalog.measures import IntensityMeasure, parse_measure, unit_factor
from derivation.consequences.risk import headers
from derivation.consequences.risk.damage import Rows, by_measure
from derivation.consequences.risk.dryness import LOWEST_DEPTH_M

_SITE = ("custom_site_id", "site_id", "sid")
_EVENT = ("event_id", "eid")
_PLACE = (*HEADERS["lon"], *HEADERS["lat"])
_MOST_VALUES = 250_000_000  # 2 GB


@dataclass(frozen=True, eq=False)
class Intensities:
    """`values` has, for each measure, a row for each of the `sites` and a column for each event.

    `sites` has the assets' `id`, or else `lon` and `lat`. NaN is an intensity that is not known.
    """

    values: dict[IntensityMeasure, Floats]
    sites: pd.DataFrame
    events: tuple[str, ...] = ("0",)
    notes: tuple[str, ...] = ()


def at_assets(
    given: Intensities | Mapping[str, ArrayLike], assets: pd.DataFrame, max_distance_km: float
) -> tuple[Intensities, Rows]:
    """The intensities, and the site of each asset: its own, the nearest, or -1 if it has none."""
    if not isinstance(given, Intensities):
        ordered = _in_order(given, assets["id"]) if isinstance(given, Mapping) else given
        values = {m: v[:, None] for m, v in by_measure(ordered, len(assets)).items()}
        return Intensities(values, assets[["id"]]), np.arange(len(assets))
    if "id" in given.sites:
        return given, pd.Index(given.sites["id"]).get_indexer(pd.Index(assets["id"].astype(str)))
    if not max_distance_km >= 0:
        raise InvalidInputError(f"max_distance_km cannot be {max_distance_km:g}.")
    from scipy.spatial import KDTree

    placed = assets[["lon", "lat"]].notna().all(axis=1).to_numpy()
    chords, nearest = KDTree(_on_sphere(given.sites)).query(_on_sphere(assets[placed]))
    distances = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))
    sites = np.full(len(assets), -1)
    sites[placed] = np.where(distances <= max_distance_km, nearest, -1)
    return given, sites


def _in_order(given: Mapping[str, ArrayLike], ids: pd.Series) -> dict[str, ArrayLike]:
    """A series with named rows follows the assets' ids. Anything else goes by position."""
    ordered = dict(given)
    for name, values in given.items():
        if isinstance(values, pd.Series) and values.index.inferred_type == "string":
            if not values.index.is_unique:
                raise InvalidInputError(f"{name} lists an asset twice. Keep one value for each.")
            ordered[name] = values.reindex(ids.astype(str))
    return ordered


def read_intensities(
    path: str | Path, *, sites: str | Path | None = None, im: str | None = None
) -> Intensities:
    """Read a table of intensities, or OpenQuake's ground-motion fields.

    Each measure has a column, headed like `PGA [g]` or `gmv_PGA`; `im` names or refines one.
    A row is placed by an asset's `id`, by `lon` and `lat`, or by a `site_id` that the file
    `sites` places. With an `event_id`, the file holds many events.
    """
    table = read_table(path, expect=(*HEADERS["id"], *_SITE, *_EVENT, *_PLACE, *headers.COMMON))
    columns, read = _measures(table, im)
    site, places = _places(table, sites)
    column = table.find(*_EVENT)
    event, names = pd.factorize(np.array(table.text(column) if column else ["0"] * len(table)))
    if (repeated := pd.Index(site * len(names) + event).duplicated()).any():
        problem = f"this place is listed twice{' for one event' if column else ''}. Keep one row"
        raise table.error(int(repeated.argmax()), None, problem)
    if len(places) * len(names) * len(columns) > _MOST_VALUES:
        raise FileFormatError(
            f"{table.name} has {len(names)} events at {len(places)} sites, too many to hold at "
            "once. Split it by event."
        )
    # OpenQuake leaves out a site's row for an event below its minimum intensity.
    grid = np.full((len(places), len(names)), np.nan)
    exported = any(map(headers.is_exported, columns.values()))
    grid[site] = 0 if exported else np.nan
    values = {measure: grid.copy() for measure in columns}
    for measure, header in columns.items():
        values[measure][site, event] = _possible(table, header, measure, read[header])
    events = tuple(map(str, names))
    absent = len(np.unique(site)) * len(names) - len(table)
    return Intensities(values, places, events, _left_out(absent, events) if exported else ())


def _possible(table: Table, header: str, measure: IntensityMeasure, values: Floats) -> Floats:
    """Only a depth can be negative: the water is below the floor."""
    if not is_depth(measure):
        table.check(~(values < 0), header, "must be at least 0")
    elif (values < 0).any():
        rule = "is too far below the floor for a depth. If it means no data, leave the cell blank"
        table.check(~(values * unit_factor(measure.unit, "m") < LOWEST_DEPTH_M), header, rule)
    return values


def _left_out(pairs: int, events: tuple[str, ...]) -> tuple[str, ...]:
    """OpenQuake numbers its events from 0, and exports none that is too weak at every site."""
    zeros = f"{pairs} pairs of site and event have no row, and count as zero, as in OpenQuake."
    notes = [zeros] if pairs else []
    numbered = all(event.isdecimal() and len(event) < 19 for event in events)
    if numbered and (last := max(map(int, events), default=-1)) >= len(events):
        notes.append(
            f"The file has {len(events)} events, but their ids run to {last}. Means are over those "
            f"{len(events)}, and too high if the others were left out as too weak."
        )
    return tuple(notes)


def _measures(
    table: Table, im: str | None
) -> tuple[dict[IntensityMeasure, str], dict[str, Floats]]:
    """The header of each measure, and the numbers under each header."""
    named = {name: found for name in table.columns if (found := headers.named_measure(name))}
    candidates = list(named) or list(filter(headers.is_intensity, table.columns))
    if not candidates or (not named and len(candidates) > 1):
        raise FileFormatError(
            f"{table.name} needs a column headed with an intensity measure, such as 'PGA [g]' or "
            f"'gmv_PGA'. Its columns are: {', '.join(table.columns[:12])}."
        )
    described = candidates
    if im and len(named) > 1:
        wanted = parse_measure(im)
        described = [
            n for n, m in named.items() if (m.name, m.period) == (wanted.name, wanted.period)
        ]
        if not described:
            raise FileFormatError(f"{table.name} has no column of {im}. Leave `im` out.")
    columns: dict[IntensityMeasure, str] = {}
    read = {header: table.numbers(header, blank=True) for header in candidates}
    for header, values in read.items():
        given = im if header in described else None
        measure = headers.column_measure(table, header, given, values.clip(min=0))
        if any(map(measure.same_quantity, columns)):
            raise FileFormatError(f"{table.name} has two columns of {measure.label}. Remove one.")
        columns[measure] = header
    return columns, read


def _places(table: Table, sites: str | Path | None) -> tuple[Rows, pd.DataFrame]:
    """The site of each row, and the sites."""
    if sites is not None:
        mesh = read_table(sites, expect=(*_SITE, *_PLACE))
        key = next((name for name in _SITE if name in table and name in mesh), None)
        column = table.columns[table.position(key or _SITE)]
        by_row = column_key(column) != column_key(_SITE[0]) and not mesh.find(*_SITE[1:])
        own = key or (None if by_row else mesh.find(*_SITE[1:]) or _SITE[0])
        names = pd.Index(_site_names(mesh, own) if own else map(str, range(len(mesh))))
        mesh.check(~names.duplicated(), own or 0, "is listed twice")
        site = names.get_indexer(pd.Index(_site_names(table, column)))
        table.check(site >= 0, column, f"is not a site of {mesh.name}")
        return site, _coordinates(mesh)
    placed = in_degrees(table, HEADERS["lon"]) and in_degrees(table, HEADERS["lat"])
    # Beside coordinates, a plain `id` is likelier to number the sites than to name assets.
    if ids := table.find("asset_id") or (not placed and table.find("id")):
        site, found = pd.factorize(np.array(table.text(ids)))
        return site.astype(np.intp), pd.DataFrame({"id": found})
    if placed:
        rows = _coordinates(table)
        groups = rows.groupby(["lon", "lat"], sort=False).ngroup()
        return np.asarray(groups, np.intp), rows.drop_duplicates()
    raise FileFormatError(
        f"{table.name} does not say where its intensities are. Add the columns lon and lat, or "
        "asset_id; for OpenQuake's fields, give its file of sites as `sites`."
    )


def _site_names(table: Table, column: str) -> list[str]:
    """A data frame with gaps writes site 3 as 3.0."""
    return [name.removesuffix(".0") for name in table.text(column)]


def _coordinates(table: Table) -> pd.DataFrame:
    east, north = (in_degrees(table, HEADERS[name]) or HEADERS[name] for name in ("lon", "lat"))
    lon = table.numbers(east, minimum=-180, maximum=360)
    return pd.DataFrame({"lon": lon, "lat": table.numbers(north, minimum=-90, maximum=90)})


def _on_sphere(places: pd.DataFrame) -> Floats:
    return unit_vectors(*places[["lon", "lat"]].to_numpy(float).T).T
