"""Several models as one weighted mixture."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from catalog.curves import Branch, Mixture, StateDependent
from catalog.errors import ConversionError, InvalidInputError
from catalog.harmonise.idle import refuse_idle
from catalog.harmonise.limit_states import weights_of
from catalog.harmonise.matrix import scale_key
from catalog.harmonise.options import Harmonisation
from catalog.harmonise.pipeline import convert
from catalog.harmonise.refit import refit_lognormal
from catalog.harmonise.routes import ORDINATES
from catalog.harmonise.steps import Harmonised, Step
from catalog.harmonise.units import convert_units
from catalog.measures import in_full
from catalog.model import Model
from catalog.places import Region
from catalog.provenance import Source
from catalog.thin import inherited

# What the members must share, with the remedy if they do not.
_SHARED: dict[str, tuple[Callable[[Model], object], str]] = {
    "hazard": (lambda model: model.hazard, "Combine models of one hazard."),
    "asset type": (lambda model: model.asset_type, "Combine models of one asset type."),
    "what they give": (lambda model: model.purpose, "Combine models of one kind and loss."),
    "intensity measure": (
        lambda model: tuple(measure.replace(unit="") for measure in model.measures),
        "Convert them to one with --im.",
    ),
    "damage states": (
        lambda model: (scale_key(model.damage_scale), model.states) if model.states else (),
        "Convert them to one scale with --scale or --matrix.",
    ),
    "the damage states that their limit states divide into": (
        lambda model: [] if model.damage_scale else weights_of(model),
        "Turn each into a vulnerability model with --consequence, and combine those.",
    ),
    "initial state": (
        lambda model: model.conditions.get("initial_state", "intact"),
        "Combine models of one initial state.",
    ),
}


def combine(
    models: Iterable[Model],
    weights: Sequence[float] | None = None,
    options: Harmonisation | None = None,
    *,
    id: str = "mixture",
    title: str = "",
    logic_tree: bool = False,
) -> Harmonised:
    """The weighted mean of `models`, each first converted as `options` ask.

    Weights are equal by default, and are scaled to sum to one. The members are parts of one
    population, or with `logic_tree` rival accounts of all of it. `options.lognormal` refits the
    mixture, not the members.
    """
    given, options = list(models), options or Harmonisation()
    shares, caveats = _shares(weights, len(given))
    converted = [convert(model, options.replace(lognormal=False)) for model in given]
    _require_alike([part.model for part in converted])
    refuse_idle(options, given)
    units = ",".join(measure.unit for measure in converted[0].model.measures)
    converted = [convert_units(part, units) for part in converted]
    members = [part.model for part in converted]
    curve = Mixture(
        form="logic_tree" if logic_tree else "mixture",
        branches=[
            Branch(name=model.ref, weight=share, curve=member.require_curve())
            for model, member, share in zip(given, members, shares, strict=True)
        ],
    )
    if short := [b.name for b in curve.branches if b.curve._lowest() > curve._lowest()]:
        caveats.append(
            "Only some members have negative intensities. There, damage is taken as zero for "
            f"{', '.join(short)}."
        )
    steps = tuple(
        step.replace(before=f"{step.before} ({model.ref})")
        for model, part in zip(given, converted, strict=True)
        for step in part.steps
    )
    mixed = Model(
        id=id,
        title=title or f"Weighted mean of {', '.join(model.id for model in given)}",
        curve=curve,
        notes=[str(step) for step in steps],
        **_description(members),
    )
    step = Step(
        kind="mixture",
        before=f"{len(given)} models",
        after=curve.form.replace("_", " "),
        method=" + ".join(f"{branch.weight:.6g} × {branch.name}" for branch in curve.branches),
        caveats=caveats,
    )
    done = Harmonised(mixed, steps).then(step)
    return refit_lognormal(done) if options.lognormal else done


def _shares(weights: Sequence[float] | None, count: int) -> tuple[list[float], list[str]]:
    if count < 2:
        raise InvalidInputError("Give at least two models to combine.")
    if weights is None:
        return [1 / count] * count, []
    try:
        values = [float(weight) for weight in weights]
    except (TypeError, ValueError):
        values = []
    if len(values) != count or not all(0 < value < 1e300 for value in values):
        raise InvalidInputError(
            f"Give one weight above 0 for each of the {count} models: {weights}."
        )
    total = math.fsum(values)
    scaled = [f"The weights given sum to {total:g}, and were scaled to sum to 1."]
    return [value / total for value in values], [] if math.isclose(total, 1) else scaled


def _require_alike(members: list[Model]) -> None:
    for model in members:
        if model.kind not in ("fragility", "vulnerability") or isinstance(
            model.curve, StateDependent
        ):
            raise ConversionError(
                f"{model.id} is a {model.require_curve().form} model. Only fragility models of one "
                "initial state, and vulnerability models, can be combined."
            )
    for what, (of, remedy) in _SHARED.items():
        if other := next((model for model in members if of(model) != of(members[0])), None):
            raise ConversionError(
                f"{_summary(members[0])} and {_summary(other)} differ in {what}. {remedy}"
            )
    for measure in members[0].measures:
        if measure.name in (*ORDINATES, "AvgSa") and not (measure.period or measure.band):
            raise ConversionError(
                f"These models are in {measure.label} at periods that are not known, and may "
                "differ. Convert each to a measure that they share, with --period or --ratio."
            )


def _summary(model: Model) -> str:
    gives = f"{model.damage_scale} {'/'.join(model.states)}".strip() or model.purpose[1]
    return f"{model.id} ({' and '.join(map(in_full, model.measures))}; {gives})"


def _description(members: list[Model]) -> dict[str, Any]:
    """What is true of every member, and credit to each."""
    first = members[0]

    def common(name: str, otherwise: object) -> Any:
        values = [getattr(model, name) for model in members]
        return values[0] if all(value == values[0] for value in values) else otherwise

    def joined(texts: Iterable[str]) -> str:
        return "; ".join(dict.fromkeys(texts))

    sources = [model.source for model in members]
    licences = [source.licence for source in sources]
    credit = Source(
        name=joined(source.name for source in sources),
        citation=joined(source.citation or source.name for source in sources),
        licence=joined(licence or "not stated" for licence in licences) if any(licences) else "",
    )
    shared = ("kind", "hazard", "asset_type", "measures", "damage_scale", "loss")
    return {name: getattr(first, name) for name in shared} | {
        "source": common("source", credit),
        "table": joined(model.table for model in members if model.table),
        "taxonomy": common("taxonomy", ""),
        "splits": _common_splits(members),
        "region": common("region", Region()),
        "method": common("method", "hybrid" if all(model.method for model in members) else None),
        "conditions": {
            name: value
            for name, value in first.conditions.items()
            if all(model.conditions.get(name) == value for model in members)
        },
        "valid_range": _overlap(members),
        "thin": inherited(members),
        "warnings": list(dict.fromkeys(text for model in members for text in model.warnings)),
    }


def _common_splits(members: list[Model]) -> dict[str, tuple[float, ...]]:
    by_state = zip(members[0].states, *map(weights_of, members), strict=True)
    return {state: own[0] for state, *own in by_state if len(set(own)) == 1 and len(own[0]) > 1}


def _overlap(members: list[Model]) -> list[tuple[float, float]]:
    stated = [model.valid_range for model in members if model.valid_range]
    overlap = [
        (max(low for low, _ in ranges), min(high for _, high in ranges))
        for ranges in zip(*stated, strict=True)
    ]
    if any(low >= high for low, high in overlap):
        raise ConversionError("The models hold for ranges of intensity that do not overlap.")
    return overlap
