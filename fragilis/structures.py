"""Derive a building's fragility in OpenSees, from an oscillator, a stick or your own script.

building = load_building("zijlvest-25")
fragility = fit_fragility(analyse_cloud(building))
fragility.model

stick = stick_model(building, storeys=2)  # or script_model("frame.py")
fit_responses(analyse_structure(stick, method="ida")).model
"""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

from catalog.errors import InvalidInputError, NotFoundError, unknown
from catalog.model import Model
from catalog.vocabulary import slug
from derivation.structures.oscillator.building import Building, catalogued_building, own_building
from derivation.structures.oscillator.inputs import CapacityInput, ThresholdInput
from derivation.structures.oscillator.transformation import Floors
from derivation.structures.oscillator.variants import with_foundation, with_hysteresis
from derivation.structures.script.loading import Thresholds, load_script
from derivation.structures.stick.calibration import stick_model
from derivation.structures.structure import Structure
from derivation.studies.any_structure.drifts import plot_drifts
from derivation.studies.any_structure.fragility import StructureFragility, fit_responses
from derivation.studies.any_structure.plots import plot_demands, plot_fragility, plot_pushover
from derivation.studies.any_structure.responses import Responses, analyse_structure
from derivation.studies.sdof_cloud.classes import ClassFragility, FittedBranch, combine
from derivation.studies.sdof_cloud.cloud import Cloud, analyse_cloud
from derivation.studies.sdof_cloud.fragility import CloudFragility, fit_fragility
from derivation.studies.sdof_cloud.plots import plot_backbone, plot_class, plot_cloud, plot_curves
from fragilis.api import Catalog, Location, open_catalog
from fragilis.operations.lookup import region_of

__all__ = [
    "Building",
    "ClassFragility",
    "Cloud",
    "CloudFragility",
    "Responses",
    "Structure",
    "StructureFragility",
    "analyse_cloud",
    "analyse_structure",
    "combine_buildings",
    "fit_fragility",
    "fit_responses",
    "index_buildings",
    "load_building",
    "plot_backbone",
    "plot_class",
    "plot_cloud",
    "plot_curves",
    "plot_demands",
    "plot_drifts",
    "plot_fragility",
    "plot_pushover",
    "script_model",
    "stick_model",
]

_PREFIX, _SUFFIX = "groningen-", "-capacity"


def load_building(
    building: str | None = None,
    *,
    capacity: CapacityInput | None = None,
    pushover: CapacityInput | None = None,
    floors: Sequence[Sequence[float]] | None = None,
    thresholds: ThresholdInput | None = None,
    damping: float | str | None = None,
    hysteresis: str | Mapping[str, float] = "peak-oriented",
    foundation: str | Mapping[str, float] = "fixed",
    taxonomy: str | None = None,
    testbed: str | None = None,
    catalog: Catalog | Location | None = None,
) -> Building:
    """A Groningen index building or any capacity model by id, or else your own curve.

    `capacity` holds points of spectral displacement in m and acceleration in g, `pushover` of
    the top floor's displacement in m and base shear in kN, and `thresholds` a spectral
    displacement in m for each state (or is "mediate", for MEDiate Table 5-2); each is a file or a
    list, and a curve may hold every step of an analysis. A pushover needs `floors`: the mass in
    t, height in m and displacement of each.
    `damping` is a ratio. `hysteresis` may be "published", "pinching4", "pinching4-degrading" or
    OpenSees' factors by name. Either may be "by-material", for what ESRM20 gives the building's
    class. `foundation` may be "published", "shallow" or its properties by name. `testbed` says
    that the building was modelled for that study area.
    """
    if sum(given is not None for given in (building, capacity, pushover)) != 1:
        raise InvalidInputError(
            "Give either a building, such as zijlvest-25, or a capacity curve, or a pushover curve."
        )
    if (pushover is None) != (floors is None):
        raise InvalidInputError("A pushover curve and its floors go together. Give both.")
    options: dict[str, Any] = {"thresholds": thresholds, "damping": damping, "taxonomy": taxonomy}
    backbone = None
    if building is not None:
        name, backbone, published = _look_up(open_catalog(catalog), building)
        found = catalogued_building(name, backbone, published, **options)
    elif capacity is not None:
        found = own_building(capacity, **options)
    else:
        found = own_building(pushover or [], floors=Floors.from_rows(floors or []), **options)
    found = with_foundation(with_hysteresis(found, hysteresis, backbone), foundation)
    if testbed is None:
        return found
    region = region_of(open_catalog(catalog), testbed)
    return replace(found, region=region, as_published=found.as_published and region == found.region)


def index_buildings(
    asset_class: str, catalog: Catalog | Location | None = None
) -> dict[str, float]:
    """The index buildings of a Groningen class, such as URM4L, with their weights."""
    opened = open_catalog(catalog)
    classes: dict[str, dict[str, float]] = {}
    for id in opened.search(kind="capacity")["id"]:
        model = opened.get(id) if id.startswith(_PREFIX) else None
        if model and model.built_for:
            weight = float(model.conditions.get("weight_in_class", 1))
            name = id.removeprefix(_PREFIX).removesuffix(_SUFFIX)
            classes.setdefault(model.built_for[0].partition("/")[2], {})[name] = weight
    for name, weights in classes.items():
        if slug(name) == slug(asset_class):
            return weights
    raise unknown("class with index buildings", asset_class, classes)


def combine_buildings(
    members: Sequence[CloudFragility],
    weights: Iterable[float],
    *,
    median_factor: float | None = None,
    extra_dispersion: float | None = None,
    model_dispersion: float | None = None,
    fitted_branch: FittedBranch | None = None,
    model_id: str | None = None,
    catalog: Catalog | Location | None = None,
) -> ClassFragility:
    """The class of several index buildings, with a logic tree if it has a `model_dispersion`.

    A Groningen class has the values of Crowley and Pinho (2020), section 6.1, by default: medians
    times 0.85, as the upper branch, and a model dispersion of 0.27 for masonry or else 0.47. Any
    other class has no factor and no tree, and is the middle branch of one that you ask for.
    `extra_dispersion` is added once: by default the members' own, or else 0.3. `model_id` is the
    stem of the models' ids.
    """
    if not members:
        raise InvalidInputError("A class needs one index building or more.")
    published = {}
    if built_for := members[0].model.built_for:
        opened = open_catalog(catalog)
        for branch in get_args(FittedBranch):
            with contextlib.suppress(NotFoundError):
                published[branch] = opened.get(f"{slug(built_for[0])}-{branch}")
    given = {
        "median_factor": median_factor,
        "extra_dispersion": extra_dispersion,
        "model_dispersion": model_dispersion,
        "fitted_branch": fitted_branch,
    }
    return combine(members, list(weights), given=given, model_id=model_id, published=published)


def script_model(
    script: Location | None = None,
    *,
    arguments: Mapping[str, Any] | None = None,
    demand: str | None = None,
    thresholds: Thresholds | None = None,
    taxonomy: str | None = None,
    asset_type: str = "building",
    testbed: str | None = None,
    timeout_s: float | None = None,
    catalog: Catalog | Location | None = None,
) -> Structure:
    """Your own OpenSeesPy script, or else the example. It runs as any program of yours would.

    The script defines `GRAVITY`, `build(ops, **arguments)` and `demands(ops)`, and may define
    `collapsed(ops)`, `THRESHOLDS`, `DIRECTION` and `MAX_STEP_S`. `thresholds` are values of
    `demand`, by default its first, for each state.
    """
    fields: dict[str, Any] = {"taxonomy": taxonomy or "", "asset_type": asset_type}
    fields |= {"region": region_of(open_catalog(catalog), testbed)} if testbed else {}
    return load_script(script, arguments or {}, demand, thresholds, fields, timeout_s)


def _look_up(catalog: Catalog, name: str) -> tuple[str, Model, Model | None]:
    """The building's name, its capacity model, and the fragility model published with it."""
    ids = list(catalog.search(kind="capacity")["id"])
    known = {id.removeprefix(_PREFIX).removesuffix(_SUFFIX): id for id in ids}
    short = slug(name).removeprefix(_PREFIX).removesuffix(_SUFFIX)
    if name not in ids and short not in known:
        raise unknown("building", name, known)
    capacity = catalog.get(name if name in ids else known[short])
    if not capacity.id.startswith(_PREFIX):
        return capacity.id, capacity, None
    try:
        published = catalog.get(capacity.id.removesuffix(_SUFFIX))
    except NotFoundError:
        published = None
    return capacity.original_id or short, capacity, published
