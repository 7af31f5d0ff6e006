import json
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import httpx
import pytest

pytestmark = pytest.mark.packaging

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("catalog", "scoring", "derivation", "fragilis")
# Guided notebooks have no presets, and tests of their own.
STUDIES = sorted(path.stem for path in (ROOT / "notebooks").glob("*.ipynb"))
RESULTS_ONLY = {"scenario-loss", "port-system", "lifecycle-simulation"}


def derived(installation):
    rows = json.loads(installation.fragilis("search", "zijlvest", "--json"))
    return [(row["id"], row["version"]) for row in rows if row["derived"]]


def run_demo(installation):
    said = installation.fragilis("demo", "--out", "my demo")
    out = installation.folder / "my demo"
    sights = said.partition("What to look at")[2].splitlines()
    paths = [installation.folder / line for line in sights if line.startswith("my demo")]
    assert len(paths) >= 5 and all(path.exists() for path in paths)
    ((id, _),) = derived(installation)
    assert id in said.partition("3. Rank")[2].partition("4. Export")[0]
    for testbed in ("nice", "groningen"):
        roots = [ElementTree.parse(file).getroot() for file in (out / testbed).rglob("*.xml")]
        assert any(root.findall(".//{*}fragilityFunction") for root in roots)
    assert len(list(out.rglob("*.png"))) >= 6 and len(list(out.rglob("*.ipynb"))) == 1


def test_the_wheel_holds_every_file_of_the_packages_and_every_notebook(wheel, repository):
    names = set(zipfile.ZipFile(wheel).namelist())
    wanted = {
        path.relative_to(repository).as_posix().replace("notebooks/", "fragilis/_notebooks/", 1)
        if top == "notebooks"
        else path.relative_to(repository).as_posix()
        for top in (*PACKAGES, "notebooks")
        for path in (repository / top).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert len(wanted) > 300
    assert {name for name in names if ".dist-info/" not in name} == wanted


def test_the_demo_runs_from_the_wheel_and_a_second_run_adds_nothing(from_wheel):
    run_demo(from_wheel)
    first = derived(from_wheel), from_wheel.fragilis("runs", "--json")
    run_demo(from_wheel)
    assert (derived(from_wheel), from_wheel.fragilis("runs", "--json")) == first


def test_the_demo_runs_when_installed_from_git(from_git):
    run_demo(from_git)


def test_the_service_and_the_guides_work_from_the_wheel(from_wheel):
    with from_wheel.started("serve") as url, httpx.Client(base_url=url, timeout=60) as client:
        for path in ("/", "/static/style.css", "/models/fuchs-2007", "/api/docs"):
            assert client.get(path).status_code == 200, path
    from_wheel.fragilis("lab", "work", "--copy-only")
    copied = list((from_wheel.folder / "work").rglob("*.ipynb"))
    assert len(copied) == len(list((ROOT / "notebooks").rglob("*.ipynb")))


@pytest.mark.parametrize("name", STUDIES)
def test_each_quick_preset_runs_from_the_wheel_and_publishes_sound_models(from_wheel, name):
    catalog = ["--catalog", "catalog.duckdb"]
    command = ["run", name, "--preset", "quick", "--publish", "--json", "--out", "out"]
    result = json.loads(from_wheel.fragilis(*command, *catalog))
    assert result["figures"] and bool(result["models"]) == (name not in RESULTS_ONLY)
    if name in RESULTS_ONLY:
        return
    if (ROOT / "docs" / "studies" / f"{name}.md").exists():
        assert set(result["thin"]) == set(result["models"])
    findings = json.loads(from_wheel.fragilis("check", *result["models"], "--json", *catalog))
    assert [finding for finding in findings if finding["severity"] == "error"] == []
