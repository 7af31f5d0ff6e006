"""The catalogue's entry: a curve with all that is needed to judge and cite it."""

import warnings
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, field_validator, model_validator

from catalog.curves import AnyCurve, Capacity, ConsequenceTable, Floats, StateDependent
from catalog.errors import FragilisWarning, InvalidInputError, NoCurveError, RangeWarning
from catalog.frozen import Frozen, Name, Probability, content_hash
from catalog.measures import IntensityMeasure, parse_measure, unit_factor
from catalog.native import Native
from catalog.places import Region
from catalog.provenance import Misprint, Sample, Source
from catalog.ratios import cost_ratios
from catalog.vocabulary import (
    MEAN,
    NO_DAMAGE,
    REPAIR_COST,
    Id,
    Kind,
    Method,
    Status,
    Term,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from catalog.taxonomy import Taxonomy

# Set by the catalogue, and no part of a version's content.
BOOKKEEPING = {"version", "status", "run", "bundled"}


def has_later_fields(model: "Model") -> bool:
    """Whether it has a field that format 1 of the catalogue and of the bundle lacks."""
    return bool(model.mapped or model.splits or model.native or model.thin)


def texts(given: str | Sequence[str]) -> Sequence[str]:
    """Notes or warnings for a model, given as one text or as several."""
    return [given] if isinstance(given, str) else given


@lru_cache(maxsize=4096)
def _shared(value: Hashable) -> Hashable:
    """One object for equal values, which halves the memory that a large library takes."""
    return value


class Model(Frozen):
    """A fragility, vulnerability, consequence or capacity model.

    Without a `curve` it can be found and ranked, but not evaluated or exported.
    """

    id: Id
    title: Name
    kind: Kind
    hazard: Term
    source: Source
    asset_type: Term = "building"
    taxonomy: str = ""
    """The class as published, in any dialect; empty if the model is generic."""
    built_for: tuple[str, ...] = ()
    """Classes that its authors made it for, each as `testbed/class`."""
    mapped: dict[Name, Probability] = Field(default={}, exclude_if=lambda given: not given)
    """Exposure strings that its library's own mapping sends to it, each with its weight.

    It is left out when empty, so that a release from before it existed gives the same bytes.
    """
    region: Region = Region()
    method: Method | None = None
    measures: tuple[IntensityMeasure, ...] = ()
    damage_scale: str = ""
    splits: dict[Name, tuple[Probability, ...]] = Field(
        default={}, exclude_if=lambda given: not given
    )
    """For a state that divides into damage states which exclude each other, the share of each."""
    loss: str = ""
    """What a vulnerability curve gives, such as `repair_cost_ratio` or `fatality_inside`."""
    curve: AnyCurve | None = None
    conditions: dict[str, str | float] = {}
    valid_range: tuple[tuple[float, float], ...] = ()
    """The lowest and highest intensity for which it holds, for each measure."""
    study: Id | None = None
    """A family of variants, which share ratings and take one row in a ranking."""
    preferred: bool = False
    """Stands for its study where nothing else tells the variants apart."""
    sample: Sample | None = None
    table: str = ""
    original_id: str = ""
    native: Native | None = Field(default=None, exclude_if=lambda given: given is None)
    """Its cells in the table of the engine that it was imported from."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """Doubts that a user must see before relying on the numbers."""
    thin: str = Field(default="", exclude_if=lambda given: not given)
    """Why the run behind it is too small to rely on. Such a model is chosen only if pinned."""
    misprints: tuple[Misprint, ...] = ()
    explanations: dict[str, str] = {}
    """Why a rule of `fragilis check` finds something here, by the rule's name."""

    version: int | None = None
    status: Status | None = None
    run: str | None = None
    bundled: bool = False

    @field_validator("measures", mode="before")
    @classmethod
    def _read_measures(cls, given: Any) -> Any:
        items = [given] if isinstance(given, str | IntensityMeasure) else given
        if not isinstance(items, list | tuple):
            return given
        return [parse_measure(item) if isinstance(item, str) else item for item in items]

    @field_validator("source", mode="before")
    @classmethod
    def _read_source(cls, given: Any) -> Any:
        return Source(name=given) if isinstance(given, str) else given

    @field_validator("source", "region", "measures")
    @classmethod
    def _share(cls, value: Hashable) -> Hashable:
        return _shared(value)

    @model_validator(mode="after")
    def _curve_fits(self) -> Self:
        if self.valid_range and len(self.valid_range) != len(self.measures):
            raise ValueError("valid_range needs one (lowest, highest) pair for each measure")
        if any(low >= high for low, high in self.valid_range):
            raise ValueError(f"valid_range {self.valid_range} must run from low to high")
        if any(abs(sum(shares) - 1) > 1e-9 for shares in self.splits.values()):
            raise ValueError(f"the shares of each state in splits must sum to 1: {self.splits}")
        if self.curve is None:
            return self
        kinds = {ConsequenceTable: "consequence", Capacity: "capacity"}
        plain = "vulnerability" if self.curve.outputs == (MEAN,) else "fragility"
        if (kind := kinds.get(type(self.curve), plain)) != self.kind:
            raise ValueError(
                f"the curve is of the kind {kind}, not {self.kind} "
                f"(a vulnerability curve has the one state {MEAN!r})"
            )
        if kind == plain and len(self.measures) != self.curve.dimensions:
            raise ValueError(f"the curve needs {self.curve.dimensions} intensity measure(s)")
        return self

    @property
    def ref(self) -> str:
        """`id@version`, which names this content for good."""
        return f"{self.id}@{self.version}" if self.version else self.id

    @property
    def measure(self) -> IntensityMeasure | None:
        """The first, and usually the only, intensity measure."""
        return self.measures[0] if self.measures else None

    @property
    def states(self) -> tuple[str, ...]:
        """The damage states, mildest first."""
        if isinstance(self.curve, ConsequenceTable):
            return self.curve.states
        return self.curve.outputs if self.curve and self.kind == "fragility" else ()

    @property
    def purpose(self) -> tuple[Kind, str]:
        """Kind and loss. Only models of one purpose are rivals: deaths are not repair costs."""
        default = REPAIR_COST if self.kind == "vulnerability" else ""
        return self.kind, "" if self.kind == "fragility" else self.loss or default

    @property
    def ratio_of(self) -> str:
        """What its repair cost is a ratio of: `whole`, `structural`, `nonstructural` or `contents`.

        Empty if it gives no such ratio, or if its table gives those of several parts.
        """
        parts = set(cost_ratios(self).values())
        return parts.pop() if len(parts) == 1 else ""

    @property
    def parsed_taxonomy(self) -> "Taxonomy":
        from catalog.taxonomy import parse

        return parse(self.taxonomy, self.asset_type)

    def content(self) -> dict[str, Any]:
        """The fields that make a version, as JSON types."""
        return self.model_dump(mode="json", exclude=BOOKKEEPING)

    @property
    def hash(self) -> str:
        return content_hash(self.content())

    def require_curve(self) -> AnyCurve:
        """The curve, or an error that says why there is none."""
        if self.curve is None:
            raise NoCurveError(
                f"{self.id} is catalogued without parameters, so it can be ranked but not "
                f"evaluated. See {self.source.name}, and enter them as a model of your own."
            )
        return self.curve

    def evaluate(
        self, *at: ArrayLike, unit: str | None = None, initial_state: str | None = None
    ) -> dict[str, Floats]:
        """Each output's values at the intensities `at`: one array for each measure.

        `unit` is that of `at` (for two measures, `"cm,m/s"`); by default the model's own.
        """
        curve = self.require_curve()
        intensities = self._in_own_units(at, unit)
        if initial_state is None:
            values = curve.evaluate(*intensities)
        elif isinstance(curve, StateDependent):
            values = curve.evaluate_given(initial_state, *intensities)
        else:
            raise InvalidInputError(f"{self.id} does not depend on an initial damage state.")
        self._warn_outside_range(intensities)
        return dict(zip(curve.outputs, values, strict=True))

    def exceedance(
        self, *at: ArrayLike, unit: str | None = None, initial_state: str | None = None
    ) -> dict[str, Floats]:
        """P(damage ≥ state) for each state of a fragility model, mildest first."""
        self._require_kind("fragility")
        return self.evaluate(*at, unit=unit, initial_state=initial_state)

    def damage_probabilities(
        self, *at: ArrayLike, unit: str | None = None, initial_state: str | None = None
    ) -> dict[str, Floats]:
        """P(damage = state), starting with `no_damage`; they sum to one.

        Where curves cross, the milder state is raised to the more severe one, with a warning.
        """
        given = np.array(
            list(self.exceedance(*at, unit=unit, initial_state=initial_state).values())
        )
        ordered = np.maximum.accumulate(given[::-1])[::-1]
        if (raised := float((ordered - given).max(initial=0))) > 1e-6:
            message = f"The curves of {self.id} cross; a milder state was raised by {raised:.2g}."
            warnings.warn(message, FragilisWarning, stacklevel=2)
        shares = 0.0 - np.diff(ordered, axis=0, prepend=1, append=0)
        return dict(zip((NO_DAMAGE, *self.states), shares, strict=True))

    def mean_loss(self, *at: ArrayLike, unit: str | None = None) -> Floats:
        """The mean loss of a vulnerability model."""
        self._require_kind("vulnerability")
        return self.evaluate(*at, unit=unit)[MEAN]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the curve, on new axes unless given some."""
        from catalog.display.plots import plot_model

        return plot_model(self, ax)

    def _repr_html_(self) -> str:
        from catalog.display.html import model_html

        return model_html(self)

    def _require_kind(self, kind: Kind) -> None:
        if self.kind != kind:
            raise InvalidInputError(f"{self.id} is a {self.kind} model, not a {kind} model.")

    def _in_own_units(self, at: tuple[ArrayLike, ...], unit: str | None) -> list[Floats]:
        arrays = self.require_curve()._checked(at)
        if unit is None:
            return list(arrays)
        units = unit.split(",")
        if len(units) != len(self.measures):
            raise InvalidInputError(
                f"{self.id} has {len(self.measures)} intensity measure(s), "
                f"but {unit!r} gives {len(units)} unit(s)."
            )
        return [
            array * unit_factor(given.strip(), measure.unit)
            for array, given, measure in zip(arrays, units, self.measures, strict=True)
        ]

    def _warn_outside_range(self, intensities: list[Floats]) -> None:
        for array, (low, high), measure in zip(
            intensities, self.valid_range, self.measures, strict=False
        ):
            outside = array[(array < low - 1e-12 * abs(low)) | (array > high + 1e-12 * abs(high))]
            if outside.size:
                warnings.warn(
                    f"{self.id} holds for {measure} from {low:g} to {high:g}; {outside.size} "
                    f"value(s), such as {outside[0]:g}, lie outside that range.",
                    RangeWarning,
                    stacklevel=3,
                )
