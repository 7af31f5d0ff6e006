"""Units that do not fit their measure, and dispersions that are more likely a slip."""

from collections.abc import Iterator, Sequence

from catalog.checks.finding import Finding, found
from catalog.checks.limits import factor_to
from catalog.checks.traces import Trace, parts
from catalog.curves import CappedLognormal
from catalog.errors import UnitError
from catalog.measures import STANDARD_UNITS
from catalog.model import Model

DISPERSIONS = (0.05, 2.0)


def check_plausibility(model: Model, traces: Sequence[Trace]) -> Iterator[Finding]:
    if traces:
        yield from _dispersions(model)
    for measure in model.measures:
        standard = STANDARD_UNITS.get(measure.name, measure.unit)
        try:
            factor_to(standard, measure)
        except UnitError:
            text = (
                f"{measure.label} is given in {measure.unit!r}, which does not convert to its "
                f"usual unit ({standard or 'no unit'}). Check the measure and its unit."
            )
            yield found(model, "unit", "error", text)


def _dispersions(model: Model) -> Iterator[Finding]:
    low, high = DISPERSIONS
    odd = {
        f"{dispersion:.3g} for {state}": None
        for part in parts(model.require_curve())
        if (shape := part if isinstance(part, CappedLognormal) else part.as_lognormal())
        for state, dispersion in zip(shape.states, shape.dispersions, strict=True)
        if not low <= dispersion <= high
    }
    if odd:
        text = (
            f"The dispersion is {', '.join(odd)}, outside the usual {low:g} to {high:g}. "
            "It must be the standard deviation of the natural logarithm."
        )
        yield found(model, "dispersion", "warning", text)
