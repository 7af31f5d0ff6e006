"""OpenQuake gives the same answer on a user's files and on our export of what we imported."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fragilis

pytestmark = [pytest.mark.consumers, pytest.mark.filterwarnings("ignore::UserWarning")]

# The samples that are not compared, because OpenQuake 3.26 refuses them, by what it says.
UNREADABLE = {
    # It reads no discrete fragility model in NRML 0.4.
    "'float' object is not iterable": [
        *("168_D_39_Ayala*", "171_Dumova*", "402_Agudelo*", "405_Agudelo*", "411_Agudelo*"),
        *("763_CR_*", "nrml04__ScenarioDamage__*", "nrml04__nrml_examples__fragm_d.xml"),
    ],
    # The elements of version 0.4 are under the namespace of 0.5.
    "node fragilityModel: 'id'": ["nrml04__case_4__fragility_model.xml"],
    "No subnode named 'coefficientsVariation'": ["634_Naguit*"],
    "mean loss ratio = 0 with a corresponding coefficient": ["nrml04__*-model-discrete.xml"],
}
TESTS = Path(__file__).parents[1]
AWKWARD = TESTS / "catalog" / "writers" / "imported"


def model_files(folder):
    """Every file with a fragility, vulnerability or consequence model in a format of OpenQuake."""
    mark = rb"<(fragility|vulnerability|consequence)Model\b"
    header = rb"[^\n]*\bconsequence,"
    return [
        file
        for file in sorted(folder.rglob("*"))
        if file.is_file()
        for start in [file.read_bytes()[:5000]]
        if (re.match(header, start) if file.suffix == ".csv" else re.search(mark, start))
    ]


def round_trip(cat, files, out):
    """The model files that an export of the files' models holds, in the models' order."""
    ids = list(cat.import_files(files)["id"])
    manifest = cat.export(ids=ids, format="openquake", out=out)
    return list(dict.fromkeys(out / row["written"]["file"] for row in manifest["models"]))


def differences(original, export):
    """Each function and field for which the answers differ."""
    found = [f"{id} is missing" for id in original.keys() - export.keys()]
    for id in original.keys() & export.keys():
        for field in original[id].keys() | export[id].keys():
            first, second = original[id].get(field), export[id].get(field)
            if all(isinstance(value, list | float) for value in (first, second)):
                same = np.allclose(first, second, rtol=1e-9, atol=0, equal_nan=True)
            else:
                same = first == second
            found += [f"{id}: {field}"] * (not same)
    return found


def compared(cat, engine, files, folder):
    """For each file: why OpenQuake refuses it, how many functions it has, and what differs."""
    exports, refusals = {}, {}
    for number, file in enumerate(files):
        try:
            exports[file] = round_trip(cat, [file], folder / str(number))
        except fragilis.errors.FragilisError as error:
            exports[file], refusals[file] = [], str(error)
    asked = [{"original": file, "exports": exports[file]} for file in files]
    outcomes = {}
    for file, answer in zip(
        files, engine("openquake", {"round_trips": asked})["round_trips"], strict=True
    ):
        original = answer.get("original", {})
        faults = (
            [refusals[file]]
            if file in refusals
            else differences(original, answer.get("export", {}))
        )
        faults += ["it became several files"] * (len(exports[file]) > 1)
        outcomes[file] = answer.get("refused"), len(original), faults
    return outcomes


def test_every_sample_gives_the_same_answer(cat, samples, engine, tmp_path):
    files = model_files(samples)
    assert {file.suffix for file in files} >= {".xml", ".csv"}
    counts, wrong = [], []
    for file, (refused, count, faults) in compared(cat, engine, files, tmp_path).items():
        listed = [why for why, names in UNREADABLE.items() if any(map(file.match, names))]
        if listed or refused:
            faults = [] if listed and listed[0] in (refused or "") else [f"refused: {refused}"]
        else:
            counts.append(count)
        wrong += [f"{file.name}: {fault}" for fault in faults[:3]]
    assert not wrong, "\n".join(wrong)
    assert counts and all(counts)
    print(f"OpenQuake, round trips: {sum(counts)} functions, {len(counts)} of {len(files)} files")


def test_every_field_of_the_formats_gives_the_same_answer(cat, engine, tmp_path):
    """The invented files have what the samples lack. A changed number must be noticed."""
    files = model_files(AWKWARD)
    outcomes = compared(cat, engine, files, tmp_path)
    assert {file.name: outcome for file, outcome in outcomes.items()} == {
        "consequences.csv": (None, 6, []),
        "fragility.xml": (None, 14, []),
        "vulnerability.xml": (None, 5, []),
    }
    (exported,) = (tmp_path / "1").glob("*.xml")
    exported.write_text(exported.read_text().replace('noDamageLimit="0.3"', 'noDamageLimit="0"'))
    request = {"round_trips": [{"original": AWKWARD / "fragility.xml", "exports": [exported]}]}
    (answer,) = engine("openquake", request)["round_trips"]
    assert "limit-inside: damage" in differences(**answer)


def scenario(folder, files, settings):
    """A job with these files under these names, and twenty invented events at one site."""
    folder.mkdir()
    for name, file in files.items():
        shutil.copy(file, folder / name)
    imts = sorted(set(re.findall(r'imt="([^"]+)"', (folder / "model.xml").read_text())))
    motions = np.random.default_rng(3).lognormal(-1.5, 1.2, (20, len(imts))).round(4)
    fields = pd.DataFrame(motions, columns=[f"gmv_{imt}" for imt in imts]).assign(site_id=0)
    fields.to_csv(folder / "gmfs.csv", index_label="event_id")
    (folder / "sites.csv").write_text("site_id,lon,lat\n0,0,30\n")
    (folder / "job.ini").write_text(
        "[general]\ndescription = Test\nsites_csv = sites.csv\ngmfs_file = gmfs.csv\n"
        f"exposure_file = exposure.xml\nasset_hazard_distance = 20000\n{settings}\n"
    )
    return folder / "job.ini"


def whole_jobs(samples, folder):
    """Each job's file, its output, and the model files that it names."""
    known = shutil.copytree(samples / "oq_known_answer/classical_damage_case_1", folder / "known")
    for form in ("continuous", "discrete", "interpolation"):
        yield known / f"job_{form}.ini", "damages-rlzs", [f"fragility_model_{form}.xml"]
    costs = shutil.copytree(TESTS / "wrong_numbers/inputs/costs", folder / "costs")
    parts = ["contents.xml", "nonstructural.xml", "structural.xml"]
    yield costs / "job.ini", "risk_by_event/loss", parts

    def sample(pattern):
        return next(samples.glob(f"*/{pattern}"))

    files = {
        "model.xml": sample("*case_9__ccara_fragility*"),
        "table.csv": sample("*case_9__consequences*"),
        "exposure.xml": sample("*case_9__exposure_model.xml"),
    }
    settings = (
        "calculation_mode = scenario_damage\nstructural_fragility_file = model.xml\n"
        "consequence_file = {'taxonomy': 'table.csv'}"
    )
    yield scenario(folder / "damage", files, settings), "damages-rlzs", ["model.xml", "table.csv"]
    files = {
        "model.xml": sample("*lisa__vulnerability_structural.xml"),
        "mapping.csv": sample("*lisa__taxonomy_mapping.csv"),
        "exposure.xml": sample("*lisa__Exp_Schools_RNM.xml"),
        "Exp_Schools_RNM.csv": sample("*lisa__Exp_Schools_RNM.csv"),
    }
    settings = (
        "calculation_mode = scenario_risk\nstructural_vulnerability_file = model.xml\n"
        "taxonomy_mapping_csv = mapping.csv"
    )
    yield scenario(folder / "loss", files, settings), "avg_losses-rlzs/structural", ["model.xml"]


def test_whole_jobs_run_with_only_their_model_files_replaced(cat, samples, engine, tmp_path):
    (before := tmp_path / "before").mkdir()
    jobs, asked = list(whole_jobs(samples, before)), []
    for number, (job, output, names) in enumerate(jobs):
        after = shutil.copytree(job.parent, tmp_path / f"after-{number}")
        exports = round_trip(cat, [job.parent / name for name in names], tmp_path / f"set-{number}")
        for name, exported in zip(names, exports, strict=True):
            (after / name).unlink()
            shutil.copy(exported, after / name)
        asked += [{"file": file, "outputs": [output]} for file in (job, after / job.name)]
    answers = engine("openquake", {"jobs": asked})["jobs"]
    assert answers[::2] == answers[1::2]
    for (_, output, _), answer in zip(jobs, answers[::2], strict=True):
        columns = answer[output].values() if isinstance(answer[output], dict) else [answer[output]]
        assert all(np.sum(column) > 0 for column in columns)
