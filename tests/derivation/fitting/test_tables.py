"""A fit passes over no unit, column or option."""

import pytest

from catalog.errors import FragilisWarning, InvalidInputError
from fragilis import fitting

pytestmark = pytest.mark.filterwarnings("ignore::derivation.fitting.checks.FitWarning")

STRIPES = "20,30,0\n40,30,3\n60,30,8\n90,30,19\n140,30,27\n"
COUNTS = [[0.1, 20, 5, 1], [0.2, 15, 8, 3], [0.4, 8, 10, 8], [0.8, 2, 8, 16]]
SURVEY = "0.1,0,{}\n0.2,1,{}\n0.3,0,{}\n0.5,1,{}\n0.6,0,{}\n0.9,1,{}\n0.05,0,1\n0.02,0,1\n2,1,1\n"
CLOUD = "0.1,0.2,0\n0.2,0.3,0\n0.3,0.7,0\n0.5,0.8,0\n0.6,1.4,1\n0.9,1.6,0\n"


def counts(header, extra=lambda row: []):
    return "\n".join([header, *(",".join(map(str, row + extra(row))) for row in COUNTS)])


@pytest.fixture
def fit(tmp_path):
    def run(method, text, **options):
        (tmp_path / "t.csv").write_text(text)
        return fitting.fit_table(method, tmp_path / "t.csv", **options)

    return run


@pytest.mark.parametrize(
    "header",
    [
        "0,1,2",
        "Grade 0,Grade 1,Grade 2",
        "n_DG0,n_DG1,n_DG2",
        "EMS-98 grade 0,EMS-98 grade I,EMS-98 grade II",
        "Damage state 0,Damage state 1,Damage state 2",
        "D0 (none),D1 (slight),D2 (heavy)",
        "No damage,Slight,Collapse",
        "undamaged,moderate damage,destroyed",
    ],
)
def test_grades_however_they_are_spelt(fit, header):
    levels, *ended = zip(*COUNTS, strict=True)
    expected = fitting.fit_counts(levels, dict(zip("abc", ended, strict=True))).states
    assert list(fit("counts", counts(f"im,{header}")).states.values()) == list(expected.values())


@pytest.mark.parametrize(
    ("method", "text", "options", "message"),
    [
        ("stripes", "im,n,exceeded\n" + STRIPES, {"measures": "flood_depth"}, "really m"),
        ("stripes", "depth_cm,n,exceeded\n" + STRIPES, {}, "not used: depth_cm"),
        ("stripes", "im,n,exceeded [%]\n" + STRIPES, {}, "must hold counts"),
        ("stripes", f"im,n,exceeded\n{STRIPES}350,150,57", {}, "row 7.*sum of other rows"),
        ("stripes", f"im,n,exceeded\n{STRIPES}Yhteensä,150,57", {}, "sum of other rows"),
        ("stripes", "im,n,exceeded\n" + STRIPES, {"sheet": "A"}, "has no sheets"),
        ("stripes", "im,n,exceeded\n" + STRIPES, {"columns": {"demand": "n"}}, "no column 'dem"),
        ("stripes", "im,n,exceeded\n" + STRIPES, {"measures": ["a [m]", "b [m]"]}, "--im once"),
        ("counts", counts("im,D0,D1,D2") + "\n0,45,31,28", {}, "sum of other rows"),
        ("counts", counts("im,D0,D1,collapsed"), {}, "'collapsed' seems to count"),
        ("counts", counts("im,D0,D1,D2"), {"states": ["D1"]}, "'D2' seems to count"),
        ("counts", counts("im,D0,D1,x,n", lambda row: [26]), {}, "'x' seems to count"),
        ("counts", counts("im,D0,D1,D2,n", lambda row: [20]), {}, "add up to more"),
        ("counts", counts("im,D0,a,b"), {}, "not used: a, b"),
        ("ordinal", "im,damage,n_buildings\n" + SURVEY.format(*"914732"), {}, "Use counts"),
        ("binary", "im,exceeded,weight\n" + SURVEY.format(*"914732"), {}, "Use stripes"),
        ("ordinal", "im,damage,prior damage\n" + SURVEY.format(*"010000"), {}, "be initial"),
        ("cloud", "im,demand,is_collapsed\n" + CLOUD, {"thresholds": {"a": 1}}, "be collapsed"),
    ],
)
def test_what_would_be_passed_over_is_refused(fit, method, text, options, message):
    with pytest.raises(InvalidInputError, match=message):
        fit(method, text, **options)


def test_an_assumed_unit_and_an_unused_column_are_said(fit):
    with pytest.warns(FragilisWarning, match="so g is assumed"):
        done = fit("counts", counts("im,D0,D1,D2,year", lambda row: [2009]), measures="PGA")
    assert done.notes[-2:] == ("im states no unit; g is assumed.", "Not used: year.")


@pytest.mark.parametrize("top", ["im_cm,n,exceeded", "Depths in cm\nim,n,exceeded"])
def test_a_model_keeps_the_unit_of_its_table(fit, top):
    done, about = fit("stripes", f"{top}\n{STRIPES}"), {"title": "A", "hazard": "flood"}
    assert done.to_model(measures="flood_depth", **about).measures[0].unit == "cm"
    with pytest.raises(InvalidInputError, match="in cm, not in m"):
        done.to_model(measures="flood_depth [m]", **about)


def test_a_column_may_hold_the_unit(fit):
    text = "im,n,exceeded,unit\n" + STRIPES.replace("\n", ",cm\n")
    median = fit("stripes", text, measures="flow_depth").states["exceeded"]["median"]
    assert median == pytest.approx(0.7725, abs=1e-4)
    with pytest.raises(InvalidInputError, match="mixes cm and mm"):
        fit("stripes", text.replace("cm", "mm", 1), measures="flow_depth")


def test_an_error_is_in_the_unit_of_its_intensity(fit):
    rows = "10,0,1\n20,1,2\n30,0,3\n50,1,5\n40,0,4\n90,1,9\n" * 5
    done = fit("binary", "im [cm],exceeded,im_error\n" + rows, measures="flood_depth")
    assert done._facts["im_error"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--threshold", "a=1%"], "in per cent already"),
    ],
)
def test_options_that_cannot_apply_are_refused(cli, tmp_path, options, message):
    (tmp_path / "t.csv").write_text("im,demand (%),x\n" + CLOUD)
    outcome = cli("fit", "cloud", tmp_path / "t.csv", *options)
    assert outcome.code == 1 and message in " ".join(outcome.err.split())
