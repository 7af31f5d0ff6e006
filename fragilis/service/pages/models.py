"""One model, and what changed between its versions."""

import re
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from catalog.display.difference import Difference
from catalog.display.facts import facts, parameter_tables
from catalog.errors import NotFoundError
from catalog.model import Model
from fragilis.api import Catalog
from fragilis.service.pages.plots import charts
from fragilis.service.pages.rendering import render
from fragilis.service.pages.visitors import Reading
from fragilis.service.problems import collected_warnings

router = APIRouter()

_OF_SOURCE = ("Source", "DOI", "Link", "Taken from", "Original id", "Licence", "Run")


@router.get("/models/{ref}")
def model_page(request: Request, cat: Reading, ref: str) -> Response:
    events = cat._store.history(ref)
    model = _version(cat, ref, events)
    published = [event["version"] for event in events if event["status"] == "published"]
    stated = facts(model)
    with collected_warnings():
        waiting = model.status in ("draft", "submitted")
        return render(
            request,
            "model.html",
            model=model,
            charts=charts([model]),
            description={k: v for k, v in stated.items() if k not in (*_OF_SOURCE, "Id", "Kind")},
            source={name: stated[name] for name in _OF_SOURCE if name in stated},
            doi=_doi_address(model.source.doi),
            tables=parameter_tables(model.curve) if model.curve else [],
            findings=cat.check(model),
            ratings=[r for r in cat._store.ratings() if r.model in (model.id, model.study)],
            events=events,
            event=[event for event in events if event["version"] == model.version][-1],
            newest=max(published, default=0),
            **(_described(cat.diff(model.ref)) if waiting else {"difference": None}),
        )


@router.get("/difference")
def difference_page(request: Request, cat: Reading, after: str, before: str = "") -> Response:
    with collected_warnings():
        difference = cat.diff(before, after) if before else cat.diff(after)
        pair = [model for model in (difference.before, difference.after) if model]
        versions = {
            f"{event['id']}@{event['version']}": event["status"]
            for id in dict.fromkeys(model.id for model in pair)
            for event in cat._store.history(id)
        }
        options = {ref: f"{ref} ({status})" for ref, status in versions.items()}
        return render(request, "difference.html", versions=options, **_described(difference))


def _version(cat: Catalog, ref: str, events: list[dict[str, Any]]) -> Model:
    """A model that was never published is shown as its newest version."""
    try:
        return cat._store.get([ref])[0]
    except NotFoundError:
        if "@" in ref:
            raise
        return cat._store.get([f"{events[0]['id']}@{max(e['version'] for e in events)}"])[0]


def _described(difference: Difference[Model]) -> dict[str, Any]:
    pair = [model for model in (difference.before, difference.after) if model]
    return {"difference": difference, "overlays": charts(pair)}


def _doi_address(doi: str) -> str:
    """Only a DOI becomes a link, since we choose its site. A source's URL stays text."""
    return f"https://doi.org/{quote(doi)}" if re.fullmatch(r"10\.\d{4,9}/\S+", doi) else ""
