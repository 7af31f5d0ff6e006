"""A linear crane: a rigid upper works on two legs that are pinned to the deck."""

import math
from dataclasses import dataclass
from typing import Any

from derivation.motions.records.record import GRAVITY
from derivation.structures.wharf.wharf import Wharf

_SEA, _LAND, _CENTRE, _BEAM, _STAY = range(2_000_000, 2_000_005)
_STEEL_KPA = 2.1e8
# How much stiffer than the legs' sway the rest is.
_RIGID = 1e4


@dataclass(frozen=True, eq=False)
class Crane:
    """`rails` are the seaward and landward nodes that it stands on."""

    ops: Any
    wharf: Wharf
    rails: tuple[int, int]

    def build(self) -> None:
        """The legs get the stiffness that gives the period on a rigid deck."""
        ops, wharf = self.ops, self.wharf
        mass, height, deck = wharf.crane_share_t, wharf.portal_height_m, wharf.freeboard_m
        omega = 2 * math.pi / wharf.crane_period_s
        sway = mass * omega**2
        ops.node(_SEA, 0.0, float(deck + height))
        ops.node(_LAND, float(wharf.gauge_m), float(deck + height))
        centre = ((1 - wharf.seaward_share) * wharf.gauge_m, float(deck + wharf.crane_centre_m))
        ops.node(_CENTRE, *centre, "-mass", mass, mass, 0.0)
        ops.load(_CENTRE, 0.0, -GRAVITY * mass, 0.0)
        ops.geomTransf("Linear", _SEA)
        area, inertia = _RIGID * sway * height / _STEEL_KPA, sway * height**3 / (6 * _STEEL_KPA)
        for rail, top in zip(self.rails, (_SEA, _LAND), strict=True):
            leg = (area, _STEEL_KPA, inertia, _SEA)
            ops.element("elasticBeamColumn", top, rail, top, *leg, "-release", 1)
        upper = {_CENTRE: (_SEA, _CENTRE), _BEAM: (_SEA, _LAND), _STAY: (_LAND, _CENTRE)}
        for tag, ends in upper.items():
            ops.element("elasticBeamColumn", tag, *ends, area, _STEEL_KPA, _RIGID * inertia, _SEA)
        # Damping by mass would act on the motion of the ground as well.
        damping = (0.0, 2 * wharf.crane_damping / omega, 0.0, 0.0)
        ops.region(_SEA, "-eleOnly", _SEA, _LAND, "-rayleigh", *damping)

    def seaward_compression_kn(self) -> float:
        return -float(self.ops.basicForce(_SEA)[0])

    def portal_drift(self) -> float:
        moved = self.ops.nodeDisp
        sways = (
            moved(top, 1) - moved(rail, 1)
            for rail, top in zip(self.rails, (_SEA, _LAND), strict=True)
        )
        return float(max(map(abs, sways)) / self.wharf.portal_height_m)
