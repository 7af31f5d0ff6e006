"""Capacity models that differ in height alone, and those of them that a missing height rests on."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from catalog.curves import Capacity
from catalog.errors import InvalidInputError
from catalog.model import Model
from catalog.taxonomy import Taxonomy
from derivation.studies.capacity_cloud.scaling.rule import scaled_curve, softens

Side = Literal["above", "between", "below"]

_HEIGHT = {"storeys", "storeys_approximate", "height_m", "height_m_approximate"}
SCALED_ID = re.compile(r"(.+)-scaled-to-h(\d+)")
# A trend rests on the nearest three heights, and on any other within this factor of the nearest.
_COUNT, _SPAN = 3, 1.5
# In logarithms, a trend is carried no farther than from two and three storeys to six.
_LEVERAGE = math.log(6 / 3) / math.log(3 / 2)


def storeys_of(taxonomy: Taxonomy) -> int | None:
    """The number of storeys, if the class states exactly one."""
    low, high = taxonomy.stated.get("storeys", (None, None))
    return low if low == high else None


def without_height(taxonomy: Taxonomy) -> Hashable:
    """What the classes of one family share."""
    rest = tuple(item for item in taxonomy.items if item[0] not in _HEIGHT)
    return taxonomy.asset_type, rest, taxonomy.unrecognised


def families(capacities: Iterable[Model]) -> list[list[Model]]:
    """The capacity models of each source, place, conditions and class, at their several heights.

    A scaled model is no member: steps from it would go beyond the measured reach unnoticed.
    """
    found: dict[Hashable, list[Model]] = defaultdict(list)
    for model in capacities:
        if isinstance(model.curve, Capacity) and not SCALED_ID.fullmatch(model.id):
            taxonomy, conditions = model.parsed_taxonomy, frozenset(model.conditions.items())
            if storeys_of(taxonomy):
                origin = model.source, model.region, model.hazard, conditions
                found[origin, without_height(taxonomy)].append(model)
    return list(found.values())


def height(model: Model) -> int:
    """The storeys of a family's member."""
    return int(model.parsed_taxonomy.stated["storeys"][0])


def nearest_first(family: Iterable[Model], storeys: int) -> list[Model]:
    """By the ratio of heights; of two as near, the taller."""
    return sorted(family, key=lambda model: (_ratio(height(model), storeys), -height(model)))


@dataclass(frozen=True)
class Trend:
    """The members that a missing height is scaled from, the nearest first."""

    neighbours: tuple[Model, ...]
    storeys: int
    side: Side

    @property
    def reach(self) -> float:
        """The missing height over the nearest, or the inverse: 1 or more."""
        return _ratio(height(self.neighbours[0]), self.storeys)

    def model(self, taxonomy: str) -> Model:
        """The scaled capacity model of the class `taxonomy`, whatever its error."""
        nearest, curves = self.neighbours[0], {height(one): _curve(one) for one in self.neighbours}
        low, high = min(curves), max(curves)
        if self.side != "between" and self.reach > (high / low) ** _LEVERAGE + 1e-9:
            raise InvalidInputError(
                f"the trend from {low} to {high} storeys is too short to carry so far"
            )
        curve = scaled_curve(curves, self.storeys)
        if not softens(curve):
            raise InvalidInputError("their trend gives a curve that does not start stiff")
        ending = f"-scaled-to-h{self.storeys}"
        return Model(
            id=nearest.id[: 160 - len(ending)] + ending,
            title=f"{nearest.title}, scaled to H:{self.storeys}",
            kind="capacity",
            hazard=nearest.hazard,
            source=nearest.source,
            asset_type=nearest.asset_type,
            taxonomy=taxonomy,
            region=nearest.region,
            method=nearest.method,
            curve=curve,
            conditions=nearest.conditions,
            notes=[
                f"Not published: scaled in height from {_refs(self.neighbours)}. The first one's "
                "branches are stretched by powers of the number of storeys, and its strength "
                "follows their trend."
            ],
            warnings=list(dict.fromkeys(text for one in self.neighbours for text in one.warnings)),
        )


def trend(family: Sequence[Model], storeys: int) -> Trend:
    """What a height that the family lacks rests on. The error's text says why nothing does."""
    ordered = nearest_first(family, storeys)
    heights = list(dict.fromkeys(map(height, ordered)))
    side: Side = (
        "above" if storeys > max(heights) else "below" if storeys < min(heights) else "between"
    )
    corners = len(_curve(ordered[0]).displacements_m)
    alike = {height(one) for one in ordered if len(_curve(one).displacements_m) == corners}
    chosen = _chosen([n for n in heights if n in alike], storeys, side)
    if len(chosen) < 2:
        needs = {
            "above": "two heights of more than one storey",
            "between": "a lower and a taller curve",
            "below": "two heights",
        }[side]
        same = f", each with {corners} corners as {ordered[0].id} has" * (len(alike) < len(heights))
        raise InvalidInputError(f"a trend needs {needs}{same}")
    return Trend(tuple(_only(ordered, n) for n in chosen), storeys, side)


def _chosen(heights: list[int], storeys: int, side: Side) -> list[int]:
    if side == "between":
        lower, taller = [n for n in heights if n < storeys], [n for n in heights if n > storeys]
        return [n for n in heights if n in lower[:1] + taller[:1]]
    # One storey lies off the trend of taller buildings: minimum sizes govern it, not loads.
    heights = [n for n in heights if n > 1]
    return heights[:_COUNT] + [n for n in heights[_COUNT:] if _ratio(n, heights[0]) <= _SPAN]


def _only(family: Sequence[Model], storeys: int) -> Model:
    first, *others = same = [model for model in family if height(model) == storeys]
    if any(other.curve != first.curve for other in others):
        raise InvalidInputError(
            f"{_refs(same)} are different curves for one height. Tell them apart by their "
            "taxonomy or conditions"
        )
    if not softens(_curve(first)):
        raise InvalidInputError(f"{first.id} does not start stiff")
    return first


def _curve(model: Model) -> Capacity:
    assert isinstance(model.curve, Capacity)
    return model.curve


def _ratio(one: int, other: int) -> float:
    return max(one, other) / min(one, other)


def _refs(models: Iterable[Model]) -> str:
    return ", ".join(model.ref for model in models)
