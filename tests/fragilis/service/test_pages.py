"""What the pages say, read over plain HTTP."""

import io
import json
import re
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from bs4 import BeautifulSoup

import fragilis
from catalog.run import Run
from fragilis.service.pages import ROUTERS

MARKUP = """<b id=x>"'&amp;{{ 7 * 7 }}</b>"""
PNG = b"\x89PNG"


def texts(page, selector):
    return [" ".join(found.get_text().split()) for found in page.select(selector)]


def test_search_pages_keep_their_filters_and_cover_the_matches_once(service, library):
    browser, found = service.browser(), []
    address = "/?hazard=flood&kind=vulnerability&text="
    while address:
        page = browser.read(address)
        found += texts(page, "tbody code")
        address = next((a["href"] for a in page.select("[rel=next]")), None)
    matches = library.search(hazard="flood", kind="vulnerability")
    assert found == [*matches.query("has_curve")["id"], *matches.query("not has_curve")["id"]]
    assert len(found) > 25 and texts(page, "option[selected]") == ["flood", "vulnerability"]


def test_a_wrong_filter_is_explained_beside_what_was_typed(service):
    page = service.browser().read("/?im=PGAA&text=fuchs", 422)
    assert "PGA" in texts(page, "[role=alert]")[0]
    assert page.select_one("details[open] [name=im]")["value"] == "PGAA"


def test_a_model_shows_its_numbers_doubts_and_past(service, make_model):
    cat, browser = fragilis.open(service.path, author="Author"), service.browser()
    misprint = {"where": "Table 1", "printed": "5.0", "stored": "0.5", "reason": "See the figure"}
    source = {"name": "Own", "doi": "10.1000/a#b", "url": "javascript:void(0)"}
    fields = {"hazard": "wind", "source": source, "misprints": [misprint]}
    cat.draft(make_model(medians=[0.5, 0.2], **fields))
    page = browser.read("/models/my-frame")
    assert "Drafted by Author" in page.text and "error median_order" in " ".join(texts(page, "li"))

    cat.publish(make_model(medians=[0.2, 0.512345], **fields), comment="In order")
    cat.publish(make_model(medians=[0.2, 0.6], **fields))
    cat.deprecate("my-frame", reason="Too old", successor="fuchs-2007")
    page = browser.read("/models/my-frame@2")
    assert texts(page, "tbody td") == ["DS1", "0.2", "0.6", "DS2", "0.512345", "0.6"]
    assert "Table 1: printed 5.0, stored 0.5. See the figure" in texts(page, "li")
    assert "A newer version has been published: my-frame@3." in texts(page, ".note")
    assert texts(page, "ol .tag") == ["deprecated", "published", "published", "draft"]
    assert "javascript:void(0)" in texts(page, "dd")
    outside = [a["href"] for a in page.select("a") if a["href"][0] not in "/#"]
    assert outside == ["https://doi.org/10.1000/a%23b"]
    assert "“Too old” Use fuchs-2007 instead." in texts(browser.read("/models/my-frame"), ".bad")[0]

    page = browser.read("/difference?after=my-frame@3")
    assert texts(page, ".changes tbody tr") == ["curve.medians[DS2] 0.512345 0.6"]
    assert texts(page, "option[selected]") == ["my-frame@2 (published)", "my-frame@3 (deprecated)"]
    (image,) = page.select("figure img")
    assert image["src"] == "/plot?id=my-frame%402&id=my-frame%403"
    assert browser.get(image["src"]).content.startswith(PNG)


def test_a_comparison_overlays_only_what_shares_axes(service, make_model):
    other = make_model("b", damage_scale="other", valid_range=[(0, 0.4)])
    fragilis.open(service.path).publish([make_model("a"), other, make_model("c", measures="SA(1)")])
    browser = service.browser()
    page = browser.read("/compare?id=a&id=c&id=b&id=a@1&id=apel-2004&id=&state=DS2")
    plots = [image["src"] for image in page.select("figure img")]
    assert plots == ["/plot?id=a%401&id=b%401&state=DS2", "/plot?id=c%401"]
    assert re.search("scales differ.*b@1 holds from 0 to 0.4 g", texts(page, "figcaption")[0])
    assert len(page.select(".beside > thead th")) == 4
    assert "cannot share axes" in browser.read("/plot?id=a&id=c", 422).text
    assert (
        "Choose up to 6"
        in browser.read("/compare?" + "&".join(f"id={n}" for n in "abcdefg"), 422).text
    )


def test_plots_drawn_at_once_are_those_drawn_alone(service):
    browser = service.browser()
    addresses = ["/plot?id=fuchs-2007", "/plot?id=groningen-s1h-logic-tree&narrow=true"]
    alone = [browser.get(address).content for address in addresses]
    with ThreadPoolExecutor(4) as pool:
        together = [answer.content for answer in pool.map(browser.get, addresses * 2)]
    assert together == alone * 2 and alone[0] != alone[1] and alone[1].startswith(PNG)


def test_the_grid_is_the_ranking_with_its_reasons(service, library):
    page = service.browser().read("/testbeds/nice?hazard=flood&method=normalised")
    ranking = library.rank("nice", hazard="flood", method="normalised")
    rows = page.select(".grid > tbody > tr")
    assert len(rows) == len(ranking) > 5
    criteria = [
        cell["title"].replace(" ", "_") for cell in page.select_one("thead").select("[title]")
    ]
    letters = {"high": "H", "medium": "M", "low": "L", "na": "–"}
    for row, expected in zip(rows, ranking.to_dict("records"), strict=True):
        assert texts(row, ".name a") == [expected["id"]]
        assert float(texts(row, ".score strong")[0]) == pytest.approx(expected["score"], abs=0.05)
        levels = ["?" if n in expected["unrated"] else letters[expected[n]] for n in criteria]
        assert texts(row, "td.criterion") == levels and len(levels) == 11
        for name, reason in zip(criteria, row.select(".reasons li"), strict=True):
            assert (
                expected["reasons"][name] in reason.text and expected["basis"][name] in reason.text
            )


def test_a_pin_and_a_gap_are_shown_as_the_export_has_them(service, make_model):
    cat, browser = fragilis.open(service.path), service.browser()
    name = "CR/LFINF+DUL/H:2"
    classes = [name, {"name": "quay", "asset_type": "wharf"}]
    cat.add_testbed(fragilis.Testbed(id="town", hazards=["hail"], classes=classes))
    cat.publish([make_model(f"m{n}", medians=[0.1, n + 1], hazard="hail") for n in range(10)])
    cat.pin("town", name, "m9@1", reason="Surveyed")
    cat.publish(cat.get("m9").replace(title="Retitled"))
    page = browser.read("/testbeds/town")
    assert texts(page, ".name a") == [f"m{n}" for n in (0, 1, 2, 3, 4, 5, 6, 7, 9)]
    assert texts(page, ".chosen .name .tag") == ["selected as version 1", "pinned", "weak"]
    assert "No hail model for a wharf" in texts(page, ".contest .bad")[0]
    whole = browser.read(page.find("a", string="All 10 candidates")["href"])
    assert len(whole.select(".name a")) == 10 and not whole.select(".bad")

    address = page.find("a", string="Export")["href"] + "&period=&im=&format="
    preview = browser.read(f"{address}json")
    assert "m9@1" in texts(preview, "[aria-label=Selection] td")
    assert "quay" in texts(preview, "[aria-label=Uncovered] td")
    archive = browser.get(f"{address}json&download=true").content
    assert archive == service.request("GET", "/export?testbed=town&format=json").content
    assert "report.html" in zipfile.ZipFile(io.BytesIO(archive)).namelist()
    cat.release("first", "town")
    cat.unpin("town", name, "m9")
    release = browser.read("/testbeds").find("a", string="first")["href"]
    assert "m9@1" in texts(browser.read(f"{release}&format=json&hazard="), "td")
    refused = browser.read(f"{address}climada&download=true", 422)
    assert "Nothing to export" in refused.text and "climada" in texts(refused, "option[selected]")


@pytest.fixture
def marked_up(service, make_model):
    """The address of each page, for a catalogue with markup wherever a user can put text."""
    cat = fragilis.open(service.path, author=MARKUP)
    curve = fragilis.curves.Lognormal(states=[MARKUP], medians=[0.2], dispersions=[0.5])
    model = make_model(
        **dict.fromkeys(["title", "table", "damage_scale", "original_id"], MARKUP),
        source=dict.fromkeys(["name", "citation", "doi", "url", "licence", "via"], MARKUP),
        misprints=[dict.fromkeys(["where", "printed", "stored", "reason"], MARKUP)],
        notes=[MARKUP],
        warnings=[MARKUP],
        curve=curve,
        hazard="hail",
    )
    run = Run(notebook=MARKUP, parameters={MARKUP: MARKUP}, models={model.id: model.hash})
    cat.publish(model, run=run, comment=MARKUP)
    cat.submit(model.replace(notes=[MARKUP, MARKUP]), comment=MARKUP)
    classes = [{"name": MARKUP, "taxonomy": model.taxonomy, "description": MARKUP}]
    cat.add_testbed(fragilis.Testbed(id="town", title=MARKUP, hazards=["hail"], classes=classes))
    cat.rate(model.id, "geography", "high", reason=MARKUP)
    cat.pin("town", MARKUP, model.id, reason=MARKUP)
    return [
        *("/?hazard=hail", "/models/my-frame@2", "/difference?after=my-frame", "/review"),
        *("/compare?id=my-frame", "/testbeds", "/testbeds/town", "/runs", f"/runs/{run.id}"),
        *("/export?testbed=town&format=json", f"/?text={MARKUP.replace('&', '%26')}"),
    ]


def test_users_text_stays_text_and_no_page_loads_script(service, marked_up):
    browser = service.browser("curator")
    for address in marked_up:
        answer = browser.get(address)
        page = BeautifulSoup(answer.text, "html.parser")
        assert MARKUP in page.text, address
        assert not page.select("b, script, style, [style]"), address
        loaded = [tag.get("src") or tag["href"] for tag in page.select("[src], link")]
        assert all(re.match(r"/\w", source) for source in loaded)
        policy = answer.headers["content-security-policy"]
        assert "default-src 'none'" in policy and not re.search("script|unsafe|http", policy)
    assert not browser.read("/models/<b>", 404).select("b")


def test_a_private_service_shows_no_page_without_signing_in(serve):
    service = serve(private=True)
    browser = service.browser()
    paths = [r.path for router in ROUTERS for r in router.routes if "GET" in r.methods]
    answers = {path: browser.get(re.sub(r"{\w+}", "nice", path)) for path in paths}
    assert [path for path, answer in answers.items() if answer.status_code != 401] == ["/sign-in"]
    assert len(paths) >= 14 and all('name="token"' in answer.text for answer in answers.values())
    assert browser.get("/static/style.css").status_code == 200


def test_a_stored_notebook_is_served_only_in_a_sandbox(service):
    outputs = [{"data": {"text/html": ["<i>", "own</i>"], "application/json": {}}}, {"text": "<u>"}]
    cells = [
        {"cell_type": "markdown", "source": ["# Title\n", r"$a*b*c\,d$ <u>"]},
        {"cell_type": "code", "source": "a <u> b", "outputs": outputs},
    ]
    stored = [json.dumps({"cells": cells}), '{"cells": 3}', ""]
    runs = [Run(notebook="n", seed=n, executed_notebook=text) for n, text in enumerate(stored)]
    service.request("POST", "/models", "contributor", json={"runs": [r.to_dict() for r in runs]})
    browser = service.browser()
    frame = browser.read(f"/runs/{runs[0].id}").iframe
    assert frame["sandbox"] == []
    for address in (frame["src"], f"{frame['src']}.ipynb"):
        answer = browser.get(address)
        assert answer.headers["content-security-policy"].startswith("sandbox; default-src 'none'")
    assert answer.text == stored[0] and "attachment" in answer.headers["content-disposition"]
    page = browser.read(frame["src"])
    assert texts(page, "h1, code, i, pre") == ["Title", r"$a*b*c\,d$", "a <u> b", "own", "<u>"]
    assert "not a Jupyter notebook" in browser.read(f"/runs/{runs[1].id}/notebook").text
    assert "without its notebook" in browser.read(f"/runs/{runs[2].id}/notebook", 404).text


def test_a_wrong_address_gets_a_page_and_the_api_a_problem(service):
    browser = service.browser()
    assert "Nearest: fuchs-2007" in browser.read("/models/fuchs-2070", 404).text
    for address, status in {"/nowhere": 404, "/?page=0": 422, "/review/publish": 405}.items():
        assert browser.read(address, status).select("[role=alert]")
    assert browser.get("/api/nowhere").json()["error"] == "NotFoundError"
    service.path.unlink()
    assert service.path.name not in browser.read("/", 503).text


@pytest.mark.slow
def test_every_testbed_and_form_of_curve_has_its_page(service, library):
    browser = service.browser()
    examples = library.search().drop_duplicates(["form", "kind"])["id"]
    assert len(examples) > 12
    for id in examples:
        for image in browser.read(f"/models/{id}").select("figure source"):
            assert browser.get(image["srcset"]).content.startswith(PNG), id
    links = browser.read("/testbeds").select("h2 a")
    assert len(links) >= 10
    for link in links:
        assert browser.read(link["href"]).select(".chosen")


@pytest.mark.slow
def test_no_odd_value_in_an_address_is_a_server_error(service):
    browser = service.browser()
    fields = {
        "/?": "text hazard taxonomy im status testbed page",
        "/compare?id=fuchs-2007&": "id state",
        "/plot?": "id",
        "/plot?id=fuchs-2007&": "state",
        "/difference?after=fuchs-2007&": "before after",
        "/testbeds/gioia-tauro?": "hazard asset_class method by",
        "/export?id=fuchs-2007&format=json&": "format im unit period scale release consequence",
        "/export?testbed=gioia-tauro&format=json&": "by with_loss strict",
        "/sign-in?": "next",
    }
    starts = [f"{path}{name}=" for path, names in fields.items() for name in names.split()]
    for start in (*starts, "/models/", "/runs/", "/testbeds/"):
        for value in ("", "%00", "%20", "%FF(%40", "9" * 400):
            assert browser.get(start + value).status_code < 500, start + value


@pytest.mark.slow
def test_a_thin_model_is_marked_on_every_page_and_is_not_selected(service, make_model):
    why, name = "Only 4 records were used.", "CR_LWAL_DUL_MID"
    quick = make_model("quick", built_for=[f"nice/{name}"], thin=why)
    cat, browser = service.open("curator"), service.browser("curator")
    cat.submit(quick)
    assert "thin" in texts(browser.read("/review"), ".tag")
    cat.publish("quick")
    assert cat.get("quick").hash == quick.hash
    assert cat.search("quick")["thin"].tolist() == [why]
    assert "thin" in texts(browser.read("/?text=quick"), ".tag")
    assert f"Warning. quick is thin: {why}" in texts(browser.read("/models/quick"), ".note")
    page = browser.read(f"/testbeds/nice?hazard=earthquake&asset_class={name}")
    assert why in texts(page, "tr.below")[-1] and "quick" not in texts(page, "tr.chosen")[0]
