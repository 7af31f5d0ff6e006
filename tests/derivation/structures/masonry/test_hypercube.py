import numpy as np
import pytest
from scipy import stats

from derivation.structures.masonry import hypercube
from derivation.structures.masonry.houses import Assumptions, index_buildings
from derivation.structures.masonry.realisations import variables


def drawn(varied, count=600):
    found = variables(index_buildings()["URM4L-1"], Assumptions(), varied)
    return hypercube.sample(found, count, [0])


def test_every_band_is_sampled_once():
    sigma = np.sqrt(np.log(1 + 0.25**2))
    laws = {
        "strength": (hypercube.lognormal(7, 0.25), stats.lognorm(sigma, scale=7 / 1.0625**0.5)),
        "interlock": (hypercube.uniform(2, 5), stats.uniform(2, 3)),
        "level": (hypercube.log_uniform(0.1, 2), stats.loguniform(0.1, 2)),
    }
    assert laws["strength"][1].stats() == pytest.approx((7, 1.75**2))
    table = hypercube.sample({name: pair[0] for name, pair in laws.items()}, 300, [1])
    for name, (_, law) in laws.items():
        assert sorted((300 * law.cdf(table[name])).astype(int)) == list(range(300))
    assert abs(table.corr("spearman").to_numpy() - np.eye(3)).max() < 0.2


def test_300_analyses_use_each_of_100_records_three_times():
    table = hypercube.sample({"record": hypercube.discrete(range(100))}, 300, [2])
    assert list(np.bincount(table["record"])) == [3] * 100


def test_the_varied_building_has_the_figures_of_section_5():
    table = drawn(varied=True)
    assert table["internal_walls"].sum() == 300
    assert (~table["1/0/front-left/tied"]).sum() == 90
    assert table.filter(like="tied").any(axis=1).all()  # no house is corroded throughout
    assert table["gable_m"].mean() == pytest.approx(2.8, abs=0.02)
    assert set(table["openings"]) == {0.62, 0.75, 0.95}
    assert table["silicate_modulus"].mean() == pytest.approx(7.2e6, rel=0.005)
    assert table["clay_compression"].mean() == pytest.approx(15.8e3, rel=0.005)


@pytest.mark.parametrize(("varied", "between"), [(True, 0.25), (False, 0)])
def test_patches_of_one_building_correlate_as_the_variances_say(varied, between):
    table = drawn(varied)
    one, other = (
        np.log(table["silicate_tension"] * table[f"{patch}/tension"])
        for patch in ("1/0/front-left", "2/1/back-right")
    )
    shared, own = np.log(1 + between**2), np.log(1 + 0.2**2)
    assert one.corr(other) == pytest.approx(shared / (shared + own), abs=0.1)
