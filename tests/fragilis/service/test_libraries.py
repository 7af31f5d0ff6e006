"""A library is downloaded by the user, and stored through the service under the user's role."""

import pytest

from catalog.cache import cache_folder
from catalog.libraries import suiting
from fragilis import Place, errors
from fragilis.operations.importing import require_library

pytestmark = pytest.mark.filterwarnings("ignore::fragilis.FragilisWarning")


def require(cat, country):
    return require_library(cat, suiting(Place(country=country), ["earthquake"])[0])


def test_a_curator_imports_a_library_that_a_reader_then_finds_held(service, mirror):
    with pytest.raises(errors.PermissionDeniedError, match="import the library gem"):
        require(service.open("reader"), "NP")
    assert not cache_folder().exists()
    assert require(service.open("curator"), "NP")
    reader = service.open("reader")
    assert not require(reader, "NP")
    assert reader.libraries().set_index("name").held["gem"] == ["NP"]
    assert reader.get(reader.search("gem-2023-np").id[0]).mapped
    assert set(reader.ratings("gem-2023-np").origin) == {"model-labelled"}


def test_a_contributor_s_library_waits_for_review(service, mirror):
    contributor = service.open("contributor")
    with pytest.warns(errors.FragilisWarning, match="Submitted for review"):
        assert require(contributor, "KG")
    assert not require(contributor, "KG")
    table = contributor.import_library("gem", country="KG")
    assert not table.new.any() and set(table.status) == {"submitted"}


@pytest.mark.slow
def test_esrm20_fits_in_one_request(service, mirror):
    curator = service.open("curator")
    assert [require(curator, "AT"), require(curator, "AT")] == [True, False]
