"""The frame and the wall building against closed forms, a whole frame, and hand calculations."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from scipy import linalg, signal

from derivation.analysis.opensees import new_model
from derivation.analysis.runner import Status
from derivation.motions.records import load_records
from derivation.motions.records.trimming import strong_phase
from derivation.structures.beam_stick.archetypes import VARIANTS, Frame, Wall, yield_drift
from derivation.structures.beam_stick.events import (
    Chain,
    Earthquake,
    Simulation,
    Specimen,
    run_chain,
)
from derivation.structures.beam_stick.section import Bilinear, Section, calibrate, moment_curvature
from derivation.structures.beam_stick.stick import INFILL, Hysteresis, Stick, build, periods, push
from derivation.structures.beam_stick.water import Flood, drag_coefficient

G = 9.80665
TIME = np.arange(0, 4, 0.01)
PULSES = np.sin(2 * np.pi * TIME / 0.6) * np.sin(np.pi * TIME / 4) ** 2


@pytest.fixture(scope="module")
def frame():
    return Frame().stick(VARIANTS[3])


@pytest.fixture(scope="module")
def wall():
    return Wall().stick(Hysteresis(0.3))


def elastic(storeys, stiffness, **more):
    return Stick(
        (Bilinear(1e9, stiffness, 0.1),) * storeys, 3.0, 100.0, 1e9, 12.0, VARIANTS[1], **more
    )


def specimen(stick, last_drift=0.05, rayleigh=(0.9, 0.002)):
    return Specimen(stick, rayleigh, 0.0, last_drift)


def shear_matrix(springs):
    low, high = springs
    return np.array([[low + high, -high], [-high, high]])


# Columns between rigid beams, 12 EI/h³, less the weight above over h.
SWAY = shear_matrix([12 * 8e4 / 27 - floors * 100 * G / 3 for floors in (2, 1)])


def test_periods_of_a_shear_frame_with_p_delta():
    exact = 2 * np.pi / np.sqrt(linalg.eigvalsh(SWAY / 100))
    assert periods(elastic(2, 8e4, beams_knm=1e13)) == pytest.approx(exact, rel=1e-5)


def test_periods_of_a_cantilever():
    heights = 3.0 * np.arange(1, 5)
    low, high = np.minimum.outer(heights, heights), np.maximum.outer(heights, heights)
    flexibility = low**2 * (3 * high - low) / (6 * 1e9)
    exact = 2 * np.pi * np.sqrt(100 * linalg.eigvalsh(flexibility))[::-1]
    assert periods(elastic(4, 1e9)) == pytest.approx(exact, rel=2e-4)


def test_elastic_response_is_the_exact_one():
    moves = []
    simulation = Simulation(
        specimen(elastic(2, 8e4, beams_knm=1e13)), lambda: moves.append(ops.nodeDisp(2, 1))
    )
    ops = simulation.ops
    assert simulation.apply(Earthquake(PULSES, 0.01, 0.2, 0.002)) is Status.COMPLETED
    dynamics = np.block(
        [[np.zeros((2, 2)), np.eye(2)], [-SWAY / 100, -0.9 * np.eye(2) - 0.002 * SWAY / 100]]
    )
    system = (dynamics, [[0], [0], [-1], [-1]], [[0, 1, 0, 0]], 0)
    _, exact, _ = signal.lsim(system, 0.2 * G * np.append(0, PULSES), np.append(TIME, 4))
    assert moves[4:2000:5] == pytest.approx(exact[1:], abs=0.003 * abs(exact).max())


def test_energy_balances_in_a_yielding_frame(frame):
    states = []

    def watch():
        resisting = np.zeros(3)
        for storey in (1, 2):
            for tag in (storey, INFILL + storey):
                resisting[storey - 1 : storey + 1] += np.array(ops.eleForce(tag))[[0, 3]]
        motion = [[read(floor, 1) for floor in (1, 2)] for read in (ops.nodeDisp, ops.nodeVel)]
        ground = 0.3 * G * np.interp(ops.getTime() - 0.01, TIME, PULSES, right=0)
        states.append([*motion, resisting[1:], [ground] * 2])

    simulation = Simulation(specimen(frame, rayleigh=(1.3, 0.0)), watch)
    ops, mass = simulation.ops, frame.floor_mass_t
    assert simulation.apply(Earthquake(PULSES, 0.01, 0.3)) is Status.COMPLETED
    moves, speeds, forces, ground = np.moveaxis(np.array(states), 1, 0)

    def work(force):
        return np.trapezoid(force, moves, axis=0).sum()

    put_in, kinetic = work(-mass * ground), mass * (speeds[-1] ** 2).sum() / 2
    assert work(forces) > 0.4 * put_in  # it did yield
    assert kinetic + work(1.3 * mass * speeds) + work(forces) == pytest.approx(put_in, rel=1e-3)


def test_section_strength_against_the_stress_block():
    # 450 mm² at each face, 440 MPa, 300 kN. The bars in compression stay elastic at 0.004.
    depths = np.linspace(0.04, 0.2, 10001)
    pressed = 450e-6 * np.minimum(200e6 * 0.004 * (depths - 0.04) / depths, 440e3)
    block = 0.8 * depths * 0.3 * 28e3
    at = np.abs(block + pressed - 450e-6 * 440e3 - 300).argmin()
    by_hand = block[at] * (0.15 - 0.4 * depths[at]) + (pressed[at] + 450e-6 * 440e3) * 0.11
    section = Section(0.3, 0.3, 0.01, 2, 28e3, 440e3, 300.0)
    curvature, moment, _ = moment_curvature(section)
    assert moment.max() == pytest.approx(by_hand, rel=0.04)
    law = calibrate(section)
    corner = law.yield_knm / law.stiffness_knm2
    lines = law.stiffness_knm2 * np.minimum(
        curvature, corner + law.hardening * (curvature - corner)
    )
    assert np.trapezoid(lines, curvature) == pytest.approx(np.trapezoid(moment, curvature), 1e-3)


def whole_frame(stick):
    """One of the four frames, with each column, beam and pair of struts."""
    ops = new_model(2, 3)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    ops.uniaxialMaterial("Elastic", 9, 28e6 * 0.09)
    # Three struts of 5 m take the infill's share of 4 frames, and crush at a strain of 0.001.
    strut_kn = stick.infill_kn / 12 * 5 / 4
    ops.uniaxialMaterial("ElasticPPGap", 8, strut_kn / 0.001, -strut_kn, 0.0)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for floor, line in product(range(3), range(4)):
        ops.node(10 * floor + line, 4.0 * line, 3.0 * floor)
    ops.fixY(0.0, 1, 1, 1)
    for floor, law in enumerate(stick.storeys, 1):
        ops.uniaxialMaterial(
            "Steel01", floor, law.yield_knm / 16, law.stiffness_knm2 / 16, law.hardening
        )
        ops.section("Aggregator", floor, 9, "P", floor, "Mz")
        ops.beamIntegration("Lobatto", floor, floor, 4)
        for node in range(10 * floor, 10 * floor + 4):
            ops.element("forceBeamColumn", node, node - 10, node, 1, floor)
            ops.load(node, 0.0, -stick.floor_mass_t * G / 16, 0.0)
        for left, right in pairwise(range(10 * floor, 10 * floor + 4)):
            ops.element(
                "elasticBeamColumn", 100 + left, left, right, 9.0, 28e6, 0.3 * 0.5**3 / 24, 2
            )
            ops.element("Truss", 200 + left, left, right - 10, 1.0, 8)
            ops.element("Truss", 300 + left, left - 10, right, 1.0, 8)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-9, 100)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    return ops


def test_the_stick_pushes_like_a_whole_frame(frame):
    drift, shear = push(build(frame), frame, 0.015, 3e-4)
    ops, points = whole_frame(frame), []
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    for floor in (1, 2):
        ops.load(10 * floor, frame.weight_kn / 4 * floor / 3, 0.0, 0.0)
    ops.integrator("DisplacementControl", 20, 1, 3e-4)
    for _ in range(190):
        assert ops.analyze(1) == 0
        points.append((ops.nodeDisp(10, 1) / 3, ops.getLoadFactor(2)))
    at = [0.003, 0.005, 0.008, 0.011, 0.014]
    assert np.interp(at, drift, shear) == pytest.approx(
        np.interp(at, *np.array(points).T), rel=0.05
    )


def test_yield_drift_of_an_elastic_plastic_curve():
    drift = np.linspace(0, 0.03, 301)
    assert yield_drift(drift, np.minimum(50 * drift, 0.3), 2.25) == pytest.approx(0.006)


@pytest.mark.parametrize(
    ("ratio", "expected"),
    # ASCE 7-16 has 1.3 at 16, 1.5 at 36, 1.75 at 60 and 1.8 at 100. The printed line from 12 to 16
    # misses the first.
    [
        (3, 1.25),
        (12, 1.25),
        (14, 1.3135),
        (16.001, 1.3),
        (36, 1.5),
        (60, 1.75),
        (100, 1.8),
        (300, 2),
    ],
)
def test_drag_coefficients(ratio, expected):
    assert drag_coefficient(ratio) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("flood", "shear", "moment"),
    [
        # Drag: ½ × 1.1 × 1.25 × 0.7 × 12 × 4 × 3² = 207.9 kN, at 2 m.
        (Flood(4.0, 3.0, 0.0), 207.9, 415.8),
        # Still water: ½ × 1.1 × 9.80665 × 0.7 × 12 × 4² = 724.91 kN, at 4/3 m.
        (Flood(4.0, 0.0), 724.91, 966.54),
        (Flood(4.0, 3.0), 932.81, 1382.34),
        # Over the roof, only the 12 m of façade are loaded: 51.975 kN/m.
        (Flood(15.0, 3.0, 0.0), 623.7, 3742.2),
    ],
)
def test_flood_reactions_by_hand(flood, shear, moment):
    held = []

    def watch():
        if ops.getTime() == 15:
            ops.reactions()
            held.extend(ops.nodeReaction(0))

    simulation = Simulation(specimen(elastic(4, 1e10)), watch)
    ops = simulation.ops
    assert simulation.apply(flood) is Status.COMPLETED
    assert (-held[0], held[2]) == pytest.approx((shear, moment), rel=1e-4)
    simulation.rest()
    assert ops.nodeDisp(4, 1) == pytest.approx(0, abs=1e-10)


def strength_after(stick, scale):
    """The highest base shear up to the drift of complete damage, after an earthquake."""
    simulation = Simulation(specimen(stick))
    assert simulation.apply(Earthquake(PULSES, 0.01, scale)) is Status.COMPLETED
    simulation.rest()
    return push(simulation.ops, stick, 0.0145, 2e-4)[1].max(), simulation.peak_drift


def test_damaged_frames_are_no_stronger_and_degrading_ones_weaker(frame):
    sticks = {number: replace(frame, hysteresis=rule) for number, rule in VARIANTS.items()}
    intact = push(build(frame), frame, 0.0145, 2e-4)[1].max()
    found = {number: strength_after(stick, 0.18) for number, stick in sticks.items()}
    assert all(0.0075 < drift < 0.0145 for _, drift in found.values()), found
    assert all(strength <= intact for strength, _ in found.values())
    assert found[2][0] > 0.97 * intact
    assert max(found[3][0], found[4][0]) < 0.9 * found[2][0]


@pytest.mark.parametrize("degrading", [False, True])
def test_struts_reload_to_the_target_of_the_materials_damage_rule(frame, degrading):
    stick = replace(frame, hysteresis=replace(VARIANTS[3], degrading_struts=degrading))
    ops, reach = build(stick), stick.infill_drift * stick.storey_height_m
    ops.testUniaxialMaterial(INFILL + 1)
    path = np.interp(np.arange(0, 16.01, 0.05), [0, 4, 12, 16], [0, 4, -4, 0])
    for ductility in [*path, *np.linspace(0, 4, 81)]:
        ops.setStrain(ductility * reach)
    # OpenSees moves the target out by damage1 × (μ − 1), from 4 to 5.2. Reloading starts at −3
    # and turns at a fifth of the strength, 0.8 of the way to 0.8 short of the target.
    turn = -3 + 0.8 * (5.2 - 0.8 + 3)
    share = 0.2 + 0.8 * (4 - turn) / (5.2 - turn) if degrading else 1
    assert ops.getStress() == pytest.approx(share * stick.infill_kn, rel=0.01)


def test_damage_is_carried_to_the_next_event(frame):
    strong, weak = (Earthquake(PULSES, 0.01, scale) for scale in (0.2, 0.05))
    (alone,) = run_chain(Chain(specimen(frame), (weak,))).values["drifts"]
    assert run_chain(Chain(specimen(frame), (strong, weak))).values["drifts"][1] > 1.5 * alone


def test_a_flood_beyond_the_strength_is_a_collapse_and_ends_the_chain(wall):
    # The walls yield at about 12,600 kNm, and still water of 12 m gives 26,100 kNm.
    outcome = run_chain(Chain(specimen(wall, 0.0166), (Flood(12.0, 0.0), Flood(1.0, 1.0))))
    assert (outcome.status, outcome.values["drifts"]) == (Status.COLLAPSED, [0.0166])


def test_a_rest_brings_a_standstill_and_no_new_peak(wall):
    record = strong_phase(load_records("p695-farfield")[40])
    scale = 0.3 / abs(record.acceleration_g).max()
    simulation = Simulation(specimen(wall, 0.0166))
    simulation.apply(Earthquake(record.acceleration_g, record.time_step_s, scale))
    peak = simulation.peak_drift
    assert (simulation.rest(), simulation.peak_drift) == (Status.COMPLETED, peak)
    assert abs(simulation.ops.nodeVel(4, 1)) < 0.002


@pytest.mark.slow
@pytest.mark.parametrize(("name", "pga", "limit"), [("frame", 0.22, 0.0145), ("wall", 0.3, 0.0166)])
def test_trimming_and_the_step_change_little(request, name, pga, limit):
    model, ratios = specimen(request.getfixturevalue(name), limit), []
    for record in load_records("p695-farfield")[::4]:
        scale = pga / abs(record.acceleration_g).max()
        cheap, fine = (
            run_chain(Chain(model, (Earthquake(one.acceleration_g, one.time_step_s, scale, step),)))
            for one, step in ((strong_phase(record), 0.01), (record, 0.005))
        )
        ratios.append(cheap.values["drifts"][0] / fine.values["drifts"][0])
    print(name, np.round(ratios, 3))
    assert ratios == pytest.approx([1] * 11, abs=0.05)
