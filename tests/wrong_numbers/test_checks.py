"""Absurd curves are found and marked, and chosen only when pinned, assigned or alone."""

import math

import pytest

import fragilis
from fragilis import risk
from fragilis.curves import Lognormal

pytestmark = pytest.mark.filterwarnings("ignore::fragilis.FragilisWarning")

FRAME = "CR/LFINF+DUL/H:2"
# 0.2 and 0.5 g, typed in percent of g.
SLIPPED = (20, 50)
WALLS = [
    f"bucharest-utcb-cr-lwal-hbet-1-3-ybet-{years}"
    for years in ("1941-1962", "1963-1969", "1970-1977", "1978-1989", "1990-2002")
]


def implausible(cat, id):
    return [finding for finding in cat.check(id) if finding.rule == "implausible"]


def test_collapse_at_36_g_is_reported_and_kept_as_printed(library):
    median = math.exp((math.log(0.295) + 5.104) / 1.081)  # Groningen Table 6.3
    (finding,) = implausible(library, "groningen-s3-middle")
    assert f"{median:.1f} g" in finding.message
    assert "Table 6.3" in finding.explanation
    assert library.get("groningen-s3-middle").exceedance(median)["CS3"] == pytest.approx(0.5)


@pytest.mark.parametrize("id", [*WALLS, "kappos-2013-rc1hl"])
def test_damage_at_next_to_nothing_is_reported(library, id):
    (finding,) = implausible(library, id)
    assert "below the plausible" in finding.message
    assert finding.explanation


def test_check_passes_the_literature_but_names_its_implausible_curves(library, cli):
    outcome = cli("check", "--catalog", library.path)
    assert outcome.code == 0
    assert all(id in outcome.out for id in ("groningen-s3-middle", *WALLS))
    assert "0 warning(s)" in outcome.out


def test_a_reports_own_choice_stands_with_a_caution(library, cli, tmp_path):
    where = ("--catalog", library.path)
    first = cli("rank", "groningen", "--class", "S3", "--json", *where).json()[0]
    assert (first["id"], first["standing"]) == ("groningen-s3-middle", "stated")
    assert "36.3 g" in first["implausible"]
    options = ("--kind", "fragility", "--format", "csv", "--out", tmp_path / "set")
    answer = cli("export", "groningen", *options, *where).out
    assert "Caution: the set uses the implausible groningen-s3-middle" in answer
    assert "Implausible curves" in (tmp_path / "set" / "report.html").read_text(encoding="utf-8")


@pytest.fixture
def town(cat, make_model):
    """Publishes models of an invented hazard, so that the literature offers no rival."""

    def build(*models, taxonomy=FRAME):
        local = {"hazard": "blast", "region": {"countries": ["PT"]}}
        cat.publish([make_model(**local | fields) for fields in models])
        fields = {"place": {"country": "PT"}, "hazards": ["blast"], "classes": [taxonomy]}
        cat.add_testbed(fragilis.Testbed(id="town", **fields))
        return cat

    return build


def exported(cat, tmp_path, **options):
    manifest = cat.export("town", format="csv", out=tmp_path / "set", **options)
    (row,) = manifest["selection"]
    return row, {item["id"]: item["outcome"] for item in manifest["implausible"]}


ABSURD = {"id": "absurd", "medians": SLIPPED}
TALLER = {"id": "taller", "taxonomy": "CR/LFINF+DUL/H:6"}


@pytest.mark.parametrize("study", [None, "one-study"])
@pytest.mark.parametrize("by", ["relevance", "score"])
def test_a_plausible_model_goes_first_and_the_set_says_why(town, tmp_path, by, study):
    cat = town(ABSURD | {"study": study}, TALLER | {"study": study})
    ranking = cat.rank("town", by=by)
    assert list(ranking["id"]) == ["taller", "absurd"]
    assert [bool(why) for why in ranking["implausible"]] == [False, True]
    assert "implausible</em>" in ranking._repr_html_()
    assert list(cat.stability("town", by=by, samples=20)["wins_both"]) == [1, 0]
    row, outcomes = exported(cat, tmp_path, by=by)
    assert (row["id"], outcomes) == ("taller", {"absurd": "passed over"})
    assert "absurd is implausible" in row["reason"]


def test_a_range_of_heights_is_shared_without_the_implausible_one(town, tmp_path):
    heights = [{"id": f"h{n}", "taxonomy": f"CR/LFINF+DUL/H:{n}"} for n in (1, 2, 3)]
    heights[0]["medians"] = SLIPPED
    row, outcomes = exported(town(*heights, taxonomy="CR/LFINF+DUL/HBET:1-3"), tmp_path)
    assert row["mix"] == pytest.approx({"h2": 2 / 3, "h3": 1 / 3})
    assert outcomes == {"h1": "passed over"}


def test_a_sound_model_is_found_behind_hundreds_of_absurd_ones(town, tmp_path):
    many = [{"id": f"absurd-{n}", "medians": (20 + n, 500)} for n in range(120)]
    many = [one | {"taxonomy": f"CR/LFINF+DUL/H:{2 + n % 4}"} for n, one in enumerate(many)]
    assert exported(town(*many, TALLER), tmp_path)[0]["id"] == "taller"


@pytest.mark.parametrize(
    "rival",
    [
        {"id": "timber", "taxonomy": "W/LWAL/H:2"},
        {"id": "blank", "curve": None},
        {"id": "unconvertible", "measures": "SD", "medians": (0.02, 0.05)},
    ],
    ids=lambda rival: rival["id"],
)
def test_alone_it_serves_with_a_caution(town, tmp_path, rival):
    row, outcomes = exported(town(ABSURD, rival), tmp_path, im="PGA")
    assert (row["id"], outcomes) == ("absurd", {"absurd": "used"})
    assert "absurd is implausible" in row["caution"]


def test_a_pin_is_judged_in_the_version_that_it_fixes(town, tmp_path):
    cat = town(ABSURD, TALLER)
    mended = Lognormal(states=["DS1", "DS2"], medians=(0.2, 0.5), dispersions=(0.6, 0.6))
    cat.publish(cat.get("absurd").replace(curve=mended))
    cat.pin("town", FRAME, "absurd@1", reason="As in the earlier study.")
    row, outcomes = exported(cat, tmp_path)
    assert (row["version"], outcomes) == (1, {"absurd": "used"})
    assert "absurd is implausible" in row["caution"]


def test_a_librarys_own_mapping_stands_with_a_caution(town, tmp_path):
    row, outcomes = exported(town(ABSURD | {"mapped": {FRAME: 1}}, TALLER), tmp_path)
    assert (row["id"], outcomes) == ("absurd", {"absurd": "used"})


def test_a_model_exported_by_name_has_its_caution(library, tmp_path):
    manifest = library.export(ids="kappos-2013-rc1hl", format="csv", out=tmp_path)
    assert [row["id"] for row in manifest["implausible"]] == ["kappos-2013-rc1hl"]


@pytest.mark.parametrize(("models", "used"), [([ABSURD], 20), ([ABSURD, TALLER], 0.2)])
def test_a_scenario_tells_of_the_curve_that_it_uses_or_passes_over(town, tmp_path, models, used):
    (assets := tmp_path / "assets.csv").write_text(f"id,taxonomy,number\na,{FRAME},100\n")
    cat, exposure = town(*models), fragilis.read_exposure(assets)
    with pytest.warns(fragilis.FragilisWarning, match="absurd is implausible"):
        result = risk.scenario(exposure, {"PGA": used}, testbed="town", catalog=cat)
    assert result.probabilities["no_damage"].item() == pytest.approx(0.5)


def test_a_flood_curve_with_loss_at_zero_is_flagged_but_keeps_its_place(cat, inputs):
    stored = cat.import_files(inputs / "dry" / "curve.csv", hazard="flood", unit="m")
    model = cat.get(stored["id"].iloc[0])
    (finding,) = [finding for finding in cat.check(model) if finding.rule == "at_zero"]
    assert (finding.severity, "stays dry" in finding.message) == ("warning", True)
    area = fragilis.Testbed(id="bank", hazards=["flood"], classes=[model.taxonomy or "MUR"])
    ranking = cat.rank(area).set_index("id")
    assert ranking.loc[model.id, "implausible"] == ""
