"""Choosing the models for each class, hazard, kind and loss, and saying why where there is none."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from catalog.model import Model
from catalog.testbed import AssetClass, Pin, Testbed
from catalog.vocabulary import Kind
from scoring.matching import is_opaque
from scoring.offers import Grade, Part
from scoring.ranking import slots
from scoring.reasons import is_implausible
from scoring.rows import BARRED, Ranked
from scoring.thin import thin_remedy

# Why a model cannot be used, as the end of a sentence that starts with its id; None if it can.
Objection = Callable[[Model], str | None]


@dataclass(frozen=True)
class PassedOver:
    row: Ranked
    reason: str


@dataclass(frozen=True)
class Choice:
    """`model` is the ranked one, or the fixed version of it that a pin names."""

    row: Ranked
    model: Model
    pin: Pin | None
    passed_over: tuple[PassedOver, ...]
    shared: tuple[tuple[Model, float], ...] = ()

    @property
    def parts(self) -> tuple[tuple[Model, float], ...]:
        """The models that share the class, with weights that sum to 1. `model` is the first."""
        return self.shared or ((self.model, 1.0),)

    @property
    def grade(self) -> Grade:
        return self.row.offer.grade

    @property
    def reason(self) -> str:
        """Why it was chosen, in a sentence."""
        return why_chosen(self.pin, _listed(self.passed_over), self.row.reason)


@dataclass(frozen=True)
class Gap:
    """A class and hazard with no usable model of `kind`, or of any kind if that is None."""

    asset: AssetClass
    hazard: str
    kind: str | None
    reason: str
    passed_over: tuple[PassedOver, ...] = ()
    loss: str = ""


@dataclass(frozen=True)
class Selection:
    testbed: Testbed
    ranking: tuple[Ranked, ...]
    choices: tuple[Choice, ...]
    gaps: tuple[Gap, ...]


def select(
    testbed: Testbed,
    ranking: Sequence[Ranked],
    pinned: Mapping[str, Model],
    *,
    hazard: str | None = None,
    objection: Objection = lambda model: None,
) -> Selection:
    """Take the pinned model, or else the best one that has parameters and meets no objection.

    `pinned` holds the model that each pin names. A pin that cannot be followed leaves a gap:
    no other model takes the place of one that the user chose.
    """
    groups: dict[tuple[str, str], dict[tuple[Kind, str], list[Ranked]]] = {}
    pins = {pin.slot: pin for pin in testbed.pins}
    for pin in testbed.pins:
        groups.setdefault((pin.asset_class, pin.hazard), {})[pin.kind, pin.loss] = []
    for row in ranking:
        kinds = groups.setdefault((row.asset.name, row.hazard), {})
        kinds.setdefault(row.model.purpose, []).append(row)
    # A kind or loss that only thin models give is no gap in a class that has another.
    sound = {(row.hazard, row.model.purpose) for row in ranking if row.standing != "thin"}
    sound |= {(pin.hazard, (pin.kind, pin.loss)) for pin in testbed.pins}
    outcomes: list[Choice | Gap] = []
    for asset, peril in slots(testbed, hazard):
        if not (kinds := groups.get((asset.name, peril), {})):
            reason = f"No {peril} model for a {asset.asset_type} in the catalogue fits this class."
            outcomes.append(Gap(asset, peril, None, _unread(asset) or reason))
        for purpose, rows in sorted(kinds.items()):
            if own := pins.get((asset.name, peril, *purpose)):
                outcomes.append(_follow(own, pinned[own.model], asset, rows, objection))
            elif (peril, purpose) in sound or not _is_served(kinds.values()):
                outcomes.append(_best(rows, objection))
    choices = tuple(outcome for outcome in outcomes if isinstance(outcome, Choice))
    gaps = tuple(outcome for outcome in outcomes if isinstance(outcome, Gap))
    return Selection(testbed, tuple(ranking), choices, gaps)


def _is_served(groups: Iterable[Sequence[Ranked]]) -> bool:
    rows = (row for own in groups for row in own if row.model.kind != "consequence")
    return any(r.model.curve and (r.standing not in BARRED or r.candidate.pinned) for r in rows)


def _fault(model: Model, objection: Objection) -> str | None:
    return "has no parameters" if model.curve is None else objection(model)


def _best(rows: Sequence[Ranked], objection: Objection) -> Choice | Gap:
    passed: list[PassedOver] = []
    for row in rows:
        if row.standing in BARRED:
            break
        parts = [_usable(part, objection) for part in row.offer.parts]
        if fault := next((part for part in parts if isinstance(part, str)), None):
            passed.append(PassedOver(row, fault))
            continue
        shared = tuple(part for part in parts if not isinstance(part, str))
        chosen = any(one.row.standing == "stated" and one.row.model.curve for one in passed)
        if chosen and not may_replace_stated(row.model, row.standing):
            continue
        return Choice(row, shared[0][0], None, (*_implausible(rows, row), *passed), shared)
    reason = f"{_listed(passed)}."
    far = next((r for r in rows[len(passed) :] if r.model.curve and r.standing == "too far"), None)
    if not passed or (far and not any(item.row.model.curve for item in passed)):
        far = far or rows[0]
        unlike = "; ".join(far.offer.differences)
        reason = f"No model is near enough. The nearest, {far.model.id}, differs: {unlike}."
    asset, (kind, loss) = rows[0].asset, rows[0].model.purpose
    if not any(item.row.model.curve for item in passed):
        reason = _unread(asset) or reason
    if thin := thin_remedy(rows):
        reason = f"{thin} {reason}" if rows[0].standing != "thin" else thin
    return Gap(asset, rows[0].hazard, kind, reason, tuple(passed), loss)


def _implausible(rows: Sequence[Ranked], chosen: Ranked) -> list[PassedOver]:
    """The first row below the chosen one that was passed over for its implausible curve."""
    later = (row for row in rows if row.rank > chosen.rank and row.passed_over)
    return [PassedOver(row, is_implausible(row.implausible)) for row in later][:1]


def _unread(asset: AssetClass) -> str:
    """The cause of a gap that no library would fill."""
    taxonomy = asset.parsed_taxonomy
    if asset.asset_type != "building" or not is_opaque(taxonomy):
        return ""
    return (
        f"{taxonomy.input!r} is no known taxonomy string. Spell it in the GEM taxonomy, as in "
        "MUR+ADO/LWAL/H:1, or import a model of that name."
    )


def may_replace_stated(model: Model, standing: str) -> bool:
    """Whether it may serve where a report's or a library's own choice cannot be used as asked.

    The bundled literature may not: a report's authors passed it over. The user's models may.
    """
    return standing == "stated" or not model.bundled


def why_chosen(pin: Pin | None, passed_over: str, ranked: str) -> str:
    """`passed_over` says what is wrong with the models above it. `ranked` is its row's reason."""
    if pin:
        return f"Pinned by {pin.author}: {pin.reason}"
    return f"It is the first that can be used: {passed_over}." if passed_over else ranked


def _usable(part: Part, objection: Objection) -> tuple[Model, float] | str:
    """The model or a twin of it, with its weight; else what is wrong with the model."""
    if (fault := _fault(part.model, objection)) is None:
        return part.model, part.weight
    twin = next((twin for twin in part.twins if _fault(twin, objection) is None), None)
    return (twin, part.weight) if twin else fault


def _listed(passed: Sequence[PassedOver]) -> str:
    reason = "; ".join(f"{item.row.model.id} {item.reason}" for item in passed[:5])
    return reason + f"; and {len(passed) - 5} more" * (len(passed) > 5)


def _follow(
    pin: Pin, model: Model, asset: AssetClass, rows: Sequence[Ranked], objection: Objection
) -> Choice | Gap:
    row = next((row for row in rows if row.model.id == model.id), None)
    fault = f"is {model.status}" if model.status != "published" else _fault(model, objection)
    if row and fault is None:
        return Choice(row, model, pin, ())
    reason = (
        f"The pinned model {pin.model} {fault or 'is no longer ranked'}. Pin another, or unpin."
    )
    return Gap(asset, pin.hazard, pin.kind, reason, loss=pin.loss)
