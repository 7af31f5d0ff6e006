"""The models of one asset class, ready to evaluate, and what is missing."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from catalog.errors import ConversionError, InvalidInputError, NoCurveError
from catalog.exposure.pairing import ratio_of
from catalog.measures import IntensityMeasure, in_full
from catalog.mixes import DAMAGE, WEAK, Mix
from catalog.model import Model
from derivation.consequences.risk.fitness import (
    Conversions,
    conversion_notes,
    in_measures,
    loss_models,
    require_share,
)

_ORDER = ("fragility", "consequence", "vulnerability", "capacity")


@dataclass(frozen=True)
class Result(Mix):
    """The models of damage or of one loss, in the hazard's measures."""

    sources: Sequence[str] = ()
    """The catalogue's models behind each part."""
    of: str = ""
    """The exposure's column that a loss is a ratio of."""


@dataclass
class Assignment:
    """`gaps` says, for damage or a loss, why the class has no model of it."""

    results: dict[str, Result] = field(default_factory=dict)
    gaps: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass
class Assigner:
    """Many classes share a model, so each is converted once. Keep the models while it is used."""

    measures: Sequence[IntensityMeasure]
    collapse_share: float | None = None
    conversions: Conversions | None = None
    _fitted: dict[int, tuple[Model, Model]] = field(default_factory=dict)
    _losses: dict[tuple[int, int], dict[str, Model]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_share(self.collapse_share)

    def objection(self, model: Model) -> str | None:
        try:
            self.fitted(model)
        except ConversionError:
            return f"needs intensities in {' and '.join(map(in_full, model.measures))}"
        return None

    def fitted(self, model: Model) -> Model:
        """The model in the hazard's measures, or a `ConversionError`."""
        if id(model) not in self._fitted:
            self._fitted[id(model)] = model, in_measures(model, self.measures, self.conversions)
        return self._fitted[id(model)][1]

    def assign(self, mixes: Sequence[Mix]) -> Assignment:
        """Each loss comes from the first consequence model that fits the fragility model.

        So losses follow the damage, and a vulnerability model serves for a loss that is left. It
        also displaces a selected pair that stands lower: by a pin, and then by its grade.
        """
        _check(mixes)
        found, yielding = Assignment(), set[str]()
        for mix in sorted(mixes, key=lambda mix: _ORDER.index(mix.first.kind)):
            names = _gives(mix.first)
            try:
                if mix.first.kind == "consequence":
                    made = self._consequences(found.results.get(DAMAGE), mix)
                else:
                    made = {names[0]: self._driven(names[0], mix)}
                    for model, _ in mix.parts:
                        found.notes += conversion_notes(model, self.fitted(model))
            except (ConversionError, NoCurveError) as error:
                found.gaps = dict.fromkeys(names, str(error)) | found.gaps
                continue
            for name, result in made.items():
                if name not in found.results:
                    found.results[name] = result
                    yielding |= {name} if mix.grade and not mix.pinned else set()
                elif name in yielding and mix.first.kind == "vulnerability":
                    found.results[name] = max(found.results[name], result, key=_standing)
        found.gaps = {name: why for name, why in found.gaps.items() if name not in found.results}
        return found

    def _driven(self, name: str, mix: Mix) -> Result:
        parts = [(self.fitted(model), weight) for model, weight in mix.parts]
        sources = [model.ref for model, _ in mix.parts]
        return Result(parts, mix.grade, mix.reason, mix.pinned, sources, _ratio_of(name, mix))

    def _consequences(self, damage: Result | None, mix: Mix) -> dict[str, Result]:
        """Each part of the damage meets each part of the consequences."""
        if damage is None:
            raise NoCurveError(f"{mix.first.id} needs a fragility model, and the class has none.")
        pairs = [
            (self._joined(fragility, table), weight * share, f"{source} with {table.ref}")
            for (fragility, weight), source in zip(damage.parts, damage.sources, strict=True)
            for table, share in mix.parts
        ]
        if len({frozenset(losses) for losses, _, _ in pairs}) > 1:
            raise ConversionError(f"{_ids(mix)} share a class, but give different quantities.")
        graded = mix if mix.grade == WEAK else damage
        shared = Result((), graded.grade, graded.reason, sources=[name for _, _, name in pairs])
        return {
            name: replace(
                shared,
                parts=[(losses[name], weight) for losses, weight, _ in pairs],
                of=_ratio_of(name, mix),
            )
            for name in pairs[0][0]
        }

    def _joined(self, fragility: Model, table: Model) -> dict[str, Model]:
        if (key := (id(fragility), id(table))) not in self._losses:
            self._losses[key] = loss_models(fragility, table, self.collapse_share)
        return self._losses[key]


def _check(mixes: Sequence[Mix]) -> None:
    if len(fragilities := [_ids(mix) for mix in mixes if mix.first.kind == "fragility"]) > 1:
        raise InvalidInputError(
            f"A class takes one fragility model, not {', '.join(fragilities)}. To share it among "
            "several, give {id: weight}."
        )
    driven = [model for mix in mixes for model, _ in mix.parts if model.kind != "consequence"]
    if len(hazards := sorted({model.hazard for model in driven})) > 1:
        raise InvalidInputError(
            f"{', '.join(model.id for model in driven)} are for {' and '.join(hazards)}, so the "
            "loss would not be that of the damage. Run a scenario for each hazard."
        )


def _standing(mix: Mix) -> tuple[bool, bool]:
    return mix.pinned, mix.grade != WEAK


def _ids(mix: Mix) -> str:
    return " and ".join(model.id for model, _ in mix.parts)


def _ratio_of(loss: str, mix: Mix) -> str:
    if len(columns := {ratio_of(loss, model) for model, _ in mix.parts}) > 1:
        raise ConversionError(f"{_ids(mix)} share a class, but are ratios of different values.")
    return columns.pop()


def _gives(model: Model) -> tuple[str, ...]:
    if model.kind == "consequence":
        return model.curve.outputs if model.curve else (model.loss or "loss",)
    return (model.purpose[1] or DAMAGE,)
