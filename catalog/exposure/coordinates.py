"""The countries in which an exposure's points lie, found offline.

Borders are those of the time zones, which OpenStreetMap draws with each country's territorial
waters. Any pair of numbers lies somewhere, so the points must also look like buildings: on land,
and not much further from towns than they would be with longitude and latitude exchanged.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.exposure.sphere import Floats
from catalog.exposure.towns import nearest_towns

_MAX_ROWS = 5000
_MAX_TOWN_POINTS = 100
#: The shares of the points that must be on land, and of the buildings that make up the place.
_ON_LAND, _MOST = 0.8, 0.95
_BORDER_KM = 2.0
#: Typical distances to a town, within which buildings are usual and beyond which they are remote.
_NEAR_KM, _REMOTE_KM = 5.0, 30.0
_KM_PER_DEGREE = 111.2
# The only inhabited zones that span a border: northern Vietnam and Kosovo have none of their own.
_SHARED_ZONES = {"Asia/Bangkok": ("TH", "VN"), "Europe/Belgrade": ("RS", "XK")}
_SWAPPED = "longitude and latitude may be swapped"


@dataclass(frozen=True)
class Spread:
    """Each country's share of the buildings, the largest first; or why the points give none."""

    shares: dict[str, float] = field(default_factory=dict)
    fault: str = ""

    @property
    def countries(self) -> tuple[str, ...]:
        """The fewest countries that hold nearly all the buildings."""
        enough = np.searchsorted(np.cumsum(list(self.shares.values())), _MOST - 1e-9)
        return tuple(self.shares)[: enough + 1]


def spread_of(assets: pd.DataFrame, expected: Collection[str] = ()) -> Spread:
    """Where the assets lie. Points in the `expected` countries are not suspected of a swap."""
    lon, lat, weights = _points(assets.reindex(columns=["lon", "lat", "number"]))
    if not len(lon):
        return Spread()
    if abs(lon).max() > 180 or abs(lat).max() > 90:
        return Spread(fault="they are not longitudes and latitudes in degrees")
    codes = _countries(lon, lat)
    spread = _spread(lon, lat, weights, codes)
    if spread.countries and set(spread.countries) <= set(expected):
        return spread
    fault = _fault(lon, lat, weights, spread, expected)
    return Spread(fault=fault) if fault else spread


def _points(assets: pd.DataFrame) -> tuple[Floats, Floats, Floats]:
    """The distinct points of a sample of the rows, and their weights in buildings."""
    lon, lat, number = (
        pd.to_numeric(assets[name], errors="coerce").to_numpy(float, na_value=np.nan)
        for name in ("lon", "lat", "number")
    )
    given = np.isfinite(lon + lat) & ((lon != 0) | (lat != 0))  # 0, 0 stands for "not known".
    points, weights = lon[given] + 1j * lat[given], np.nan_to_num(number[given])
    if not weights.any():
        weights += 1
    if len(points) > _MAX_ROWS:  # In proportion to the buildings, so that no city is missed.
        steps = (np.arange(_MAX_ROWS) + 0.5) / _MAX_ROWS * weights.sum()
        points, weights = points[np.searchsorted(weights.cumsum(), steps)], np.ones(_MAX_ROWS)
    points, index = np.unique(points, return_inverse=True)
    east = np.where((points.real > 180) & (points.real <= 360), points.real - 360, points.real)
    return east, points.imag, np.bincount(index, weights).astype(float)


def _countries(lon: Floats, lat: Floats) -> NDArray[np.str_]:
    """The country of each point, or "" on the high seas."""
    from tzfpy import get_tz

    zones = list(map(get_tz, lon.tolist(), lat.tolist()))
    codes = np.array([_zone_countries().get(zone, "") for zone in zones], dtype="U2")
    for zone in _SHARED_ZONES.keys() & set(zones):
        inside = np.array(zones) == zone
        codes[inside] = nearest_towns(lon[inside], lat[inside], _SHARED_ZONES[zone])[0]
    return np.where(lat < -60, "", codes)  # Antarctic bases keep the time of their home ports.


@cache
def _zone_countries() -> dict[str, str]:
    lines = (files("tzdata") / "zoneinfo" / "zone.tab").read_text("utf-8").splitlines()
    return {line.split("\t")[2]: line[:2] for line in lines if line and line[0] != "#"}


def _spread(lon: Floats, lat: Floats, weights: Floats, codes: NDArray[np.str_]) -> Spread:
    """Points just across the border of the main country count as in it."""
    land = codes != ""
    if land.mean() < _ON_LAND or not weights[land].any():
        return Spread()
    lon, lat, weights, codes = lon[land], lat[land], weights[land], codes[land]
    main = pd.Series(weights).groupby(codes).sum().idxmax()
    for angle in np.radians(range(0, 360, 45)):
        out, step = np.flatnonzero(codes != main), _BORDER_KM / _KM_PER_DEGREE
        east = lon[out] + step * np.cos(angle) / np.cos(np.radians(lat[out]))
        codes[out[_countries(east, lat[out] + step * np.sin(angle)) == main]] = main
    shares = pd.Series(weights / weights.sum()).groupby(codes).sum()
    ordered = shares[shares > 0].sort_values(ascending=False, kind="stable")
    return Spread({str(code): share for code, share in ordered.items()})


def _fault(
    lon: Floats, lat: Floats, weights: Floats, spread: Spread, expected: Collection[str]
) -> str:
    """Why the points should not be believed, if so."""
    other = _spread(lat, lon, weights, _countries(lat, lon)) if abs(lon).max() <= 90 else Spread()
    if not spread.countries:
        return "many of the points are at sea" + f", and {_SWAPPED}" * bool(other.countries)
    several = len(spread.countries) > 1
    if other.countries and set(other.countries) != set(spread.countries):
        if set(other.countries) <= set(expected):
            return _SWAPPED
        ours, theirs = _town_distance_km(lon, lat), _town_distance_km(lat, lon)
        tidier = len(other.countries) < len(spread.countries)
        if (tidier and ours > theirs) or ours > max(_NEAR_KM, 1.5 * theirs):
            return _SWAPPED
    if several and _town_distance_km(lon, lat) > _REMOTE_KM:
        return "the points are scattered over several countries, far from any town"
    return ""


def _town_distance_km(lon: Floats, lat: Floats) -> float:
    some = np.linspace(0, len(lon) - 1, min(len(lon), _MAX_TOWN_POINTS)).astype(int)
    return float(np.median(nearest_towns(lon[some], lat[some])[1]))
