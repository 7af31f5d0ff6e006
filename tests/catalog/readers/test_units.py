"""Units in the headers of the tables that people type."""

import random

import pytest
from pytest import approx

from catalog.errors import FileFormatError
from catalog.readers import read_models
from catalog.readers.entries import Reading
from catalog.writers.entries import Entry
from catalog.writers.template import models_sheet

STYLES = ["{} [{}]", "{} ({})", "{}/{}", "{}_{}", "{} {}", "{} in {}", "{}, {}", "title", "row"]
LENGTHS = {"m": 1, "cm": 100, "mm": 1000, "metres": 1, "CM": 100, "ft": 1 / 0.3048}
SHAKING = {"g": 1, "m/s2": 9.80665, "cm/s²": 980.665, "gal": 980.665, "m s-2": 9.80665}
RATIOS = {"%": 100, "percent": 100, "pct": 100}
# Each is half way up at 0.5 m or 0.5 g.
TABLES = {
    "depth": ({}, "depth", LENGTHS, "Damage"),
    "martins": ({}, "SA(0.3)", SHAKING, "Loss_ratio"),
    "template": (
        {"model": "A", "hazard": "flood", "im": "flood_depth"},
        "intensity",
        LENGTHS,
        "value",
    ),
    "template loss": (
        {"model": "A", "hazard": "earthquake", "im": "PGA"},
        "intensity",
        SHAKING,
        "loss",
    ),
}
HEAD = "model,hazard,im,"


@pytest.fixture
def read(tmp_path):
    def models(text, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_models(Reading(tmp_path / "t.csv", **options)).models

    return models


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("table", TABLES)
def test_every_spelling_gives_one_curve(read, table, style):
    fixed, x, units, y = TABLES[table]
    draw = random.Random(f"{table}{style}")
    for _ in range(5):
        (unit, size), (ratio, times) = (draw.choice([*of.items()]) for of in (units, RATIOS))
        head = [[*fixed, *(f'"{style.format(*pair)}"' for pair in ((x, unit), (y, ratio)))]]
        if style == "title":
            head = [[f"{x} in {unit}; {y} in {ratio}"], [*fixed, x, y]]
        if style == "row":
            head = [[*fixed, x, y], [*[""] * len(fixed), unit, ratio]]
        rows = [[*fixed.values(), f"{v * size:.6f}", f"{v * times / 200:g}"] for v in (0.25, 1)]
        (model,) = read("\n".join(map(",".join, head + rows)))
        assert model.mean_loss(0.5, unit=next(iter(units))) == approx(0.0025, rel=1e-4), head


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "state,median [cm/s2],beta [-]\nA,earthquake,PGA,s,490.3325,0.6",
        HEAD + "state,Median_gal,beta (%),max_im [g]\nA,earthquake,PGA,s,490.3325,60,2",
        HEAD + "unit,state,median (g),beta\nA,earthquake,PGA,g,s,0.5,0.6",
        HEAD + "state,median,beta\nA,earthquake,PGA_gal,s,490.3325,0.6",
        "model,hazard,im [m/s2],state,median,beta\nA,earthquake,PGA,s,4.903325,0.6",
        "Medians in %g\n" + HEAD + "state,median,beta\nA,earthquake,PGA,s,50,0.6",
        "# Units: %g\n" + HEAD + "state,median,beta\nA,earthquake,PGA,s,50,0.6",
        HEAD
        + "state,mean [g],stddev [gal],distribution\nA,earthquake,PGA,s,0.598609,386.431,lognormal",
    ],
)
def test_units_of_parameters(read, text):
    (model,) = read(text)
    assert model.exceedance([0.5, 0.5 * 1.8221188], unit="g")["s"] == approx(
        [0.5, 0.8413], abs=1e-4
    )
    assert not model.valid_range or model.valid_range[0][1] == approx(1961.33)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (HEAD + "unit,state,median [gal],beta\nA,earthquake,PGA,g,s,490,0.6", "says 'g', but"),
        (HEAD + "unit,state,median [0.01 g],beta\nA,earthquake,PGA,g,s,50,0.6", "not understood"),
        (HEAD + "state,median [cm],beta\nA,earthquake,PGA,s,5,0.6", "different things"),
        (HEAD + "unit,state,median,sigma [-]\nA,earthquake,PGA,g,s,1,0.6", "logarithmic"),
        (HEAD + "unit,state,median,spread\nA,earthquake,PGA,g,s,1,0.6", "column 'spread'"),
        ("depth [cubits],a\n0,0\n1,0.5", "'cubits'.*not understood"),
        ("depth [m],damage [M€]\n0,0\n1,0.5", "not that of a ratio"),
        ("depth [m],a,velocity [m/s]\n0,0,0\n1,0.5,0.8", "not that of a ratio"),
        ("depth [m],50% timber\n0,0\n1,40", "give --percent"),
        (",101,102\n0,0,0\n1,0.5,0.3", "--hazard flood"),
        ("depth [m],a [%],a_cov\n0,10,30\n1,50,20", "in percent too"),
        ("depth [m],a [x0.01]\n0,0\n1,0.5", "not that of a ratio"),
        ("h,a\n0,0\n1,0.5", "name it with --im"),
        ("model,hazard,state,value\nA,flood,DS1,0.1\n,,DS2,0.5\n,,Yhteensä,0.6", "row 4.*sum"),
        (HEAD + "unit,state,median,beta,ratio_of\nA,earthquake,PGA,g,s,1,0.6,whole", "fragility"),
        (
            "model,hazard,state,value,loss,ratio_of\nA,flood,a,1,contents_loss_ratio,whole",
            "not fit",
        ),
    ],
)
def test_what_is_not_understood_is_asked_about(read, text, reason):
    with pytest.raises(FileFormatError, match=reason):
        read(text)


def test_names_that_look_like_units_stay_names(read):
    models = read("depth [m],Masonry (M),C1_M,RES (1 storey),A/B,7\n0,0,0,0,0,0\n1,.1,.2,.3,.4,.5")
    assert [m.original_id for m in models] == ["Masonry (M)", "C1_M", "RES (1 storey)", "A/B", "7"]


def test_the_unit_of_a_consequence_is_that_of_its_values(read):
    text = "model,hazard,unit,state,value\nA,flood,%,a,0.5\nB,flood,EUR,a,900\nC,flood,,light,0.4"
    first, second, third = read(text + "\n,,,heavy,0.6\n,,,total,1")
    assert (first.curve.values, second.curve.values) == (((0.005,),), ((900,),))
    assert (second.curve.unit, third.states[-1]) == ("EUR", "total")


def test_the_part_of_the_value_and_a_hazard_of_ones_own_survive_the_table(read):
    parts = ["", "whole", "Structural", "non-structural", "contents"]
    text = HEAD + "unit,ratio_of,state,intensity,value\n"
    for at, part in enumerate(parts):
        text += f"V{at},new:surge,flood_depth,m,{part},,0,0\n,,,,,,1,0.5\n"
        text += f"C{at},new:hurricane,,,{part},a,,0.5\n"
    models = read(text)
    expected = ["whole", "whole", "structural", "nonstructural", "contents"]
    assert [m.ratio_of for m in models] == [part for part in expected for _ in "VC"]
    sheet, _ = models_sheet([Entry(m.id, m, m.hazard) for m in models], "models.csv")
    rows = [[*sheet.columns], *([f"{'' if c is None else c}" for c in row] for row in sheet.rows)]
    back = read("\n".join(map(",".join, rows)))
    assert [(m.ratio_of, m.hazard, m.loss) for m in back] == [
        (m.ratio_of, m.hazard, m.loss) for m in models
    ]
