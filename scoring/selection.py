"""Choosing the models for each class, hazard, kind and loss, and saying why where there is none."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from catalog.mixes import Mix, Objection
from catalog.model import Model
from catalog.testbed import AssetClass, Pin, Testbed
from catalog.vocabulary import Kind
from scoring.matching import is_opaque
from scoring.offers import Grade, Part
from scoring.ranking import slots
from scoring.reasons import is_implausible
from scoring.rows import BARRED, Ranked
from scoring.thin import thin_remedy

R = TypeVar("R")
Shares = tuple[tuple[Model, float], ...]

_BLANK = "has no parameters"


@dataclass(frozen=True)
class Choice:
    """`parts` share the class, with weights that sum to 1. `reason` says why, in a sentence."""

    row: Ranked
    parts: Shares
    pin: Pin | None
    reason: str

    @property
    def model(self) -> Model:
        """The ranked one, or the fixed version of it that a pin names."""
        return self.parts[0][0]

    @property
    def grade(self) -> Grade:
        return self.row.offer.grade


@dataclass(frozen=True)
class Gap:
    """A class and hazard with no usable model of `kind`, or of any kind if that is None."""

    asset: AssetClass
    hazard: str
    kind: str | None
    reason: str
    loss: str = ""


@dataclass(frozen=True)
class Selection:
    testbed: Testbed
    ranking: tuple[Ranked, ...]
    choices: tuple[Choice, ...]
    gaps: tuple[Gap, ...]

    def mixes(self, kind: str) -> dict[str, list[Mix]]:
        """By class, what was chosen of one kind: a mix for each hazard and loss."""
        found: dict[str, list[Mix]] = {}
        for one in (one for one in self.choices if one.model.kind == kind):
            mix = Mix(one.parts, one.grade, one.reason, bool(one.pin))
            found.setdefault(one.row.asset.name, []).append(mix)
        return found


def select(
    testbed: Testbed,
    ranking: Sequence[Ranked],
    pinned: Mapping[str, Model],
    *,
    hazard: str | None = None,
) -> Selection:
    """Take the pinned model, or else the best one that has parameters.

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
                outcomes.append(_follow(own, pinned[own.model], asset, rows))
            elif (peril, purpose) in sound or not _is_served(kinds.values()):
                outcomes.append(_best(rows))
    choices = tuple(outcome for outcome in outcomes if isinstance(outcome, Choice))
    gaps = tuple(outcome for outcome in outcomes if isinstance(outcome, Gap))
    return Selection(testbed, tuple(ranking), choices, gaps)


def _is_served(groups: Iterable[Sequence[Ranked]]) -> bool:
    rows = (row for own in groups for row in own if row.model.kind != "consequence")
    return any(r.model.curve and (r.standing not in BARRED or r.candidate.pinned) for r in rows)


def walk(
    rows: Iterable[tuple[R, str | None, Sequence[Part]]], objection: Objection = lambda model: None
) -> tuple[R | None, Shares, list[tuple[R, str]]]:
    """The first row that can be used, its models, and what is wrong with each row above it.

    A row, live or from a snapshot, comes with its standing and its parts. Where a report's or a
    library's own choice cannot be used as asked, the bundled literature may not serve instead: a
    report's authors passed it over. The user's models may.
    """
    passed, stated = [], False
    for row, standing, parts in rows:
        if standing in BARRED:
            break
        shares = _shares(parts, objection)
        if isinstance(shares, str):
            passed.append((row, shares))
            stated = stated or (standing == "stated" and parts[0].model.curve is not None)
        elif not stated or standing == "stated" or not shares[0][0].bundled:
            return row, shares, passed
    return None, (), passed


def _shares(parts: Sequence[Part], objection: Objection) -> Shares | str:
    """Every share of a class, from its model or a twin; else why one cannot be used."""

    def fault(model: Model) -> str | None:
        return _BLANK if model.curve is None else objection(model)

    found: list[tuple[Model, float]] = []
    for model, weight, twins in parts:
        if (able := next((one for one in (model, *twins) if not fault(one)), None)) is None:
            return f"shares the class with {model.id}, which " * bool(found) + str(fault(model))
        found.append((able, weight))
    return tuple(found)


def _best(rows: Sequence[Ranked]) -> Choice | Gap:
    row, shares, passed = walk((row, row.standing, row.offer.parts) for row in rows)
    if row:
        later = (one for one in rows if one.rank > row.rank and one.passed_over)
        odd = [(one, is_implausible(one.implausible)) for one in later][:1]
        return Choice(row, shares, None, why_chosen(None, _listed([*odd, *passed]), row.reason))
    reason, blank = f"{_listed(passed)}.", not any(one.model.curve for one, _ in passed)
    far = next((r for r in rows[len(passed) :] if r.model.curve and r.standing == "too far"), None)
    if not passed or (far and blank):
        far = far or rows[0]
        unlike = "; ".join(far.offer.differences)
        reason = f"No model is near enough. The nearest, {far.model.id}, differs: {unlike}."
    asset, (kind, loss) = rows[0].asset, rows[0].model.purpose
    if blank:
        reason = _unread(asset) or reason
    if thin := thin_remedy((r.model, r.offer.grade) for r in rows if r.standing == "thin"):
        reason = f"{thin} {reason}" if rows[0].standing != "thin" else thin
    return Gap(asset, rows[0].hazard, kind, reason, loss)


def _unread(asset: AssetClass) -> str:
    """The cause of a gap that no library would fill."""
    taxonomy = asset.parsed_taxonomy
    if asset.asset_type != "building" or not is_opaque(taxonomy):
        return ""
    return (
        f"{taxonomy.input!r} is no known taxonomy string. Spell it in the GEM taxonomy, as in "
        "MUR+ADO/LWAL/H:1, or import a model of that name."
    )


def why_chosen(pin: Pin | None, passed_over: str, ranked: str) -> str:
    """`passed_over` says what is wrong with the models above it. `ranked` is its row's reason."""
    if pin:
        return f"Pinned by {pin.author}: {pin.reason}"
    return f"It is the first that can be used: {passed_over}." if passed_over else ranked


def _listed(passed: Sequence[tuple[Ranked, str]]) -> str:
    reason = "; ".join(f"{row.model.id} {why}" for row, why in passed[:5])
    return reason + f"; and {len(passed) - 5} more" * (len(passed) > 5)


def _follow(pin: Pin, model: Model, asset: AssetClass, rows: Sequence[Ranked]) -> Choice | Gap:
    row = next((row for row in rows if row.model.id == model.id), None)
    fault = f"is {model.status}" if model.status != "published" else _BLANK * (model.curve is None)
    if row and not fault:
        return Choice(row, ((model, 1.0),), pin, why_chosen(pin, "", row.reason))
    reason = (
        f"The pinned model {pin.model} {fault or 'is no longer ranked'}. Pin another, or unpin."
    )
    return Gap(asset, pin.hazard, pin.kind, reason, loss=pin.loss)
