import numpy as np
import pytest

from catalog.display.plots import new_axes, plot_models
from catalog.measures import GRONINGEN_AVGSA, in_full, parse_measure, unit_factor
from catalog.ratios import as_ratio_of
from fragilis import Place, errors


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("g", "m/s2", 9.80665),
        ("G", "cm/s/s", 980.665),
        ("%g", "g", 0.01),
        ("gal", "m/s²", 0.01),
        ("mps2", "m s^-2", 1),
        ("g-s", "m/s", 9.80665),
        ("km/h", "mps", 1 / 3.6),
        ("mph", "m/s", 0.44704),
        ("ft", "m", 0.3048),
        ("inch", "mm", 25.4),
        ("mm/mm", "%", 100),
        ("kPa", "Pa", 1000),
    ],
)
def test_units_convert_exactly(source, target, factor):
    assert unit_factor(source, target) == pytest.approx(factor, rel=1e-15)


@pytest.mark.parametrize("unit", ["kg", "m/s", "", "bananas", "9**9**9**9", "m/0", "degC"])
def test_a_unit_of_something_else_is_refused(unit):
    with pytest.raises(errors.UnitError):
        unit_factor(unit, "g")


def test_spellings_of_one_measure_are_equal():
    assert parse_measure("Sa(1)") == parse_measure("SA(1.0 s) [g]")
    assert parse_measure("avgsa(Groningen)") == GRONINGEN_AVGSA
    assert parse_measure("pgv_rotd50").label == "PGV_RotD50"
    assert parse_measure("PGA", "m/s2").same_quantity(parse_measure("PGA"))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("AvgSa(0.2-1.5)", "AvgSa(0.1-1.5)"),
        ("AvgSa(0.01-1.0)", "AvgSa(groningen)"),
        ("PGD", "permanent_ground_displacement"),
        ("PGA", "PGA_RotD100"),
    ],
)
def test_measures_that_only_look_alike_differ(one, other):
    assert not parse_measure(one).same_quantity(parse_measure(other))


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("PGV on Rock [m/s]", {"name": "PGV", "site": "rock", "unit": "m/s"}),
        ("SA(1)_GM, 7% damping on class B", {"damping": 0.07, "site": "class B", "unit": "g"}),
        ("AvgSa(groningen) on rock", {"periods": GRONINGEN_AVGSA.periods, "site": "rock"}),
        ("AvgSa(0.01,0.5,1)", {"periods": (0.01, 0.5, 1.0)}),
        ("AvgSa(0.01-1)", {"periods": (), "band": (0.01, 1.0)}),
        ("pressure on wall [kPa]", {"name": "pressure on wall", "site": None}),
    ],
)
def test_a_measure_in_full_reads_back(text, fields):
    measure = parse_measure(text)
    assert {name: getattr(measure, name) for name in fields} == fields
    assert parse_measure(in_full(measure)) == measure


def test_a_search_does_not_pass_off_surface_models_as_on_rock(library):
    with pytest.raises(errors.InvalidInputError, match="Give PGV"):
        library.search(im="PGV on rock")


@pytest.mark.parametrize("text", ["SA(0,3)", "SA(-1)", "SA(x)", "PGA(1)", "PGAA", "", "SA(nan)"])
def test_a_malformed_measure_is_refused(text):
    with pytest.raises(errors.FragilisError):
        parse_measure(text)


def test_intensities_may_come_in_another_unit(make_model):
    assert make_model().exceedance(0.2 * 980.665, unit="cm/s2")["DS1"] == pytest.approx(0.5)


def test_evaluating_outside_the_valid_range_warns(make_model, recwarn):
    model = make_model(valid_range=[(0.1, 1)])
    model.exceedance([0.1, 1])
    assert not recwarn
    with pytest.warns(errors.RangeWarning, match="from 0.1 to 1; 1 value.*such as 1.5"):
        model.exceedance([0.5, 1.5])


def test_crossing_curves_still_give_shares_that_sum_to_one(make_model):
    model = make_model(medians=[0.3, 0.5], dispersions=[0.3, 0.8])
    with pytest.warns(errors.FragilisWarning, match="cross"):
        shares = np.array(list(model.damage_probabilities([0.15, 0.6]).values()))
    assert shares.min() == 0
    assert shares.sum(axis=0) == pytest.approx(1)
    assert shares[2, 0] == pytest.approx(0.0662, abs=1e-4)


def test_a_curve_must_suit_its_kind(make_model):
    with pytest.raises(errors.InvalidInputError, match="kind fragility, not vulnerability"):
        make_model(kind="vulnerability")
    with pytest.raises(errors.InvalidInputError, match="not a vulnerability model"):
        make_model().mean_loss(0.3)
    with pytest.raises(errors.NoCurveError, match="without parameters"):
        make_model(curve=None).exceedance(0.3)


def test_the_hash_follows_content_alone(make_model):
    model = make_model()
    assert model.replace(version=4, run="run-1", status="draft").hash == model.hash
    assert make_model(medians=[0.2, np.nextafter(0.5, 1)]).hash != model.hash


def test_models_share_axes_only_in_one_measure(make_model):
    metric = make_model("metric", medians=[1.96133, 4.903325], measures="PGA [m/s2]")
    first, _, second, _ = plot_models([make_model(), metric], new_axes(), "DS1").lines
    np.testing.assert_allclose(first.get_xydata(), second.get_xydata(), atol=1e-12)
    with pytest.raises(errors.ConversionError, match="cannot share axes"):
        plot_models([make_model(), make_model("other", measures="SA(0.3)")], new_axes())


def test_countries_go_by_name_or_code():
    assert {Place(country=name).country for name in ("United Kingdom", "uk", "GBR", "gb")} == {"GB"}
    with pytest.raises(errors.InvalidInputError, match="Nearest: France"):
        Place(country="Frannce")


@pytest.mark.parametrize("part", ["whole", "structural", "nonstructural", "contents"])
def test_a_model_says_what_its_cost_is_a_ratio_of(make_model, part):
    curve = {"form": "tabulated", "states": ["mean"], "levels": [0.1, 1], "values": [[0, 0.5]]}
    costs = {"form": "consequence", "states": ["d1"], "quantities": ["repair_cost_ratio"]}
    for model in (
        make_model(kind="vulnerability", curve=curve),
        make_model(kind="consequence", curve=costs | {"values": [[0.5]]}, measures=()),
    ):
        assert model.ratio_of == "whole"
        changed = as_ratio_of(model, part)
        assert changed.ratio_of == part
        assert as_ratio_of(changed, "whole").ratio_of == "whole"
    assert make_model().ratio_of == ""
    with pytest.raises(errors.InvalidInputError, match="no single cost ratio"):
        as_ratio_of(make_model(), part)
