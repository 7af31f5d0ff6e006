"""Instrumental macroseismic intensity (Fasan 2022, SIGMA-2 D6-087, equations 8 to 10)."""

import warnings
from dataclasses import dataclass

import numpy as np

from catalog.errors import FragilisWarning, InvalidInputError
from derivation.motions.records.record import Array, Motion

_AT_YIELD, _EXPONENT, _DISPERSION = 6.012, 0.133, 0.140

STAND_IN_NOTE = (
    "Macroseismic intensity uses a stand-in bank of oscillators, since SIGMA-2's 141 are not "
    "published. It orders records by severity but is not calibrated to EMS-98 degrees."
)


@dataclass(frozen=True)
class OscillatorBank:
    """Bilinear oscillators, each with an elastic period and a yield acceleration.

    `hardening` (the ratio of stiffness after yield) and `damping` are common to all.
    """

    period_s: tuple[float, ...]
    yield_g: tuple[float, ...]
    hardening: float = 0.0
    damping: float = 0.05

    def __post_init__(self) -> None:
        for name in ("period_s", "yield_g"):
            object.__setattr__(self, name, tuple(map(float, getattr(self, name))))
        if not 0 < len(self.period_s) == len(self.yield_g):
            raise InvalidInputError("A bank needs one yield acceleration for each of its periods.")
        if not all(0.01 <= period <= 100 for period in self.period_s):
            raise InvalidInputError("A bank's periods must lie in 0.01 to 100 s.")
        if not all(0 < strength < np.inf for strength in self.yield_g):
            raise InvalidInputError("A bank's yield accelerations must be positive.")
        if not (0 <= self.hardening <= 1 and 0 <= self.damping < 1):
            raise InvalidInputError("A bank's hardening and damping are fractions, from 0 to 1.")


# An assumption, not a calibration: a plain grid over low- and mid-rise buildings.
_PERIODS_S, _STRENGTHS_G = (0.2, 0.3, 0.4, 0.6, 0.8, 1.0), (0.1, 0.15, 0.2, 0.3, 0.4)
STAND_IN_BANK = OscillatorBank(
    tuple(period for period in _PERIODS_S for _ in _STRENGTHS_G), _STRENGTHS_G * len(_PERIODS_S)
)


@dataclass(frozen=True)
class MacroseismicIntensity:
    """A motion's mean ductility (equation 9), and the intensity that follows from it."""

    mean_ductility: float
    stand_in: bool

    @property
    def median(self) -> float:
        """Equation 8 with ε = 0."""
        return self.at(0.0)

    def at(self, epsilon: float) -> float:
        """Equation 8 at a standard normal `epsilon`; the report draws one for each record."""
        return float(_AT_YIELD * self.mean_ductility**_EXPONENT * np.exp(epsilon * _DISPERSION))

    @property
    def probabilities(self) -> Array:
        """P(I = 1) … P(I = 12): equation 8 rounded to the nearest degree, tails at the ends."""
        from scipy.special import ndtr

        with np.errstate(divide="ignore"):
            below = ndtr(np.log(np.arange(1.5, 12) / self.median) / _DISPERSION)
        return np.diff(below, prepend=0, append=1)

    @property
    def expected(self) -> float:
        """Equation 10."""
        return float(self.probabilities @ np.arange(1, 13))


def macroseismic_intensity(
    motion: Motion, *, bank: OscillatorBank | None = None
) -> MacroseismicIntensity:
    """The intensity of a record, or of a pair by the larger ductility of each oscillator.

    Without a `bank` the stand-in is used, with a warning, and the result says so.
    """
    from derivation.motions.intensity.oscillators import peak_ductility

    if bank is None:
        warnings.warn(STAND_IN_NOTE, FragilisWarning, stacklevel=2)
        bank = STAND_IN_BANK
    rows = np.array(motion.acceleration_g, ndmin=2)
    shared = float(bank.hardening), float(bank.damping)
    ductilities = [
        max(peak_ductility(row, motion.time_step_s, *own, *shared) for row in rows)
        for own in zip(bank.period_s, bank.yield_g, strict=True)
    ]
    return MacroseismicIntensity(float(np.mean(ductilities)), stand_in=bank == STAND_IN_BANK)
