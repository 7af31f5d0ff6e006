import pytest

from fragilis.motions import read_record


@pytest.mark.parametrize("answers", [(), ("--unit", "gal", "--time-step", 0.01, "--wrapped")])
def test_knet_counts_are_scaled_by_their_header(cli, inputs, answers):
    (row,) = cli("ims", inputs / "knet/XXX001.NS", *answers, "--json").json()
    assert row["PGA"] == pytest.approx(5.954 / 980.665, rel=1e-3)


def test_the_scale_factor_wins_over_another_unit(cli, inputs):
    outcome = cli("ims", inputs / "knet/XXX001.NS", "--unit", "mg", "--json")
    assert outcome.json()[0]["PGA"] == pytest.approx(5.954 / 980.665, rel=1e-3)
    assert "(--unit) is not used" in " ".join(outcome.err.split())


def test_padding_is_no_part_of_a_record(cli, inputs):
    path = inputs / "record_nan_padding.txt"
    (row,) = cli("ims", path, "--unit", "g", "--column", 1, "--time-step", 0.02, "--json").json()
    assert row["PGA"] == 0.12
    assert read_record(path, unit="g", column=1, time_step_s=0.02).acceleration_g.size == 6
