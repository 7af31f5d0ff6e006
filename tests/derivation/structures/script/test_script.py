import math
import sys

import numpy as np
import pytest

from catalog.errors import FileFormatError, FragilisError, InvalidInputError, RunError
from derivation.motions.intensity import compute, spectrum
from derivation.motions.records import Record
from derivation.structures.excitation import Excitation
from derivation.structures.script.script import Script
from fragilis import structures

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")

NOISE = np.random.default_rng(3).normal(size=(8, 150)) * np.hanning(150)
RECORDS = [Record(f"noise {n}", 0.02, 0.1 * row) for n, row in enumerate(NOISE)]

ELASTIC = """
import math
GRAVITY = 9806.65
DIRECTION = 2
THRESHOLDS = {"slight": 10, "severe": 25}

def build(ops, period=0.5):
    omega = 2 * math.pi / period
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.node(1, 0, 0)
    ops.node(2, 0, 0, "-mass", 0, 3)
    ops.fix(1, 1, 1)
    ops.fix(2, 1, 0)
    ops.uniaxialMaterial("Elastic", 1, 3 * omega**2)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 2)
    ops.rayleigh(0.1 * omega, 0, 0, 0)

def demands(ops):
    return {"sway_mm": ops.nodeDisp(2, 2)}

def collapsed(ops):
    return abs(ops.nodeDisp(2, 2)) > 60

if __name__ == "__main__":
    raise SystemExit("the user's own analysis")
"""


def respond(source, tmp_path):
    script = Script(str(tmp_path / "model.py"), source, {}, period_s=0.5)
    return script.respond(Excitation(RECORDS[0].acceleration_g, 0.02))


@pytest.fixture(autouse=True)
def untouched_interpreter(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)


@pytest.fixture
def script(tmp_path):
    (tmp_path / "model.py").write_text(ELASTIC, encoding="utf-16")
    return tmp_path / "model.py"


def test_an_elastic_script_in_millimetres_gives_the_spectrum(tmp_path):
    peak = respond(ELASTIC, tmp_path).values["sway_mm"]
    assert peak == pytest.approx(1000 * compute(RECORDS[0], "SD(0.5)"), rel=0.01)


def test_the_example_has_the_period_and_strength_of_a_cantilever_with_p_delta():
    structure = structures.script_model(arguments={"mass": 20})
    weight, height = 20 * 9.80665, 6
    stiffness = 1 / (height**3 / (3 * 3e7 * 0.0054) + height**2 / 2e5)
    assert structure.period_s == pytest.approx(
        2 * math.pi * math.sqrt(20 / (stiffness - weight / height)), rel=1e-3
    )
    last = structure.pushover.iloc[-1]
    moment = 300 + 0.001 * 2e5 * (last["displacement"] - 300 / height / stiffness) / height
    shear = (moment - weight * last["displacement"]) / height
    assert last["coefficient"] == pytest.approx(shear / weight, rel=2e-3)
    assert last["demand"] >= 0.06 and structure.thresholds["collapse"] == math.inf
    assert "no real building" in structure.doubts[0]


@pytest.mark.slow
def test_ida_finds_each_records_exact_capacity_and_new_thresholds_repeat_nothing(script, capfd):
    structure = structures.script_model(script)
    responses = structures.analyse_structure(
        structure, RECORDS, method="ida", im="PGA", level_count=4
    )
    fragility = structures.fit_responses(responses)
    per_mm = np.log([compute(r, "PGA") / compute(r, "SD(0.5)") / 1000 for r in RECORDS])
    medians = np.exp(per_mm.mean()) * np.array([10, 25, 60])
    assert fragility.summary()["median"].to_numpy() == pytest.approx(medians, rel=0.025)
    assert fragility.summary()["beta"].to_numpy() == pytest.approx(per_mm.std(), abs=0.025)
    assert {r.criterion: r.level for r in fragility.ratings}["intensity_measure"] == "low"
    assert structures.plot_demands(responses).get_ylabel() == "Peak sway_mm"

    capfd.readouterr()
    first = responses.analyses.groupby("PGA").size()
    levels = first.index[first == len(RECORDS)].tolist()
    other = structures.script_model(script, thresholds={"cracked": 18})
    stripes = structures.analyse_structure(other, RECORDS, im="PGA", levels=levels)
    assert f"({len(stripes.analyses)} saved earlier)" in capfd.readouterr().err

    cloud = structures.analyse_structure(other, RECORDS, method="cloud", im="PGA", scales=[0.5, 1])
    model = structures.fit_responses(cloud).model
    assert model.states == ("cracked",) and any("collapse has no" in w for w in model.warnings)
    assert sorted(set(cloud.analyses["scale"])) == [0.5, 1]


@pytest.mark.slow
def test_a_change_to_a_module_or_file_that_the_script_reads_repeats_the_analyses(tmp_path):
    source = "import sizes\n" + ELASTIC.replace("/ period", "/ sizes.PERIOD").replace(
        "0.1 * omega", 'float(open("damping.txt").read()) * 2 * omega'
    )
    (tmp_path / "model.py").write_text(source)
    for period, damping in ((0.5, 0.05), (0.5, 0.2), (0.8, 0.2)):
        (tmp_path / "sizes.py").write_text(f"PERIOD = {period}")
        (tmp_path / "damping.txt").write_text(str(damping))
        structure = structures.script_model(tmp_path / "model.py")
        responses = structures.analyse_structure(structure, RECORDS[:4], method="cloud")
        expected = spectrum(RECORDS[0], [period], damping=damping)[0] * 9806.65
        peak = responses.analyses["sway_mm"][0]
        assert peak == pytest.approx(expected * (period / 2 / math.pi) ** 2, rel=0.015)
        assert set(structure.inputs) == {str(tmp_path / "sizes.py"), str(tmp_path / "damping.txt")}


LOADED = '    ops.timeSeries("Linear", 1); ops.pattern("Plain", 1, 1); ops.load(2, 0, -1)\n'


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("GRAVITY = 9806.65", "", "needs GRAVITY"),
        ("GRAVITY = 9806.65", "GRAVITY = -9.81", "above zero"),
        ("DIRECTION = 2", 'DIRECTION = "x"', "1, 2 or 3"),
        ("def demands", "def demand", r"demands\(ops\)"),
        ('{"sway_mm": ops.nodeDisp(2, 2)}', "ops.nodeDisp(2)", "finite number"),
        ('{"sway_mm": ops.nodeDisp(2, 2)}', "math.nan", "finite number"),
        ("    ops.rayleigh", LOADED + "    ops.rayleigh", "not applied"),
        ("    ops.rayleigh", '    ops.setNodeVel(2, 2, 1.0, "-commit"); ops.rayleigh', "in motion"),
    ],
)
def test_a_script_that_would_mislead_is_refused(tmp_path, old, new, cause):
    with pytest.raises(InvalidInputError, match=cause):
        respond(ELASTIC.replace(old, new), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "options", "cause"),
    [
        ("DIRECTION = 2", "DIRECTION = 1", {}, "no mass that can move"),
        ("", "", {"arguments": {"period": 500}}, "period of 500 s"),
        ("", "", {"demand": "sway"}, "sway_mm"),
        ("THRESHOLDS", "LIMITS", {}, "Give `thresholds`"),
        ('"Elastic"', '"Elastik"', {}, r"model\.py, line 14.*Elastik"),
    ],
)
def test_a_faulty_model_is_named_before_any_analysis(script, old, new, options, cause):
    script.write_text(ELASTIC.replace(old, new))
    with pytest.raises(FragilisError, match=cause):
        structures.script_model(script, **options)


@pytest.mark.slow
def test_thresholds_in_the_wrong_unit_and_a_model_that_hangs_are_refused(script):
    structure = structures.script_model(script, thresholds=[1e-5, 2e-5])
    with pytest.raises(InvalidInputError, match="faintest"):
        structures.analyse_structure(structure, RECORDS)
    script.write_text("import time; time.sleep(600)")
    with pytest.raises(RunError, match="No result after"):
        structures.script_model(script, timeout_s=0.2)


def test_a_tcl_script_is_refused(script):
    script.write_text("wipe\nmodel basic -ndm 2 -ndf 3\n")
    with pytest.raises(FileFormatError, match="line 2 is not Python"):
        structures.script_model(script)
