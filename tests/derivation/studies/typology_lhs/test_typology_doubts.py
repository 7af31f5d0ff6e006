"""The doubts that a typology's model states about its records."""

import pandas as pd
import pytest

from derivation.motions.records import Record, load_records
from derivation.studies.typology_lhs.remarks import doubts
from derivation.studies.typology_lhs.study import Samples

OWN = Record("own", 0.01, [0, 0.1, 0])


def warned(records):
    analyses = pd.DataFrame({"building": ["a"], "peak_m": [0.1], "status": ["completed"]})
    samples = Samples(None, tuple(records), (), analyses, {"record_set": "the user's own"})
    return any("tectonic" in doubt for doubt in doubts(samples))


@pytest.mark.parametrize("name", ["p695-farfield", "p695-nearfield"])
def test_bundled_records_are_called_tectonic_even_if_loaded_and_scaled_beforehand(name):
    assert warned([OWN, load_records(name)[0].scaled(2)])


def test_other_records_are_not_called_tectonic():
    assert not warned([OWN])
