import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal, norm

import fragilis
from catalog.curves import Lognormal
from fragilis import ports
from fragilis.errors import (
    ConversionError,
    FileFormatError,
    FragilisWarning,
    InvalidInputError,
    NotFoundError,
)

ROCK = "PGV on rock [m/s]"
SHAKING = {ROCK: 0.3, "PGA": 0.4}
SMALL = """id,model,fails_at,needs,capacity,terminal
C1,crane,minor,W & (S1 | S2),30,east
C2,crane,extensive,W & S2,10.5,west
W,wharf,moderate,,,
S1,substation,moderate,,,
S2,substation,extensive,,,
"""
# TURNkey Tables 3.19 and 3.20, in the order above: measure, median and dispersion.
PRINTED = [
    (0, 0.247, 0.633),
    (0, 0.449, 0.825),
    (0, 0.549, 0.492),
    (1, 0.29, 0.55),
    (1, 0.45, 0.45),
]


@pytest.fixture
def read(tmp_path):
    def read(text=SMALL, encoding="utf-8"):
        (tmp_path / "port.csv").write_text(text, encoding=encoding)
        return ports.read_port(tmp_path / "port.csv")

    return read


@pytest.fixture(scope="module")
def published(library):
    names = ("crane", "wharf", "substation")
    return library, {name: library.get(f"gioia-tauro-{name}") for name in names}


@pytest.fixture
def simulate(published):
    def simulate(port, shaking=SHAKING, models=None, **options):
        cat, own = published
        own = {one.model: own[one.model] for one in port.components if one.model in own}
        options = {"models": own | (models or {}), "catalog": cat, "testbed": None} | options
        return ports.simulate(port, shaking, **options)

    return simulate


def enumerated(dispersion=0.0, correlation=1.0):
    """All 32 outcomes, with Gauss-Hermite quadrature over the two measures."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(30)
    first, other = np.meshgrid(nodes, nodes)
    weight = np.outer(weights, weights) / (2 * math.pi)
    second = correlation * first + math.sqrt(1 - correlation**2) * other
    felt = 0.3 * np.exp(dispersion * first), 0.4 * np.exp(dispersion * second)
    fails = [norm.cdf(np.log(felt[m] / median) / beta) for m, median, beta in PRINTED]
    out, levels = np.zeros(5), {}
    for sound in itertools.product((False, True), repeat=5):
        each = [1 - p if ok else p for ok, p in zip(sound, fails, strict=True)]
        chance = (weight * np.prod(each, axis=0)).sum()
        c1, c2, w, s1, s2 = sound
        works = [c1 and w and (s1 or s2), c2 and w and s2, w, s1, s2]
        out += chance * ~np.array(works)
        level = (30 * works[0] + 10.5 * works[1]) / 40.5
        levels[level] = levels.get(level, 0) + chance
    return out, pd.Series(levels).sort_index()


@pytest.mark.parametrize(("dispersion", "correlation"), [(0, 1), (0.6, 1), (0.6, 0.3)])
def test_the_simulation_agrees_with_enumeration(read, simulate, dispersion, correlation):
    out, levels = enumerated(dispersion, correlation)
    found = simulate(read(), dispersion=dispersion, measure_correlation=correlation, tolerance=2e-3)
    error = 4 * 0.5 / math.sqrt(found.scenarios)
    assert found.converged
    assert found.performance == pytest.approx(levels @ levels.index, abs=2 * found.margin)
    assert found.components["out_of_service"].to_numpy() == pytest.approx(out, abs=error)
    assert found.distribution.index.to_numpy() == pytest.approx(levels.index.to_numpy())
    assert found.distribution["probability"].tolist() == pytest.approx(levels.tolist(), abs=error)
    assert found.terminals["performance"].tolist() == pytest.approx(1 - out[:2], abs=error)
    assert found.terminals["capacity_lost"]["east"] == pytest.approx(30 * out[0], abs=30 * error)


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_sites_are_correlated_as_stated(simulate, correlation):
    wharf = {"model": "wharf", "fails_at": "minor"}
    pair = [
        ports.Component(id="A", **wharf),
        ports.Component(id="B", needs="A", capacity=1, **wharf),
    ]
    port = ports.Port(name="Two in series", components=pair)
    found = simulate(port, {ROCK: 0.201}, dispersion=0.8, site_correlation=correlation)
    shared = correlation * 0.8**2 / (0.8**2 + 0.403**2)
    exact = multivariate_normal(cov=[[1, shared], [shared, 1]]).cdf([0, 0])
    assert found.performance == pytest.approx(exact, abs=2 * found.margin)


def test_the_stop_gives_the_confidence_that_it_states(read, simulate):
    _, levels = enumerated()
    mean = levels @ levels.index
    runs = [simulate(read(), tolerance=0.015, seed=seed) for seed in range(100)]
    needed = (levels @ (levels.index - mean) ** 2) * (1.96 / 0.015) ** 2
    assert all(needed - 300 < run.scenarios < needed + 1300 for run in runs)
    assert 88 <= sum(abs(run.performance - mean) <= run.margin for run in runs) < 100


def test_a_run_without_failures_does_not_stop_at_once(read, simulate):
    found = simulate(read(), {ROCK: 0, "PGA": 0}, tolerance=0.0005)
    assert (found.performance, found.scenarios) == (1, 6000)


def test_a_run_that_is_cut_short_says_so(read, simulate):
    with pytest.warns(FragilisWarning, match="Raise max_scenarios"):
        found = simulate(read(), tolerance=1e-4, max_scenarios=1500)
    assert (found.converged, found.scenarios) == (False, 1500)
    assert "not converged" in repr(found)


@pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")
@pytest.mark.parametrize("seed", range(15))
def test_probabilities_sum_to_one_in_random_ports(published, make_model, seed):
    rng, components, models = np.random.default_rng(seed), [], {}
    for at in range(rng.integers(2, 12)):
        states = [f"DS{k}" for k in range(1, rng.integers(2, 6))]
        medians, betas = np.sort(rng.uniform(0.05, 1, (2, len(states)))).tolist()
        curve = Lognormal(states=states, medians=medians, dispersions=betas)  # these may cross
        if known := at == 0 or rng.random() < 0.9:
            models[f"m{at}"] = make_model(curve=curve, measures="PGA")
        groups = [rng.integers(at, size=rng.integers(1, 3)) for _ in range(min(at, 2))]
        components.append(
            ports.Component(
                id=str(at),
                model=f"m{at}" * bool(known),
                fails_at=str(rng.choice(states)),
                needs=[list(map(str, group)) for group in groups],
                capacity=rng.uniform(1, 9),
            )
        )
    port = ports.Port(name="Random", components=components[::-1])
    options = {
        "models": models,
        "tolerance": 0.03,
        "catalog": published[0],
        "dispersion": rng.random(),
    }
    found = ports.simulate(port, {"PGA": rng.uniform(0.05, 0.6)}, **options)
    rows, levels = found.components, found.distribution
    assert found.damage.groupby("id")["probability"].sum().to_numpy() == pytest.approx(1)
    assert levels.sum().to_numpy() == pytest.approx(1)
    assert (found.damage["probability"] >= 0).all()
    assert (rows["own_damage"].fillna(0) <= rows["lowest"] + 1e-12).all()
    assert (rows["lowest"] <= rows["highest"]).all()
    assert levels.index @ levels.iloc[:, 0] == pytest.approx(found.bounds[0])
    assert found.terminals["highest"].item() == pytest.approx(found.bounds[1])


@pytest.mark.parametrize("model", ["", "turnkey-review-2.11-hazus-nibs-2004-substation"])
def test_a_component_without_a_model_gives_bounds(read, simulate, model):
    with pytest.warns(FragilisWarning, match="S1 is not assessed"):
        found = simulate(read(SMALL.replace("S1,substation", f"S1,{model}")))
    c1, c2, w, _, s2 = (norm.sf(math.log((0.3, 0.4)[m] / x) / beta) for m, x, beta in PRINTED)
    exact = [w * (30 * c1 * power + 10.5 * c2 * s2) / 40.5 for power in (s2, 1)]
    assert found.bounds == pytest.approx(exact, abs=2 * found.margin)
    assert math.isnan(found.performance)
    assert list(found.unassessed) == ["S1"]
    assert found.components["out_of_service"].isna().tolist() == [True, False, False, True, False]
    assert found.terminals["performance"].isna().tolist() == [True, False]
    assert "S1" not in set(found.damage["id"])
    assert len(found.plot().axes) == 3


def test_units_are_converted(read, simulate):
    other = {"PGV, on rock [cm/s]": 30, "PGA [m/s2]": 0.4 * 9.80665}
    assert simulate(read(), other).performance == pytest.approx(simulate(read()).performance)


@pytest.mark.parametrize(
    "shaking",
    [
        {"PGV [m/s]": 0.3, "PGA": 0.4},
        {ROCK: 0.3, "PGA on rock": 0.4},
        {"PGA on rock": 0.3, "PGA": 0.4},
        {ROCK: 0.3, "SA(1.0)": 0.4},
    ],
)
def test_another_measure_or_site_is_refused(read, simulate, shaking):
    with pytest.raises(ConversionError, match="is in PG"):
        simulate(read(), shaking)


def test_use_beyond_a_models_range_is_reported(read, simulate, published):
    narrow = published[1]["crane"].replace(valid_range=[(0, 0.3)])
    with pytest.warns(FragilisWarning, match=r"outside its valid range in (49|50|51) %"):
        simulate(read(), models={"crane": narrow}, dispersion=0.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shaking": {ROCK: -1, "PGA": 0.4}}, "median of PGV"),
        ({"shaking": {ROCK: math.nan, "PGA": 0.4}}, "median of PGV"),
        ({"shaking": SHAKING | {"PGA [m/s2]": 1}}, "twice"),
        ({"dispersion": {"PGA": 0.5}}, "one for each"),
        ({"dispersion": 50}, "below 2"),
        ({"site_correlation": 1.1}, "correlation"),
        ({"tolerance": 0}, "tolerance"),
        ({"models": {"crain": "gioia-tauro-crane"}}, "crain"),
        ({"models": {"crane": "bucharest-casualties"}}, "not a fragility"),
    ],
)
def test_bad_options_are_named(read, simulate, options, message):
    with pytest.raises(InvalidInputError, match=message):
        simulate(read(), **options)


@pytest.mark.parametrize(
    ("old", "new", "error", "message"),
    [
        ("W & S2", "W & S3", FileFormatError, "C2 needs a component that is not listed"),
        ("(S1 | S2)", "S1 | S2", FileFormatError, "row 2.*not clear"),
        ("W & S2", "W &", FileFormatError, "row 3.*not clear"),
        ("W,wharf,moderate,", "W,wharf,moderate,C2", FileFormatError, "W needs C2"),
        ("C2,", "C1,", FileFormatError, "twice"),
        (",30,", ",-30,", FileFormatError, "at least 0"),
        (",30,", ",n/a,", FileFormatError, "nothing needs C1"),
        ("W,wharf", "Total,,,,40.5,\nW,wharf", FileFormatError, "a total is not"),
        ("needs", "neds", FileFormatError, "no column 'needs'"),
        ("crane,minor", "crane,moderate", NotFoundError, "state of C1"),
        ("crane,minor", "crane,", InvalidInputError, "Give C1 its fails_at"),
    ],
)
def test_a_bad_file_is_named(read, simulate, old, new, error, message):
    with pytest.raises(error, match=message):
        simulate(read(SMALL.replace(old, new)))


def test_a_misspelt_model_is_refused(read, simulate):
    with pytest.raises(NotFoundError, match="Did you mean 'wharf'"):
        simulate(read(SMALL.replace("W,wharf", "W,warf")), testbed="gioia-tauro")


def test_files_read_alike_however_they_were_saved(read):
    european = SMALL.replace(",", ";").replace("10.5", "10,5").replace("fails_at", "Fails at")
    assert read(f"My port\n\n{european}", "utf-16").components == read().components
    assert read(SMALL.replace("west", "EAST")).components[1].terminal == "east"
    example = ports.example_port()
    assert read(example.table().to_csv()).components == example.components


@pytest.mark.slow
def test_the_notebook_runs_on_a_users_file(read, tmp_path, cat):
    read()
    options = {"port": tmp_path / "port.csv", "shaking": SHAKING, "dispersion": 0, "scales": [1]}
    result = fragilis.run("port-system", catalog=cat, out=tmp_path / "out", **options)
    rows = pd.read_csv(next((tmp_path / "out").rglob("*.csv")))
    _, levels = enumerated()
    assert rows["performance"][0] == pytest.approx(levels @ levels.index, abs=0.01)
    assert len(result.figures) == 2


def test_a_class_of_two_heights_takes_both_its_models(library, read):
    port = read("id,model,fails_at,needs,capacity,terminal\nH,MUR_LWAL_DNO_MID,moderate,,1,a\n")
    options = {"testbed": "oslo", "hazard": "earthquake", "tolerance": 0.002, "catalog": library}
    result = ports.simulate(port, {"PGA": 0.3}, **options)
    low, high = (library.get(f"crowley-2021-mur-lwal-dno-h{n}").curve for n in (4, 5))
    each = [norm.cdf(math.log(0.3 / c.medians[1]) / c.dispersions[1]) for c in (low, high)]
    assert result.components["own_damage"]["H"] == pytest.approx(
        np.average(each, weights=[2, 1]), abs=0.004
    )
    assert "h4@1 (0.667) and crowley-2021-mur-lwal-dno-h5@1" in result.components["model"]["H"]


def test_given_weights_share_a_component(cat, read, make_model):
    cat.publish([make_model("soft"), make_model("stiff", (0.8, 2)), make_model("one", [1], [0.6])])
    port = read("id,model,fails_at,needs,capacity,terminal\nH,shed,DS1,,1,a\n")
    shared = {"shed": {"soft": 0.25, "stiff": 0.75}}
    result = ports.simulate(port, {"PGA": 0.4}, models=shared, catalog=cat)
    expected = norm.cdf(np.log([2, 0.5]) / 0.6) @ [0.25, 0.75]
    assert result.components["own_damage"]["H"] == pytest.approx(expected, abs=0.01)
    with pytest.raises(ConversionError, match="differ in their damage states"):
        ports.simulate(port, {"PGA": 0.4}, models={"shed": {"soft": 0.5, "one": 0.5}}, catalog=cat)


def test_models_of_other_places_give_one_warning(library, read):
    with pytest.warns(FragilisWarning) as caught:
        ports.simulate(read(), SHAKING, testbed="gioia-tauro", catalog=library)
    (weak,) = [str(one.message) for one in caught if "Weak" in str(one.message)]
    assert "substation" in weak and "crane" not in weak


def test_the_order_of_selection_is_idle_without_a_testbed(read, simulate):
    with pytest.warns(FragilisWarning, match="no effect"):
        simulate(read(), by="score", tolerance=0.1)
