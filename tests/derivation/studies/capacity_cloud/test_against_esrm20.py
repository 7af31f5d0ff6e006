"""The notebook against ESRM20's own workbook and peaks, which are read here without the product."""

import numpy as np
import pandas as pd
import pytest

import fragilis

CLASSES = 10


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")
def test_a_seeded_sample_has_the_published_curves_and_peaks(esrm20_mirror, monkeypatch, tmp_path):
    monkeypatch.setenv("FRAGILIS_MIRROR", str(esrm20_mirror))
    (root,) = esrm20_mirror.glob("*/esrm20_vulnerability/*")
    book = root / "esrm20_fragility_various_IM_lognormal.xlsx"
    final = pd.read_excel(book, sheet_name="Final", index_col=0, engine="calamine")
    names = np.random.default_rng(0).choice(sorted(final.index), CLASSES, replace=False).tolist()

    result = fragilis.run(
        "capacity-cloud", preset="esrm20", classes=[*names, "W/LFM+DUL/H:60"], out=tmp_path
    )

    assert list(result.left_out) == ["W/LFM+DUL/H:60"]
    assert f"For {CLASSES} of {CLASSES} class(es)" in result.remarks[0]
    models = {model.original_id: model for model in result.models if model.kind == "fragility"}
    analyses = pd.read_csv(next(tmp_path.glob("*-analyses.csv"))).groupby("class")["peak_m"]
    for name in names:
        measure, *published = final.loc[name]
        curve = models[name].curve.as_lognormal()
        assert models[name].measure.label == measure
        assert [*curve.medians, curve.dispersions[0]] == pytest.approx(published, rel=0.05), name
        theirs = np.loadtxt(
            root / "scripts/vmtk/outputs/nonlinear_dynamic" / name / "max_disps.csv"
        )
        theirs = np.minimum(theirs, 1.5 * models[name].curve.thresholds[-1])
        assert np.median(abs(analyses.get_group(name) / theirs - 1)) < 0.01, name
