"""The ratings of PARNASSUS v3, and Nice's masonry as surveyed: MEDiate Table 4-1."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catalog.curves import Floats
from catalog.errors import InvalidInputError
from catalog.files import Table, find_column, split_header
from derivation.consequences.indices import surveys


@dataclass(frozen=True)
class _Words:
    """Each answer's rating, and its share in Nice."""

    answers: dict[str, tuple[float, float]]

    def rate(self, table: Table, column: str) -> Floats:
        ratings = {word: rating for word, (rating, _) in self.answers.items()}
        for word, spellings in (("yes", surveys.YES), ("no", surveys.NO)):
            if word in ratings:
                # Among three answers, a number could be anyone's code.
                known = spellings if "yes" in ratings else ("none",)
                ratings |= dict.fromkeys(known, ratings[word])
        return np.array(surveys.words(table, column, ratings), float)

    def draw(self, generator: np.random.Generator, count: int) -> np.ndarray:
        shares = np.array([share for _, share in self.answers.values()])
        # Some printed shares sum to 0.99.
        return generator.choice(list(self.answers), count, p=shares / shares.sum())


@dataclass(frozen=True)
class _Length:
    """Ratings between `edges`, and Nice's mean, deviation, minimum and maximum.

    A value on an edge takes the higher rating, as in the table wherever it says.
    """

    edges: tuple[float, ...]
    ratings: tuple[float, ...]
    plausible: tuple[float, float]
    nice: tuple[float, float, float, float] = (0, 0, 0, 0)
    unit: str = "m"

    def read(self, table: Table, column: str) -> Floats:
        # Rounded, so that 10 cm falls on the edge at 0.1 m.
        return surveys.measured(table, column, self.unit, *self.plausible).round(9)

    def rate(self, table: Table, column: str) -> Floats:
        values, rising = self.read(table, column), self.ratings[0] < self.ratings[-1]
        return np.array(self.ratings)[np.digitize(values, self.edges, right=not rising)]

    def draw(self, generator: np.random.Generator, count: int) -> np.ndarray:
        mean, deviation, lowest, highest = self.nice
        return generator.normal(mean, deviation, count).clip(lowest, highest)


def _quality(no: float, poor: float, good: float) -> _Words:
    return _Words({"no": (100, no), "poor": (55, poor), "good": (10, good)})


_MATERIAL = _Words({"timber": (100, 0), "masonry": (55, 1), "concrete": (10, 0)})
_STOREY_RATINGS, _STOREY_SHARES = (10.0, 40.0, 70.0, 100.0), (0.09, 0.57, 0.27, 0.07)
_ROOF = _Length((3, 6, 10), _STOREY_RATINGS, (1, 300))
_FALLING = (100.0, 70.0, 40.0, 10.0)
_COLUMNS: dict[str, _Words | _Length] = {
    "footprint_m2": _Length(
        (50, 100, 150, 200), (10, 32.5, 55, 77.5, 100), (1, 1e6), (117.37, 57.5, 35.75, 300), "m2"
    ),
    "ground_floor_raised": _Words({"no": (10, 0.84), "yes": (100, 0.16)}),
    "drainage": _quality(0.27, 0.73, 0),
    "flood_prevention": _Words({"no": (100, 0.91), "yes": (10, 0.09)}),
    "condition": _Words({"poor": (100, 0.18), "good": (55, 0.70), "excellent": (10, 0.11)}),
    "perimeter_m": _Length((30, 45), (10, 55, 100), (1, 1e4), (43.38, 11.28, 24, 72.37)),
    "vegetation": _quality(0.70, 0.27, 0.02),
    "inclination": _Words({"down": (100, 0.20), "no": (55, 0.66), "up": (10, 0.14)}),
    "permeability": _quality(0.93, 0.05, 0.02),
    "frame_material": _MATERIAL,
    "wall_material": _MATERIAL,
    "door_height_m": _Length((0, 0.1, 0.5), _FALLING, (-5, 5), (0.12, 0.16, 0, 1)),
    "window_height_m": _Length((0, 0.5, 1), _FALLING, (-5, 5), (0.42, 0.32, 0, 1.2)),
    "plinth_height_m": _Length((-1, 0, 1), _FALLING, (-5, 5), (0.19, 0.38, -0.5, 1)),
}
# Equation 4-1 sums 13 ratings, so the parts of parameters 9 and 10 are averaged.
_PARTS = {
    "surface": ["vegetation", "inclination", "permeability"],
    "fabric": ["frame_material", "wall_material"],
}
HEADERS = ("id", *surveys.FLOORS, "roof_height_m", *_COLUMNS)


def header(table: Table, name: str) -> str:
    """`footprint_m2` may also be written `footprint`, or with any other unit of area."""
    return table.find(name) or find_column(table, split_header(name).name) or name


def length(table: Table, name: str) -> Floats:
    """A column such as `footprint_m2`, in the unit of that name."""
    scale = _COLUMNS[name]
    assert isinstance(scale, _Length)
    return scale.read(table, header(table, name))


def rate_buildings(table: Table) -> pd.DataFrame:
    """The 13 ratings of each building, from 10 to 100. The roof's is by default the storeys'."""
    storeys = np.array(_STOREY_RATINGS)[table.integers(surveys.FLOORS, minimum=1).clip(max=4) - 1]
    roof = header(table, "roof_height_m")
    ratings = {
        "storeys": storeys,
        "roof_height": _ROOF.rate(table, roof) if roof in table else storeys,
    }
    for name, scale in _COLUMNS.items():
        ratings[name.removesuffix("_m2").removesuffix("_m")] = scale.rate(
            table, header(table, name)
        )
    for name, parts in _PARTS.items():
        ratings[name] = np.mean([ratings.pop(part) for part in parts], axis=0)
    return pd.DataFrame(ratings)


def simulate_flood_survey(count: int = 500, *, seed: int = 0) -> pd.DataFrame:
    """Masonry buildings of Nice, drawn from Table 4-1 with every parameter independent.

    Lengths are normal, and clipped to the table's minimum and maximum.
    """
    if count < 1 or seed < 0:
        raise InvalidInputError("Simulate at least one building, with a seed of 0 or more.")
    generator = np.random.default_rng(seed)
    storeys = generator.choice([1, 2, 3, 4], count, p=_STOREY_SHARES)
    drawn = {name: scale.draw(generator, count) for name, scale in _COLUMNS.items()}
    return pd.DataFrame({"storeys": storeys, **drawn})
