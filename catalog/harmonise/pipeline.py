"""The conversions, in the order in which they apply."""

from catalog.harmonise.crossings import repair_crossings
from catalog.harmonise.dry import dry_at_zero
from catalog.harmonise.idle import refuse_idle
from catalog.harmonise.measures import convert_measure
from catalog.harmonise.options import Harmonisation
from catalog.harmonise.refit import refit_lognormal
from catalog.harmonise.scales import convert_scale
from catalog.harmonise.steps import Harmonised, Step
from catalog.harmonise.units import convert_units
from catalog.harmonise.vulnerability import apply_consequence
from catalog.model import Model
from catalog.vocabulary import slug


def harmonise(model: Model, options: Harmonisation) -> Harmonised:
    """`model` as `options` ask, under its own id, and the steps that were taken.

    Raises `ConversionError` if there is no stated way there, and `NoCurveError` for a model
    without parameters. An option that has no meaning for the model, such as a damage scale for a
    vulnerability model, leaves it as it is, with a warning.
    """
    done = convert(model, options)
    refuse_idle(options, [model], only_warn=True)
    return done


def convert(model: Model, options: Harmonisation, steps: tuple[Step, ...] = ()) -> Harmonised:
    """As `harmonise`, for a caller that judges the options against all of its models.

    `steps` are those that made `model`.
    """
    model.require_curve()
    done = Harmonised(model, steps)
    if model.kind in ("fragility", "vulnerability"):
        if options.im:
            unit = options.im.unit if options.unit is None else options.unit.strip()
            done = convert_measure(done, options.im.replace(unit=unit), options)
        elif options.unit is not None:
            done = convert_units(done, options.unit)
    if model.kind == "fragility" and options.crossings:
        done = repair_crossings(done, options.crossings)
    if model.states and (scale := options.scale or (options.matrix and options.matrix.target)):
        done = convert_scale(done, scale, options.matrix)
    if model.kind == "fragility" and options.lognormal:
        done = refit_lognormal(done)
    if model.kind == "fragility" and options.consequence:
        done = apply_consequence(
            done, options.consequence, options.loss, options.allow_missing_states
        )
    return dry_at_zero(done) if options.zero_is_dry else done


def to_vulnerability(
    fragility: Model,
    consequence: Model,
    loss: str | None = None,
    *,
    allow_missing_states: bool = False,
) -> Model:
    """The vulnerability model; `curve.variation(intensity)` is its coefficient of variation.

    `loss` names the quantity, if the consequence model has several. The steps are in the notes.
    """
    fragility._require_kind("fragility")
    options = Harmonisation(
        consequence=consequence, loss=loss, allow_missing_states=allow_missing_states
    )
    model = harmonise(fragility, options).model
    return model.replace(
        id=f"{model.id}-{slug(model.loss)}"[:160],
        title=f"{model.title}: {model.loss.replace('_', ' ')}",
    )
