"""The capacity curves that fit a class best, height by height, by the distance that ranks models.

A class takes all its heights from one study, and each method of derivation is a study. So the
curves are sought once for each method, and the ranking then decides between the two.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple, Protocol

import numpy as np

from catalog.libraries.esrm20 import STUDY as ESRM20
from catalog.model import Model
from catalog.places import Place, Region
from catalog.taxonomy import Taxonomy, parse
from catalog.taxonomy.spelling import spell_building
from scoring.distance import Floats, Ruler, differences
from scoring.geography import place_doubt, remoteness
from scoring.offers import LIMIT
from scoring.traits import heights, traits

Method = Literal["esrm20", "as-given"]

HAZARD = "earthquake"
_TIE = 1e-9


class Scaled(Protocol):
    """What `derivation.studies.capacity_cloud.scaling.scale` answers."""

    @property
    def capacity(self) -> Model | None: ...
    @property
    def neighbours(self) -> tuple[Model, ...]: ...
    @property
    def error(self) -> float: ...
    @property
    def reason(self) -> str: ...


Scale = Callable[[str, Sequence[Model]], Scaled | None]


@dataclass(frozen=True)
class Curve:
    """A published capacity model, or one that is scaled to its height from `neighbours`.

    Scaling adds `error` to the dispersion of the models, and `remark` says how that was measured.
    """

    capacity: Model
    neighbours: tuple[Model, ...] = ()
    error: float = 0.0
    remark: str = ""

    @property
    def name(self) -> str:
        """As the notebook takes it."""
        return self.capacity.id if self.neighbours else self.capacity.ref

    @property
    def published(self) -> tuple[Model, ...]:
        return self.neighbours or (self.capacity,)

    @property
    def method(self) -> Method:
        return _method(self.published[0])


class Fitting(NamedTuple):
    """`declined` says why some heights are not scaled, and `lack` why there are no `curves`."""

    curves: tuple[Curve, ...] = ()
    declined: tuple[str, ...] = ()
    lack: str = ""


class Curves:
    """The capacity models of a catalogue, measured against the classes of one place.

    A curve that was built for a study area's own classes is of a building there, and stands in
    nowhere else.
    """

    def __init__(self, capacities: Sequence[Model], place: Place) -> None:
        self._all, self._place = [model for model in capacities if model.curve], place
        methods: dict[str, list[Model]] = {}
        for model in self._all:
            if not (model.built_for and place_doubt(model, place)):
                methods.setdefault(_method(model), []).append(model)
        self._racks = [_Rack(models, place) for models in methods.values()]
        self._scaled: dict[tuple[str, str], Scaled | None] = {}

    def may_beat(self, asset: Taxonomy, distance: float) -> bool:
        """Whether a derived model could be nearer than this, if every height could be scaled."""
        for rack in self._racks:
            own = [min(height.distance, height.if_scaled) for height in rack.by_height(asset)]
            if sum(own) / len(own) < min(distance, LIMIT):
                return True
        return False

    def fitting(self, asset: Taxonomy, scale: Scale) -> Fitting:
        curves: list[Curve] = []
        declined: list[str] = []
        nearest: list[tuple[float, Model]] = []
        for rack in self._racks:
            found = [self._at(height, scale) for height in rack.by_height(asset)]
            distance = sum(one[0] for one in found) / len(found)
            nearest.append((distance, max(found, key=lambda one: one[0])[1][0].published[0]))
            if distance <= LIMIT:
                curves += [curve for _, own, _ in found for curve in own]
            declined += [why for *_, why in found if why][:1]
        lack = "" if curves else self._lack(asset, nearest)
        return Fitting(tuple({c.name: c for c in curves}.values()), tuple(declined), lack)

    def _at(self, height: "_Height", scale: Scale) -> tuple[float, list[Curve], str]:
        """The distance and curves for one height, and why it is not scaled."""
        as_published = height.distance, [Curve(model) for model in height.nearest]
        if (lead := height.lead) is None or height.if_scaled >= min(height.distance - _TIE, LIMIT):
            return *as_published, ""
        if (key := (lead.ref, height.wanted)) not in self._scaled:
            kin = [m for m in self._all if (m.region, _method(m)) == (lead.region, _method(lead))]
            self._scaled[key] = scale(height.wanted, kin)
        if (scaled := self._scaled[key]) is None or scaled.capacity in scaled.neighbours:
            return *as_published, ""
        if scaled.capacity is None:
            return *as_published, scaled.reason
        curve = Curve(scaled.capacity, scaled.neighbours, scaled.error, scaled.reason)
        return height.if_scaled, [curve], ""

    def _lack(self, asset: Taxonomy, nearest: list[tuple[float, Model]]) -> str:
        if not nearest:
            return "The catalogue has no capacity curve for this place. --library esrm20 has 511."
        distance, model = min(nearest, key=lambda pair: pair[0])
        if not np.isfinite(distance):
            return "No capacity curve is for a class like it."
        unlike = differences(model.parsed_taxonomy, asset, HAZARD)
        words = "; ".join(filter(None, [*unlike, place_doubt(model, self._place)]))
        return f"No capacity curve is near enough. The nearest, {model.id}, differs: {words}."


class _Height(NamedTuple):
    """The `nearest` published curves, and the class `wanted` of the nearest family, `lead`'s."""

    distance: float
    nearest: list[Model]
    if_scaled: float
    wanted: str = ""
    lead: Model | None = None


class _Rack:
    """The curves of one method. Those that differ only in their exact height are a family."""

    def __init__(self, models: Sequence[Model], place: Place) -> None:
        self._models = models
        self._ruler = Ruler([model.parsed_taxonomy for model in models], HAZARD)
        self._remote = np.array([remoteness(model.region, place).distance for model in models])
        families: dict[tuple[object, Region], int] = {}
        for at, model in enumerate(models):
            stated = dict(model.parsed_taxonomy.stated)
            low, high = stated.pop("storeys", (0, None))
            if low == high:
                families.setdefault((tuple(stated.items()), model.region), at)
        self._leads = list(families.values())
        self._families_at = cache(self._families)

    def by_height(self, asset: Taxonomy) -> Iterator[_Height]:
        table = self._ruler.distances(asset) + self._remote
        # A class that could not be read has one row, and no height to scale to.
        for at, (row, storeys) in enumerate(
            zip(table, heights(traits(asset).storeys), strict=False)
        ):
            tied = (self._models[n] for n in np.flatnonzero(row <= row.min() + _TIE)[::-1])
            nearest = list({model.parsed_taxonomy.canonical: model for model in tied}.values())
            if not self._leads:
                yield _Height(float(row.min()), nearest, np.inf)
                continue
            names, ruler = self._families_at(storeys)
            scaled: Floats = ruler.distances(asset)[at] + self._remote[self._leads]
            best = int(scaled.argmin())
            lead = self._models[self._leads[best]]
            yield _Height(float(row.min()), nearest, float(scaled[best]), names[best], lead)

    def _families(self, storeys: int) -> tuple[list[str], Ruler]:
        stated = (self._models[at].parsed_taxonomy.stated for at in self._leads)
        names = [spell_building({**own, "storeys": (storeys, storeys)}) for own in stated]
        return names, Ruler([parse(name) for name in names], HAZARD)


def _method(capacity: Model) -> Method:
    """ESRM20's curves take its own method, so that a new class continues its published ones."""
    return "esrm20" if capacity.study == ESRM20 else "as-given"
