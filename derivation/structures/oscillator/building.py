"""What is analysed: an oscillator, its damage thresholds, and the class that it stands for."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from catalog.curves import Capacity, Demand
from catalog.errors import InvalidInputError
from catalog.libraries.esrm20 import PREFIX
from catalog.model import Model
from catalog.places import Region
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.envelope import is_raw
from derivation.structures.oscillator.inputs import (
    CapacityInput,
    ThresholdInput,
    read_backbone,
    read_pushover,
)
from derivation.structures.oscillator.materials import BY_MATERIAL, damping_of
from derivation.structures.oscillator.shaking import Oscillator
from derivation.structures.oscillator.thresholds import Point, choose_thresholds, late_start
from derivation.structures.oscillator.transformation import Floors

DEFAULT_DAMPING = 0.05
# Model-labelled: a pushover that ends with this share of its peak may just have been stopped.
_STILL_STRONG = 0.9

_Texts = tuple[str, ...]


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
    damping: float | str | None = None,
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
        backbone, thresholds, capacity.id.startswith(PREFIX)
    )
    described = published or capacity
    stands_for = described.taxonomy if taxonomy is None else taxonomy
    ratio, damping_note, doubts = _damping(
        curve.damping if damping is None else damping, stands_for
    )
    return Building(
        name=name,
        oscillator=Oscillator(backbone, ratio),
        thresholds_m=limits,
        notes=(*notes, *handling(backbone), *assumed, *damping_note),
        taxonomy=stands_for,
        damage_scale=scale,
        region=described.region,
        built_for=described.built_for if taxonomy is None else (),
        published=published,
        as_published=unchanged,
        mass_t=curve.mass_t,
        height_m=curve.height_m,
        doubts=(*late_start(limits, published), *doubts),
        yield_point=at_yield,
    )


def own_building(
    capacity: CapacityInput,
    *,
    floors: Floors | None = None,
    thresholds: ThresholdInput | None = None,
    damping: float | str | None = None,
    taxonomy: str | None = None,
) -> Building:
    """The building of a user's capacity curve or, with `floors`, of their pushover curve."""
    backbone = read_pushover(capacity, floors) if floors else read_backbone(capacity)
    limits, at_yield, assumed = choose_thresholds(backbone, thresholds)
    ratio, damping_note, doubts = _damping(damping, taxonomy)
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
        oscillator=Oscillator(backbone, ratio),
        thresholds_m=limits,
        notes=(origin, *handling(backbone), *assumed, *damping_note),
        taxonomy=taxonomy or "",
        mass_t=floors.effective_mass_t if floors else None,
        height_m=floors.effective_height_m if floors else None,
        doubts=(*_early_end(backbone), *doubts),
        yield_point=at_yield,
    )


def handling(backbone: Backbone) -> list[str]:
    """A note on what was done to the rows of a curve, if anything was."""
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


def class_of(taxonomy: str | None, parameter: str) -> str:
    """The taxonomy, which `parameter` needs if it is to follow from the material."""
    if not (taxonomy or "").strip():
        raise InvalidInputError(
            f"{parameter} {BY_MATERIAL} needs the building's class. Give a taxonomy, such as "
            "MUR/LWAL+DNO/H:2."
        )
    return str(taxonomy)


def _damping(damping: float | str | None, taxonomy: str | None) -> tuple[float, _Texts, _Texts]:
    """The ratio, with its notes and its doubts."""
    if damping is None:
        note = f"No damping was given, so {DEFAULT_DAMPING:.0%} of critical is assumed."
        return DEFAULT_DAMPING, (note,), ()
    if not isinstance(damping, str):
        return damping, (), ()
    if damping != BY_MATERIAL:
        raise InvalidInputError(
            f"Damping is a ratio, such as 0.05 for 5 %, or {BY_MATERIAL}, not {damping!r}."
        )
    found = damping_of(class_of(taxonomy, "damping"))
    if found.assumed:
        return found.value, (), (f"{found.note} If you know better, give `damping`.",)
    return found.value, (found.note,), ()
