"""The frames in real OpenSees, against hand calculations, closed forms and SIGMA-2's Table 1."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lsim

from catalog.errors import InvalidInputError
from derivation.analysis.opensees import new_model
from derivation.analysis.runner import Status
from derivation.structures.frame import history
from derivation.structures.frame import model as models
from derivation.structures.frame.confinement import confined_core, rotation_limits
from derivation.structures.frame.corroded import case_study_frame
from derivation.structures.frame.deterioration import corroded
from derivation.structures.frame.history import Shaking, apply_shock, shake
from derivation.structures.frame.model import build
from derivation.structures.frame.reference import TIES, reference_frame
from derivation.structures.frame.sections import Concrete, Steel
from derivation.structures.frame.statics import Push, find_modes, first_drift, half_reach, push

G = 9.80665
MODULUS_KPA = 30e6


class ElasticConcrete(Concrete):
    def define(self, ops, tag):
        ops.uniaxialMaterial("Elastic", tag, 1000 * self.modulus_mpa)


@dataclass(frozen=True)
class SlightSteel(Steel):
    def define(self, ops, tag):
        ops.uniaxialMaterial("Elastic", tag, 1.0)


def elastic(section, modulus_kpa):
    concrete = ElasticConcrete(modulus_kpa / 2000, 1.0, 1.0, 2.0, 0.0, 0.0)
    return replace(section, cover=concrete, core=concrete, steel=SlightSteel(1, 1, 0, 1))


def portal(corrosion_mm=0.0, **changes):
    """One storey and one bay of the corroding frame, with a period of about 0.3 s uncracked."""
    building = case_study_frame()
    sound = building.pristine
    column, beam = (
        corroded(section, building.ties, corrosion_mm, building.pitting)
        for section in (sound.column, sound.beam)
    )
    small = {"storeys_m": (4.5,), "bays": 1, "floors_kpa": (14.0,), "damping_periods_s": (0.4, 0.1)}
    return replace(sound, column=column, beam=beam, edge_beam=beam, **small | changes)


def sine(peak_g, period_s, duration_s, step_s):
    return peak_g * np.sin(2 * np.pi * np.arange(0, duration_s, step_s) / period_s)


def pushed(frame, step=0.002):
    return pd.DataFrame(dict(push(Push(frame, 0, step)).values))


def test_with_the_reports_five_sections_the_periods_and_mass_shares_are_those_of_table_1():
    found = find_modes(reference_frame(integration_points=5).frame).values
    assert found["period_s"][:6] == pytest.approx([0.96, 0.85, 0.75, 0.29, 0.26, 0.24], rel=0.1)
    assert found["y"] == pytest.approx([0.80, 0, 0, 0.12, 0, 0, 0.05, 0, 0], abs=0.04)
    assert found["twist"] == pytest.approx([0, 0.81, 0, 0, 0.11, 0, 0, 0.05, 0], abs=0.02)
    assert found["x"] == pytest.approx([0, 0, 0.82, 0, 0, 0.11, 0, 0, 0.04], abs=0.02)


def test_the_period_of_a_portal_includes_p_delta():
    base = portal()
    column, beam = elastic(base.column, MODULUS_KPA / 10), elastic(base.beam, 1e4 * MODULUS_KPA)
    frame = replace(base, bay_m=20.0, column=column, beam=beam, edge_beam=beam)
    sway = 2 * 12 * MODULUS_KPA / 10 * 0.3 * 0.5**3 / 12 / 4.5**3
    weight = frame.weight_kn
    assert weight / 4.5 > 0.1 * sway
    expected = 2 * math.pi * math.sqrt(weight / G / (sway - weight / 4.5))
    assert find_modes(frame).values["period_s"] == pytest.approx([expected], rel=0.005)
    with pytest.raises(InvalidInputError, match="buckles under its own weight"):
        find_modes(replace(frame, floors_kpa=(140.0,)))


@pytest.mark.parametrize(
    ("section", "printed_mpa"), [(reference_frame().frame.column, 2.77), (portal().column, 2.6)]
)
def test_concrete_cracks_at_eurocode_2s_strength_and_is_spent_before_bars_yield(
    section, printed_mpa
):
    """The classes are C28/35 and C25/30."""
    for concrete in (section.cover, section.core):
        ops = new_model(1, 1)
        concrete.define(ops, 1)
        ops.testUniaxialMaterial(1)
        strains = np.linspace(0, section.steel.yield_strain, 2000).tolist()
        stresses = [(ops.setStrain(strain), ops.getStress())[1] for strain in strains]
        assert max(stresses) == pytest.approx(1000 * printed_mpa, rel=0.02)
        assert stresses[-1] == 0


def test_a_pushover_does_not_leap_to_a_false_equilibrium():
    """At this corrosion Newton's method fails near a drift of 1.4 %, and Krylov's then leaps."""
    curve = pushed(case_study_frame()._undamped(1.5), 0.0004)
    assert curve["drift"].max() >= 0.1
    assert curve["crushing"].diff().max() < 0.2


def test_the_supports_carry_the_weight_counted_by_hand():
    frame = reference_frame().frame
    slabs = 15 * 15 * (4 * 7.0 + 4.4)
    beams = 5 * 12 * 5 * 25 * 0.3 * (0.45 + 0.3)
    columns = 16 * 13.5 * 25 * 0.31 * 0.45
    model = build(frame)
    model.apply_gravity()
    carried = -model.basic("basicForce")[:16, 0].sum()
    assert carried == pytest.approx(slabs + beams + columns, rel=1e-3)
    assert frame.masses_t.sum() * G == pytest.approx(slabs + beams + columns)


def moment_at_crushing(section, layers, axial_kn, sign, dof=None):
    """The moment when the extreme fibre reaches a strain of 0.0035."""
    spatial = dof is not None
    ops, size = (new_model(3, 6), 6) if spatial else (new_model(2, 3), 3)
    dof = dof or 3
    for node in (1, 2):
        ops.node(node, *[0.0] * (3 if spatial else 2))
    ops.fix(1, *[1] * size)
    ops.fix(2, *[int(index + 1 not in (1, dof)) for index in range(size)])
    section.define(ops, 1, layers, spatial=spatial, biaxial=spatial)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, *(-axial_kn * np.eye(size)[0]).tolist())
    ops.system("FullGeneral")
    ops.test("NormUnbalance", 1e-6, 100)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.loadConst("-time", 0.0)
    ops.pattern("Plain", 2, 1)
    ops.load(2, *np.eye(size)[dof - 1].tolist())
    ops.integrator("DisplacementControl", 2, dof, sign * 2e-4)
    half = (section.width_m if dof == 5 else section.depth_m) / 2
    while half * abs(ops.nodeDisp(2, dof)) - ops.nodeDisp(2, 1) < 0.0035:
        assert ops.analyze(1) == 0
    return abs(ops.getTime())


def stress_block(width, depth, rows, strength_mpa, yield_mpa, axial_kn):
    """Eurocode 2's rectangle, 0.8 x deep. `rows` are bar areas by distance from the top."""
    from scipy.optimize import brentq

    def forces(x):
        stresses = {d: np.clip(200e3 * 0.0035 * (x - d) / x, -yield_mpa, yield_mpa) for d in rows}
        steel = [(1000 * rows[d] * stress, d) for d, stress in stresses.items()]
        return [(1000 * strength_mpa * width * 0.8 * x, 0.4 * x), *steel]

    x = brentq(lambda x: sum(force for force, _ in forces(x)) - axial_kn, 1e-3, depth)
    return sum(force * (depth / 2 - d) for force, d in forces(x))


@pytest.mark.parametrize(("sign", "in_tension"), [(1, 3), (-1, 4)])
def test_a_beam_has_the_moment_of_the_stress_block(sign, in_tension):
    bar = math.pi * 0.016**2 / 4
    rows = {0.045: (7 - in_tension) * bar, 0.455: in_tension * bar}
    expected = stress_block(0.3, 0.5, rows, 33, 490, 0)
    found = moment_at_crushing(portal().beam, 8, 0, sign)
    assert found == pytest.approx(expected, rel=0.07)  # the block has no hardening


@pytest.mark.parametrize(("dof", "width", "depth"), [(6, 0.31, 0.45), (5, 0.45, 0.31)])
@pytest.mark.parametrize("axial_kn", [200, 900])
def test_a_column_of_32_fibres_has_the_moment_of_the_stress_block(dof, width, depth, axial_kn):
    column = reference_frame().frame.column
    bar = math.pi * 0.024**2 / 4
    rows = {0.045: 3 * bar, depth / 2: 2 * bar, depth - 0.045: 3 * bar}
    plateau = replace(column.cover, residual=1.0, last_strain=0.02)  # the block's own law
    found = moment_at_crushing(replace(column, cover=plateau, core=plateau), 4, axial_kn, 1, dof)
    assert found == pytest.approx(stress_block(width, depth, rows, 28, 450, axial_kn), rel=0.04)


def test_the_assumed_ties_confine_the_core_as_the_report_says():
    core = confined_core(reference_frame().frame.column.cover, TIES, 0.25, 0.39)
    assert 1.3 <= core.strength_mpa / 28 <= 1.4


def test_chord_rotation_capacity_by_hand():
    # ν = 0.256, α = 0.85 × 0.9038 × 0.6332 = 0.4865, and ρ = 0.006486 and 0.004468.
    common = 0.016 * 0.3**0.256 * 16.8**0.225
    along_x = common * (1.5 / 0.45) ** 0.35 * 25 ** (0.4865 * 0.006486 * 450 / 28)
    along_y = common * (1.5 / 0.31) ** 0.35 * 25 ** (0.4865 * 0.004468 * 450 / 28)
    found = rotation_limits(reference_frame().frame.column, TIES, 1000, 3.0)
    assert found == pytest.approx((along_x, along_y), rel=1e-3)


@pytest.mark.parametrize("spatial", [False, True])
def test_an_elastic_portal_follows_the_exact_solution(spatial):
    """Rigid beams on slender columns make one oscillator in each direction."""
    base, height, step = portal(), 4.5, 0.004
    stiff = elastic(base.beam, 1e4 * MODULUS_KPA)
    frame = replace(
        base,
        bay_m=20.0,
        floors_kpa=(2.0,),
        column=elastic(base.column, MODULUS_KPA),
        beam=stiff,
        edge_beam=stiff,
        tributary_m=None if spatial else 8.0,
        points=3 if spatial else 4,
        layers=4,
    )
    count, weight = len(frame.grid), frame.weight_kn
    ground = np.array([sine(0.3, 0.35, 1.5, step), sine(0.2, 0.5, 1.5, step)][: frame.directions])
    of_mass = 2 * 0.05 * 2 * np.pi / (0.4 + 0.1)
    of_stiffness = 2 * 0.05 / (2 * np.pi / 0.4 + 2 * np.pi / 0.1)
    moved, felt = [], []
    for row, inertia in zip(ground, (0.3 * 0.5**3 / 12, 0.5 * 0.3**3 / 12), strict=False):
        square = (count * 12 * MODULUS_KPA * inertia / height**3 - weight / height) * G / weight
        viscous = of_mass + of_stiffness * square
        times, poles = step * np.arange(row.size), [1, viscous, square]
        moved.append(lsim(([-G], poles), row, times)[1])
        felt.append(lsim(([viscous, square], poles), row, times)[1])
    (found,) = shake(Shaking(frame, (ground,), step, 0.1)).values["shocks"]
    assert found["drift"] == pytest.approx(np.linalg.norm(moved, axis=0).max() / height, rel=0.015)
    assert found["acceleration_g"] == pytest.approx(np.linalg.norm(felt, axis=0).max(), rel=0.015)


def test_input_energy_balances_the_members_work_with_damping_and_gravity(monkeypatch):
    frame, step = portal(damping_periods_s=(0.4, 0.0001)), 0.005  # damping by mass alone
    ground = np.r_[sine(0.7, 0.6, 1.8, step), np.zeros(200)]
    model, states = build(frame), []
    model.apply_gravity()
    ops, joints = model.ops, (1001, 1002)

    def read():
        nodes = [(ops.nodeDisp(n, 1), ops.nodeVel(n, 1), ops.nodeDisp(n, 2)) for n in joints]
        states.append((ops.getTime(), *np.mean(nodes, axis=0)))

    class Recording(history.Watch):
        def __call__(self):
            read()
            return super().__call__()

    read()
    monkeypatch.setattr(history, "Watch", Recording)
    status, found = apply_shock(model, Shaking(frame, (), step, 0.1, 0.5), ground[None])
    time, moved, speed, risen = np.array(states).T
    mass = frame.weight_kn / G
    shaking = np.interp(time, step * np.arange(ground.size), ground)
    given = -frame.weight_kn * np.trapezoid(shaking, moved)
    damped = frame.rayleigh[0] * mass * np.trapezoid(speed, moved)
    fallen = frame.weight_kn * (moved[-1] ** 2 / 2 / 4.5 - (risen[-1] - risen[0]))
    assert status is Status.COMPLETED
    assert found["drift"] > 0.02
    assert abs(speed[-1]) < 1e-3 * np.abs(speed).max()
    assert found["energy_kj"] == pytest.approx(given - damped + fallen, rel=0.015)


def test_a_portal_has_the_strength_of_its_mechanism():
    frame = portal()
    bar, axial = math.pi * 0.02**2 / 4, frame.weight_kn / 2
    column = stress_block(0.3, 0.5, {0.045: 3 * bar, 0.25: 2 * bar, 0.455: 3 * bar}, 33, 490, axial)
    bar = math.pi * 0.016**2 / 4
    beams = [
        stress_block(0.3, 0.5, {0.045: (7 - n) * bar, 0.455: n * bar}, 33, 490, 0) for n in (3, 4)
    ]
    curve = pushed(frame)
    at_3_percent = np.interp(0.03, curve["drift"], curve["base_shear"])
    expected = (2 * column + sum(beams)) / 4.5 / frame.weight_kn - 0.03
    assert at_3_percent == pytest.approx(expected, rel=0.06)


def test_corrosion_lowers_strength_at_every_drift_and_brings_collapse_forward():
    curves = [pushed(portal(mm)) for mm in (0, 0.75, 1.5)]
    drifts = np.linspace(0.005, 0.06, 12)
    shears = [np.interp(drifts, curve["drift"], curve["base_shear"]) for curve in curves]
    assert (np.diff(shears, axis=0) < 0).all()
    for limit in ("crushing", "fracture"):
        assert (np.diff([first_drift(curve, limit) for curve in curves]) < 0).all()


@pytest.mark.parametrize(("hardening", "gain"), [(1e-5, 1.0), (0.005, 1.05)])
def test_a_damaged_frame_is_softer_and_no_stronger_but_for_hardening(hardening, gain):
    sound, step = portal(), 0.01
    column, beam = (
        replace(section, steel=replace(section.steel, hardening=hardening))
        for section in (sound.column, sound.beam)
    )
    frame = replace(sound, column=column, beam=beam)

    def resistance(peak_g):
        """Base shear against roof drift, pushed on the way that the shock left it leaning."""
        model = build(frame)
        model.apply_gravity()
        task = Shaking(frame, (), step, 0.1, 0.5)
        apply_shock(model, task, sine(peak_g, 0.6, 1.8, step)[None])
        ops, roof = model.ops, model.floors[-1]
        way = math.copysign(1, ops.nodeDisp(roof, 1))
        ops.setTime(0.0)
        model.lateral_loads(0)
        solver, shears = model.start_static(), []

        def move(size):
            ops.integrator("DisplacementControl", roof, 1, way * size)
            return ops.analyze(1)

        for _ in range(40):
            assert solver.advance(move, 0.005)
            shears.append(abs(ops.getTime()))
        return shears

    intact, damaged = resistance(0.001), resistance(0.8)
    assert damaged[1] < 0.8 * intact[1]
    assert max(damaged) <= gain * max(intact)


def test_each_criterion_of_collapse_ends_the_sequence():
    step, strong = 0.01, sine(1.5, 0.8, 2.4, 0.01)[None]
    weak = 0.05 * strong[:, :80]
    by_drift = shake(Shaking(portal(), (weak, strong, weak), step, 0.02, 0.5))
    assert by_drift.status is Status.COLLAPSED
    assert [shock["cause"] for shock in by_drift.values["shocks"]] == ["", "drift"]

    frame = portal(1.5)
    (last,) = shake(Shaking(frame, (strong,), step, 0.1)).values["shocks"]
    curve = pushed(frame)
    limit, drift = min(
        ((n, first_drift(curve, n)) for n in ("crushing", "fracture")), key=lambda p: p[1]
    )
    assert (last["cause"], last["drift"]) == (limit, pytest.approx(drift, rel=0.25))


@pytest.mark.parametrize(("direction", "limit"), [(0, 0.02), (1, 0.03)])
def test_a_storey_fails_at_the_rotation_limit_of_the_direction_shaken(direction, limit):
    base = reference_frame().frame
    stiff = elastic(base.beam, 1e3 * MODULUS_KPA)  # so that chord rotation equals drift
    frame = replace(
        base,
        storeys_m=(3.0,),
        bays=1,
        floors_kpa=(60.0,),
        beam=stiff,
        edge_beam=stiff,
        rotation_limits=(((0.02, 0.03),) * 4,),
    )
    ground = np.outer(np.eye(2)[direction], sine(1.0, 2.0, 1.0, 0.005))
    (last,) = shake(Shaking(frame, (ground,), 0.005, 0.07)).values["shocks"]
    assert (last["cause"], last["drift"]) == ("storey mechanism", pytest.approx(limit, rel=0.08))


def test_half_of_the_columns_make_a_mechanism():
    assert half_reach(np.array([1.0] * 8 + [0.0] * 8)) == 1
    assert half_reach(np.array([1.0] * 7 + [0.0] * 9)) == 0


def test_a_frame_that_cannot_stand_is_refused():
    with pytest.raises(InvalidInputError, match="own weight"):
        build(portal(floors_kpa=(2000.0,))).apply_gravity()


@pytest.mark.slow
def test_twisting_floors_and_a_tight_tolerance_change_little():
    frame = reference_frame().frame
    ground = np.array([sine(0.5, 0.9, 1.5, 0.02), sine(0.4, 1.3, 1.5, 0.02)])
    (cheap,) = shake(Shaking(frame, (ground,), 0.02, 0.07)).values["shocks"]
    tight = Shaking(
        replace(frame, twists=True), (ground,), 0.02, 0.07, None, models.STATIC_TOLERANCE
    )
    (exact,) = shake(tight).values["shocks"]
    assert exact["drift"] > 0.02
    assert cheap["drift"] == pytest.approx(exact["drift"], rel=0.02)
    assert cheap["acceleration_g"] == pytest.approx(exact["acceleration_g"], rel=0.03)
