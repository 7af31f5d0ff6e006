"""The choice by relevance against the mappings that GEM's modellers published."""

import re
import shutil
import statistics
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

# The intensities of each measure at three levels of shaking.
PGA = np.array([0.2, 0.4, 0.8])
OVER_PGA = {"PGA": 1, "SA(0.3)": 2.2, "SA(0.6)": 1.6, "SA(1.0)": 1, "AvgSA": 1.6}


def loss_ratios(nrml, mapping):
    """For each class, the weighted ratio at each level, from the files alone."""
    ratios = {}
    for function in ElementTree.parse(nrml).findall(".//{*}vulnerabilityFunction"):
        levels, means = function.find("{*}imls"), function.find("{*}meanLRs")
        shaking = PGA * OVER_PGA[re.sub(r"(?<=AvgSA).*", "", levels.get("imt"))]
        table = (np.array(node.text.split(), float) for node in (levels, means))
        ratios[function.get("id")] = np.interp(shaking, *table, left=0)
    rows = pd.read_csv(mapping).rename(columns={"conversion": "risk_id"})
    rows = rows[rows["risk_id"].isin(ratios)]
    shares = pd.DataFrame([ratios[id] for id in rows["risk_id"]], index=rows.index)
    return shares.mul(rows.get("weight", 1), axis=0).groupby(rows["taxonomy"]).sum()


@pytest.mark.slow
def test_losses_agree_with_gems_own_mappings(cli, library, mirror, tmp_path):
    errors, totals = {}, {}
    for file in sorted(mirror.glob("gem/global_exposure_model/*/*/*/*.csv")):
        name, exposure = file.parent.name, pd.read_csv(file)
        (published,) = mirror.glob(f"gem/global_vulnerability_model/*/*/{name}")
        nrml, out = published / "vulnerability_structural.xml", tmp_path / name
        own = ("--catalog", shutil.copy(library.path, tmp_path / f"{name}.duckdb"))
        assert cli("import", nrml, "--country", exposure["ID_0"][0], *own).code == 0
        options = ("--kind", "vulnerability", "--format", "openquake", "--out", out)
        assert cli("export", "--exposure", file, *options, *own).code == 0

        theirs = loss_ratios(nrml, next(published.glob("taxonomy_mapping*.csv")))
        ours = loss_ratios(out / "vulnerability.xml", out / "taxonomy_mapping.csv")
        values = exposure.groupby("TAXONOMY")["TOTAL_REPL_COST_USD"].sum()
        values = values[values.index.isin(theirs.index)]
        theirs, ours = (
            side.reindex(values.index, fill_value=0).mul(values, axis=0).to_numpy()
            for side in (theirs, ours)
        )
        errors[name] = np.abs(ours - theirs).sum() / theirs.sum()
        totals[name] = ours.sum() / theirs.sum()
    assert len(errors) >= 14
    assert statistics.median(errors.values()) <= 0.1, errors
    assert sum(0.8 <= total <= 1.25 for total in totals.values()) >= 12, totals
