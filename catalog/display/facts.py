"""A model's description and parameters as plain text, for terminals and pages alike."""

from typing import Any

from catalog.curves import (
    Capacity,
    ConsequenceTable,
    Curve,
    Lognormal,
    Mixture,
    StateDependent,
    Tabulated,
)
from catalog.curves.state_dependent import by_initial_state
from catalog.entry import Entry
from catalog.ratios import single_part
from catalog.thin import why_thin

Rows = list[dict[str, Any]]


def facts(model: Entry) -> dict[str, str]:
    """What is stated about a model, under headings."""
    source = model.source
    canonical = model.parsed_taxonomy.canonical
    ranges = zip(model.valid_range, model.measures, strict=False)
    stated = {
        "Id": model.ref + (f" ({model.status})" if model.status else ""),
        "Thin": (why := why_thin(model)) and f"{why} It is chosen only if pinned.",
        "Kind": f"{model.kind}; {model.hazard}; {model.asset_type}",
        "Class": model.taxonomy + (f" = {canonical}" if canonical != model.taxonomy else ""),
        "Made for": ", ".join(model.built_for),
        "Region": model.region.with_country_names(),
        "Method": model.method,
        "Measure": "; ".join(map(str, model.measures)),
        "Periods": "; ".join(f"{_text(m.periods)} s" for m in model.measures if m.periods),
        "Valid range": "; ".join(f"{low:g} to {high:g} {m.unit}" for (low, high), m in ranges),
        "Damage scale": model.damage_scale,
        "Loss": model.loss,
        "Ratio of": (part := single_part(model)) and f"the {part} value",
        "Conditions": "; ".join(f"{key} = {_text(v)}" for key, v in model.conditions.items()),
        "Observations": model.sample and str(model.sample.observations),
        "Curve": model.curve.form if model.curve else "no parameters are available",
        "Source": source.citation or source.name,
        "DOI": source.doi,
        "Link": source.url,
        "Taken from": ", ".join(filter(None, [source.via, model.table])),
        "Original id": model.original_id,
        "Licence": source.licence or "not stated",
        "Run": model.run,
    }
    return {heading: text for heading, text in stated.items() if text}


def remarks(model: Entry) -> list[tuple[str, str]]:
    """Warnings, misprints, explanations and notes, each with its heading."""
    misprints = [
        f"{m.where}: printed {m.printed!r}, "
        f"{f'stored {m.stored!r}' if m.stored else 'with no value in its place'}. {m.reason}"
        for m in model.misprints
    ]
    return [
        *(("Warning", text) for text in model.warnings),
        *(("Misprint", text) for text in misprints),
        *((f"Check ({rule})", text) for rule, text in model.explanations.items()),
        *(("Note", text) for text in model.notes),
    ]


def parameter_tables(curve: Curve, title: str = "") -> list[tuple[str, Rows]]:
    """Every parameter of a curve, as titled tables."""
    fields = {name: value for name, value in curve if name != "form" and value not in (None, "")}
    parts = _parts(curve)
    columns = _columns(curve, fields)
    for name in ("states", "curve", "curves", "branches"):
        fields.pop(name, None)
    single = [{"parameter": name, "value": _text(v)} for name, v in fields.items() if v != ()]
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    own = [table for table in (single, rows if len(columns) > 1 else []) if table]
    tables = [("" if index else title, table) for index, table in enumerate(own)]
    for name, part in parts:
        tables += parameter_tables(part, f"{title} {name} ({part.to_dict()['form']})".strip())
    return tables


def _parts(curve: Curve) -> list[tuple[str, Curve]]:
    if isinstance(curve, Mixture):
        return [(f"{b.name}, weight {b.weight:g}", b.curve) for b in curve.branches]
    if isinstance(curve, StateDependent):
        return [(f"From {state}", part) for state, part in by_initial_state(curve)]
    held = [getattr(curve, "curve", None), *getattr(curve, "curves", ())]
    return [(", ".join(part.outputs), part) for part in held if part]


def _columns(curve: Curve, fields: dict[str, Any]) -> dict[str, Any]:
    """The parameters that form columns, which are taken out of `fields`."""
    if isinstance(curve, Tabulated):
        columns = {"intensity": fields.pop("levels")}
        columns |= dict(zip(curve.states, fields.pop("values"), strict=True))
        return columns | ({"variation": fields.pop("variations")} if curve.variations else {})
    if isinstance(curve, ConsequenceTable):
        quantities = fields.pop("quantities")
        spreads = zip(quantities, fields.pop("variations", ()), strict=False)
        columns = {
            "state": curve.states,
            **dict(zip(quantities, fields.pop("values"), strict=True)),
        }
        return columns | {f"{quantity} variation": row for quantity, row in spreads}
    if isinstance(curve, Capacity):
        return {name: fields.pop(name) for name in ("displacements_m", "forces_kn")}
    per_state = [
        name
        for name, value in fields.items()
        if isinstance(value, tuple) and len(value) == len(curve.outputs)
        if name not in ("states", "curves", "branches", "coefficients", "extent")
        if curve.dimensions == 1 or name != "slopes"
    ]
    columns = {"state": curve.outputs, **{name: fields.pop(name) for name in per_state}}
    if not isinstance(curve, Lognormal) and (same := curve.as_lognormal()):
        columns |= {"medians": same.medians, "dispersions": same.dispersions}
    return columns


def _text(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_text(item)}" for key, item in value.items())
    if isinstance(value, tuple):
        return ", ".join(map(_text, value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)
