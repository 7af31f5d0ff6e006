"""The classes to which models that were asked for by id are mapped."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from catalog.model import Model
from catalog.taxonomy import covers
from catalog.writers.openquake_names import imported_id


def own_classes(named: Sequence[tuple[Model, Model]], beside_testbed: bool) -> list[list[str]]:
    """For each model, given as it is in the catalogue and as it is written.

    Its class is its taxonomy. If it has none or shares it with a rival, it is the id that it had
    in OpenQuake, or else its own. A general consequence model has no class, and applies to all.
    """
    options = [_options(model) for _, model in named]
    spellings = Counter(key for keys in options for key in keys)
    ids = Counter(original.id for original, _ in named)
    classes = []
    for keys, (original, model) in zip(options, named, strict=True):
        if model.kind == "consequence":
            classes.append([model.taxonomy] if model.taxonomy and not beside_testbed else [])
        elif not beside_testbed and (free := [key[0] for key in keys if spellings[key] == 1]):
            classes.append(free[:1])
        else:
            classes.append([original.id if ids[original.id] == 1 else original.ref])
    return _with_narrower([(model, own) for (_, model), own in zip(named, classes, strict=True)])


def _options(model: Model) -> list[tuple[str, Hashable]]:
    """The names that its class could have, each with what makes another model a rival for it."""
    part = model.conditions.get("loss_type") if model.kind == "fragility" else None
    names = dict.fromkeys(filter(None, [model.taxonomy, imported_id(model)]))
    return [(name, (model.hazard, model.purpose, model.states, part)) for name in names]


def _with_narrower(named: list[tuple[Model, list[str]]]) -> list[list[str]]:
    """A consequence model also gets the classes that its own includes, as `MUR` does `MUR/LWAL`.

    A class that has its own model of the same loss keeps that.
    """
    taken: dict[Hashable, set[str]] = defaultdict(set)
    fragility: dict[Hashable, list[tuple[Model, list[str]]]] = defaultdict(list)
    for model, own in named:
        taken[model.purpose].update(own)
        if model.kind == "fragility":
            fragility[model.hazard, model.states].append((model, own))

    def narrower(table: Model) -> list[str]:
        classes = (
            name
            for model, own in fragility[table.hazard, table.states]
            if covers(table.parsed_taxonomy, model.parsed_taxonomy)
            for name in own
        )
        return [name for name in dict.fromkeys(classes) if name not in taken[table.purpose]]

    return [own + narrower(m) if own and m.kind == "consequence" else own for m, own in named]
