"""Invented families whose missing heights have closed forms."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.curves import Capacity
from catalog.errors import InvalidInputError
from catalog.libraries.esrm20_remarks import FIRST_POINT
from catalog.model import Model
from catalog.places import Region
from catalog.provenance import Source
from derivation.studies.capacity_cloud.scaling import measured, scale
from derivation.studies.capacity_cloud.scaling.measured import POOLED, Measured

CLASS = "CR/LFINF+DUL/H:{}"
SOURCE = Source(name="Invented (2020)", licence="CC0")


@pytest.fixture(autouse=True, scope="module")
def invented_errors():
    rows = (
        Measured(POOLED, "above", 1.5, 12, 40, 0.11, 0, 0.21),
        Measured(POOLED, "above", 2, 12, 30, 0.17, 0, 0.33),
        Measured(POOLED, "between", 2, 4, 20, 0.08, 0, 0.12),
        Measured(POOLED, "below", 1.5, 2, 10, 0.15, 0, 0.2),
        Measured(POOLED, "below", 2, 1, 10, 0.4, 0, 0.4),
        Measured("concrete frames", "above", 1.667, 6, 50, 0.13, 0, 0.19),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(measured, "table", lambda: rows)
        yield


def curve(n, **changes):
    """Branches that grow as n^1.5, n and not at all; strength for each tonne as exp(2/n)."""
    lengths, mass_t = (0.002 * n**1.5, 0.01 * n, 0.05), 120 * n**0.9
    return Capacity(
        displacements_m=[sum(lengths[: i + 1]) for i in range(3)],
        forces_kn=[share * mass_t * math.exp(2 / n) for share in (0.8, 1, 0)],
        mass_t=mass_t,
        height_m=3 * n,
        damping=0.07,
    ).replace(**changes)


def member(n, **changes):
    return Model(
        id=f"mine-h{n}",
        title=f"Mine, H{n}",
        kind="capacity",
        hazard="earthquake",
        source=SOURCE,
        taxonomy=f"CR_LFINF-DUL_H{n}",
        region=Region(countries=["NP"]),
        curve=curve(n),
    ).replace(**changes)


def family(*heights):
    return [member(n) for n in heights]


def numbers(one):
    return [*one.displacements_m, *one.forces_kn, one.mass_t, one.height_m, one.damping]


def bilinear(n, yield_m, last_m, force_kn=1.0):
    points = {"displacements_m": [yield_m, last_m], "forces_kn": [force_kn] * 2}
    return member(n, curve=Capacity(**points, mass_t=1))


@pytest.mark.parametrize(
    ("heights", "storeys", "neighbours", "errors"),
    [
        ((1, 2, 3, 4, 5, 6), 9, [6, 5, 4], (0.11, 0.21)),
        ((1, 2, 3, 4, 5, 6), 12, [6, 5, 4], (0.17, 0.33)),
        ((1, 2, 3), 6, [3, 2], (0.17, 0.33)),
        (range(1, 13), 24, [12, 11, 10, 9, 8], (0.17, 0.33)),
        ((1, 2, 7, 9), 5, [7, 2], (0.08, 0.12)),
        ((1, 4), 2, [4, 1], (0.08, 0.12)),
    ],
)
def test_a_family_that_follows_the_rule_is_continued_exactly(heights, storeys, neighbours, errors):
    found = scale(CLASS.format(storeys), family(*heights))
    assert numbers(found.capacity.curve) == pytest.approx(numbers(curve(storeys)))
    assert [one.id for one in found.neighbours] == [f"mine-h{n}" for n in neighbours]
    assert (found.error, found.borrowed_error) == errors
    assert all(f"{figure:.2f}" in found.reason for figure in errors)
    assert "this family itself was not tried" in found.reason


def test_below_the_lowest_height_strength_is_a_power():
    members = [bilinear(n, 0.01 * n, 0.05 * n, 6 / n) for n in (3, 4, 6)]
    scaled = scale(CLASS.format(2), members).capacity.curve
    assert [*scaled.displacements_m, *scaled.forces_kn] == pytest.approx([0.02, 0.1, 3, 3])


def test_a_steep_trend_is_held_to_the_powers_minus_one_and_two():
    members = [bilinear(2, 0.001, 0.801), bilinear(4, 0.01, 0.11)]
    scaled = scale(CLASS.format(8), members).capacity.curve
    assert scaled.displacements_m == pytest.approx([0.04, 0.09])


def test_the_scaled_model_keeps_place_credit_and_warnings_and_says_how_it_was_made():
    members = [member(1, warnings=["Unused."]), member(2, warnings=["Doubt."]), member(3)]
    model = scale("CR_LFINF-DUL_H4", members).capacity
    assert (model.id, model.taxonomy) == ("mine-h3-scaled-to-h4", CLASS.format(4))
    assert (model.source, model.region.countries) == (SOURCE, ("NP",))
    assert model.warnings == ("Doubt.",)
    assert "scaled in height from mine-h3, mine-h2" in model.notes[0]


def test_esrm20s_frames_have_their_own_figures_and_are_told_when_those_are_carried_over():
    members = [
        member(n, id=f"esrm20-h{n}", study="crowley-2021", warnings=[FIRST_POINT])
        for n in (3, 4, 5)
    ]
    six, seven = (scale(CLASS.format(n), members) for n in (6, 7))
    assert (six.error, seven.error) == (0.13, 0.13)
    assert "carried over" not in six.reason
    assert "carried over from classes of up to 6 storeys" in seven.reason
    assert seven.capacity.id.startswith("esrm20-")
    assert seven.capacity.warnings == (FIRST_POINT,)
    assert scale(CLASS.format(9), members).capacity is None


def test_where_borrowing_does_as_well_there_is_no_curve_but_both_figures():
    found = scale(CLASS.format(1), family(2, 3, 4))
    assert (found.capacity, found.error, found.borrowed_error) == (None, 0.4, 0.4)
    assert "borrowing does no worse" in found.reason


STIFFENING = curve(4, forces_kn=[1, 900, 900])


@pytest.mark.parametrize(
    ("members", "storeys", "why"),
    [
        (family(4), 5, "needs two heights"),
        (family(4), 3, "needs two heights"),
        (family(1, 2), 3, "two heights of more than one storey"),
        (family(5, 6), 9, "from 5 to 6 storeys is too short"),
        (family(2, 3, 4), 9, "not measured for heights a factor of 2.25 apart, only up to 2"),
        ([*family(2, 3), bilinear(4, 0.01, 0.1)], 5, "each with 2 corners as mine-h4 has"),
        ([member(2), bilinear(4, 0.01, 0.1)], 3, "a lower and a taller curve, each with 2"),
        (
            [*family(3, 4), member(4, id="twin", curve=curve(5))],
            5,
            "mine-h4, twin are different curves for one height",
        ),
        ([member(3), member(4, curve=STIFFENING)], 5, "mine-h4 does not start stiff"),
        (
            [
                member(n, curve=Capacity(displacements_m=points, forces_kn=[1, 2], mass_t=1))
                for n, points in ((2, [0.01, 0.11]), (4, [0.04, 0.09]))
            ],
            6,
            "their trend gives a curve that does not start stiff",
        ),
        ([member(3), member(4, source=Source(name="Another"))], 5, "needs two heights"),
        ([member(3), member(4, region=Region(countries=["IT"]))], 5, "needs two heights"),
        ([member(3), member(4, conditions={"state": "corroded"})], 5, "needs two heights"),
    ],
)
def test_a_family_that_cannot_be_scaled_is_told_why(members, storeys, why):
    found = scale(CLASS.format(storeys), members)
    assert found.capacity is None
    assert why in found.reason
    assert math.isnan(found.error)
    assert found.neighbours[0] in members


def test_a_copy_and_a_curve_with_other_corners_are_passed_over():
    members = [*family(2, 4), member(4, id="copy"), bilinear(3, 0.01, 0.1)]
    assert numbers(scale(CLASS.format(5), members).capacity.curve) == pytest.approx(
        numbers(curve(5))
    )


def test_a_scaled_model_is_no_step_to_a_farther_one():
    members = family(2, 3, 4)
    members.append(scale(CLASS.format(8), members).capacity)
    assert scale(CLASS.format(9), members).capacity is None


def test_of_two_families_the_one_with_the_least_error_is_taken():
    other = [member(n, id=f"other-h{n}", source=Source(name="Another")) for n in (5, 7)]
    lone = member(5, id="lone", source=Source(name="A third"))
    found = scale(CLASS.format(6), [lone, *family(2, 3, 4), *other])
    assert found.capacity.id == "other-h7-scaled-to-h6"


def test_a_height_that_is_there_is_not_scaled():
    found = scale(CLASS.format(3), family(2, 3, 4))
    assert (found.capacity, found.error) == (member(3), 0)


@pytest.mark.parametrize("other", ["CR/LFINF+DUM/H:5", "CR/LFINF/H:5", "CR/LFINF+DUL/H:5/XYZ"])
def test_a_class_that_differs_in_more_than_height_has_no_family(other):
    assert scale(other, family(2, 3, 4)) is None


def test_models_without_a_curve_or_one_height_are_no_family():
    members = [member(2, curve=None), member(3, taxonomy="CR/LFINF+DUL/HBET:3-4")]
    assert scale(CLASS.format(5), members) is None


@pytest.mark.parametrize("vague", ["CR/LFINF+DUL", "CR/LFINF+DUL/HBET:7-9"])
def test_a_class_without_one_height_is_refused(vague):
    with pytest.raises(InvalidInputError, match="one number of storeys"):
        scale(vague, family(2, 3, 4))


@settings(max_examples=40, deadline=None)
@given(st.lists(st.tuples(*[st.floats(1e-6, 1)] * 3), min_size=3, max_size=3), st.integers(2, 12))
def test_however_noisy_the_neighbours_the_displacements_rise(shapes, storeys):
    members = [
        bilinear(n, first, first + second, force)
        for n, (first, second, force) in zip((3, 4, 6), shapes, strict=True)
    ]
    first, last = scale(CLASS.format(storeys), members).capacity.curve.displacements_m
    assert 0 < first < last
