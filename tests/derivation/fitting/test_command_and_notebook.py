import numpy as np
import pandas as pd
import pytest

import fragilis
from catalog.errors import InvalidInputError
from derivation.fitting.tables import METHODS
from fragilis import fitting

pytestmark = pytest.mark.filterwarnings("ignore::derivation.fitting.checks.FitWarning")

STRIPES = "im,n,exceeded\n0.2,30,0\n0.4,30,3\n0.6,30,8\n0.9,30,19\n1.4,30,27\n"
LIMITS = ["--threshold", "a=0.5", "--threshold", "b=1"]


@pytest.fixture
def write(tmp_path):
    def save(content, name="table.csv"):
        text = content if isinstance(content, str) else pd.DataFrame(content).to_csv(index=False)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def data():
    generator = np.random.default_rng(0)
    im, other = generator.lognormal(0, 0.7, (2, 300))
    demand = im * generator.lognormal(0, 0.4, 300)
    return im, demand, np.searchsorted([0.5, 1, 2], demand), other


def test_stripes_as_json_however_saved(cli, write):
    expected = fitting.fit_stripes([0.2, 0.4, 0.6, 0.9, 1.4], 30, [0, 3, 8, 19, 27]).states
    european = "\ufeffMy stripes\n\nIM (g);N;Exceeded\n" + STRIPES.split("\n", 1)[1].translate(
        str.maketrans(",.", ";,")
    )
    for text in (STRIPES, european):
        assert cli("fit", "stripes", write(text), "--json").json()["states"] == expected
    assert "median_collapse" in cli("fit", "stripes", write(STRIPES), "--state", "collapse").out


def test_every_method_reads_its_columns(cli, write, data):
    im, demand, damage, other = data
    fell, steps = demand > 2.5, np.tile([0.2, 0.6, 1.2, 3], 75)
    energy = {"drift": demand / 100, "energy": demand**1.5 * other**0.1, "im2": other}
    cases = {
        "cloud": ({"demand": demand}, LIMITS),
        "censored-cloud": ({"EDP": demand}, [*LIMITS, "--limit", 2]),
        "cloud-with-collapse": (
            {
                "demand": np.where(fell, "collapse", demand),
                "collapsed": np.where(fell, "Yes", "no"),
            },
            LIMITS,
        ),
        "stripes": ({"n": 1, "a": damage > 0, "b": damage > 1}, ["--state", "a", "--state", "b"]),
        "ida": (
            {
                "im": steps,
                "record": np.arange(300) // 4,
                "demand": steps * (demand / im)[:75].repeat(4),
            },
            LIMITS,
        ),
        "capacities": ({"capacity": im / demand / 2}, []),
        "binary": ({"exceeded": damage > 0}, []),
        "ordinal": ({"Damage state": [f"DS{k}" for k in damage]}, []),
        "state-dependent": ({"damage": damage, "initial": 0}, []),
        "counts": ({"total": 1} | {f"DS{k}": damage == k for k in (3, 1, 2, 0)}, []),
        "zero-inflated-beta": ({"loss_ratio": (damage > 0) * demand / (9 + demand)}, []),
        "energy": (energy | {"energy2": other**1.5 * 0.9}, ["--threshold", "a=0.5%"]),
        "generalised-logistic": (
            {"drift": demand * other**0.1, "collapsed": damage > 0},
            ["--collapse-drift", 1],
        ),
    }
    assert set(cases) == set(METHODS)
    for method, (columns, options) in cases.items():
        table = pd.DataFrame({"im": im} | columns)
        path = write(table.astype({name: int for name in table if table[name].dtype == bool}))
        report = cli("fit", method, path, *options, "--json").json()
        assert method in cli("fit", "--help").out
        assert report["method"] == method
        if method != "zero-inflated-beta":
            first = next(iter(report["states"].values()))
            assert first["median"] == pytest.approx(0.5, rel=0.15), method


def test_names_gaps_classes_and_units(write, data):
    im, _, damage, _ = data
    names = np.array(["None", "light", "heavy", "ruin"])[damage].astype(object)
    table = pd.DataFrame({"Depth (cm)": 100 * im, "DS": names, "Class": np.tile(["A", "B"], 150)})
    table.loc[2, "DS"] = "n/a"
    options = {"columns": {"im": "Depth (cm)"}, "states": ["Light", "Heavy", "Ruin"]}
    fit = fitting.fit_table(
        "ordinal", write(table), where={"class": "a"}, measures="flood_depth", **options
    )
    expected = fitting.fit_ordinal(np.delete(im[::2], 1), np.delete(damage[::2], 1))
    assert list(fit.parameters.values()) == pytest.approx(list(expected.parameters.values()))
    assert "1 of 150 rows have gaps" in fit.warnings[0] and "row 4" in fit.warnings[0]
    assert (
        "pool 2 values of Class"
        in fitting.fit_table("ordinal", write(table), **options).warnings[1]
    )
    with pytest.raises(fragilis.FragilisError, match="not a unit of PGA"):
        fitting.fit_table("ordinal", write(table), measures="PGA", **options)


@pytest.mark.parametrize(
    ("method", "text", "options", "message"),
    [
        ("strips", STRIPES, [], "Nearest: stripes"),
        ("stripes", STRIPES.replace("30,8", "30,38"), [], "row 4: exceeded is 38"),
        ("stripes", STRIPES.replace("exceeded", "failed"), [], "--column exceeded=HEADER"),
        ("stripes", "im,n,exceeded\n1,9,0\n2,9,9\n", [], "Separation"),
        ("stripes", "im,n,exceeded\n", [], "table.csv"),
        ("stripes", STRIPES, ["--limit", 1], "takes no limit"),
        ("stripes", STRIPES, ["--publish"], "--im, --hazard, --title, --basis"),
        ("stripes", STRIPES, ["--where", "n=31"], "That column holds: 30"),
        ("stripes", STRIPES, ["--add-dispersion", "0.3"], "NAME=VALUE"),
        ("binary", STRIPES, [], "Use stripes"),
        ("cloud", "im,demand\n1,2\n", [], "--threshold STATE=LIMIT"),
        ("cloud", "im,demand,collapsed\n1,2,1\n", LIMITS, "Use cloud-with-collapse"),
        ("cloud", "im,demand\n1,2\n2,\n", LIMITS, "row 3"),
        ("ordinal", "im,damage\n1,D1\n", ["--state", "D2"], "'D1' is not a damage state"),
    ],
)
def test_mistakes_are_explained(cli, write, method, text, options, message):
    outcome = cli("fit", method, write(text), *options)
    assert (outcome.code, outcome.out) == (1, "")
    assert message in outcome.err


def test_publish_and_plot(cli, cat, write, tmp_path):
    about = ["--im", "SA(1.0)", "--hazard", "earthquake", "--title", "F", "--basis", "analytical"]
    extras = ["--add-dispersion", "model=0.3", "--at", 0.8, "--plot", tmp_path / "fit.png"]
    report = cli("fit", "stripes", write(STRIPES), "--publish", *about, *extras, "--json").json()
    beta = cat.get(report["model"]).curve.dispersions[0]
    assert beta == pytest.approx(np.hypot(report["parameters"]["beta"], 0.3))
    assert report["bands"][0]["lower"] < 0.5 < report["bands"][0]["upper"]
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_the_criteria_follow_the_survey(write, data):
    im, _, damage, _ = data

    def levels(error, taxonomy, scale, **stated):
        fit = fitting.fit_table("ordinal", write({"im": im, "damage": damage} | error))
        about = {"taxonomy": taxonomy, "damage_scale": scale}
        model = fit.to_model(title="A", hazard="flood", measures="flood_depth", **about)
        return [rating.level for rating in fitting.rate_survey(fit, model, **stated)]

    assert levels({}, "MUR", "") == ["high", "low", "low", "low"]
    rough, fine = {"im_error": 0.3 * im}, {"im_error": 0.05 * im}
    assert levels(rough, "MUR/LWAL/HBET:1,3/RES", "EMS-98") == ["high", *["medium"] * 3]
    assert levels(fine, "MUR/LWAL/H:1/RES", "EMS-98", complete=True) == ["high"] * 4


def test_the_samoa_survey_becomes_a_rated_model(cat, samples):
    done = fragilis.run(
        "empirical-fit",
        preset="quick",
        publish=True,
        survey=samples / "fitting" / "Reese_et_al_2011.csv",
        hazard="tsunami",
        im="flow_depth",
        im_error_column="WD uncertainty (m)",
        where={"Building class": 1},
        taxonomy="MUR/LWAL/H:1/RES",
        damage_scale="Reese et al. (2011)",
        country="Samoa",
        measured=True,
    )
    model = cat.get(done.models[0].id)
    # A hierarchical Bayesian fit to the same buildings, so near and not equal.
    published = pd.read_csv(samples / "fitting" / "etris_fit_brick_samoa2009_M2.csv", header=1)
    assert model.curve.medians == pytest.approx(list(published.filter(like="median").iloc[0]), 0.05)
    assert (model.method, model.sample.observations) == ("empirical", 116)
    assert "Building class 1 MUR" in model.title
    asset = fragilis.AssetClass(name="brick", taxonomy="MUR/LWAL/H:1/RES")
    testbed = fragilis.Testbed(
        id="apia", title="Apia", place={"country": "Samoa"}, hazards=["tsunami"], classes=[asset]
    )
    cat.add_testbed(testbed)
    row = cat.rank("apia").set_index("id").loc[model.id]
    criteria = ["impact_observations", "im_observations", "class_constraint", "data_quantity"]
    assert list(row[criteria]) == ["medium", "medium", "high", "medium"]


def test_the_simulated_example_cannot_pass_for_real(cat):
    model = fragilis.run("empirical-fit", preset="quick", publish=True).models[0]
    assert model.curve.medians == pytest.approx([0.5, 1, 2, 3.5], rel=0.15)
    assert "simulated" in model.warnings[-1] and model.method is None
    assert model.id not in set(cat.rank("nice", hazard="flood")["id"])


def test_the_simulated_example_cannot_be_given_a_class():
    with pytest.raises(InvalidInputError, match="no effect, since survey is None"):
        fragilis.run("empirical-fit", publish=True, taxonomy="MUR")
