"""Units, spans of years and damage grades in the tables that fits, oscillators and risk read."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

import fragilis
from derivation.structures.oscillator.building import own_building
from fragilis import risk


def test_a_unit_after_an_underscore_is_converted(cli, inputs):
    options = "--column", "im=depth_cm", "--im", "flow_depth", "--json"
    report = cli("fit", "stripes", inputs / "stripes_unit_suffix.csv", *options).json()
    assert report["states"]["exceeded"]["median"] == pytest.approx(0.7725, abs=1e-4)


def test_a_unit_after_a_slash_is_converted(inputs):
    # What the notebook sdof-cloud does with `capacity` and `thresholds`.
    building = own_building(
        inputs / "capacity_unit_slash.csv", thresholds=inputs / "thresholds_unit_slash.csv"
    )
    assert building.oscillator.backbone.displacement_m == pytest.approx([0.002, 0.005, 0.009])
    assert building.thresholds_m == pytest.approx({"slight": 0.002, "complete": 0.009})


def test_a_unit_in_the_title_is_read(inputs):
    curve = risk.read_hazard_curve(inputs / "hazard_unit_in_title.csv").to("PGA [g]")
    assert curve.levels == pytest.approx(np.array([0.5, 2, 4]) / 9.80665)


def test_a_span_of_years_in_the_header_is_read(inputs):
    curve = risk.read_hazard_curve(inputs / "hazard_poe_50_years.csv")
    assert curve.rate(0.2) == pytest.approx(-math.log(0.9) / 50)


def test_columns_of_grades_are_counts(cli, inputs):
    path = inputs / "counts_grade_columns.csv"
    levels, *counts = np.loadtxt(path, delimiter=",", skiprows=1).T

    def misfit(values):
        reached = norm.cdf(np.log(levels / values[:2, None]) / values[2])
        return -np.sum(counts * np.log(-np.diff(reached, axis=0, prepend=1, append=0)))

    *medians, _ = minimize(misfit, [0.2, 0.6, 1], method="Nelder-Mead").x
    states = cli("fit", "counts", path, "--json").json()["states"]
    assert [states[f"GRADE_{k}"]["median"] for k in (1, 2)] == pytest.approx(medians, rel=1e-3)


@pytest.mark.slow
def test_the_notebook_analyses_the_converted_curve(cat, inputs):
    files = {name: inputs / f"{name}_unit_slash.csv" for name in ("capacity", "thresholds")}
    done = fragilis.run(
        "sdof-cloud", preset="quick", records="simulated", hazard="loppersum", **files
    )
    assert "(0.002 m, 0.3 g), (0.005 m, 0.35 g), (0.009 m, 0.3 g)" in " ".join(done.models[0].notes)
