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
        (f"export --id {LOSS} --format csv --out set --by score", "With --id alone"),
        (f"export --id {LOSS} --format csv --out set --kind fragility", "not fragility"),
        ("search --hazard flood --hazard=earthquake", "takes one value"),
        ("testbed add x --class MUR --city A --city B", "takes one value"),
        ("testbed weigh nice asset=1 asset=2", "two weights"),
        ("rank nice --top 1 --json", "every row"),
        ("sql -p a=1", "Give the query"),
        ("lab --copy-only --port 0", "starts nothing"),
        ("run sdof-cloud --workers 2 --scheduler unused", "--workers has no effect"),
    ],
)
def test_commands(cat, cli, tmp_path, monkeypatch, command, cause):
    monkeypatch.chdir(tmp_path)
    outcome = cli(*command.split())
    assert outcome.code == 1 and cause in outcome.err, outcome.err
    assert not (tmp_path / "set").exists()


def test_python_refuses_an_idle_target_and_names_an_unused_relation(library, make_model):
    with pytest.raises(InvalidInputError, match="scale has no effect"):
        harmonise(library.get(LOSS), Harmonisation(scale="EMS-98"))
    ratio = Ratio(source="SD(0.5)", target="SA(0.5)", value=2, dispersion=0.3)
    model, options = make_model(measures="SD(0.5) [m]"), Harmonisation(im="SA(0.5)", ratios=[ratio])
    with pytest.warns(FragilisWarning, match=r"ratio of SA.* was not needed"):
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
    assert harmonise(loss, Harmonisation(scale="EMS-98"), skip_idle=True) == (loss, ())
    library.export(ids=[grades, loss], format="json", out=tmp_path, scale="EMS-98")
    assert "EMS-98" in (tmp_path / "models.json").read_text()
