"""Finding and repairing fragility curves that cross."""

import numpy as np

from catalog.curves import Curve, Mixture, StateDependent, Uncrossed
from catalog.curves.sampling import grid
from catalog.harmonise.options import Repair
from catalog.harmonise.steps import Harmonised, Step

# Lognormal curves of unequal dispersion all cross somewhere; this little does not count.
NEGLIGIBLE = 1e-6
_METHODS = {
    "raise": "a milder state is raised to the more severe one where they cross",
    "lower": "a more severe state is lowered to the milder one where they cross",
}


def largest_crossing(curve: Curve) -> float:
    """The most by which a state's probability of exceedance passes that of a milder one."""
    if isinstance(curve, StateDependent):
        return max(largest_crossing(part) for part in curve.curves if part)
    if isinstance(curve, Mixture) and curve.form == "logic_tree":  # each branch is run on its own
        return max(largest_crossing(branch.curve) for branch in curve.branches)
    at = [grid(curve, 1000)]
    if curve.dimensions == 2:
        at = [at[0][::5, None], np.geomspace(1e-4, 1e4, 200)]
    values = curve.evaluate(*at)
    return float((values - np.minimum.accumulate(values)).max())


def repair_crossings(done: Harmonised, repair: Repair) -> Harmonised:
    """Curves that do not cross keep their form."""
    curve = done.model.require_curve()
    if (size := largest_crossing(curve)) <= NEGLIGIBLE:
        return done
    step = Step(
        kind="crossings",
        before="crossing curves",
        after="ordered curves",
        method=_METHODS[repair],
        error=size,
    )
    return done.then(step, curve=_uncrossed(curve, repair))


def _uncrossed(curve: Curve, repair: Repair) -> Curve:
    if isinstance(curve, StateDependent):
        return curve.replace(curves=[part and _uncrossed(part, repair) for part in curve.curves])
    if isinstance(curve, Mixture) and curve.form == "logic_tree":
        parts = [part.replace(curve=_uncrossed(part.curve, repair)) for part in curve.branches]
        return curve.replace(branches=parts)
    return curve if largest_crossing(curve) <= NEGLIGIBLE else Uncrossed(curve=curve, repair=repair)
