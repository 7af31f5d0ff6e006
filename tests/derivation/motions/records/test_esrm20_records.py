"""The record set that is downloaded on demand, against the measures that ESRM20 publishes."""

import csv
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pytest

from catalog.cache import downloads_folder, share_downloads
from catalog.errors import DownloadError, FragilisWarning, InvalidInputError
from catalog.libraries.download import is_cached
from catalog.libraries.esrm20 import ORIGIN
from catalog.libraries.pins import pinned_files
from derivation.motions.records.copies import originals
from derivation.motions.sets import set_name
from derivation.studies.frame_intensity import cloud as frame
from derivation.studies.wharf_crane import cloud as wharf
from fragilis import motions

FILES = pinned_files("esrm20-records", ORIGIN)
MEASURES = ["PGA", "SA(0.3)", "SA(0.6)", "SA(1.0)"]


def absolute_acceleration(record, period_s):
    from scipy import signal

    w = 2 * np.pi / period_s
    system = [0.1 * w, w * w], [1, 0.1 * w, w * w]
    (above,), below, _ = signal.cont2discrete(system, record.time_step_s, "foh")
    return abs(signal.lfilter(above, below, record.acceleration_g)).max()


def test_the_pins_are_those_of_the_origin_and_no_part_of_the_library(mirror):
    rows = csv.DictReader((mirror / "checksums.csv").read_text().splitlines())
    listed = {(r["path"], int(r["bytes"]), r["sha256"]) for r in rows if "/gmrs/" in r["path"]}
    assert {(file.path, file.size, file.sha256) for file in FILES} == listed
    assert len(FILES) == 200
    assert not any(file.path.startswith("scripts/") for file in pinned_files("esrm20", ORIGIN))


@pytest.mark.parametrize("fault", ["has no", "SHA-256 differs", "no folder"])
def test_a_set_that_cannot_be_had_is_named_with_its_size_and_the_remedy(
    tmp_path, monkeypatch, fault
):
    folder = tmp_path / "mirror"
    if fault != "no folder":
        (folder / FILES[0].address).parent.mkdir(parents=True)
    for file in FILES if fault == "SHA-256 differs" else ():
        (folder / file.address).write_text("0,0\n0.01,1\n")
    monkeypatch.setenv("FRAGILIS_MIRROR", str(folder))
    expected = rf"record set esrm20 \(200 files, 8\d MB\).*{fault}.*no download: p695-farfield"
    with pytest.raises(DownloadError, match=expected):
        motions.load_records("esrm20")


def test_it_is_named_like_a_bundled_set():
    assert set_name(["ESRM20", "p695", "mine"]) == "esrm20 and p695 and the user's own"


def test_studies_that_need_pairs_or_sites_refuse_it():
    records = [motions.Record(f"esrm20-{n}", 0.01, [0, 0.1, 0.01 * n]) for n in range(30)]
    with pytest.raises(InvalidInputError, match="both horizontal components"):
        frame.analyse_cloud(None, records)
    with pytest.raises(InvalidInputError, match=r"state no site.*least_vs30 to None"):
        wharf.analyse_cloud(None, records)


@pytest.mark.slow
def test_the_records_have_the_published_measures_in_the_published_order(
    esrm20_mirror, monkeypatch, tmp_path
):
    monkeypatch.setenv("FRAGILIS_MIRROR", str(esrm20_mirror))
    with pytest.warns(FragilisWarning, match="AGPL-3.0"):
        records = motions.load_records("esrm20")
    assert [record.name for record in records[:2]] == ["esrm20-0", "esrm20-100"]
    assert len({record.name for record in records}) == 200
    assert len(set(originals(records))) == 163  # As found by comparing every two, sample by sample.
    table = esrm20_mirror / ORIGIN / "scripts/vmtk/outputs/nonlinear_dynamic/imls.csv"
    published = np.loadtxt(table, delimiter=",")
    ratios = motions.intensity_table(records, MEASURES)[MEASURES] / published
    assert ratios["PGA"].to_numpy() == pytest.approx(1, rel=1e-9)
    # ESRM20's SA follows the absolute acceleration, which is above the pseudo-acceleration.
    assert ratios.median().to_numpy() == pytest.approx(1, rel=0.01)
    assert 0.88 < ratios.min(axis=None) < ratios.max(axis=None) < 1.005
    absolute = [[absolute_acceleration(one, T) for T in (0.3, 0.6, 1.0)] for one in records]
    assert absolute == pytest.approx(published[:, 1:], rel=0.02)

    monkeypatch.setenv("FRAGILIS_MIRROR", str(tmp_path / "gone"))
    with warnings.catch_warnings(action="error"):
        assert motions.load_records("esrm20") == records


def test_a_repeated_run_finds_the_downloads_and_leaves_them(monkeypatch):
    (kept := downloads_folder() / FILES[0].address).parent.mkdir(parents=True)
    kept.touch()
    with tempfile.TemporaryDirectory() as empty:
        share_downloads(Path(empty))
        monkeypatch.setenv("FRAGILIS_CACHE", empty)
        assert is_cached(FILES[0])
    assert kept.is_file()
