"""Curves that no real asset follows: damage at an absurd intensity, or at none.

A ranking asks this of every model that could win, so a curve is evaluated at a few points only.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from catalog.checks.finding import Finding, Rule, Severity, found
from catalog.checks.limits import build_of, limits_of, quantity_of
from catalog.checks.severities import ANY, severities
from catalog.checks.soundness import MINOR
from catalog.checks.traces import Trace, traces
from catalog.curves import CappedLognormal, Curve, Floats, Limited, Mixture, StateDependent
from catalog.curves.state_dependent import INTACT
from catalog.model import Model
from catalog.vocabulary import NO_DAMAGE, term

IMPLAUSIBLE = "The curve is implausible: "
# A loss curve that stays below this is a stand-in for none, and has no size to judge.
_NO_LOSS = 1e-6
# Less than this share of the greatest value, at zero intensity, is the tail of a formula.
_TRACE = 1e-3
# A table that ends below this probability does not show where its state comes.
_HARDLY = 0.1
# Files of state-dependent curves give a state that is already reached a median below this.
_AT_ONCE = 1e-8
# Where a curve's greatest value is sought, as shares of its span.
_ALONG = np.linspace(0.1, 1, 10)
_SOUND = ("", INTACT, NO_DAMAGE, "none", "undamaged", "ds0", "d0", "0", "0.0")
_DRY = (
    " That may be right if depth is measured from the floor, but an asset that stays dry and is "
    "given a depth of 0 gets it too. --zero-is-dry spares those."
)


class Doubt(NamedTuple):
    """`what` is a clause. Only an `absurd` curve is passed over when models are chosen."""

    rule: Rule
    severity: Severity
    what: str
    advice: str
    absurd: bool = True


def check_magnitude(model: Model) -> Iterator[Finding]:
    for doubt in _doubts(model):
        start = IMPLAUSIBLE if doubt.absurd else "The curve starts above zero: "
        yield found(model, doubt.rule, doubt.severity, f"{start}{doubt.what}.{doubt.advice}")


def implausibility(model: Model) -> str:
    """Why the model's curve is implausible, as a clause; empty if it is not.

    An explanation changes nothing here: a curve that is faithful to its source can be absurd.
    """
    return next((doubt.what for doubt in _doubts(model) if doubt.absurd), "")


def _doubts(model: Model) -> Iterator[Doubt]:
    started = term(str(model.conditions.get("initial_state", ""))) not in _SOUND
    by_state = isinstance(model.curve, StateDependent)
    for trace in traces(model):
        damaged = started or (by_state and trace.case != f"From {INTACT}")
        for part in _branches(trace):
            yield from _out_of_range(part, damaged)
        if not damaged and not _medians(trace.curve):
            yield from _at_zero(trace)


def _branches(trace: Trace) -> Iterator[Trace]:
    """The parts of a mixture, since one in a wrong unit may hardly move their mean."""
    if not isinstance(trace.curve, Mixture):
        yield trace
        return
    for branch in (branch for branch in trace.curve.branches if branch.weight):
        case = ", ".join(filter(None, [trace.case, f"Branch {branch.name}"]))
        yield from _branches(Trace(trace.model, branch.curve, case))


def _out_of_range(trace: Trace, damaged: bool) -> Iterator[Doubt]:
    model, states = trace.model, trace.curve.outputs
    build = build_of(model.asset_type, model.taxonomy)
    grades = severities(model.require_curve().outputs, model.damage_scale)[-len(states) :]
    limits = [
        [limit for grade in grades if (limit := limits_of(m, model.hazard, build, grade, damaged))]
        for m in model.measures
    ]
    if not all(limits):
        return
    sides = _sides(trace, limits, damaged)
    if not any(sides):
        return
    clauses = [_clause(trace, at, side, limits) for at, side in enumerate(sides) if side]
    # The worst of the states that are too strong, or that are too weak.
    what = clauses[-1] + f"; {len(clauses) - 1} more state(s) are out of range" * bool(clauses[1:])
    widest = [limits_of(m, model.hazard, "other", ANY, damaged) for m in model.measures]
    every = _sides(trace, [[limit] * len(states) for limit in widest if limit], damaged)
    rule: Rule = "unit" if abs(sum(every)) == len(states) else "implausible"
    advice = " Check its unit." if abs(sum(sides)) == len(states) else " Check it and its unit."
    yield Doubt(rule, "warning", _of_case(trace, what), advice)


def _sides(trace: Trace, limits: list[list[tuple[float, float]]], damaged: bool) -> list[int]:
    """For each output: -1 if its median is below its limits, 1 if above, and otherwise 0."""
    if medians := _medians(trace.curve):
        return [
            (median > high) - (median < low and not (damaged and median < _AT_ONCE))
            for median, (low, high) in zip(medians, limits[0], strict=True)
        ]
    curve, count = trace.curve, len(limits[0])
    end = max(curve.span()[1], 0.0) if curve.dimensions == 1 else np.inf
    # For each measure: no intensity, each state's lowest, and each state's highest.
    points = [np.array([_AT_ONCE, *np.ravel(own, "F")]) for own in limits]
    if curve.dimensions == 1:
        points = [np.minimum(np.append(points[0], end * _ALONG), end)]
    values = curve.evaluate(*points)
    start, peak = values[:, 0], values.max(axis=1)
    low, high = np.diagonal(values[:, 1:]), np.diagonal(values[:, 1 + count :])
    fragile = trace.model.kind == "fragility"
    shown = peak >= (_HARDLY if fragile else _NO_LOSS)
    # What is there from the start is judged apart; the rest must not come all at once.
    weak = shown & (peak - start > MINOR * peak) & (low >= (start + peak) / 2)
    highest = np.array(limits[0])[:, 1]
    strong = (high < 0.5 if fragile else shown & (high < peak / 2)) & (highest <= end)
    if inner := _unlimited(trace):
        strong = np.array(inner) > highest
    return list((strong.astype(int) - weak).tolist())


def _medians(curve: Curve) -> tuple[float, ...]:
    shape = curve if isinstance(curve, CappedLognormal) else curve.as_lognormal()
    return shape.medians if shape else ()


def _unlimited(trace: Trace) -> tuple[float, ...]:
    """The medians of a fragility curve that is cut off, perhaps long before it reaches them."""
    curve = trace.curve
    return _medians(curve.curve) if isinstance(curve, Limited) and trace.model.states else ()


def _clause(trace: Trace, at: int, side: int, limits: list[list[tuple[float, float]]]) -> str:
    model, curve = trace.model, trace.curve
    name = f"the median of {curve.outputs[at]}"
    name = name if model.kind == "fragility" else "half of its greatest loss"
    ends = [own[at][side > 0] for own in limits]
    bound = " and ".join(trace.level(end, index) for index, end in enumerate(ends))
    beyond = f"{'above' if side > 0 else 'below'} the plausible {bound}"
    labels = " and ".join(measure.label for measure in model.measures)
    median = (_medians(curve) or _unlimited(trace) or trace.medians)[at]
    if curve.dimensions > 1 or not (median - ends[0]) * side > 0:
        return f"{name} in {labels} lies {beyond}"
    return f"{name} is at {labels} {trace.level(median)}, {beyond}"


def _at_zero(trace: Trace) -> Iterator[Doubt]:
    model, curve = trace.model, trace.curve
    values: Floats = curve.evaluate(*[0.0] * curve.dimensions)[:, 0]
    if not (value := float(values.max())) > 0:
        return
    peak = 1.0 if model.kind == "fragility" else float(trace.values.max())
    quantity, _ = quantity_of(model.measures[0], model.hazard) or ("", 1.0)
    # Zero is no degree of a macroseismic scale, and its models have long tails.
    least = MINOR if quantity == "macroseismic intensity" else _TRACE
    if not peak > _NO_LOSS or value <= least * peak:
        return
    name = f"the probability of {curve.outputs[values.argmax()]}"
    name = name if model.kind == "fragility" else "the mean loss"
    labels = " and ".join(measure.label for measure in model.measures)
    what = _of_case(trace, f"{name} is {value:.2g} at zero {labels}")
    if quantity == "depth":
        # A curve with depths below zero shows that it means to count from the floor.
        yield Doubt("at_zero", "note" if curve.span()[0] < 0 else "warning", what, _DRY, False)
    else:
        advice = " It falls on assets that the hazard does not reach."
        yield Doubt("at_zero", "warning", what, advice, value > MINOR * peak)


def _of_case(trace: Trace, what: str) -> str:
    return f"{trace.case[0].lower()}{trace.case[1:]}, {what}" if trace.case else what
