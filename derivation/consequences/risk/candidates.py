"""The annual risk that each ranked candidate would give its class."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from catalog.errors import ConversionError, InvalidInputError, NoCurveError
from catalog.measures import IntensityMeasure
from catalog.mixes import Mix
from catalog.model import Model
from catalog.testbed import Testbed
from derivation.consequences.risk.annual import annual_rates
from derivation.consequences.risk.fitness import (
    Conversions,
    cautions,
    collected,
    conversion_notes,
    in_measures,
    loss_models,
    require_share,
)
from derivation.consequences.risk.hazard import HazardCurve

_COMPARED = (
    *("class", "rank", "score", "id", "im", "result", "of", "annual", "consequence", "note"),
    *("weight", "grade"),
)


def compare(
    candidates: Sequence[tuple[str, int, float, Mix]],
    area: Testbed,
    hazard: str,
    classes: Sequence[str],
    hazard_curves: HazardCurve | Sequence[HazardCurve],
    consequences: Sequence[Model] | Mapping[str, Sequence[Mix]],
    collapse_share: float | None,
    conversions: Conversions | None,
) -> pd.DataFrame:
    """A candidate is a class, rank, score and mix. `consequences` are for all, or by class."""
    require_share(collapse_share)
    listed = [hazard_curves] if isinstance(hazard_curves, HazardCurve) else list(hazard_curves)
    if not listed or len({curve.measure.replace(unit="") for curve in listed}) < len(listed):
        raise InvalidInputError("Give one hazard curve for each intensity measure, of one site.")
    curves = {curve.measure: curve for curve in listed}
    wanted = {area.find_class(name).name for name in classes}
    rows = []
    for name, rank, score, mix in candidates:
        if mix.first.kind == "consequence" or (wanted and name not in wanted):
            continue
        tables = consequences
        if isinstance(tables, Mapping):
            tables = [model for own in tables.get(name, ()) for model, _ in own.parts]
        head = {"class": name, "rank": rank, "score": score, "grade": mix.grade}
        for model, weight in mix.parts:
            found = _rows(model, curves, tables, collapse_share, conversions)
            rows += [head | {"id": model.id, "weight": weight} | row for row in found]
    ranked_classes = {row["class"] for row in rows}
    rows += [
        {"class": asset.name, "rank": 0, "id": "", "note": f"No {hazard} model fits this class."}
        for asset in area.classes
        if asset.name not in ranked_classes
        and (asset.name in wanted if wanted else hazard in area.hazards_of(asset))
    ]
    blank = dict.fromkeys(("im", "result", "of", "consequence", "grade"), "")
    return pd.DataFrame([blank | row for row in rows], columns=_COMPARED).astype({"annual": float})


def _rows(
    model: Model,
    curves: Mapping[IntensityMeasure, HazardCurve],
    consequences: Sequence[Model],
    collapse_share: float | None,
    conversions: Conversions | None,
) -> list[dict[str, Any]]:
    """A row for each state and loss of one candidate. What cannot be had is NaN, with the cause."""

    def rows(one: Model, what: str, names: Sequence[str]) -> list[dict[str, Any]]:
        notes = [*conversion_notes(model, fitted), *cautions(one)]
        with collected(notes):
            rates = annual_rates(one, curves[one.measures[0]])
        shared = {"im": one.measures[0].label, "result": what, "note": " ".join(notes)}
        return [{**shared, "of": n, "annual": r} for n, r in zip(names, rates, strict=True)]

    def refusal(what: str, cause: object) -> dict[str, Any]:
        return {"result": what, "of": "", "annual": np.nan, "note": str(cause)}

    try:
        fitted = in_measures(model, list(curves), conversions)
        if model.kind == "vulnerability":
            return rows(fitted, "loss", [model.purpose[1]])
        found = rows(fitted, "damage", fitted.states)
    except (ConversionError, NoCurveError) as error:
        return [refusal("damage" if model.kind == "fragility" else "loss", error)]
    for consequence in consequences:
        try:
            for name, one in loss_models(fitted, consequence, collapse_share).items():
                found += [
                    row | {"consequence": consequence.id} for row in rows(one, "loss", [name])
                ]
        except ConversionError as error:
            found.append(refusal("loss", error))
    return found if consequences else [*found, refusal("loss", "There is no consequence model.")]
