"""How often each rival comes first when the weights and the unrated criteria are in doubt."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, repeat
from numbers import Integral, Real
from typing import Any

import numpy as np

from catalog.errors import InvalidInputError
from scoring.assessment import POINTS
from scoring.methods import scores
from scoring.rows import BARRED, Ranked
from scoring.variants import tie_order

SPREAD = 2.0
SAMPLES = 2000


@dataclass(frozen=True)
class Stability:
    """The share of draws that a row wins, with the weights, the unrated levels or both drawn."""

    row: Ranked
    wins_weights: float
    wins_unrated: float
    wins_both: float


def stability(
    ranking: Sequence[Ranked],
    weights: Mapping[str, float],
    method: str,
    *,
    spread: float = SPREAD,
    samples: int = SAMPLES,
    seed: int = 0,
) -> list[Stability]:
    """One result for each row of a ranking that was made with these weights and this method.

    Each weight is multiplied by its own factor, log-uniform between 1 / `spread` and `spread`,
    so a weight of zero stays zero. Each unrated level is low, medium or high with equal chance.
    The winner of a draw has the best score among the most relevant models with parameters,
    whatever is pinned. Every group of rivals starts from `seed`, so its result does not depend on
    what else was ranked.
    """
    if not (isinstance(spread, Real) and 1 <= spread <= 1e6):
        raise InvalidInputError(f"The spread is a factor from 1 to a million, not {spread!r}.")
    for name, value, least in (("samples", samples, 1), ("seed", seed, 0)):
        if not isinstance(value, Integral) or value < least:
            raise InvalidInputError(f"`{name}` is a whole number from {least}, not {value!r}.")
    return [
        result
        for rivals in _groups(ranking)
        for result in _among(rivals, weights, method, spread, samples, seed)
    ]


def contenders(rivals: Sequence[Ranked]) -> list[Ranked]:
    """The rows that can win a draw: those with parameters and the best standing."""
    able = [row for row in rivals if row.model.curve and row.standing not in BARRED]
    return [row for row in able if row.standing == able[0].standing]


def among_equals(row: Ranked) -> tuple[Any, ...]:
    """The order of contenders with the same score."""
    return row.offer.tie_distance, tie_order(row.candidate)


def _groups(ranking: Iterable[Ranked]) -> list[list[Ranked]]:
    """The rows that compete with each other: those of one class, hazard, kind and loss."""
    grouped = groupby(ranking, lambda row: (row.asset.name, row.hazard, row.model.purpose))
    return [list(rows) for _, rows in grouped]


def _among(
    rivals: list[Ranked],
    weights: Mapping[str, float],
    method: str,
    spread: float,
    samples: int,
    seed: int,
) -> list[Stability]:
    # In this order the first of several equal scores is the one that the ranking puts first.
    rows = sorted((row for row in rivals if row.standing != "thin"), key=among_equals)
    ranks = {row.rank for row in contenders(rivals)}
    usable = np.array([row.rank in ranks for row in rows])
    if usable.sum() < 2:
        return [Stability(row, *[float(row.rank in ranks)] * 3) for row in rivals]
    points = np.array([row.candidate.points for row in rows])
    unrated = np.array(
        [[item.basis == "unrated" for item in row.candidate.criteria.values()] for row in rows]
    )
    given = {name: weights.get(name, 1.0) for name in rows[0].candidate.criteria}
    random = np.random.default_rng(seed)
    factors = np.exp(math.log(spread) * random.uniform(-1, 1, (samples, len(given))))
    drawn = [dict(zip(given, row, strict=True)) for row in factors * list(given.values())]

    def guessed() -> Iterable[Any]:
        for _ in range(samples):
            levels = random.integers(POINTS["low"], POINTS["high"], points.shape, endpoint=True)
            yield np.where(unrated, levels, points)

    def shares(tables: Iterable[Any], weightings: Iterable[Mapping[str, float]]) -> list[float]:
        winners = [
            np.where(usable, scores(method, table, weighting), -1).argmax()
            for table, weighting in zip(tables, weightings, strict=False)
        ]
        return (np.bincount(winners, minlength=len(rows)) / len(winners)).tolist()

    by_weights = shares(repeat(points), drawn)
    by_levels = shares(guessed() if unrated.any() else [points], repeat(given))
    by_both = shares(guessed(), drawn) if unrated.any() else by_weights
    results = map(Stability, rows, by_weights, by_levels, by_both)
    thin = [Stability(row, 0.0, 0.0, 0.0) for row in rivals if row.standing == "thin"]
    return sorted([*results, *thin], key=lambda result: result.row.rank)
