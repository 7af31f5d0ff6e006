"""The two buildings of MEDiate section 5.1.2, from dimensions to a calibrated stick.

The report's drawings and sections are not in its text, so the defaults here are assumptions.
"""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from pydantic import Field

from catalog.errors import InvalidInputError
from catalog.frozen import Frozen
from derivation.analysis.runner import Outcome, Status
from derivation.motions.records import GRAVITY
from derivation.structures.beam_stick.section import Bilinear, Section, calibrate
from derivation.structures.beam_stick.stick import Hysteresis, Stick, build, periods, push

# Table 5-3.
VARIANTS = {
    1: Hysteresis(1.0),
    2: Hysteresis(0.5),
    3: Hysteresis(0.5, 0.1),
    4: Hysteresis(0.5, 0.1, 0.1),
}
# The report's struts: a strength of 3.2 MPa over a modulus of 3.2 GPa.
_STRUT_STRAIN = 0.001
_CRACKED_BEAM = 0.5
_PUSH_TO_DRIFT, _PUSH_STEP = 0.06, 5e-5


class Frame(Frozen):
    """Two storeys on a square grid of columns: `bays` along the load, `bays_across` across it."""

    storey_height_m: float = Field(default=3.0, ge=2, le=6)
    bays: int = Field(default=3, ge=1, le=20)
    bays_across: int = Field(default=3, ge=1, le=20)
    span_m: float = Field(default=4.0, ge=2, le=12)
    column_m: float = Field(default=0.3, ge=0.15, le=1.5)
    beam_depth_m: float = Field(default=0.5, ge=0.2, le=1.5)
    steel_ratio: float = Field(default=0.01, ge=0.001, le=0.06)
    concrete_mpa: float = Field(default=28.0, ge=8, le=100)
    steel_mpa: float = Field(default=440.0, ge=150, le=800)
    floor_load_kpa: float = Field(default=9.0, ge=2, le=30)
    infill_share: float = Field(default=0.2, ge=0, le=0.8)
    ductility: float = Field(default=2.25, ge=1.25, le=10)

    def stick(self, hysteresis: Hysteresis) -> Stick:
        columns, height = (self.bays + 1) * (self.bays_across + 1), self.storey_height_m
        floor_kn = self.floor_load_kpa * self.bays * self.bays_across * self.span_m**2
        strengths = 1e3 * self.concrete_mpa, 1e3 * self.steel_mpa
        section = Section(self.column_m, self.column_m, self.steel_ratio, 2, *strengths, 0.0)
        bare = _stick(section, columns, 2, floor_kn, floor_kn / columns, height, hysteresis)
        inertia = _CRACKED_BEAM * self.column_m * self.beam_depth_m**3 / 12
        beam_knm = 12 * section.concrete_modulus_kpa * inertia / self.span_m
        sway_kn = 2 * bare.storeys[0].yield_knm / height
        return replace(
            bare,
            width_m=self.bays_across * self.span_m,
            beams_knm=self.bays * (self.bays_across + 1) * beam_knm,
            infill_kn=sway_kn * self.infill_share / (1 - self.infill_share),
            infill_drift=_STRUT_STRAIN * (self.span_m / height + height / self.span_m),
        )


class Wall(Frozen):
    """Four storeys on cantilever walls, which carry `wall_load_share` of the weight."""

    storey_height_m: float = Field(default=3.0, ge=2, le=6)
    length_m: float = Field(default=16.0, ge=4, le=200)
    width_m: float = Field(default=12.0, ge=4, le=200)
    walls: int = Field(default=4, ge=1, le=100)
    wall_length_m: float = Field(default=4.0, ge=1, le=20)
    wall_thickness_m: float = Field(default=0.2, ge=0.1, le=1)
    steel_ratio: float = Field(default=0.0025, ge=0.001, le=0.06)
    concrete_mpa: float = Field(default=24.0, ge=8, le=100)
    steel_mpa: float = Field(default=400.0, ge=150, le=800)
    floor_load_kpa: float = Field(default=10.0, ge=2, le=30)
    wall_load_share: float = Field(default=0.5, ge=0, le=1)
    ductility: float = Field(default=3.0, ge=1.25, le=10)

    def stick(self, hysteresis: Hysteresis) -> Stick:
        floor_kn = self.floor_load_kpa * self.length_m * self.width_m
        size = self.wall_length_m, self.wall_thickness_m
        strengths = 1e3 * self.concrete_mpa, 1e3 * self.steel_mpa
        section = Section(*size, self.steel_ratio, 20, *strengths, 0.0)
        each_kn = self.wall_load_share * floor_kn / self.walls
        bare = _stick(section, self.walls, 4, floor_kn, each_kn, self.storey_height_m, hysteresis)
        return replace(bare, width_m=self.width_m)


def prepare(task: tuple[Frame | Wall, Hysteresis]) -> Outcome:
    """Fibre, modal and pushover analyses. `restore` reads the stick back from the values."""
    stick = task[0].stick(task[1])
    found = periods(stick)
    step_m = _PUSH_STEP * stick.storey_height_m * len(stick.storeys)
    curve = push(build(stick), stick, _PUSH_TO_DRIFT, step_m)
    return Outcome(Status.COMPLETED, {"stick": asdict(stick), "periods": found, "pushover": curve})


def restore(values: dict[str, Any]) -> Stick:
    storeys = tuple(Bilinear(**law) for law in values["storeys"])
    parts: dict[str, Any] = {"storeys": storeys, "hysteresis": Hysteresis(**values["hysteresis"])}
    return Stick(**values | parts)


def yield_drift(drift: np.ndarray, shear: np.ndarray, ductility: float) -> float:
    """The corner of the elastic-plastic curve of equal area that ends at `ductility` times it."""
    area = np.cumsum(np.diff(drift) * (shear[1:] + shear[:-1]) / 2)
    ends, strength = drift[1:], np.maximum.accumulate(shear)[1:]
    reached = ends / (2 * (ends - area / strength))
    if not reached[0] < ductility <= reached.max():
        raise InvalidInputError(
            f"The pushover ends at a drift of {drift[-1]:.3g} and a ductility of "
            f"{reached.max():.3g}, so {ductility:g} is out of reach. Lower `ductility`."
        )
    last = int(np.argmax(reached >= ductility)) + 1
    return float(np.interp(ductility, reached[last - 2 : last], ends[last - 2 : last]) / ductility)


def _stick(
    section: Section,
    members: int,
    storeys: int,
    floor_kn: float,
    member_kn: float,
    height_m: float,
    hysteresis: Hysteresis,
) -> Stick:
    """`members` equal sections side by side, each taking `member_kn` from every floor above."""
    laws = [calibrate(replace(section, axial_kn=n * member_kn)) for n in range(storeys, 0, -1)]
    together = tuple(
        Bilinear(members * law.yield_knm, members * law.stiffness_knm2, law.hardening)
        for law in laws
    )
    axial_kn = members * section.concrete_modulus_kpa * section.depth_m * section.width_m
    return Stick(together, height_m, floor_kn / GRAVITY, axial_kn, 0.0, hysteresis)
