"""The dimensions of wharf, ground and crane.

The report gives the strengths of concrete and steel and the crane's period. Every other default
is an assumption. x runs landward from the seaward piles, and y upward from the water level.
"""

from typing import Literal, Self

from pydantic import Field, model_validator

from catalog.frozen import Frozen

RelativeDensity = Literal[30, 40, 50, 60, 75]


class Wharf(Frozen):
    """One bent of a deck on piles, over a slope of sand, with its share of a crane.

    The slope rises from the seabed at the first row of piles to the level of the deck one bay
    behind the last. The crane's rails are over the first and the last row.
    """

    water_depth_m: float = Field(14, ge=2, le=30)
    freeboard_m: float = Field(3, ge=0.5, le=10)
    rock_depth_m: float = Field(20, le=200)
    """Below the seabed, as is `pile_tip_m`."""
    upper_layer_m: float = Field(6, ge=1)
    upper_density: RelativeDensity = 60
    lower_density: RelativeDensity = 75
    permeability_m_s: float = Field(1e-4, gt=0, le=1)
    rock_vs_m_s: float = Field(800, ge=300, le=4000)

    pile_rows: int = Field(6, ge=2, le=20)
    bay_m: float = Field(6, ge=2, le=30)
    bent_spacing_m: float = Field(6, ge=2, le=15)
    pile_tip_m: float = 14
    pile_diameter_m: float = Field(1.2, ge=0.4, le=3)
    steel_ratio: float = Field(0.015, ge=0.002, le=0.06)
    concrete_mpa: float = Field(30, ge=10, le=80)
    steel_mpa: float = Field(420, ge=200, le=800)
    deck_thickness_m: float = Field(1.0, ge=0.2, le=3)
    deck_load_kpa: float = Field(10, ge=0, le=100)

    crane_period_s: float = Field(1.5, ge=0.3, le=4)
    crane_mass_t: float = Field(1200, ge=50, le=5000)
    crane_spacing_m: float = Field(30, ge=10, le=500)
    portal_height_m: float = Field(15, ge=5, le=40)
    crane_centre_m: float = Field(35, le=80)
    seaward_share: float = Field(0.5, ge=0.1, le=0.9)
    crane_damping: float = Field(0.03, ge=0, le=0.2)

    mesh_m: float = Field(4.5, ge=0.5, le=10)

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if not self.upper_layer_m + 1 <= self.pile_tip_m <= self.rock_depth_m - 1:
            raise ValueError(
                "pile_tip_m must lie between upper_layer_m and rock_depth_m, 1 m from each"
            )
        if self.crane_centre_m < self.portal_height_m + 1:
            raise ValueError("crane_centre_m must be 1 m or more above portal_height_m")
        if self.rise_m / self.crest_m > 0.58:
            raise ValueError(
                f"a slope of {self.rise_m:g} m in {self.crest_m:g} m is over 30°, too steep for "
                "sand. Add pile_rows or widen bay_m"
            )
        return self

    @property
    def gauge_m(self) -> float:
        return (self.pile_rows - 1) * self.bay_m

    @property
    def crest_m(self) -> float:
        return self.pile_rows * self.bay_m

    @property
    def rise_m(self) -> float:
        return self.water_depth_m + self.freeboard_m

    @property
    def crane_share_t(self) -> float:
        """The part of a crane's mass that one bent carries."""
        return self.crane_mass_t * self.bent_spacing_m / self.crane_spacing_m
