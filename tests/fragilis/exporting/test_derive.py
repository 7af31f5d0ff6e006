"""`export --derive`: its plan, its refusals, and the sets that it fills."""

import pytest

import fragilis
from fragilis.errors import (
    ConflictError,
    ConversionError,
    FragilisWarning,
    InvalidInputError,
)

RANGE, TWO, TIMBER, EARTH = "S/LFBR+DUM/HBET:2-3", "S/LFBR+DUM/H:2", "W/LWAL+DUM/H:1", "EU/LWAL/H:1"
NZ = {"countries": ["NZ"]}
BUNDLED = {"derive": True, "records": "p695-farfield", "workers": 1}


def reasons(manifest):
    return {n: r["reason"] for r in manifest["derivation"]["not_derived"] for n in r["classes"]}


def test_a_dry_run_gives_the_plan_and_the_reasons_and_changes_nothing(cat, add_braces):
    asked = add_braces(cat, RANGE, TIMBER, EARTH)
    before = cat.path.read_bytes()
    plan = cat.export(**asked, derive=True, dry_run=True)
    assert [(run["method"], run["classes"]) for run in plan["runs"]] == [
        ("as-given", ["brace-2@1", "brace-3@1"])
    ]
    assert [row["class"] for row in plan["derivation"]["derived"]] == [RANGE]
    assert "slack cannot be analysed" in reasons(plan)[TIMBER]
    assert "No capacity curve" in reasons(plan)[EARTH]
    assert 80 < plan["download_mb"] < 90 and f"{plan['download_mb']} MB" in repr(plan)
    assert cat.path.read_bytes() == before and not asked["out"].exists()


def test_a_published_model_is_derived_again_only_for_another_measure(cat, add_braces, make_model):
    asked = add_braces(cat, TWO) | {"kind": "fragility", "derive": True, "dry_run": True}
    cat.publish(make_model("brace", taxonomy=TWO, region=NZ, study="braces"))
    abroad = cat.export(**asked | {"country": "CL"})
    assert not abroad["runs"] and "gains nothing" in reasons(abroad)[TWO]
    ratio = fragilis.harmonise.Ratio(source="PGA", target="SA(0.5)", value=2)
    with pytest.warns(FragilisWarning, match="was not needed"):
        (run,) = cat.export(**asked, im="SA(0.5)", ratios=[ratio])["runs"]
    assert run["classes"] == ["brace-2@1"] and run["im"].startswith("SA(0.5")


def test_a_pinned_class_is_left_alone(cat, add_braces, make_model, tmp_path):
    add_braces(cat)
    cat.publish(make_model("mine", taxonomy="S/LFM/H:2"))
    classes, place = [TWO, "S/LFBR+DUM/H:3"], {"country": "NZ"}
    cat.add_testbed(fragilis.Testbed(id="t", place=place, hazards=["earthquake"], classes=classes))
    cat.pin("t", TWO, "mine", reason="Known to fit")
    plan = cat.export("t", format="json", out=tmp_path / "set", derive=True, dry_run=True)
    assert plan["runs"][0]["classes"] == ["brace-3@1"] and not reasons(plan)


def test_a_plain_export_names_the_option_only_where_a_curve_is_nearer(cat, add_braces):
    asked = add_braces(cat, TWO)
    manifest = cat.export(**asked)
    assert "--derive" in str(manifest["verdict"]["next"]) and "derivation" not in manifest
    asked["exposure"].write_text("taxonomy\nMUR/LWAL+DNO/H:2\n")
    assert "--derive" not in str(cat.export(**asked)["verdict"])


@pytest.mark.parametrize(
    ("change", "error", "cause"),
    [
        ({"strict": True}, ConversionError, "the export is strict"),
        ({"format": "climada", "kind": "fragility"}, InvalidInputError, "cannot serve this set"),
        ({"library": "esrm20", "dry_run": True}, InvalidInputError, "A dry run changes nothing"),
        ({}, ConflictError, "was not written by an export"),
    ],
)
def test_what_would_stop_the_set_stops_it_before_any_run(cat, add_braces, change, error, cause):
    asked = add_braces(cat, TWO, EARTH)
    asked["out"].mkdir()
    (asked["out"] / "report.html").write_text("mine")
    with pytest.raises(error, match=cause):
        cat.export(**asked | BUNDLED | change)
    assert cat.runs().empty


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("nice --dry-run", "Add --derive"),
        ("nice --records p695", "--records need --im"),
        ("--release any --derive", "A release fixes"),
        ("--id fuchs-2007 --derive", "a testbed or an --exposure"),
        ("nice --derive --by score", "--by score"),
    ],
)
def test_options_that_cannot_apply_are_refused(cat, cli, tmp_path, options, cause):
    outcome = cli("export", *options.split(), "--format", "csv", "--out", tmp_path / "set")
    assert outcome.code == 1 and cause in outcome.err and not (tmp_path / "set").exists()


def test_workers_alone_are_idle(cat, tmp_path):
    with pytest.warns(FragilisWarning, match="no effect without --derive"):
        cat.export(ids="fuchs-2007", format="json", out=tmp_path / "set", workers=2)


@pytest.mark.slow
def test_records_that_cannot_be_had_are_named_and_the_set_is_written(cat, add_braces):
    with pytest.warns(FragilisWarning, match="written without these"):
        manifest = cat.export(**add_braces(cat, TWO) | BUNDLED | {"records": "nowhere"})
    assert "No record file or folder" in reasons(manifest)[TWO]
    assert manifest["selection"][0]["grade"] == "weak" and cat.runs().empty


@pytest.mark.slow
def test_nepals_tall_frames_get_scaled_curves_with_the_measured_error(cat, cli, mirror, tmp_path):
    (file,) = mirror.glob("gem/global_exposure_model/*/*/Nepal/Exposure_Summary_Taxonomy.csv")
    cat.import_library("esrm20")
    options = "--format", "openquake", "--out", tmp_path / "set", "--derive", "--dry-run", "--json"
    plan = cli("export", "--exposure", file, *options).json()
    derived = {row["class"]: row for row in plan["derivation"]["derived"]}
    six, seven = derived["CR/LFINF+DUL/HBET:6-7/RES"]["curves"]
    assert six["capacity"] == ["esrm20-cr-lfinf-cdl-0-h6-capacity@1"] and not six["scaled"]
    assert seven["storeys"] == 7 and seven["method"] == "esrm20" and seven["added_dispersion"] > 0
    assert derived["CR/LFINF+DUL/HBET:8-/RES"]["kinds"] == ["fragility", "vulnerability"]
    assert len(plan["derivation"]["not_derived"][-1]["classes"]) > 45
