import pytest


@pytest.fixture
def imported(cli, cat, inputs):
    def run(name, *options):
        outcome = cli("import", inputs / name, *options, "--json")
        return {row["original_id"]: cat.get(row["id"]) for row in outcome.json()}, outcome.err

    return run


def test_a_synonym_and_a_slip_are_both_earthquakes(imported):
    models, said = imported("template_hazard_word.csv")
    assert [model.hazard for model in models.values()] == ["earthquake", "earthquake"]
    assert "'earthqake' is taken as earthquake" in " ".join(said.split())


def test_curves_are_named_by_numeric_codes(imported):
    models, _ = imported("depth_numeric_codes.csv", "--unit", "m", "--hazard", "flood")
    at_one_metre = {name: float(model.mean_loss(1, unit="m")[0]) for name, model in models.items()}
    assert at_one_metre == {"101": 0.5, "102": 0.3}


def test_percent_applies_to_nrml(imported):
    (model,) = imported("percent_poes.xml", "--percent")[0].values()
    assert model.exceedance([0.1, 0.2, 0.4])["ls1"] == pytest.approx([0.05, 0.5, 1])


def test_the_template_takes_a_unit_in_its_header(imported):
    (model,) = imported("template_unit_in_header.csv")[0].values()
    assert model.mean_loss(100, unit="cm") == pytest.approx(0.3)


def test_the_hazard_that_a_file_states_wins_with_a_warning(cat, inputs):
    with pytest.warns(UserWarning, match="--hazard flood is not used where the file makes 'W'"):
        found = cat.import_files(inputs / "costs/structural.xml", hazard="flood")
    assert found["hazard"].tolist() == ["earthquake"]
