import io

import numpy as np
import pandas as pd
import pytest

from fragilis import indices
from fragilis.errors import FileFormatError, FragilisWarning, InvalidInputError

HEADER = "block,typology,storeys,vs30,basement,mixed_use,pilotis,concrete_roof,adjacent,count\n"


def score(*rows):
    return indices.macroseismic_index(pd.read_csv(io.StringIO(HEADER + "\n".join(rows))))


@pytest.mark.parametrize(
    ("row", "parts"),
    [
        ("M3,3,801,no,no,no,no,no", [0.74]),
        ("M5,2,800,yes,yes,no,yes,yes", [0.74, -0.04, 0.04, 0.04, 0.06, 0.05]),
        ("M6,6,180,no,yes,no,no,no", [0.616, 0.04, 0.04, 0.11]),
        ("RC1,8,360,no,no,yes,yes,yes", [0.644, 0.08, 0.04, 0.04, 0.15]),
        ("rc2,7,361,no,no,yes,no,yes", [0.484, 0.02, 0.11]),
        ("RC3,3,181,no,no,yes,no,no", [0.324, -0.02, 0.04]),
        ("RC3,4,100,no,no,no,no,no", [0.324, 0.24]),
    ],
)
def test_tables_3_11_to_3_13(row, parts):
    assert score(f"1,{row},1").buildings["index"].item() == pytest.approx(sum(parts))


def test_damage_grades_and_model_by_equations_3_1_to_3_6():
    scored = score("A,M3,3,900,no,no,no,no,no,1")
    exceedance = [0.946, 0.679, 0.319, 0.079, 0.005]
    row = scored.damage(8).loc["A"]
    assert row["mean_damage"] == pytest.approx(1.991, abs=5e-4)
    assert np.cumsum(row["D5":"D1":-1])[::-1].tolist() == pytest.approx(exceedance, abs=5e-4)
    model = scored.to_model()
    assert np.ravel(list(model.exceedance(8).values())) == pytest.approx(exceedance, abs=5e-4)
    assert not model.warnings
    noted = scored.to_model(notes="Of 2024.", warnings="Check.")
    assert (noted.notes, noted.warnings) == ((*model.notes, "Of 2024."), ("Check.",))


def test_blocks_are_weighted_and_leave_out_what_has_no_index():
    rows = ["A,M3,3,900,n,n,n,n,n,1", "A,RC3,4,900,n,n,n,n,n,3"]
    with pytest.warns(FragilisWarning, match="7 building.*STEEL"):
        scored = score(*rows, "A,steel,1,900,n,n,n,n,n,5", "B,steel,1,900,n,n,n,n,n,2")
    for average in ("damage", "index"):
        blocks = scored.damage(9, average=average)
        assert blocks.loc["A", ["assessed", "unassessed", "index"]].tolist() == pytest.approx(
            [4, 5, 0.428]
        )
        assert blocks.loc["B", "no_damage":].isna().all()
        shares = scored.to_model(block="A", average=average).damage_probabilities(9)
        assert blocks.loc["A", "no_damage":].tolist() == pytest.approx(
            np.ravel(list(shares.values()))
        )
    own = [score(row).damage(9).loc["A", "D5"] for row in rows]
    assert scored.damage(9).loc["A", "D5"] == pytest.approx(own[0] / 4 + own[1] * 3 / 4)
    with pytest.raises(InvalidInputError, match="No building"):
        scored.to_model(block="B")


def test_assumptions_are_stated(tmp_path):
    (tmp_path / "census.csv").write_text("Census\n\nTypology;Floors;Basement;Soil\nRC1;4;Yes;c\n")
    with pytest.warns(FragilisWarning):
        model = indices.macroseismic_index(tmp_path / "census.csv").to_model()
    assert model.curve.index == pytest.approx(0.644 + 0.15)
    assert "on rock" in model.warnings[0]
    assert "no column mixed_use" in model.notes[1] and "no score for basement" in model.notes[2]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("M3,3,900,no,no,no,no,no,-1", "count"),
        ("M3,3,900,maybe,no,no,no,no,1", "one of yes, no"),
        ("M3,3,900,,no,no,no,no,1", "empty"),
        ("M3,2.5,900,no,no,no,no,no,1", "whole number"),
        ("M3,3,0.9,no,no,no,no,no,1", "vs30"),
        ("W,3,900,no,no,no,no,no,1", "no row has"),
    ],
)
def test_refusals(row, cause):
    with pytest.raises(FileFormatError, match=cause):
        score(f"1,{row}")


@pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")
@pytest.mark.parametrize("seed", range(8))
def test_grades_sum_to_one(seed):
    generator = np.random.default_rng(seed)
    choices = {
        "block": range(6),
        "typology": ["M3", "M5", "M6", "RC1", "RC2", "RC3"],
        "storeys": range(12),
        "ground_type": list("ABCD"),
        "count": range(1, 9),
    } | dict.fromkeys(HEADER.split(",")[4:9], ("yes", "no"))
    survey = pd.DataFrame({name: generator.choice(list(own), 40) for name, own in choices.items()})
    scored = indices.macroseismic_index(survey)
    for intensity in (1, generator.uniform(1, 12), 12):
        for average in ("damage", "index"):
            shares = scored.damage(intensity, average=average).loc[:, "no_damage":].to_numpy()
            assert shares.min() >= 0 and shares.sum(axis=1) == pytest.approx(1, abs=1e-12)
