"""Damage, repair cost and casualties of an exposure under given intensities."""

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from catalog.errors import ConversionError, FragilisWarning, InvalidInputError
from catalog.exposure import Exposure
from catalog.exposure.inventory import OTHER_COSTS, PEOPLE
from catalog.exposure.pairing import OCCUPANTS, Pairing
from catalog.mixes import DAMAGE, WEAK, Selected
from catalog.model import Model
from catalog.vocabulary import COSTS
from derivation.consequences.risk.assignment import Assignment
from derivation.consequences.risk.damage import Rows, rows_of
from derivation.consequences.risk.fitness import cautions, collected, warn_implausible
from derivation.consequences.risk.intensities import Intensities
from derivation.consequences.risk.outcome import Scenario
from derivation.consequences.risk.tally import Tally

_NO_MODEL = "The class has no model of it."
_NO_INTENSITY = (
    "No intensity is known there: the asset is not listed, has no coordinates or no site near "
    "enough, or a value is blank."
)


def run_scenario(
    exposure: Exposure,
    shaking: Intensities,
    sites: Rows,
    assigned: Mapping[str, Assignment],
    selected: Selected,
    period: str | None,
    zero_is_dry: bool | None,
) -> Scenario:
    """`sites` gives each asset's row in `shaking`, and `assigned` the models of each class."""
    remedy, told = selected.remedy, tuple(dict.fromkeys((*exposure.notes, *selected.notes)))
    exposure = Exposure(exposure.name, exposure.assets, exposure.currency, told)
    assets = exposure.assets.reset_index(drop=True)
    _check_amounts(exposure)
    codes, classes = pd.factorize(assets["taxonomy"])
    wanted = dict.fromkeys(n for one in assigned.values() for n in (*one.results, *one.gaps))
    pairing, gaps = Pairing(exposure, period), []
    tally = Tally(assets["number"].to_numpy(float), pairing, shaking, sites, zero_is_dry)
    warned = _model_warnings(assigned)
    notes = [*exposure.notes, *shaking.notes, *_unit_notes(assigned), *warned]
    notes += dict.fromkeys(note for own in assigned.values() for note in own.notes)
    pairs = [(name, one.of) for own in assigned.values() for name, one in own.results.items()]
    notes += pairing.notes(pairs)
    if period and OCCUPANTS not in {column for _, column in pairs}:
        raise InvalidInputError(
            f"`period` has no effect: no model of {exposure.name} gives deaths or injuries."
        )
    work = defaultdict(list)
    for name, rows in zip(classes, rows_of(codes, len(classes)), strict=True):
        own = assigned[name]
        for result in wanted or [DAMAGE]:
            left, reason = rows, own.gaps.get(result, _NO_MODEL)
            if models := own.results.get(result):
                work[result].append((models, shaken := tally.shaken(models, rows)))
                left, reason = np.setdiff1d(rows, shaken, assume_unique=True), _NO_INTENSITY
            if left.size:
                gaps.append((name, result, left.size, tally.number[left].sum(), reason))
    with collected(notes):
        for result, uses in work.items():
            tally.add(result, uses)
    missing = pd.DataFrame(gaps, columns=["taxonomy", "result", "rows", "number", "reason"])
    if not tally.assessed.any():
        causes = " ".join(missing["reason"].unique()[:3])
        causes += f" {remedy}" * bool(remedy and not any(a.results for a in assigned.values()))
        raise InvalidInputError(f"No asset of {exposure.name} can be assessed. {causes}")
    if gaps:
        warnings.warn(_summary(missing, assets), FragilisWarning, stacklevel=3)
    multiplied = {name: {one.of for one in own.results.values()} for name, own in assigned.items()}
    for doubt in (*pairing.doubts(multiplied), *tally.dry.doubts()):
        notes.append(doubt)
        warnings.warn(doubt, FragilisWarning, stacklevel=3)
    notes += tally.dry.notes()
    warn_implausible([*warned, *exposure.notes])
    used = _models(list(classes), assigned)
    if (used["grade"] == WEAK).any():
        notes.insert(0, f"{_weak(used, assets)} {remedy}".strip())
        warnings.warn(notes[0], FragilisWarning, stacklevel=3)
    return Scenario(
        name=exposure.name,
        assets=assets.assign(assessed=tally.assessed),
        probabilities=pd.DataFrame(dict(tally.shares), index=assets.index),
        loss_ratios=pd.DataFrame(dict(tally.ratios), index=assets.index),
        damage=tally.damage(),
        losses=tally.losses(),
        events=pd.DataFrame(tally.totals, index=pd.Index(shaking.events, name="event")),
        models=used,
        gaps=missing,
        notes=tuple(notes),
    )


def _models(classes: Sequence[str], assigned: Mapping[str, Assignment]) -> pd.DataFrame:
    rows = [
        (name, result, source, weight, own.grade, own.reason)
        for name in classes
        for result, own in assigned[name].results.items()
        for source, (_, weight) in zip(own.sources, own.parts, strict=True)
    ]
    return pd.DataFrame(rows, columns=["taxonomy", "result", "model", "weight", "grade", "reason"])


def _weak(used: pd.DataFrame, assets: pd.DataFrame) -> str:
    """One sentence for all: the share of the buildings in each result that rests on stand-ins."""
    numbers = assets.groupby("taxonomy")["number"].sum()
    weak = used[used["grade"] == WEAK].drop_duplicates(["taxonomy", "result"])
    weak = weak.assign(share=weak["taxonomy"].map(numbers / (numbers.sum() or 1)))
    results = defaultdict(list)
    for result, share in weak.groupby("result", sort=False)["share"].sum().items():
        results[f"{100 * share:.3g} %"].append(str(result))
    listed = "; ".join(f"{share} in {', '.join(names)}" for share, names in results.items())
    return (
        f"Some assets have only a weak model, not made for their own class and place: {listed}. "
        f"The largest class is {weak.nlargest(1, 'share')['taxonomy'].item()}; `models` gives each "
        "grade and reason."
    )


def _unit_of(model: Model) -> str:
    """`days` for the loss `repair_time [days]`. A ratio has none."""
    return model.loss.partition("[")[2].removesuffix("]")


def _unit_notes(assigned: Mapping[str, Assignment]) -> list[str]:
    """Say which losses are no ratios, and refuse to average one over two units."""
    units: dict[str, str] = {}
    for own in assigned.values():
        for name, result in own.results.items():
            for (model, _), source in zip(result.parts, result.sources, strict=True):
                if name != DAMAGE and units.setdefault(name, unit := _unit_of(model)) != unit:
                    raise ConversionError(
                        f"Some classes give {name} in {units[name] or 'ratios'}, but {source} in "
                        f"{unit or 'ratios'}. Use models of one unit."
                    )
    return [
        f"{name} is a mean in {unit}, not a ratio, and has no total."
        for name, unit in units.items()
        if unit
    ]


def _check_amounts(exposure: Exposure) -> None:
    assets = exposure.assets
    for column in ("number", "value", "occupants", "area", *COSTS, *OTHER_COSTS, *PEOPLE):
        amounts = exposure._amounts(column)
        bad = (amounts < 0) | np.isinf(amounts) | (np.isnan(amounts) & (column == "number"))
        if bad.any():
            raise InvalidInputError(
                f"Asset {assets['id'][bad].iloc[0]} has {amounts[bad][0]:g} as its {column}. "
                "It must be a finite number, and not negative."
            )


def _model_warnings(assigned: Mapping[str, Assignment]) -> list[str]:
    classes: dict[str, dict[str, None]] = defaultdict(dict)
    for name, own in assigned.items():
        models = (model for result in own.results.values() for model, _ in result.parts)
        for warning in (text for model in models for text in cautions(model)):
            classes[warning][name] = None
    return [
        f"{next(iter(names))}{f' and {len(names) - 1} more' * (len(names) > 1)}: {warning}"
        for warning, names in classes.items()
    ]


def _summary(gaps: pd.DataFrame, assets: pd.DataFrame) -> str:
    numbers = gaps.groupby("result", sort=False)["number"].sum()
    listed = ", ".join(f"{result} of {number:g}" for result, number in numbers.items())
    return (
        f"Of {assets['number'].sum():g} assets, the totals leave out the {listed}. "
        f"`gaps` gives each cause, such as: {gaps['reason'].iloc[0]}"
    )
