"""From capacity curves to fragility and vulnerability by the method of ESRM20, for many classes.

clouds = analyse_classes(load_classes(["MUR-STRUB_LWAL-DNO_H2"]))
fit_classes(clouds).summary()
fit_classes(clouds, im="PGV").models  # no new analysis
"""

from functools import cache

import pandas as pd

from catalog.libraries import LIBRARIES
from catalog.libraries.esrm20 import PREFIX
from catalog.libraries.library import Part
from catalog.model import Model
from derivation.studies.capacity_cloud.agreement import agreement, describe_agreement
from derivation.studies.capacity_cloud.classes import Method, Settings
from derivation.studies.capacity_cloud.cloud import analyse_classes
from derivation.studies.capacity_cloud.finding import Classes, Curves, Names, find_classes
from derivation.studies.capacity_cloud.fragility import fit_classes
from derivation.studies.capacity_cloud.plots import plot_agreement, plot_class
from derivation.studies.capacity_cloud.result import CapacityFragility
from fragilis.api import Catalog, Location, open_catalog
from fragilis.operations.lookup import region_of

__all__ = [
    "CapacityFragility",
    "analyse_classes",
    "compare_classes",
    "describe_agreement",
    "fit_classes",
    "load_classes",
    "plot_agreement",
    "plot_class",
    "published_classes",
]


def load_classes(
    classes: Names,
    *,
    method: Method = "as-given",
    damping: float | None = None,
    degradation: bool | None = None,
    testbed: str | None = None,
    catalog: Catalog | Location | None = None,
) -> Classes:
    """Taxonomy strings, capacity models or their ids, files and folders, or "all" for ESRM20's.

    A mapping gives the file or model for each taxonomy string. ESRM20's curves are downloaded if
    the catalogue lacks them, and a missing height is scaled from its neighbours where that is
    known to beat borrowing. The method "esrm20" repeats the published one, which drops the first
    corner of a curve that has no row for the origin. `damping` and `degradation` follow the
    material unless given. `testbed` says that the curves were modelled for that study area.
    """
    opened = open_catalog(catalog)
    curves = Curves(
        opened._store.published(kind=["capacity"], hazard=["earthquake"]),
        lambda: [model for model in _library().values() if model.kind == "capacity"],
        opened.get,
    )
    region = None if testbed is None else region_of(opened, testbed)
    return find_classes(classes, curves, Settings(method, damping, degradation), region)


def published_classes(
    result: CapacityFragility, catalog: Catalog | Location | None = None
) -> dict[str, Model]:
    """ESRM20's own fragility, from the sheet Final, for each class that has one of its curves."""
    ids = {
        name: own.id.removesuffix("-capacity")
        for name, one in result.classes.items()
        if (own := one.capacity.capacity)
        and own.id.startswith(PREFIX)
        and not one.capacity.neighbours
    }
    if not ids:
        return {}
    held = {m.id: m for m in open_catalog(catalog)._store.published(id=list(ids.values()))}
    if not held and _library.cache_info().currsize:
        held = _library()
    return {name: held[id] for name, id in ids.items() if id in held}


def compare_classes(
    result: CapacityFragility, catalog: Catalog | Location | None = None
) -> pd.DataFrame:
    """Each class's medians and β over ESRM20's, and whether all five are within 5 %."""
    return agreement(result, published_classes(result, catalog))


@cache
def _library() -> dict[str, Model]:
    bundle = LIBRARIES["esrm20"].read(Part(), [])
    return {model.id: model for model in bundle.models if model.kind != "vulnerability"}
