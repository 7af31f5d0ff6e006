"""The displacements at which a building reaches its damage states, and what they rest on."""

from catalog.curves import Demand
from catalog.errors import InvalidInputError
from catalog.model import Model
from derivation.structures.oscillator.backbone import Backbone
from derivation.structures.oscillator.inputs import (
    ThresholdInput,
    default_thresholds,
    read_thresholds,
)

TABLE_5_2 = "mediate"
# Printed tables round a threshold to just beyond the ultimate displacement; more is a mistake.
_ROUNDING = 1.05

Point = tuple[float, float]


def choose_thresholds(
    backbone: Backbone,
    thresholds: ThresholdInput | None,
    of_esrm20: bool = False,
    to_follow: str = "give `thresholds`",
) -> tuple[dict[str, float], Point | None, list[str]]:
    """The thresholds, the yield point if they follow from it, and what was assumed."""
    if thresholds is None or (isinstance(thresholds, str) and thresholds == TABLE_5_2):
        at_yield, reason = _yield_point(backbone, of_esrm20, to_follow)
        note = (
            f"Yield is at {at_yield[0]:.3g} m and {at_yield[1]:.3g} g, {reason}. The thresholds "
            f"follow from it and the ultimate displacement, {backbone.ultimate_m:.3g} m, by "
            "MEDiate Table 5-2, after Martins and Silva (2021)."
        )
        return default_thresholds(backbone, at_yield[0]), at_yield, [note]
    limits, ultimate = read_thresholds(thresholds), backbone.ultimate_m
    if max(limits.values()) > _ROUNDING * ultimate:
        raise InvalidInputError(
            f"The threshold {max(limits.values()):g} lies beyond the ultimate displacement, "
            f"{ultimate:g} m, where the building has collapsed. Give spectral displacements in m."
        )
    notes = [
        f"The threshold of {state}, {limit:g} m, is lowered to the ultimate displacement, "
        f"{ultimate:g} m, since a collapse reaches every state."
        for state, limit in limits.items()
        if limit > ultimate * (1 + 1e-9)
    ]
    return {state: min(limit, ultimate) for state, limit in limits.items()}, None, notes


def late_start(limits: dict[str, float], published: Model | None) -> tuple[str, ...]:
    """Table 5-2 can put slight damage beyond a building's own partial collapse."""
    if not (published and isinstance(published.curve, Demand)):
        return ()
    mildest, start = next(iter(limits.items()))
    own = zip(published.states, published.curve.thresholds, strict=True)
    passed = [f"{state} at {limit:g} m" for state, limit in own if _ROUNDING * limit < start]
    text = (
        f"The mildest state here, {mildest}, starts at {start:.3g} m. By then {published.id} has "
        f"passed {', '.join(passed)}, so these curves leave that damage out."
    )
    return (text,) if passed else ()


def _yield_point(backbone: Backbone, of_esrm20: bool, to_follow: str) -> tuple[Point, str]:
    """In the curves of ESRM20 and of GEM's toolkit, yield is a row: the second of three or more."""
    corners = list(zip(backbone.displacement_m, backbone.acceleration_g, strict=True))
    theirs, ours = corners[len(corners) > 2], backbone.yield_point
    if of_esrm20:
        return theirs, "the corner that stands for yield in ESRM20's curves"
    reason = "the corner of the bilinear curve of equal area (after FEMA 356)"
    if len(corners) in (3, 4) and theirs[0] > ours[0] and theirs[1] > _ROUNDING * ours[1]:
        reason += (
            f". GEM's vulnerability toolkit would take the second corner, {theirs[0]:.3g} m, and "
            f"so start damage later; {to_follow} to follow it"
        )
    return ours, reason
