import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pytest

import fragilis
from catalog.library.reports import Contents
from catalog.store import lifecycle, schema
from fragilis import errors

HOLD = """
import duckdb, sys
held = duckdb.connect(sys.argv[1])
print(flush=True)
sys.stdin.readline()
"""


@pytest.fixture
def holder(cat):
    command = [sys.executable, "-c", HOLD, cat.path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        yield process


def test_a_held_file_is_waited_for_and_its_holder_named(cat, holder, monkeypatch):
    monkeypatch.setenv("FRAGILIS_WAIT", "0.2")
    with pytest.raises(errors.CatalogBusyError, match=f"PID {holder.pid}"):
        cat.search()
    monkeypatch.delenv("FRAGILIS_WAIT")
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(cat.get, "fuchs-2007")
        holder.stdin.close()
        assert waiting.result().id == "fuchs-2007"


def test_threads_read_and_write_together(cat, make_model):
    def work(number):
        cat.publish(make_model(f"thread-{number}"))
        return cat.get(f"thread-{number}").version

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == [1] * 8


@pytest.mark.parametrize("content", [b"", b"a,b\n1,2\n", b"SQLite format 3\0" + bytes(5000)])
def test_a_file_that_is_no_catalogue_is_left_alone(tmp_path, content):
    (path := tmp_path / "data.csv").write_bytes(content)
    with pytest.raises(errors.CatalogError, match="not a Fragilis catalogue"):
        fragilis.open(path)
    assert path.read_bytes() == content


def test_another_duckdb_database_is_left_alone(tmp_path):
    with duckdb.connect(path := tmp_path / "other.duckdb") as other:
        other.execute("CREATE TABLE mine AS SELECT 1")
    before = path.read_bytes()
    with pytest.raises(errors.CatalogError, match="not a Fragilis catalogue"):
        fragilis.open(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("share", [0.001, 0.3])
def test_a_truncated_catalogue_is_named_as_damaged(cat, share):
    whole = cat.path.read_bytes()
    cat.path.write_bytes(cut := whole[: int(len(whole) * share)])
    with pytest.raises(errors.CatalogError, match="damaged or cut short"):
        fragilis.open(cat.path).rank("nice")
    assert cat.path.read_bytes() == cut


def test_a_newer_schema_is_refused(cat):
    with duckdb.connect(cat.path) as raw:
        raw.execute("UPDATE fragilis SET value = '999' WHERE name = 'schema_version'")
    with pytest.raises(errors.CatalogError, match=r"schema version 999.*Upgrade Fragilis"):
        fragilis.open(cat.path)


def schema_version(path):
    with duckdb.connect(path, read_only=True) as raw:
        return int(dict(raw.sql("FROM fragilis").fetchall())["schema_version"])


def test_an_older_schema_is_backed_up_and_migrated_whole(cat, make_model, monkeypatch):
    cat.publish(make_model())
    current = schema.SCHEMA_VERSION

    def migration(opened):
        opened.connection().exec_driver_sql("ALTER TABLE run ADD COLUMN cost DOUBLE")

    def failing(opened):
        migration(opened)
        opened.connection().exec_driver_sql("FROM missing")

    monkeypatch.setattr(schema, "SCHEMA_VERSION", current + 1)
    monkeypatch.setitem(schema.MIGRATIONS, current, failing)
    with pytest.raises(errors.CatalogError):
        fragilis.open(cat.path)
    assert schema_version(cat.path) == current
    monkeypatch.setitem(schema.MIGRATIONS, current, migration)
    assert fragilis.open(cat.path).get("my-frame").hash == make_model().hash
    assert schema_version(cat.path) == current + 1
    assert schema_version(f"{cat.path}.schema-{current}.backup") == current


def test_a_backup_is_a_whole_catalogue_and_replaces_nothing(cat, make_model, tmp_path):
    cat.publish(make_model())
    copy = fragilis.open(cat.backup(tmp_path / "it's a copy.duckdb"))
    assert copy.search().equals(cat.search())
    copy.publish(make_model("only-in-copy"))
    with pytest.raises(errors.CatalogError, match="exists"):
        cat.backup(copy.path)
    assert copy.get("only-in-copy").version == 1


def test_an_upgrade_refreshes_the_literature_and_keeps_the_users_work(
    tmp_path, make_model, monkeypatch
):
    def release(name, models, classes, level):
        rating = fragilis.Rating(
            model="paper",
            criterion="fidelity",
            level=level,
            reason="r",
            author="a",
            origin="report",
        )
        town = fragilis.Testbed(id="town", hazards=["earthquake"], classes=classes)
        contents = Contents(models, [rating], [town])
        monkeypatch.setattr("catalog.library.contents.load_library", lambda: contents)
        monkeypatch.setattr(lifecycle, "library_fingerprint", lambda: name)
        return fragilis.open(tmp_path / "upgraded.duckdb")

    old = release("old", [make_model("paper"), make_model("retracted")], ["CR"], "low")
    old.publish(make_model("mine"))
    old.rate("paper", "aggregation", "high", reason="I read it")
    old.set_weights("town", {"asset": 2})
    old.pin("town", "CR", "paper@1", reason="Agreed with the client")

    corrected = [make_model("paper", medians=[0.3, 0.6]), make_model("mine", title="Theirs")]
    new = release("new", corrected, ["CR", "MUR"], "medium")
    assert new.search()[["id", "version", "title"]].values.tolist() == [
        ["mine", 1, "A frame"],
        ["paper", 2, "A frame"],
    ]
    assert new.get("paper@1").curve.medians == (0.2, 0.5)
    assert new.ratings("paper")["level"].tolist() == ["medium", "high"]
    town = new.testbed("town")
    assert (len(town.classes), town.weights, town.pins[0].model) == (2, {"asset": 2}, "paper@1")

    again = release("newer", [*corrected, make_model("retracted")], ["CR", "MUR"], "medium")
    assert again.get("retracted").status == "published"
