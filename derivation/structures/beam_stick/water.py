"""A flood's force on a façade: MEDiate equation 5-1 and Table 5-4, and still-water pressure."""

from dataclasses import dataclass

from derivation.motions.records import GRAVITY

# Fresh water in t/m³, times the factor k_s for suspended solids.
DENSITY = 1.0 * 1.1
CLOSURE = 0.7
# Table 5-4 as printed, with its jumps at 12 and 16: the highest B/h, the slope and the intercept.
_DRAG = (
    (12, 0.0, 1.25),
    (16, 0.01525, 1.1),
    (36, 0.01, 1.14),
    (60, 0.010417, 1.125),
    (100, 0.00125, 1.675),
    (120, 0.01, 0.8),
)


def drag_coefficient(width_to_depth: float) -> float:
    """C_d of ASCE 7-16, as fitted by Baiguera et al. (2022)."""
    rows = (a * width_to_depth + b for top, a, b in _DRAG if width_to_depth <= top)
    return next(rows, 2.0)


@dataclass(frozen=True)
class Flood:
    """`hydrostatic` is the share of still-water pressure that nothing balances from behind."""

    depth_m: float
    velocity_m_s: float
    hydrostatic: float = 1.0

    def force(self, width_m: float, bottom_m: float, top_m: float) -> tuple[float, float]:
        """The force in kN on a strip of façade between two heights, and the height of its line."""
        top_m = min(top_m, self.depth_m)
        if top_m <= bottom_m:
            return 0.0, bottom_m
        drag = drag_coefficient(width_m / self.depth_m) * self.velocity_m_s**2 / 2
        low, high = (
            DENSITY * (drag + self.hydrostatic * GRAVITY * (self.depth_m - height))
            for height in (bottom_m, top_m)
        )
        if low == 0:
            return 0.0, bottom_m
        rise = top_m - bottom_m
        centre = bottom_m + rise * (low + 2 * high) / (3 * (low + high))
        return CLOSURE * width_m * rise * (low + high) / 2, centre
