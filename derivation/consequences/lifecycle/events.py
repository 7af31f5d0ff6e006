"""The earthquakes of many lives, and the random numbers that decide what each one does."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from catalog.curves import Floats
from derivation.consequences.lifecycle.consequences import DAYS_A_YEAR
from derivation.consequences.lifecycle.seismicity import Seismicity, excess_magnitude

Indices = NDArray[np.intp]

# Halton points lose their evenness in many dimensions, so they go to what matters most: the
# largest mainshocks of a life. Each has a magnitude, a time, a residual, a damage and a repair.
_LEADING, _DRAWS = 4, 5


@dataclass(frozen=True, eq=False)
class Events:
    """One entry for each earthquake, by life and then by time. Draws are uniform on 0 to 1."""

    life: Indices
    year: Floats
    log_intensity: Floats
    damage_draw: Floats
    repair_draw: Floats
    mainshock: NDArray[np.bool_]

    def take(self, which: Indices) -> "Events":
        return Events(*(column[which] for column in vars(self).values()))


def sample_events(
    source: Seismicity, lives: int, years: int, rng: np.random.Generator, halton: bool
) -> tuple[Events, Floats]:
    """The events, and each life's quantile of corrosion."""
    from scipy.stats import qmc

    size = _LEADING * _DRAWS + 1
    points = qmc.Halton(size, seed=rng).random(lives) if halton else rng.random((lives, size))
    life, exceeded, draws = _mainshocks(source.rate * years, points[:, :-1], rng)
    excess, year = excess_magnitude(exceeded, source.b, source.span), draws[:, 0] * years

    law = source.aftershocks
    parent = np.repeat(np.arange(len(life)), rng.poisson(law.expected(excess)))
    later = rng.random((len(parent), _DRAWS))
    excess = np.append(excess, excess_magnitude(later[:, 0], law.b, excess[parent]))
    year = np.append(year, year[parent] + law.days(later[:, 1]) / DAYS_A_YEAR)
    residual, damage, repair = np.vstack([draws[:, 1:], later[:, 2:]]).T
    events = Events(
        np.append(life, life[parent]),
        year,
        source.log_median(excess) + source.dispersion * ndtri(residual),
        damage,
        repair,
        np.arange(len(year)) < len(life),
    )
    order = np.lexsort((events.year, events.life))
    return events.take(order[year[order] < years]), points[:, -1]


def _mainshocks(
    expected: float, points: Floats, rng: np.random.Generator
) -> tuple[Indices, Floats, Floats]:
    """Each life's mainshocks from the largest down.

    The expected number of larger ones is a Poisson process of unit rate, which ends at `expected`.
    """
    alive, larger = np.arange(len(points)), np.zeros(len(points))
    lives: list[Indices] = []
    shares, draws = [], []
    while alive.size:
        rank = len(lives)
        if rank < _LEADING:
            drawn = points[alive, rank * _DRAWS : (rank + 1) * _DRAWS]
        else:
            drawn = rng.random((len(alive), _DRAWS))
        larger = larger - np.log1p(-drawn[:, 0])
        within = larger < expected
        alive, larger = alive[within], larger[within]
        lives.append(alive)
        shares.append(larger / expected)
        draws.append(drawn[within, 1:])
    return np.concatenate(lives), np.concatenate(shares), np.vstack(draws)
