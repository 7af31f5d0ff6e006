"""Which capacity curves fit a class, and where the models derived from them rank."""

from types import SimpleNamespace

import pytest

import fragilis
from catalog.taxonomy import parse
from derivation.studies.capacity_cloud.scaling import scale
from scoring.derived import SOURCE
from scoring.ranking import rank
from scoring.sets.curves import Curves

FRAME = "CR/LFINF+DUL"
HERE, ABROAD = {"countries": ["NP"]}, {"countries": ["PT"]}
NEPAL = fragilis.Place(country="NP")
CURVE = fragilis.curves.Capacity(displacements_m=[0.01, 0.05], forces_kn=[2, 3], mass_t=1)


@pytest.fixture
def capacity(make_model):
    def make(id, taxonomy, **changes):
        fields = {"kind": "capacity", "curve": CURVE, "measures": [], "region": ABROAD}
        return make_model(id, taxonomy=taxonomy, **fields | changes)

    return make


@pytest.fixture
def family(capacity):
    return [capacity(f"h{n}", f"{FRAME}/H:{n}") for n in (4, 5, 6)]


def up_to(tallest):
    """A rule of scaling that declines above so many storeys."""

    def scale(taxonomy, capacities):
        storeys = parse(taxonomy).stated["storeys"][0]
        made = (
            capacities[0].replace(id=f"to{storeys}", taxonomy=taxonomy)
            if storeys <= tallest
            else None
        )
        reason = f"at {storeys}"
        return SimpleNamespace(capacity=made, neighbours=(capacities[2],), error=0.1, reason=reason)

    return scale


def fitting(capacities, taxonomy, tallest=99):
    found = Curves(capacities, NEPAL).fitting(parse(taxonomy), up_to(tallest))
    return [curve.name for curve in found.curves], found


def test_a_range_takes_each_height_and_scales_only_those_that_are_missing(family):
    names, found = fitting(family, f"{FRAME}/HBET:5-7/RES")
    assert names == ["h5", "h6", "to7"]
    assert [curve.error for curve in found.curves] == [0, 0, 0.1] and not found.declined


def test_where_scaling_declines_its_reason_is_kept_and_the_nearest_curve_serves(family):
    names, found = fitting(family, f"{FRAME}/HBET:7-9", tallest=7)
    assert names == ["to7", "h6"] and found.declined == ("at 8",)


def test_the_best_family_is_scaled_before_another_system_is_taken_at_its_height(family, capacity):
    assert fitting([*family, capacity("walls", "CR/LWAL+DUL/H:7")], f"{FRAME}/H:7")[0] == ["to7"]


def test_a_local_curve_of_a_near_height_beats_a_foreign_one_of_the_class(family, capacity):
    local = capacity("local", f"{FRAME}/HBET:1-4", region=HERE)
    assert fitting([*family, local], f"{FRAME}/H:5")[0] == ["local"]


def test_a_local_family_is_scaled_although_a_foreign_one_has_the_height(family, capacity):
    local = [capacity(f"own{n}", f"{FRAME}/H:{n}", region=HERE) for n in (2, 3, 4)]
    (curve,) = Curves([*family, *local], NEPAL).fitting(parse(f"{FRAME}/H:5"), scale).curves
    assert curve.name == "own4-scaled-to-h5" and curve.error > 0


def test_each_method_offers_all_the_heights(family, capacity):
    theirs = capacity("theirs", f"{FRAME}/HBET:4-5", study="crowley-2021")
    found = fitting([*family, theirs], f"{FRAME}/HBET:4-5")[1]
    methods = {curve.name: curve.method for curve in found.curves}
    assert methods == {"h4": "as-given", "h5": "as-given", "theirs": "esrm20"}


@pytest.mark.parametrize(
    ("taxonomy", "reason"),
    [("CR/LWAL+DUH/H:4", "The nearest, h4, differs: "), ("the old mill", "a class like it")],
)
def test_a_class_without_a_curve_within_reach_is_told_why(family, taxonomy, reason):
    names, found = fitting(family, taxonomy)
    assert not names and reason in found.lack


def test_a_curve_built_for_a_study_area_serves_only_there(capacity):
    house = capacity("house", f"{FRAME}/H:2", built_for=["lisbon/A"])
    assert fitting([house], f"{FRAME}/H:2")[0] == []
    assert fitting([house.replace(region=HERE)], f"{FRAME}/H:2")[0] == ["house"]


@pytest.fixture
def winners(make_model):
    """The models of each class. The derived ones have the higher score, and another scale."""

    def model(id, storeys, region, **changes):
        return make_model(id, taxonomy=f"{FRAME}/H:{storeys}", region=region, **changes)

    def choose(heights, published=ABROAD, derived=ABROAD):
        models = [model(f"p{n}", n, published, study="p") for n in range(1, 7)]
        own = {"source": SOURCE, "study": "d", "damage_scale": "other", "run": "run-1"}
        models += [model(f"d{n}", n, derived, **own) for n in (5, 6, 7)]
        good = {"model": "d", "level": "high", "reason": "test", "author": "test"}
        ratings = [fragilis.Rating(criterion=c, **good) for c in ("fidelity", "uncertainties")]
        classes = [f"{FRAME}/{height}" for height in heights]
        area = fragilis.Testbed(id="t", place=NEPAL, hazards=["earthquake"], classes=classes)
        rows = [row for row in rank(area, models, ratings) if row.rank == 1]
        return [sorted(part.model.id for part in row.offer.parts) for row in rows]

    return choose


def test_a_nearer_derived_model_beats_the_sets_study_and_an_equal_one_takes_nothing(winners):
    found = winners(["H:1", "H:2", "H:3", "H:5", "HBET:5-6", "HBET:6-7", "H:7"])
    assert found == [["p1"], ["p2"], ["p3"], ["p5"], ["p5", "p6"], ["d6", "d7"], ["d7"]]


def test_a_model_that_covers_the_class_about_as_well_keeps_it(winners):
    assert winners(["HBET:6-7"], HERE, HERE) == [["p6"]]


def test_the_exact_height_beats_a_lower_building_that_covers_the_class(winners):
    assert winners(["H:7"], HERE, HERE) == [["d7"]]


def test_the_standard_derivation_of_a_curve_beats_its_variants(make_model):
    own = {"source": SOURCE, "run": "run-1", "taxonomy": f"{FRAME}/H:7", "region": HERE}
    variant = make_model("a", study="a", conditions={"records": "p695"}, **own)
    area = fragilis.Testbed(id="t", place=NEPAL, hazards=["earthquake"], classes=[own["taxonomy"]])
    rows = rank(area, [variant, make_model("b", study="b", **own)], [])
    assert [row.model.id for row in rows] == ["b", "a"]


def test_a_local_derived_model_beats_one_that_covers_the_whole_region(winners):
    assert winners(["H:5"], {"regions": ["Asia"]}, HERE) == [["d5"]]
