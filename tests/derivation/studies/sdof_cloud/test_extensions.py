import math

import numpy as np
import pytest
from scipy import signal

from catalog.errors import FragilisError, InvalidInputError
from catalog.measures import GRONINGEN_AVGSA, parse_measure
from derivation.analysis.opensees import new_model
from derivation.motions.stripes import read_hazard
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.foundation import Foundation, Soil, published_foundation
from derivation.structures.oscillator.hysteresis import Hysteresis
from derivation.structures.oscillator.interaction import shake_on_soil
from derivation.structures.oscillator.response import shake_together
from derivation.structures.oscillator.shaking import Oscillator, Shaking
from derivation.structures.oscillator.transformation import Floors
from fragilis import structures

STEP_S = 0.01
NOISE = np.random.default_rng(1).normal(size=400)
GROUND_G = 0.3 * np.convolve(NOISE, np.ones(6) / 6, "same") * np.hanning(400)
ZIJLVEST = [(0.002, 150 / GRAVITY / 219), (0.02, 320 / GRAVITY / 219), (0.109, 0)]
FLOORS = [(100, 3, 0.02), (50, 6, 0.04)]


def forces(backbone, hysteresis, path, mass=219):
    ops = new_model(1, 1)
    backbone.define_material(ops, 1, mass, hysteresis)
    ops.testUniaxialMaterial(1)
    return np.array([(ops.setStrain(float(x)), ops.getStress())[1] for x in path])


def cycles(*turns):
    return np.concatenate([np.linspace(a, b, 60) for a, b in zip((0, *turns), turns, strict=False)])


@pytest.mark.parametrize("points", [ZIJLVEST, [*ZIJLVEST[:2], (0.05, 0.13), (0.109, 0)]])
@pytest.mark.parametrize("pivot", [1, 200])
def test_unloading_from_yield_aims_at_the_pivot(points, pivot):
    backbone = Backbone.from_points(points)
    rule = Hysteresis.from_pivot(pivot, backbone)
    at_yield, unloaded = forces(backbone, rule, [0.02, 0.019])
    towards_pivot = (320 + pivot * 320) / (0.02 + pivot * 320 / 75000)
    assert (at_yield - unloaded) / 0.001 == pytest.approx(towards_pivot, rel=1e-3)


def test_published_degradation_never_creates_energy(library):
    for name in ("zijlvest-25", "de-haver-house", "eestumerweg-51-barn", "molenweg-25-house"):
        oscillator = structures.load_building(
            name, hysteresis="published", catalog=library
        ).oscillator
        reach = oscillator.backbone.ultimate_m * np.repeat([0.1, 0.3, 0.6, 0.95], 4)
        path = cycles(*(reach * np.tile([1, -1], 8)))
        force = forces(oscillator.backbone, oscillator.hysteresis, path)
        work = np.cumsum((force[1:] + force[:-1]) / 2 * np.diff(path))
        assert oscillator.hysteresis.degrades and work.min() >= 0, name
        assert np.all(np.diff(work[118::120]) > 0), name


@pytest.mark.parametrize("points", [ZIJLVEST, [*ZIJLVEST[:2], (0.05, 0.13), (0.109, 0)]])
def test_a_damaged_spring_is_weaker_than_an_intact_one(points):
    backbone, path = Backbone.from_points(points), cycles(0.015, -0.015, 0.015)
    intact = forces(backbone, Hysteresis(), path)
    damaged = forces(backbone, Hysteresis.from_factors({"damage1": 0.1}, backbone), path)
    assert intact[-1] == pytest.approx(150 + 170 * 13 / 18)
    assert damaged[59] == intact[59] and damaged[-1] < 0.9 * intact[-1]


@pytest.mark.parametrize(
    ("building", "soil_stiffness", "soil_damping", "base_mass"),
    [
        ("Zijlvest 25", [[1.17e7, 0], [0, 8.51e8]], [[3.57e4, 0], [0, 736]], 51),
        (
            "Koeriersterweg",
            [[2.05e7, -7.86e6], [-7.86e6, 8.83e6]],
            [[34789, -10817], [-10817, 5518]],
            164,
        ),
    ],
)
def test_elastic_response_on_the_printed_soil_is_the_exact_one(
    building, soil_stiffness, soil_damping, base_mass
):
    mass, height, stiffness, damping, scale = 1390, 6.83, 2e6, 0.02, 0.02
    backbone = Backbone.from_points([(0.01, 0.01 * stiffness / mass / GRAVITY)])
    soil = Soil(published_foundation(building)[0], mass, height)
    oscillator = Oscillator(backbone, damping, soil=soil)
    outcome = shake_on_soil(Shaking(oscillator, GROUND_G, STEP_S, scale))
    # Sway, rotation and the mass's displacement, with the full matrices of Tables 3.3 and 3.4.
    deform = np.array([-1, -height, 1])
    k = np.pad(soil_stiffness, (0, 1)) + stiffness * np.outer(deform, deform)
    c = np.pad(soil_damping, (0, 1)) + 2 * damping * math.sqrt(stiffness * mass) * np.outer(
        deform, deform
    )
    inverse = np.diag(1 / np.array([base_mass, 1e-2, mass]))
    system = np.block([[np.zeros((3, 3)), np.eye(3)], [-inverse @ k, -inverse @ c]])
    times = np.arange(0, 6, STEP_S / 5)
    ground = np.interp(times, np.arange(400) * STEP_S, GROUND_G) * GRAVITY * scale
    drive = np.array([[0, 0, 0, -1, 0, -1]]).T
    exact = signal.lsim((system, drive, [[*deform, 0, 0, 0]], 0), ground, times)[1]
    assert outcome.values["peak_m"] == pytest.approx(abs(exact).max(), rel=0.02)
    slowest = np.sqrt(np.linalg.eigvals(inverse @ k).real.min())
    assert oscillator.period_s == pytest.approx(2 * math.pi / slowest, rel=0.005)


@pytest.mark.parametrize("scale", [1, 3, 30])
def test_on_rigid_soil_the_degrading_oscillator_is_the_fixed_one(scale):
    backbone = Backbone.from_points(ZIJLVEST)
    rule, rock = Hysteresis.from_pivot(1, backbone), Soil(Foundation(1e10, 1e12), 219, 3.75)
    on_rock = shake_on_soil(
        Shaking(Oscillator(backbone, 0.02, rule, rock), GROUND_G, STEP_S, scale)
    )
    (fixed,) = shake_together([Shaking(Oscillator(backbone, 0.02, rule), GROUND_G, STEP_S, scale)])
    assert on_rock.status is fixed.status
    assert on_rock.values["peak_m"] == pytest.approx(fixed.values["peak_m"], rel=0.02)


@pytest.mark.parametrize("limit", [{"shear_capacity_kn": 75}, {"moment_capacity_knm": 300}])
def test_a_yielding_foundation_caps_the_shear(limit):
    soil = Soil(Foundation(1e7, 1e9, 1, 1, **limit), 219, 4.0)
    oscillator = Oscillator(Backbone.from_points(ZIJLVEST), 0.0, soil=soil)
    outcome = shake_on_soil(Shaking(oscillator, GROUND_G, STEP_S, 2))
    assert outcome.values["peak_m"] == pytest.approx(75 / 75000, rel=0.02)


def test_transformation_by_hand():
    floors = Floors.from_rows(FLOORS)  # Σmφ = 100, Σmφ² = 75, Σmφh = 450
    assert floors.factor == pytest.approx(4 / 3)
    assert (floors.effective_mass_t, floors.effective_height_m) == pytest.approx((400 / 3, 4.5))


@pytest.mark.parametrize(
    "text",
    [
        "0.004,200\n0.04,400\n",
        "Roof displacement (mm);Base shear (kN)\n0;0\n4,0;200\n40,0;400\n",
        "V [MN]\tu [cm]\n0.2\t0.4\n0.4\t4\n",
        "disp_mm,shear_kN\n4,200\n40,400\n",
    ],
)
def test_a_pushover_file_becomes_the_oscillator(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text)
    building = structures.load_building(
        pushover=tmp_path / "curve.csv", floors=FLOORS, foundation="shallow"
    )
    backbone = building.oscillator.backbone
    assert backbone.displacement_m == pytest.approx((0.003, 0.03))
    assert backbone.acceleration_g == pytest.approx((1.5 / GRAVITY, 3 / GRAVITY))
    assert building.oscillator.soil.height_m == pytest.approx(4.5)


def test_loppersum_has_the_means_of_the_printed_tables():
    stripes = read_hazard("loppersum", GRONINGEN_AVGSA)
    assert [stripe.level for stripe in stripes] == [0.06, 0.2, 0.34, 0.5, 0.86]
    assert (stripes[-1].magnitude, stripes[-1].distance_km) == pytest.approx(
        (5.47, 3.933), abs=1e-3
    )
    for hazard in ("loppersum", [(0.1, 5, 10)], [(0.1, 5, 10), (0.1, 6, 10)]):
        with pytest.raises(InvalidInputError):
            read_hazard(hazard, parse_measure("SA(0.3)"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"capacity": ZIJLVEST, "hysteresis": {"pinchy": 0.5}}, "pinchY"),
        ({"capacity": ZIJLVEST, "hysteresis": {"pinchY": 50}}, "from 0 to 1"),
        ({"capacity": ZIJLVEST, "hysteresis": {"beta": 0.8}}, "Keep beta to 0.6"),
        ({"capacity": ZIJLVEST, "hysteresis": "published"}, "No hysteresis is published"),
        ({"capacity": ZIJLVEST, "foundation": "shallow"}, "mass and height"),
        ({"pushover": [(0.004, 200)]}, "go together"),
        ({"pushover": [(0.004, 200)], "floors": FLOORS[::-1]}, "do not rise"),
        ({"pushover": [(0.004, 2e5)], "floors": FLOORS}, "in m and kN"),
        ({"pushover": [(0.004, 200)], "floors": FLOORS, "foundation": {"sway_kn_m": 1}}, "rocking"),
    ],
)
def test_an_impossible_building_is_refused(options, cause):
    with pytest.raises(FragilisError, match=cause):
        structures.load_building(**options)
