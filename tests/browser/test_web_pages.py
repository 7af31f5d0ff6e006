"""The service's pages in Chromium, against `fragilis serve`."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import pytest

import fragilis
from catalog.run import Run

pytestmark = pytest.mark.browser

SCRIPT = "document.body.dataset.ran = 'yes'; top.document.body.dataset.ran = 'yes'"
OUTPUT = f"""<p>An output</p><script>{SCRIPT}</script><img src="data:," onerror="{SCRIPT}">
<img src="/from-the-notebook"><meta http-equiv="refresh" content="0; url=/from-the-notebook">"""


@pytest.fixture(scope="module")
def site(library, tmp_path_factory):
    """A private service, so that plots and frames too must come with the session."""
    cat = fragilis.open(shutil.copy(library.path, tmp_path_factory.mktemp("site")))
    tokens = {role: cat.create_token(role.title(), role) for role in ("contributor", "curator")}
    command = [sys.executable, "-m", "fragilis", "--catalog", cat.path, "serve", "--private"]
    with subprocess.Popen([*command, "--port=0", "--json"], stdout=subprocess.PIPE) as server:
        try:
            url = json.loads(b"".join(server.stdout.readline() for _ in range(4)))["url"]
            yield SimpleNamespace(url=url, cat=cat, tokens=tokens)
        finally:
            server.terminate()


@pytest.fixture
def curator(page, site):
    """Signed in. Afterwards, nothing may have been asked of another site."""
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(f"{site.url}/review")
    page.get_by_label("Token").fill(site.tokens["curator"])
    page.keyboard.press("Enter")
    page.get_by_role("heading", name="Review queue").wait_for()
    yield page
    assert [url for url in requested if not url.startswith((site.url, "data:"))] == []


def tab_to(page, selector):
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab does not reach {selector}")


def press_and_load(page, key):
    with page.expect_navigation():
        page.keyboard.press(key)


def test_the_keyboard_alone_finds_compares_and_reads_reasons(curator, site):
    page = curator
    page.goto(site.url)
    tab_to(page, "[name=text]")
    page.keyboard.type("fuchs")
    press_and_load(page, "Enter")
    tab_to(page, "[value='fuchs-2007@1']")
    page.keyboard.press("Space")
    press_and_load(page, "Enter")
    assert page.title().startswith("Comparison")
    assert page.get_by_alt_text("Plot of fuchs-2007@1").evaluate("plot => plot.naturalWidth") > 0

    page.goto(f"{site.url}/testbeds/nice?hazard=flood")
    assert page.get_by_role("dialog").count() == 0
    tab_to(page, ".why > button")
    page.keyboard.press("Enter")
    reason = site.cat.rank("nice", hazard="flood")["reasons"][0]["geography"]
    assert reason in page.get_by_role("dialog").inner_text()
    page.keyboard.press("Escape")
    assert page.get_by_role("dialog").count() == 0

    page.get_by_role("button", name="Sign out").press("Enter")
    page.get_by_label("Token").wait_for()


def test_review_takes_a_deliberate_press_and_an_override_a_reason(curator, site, make_model):
    page = curator
    with pytest.warns(fragilis.errors.FragilisWarning):
        site.cat.submit(make_model("odd", medians=[0.5, 0.2], hazard="hail"))
    page.reload()
    posted = []
    page.on("request", lambda request: request.method == "POST" and posted.append(request.url))
    page.get_by_label("Decide on odd@1").check()
    page.keyboard.press("Enter")
    page.get_by_label("Comment").fill("Read twice")
    assert posted == []
    page.get_by_role("button", name="Publish ticked").click()
    assert "median_order" in page.get_by_role("alert").inner_text()
    page.get_by_label("Reason to override").fill("Printed so")
    page.get_by_role("button", name="Publish").click()
    assert page.get_by_role("status").inner_text() == "Published: odd@1."

    page.get_by_text("Deprecate this model").click()
    page.get_by_label("Reason to deprecate").fill("A misprint")
    page.get_by_role("button", name="Deprecate").click()
    page.get_by_text("Deprecated: odd@1.").wait_for()
    comments = site.cat.history("odd")["comment"].tolist()
    assert comments == ["", "Read twice Checks overridden: Printed so", "A misprint"]


def test_a_notebooks_output_is_shown_but_runs_and_loads_nothing(curator, site, make_model):
    page = curator
    page.goto("about:blank")
    page.set_content(OUTPUT.partition("\n")[0])
    assert page.locator("[data-ran]").count() == 1, "unconfined, this output does run"

    cell = {"cell_type": "code", "outputs": [{"data": {"text/html": OUTPUT}}]}
    run = Run(notebook="own", executed_notebook=json.dumps({"cells": [cell]}))
    site.cat.draft(make_model("scripted"), run=run)
    answered = []
    page.on("response", lambda response: answered.append(response.url))
    for address in (f"/runs/{run.id}", f"/runs/{run.id}/notebook"):
        page.goto(site.url + address)
        notebook = page.frames[-1]
        notebook.get_by_text("An output").wait_for()
        assert [frame.locator("[data-ran]").count() for frame in (page, notebook)] == [0, 0]
        assert notebook.evaluate("origin") == "null"
    assert not [url for url in answered if "from-the-notebook" in url]


@pytest.mark.slow
def test_pages_fit_a_phone_and_label_their_fields(curator, site, make_model):
    page, complaints = curator, []
    long = make_model("x" * 120, title="y" * 120, hazard="hail")
    run = Run(notebook="z" * 120, parameters={"p" * 60: "q" * 120}, models={long.id: long.hash})
    site.cat.publish(long, run=run)
    site.cat.submit(long.replace(notes=["n" * 200]), comment="c" * 200)
    page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
    page.set_viewport_size({"width": 340, "height": 700})
    for address in (
        *("/?hazard=hail&im=PGA", f"/models/{long.id}@2", f"/difference?after={long.id}"),
        *(f"/compare?id={long.id}&id=fuchs-2007", "/testbeds", "/testbeds/nice", "/review"),
        *("/export?testbed=gioia-tauro&format=json", "/runs", f"/runs/{run.id}", "/sign-in"),
    ):
        page.goto(site.url + address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 340, address
        fields = page.locator("input:not([type=hidden]), select, textarea")
        assert fields.evaluate_all("all => all.every(f => f.labels.length || f.ariaLabel)"), address
    assert complaints == []


@pytest.mark.slow
def test_a_contributors_run_is_published_then_ranked_and_exported(curator, site):
    page, name = curator, "MUR/LWAL+CDN/H:2"
    area = fragilis.Testbed(
        id="town", place={"city": "Town"}, hazards=["earthquake"], classes=[name]
    )
    site.cat.add_testbed(area.replace(weights={"geography": 9}))
    with pytest.warns(fragilis.errors.FragilisWarning):
        result = fragilis.run(
            "sdof-cloud",
            preset="quick",
            record_count=22,  # With fewer than 20 the model is thin, and is not chosen.
            taxonomy=name,
            testbed="town",
            model_id="our-house",
            publish=True,
            catalog=fragilis.open(site.url, token=site.tokens["contributor"]),
        )
    (model,) = result.models
    page.goto(f"{site.url}/testbeds/town")
    assert page.locator(".chosen").count() and "our-house" not in page.content()

    page.get_by_role("link", name="Review", exact=True).click()
    page.get_by_role("link", name=model.title).click()
    page.get_by_text("Submitted by Contributor").wait_for()
    page.get_by_role("link", name=result.id).click()
    figure = page.frame_locator("iframe").locator("img").first
    assert figure.evaluate("async figure => (await figure.decode(), figure.naturalWidth)") > 0
    page.get_by_role("link", name="our-house@1").click()
    page.get_by_role("button", name="Publish").click()
    page.get_by_text("Published: our-house@1.").wait_for()

    page.get_by_role("link", name="Testbeds").click()
    page.get_by_role("link", name="town", exact=True).click()
    assert page.locator(".chosen .name a").first.inner_text() == "our-house"
    page.get_by_role("link", name="Export").click()
    page.get_by_label("Format").select_option("openquake")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download ZIP").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        exported = {row["id"]: row for row in json.loads(archive.read("manifest.json"))["models"]}
        assert (exported["our-house"]["hash"], exported["our-house"]["run"]) == (
            model.hash,
            result.id,
        )
        assert re.search(rb'<fragilityFunction[^>]* id="our-house"', archive.read("fragility.xml"))
        assert "our-house" in archive.read("taxonomy_mapping.csv").decode()
