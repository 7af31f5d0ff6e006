"""What one event of a hazard, or one cluster of events, does to an asset (MEDiate 6.1.2.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog.curves import Curve, Floats, StateDependent
from catalog.curves.state_dependent import INTACT
from catalog.errors import ConversionError, InvalidInputError
from catalog.model import Model
from derivation.consequences.lifecycle.consequences import require_one_scale, warn_of
from derivation.consequences.lifecycle.matrices import Transitions, exponential, same_states
from derivation.consequences.risk.annual import annual_rates
from derivation.consequences.risk.hazard import HazardCurve, HazardCurveError


@dataclass(frozen=True, eq=False)
class Hazard:
    """Events that come at `rate` a year, each of which changes the state by `damage`.

    `models` are the fragility models that the matrix came from, if it did.
    """

    name: str
    rate: float
    damage: Transitions
    models: tuple[Model, ...] = ()

    def __post_init__(self) -> None:
        if not 0 <= self.rate < np.inf:
            raise InvalidInputError(f"The rate of {self.name} must be 0 or more, not {self.rate}.")
        self.damage.require("damage")

    def strengthened(self, factor: float, *, hazard_slope: float) -> "Hazard":
        """The same events on an asset whose medians are `factor` times as high.

        For a matrix whose fragility is not known. It takes the hazard curve as a power law, under
        which every probability of damage falls by `factor ** hazard_slope`.
        """
        if not (1 <= factor < np.inf and 0 < hazard_slope < np.inf):
            raise InvalidInputError("Give a factor of 1 or more, and a positive hazard slope.")
        kept, unchanged = factor**-hazard_slope, np.eye(len(self.damage.values))
        values = kept * self.damage.values + (1 - kept) * unchanged
        return replace(self, damage=Transitions(self.damage.states, values))


def independent(model: Model, curve: HazardCurve) -> Hazard:
    """A hazard that neither causes nor follows another (equation 6).

    A model that does not depend on the initial state accumulates no damage: an event leaves the
    worse of the earlier state and the one that it would cause alone.
    """
    require_fragility(model)
    curve = in_unit_of(model, curve)
    warn_of_ends(model, curve)
    return from_yearly([model], curve.rates[0], summed(model, curve))


def altering(
    model: Model,
    classes: Sequence[tuple[HazardCurve, HazardCurve]],
    secondary_model: Model | None = None,
) -> Hazard:
    """Primary events that raise the rate of others, as mainshocks do (equations 9 and 10).

    Each class, such as a range of magnitudes, has two curves: the annual one of its primary
    events, and the expected number of secondary events above each level after one of them. That
    number is Poisson, and there is no repair within a cluster.
    """
    models = [model, *([secondary_model] if secondary_model else [])]
    require_fragility(*models)
    rate, yearly = 0.0, np.zeros((len(model.states) + 1,) * 2)
    for primary, secondary in classes:
        if len(classes) == 1:
            warn_of_ends(model, primary)
            warn_of_ends(models[-1], secondary)
        later = np.triu(summed(models[-1], in_unit_of(models[-1], secondary)), 1)
        cluster = exponential(later - np.diag(later.sum(axis=1)))
        yearly += summed(model, in_unit_of(model, primary)) @ cluster
        rate += primary.rates[0]
    return from_yearly(models, rate, yearly)


def strengthened(model: Model, factor: float) -> Model:
    """The fragility with each median multiplied by `factor`, and the same dispersions."""
    model._require_kind("fragility")
    if not 0 < factor < np.inf or len(model.measures) != 1:
        raise InvalidInputError("Give a positive factor, and a model of one intensity measure.")
    curve: Curve = model.require_curve()
    if isinstance(curve, StateDependent):
        curve = curve.replace(curves=[one and one.rescaled(factor) for one in curve.curves])
    else:
        curve = curve.rescaled(factor)
    return model.replace(
        id=f"{model.id}-strengthened",
        curve=curve,
        valid_range=[(low * factor, high * factor) for low, high in model.valid_range],
        notes=[*model.notes, f"The medians of {model.ref} are multiplied by {factor:g}."],
        version=None,
        status=None,
        bundled=False,
    )


def moves(model: Model, *at: Floats) -> Floats:
    """P(state after | state before, intensity), indexed by before, after and intensity."""
    unbounded, size = model.replace(valid_range=()), len(model.states) + 1

    def shares(initial: str | None) -> Floats:
        return np.array(list(unbounded.damage_probabilities(*at, initial_state=initial).values()))

    if isinstance(model.curve, StateDependent):
        return np.array([shares(initial) for initial in (INTACT, *model.states)])
    alone = shares(None)
    rows = np.array([alone] * size)
    for before in range(1, size):
        rows[before, :before] = 0
        rows[before, before] = alone[: before + 1].sum(axis=0)
    return rows


def summed(model: Model, curve: HazardCurve) -> Floats:
    """The rate of each move, over all of the curve's events."""
    at, rates = curve.events(model.require_curve().knots())
    return moves(model, at) @ rates


def from_yearly(models: Sequence[Model], rate: float, yearly: Floats) -> Hazard:
    if rate <= 0:
        raise HazardCurveError("The hazard has no events. Give a curve with a positive rate.")
    name = " and ".join(dict.fromkeys(model.hazard for model in models))
    return Hazard(name, float(rate), Transitions(models[0].states, yearly / rate), tuple(models))


def in_unit_of(model: Model, curve: HazardCurve) -> HazardCurve:
    if len(model.measures) != 1:
        raise ConversionError(
            f"{model.id} takes {len(model.measures)} intensity measures. Use concurrent or "
            "triggering hazards for it."
        )
    return curve.to(model.measures[0])


def warn_of_ends(model: Model, curve: HazardCurve) -> None:
    """Warn where the result rests on the curve's ends, or on the model beyond its valid range."""
    annual_rates(model, in_unit_of(model, curve))


def require_fragility(*models: Model) -> None:
    """Models of one scale that start from an intact asset. Their own warnings are passed on."""
    for model in models:
        model._require_kind("fragility")
        model.require_curve()
        same_states(models[0].states, model.states)
        if (initial := model.conditions.get("initial_state", INTACT)) != INTACT:
            raise InvalidInputError(
                f"{model.id} holds only after {initial} damage. A life cycle needs a model of the "
                "intact asset, or one with curves for every initial state."
            )
        warn_of(model)
    require_one_scale(models)
