import numpy as np
import pytest

from catalog.errors import InvalidInputError
from derivation.analysis.opensees import new_model
from derivation.structures.oscillator.backbone import GRAVITY, Backbone

CORNERS = [(0.01, 0.2), (0.03, 0.3), (0.06, 0.1), (0.1, 0.05)]


def test_period_of_zijlvest_25_is_the_printed_one():
    weight = 219 * GRAVITY
    backbone = Backbone.from_points([(150 / 75000, 150 / weight), (0.02, 320 / weight), (0.109, 0)])
    assert backbone.period_s == pytest.approx(0.340, abs=0.001)  # Groningen Table 3.1


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0), *CORNERS],
        [*CORNERS[:2], *CORNERS[1:]],
        [*CORNERS, (0.1, 0.0), (0.2, 0.0)],
        [(0.005, 0.1), CORNERS[0], (0.02, 0.25), *CORNERS[1:]],
    ],
)
def test_other_ways_to_write_a_curve_give_the_same_backbone(points):
    assert Backbone.from_points(points) == Backbone(*zip(*CORNERS, strict=True))


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_the_opensees_material_follows_the_points_in_both_directions(count):
    backbone = Backbone.from_points(CORNERS[:count])
    for side in (1, -1):
        ops = new_model(1, 1)
        backbone.define_material(ops, 1, mass=3.0)
        ops.testUniaxialMaterial(1)
        for displacement, acceleration in CORNERS[:count]:
            ops.setStrain(side * displacement)
            assert ops.getStress() == pytest.approx(side * 3 * GRAVITY * acceleration)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([], "above zero"),
        ([(0, 0.2), (0.1, 0.3)], "above zero"),
        ([(0.01, np.nan)], "point 1"),
        (CORNERS[::-1], "falls at point 2"),
        ([(0.1, 0), *CORNERS[2::-1]], "falls at point 2"),
        ([*CORNERS[:3], (0.01, 0.05)], "falls at point 4"),
        ([(0.01, 0.2, 3)], "point 1"),
        ([point[::-1] for point in CORNERS], "falls at point 3"),
        ([(1000 * d, a) for d, a in CORNERS], "displacement in m"),
        ([(d, 2000 * a) for d, a in CORNERS], "acceleration in g"),
        ([(0.01, 0.1), (0.02, 0.4)], "stiffer"),
        ([(d / 10, d**4) for d in np.linspace(0.01, 1, 30)], "the first is the stiffest"),
    ],
)
def test_an_impossible_curve_is_refused_by_name(points, cause):
    with pytest.raises(InvalidInputError, match=f"^mine.csv: .*{cause}"):
        Backbone.from_points(points, "mine.csv")
