"""The random variables of a house, and the storey springs that one draw of them gives."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from derivation.motions.records import GRAVITY
from derivation.structures.masonry.houses import (
    CLASS_SHARES,
    ONE_WAY,
    TIMBER,
    TWO_WAY,
    Assumptions,
    House,
)
from derivation.structures.masonry.hypercube import Variable, discrete, lognormal, uniform
from derivation.structures.masonry.piers import Masonry, Pier
from derivation.structures.masonry.storeys import Storey

# Table 1: the index buildings have the "previous" means, and the varied one those of "this work".
INDEX_MEANS = {
    "silicate": Masonry(3.5e6, 7e3, 100, 250, 0.60),
    "clay": Masonry(6e6, 10e3, 200, 400, 0.75),
}
TYPOLOGY_MEANS = {
    "silicate": Masonry(7.2e6, 10.4e3, 177, 262, 0.79),
    "clay": Masonry(7.8e6, 15.8e3, 230, 460, 0.80),
}
# Section 5 gives the values, but of their probabilities only a mean gable of 2.8 m, and 78 % and
# 1 % for two of four roofs. The rest is assumed; the widest openings have the share of URM4L.
_GEOMETRY = {
    "openings": discrete(
        [0.62, 0.75, 0.95], [CLASS_SHARES["URM3L"] / 2] * 2 + [CLASS_SHARES["URM4L"]]
    ),
    "gable_m": discrete([1.1, 2.2, 2.4, 2.8, 3.6, 5.0], [5, 20, 20, 30, 20, 5]),
    "attic": discrete([ONE_WAY, TIMBER], [78 + 10.5, 1 + 10.5]),
    "internal_walls": discrete([False, True]),
}
_CORRODED = 0.15
_MASONRY_KN_M3, _CONCRETE_FLOOR_KPA, _TIMBER_KPA = 18.0, 4.5, 0.8
_PIERS = ("front-left", "front-right", "back-left", "back-right")
# The walls that carry the floors fail by overturning, not at a drift.
_NO_LIMIT_M = 2.0
PATCH = "/"
"""In the name of each variable that belongs to one patch of masonry, and in no other."""


def variables(house: House, assumed: Assumptions, varied: bool) -> dict[str, Variable]:
    """Those of the building, then those of each patch. `varied` adds the ones of section 5."""
    found = dict(_GEOMETRY) if varied else {}
    found["drift_factor"] = lognormal(1, assumed.drift_variation)
    for material, means in (TYPOLOGY_MEANS if varied else INDEX_MEANS).items():
        for name, mean in means._asdict().items():
            found[f"{material}_{name}"] = lognormal(mean, assumed.between_variation * varied)
    for storey, unit in itertools.product((1, 2), range(house.units)):
        place = f"{storey}{PATCH}{unit}"
        for wall in (*_PIERS, *(f"{pier}-outer" for pier in _PIERS), "internal", "left", "right"):
            for name in Masonry._fields:
                found[f"{place}/{wall}/{name}"] = lognormal(1, assumed.within_variation)
        for wall in (*_PIERS, "internal"):
            found[f"{place}/{wall}/interlock"] = uniform(0, 1)
        for pier in _PIERS:
            found[f"{place}/{pier}/tied"] = discrete(
                [False, True], [_CORRODED * varied, 1 - _CORRODED * varied]
            )
    return found


def realise(house: House, assumed: Assumptions, draw: Mapping[str, Any]) -> tuple[Storey, ...]:
    """The storeys for one value of each variable.

    The house as built has the mass of Table 2, shared between the floors as its parts weigh.
    """
    built = replace(house, **{name: draw[name] for name in _GEOMETRY if name in draw})
    factor = house.unit_mass_t * GRAVITY / sum(_floor_weights_kn(house, assumed))
    weights = [factor * weight for weight in _floor_weights_kn(built, assumed)]
    storeys = []
    for storey in (1, 2):
        above = sum(weights[storey - 1 :])
        walls = [
            wall
            for unit in range(house.units)
            for wall in _walls(built, assumed, draw, storey, unit, above)
            if wall[0] > 0
        ]
        mass_t = house.units * weights[storey - 1] / GRAVITY
        storeys.append(Storey(np.array(walls), mass_t, house.units * above, house.gutter_m / 2))
    return tuple(storeys)


def _floor_weights_kn(house: House, assumed: Assumptions) -> tuple[float, float]:
    """Of one unit, at the first floor and at the attic with the roof."""
    width, sheet = house.front_m / house.units, _MASONRY_KN_M3 * assumed.leaf_m
    area, facade = width * house.side_m, 4 * width * (1 - assumed.other_openings)
    walls = sheet * house.gutter_m / 2 * (2 * house.side_m + facade)
    attic = area * (_TIMBER_KPA if house.attic == TIMBER else _CONCRETE_FLOOR_KPA)
    roof = area * _TIMBER_KPA + sheet * house.side_m * house.gable_m
    return area * _CONCRETE_FLOOR_KPA + walls, attic + roof + walls / 2


def _walls(
    house: House, assumed: Assumptions, draw: Mapping[str, Any], storey: int, unit: int, load: float
) -> Iterator[tuple[float, ...]]:
    """The springs of one storey of one unit, under `load` in kN."""
    place, leaf, height = f"{storey}{PATCH}{unit}", assumed.leaf_m, house.gutter_m / 2

    def masonry(wall: str, material: str = "silicate") -> Masonry:
        return Masonry(
            *(draw[f"{material}_{n}"] * draw[f"{place}/{wall}/{n}"] for n in Masonry._fields)
        )

    lengths, rest = pier_lengths(house, assumed, storey), load
    two_way = (house.first_floor, house.attic)[storey - 1] == TWO_WAY
    for wall, length in lengths.items():
        share = assumed.two_way_share if two_way else assumed.one_way_share
        share += assumed.flange_share * draw[f"{place}/{wall}/interlock"]
        axial = load * share * length / sum(lengths.values())
        rest -= axial
        clear = height if wall == "internal" else assumed.pier_height_m
        yield _spring(Pier(length, leaf, clear, axial, masonry(wall)), assumed, draw)
        if wall != "internal" and draw[f"{place}/{wall}/tied"]:
            own = _MASONRY_KN_M3 * leaf * length * height * (2.5 - storey)
            outer = Pier(length, leaf, clear, own, masonry(f"{wall}-outer", "clay"))
            yield _spring(outer, assumed, draw)
    for wall, at_end in (("left", unit == 0), ("right", unit == house.units - 1)):
        leaves = 2 if house.solid_party_walls and not at_end else 1
        bearing = Pier(leaves * leaf, house.side_m / leaves, height, rest / 2, masonry(wall))
        yield bearing.rocking_kn, bearing.rocking_kn / bearing.stiffness_kn_m, _NO_LIMIT_M, 0.0


def pier_lengths(house: House, assumed: Assumptions, storey: int) -> dict[str, float]:
    """The house's share of openings is that of the front at ground level, where it is largest."""
    other = min(house.openings, assumed.other_openings)
    front, half = house.openings if storey == 1 else other, house.front_m / house.units / 2
    lengths = {pier: half * (1 - (front if "front" in pier else other)) for pier in _PIERS}
    return lengths | ({"internal": assumed.internal_wall_m} if house.internal_walls else {})


def _spring(pier: Pier, assumed: Assumptions, draw: Mapping[str, Any]) -> tuple[float, ...]:
    """The weakest mode decides the strength, the drift limit and the hysteresis."""
    strength = min(pier.rocking_kn, pier.sliding_kn, pier.diagonal_kn)
    rocks, at_yield = strength == pier.rocking_kn, strength / pier.stiffness_kn_m
    drift = draw["drift_factor"] * (assumed.rocking_drift if rocks else assumed.shear_drift)
    limit = max(drift * pier.height_m, 1.1 * at_yield)
    return strength, at_yield, limit, assumed.rocking_hysteresis if rocks else 1.0
