import json
import os
import shutil
import tarfile
from dataclasses import dataclass
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "Agg"

_SHARED = Path(__file__).resolve().parents[2] / "shared"
# Set before any fixture runs, and inherited by child processes: no test reaches the real host.
_MIRROR = Path(os.environ.get("FRAGILIS_MIRROR") or _SHARED / "mirror")
if not _MIRROR.is_dir():
    _MIRROR = _SHARED / "mirror"
os.environ["FRAGILIS_MIRROR"] = str(_MIRROR := _MIRROR.resolve())


@pytest.fixture(autouse=True)
def private_directories(tmp_path, monkeypatch):
    """No test touches the user's own catalogue or saved analyses."""
    monkeypatch.setenv("FRAGILIS_CATALOG", str(tmp_path / "catalog.duckdb"))
    monkeypatch.setenv("FRAGILIS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("FRAGILIS_MIRROR", str(_MIRROR))


@pytest.fixture(scope="module")
def module_cache(tmp_path_factory):
    """For a module's fixtures that run analyses: they are set up before `private_directories`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FRAGILIS_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def samples():
    folder = Path(os.environ.get("FRAGILIS_SAMPLES", _SHARED / "samples"))
    if not folder.is_dir():
        pytest.skip("third-party sample files are absent; FRAGILIS_SAMPLES names their folder")
    return folder


@pytest.fixture(scope="session")
def mirror():
    """The folder with the open libraries' files, from which every test's imports read."""
    if not _MIRROR.is_dir():
        pytest.skip("the open libraries' files are absent; FRAGILIS_MIRROR names their folder")
    return _MIRROR


@pytest.fixture(scope="session")
def esrm20_mirror(mirror, tmp_path_factory):
    """A mirror that also has ESRM20's 200 records. A test names it in FRAGILIS_MIRROR."""
    archive = next(mirror.glob("*/esrm20_vulnerability/*/scripts/vmtk/gmrs.tar.xz"), None)
    if archive is None:
        pytest.skip("ESRM20's records are absent; FRAGILIS_MIRROR names the folder with them")
    root = tmp_path_factory.mktemp("esrm20-mirror")
    source, target = mirror, root
    for part in archive.relative_to(mirror).parts:
        target.mkdir(exist_ok=True)
        for entry in source.iterdir():
            if entry.name not in (part, "gmrs"):
                (target / entry.name).symlink_to(entry)
        source, target = source / part, target / part
    with tarfile.open(archive) as files:
        files.extractall(target.parent, filter="data")
    yield root
    shutil.rmtree(root)


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """One catalogue with the bundled literature, for tests that only read."""
    import fragilis

    return fragilis.open(tmp_path_factory.mktemp("library") / "catalog.duckdb")


@pytest.fixture
def cat(library, tmp_path):
    """A catalogue of this test's own, which is also the command line's default."""
    import fragilis

    return fragilis.open(shutil.copy(library.path, tmp_path / "catalog.duckdb"))


@pytest.fixture
def make_model():
    """A sound lognormal fragility model, with any fields changed."""
    import fragilis

    def make(id="my-frame", medians=(0.2, 0.5), dispersions=(0.6, 0.6), **changes):
        states = [f"DS{number + 1}" for number in range(len(medians))]
        fields = {
            "title": "A frame",
            "kind": "fragility",
            "hazard": "earthquake",
            "source": fragilis.Source(name="Own work (2026)", citation="Own work.", licence="CC0"),
            "table": "Table 1",
            "taxonomy": "CR/LFINF+DUL/H:2",
            "method": "analytical",
            "measures": "PGA",
            "damage_scale": "own",
            "curve": fragilis.curves.Lognormal(
                states=states, medians=medians, dispersions=dispersions
            ),
        }
        return fragilis.Model(id=id, **fields | changes)

    return make


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command in this process: `cli("search", "--json").json()`."""
    from fragilis.cli import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
