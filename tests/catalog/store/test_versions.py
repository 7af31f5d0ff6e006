import random

import pytest

import fragilis
from catalog.run import Run
from fragilis import errors


def test_doubles_come_back_exactly(cat, make_model):
    draw = random.Random(1)
    medians = sorted([0.123456789012345, *(draw.uniform(0.1, 2) for _ in range(9))])
    cat.publish(make_model(medians=medians, dispersions=[0.1 + 0.2] * 10))
    curve = fragilis.open(cat.path).get("my-frame").curve
    assert (list(curve.medians), curve.dispersions[0]) == (medians, 0.1 + 0.2)


def test_a_change_is_a_new_version_and_the_old_one_stays(cat, make_model):
    for medians in ([0.2, 0.5], [0.2, 0.5], [0.3, 0.6], [0.2, 0.5]):
        cat.publish(make_model(medians=medians), comment="recalibrated")
    assert cat.get("MY-FRAME").ref == "my-frame@3"
    assert cat.get("my-frame@2").curve.medians == (0.3, 0.6)
    assert cat.history("my-frame")["version"].tolist() == [1, 2, 3]
    assert cat.search("my-frame")["version"].tolist() == [3]
    with pytest.raises(errors.NotFoundError, match=r"no version '4'.*my-frame@3"):
        cat.get("my-frame@4")


def test_editing_a_stale_version_is_a_conflict(cat, make_model):
    (first,) = cat.publish(make_model())
    cat.publish(first.replace(title="One edit"))
    with pytest.raises(errors.ConflictError, match="my-frame@2 has been stored since"):
        cat.publish(first.replace(title="Another edit"))
    assert cat.get("my-frame").title == "One edit"


def test_bundled_literature_cannot_be_overwritten(cat):
    with pytest.raises(errors.ConflictError, match="id of its own"):
        cat.publish(cat.get("fuchs-2007").replace(title="Mine now"))


def test_a_publication_is_whole_or_absent(cat, make_model):
    run = Run(notebook="study", models={"my-frame": make_model().hash})
    stray = fragilis.Rating(
        model="my-fram", criterion="fidelity", level="high", reason="r", author="a"
    )
    with pytest.raises(errors.NotFoundError, match="Nearest: my-frame"):
        cat.publish(make_model(), ratings=[stray], run=run)
    assert cat.search("my-frame").empty
    assert cat.runs().empty


def test_publishing_a_run_twice_stores_it_once(cat, make_model):
    rating = fragilis.Rating(
        model="my-frame", criterion="fidelity", level="low", reason="r", author="a"
    )
    for text in ("first", "second"):
        run = Run(notebook="study", models={"my-frame": make_model().hash}, executed_notebook=text)
        (model,) = cat.publish(make_model(), ratings=[rating], run=run)
    assert cat.runs()["run"].tolist() == [model.run]
    assert cat.get_run(model.run).executed_notebook == "first"
    assert len(cat.history("my-frame")) == len(cat.ratings("my-frame")) == 1
    assert cat.search("my-frame")["derived"].tolist() == [True]


def test_errors_block_publication_unless_overridden(cat, make_model):
    reversed_states = make_model(medians=[0.5, 0.2])
    with pytest.raises(errors.InvalidInputError, match=r"Nothing was published.*median_order"):
        cat.publish(reversed_states)
    with pytest.warns(errors.FragilisWarning):
        cat.publish(reversed_states, override="as the paper prints them")
    assert cat.history("my-frame")["comment"].tolist() == [
        "Checks overridden: as the paper prints them"
    ]


def test_deprecation_does_not_bring_an_older_version_back(cat, make_model):
    cat.publish(make_model())
    cat.publish([make_model(medians=[0.3, 0.6]), make_model("better")])
    cat.deprecate("my-frame", reason="Too few records", successor="better")
    assert cat.search("my-frame").empty
    assert cat.search("my-frame", status="deprecated")["version"].tolist() == [2]
    with pytest.warns(errors.FragilisWarning, match="Too few records. Use better instead"):
        assert cat.get("my-frame").version == 2


def test_search_text_is_only_text(cat, make_model):
    title = "50%_off'; DROP TABLE event; -- :word0 Ångström"
    cat.publish(make_model(title=title))
    assert cat.search(title)["title"].tolist() == [title]
    assert cat.search("angstrom")["id"].tolist() == ["my-frame"]
    assert cat.search("5%_o").empty


def test_search_conditions_combine(cat, make_model):
    cat.publish(
        [
            make_model("own-a", taxonomy="MUR_LWAL-DNO_H2", measures="SA(0.3)"),
            make_model("own-b", taxonomy="MUR+ADO/LWAL/HBET:1,3", measures="SA(1.0)"),
            make_model(
                "own-c", hazard="volcanic ash", measures="ash_load [kPa]", method="empirical"
            ),
        ]
    )

    def found(**conditions):
        return cat.search("own- work", **conditions)["id"].tolist()

    assert found(taxonomy="MUR/LWAL") == found(im="Sa") == ["own-a", "own-b"]
    assert found(im="SA(1)") == found(taxonomy="MUR/H:3") == ["own-b"]
    assert found(hazard="Volcanic-Ash") == found(im="ash_load") == ["own-c"]
    assert found(method="empirical", kind="fragility") == ["own-c"]
    assert found(testbed="nice", taxonomy="MUR", limit=1) == ["own-a"]
    with pytest.raises(errors.NotFoundError, match="earthquake"):
        found(hazard="earthwork")
