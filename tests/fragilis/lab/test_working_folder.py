import pytest

from catalog.errors import InvalidInputError
from fragilis.lab.folder import Copied, copy_notebooks


@pytest.fixture
def source(tmp_path):
    (tmp_path / "source" / "guides").mkdir(parents=True)
    for name in ("a", "b", "guides/c"):
        (tmp_path / "source" / f"{name}.ipynb").write_text("first")
    return tmp_path / "source"


def test_an_upgrade_renews_what_is_untouched_and_keeps_edits(source, tmp_path):
    work = tmp_path / "work"
    assert copy_notebooks(source, work) == Copied(added=["a.ipynb", "b.ipynb", "guides/c.ipynb"])
    (work / "a.ipynb").write_text("mine")
    assert copy_notebooks(source, work) == Copied(kept=["a.ipynb"])
    for name in ("a.ipynb", "b.ipynb"):
        (source / name).write_text("second")
    (work / "guides" / "c.ipynb").unlink()
    assert copy_notebooks(source, work) == Copied(
        added=["guides/c.ipynb"], updated=["b.ipynb"], kept=["a.ipynb"], outdated=["a.ipynb"]
    )
    assert [(work / name).read_text() for name in ("a.ipynb", "b.ipynb")] == ["mine", "second"]


@pytest.mark.parametrize("record", [None, "{", "3", '{"a.ipynb": null}'])
def test_a_namesake_is_kept_whatever_the_record_says(source, tmp_path, record):
    (tmp_path / "a.ipynb").write_text("mine")
    (tmp_path / "b.ipynb").mkdir()
    if record:
        (tmp_path / ".fragilis-notebooks.json").write_text(record)
    assert copy_notebooks(source, tmp_path).kept == ["a.ipynb", "b.ipynb"]
    assert (tmp_path / "a.ipynb").read_text() == "mine"


def test_a_folder_that_cannot_be_used_is_named(source):
    with pytest.raises(InvalidInputError, match="holds the originals"):
        copy_notebooks(source, source / "guides")
    (source.parent / "file").touch()
    with pytest.raises(InvalidInputError, match="Name a folder that you can write to"):
        copy_notebooks(source, source.parent / "file")


def test_the_command_copies_studies_and_guides_but_only_studies_are_listed(cli, tmp_path):
    added = cli("lab", tmp_path / "work", "--copy-only", "--json").json()["added"]
    studies = [f"{item['name']}.ipynb" for item in cli("notebooks", "--json").json()]
    assert [name for name in added if "/" not in name] == studies
    assert len([name for name in added if name.startswith("guides/")]) == 6
