"""NRML 0.5 functions that OpenQuake evaluates as the catalogue does."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from catalog.curves import Curve, DiscreteLoss, Limited, Lognormal
from catalog.errors import ConversionError
from catalog.writers.points import Points, rounded, stated_distribution, tabulate
from catalog.writers.text import printable

# OpenQuake clamps the intensity, so the limits lie this many dispersions from the medians:
# at probabilities of 1e-9 and 1 - 3e-7.
_BELOW, _ABOVE = 6.0, 5.0
# What OpenQuake puts in place of zero, and the capacity of a state that is already reached.
_TINY = 1e-10


@dataclass(frozen=True)
class Function:
    element: Element
    form: str
    error: float = 0.0
    notes: tuple[str, ...] = ()


def document(
    tag: str, attributes: dict[str, str], description: str, children: Iterable[Element]
) -> bytes:
    root = Element("nrml", xmlns="http://openquake.org/xmlns/nrml/0.5")
    holder = SubElement(root, tag, attributes)
    SubElement(holder, "description").text = printable(description)
    holder.extend(children)
    indent(root)
    text = tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def fragility(name: str, curve: Curve, imt: str, factor: float, states: Sequence[str]) -> Function:
    """`factor` takes intensities to OpenQuake's unit. States that the curve lacks come first,
    and are written as already reached."""
    reached = len(states) - len(curve.outputs)
    inner = curve.curve if isinstance(curve, Limited) else curve
    if (lognormal := inner.as_lognormal()) and _moments_hold(lognormal):
        limits = curve if isinstance(curve, Limited) else Limited(curve=lognormal)
        return _continuous(name, lognormal, limits, imt, factor, states)
    points = tabulate(curve)
    if points.values.min() < 0 or points.values.max() > 1:
        raise ConversionError("has probabilities outside 0 to 1")
    levels = points.levels * factor
    # OpenQuake would put its own zero before a first level of zero, and then find them unsorted.
    levels[0] = min(_TINY, levels[1] / 2)
    rows = map(numbers_text, [*np.ones((reached, len(levels))), *points.values])
    poes = dict(zip(states, rows, strict=True))
    element = discrete_element(name, imt, _number(levels[0]), numbers_text(levels), poes)
    return Function(element, "table", points.error, points.notes)


def discrete_element(name: str, imt: str, limit: str, levels: str, poes: dict[str, str]) -> Element:
    element = Element("fragilityFunction", id=name, format="discrete")
    SubElement(element, "imls", imt=imt, noDamageLimit=limit).text = levels
    for state, row in poes.items():
        SubElement(element, "poes", ls=state).text = row
    return element


def _moments_hold(curve: Lognormal) -> bool:
    """OpenQuake recovers the dispersion from ln(1 + CoV²), which fails at the extremes."""
    return min(curve.dispersions) > 1e-4 and max(curve.dispersions) < 10


def _continuous(
    name: str, curve: Lognormal, limits: Limited, imt: str, factor: float, states: Sequence[str]
) -> Function:
    medians, dispersions = np.array(curve.medians) * factor, np.array(curve.dispersions)
    reached = len(states) - len(medians)
    low = float(rounded(min(medians * np.exp(-_BELOW * dispersions)), 3))
    high = float(rounded(max(medians * np.exp(_ABOVE * dispersions)), 3))
    minimum, maximum = (limits.minimum or 0) * factor, (limits.maximum or 0) * factor
    no_damage = (limits.no_damage_limit or 0) * factor
    low = minimum or no_damage or min(low, maximum / 2 or low)
    ends = {
        "noDamageLimit": _number(no_damage or (min(_TINY, low / 2) if minimum else low)),
        "minIML": _number(low),
        "maxIML": _number(maximum or max(high, 2 * low, 2 * no_damage)),
    }
    means = medians * np.exp(dispersions**2 / 2)
    deviations = means * np.sqrt(np.expm1(dispersions**2))
    moments = [(_TINY, _TINY)] * reached + list(zip(means, deviations, strict=True))
    texts = ((f"{mean:.14g}", f"{deviation:.14g}") for mean, deviation in moments)
    return continuous_function(name, imt, ends, dict(zip(states, texts, strict=True)))


def continuous_function(
    name: str, imt: str, ends: dict[str, str], moments: dict[str, tuple[str, str]]
) -> Function:
    element = Element("fragilityFunction", id=name, format="continuous", shape="logncdf")
    SubElement(element, "imls", {"imt": imt, **ends})
    for state, (mean, deviation) in moments.items():
        SubElement(element, "params", ls=state, mean=mean, stddev=deviation)
    return Function(element, "lognormal")


def vulnerability(name: str, curve: Curve, imt: str, factor: float) -> Function:
    if isinstance(curve, DiscreteLoss) and curve.levels[0] >= 0:
        element = Element("vulnerabilityFunction", id=name, dist="PM")
        SubElement(element, "imls", imt=imt).text = numbers_text(np.array(curve.levels) * factor)
        for ratio, row in zip(curve.ratios, curve.probabilities, strict=True):
            SubElement(element, "probabilities", lr=_number(ratio)).text = numbers_text(row)
        return Function(element, "table")
    distribution, columns, error, notes = _mean_losses(curve, factor)
    return Function(loss_element(name, distribution, imt, *columns), "table", error, notes)


def loss_element(name: str, dist: str, imt: str, levels: str, means: str, covs: str) -> Element:
    element = Element("vulnerabilityFunction", id=name, dist=dist)
    SubElement(element, "imls", imt=imt).text = levels
    SubElement(element, "meanLRs").text = means
    SubElement(element, "covLRs").text = covs
    return element


# An export asks whether a curve can be written before it writes it.
@lru_cache(maxsize=2048)
def _mean_losses(curve: Curve, factor: float) -> tuple[str, list[str], float, tuple[str, ...]]:
    """The distribution; the levels, means and CoVs as text; the error and the notes."""
    points = _with_spread_beside_zeros(tabulate(curve))
    levels, means, notes = points.levels, points.values[0], list(points.notes)
    if means.min() < 0 or means.max() > 1:
        worst = means.min() if means.min() < 0 else means.max()
        raise ConversionError(f"reaches {worst:.4g}, and a loss ratio lies between 0 and 1")
    spread = np.zeros_like(means) if points.variations is None else points.variations
    spread = np.where(means > 0, spread, 0.0)
    stated = stated_distribution(curve)
    with np.errstate(divide="ignore", over="ignore"):
        widest = np.sqrt(1 / means - 1)
    beta = points.variations is not None and stated != "lognormal"
    if beta and np.any(spread > widest * 1.001 + 1e-6):
        beta = False
        notes.append("Its spread is too wide for a beta distribution, so it is lognormal.")
    elif beta:
        spread = rounded(np.minimum(spread, widest * (1 - 1e-9)), 12)
    if points.variations is None:
        notes.append("It states no spread, so its coefficient of variation is written as 0.")
    elif stated is None and beta:
        notes.append("Its loss is written as a beta distribution of the same mean and spread.")
    # OpenQuake gives no loss below the first level, and its classical calculator would slope a
    # run of zeros. So the table starts at the last of them, or at a step up from it.
    first = max(int(np.argmax(means > 0)) - 1, 0)
    first += bool(not means[first] and levels[first + 1] - levels[first] < 1e-8 * levels[first])
    first = min(first, len(levels) - 2)
    columns = [numbers_text(column[first:]) for column in (levels * factor, means, spread)]
    return "BT" if beta else "LN", columns, points.error, tuple(notes)


def _with_spread_beside_zeros(points: Points) -> Points:
    """OpenQuake needs a CoV of 0 at a mean of 0, and would ramp it up over the whole next line.

    A point a ten-thousandth of the way along that line keeps the curve's own spread.
    """
    if points.variations is None:
        return points
    levels, means, spread = points.levels, points.values[0], points.variations
    added = [
        levels[zero] + 1e-4 * (levels[other] - levels[zero])
        for at in range(len(levels) - 1)
        for zero, other in ((at, at + 1), (at + 1, at))
        if not means[zero] and means[other] and spread[zero]
        if levels[at + 1] - levels[at] > 1e-6 * levels[at + 1]
    ]
    every = np.union1d(levels, added)
    means, spread = (rounded(np.interp(every, levels, row), 12) for row in (means, spread))
    return replace(points, levels=every, values=means[None], variations=spread)


def _number(value: float) -> str:
    return repr(float(value))


def numbers_text(values: Iterable[float]) -> str:
    return " ".join(map(_number, values))
