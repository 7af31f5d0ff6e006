import math

import numpy as np
import pytest

from catalog.errors import ConversionError, FileFormatError, FragilisWarning, NotFoundError
from derivation.consequences.risk.hazard import HazardCurve, HazardCurveError
from derivation.consequences.risk.hazard_files import read_hazard_curve

OPENQUAKE = """#,,,,"kind='mean', investigation_time=50.0, imt='{imt}'"
lon,lat,depth,poe-0.1,poe-0.4
7.2,43.7,0,0.5,0.1
7.3,43.7,0,0.1,0.02
"""


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "curve.csv").write_text(text)
        return read_hazard_curve(tmp_path / "curve.csv", **options)

    return read


def test_interpolation_is_exact_for_a_power_law():
    curve = HazardCurve.power_law("PGA", level=0.2, return_period=475, slope=3)
    assert curve.rate([0.2, 0.4]) == pytest.approx([1 / 475, 1 / 475 / 8])
    with pytest.raises(HazardCurveError, match="outside"):
        curve.rate(1000)


def test_events_add_up_to_the_first_rate_even_where_an_axis_reaches_zero():
    curve = HazardCurve(measure="flood_depth", levels=[0, 1, 2, 3], rates=[0.1, 0.01, 0, 0])
    depths, rates = curve.events([0.5])
    assert rates.sum() == pytest.approx(0.1) and rates.min() >= 0
    assert rates[depths > 0.5].sum() == pytest.approx(math.sqrt(0.1 * 0.01))
    assert rates[depths > 2].sum() == 0


def test_units_convert_and_other_measures_are_refused():
    curve = HazardCurve(measure="PGA", levels=[0.1, 1], rates=[0.1, 0.001])
    assert curve.to("PGA [m/s2]").levels == pytest.approx([0.980665, 9.80665])
    with pytest.raises(ConversionError, match="SA"):
        curve.to("SA(1.0)")


@pytest.mark.parametrize(
    ("levels", "rates", "cause"),
    [
        ([0.1, 0.2], [0.01, 0.02], "rises"),
        ([0.1, 0.2], [0.01, -0.02], "negative"),
        ([0.1, 0.1], [0.02, 0.01], "once"),
        ([0.1], [0.02], "two or more"),
    ],
)
def test_impossible_curves(levels, rates, cause):
    with pytest.raises(HazardCurveError, match=cause):
        HazardCurve(measure="PGA", levels=levels, rates=rates)


def test_a_certain_level_is_left_out():
    with pytest.warns(FragilisWarning, match="probability of 1"):
        curve = HazardCurve.from_probabilities("PGA", [0.01, 0.1, 0.2], [1, 0.1, 0.02], years=50)
    assert 1 / np.array(curve.rates) == pytest.approx([474.56, 2474.9], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "options", "unit"),
    [
        ("PGA,rate\n0.1,0.01\n0.4,0.001\n", {}, "g"),
        ("Site A\n\nReturn period (years);PGA (m/s2)\n1000;0,4\n100;0,1\n", {}, "m/s2"),
        ("im [cm/s2],rate\n0.1,0.01\n0.4,0.001\n", {"im": "PGA"}, "cm/s2"),
        ("PGA,aep\n0.1,0.00995017\n0.4,0.0009995\n", {"im": "PGA [m/s2]"}, "m/s2"),
        ("0.1,0.3934693\n0.4,0.0487706\n", {"im": "PGA", "years": 50}, "g"),
    ],
)
def test_tables(read, text, options, unit):
    curve = read(text, **options)
    assert (curve.measure.name, curve.measure.unit, curve.levels) == ("PGA", unit, (0.1, 0.4))
    assert curve.rates == pytest.approx([0.01, 0.001], rel=1e-5)


def test_openquake_sites_and_periods(read):
    curve = read(OPENQUAKE.format(imt="AvgSA"), site=1, im="AvgSa(groningen)")
    assert curve.measure.band == (0.01, 1.0)
    assert 1 / np.array(curve.rates) == pytest.approx([474.56, 2474.9], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "options", "error", "cause"),
    [
        (OPENQUAKE.format(imt="PGA"), {}, FileFormatError, "2 sites"),
        (OPENQUAKE.format(imt="PGA"), {"site": 2}, NotFoundError, "site"),
        (OPENQUAKE.format(imt="PGA"), {"site": 0, "years": 1}, FileFormatError, "50.0 years"),
        (OPENQUAKE.format(imt="SA(1.0)"), {"im": "SA(0.3)"}, FileFormatError, "converts nothing"),
        (OPENQUAKE.format(imt="PGA"), {"im": "PGA [m/s2]"}, FileFormatError, "converts nothing"),
        ("PGA,poe\n0.1,0.5\n0.2,0.1\n", {}, FileFormatError, "years"),
        ("PGA,poe\n0.1,50\n0.2,10\n", {"years": 50}, HazardCurveError, "per cent"),
        ("PGA,poe (ppm)\n0.1,0.5\n0.2,0.1\n", {"years": 50}, FileFormatError, "columns"),
        ("im,rate\n0.1,0.5\n0.2,0.1\n", {}, FileFormatError, "which intensity"),
        ("PGA,rate\n0.1,0.1\n0.2,0.5\n", {}, HazardCurveError, r"curve\.csv\) rises"),
    ],
)
def test_refusals(read, text, options, error, cause):
    with pytest.raises(error, match=cause):
        read(text, **options)


def test_every_sample_curve_is_read(samples):
    files = sorted((samples / "hazard").glob("classical*.csv"))
    measures = {read_hazard_curve(file, site=0).measure.label for file in files}
    assert measures == {"PGA", "SA(0.5)", "AvgSa(0.75)"}
    lisbon = samples / "hazard" / "hazard_curve_Lisbon_PGA_50yrs.csv"
    last = read_hazard_curve(lisbon, im="PGA", years=50).rates[-1]
    assert last == pytest.approx(-math.log(1 - 0.00091074) / 50)


IN_50, YEARLY, RATES = (0.3934693, 0.0487706), (0.00995017, 0.0009995), (0.01, 0.001)


@pytest.mark.parametrize(
    ("title", "header", "values"),
    [
        *(("", name, IN_50) for name in ("poe_50", "PoE50yr", "50-year PoE", "poe [T=50 a]")),
        ("", "Probability of exceedance in 50 years [%]", (39.34693, 4.87706)),
        *((title, "poe", IN_50) for title in ("Exposure time: 50 years", "PoE over 50 yr")),
        *(("", name, YEARLY) for name in ("Annual PoE", "poe [1/yr]", "APoE", "poe per year")),
        ("", "annual exceedance probability (%)", (0.995017, 0.09995)),
        ("Annual probability of exceedance", "probability", YEARLY),
        *(("", name, RATES) for name in ("lambda", "Mean annual rate of exceedance", "rate_yr-1")),
        ("Design level: 10% in 50 years", "frequency [1/a]", RATES),
        ("PoE (%) in 50 years", "poe", (39.34693, 4.87706)),
        ("Probability of 10 % in 50 years at 0.2 g; PoE in 50 years", "poe_50", IN_50),
        ("Rates per 1000 years", "rate", (10, 1)),
        ("", "rate per 1000 years", (10, 1)),
        *(("", name, (100, 1000)) for name in ("Tr [yr]", "ARI", "return period in years")),
    ],
)
def test_how_often_however_it_is_worded(read, title, header, values):
    curve = read(f"{title}\nPGA_g,{header}\n0.1,{values[0]}\n0.4,{values[1]}\n")
    assert curve.rates == pytest.approx(RATES, rel=1e-5)


def test_columns_for_two_spans_are_not_levels(read):
    text = "PGA_g,poe_1,poe_50\n0.1,{},{}\n0.4,{},{}\n".format(*np.ravel([YEARLY, IN_50], "F"))
    assert read(text, years=50).rates == pytest.approx(RATES, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("PGA_g,poe (50 years)", {"years": 1}, "in 50 years, not 1"),
        ("Time span: 30 years\nPGA_g,poe (50 years)", {}, "both in 30 and in 50"),
        ("PGA_g,poe (6 months)", {"years": 50}, "Rename 'poe \\(6 months\\)'"),
        ("PGA in m/s2\nPGA,rate", {"im": "PGA [g]"}, "converts nothing"),
        ("PGA_g,poe_84", {}, "Rename 'poe_84'"),
        ("Rates per month\nPGA_g,rate", {}, "go by years"),
        ("PGA,rate", {}, "really g"),
    ],
)
def test_what_disagrees_or_is_in_doubt_is_refused(read, text, options, cause):
    with pytest.raises(FileFormatError, match=cause):
        read(f"{text}\n1,0.1\n6,0.001\n", **options)


def test_a_rare_level_may_be_high_and_an_assumed_unit_is_said(read):
    with pytest.warns(FragilisWarning, match="so g is assumed"):
        assert read("PGA,rate\n0.1,0.01\n10,1e-9\n").levels == (0.1, 10)
