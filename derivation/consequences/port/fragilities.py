"""Each component's model, in the measures of the shaking."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from catalog.errors import ConversionError, InvalidInputError, NoCurveError, NotFoundError, unknown
from catalog.measures import IntensityMeasure, in_full
from catalog.mixes import Mix
from catalog.model import Model
from catalog.testbed import Testbed
from catalog.vocabulary import term
from derivation.consequences.port.system import Component, Port
from derivation.consequences.risk.fitness import (
    Conversions,
    cautions,
    conversion_notes,
    in_measures,
)
from derivation.consequences.risk.sources import Fetch, Weighted, given_mixes

Find = Callable[[str], Mix]
"""The models of a name. It raises `NoCurveError` where the name is right but has none."""


@dataclass(frozen=True)
class Fragility:
    """`source` names the catalogue's models. State number `fails_at`, from 1, stops the work."""

    mix: Mix
    source: str
    fails_at: int


def finder(
    port: Port,
    given: Mapping[str, Model | str | Weighted],
    area: Testbed | None,
    selected: Callable[[Testbed], tuple[Mapping[str, Sequence[Mix]], Mapping[str, str]]],
    fetch: Fetch,
) -> Find:
    """A name is one of those `given`, else a class of the testbed, else a model's id.

    `selected` gives the models of each class, and why a class has none.
    """
    if stray := sorted(set(given) - {component.model for component in port.components}):
        raise InvalidInputError(f"No component has the model {stray[0]!r}, so none is replaced.")
    chosen = cache(lambda: selected(area) if area else ({}, {}))

    def find(name: str) -> Mix:
        if name in given or area is None:
            return _given(name, given.get(name, name), fetch)
        try:
            asset = area.find_class(name)
        except NotFoundError as no_class:
            try:
                return _given(name, name, fetch)
            except NotFoundError as no_model:
                raise NotFoundError(f"{no_class} {no_model}") from None
        mixes, gaps = chosen()
        if asset.name not in mixes:
            lack = f"{area.id} has no fragility model for {asset.name}."
            raise NoCurveError(f"{lack} {gaps.get(asset.name, '')}".rstrip())
        return mixes[asset.name][0]

    return find


def _given(name: str, models: Model | str | Weighted, fetch: Fetch) -> Mix:
    if len(mixes := given_mixes(name, models, fetch)) != 1:
        raise InvalidInputError(f"Give {name} fragility models only, with weights that sum to 1.")
    return mixes[0]


def fit_components(
    port: Port, find: Find, measures: Sequence[IntensityMeasure], conversions: Conversions | None
) -> tuple[dict[str, Fragility], dict[str, str], list[str]]:
    """By component, its fragility or else why it has none; and notes on the models."""
    fitted: dict[str, tuple[Mix, str]] = {}
    found, gaps, notes = {}, {}, []
    for component in port.components:
        try:
            if not (name := component.model):
                raise NoCurveError("No model is given.")
            if name not in fitted:
                mix = find(name)
                parts = [(_in_measures(one, measures, conversions), w) for one, w in mix.parts]
                fitted[name] = replace(mix, parts=parts), _source(mix)
                if len({model.states for model, _ in parts}) > 1:
                    raise ConversionError(
                        f"{_source(mix)} share {name}, but differ in their damage states. Give it "
                        "models of one scale."
                    )
                for (original, _), (model, _) in zip(mix.parts, parts, strict=True):
                    notes += conversion_notes(original, model)
                    notes += [f"{original.id}: {text}" for text in cautions(model)]
        except NoCurveError as error:
            gaps[component.id] = str(error)
        else:
            found[component.id] = Fragility(*fitted[name], _state(component, fitted[name][0].first))
    if not found:
        raise InvalidInputError(f"No component of {port.name} has a model. Give them some.")
    if len(hazards := sorted({m.hazard for one in found.values() for m, _ in one.mix.parts})) > 1:
        raise InvalidInputError(f"The models are for {' and '.join(hazards)}. Use one hazard's.")
    return found, gaps, notes


def _source(mix: Mix) -> str:
    several = len(mix.parts) > 1
    return " and ".join(model.ref + f" ({weight:.3g})" * several for model, weight in mix.parts)


def _in_measures(
    model: Model, measures: Sequence[IntensityMeasure], conversions: Conversions | None
) -> Model:
    """Motion on rock never stands in for that at the surface, nor the reverse."""
    model._require_kind("fragility")
    model.require_curve()
    sites = {own.site for own in model.measures}
    if not (usable := [measure for measure in measures if measure.site in sites]):
        raise ConversionError(
            f"{model.id} is in {' and '.join(map(in_full, model.measures))}, but the shaking is in "
            f"{'; '.join(map(in_full, measures))}. Rock and surface differ: add the model's "
            "measure."
        )
    return in_measures(model, usable, conversions)


def _state(component: Component, model: Model) -> int:
    states = [term(state) for state in model.states]
    if not component.fails_at:
        raise InvalidInputError(
            f"Give {component.id} its fails_at, the first state in which it stops working: "
            f"{', '.join(model.states)}."
        )
    if term(component.fails_at) not in states:
        raise unknown(f"state of {component.id} ({model.id})", component.fails_at, model.states)
    return 1 + states.index(term(component.fails_at))
