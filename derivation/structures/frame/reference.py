"""The reference frame of section 2, with the sections that the report does not give."""

from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError
from derivation.motions.records.record import GRAVITY
from derivation.structures.frame.confinement import (
    Ties,
    core_concrete,
    cover_concrete,
    rotation_limits,
)
from derivation.structures.frame.frame import Frame
from derivation.structures.frame.sections import Section, Steel
from derivation.structures.frame.statics import Push, first_drift, modes, pushovers

# Table 1: the first three periods of each kind of mode.
PRINTED_PERIODS_S = {"x": (0.75, 0.24, 0.13), "y": (0.96, 0.29, 0.15), "twist": (0.85, 0.26, 0.14)}
PERIOD_TOLERANCE = 0.1

# Slab, flooring and partitions, with 30 % of the live load. The roof has neither, nor snow.
_FLOORS_KPA = (3.1 + 1.3 + 2.0 + 0.3 * 2.0,) * 4 + (3.1 + 1.3,)
_COVER = cover_concrete(28.0, 32_000.0, 0.0035, class_mpa=28.0)
_CORE = core_concrete(_COVER, 1.35, 0.008)
_STEEL = Steel(450.0, 210_000.0, 0.005, 0.075)
# With these ties Mander's model gives a gain within the report's 1.3 to 1.4.
TIES = Ties(0.008, 0.075, _STEEL)
_PUSH_STEP = 0.002
# Of a first mode that is nearly a straight line.
_EFFECTIVE_MASS, _PARTICIPATION = 0.8, 1.3

Size = tuple[float, float]


@dataclass(frozen=True, eq=False, repr=False)
class Building:
    """The frame, and its static analyses, which run when first asked for."""

    frame: Frame

    @cached_property
    def modes(self) -> pd.DataFrame:
        """The periods and mass shares under gravity, beside the periods of Table 1."""
        found = modes(self.frame)
        found["kind"] = found[list(PRINTED_PERIODS_S)].idxmax(axis=1)
        order = found.groupby("kind").cumcount()
        found["printed_s"] = [
            (*PRINTED_PERIODS_S[kind], np.nan)[min(index, 3)]
            for kind, index in zip(found["kind"], order, strict=True)
        ]
        found["difference"] = found["period_s"] / found["printed_s"] - 1
        return found.set_axis(pd.RangeIndex(1, len(found) + 1, name="mode"))

    @cached_property
    def pushovers(self) -> dict[str, pd.DataFrame]:
        """Along x and along y, under forces in proportion to mass and height."""
        curves = pushovers([Push(self.frame, axis, _PUSH_STEP) for axis in (0, 1)])
        return dict(zip("xy", curves, strict=True))

    @property
    def damped(self) -> Frame:
        """The frame as it is shaken, with the report's rule for damping applied to its own modes.

        The two periods are 1.5 times the first, and that by which 90 % of the mass has moved.
        """
        periods, moved = self.modes["period_s"], self.modes[["x", "y"]].cumsum().min(axis=1)
        last = min(int((moved < 0.9).sum()), len(periods) - 1)
        long, short = round(1.5 * float(periods.iloc[0]), 3), round(float(periods.iloc[last]), 3)
        return replace(self.frame, damping_periods_s=(long, short))

    @property
    def period_gap(self) -> float:
        """The largest relative difference of the first six periods from Table 1."""
        return float(self.modes["difference"].iloc[:6].abs().max())

    @property
    def as_printed(self) -> bool:
        """Whether the first six periods are within 10 % of Table 1."""
        return self.period_gap <= PERIOD_TOLERANCE

    @property
    def stands_for_report(self) -> bool:
        """Whether it has the report's periods, or the sections assumed for the report's frame."""
        members, assumed = attrgetter("column", "beam", "edge_beam"), reference_frame().frame
        return members(self.frame) == members(assumed) or self.as_printed

    @property
    def mean_periods_s(self) -> tuple[float, float]:
        """The first and the second period, each the mean of x and y; Table 1's if they hold."""
        own = self.modes.groupby("kind")["period_s"].apply(list)
        periods = PRINTED_PERIODS_S if self.as_printed else own
        first, second = (round((periods["x"][k] + periods["y"][k]) / 2, 3) for k in (0, 1))
        return first, second

    def collapse_estimate_g(self, collapse_drift: float) -> float:
        """Roughly the first-mode spectral acceleration at collapse, to select records by.

        The cracked frame obeys the equal-displacement rule, on a spectrum of constant velocity.
        """
        estimates = []
        for curve in self.pushovers.values():
            shear = 0.75 * curve["base_shear"].max()
            last = min(first_drift(curve, "mechanism"), collapse_drift)
            drifts = (first_drift(curve, "base_shear", shear), last)
            cracked, ultimate = np.interp(drifts, curve["drift"], curve["roof_drift"])
            to_metres = sum(self.frame.storeys_m) / _PARTICIPATION
            frequency = np.sqrt(GRAVITY * shear / _EFFECTIVE_MASS / (cracked * to_metres))
            velocity = frequency * ultimate * to_metres
            estimates.append(2 * np.pi / self.mean_periods_s[0] * velocity / GRAVITY)
        return float(min(estimates))

    def __repr__(self) -> str:
        return f"Five-storey frame of {self.frame.weight_kn:.0f} kN"


def reference_frame(
    *,
    column_m: Size = (0.31, 0.45),
    beam_m: Size = (0.3, 0.45),
    edge_beam_m: Size = (0.3, 0.3),
    column_bar_mm: float = 24,
    beam_bar_mm: float = 18,
    edge_beam_bar_mm: float = 16,
    rotation_factor: float = 1,
    damping: float = 0.03,
    integration_points: int = 3,
    fibre_layers: int = 4,
) -> Building:
    """Five storeys of 3 m on three by three bays of 5 m. Sizes are width and depth.

    A column has eight bars, and its depth lies along x. A beam has four bars above and three below.
    The columns' mean chord-rotation capacity is divided by `rotation_factor`.
    """
    if not 0.5 <= rotation_factor <= 3:
        raise InvalidInputError(f"Give a rotation factor from 0.5 to 3, not {rotation_factor:g}.")
    if integration_points not in (3, 5, 7) or not 4 <= fibre_layers <= 20:
        raise InvalidInputError("Give 3, 5 or 7 integration points, and 4 to 20 fibre layers.")
    if not 0 <= damping <= 0.2:
        raise InvalidInputError(f"Damping is a ratio from 0 to 0.2, not {damping:g}.")

    def section(size: Size, bars: tuple[int, ...], bar_mm: float) -> Section:
        return Section(float(size[0]), float(size[1]), bars, bar_mm / 1000, _COVER, _CORE, _STEEL)

    frame = Frame(
        storeys_m=(3.0,) * 5,
        bays=3,
        bay_m=5.0,
        floors_kpa=_FLOORS_KPA,
        column=section(column_m, (3, 2, 3), column_bar_mm),
        beam=section(beam_m, (4, 3), beam_bar_mm),
        edge_beam=section(edge_beam_m, (4, 3), edge_beam_bar_mm),
        damping=float(damping),
        damping_periods_s=(1.425, 0.241),  # the report's; `Building.damped` puts in the frame's own
        points=integration_points,
        layers=fibre_layers,
    )
    axial_kn = np.cumsum(frame.joint_weights_kn[::-1], axis=0)[::-1]

    def limit(force_kn: float) -> Size:
        along_x, along_y = rotation_limits(frame.column, TIES, force_kn, frame.storeys_m[0])
        return along_x / rotation_factor, along_y / rotation_factor

    limits = tuple(tuple(map(limit, forces)) for forces in axial_kn.tolist())
    return Building(replace(frame, rotation_limits=limits))
