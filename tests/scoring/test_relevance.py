"""The rules of selection, each on the fewest models that show it."""

import itertools

import pytest

from catalog.places import Place
from catalog.rating import Rating
from catalog.taxonomy import parse
from catalog.testbed import AssetClass, Testbed
from fragilis.operations.ranking import ranked_rows
from scoring.distance import distance
from scoring.ranking import rank
from scoring.selection import select

FRAME = "CR/LFINF+DUL/H:2"
HOME, ABROAD = {"countries": ["PT"]}, {"countries": ["IS"]}
QUALITY = ("intensity_measure", "uncertainties", "fidelity", "aggregation")


def town(*classes, hazard="earthquake"):
    return Testbed(id="town", place=Place(country="PT"), hazards=[hazard], classes=classes)


def praise(model, criteria=QUALITY):
    return [
        Rating(model=model, criterion=name, level="high", reason="Why.", author="A")
        for name in criteria
    ]


def chosen(testbed, models, ratings=(), **options):
    found = select(testbed, rank(testbed, models, ratings, **options), {})
    return {choice.row.asset.name: choice for choice in found.choices}


def mix(choice):
    return {model.id: weight for model, weight in choice.parts}


@pytest.fixture
def model(make_model):
    def make(id, taxonomy=FRAME, region=HOME, source=None, **changes):
        made = make_model(id, taxonomy=taxonomy, region=region, **changes)
        return made.replace(source=made.source.replace(name=source or id))

    return make


@pytest.mark.parametrize(
    ("hazard", "asset", "nearer", "farther"),
    [
        ("earthquake", "MUR+ADO/LWAL/H:1", "MUR+STRUB/LWAL/H:1", "MUR+CL/LWAL/H:1"),
        ("earthquake", "MUR+CL/LWAL/H:2", "MUR+CB/LWAL/H:2", "MCF/LWAL/H:2"),
        ("earthquake", FRAME, "CR/LFINF+DUM/H:2", "CR/LFINF+DUH/H:2"),
        ("earthquake", FRAME, "CR/LFINF+DUL/H:3", "CR/LFINF+DUL/H:8"),
        ("earthquake", "CR/LWAL+DUM/H:9", "CR/LDUAL+DUM/H:9", "CR/LFM+DUM/H:9"),
        ("earthquake", "CR/LFM+CDL+LFC:9/H:2", "CR/LFM+CDL+LFC:10/H:2", "CR/LFM+CDL+LFC:0/H:2"),
        ("earthquake", f"{FRAME}/RES", f"{FRAME}/COM", "CR/LFM+DUH/H:2/RES"),
        ("flood", f"{FRAME}/RES", "CR/LFM+DUH/H:2/RES", f"{FRAME}/COM"),
        ("flood", f"{FRAME}/RES", "MUR/LWAL/H:2/RES", "CR/LFINF+DUL/H:12/RES"),
    ],
)
def test_distance_follows_what_drives_damage(hazard, asset, nearer, farther):
    same, near, far = (distance(parse(t), parse(asset), hazard) for t in (asset, nearer, farther))
    assert 0 == same < near < far


@pytest.mark.parametrize(
    ("asset", "plainer", "taxonomy"),
    [
        ("S/LO+DUL/H:1", "S/DUL/H:1", "S/LFM+DUL/H:1"),
        ("MUR+STRUB/LN/H:1", "MUR+STRUB/H:1", "MUR+STRUB/LWAL+DNO/H:1"),
    ],
)
def test_a_system_that_says_nothing_is_no_conflict(asset, plainer, taxonomy):
    found, expected = (distance(parse(taxonomy), parse(t), "earthquake") for t in (asset, plainer))
    assert found == expected < 0.45


@pytest.mark.parametrize("method", ["sum", "normalised", "topsis"])
def test_fit_comes_before_score_unless_the_user_says(model, method):
    models = [model("local"), model("famous", "CR/LWAL+DUL/H:2", ABROAD)]
    first, second = rank(town(FRAME), models, praise("famous"), method=method)
    assert (first.model.id, second.model.id) == ("local", "famous")
    assert second.score > first.score
    assert "fits better than famous" in first.reason
    assert "lateral system LWAL for LFINF" in second.reason and "Iceland" in second.reason
    by_score = rank(town(FRAME), models, praise("famous"), method=method, by="score")
    assert [(row.model.id, row.score) for row in by_score] == [
        ("famous", second.score),
        ("local", first.score),
    ]


def test_the_score_orders_those_that_fit_about_as_well(model):
    models = [model("exact"), model("better", "CR/LFINF+DUL/HBET:1-3")]
    first, second = rank(town(FRAME), models, praise("better"))
    assert (first.model.id, first.standing, second.standing) == ("better", "relevant", "relevant")
    assert f"scores {first.score:.0f} against {second.score:.0f} for exact" in first.reason


def test_place_runs_from_the_country_to_elsewhere(model):
    places = {"d": HOME, "c": {"regions": ["Europe"]}, "b": {"regions": ["global"]}, "a": ABROAD}
    rows = rank(town(FRAME), [model(id, region=region) for id, region in places.items()], [])
    assert [(row.model.id, row.offer.grade) for row in rows] == [
        ("d", "covered"),
        ("c", "covered"),
        ("b", "covered"),
        ("a", "weak"),
    ]


@pytest.mark.parametrize(
    ("heights", "storeys", "expected"),
    [
        (range(1, 9), "HBET:3-5", {"h3": 1 / 3, "h4": 1 / 3, "h5": 1 / 3}),
        (range(1, 13), "HBET:6-", {"h6": 1 / 3, "h7": 1 / 3, "h8": 1 / 3}),
        ([1, 4], "HBET:3-5", {"h4": 1}),
        ([3, 5], "HBET:3-6", {"h3": 1 / 4, "h5": 3 / 4}),
    ],
)
@pytest.mark.parametrize("study", [None, "s"])
def test_a_range_of_heights_gets_each_model_with_its_share(
    model, study, heights, storeys, expected
):
    models = [model(f"h{n}", f"CR/LFINF+DUL/H:{n}", source="One", study=study) for n in heights]
    (choice,) = chosen(town(f"CR/LFINF+DUL/{storeys}"), models).values()
    assert mix(choice) == pytest.approx(expected)
    assert choice.grade == "covered"


def test_a_librarys_mapping_is_followed_at_home_only(model):
    def library(region):
        shares = {"CR/LFM+DUM/H:2": 0.7, "CR/LFINF+DNO/H:2": 0.3}
        return [
            model(f"m{n}", taxonomy, region, "Library", mapped={FRAME: weight})
            for n, (taxonomy, weight) in enumerate(shares.items())
        ]

    choice = chosen(town(FRAME), [model("exact"), *library(HOME)], praise("exact"))[FRAME]
    assert mix(choice) == pytest.approx({"m0": 0.7, "m1": 0.3})
    assert "mapping" in choice.reason
    assert mix(chosen(town(FRAME), [model("exact"), *library(ABROAD)])[FRAME]) == {"exact": 1}


def test_among_near_equals_one_study_and_scale_serve_the_stock(model):
    wall = "MUR+CL/LWAL/H:2"
    stock = town(AssetClass(name=FRAME, count=10), AssetClass(name=wall, count=90))
    whole = [model("frame", source="Whole"), model("wall", wall, source="Whole")]
    for other, word in (({}, "study"), ({"damage_scale": "other"}, "damage scale")):
        models, ratings = [*whole, model("single", **other)], praise("single", QUALITY[:1])
        assert chosen(town(FRAME), models, ratings)[FRAME].model.id == "single"
        choice = chosen(stock, models, ratings)[FRAME]
        assert choice.model.id == "frame"
        assert f"its {word} serves more of the stock" in choice.reason
        # A far better model is worth the seam.
        assert chosen(stock, models, praise("single"))[FRAME].model.id == "single"
        # Asking about one class gives the answer that the whole set has for it.
        assert rank(stock, models, ratings, classes=stock.classes[:1])[0].model.id == "frame"


def test_one_kind_of_value_serves_the_stock(model):
    wall = "MUR+CL/LWAL/H:2"
    stock = town(AssetClass(name=FRAME, count=10), AssetClass(name=wall, count=90))
    curve = {"form": "tabulated", "states": ["mean"], "levels": [0.1, 1], "values": [[0, 0.9]]}
    loss = {"kind": "vulnerability", "curve": curve}
    models = [model("frame", source="A", **loss), model("wall", wall, source="B", **loss)]
    ratings = praise("single", QUALITY[:1])
    whole = model("single", source="C", **loss)
    assert chosen(stock, [*models, whole], ratings)[FRAME].model.id == "single"
    part = whole.replace(conditions={"loss_type": "structural"})
    choice = chosen(stock, [*models, part], ratings)[FRAME]
    assert choice.model.id == "frame" and "its kind of value serves more" in choice.reason


def test_a_stand_in_does_not_split_the_set(model):
    wall = "MUR+CL/LWAL/H:2"
    stock = town(AssetClass(name=FRAME, count=1), AssetClass(name=wall, count=99))
    models = [
        model("wall", wall, source="Whole"),
        model("frame", "CR/LFM+DUH/H:2", source="Whole"),
        model("foreign", region=ABROAD, damage_scale="other"),
    ]
    choice = chosen(stock, models, praise("foreign"))[FRAME]
    assert (choice.model.id, choice.grade) == ("frame", "weak")


@pytest.mark.parametrize(
    ("taxonomy", "region", "words"),
    [
        (FRAME, ABROAD, "made for Iceland"),
        (FRAME, {}, "it states no place"),
        ("CR/LFINF+DUH/H:2", HOME, "design DUH for DUL"),
        ("CR/LFINF+DUL/H:9", HOME, "9 storeys for 2"),
    ],
)
def test_a_stand_in_is_weak_and_says_how_it_differs(model, taxonomy, region, words):
    choice = chosen(town(FRAME), [model("near", taxonomy, region)])[FRAME]
    assert (choice.grade, choice.row.offer.differences) == ("weak", (words,))


def test_past_the_limit_a_class_is_uncovered(model):
    testbed = town("CR/LFINF+DNO/H:12")
    found = select(testbed, rank(testbed, [model("far", "CR/LWAL+DUH/H:1", ABROAD)], []), {})
    assert not found.choices
    assert "No model is near enough. The nearest, far, differs" in found.gaps[0].reason


def test_a_loss_stays_in_its_place_unless_asked_for(model, make_model):
    curve = make_model(medians=[2], dispersions=[0.6]).curve.replace(states=["mean"])
    fields = {"kind": "vulnerability", "curve": curve, "damage_scale": ""}
    models = [
        model("cost", region=ABROAD, **fields),
        model("chimney", region=ABROAD, loss="fatality_chimney", **fields),
        model("deaths", loss="fatality_ratio", **fields),
    ]

    def offered(losses):
        return {row.model.id for row in rank(town(FRAME), models, [], losses=losses)}

    assert offered(()) == {"cost", "deaths"}
    assert offered(["fatality_chimney"]) == {"cost", "deaths", "chimney"}


@pytest.mark.parametrize("country", ["FR", "GR", "NP"])
def test_a_shortened_ranking_is_the_start_of_the_whole_one(library, country):
    systems = ("CR/LFINF+DUL", "CR/LWAL+CDM", "MUR+ST/LWAL", "W/LWAL", "S/LFM+DUM")
    classes = map("/".join, itertools.product(systems, ("H:1", "HBET:3-5", "HBET:8-")))
    testbed = town(*classes).replace(place=Place(country=country))

    def first_rows(**options):
        rows = (row for row in ranked_rows(library._store, testbed, **options) if row.rank <= 2)
        return [row.to_dict() for row in rows]

    whole = first_rows()
    assert len(whole) > 30
    assert first_rows(top=2, reserves=1) == whole
    assert first_rows(top=2, holds=lambda model: model.curve is not None) == whole
