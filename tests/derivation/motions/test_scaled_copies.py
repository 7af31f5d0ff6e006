"""One recording at several scales is one motion, and is analysed once where it is scaled anew."""

import numpy as np
import pytest

from catalog.errors import FragilisWarning, InvalidInputError
from derivation.motions.records.copies import originals
from derivation.motions.sets import draw_records
from derivation.studies.pipeline.judging import distinct
from fragilis import motions, structures
from fragilis.motions import Record, RecordPair

NOISE = 0.1 * np.random.default_rng(3).normal(size=(6, 200)) * np.hanning(200)
OWN = [Record(f"r{n}", 0.02, row) for n, row in enumerate(NOISE)]
COPIES = [Record(f"c{n}", 0.02, (1.75 * row).round(3)) for n, row in enumerate(NOISE[:2])]
LEFT_OUT = "apart from their scale: c0, c1"


def test_a_copy_is_known_through_rounding_and_nothing_else_is_taken_for_one():
    others = [
        Record("slower", 0.04, NOISE[0]),
        Record("reversed", 0.02, -NOISE[0]),
        Record("blend", 0.02, NOISE[0] + 0.05 * NOISE[1]),
        Record("still", 0.02, 0 * NOISE[0]),
    ]
    assert originals([*OWN[:2], *COPIES, *others]) == [0, 1, 0, 1, 4, 5, 6, 7]
    assert originals([RecordPair(*OWN[:2]), RecordPair(*COPIES), RecordPair(*OWN[::5])]) == [
        0,
        0,
        2,
    ]
    assert distinct(OWN + COPIES) == 6


def test_the_fema_sets_have_no_copies():
    assert distinct(records := motions.load_records("p695")) == len(records)


def test_copies_in_a_folder_are_left_out_only_where_records_are_scaled_anew(tmp_path):
    for record in OWN + COPIES:
        path = tmp_path / f"{'z' * (record in COPIES)}{record.name}.txt"
        np.savetxt(path, np.c_[record.time_s, record.acceleration_g], header="time (s) acc (g)")
    assert len(draw_records(tmp_path, None, 0)) == 8
    with (
        pytest.warns(FragilisWarning, match=r"scale: zc0.txt, zc1.txt"),
        pytest.raises(InvalidInputError, match="has 6 that are not scaled copies"),
    ):
        draw_records(tmp_path, 7, 0, rescaled=True)


def test_a_study_analyses_copies_as_recorded_but_not_at_common_levels():
    building = structures.load_building(capacity=[(0.01, 0.2), (0.05, 0.25)])
    assert len(structures.analyse_cloud(building, OWN + COPIES, levels=[]).analyses) == 8
    with pytest.warns(FragilisWarning, match=LEFT_OUT):
        cloud = structures.analyse_cloud(building, OWN + COPIES, levels=[0.1, 0.2])
    assert len(cloud.analyses) == 12


def test_a_selection_that_scales_takes_no_copies_and_one_that_does_not_counts_one_event():
    with pytest.warns(FragilisWarning, match=LEFT_OUT):
        shocks = motions.select_sequences(OWN + COPIES, "PGA", count=9, maximum=0.6, bins=1)
    assert {one.name[0] for one in shocks.first.records + shocks.second.records} == {"r"}
    with pytest.raises(InvalidInputError, match="8 records from 6 events"):
        motions.select_cloud(OWN + COPIES, "PGA", count=7, capacity=0.3)
