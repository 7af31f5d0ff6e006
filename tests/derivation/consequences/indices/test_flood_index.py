import pandas as pd
import pytest
from scipy.stats import norm

from fragilis import indices
from fragilis.errors import ConversionError, FileFormatError, InvalidInputError, RangeWarning

# Table 4-1: the answers rated 10, and those rated 100.
ENDS = {
    "storeys": (1, 4),
    "footprint_m2": (40, 200),
    "roof_height_m": (2.9, 11),
    "ground_floor_raised": ("no", "yes"),
    "drainage": ("good", "no"),
    "flood_prevention": ("yes", "no"),
    "condition": ("excellent", "poor"),
    "perimeter_m": (29, 45),
    "vegetation": ("good", "no"),
    "inclination": ("up", "down"),
    "permeability": ("good", "no"),
    "frame_material": ("concrete", "timber"),
    "wall_material": ("concrete", "timber"),
    "door_height_m": (0.6, 0),
    "window_height_m": (1.1, 0),
    "plinth_height_m": (1.5, -1),
}


@pytest.fixture(scope="module")
def rate(library):
    curve = library.get("dayala-2020-parnassus")
    return lambda survey, **options: indices.flood_index(
        survey, **{"depth_damage": curve} | options
    )


def test_the_ends_of_the_scale(rate):
    buildings = rate(pd.DataFrame(ENDS)).buildings
    assert buildings["index"].tolist() == [130, 1300]
    assert buildings["normalised_index"].tolist() == pytest.approx([130 / 715, 1300 / 715])


@pytest.mark.parametrize(
    ("column", "values", "parameter", "ratings"),
    [
        ("footprint_m2", (50, 150), "footprint", [32.5, 77.5]),
        ("perimeter_m", (30, 44.9), "perimeter", [55, 55]),
        ("door_height_m", (0.1, 0.5), "door_height", [70, 40]),
        ("window_height_m", (0.5, 1), "window_height", [70, 40]),
        ("plinth_height_m", (0, 1), "plinth_height", [70, 40]),
        ("storeys", (3, 9), "storeys", [70, 100]),
        ("vegetation", ("No", "POOR"), "surface", [40, 85]),
        ("wall_material", ("masonry", "masonry"), "fabric", [32.5, 77.5]),
    ],
)
def test_edges_and_parts(rate, column, values, parameter, ratings):
    assert rate(pd.DataFrame(ENDS | {column: values})).ratings[parameter].tolist() == ratings


def test_losses_by_equation_4_3(rate, library):
    rated = rate(pd.DataFrame(ENDS | {"plinth_height_m": (0.5, -0.5)}), cost_per_m2=1000)
    values = [40 * 1000 * (1 + 0.6), 200 * 1000 * (0.4 + 0.15)]
    # Indices 160 and 1270 about a median of 715; the report's damage at 0.5 and 1.5 m.
    loss = values[0] * 0.28768945 * 160 / 715 + values[1] * 0.46881806 * 1270 / 715
    table = rated.losses([0, 0.3, 1.0])
    assert table["flooded"].tolist() == [0, 1, 2]
    assert table.loc[1.0, "loss"] == pytest.approx(loss)
    assert rated.building_losses(1.0)["loss"].sum() == pytest.approx(loss)
    model = rated.to_model()
    assert model.mean_loss([0, 100], unit="cm") == pytest.approx([0, loss / sum(values)])
    noted = rated.to_model(notes="Of 2024.", warnings="Check.")
    assert (noted.notes, noted.warnings) == (
        (*model.notes, "Of 2024."),
        (*model.warnings, "Check."),
    )
    assert not [finding for finding in library.check(model) if finding.severity == "error"]
    with pytest.warns(RangeWarning, match="upper storeys"):
        assert rated.building_losses(4)["loss_ratio"].max() == 1


def test_the_simulation_follows_table_4_1(rate):
    survey = indices.simulate_flood_survey(5000, seed=3)
    assert survey.equals(indices.simulate_flood_survey(5000, seed=3))
    assert (survey["storeys"] == 2).mean() == pytest.approx(0.57, abs=0.02)
    assert (survey["condition"] == "poor").mean() == pytest.approx(0.18 / 0.99, abs=0.02)
    assert (survey["door_height_m"] == 0).mean() == pytest.approx(norm.cdf(-0.12 / 0.16), abs=0.02)
    index = rate(survey).buildings["index"]
    # The report's 500 buildings run from 540 to 1030.
    assert index.quantile([1 / 501, 500 / 501]).tolist() == pytest.approx([540, 1030], rel=0.05)


def test_a_spreadsheets_file(rate, tmp_path):
    names = {"footprint_m2": "Footprint (m²)", "door_height_m": "Door height", "storeys": "Floors"}
    survey = pd.DataFrame(ENDS).rename(columns=names)
    survey.to_csv(tmp_path / "s.csv", sep=";", decimal=",", index=False, encoding="utf-16")
    assert rate(tmp_path / "s.csv").buildings["index"].tolist() == [130, 1300]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"drainage": ("good", "yes")}, "row 2.*one of no, poor, good"),
        ({"door_height_m": (15, 0)}, "at most 5"),
        ({"footprint_m2": (-40, 50)}, "at least 1"),
        ({"count": (1, 3)}, "its row"),
    ],
)
def test_bad_surveys(rate, change, cause):
    with pytest.raises(FileFormatError, match=cause):
        rate(pd.DataFrame(ENDS | change))


def test_bad_options(rate, library):
    with pytest.raises(ConversionError, match="flood depth"):
        rate(pd.DataFrame(ENDS), depth_damage=library.get("iceland-rc-vulnerability"))
    with pytest.raises(InvalidInputError, match="negative"):
        rate(pd.DataFrame(ENDS)).losses([-1])
