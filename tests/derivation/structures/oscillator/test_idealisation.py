import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from catalog.errors import InvalidInputError
from derivation.structures.oscillator.backbone import GRAVITY, Backbone
from derivation.structures.oscillator.building import own_building
from derivation.structures.oscillator.transformation import Floors

CORNERS = [(0.01, 0.3), (0.04, 0.36), (0.1, 0.15)]
quickly = settings(max_examples=60, deadline=None, derandomize=True, database=None)


def sampled(corners=CORNERS, count=313, noise=0.0):
    x = np.linspace(0, corners[-1][0], count)
    y = np.interp(x, *np.array([(0, 0), *corners]).T)
    y[1:] += noise * y.max() * np.random.default_rng(1).normal(size=count - 1)
    return np.column_stack([x, y])


def outline(points):
    backbone = Backbone.from_points(points)
    return [*backbone.yield_point, backbone.ultimate_m, backbone.period_s]


@quickly
@given(st.floats(1.5, 40), st.floats(-0.02, 0.2))
def test_a_bilinear_curve_keeps_its_corner(ductility, hardening):
    last = (0.01 * ductility, 0.3 * (1 + hardening * (ductility - 1)))
    assert Backbone.from_points([(0.01, 0.3), last]).yield_point == (0.01, 0.3)


@pytest.mark.parametrize("points", [[(0.01, 0.3)], [(0.01, 0.3), (0.0101, 0.3)]])
def test_a_brittle_curve_yields_at_its_strength(points):
    assert Backbone.from_points(points).yield_point == (0.01, 0.3)


# Levels that repeat make ties, plateaus and tails at zero, where a rule is likeliest to jump.
LEVELS = st.sampled_from([0.0, 0.015, 0.18, 0.3, 0.5]) | st.floats(0, 0.55)


@quickly
@given(st.lists(st.tuples(st.floats(0.02, 0.05), LEVELS), min_size=1, max_size=5), st.data())
def test_a_small_change_of_the_curve_is_a_small_change_of_its_outline(branches, data):
    widths, forces = np.array([(0.01, 0.3), *branches]).T
    count = len(forces)
    change = data.draw(st.lists(st.sampled_from([-1e-5, 0, 1e-5]), min_size=count, max_size=count))
    before, after = (np.column_stack([widths.cumsum(), f]) for f in (forces, forces + change))
    assert outline(after) == pytest.approx(outline(before), rel=0.005)


def test_a_curve_that_straightens_yields_ever_later():
    ends = np.linspace(0.45, 0.6, 151)
    found = [Backbone.from_points([(0.01, 0.3), (0.02, end)]).yield_point[0] for end in ends]
    assert (found[0], found[-1]) == (0.01, 0.02)
    assert 0 <= np.diff(found).min() <= np.diff(found).max() < 0.0003


def test_a_point_beside_the_origin_does_not_set_the_period():
    assert outline([(1e-6, 1e-3), *CORNERS]) == pytest.approx(outline(CORNERS), rel=0.02)


def test_a_smooth_curve_has_the_yield_point_of_fema_356():
    def unbalanced(force):  # for y = tanh x up to 8, whose area is ln cosh 8
        displacement = np.arctanh(0.6 * force) / 0.6
        return (8 * force + 8 - displacement) / 2 - np.log(np.cosh(8))

    force, x = brentq(unbalanced, 0.1, 1), np.linspace(0, 8, 400)
    backbone = Backbone.from_points(np.column_stack([0.01 * x, 0.3 * np.tanh(x)]))
    expected = 0.01 * np.arctanh(0.6 * force) / 0.6, 0.3 * force
    assert backbone.yield_point == pytest.approx(expected, rel=0.02)
    assert backbone.slopes[0] == pytest.approx(30 * GRAVITY, rel=0.07)


RAW = sampled(noise=0.01)
UNLOADING = RAW[150] - np.outer([1, 2, 3, 2, 1], [0.003, 0.09])


@pytest.mark.parametrize(
    "rows",
    [
        sampled(),
        sampled().round(4),
        sampled([(0.0002, 0.002), *CORNERS], 501),
        RAW,
        -RAW,
        RAW * [1, -1],
        RAW + np.array([0.002, 0]),
        np.repeat(RAW, 2, axis=0),
        np.insert(RAW, 151, UNLOADING, axis=0),
        np.insert(RAW, 151, [RAW[150, 0], 0], axis=0),
        np.vstack([RAW, [[0.1, 0], [0.05, -0.1], [0, 0]]]),
        np.insert(RAW, 20, [RAW[20, 0], -9], axis=0),
        np.vstack([-RAW[:0:-1], RAW]),
        RAW + np.random.default_rng(2).normal(size=RAW.shape) * [2e-4, 0] * (RAW[:, :1] > 0),
    ],
)
def test_a_raw_push_gives_what_its_corners_give(rows):
    assert outline(rows) == pytest.approx(outline(CORNERS), rel=0.03)


def test_a_push_that_goes_on_below_zero_ends_at_zero():
    rows = sampled([(0.01, 0.3), (0.21, -0.3)], noise=0.002)
    assert Backbone.from_points(rows).ultimate_m == pytest.approx(0.11, rel=0.01)


def test_strength_that_is_lost_in_a_snap_back_is_lost_there():
    backbone = Backbone.from_points([(0.01, 0.3), (0.04, 0.3), (0.038, 0.1), (0.1, 0.1)])
    assert np.interp([0.039, 0.041], *backbone.corners.T) == pytest.approx([0.3, 0.1])


@pytest.mark.parametrize("rows", [RAW[:, ::-1], RAW[::-1], sampled(CORNERS[:2])[:, ::-1]])
def test_a_raw_push_that_is_swapped_or_backwards_is_refused(rows):
    with pytest.raises(InvalidInputError, match="displacement in m, then"):
        Backbone.from_points(rows)


def test_a_programs_table_of_steps_is_read_and_its_handling_is_noted(tmp_path):
    rows = [
        f"{n},{-1000 * d:.3f},{100 * GRAVITY * a:.2f},{d / 3:.5f}" for n, (d, a) in enumerate(RAW)
    ]
    file = tmp_path / "push.csv"
    file.write_text("\n".join(["Step,Displacement (mm),Base Force (kN),Drift", *rows]))
    building = own_building(file, floors=Floors.from_rows([(100, 3, 1)]))
    assert building.yield_point == pytest.approx(outline(CORNERS)[:2], rel=0.03)
    assert "signs are reversed; its 313 rows are idealised as 3 straight" in building.notes[1]
    assert not building.doubts


def test_a_push_that_ends_at_full_strength_is_doubted():
    assert "taken as collapse" in own_building(sampled(CORNERS[:2])).doubts[0]
    assert not own_building(CORNERS[:2]).doubts
