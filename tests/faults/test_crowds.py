"""Many processes on one file or folder."""

import json
import mmap
import time

import duckdb
import pytest

import fragilis
from catalog.store import schema
from catalog.store.connection import session
from catalog.store.rows import query
from fragilis import errors
from fragilis.exporting.folder import digest, write_folder

from .children import Child
from .states import files, require_honest_manifests

WRITERS, EACH = 8, 25

PARTS = """
    SELECT (SELECT count(*) FROM model_version WHERE id LIKE 'writer-%'),
           (SELECT count(*) FROM event WHERE id LIKE 'writer-%'),
           (SELECT count(*) FROM rating WHERE model LIKE 'writer-%'),
           (SELECT count(*) FROM source WHERE name LIKE 'Study writer-%'),
           (SELECT count(*) FROM run WHERE notebook LIKE 'writer-%')
"""


@pytest.mark.slow
def test_eight_processes_publish_while_two_read(own, study, monkeypatch):
    monkeypatch.setenv("FRAGILIS_WAIT", "500")
    shares = [[study(f"writer-{w}-{n}") for n in range(EACH)] for w in range(WRITERS)]
    hashes = {id: own for share in shares for s in share for id, own in s["run"].models.items()}
    done = mmap.mmap(-1, 1)

    def write(share):
        cat = fragilis.open(own.path)
        return [cat.publish(**parts)[0].ref for parts in share]

    def read():
        cat, counts = fragilis.open(own.path), []
        while not done[0]:
            with session(cat.path) as opened:
                (count,) = set(query(opened, PARTS)[0].values())
            counts.append(count)
            for id in cat.search("writer")["id"][-1:]:
                model = cat.get(id)
                assert model.hash == hashes[id] == cat._store.run(model.run).models[id]
            time.sleep(1)
        return counts

    readers = [Child(read) for _ in range(2)]
    try:
        writers = [Child(lambda share=share: write(share)) for share in shares]
        outcomes = [writer.wait() for writer in writers]
    finally:
        done[0] = 1
    assert outcomes == [{"value": [f"{s['models'][0].id}@1" for s in share]} for share in shares]
    for reader in readers:
        counts = reader.wait()["value"]
        assert counts == sorted(counts) and any(0 < count < WRITERS * EACH for count in counts)
    stored = own._store.published(id=list(hashes))
    assert {model.id: model.hash for model in stored} == hashes and len(hashes) == 200
    with session(own.path) as opened:
        assert list(query(opened, PARTS)[0].values()) == [200] * 5


@pytest.mark.slow
def test_processes_that_create_one_catalogue_at_once_share_it(
    small, small_literature, home, make_model
):
    def work(number):
        return len(fragilis.open(home / "new.duckdb").publish(make_model(f"first-{number}")))

    children = [Child(lambda number=number: work(number)) for number in range(3)]
    assert [child.wait() for child in children] == [{"value": 1}] * 3
    assert len(fragilis.open(home / "new.duckdb").search()) == len(small.search()) + 3
    assert set(files(home)) == {"new.duckdb"}


def test_exports_to_one_folder_do_not_mix(home):
    def export(number):
        made = {f"{name}.csv": f"{number}".encode() for name in range(number, number + 20)}
        listed = [{"name": name, "sha256": digest(content)} for name, content in made.items()]
        made["manifest.json"] = json.dumps({"generator": "fragilis", "files": listed}).encode()
        for _ in range(2):
            write_folder(made, home)

    children = [Child(lambda number=number: export(number)) for number in range(4)]
    assert [child.wait() for child in children] == [{"value": None}] * 4
    require_honest_manifests(home)
    assert len(files(home)) == 21


def test_a_program_that_outlives_a_migration_stops_using_the_file(own, home, make_model):
    with duckdb.connect(own.path) as raw:
        sql = "UPDATE fragilis SET value = ? WHERE name = 'schema_version'"
        raw.execute(sql, [schema.SCHEMA_VERSION + 1])
    before = files(home)
    for use in (
        own.search,
        lambda: own.publish(make_model()),
        lambda: own.create_token("A", "reader"),
    ):
        with pytest.raises(errors.CatalogError, match="Upgrade Fragilis"):
            use()
    assert files(home) == before
