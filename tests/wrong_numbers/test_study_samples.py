"""A handful of records earns no rating on uncertainties, alone or as a class."""

import pytest

from fragilis import structures

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")


def fitted(name, count, catalog):
    building = structures.load_building(name, catalog=catalog)
    cloud = structures.analyse_cloud(building, record_count=count, levels=[0.1, 0.3, 0.6, 1.2])
    return structures.fit_fragility(cloud)


def uncertainties(result):
    return {rating.level for rating in result.ratings if rating.criterion == "uncertainties"}


def test_four_records_are_thin_and_rate_low(library, module_cache):
    result = fitted("zijlvest-25", 4, library)
    assert "4 records" in result.model.thin
    assert uncertainties(result) == {"low"}


def test_five_records_as_a_class_are_thin_rate_low_and_are_not_chosen(cat, module_cache):
    result = structures.combine_buildings([fitted("zijlvest-25", 5, cat)], [1], catalog=cat)
    assert all("5 records" in model.thin for model in result.models)
    assert uncertainties(result) == {"low"}
    cat.publish(result.models, ratings=result.ratings)
    ranked = cat.rank("groningen", hazard="earthquake", asset_class="URM4L", kind="fragility")
    ours = ranked[ranked["id"].isin([model.id for model in result.models])]
    assert set(ours["standing"]) == {"thin"}
    assert ours["rank"].min() > ranked[ranked["id"].str.startswith("grant")]["rank"].max()
