"""Notebooks run from the top, as copied by `fragilis lab` and on its kernel."""

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient

from fragilis.lab.folder import copy_notebooks
from fragilis.running.notebooks import notebook_folder

GUIDES = {
    "1-first-tour": ["MUR_LWAL-DNO_H2", "The explorer"],
    "2-your-exposure": ["wins_unrated", "Practice pin"],
    "3-model-from-a-paper": ["error: ", "0.61 → 0.66", "Erratum"],
    "4-derive-and-publish": [
        "practice-house@1 (published)",
        "practice-house<br><small><em>covered, thin, derived",
    ],
    "5-export-to-an-engine": ["taxonomy_mapping.csv", "Conversions", "'text/plain': 'True'"],
    "6-fill-the-gaps": ["Not fit for use", "To run: capacity-cloud", "Well covered", "'True'"],
}


@pytest.fixture
def work(tmp_path):
    copy_notebooks(notebook_folder(), tmp_path / "work")
    for folder in ("work", "work/guides"):
        (tmp_path / folder / "scoring.py").write_text("raise RuntimeError('a namesake of ours')")
    return tmp_path / "work"


def outputs_of(notebook, folder):
    from fragilis.lab.server import Kernels

    manager = AsyncKernelManager(kernel_spec_manager=Kernels())
    client = NotebookClient(notebook, manager, resources={"metadata": {"path": folder}})
    client.startup_timeout = 300
    client.execute(cleanup_kc=True)
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def test_the_guides_are_those_tested_and_are_stored_without_outputs():
    paths = sorted((notebook_folder() / "guides").glob("*.ipynb"))
    assert [path.stem for path in paths] == list(GUIDES)
    assert not any(cell.get("outputs") for path in paths for cell in nbformat.read(path, 4).cells)


@pytest.mark.slow
@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_runs_and_leaves_the_users_catalogue_alone(name, work, cat):
    before = cat.path.read_bytes()
    outputs = outputs_of(nbformat.read(work / "guides" / f"{name}.ipynb", 4), work / "guides")
    for expected in GUIDES[name]:
        assert expected in str(outputs)
    assert cat.path.read_bytes() == before


@pytest.mark.slow
def test_a_study_run_cell_by_cell_draws_its_figures_and_publishes_nothing(work, cat):
    (work / "mine.py").write_text("records = 8")
    notebook = nbformat.read(work / "sdof-cloud.ipynb", 4)
    (parameters,) = (c for c in notebook.cells if "parameters" in c.metadata.get("tags", ()))
    parameters.source += "\nimport mine\nrecord_count, level_count = mine.records, 6"
    outputs = outputs_of(notebook, work)
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 3
    assert "not published" in str(outputs) and cat.runs().empty
