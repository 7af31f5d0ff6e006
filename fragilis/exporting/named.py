"""The classes to which models that were asked for by id are mapped."""

from collections import Counter
from collections.abc import Sequence

from catalog.model import Model
from catalog.taxonomy import covers


def own_classes(named: Sequence[tuple[Model, Model]], beside_testbed: bool) -> list[list[str]]:
    """For each model, given as it is in the catalogue and as it is written.

    Its class is its taxonomy, or its id if it has none or shares it with a rival. A general
    consequence model has no class, and applies to all.
    """
    keys = [(model.taxonomy, model.hazard, model.purpose, model.states) for _, model in named]
    spellings, ids = Counter(keys), Counter(original.id for original, _ in named)
    classes = []
    for key, (original, model) in zip(keys, named, strict=True):
        if model.kind == "consequence":
            classes.append([model.taxonomy] if model.taxonomy and not beside_testbed else [])
        elif model.taxonomy and spellings[key] == 1 and not beside_testbed:
            classes.append([model.taxonomy])
        else:
            classes.append([original.id if ids[original.id] == 1 else original.ref])
    pairs = [(model, own) for (_, model), own in zip(named, classes, strict=True)]
    return [own + _narrower(model, pairs) if own else own for model, own in pairs]


def _narrower(table: Model, named: list[tuple[Model, list[str]]]) -> list[str]:
    """The classes that a consequence model's own includes, as `MUR` does `MUR/LWAL/H:2`.

    A class that has its own model of the same loss keeps that.
    """
    if table.kind != "consequence":
        return []
    taken = {name for model, own in named if model.purpose == table.purpose for name in own}
    classes = (
        name
        for model, own in named
        if (model.kind, model.hazard, model.states) == ("fragility", table.hazard, table.states)
        and covers(table.parsed_taxonomy, model.parsed_taxonomy)
        for name in own
    )
    return [name for name in dict.fromkeys(classes) if name not in taken]
