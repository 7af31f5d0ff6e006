"""Latin hypercube samples of continuous and discrete variables (Grant et al. 2020, 3.3)."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

Variable = Callable[[np.ndarray], np.ndarray]
"""An inverse distribution function: from probabilities to values."""


def lognormal(mean: float, variation: float) -> Variable:
    """With this mean and coefficient of variation."""
    sigma = math.sqrt(math.log1p(variation**2))
    return lambda shares: mean * np.exp(sigma * ndtri(shares) - sigma**2 / 2)


def uniform(low: float, high: float) -> Variable:
    return lambda shares: low + (high - low) * shares


def log_uniform(low: float, high: float) -> Variable:
    return lambda shares: low * (high / low) ** shares


def discrete(values: Sequence[Any], weights: Sequence[float] | None = None) -> Variable:
    """Each value in proportion to its weight; equally without weights."""
    total = np.cumsum(np.ones(len(values)) if weights is None else weights)
    return lambda shares: np.array(values)[np.searchsorted(total[:-1] / total[-1], shares, "right")]


def sample(variables: Mapping[str, Variable], count: int, seed: Sequence[int]) -> pd.DataFrame:
    """`count` rows, in which each variable has one value from each of `count` equal bands."""
    from scipy.stats.qmc import LatinHypercube

    shares = LatinHypercube(len(variables), seed=np.random.default_rng(seed)).random(count)
    pairs = zip(variables.items(), shares.T, strict=True)
    return pd.DataFrame({name: variable(column) for (name, variable), column in pairs})
