import inspect
import re
import socket

import duckdb
import pytest

import fragilis
from catalog.bundle import bundle_bytes
from catalog.store import FileStore
from fragilis import errors
from fragilis.remote import RemoteStore
from fragilis.service.access import FailedSignIns, TooManyFailuresError
from fragilis.service.guard import GuardedStore

OPEN_TO_CONTRIBUTORS = {"/models", "/imports", "/review/submit"}


def operations(service):
    """Every route of the running application, as (method, path)."""
    paths = service.request("GET", "/openapi.json").json()["paths"]
    return [
        (method.upper(), re.sub(r"{\w+}", "nice", path.removeprefix("/api/v1")))
        for path, methods in paths.items()
        for method in methods
    ]


def test_every_write_route_refuses_a_missing_revoked_or_weak_token(serve):
    service = serve(failed_sign_ins=1000)
    writes = [
        (method, path)
        for method, path in operations(service)
        if (method != "GET" and not path.startswith("/queries/")) or path == "/backup"
    ]
    assert len(writes) >= 13
    before = service.path.read_bytes()
    for method, path in writes:
        expected = {None: 401, "revoked": 401, "reader": 403}
        if path not in OPEN_TO_CONTRIBUTORS:
            expected["contributor"] = 403
        found = {role: service.request(method, path, role).status_code for role in expected}
        assert found == expected, (method, path)
    assert service.path.read_bytes() == before


def test_a_private_service_shows_only_its_health(serve):
    service = serve(private=True)
    answered = [p for m, p in operations(service) if service.request(m, p).status_code != 401]
    assert answered == ["/health"]
    with pytest.raises(errors.AuthenticationError, match="FRAGILIS_TOKEN"):
        service.open()
    assert service.open("reader").get("fuchs-2007").version == 1


def test_each_method_of_the_store_is_remote_and_each_write_guarded():
    methods = {n: m for n, m in vars(FileStore).items() if inspect.isfunction(m) and n[0] != "_"}
    writes = {name for name, method in methods.items() if "write=True" in inspect.getsource(method)}
    assert {"save", "review"} <= writes <= set(vars(GuardedStore))
    assert set(methods) - {"sql"} <= set(vars(RemoteStore))


def test_a_token_is_stored_hashed_and_ends_when_revoked(service, cli, make_model):
    made = cli("--catalog", service.path, "token", "create", "New", "--role", "curator", "--json")
    token = made.json()["token"]
    cat = fragilis.open(service.url, token=token, author="Someone else")
    cat.publish(make_model())
    assert cat.history("my-frame")["author"].tolist() == ["New"]
    assert token not in cli("token", "list", "--json").out
    with duckdb.connect(service.path, read_only=True) as raw:
        assert token.split("_", 2)[2] not in str(raw.sql("FROM token").fetchall())
    assert cli("token", "revoke", made.json()["id"], "--json").json()[0]["revoked"]
    with pytest.raises(errors.AuthenticationError, match="revoked"):
        cat.search()
    with pytest.raises(errors.InvalidInputError, match="needs the catalogue file"):
        service.open("curator").create_token("Another", "curator")


def test_a_contributors_publication_waits_for_a_curator(service, make_model):
    contributor, curator = service.open("contributor"), service.open("curator")
    scope = {"testbed": "nice", "hazard": "earthquake"}
    scope["asset_class"] = curator.testbed("nice").classes[0].name
    before = curator.rank(**scope)
    rival = curator.get(before["id"][0])
    model = make_model(taxonomy=scope["asset_class"], study=rival.study or rival.id)
    fields = {"criterion": "asset", "level": "na", "reason": "Ours is better", "author": "Curator"}
    with pytest.warns(errors.FragilisWarning, match="Submitted for review, not published"):
        contributor.publish(model, ratings=[fragilis.Rating(model=model.study, **fields)])
    assert curator.rank(**scope).equals(before)
    assert f"rates {model.study} na on asset (Contributor, user)" in repr(curator.diff("my-frame"))

    late = fragilis.Rating(model="my-frame", **fields)
    with pytest.raises(errors.InvalidInputError, match="belongs to no new draft or submission"):
        contributor.submit(model, ratings=[late])
    curator.publish("my-frame")
    assert rival.id not in curator.rank(**scope)["id"].tolist()
    assert curator.history("my-frame")["author"].tolist() == ["Contributor", "Curator"]


def test_a_contributor_cannot_rate_or_edit_testbeds_by_any_way(service, make_model, tmp_path):
    cat = service.open("contributor")
    weighted = cat.testbed("nice").replace(weights={"asset": 9})
    rating = fragilis.Rating(
        model="fuchs-2007", criterion="asset", level="na", reason="r", author="Curator"
    )

    def imported(**contents):
        (tmp_path / "set.json").write_bytes(bundle_bytes([make_model()], **contents))
        cat.import_files(tmp_path / "set.json", update=True)

    for attempt in (
        lambda: cat.rate("fuchs-2007", "asset", "na", reason="r"),
        lambda: cat.set_weights("nice", {"asset": 9}),
        lambda: cat.add_testbed(weighted, replace=True),
        lambda: cat.deprecate("fuchs-2007", reason="r"),
        lambda: imported(testbeds=[weighted]),
        lambda: service.open("reader").draft(make_model()),
    ):
        with pytest.raises(errors.PermissionDeniedError):
            attempt()
    with pytest.raises(errors.InvalidInputError, match="have a curator rate"):
        imported(ratings=[rating])
    assert cat.queue(drafts=True).empty
    with pytest.warns(errors.FragilisWarning, match="Submitted for review"):
        imported(testbeds=[cat.testbed("nice")])


def test_the_server_checks_what_a_client_did_not(service, make_model):
    body = {"models": [make_model(medians=[0.5, 0.2]).to_dict()], "status": "published"}
    refused = service.request("POST", "/models", "curator", json=body)
    assert (refused.status_code, refused.json()["error"]) == (422, "InvalidInputError")
    body["models"][0] |= {"bundled": True, "status": "published", "run": "run-1"}
    stored = service.request("POST", "/models", "contributor", json=body | {"override": "Mine"})
    (model,) = stored.json()["models"]
    assert (model["status"], model["bundled"], model["run"]) == ("submitted", False, None)
    refused = service.request("POST", "/review/publish", "curator", json={"ids": ["my-frame"]})
    assert "median_order" in refused.json()["message"]


def test_failed_sign_ins_are_limited_without_locking_colleagues_out(serve):
    service = serve(failed_sign_ins=2)
    assert service.request("GET", "/me", "curator").json() == {"name": "Curator", "role": "curator"}
    answers = [service.request("GET", "/me", role) for role in ("wrong", "revoked", "reader")]
    assert [answer.status_code for answer in answers] == [401, 401, 429]
    assert 0 < int(answers[-1].headers["Retry-After"]) <= 300
    assert service.open("curator").role == "curator"
    with pytest.raises(errors.AuthenticationError, match="Too many failed sign-ins"):
        service.open("reader")


def test_failures_count_for_one_address_and_for_a_time():
    now = [0.0]
    failures = FailedSignIns(2, 60, clock=lambda: now[0])
    for now[0] in (0, 10):
        failures.record("a")
    failures.require_allowed("b")
    with pytest.raises(TooManyFailuresError, match="in 50 s"):
        failures.require_allowed("a")
    now[0] = 60
    failures.require_allowed("a")


def test_large_bodies_are_refused_stated_or_not(serve, make_model):
    service = serve(max_body_mb=0.01)
    chunks = (b" " * 1000 for _ in range(11))
    assert service.request("POST", "/models", "curator", content=chunks).status_code == 413
    with pytest.raises(errors.InvalidInputError, match=r"larger than the 0\.01 MB"):
        service.open("curator").draft(make_model(notes=["long " * 2_000_000]))


def test_only_our_own_names_are_answered_to(service):
    assert service.url.startswith("http://127.0.0.1:")
    assert service.request("GET", "/health", headers={"Host": "other.test"}).status_code == 400


def test_a_wrong_address_is_explained(service, cli):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        port = unused.getsockname()[1]
        assert "Cannot reach" in cli("search", "--catalog", f"http://127.0.0.1:{port}").err
    assert "no Fragilis API" in cli("search", "--catalog", f"{service.url}/models").err
    assert "no service's address" in cli("search", "--catalog", "ftp://127.0.0.1").err
    assert fragilis.open(f"{service.url}/api/v1/").location == service.url
    taken = service.url.rpartition(":")[2]
    assert "Choose another --port" in cli("serve", "--port", taken).err
