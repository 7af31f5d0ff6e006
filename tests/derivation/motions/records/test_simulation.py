import numpy as np
import pygmm
import pytest

from catalog.errors import InvalidInputError, RangeWarning
from fragilis.motions import compute, pair_records, simulate_records, spectrum

SMALL = {"magnitude": 5, "distance_km": 10, "vs30": 400}


def scenario(magnitude, distance_km, vs30):
    top = min(pygmm.ChiouYoungs2014.calc_depth_tor(magnitude, "SS"), distance_km)
    geometry = {"dist_jb": np.sqrt(distance_km**2 - top**2), "dist_x": -distance_km, "dip": 90}
    return pygmm.Scenario(
        mag=magnitude, dist_rup=distance_km, v_s30=vs30, mechanism="SS", depth_tor=top, **geometry
    )


def test_records_are_seeded_marked_paired_and_end_at_rest():
    records = simulate_records(**SMALL, count=3, components=2, seed=4)
    assert records[:2] == simulate_records(**SMALL, components=2, seed=4)
    assert records[0].sha256 != simulate_records(**SMALL, seed=5)[0].sha256
    assert len(pair_records(records)) == 3
    for record in records:
        assert record.scaled(2).simulated and "simulated" in record.name
        velocity = np.cumsum(record.acceleration_g)
        for series in (velocity, np.cumsum(velocity)):
            assert abs(series[-1]) < 1e-6 * np.abs(series).max()


def test_fourier_amplitudes_are_the_published_models():
    records = simulate_records(**SMALL, count=200, variability=False)
    power = np.mean([np.abs(np.fft.rfft(r.acceleration_g, 8192) * 0.005) ** 2 for r in records], 0)
    model = pygmm.BaylessAbrahamson2019(scenario(**SMALL))
    at = np.array([0.5, 1, 2, 5, 10, 20])
    found = np.interp(at, np.fft.rfftfreq(8192, 0.005), np.sqrt(power))
    assert found == pytest.approx(np.interp(at, model.freqs, model.eas), rel=0.1)


@pytest.mark.parametrize("event", [(4, 10, 400), (5, 5, 200), (6, 20, 760)])
def test_spectra_resemble_an_independent_ground_motion_model(event):
    records = simulate_records(**dict(zip(SMALL, event, strict=True)), count=200)
    periods = [0.01, 0.05, 0.1, 0.2, 0.5, 1, 2, 3]
    logs = np.log([spectrum(record, periods) for record in records])
    model = pygmm.ChiouYoungs2014(scenario(*event))
    spread = model.interp_ln_stds(periods)
    assert (np.abs(logs.mean(axis=0) - model.interp_ln_spec_accels(periods)) < 0.6 * spread).all()
    assert logs.std(axis=0) == pytest.approx(spread, abs=0.2)
    duration = np.exp(np.mean(np.log([compute(record, "D5-75") for record in records])))
    expected = pygmm.AfshariStewart2016(scenario(*event)).duration.D_5t75
    assert duration == pytest.approx(expected, rel=0.12)


def test_the_models_range_is_kept():
    with pytest.raises(InvalidInputError, match="vs30 from 200 to 1000"):
        simulate_records(**SMALL | {"vs30": 100})
    with pytest.warns(RangeWarning, match="Above magnitude 6"):
        simulate_records(**SMALL | {"magnitude": 7})
