"""Where each class of a scenario gets its models: from the user, or else from a selection."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from catalog.errors import ConversionError, InvalidInputError, unknown, warn_idle
from catalog.exposure import Exposure
from catalog.mixes import Mix, Objection, Selected
from catalog.model import Model
from catalog.testbed import Testbed
from catalog.vocabulary import term
from catalog.writers.weights import divisor
from derivation.consequences.risk import inventories
from derivation.consequences.risk.assignment import Assigner, Assignment

Fetch = Callable[[str], Model]
Models = Model | str | Sequence[Model | str]
Weighted = Mapping[str, float]
ClassModels = Model | str | Weighted | Sequence[Model | str | Weighted]
# The models of some classes, with a testbed's or none, passing over those that meet an objection.
Select = Callable[[Sequence[str], str | Testbed | None, Objection], Selected]


def assign_classes(
    exposure: Exposure,
    assigner: Assigner,
    given: Mapping[str, ClassModels],
    consequences: Models,
    fetch: Fetch,
    select: Select,
    **wanted: Any,
) -> tuple[dict[str, Assignment], Selected]:
    """`wanted` are the options of selection. Beside given models, it needs a testbed or country."""
    if (unclassed := exposure.assets["taxonomy"].isna()).any():
        first_id = exposure.assets["id"][unclassed].iloc[0]
        raise InvalidInputError(f"Asset {first_id} has no taxonomy. Give it one, or leave it out.")
    classes, fetch = list(exposure.assets["taxonomy"].unique()), cache(fetch)
    if stray := [name for name in given if name not in classes]:
        raise unknown(f"class of {exposure.name}", stray[0], classes)
    if exposure.name in inventories.STOCKS:
        given = {name: [name, inventories.STOCK_CASUALTIES] for name in classes} | dict(given)
    mixes = {name: given_mixes(name, own, fetch) for name, own in given.items()}
    rest = [name for name in classes if name not in mixes]
    testbed = wanted["testbed"] or inventories.TESTBEDS.get(exposure.name)
    selects = rest and (testbed or wanted["country"] or not mixes)
    found = select(rest, testbed, assigner.objection) if selects else Selected()
    first = [Mix([(model, 1.0)]) for model in consequence_models(consequences, fetch)]
    assigned = {n: assigner.assign([*first, *mixes.get(n, found.mixes[n])]) for n in classes}
    for name in rest:
        assigned[name].gaps |= found.gaps[name]
    if not selects:
        results = {term(name) for own in assigned.values() for name in (*own.results, *own.gaps)}
        _check_idle(wanted, results, {term(m.first.hazard) for own in mixes.values() for m in own})
    return assigned, found


def _check_idle(wanted: dict[str, Any], results: set[str], hazards: set[str]) -> None:
    """Where nothing is selected, and the given models have these `results` and `hazards`."""
    cause = "No model is selected, since the models are given, so"
    if lacking := [loss for loss in wanted["losses"] if term(loss) not in results]:
        raise InvalidInputError(
            f"{cause} `with_loss` cannot add {lacking[0]}. Put a model of it in `models`."
        )
    met = {"by": wanted["by"] == "relevance", "hazard": term(wanted["hazard"] or "") in hazards}
    for name in ("testbed", "hazard", "country", "by"):
        if wanted[name] and not met.get(name):
            warn_idle(f"{cause} `{name}` has no effect.")


def consequence_models(models: Models, fetch: Fetch) -> list[Model]:
    listed = [models] if isinstance(models, Model | str) else models
    for model in (found := [fetch(one) if isinstance(one, str) else one for one in listed]):
        model._require_kind("consequence")
        model.require_curve()
    return found


def given_mixes(name: str, models: ClassModels, fetch: Fetch) -> list[Mix]:
    """In `{id: weight}`, the weights of each kind and loss must sum to 1."""
    mixes = []
    for item in [models] if isinstance(models, Model | str | Mapping) else models:
        if isinstance(item, Model | str):
            mixes.append(Mix([(fetch(item) if isinstance(item, str) else item, 1.0)]))
            continue
        purposes = defaultdict(list)
        for id, weight in item.items():
            purposes[fetch(id).purpose].append((fetch(id), weight))
        mixes += [_weighted(name, parts) for parts in purposes.values()]
    return mixes


def _weighted(name: str, parts: Sequence[tuple[Model, float]]) -> Mix:
    try:
        total = divisor(name, [weight for _, weight in parts])
    except ConversionError as error:
        raise InvalidInputError(str(error)) from None
    except TypeError:
        raise InvalidInputError(f"The weights of {name} must be numbers, as {{id: 0.5}}.") from None
    return Mix([(model, weight / total) for model, weight in parts if weight])
