"""The test of two record sets, against SIGMA-2's tables, statsmodels and simulated clouds."""

from dataclasses import replace

import numpy as np
import pytest

from catalog.errors import FitError, InvalidInputError
from derivation.fitting.equivalence import Difference
from fragilis import fitting

pytestmark = pytest.mark.filterwarnings("ignore::derivation.fitting.checks.FitWarning")

# Tables 2 and 3: slope and error of 53 simulated records, those of 53 real ones, t, p, significant.
PRINTED = """
0.896 0.057 1.171 0.166 -1.561 0.122 NO
0.888 0.054 1.142 0.168 -1.435 0.154 NO
0.887 0.052 1.101 0.160 -1.268 0.208 NO
0.907 0.055 1.169 0.165 -1.506 0.135 NO
0.902 0.054 1.159 0.163 -1.492 0.139 NO
0.829 0.072 1.014 0.182 -0.944 0.347 NO
0.824 0.072 1.014 0.181 -0.976 0.331 NO
0.805 0.075 1.004 0.178 -1.028 0.306 NO
0.827 0.071 1.017 0.182 -0.970 0.334 NO
0.827 0.072 1.019 0.181 -0.990 0.324 NO
0.944 0.059 0.910 0.049 0.445 0.658 NO
0.944 0.056 0.912 0.050 0.431 0.667 NO
0.941 0.056 0.914 0.048 0.372 0.710 NO
0.938 0.057 0.900 0.048 0.504 0.616 NO
0.914 0.062 0.889 0.046 0.323 0.747 NO
1.016 0.062 1.097 0.044 -1.064 0.290 NO
1.028 0.060 1.100 0.042 -0.982 0.328 NO
1.029 0.059 1.097 0.043 -0.939 0.350 NO
1.028 0.058 1.093 0.042 -0.905 0.368 NO
1.021 0.057 1.079 0.040 -0.836 0.405 NO
2.407 0.681 2.466 0.659 -0.062 0.951 NO
0.790 0.025 0.789 0.049 0.024 0.981 NO
0.775 0.024 0.791 0.047 -0.302 0.764 NO
0.778 0.022 0.756 0.045 0.433 0.666 NO
0.770 0.025 0.793 0.047 -0.413 0.681 NO
0.779 0.024 0.788 0.046 -0.181 0.856 NO
0.673 0.045 0.600 0.085 0.751 0.454 NO
0.690 0.043 0.601 0.084 0.947 0.346 NO
0.695 0.043 0.603 0.082 0.983 0.328 NO
0.676 0.043 0.602 0.085 0.780 0.437 NO
0.689 0.043 0.604 0.084 0.899 0.371 NO
0.630 0.059 0.378 0.045 3.408 0.001 YES
0.618 0.058 0.378 0.046 3.265 0.001 YES
0.616 0.057 0.378 0.045 3.278 0.001 YES
0.621 0.056 0.373 0.045 3.445 0.001 YES
0.608 0.054 0.363 0.044 3.505 0.001 YES
0.735 0.046 0.486 0.045 3.880 0.000 YES
0.713 0.045 0.485 0.045 3.559 0.001 YES
0.717 0.045 0.485 0.045 3.662 0.000 YES
0.720 0.045 0.482 0.045 3.771 0.000 YES
0.720 0.043 0.477 0.043 3.999 0.000 YES
1.284 0.464 1.679 0.301 -0.713 0.477 NO
"""
LIMITS = {"slight": 0.5, "heavy": 1.5}


def rows(generator, count, scales=1, slope=1.1, factor=1.0):
    """Intensities, demands and records. Most of the scatter stays with a record as it is scaled."""
    steps = np.linspace(-1, 1, scales) * (scales > 1)
    x = generator.normal(0, 0.7 if scales == 1 else 0.4, (count, 1)) + steps
    y = slope * x + generator.normal(0, 0.4, (count, 1)) + generator.normal(0, 0.15, x.shape)
    return np.exp(x).ravel(), factor * np.exp(y).ravel(), np.repeat(range(count), scales)


def fit(data, limit=None, thresholds=LIMITS):
    if limit:
        return fitting.fit_censored_cloud(*data[:2], thresholds=thresholds, limit=limit)
    return fitting.fit_cloud(*data[:2], thresholds=thresholds)


def alarms(trials, count, other, limit=None, named=True, **differences):
    """The shares of trials that the joint test and SIGMA-2's own call different."""
    generator, found = np.random.default_rng(0), []
    for _ in range(trials):
        one, two = rows(generator, count, **differences), rows(generator, other)
        result = fitting.compare_clouds(
            fit(one, limit),
            fit(two, limit),
            records=(one[2] if named else None, None),
            resamples=200,
        )
        found.append((result.unlike, result.slope.p_value < 0.05))
    print(count, other, limit, named, differences, shares := np.mean(found, axis=0))
    return shares


def test_the_printed_statistics_follow_from_the_printed_slopes():
    lines = [line.split() for line in PRINTED.strip().splitlines()]
    assert len(lines) == 42
    for *numbers, significant in lines:
        first, first_error, second, second_error, t, p = map(float, numbers)
        found = Difference.between((first, second), (first_error, second_error), (53, 53))
        rounding = (0.001 + 0.0007 * abs(t)) / found.error
        assert found.t == pytest.approx(t, abs=min(rounding, 0.04))
        assert replace(found, value=t * found.error).p_value == pytest.approx(p, abs=0.003)
        assert (found.p_value < 0.05) == (significant == "YES")


def test_the_errors_are_those_of_a_regression_clustered_by_record():
    import statsmodels.api as sm

    generator = np.random.default_rng(1)
    clouds = [rows(generator, 150, 5), rows(generator, 150, 3, slope=1.3)]
    found = fitting.compare_clouds(*map(fit, clouds), records=[one[2] for one in clouds])
    first, second = (
        sm.OLS(np.log(y), sm.add_constant(np.log(x / found.intensity))).fit(
            cov_type="cluster", cov_kwds={"groups": names}
        )
        for x, y, names in clouds
    )
    values, errors = first.params - second.params, np.hypot(first.bse, second.bse)
    assert [found.level.value, found.slope.value] == pytest.approx(values, abs=0.004)
    assert [found.level.error, found.slope.error] == pytest.approx(errors, rel=0.06)
    assert found.records == (150, 150) and found.unlike


def test_parallel_lines_pass_the_test_of_slopes_and_fail_that_of_levels():
    x, y, _ = rows(np.random.default_rng(2), 100)
    found = fitting.compare_clouds(fit((x, 1.5 * y)), first := fit((x, y)))
    assert found.slope.p_value > 0.9 and found.level.p_value < 1e-6 and found.unlike
    assert found.demand_ratio == pytest.approx(1.5, rel=0.01)
    assert found.level.interval[0] < np.log(1.5) < found.level.interval[1]
    ratio = 1.5 ** (-1 / first.parameters["slope"])
    assert found.median_ratios == pytest.approx(dict.fromkeys(LIMITS, ratio))


def test_clouds_that_cannot_be_compared_are_refused(tmp_path):
    x, y, names = rows(np.random.default_rng(3), 30)
    one = fit((x, y))
    stripes = fitting.fit_stripes([0.2, 0.4, 0.6, 0.9], 30, {"collapse": [1, 3, 8, 19]})
    tables = []
    for unit in ("g", "m/s2"):
        path = tmp_path / "cloud.csv"
        np.savetxt(path, np.c_[x, y], delimiter=",", header=f"im [{unit}],demand", comments="")
        tables.append(fitting.fit_table("cloud", path, thresholds=LIMITS))
    for pair, records, message in [
        ((one, stripes), (None, None), "not stripes"),
        (tables, (None, None), "in g and in m/s2"),
        ((one, fit((x, y), thresholds={"slight": 0.5, "heavy": 2})), (None, None), "thresholds"),
        ((one, fit((1e3 * x, y))), (None, None), "share no intensities"),
        ((one, one), names, "two lists"),
        ((one, one), (names[1:], None), "30 rows"),
        ((one, one), (names % 7, None), "has 7 records"),
    ]:
        with pytest.raises((InvalidInputError, FitError), match=message):
            fitting.compare_clouds(*pair, records=records)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "other", "options"),
    [(53, 53, {}), (8, 163, {"scales": 5}), (44, 163, {"scales": 5, "limit": 2})],
)
def test_false_alarms_are_about_one_in_twenty(count, other, options):
    assert 0.02 <= alarms(300, count, other, **options)[0] <= 0.085


@pytest.mark.slow
def test_resampling_rows_in_place_of_records_gives_far_more():
    assert alarms(100, 44, 163, named=False, scales=5)[0] > 0.1


@pytest.mark.slow
def test_real_differences_are_found():
    joint, slopes_alone = alarms(100, 53, 53, factor=1.4)
    assert joint > 0.85 and slopes_alone < 0.12
    assert alarms(100, 53, 53, slope=1.6)[0] > 0.85
