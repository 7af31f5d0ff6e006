"""Piers by hand, and storey springs against closed forms."""

import numpy as np
import pytest
from scipy import linalg, signal

from derivation.analysis.opensees import load_opensees
from derivation.analysis.runner import Status
from derivation.motions.intensity import compute
from derivation.motions.records import load_records
from derivation.motions.records.trimming import strong_phase
from derivation.structures.masonry import hypercube
from derivation.structures.masonry.houses import Assumptions, index_buildings
from derivation.structures.masonry.piers import Masonry, Pier
from derivation.structures.masonry.realisations import realise, variables
from derivation.structures.masonry.storeys import Shaking, Storey, push, shake

G = 9.80665
TIME = np.arange(0, 4, 0.01)
PULSES = np.sin(2 * np.pi * TIME / 0.8) * np.sin(np.pi * TIME / 4) ** 2
SILICATE = Masonry(3.5e6, 7e3, 100, 250, 0.6)


def house(name="URM4L-1", varied=False, **changes):
    built = index_buildings()[name]
    found = variables(built, Assumptions(), varied)
    draw = {key: variable(np.array([0.5]))[0] for key, variable in found.items()}
    return realise(built, Assumptions(), draw | changes)


def test_a_pier_by_hand():
    pier = Pier(1.0, 0.1, 2.0, 50.0, SILICATE)
    # EI = 1.75e6/120 and GA = 0.7e6 × 0.1: h³/12EI + 1.2h/GA = 4.571e-5 + 3.429e-5.
    assert pier.stiffness_kn_m == pytest.approx(12500)
    # A toe of 50/(0.85 × 7000 × 0.1) = 0.084 m.
    assert pier.rocking_kn == pytest.approx(22.90, abs=0.005)
    assert pier.diagonal_kn == pytest.approx(0.1 * 100 / 1.5 * 6**0.5)


def test_sliding_balances_on_the_compressed_length():
    shear = Pier(2.0, 0.1, 2.0, 50.0, SILICATE).sliding_kn
    compressed = 3 * (2.0 / 2 - shear * 1.0 / 50)
    assert 0 < compressed < 2
    assert shear == pytest.approx(250 * 0.1 * compressed + 0.6 * 50)


def test_a_rocking_wall_overturns_at_its_thickness_and_keeps_no_set():
    # Under 270 kN, a wall 0.1 m thick and 2.7 m high resists 10 kN less 100 kN/m.
    wall = Storey(np.array([[10.0, 0.005, 2.0, 0.0]]), 27.5, 270.0, 2.7)
    shears = push(((wall,), np.array([0.005, 0.05, 0.1, 0.05, 0.0]))).values["shears"][0]
    assert shears == pytest.approx([9.5, 5, 0, 5, 0], abs=1e-9)


def test_a_damaged_storey_is_no_stronger():
    steps = np.linspace(0, 0.08, 81)
    cycles = np.concatenate([steps, steps[::-1], -steps, -steps[::-1], steps])
    shears = np.array(push((house("URM3L-1"), cycles)).values["shears"][0])
    assert shears[-81:].max() < 0.9 * shears[:81].max()


def test_period_and_elastic_response_are_the_exact_ones():
    storeys = tuple(
        Storey(np.array([[k, 1.0, 2.0, share]]), 50.0, floors * 50 * G, 2.7)
        for k, share, floors in ((9000.0, 0.25, 2), (6000.0, 1.0, 1))
    )
    low, high = 9000 - 100 * G / 2.7, 6000 - 50 * G / 2.7
    stiffness = np.array([[low + high, -high], [-high, high]]) / 50
    frequency, moves = np.sqrt(linalg.eigvalsh(stiffness)[0]), []
    outcome = shake(
        Shaking(storeys, 0.02, 0.5, PULSES, 0.01, 0.1, 0.002),
        lambda: moves.append(load_opensees().nodeDisp(2, 1)),
    )
    dynamics = np.block(
        [[np.zeros((2, 2)), np.eye(2)], [-stiffness, -0.04 * frequency * np.eye(2)]]
    )
    system = (dynamics, [[0], [0], [-1], [-1]], [[0, 1, 0, 0]], 0)
    _, exact, _ = signal.lsim(system, 0.1 * G * np.append(0, PULSES), np.append(TIME, 4))
    assert outcome.values["period_s"] == pytest.approx(2 * np.pi / frequency)
    assert moves[4:2000:5] == pytest.approx(exact[1:], abs=0.002 * abs(exact).max())


def test_energy_balances_in_a_rocking_house():
    ops, storeys, states = load_opensees(), house("URM3L-1"), []

    def watch():
        low, high = (ops.eleForce(storey)[1] for storey in (1, 2))
        motion = [[read(floor, 1) for floor in (1, 2)] for read in (ops.nodeDisp, ops.nodeVel)]
        ground = 0.13 * G * np.interp(ops.getTime() - 0.01, TIME, PULSES, right=0)
        states.append([*motion, [low - high, high], [ground] * 2])

    outcome = shake(Shaking(storeys, 0.02, 0.1, PULSES, 0.01, 0.13, 0.01), watch)
    moves, speeds, forces, ground = np.moveaxis(np.array(states), 1, 0)
    mass = np.array([storey.mass_t for storey in storeys])
    viscosity = 0.08 * np.pi / outcome.values["period_s"]

    def work(force):
        return np.trapezoid(force, moves, axis=0).sum()

    put_in, kinetic = work(-mass * ground), (mass * speeds[-1] ** 2).sum() / 2
    assert work(forces) > 0.3 * put_in
    assert kinetic + work(viscosity * mass * speeds) + work(forces) == pytest.approx(put_in, 1e-3)


def test_a_push_beyond_the_strength_collapses():
    outcome = shake(Shaking(house(), 0.02, 0.1, np.ones(100), 0.01, 0.3, 0.01))
    assert outcome.status is Status.COLLAPSED
    assert (outcome.values["peak_m"], outcome.values["storey"]) == (0.1, 1)


def test_masses_are_those_of_table_2():
    masses = [sum(storey.mass_t for storey in house(name)) for name in index_buildings()]
    assert masses == pytest.approx([2 * 94, 2 * 114, 3 * 119, 3 * 101, 3 * 90])


@pytest.mark.parametrize(
    "weaker",
    [
        {"openings": 0.95},
        {"internal_walls": False},
        {"1/0/back-left/tied": False},
        {"gable_m": 5.0},
    ],
)
def test_each_variation_acts(weaker):
    def strength(**changes):
        ground = house(varied=True, **{"openings": 0.62, "internal_walls": True} | changes)[0]
        return ground.walls[:, 0].sum() / ground.weight_above_kn

    assert strength(**weaker) < strength()


@pytest.mark.slow
def test_trimming_and_the_step_change_little():
    built, agreed, ratios = index_buildings()["URM3L-1"], [], []
    draws = hypercube.sample(variables(built, Assumptions(), False), 22, [0]).to_dict("records")
    for record, draw in zip(load_records("p695-farfield")[::2], draws, strict=True):
        storeys, scale = realise(built, Assumptions(), draw), 0.15 / compute(record, "SA(1.5)")
        cheap, fine = (
            shake(Shaking(storeys, 0.02, 0.1, one.acceleration_g, one.time_step_s, scale, step))
            for one, step in ((strong_phase(record), 0.01), (record, 0.005))
        )
        agreed.append(cheap.status == fine.status)
        ratios.append(cheap.values["peak_m"] / fine.values["peak_m"])
    print(sum(agreed), np.round(ratios, 3))
    assert sum(agreed) >= 21
    assert np.exp(np.log(ratios).mean()) == pytest.approx(1, abs=0.05)
