"""What to convert models to, and what may be assumed on the way."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from catalog.frozen import Frozen, Name, Positive
from catalog.harmonise.gmice import EQUATIONS
from catalog.harmonise.matrix import CompatibilityMatrix
from catalog.harmonise.relations import Measure, Ratio, Regression, SpectralShape, names
from catalog.measures import IntensityMeasure, unit_factor
from catalog.model import Model
from catalog.vocabulary import choose

Repair = Literal["raise", "lower"]


class Harmonisation(Frozen):
    """The target of a conversion. What is left out stays as it is; nothing is assumed unasked."""

    im: Measure | None = None
    """The intensity measure wanted, such as `PGA` or `SA(0.3) [m/s2]`."""
    unit: str | None = None
    """The unit wanted, in place of that of `im`. For two measures, `"cm,m/s"`."""
    period: Positive | None = None
    """The period in seconds of a model in SD, SV or SA that states none."""
    ratios: tuple[Ratio, ...] = ()
    regressions: tuple[Regression, ...] = ()
    shape: SpectralShape | None = None
    gmice: Name | None = None
    """The equation between ground motion and macroseismic intensity, such as `worden-2012`."""
    scale: Name | None = None
    """The damage scale wanted; by default that which `matrix` leads to."""
    matrix: CompatibilityMatrix | None = None
    crossings: Repair | None = None
    """Where curves cross, `raise` the milder state or `lower` the more severe one."""
    lognormal: bool = False
    """Refit fragility curves of any other form as lognormal, with the error recorded."""
    consequence: Model | None = None
    """Turns each fragility model into a vulnerability model."""
    loss: Name | None = None
    """Which quantity of `consequence`, if it has several."""
    allow_missing_states: bool = False
    """Accept a lower bound on loss where a state of `consequence` has no fragility curve."""
    zero_is_dry: bool = Field(default=False, exclude_if=lambda given: not given)
    """A depth of 0 means no water, and so no damage, whatever the curve gives there."""

    @model_validator(mode="after")
    def _nothing_idle(self) -> Self:
        needs: dict[str, tuple[str, ...]] = {
            "im": ("period", "ratios", "regressions", "shape", "gmice"),
            "consequence": ("loss", "allow_missing_states"),
        }
        for needed, dependants in needs.items():
            for name in dependants:
                if getattr(self, name) and getattr(self, needed) is None:
                    raise ValueError(f"{name} has no effect without {needed}; give that too")
        if self.lognormal and self.consequence:
            raise ValueError("lognormal refits fragility curves, so it cannot go with consequence")
        if self.consequence:
            self.consequence._require_kind("consequence")
        if self.gmice:
            choose("conversion equation", self.gmice, EQUATIONS)
        if self.im and self.unit is not None:
            unit_factor(self.im.unit, self.unit)
        return self

    @model_validator(mode="after")
    def _one_way_from_each_measure(self) -> Self:
        sources: list[IntensityMeasure] = []
        relations: list[Ratio | Regression] = [*self.ratios, *self.regressions]
        for relation in relations if self.im else ():
            assert self.im
            source, target = relation.source, relation.target
            if isinstance(relation, Ratio) and names(source, self.im):
                source, target = target, source
            if not names(target, self.im):
                raise ValueError(f"the relation of {source} to {target} does not lead to {self.im}")
            if any(names(source, other) for other in sources):
                raise ValueError(f"there are two relations for {source.label}; keep one")
            sources.append(source)
        return self

    def stated(self) -> dict[str, Any]:
        """The options that were given, as JSON types."""
        return {name: value for name, value in self.to_dict().items() if value}
