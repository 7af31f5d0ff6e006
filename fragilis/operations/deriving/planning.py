"""Deciding what to derive, by trying the set out.

The gaps are those of the set without any derived model, so the same request always has the same
plan. Each curve that fits a gap enters the ranking, with the models that it has or with stand-ins.
Only those that the set then takes are derived.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from catalog.errors import FragilisError, InvalidInputError
from catalog.harmonise import Harmonisation
from catalog.listing import Listed
from catalog.measures import IntensityMeasure, parse_measure
from derivation.motions.sets import study_measures
from derivation.studies.capacity_cloud.classes import Settings, from_model
from derivation.studies.capacity_cloud.scaling import scale
from derivation.studies.capacity_cloud.scaling.families import storeys_of
from fragilis.exporting import Options, Snapshot
from fragilis.exporting.rendering import preparing
from fragilis.operations.deriving.held import Held, Records
from fragilis.operations.deriving.supply import Supply
from fragilis.operations.deriving.view import View, is_stand_in, stand_ins
from fragilis.operations.opened import Opened
from scoring.derived import is_from_capacity
from scoring.ranking import RANKED_KINDS
from scoring.sets import gaps
from scoring.sets.choosing import Chosen, Prepare
from scoring.sets.curves import HAZARD, Curve, Curves, Fitting
from scoring.sets.snapshot import EDITION, Gaps
from scoring.sets.trimming import chosen_set


@dataclass(frozen=True)
class Export:
    """A set as it was asked for. `take` is `take_snapshot`, lacking only the catalogue."""

    take: Callable[..., Snapshot]
    options: Callable[[Snapshot], Options]
    format: str
    kind: str | None


@dataclass(frozen=True)
class Trial:
    """The set with stand-ins, and the curves whose models it `lacks`."""

    snapshot: Snapshot
    lacks: list[Curve]


class Planner:
    """`failed` says why a curve gives no model, by its name."""

    def __init__(self, cat: Opened, export: Export, records: Records, dry_run: bool) -> None:
        self._cat, self._export, self._records = cat, export, records
        self._view = View(cat, dry_run)
        base = export.take(self._view.showing(lambda one: is_from_capacity(one.like)))
        self.options = export.options(base)
        self.im = _measure(self.options.harmonisation)
        self.classes = gaps.open_classes(base)
        self.failed: dict[str, str] = {}
        self._held = Held(cat, records, self.im)
        self._capacities = cat._store.published(
            kind=["capacity"], hazard=[HAZARD], asset_type=["building"]
        )
        self._needs: dict[str, list[str]] = {}
        self._fitting: dict[str, Fitting] = {}
        # By class: the curves that it might take, and why it takes none if nothing is in the way.
        self._hoped: dict[str, list[str]] = {}
        self._otherwise: dict[str, str] = {}
        if base.testbed and self.classes:
            self._seek(base, Curves(self._capacities, base.testbed.place))

    def _seek(self, base: Snapshot, curves: Curves) -> None:
        """A class is no gap for the mere lack of a measure in which it can be derived."""
        kinds, supply = self._kinds(), self._supply(trying=True)
        chosen = self._chosen(self._completed(base, supply))
        self._needs, no_gain = gaps.needs(base, chosen, kinds), gaps.no_gain(base, chosen)
        for asset in (asset for asset in self.classes if asset.name in self._needs):
            found = self._fitting[asset.name] = curves.fitting(asset.parsed_taxonomy, scale)
            self._hoped[asset.name] = [curve.name for curve in found.curves]
            self._otherwise[asset.name] = found.lack or no_gain(asset.name)

    def _kinds(self) -> list[str]:
        """Those that are asked for, and in which a derived model could be written."""
        trial = stand_ins(None, "any", self.im)
        models = {trial[k].ref: trial[k] for k in RANKED_KINDS if self._export.kind in (None, k)}
        outcomes = list(map(self._preparing(Snapshot(edition=EDITION, models=models)), models))
        if kinds := [one.model.kind for one in outcomes if not isinstance(one, str)]:
            return list(dict.fromkeys(kinds))
        raise InvalidInputError(f"--derive cannot serve this set: a derived model {outcomes[0]}.")

    def trial(self) -> Trial:
        """A bad curve is found here, before any analysis."""
        snapshot, lacks = self._ranked(supply := self._supply(trying=True)), {}
        for row, model in gaps.used(self._chosen(snapshot)):
            needed = self._asked_im or row["kind"] in self._needs.get(row["class"], ())
            if needed and is_stand_in(model):
                curve = supply.sources[model.ref]
                lacks[curve.name] = curve
                self._hoped.setdefault(row["class"], []).append(curve.name)
        if bad := {name: why for name, curve in lacks.items() if (why := _fault(curve))}:
            self.failed |= bad
            return self.trial()
        return Trial(self._told(snapshot, supply, lacks), [lacks[name] for name in sorted(lacks)])

    def final(self, stored: Collection[str]) -> Snapshot:
        """The set with the models that there are, once the runs have `stored` theirs."""
        if stored:
            self._view = View(self._cat, dry_run=False)
            self._held = Held(self._cat, self._records, self.im, stored)
        return self._told(self._ranked(supply := self._supply(trying=False)), supply, ())

    @property
    def _asked_im(self) -> IntensityMeasure | None:
        """The measure of the set, if models can be derived in it."""
        return self.im if self.im == self.options.harmonisation.im else None

    def _supply(self, trying: bool) -> Supply:
        return Supply(self._held, self._capacities, self.im, self.failed, trying)

    def _preparing(self, snapshot: Snapshot) -> Prepare:
        return preparing(snapshot, self._export.format, self.options.harmonisation)

    def _chosen(self, snapshot: Snapshot) -> Chosen:
        return chosen_set(snapshot, self._preparing(snapshot))

    def _ranked(self, supply: Supply) -> Snapshot:
        """Models of the same curves, but of other records or settings, stay out of this set."""
        curves = {curve.name: curve for own in self._fitting.values() for curve in own.curves}
        ours = [model for curve in curves.values() for model in supply.of(curve).values()]
        ids, classes = {model.id for model in ours}, {(m.taxonomy, m.region) for m in ours}

        def is_rival(one: Listed) -> bool:
            alike = is_from_capacity(one.like) and (one.like.taxonomy, one.like.region) in classes
            return alike and one.id not in ids

        added = [model for model in ours if model.status != "published"]
        view = self._view.showing(is_rival, added, self._held.ratings)
        return self._completed(self._export.take(view, library=()), supply)

    def _completed(self, snapshot: Snapshot, supply: Supply) -> Snapshot:
        """In the measure of the set, with the runs and ratings of the models that this brings."""
        if not (im := self._asked_im):
            return snapshot
        whole = gaps.in_measure(snapshot, im, supply.again)
        new = [model for ref, model in whole.models.items() if ref not in snapshot.models]
        absent = {model.run for model in new if model.run} - {run.id for run in snapshot.runs}
        runs = [*snapshot.runs, *map(self._view._store.run, absent)]
        ids = {model.id for model in new}
        ratings = [*snapshot.ratings, *(r for r in self._view._store.ratings() if r.model in ids)]
        return whole.replace(runs=sorted(runs, key=lambda run: run.id), ratings=ratings)

    def _told(self, snapshot: Snapshot, supply: Supply, planned: Collection[str]) -> Snapshot:
        """With what its manifest is to say."""
        failed = self.failed | supply.withdrawn
        obstacles = {
            name: (
                *dict.fromkeys(failed[curve] for curve in own if curve in failed),
                *self._fitting.get(name, Fitting()).declined,
            )
            for name, own in self._hoped.items()
        }
        curves = {
            ref: _described(curve)
            for ref, curve in supply.sources.items()
            if ref in snapshot.models
            if curve.name in planned or not is_stand_in(snapshot.models[ref])
        }
        told = Gaps(
            records=str(self._records),
            curves=curves,
            obstacles=obstacles,
            otherwise=self._otherwise,
        )
        return snapshot.replace(gaps=told)


def _measure(conversion: Harmonisation) -> IntensityMeasure | None:
    """That which is asked for. Where records do not have it, PGA, which is then converted."""
    if conversion.im is None:
        return None
    try:
        study_measures(1.0, conversion.im)
    except FragilisError:
        return parse_measure("PGA")
    return conversion.im


def _fault(curve: Curve) -> str:
    try:
        from_model(curve.capacity, Settings(curve.method))
    except FragilisError as error:
        return f"The capacity curve {curve.capacity.id} cannot be analysed. {error}"
    return ""


def _described(curve: Curve) -> dict[str, Any]:
    return {
        "name": curve.name,
        "taxonomy": curve.capacity.taxonomy,
        "storeys": storeys_of(curve.capacity.parsed_taxonomy),
        "capacity": [model.ref for model in curve.published],
        "scaled": bool(curve.neighbours),
        "method": curve.method,
        "added_dispersion": curve.error,
        "remark": curve.remark,
    }
