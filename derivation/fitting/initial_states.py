"""From the joint probit to a fit: the initial states that get curves, and the doubts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri, xlogy

from catalog.curves import AnyCurve, Curve, StateDependent
from catalog.curves.state_dependent import INTACT, by_initial_state
from catalog.errors import FitError
from derivation.fitting import checks, probit
from derivation.fitting.engine import Array, Estimate
from derivation.fitting.goodness import Evidence, check_agreement
from derivation.fitting.joint import Joint
from derivation.fitting.probit import Codes
from derivation.fitting.regression import Regression
from derivation.fitting.result import Basis, Fit, assemble, curve_of

_LEVEL = 0.05  # of the likelihood-ratio tests
_TAIL = 0.05  # the probability beyond which ordered tails may still cross
_LARGE_SHIFT = 0.05  # in ln median
_LARGE_CROSSING = 0.01  # in probability


def fit_jointly(
    evidence: Evidence, before: Codes, after: Codes, states: tuple[str, ...], *, tails: bool
) -> Fit:
    """Fit rows that went from state number `before` to `after`, at intensities above zero."""
    labels, logs = (INTACT, *states), np.log(evidence.intensities.T)
    starts: list[int] = []
    doubts = []
    for start, label in enumerate(labels[:-1]):
        rows = before == start
        try:
            own = _screen(logs[rows], after[rows] - start, states[start:], first=not starts)
        except FitError as error:
            doubts.append(f"There is no curve from {label}. {error}")
        else:
            starts.append(start)
            doubts += [f"From {label}: {text}" for text in own]
    if not starts:
        raise FitError(" ".join(doubts))
    used = np.isin(before, starts)
    evidence, logs = evidence.take(used), logs[used]
    checks.check_spread(logs)
    joint, free, regression = _solve(Joint(logs, before[used], after[used], len(states)))
    doubts += _check_slopes(joint, free)
    held, disagreement = _remarks_on_order(joint, free, regression.estimate, labels)
    if tails:
        joint, regression = _with_tails(joint)

    names, basis = _basis(joint, regression, evidence, states)
    curve = curve_of(basis)
    assert isinstance(curve, StateDependent)
    points, goodness = [], {}
    for start, (label, part) in zip(starts, by_initial_state(curve), strict=True):
        rows = joint.before == start
        seen, reached = evidence.take(rows), np.arange(start, len(states))[:, None]
        outcomes = (joint.after[rows] > reached).astype(float)
        spent = 1 + logs.shape[1] / len(outcomes)
        p_value = goodness[f"p_value|{label}"] = seen.p_value(part, outcomes, spent)
        points.append(seen.points(part, outcomes).assign(initial_state=label))
        own = checks.check_events(part.outputs, outcomes.sum(axis=1), rows.sum())
        own += probit.check_reach(part, seen) + check_agreement(p_value)
        doubts += [f"From {label}: {text}" for text in own]
    return assemble(
        "state-dependent",
        names,
        basis,
        points=pd.concat(points),
        goodness=goodness,
        doubts=[*disagreement, *doubts, *(() if tails else _check_tails(curve, evidence))],
        notes=[_method(joint, labels), *held],
    )


def _screen(logs: Array, codes: Codes, states: Sequence[str], *, first: bool) -> list[str]:
    """Refuse an initial state whose rows the others cannot make up for, and give its doubts."""
    doubts = checks.check_size(len(codes))
    # The curves of a less damaged asset bound a median from above. Nothing does so from below.
    missing = [*states[: codes.min()], *(states[codes.max() :] if first else ())]
    if missing:
        raise checks.StateNotReachedError(
            f"The data do not bracket {', '.join(missing)}. Add observations at "
            f"{'lower' if codes.min() else 'higher'} intensities."
        )
    varying = [column for column in logs.T if np.ptp(column) > 0]
    if codes.any() and varying:
        score = max(np.corrcoef(column, codes)[0, 1] for column in varying) * np.sqrt(len(codes))
        try:
            doubts += checks.check_slope(score, "damage")
        except checks.FlatSlopeError as error:
            # A few rows can look flat by chance, and may rest on the slope of the others.
            if len(codes) >= 2 * checks.ENOUGH_POINTS:
                raise
            doubts.append(str(error))
    return doubts + probit.check_gaps(states, np.bincount(codes))


def _solve(joint: Joint) -> tuple[Joint, Estimate, Regression]:
    """Start from one dispersion, and add the most telling split for as long as it is significant.

    Splits are tested without the order, lest a wider curve be used to hide a disagreement.
    """
    free, held = joint.free(joint.flat()), joint.ordered(joint.flat())
    if free is None or held is None:
        gained = (joint.after - joint.before).astype(float)
        raise checks.separation(
            joint.logs.sum(axis=1), gained, np.ones(len(gained)), "damage", probit.STEP
        )
    while True:
        begin, trials = np.append(free.values, 0), []
        for start in sorted({*joint.starts[1:]} - {*joint.splits}):
            split = replace(joint, splits=(*joint.splits, start))
            if (found := split.free(begin)) and _p_value(found, free, 1) < _LEVEL:
                trials.append((split, found))
        for split, found in sorted(trials, key=lambda trial: -trial[1].log_likelihood):
            if better := split.ordered(np.append(held.values, 0)):
                joint, free, held = split, found, better
                break
        else:
            return joint, free, held


def _with_tails(joint: Joint) -> tuple[Joint, Regression]:
    """Start from one dispersion, where the tails are in order; stay there if the search fails."""
    shared = replace(joint, splits=(), tail=float(-ndtri(_TAIL)))
    first = shared.ordered(shared.flat())
    assert first is not None  # `_solve` has found it
    split = replace(shared, splits=joint.splits)
    found = split.ordered(np.pad(first.values, (0, len(joint.splits))))
    return (split, found) if found else (shared, first)


def _p_value(wider: Estimate, narrower: Estimate, freedom: int) -> float:
    return float(chdtrc(freedom, 2 * max(wider.log_likelihood - narrower.log_likelihood, 0)))


def _check_slopes(joint: Joint, free: Estimate) -> list[str]:
    """Each slope's likelihood ratio, given the other; with one measure, against no slope at all."""
    doubts, measures = [], joint.logs.shape[1]
    counts = np.array(pd.crosstab(joint.before, joint.after), float)
    flat = float(xlogy(counts, counts / counts.sum(axis=1, keepdims=True)).sum())
    for index in range(measures):
        rest = replace(joint, logs=np.delete(joint.logs, index, axis=1), splits=())
        without = rest.free(rest.flat()) if measures > 1 else None
        gain = free.log_likelihood - (without.log_likelihood if without else flat)
        score = np.sign(free.values[joint.slopes[index]]) * np.sqrt(2 * max(gain, 0))
        what = "damage" if measures == 1 else f"damage, in measure {index + 1},"
        doubts += checks.check_slope(score, what)
    return doubts


def _basis(
    joint: Joint, regression: Regression, evidence: Evidence, states: tuple[str, ...]
) -> tuple[list[str], Basis]:
    forms = {k: probit.form(states[k:], evidence) for k in joint.starts}
    cuts = np.cumsum([len(form.names) for form in forms.values()])[:-1]

    def convert(theta: Array) -> Array:
        return np.hstack([form.convert(joint.natural(theta, k)) for k, form in forms.items()])

    def build(values: Array) -> AnyCurve:
        shares = dict(zip(forms, np.split(values, cuts), strict=True))
        curves = [forms[k].build(shares[k]) if k in forms else None for k in range(len(states))]
        return StateDependent(states=states, curves=curves)

    names = [f"{name}|{(INTACT, *states)[k]}" for k, form in forms.items() for name in form.names]
    return names, Basis(evidence, regression.mapped(convert), build)


def _method(joint: Joint, labels: Sequence[str]) -> str:
    groups = np.split(joint.starts, np.searchsorted(joint.starts, sorted(joint.splits)))
    return (
        "One ordinal probit by maximum likelihood for all initial states, in which no median rises "
        "with initial damage. Initial states share a dispersion unless the data tell them apart: "
        + "; ".join(f"one from {', '.join(labels[k] for k in group)}" for group in groups)
        + "."
        + f" The order holds at all probabilities from {_TAIL} to {1 - _TAIL}." * (joint.tail > 0)
        + " All surfaces weigh the two measures alike." * (joint.logs.shape[1] > 1)
    )


def _remarks_on_order(
    joint: Joint, free: Estimate, held: Estimate, labels: Sequence[str]
) -> tuple[list[str], list[str]]:
    """The notes and the warnings: a reversal that is slight and within chance is only noted."""
    slope = free.values[joint.slopes].sum()
    logs = {
        (k, j): value / slope if j <= joint.after[joint.before == k].max() else np.inf
        for (k, j), value in zip(joint.cells, free.values, strict=False)
    }
    rises = {
        (mild, k, j): logs[k, j] - logs[mild, j]
        for mild in joint.starts
        for k, j in logs
        if k > mild and logs[k, j] > logs[mild, j]
    }
    if not rises or free.log_likelihood - held.log_likelihood < 1e-3:
        return [], []
    (mild, start, state), rise = max(rises.items(), key=lambda item: item[1])
    # The count of reversed medians errs towards chance, as the test's degrees of freedom.
    p_value = _p_value(free, held, len({cell[1:] for cell in rises}))
    found = f"{np.exp(logs[start, state]):.3g}" if rise < np.inf else "out of their reach"
    text = (
        f"The data disagree with the order of the initial states: they put the median of "
        f"{labels[state]} higher from {labels[start]} ({found}) than from {labels[mild]} "
        f"({np.exp(logs[mild, state]):.3g}), as if damage helped. The fit holds the order, which "
        "raises the less damaged curve's median as it lowers the other. "
    )
    if p_value < _LEVEL:
        advice = "Check that the initial states hold like assets, and are numbered mildest first."
        return [], [f"{text}This is more than chance (p = {p_value:.1g}). {advice}"]
    text += f"Chance can explain this (p = {p_value:.1g})."
    return ([], [text]) if rise > _LARGE_SHIFT else ([text], [])


def _check_tails(curve: StateDependent, evidence: Evidence) -> Iterator[str]:
    """Curves of unequal dispersion cross somewhere, even with their medians in order."""

    def values(part: Curve) -> Array:
        return part.evaluate(*evidence.intensities)

    for (mild, one), (label, other) in pairwise(by_initial_state(curve)):
        excess = (values(one)[-len(other.outputs) :] - values(other)).max()
        if excess > _LARGE_CROSSING:
            yield (
                f"The curves from {label} and from {mild} differ in dispersion, so they cross in a "
                f"tail, by up to {excess:.2g} before any dispersion is added. Use the higher there."
            )
