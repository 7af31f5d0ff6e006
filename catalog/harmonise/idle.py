"""Refusing a conversion option that applies to none of the models in hand.

A target that is met already is no fault: asking for PGA of a model in PGA gives what was asked.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from catalog.errors import InvalidInputError, UnitError, warn_idle
from catalog.harmonise.dry import is_depth
from catalog.harmonise.matrix import scale_key
from catalog.harmonise.options import Harmonisation
from catalog.harmonise.relations import names
from catalog.harmonise.routes import ORDINATES, find_route
from catalog.harmonise.scales import find_matrices
from catalog.measures import IntensityMeasure, in_full
from catalog.model import Model

# An option, why it went unused, and whether there was nothing to convert anyway.
_Unused = tuple[str, str, bool]


def _has_measure(model: Model) -> bool:
    return model.kind in ("fragility", "vulnerability")


def _is_fragility(model: Model) -> bool:
    return model.kind == "fragility"


# For each target, the models on which it has a meaning.
_TARGETS: dict[str, tuple[Callable[[Model], object], str]] = {
    **dict.fromkeys(["im", "unit"], (_has_measure, "a fragility or vulnerability model")),
    **dict.fromkeys(["scale", "matrix"], (lambda m: m.states, "a model with damage states")),
    **dict.fromkeys(["crossings", "lognormal", "consequence"], (_is_fragility, "fragility")),
    "zero_is_dry": (lambda m: any(map(is_depth, m.measures)), "a model of a depth"),
}


def refuse_idle(
    options: Harmonisation, models: Sequence[Model], *, only_warn: bool = False
) -> None:
    """`models` are as they were before any conversion.

    `only_warn` is for options that may serve other models too.
    """
    if not models:
        return
    which = models[0].id if len(models) == 1 else f"any of these {len(models)} models"
    measures = [m.measures[0] for m in models if _has_measure(m) and len(m.measures) == 1]
    unused = (
        *_targets(options, models),
        *_period(options, measures),
        *_relations(options, measures),
        *_matrix(options, models),
    )
    for name, cause, needless in unused:
        idle = f"{name} has no effect on {which}: {cause}."
        if not (needless or only_warn):
            raise InvalidInputError(f"{idle} Leave it out.")
        warn_idle(f"{name} was not needed for {which}." if needless else idle)


def _targets(options: Harmonisation, models: Sequence[Model]) -> Iterator[_Unused]:
    for name, (suits, what) in _TARGETS.items():
        if getattr(options, name) and not any(map(suits, models)):
            yield f"--{name.replace('_', '-')}", f"it is for {what}", False


def _period(options: Harmonisation, measures: Sequence[IntensityMeasure]) -> Iterator[_Unused]:
    period = options.period
    if period and not any(m.name in ORDINATES and m.period in (None, period) for m in measures):
        yield "--period", "it is for a model in SA, SV or SD that states no period", False


def _relations(options: Harmonisation, measures: Sequence[IntensityMeasure]) -> Iterator[_Unused]:
    if (new := options.im) is None:
        return
    timed = (
        old.replace(period=options.period) if old.name in ORDINATES and not old.period else old
        for old in measures
    )
    olds = [old for old in dict.fromkeys(timed) if not names(new, old)]

    def routes(stated: Harmonisation) -> list[Any]:
        try:
            return [(route := find_route(old, new, stated)) and route.account for old in olds]
        except UnitError:  # The conversion itself reports this.
            return [object()]

    without: dict[str, dict[str, Any]] = {
        f"The ratio of {in_full(ratio.target)} to {in_full(ratio.source)}": {
            "ratios": [other for other in options.ratios if other is not ratio]
        }
        for ratio in options.ratios
    }
    flags = {"regressions": "--records", "shape": "--shape", "gmice": "--gmice"}
    without |= {
        flag: {name: Harmonisation.model_fields[name].default}
        for name, flag in flags.items()
        if getattr(options, name)
    }
    listed = ", ".join(map(in_full, olds[:5]))
    for name, change in without.items():
        if routes(options.replace(**change)) == routes(options):
            cause = f"it is not the way from {listed} to {in_full(new)}"
            yield name, cause, not olds


def _matrix(options: Harmonisation, models: Sequence[Model]) -> Iterator[_Unused]:
    if (own := options.matrix) is None:
        return
    scale = options.scale or own.target
    others = [m for m in models if m.states and scale_key(m.damage_scale) != scale_key(scale)]
    if not any(own in (find_matrices(model, scale, own) or ()) for model in others):
        yield "--matrix", f"the way to {scale} does not start from {own.source}", not others
