"""Metadata in the Risk Data Library Standard 1.0, which describes curves but holds none."""

import hashlib
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from catalog.errors import FragilisWarning, InvalidInputError
from catalog.measures import IntensityMeasure
from catalog.places import Place
from catalog.vocabulary import REPAIR_COST
from catalog.writers.entries import Entry, Written
from catalog.writers.text import json_bytes

SCHEMA = "https://docs.riskdatalibrary.org/en/1__0__0/rdls_schema.json"
# Stands for an address that the standard requires and the user has not given.
_UNSTATED = "about:blank"

_LISTS = {
    "fragility": "fragility",
    "vulnerability": "vulnerability",
    "consequence": "damage_to_loss",
}
_HAZARDS = {
    "earthquake": {"type": "earthquake", "process": "ground_motion"},
    "ground_failure": {"type": "earthquake"},
    "flood": {"type": "flood"},
    "wind": {"type": "strong_wind"},
    "landslide": {"type": "landslide", "process": "landslide_general"},
    "debris_flow": {"type": "landslide", "process": "landslide_mudflow"},
    "tsunami": {"type": "tsunami", "process": "tsunami"},
    "volcano": {"type": "volcanic"},
    "wildfire": {"type": "wildfire"},
    "drought": {"type": "drought"},
}
_COST_METRICS = {"vulnerability": "mean_damage_ratio", "consequence": "mean_loss_ratio"}
_MEASURES = {"flood_depth": "wd", "EMS98": "EMS"}
_TABLES = ("tabulated", "consequence", "affected_share", "discrete_loss")
_FAMILIES = ("lognormal", "capped_lognormal", "normal", "weibull", "logistic", "demand")


def write(
    entries: Sequence[Entry],
    resources: Mapping[str, bytes],
    title: str,
    place: Place,
    *,
    publisher: str | None,
    licence: str | None,
) -> Written:
    """`publisher` is `Name <e-mail or URL>`, and `licence` the URL of the set's licence."""
    written = Written()
    if licence and not re.fullmatch(r"https?://\S+", licence):
        raise InvalidInputError(f"RDLS takes the URL of a licence, not {licence!r:.60}.")
    if not (publisher and licence):
        written.notes.append(
            f"rdls.json has {_UNSTATED} for what was not given. Before you publish it, export "
            "with --publisher and --licence, and check that the models' licences allow it."
        )
    if licence:
        _warn_of_wider_licence(entries, licence)
    functions: dict[str, list[dict[str, Any]]] = {}
    for entry in entries:
        if entry.model.method:
            functions.setdefault(_LISTS[entry.model.kind], []).append(_function(entry))
    if left := [entry.name for entry in entries if not entry.model.method]:
        written.notes.append(
            f"RDLS requires a method, so rdls.json does not list {len(left)} model(s) that state "
            f"none, such as {left[0]}. They are in models.csv."
        )
    entity = _entity(publisher)
    sources = dict.fromkeys(e.model.source.citation or e.model.source.name for e in entries)
    content = hashlib.sha256(b"".join(resources[name] for name in sorted(resources))).hexdigest()
    dataset = {
        "id": f"fragilis-{content[:16]}",
        "title": f"Fragility and vulnerability models: {title}",
        "risk_data_type": ["vulnerability"],
        **dict.fromkeys(["publisher", "creator", "contact_point"], entity),
        "spatial": _spatial(entries, place),
        "license": licence or _UNSTATED,
        "lineage": {
            "description": "Selected with Fragilis; manifest.json gives versions and conversions.",
            "sources": [
                {"id": str(number), "name": name, "type": "model", "used_in": "vulnerability"}
                for number, name in enumerate(sources, 1)
            ],
        },
        "resources": [
            {"id": name, "title": name, "media_type": "text/csv"}
            | {"description": f"The table {name.removesuffix('.csv')} of the set."}
            for name in sorted(resources)
        ],
        **({"vulnerability": {"functions": functions}} if functions else {}),
        "links": [{"href": SCHEMA, "rel": "describedby"}],
    }
    written.files["rdls.json"] = json_bytes({"datasets": [dataset]})
    return written


def _warn_of_wider_licence(entries: Sequence[Entry], licence: str) -> None:
    """It is not refused, since the publisher may have an agreement of their own."""
    barred = next((e.model for e in entries if "-NC" in e.model.source.licence), None)
    if barred and "-nc" not in licence.lower():
        warnings.warn(
            f"rdls.json offers the set under {licence}, but {barred.id} is under "
            f"{barred.source.licence}, which allows no commercial use. Check before you publish.",
            FragilisWarning,
            stacklevel=2,
        )


def _entity(publisher: str | None) -> dict[str, str]:
    if not publisher:
        return {"name": "Not stated", "url": _UNSTATED}
    pattern = r"([^<>]*[^<>\s])\s*<(?:(https?://[^\s<>]+)|([^\s<>@]+@[^\s<>@]+))>"
    if not (found := re.fullmatch(pattern, publisher.strip()[:500])):
        raise InvalidInputError(
            f"Write the publisher as 'Name <e-mail or URL>', not {publisher!r:.60}."
        )
    return {"name": found[1], **({"url": found[2]} if found[2] else {"email": found[3]})}


def _spatial(entries: Sequence[Entry], place: Place) -> dict[str, Any]:
    """The testbed's country, or else those of the models if each names some."""
    import pycountry

    own = [entry.model.region.countries for entry in entries]
    codes = [place.country] if place.country else sorted(set().union(*own)) if all(own) else []
    found = [pycountry.countries.get(alpha_2=code) for code in codes]
    if not (countries := [country.alpha_3 for country in found if country]):
        return {"scale": "global"}
    scale = "regional" if countries[1:] else "sub-national" if place.city else "national"
    return {"scale": scale, "countries": countries}


def _function(entry: Entry) -> dict[str, Any]:
    model, form = entry.model, entry.model.require_curve().form
    closed = "math_parametric" if form in _FAMILIES else "math_bespoke"
    category = "buildings" if model.asset_type == "building" else "infrastructure"
    deaths = model.loss.startswith("fatality")
    metric = "casualty_ratio_vulnerability" if deaths else model.purpose[1]
    metric = "probability" if model.kind == "fragility" else metric
    # The standard's hazard requires a measure, which a consequence model does not have.
    hazard = _HAZARDS.get(entry.hazard) if model.measures else None
    if hazard:
        hazard = hazard | {"intensity_measure": _measure(model.measures[0])}
    details = [model.title, f"Hazard: {entry.hazard}", f"Source: {model.source.name}"]
    details += [f"Classes: {', '.join(entry.classes)}"] if entry.classes else []
    fields = {
        "id": entry.name,
        "approach": model.method,
        "relationship": "discrete" if form in _TABLES else closed,
        "hazard_primary": hazard,
        "category": "population" if deaths else category,
        "impact_type": "direct",
        "impact_metric": _COST_METRICS[model.kind] if metric == REPAIR_COST else metric,
        "analysis_details": ". ".join(details) + ".",
        "damage_scale_name": model.damage_scale,
        "damage_states_names": list(model.states),
    }
    return {name: value for name, value in fields.items() if value}


def _measure(measure: IntensityMeasure) -> str:
    return f"{_MEASURES.get(measure.name, measure.label)}:{measure.unit or '-'}"
