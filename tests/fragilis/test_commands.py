import subprocess
import sys

import pytest

CROWLEY = "crowley-2021-mur-lwal-dno-h2"
FRAME = "CR/LFINF+DUL/H:2"


def test_search_gives_every_match_with_the_promised_keys(cat, cli):
    found = cli(
        "search", "crowley", "2021", "--taxonomy", "MUR/LWAL", "--im", "PGA", "--json"
    ).json()
    assert {CROWLEY, "crowley-2021-mur-lwal-dno-h5"} <= {row["id"] for row in found}
    promised = {
        "id",
        "title",
        "kind",
        "hazard",
        "taxonomy",
        "source",
        "im",
        "unit",
        "has_curve",
        "derived",
    }
    assert promised <= set(found[0])
    assert len(cli("search", "--json").json()) > 500
    assert CROWLEY in cli("--catalog", cat.path, "search", "--testbed", "nice").out


def test_show_gives_the_printed_parameters(cat, cli):
    assert cli("show", CROWLEY, "--json").json()["curve"]["medians"] == [0.239, 0.526, 0.76, 0.958]
    assert "0.958" in cli("show", CROWLEY).out
    assert "Misprint" in cli("show", "huizinga-2017-europe-residential").out


def test_eval_gives_states_in_order_in_any_unit(cat, cli):
    result = cli("eval", CROWLEY, "--at", 23.9, "--at", 95.8, "--unit", "%g", "--json").json()
    assert (result["im"], result["unit"], result["at"]) == ("PGA", "%g", [23.9, 95.8])
    assert list(result["values"]) == ["slight", "moderate", "extensive", "complete"]
    assert result["values"]["slight"][0] == result["values"]["complete"][1] == pytest.approx(0.5)
    flood = cli("eval", "huizinga-2017-europe-residential", "--at", 1.5, "--json").json()
    assert flood["values"] == {"mean": [0.5]}


def test_plot_writes_an_image(cat, cli, tmp_path):
    result = cli("plot", CROWLEY, "crowley-2021-mur-lwal-dno-h5", "--out", tmp_path / "a" / "b.svg")
    assert result.code == 0
    assert "<svg" in (tmp_path / "a" / "b.svg").read_text()


def test_a_users_own_testbed_from_definition_to_pin(cat, cli, make_model):
    cat.publish(make_model(region={"cities": ["Lisbon"]}))
    options = ["--hazard", "earthquake", "--city", "Lisbon", "--country", "Portugal"]
    added = cli("testbed", "add", "lisbon", "--class", f"{FRAME}=60%", *options, "--json").json()
    assert (added["place"]["country"], added["classes"][0]["share"]) == ("PT", 0.6)

    def mine():
        ranking = cli("rank", "lisbon", "--class", "CR_LFINF-DUL_H2", "--json").json()
        return next(row for row in ranking if row["id"] == "my-frame")

    assert mine()["score"] == pytest.approx(1300 / 27)
    cli("rate", "my-frame", "fidelity", "High", "--reason", "Fibre model", "--json").json()
    assert mine()["score"] == pytest.approx(1500 / 27)
    cli("testbed", "weigh", "lisbon", "geography=3", "--json").json()
    cli("testbed", "criterion", "lisbon", "open licence", "--weight", 2, "--json").json()
    cli("rate", "my-frame", "open_licence", "high", "--reason", "CC0", "--json").json()
    assert mine()["score"] == pytest.approx(2700 / 39)
    assert "Fibre model" in cli("rank", "lisbon", "--why").out
    assert cli("unrate", "my-frame", "fidelity").code == 0
    assert "fidelity" in mine()["unrated"]
    cli("pin", "lisbon", FRAME, "my-frame", "--reason", "Ours", "--json").json()
    assert mine()["pinned"]
    assert cli("unpin", "lisbon", FRAME, "my-frame").code == 0
    assert not mine()["pinned"]


def test_a_testbed_from_a_file_replaces_one_only_when_asked(cat, cli, tmp_path):
    file = tmp_path / "oslo.yaml"
    for classes, flags, code in [
        ("[W]", [], 0),
        ("[W]", [], 0),
        ("[CR]", [], 1),
        ("[CR]", ["--replace"], 0),
    ]:
        file.write_text(f"place: {{country: NO}}\nhazards: [flood]\nclasses: {classes}\n", "utf-16")
        assert cli("testbed", "add", "bergen", "--file", file, *flags).code == code
    assert (cat.testbed("bergen").classes[0].name, cat.testbed("bergen").place.country) == (
        "CR",
        "NO",
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rank", "nise"], "Did you mean 'nice'?"),
        (["rank", "nice", "--hazard", "floored"], "Did you mean 'flood'?"),
        (["rank", "nice", "--class", "MUR_LWAL_CDN"], "MUR_LWAL_CDN_LOW"),
        (["rank", "nice", "--method", "normalized"], "Did you mean 'normalised'?"),
        (["show", "fuchs-2070"], "Nearest: fuchs-2007"),
        (["eval", "apel-2004", "--at", "1"], "without parameters"),
        (["eval", CROWLEY, "--at", "0,3"], "decimal point"),
        (["eval", CROWLEY, "--at", "-1"], "not negative"),
        (["eval", CROWLEY, "--at", "1", "--unit", "m"], "different things"),
        (["search", "--kind", "fragilty"], "Did you mean 'fragility'?"),
        (["rate", CROWLEY, "fidelty", "high", "--reason", "r"], "Did you mean 'fidelity'?"),
        (
            ["rate", CROWLEY, "fidelity", "great", "--reason", "r"],
            "'high', 'medium', 'low' or 'na'",
        ),
        (["testbed", "weigh", "nice", "asset=-1"], "greater than or equal to 0"),
        (["testbed", "weigh", "nice", "aset=2"], "Did you mean 'asset'?"),
        (["testbed", "add", "nice", "--class", "CR", "--hazard", "flood"], "is bundled"),
        (["pin", "oslo", "W_LFM_DUL_LOW", "apel-2004", "--reason", "r"], "without parameters"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(cat, cli, arguments, message):
    before = cat.path.read_bytes()
    result = cli(*arguments)
    assert (result.code, result.out) == (1, "")
    assert message in result.err
    assert cat.path.read_bytes() == before


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)


def test_search_loads_no_heavy_package(cat):
    result = python(
        "import atexit, sys; from fragilis.cli import main\n"
        "heavy = 'matplotlib openseespy papermill jupyter_client scipy numba pint'.split()\n"
        "atexit.register(lambda: print('loaded', [n for n in heavy if n in sys.modules]))\n"
        "main(['search', 'fuchs'])"
    )
    assert "fuchs-2007" in result.stdout
    assert result.stdout.endswith("loaded []\n")


def test_a_users_file_that_shadows_ours_is_named_and_not_run(tmp_path):
    (tmp_path / "scoring.py").write_text("print('ran')")
    result = python("import fragilis", cwd=tmp_path)
    assert f"{tmp_path / 'scoring.py'} shadows" in result.stderr
    assert result.stdout == ""
