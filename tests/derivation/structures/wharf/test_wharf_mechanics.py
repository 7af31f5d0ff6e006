import functools
import math
import multiprocessing

import numpy as np
import pytest
from scipy.optimize import brentq

from derivation.analysis.opensees import new_model, run_transient
from derivation.analysis.runner import Status
from derivation.structures.wharf.analyses import WharfModel, run_motion, settled_soil
from derivation.structures.wharf.crane import Crane
from derivation.structures.wharf.mesh import Mesh, make_mesh
from derivation.structures.wharf.piles import SECTION, define_section
from derivation.structures.wharf.wharf import Wharf
from fragilis.errors import InvalidInputError

G = 9.80665
# Sand of relative density 75 % in the OpenSees manual; 20 m of it lies under the sea.
DENSITY, SHEAR, BULK, DEPTH = 2.1, 13e4, 26e4, 20.0
POISSON = (3 * BULK - 2 * SHEAR) / (6 * BULK + 2 * SHEAR)
AT_REST = POISSON / (1 - POISSON)


def apart(test):
    """The sand's code ends its process on some rounding errors, which must fail one test only."""

    @functools.wraps(test)
    def forked(**arguments):
        process = multiprocessing.get_context("fork").Process(target=test, kwargs=arguments)
        process.start()
        process.join()
        assert process.exitcode == 0, "The cause is in the captured output."

    return forked


def column(levels=10, top=-5.0, **changes):
    y = np.tile(np.linspace(top - DEPTH, top, levels + 1), (2, 1))
    mesh = Mesh(np.array([0.0, 2.0]), y, np.array([3.0]), 1, levels - 1)
    return settled_soil(Wharf(**{"upper_density": 75} | changes), mesh)


def surface_velocity(soil, outcrop, step):
    found, top = [0.0], soil.mesh.tag(1, soil.mesh.top)
    status = run_motion(soil, outcrop, step, lambda: found.append(soil.ops.nodeVel(top, 1)))
    assert status is Status.COMPLETED
    return np.array(found[: len(outcrop)])


def pulse(step, count):
    phase = (math.pi * 4 * (np.arange(count) * step - 0.24)) ** 2
    return 3e-4 * (1 - 2 * phase) * np.exp(-phase)


def exact_amplification(hertz, rock_vs, step):
    """Shear waves through 200 layers on a half-space, with the integrator's 0.05 ω Δt damping."""
    omega, height = 2 * math.pi * hertz, DEPTH / 200
    omega = omega * (1 - 0.05j * omega * step)
    moved, stress = np.ones_like(omega), np.zeros_like(omega)
    for depth in (np.arange(200) + 0.5) * height:
        pressure = (DENSITY - 1) * G * depth * (1 + 2 * AT_REST) / 3
        modulus = SHEAR * math.sqrt(pressure / 101)
        k = omega * math.sqrt(DENSITY / modulus)
        cos, sin = np.cos(k * height), np.sin(k * height)
        moved, stress = (
            moved * cos + stress * sin / (k * modulus),
            stress * cos - moved * k * modulus * sin,
        )
    return 1 / abs(moved + stress / (1j * omega * 2.2 * rock_vs))


@pytest.mark.parametrize("rock_vs", [400, 800])
@apart
def test_a_soil_column_has_the_period_and_amplification_of_wave_theory(rock_vs):
    step = 0.004
    outcrop = pulse(step, 700)
    surface = surface_velocity(column(rock_vs_m_s=rock_vs), outcrop, step)
    hertz = np.fft.rfftfreq(2**14, step)
    band = (hertz > 1) & (hertz < 4)
    found = abs(np.fft.rfft(surface, 2**14)[band] / np.fft.rfft(outcrop, 2**14)[band])
    exact = exact_amplification(hertz[band], rock_vs, step)
    assert hertz[band][found.argmax()] == pytest.approx(hertz[band][exact.argmax()], rel=0.02)
    assert found == pytest.approx(exact, rel=0.05)


@pytest.mark.parametrize("rock_vs", [300, 1200])
@apart
def test_the_base_passes_and_returns_waves_as_a_half_space_does(rock_vs):
    """In uniform elastic sand, each return from the rock keeps (1 - α) / (1 + α) of a wave."""
    soil, step, speed = column(rock_vs_m_s=rock_vs), 0.001, math.sqrt(SHEAR / DENSITY)
    for material in (1, 2):
        soil.ops.updateMaterialStage("-material", material, "-stage", 0)
    time, outcrop = np.arange(700) * step, pulse(step, 700)
    alpha = DENSITY * speed / (2.2 * rock_vs)
    echoes = [
        ((alpha - 1) / (alpha + 1)) ** n
        * np.interp(time - (2 * n + 1) * DEPTH / speed, time, outcrop)
        for n in range(5)
    ]
    exact = 2 / (1 + alpha) * sum(echoes)
    assert surface_velocity(soil, outcrop, step) == pytest.approx(exact, abs=0.05 * exact.max())


@apart
def test_gravity_gives_the_effective_stresses_above_and_below_water():
    soil = column(top=4.0)
    for level in range(10):
        depth = DEPTH - 2 * level - 1
        vertical = G * (DENSITY * depth - max(depth - 4, 0))
        found = soil.ops.eleResponse(soil.mesh.tag(0, level), "stress")
        assert found[:2] == pytest.approx([-AT_REST * vertical, -vertical], rel=1e-3)


@apart
def test_loose_sand_liquefies_unless_it_drains():
    ratios = []
    for permeability in (1e-5, 1.0):
        soil = column(5, lower_density=40, upper_density=40, permeability_m_s=permeability)
        time = np.arange(300) * 0.02
        surface_velocity(soil, 0.25 * np.sin(2 * math.pi * time) * np.sin(math.pi * time / 6), 0.02)
        ratios.append(soil.ops.nodeVel(soil.mesh.tag(1, 3), 3) / (0.8 * G * 8))
    assert 0.8 < ratios[0] < 1.1
    assert abs(ratios[1]) < 0.1


@pytest.mark.parametrize(("period", "share"), [(1.5, 0.5), (0.8, 0.7)])
def test_the_crane_has_its_period_and_damping_and_lifts_when_statics_says(period, share):
    wharf, ops = Wharf(crane_period_s=period, seaward_share=share), new_model(2, 3)
    for node, x in ((1, 0.0), (2, 30.0)):
        ops.node(node, x, 3.0)
        ops.fix(node, 1, 1, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    crane = Crane(ops, wharf, (1, 2))
    crane.build()
    assert 2 * math.pi / ops.eigen("-fullGenLapack", 1)[0] ** 0.5 == pytest.approx(period, rel=2e-3)
    lifting_g = share * 30 / 35
    ops.timeSeries("Constant", 2, "-factor", -lifting_g * G)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    drifts = []
    run_transient(period, period / 200, collapsed=lambda: drifts.append(crane.portal_drift()))
    static = lifting_g * G * (period / (2 * math.pi)) ** 2 / 15
    assert max(drifts) / static == pytest.approx(1 + math.exp(-0.03 * math.pi), rel=4e-3)
    run_transient(20 * period, period / 2, integrator=("Newmark", 1.5, 1.0))
    assert crane.seaward_compression_kn() == pytest.approx(0, abs=1e-3 * 240 * G)


def stress_block_moment(axial_kn):
    """Whitney's block at a strain of 0.003, with 24 elastic-plastic bars."""
    radius, y = 0.6, 0.525 * np.cos(np.arange(24) * math.pi / 12)
    bar = 0.015 * math.pi * radius**2 / 24

    def forces(depth):
        angle = math.acos(1 - 0.836 * depth / radius)
        area = radius**2 * (angle - math.sin(angle) * math.cos(angle))
        steel = bar * np.clip(2e8 * 0.003 * (y - radius + depth) / depth, -420e3, 420e3)
        moment = 0.85 * 30e3 * 2 / 3 * (radius * math.sin(angle)) ** 3 + steel @ y
        return 0.85 * 30e3 * area + steel.sum() - axial_kn, moment

    return forces(brentq(lambda depth: forces(depth)[0], 0.05, 1.2))[1]


@pytest.mark.parametrize("axial_kn", [0.0, 2500.0])
def test_a_pile_has_the_capacity_of_a_hand_calculation(axial_kn):
    ops = new_model(2, 3)
    define_section(ops, Wharf())
    for node, free in ((1, 1), (2, 0)):
        ops.node(node, 0.0, 0.0)
        ops.fix(node, free, 1, free)
    ops.element("zeroLengthSection", 1, 1, 2, SECTION)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, -axial_kn, 0.0, 0.0)
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1e-6, 50)
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.loadConst("-time", 0.0)
    ops.pattern("Plain", 2, 1)
    ops.load(2, 0.0, 0.0, 1.0)
    ops.integrator("DisplacementControl", 2, 3, 1e-4)
    while 0.6 * ops.nodeDisp(2, 3) - ops.nodeDisp(2, 1) < 0.003:
        assert ops.analyze(1) == 0
    # The fibres harden and are confined, and the block is a design rule on the safe side.
    assert 1 < ops.getLoadFactor(2) / stress_block_moment(axial_kn) < 1.1


@apart
def test_the_soil_carries_the_weight_of_the_wharf():
    model = WharfModel(Wharf(mesh_m=9))
    ops, area = model.ops, math.pi * 0.6**2
    weight = (25 + 10) * 6 * 30 + 240 * G + 6 * area * (25 * 31 - G * 28)
    assert sum(ops.eleForce(tag)[1] for tag in model.piles.springs) == pytest.approx(
        weight, rel=1e-3
    )
    assert model.crane.seaward_compression_kn() == pytest.approx(120 * G, rel=1e-3)
    rest = model.demands()
    assert run_motion(model.soil, np.linspace(0, 1e-4, 15), 0.02, lambda: False) is Status.COMPLETED
    assert model.demands() == pytest.approx(rest, abs=2e-4)


@apart
def test_strains_are_those_of_the_outermost_fibres():
    model = WharfModel(Wharf(mesh_m=9))
    run_motion(model.soil, 0.2 * np.sin(np.linspace(0, math.pi, 25)) ** 2, 0.02, lambda: False)
    found = []
    for places in (model.piles.above, model.piles.below):
        fibres = [model.ops.eleResponse(tag, "section", at, "fiberData") for tag, at in places]
        fibres = np.concatenate(fibres).reshape(-1, 5)
        bars = np.isclose(fibres[:, 2], 0.015 * math.pi * 0.36 / 8)
        found.append((fibres[bars, 4].max(), -fibres[:, 4].min()))
    above, below, concrete = model.piles.strains()
    assert (above, below) == pytest.approx((found[0][0], found[1][0]), rel=0.05)
    assert concrete == pytest.approx(max(found[0][1], found[1][1]), rel=0.1)


@pytest.mark.parametrize("size", [1.3, 4.5, 10])
def test_the_mesh_keeps_its_size_and_the_geometry(size):
    mesh = make_mesh(Wharf(mesh_m=size))
    assert 0 < np.diff(mesh.y).min() <= np.diff(mesh.y).max() <= size
    assert [mesh.x[mesh.line_at(6 * row)] for row in range(7)] == pytest.approx(range(0, 37, 6))
    assert mesh.y[0, [0, mesh.tip, mesh.upper, -1]] == pytest.approx([-34, -28, -20, -14])
    assert mesh.y[-1, -1] == 3
    assert np.diff(mesh.y[:, mesh.upper :]).max() <= size / 2
    assert mesh.line_at(6) - mesh.line_at(0) >= 2
    finer = make_mesh(Wharf(mesh_m=size), 2)
    assert finer.x[1:-1:2] == pytest.approx(mesh.x[1:-1])
    assert finer.y[1:-1:2, ::2] == pytest.approx(mesh.y[1:-1])


@pytest.mark.parametrize("freeboard", [0.7, 3, 6, 7.3])
def test_the_backfill_has_a_node_on_the_water_level(freeboard):
    mesh = make_mesh(Wharf(freeboard_m=freeboard, water_depth_m=12.1))
    assert (mesh.y[mesh.line_at(36) :] == 0).sum(axis=1).tolist() == [1] * len(mesh.x[mesh.x >= 36])
    assert mesh.y[-1, [mesh.tip, mesh.upper]] == pytest.approx([-26.1, freeboard - 6])
    assert np.diff(mesh.y).min() > 0.25


@apart
def test_the_sand_of_the_slope_has_its_whole_modulus_once_it_is_built():
    """A level layer settles by γ H² / 2 M, whatever its elements' hourglass stiffness."""
    y = np.tile(np.linspace(-25, -5, 5), (6, 1))
    mesh = Mesh(2.0 * np.arange(6), y, np.array([3e3, 3, 3, 3, 3e3]), 1, 2)
    soil = settled_soil(Wharf(upper_density=75), mesh)
    exact = (DENSITY - 1) * G * DEPTH**2 / (2 * (BULK + 4 / 3 * SHEAR))
    assert -soil.ops.nodeDisp(mesh.tag(3, mesh.top), 2) == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pile_rows": 3}, "too steep"),
        ({"pile_tip_m": 25}, "pile_tip_m"),
        ({"pile_diameter_m": 1200}, "pile_diameter_m"),
        ({"upper_density": 65}, "upper_density"),
        ({"crane_centre_m": 10}, "portal_height_m"),
    ],
)
def test_impossible_dimensions_are_named(changes, message):
    with pytest.raises(InvalidInputError, match=message):
        Wharf(**changes)
