import pytest

from catalog.errors import FragilisWarning, InvalidInputError
from derivation.structures.oscillator.building import own_building
from derivation.structures.oscillator.inputs import (
    default_thresholds,
    read_backbone,
    read_thresholds,
)

POINTS = [(0.01, 0.2), (0.03, 0.25), (0.1, 0.1)]


def saved(tmp_path, text, encoding="utf-8"):
    (tmp_path / "mine.csv").write_text(text, encoding=encoding)
    return tmp_path / "mine.csv"


@pytest.mark.parametrize(
    "text",
    [
        "0.01,0.2\n0.03,0.25\n0.1,0.1\n",
        "0 0\n0.01 0.2\n0.03 0.25\n0.1 0.1",
        "\ufeffSd;Sa\r\n0,01;0,2\r\n0,03;0,25\r\n0,1;0,1\r\n",
        "Sa [g],Sd [m]\n0.2,0.01\n0.25,0.03\n0.1,0.1\n",
        "My building\npoint,Sd (mm),Sa (g)\n1,10,0.2\n2,30,0.25\n3,100,0.1\n",
        "sd_cm,sa_m/s2\n1,1.96133\n3,2.4516625\n10,0.980665\n",
    ],
)
def test_a_capacity_file_as_people_save_it(tmp_path, text):
    backbone = read_backbone(saved(tmp_path, text))
    assert backbone.displacement_m == pytest.approx([0.01, 0.03, 0.1])
    assert backbone.acceleration_g == pytest.approx([0.2, 0.25, 0.1])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.01,0.03,0.1\n0.2,0.25,0.1\n", "3 column"),
        ("Sd,Base shear\n0.01,0.2\n0.03,0.25\n", "not a spectral quantity"),
        ("Sd (m),Sa (kN)\n0.01,0.2\n0.03,0.25\n", "kN"),
        ("Step,Sd (m)\n1,0.01\n2,0.03\n", "counts the steps"),
        ("0.01,0.2\n0.03,high\n", "row 2"),
        (",0.15\n0.01,0.2\n0.03,0.25\n", "holds only 0.15"),
        ("0.003,\n0.01,0.2\n0.03,0.25\n", "holds only 0.003"),
    ],
)
def test_a_capacity_file_that_cannot_be_right_is_refused(tmp_path, text, cause):
    with pytest.raises(InvalidInputError, match=f"mine.csv.*{cause}"):
        read_backbone(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "states"),
    [
        ("0.01\n0.05\n", ["DS1", "DS2"]),
        ("0,01\n0,05\n", ["DS1", "DS2"]),
        ("0.01,0.05\n", ["DS1", "DS2"]),
        ("state,Sd (mm)\ncracked,10\nfallen,50\n", ["cracked", "fallen"]),
        ("cracked,0.01\nfallen,0.05\n", ["cracked", "fallen"]),
        ("cracked,fallen\n0.01,0.05\n", ["cracked", "fallen"]),
    ],
)
def test_a_threshold_file_as_people_save_it(tmp_path, text, states):
    expected = dict(zip(states, [0.01, 0.05], strict=True))
    assert read_thresholds(saved(tmp_path, text)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("thresholds", "cause"), [([0.05, 0.01], "rise"), ([], "rise"), ([10, 50], "beyond")]
)
def test_impossible_thresholds_are_refused(thresholds, cause):
    with pytest.raises(InvalidInputError, match=cause):
        own_building(POINTS, thresholds=thresholds)


def test_what_is_assumed_is_noted():
    building = own_building(POINTS, thresholds={"collapse": 0.102})
    assert building.thresholds_m == {"collapse": 0.1}
    assert "lowered to the ultimate" in building.notes[1] and "5%" in building.notes[2]


@pytest.mark.parametrize("storeys", [1, 2, 4, 5])
def test_their_yield_point_gives_the_thresholds_published_with_real_curves(samples, storeys):
    name = f"CR_LFINF-CDN_H{storeys}.csv"
    backbone = read_backbone(samples / "capacity_curves" / f"capacity_{name}")
    published = read_thresholds(samples / "capacity_curves" / f"thresholds_{name}")
    assert len(backbone.displacement_m) == 4
    assert default_thresholds(backbone, backbone.displacement_m[1]) == pytest.approx(published)


def test_a_yield_displacement_beyond_belief_is_asked_about(tmp_path):
    rows = "0.2,0.3\n0.5,0.35\n"
    with pytest.raises(InvalidInputError, match=r"really m\? .*'Sd \[m\]'"):
        read_backbone(saved(tmp_path, "Sd,Sa\n" + rows))
    with pytest.raises(InvalidInputError, match="really m"):
        read_thresholds(saved(tmp_path, "slight,0.2\ncomplete,0.9\n"))
    with pytest.warns(FragilisWarning, match="reaches 0.2 m"):
        assert read_backbone(saved(tmp_path, "Sd [m],Sa [g]\n" + rows)).ultimate_m == 0.5


@pytest.mark.parametrize(
    "text",
    [
        "g,cm\n0.2,1\n0.25,3\n",
        "Sd_cm,V/W\n1,0.2\n3,0.25\n",
        "Sd,Sd unit,Sa_g\n1,cm,0.2\n3,cm,0.25\n",
        "# Displacements in cm, accelerations in g\n1,0.2\n3,0.25\n",
    ],
)
def test_other_places_for_a_unit(tmp_path, text):
    assert read_backbone(saved(tmp_path, text)).displacement_m == pytest.approx([0.01, 0.03])


@pytest.mark.parametrize(
    "text",
    [
        "Sd_cm\n1\n5\n",
        "Sd [mm]\n10,0\n50,0\n",
        "DS1/cm,DS2/mm\n1,50\n",
        "state,Sd,unit\nDS1,1,cm\nDS2,5,cm\n",
        "state,Sd\n-,cm\nDS1,1\nDS2,5\n",
    ],
)
def test_thresholds_in_other_units(tmp_path, text):
    assert read_thresholds(saved(tmp_path, text)) == pytest.approx({"DS1": 0.01, "DS2": 0.05})
