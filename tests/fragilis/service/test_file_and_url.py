"""One suite, which a file and a service's URL must both pass."""

import pytest
from scipy.stats import norm

import fragilis
from catalog.run import Run
from fragilis import errors


@pytest.fixture(params=["file", "url"])
def either(request, monkeypatch):
    """A curator's catalogue, which is also the command line's."""
    monkeypatch.setenv("FRAGILIS_AUTHOR", "Curator")
    if request.param == "file":
        request.getfixturevalue("cat")
    else:
        service = request.getfixturevalue("service")
        monkeypatch.setenv("FRAGILIS_CATALOG", service.url)
        monkeypatch.setenv("FRAGILIS_TOKEN", service.tokens["curator"])
    return fragilis.open()


def rating(model="my-frame", level="high"):
    fields = {"criterion": "fidelity", "reason": "Full 3D model", "author": "Curator"}
    return fragilis.Rating(model=model, level=level, **fields)


def test_reading_gives_the_same_tables(either, library):
    assert either.search().equals(library.search())
    assert either.rank("nice", hazard="flood").equals(library.rank("nice", hazard="flood"))
    assert either.get(" Fuchs-2007@1") == library.get("fuchs-2007")
    assert either.testbeds().equals(library.testbeds())
    assert either.ratings("fuchs-2007").equals(library.ratings("fuchs-2007"))
    town = fragilis.Testbed(id="unstored", hazards=["debris_flow"], classes=["MUR"])
    assert either.rank(town).equals(library.rank(town))


def test_errors_have_the_same_names_and_words(either, library, make_model):
    for attempt in (
        lambda cat: cat.get("fuchs-207"),
        lambda cat: cat.history("fuchs 2007?#"),
        lambda cat: cat.search(hazard="meteor"),
        lambda cat: cat.testbed(".."),
        lambda cat: cat.get_run("run-0"),
        lambda cat: cat.set_weights("nice", {"asset": float("nan")}),
        lambda cat: cat.rate("fuchs-2007", "fidelty", "low", reason="r"),
        lambda cat: cat.unrate("fuchs-2007", "fidelity"),
        lambda cat: cat.reject("fuchs-2007", reason="r"),
        lambda cat: cat.deprecate("fuchs-2007", reason=" "),
        lambda cat: cat.deprecate("fuchs-2007", reason="r", successor="fuchs-2007"),
        lambda cat: cat.publish(make_model("fuchs-2007")),
    ):
        with pytest.raises(errors.FragilisError) as expected:
            attempt(library)
        with pytest.raises(type(expected.value)) as found:
            attempt(either)
        assert str(found.value) == str(expected.value)


def test_a_model_goes_from_draft_to_deprecated(either, make_model):
    model = make_model(medians=[0.123456789012345, 0.1 + 0.2], title="Ångström <b>")
    run = Run(notebook="study", models={model.id: model.hash}, results=[{"drift": 1e-300}])
    either.draft(model, ratings=[rating()], run=run, comment="first try")
    assert either.queue().empty
    either.submit("my-frame", comment="ready")
    (waiting,) = either.queue().to_dict("records")
    assert (waiting["comment"], waiting["ratings"]) == ("ready", [rating().to_dict()])
    assert either.search("my-frame").empty
    assert either.ratings("my-frame@1").empty

    either.publish("my-frame", comment="agreed")
    assert either.get("my-frame").hash == model.hash
    assert either.get_run(either.get("my-frame").run) == run
    assert either.ratings("my-frame")["level"].tolist() == ["high"]
    either.deprecate("my-frame", reason="superseded", successor="fuchs-2007")
    assert either.history("my-frame")[["status", "author", "comment"]].values.tolist() == [
        ["draft", "Curator", "first try"],
        ["submitted", "Curator", "ready"],
        ["published", "Curator", "agreed"],
        ["deprecated", "Curator", "superseded"],
    ]
    with pytest.warns(errors.FragilisWarning, match="stays deprecated"):
        either.publish(model)


def test_a_rejected_versions_ratings_never_count(either, make_model):
    either.submit(make_model(), ratings=[rating()])
    assert either.reject("my-frame", reason="Too few records").status == "rejected"
    assert either.publish(make_model())[0].version == 2
    assert either.ratings("my-frame").empty


def test_stale_edits_are_conflicts(either, make_model):
    (first,) = either.publish(make_model())
    (second,) = either.submit(first.replace(title="One edit"))
    with pytest.raises(errors.ConflictError, match="my-frame@2 has been stored since"):
        either.submit(first.replace(title="Another edit"))
    either.submit(second.replace(title="Both edits"))
    with pytest.raises(errors.InvalidInputError, match="my-frame@2 and my-frame@3 await"):
        either.publish("my-frame")
    either.publish("my-frame@3")
    assert either.queue()[["version", "replaces", "stale"]].values.tolist() == [[2, 3, True]]
    with pytest.raises(errors.ConflictError, match="my-frame@3 was published after"):
        either.publish("my-frame@2")


@pytest.mark.filterwarnings("ignore::fragilis.errors.FragilisWarning")
def test_errors_block_a_decision_whole_until_overridden(either, make_model, cli):
    either.submit([make_model("sound"), make_model(medians=[0.5, 0.2])])
    assert "my-frame@1, error:" in cli("queue").out
    assert "median_order" in cli("publish", "sound", "my-frame").err
    assert len(either.queue()) == 2
    done = cli("publish", "sound", "my-frame", "--override", "as printed", "--json").json()
    assert [row["status"] for row in done] == ["published"] * 2
    assert either.history("my-frame")["comment"].iloc[-1] == "Checks overridden: as printed"


def test_the_difference_names_each_change_and_its_effect(either, make_model, cli, tmp_path):
    (first,) = either.publish(make_model())
    either.submit(first.replace(curve=make_model(medians=[0.2, 0.6]).curve, notes=["Refitted"]))
    found = cli("diff", "my-frame", "--plot", tmp_path / "both.png", "--json").json()
    assert found["changes"] == [
        {"field": "curve.medians[DS2]", "before": 0.5, "after": 0.6},
        {"field": "notes[1]", "before": None, "after": "Refitted"},
    ]
    # Lognormals of one dispersion are furthest apart at the geometric mean of their medians.
    (gap,) = found["gaps"]
    assert gap["at"] == pytest.approx(0.3**0.5, rel=0.03)
    assert gap["before"] - gap["after"] == pytest.approx(2 * norm.cdf(0.18232 / 1.2) - 1, rel=1e-3)
    assert (tmp_path / "both.png").read_bytes().startswith(b"\x89PNG")


def test_testbeds_and_judgements(either, make_model):
    either.publish(make_model())
    either.add_testbed(fragilis.Testbed(id="town", hazards=["earthquake"], classes=["CR/LFINF"]))
    either.add_criterion("town", "Open licence", weight=2)
    either.rate("my-frame", "open_licence", "high", reason="CC0", testbed="town")
    pin = either.pin("town", "CR/LFINF", "my-frame@1", reason="Agreed")
    town = either.testbed("town")
    assert (town.weights, town.pins) == ({"open_licence": 2}, (pin,))
    either.unpin("town", "CR/LFINF", "my-frame")
    either.unrate("my-frame", "open_licence", testbed="town")
    assert (either.testbed("town").pins, len(either.ratings("my-frame"))) == ((), 0)


def test_files_are_drafted_imported_and_backed_up(either, cli, tmp_path):
    (tmp_path / "a.csv").write_text("depth (m),house\n0,0\n1,0.4\n2,0.7\n")
    (tmp_path / "b.csv").write_text("depth (m),shop\n0,0\n1,0.3\n2,0.6\n")
    (drafted,) = cli("draft", tmp_path / "a.csv", "--json").json()
    assert cli("reject", drafted["id"], "--reason", "No source").out.startswith("Rejected")
    (imported,) = cli("import", tmp_path / "b.csv", "--json").json()
    assert not either.import_files(tmp_path / "b.csv")["new"].any()
    copy = fragilis.open(either.backup(tmp_path / "copy.duckdb"))
    assert copy.get(imported["id"]).mean_loss([1.5]) == pytest.approx([0.45])
    with pytest.raises(errors.CatalogError, match="exists"):
        either.backup(copy.path)


def test_a_release_exports_the_same_bytes_whatever_changes(either, make_model, cli, tmp_path):
    def exported(*what):
        out = tmp_path / f"set-{len(list(tmp_path.iterdir()))}"
        cli("export", *what, "--format", "json", "--out", out, "--json").json()
        return {file.name: file.read_bytes() for file in out.iterdir()}

    ash = {"hazard": "ash", "measures": "ash_load [kPa]"}
    either.publish(make_model(**ash), ratings=[rating()])
    either.add_testbed(fragilis.Testbed(id="town", hazards=["ash"], classes=["CR/LFINF"]))
    assert cli("release", "town-1", "town", "--json").json()["author"] == "Curator"
    then = exported("--release", "town-1")
    assert then["models.json"] == exported("town")["models.json"]

    either.publish(make_model(medians=[0.3, 0.6], **ash), ratings=[rating(level="low")])
    either.set_weights("town", {"fidelity": 5})
    assert then["models.json"] != exported("town")["models.json"]
    with pytest.raises(errors.ConflictError, match="never changes"):
        either.release("town-1", "town")
    either.deprecate("my-frame", reason="Withdrawn")
    assert exported("--release", "town-1") == then
    with pytest.raises(errors.InvalidInputError, match="nothing to release"):
        either.release("town-2", "town")
    with pytest.raises(errors.InvalidInputError, match="A release fixes"):
        either.export("town", release="town-1", format="json", out=tmp_path / "both")
    assert either.releases()["name"].tolist() == ["town-1"]
