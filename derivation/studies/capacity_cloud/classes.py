"""One class as it is analysed: its oscillator and thresholds, from a capacity model or a file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

from catalog.curves import Capacity
from catalog.errors import InvalidInputError
from catalog.frozen import content_hash
from catalog.libraries.esrm20 import PREFIX
from catalog.libraries.esrm20_remarks import FIRST_POINT
from catalog.model import Model
from catalog.places import Region
from catalog.provenance import Source
from catalog.vocabulary import choose
from derivation.structures.fleet.domain import Spring
from derivation.structures.oscillator.backbone import Backbone
from derivation.structures.oscillator.building import (
    Building,
    catalogued_building,
    handling,
    own_building,
)
from derivation.structures.oscillator.envelope import is_raw
from derivation.structures.oscillator.materials import Choice, damping_of, degradation_of
from derivation.structures.oscillator.pinching import Pinching
from derivation.structures.oscillator.shaking import Oscillator
from derivation.structures.oscillator.thresholds import choose_thresholds
from derivation.structures.oscillator.variants import with_hysteresis

Method = Literal["as-given", "esrm20"]

#: A peak is followed, and known, up to this multiple of the ultimate displacement.
CENSORED_AT = 1.5
# Newmark's method then lengthens the period by less than 1 %.
_STEPS_PER_PERIOD = 20
KEPT = (
    "The first corner of the curve is kept. ESRM20 derived its own fragility without it, so the "
    "two differ; the method esrm20 repeats the published one."
)
_DROPPED = (
    "As in ESRM20, the first corner of the curve is dropped. That makes the oscillator softer and "
    "moves yield to a later corner; the method as-given keeps it."
)


@dataclass(frozen=True)
class Settings:
    """What a run asks of every class. None leaves it to the curve, and then to the material."""

    method: Method = "as-given"
    damping: float | None = None
    degradation: bool | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", choose("method", self.method, get_args(Method)))


@dataclass(frozen=True)
class CapacityClass:
    """`added` holds dispersions beyond that between buildings, and `inputs` the hashes of files.

    `capacity` is the model that it was made from, and `neighbours` those that this was scaled from.
    """

    building: Building
    settings: Settings
    capacity: Model | None = None
    neighbours: tuple[Model, ...] = ()
    added: dict[str, float] = field(default_factory=dict)
    inputs: dict[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.building.name

    @property
    def source(self) -> Source | None:
        return self.capacity.source if self.capacity else None

    @property
    def spring(self) -> tuple[Spring, float]:
        """With the longest step that it may take. ESRM20 takes that of the record."""
        oscillator = self.building.oscillator
        rule, ultimate = oscillator.hysteresis, oscillator.backbone.ultimate_m
        assert isinstance(rule, Pinching)
        arguments = rule.arguments(oscillator.backbone)
        exact = self.settings.method == "esrm20"
        return (
            Spring(arguments, oscillator.viscosity, ultimate, CENSORED_AT * ultimate),
            math.inf if exact else oscillator.period_s / _STEPS_PER_PERIOD,
        )


def origin_of(capacity: Model) -> str:
    """The note by which a derived model is known to be of this curve, and of no other version."""
    digest = content_hash(capacity.require_curve().to_dict())[:8]
    return f"The capacity curve is {capacity.id} ({capacity.source.name}), with the hash {digest}."


def from_model(capacity: Model, settings: Settings, region: Region | None = None) -> CapacityClass:
    """ESRM20's own curves, and those scaled from them, state their yield point."""
    of_esrm20 = capacity.id.startswith(PREFIX)
    name = capacity.original_id if of_esrm20 and capacity.original_id else capacity.id
    backbone = catalogued_building(name, capacity, None).oscillator.backbone
    assert isinstance(capacity.curve, Capacity)
    lacks_origin = FIRST_POINT in capacity.warnings
    drop = lacks_origin and settings.method == "esrm20"
    doubts = [text for text in capacity.warnings if text != FIRST_POINT]
    building = _building(
        name,
        backbone,
        settings,
        capacity.taxonomy,
        region or capacity.region,
        drop=drop,
        states_yield=of_esrm20,
        own_damping=capacity.curve.damping,
        notes=[origin_of(capacity)],
        doubts=[*doubts, *[KEPT] * (lacks_origin and not drop)],
    )
    return CapacityClass(building, settings, capacity)


def from_file(path: Path, taxonomy: str, settings: Settings, region: Region) -> CapacityClass:
    """Spectral displacement against acceleration, as corners or as every step of a push."""
    own = own_building(path)
    backbone = own.oscillator.backbone
    assert backbone.given is not None
    if corners := not is_raw(backbone.given):
        _require_rising(backbone.given, path.name)
    # `given` starts with an origin of its own, before the file's first row.
    lacks_origin = corners and backbone.given[1].any() and len(backbone.displacement_m) > 2
    building = _building(
        taxonomy or path.stem,
        backbone,
        settings,
        taxonomy,
        region,
        drop=bool(lacks_origin) and settings.method == "esrm20",
        notes=own.notes[:1],
        doubts=own.doubts,
    )
    return CapacityClass(building, settings)


def _require_rising(rows: np.ndarray, name: str) -> None:
    """In a raw push that may be unloading, but in a list of corners it is a slip."""
    if (falls := np.flatnonzero(np.diff(rows[:, 0]) < 0)).size:
        raise InvalidInputError(
            f"{name}: the displacement falls at point {falls[0] + 1}. List the corners in the "
            "order of the push."
        )


def _building(
    name: str,
    backbone: Backbone,
    settings: Settings,
    taxonomy: str,
    region: Region,
    *,
    drop: bool,
    notes: Sequence[str],
    doubts: Sequence[str],
    states_yield: bool = False,
    own_damping: float | None = None,
) -> Building:
    notes, doubts = [*notes, *handling(backbone)], [*doubts, *[_DROPPED] * drop]
    if drop:
        backbone = Backbone(backbone.displacement_m[1:], backbone.acceleration_g[1:])
    by_row = states_yield or (settings.method == "esrm20" and len(backbone.displacement_m) <= 4)
    thresholds, at_yield, assumed = choose_thresholds(
        backbone, None, by_row, to_follow="choose the method esrm20"
    )
    damping = own_damping if settings.damping is None else settings.damping
    degrades = settings.degradation
    usual: tuple[Choice[Any], ...] = damping_of(taxonomy), degradation_of(taxonomy)
    for given, choice in zip((damping, degrades), usual, strict=True):
        if given is None:
            (doubts if choice.assumed else notes).append(choice.note)
    building = Building(
        name=name,
        oscillator=Oscillator(backbone, usual[0].value if damping is None else damping),
        thresholds_m=thresholds,
        notes=(*notes, *assumed),
        taxonomy=taxonomy,
        damage_scale="ESRM20",
        region=region,
        doubts=tuple(doubts),
        yield_point=at_yield,
    )
    degrades = usual[1].value if degrades is None else degrades
    return with_hysteresis(building, "pinching4" + "-degrading" * degrades, None)
