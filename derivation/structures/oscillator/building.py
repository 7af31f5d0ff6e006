"""What is analysed: an oscillator, its damage thresholds, and the class that it stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from catalog.curves import Capacity, Demand
from catalog.errors import InvalidInputError, unknown
from catalog.model import Model
from catalog.places import Region
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.envelope import is_raw
from derivation.structures.oscillator.foundation import (
    Foundation,
    Soil,
    published_foundation,
    shallow_foundation,
)
from derivation.structures.oscillator.hysteresis import Hysteresis
from derivation.structures.oscillator.inputs import (
    CapacityInput,
    ThresholdInput,
    read_backbone,
    read_pushover,
)
from derivation.structures.oscillator.shaking import Oscillator
from derivation.structures.oscillator.thresholds import Point, choose_thresholds, late_start
from derivation.structures.oscillator.transformation import Floors

DEFAULT_DAMPING = 0.05
_ESRM20 = "esrm20-"
# Model-labelled: a pushover that ends with this share of its peak may just have been stopped.
_STILL_STRONG = 0.9


@dataclass(frozen=True)
class Building:
    """`thresholds_m` are the displacements at which states are reached, mildest first.

    `published` is the fragility model to compare with. `as_published` says that the oscillator,
    thresholds and class are all the catalogue's own. Mass and height are the effective ones.
    `yield_point`, in m and g, is set if the thresholds follow from it.
    """

    name: str
    oscillator: Oscillator
    thresholds_m: dict[str, float]
    notes: tuple[str, ...]
    taxonomy: str = ""
    damage_scale: str = ""
    region: Region = field(default_factory=Region)
    built_for: tuple[str, ...] = ()
    published: Model | None = None
    as_published: bool = False
    mass_t: float | None = None
    height_m: float | None = None
    doubts: tuple[str, ...] = ()
    yield_point: Point | None = None

    def with_yield(self, heading: str) -> str:
        """A title or heading, followed by the yield displacement if the thresholds rest on it."""
        return f"{heading}, yield at {self.yield_point[0]:.3g} m" if self.yield_point else heading


def catalogued_building(
    name: str,
    capacity: Model,
    published: Model | None,
    *,
    thresholds: ThresholdInput | None = None,
    damping: float | None = None,
    taxonomy: str | None = None,
) -> Building:
    """The building of a capacity model, with the thresholds of its published fragility model."""
    curve = capacity.require_curve()
    if not isinstance(curve, Capacity):
        raise InvalidInputError(f"{capacity.id} is a {capacity.kind} model, not a capacity curve.")
    accelerations = [force / (curve.mass_t * GRAVITY) for force in curve.forces_kn]
    points = zip(curve.displacements_m, accelerations, strict=True)
    backbone = Backbone.from_points(points, capacity.id)
    unchanged = thresholds is None and damping in (None, curve.damping) and taxonomy is None
    notes = [
        f"The backbone is that of {capacity.ref} ({capacity.source.name}).",
        *capacity.warnings,
    ]
    scale = ""
    if thresholds is None and published and isinstance(published.curve, Demand):
        thresholds = dict(zip(published.states, published.curve.thresholds, strict=True))
        scale = published.damage_scale
        notes.append(f"The thresholds are those of {published.ref}.")
    limits, at_yield, assumed = choose_thresholds(
        backbone, thresholds, capacity.id.startswith(_ESRM20)
    )
    oscillator, damping_note = _oscillator(backbone, curve.damping if damping is None else damping)
    described = published or capacity
    return Building(
        name=name,
        oscillator=oscillator,
        thresholds_m=limits,
        notes=(*notes, *_handling(backbone), *assumed, *damping_note),
        taxonomy=described.taxonomy if taxonomy is None else taxonomy,
        damage_scale=scale,
        region=described.region,
        built_for=described.built_for if taxonomy is None else (),
        published=published,
        as_published=unchanged,
        mass_t=curve.mass_t,
        height_m=curve.height_m,
        doubts=late_start(limits, published),
        yield_point=at_yield,
    )


def own_building(
    capacity: CapacityInput,
    *,
    floors: Floors | None = None,
    thresholds: ThresholdInput | None = None,
    damping: float | None = None,
    taxonomy: str | None = None,
) -> Building:
    """The building of a user's capacity curve or, with `floors`, of their pushover curve."""
    backbone = read_pushover(capacity, floors) if floors else read_backbone(capacity)
    limits, at_yield, assumed = choose_thresholds(backbone, thresholds)
    oscillator, damping_note = _oscillator(backbone, damping)
    points = zip(backbone.displacement_m, backbone.acceleration_g, strict=True)
    listed = ", ".join(f"({sd:.6g} m, {sa:.6g} g)" for sd, sa in points)
    file = Path(capacity).stem if isinstance(capacity, str | PathLike) else ""
    origin = f"The user's capacity curve gave the backbone {listed}."
    if floors:
        origin = (
            f"The user's pushover curve of {len(floors.shape)} floor(s) became the backbone "
            f"{listed}, with Γ = {floors.factor:.4g}, an effective mass of "
            f"{floors.effective_mass_t:.4g} t and height of {floors.effective_height_m:.3g} m "
            "(Crowley and Pinho 2020, equations 3.1 to 3.4)."
        )
    return Building(
        name=taxonomy or file or "capacity curve",
        oscillator=oscillator,
        thresholds_m=limits,
        notes=(origin, *_handling(backbone), *assumed, *damping_note),
        taxonomy=taxonomy or "",
        mass_t=floors.effective_mass_t if floors else None,
        height_m=floors.effective_height_m if floors else None,
        doubts=_early_end(backbone),
        yield_point=at_yield,
    )


def with_hysteresis(
    building: Building, choice: str | Mapping[str, float], capacity: Model | None
) -> Building:
    """With "peak-oriented" loops, the "published" degradation, or OpenSees' factors by name."""
    backbone, notes = building.oscillator.backbone, []
    if choice == "peak-oriented":
        return building
    if not isinstance(choice, str):
        rule = Hysteresis.from_factors(choice, backbone)
    elif choice != "published":
        raise unknown("hysteresis", choice, ["peak-oriented", "published"])
    elif capacity and isinstance(capacity.curve, Capacity) and "HC" in capacity.curve.hysteresis:
        rule = Hysteresis.from_pivot(capacity.curve.hysteresis["HC"], backbone)
        notes.append(
            f"The unloading stiffness equals that of the published pivot rule (HC = "
            f"{capacity.curve.hysteresis['HC']:g}) at yield. The published decay of strength with "
            "ductility (HBD) is taken to be the backbone's falling branch."
        )
    else:
        raise InvalidInputError(
            f"No hysteresis is published for {building.name}. Give its factors, such as "
            "{pinchY: 0.5, beta: 0.3}."
        )
    return _changed(building, replace(building.oscillator, hysteresis=rule), notes)


def with_foundation(building: Building, choice: str | Mapping[str, float]) -> Building:
    """On a "fixed" base, the "published" or the "shallow" foundation, or one's own."""
    if choice == "fixed":
        return building
    if building.mass_t is None or building.height_m is None:
        raise InvalidInputError(
            f"A foundation needs the mass and height of {building.name}, which a spectral "
            "capacity curve lacks. Give a pushover curve with its floors."
        )
    if not isinstance(choice, str):
        foundation = Foundation.from_values(choice)
        note = f"The foundation was given by the user: {dict(choice)}."
    elif choice == "shallow":
        foundation, note = shallow_foundation()
    elif choice != "published":
        raise unknown("foundation", choice, ["fixed", "published", "shallow"])
    elif building.published:
        foundation, note = published_foundation(building.name)
    else:
        raise InvalidInputError(
            f"No foundation is published for {building.name}. Choose shallow, or give its springs."
        )
    soil = Soil(foundation, building.mass_t, building.height_m)
    return _changed(building, replace(building.oscillator, soil=soil), [note])


def _handling(backbone: Backbone) -> list[str]:
    return [f"Of the curve as given, {'; '.join(backbone.remarks)}."] if backbone.remarks else []


def _early_end(backbone: Backbone) -> tuple[str, ...]:
    """A list of corners ends where its author put collapse, a raw push where it was stopped."""
    left = backbone.acceleration_g[-1] / max(backbone.acceleration_g)
    if backbone.given is None or not is_raw(backbone.given) or left < _STILL_STRONG:
        return ()
    return (
        f"The curve ends at {backbone.ultimate_m:.3g} m with {left:.0%} of its strength, and that "
        "is taken as collapse. If the analysis was only stopped there, push further; if the "
        "building fails earlier, end the curve there.",
    )


def _changed(building: Building, oscillator: Oscillator, notes: list[str]) -> Building:
    return replace(
        building, oscillator=oscillator, notes=(*building.notes, *notes), as_published=False
    )


def _oscillator(backbone: Backbone, damping: float | None) -> tuple[Oscillator, list[str]]:
    if damping is None:
        note = f"No damping was given, so {DEFAULT_DAMPING:.0%} of critical is assumed."
        return Oscillator(backbone, DEFAULT_DAMPING), [note]
    return Oscillator(backbone, damping), []
