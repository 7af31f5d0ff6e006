"""Strength and stiffness of one unreinforced masonry pier, fixed at both ends. Units: kN, m."""

import math
from typing import NamedTuple

_CRACKED = 0.5
_SHEAR_MODULUS = 0.4
_STRESS_BLOCK = 0.85


class Masonry(NamedTuple):
    """In kPa, but for the friction coefficient."""

    modulus: float
    compression: float
    tension: float
    cohesion: float
    friction: float


class Pier(NamedTuple):
    """`length_m` lies in the direction of the load."""

    length_m: float
    thickness_m: float
    height_m: float
    axial_kn: float
    masonry: Masonry

    @property
    def area_m2(self) -> float:
        return self.length_m * self.thickness_m

    @property
    def stiffness_kn_m(self) -> float:
        """Bending and shear of a Timoshenko beam, at half the uncracked moduli."""
        slenderness = self.height_m / self.length_m
        flexibility = slenderness**3 + 1.2 * slenderness / _SHEAR_MODULUS
        return _CRACKED * self.masonry.modulus * self.thickness_m / flexibility

    @property
    def rocking_kn(self) -> float:
        """The axial force times its lever between two crushed toes; nothing if they meet."""
        toe_m = self.axial_kn / (_STRESS_BLOCK * self.masonry.compression * self.thickness_m)
        return self.axial_kn * max(self.length_m - toe_m, 0.0) / self.height_m

    @property
    def sliding_kn(self) -> float:
        """Friction, and cohesion on the length that a linear stress leaves in compression."""
        bond, friction = self.masonry.cohesion * self.thickness_m, self.masonry.friction
        whole = bond * self.length_m + friction * self.axial_kn
        cracked = (whole + bond * self.length_m / 2) / (
            1 + 1.5 * bond * self.height_m / self.axial_kn
        )
        return min(whole, max(cracked, friction * self.axial_kn))

    @property
    def diagonal_kn(self) -> float:
        """The principal stress at the centre reaches the tensile strength."""
        tension, shape = self.masonry.tension, min(max(self.height_m / self.length_m, 1.0), 1.5)
        return (
            self.area_m2 * tension / shape * math.sqrt(1 + self.axial_kn / self.area_m2 / tension)
        )
