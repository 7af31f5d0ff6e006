"""A study area: its place, hazards, asset classes and the user's choices."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, model_validator

from catalog.errors import InvalidInputError, unknown
from catalog.frozen import Frozen, Name, NonNegative, Probability
from catalog.places import Place
from catalog.provenance import Misprint, Source
from catalog.vocabulary import CRITERIA, Id, Kind, Term, term

if TYPE_CHECKING:
    from catalog.taxonomy import Taxonomy


class AssetClass(Frozen):
    """Assets that share a model. `name` is spelled as in the exposure data.

    `taxonomy` defaults to the name. `share` is a fraction of the assets of the same type.
    `hazards`, if given, narrows the testbed's. `assigned` lists the models that the testbed's
    authors chose for the class: each is a candidate, and stands for its study.
    """

    name: Name
    taxonomy: str = ""
    asset_type: Term = "building"
    description: str = ""
    share: Probability | None = None
    count: NonNegative | None = None
    value: NonNegative | None = None
    hazards: tuple[Term, ...] = ()
    assigned: tuple[Id, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str) else given

    @property
    def parsed_taxonomy(self) -> "Taxonomy":
        from catalog.taxonomy import parse

        return parse(self.taxonomy or self.name, self.asset_type)


class Shortlisted(Frozen):
    """A model or study that the testbed's report ranked for a class, with the score it printed."""

    model: Id
    asset_class: Name
    hazard: Term
    printed_score: float | None = None
    table: str = ""
    note: str = ""


class Pin(Frozen):
    """A user's choice of model for a class, which exports follow whatever the ranking."""

    asset_class: Name
    hazard: Term
    kind: Kind
    loss: str = ""
    model: Name
    reason: Name
    author: Name

    @property
    def slot(self) -> tuple[str, str, Kind, str]:
        """What the choice is for: class, hazard, kind and loss."""
        return self.asset_class, self.hazard, self.kind, self.loss


class Testbed(Frozen):
    """`criteria` adds user-specific criteria, as name and description. Weights default to 1."""

    __test__ = False  # Its name would make pytest collect it.

    id: Id
    title: str = ""
    place: Place = Place()
    hazards: tuple[Term, ...] = Field(min_length=1)
    classes: tuple[AssetClass, ...] = Field(min_length=1)
    criteria: dict[Term, str] = {}
    weights: dict[Term, NonNegative] = {}
    pins: tuple[Pin, ...] = ()
    shortlist: tuple[Shortlisted, ...] = ()
    source: Source | None = None
    notes: tuple[str, ...] = ()
    misprints: tuple[Misprint, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = Counter(asset.name for asset in self.classes)
        if repeated := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"the class {repeated[0]!r} is listed twice")
        for name in [p.asset_class for p in self.pins] + [s.asset_class for s in self.shortlist]:
            if name not in names:
                raise ValueError(str(unknown("class", name, names)))
        if clash := set(self.criteria) & set(CRITERIA):
            raise ValueError(f"{clash.pop()!r} is a standard criterion; give yours another name")
        for name in self.weights:
            if name not in self.all_criteria:
                raise ValueError(str(unknown("criterion", name, self.all_criteria)))
        if not any(all_weights(self).values()):
            raise ValueError("at least one criterion needs a weight above zero")
        for asset_type in {asset.asset_type for asset in self.classes}:
            total = sum(a.share or 0 for a in self.classes if a.asset_type == asset_type)
            if total > 1.01:
                raise ValueError(f"the {asset_type} shares sum to {total:.3g}, more than 1")
        return self

    @property
    def all_criteria(self) -> tuple[str, ...]:
        return (*CRITERIA, *self.criteria)

    def hazards_of(self, asset: AssetClass) -> tuple[str, ...]:
        return asset.hazards or self.hazards

    def one_hazard(self, hazard: str | None) -> str:
        """The hazard that is named, or else its only one."""
        if hazard is None and len(self.hazards) > 1:
            raise InvalidInputError(f"Name the hazard: {self.id} has {', '.join(self.hazards)}.")
        return hazard or self.hazards[0]

    def with_pin(self, pin: Pin) -> Self:
        """The testbed with this pin, in place of any other for its slot."""
        if pin in self.pins:
            return self
        return self.replace(pins=[*(old for old in self.pins if old.slot != pin.slot), pin])

    def find_class(self, text: str) -> AssetClass:
        """The class with this name or, failing that, this taxonomy in any dialect."""
        from catalog.taxonomy import parse

        def canonical(spelling: str, asset: AssetClass) -> str:
            return parse(spelling, asset.asset_type).canonical

        for matches in (
            lambda a: a.name == text,
            lambda a: term(a.name) == term(text),
            lambda a: canonical(text, a) in (a.parsed_taxonomy.canonical, canonical(a.name, a)),
        ):
            if len(found := [asset for asset in self.classes if matches(asset)]) == 1:
                return found[0]
        raise unknown(f"class of {self.id}", text, (asset.name for asset in self.classes))


def all_weights(testbed: Testbed) -> dict[str, float]:
    """The weight of every criterion, stated or not."""
    return {name: testbed.weights.get(name, 1.0) for name in testbed.all_criteria}


def fractions(assets: Sequence[AssetClass]) -> tuple[str, list[float]]:
    """What the classes are sized by (value, number or classes), and each one's part of them."""
    for field, name in (("value", "value"), ("count", "number"), ("share", "number")):
        sizes = [getattr(asset, field) for asset in assets]
        if None not in sizes and (total := sum(sizes)):
            return name, [size / total for size in sizes]
    return "classes", [1 / len(assets) for _ in assets]


def with_criteria(
    testbed: Testbed, criteria: Mapping[str, str] | None, weights: Mapping[str, float] | None
) -> Testbed:
    """A checked copy with these criteria and weights, over any of the same name."""
    return testbed.replace(
        criteria={**testbed.criteria, **(criteria or {})},
        weights={**testbed.weights, **(weights or {})},
    )
