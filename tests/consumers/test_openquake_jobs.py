"""OpenQuake runs an exported job as it is, with only the ground motions added."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fragilis
from catalog.writers import Entry, openquake_job
from fragilis import risk

pytestmark = [pytest.mark.consumers, pytest.mark.filterwarnings("ignore::UserWarning")]

COST = "repair_cost_ratio"
LOSS_TYPES = {
    COST: "structural",
    "nonstructural_loss_ratio": "nonstructural",
    "contents_loss_ratio": "contents",
    "fatality_ratio": "occupants",
}
OTHER_TYPES = ("area", "number", "residents", "affectedpop", "injured", "business_interruption")
ALL_TYPES = LOSS_TYPES | {f"{name}_loss_ratio": name for name in OTHER_TYPES}
CONSEQUENCES = {COST: "losses", "fatality_ratio": "fatalities"}
CONSEQUENCES |= {f"{name}_ratio": name for name in ("homeless", "collapsed")}
INPUTS = Path(__file__).parents[1] / "wrong_numbers" / "inputs"


def add_ground_motions(folder, exposure, jobs):
    """Three invented events, which differ from site to site and from measure to measure."""
    sites = exposure.assets[["lon", "lat"]].drop_duplicates().reset_index(drop=True)
    fields = pd.MultiIndex.from_product([sites.index, range(3)], names=["site_id", "event_id"])
    generator = np.random.default_rng(12)
    imts = sorted({imt for job in jobs for imt in job["imts"]})
    values = {f"gmv_{imt}": generator.lognormal(-1, 0.7, len(fields)).round(4) for imt in imts}
    sites_file, fields_file = (folder / name for name in jobs[0]["ground_motions"])
    sites.to_csv(sites_file, index_label="site_id")
    pd.DataFrame(values, fields).to_csv(fields_file)
    return risk.read_intensities(fields_file, sites=sites_file)


def run(engine, folder, jobs):
    """For each job, OpenQuake's results by asset: the losses, and the number in each state."""
    asked = [
        {
            "file": folder / job["file"],
            "outputs": ["damages-rlzs"]
            if job["calculation_mode"] == "scenario_damage"
            else [f"avg_losses-rlzs/{ALL_TYPES[loss]}" for loss in job["losses"]],
        }
        for job in jobs
    ]
    tables = []
    for job, answer in zip(jobs, engine("openquake", {"jobs": asked})["jobs"], strict=True):
        if damage := answer.get("damages-rlzs"):
            losses = {CONSEQUENCES[loss]: loss for loss in job["losses"]}
            found = {name.removeprefix("structural-"): values for name, values in damage.items()}
            found = {losses.get(name, name): values for name, values in found.items()}
        else:
            found = {loss: answer[f"avg_losses-rlzs/{ALL_TYPES[loss]}"] for loss in job["losses"]}
        columns = {name: np.ravel(values) for name, values in found.items()}
        tables.append(pd.DataFrame(columns, answer["assets"]))
    return tables


def assert_agrees(theirs, ours, tolerance):
    """In total and for every asset, of which neither has more than the other."""
    assets = ours.assets.set_index(ours.assets["id"].astype(str))
    for name in theirs:
        if name in ours.losses.index:
            total, of = ours.losses.loc[name, ["total", "of"]]
            assert theirs[name].sum() == pytest.approx(total, rel=tolerance), name
            ratios = ours.loss_ratios[name]
        else:
            ratios, of = ours.probabilities[name], "number"
        of = "average" if of == "occupants" and "average" in assets else of
        expected = (ratios.set_axis(assets.index) * assets[of]).dropna()
        assert set(theirs.index) == set(expected.index), name
        slack = tolerance * expected + 1e-6 * assets[of][expected.index]
        assert ((theirs[name] - expected).abs()[expected.index] <= slack).all(), name


def test_weighted_damage_and_loss_of_an_invented_town(cat, make_model, engine, tmp_path):
    (file := tmp_path / "town.csv").write_text(
        "id,taxonomy,number,total_repl_cost_eur,cost_structural_eur,occupants,lon,lat\n"
        'a,"CR/HBET:3,5",2.5,900,300,40,10.2,45\nb,"CR/HBET:3,5",4,2000,500,70,10,45\n'
        "c,CR/H:3,1,400,100,9,10.1,45.1\nd,igloo,3,50,50,6,10,45\n"
    )
    exposure, shares = fragilis.read_exposure(file), {"h3": 0.7, "h5": 0.3}
    table = fragilis.curves.ConsequenceTable(
        states=["DS1", "DS2"], quantities=[COST, "fatality_ratio"], values=[[0.1, 1], [0, 0.05]]
    )
    tables = [make_model("costs", kind="consequence", measures=[], curve=table)]
    fragility = [make_model("h3"), make_model("h5", (0.3, 0.8), measures="SA(1.0)")]
    curves = [
        model.replace(
            id=f"{model.id}-loss",
            kind="vulnerability",
            conditions={"loss_type": "structural"},
            curve=fragilis.curves.Tabulated(states=["mean"], levels=[0.1, 2], values=[[0, top]]),
        )
        for model, top in zip(fragility, (0.9, 0.5), strict=True)
    ]
    cat.publish([*fragility, *curves, *tables])
    classes = ("CR/HBET:3,5", "CR/H:3")
    entries = [Entry("costs", tables[0], "earthquake", classes)] + [
        Entry(m.id, m, "earthquake", classes[: 1 + ("h3" in m.id)], {classes[0]: shares[m.id[:2]]})
        for m in (*fragility, *curves)
    ]
    written = openquake_job.write(entries, "town", exposure)
    for name, content in written.files.items():
        (tmp_path / name).write_bytes(content)
    shaking = add_ground_motions(tmp_path, exposure, written.jobs)
    assert [job["file"] for job in written.jobs] == ["job.ini", "job_loss.ini"]
    mixes = [
        ([shares, "costs"], ["h3", "costs"]),
        ({f"{id}-loss": weight for id, weight in shares.items()}, "h3-loss"),
    ]
    for theirs, mix in zip(run(engine, tmp_path, written.jobs), mixes, strict=True):
        models = dict(zip(classes, mix, strict=True))
        assert COST in theirs and len(theirs) == 3
        assert_agrees(theirs, risk.scenario(exposure, shaking, models=models, catalog=cat), 1e-5)


def export_and_run(cli, cat, engine, file, folder):
    """The manifest, OpenQuake's results of each job, and ours from the same ground motions."""
    options = ("--library", "auto", "--format", "openquake", "--out", folder, "--json")
    manifest = cli("export", "--exposure", file, *options).json()
    exposure = fragilis.read_exposure(file)
    shaking = add_ground_motions(folder, exposure, manifest["jobs"])
    ours = risk.scenario(exposure, shaking, catalog=cat)
    return manifest, run(engine, folder, manifest["jobs"]), ours


def test_montenegro_from_one_command(cli, cat, mirror, engine, tmp_path):
    (file,) = mirror.glob("hcrowley/esrm20_exposure/*/*/Exposure_Model_Montenegro_Res.csv")
    folder = tmp_path / "set"
    manifest, tables, ours = export_and_run(cli, cat, engine, file, folder)
    assert [path.name for path in folder.glob("fragility*.xml")] == ["fragility.xml"]
    assert pd.read_csv(folder / "taxonomy_mapping.csv")["weight"].min() < 1
    assert manifest["jobs"][0]["building_share"] > 0.9
    assert COST in tables[0] and any("complete" in table for table in tables)
    for theirs in tables:
        assert_agrees(theirs, ours, 1e-4)
    job = folder / "job.ini"
    job.write_text(job.read_text().replace("time_event = avg", "time_event = night"))
    (at_night,) = run(engine, folder, manifest["jobs"][:1])
    for found, column in ((tables[0], "AVERAGE"), (at_night, "NIGHT")):
        people = pd.read_csv(file)[f"OCCUPANTS_PER_ASSET_{column}"]
        deaths = ours.loss_ratios["fatality_ratio"] @ people
        assert found["fatality_ratio"].sum() == pytest.approx(deaths, rel=1e-4)


def test_gems_four_losses_in_nepal_as_one_job(cli, cat, mirror, engine, tmp_path):
    (file := tmp_path / "nepal.csv").write_text(
        "id,name_0,taxonomy,buildings,cost_structural_usd,cost_nonstructural_usd,"
        "cost_contents_usd,occupants,lon,lat\n"
        "a,Nepal,MUR+ADO/LWAL+DNO/HBET:1-2/RES,40,3000,4000,1000,200,85.3,27.7\n"
        "b,Nepal,CR/LFINF+DUL/HBET:3-5/RES,7,9000,12000,5000,150,85.5,27.6\n"
        "c,Nepal,MUR/LWAL+DNO/H:1/COM,12,2000,1000,1500,30,84,28.2\n"
    )
    _, tables, ours = export_and_run(cli, cat, engine, file, tmp_path / "set")
    assert ours.models["weight"].min() < 1 and ours.gaps.empty
    assert set(tables[0]) == set(LOSS_TYPES) and len(tables[0]) == 3
    assert ours.losses["of"][COST] == "structural"
    assert_agrees(tables[0], ours, 1e-4)


@pytest.mark.parametrize("name", ["costs", "occupants"])
def test_the_users_own_job(cat, engine, name):
    folder = INPUTS / name
    files = [path for path in folder.glob("*.xml") if path.name != "exposure.xml"]
    models = {"W": cat.import_files(files)["id"].tolist()}
    shaking = risk.read_intensities(folder / "gmfs.csv", sites=folder / "sites.csv")
    exposure = fragilis.read_exposure(folder / "exposure.xml")
    ours = risk.scenario(exposure, shaking, models=models, catalog=cat)
    job = {"file": "job.ini", "calculation_mode": "scenario_risk", "losses": [*ours.losses.index]}
    (theirs,) = run(engine, folder, [job])
    assert theirs.shape == (1, len(files))
    assert_agrees(theirs, ours, 1e-5)


def test_every_other_amount_that_openquake_multiplies(cat, make_model, engine, tmp_path):
    (file := tmp_path / "town.csv").write_text(
        "id,taxonomy,number,value,total area,business_interruption,residents,night,avg,lon,lat\n"
        "a,W,3,900,410,70,40,33,21,10.2,45\nb,W,5,2000,770,190,65,60,34,10,45\n"
    )
    exposure = fragilis.read_exposure(file)
    curve = fragilis.curves.Tabulated(states=["mean"], levels=[0.1, 2], values=[[0, 0.6]])
    table = fragilis.curves.ConsequenceTable(
        states=["DS1", "DS2"],
        quantities=["homeless_ratio", "collapsed_ratio"],
        values=[[0.2, 1], [0, 0.1]],
    )
    models = [
        make_model("damage"),
        make_model("table", kind="consequence", measures=[], curve=table),
    ]
    models += [
        make_model(name, kind="vulnerability", loss=f"{name}_loss_ratio", curve=curve)
        for name in OTHER_TYPES
    ]
    entries = [Entry(model.id, model, "earthquake", ("W",)) for model in models]
    written = openquake_job.write(entries, "town", exposure)
    for name, content in written.files.items():
        (tmp_path / name).write_bytes(content)
    shaking = add_ground_motions(tmp_path, exposure, written.jobs)
    ours = risk.scenario(exposure, shaking, models={"W": models}, catalog=cat)
    tables = run(engine, tmp_path, written.jobs)
    assert {name for theirs in tables for name in theirs} >= set(ours.losses.index)
    assert ours.losses["total"].count() == len(OTHER_TYPES) + 2
    for theirs in tables:
        assert_agrees(theirs, ours, 1e-5)
