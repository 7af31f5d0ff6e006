"""An option of `import` works or is refused."""

import json

import pytest
from pytest import approx

from catalog.bundle import bundle_bytes
from catalog.errors import FragilisWarning, InvalidInputError
from catalog.readers.entries import Reading
from catalog.readers.options import read_files

PERCENTAGES = {
    "nrml": ("vulnerability.xml", {">0.1 0.5<": ">10 50<"}),
    "nrml masses": ("vulnerability.xml", {'"0.8"': '"80"', ">1 0<": ">100 0<", ">0 1<": ">0 100<"}),
    "consequences": ("consequences.csv", {"0.1,0.9": "10,90", "0.02": "2"}),
    "mdd": ("climada.csv", {",0.1,": ",10,", ",0.5,": ",50,", ",0.7,": ",70,", ",0.9,": ",90,"}),
    "martins": ("CR_LFM-DUL_H2.csv", {",0.2,": ",20,", "0.9,0.4": "90,40"}),
}


@pytest.fixture
def models(data, tmp_path):
    def read(*contents, ratio_of=None, **options):
        paths = [
            data / text if "\n" not in text else tmp_path / f"{at}"
            for at, text in enumerate(contents)
        ]
        for path, text in zip(paths, contents, strict=True):
            if "\n" in text:
                path.write_text(text)
        readings = [Reading(path, **options) for path in paths]
        found = [model for bundle in read_files(readings, ratio_of) for model in bundle.models]
        read.remarks = [remark for reading in readings for remark in reading.remarks]
        return found

    return read


@pytest.mark.parametrize(("name", "changes"), PERCENTAGES.values(), ids=PERCENTAGES)
def test_percent_gives_the_curves_of_the_file_in_fractions(models, data, name, changes):
    text = (data / name).read_text()
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    assert [m.curve for m in models(text, percent=True)] == [m.curve for m in models(name)]
    with pytest.raises(InvalidInputError, match=None if "80" in text else "--percent"):
        models(text)


def test_percent_and_unit_serve_the_gem_database(models, data):
    entry = json.loads((data / "gem.json").read_text())
    function = entry["fields"]["fragility_func"]["fields"]
    points = {"predictor_var_im_val": "1;2", "limit_state_prob_exceed": "20;90\n5;40"}
    function |= {"func_distr_type": "Discrete", "func_distr_frag_discr": {"fields": points}}
    function["predictor_var"]["fields"]["intensity_measure_unit"] = ""
    (model,) = models(json.dumps(entry) + "\n", percent=True, unit="cm")
    assert model.exceedance(20, unit="mm")["very_heavy"] == approx(0.4)


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("fragility-04.xml", {"percent": True}),
        ("vulnerability.xml", {"percent": True}),
        ("pelicun-loss.csv", {"percent": True}),
        ("gem.json", {"percent": True}),
        ("depth [m],a [-]\n0,0\n1,0.5\n", {"percent": True}),
        ("fragility.xml", {"unit": "m/s2"}),
        ("consequences.csv", {"unit": "g"}),
        ("depth.csv", {"unit": "ft"}),
        ("depth.csv", {"im": "PGA"}),
        ("fragility.xml", {"ratio_of": "whole"}),
    ],
)
def test_an_option_that_no_file_can_use_is_refused(models, name, option):
    flag = next(iter(option)).replace("_", "-")
    with pytest.raises(InvalidInputError, match=f"--{flag}.* cannot apply"):
        models(name, **option)


def test_an_option_may_agree_with_the_file(models):
    assert models("fragility-04.xml", unit="g", hazard="earthquake", im="pga")
    assert models("depth [m],a [%]\n0,0\n1,0.5\n", percent=True)[0].curve.values == ((0, 0.005),)


def test_an_option_serves_the_files_that_can_use_it(models):
    found = models("vulnerability.xml", "depth,a\n0,0\n1,50\n", unit="m", percent=True)
    assert [found[0].curve.values, found[-1].curve.values] == [((0.1, 0.5),), ((0, 0.5),)]
    assert [remark.split(": ")[1][:6] for remark in models.remarks] == ["--unit", "--perc"]
    with pytest.raises(InvalidInputError, match="may be fractions"):
        models("depth.csv", "depth [m],a\n0,0\n1,50\n", percent=True)


def test_im_names_a_measure_that_the_file_leaves_open(models):
    (wind,) = models("v,a\n20,0\n80,1\n", im="gust_speed [km/h]", hazard="wind")
    (typed,) = models("model,state,median,beta\nA,s,0.2,0.6\n", im="PGA", unit="g", hazard="EQ")
    assert (str(wind.measure), str(typed.measure)) == ("gust_speed [km/h]", "PGA [g]")
    quake = "impact_fun_id,intensity,mdd,paa,intensity_unit,peril_id\n1,0,0,1,g,EQ\n1,1,1,1,g,EQ"
    (bare,), (named,) = models(quake), models(quake, im="SA(0.3)")
    assert str(named.measure) == "SA(0.3) [g]" and named.id != bare.id
    with pytest.raises(InvalidInputError, match=r"--im PGV.*different things"):
        models(quake, im="PGV")


@pytest.mark.parametrize(
    ("text", "unit"),
    [("depth,a\n0,0\n100,0.4\n300,0.9\n", "m"), ("PGA,Loss_ratio\n50,0\n400,0.6\n900,1\n", "g")],
)
def test_a_unit_that_makes_the_curve_absurd_is_questioned(models, text, unit):
    with pytest.raises(InvalidInputError, match=f"Is the unit really {unit}"):
        models(text, unit=unit)


def test_ratio_of_overrides_the_file_even_on_a_second_import(cat, data, tmp_path):
    file = data / "vulnerability.xml"
    for part in (None, "non-structural", "whole"):
        parts = {cat.get(id).ratio_of for id in cat.import_files(file, ratio_of=part)["id"]}
        assert parts == {(part or "contents").replace("-", "")}
    with pytest.raises(InvalidInputError, match="contents and structural"):
        cat.import_files([file, data / "consequences.csv"], ratio_of="whole")


def test_a_bundle_is_not_described_again(cat, data, tmp_path):
    stored = cat.get(cat.import_files(data / "fragility-04.xml")["id"][0])
    (tmp_path / "bundle.json").write_bytes(bundle_bytes([stored]))
    with pytest.raises(InvalidInputError, match="--licence cannot apply"):
        cat.import_files(tmp_path / "bundle.json", licence="CC0")
    with pytest.warns(FragilisWarning, match="--licence is not used"):
        cat.import_files([tmp_path / "bundle.json", data / "depth.csv"], licence="CC0")
