"""What a model's cost is a ratio of: the whole replacement value, or one of its parts."""

import re

from catalog.curves import ConsequenceTable
from catalog.entry import AnyEntry, Entry
from catalog.errors import InvalidInputError
from catalog.vocabulary import COSTS, REPAIR_COST, WHOLE, WHOLE_VALUE_FILE, choose


def part_of(loss: str, model: Entry) -> str:
    """`WHOLE` or one of the `COSTS`, for a loss of this model that is a share of that value."""
    if "[" in model.loss or getattr(model.curve, "unit", "ratio") != "ratio":
        return ""
    if loss in (REPAIR_COST, "damage_ratio"):
        part = str(model.conditions.get("loss_type", _filed_as(model))).casefold()
        return part if part in COSTS else WHOLE
    return part if (part := loss.removesuffix("_loss_ratio")) in COSTS else ""


def _filed_as(model: Entry) -> str:
    """The first release kept OpenQuake's loss category `structural` only in the title."""
    filed = model.source.via and re.search(r"(?:\(|, )structural\)$", model.title, re.IGNORECASE)
    return "structural" if filed and WHOLE_VALUE_FILE not in model.source.via else WHOLE


def cost_ratios(model: Entry) -> dict[str, str]:
    """The model's losses that are shares of a value, each with its `part_of`."""
    table = model.curve if isinstance(model.curve, ConsequenceTable) else None
    losses = table.quantities if table else [model.purpose[1]]
    return {loss: part for loss in losses if (part := part_of(loss, model))}


def single_part(model: Entry) -> str:
    """The part that all its `cost_ratios` are of; empty if there is none, or there are several."""
    parts = set(cost_ratios(model).values())
    return parts.pop() if len(parts) == 1 else ""


def as_ratio_of(model: AnyEntry, part: str) -> AnyEntry:
    """The model, with its cost ratio declared to be of `part`. No number changes.

    The structure's curve rivals those of the whole value, so the two share a loss's name.
    """
    part = choose("part of the value", part, (WHOLE, *COSTS))
    if single_part(model) == part != "structural":
        return model
    if len(ratios := cost_ratios(model)) != 1:
        raise InvalidInputError(
            f"{model.id} gives no single cost ratio, so it cannot be a ratio of the {part} value."
        )
    loss = REPAIR_COST if part in (WHOLE, "structural") else f"{part}_loss_ratio"
    conditions = {key: value for key, value in model.conditions.items() if key != "loss_type"}
    implied = _filed_as(model) if loss == REPAIR_COST else part * (model.kind != "consequence")
    if part == "structural" or part != implied:
        conditions["loss_type"] = part
    curve = model.curve
    if isinstance(curve, ConsequenceTable):
        curve = curve.replace(quantities=[loss if q in ratios else q for q in curve.quantities])
    named = loss if model.loss in ratios or model.kind == "vulnerability" else model.loss
    return model.replace(loss=named, conditions=conditions, curve=curve)
