"""Risk calculations on the models that a catalogue selects or ranks."""

from collections.abc import Mapping, Sequence
from functools import cache

import pandas as pd
from numpy.typing import ArrayLike

from catalog.errors import InvalidInputError, unknown
from catalog.exposure import Exposure
from catalog.library.reports.turnkey.groningen import chimney_id
from catalog.model import Model, texts
from catalog.testbed import Testbed
from catalog.vocabulary import KINDS, slug
from derivation.consequences.risk import fatality, inventories
from derivation.consequences.risk.annual import candidate_rows
from derivation.consequences.risk.assignment import Assigner, Mix
from derivation.consequences.risk.fatality import GroningenClass
from derivation.consequences.risk.fitness import Conversions, require_share
from derivation.consequences.risk.groups import DEATHS, group_curve
from derivation.consequences.risk.hazard import HazardCurve
from derivation.consequences.risk.intensities import Intensities, at_assets
from derivation.consequences.risk.outcome import Scenario
from derivation.consequences.risk.scenario import run_scenario
from fragilis._risk_models import ClassModels, Selected, given_mixes, selected
from fragilis.api import Catalog, open_catalog
from fragilis.operations.ranking import area_of, hazard_of, selection_for

Models = Model | str | Sequence[Model | str]

_COMPARED = (
    *("class", "rank", "score", "id", "im", "result", "of", "annual", "consequence", "note"),
    *("weight", "grade"),
)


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
    require_share(collapse_share)
    cat = open_catalog(catalog)
    if (unclassed := exposure.assets["taxonomy"].isna()).any():
        first_id = exposure.assets["id"][unclassed].iloc[0]
        raise InvalidInputError(f"Asset {first_id} has no taxonomy. Give it one, or leave it out.")
    shaking, sites = at_assets(intensities, exposure.assets, max_distance_km)
    measures, classes = list(shaking.values), list(exposure.assets["taxonomy"].unique())
    given = dict(models or {})
    if stray := [name for name in given if name not in classes]:
        raise unknown(f"class of {exposure.name}", stray[0], classes)
    if exposure.name in inventories.STOCKS:
        given = {name: [name, inventories.STOCK_CASUALTIES] for name in classes} | given
    fetch = cache(cat.get)
    mixes = {name: given_mixes(name, own, fetch) for name, own in given.items()}
    assigner, found = Assigner(measures, collapse_share, conversions), Selected()
    rest = [name for name in classes if name not in mixes]
    testbed = testbed or inventories.TESTBEDS.get(exposure.name)
    if rest and (testbed or country or not mixes):
        area = area_of(cat._store, testbed) if testbed else None
        hazard = _peril(area, hazard_of(cat._store, area, hazard)) if area else hazard
        options = {"hazard": hazard, "country": country, "by": by, "losses": texts(with_loss)}
        found = selected(cat, exposure, rest, area, assigner, **options)
    first = [Mix([(model, 1.0)]) for model in _consequences(cat, consequences)]
    assigned = {n: assigner.assign([*first, *mixes.get(n, found.mixes[n])]) for n in classes}
    for name in rest:
        assigned[name].gaps |= found.gaps[name]
    notes = tuple(dict.fromkeys((*exposure.notes, *found.notes)))
    noted = Exposure(exposure.name, exposure.assets, exposure.currency, notes)
    return run_scenario(noted, shaking, sites, assigned, found.remedy, period, zero_is_dry)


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
    require_share(collapse_share)
    cat = open_catalog(catalog)
    curves = [hazard_curves] if isinstance(hazard_curves, HazardCurve) else list(hazard_curves)
    measures = [curve.measure.replace(unit="") for curve in curves]
    if not curves or len(set(measures)) < len(measures):
        raise InvalidInputError("Give one hazard curve for each intensity measure, of one site.")
    area = area_of(cat._store, testbed)
    peril = _peril(area, hazard_of(cat._store, area, hazard))
    wanted = {
        area.find_class(name).name for name in ([classes] if isinstance(classes, str) else classes)
    }
    given = _consequences(cat, consequences)
    selection = selection_for(cat._store, area, hazard=peril, kinds=KINDS[:3], by=by)
    rows = []
    for ranked in selection.ranking:
        name = ranked.asset.name
        if ranked.model.kind == "consequence" or (wanted and name not in wanted):
            continue
        own = [m for c in selection.choices if c.row.asset.name == name for m, _ in c.parts]
        tables = given or [model for model in own if model.kind == "consequence"]
        head = {"class": name, "rank": ranked.rank, "score": ranked.score}
        for model, weight, _ in ranked.offer.parts:
            part = {"id": model.id, "weight": weight, "grade": ranked.offer.grade}
            found = candidate_rows(model, curves, tables, collapse_share, conversions)
            rows += [head | part | row for row in found]
    ranked_classes = {row["class"] for row in rows}
    rows += [
        {"class": asset.name, "rank": 0, "id": "", "note": f"No {peril} model fits this class."}
        for asset in area.classes
        if asset.name not in ranked_classes
        and (asset.name in wanted if wanted else peril in area.hazards_of(asset))
    ]
    blank = dict.fromkeys(("im", "result", "of", "consequence", "grade"), "")
    return pd.DataFrame([blank | row for row in rows], columns=_COMPARED).astype({"annual": float})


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
    if asset.asset_type != "building":
        raise InvalidInputError(f"{asset.name} is a {asset.asset_type}, with no fatality model.")
    stem, chimney = slug(f"groningen {asset.name}"), chimney_id(asset.name)
    falling = cat.get(chimney) if chimney else None
    ratios = {branch: cat.get(f"{stem}-fatality-{branch}") for branch in fatality.BRANCHES}
    tree = cat.get(f"{stem}-logic-tree")
    return GroningenClass(asset.name, tree, ratios, falling, tuple(fatality_weights), pga_ratio)


def group_risk(
    hazard_curve: HazardCurve,
    buildings: Sequence[tuple[GroningenClass, int]],
    *,
    of: str = DEATHS,
    inside: float = 0.0,
    outside: float = 0.0,
) -> pd.DataFrame:
    """The annual rate of events with `at_least` N deaths, or N buildings in a state such as DS2.

    `buildings` pairs each class with its count; all feel the same intensity and follow the same
    branch. `inside` and `outside` are the people at each building. `rate` is the mean over the
    logic tree, and `lowest` and `highest` its range.
    """
    if len({tuple(own.paths()) for own, _ in buildings}) > 1:
        raise InvalidInputError("The classes of a group need the same fatality_weights.")
    return group_curve(hazard_curve, buildings, of, inside, outside)


def _consequences(cat: Catalog, models: Models) -> list[Model]:
    listed = [models] if isinstance(models, Model | str) else models
    for model in (found := [cat.get(one) if isinstance(one, str) else one for one in listed]):
        model._require_kind("consequence")
        model.require_curve()
    return found


def _peril(area: Testbed, hazard: str | None) -> str:
    if hazard is None and len(area.hazards) > 1:
        raise InvalidInputError(f"Name the hazard: {area.id} has {', '.join(area.hazards)}.")
    return hazard or area.hazards[0]
