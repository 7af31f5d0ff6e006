import numpy as np
import pytest
from scipy import stats

AVGSA = "turnkey-groningen-avgurm1f"
HAZUS = "bucharest-hazus-mr-lwal-hbet-1-2-ybet-1993-2020"


def test_convert_publishes_a_new_model_and_leaves_the_old(cat, cli):
    before = cat.get(AVGSA)
    report = cli(
        "convert", AVGSA, "--im", "PGA", "--ratio", 0.65, "--publish", "in-pga", "--json"
    ).json()
    assert report["published"] == "in-pga@1" and report["steps"][0]["kind"] == "measure"
    assert cat.get("in-pga").exceedance(0.65 * 0.27)["D2"] == pytest.approx(0.5)
    assert cat.get(AVGSA) == before and cat.get("in-pga").study is None


@pytest.mark.slow
def test_convert_regresses_on_records(cat, cli):
    report = cli("convert", AVGSA, "--im", "PGA", "--records", "p695-farfield", "--json").json()
    # Groningen found 0.65 for records of its own.
    assert report["model"]["curve"]["medians"][1] / 0.52 == pytest.approx(0.65, abs=0.05)
    assert report["steps"][0]["dispersion"] > 0.1 and report["published"] is None


def test_convert_reads_a_shape_and_a_matrix(cat, cli, tmp_path):
    (tmp_path / "shape.csv").write_text("period,sa\n0,1\n0.3,2.5\n")
    (tmp_path / "m.csv").write_text("HAZUS,lost\nslight,1\nmoderate,1\nextensive,1\ncomplete,1\n")
    result = cli(
        *("convert", HAZUS, "--im", "PGA", "--period", 0.3, "--shape", tmp_path / "shape.csv"),
        *("--scale", "any", "--matrix", tmp_path / "m.csv", "--crossings", "lower"),
        *("--at", 0.01829 * (2 * np.pi / 0.3) ** 2 / 9.80665 / 2.5, "--json"),
    )
    assert result.json()["values"] == {"lost": [pytest.approx(0.5)]}


def test_vulnerability_from_another_scale_is_published_and_shown(cat, cli):
    command = ("vulnerability", HAZUS, "patras-repair-cost-rc", "--at", 0.1)
    assert "--scale" in cli(*command).err
    values = cli(*command, "--scale", "EMS-98", "--publish", "loss", "--json").json()["values"]
    table = cat.get(HAZUS).curve
    exceeded = stats.lognorm.cdf(0.1, table.dispersions, scale=table.medians)
    costs = [0.005, 0.05, (0.2 + 0.45) / 2, (0.45 + 0.8) / 2]
    assert values["mean"] == [pytest.approx(-np.diff(exceeded, append=0) @ costs)]
    assert cat.get("loss").curve.variation(0.1) == pytest.approx(values["variation"])
    assert "Table 3.2" in cli("show", "loss").out


def test_combine_takes_weights_and_refits(cat, cli, make_model):
    cat.publish([make_model("a"), make_model("b", medians=[0.3, 0.75])])
    values = cli("combine", "a=0.25", "b=0.75", "--at", 0.2, "--json").json()["values"]
    assert values["DS1"] == [pytest.approx(0.125 + 0.75 * stats.lognorm.cdf(0.2, 0.6, scale=0.3))]
    text = cli("combine", "a", "b", "--lognormal", "--publish", "both").out
    assert "largest error" in text and "0.2449" in text and "Published both@1" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("convert", AVGSA), "Say what"),
        (("convert", AVGSA, "--im", "PGA"), "State a ratio"),
        (("convert", AVGSA, "--ratio", "0.65"), "need --im"),
        (("convert", AVGSA, "--im", "PGA", "--ratio", "big"), "number or groningen"),
        (("convert", AVGSA, "--im", "PGA", "--dispersion", 0.2), "--dispersion needs"),
        (("convert", AVGSA, "--im", "PGA", "--gmice", "wald"), "worden-2012"),
        (("convert", AVGSA, "--unit", "m/s2", "--publish", AVGSA), "new id"),
        (("combine", AVGSA, HAZUS, "--im", "PGA", "--ratio", 0.65), "which measure"),
        (("combine", f"{AVGSA}=1", HAZUS), "every model a weight"),
        (("vulnerability", AVGSA, HAZUS), "not a consequence model"),
    ],
)
def test_a_mistake_gets_its_remedy(cli, library, arguments, message):
    result = cli(*arguments, "--catalog", library.path)
    assert result.code and message in result.err
