"""OpenQuake's NRML 0.4 and 0.5: fragility, vulnerability and consequence models."""

from collections.abc import Iterator
from typing import Any

from catalog.curves import Limited
from catalog.errors import FileFormatError, InvalidInputError
from catalog.files.documents import Node
from catalog.model import Model
from catalog.native import with_cells
from catalog.readers import gem_database
from catalog.readers.entries import (
    UNSPECIFIED,
    Reading,
    asset_type_of,
    entry,
    located,
    stated_licence,
)
from catalog.readers.nrml_curves import (
    attribute,
    child,
    children,
    consequence_table,
    fragility_curve,
    vulnerability_curve,
)
from catalog.readers.nrml_states import join_initial_states
from catalog.readers.openquake_terms import imt_cells, loss_name, of_loss_type, read_imt
from catalog.readers.stated_places import stated_region
from catalog.vocabulary import slug

_MODELS = ("fragilityModel", "vulnerabilityModel", "consequenceModel")
_FUNCTIONS = (
    *("fragilityFunction", "ffs", "vulnerabilityFunction", "discreteVulnerability"),
    "consequenceFunction",
)
_BUILDING_CATEGORIES = ("", "population", "contents", "occupants")


def read(root: Node, reading: Reading) -> list[Model]:
    """One model for each function. The version is told by the elements, not the namespace."""
    if root.tag.casefold() != "nrml":
        raise FileFormatError(f"{reading.path} is XML, but not NRML: its root is <{root.tag}>.")
    if not (holders := children(root, *_MODELS)):
        found = ", ".join(f"<{part.tag}>" for part in root[:3]) or "nothing"
        raise FileFormatError(
            f"{reading.path} is NRML that holds {found}, not a fragility or vulnerability model, "
            "nor one of consequences."
        )
    return [model for holder in holders for model in _models(root, holder, reading)]


def _models(root: Node, holder: Node, reading: Reading) -> list[Model]:
    description = " ".join(" ".join(d.text or "" for d in children(holder, "description")).split())
    models: dict[tuple[str, str], Model] = {}
    written: dict[tuple[str, str], dict[str, str]] = {}
    for group, function in _functions(holder, reading):
        name = _name(group, function) or description
        licence = stated_licence(function.comment, description, holder.comment, root.comment)
        if "from GVD:" in description + attribute(group, "vulnerabilitySetID"):
            licence = licence or gem_database.LICENCE
        with located(f"{reading.path}, line {function.line}, function {name!r:.80}"):
            if not name:
                raise InvalidInputError("it has no id")
            content, cells = _content(group, function, reading)
            model = entry(
                name,
                context=description,
                title=f"{name} ({attribute(group, 'lossCategory')})".removesuffix(" ()"),
                taxonomy=name if name != description and "from GVD:" not in name else "",
                asset_type=_asset_type(attribute(group, "assetCategory")),
                region=stated_region(description),
                source=reading.source(description[:120], licence=licence),
                notes=[description] if len(description) > 120 else [],
                **content,
            )
            model = of_loss_type(model, attribute(group, "lossCategory"), description)
            # OpenQuake keeps a space at the end of an id, and a mapping may have copied it.
            spelled = function.get("id") or function.get("vulnerabilityFunctionID") or name
            key = (spelled, str(model.measure))
            if key in models and models[key].id != model.id:
                if model.kind == "vulnerability":
                    raise InvalidInputError("another function has the same id. Rename one")
                reading.remark(f"{name} is defined twice; as in OpenQuake, the later one counts.")
        models[key] = model
        written[key] = cells | {"id": spelled, "ratio_of": model.ratio_of}
    joined = join_initial_states(list(models.values()), description)
    return [with_cells(m, "openquake", written[key]) for key, m in zip(models, joined, strict=True)]


def _functions(holder: Node, reading: Reading) -> Iterator[tuple[Node, Node]]:
    """Each function with its group, of which only what the functions share is kept."""
    for group in children(holder, "discreteVulnerabilitySet") or [holder]:
        known = children(group, *_FUNCTIONS, "description", "limitStates", "IML")
        for part in group:
            if isinstance(part, Node) and len(known) < len(group) and part not in known:
                raise FileFormatError(
                    f"{reading.path}, line {part.line}: <{part.tag}> does not belong in "
                    f"<{group.tag}>. Correct or remove it."
                )
        # Every function searches it, and a whole group may have thousands of children.
        shared = Node(group.tag, group.attrib)
        shared.extend(children(group, "limitStates", "IML"))
        yield from ((shared, function) for function in children(group, *_FUNCTIONS))


def _name(group: Node, function: Node) -> str:
    taxonomy = "".join(part.text or "" for part in children(function, "taxonomy")).strip()
    own = attribute(function, "id", "vulnerabilityFunctionID")
    return own or taxonomy or attribute(group, "vulnerabilitySetID")


def _asset_type(category: str) -> str:
    if category.casefold() in _BUILDING_CATEGORIES:
        return "building"
    known = asset_type_of(category)
    return slug(category)[:60] or known if known == UNSPECIFIED else known


def _content(
    group: Node, function: Node, reading: Reading
) -> tuple[dict[str, Any], dict[str, str]]:
    """The model's fields, and what else the writer needs to give the function back."""
    category = attribute(group, "lossCategory")
    conditions = {} if category.casefold() in ("", "structural") else {"loss_type": category}
    fields: dict[str, Any]
    if "consequence" in function.tag.casefold():
        table = consequence_table(function, _states(group), loss_name(category or "structural"))
        fields = {"hazard": reading.hazard_of(usual="earthquake"), "conditions": conditions}
        return {**fields, "kind": "consequence", "curve": table}, {}
    levels = child(group if children(group, "IML") else function, "imls", "IML")
    imt = attribute(levels, "imt")
    measure, hazard, doubts = read_imt(imt, attribute(levels, "imlUnit"), reading)
    fields = {"hazard": hazard, "measures": [measure], "warnings": doubts}
    if "vulnerability" in function.tag.casefold():
        fields |= {"curve": vulnerability_curve(function, levels), "loss": loss_name(category)}
        return {**fields, "kind": "vulnerability"}, imt_cells(imt, measure)
    curve, cells = fragility_curve(function, _states(group))
    if isinstance(curve, Limited):
        doubts += _continuous_doubts(function)
        if curve.maximum and curve.minimum:
            fields["valid_range"] = [(curve.minimum if curve.minimum > 1e-9 else 0, curve.maximum)]
    fields |= {"kind": "fragility", "curve": curve, "conditions": conditions}
    return fields, imt_cells(imt, measure) | cells


def _states(group: Node) -> list[str]:
    if states := (child(group, "limitStates").text or "").replace(",", " ").split():
        return states
    raise InvalidInputError("<limitStates> is empty")


def _continuous_doubts(function: Node) -> Iterator[str]:
    shape = attribute(function, "shape", "type")
    if shape.casefold() not in ("", "logncdf", "lognormal"):
        yield f"The file names the shape {shape!r:.30}; OpenQuake evaluates it as lognormal."
    pairs = {(p.get("mean"), p.get("stddev")) for p in function.iter("params")}
    if len(pairs) > 2 and len({deviation for _, deviation in pairs}) == 1:
        yield (
            "All states have the same stddev, as if a logarithmic dispersion had been typed in. "
            "It is read, as OpenQuake reads it, as an arithmetic standard deviation."
        )
