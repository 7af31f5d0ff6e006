import json
import math

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

from catalog.libraries.esrm20_remarks import FIRST_POINT
from catalog.model import Model
from catalog.run import Run
from fragilis.curves import Capacity
from fragilis.errors import ConversionError, DownloadError, FragilisWarning, InvalidInputError
from fragilis.running.delivery import plain
from fragilis.service.routes.exports import zipped_export
from fragilis.studies.capacity_cloud import analyse_classes, fit_classes, load_classes

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")

CORNERS = [(0.004, 0.15), (0.016, 0.2), (0.05, 0.16), (0.08, 0.1)]
FRAME = "CR/LFM+CDM/H:3"


def curve(id="own", taxonomy=FRAME, **fields):
    sd, sa = zip(*CORNERS, strict=True)
    forces = [9.80665 * value for value in sa]
    return Model(
        id=id,
        title=id,
        kind="capacity",
        hazard="earthquake",
        source={"name": "Invented", "licence": "CC BY-NC 4.0"},
        taxonomy=taxonomy,
        curve=Capacity(displacements_m=sd, forces_kn=forces, mass_t=1),
        **fields,
    )


def table(path, rows):
    path.write_text("Sd [m],Sa [g]\n" + "".join(f"{sd},{sa}\n" for sd, sa in rows))
    return path


@pytest.fixture(scope="module")
def clouds(module_cache, library):
    classes = load_classes([curve()], catalog=library)
    return analyse_classes(classes, "p695-farfield", record_count=20, workers=1)


def publish(clouds, cat, records="p695-farfield"):
    result = fit_classes(clouds)
    run = Run(
        notebook="capacity-cloud",
        parameters={"records": records},
        records=result.inputs,
        results=plain(list(result.analyses)),
        models={model.id: model.hash for model in result.models},
    )
    return cat.publish(result.models, run=run)


@pytest.fixture
def stored(clouds, cat):
    return publish(clouds, cat)


def censored_line(x, peaks, at_yield, ultimate):
    """ESRM20's fit, by SciPy's simplex on the likelihood as textbooks write it."""
    kept = peaks >= 0.1 * at_yield
    x, y, limit = np.log(x[kept]), np.log(peaks[kept]), math.log(1.5 * ultimate)

    def cost(p):
        mean = p[0] + p[1] * x
        beyond, within = norm.logsf(limit, mean, p[2]), norm.logpdf(y, mean, p[2])
        return -np.where(y >= limit - 1e-4, beyond, within).sum()

    return minimize(cost, [-3, 1, 0.5], method="Nelder-Mead", options={"xatol": 1e-7}).x


def test_the_curves_are_the_censored_line_of_the_most_efficient_measure_widened_by_0_3(clouds):
    (one,) = fit_classes(clouds).classes.values()
    at_yield, peaks = one.capacity.building.yield_point[0], one.analyses["peak_m"].to_numpy()
    lines = {
        name: censored_line(one.analyses[f"{name} [g]"].to_numpy(), peaks, at_yield, 0.08)
        for name in ("PGA", "SA(0.3)", "SA(0.6)", "SA(1.0)")
    }
    best = min(lines, key=lambda name: lines[name][2] / lines[name][1])
    intercept, slope, sigma = lines[best]
    limits = np.array([0.75, 0.5, 0.25, 0]) * at_yield + np.array([0, 0.33, 0.67, 1]) * 0.08
    medians, beta = np.exp((np.log(limits) - intercept) / slope), math.hypot(sigma / slope, 0.3)
    assert one.fragility.measure.label == best and one.fragility.preferred
    assert list(one.summary()["median"]) == pytest.approx(medians, rel=1e-3)
    assert list(one.summary()["beta"]) == pytest.approx([beta] * 4, rel=1e-3)
    reached = norm.cdf(np.log(0.5 / medians) / beta)
    loss = reached @ np.diff([0, 0.05, 0.15, 0.6, 1])
    assert one.vulnerability.curve.evaluate(0.5).item() == pytest.approx(loss, rel=2e-3)
    assert (one.fragility.taxonomy, one.vulnerability.source.licence) == (FRAME, "CC BY-NC 4.0")


def test_measures_share_a_study_but_no_id_and_one_class_may_take_an_id(clouds):
    best, pgv = (fit_classes(clouds, im=im).models[0] for im in (None, "PGV"))
    assert best.conditions == {"records": "p695-farfield"}
    assert best.study == pgv.study and best.id != pgv.id and not pgv.preferred
    assert fit_classes(clouds, im=best.measure.label).models[0] == best
    assert [m.id for m in fit_classes(clouds, model_id="mine").models] == ["mine", "mine-cost"]


@pytest.mark.parametrize("im", ["PGV", "AvgSa(groningen)", "PGA [m/s2]"])
def test_an_export_refits_as_a_run_in_that_measure_would(clouds, stored, cat, tmp_path, im):
    manifest = cat.export(ids=[m.id for m in stored], format="bundle", out=tmp_path / "set", im=im)
    (file,) = (tmp_path / "set").glob("*bundle*")
    written = [Model.from_dict(one) for one in json.loads(file.read_bytes())["models"]]
    for direct in fit_classes(clouds, im=im).models:
        (ours,) = (m for m in written if m.kind == direct.kind and m.measures == direct.measures)
        at = np.geomspace(*direct.curve.span(), 9)
        np.testing.assert_allclose(ours.curve.evaluate(at), direct.curve.evaluate(at), atol=1e-5)
    assert all("refitted" in row["conversions"][0]["method"] for row in manifest["models"])


def test_convert_refits_unless_a_ratio_is_stated(stored, cli):
    def method(*more):
        return cli("convert", stored[0].id, "--im", "SA(0.45)", *more, "--json").json()["steps"][0][
            "method"
        ]

    assert "refitted" in method() and "refitted" not in method("--ratio", "1.1")


def test_a_folder_of_records_serves_its_owner_but_no_service(clouds, cat, tmp_path):
    (folder := tmp_path / "records").mkdir()
    for record in clouds.motions.records:
        head = f"PEER\nSTATION\nIN UNITS OF G\nNPTS= {len(record.acceleration_g)}, "
        head += f"DT= {record.time_step_s} SEC"
        np.savetxt(folder / f"{record.name}.AT2", record.acceleration_g, header=head, comments="")
    asked = {"ids": publish(clouds, cat, str(folder))[0].id, "format": "json"}
    (model,) = cat.export(**asked, im="PGV", out=tmp_path / "set")["models"]
    assert "refitted" in model["conversions"][0]["method"]
    assert zipped_export(cat, **asked, im="PGA")
    with pytest.raises(ConversionError, match="20 of the 20 records"):
        zipped_export(cat, **asked, im="PGV")


def analysed(classes, **options):
    (one,) = load_classes(classes, **options).found
    return one.building


def test_only_the_method_esrm20_drops_a_first_corner_and_both_say_so(cat, tmp_path):
    theirs = curve("esrm20-invented-capacity", warnings=[FIRST_POINT])
    kept, dropped = analysed([theirs]), analysed([theirs], method="esrm20")
    assert kept.oscillator.backbone.displacement_m[0] == 0.004 and "is kept" in kept.doubts[0]
    assert dropped.oscillator.backbone.displacement_m[0] == 0.016 and "dropped" in dropped.doubts[0]
    assert [one.thresholds_m["slight"] for one in (kept, dropped)] == [0.75 * 0.016, 0.75 * 0.05]
    files = table(tmp_path / "a.csv", CORNERS), table(tmp_path / "b.csv", [(0, 0), *CORNERS])
    starts = [analysed([x], method="esrm20").oscillator.backbone for x in (*files, curve())]
    assert [backbone.displacement_m[0] for backbone in starts] == [0.016, 0.004, 0.004]


def test_damping_and_degradation_follow_the_class_of_a_file_unless_given(cat, tmp_path):
    file = table(tmp_path / "capCurves_MUR-ADO_LWAL-DNO_H1.csv", CORNERS)
    found = [
        analysed(file),
        analysed({"S/LFM+DUH/H:2": file}),
        analysed(tmp_path, damping=0.02, degradation=False),
    ]
    assert [(b.oscillator.damping, b.oscillator.hysteresis.degrades) for b in found] == [
        (0.1, True),
        (0.03, False),
        (0.02, False),
    ]
    assert found[0].taxonomy == "MUR+ADO/LWAL+DNO/H:1"


def test_an_id_says_which_family_to_scale(cat):
    cat.publish([curve(f"own{n}", f"CR/LFM+CDM/H:{n}") for n in (2, 3)])
    cat.publish(curve("foreign", "CR/LFM+CDM/H:4", region={"countries": ["PT"]}))
    scaled, exact = load_classes(["own3-scaled-to-h4", "CR/LFM+CDM/H:4"]).found
    assert [one.id for one in scaled.neighbours] == ["own3", "own2"] and scaled.added["scaling"] > 0
    assert (scaled.name, exact.name) == ("CR/LFM+CDM/H:4", "foreign")


def test_each_bad_class_is_named_and_the_others_go_on(cat, tmp_path, monkeypatch):
    monkeypatch.setenv("FRAGILIS_MIRROR", str(tmp_path))
    cat.publish([curve(), curve("twin-a", "W/LFM/H:1"), curve("twin-b", "W/LFM/H:1")])
    bad = {
        table(tmp_path / "soft.csv", [(0.02, 0.01), (0.03, 0.3), (0.1, 0.31)]): "stiffer than",
        table(tmp_path / "back.csv", [(0.01, 0.2), (0.05, 0.25), (0.04, 0.1)]): "falls at point 3",
        tmp_path / "absent.csv": "no file",
        "owm": "no file, capacity model or taxonomy string. Among the nearest are own",
        "W/LFM/H:1": "twin-a, twin-b",
        "S/LFBR+DUH/H:3": "esrm20",
    }
    classes = load_classes([*bad, FRAME, "own"])
    assert [one.name for one in classes.found] == ["own"]
    for name, cause in bad.items():
        assert cause in classes.left_out[str(name)]
    with pytest.raises(InvalidInputError, match=r"No class can be derived\.\nowm"):
        load_classes(["owm"])


def test_an_unreachable_record_set_is_named_and_another_goes_on(clouds, tmp_path, monkeypatch):
    monkeypatch.setenv("FRAGILIS_MIRROR", str(tmp_path))
    classes = load_classes([curve(), curve("steel", "S/LFM+DUH/H:2")])
    with pytest.raises(DownloadError, match="record set esrm20"):
        analyse_classes(classes)
    some = analyse_classes(classes, ["esrm20", "p695-farfield"], record_count=4, workers=1)
    some.statuses[1, :3] = "crashed"
    with pytest.warns(FragilisWarning, match="Left out the records esrm20"):
        result = fit_classes(some)
    assert list(result.classes) == ["own"] and "3 crashed" in result.left_out["steel"]
    assert result.models[0].thin


def test_one_curve_may_stand_for_two_classes(cat):
    cat.publish(curve())
    found = load_classes({"CR/LFM+CDM/H:3": "own", "CR/LFINF+CDM/H:3": "own"}).found
    assert [one.building.taxonomy for one in found] == ["CR/LFM+CDM/H:3", "CR/LFINF+CDM/H:3"]
    assert [one.name for one in found] == ["own", "own (2)"]
