"""What the catalogue holds of a model: a curve with all that is needed to judge and cite it."""

from collections.abc import Hashable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Self, TypeVar

from pydantic import Field, field_validator, model_validator

from catalog.curves import AnyCurve, Capacity, ConsequenceTable
from catalog.errors import NoCurveError
from catalog.frozen import Frozen, Name, Probability, content_hash
from catalog.measures import IntensityMeasure, parse_measure
from catalog.places import Region
from catalog.provenance import Misprint, Native, Sample, Source
from catalog.vocabulary import (
    MEAN,
    REPAIR_COST,
    Id,
    Kind,
    Method,
    Status,
    Term,
)

if TYPE_CHECKING:
    from catalog.taxonomy import Taxonomy

# Set by the catalogue, and no part of a version's content.
BOOKKEEPING = {"version", "status", "run", "bundled"}


@lru_cache(maxsize=4096)
def _shared(value: Hashable) -> Hashable:
    """One object for equal values, which halves the memory that a large library takes."""
    return value


class Entry(Frozen):
    """The fields of a `Model`, and all that the code which describes and draws one needs."""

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


AnyEntry = TypeVar("AnyEntry", bound=Entry)
