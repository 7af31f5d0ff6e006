import math

import pytest

from catalog.places import Place, Region
from catalog.provenance import Sample
from catalog.rating import Rating
from catalog.testbed import AssetClass, Pin, Testbed
from catalog.vocabulary import CRITERIA
from fragilis import curves
from scoring.assessment import data_quantity
from scoring.geography import geography
from scoring.methods import scores
from scoring.ranking import rank
from scoring.selection import select, walk

FRAME = "CR_LFINF-DUL_H2"
LISBON = Place(city="Lisbon", country="Portugal", region="Europe")
TOWN = Testbed(id="town", place=LISBON, hazards=["earthquake"], classes=[FRAME])
EVEN = dict.fromkeys(CRITERIA, 1.0)
ANALYTICAL = [3, 3, 3, 3, 3, 0, 0, 0, 0, 3, 3]
EMPIRICAL = [2, 2, 2, 3, 3, 3, 3, 2, 2, 0, 0]


def rating(model, criterion, level, **more):
    return Rating(model=model, criterion=criterion, level=level, reason="Why.", author="A", **more)


def rows(models, ratings=(), testbed=TOWN, **options):
    return [row.to_dict() for row in rank(testbed, models, ratings, **options)]


def ids(*arguments, **options):
    return [row["id"] for row in rows(*arguments, **options)]


def test_oslo_gives_the_printed_scores(library):
    ranking = library.rank("oslo", hazard="earthquake", asset_class="CR_LFM_DUL_MID")
    authors = [source.split()[0] for source in ranking["source"]]
    assert list(zip(authors, ranking["score"].round(), strict=True)) == [
        ("Crowley", 67),
        ("Manfredi", 63),
        ("Jeon", 63),
        ("Kappos", 59),
    ]


def test_sum_divides_by_27_and_normalised_by_what_applies():
    assert scores("sum", [ANALYTICAL, EMPIRICAL, [3] * 11], EVEN) == pytest.approx(
        [2100 / 27, 2200 / 27, 100]
    )
    assert scores("normalised", [ANALYTICAL, EMPIRICAL], EVEN) == pytest.approx([100, 2200 / 27])
    assert scores("sum", [ANALYTICAL], EVEN | {"asset": 4}) == pytest.approx([3000 / 36])


def test_topsis_by_hand():
    # Both columns have the norm √14, so distances are in points, the first counted twice.
    found = scores("topsis", [[3, 1], [2, 2], [1, 3]], {"a": 2, "b": 1})
    assert found == pytest.approx(
        [100 * 4 / 6, 100 * math.sqrt(5) / (2 * math.sqrt(5)), 100 * 2 / 6]
    )
    assert scores("topsis", [[2, 0], [2, 0]], {"a": 1, "b": 1}) == [100, 100]
    assert scores("topsis", [[3, 0], [2, 3], [2, 1]], {"a": 1, "b": 1})[::2] == [100, 0]


@pytest.mark.parametrize(
    ("region", "level"),
    [
        (Region(cities=["lisbon"], countries=["PT"]), "high"),
        (Region(cities=["Lisbon"], countries=["US"]), "low"),
        (Region(cities=["Porto"], countries=["PRT"]), "medium"),
        (Region(regions=["Europe"]), "low"),
        (Region(), "low"),
    ],
)
def test_geography_follows_table_3_1(region, level):
    assert geography(region, LISBON)[1].level == level


@pytest.mark.parametrize(
    ("counts", "continuous", "discrete"),
    [
        ((201, 10, 20), "high", "high"),
        ((200, 10, 20), "medium", "medium"),
        ((900, 4, 50), "low", "high"),
        ((900, 12, 9), "low", "low"),
        ((50, 5, 10), "medium", "medium"),
        ((19, 1, 19), "low", "low"),
        ((5000, None, None), "low", "low"),
    ],
)
def test_data_quantity_follows_table_3_1(counts, continuous, discrete):
    sample = Sample(**dict(zip(Sample.model_fields, counts, strict=True)))
    assert data_quantity(sample, discrete=False).level == continuous
    assert data_quantity(sample, discrete=True).level == discrete


def test_a_model_nobody_rated_is_scored_from_its_data(make_model):
    (row,) = rows([make_model(region={"countries": ["PT"]})])
    assert list(row["criteria"].values()) == [
        *("medium", "high", "low", "low", "high"),
        *("na", "na", "na", "na", "low", "low"),
    ]
    assert row["score"] == pytest.approx(1200 / 27)
    assert row["unrated"] == ["intensity_measure", "uncertainties", "fidelity", "aggregation"]
    assert all(row["reasons"].values())


def test_crossing_curves_lower_first_principles(make_model):
    (row,) = rows([make_model(medians=[0.3, 0.5], dispersions=[0.3, 0.9])])
    assert row["criteria"]["first_principles"] == "low"


def test_screening_by_hazard_asset_type_and_class(make_model):
    models = [
        make_model("fits"),
        make_model("flood", hazard="flood"),
        make_model("bridge", asset_type="bridge"),
        make_model("timber", taxonomy="W/LFM/H:2"),
        make_model("excluded"),
        make_model("vouched", taxonomy="S/LFM/H:2"),
    ]
    scope = {"testbed": "town", "asset_class": FRAME}
    stored = [
        rating("excluded", "asset", "na", **scope),
        rating("vouched", "asset", "low", **scope),
        rating("timber", "asset", "high"),
    ]
    assert ids(models, stored) == ["fits", "vouched"]


def test_which_stored_rating_prevails(make_model):
    ladder = [
        rating("family", "geography", "medium", origin="model-labelled"),
        rating("family", "geography", "high", origin="report", testbed="town", asset_class=FRAME),
        rating("family", "geography", "low"),
        rating("my-frame", "geography", "medium"),
        rating("family", "geography", "high", testbed="town"),
    ]
    elsewhere = rating("my-frame", "geography", "na", testbed="other")
    for step, top in enumerate(ladder, 1):
        (row,) = rows([make_model(study="family")], [*ladder[:step][::-1], elsewhere])
        assert (row["criteria"]["geography"], row["basis"]["geography"]) == (top.level, top.origin)


def test_ties_break_the_same_way_in_any_order(make_model):
    stored = [rating(id, "first_principles", "high") for id in ("a-blank",)]
    models = [
        make_model("z-new", source={"name": "N", "year": 2020}),
        make_model("b-old", source={"name": "O", "year": 1990}),
        make_model("c-old", source={"name": "O", "year": 1990}),
        make_model("a-blank", curve=None),
    ]
    assert len({row["score"] for row in rows(models, stored)}) == 1
    assert ids(models, stored) == ids(models[::-1], stored) == [model.id for model in models]


def test_a_study_takes_one_row_with_the_variant_that_fits(make_model):
    models = [make_model(f"h{n}", taxonomy=f"CR/LFINF+DUL/H:{n}", study="s") for n in (1, 2, 6)]
    assert [(row["id"], row["variants"]) for row in rows(models)] == [("h2", 3)]
    assert ids(models, variants=True) == ["h2", "h1", "h6"]


def test_a_studys_rating_does_not_pass_to_a_curve_for_another_class(make_model):
    wall = make_model("wall", taxonomy="CR/LWAL+DUL/H:9", study="s")
    stored = [rating("s", "asset", "medium", origin="report")]
    assert rows([wall], stored)[0]["criteria"]["asset"] == "low"
    study = make_model("s", taxonomy="", study="s", curve=None)
    assert ids([wall, study], stored, by="score") == ["s"]
    assert [row["grade"] for row in rows([wall, study], stored)] == ["uncovered"]


def test_deaths_and_repair_costs_are_not_rivals(make_model):
    curve = curves.Tabulated(states=["mean"], levels=[0, 1], values=[[0, 1]])
    models = [
        make_model(id, kind="vulnerability", curve=curve, loss=loss)
        for id, loss in [("a", "fatality_inside"), ("b", "repair_cost_ratio"), ("c", "")]
    ]
    assert [(row["id"], row["rank"]) for row in rows(models)] == [("b", 1), ("c", 2), ("a", 1)]


def test_a_doubtful_winner_carries_a_caution(make_model):
    abroad = make_model("abroad", method="empirical", taxonomy="CR/LWAL/H:12")
    rivals = [abroad, make_model("home")], [rating("abroad", "uncertainties", "medium")]
    assert ids(*rivals) == ["home", "abroad"]
    first, _ = rows(*rivals, by="score")
    assert first["id"] == "abroad"
    assert "only because more criteria apply" in first["caution"]
    assert "home matches it well" in first["caution"]


def test_a_reports_screening_binds_the_literature_but_not_the_user(make_model):
    testbed = TOWN.replace(classes=[AssetClass(name=FRAME, assigned=["chosen"])])
    models = [
        make_model("chosen", bundled=True),
        make_model("foreign", bundled=True, region={"countries": ["IS"]}),
        make_model("local", bundled=True, region={"countries": ["PT"]}),
        make_model("mine"),
    ]
    assert ids(models, testbed=testbed) == ["chosen", "local", "mine"]
    assert ids(models, testbed=testbed, by="score") == ["local", "chosen", "mine"]
    assert "foreign" in ids(models, testbed=testbed, whole_library=True)


def test_selection_passes_over_what_it_cannot_use_and_says_why(make_model):
    testbed = TOWN.replace(classes=[FRAME, "W/LFM"])
    models = [make_model("a", curve=None), make_model("b", measures="PGV [m/s]"), make_model("c")]
    ranking = rank(
        testbed, models, [rating("a", "uncertainties", "high"), rating("a", "fidelity", "high")]
    )
    row, parts, passed = walk(
        ((row, row.standing, row.offer.parts) for row in ranking),
        lambda m: "is in PGV" if m.measure.name == "PGV" else None,
    )
    assert row.model.id == "c" and parts == ((row.model, 1),)
    assert [why for _, why in passed] == ["has no parameters", "is in PGV"]
    selection = select(testbed, ranking, {})
    (choice,) = selection.choices
    assert choice.model.id == "b" and choice.reason.endswith("a has no parameters.")
    assert [gap.asset.name for gap in selection.gaps] == ["W/LFM"]


def test_no_other_model_replaces_a_pin_that_cannot_be_followed(make_model):
    pin = Pin(
        asset_class=FRAME, hazard="earthquake", kind="fragility", model="z", reason="r", author="a"
    )
    testbed, pinned = TOWN.with_pin(pin), make_model("z", taxonomy="S/LFM", status="published")
    ranking = rank(testbed, [make_model("best"), pinned], [])
    assert select(testbed, ranking, {"z": pinned}).choices[0].model.id == "z"
    refused = select(testbed, ranking, {"z": pinned.replace(status="deprecated")})
    assert not refused.choices and "The pinned model z is deprecated" in refused.gaps[0].reason


def test_models_that_differ_only_in_their_numbers_are_each_checked(make_model):
    crossing = make_model("b", dispersions=(0.2, 1.2))
    for models in ([make_model("a"), crossing], [crossing, make_model("a")]):
        found = [(row["id"], row["criteria"]["first_principles"]) for row in rows(models)]
        assert found == [("a", "high"), ("b", "low")]
    rated = rows([make_model("a"), make_model("b")], [rating("b", "uncertainties", "high")])
    assert [(r["id"], r["criteria"]["uncertainties"]) for r in rated] == [
        ("b", "high"),
        ("a", "low"),
    ]


@pytest.mark.parametrize("method", ["sum", "normalised", "topsis"])
def test_a_shortened_ranking_keeps_its_scores_and_a_reserve_of_each_sort(make_model, method):
    models = [make_model(f"m{n}", measures="PGV [m/s]" if n == 8 else "PGA") for n in range(10)]
    ratings = [rating("m1", "uncertainties", "high")]
    whole = rows(models, ratings, method=method)
    assert rows(models, ratings, method=method, top=4) == [*whole[:4], whole[8]]
    assert {row["rivals"] for row in whole} == {10}
