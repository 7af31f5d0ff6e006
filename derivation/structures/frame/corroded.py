"""The case-study frame of section 6.2.1.1 at any corrosion, and its damage thresholds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError, RunError
from catalog.measures import IntensityMeasure
from derivation.motions.records.record import Array
from derivation.structures.frame.confinement import Ties, cover_concrete
from derivation.structures.frame.deterioration import Pitting, corroded
from derivation.structures.frame.frame import Frame
from derivation.structures.frame.sections import Section, Steel
from derivation.structures.frame.statics import Push, first_drift, modes, pushovers

STATES = ("DS1", "DS2", "DS3", "DS4")
COLLAPSE_DRIFT = 0.1

_PUSH_STEP = 0.0004
_SPALLING_STRAIN = 0.004
_SECANT_SHARE = 0.75
_CLOSEST_STATES = 0.95
# Eurocode 2's margin of the mean strength over the characteristic one.
_MEAN_OVER_CLASS_MPA = 8


@dataclass(frozen=True, eq=False, repr=False)
class Building:
    """The frame before corrosion, and its static analyses, which run when first asked for."""

    pristine: Frame
    ties: Ties
    pitting: Pitting
    _curves: dict[float, pd.DataFrame] = field(default_factory=dict, init=False)
    _periods: dict[float, tuple[float, ...]] = field(default_factory=dict, init=False)

    def frame(self, corrosion_mm: float) -> Frame:
        """With every bar and tie that much thinner. It is damped in its own modes 1 and 3."""
        first, _, third = self._periods_at(corrosion_mm)
        return replace(self._undamped(corrosion_mm), damping_periods_s=(first, third))

    @property
    def periods_s(self) -> tuple[float, ...]:
        """The first three, under gravity and without corrosion."""
        return self._periods_at(0.0)

    @property
    def measure(self) -> IntensityMeasure:
        """AvgSa at the five periods of section 6.2.1.2, the same at every corrosion."""
        first, second = self.periods_s[:2]
        between = min(1.5 * second, (first + second) / 2)
        periods = (0.2 * first, between, first, 1.5 * first, 2 * first)
        return IntensityMeasure.from_dict(
            {"name": "AvgSa", "unit": "g", "damping": 0.05}
            | {"periods": sorted(round(period, 3) for period in periods)}
        )

    def pushovers(self, corrosion_mm: Sequence[float]) -> dict[float, pd.DataFrame]:
        """The curve at each corrosion, under forces in proportion to mass and height."""
        if missing := sorted(set(map(float, corrosion_mm)) - set(self._curves)):
            curves = pushovers([Push(self._undamped(level), 0, _PUSH_STEP) for level in missing])
            self._curves.update(zip(missing, curves, strict=True))
        return {level: self._curves[level] for level in map(float, corrosion_mm)}

    def thresholds(self, corrosion_mm: Sequence[float]) -> pd.DataFrame:
        """For each corrosion, the drift of each state and of collapse, and the peak base shear.

        None is taken above the pristine frame's. One that does not lie 5 % below the next is
        lowered to there, and named under `lowered`.
        """
        curves = self.pushovers([0.0, *corrosion_mm])
        rows = {float(level): _row(curves[level], curves[0.0]) for level in corrosion_mm}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("corrosion_mm")

    def _periods_at(self, corrosion_mm: float) -> tuple[float, ...]:
        if corrosion_mm not in self._periods:
            found = modes(self._undamped(float(corrosion_mm)))["period_s"]
            self._periods[corrosion_mm] = tuple(round(period, 3) for period in found)
        return self._periods[corrosion_mm]

    def _undamped(self, corrosion_mm: float) -> Frame:
        column, beam = (
            corroded(section, self.ties, corrosion_mm, self.pitting)
            for section in (self.pristine.column, self.pristine.beam)
        )
        return replace(self.pristine, column=column, beam=beam, edge_beam=beam)

    def __repr__(self) -> str:
        return f"Four-storey plane frame of {self.pristine.weight_kn:.0f} kN"


def case_study_frame(
    *,
    column_bar_mm: float = 20,
    beam_bar_mm: float = 16,
    tie_mm: float = 10,
    tie_spacing_m: float = 0.08,
    concrete_mpa: float = 33,
    steel_mpa: float = 490,
    floor_kpa: float = 7,
    tributary_m: float = 4.5,
    damping: float = 0.05,
    pitting_strength: float = 0.5,
    pitting_ductility: float = 3,
    fibre_layers: int = 8,
) -> Building:
    """Storeys of 4.5, 3, 3 and 3 m on four bays of 4.5 m, with members of 30 by 50 cm.

    A column has eight bars; a beam has four above and three below. Strengths are means.
    """
    for name, value, low, high in (
        ("column_bar_mm", column_bar_mm, 10, 40),
        ("beam_bar_mm", beam_bar_mm, 10, 40),
        ("tie_mm", tie_mm, 5, 16),
        ("tie_spacing_m", tie_spacing_m, 0.04, 0.4),
        ("concrete_mpa", concrete_mpa, 10, 60),
        ("steel_mpa", steel_mpa, 200, 700),
        ("floor_kpa", floor_kpa, 1, 30),
        ("tributary_m", tributary_m, 1, 12),
        ("damping", damping, 0, 0.2),
        ("fibre_layers", fibre_layers, 4, 40),
    ):
        if not low <= value <= high:
            raise InvalidInputError(f"{name} is {value:g}; give a value from {low:g} to {high:g}.")
    modulus, grade = 5000 * math.sqrt(concrete_mpa), concrete_mpa - _MEAN_OVER_CLASS_MPA
    cover = cover_concrete(float(concrete_mpa), modulus, _SPALLING_STRAIN, class_mpa=grade)
    steel = Steel(float(steel_mpa), 200_000.0, 0.005, 0.075)
    beam = Section(0.3, 0.5, (4, 3), beam_bar_mm / 1000, cover, cover, steel)
    frame = Frame(
        storeys_m=(4.5, 3.0, 3.0, 3.0),
        bays=4,
        bay_m=4.5,
        floors_kpa=(float(floor_kpa),) * 4,
        column=replace(beam, bars=(3, 2, 3), bar_m=column_bar_mm / 1000),
        beam=beam,
        edge_beam=beam,
        damping=float(damping),
        damping_periods_s=(1.0, 1.0),  # `Building.frame` puts in the frame's own
        points=4,
        layers=fibre_layers,
        tributary_m=float(tributary_m),
    )
    ties = Ties(tie_mm / 1000, float(tie_spacing_m), steel)
    return Building(frame, ties, Pitting(float(pitting_strength), float(pitting_ductility)))


def _events(curve: pd.DataFrame) -> Array:
    """The drifts of global yield, of spalling, of the peak and of collapse (section 6.2.1.3)."""
    collapse = min(first_drift(curve, "crushing"), first_drift(curve, "fracture"), COLLAPSE_DRIFT)
    if curve["drift"].max() < collapse and curve["base_shear"].iloc[-1] > 0.8 * _peak(curve):
        raise RunError(
            f"A pushover stopped converging at a drift of {curve['drift'].max():.3f}, before "
            "collapse, so the damage states have no thresholds. Give more fibre layers."
        )
    at_yield = first_drift(curve, "base_shear", _SECANT_SHARE * _peak(curve)) / _SECANT_SHARE
    at_peak = curve["drift"].to_numpy()[curve["base_shear"].argmax()]
    drifts = [at_yield, first_drift(curve, "spalling"), at_peak, collapse]
    return np.minimum(drifts, curve["drift"].max())


def _peak(curve: pd.DataFrame) -> float:
    return float(curve["base_shear"].max())


def _row(curve: pd.DataFrame, pristine: pd.DataFrame) -> dict[str, float | str]:
    *drifts, collapse = np.minimum(_events(curve), _events(pristine)).tolist()
    ceiling, lowered = _CLOSEST_STATES**2 * collapse, []
    for index in (2, 1, 0):
        if drifts[index] > ceiling:
            drifts[index] = ceiling
            lowered.append(STATES[index])
        ceiling = _CLOSEST_STATES * drifts[index]
    states = dict(zip(STATES, [*drifts, math.sqrt(drifts[2] * collapse)], strict=True))
    strength = {"collapse": collapse, "base_shear": _peak(curve)}
    return {**states, **strength, "lowered": ", ".join(sorted(lowered))}
