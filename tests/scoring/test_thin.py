"""A thin model is shown and marked, changes no choice, and serves only if pinned or named."""

import pandas as pd
import pytest

import fragilis
from catalog.exposure import Exposure
from catalog.thin import why_thin
from fragilis import curves, fitting, harmonise, ports, risk
from fragilis.errors import ConversionError, FragilisWarning

FRAME, STEEL = "CR/LFINF+DUL/H:2", "S/LFM+DUL/H:2"
WHY = "Only 4 records were used."
# No bundled model is for this hazard, so the tests see only their own.
HAZARD = "hail"


def slow(case):
    return pytest.param(case, marks=pytest.mark.slow)


@pytest.fixture
def model(make_model):
    def make(id, **changes):
        return make_model(id, **{"hazard": HAZARD, "region": {"countries": ["PT"]}} | changes)

    return make


def town(*classes):
    return fragilis.Testbed(id="town", place={"country": "PT"}, hazards=[HAZARD], classes=classes)


@pytest.fixture
def costs(model):
    table = curves.ConsequenceTable(
        states=["DS1", "DS2"], quantities=["repair_cost_ratio"], values=[[0.2, 1]]
    )
    return model("costs", kind="consequence", measures=[], curve=table)


@pytest.mark.parametrize(
    "options",
    [{}, *map(slow, [{"by": "score"}, {"method": "topsis"}, {"variants": True}])],
    ids=str,
)
def test_thin_models_follow_a_ranking_that_they_leave_as_it_was(cat, model, options):
    """The thin ones fit best, and one is the preferred variant of a sound study."""
    area = town("CR/LFINF+DUL/HBET:2-3")
    low, high = "CR/LFINF+DUL/H:2", "CR/LFINF+DUM/H:3"
    cat.publish(
        [
            model("a-low", taxonomy=low, study="a"),
            model("a-high", taxonomy=high, study="a", medians=(0.3, 0.6)),
            model("b", taxonomy=high, medians=(0.3, 0.7)),
        ]
    )
    before = cat.rank(area, **options)
    draws = {name: value for name, value in options.items() if name != "variants"}
    wins = cat.stability(area, samples=50, **draws)
    made = {"built_for": [f"town/{area.classes[0].name}"], "thin": WHY}
    cat.publish(
        [
            model("a-thin", taxonomy="CR/LFINF+DUL/H:3", study="a", preferred=True, **made),
            model("c", medians=(0.25, 0.5), **made),
        ]
    )
    after = cat.rank(area, **options)
    same = ["id", "rank", "score", "standing", "grade", "mix", "variants", "caution"]
    assert after[same][: len(before)].to_dict("list") == before[same].to_dict("list")
    thin = after[len(before) :]
    assert sorted(thin["id"]) == ["a-thin", "c"] and set(thin["standing"]) == {"thin"}
    assert list(thin["rank"]) == [len(before) + 1, len(before) + 2]
    assert all(WHY in reason for reason in thin["reason"]) and set(thin["thin"]) == {WHY}
    shares = cat.stability(area, samples=50, **draws)["wins_both"]
    assert list(shares) == [*wins["wins_both"], 0, 0]


@pytest.mark.parametrize("by", ["relevance", slow("score")])
def test_a_class_that_only_a_thin_model_fits_is_uncovered(cat, model, by, tmp_path):
    quick = model("quick", taxonomy=STEEL, built_for=[f"town/{STEEL}"], thin=WHY)
    cat.publish([model("sound"), quick])
    options = {"format": "json", "out": tmp_path / "set", "by": by}
    made = cat.export(town(FRAME, STEEL), **options)
    assert [row["id"] for row in made["models"]] == ["sound"] and made["thin"] == []
    (gap,) = made["uncovered"]
    assert gap["class"] == STEEL
    assert (
        gap["reason"] == f"quick is thin: {WHY} Run its study at size (--preset full), or pin it."
    )
    with pytest.raises(ConversionError, match="quick is thin"):
        cat.export(town(STEEL), **options)
    (path := tmp_path / "assets.csv").write_text(f"id,taxonomy,number\na,{FRAME},1\nb,{STEEL},1\n")
    made = cat.export(exposure=path, hazard=HAZARD, country="PT", **options)
    assert [row["id"] for row in made["models"]] == ["sound"]
    assert "quick is thin" in made["verdict"]["doubtful"][0]["why"]


@pytest.mark.slow
def test_an_export_does_not_walk_down_to_a_thin_model_or_twin(cat, model, tmp_path):
    unheld = model("sound", study="s", hazard="earthquake", measures="CAV", medians=(5, 12))
    twin = model("twin", study="s", hazard="earthquake", thin=WHY)
    area = town({"name": "X", "taxonomy": "X", "asset_type": "kiln"}).replace(
        hazards=["earthquake"]
    )
    cat.publish([one.replace(asset_type="kiln", taxonomy="X") for one in (unheld, twin)])
    with pytest.raises(ConversionError, match="twin is thin"):
        cat.export(area, format="csv", out=tmp_path / "set", im="PGA")


@pytest.mark.slow
def test_a_loss_that_only_thin_models_give_is_no_gap(cat, model, costs, tmp_path):
    loss = harmonise.to_vulnerability(model("quick", thin=WHY), costs)
    cat.publish([model("sound"), loss])
    made = cat.export(town(FRAME), format="json", out=tmp_path / "set", strict=True)
    assert ([row["id"] for row in made["models"]], made["uncovered"]) == (["sound"], [])


def test_a_named_model_is_written_with_its_reason(cat, cli, model, tmp_path):
    cat.publish(model("quick", thin=WHY, warnings=[WHY]))  # as a study gives it
    said = cli("export", "--id", "quick", "--format", "csv", "--out", out := tmp_path / "set").out
    assert said.count(WHY) == 1 and "the set uses the thin model quick" in said
    for name in ("manifest.json", "report.html", "models.csv"):
        assert f"quick is thin: {WHY}" in (out / name).read_text()


@pytest.mark.slow
def test_risk_uses_a_thin_model_only_if_named_or_pinned(cat, model, costs):
    cat.publish([model("sound", taxonomy=STEEL), model("quick", thin=WHY), costs])
    cat.add_testbed(town(FRAME, STEEL))
    assets = pd.DataFrame({"id": ["a", "b"], "taxonomy": [FRAME, STEEL]})
    exposure = Exposure("town", assets.assign(number=1.0, value=1.0, occupants=1.0))

    def run(**options):
        with pytest.warns(FragilisWarning) as caught:
            found = risk.scenario(exposure, {"PGA": 0.2}, testbed="town", catalog=cat, **options)
        return found, " ".join(str(one.message) for one in caught)

    found, _ = run()
    assert "quick" not in found.models.to_string()
    assert "quick is thin" in found.gaps.to_string()
    named = run(models={FRAME: "quick"})
    cat.pin("town", FRAME, "quick", reason="A trial.")
    for found, warned in (named, run()):
        assert f"quick is thin: {WHY}" in warned
        assert found.probabilities["no_damage"].tolist() == pytest.approx([0.5, 0.5])


@pytest.mark.filterwarnings("ignore::fragilis.errors.FragilisWarning")
@pytest.mark.slow
def test_a_port_leaves_a_class_of_thin_models_unassessed(cat, model):
    cat.publish([model("sound", taxonomy=STEEL), model("quick", thin=WHY)])
    parts = [
        {"id": name, "model": name, "fails_at": "DS1", "capacity": 1} for name in (FRAME, STEEL)
    ]
    port = ports.Port(name="quay", components=parts)
    options = {"testbed": town(FRAME, STEEL), "tolerance": 0.1, "catalog": cat}
    assert "quick is thin" in ports.simulate(port, {"PGA": 0.2}, **options).unassessed[FRAME]
    named = ports.simulate(port, {"PGA": 0.2}, models={FRAME: "quick"}, **options)
    assert not named.unassessed and any(WHY in note for note in named.notes)


def test_what_is_made_from_a_thin_model_is_thin(model, costs):
    quick, sound = model("quick", thin=WHY), model("sound")
    described = {"title": "A class", "hazard": HAZARD, "measures": "PGA"}
    both = fitting.fit_class([sound, quick])
    made = [
        harmonise.harmonise(quick, harmonise.Harmonisation(unit="m/s2")).model,
        harmonise.combine([sound, quick]).model,
        harmonise.to_vulnerability(quick, costs),
        harmonise.to_vulnerability(sound, costs.replace(thin=WHY)),
        both.to_model(**described),
        fitting.fit_logic_tree([both, sound], model_dispersion=0.2, slope=1).to_model(**described),
    ]
    assert [one.thin for one in made] == [WHY] * len(made)
    assert not harmonise.combine([sound, model("other")]).model.thin


SMALL = "This model comes from a small sample, {}. It shows the method. Use 40 or more."


@pytest.mark.parametrize(
    ("warning", "is_thin"),
    [
        ("Only 4 records were used, so the curves are imprecise.", True),
        ("Of the model in PGA: Only 19 records were used, so the curves are imprecise.", True),
        (SMALL.format("19 pairs of records"), True),
        (SMALL.format("18 sequences of records"), True),
        (SMALL.format("6 records"), True),
        ("This comes from a small sample: 120 chains, where the report has 10,000.", True),
        ("This comes from a small sample: 88 realisations of a building.", True),
        (SMALL.format("20 pairs of records"), False),
        (SMALL.format("39 records"), False),
        ("Only 9 uncensored analyses: the curve is uncertain.", False),
    ],
)
def test_a_small_run_of_the_first_release_is_known_by_its_warning(model, warning, is_thin):
    stored = model("old", source="Fragilis sdof-cloud", warnings=["Another.", warning])
    assert bool(why_thin(stored)) == is_thin
    assert bool(harmonise.combine([model("sound"), stored]).model.thin) == is_thin
    assert not why_thin(stored.replace(source="A paper"))


@pytest.mark.filterwarnings("ignore:.*no citation")
@pytest.mark.slow
def test_models_that_differ_only_in_being_thin_are_told_apart(cat, cli, model):
    derived, old = {"source": "Fragilis sdof-cloud"}, "Only 12 records were used."
    cat.publish(
        [
            model("a", **derived, warnings=[old]),
            model("b", **derived, medians=(0.21, 0.5)),
            model("c", medians=(0.22, 0.5)),
            model("d", medians=(0.23, 0.5), thin=WHY),
        ]
    )
    marks = {"a": old, "b": "", "c": "", "d": WHY}
    query = f"SELECT id, coalesce(thin, '') AS thin FROM models WHERE hazard = '{HAZARD}'"
    for table in (cat.rank(town(FRAME)), cat.search(hazard=HAZARD), cat.sql(query)):
        assert dict(zip(table["id"], table["thin"], strict=True)) == marks
    assert {id: cli("show", id, "--json").json()["thin"] for id in marks} == marks
    assert f"Thin:         {old}" in cli("show", "a").out


@pytest.mark.slow
def test_the_mark_is_reviewed_and_kept(cat, cli, model, tmp_path):
    cat.publish(model("quick"))
    cat.submit(quick := model("quick", thin=WHY))
    assert f"quick is thin: {WHY}" in cli("queue").out
    assert cat.diff("quick").changes == [{"field": "thin", "before": None, "after": WHY}]
    cat.publish("quick")
    bundle = cat.export(ids="quick", format="bundle", out=tmp_path / "set").folder / "bundle.json"
    copy = fragilis.open(cat.backup(tmp_path / "copy.duckdb"))
    assert copy.get("quick").hash == quick.hash != model("quick").hash
    copy.deprecate("quick", reason="To import it anew.")
    assert copy.import_files(bundle, dry_run=True)["thin"].tolist() == [WHY]


def test_a_run_says_that_its_models_are_thin(model, tmp_path):
    result = fragilis.RunResult(
        "run-1", tmp_path, (model("a", thin=WHY), model("b")), {}, {}, False
    )
    assert result.to_dict()["thin"] == {"a": WHY}
    for shown in (repr(result), result._repr_html_()):
        assert f"Thin, so never chosen unless pinned (1 of 2 model(s)): {WHY}" in shown
