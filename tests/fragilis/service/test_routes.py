"""The API as a client in another language meets it."""

import io
import re
import subprocess
import sys
import zipfile

import httpx
import pytest

TABLE = b"depth (m),house\n0,0\n1,0.4\n2,0.7\n"


def test_pages_cover_a_list_once(service, library):
    pages = [
        service.request("GET", f"/models?hazard=flood&limit=7&offset={offset}").json()
        for offset in (0, 7)
    ]
    expected = library.search(hazard="flood")["id"].tolist()
    assert [item["id"] for page in pages for item in page["items"]] == expected[:14]
    assert pages[0]["total"] == len(expected) > 14
    assert service.request("GET", "/models?limit=0").json()["error"] == "InvalidInputError"


def test_evaluation_converts_units_and_carries_its_warnings(service, make_model):
    service.open("curator").publish(make_model(valid_range=[(0, 0.4)]))
    query = {"at": [0.2 * 9.80665, 0.5 * 9.80665], "unit": "m/s2"}
    for _ in range(2):
        found = service.request("GET", "/models/my-frame/evaluation", params=query).json()
        assert (found["values"]["DS1"][0], found["values"]["DS2"][1]) == pytest.approx((0.5, 0.5))
        assert "outside that range" in found["warnings"][0]
    refused = service.request("GET", "/models/my-frame/evaluation?at=1&unit=kg")
    assert refused.json()["error"] == "UnitError"


def test_a_surface_is_evaluated_at_pairs(service, library):
    id = library.search(kind="fragility").query("form == 'surface'")["id"].iloc[0]
    found = service.request("GET", f"/models/{id}/evaluation?at=1&at=2&second=3&second=4").json()
    assert found["at"] == [[1, 3], [2, 4]]


def test_a_ranking_is_the_command_lines(service, cli):
    ranked = service.request("GET", "/testbeds/nice/ranking?hazard=flood&limit=1000").json()
    command = cli("rank", "nice", "--hazard", "flood", "--json", "--catalog", service.path)
    assert ranked["items"] == command.json() != []


def test_an_export_is_the_python_clients_files(service, tmp_path):
    service.open().export(ids="fuchs-2007", format="json", out=tmp_path / "set")
    answer = service.request("GET", "/export?id=fuchs-2007&format=json")
    with zipfile.ZipFile(io.BytesIO(answer.content)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert files == {file.name: file.read_bytes() for file in (tmp_path / "set").iterdir()}
    for option in ("out", "exposure", "matrix", "shape"):
        query = {"id": "fuchs-2007", "format": "json", option: str(tmp_path)}
        assert service.request("GET", "/export", params=query).status_code == 422


def test_an_upload_is_submitted_and_its_name_is_only_a_label(service, tmp_path):
    def upload(name, content):
        return service.request("POST", "/imports", "contributor", files={"files": (name, content)})

    (model,) = upload(str(tmp_path / "walls.csv"), TABLE).json()["models"]
    assert (model["status"], model["source"]) == ("submitted", "walls.csv")
    assert not (tmp_path / "walls.csv").exists()
    assert upload("notes.txt", b"a,b\nc,d\n").json()["message"].startswith("notes.txt is no table")
    (tmp_path / "on-server.csv").write_bytes(TABLE)
    named = {"files": str(tmp_path / "on-server.csv")}
    assert service.request("POST", "/imports", "curator", data=named).status_code == 422
    queue = service.request("GET", "/review/queue").json()["items"]
    assert [(row["id"], row["author"]) for row in queue] == [(model["id"], "Contributor")]


@pytest.mark.parametrize("value", ["NaN", '"\\ud800"', "[" * 500 + "]" * 500, "{"])
def test_json_that_could_not_be_read_back_is_refused(service, value):
    body = '{"runs": [{"notebook": "n", "parameters": {"a": ' + value + "}}]}"
    headers = {"Content-Type": "application/json"}
    answer = service.request("POST", "/models", "contributor", content=body, headers=headers)
    assert (answer.status_code, answer.json()["error"]) == (422, "InvalidInputError")


def test_the_documentation_needs_no_other_site(service):
    with httpx.Client(base_url=service.url, trust_env=False, verify=False, timeout=120) as client:
        page = client.get("/api/docs").text
        links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", page)
        assert len(links) >= 3 and "://" not in page
        assert [client.get(link).status_code for link in links] == [200] * len(links)


def test_health_tells_of_a_lost_file_but_not_where(service):
    assert service.request("GET", "/health").json()["status"] == "ok"
    service.path.unlink()
    answer = service.request("GET", "/health")
    assert answer.status_code == 503 and service.path.name not in answer.text


@pytest.mark.slow
def test_schemathesis_finds_no_server_error(service, tmp_path):
    (tmp_path / "openapi.json").write_bytes(service.request("GET", "/openapi.json").content)
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", "openapi.json", "--url", service.url),
        *("--header", f"Authorization: Bearer {service.tokens['curator']}"),
        *("--checks", "not_a_server_error,response_schema_conformance"),
        *("--phases", "examples,fuzzing", "--max-examples", "6", "--seed", "1"),
        *("--suppress-health-check", "all", "--request-timeout", "120", "--no-shrink"),
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert int(re.search(r"(\d+) generated", done.stdout)[1]) > 100


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/models?hazrd=flood", 422),
        ("/models?hazard=flood&hazard=earthquake", 422),
        ("/testbeds/nice/ranking?class=MCF_LWAL_MID", 422),
        ("/export?format=csv&format=json&id=fuchs-2007", 422),
        ("/export?format=csv&id=fuchs-2007&scale=EMS-98", 422),
        ("/models/fuchs-2007/evaluation?at=1&at=2&_=17", 200),
    ],
)
def test_no_parameter_of_an_address_is_passed_over(service, path, status):
    assert service.request("GET", path).status_code == status
