"""A parameter that would be ignored is refused, so no one takes the result for its effect."""

import pytest

import fragilis
from fragilis.errors import InvalidInputError


@pytest.mark.parametrize(
    ("command", "idle", "cause"),
    [
        ("sdof-cloud -p levels 0.1,0.2 -p level_count 12", "level_count", "levels is [0.1, 0.2]"),
        ("sdof-cloud --preset report -p level_count 12", "level_count", "from the preset"),
        ("sdof-cloud -p vs30 400", "vs30", "hazard is None"),
        ("sdof-cloud -p median_factor 1.1", "median_factor", "asset_class is None"),
        ("stick-stripes -p seed 4", "seed", "record_count is None"),
        ("custom-model -p method cloud -p level_count 4", "level_count", "method is 'cloud'"),
        ("state-dependent -p building wall -p hysteresis 2", "hysteresis", "building is 'wall'"),
        ("typology-lhs -p buildings URM3L-1 -p varied_count 100", "varied_count", "URM4L-1"),
        ("corroded-sequence -p ages_years 0,10 -p rate_mm_year 0.1", "rate_mm_year", "ages_years"),
        ("annual-risk -p testbed nice -p people_inside 5", "people_inside", "Groningen"),
        ("empirical-fit -p measured true", "measured", "survey is None"),
        ("scenario-loss -p max_distance_km 1", "max_distance_km", "intensities is None"),
        ("lifecycle-markov -p studies asset -p upgrade_factor 3", "upgrade_factor", "upgrade_year"),
        ("lifecycle-simulation -p weakening_per_mm 0 -p rate_mm_year 1", "rate_mm_year", "is 0"),
        ("port-system -p dispersion 0 -p site_correlation 0", "site_correlation", "dispersion"),
    ],
)
def test_an_idle_parameter_is_refused_before_the_run(cli, command, idle, cause):
    outcome = cli("run", *command.split())
    assert outcome.code == 1 and "Running" not in outcome.err
    assert f"{idle} would have no effect" in outcome.err and cause in outcome.err


def test_it_is_refused_in_python():
    with pytest.raises(InvalidInputError, match="model_dispersion would have no effect"):
        fragilis.run("sdof-cloud", capacity=[(0.01, 0.2), (0.1, 0.25)], model_dispersion=0.5)


def test_it_is_refused_in_the_last_entry_of_a_batch(cli, tmp_path):
    (tmp_path / "runs.yaml").write_text("vs30: 400\ngrid: {hazard: [loppersum, null]}")
    outcome = cli("run", "sdof-cloud", "--params", tmp_path / "runs.yaml")
    assert outcome.code == 1 and "Running" not in outcome.err
    assert "runs.yaml, run 2: vs30 would have no effect" in outcome.err
