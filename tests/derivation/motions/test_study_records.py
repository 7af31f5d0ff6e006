"""The records and levels of a study, in each way that they can be given."""

import numpy as np
import pytest

from derivation.motions.preparation import record_set
from derivation.motions.records import Record
from derivation.motions.sets import draw_records, set_name
from fragilis import structures
from fragilis.errors import InvalidInputError

NOISE = np.random.default_rng(0).normal(size=(4, 40))
RECORDS = [Record(f"noise-{n}", 0.05, 0.1 * row) for n, row in enumerate(NOISE)]


@pytest.mark.parametrize("given", ["p695-farfield", "P695-Farfield", ["p695-farfield"]])
def test_a_bundled_set_has_one_name_however_it_is_given(given):
    records, name = record_set(given)
    assert (len(records), name) == (44, "p695-farfield")


def test_a_bundled_set_is_named_beside_the_users_files(tmp_path):
    header = "PEER\nOwn, 1/1/2000, Here, 0\nACCELERATION IN UNITS OF G\nNPTS= 40, DT= .05 SEC\n"
    (path := tmp_path / "own.AT2").write_text(header + "\n".join(map(str, 0.1 * NOISE[0])))
    records, name = record_set([path, "p695-farfield"])
    assert (len(records), name) == (45, "p695-farfield and the user's own")
    assert record_set(RECORDS) == (RECORDS, "the user's own")
    files = tmp_path.glob("*.AT2")
    assert set_name(files) == "the user's own" and len(record_set(files)[0]) == 1


@pytest.mark.parametrize("given", [[*RECORDS, "p695"], ["p695", *RECORDS]])
def test_records_mixed_with_names_are_refused_and_none_is_dropped(given):
    for read in (record_set, lambda source: draw_records(source, None, 0)):
        with pytest.raises(InvalidInputError, match="load_records"):
            read(given)


def test_levels_may_be_an_array(module_cache, library):
    building = structures.load_building("zijlvest-25", catalog=library)
    stick = structures.stick_model(building, storeys=2)
    done = structures.analyse_structure(stick, RECORDS, im="PGA", levels=np.array([0.1, 0.3]))
    assert done.analyses["PGA"].tolist() == pytest.approx([0.1, 0.3] * 4)
