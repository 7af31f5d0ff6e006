import pytest

import fragilis
from catalog.errors import FragilisWarning, NotFoundError
from catalog.naming import stored_name

MEANT = {
    "earthquake": ["Seismic", "quake", "EQ", "earthqake", "Earthquakes", "earth quake", "siesmic"],
    "flood": ["flooding", "River flood", "river-flooding", "flod", "Floods", "flood hazard"],
    "wind": ["hurricane", "huricane", "Tropical cyclone", "wnid", "winds"],
    "ground_failure": ["liquefaction", "liquifaction"],
    "tsunami": ["tsunamy"],
    "landslide": ["landslides", "lanslide"],
}
TYPED = "model,hazard,im,unit,state,median,beta\nA,{},PGA,g,slight,0.1,0.6\n"


@pytest.mark.parametrize(("typed", "meant"), [(t, m) for m, all in MEANT.items() for t in all])
def test_another_name_for_a_hazard_is_taken_with_a_remark(typed, meant):
    name, remark = stored_name("hazard", typed)
    assert name == meant and "new:" in remark


@pytest.mark.parametrize("typed", ["hail", "sandstorm", "rockslide", "wildfire", "flood_2", "snow"])
def test_another_hazard_is_new(typed):
    name, remark = stored_name("hazard", typed)
    assert name == typed and "is new" in remark


@pytest.mark.parametrize(
    ("typed", "meant"), [("Buildings", "building"), ("brigde", "bridge"), ("dam", "dam")]
)
def test_asset_types_follow_the_same_rule(typed, meant):
    assert stored_name("asset_type", typed).name == meant


@pytest.mark.filterwarnings("error::catalog.errors.FragilisWarning")
def test_a_name_that_was_insisted_on_then_means_itself(cat, tmp_path):
    for hazard in ("new:hurricane", "Hurricane"):
        (tmp_path / "a.csv").write_text(TYPED.format(hazard))
        assert list(cat.import_files(tmp_path / "a.csv")["hazard"]) == ["hurricane"]
    assert len(cat.search(hazard="hurricane")) == 1
    area = fragilis.Testbed(id="coast", hazards=["hurricane"], classes=["W"])
    assert cat.add_testbed(area).hazards == ("hurricane",)


def test_every_door_takes_another_name(cat, cli):
    with pytest.warns(FragilisWarning, match="'seismic' is taken as earthquake"):
        assert len(cat.search(hazard="seismic")) == len(cat.search(hazard="earthquake")) > 0
        area = fragilis.Testbed(id="own", hazards=["seismic", "flooding"], classes=["W"])
        assert cat.add_testbed(area).hazards == ("earthquake", "flood")
    outcome = cli("rank", "nice", "--hazard", "flod", "--json")
    assert {row["hazard"] for row in outcome.json()} == {"flood"}
    assert "taken as flood" in outcome.err
    with pytest.raises(NotFoundError, match="Unknown hazard"):
        cat.search(hazard="new:seismic")


def test_a_model_made_in_a_program_keeps_its_hazard_with_a_warning(cat, make_model):
    with pytest.warns(FragilisWarning, match="If you meant earthquake"):
        assert cat.publish(make_model(hazard="seismic"))[0].hazard == "seismic"


def test_a_fit_takes_another_name_unless_it_is_insisted_on(cat, cli, tmp_path):
    fit = fragilis.fitting.fit_stripes([0.1, 0.2, 0.4], [20] * 3, [2, 9, 17])
    about = {"title": "Mine", "measures": "PGA"}
    with pytest.warns(FragilisWarning, match="is taken as") as caught:
        model = fit.to_model(hazard="Seismic", asset_type="viaduct", **about)
    assert (model.hazard, model.asset_type, len(caught)) == ("earthquake", "bridge", 2)
    assert fit.to_model(hazard="new:seismic", **about).hazard == "seismic"
    (tmp_path / "a.csv").write_text("im,n,exceeded\n0.1,20,2\n0.2,20,9\n0.4,20,17\n")
    options = ["--im", "PGA", "--title", "Mine", "--basis", "analytical", "--publish", "--json"]
    report = cli("fit", "stripes", tmp_path / "a.csv", "--hazard", "new:seismic", *options).json()
    assert cat.get(report["model"]).hazard == "seismic"
