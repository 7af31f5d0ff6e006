"""The models of each class in a scenario: those given, or else those selected."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from catalog.errors import ConversionError, InvalidInputError
from catalog.exposure import Exposure
from catalog.measures import in_full
from catalog.model import Model
from catalog.testbed import Testbed
from catalog.vocabulary import KINDS
from catalog.writers.weights import divisor
from derivation.risk.assignment import DAMAGE, Assigner, Mix
from fragilis.api import Catalog

Weighted = Mapping[str, float]
ClassModels = Model | str | Weighted | Sequence[Model | str | Weighted]

_MOST_NOTES = 5


@dataclass
class Selected:
    """For one class: its models, why a result has none, and the better ones passed over."""

    mixes: list[Mix] = field(default_factory=list)
    gaps: dict[str, str] = field(default_factory=dict)
    passed: list[str] = field(default_factory=list)


def given_mixes(name: str, models: ClassModels, fetch: Callable[[str], Model]) -> list[Mix]:
    """In `{id: weight}`, the weights of each kind and loss must sum to 1."""
    mixes = []
    for item in [models] if isinstance(models, Model | str | Mapping) else models:
        if isinstance(item, Model | str):
            mixes.append(Mix([(fetch(item) if isinstance(item, str) else item, 1.0)]))
            continue
        purposes = defaultdict(list)
        for id, weight in item.items():
            purposes[fetch(id).purpose].append((fetch(id), weight))
        mixes += [_weighted(name, parts) for parts in purposes.values()]
    return mixes


def _weighted(name: str, parts: Sequence[tuple[Model, float]]) -> Mix:
    try:
        total = divisor(name, [weight for _, weight in parts])
    except ConversionError as error:
        raise InvalidInputError(str(error)) from None
    except TypeError:
        raise InvalidInputError(f"The weights of {name} must be numbers, as {{id: 0.5}}.") from None
    return Mix([(model, weight / total) for model, weight in parts if weight])


def own_testbed(exposure: Exposure, hazard: str | None) -> Testbed:
    """The classes and place that an export of this exposure selects for."""
    from fragilis.exporting.exposure import stock_of

    return stock_of(exposure, None, hazard).testbed


def selected(cat: Catalog, area: Testbed, hazard: str, assigner: Assigner) -> dict[str, Selected]:
    """By class, the best models that the intensities can drive."""

    def objection(model: Model) -> str | None:
        try:
            if model.kind != "consequence":
                assigner.fitted(model)
        except ConversionError:
            return f"needs intensities in {' and '.join(map(in_full, model.measures))}"
        return None

    selection = cat._select(area, hazard=hazard, kinds=KINDS[:3], objection=objection)
    found = {asset.name: Selected() for asset in area.classes}
    for choice in selection.choices:
        own = found[name := choice.row.asset.name]
        grade, reason = getattr(choice, "grade", "covered"), getattr(choice, "reason", "")
        own.mixes.append(Mix(choice.parts, grade, reason))
        own.passed += [
            f"{name} uses {choice.model.id}, since {passed.row.model.id} {passed.reason}."
            for passed in choice.passed_over[:1]
        ]
    for gap in selection.gaps:
        if gap.kind != "consequence" or gap.loss:
            found[gap.asset.name].gaps[gap.loss or DAMAGE] = gap.reason
    return found


def passed_over(classes: Sequence[Selected]) -> list[str]:
    notes = list(dict.fromkeys(note for own in classes for note in own.passed))
    if (more := len(notes) - _MOST_NOTES) > 1:
        notes[_MOST_NOTES:] = [f"So it is with {more} more choices; `models` gives each reason."]
    return notes
