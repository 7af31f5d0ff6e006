"""The simulation against the Markov chain and closed forms, and its inputs against their laws."""

import numpy as np
import pytest
from scipy import integrate, stats

from catalog.errors import ConversionError, FragilisWarning, InvalidInputError
from derivation.consequences.lifecycle.events import sample_events
from fragilis import lifecycle

LOSSES, DAYS = [0.13, 0.36, 0.68, 1.0], [10, 45, 180, 360]
SOURCE = lifecycle.Seismicity(
    measure="PGA",
    rate=0.2,
    b=1,
    least_magnitude=4.45,
    greatest_magnitude=7,
    median_at_5=0.06,
    magnitude_slope=0.9,
    dispersion=0.7,
)
# Every earthquake has the same lognormal shaking, and hardly any has an aftershock.
PLAIN = SOURCE.replace(magnitude_slope=0, median_at_5=0.1, dispersion=0.8, aftershocks={"a": -12})


@pytest.fixture(scope="module")
def frame(library):
    return library.get("trevlopoulos-2024-frame-after-earthquake")


def chain(hazard, days, years, steps=365):
    recovery = days and lifecycle.recovery_matrix(days, hazard.damage.states, steps_per_year=steps)
    return lifecycle.markov(hazard, years=years, recovery=recovery, steps_per_year=steps)


def assert_agree(lives, case, life):
    mean, error = lives.summary().loc[case, ["mean", "standard_error"]]
    expected = life.loss(LOSSES, discount_rate=0.05)["total"]
    assert error < 0.01 * mean
    assert mean == pytest.approx(expected.iloc[-1], abs=3.5 * error)
    assert lives.by_year[case].iloc[-1] == pytest.approx(mean)
    assert lives.by_year.loc[5, case] == pytest.approx(expected[5], rel=0.05)
    shares = life.probabilities.iloc[-1]
    errors = np.sqrt(shares * (1 - shares) / len(lives.losses))
    assert ((lives.final_states[case] - shares).abs() < 3.5 * errors).all()


@pytest.mark.parametrize("sampling", ["halton", "random"])
def test_mainshocks_with_slow_repair_agree_with_the_chain(frame, sampling):
    source, days = SOURCE.replace(rate=0.6, aftershocks={"a": -12}), [300, 700, 1500, 3000]
    options = {"years": 15, "lives": 30_000, "discount_rate": 0.05, "sampling": sampling}
    lives = lifecycle.simulate(frame, source, LOSSES, repair_times=days, **options)
    assert_agree(lives, "MS", chain(lifecycle.independent(frame, source.hazard_curve()), days, 15))


def test_sequences_too_short_for_repair_agree_with_the_altering_hazard(frame):
    source = SOURCE.replace(aftershocks={"a": -1.2, "duration_days": 0.1})
    lives = lifecycle.simulate(
        frame, source, LOSSES, repair_times=DAYS, years=25, lives=40_000, discount_rate=0.05
    )
    assert lives.summary().loc["MS+AS", "increase"] > 0.1
    assert_agree(lives, "MS+AS", chain(source.hazard(frame), DAYS, 25))


@pytest.mark.parametrize("several", [False, True])
def test_corrosion_agrees_with_the_survival_of_a_weakening_asset(make_model, several):
    corrosion = lifecycle.fit_corrosion([0, 10, 20], [[0, 0, 2]] * 10)
    model = make_model(medians=[0.6], dispersions=[0.6])
    aged = [
        lifecycle.strengthened(model, np.exp(-0.5 * mm)).replace(conditions={"corrosion_mm": mm})
        for mm in (2.001, 0, 0.5, 1, 1.25, 1.5, 1.75)
    ]
    options = {"years": 20, "lives": 30_000, "weakening_per_mm": 0 if several else 0.5}
    lives = lifecycle.simulate(
        aged if several else model, PLAIN, [1], repair_times=None, corrosion=corrosion, **options
    )

    def rate(year):
        return 0.2 * stats.norm.cdf(np.log(0.1 / 0.6) + 0.1 * max(year - 10, 0))

    expected = 1 - np.exp([-20 * rate(0), -integrate.quad(rate, 0, 20, points=[10])[0]])
    found = lives.summary().loc[["MS", "MS+DE"]]
    assert (abs(found["mean"] - expected) < 3.5 * found["standard_error"]).all()
    assert list(lives.losses) == ["MS", "MS+AS", "MS+DE", "MS+AS+DE"]


@pytest.mark.filterwarnings("ignore:The hazard curve starts")
def test_each_event_charges_old_damage_again(make_model):
    weak = make_model(medians=[1e-6], dispersions=[0.1])
    options = {"repair_times": None, "years": 10, "lives": 4000}
    once, again = (
        lifecycle.simulate(weak, PLAIN, [1], charged=way, **options).losses["MS"]
        for way in ("once", "each_event")
    )
    assert (once.mean(), again.mean()) == pytest.approx((1 - np.exp(-2), 2), rel=0.01)
    assert again.var() == pytest.approx(2, rel=0.1)


def test_a_seed_fixes_the_lives_and_errors_match_the_scatter_between_seeds(make_model):
    def run(seed):
        options = {"repair_times": None, "years": 5, "lives": 1000, "sampling": "random"}
        return lifecycle.simulate(make_model(), PLAIN, [0.5, 1], seed=seed, **options)

    first = run(0)
    assert first.losses.equals(run(0).losses)
    assert not first.losses.equals(run(1).losses)
    error = first.summary().loc["MS", "standard_error"]
    assert error == pytest.approx(first.losses["MS"].sem(), rel=0.45)


@pytest.mark.parametrize("p", [0.93, 1, 1.2])
def test_aftershocks_follow_the_modified_omori_law(p):
    law = SOURCE.replace(aftershocks={"p": p}).aftershocks

    def within(days):
        return integrate.quad(lambda t: (t + 0.03) ** -p, 0, days)[0]

    assert law.expected(2.0) == pytest.approx((10 ** (-1.66 + 1.92) - 10**-1.66) * within(90))
    assert within(law.days(np.array(0.3))) == pytest.approx(0.3 * within(90))


def test_mainshocks_have_gutenberg_richter_magnitudes_and_uniform_times():
    source = SOURCE.replace(dispersion=1e-9)
    events, _ = sample_events(source, 2000, 50, np.random.default_rng(0), halton=True)
    main = events.take(np.flatnonzero(events.mainshock))
    magnitudes = 5 + (main.log_intensity - np.log(0.06)) / 0.9
    law = stats.truncexpon(2.55 * np.log(10), 4.45, 1 / np.log(10))
    assert len(magnitudes) == pytest.approx(20_000, rel=0.02)
    assert stats.kstest(magnitudes, law.cdf).pvalue > 0.01
    assert stats.kstest(main.year / 50, "uniform").pvalue > 0.01


def test_the_hurdle_fit_recovers_a_truncated_gumbel_law():
    rng, law = np.random.default_rng(0), stats.gumbel_r(0.1, 0.3)
    losses = law.ppf(rng.uniform(law.cdf(0), 1, 20_000)) * (rng.random(20_000) > 0.3)
    fit = lifecycle.fit_corrosion([0, 20], np.column_stack([0 * losses, losses]))
    assert (fit.none[1], fit.location[1], fit.scale[1]) == pytest.approx((0.3, 0.1, 0.3), abs=0.02)
    shares = [0.2, 0.4, 0.65, 0.95]
    assert fit.quantiles(shares)[:, 1] == pytest.approx(np.quantile(losses, shares), abs=0.02)
    assert not fit.quantiles(shares)[:, 0].any()


def test_steady_corrosion_without_scatter_is_a_straight_line():
    fit = lifecycle.steady_corrosion(50, initiation_dispersion=0, rate_dispersion=0)
    assert fit.table().loc[[10, 30, 50], "p95_mm"].tolist() == pytest.approx([0, 0.75, 1.5])


def test_a_refusal_tells_apart_two_averages_over_one_band(make_model):
    model, source = make_model(measures="AvgSa(0.1,0.5,1)"), PLAIN.replace(measure="AvgSa(0.1-1)")
    with pytest.raises(ConversionError, match=r"AvgSa\(0.1,0.5,1.0\).*AvgSa\(0.1-1.0\)"):
        lifecycle.simulate(model, source, [0.5, 1], repair_times=None)
    with pytest.raises(ConversionError, match=r"AvgSa\(0.1-1.0\).*AvgSa\(0.1,0.5,1.0\)"):
        lifecycle.independent(model, source.hazard_curve())


def test_a_simulation_that_cannot_be_right_is_refused(frame, library):
    short = lifecycle.fit_corrosion([0, 20], [[0, 2]] * 10)
    flood = library.get("mediate-college-recovery-flood")
    given = {"fragility": frame, "seismicity": SOURCE, "consequence": LOSSES, "repair_times": None}
    for changes, error, cause in (
        ({"lives": -1}, InvalidInputError, "whole number"),
        ({"seismicity": SOURCE.replace(measure="PGV")}, ConversionError, "shaking is in PGV"),
        ({"corrosion": short}, InvalidInputError, "both or neither"),
        ({"corrosion": short, "weakening_per_mm": 0.1}, InvalidInputError, "ends at 20"),
        ({"fragility": [frame, frame]}, InvalidInputError, "corrosion_mm"),
        ({"consequence": [0.1, 0.5]}, InvalidInputError, "one number"),
        ({"consequence": LOSSES[::-1]}, InvalidInputError, "fall as damage grows"),
        ({"consequence": flood}, ConversionError, "has the states"),
        ({"consequence": library.get("mediate-bridge-welfare-loss")}, ConversionError, "scale"),
    ):
        with pytest.raises(error, match=cause):
            lifecycle.simulate(**given | changes)
    aged = [frame.replace(conditions={"corrosion_mm": mm}) for mm in (0, 1)]
    with pytest.warns(FragilisWarning, match="beyond the last model"):
        lifecycle.simulate(**given | {"fragility": aged}, corrosion=short, years=20, lives=20)
    with pytest.raises(InvalidInputError, match="never falls"):
        lifecycle.fit_corrosion([0, 10, 20], [[0, 2, 1]] * 10)
