"""Files that earlier releases wrote keep opening, with the same content and the same numbers."""

import hashlib
import json
import lzma
import re
import typing
from pathlib import Path

import numpy as np
import pytest

import fragilis
from catalog.bundle import FORMAT_VERSION
from catalog.curves import AnyCurve
from catalog.readers import read_models
from catalog.readers.entries import Reading
from catalog.store import schema, tokens
from catalog.store.connection import session, settings
from catalog.store.rows import query
from fragilis import errors
from fragilis.exporting import FORMATS

FOLDER = Path(__file__).parent / "formats"
CATALOGUES = [f"catalogue-{version}" for version in range(1, schema.SCHEMA_VERSION + 1)]
BUNDLES = [f"bundle-{version}" for version in range(1, FORMAT_VERSION + 1)]

pytestmark = pytest.mark.filterwarnings("ignore::fragilis.FragilisWarning")


def expected(name):
    path = FOLDER / f"{name}.expected.json"
    assert path.exists(), f"No example of {name}. Run tests/compatibility/write_formats.py."
    return json.loads(path.read_bytes())


def shaped_like(old, new):
    """`new` without the fields that were added since `old` was written."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: shaped_like(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [shaped_like(*pair) for pair in zip(old, new, strict=True)]
    return new


def require_kept(old, new):
    assert old and shaped_like(old, new) == old


def require_same_version(entry, model):
    require_kept(entry["model"], model.to_dict())
    assert model.hash == entry["hash"]
    if "values" in entry:
        values = model.evaluate(*entry["at"])
        assert list(values) == list(entry["values"])
        np.testing.assert_allclose(
            [*values.values()], [*entry["values"].values()], rtol=1e-10, atol=1e-14
        )


@pytest.fixture(scope="module", params=CATALOGUES)
def stored(request, tmp_path_factory):
    """An old file as this release opens it, and what it is known to hold."""
    known, path = expected(request.param), tmp_path_factory.mktemp("old") / "catalog.duckdb"
    path.write_bytes(lzma.decompress((FOLDER / f"{request.param}.xz").read_bytes()))
    return fragilis.open(path), known


def test_every_version_has_its_content_hash_numbers_and_history(stored):
    cat, known = stored
    for entry in known["versions"]:
        require_same_version(entry, cat.get("{id}@{version}".format(**entry["model"])))
    ids = dict.fromkeys(event["id"] for event in known["events"])
    require_kept(known["events"], [event for id in ids for event in cat._store.history(id)])
    with session(cat.path) as opened:
        rows = query(opened, "SELECT hash FROM model_version WHERE NOT bundled")
    assert sorted(row["hash"] for row in rows) == sorted(e["hash"] for e in known["versions"])
    assert cat.get("house").curve.medians == (0.6, 1.4)
    assert cat.get("house@1").curve.medians == (0.30000000000000004, 0.7)
    assert cat.search("mulaþing")["id"].tolist() == ["house"]


def test_ratings_testbeds_runs_queue_and_tokens_are_kept(stored):
    cat, known = stored
    own = [rating.to_dict() for rating in cat._store.ratings("town") if rating.author == "example"]
    require_kept(known["ratings"], own)
    require_kept(known["testbeds"], [cat.testbed("town").to_dict()])
    for entry in known["runs"]:
        run = cat._store.run(entry["id"])
        require_kept(entry, {"id": run.id, "run": run.to_dict()})
    queue = cat.queue(drafts=True).set_index("id")
    assert queue["ratings"].map(len).to_dict() == {"a-draft": 0, "submitted": 1}
    with session(cat.path) as opened:
        holders = [tokens.holder(opened, token["secret"]) for token in known["tokens"]]
    assert [holder and holder["name"] for holder in holders] == ["Holder", None]


def test_a_release_exports_the_models_that_it_froze(stored, tmp_path):
    cat, known = stored
    (entry,) = known["releases"]
    require_kept([entry["release"]], [release.to_dict() for release in cat._store.releases()])
    cat.export(release="town-1", format="bundle", out=tmp_path / "bundle")
    models = read_models(Reading(next(tmp_path.glob("bundle/*bundle*.json")))).models
    assert {model.ref: model.hash for model in models} == entry["models"]
    assert {"house@1", "form-lognormal@1"} <= entry["models"].keys()
    cat.export(release="town-1", format="openquake", out=tmp_path / "set")
    assert any("MUR/LWAL/H:2" in file.read_text() for file in tmp_path.glob("set/*.csv"))


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("stored", ["catalogue-1"], indirect=True)
def test_a_release_exports_the_same_bytes_as_when_it_was_made(stored, tmp_path, format):
    """The hashes are of the files that the release which wrote the catalogue exported."""
    rdls = {
        "publisher": "Example <https://example.org>",
        "licence": "https://creativecommons.org/licenses/by/4.0/",
    }
    options = {"format": format, "out": tmp_path / format} | (rdls if format == "rdls" else {})
    folder = stored[0].export(release="town-1", **options).folder
    known = json.loads((FOLDER / "catalogue-1.exported.json").read_bytes())
    assert {
        f"{format}/{path.name}": hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.iterdir()
    } == {name: digest for name, digest in known.items() if name.startswith(f"{format}/")}


def test_an_old_file_gets_todays_tables_and_literature_and_takes_new_work(
    stored, library, tmp_path
):
    def layout(cat):
        with session(cat.path) as opened:
            sql = (
                "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal"
            )
            return sorted(tuple(row.values()) for row in query(opened, sql))

    cat = fragilis.open(stored[0].backup(tmp_path / "copy.duckdb"))
    # This fails if a table or view changed without a new schema version and its migration.
    assert layout(cat) == layout(library)
    assert cat.get("withdrawn-paper").status == "deprecated"
    assert set(cat.search().query("bundled")["id"]) == set(library.search()["id"])
    assert cat.publish(cat.get("house").replace(title="Renamed"), override="A test")[0].version == 3


def test_a_file_stays_of_version_1_until_it_needs_a_later_field(make_model, tmp_path):
    def version():
        with session(path) as opened:
            return settings(opened, path)["schema_version"]

    def bundled(id):
        folder = cat.export(ids=id, format="bundle", out=tmp_path / id).folder
        return json.loads((folder / "bundle.json").read_bytes())["format_version"]

    path = tmp_path / "old.duckdb"
    path.write_bytes(lzma.decompress((FOLDER / "catalogue-1.xz").read_bytes()))
    (cat := fragilis.open(path)).publish(make_model("plain"))
    assert (version(), bundled("plain")) == ("1", 1)
    cat.publish(make_model("split", splits={"DS1": (0.5, 0.5)}))
    assert (version(), bundled("split")) == ("2", 2)
    assert not list(tmp_path.glob("*.backup"))


@pytest.mark.parametrize("name", BUNDLES)
def test_a_bundle_is_read_and_imported_whole(cat, name):
    known, bundle = expected(name), read_models(Reading(FOLDER / f"{name}.json"))
    models = {model.ref: model for model in bundle.models}
    assert len(models) == len(known["versions"])
    for entry in known["versions"]:
        require_same_version(entry, models["{id}@{version}".format(**entry["model"])])
    require_kept(known["ratings"], [rating.to_dict() for rating in bundle.ratings])
    require_kept(known["testbeds"], [testbed.to_dict() for testbed in bundle.testbeds])
    require_kept(known["runs"], [{"id": run.id, "run": run.to_dict()} for run in bundle.runs])
    cat.import_files(FOLDER / f"{name}.json")
    imported = cat._store.published(id=[model.id for model in bundle.models])
    assert {model.hash for model in imported} == {entry["hash"] for entry in known["versions"]}
    assert cat.get(cat.testbed("town").pins[0].model).hash == models["house@1"].hash


def test_a_bundle_from_a_later_release_is_refused(cat, tmp_path):
    later = json.loads((FOLDER / "bundle-1.json").read_bytes())
    later["format_version"] = FORMAT_VERSION + 1
    (tmp_path / "later.json").write_text(json.dumps(later))
    with pytest.raises(errors.FileFormatError, match="Upgrade"):
        cat.import_files(tmp_path / "later.json")


@pytest.mark.parametrize("names", [CATALOGUES, BUNDLES])
def test_every_curve_form_and_status_is_in_an_example(names):
    kinds = typing.get_args(typing.get_args(AnyCurve)[0])
    forms = {form for k in kinds for form in typing.get_args(k.model_fields["form"].annotation)}
    models = [entry["model"] for name in names for entry in expected(name)["versions"]]
    assert forms == {model["curve"]["form"] for model in models if model["curve"]}
    if names is CATALOGUES:
        statuses = {"draft", "submitted", "published", "rejected", "deprecated"}
        assert {model["status"] for model in models} == statuses


def test_the_examples_are_small_and_say_nothing_of_where_they_were_made():
    for file in FOLDER.iterdir():
        content = file.read_bytes()
        assert len(content) < 100_000
        content = lzma.decompress(content) if file.suffix == ".xz" else content
        assert not re.search(rb"/(home|tmp|Users|var|root|work)/|\broot\b|[A-Z]:\\\\Users", content)
