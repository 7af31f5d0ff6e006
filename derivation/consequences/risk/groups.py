"""Group risk: how often one event kills, or damages, at least N.

Given the intensity, buildings and people are independent, so the distribution of N is a product
of generating functions. One Fourier transform inverts it, with no sampling.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.curves import Floats
from catalog.errors import InvalidInputError
from catalog.measures import GRONINGEN_AVGSA
from catalog.vocabulary import choose
from derivation.consequences.risk.annual import annual_rates
from derivation.consequences.risk.fatality import GroningenClass, Path
from derivation.consequences.risk.hazard import HazardCurve

Complexes = NDArray[np.complex128]
Group = Sequence[tuple[GroningenClass, int]]

DEATHS = "deaths"
_LARGEST = 20_000
_MERGED_SLICES = 5  # steps of 1 % in intensity
_CHUNK = 100
# The transform leaves rounding errors of about 1e-16 of the rate of all events.
_NOISE = 1e-12


def group_risk(
    hazard_curve: HazardCurve,
    buildings: Sequence[tuple[GroningenClass, int]],
    *,
    of: str = DEATHS,
    inside: float = 0.0,
    outside: float = 0.0,
) -> pd.DataFrame:
    """The annual rate of events with `at_least` N deaths, or N buildings in a state such as DS2.

    `buildings` pairs each class with its count; all feel the same intensity and follow the same
    branch. `inside` and `outside` are the people at each building. `rate` is the mean over the
    logic tree, and `lowest` and `highest` its range.
    """
    if len({tuple(own.paths()) for own, _ in buildings}) > 1:
        raise InvalidInputError("The classes of a group need the same fatality_weights.")
    _check(buildings, inside, outside)
    of = choose("group risk", of, (DEATHS, *buildings[0][0].fragility.states))
    each = math.ceil(inside) + math.ceil(outside) if of == DEATHS else 1
    most = each * sum(int(count) for _, count in buildings)
    if not 0 < most <= _LARGEST:
        raise InvalidInputError(
            f"Group risk is for 1 to {_LARGEST} people or buildings at one site, not {most}. "
            "A larger area does not feel one intensity; use ground-motion fields for it."
        )
    for own, _ in buildings:
        if of == DEATHS:
            own.check_reach(hazard_curve)
        else:
            annual_rates(own.fragility, hazard_curve)  # For the same warnings.
    at, rates = _merged(*hazard_curve.to(GRONINGEN_AVGSA).events())
    z = np.exp(-2j * np.pi * np.fft.rfftfreq(most + 1))
    paths = [path for path in buildings[0][0].paths() if path.weight]
    curves = np.zeros((len(paths), most))
    for row, path in enumerate(paths):
        spectrum = np.zeros_like(z)
        for start in range(0, len(at), _CHUNK):
            part = slice(start, start + _CHUNK)
            product = np.ones((len(at[part]), len(z)), complex)
            for own, count in buildings:
                product *= _building(own, path, at[part], z, of, inside, outside) ** int(count)
            spectrum += rates[part] @ product
        curves[row] = np.cumsum(np.fft.irfft(spectrum, most + 1)[:0:-1])[::-1]
    curves = np.minimum.accumulate(np.where(curves > _NOISE * rates.sum(), curves, 0), axis=1)
    mean = np.array([path.weight for path in paths]) @ curves
    return pd.DataFrame(
        {"rate": mean, "lowest": curves.min(axis=0), "highest": curves.max(axis=0)},
        index=pd.RangeIndex(1, most + 1, name="at_least"),
    )


def _building(
    own: GroningenClass,
    path: Path,
    at: Floats,
    z: Complexes,
    of: str,
    inside: float,
    outside: float,
) -> Complexes:
    """One building's generating function, with a row for each intensity."""
    shares = own.shares(path.fragility, at)
    if of != DEATHS:
        return _people(shares[1 + own.fragility.states.index(of) :].sum(axis=0), 1, z)
    by_state = _people(own.deaths(path.fatality, "inside"), inside, z)
    by_state *= _people(own.deaths(path.fatality, "outside"), outside, z)
    standing = shares[: own.standing].T @ by_state[: own.standing]
    if outside and own.chimney:
        standing *= _people(own.chimney_deaths(at), outside, z)
    return standing + shares[own.standing :].T @ by_state[own.standing :]


def _people(chances: Floats, count: float, z: Complexes) -> Complexes:
    """Binomial. Of 2.3 people, two are always there and a third with the probability 0.3."""
    whole, part = divmod(count, 1)
    step = chances[:, None] * (z - 1)
    return (1 + step) ** int(whole) * (1 + part * step)


def _merged(at: Floats, rates: Floats) -> tuple[Floats, Floats]:
    starts = np.arange(0, len(at), _MERGED_SLICES)
    sums, moments = np.add.reduceat(rates, starts), np.add.reduceat(rates * at, starts)
    return moments[sums > 0] / sums[sums > 0], sums[sums > 0]


def _check(group: Group, inside: float, outside: float) -> None:
    if not group:
        raise InvalidInputError('Give the buildings of each class, as in {"URM4L": 100}.')
    for own, count in group:
        if not count >= 0 or count % 1:
            raise InvalidInputError(f"{own.name} needs a whole count of 0 or more, not {count:g}.")
    if not (0 <= inside < np.inf and 0 <= outside < np.inf):
        raise InvalidInputError(f"Numbers of people cannot be {inside:g} and {outside:g}.")
