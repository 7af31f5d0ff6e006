"""Making models fit a calculation: in the hazard's measure, and joined to their consequences."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from catalog.checks import implausibility
from catalog.curves import ConsequenceTable
from catalog.errors import ConversionError, FragilisWarning, InvalidInputError, unknown
from catalog.harmonise import Harmonisation, harmonise, to_vulnerability
from catalog.harmonise.limit_states import on_limit_states
from catalog.harmonise.pipeline import convert
from catalog.measures import IntensityMeasure, in_full
from catalog.model import Model
from catalog.thin import IS_THIN, warnings_of, why_thin
from catalog.vocabulary import term

Conversions = Mapping[str, Any]
"""What may be assumed to reach another measure or scale: the options of `Harmonisation`."""

_IMPLAUSIBLE = " is implausible: "
_CONVERSIONS = ("period", "ratios", "regressions", "shape", "gmice", "scale", "matrix", "crossings")


def in_measures(
    model: Model, measures: Sequence[IntensityMeasure], conversions: Conversions | None = None
) -> Model:
    """The model as a function of some of `measures`, in their units; or a `ConversionError`."""
    model.require_curve()
    model = _judged(model)
    if model.kind not in ("fragility", "vulnerability"):
        raise InvalidInputError(f"{model.id} is a {model.kind} model: it takes no intensity.")
    if stray := sorted(set(conversions or ()) - set(_CONVERSIONS)):
        raise unknown("conversion", stray[0], _CONVERSIONS)
    if not conversions and all(own in measures for own in model.measures):
        return model
    same = [next(filter(own.same_quantity, measures), None) for own in model.measures]
    if len(same) > 1 and all(same):
        units = ",".join(measure.unit for measure in same if measure)
        return harmonise(model, Harmonisation(unit=units)).model
    failure = ""
    for measure in same[:1] if len(same) == 1 and same[0] else measures:
        try:
            options = Harmonisation(**{**(conversions or {}), "im": measure})
            return convert(model, options).model
        except ConversionError as error:
            if all(same):
                raise
            failure = f" {error}" if conversions else ""
    raise ConversionError(
        f"{model.id} is in {' and '.join(map(in_full, model.measures))}, but the hazard is in "
        f"{', '.join(map(in_full, measures))}. Give the hazard in the model's measure, or state "
        f"how to convert it.{failure}"
    )


def loss_models(
    fragility: Model, consequence: Model, collapse_share: float | None = None
) -> dict[str, Model]:
    """A vulnerability model for each quantity of `consequence`.

    Where `consequence` has worse states than the last of `fragility`, `collapse_share` is the
    part of that last state which is in the worst one. Without it the pair is refused.
    """
    consequence._require_kind("consequence")
    consequence = on_limit_states(consequence, fragility)
    fragility, table = _judged(fragility), _folded(fragility, consequence, collapse_share)
    names = table.require_curve().outputs
    return {name: to_vulnerability(fragility, table, name) for name in names}


def cautions(model: Model) -> list[str]:
    """The model's warnings that bear on its mean."""
    return [warning for warning in warnings_of(model) if "coefficient of variation" not in warning]


def warn_implausible(notes: Iterable[str]) -> None:
    """One warning for those notes that tell of an implausible or thin curve, if any do."""
    if found := [note for note in notes if _IMPLAUSIBLE in note or IS_THIN in note]:
        more = f" The notes tell of {len(found) - 1} more." * bool(found[1:])
        warnings.warn(found[0] + more, FragilisWarning, stacklevel=4)


def _judged(model: Model) -> Model:
    """An implausible or thin curve gets a warning, which stays with whatever is made from it."""
    if why_thin(model):
        model = model.replace(warnings=warnings_of(model))
    if any(_IMPLAUSIBLE in text for text in model.warnings) or not (why := implausibility(model)):
        return model
    return model.replace(warnings=[f"{model.id}{_IMPLAUSIBLE}{why}.", *model.warnings])


def conversion_notes(original: Model, fitted: Model) -> list[str]:
    """The steps that `in_measures` took."""
    return [f"{original.id}: {note}" for note in fitted.notes[len(original.notes) :]]


def require_share(collapse_share: float | None) -> None:
    if collapse_share is not None and not 0 <= collapse_share <= 1:
        raise InvalidInputError(f"collapse_share runs from 0 to 1, not {collapse_share:g}.")


def _folded(fragility: Model, consequence: Model, share: float | None) -> Model:
    require_share(share)
    table = consequence.require_curve()
    assert isinstance(table, ConsequenceTable)
    known = [term(state) for state in table.states]
    if not fragility.states or not {term(state) for state in fragility.states} <= set(known):
        return consequence
    last = known.index(term(fragility.states[-1]))
    if all(len(set(row[last:])) == 1 for row in table.values):
        return consequence
    own, worst = table.states[last], table.states[-1]
    if share is None:
        raise ConversionError(
            f"{fragility.id} ends at {own}, but {consequence.id} goes on to {worst}. Give "
            f"collapse_share, the part of {own} that is {worst}: 0 and 1 bound the answer."
        )
    values = [(*row[:last], (1 - share) * row[last] + share * row[-1]) for row in table.values]
    return consequence.replace(
        curve=table.replace(states=table.states[: last + 1], values=values, variations=None),
        warnings=[
            *consequence.warnings,
            f"The fragility ends at {own}; {share * 100:g} % of that state is taken as {worst}.",
        ],
    )


@contextmanager
def collected(notes: list[str]) -> Iterator[None]:
    """Add our warnings to `notes`, each once, instead of showing them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FragilisWarning)
        yield
    for item in caught:
        if not issubclass(item.category, FragilisWarning):
            warnings.warn_explicit(item.message, item.category, item.filename, item.lineno)
        elif str(item.message) not in notes:
            notes.append(str(item.message))
