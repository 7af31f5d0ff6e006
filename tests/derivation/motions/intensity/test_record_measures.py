import numpy as np
import pytest
from scipy import integrate, stats

from catalog.errors import FragilisError, FragilisWarning
from catalog.measures import GRONINGEN_AVGSA
from fragilis import motions
from fragilis.motions import OscillatorBank, Record, RecordPair, average_sa, compute, spectrum

G = 9.80665
TIMES = np.arange(20001) * 0.001
COSINE = Record("cosine", 0.001, 0.3 * np.cos(2 * np.pi * TIMES))


@pytest.mark.parametrize(
    ("measure", "expected"),
    [
        ("PGA", 0.3),
        ("PGA [m/s2]", 0.3 * G),
        ("PGV", 100 * 0.3 * G / (2 * np.pi)),
        ("CAV", 0.3 * G * 20 * 2 / np.pi),
        ("IA", np.pi / (2 * G) * (0.3 * G) ** 2 * 10),
        ("D5-75", 14),
        ("D5-95", 18),
        ("SA(1.0)", 0.3 / (2 * 0.05)),
        ("SD(1.0)", 3 * G / (2 * np.pi) ** 2),
    ],
)
def test_measures_of_a_harmonic_motion_match_their_closed_forms(measure, expected):
    assert compute(COSINE, measure) == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("measure", ["PGA", "PGV", "CAV", "SA(0.7)", "AvgSa(0.5,1,2)"])
def test_components_of_motion_along_one_line(measure):
    """In the direction θ from that line, a measure is |cos θ| of its full value."""
    short = Record("short", 0.001, COSINE.acceleration_g[:3000])
    pair = RecordPair(short.scaled(np.cos(np.pi / 6)), short.scaled(np.sin(np.pi / 6)))
    shares = {"GM": 3**0.25 / 2, "RotD50": 0.5**0.5, "RotD100": 1}
    shares |= {"GMRotD50": 8**-0.25, "GMRotD100": 0.5**0.5}
    found = {name: compute(pair, f"{measure}_{name}") / compute(short, measure) for name in shares}
    assert found == pytest.approx(shares, rel=1e-3)
    assert compute(pair, measure) == compute(pair, f"{measure}_GM")


def test_avgsa_follows_each_reports_definition():
    modes = {"period": 1.0, "second_period": 0.3}
    assert average_sa("sigma2", **modes).periods == (0.3, 0.45, 1, 1.5, 2)
    assert average_sa("mediate", **modes).periods == (0.2, 0.45, 1, 1.5, 2)
    assert average_sa("mediate", period=1, second_period=0.8).periods[1] == 0.9
    assert average_sa("turnkey", period=2).band == (0.4, 3)
    ordinates = spectrum(COSINE, [0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.0])
    for measure in (average_sa("groningen"), "AvgSa(groningen)", GRONINGEN_AVGSA.label):
        assert compute(COSINE, measure) == pytest.approx(stats.gmean(ordinates))


@pytest.mark.parametrize("measure", ["SA", "AvgSa", "PGD", "flood_depth", "PGA [m]", "PGA_RotD50"])
def test_a_measure_that_cannot_be_computed_is_refused(measure):
    with pytest.raises(FragilisError):
        compute(COSINE, measure)


def test_a_table_has_a_column_for_each_measure():
    table = motions.intensity_table([COSINE, COSINE.scaled(2)], ["PGA", GRONINGEN_AVGSA])
    assert list(table) == ["record", "PGA", "AvgSa(0.01-1.0)"]
    assert table["PGA"].tolist() == [0.3, 0.6]


def ductility(record, period, strength, **options):
    bank = OscillatorBank([period], [strength], **options)
    return motions.macroseismic_intensity(record, bank=bank).mean_ductility


def test_ductility_matches_the_closed_form_for_a_sudden_load():
    load = Record("step", 0.01, np.full(500, 0.15))
    assert ductility(load, 0.5, 0.2, damping=0) == pytest.approx(1 / (2 * (1 - 0.75)), rel=2e-3)


def test_ductility_matches_the_spectrum_and_a_general_solver():
    record = motions.load_records("p695-farfield")[2]
    assert ductility(record, 0.4, 5) == pytest.approx(spectrum(record, 0.4)[0] / 5, rel=5e-3)
    omega, times = 2 * np.pi / 0.6, record.time_s

    def rates(t, state):
        u, v, z = state
        load = np.interp(t, times, record.acceleration_g) / 0.15
        sliding = abs(z) >= 1 and z * v > 0
        return v, -(omega**2) * (load + 0.1 * u + 0.9 * z) - 0.1 * omega * v, 0 if sliding else v

    solved = integrate.solve_ivp(rates, (0, 10), [0, 0, 0], max_step=0.004, rtol=1e-5)
    expected = np.abs(solved.y[0]).max()
    assert expected > 3
    assert ductility(record, 0.6, 0.15, hardening=0.1) == pytest.approx(expected, rel=0.01)


def test_intensity_follows_equations_8_and_10():
    intensity = motions.MacroseismicIntensity(4.0, stand_in=False)
    assert (intensity.median, intensity.at(1)) == pytest.approx((7.229, 8.316), abs=1e-3)
    draws = 7.229 * np.exp(0.14 * np.random.default_rng(0).standard_normal(400_000))
    assert intensity.expected == pytest.approx(draws.round().clip(1, 12).mean(), abs=0.005)


def test_results_from_the_stand_in_bank_are_marked():
    with pytest.warns(FragilisWarning, match="stand-in"):
        assert motions.macroseismic_intensity(COSINE).stand_in
        assert motions.intensity_table([COSINE], ["EMS98"])["stand_in"].all()
    assert not motions.macroseismic_intensity(COSINE, bank=OscillatorBank([1], [1])).stand_in
