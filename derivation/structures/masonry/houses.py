"""The index buildings of Grant's Table 2, and what has to be assumed to analyse them."""

from dataclasses import dataclass

from pydantic import Field

from catalog.frozen import Frozen
from catalog.library.tables import read_rows

ONE_WAY, TWO_WAY, TIMBER = "one-way", "two-way", "timber"
# Table 2: first floor, attic floor, lateral internal walls, solid party walls. The NeHoBo floor of
# URM4L-1 spans one way (section 3.2).
_SYSTEMS = {
    "URM4L-1": (ONE_WAY, TIMBER, False, False),
    "URM4L-2": (TWO_WAY, TWO_WAY, True, False),
    "URM3L-1": (ONE_WAY, TWO_WAY, True, False),
    "URM3L-2": (TWO_WAY, ONE_WAY, True, False),
    "URM3L-3": (TWO_WAY, TWO_WAY, True, True),
}
# Section 7.1: the classes' shares of the exposure.
CLASS_SHARES = {"URM3L": 0.234, "URM4L": 0.766}


@dataclass(frozen=True)
class House:
    """A terrace of two storeys and an attic. `openings` is a share of the façade's length."""

    name: str
    units: int
    unit_mass_t: float
    front_m: float
    side_m: float
    gutter_m: float
    gable_m: float
    openings: float
    first_floor: str
    attic: str
    internal_walls: bool
    solid_party_walls: bool

    @property
    def typology(self) -> str:
        return self.name.partition("-")[0]


class Assumptions(Frozen):
    """Values that the paper does not give. The variations are coefficients of variation."""

    leaf_m: float = Field(default=0.1, ge=0.05, le=0.4)
    pier_height_m: float = Field(default=2.2, ge=1, le=2.6)
    internal_wall_m: float = Field(default=2.0, ge=0.5, le=5)
    other_openings: float = Field(default=0.6, ge=0.1, le=0.95)
    one_way_share: float = Field(default=0.1, ge=0.01, le=0.5)
    two_way_share: float = Field(default=0.3, ge=0.01, le=0.5)
    flange_share: float = Field(default=0.3, ge=0, le=0.45)
    rocking_drift: float = Field(default=0.02, ge=0.002, le=0.1)
    shear_drift: float = Field(default=0.0075, ge=0.002, le=0.1)
    rocking_hysteresis: float = Field(default=0.25, ge=0, le=1)
    collapse_m: float = Field(default=0.1, ge=0.01, le=0.5)
    damping: float = Field(default=0.02, ge=0, le=0.2)
    drift_variation: float = Field(default=0.3, ge=0, le=0.6)
    between_variation: float = Field(default=0.25, ge=0, le=0.6)
    within_variation: float = Field(default=0.2, ge=0, le=0.6)


def index_buildings() -> dict[str, House]:
    sizes = ("mass_per_unit_t", "front_m", "side_m", "gutter_m", "gable_m")
    houses = {}
    for row in read_rows("grant", "table-2"):
        mass, front, side, gutter, gable = row.numbers(*sizes)
        plan = int(row["units"]), mass, front, side, gutter, gable
        openings = row.number("openings_percent") / 100
        houses[row.name] = House(row.name, *plan, openings, *_SYSTEMS[row.name])
    return houses
