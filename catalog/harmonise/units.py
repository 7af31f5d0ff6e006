"""Exact changes of unit."""

import math

from catalog.curves import (
    CappedLognormal,
    Curve,
    Expectation,
    Limited,
    Mixture,
    StateDependent,
    Surface,
    Uncrossed,
)
from catalog.errors import ConversionError, UnitError
from catalog.harmonise.steps import Harmonised, Step
from catalog.measures import unit_factor


def convert_units(done: Harmonised, unit: str) -> Harmonised:
    """The model with its intensities in `unit`; for two measures, `"cm,m/s"`."""
    model = done.model
    units = [part.strip() for part in unit.split(",")]
    if units == [measure.unit for measure in model.measures]:
        return done
    before = " and ".join(map(str, model.measures))
    if len(units) != len(model.measures):
        raise ConversionError(f"{model.id} is in {before}. Give one unit for each measure.")
    try:
        factors = [
            unit_factor(old.unit, new) for old, new in zip(model.measures, units, strict=True)
        ]
    except UnitError as error:
        raise ConversionError(f"{model.id} is in {before}. {error}") from None
    measures = [old.replace(unit=new) for old, new in zip(model.measures, units, strict=True)]
    step = Step(
        kind="unit",
        before=before,
        after=" and ".join(map(str, measures)),
        method=f"exact, × {' and '.join(f'{factor:.10g}' for factor in factors)}",
    )
    return done.then(
        step,
        measures=measures,
        curve=rescale(model.require_curve(), *factors),
        valid_range=[
            (low * factor, high * factor)
            for (low, high), factor in zip(model.valid_range, factors, strict=False)
        ],
    )


def rescale(curve: Curve, *factors: float) -> Curve:
    """The curve for intensities multiplied by `factors`, with its branches and states kept."""
    if set(factors) == {1.0}:
        return curve
    if isinstance(curve, StateDependent):
        return curve.replace(curves=[part and rescale(part, *factors) for part in curve.curves])
    if isinstance(curve, Mixture):
        parts = [part.replace(curve=rescale(part.curve, *factors)) for part in curve.branches]
        return curve.replace(branches=parts)
    if isinstance(curve, Expectation | Uncrossed):
        return curve.replace(curve=rescale(curve.curve, *factors))
    if isinstance(curve, Surface):
        shift = sum(s * math.log(factor) for s, factor in zip(curve.slopes, factors, strict=True))
        return curve.replace(
            thresholds=[threshold + shift for threshold in curve.thresholds],
            extent=[end * factor for end, factor in zip(curve.extent, factors, strict=True)],
        )
    if isinstance(curve, Limited):
        limits = {name: getattr(curve, name) for name in ("minimum", "maximum", "no_damage_limit")}
        scaled = {name: limit and limit * factors[0] for name, limit in limits.items()}
        return curve.replace(curve=rescale(curve.curve, *factors), **scaled)
    if isinstance(curve, CappedLognormal):
        return curve.replace(medians=[median * factors[0] for median in curve.medians])
    return (curve.as_lognormal() or curve).rescaled(factors[0])
