"""An option that cannot apply is refused, and one that is met already is not."""

import pytest

from catalog.errors import FragilisWarning, InvalidInputError
from fragilis.harmonise import Harmonisation, Ratio, combine, groningen_ratio, harmonise

LOSS = "fuchs-2007"
AVGSA = "groningen-urm3l-middle"
COSTS = "patras-repair-cost-rc"


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"convert {LOSS} --scale EMS-98", "--scale has no effect"),
        (f"convert {LOSS} --unit cm --lognormal", "--lognormal has no effect"),
        (f"convert {LOSS} --crossings raise", "--crossings has no effect"),
        (f"convert {LOSS} --consequence {COSTS}", "--consequence has no effect"),
        (f"convert {COSTS} --unit m", "--unit has no effect"),
        (f"convert {AVGSA} --zero-is-dry", "--zero-is-dry has no effect"),
        (f"convert {AVGSA} --im PGA --ratio groningen --period 0.5", "--period has no effect"),
        (f"convert {AVGSA} --im PGA --ratio groningen --gmice worden-2012", "--gmice has no"),
        (f"convert {AVGSA} --im PGA --ratio groningen --from PGV", "does not convert PGV"),
        (f"combine {LOSS} {LOSS}@1 --lognormal", "--lognormal has no effect"),
        (f"export --id {LOSS} --format csv --out set --consequence {COSTS}", "has no effect"),
        (f"export --id {LOSS} --format csv --out set --kind fragility", "not fragility"),
        ("search --hazard flood --hazard=earthquake", "takes one value"),
        ("testbed add x --class MUR --city A --city B", "takes one value"),
        ("testbed weigh nice asset=1 asset=2", "two weights"),
        ("sql -p a=1", "Give the query"),
    ],
)
def test_commands(cat, cli, tmp_path, monkeypatch, command, cause):
    monkeypatch.chdir(tmp_path)
    outcome = cli(*command.split())
    assert outcome.code == 1 and cause in outcome.err, outcome.err
    assert not (tmp_path / "set").exists()


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"export --id {LOSS} --format csv --out set --by score", "With --id alone"),
        ("rank nice --hazard flood --top 1 --json", "every row"),
        ("lab --copy-only --port 0", "starts nothing"),
        ("fit counts counts.csv --taxonomy MUR", "nothing is published"),
        ("fit counts counts.csv --seed 3", "Add --at"),
    ],
)
def test_released_commands_whose_result_is_the_same_get_a_warning(
    cat, cli, tmp_path, monkeypatch, command, cause
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counts.csv").write_text("im,DS0,DS1\n0.1,20,5\n0.2,15,11\n0.4,8,18\n0.8,2,24\n")
    outcome = cli(*command.split())
    assert outcome.code == 0 and cause in outcome.err, outcome.err


def test_one_model_in_python_gets_a_warning_and_a_mixture_a_refusal(library, make_model):
    with pytest.warns(FragilisWarning, match="scale has no effect"):
        assert not harmonise(library.get(LOSS), Harmonisation(scale="EMS-98")).steps
    ratio = Ratio(source="SD(0.5)", target="SA(0.5)", value=2, dispersion=0.3)
    model, options = make_model(measures="SD(0.5) [m]"), Harmonisation(im="SA(0.5)", ratios=[ratio])
    with pytest.warns(FragilisWarning, match=r"ratio of SA.* has no effect"):
        harmonise(model, options)
    with pytest.raises(InvalidInputError, match=r"ratio of SA.* has no effect"):
        combine([model, model.replace(id="other")], options=options)


def test_what_is_in_effect_anyway_is_accepted(library, make_model, tmp_path):
    model = make_model(measures="SA(0.5) [g]")
    met = Harmonisation(im="SA(0.5)", unit="g", period=0.5, lognormal=True, crossings="raise")
    assert harmonise(model, met) == (model, ())
    with pytest.warns(FragilisWarning, match="was not needed"):
        harmonise(make_model(measures="PGA"), Harmonisation(im="PGA", gmice="worden-2012"))
    library.export(ids=LOSS, format="csv", out=tmp_path, kind="vulnerability", method="sum")


def test_an_option_need_only_apply_to_some_of_a_set(library, tmp_path):
    grades, loss = library.get(AVGSA), library.get(LOSS)
    options = Harmonisation(im="PGA", ratios=[groningen_ratio()])
    in_pga = harmonise(grades, options).model.replace(id="in-pga")
    assert combine([grades, in_pga], options=options).model.measure.name == "PGA"
    library.export(ids=[grades, loss], format="json", out=tmp_path, scale="EMS-98")
    assert "EMS-98" in (tmp_path / "models.json").read_text()
