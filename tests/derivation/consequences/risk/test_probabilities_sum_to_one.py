"""Seeded random models, crossing ones among them, under random hazards and exposures."""

import numpy as np
import pandas as pd
import pytest

from catalog.exposure import Exposure
from fragilis import curves, risk

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")


def random_model(generator, make_model):
    count = generator.integers(1, 7)
    if generator.random() < 0.5:
        medians = generator.lognormal(-1, 1, count)
        return make_model(medians=np.sort(medians), dispersions=generator.uniform(0.05, 1.5, count))
    levels, values = np.sort(generator.uniform(0, 3, 6)), generator.random((count, 6))
    states = [f"DS{number + 1}" for number in range(count)]
    return make_model(curve=curves.Tabulated(states=states, levels=levels, values=values.tolist()))


def assert_distribution(shares):
    assert np.nanmin(shares) >= 0
    assert np.nansum(shares, axis=-1) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("seed", range(25))
def test_annual_damage(make_model, seed):
    generator = np.random.default_rng(seed)
    rates = np.sort(generator.lognormal(-4, 3, 8))[::-1] * (np.arange(8) < generator.integers(1, 9))
    levels = np.cumsum(generator.lognormal(-2, 1, 8) * (np.arange(8) >= seed % 2))
    hazard = risk.HazardCurve(measure="PGA", levels=levels, rates=rates)
    model, years = random_model(generator, make_model), generator.lognormal(2, 2)
    for method in ("continuous", "openquake"):
        found = risk.annual_damage(model, hazard, years=years, method=method)
        assert_distribution(found["probability"].to_numpy())


@pytest.mark.parametrize("seed", range(10))
def test_scenarios(library, make_model, seed):
    generator = np.random.default_rng(seed)
    models = [random_model(generator, make_model) for _ in range(5)]
    which = generator.permutation(200) % 5
    shaking = {"PGA": generator.lognormal(-1, 3, 200) * (generator.random(200) < 0.9)}
    direct = risk.damage_probabilities(models, which, shaking)
    assert_distribution(direct)
    assets = pd.DataFrame({"id": range(200), "taxonomy": which.astype(str)})
    assets = assets.assign(number=generator.uniform(0, 50, 200), value=1.0, occupants=1.0)
    by_class = {str(number): model for number, model in enumerate(models)}
    result = risk.scenario(Exposure("random", assets), shaking, models=by_class, catalog=library)
    assert result.probabilities.fillna(0).to_numpy() == pytest.approx(direct)
    assert result.damage["number"].sum() == pytest.approx(assets["number"].sum())
    assert result.damage.groupby("scale")["share"].sum().to_numpy() == pytest.approx(1)
