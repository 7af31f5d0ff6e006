"""Simulated accelerograms, by the stochastic method of Boore (2003).

Windowed Gaussian noise is given the Fourier amplitudes of Bayless and Abrahamson (2019), varied
with their inter-frequency covariance (2018). The window lasts as Afshari and Stewart (2016)
predict. All three models come from pygmm and describe shallow crustal earthquakes.
"""

import warnings
import zlib

import numpy as np

from catalog.errors import InvalidInputError, RangeWarning, unknown
from derivation.motions.records.record import Array, Record

MECHANISMS = {"strike-slip": "SS", "normal": "NS", "reverse": "RS"}
# Where both the amplitude model and the duration model hold.
_LIMITS = {"magnitude": (3, 7.9), "distance_km": (0, 200), "vs30": (200, 1000)}
_STEP_LIMITS_S = (0.001, 0.02)
_NODES_HZ = np.geomspace(0.1, 100, 31)
_TAIL_S = 5.0

# The Saragoni–Hart window x^b exp(−c x) peaks at x = ε and has fallen to η at x = 1.
_EPSILON, _ETA = 0.2, 0.05
_B = -_EPSILON * np.log(_ETA) / (1 + _EPSILON * (np.log(_EPSILON) - 1))
_C = _B / _EPSILON


def mechanism_code(mechanism: str) -> str:
    """pygmm's code for a style of faulting."""
    if mechanism not in MECHANISMS:
        raise unknown("mechanism", mechanism, MECHANISMS)
    return MECHANISMS[mechanism]


def simulate_records(
    *,
    magnitude: float,
    distance_km: float,
    vs30: float,
    count: int = 1,
    seed: int = 0,
    mechanism: str = "strike-slip",
    components: int = 1,
    variability: bool = True,
    time_step_s: float = 0.005,
) -> list[Record]:
    """Horizontal records of `count` earthquakes: moment magnitude, rupture distance, Vs30 in m/s.

    With `components=2` each earthquake gives two records, which `pair_records` pairs. Without
    `variability` all have the median spectrum and duration, and differ only in their noise.
    Raising `count` leaves the earlier records as they were.
    """
    import pygmm

    _check({"magnitude": magnitude, "distance_km": distance_km, "vs30": vs30}, time_step_s)
    if count < 1 or seed < 0 or components not in (1, 2):
        raise InvalidInputError("`count` must be 1 or more, `seed` 0 or more, `components` 1 or 2.")
    code = mechanism_code(mechanism)
    if magnitude > 6:
        message = (
            "Above magnitude 6, simulated spectra at 1 s and longer are up to twice those of the "
            "NGA-West2 models. Prefer recorded motions there."
        )
        warnings.warn(message, RangeWarning, stacklevel=2)
    top = min(pygmm.ChiouYoungs2014.calc_depth_tor(magnitude, code), distance_km)
    scenario = pygmm.Scenario(
        mag=magnitude, dist_rup=distance_km, v_s30=vs30, mechanism=code, depth_tor=top
    )
    amplitudes = pygmm.BaylessAbrahamson2019(scenario)
    durations = pygmm.AfshariStewart2016(scenario)
    spread = symmetric_root(pygmm.BaylessAbrahamson2018.cov(_NODES_HZ, component="sigma"))
    label = f"simulated-M{magnitude:g}-R{distance_km:g}-V{vs30:g}-{code}-seed{seed}"
    records = []
    for index in range(1, count + 1):
        # The scenario is part of the seed, so that two scenarios never share their noise.
        rng = np.random.default_rng([zlib.crc32(label.encode()), index])
        draws = rng.standard_normal(_NODES_HZ.size + 1) * variability
        residuals = np.interp(np.log(amplitudes.freqs), np.log(_NODES_HZ), spread @ draws[1:])
        duration = durations.duration.D_5t75 * np.exp(draws[0] * durations.std_err.D_5t75)
        window = _window(float(duration), time_step_s)
        for component in "XY"[:components]:
            noise = window * rng.standard_normal(window.size)
            shaped = _shape(noise, time_step_s, amplitudes.freqs, amplitudes.ln_eas + residuals)
            records.append(
                Record(
                    f"{label}-{index}-{component}",
                    time_step_s,
                    _brought_to_rest(shaped),
                    magnitude=magnitude,
                    magnitude_type="Mw",
                    distance_km=distance_km,
                    distance_type="rupture",
                    vs30=vs30,
                    component=component,
                    event=f"{label}-{index}",
                    station="simulated",
                    simulated=True,
                )
            )
    return records


def _check(scenario: dict[str, float], time_step_s: float) -> None:
    limits = _LIMITS | {"time_step_s": _STEP_LIMITS_S}
    for name, value in (scenario | {"time_step_s": time_step_s}).items():
        low, high = limits[name]
        if not low <= value <= high:
            raise InvalidInputError(
                f"The simulator takes {name} from {low} to {high}, not {value}."
            )


def symmetric_root(covariance: Array) -> Array:
    """The square root that, unlike the eigenvectors, is the same on every machine."""
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(values.clip(0)) @ vectors.T


def _window(duration_s: float, step: float) -> Array:
    """The window whose energy, a gamma density in time, grows from 5 to 75 % in `duration_s`."""
    from scipy.special import gammaincinv

    early, late = gammaincinv(2 * _B + 1, [0.05, 0.75]) / (2 * _C)
    length = duration_s / (late - early)
    x = np.arange(0, 1.3 * length + _TAIL_S, step) / length
    return x**_B * np.exp(-_C * x)


def _shape(noise: Array, step: float, frequencies: Array, ln_amplitudes: Array) -> Array:
    """Filter noise so that its mean-square Fourier amplitude is the one given, in g·s."""
    size = 1 << int(np.ceil(np.log2(2 * noise.size + 40 / step)))
    grid = np.fft.rfftfreq(size, step)
    grid[0] = grid[1] / 2
    target = np.interp(np.log(grid), np.log(frequencies), ln_amplitudes)
    target += 2 * np.log(grid / frequencies[0]).clip(max=0)  # the source's f² below the model
    # Minimum phase, from the folded cepstrum: nothing moves before the earthquake starts.
    cepstrum = np.fft.irfft(target)
    cepstrum[1 : size // 2] *= 2
    cepstrum[size // 2 + 1 :] = 0
    spectrum = np.fft.rfft(noise, size) / np.linalg.norm(noise) * np.exp(np.fft.rfft(cepstrum))
    return np.fft.irfft(spectrum)[: noise.size] / step


def _brought_to_rest(acceleration: Array) -> Array:
    """Remove the slow drift that cutting the tail leaves in final velocity and displacement."""
    x = np.linspace(0, 1, acceleration.size)
    moments = np.array([np.ones_like(x), 1 - x])
    shapes = moments * np.sin(np.pi * x) ** 2
    return acceleration - np.linalg.solve(moments @ shapes.T, moments @ acceleration) @ shapes
