"""Damage, loss and casualties from catalogue models: in a scenario, or per year."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from catalog.exposure import Exposure
from catalog.mixes import Objection, Selected
from catalog.model import texts
from catalog.testbed import Testbed
from catalog.vocabulary import KINDS
from derivation.consequences.risk import fatality
from derivation.consequences.risk.annual import annual_damage, annual_loss
from derivation.consequences.risk.assignment import Assigner
from derivation.consequences.risk.candidates import compare
from derivation.consequences.risk.damage import damage_probabilities
from derivation.consequences.risk.fatality import GroningenClass
from derivation.consequences.risk.fitness import Conversions
from derivation.consequences.risk.groups import group_risk
from derivation.consequences.risk.hazard import HazardCurve, HazardCurveError
from derivation.consequences.risk.hazard_files import read_hazard_curve
from derivation.consequences.risk.intensities import Intensities, at_assets, read_intensities
from derivation.consequences.risk.inventories import bundled_exposure
from derivation.consequences.risk.outcome import Scenario
from derivation.consequences.risk.plots import plot_candidates
from derivation.consequences.risk.scenario import run_scenario
from derivation.consequences.risk.sources import (
    ClassModels,
    Models,
    assign_classes,
    consequence_models,
)
from fragilis.api import Catalog, open_catalog
from fragilis.operations.gathering import take_snapshot
from fragilis.operations.ranking import area_of, hazard_of, selection_for
from scoring.selection import Selection
from scoring.sets.driven import driven_set

__all__ = [
    "GroningenClass",
    "HazardCurve",
    "HazardCurveError",
    "Intensities",
    "Scenario",
    "annual_damage",
    "annual_loss",
    "bundled_exposure",
    "compare_candidates",
    "damage_probabilities",
    "groningen_class",
    "group_risk",
    "plot_candidates",
    "read_hazard_curve",
    "read_intensities",
    "scenario",
]


def scenario(
    exposure: Exposure,
    intensities: Intensities | Mapping[str, ArrayLike],
    *,
    testbed: str | Testbed | None = None,
    hazard: str | None = None,
    models: Mapping[str, ClassModels] | None = None,
    consequences: Models = (),
    collapse_share: float | None = None,
    conversions: Conversions | None = None,
    max_distance_km: float = 15.0,
    country: str | None = None,
    by: str = "relevance",
    with_loss: str | Sequence[str] = (),
    period: str | None = None,
    zero_is_dry: bool | None = None,
    catalog: Catalog | None = None,
) -> Scenario:
    """Damage, repair cost and casualties, from the models selected for each class, by weight.

    The models are those that `Catalog.export` chooses for the exposure, with the same `testbed`,
    `country`, `by` and `with_loss`. With `models` but no `testbed` or `country`, none are chosen.
    `intensities` come from `read_intensities`, or are given as `{"PGA": 0.2}`. `models` gives a
    class its models, as ids or as `{id: weight}`, and `consequences` are tried for
    every class before its own. Where a consequence model has worse states than a fragility
    model, `collapse_share` is the part of the latter's last state that is in the worst.
    Deaths and injuries are among the average occupants, or those of the `period`: night, day,
    transit or residents. `zero_is_dry` says whether a depth of 0 means that there is no water.
    """
    cat = open_catalog(catalog)
    options: dict[str, Any] = {"hazard": hazard, "country": country, "by": by}
    options |= {"losses": texts(with_loss), "with_runs": False}

    def select(classes: Sequence[str], lender: str | Testbed | None, fault: Objection) -> Selected:
        if not lender:
            return driven_set(take_snapshot(cat, exposure=exposure, **options), classes, fault)
        area, peril, lent = _selection(cat, lender, hazard, by=by, top=1)
        options["hazard"] = peril
        snapshot = take_snapshot(cat, area, exposure=exposure, **options)
        return driven_set(snapshot, classes, fault, lent)

    shaking, sites = at_assets(intensities, exposure.assets, max_distance_km)
    assigner = Assigner(list(shaking.values), collapse_share, conversions)
    assigned, selected = assign_classes(
        exposure, assigner, models or {}, consequences, cat.get, select, testbed=testbed, **options
    )
    return run_scenario(exposure, shaking, sites, assigned, selected, period, zero_is_dry)


def compare_candidates(
    testbed: str | Testbed,
    hazard_curves: HazardCurve | Sequence[HazardCurve],
    *,
    hazard: str | None = None,
    classes: Sequence[str] = (),
    consequences: Models = (),
    collapse_share: float | None = None,
    conversions: Conversions | None = None,
    by: str = "relevance",
    catalog: Catalog | None = None,
) -> pd.DataFrame:
    """Annual damage rates and losses of every ranked candidate, with a curve for each measure.

    Each row is a `result`, damage or loss, `of` one state or quantity. A candidate that cannot
    be evaluated has NaN as its `annual` value, and the cause in `note`. `consequences` replace
    the selected consequence models. Models that share a class have one `rank`, and each its own
    rows and `weight`.
    """
    cat = open_catalog(catalog)
    given = consequence_models(consequences, cat.get)
    area, peril, selection = _selection(cat, testbed, hazard, by=by)
    ranking = [(row.asset.name, row.rank, row.score, row.offer.mix) for row in selection.ranking]
    tables = given or selection.mixes("consequence")
    return compare(
        ranking, area, peril, texts(classes), hazard_curves, tables, collapse_share, conversions
    )


def groningen_class(
    name: str,
    *,
    fatality_weights: Sequence[float] = fatality.FATALITY_WEIGHTS,
    pga_ratio: float = fatality.PGA_RATIO,
    catalog: Catalog | None = None,
) -> GroningenClass:
    """The fatality model of a Groningen class, such as URM4L, over its logic tree.

    `fatality_weights` are those of the lower, middle and upper fatality ratios. Chimneys respond
    to PGA, which is taken as `pga_ratio` times AvgSa.
    """
    cat = open_catalog(catalog)
    asset = cat.testbed("groningen").find_class(name)
    return fatality.fatality_model(asset, cat.get, fatality_weights, pga_ratio)


def _selection(
    cat: Catalog, testbed: str | Testbed, hazard: str | None, **options: Any
) -> tuple[Testbed, str, Selection]:
    """Of every kind at once, so that a class whose report gave it models gets no stray table."""
    area = area_of(cat._store, testbed)
    peril = area.one_hazard(hazard_of(cat._store, area, hazard))
    return area, peril, selection_for(cat._store, area, hazard=peril, kinds=KINDS[:3], **options)
