"""From chains to state-dependent curves and surfaces, by the hazard that did the first damage."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from catalog.curves import Curve, StateDependent
from catalog.errors import FitError, InvalidInputError
from catalog.model import Model
from catalog.places import Region
from catalog.rating import Rating
from catalog.vocabulary import choose
from derivation.fitting.dispersion import median_and_beta
from derivation.fitting.result import Fit
from derivation.fitting.survey import fit_state_dependent
from derivation.studies.pipeline.delivery import Derived, Study, deliver, quietly
from derivation.studies.state_dependent import remarks
from derivation.studies.state_dependent.chains import HAZARDS, Chains

STUDY = Study("state-dependent", "by the method of MEDiate deliverable D3.1, chapter 5")
EITHER = "earthquake or flood"
_EARLIER = {EITHER: HAZARDS, "earthquake": HAZARDS[:1], "flood": HAZARDS[1:]}
_MEASURES = {"earthquake": ["PGA [g]"], "flood": ["flood_depth [m]", "flow_velocity [m/s]"]}
# Section 5.2.1: 0.25 for buildings designed to a code, and 0.30 for those before it.
_CAPACITY_DISPERSION = {"frame": 0.25, "wall": 0.30}

Key = tuple[str, str]
"""The hazard, and the hazard that did the earlier damage."""


@dataclass(frozen=True, eq=False, repr=False)
class ChainFragility:
    """`fits` are as estimated; the `models` also have the added dispersions.

    `published` holds the report's curves, by key and then by the number of the initial state.
    """

    chains: Chains
    fits: dict[Key, Fit]
    models: dict[Key, Model]
    ratings: tuple[Rating, ...]
    published: Mapping[Key, Mapping[int, Curve]] = field(default_factory=dict)

    def curves(self, key: Key) -> dict[int, Curve]:
        """The curves of a model by the number of the initial state; none if it was not fitted."""
        return by_initial_state(self.models[key].require_curve()) if key in self.models else {}

    def summary(
        self, hazard: str = "earthquake", velocity_m_s: float | None = None
    ) -> pd.DataFrame:
        """Medians and dispersions beside the published ones.

        For an earthquake the median is a PGA in g. For a flood it is the depth in m at
        `velocity_m_s`, and the dispersion is that of the composite measure.
        """
        hazard, names = (
            choose("hazard", hazard, HAZARDS),
            ["intact", *self.chains.building.thresholds],
        )
        low, high = self.chains.settings["velocity_m_s"]
        velocity = max(low, 0.8 * high) if velocity_m_s is None else velocity_m_s
        if not low <= velocity <= high:
            raise InvalidInputError(f"The floods ran at {low:g} to {high:g} m/s, not {velocity:g}.")
        rows: list[tuple[Any, ...]] = []
        for earlier, start, count in self._samples(hazard):
            sources = {"": self.curves((hazard, earlier))}
            sources["published_"] = dict(self.published.get((hazard, earlier), {}))
            for prefix, curves in sources.items():
                values = _described(curves.get(start), names[start + 1 :], velocity)
                label = (earlier if start else "none", names[start], prefix.strip("_") or "here")
                if values or not prefix:
                    rows.append((*label, None if prefix else count, values))
        index = pd.MultiIndex.from_tuples(
            [row[:3] for row in rows], names=["earlier_hazard", "initial_state", "source"]
        )
        table = pd.DataFrame([row[4] for row in rows], index, [*names[1:], "beta"], dtype=float)
        table.columns.name = (
            "PGA [g]" if hazard == "earthquake" else f"depth [m] at {velocity:g} m/s"
        )
        return table.assign(events=pd.array([row[3] for row in rows], dtype="Int64"))

    def _samples(self, hazard: str) -> Iterator[tuple[str, int, int]]:
        for earlier, causes in _EARLIER.items():
            before = self.chains.observations(hazard, causes)["initial_state"]
            for start in range(0 if earlier == EITHER else 1, 4):
                yield earlier, start, int((before == start).sum())

    def __repr__(self) -> str:
        return "\n".join(model.id for model in self.models.values())


def fit_chains(
    chains: Chains,
    *,
    threshold_dispersion: float = 0.4,
    capacity_dispersion: float | None = None,
    model_id: str | None = None,
) -> ChainFragility:
    """A joint ordinal probit for each hazard and earlier hazard (equations 5-3 and 5-6).

    The two dispersions are added as in equations 5-5 and 5-8; that of capacity is by default 0.25
    for the frame and 0.30 for the wall building. `model_id` starts the id of each model.
    """
    if capacity_dispersion is None:
        capacity_dispersion = _CAPACITY_DISPERSION[chains.building.kind]
    added = {"threshold": threshold_dispersion, "capacity": capacity_dispersion}
    stem = model_id or _default_id(chains, added)
    fits, derived, refusals = {}, {}, []
    for hazard in HAZARDS:
        for earlier in _EARLIER:
            try:
                fit = fits[hazard, earlier] = _fit(chains, hazard, earlier)
            except FitError as error:
                refusals.append(f"There is no {hazard} model after {earlier}. {error}")
                continue
            derived[hazard, earlier] = _model(chains, fit, added, (hazard, earlier), stem)
    if not derived:
        raise FitError(f"{refusals[0]} Raise chain_count.")
    models = {key: one.model for key, one in derived.items()}
    return ChainFragility(chains, fits, models, deliver(derived.values(), refusals))


def by_initial_state(curve: Curve) -> dict[int, Curve]:
    parts = curve.curves if isinstance(curve, StateDependent) else (curve,)
    return {start: part for start, part in enumerate(parts) if part}


def _fit(chains: Chains, hazard: str, earlier: str) -> Fit:
    rows = chains.observations(hazard, _EARLIER[earlier])
    with quietly():
        fit = fit_state_dependent(
            rows["depth_m" if hazard == "flood" else "pga_g"],
            rows["state"],
            initial=rows["initial_state"],
            states=list(chains.building.thresholds),
            second_intensity=rows["velocity_m_s"] if hazard == "flood" else None,
            ordered_tails=True,
        )
    fitted = set(by_initial_state(fit.curve))
    if 0 not in fitted or (earlier != EITHER and fitted == {0}):
        raise FitError(" ".join(text for text in fit.warnings if text.startswith("There is no")))
    return fit


def _model(chains: Chains, fit: Fit, added: dict[str, float], key: Key, stem: str) -> Derived:
    (hazard, earlier), building, settings = key, chains.building, chains.settings
    ranges = [(0.0, settings["pga_g"][0][1])]
    doubts = [] if earlier == "flood" else remarks.history_doubts(chains)
    if hazard == "flood":
        ranges = [(0.0, settings["depth_m"]), tuple(settings["velocity_m_s"])]
        doubts += remarks.surface_doubts(chains, by_initial_state(fit.curve)[0])
    return STUDY.derive(
        fit,
        remarks.support(chains, hazard),
        remarks.judgements(chains, hazard),
        added=added,
        id=f"{stem}-{hazard}-after-{earlier.replace(' ', '-')}",
        title=f"{building.name.capitalize()}: {hazard} after damage by {earlier}, "
        f"from {settings['chain_count']} chains",
        hazard=hazard,
        measures=_MEASURES[hazard],
        taxonomy=building.taxonomy,
        region=Region.from_dict({"regions": ["Europe"]}),
        damage_scale="ESRM20",
        conditions={"earlier_hazard": earlier},
        study=f"{stem}-{hazard}",
        preferred=earlier == EITHER,
        valid_range=ranges,
        sample=None,
        notes=remarks.notes(chains),
        doubts=doubts,
    )


def _default_id(chains: Chains, added: dict[str, float]) -> str:
    building = chains.building
    inputs = {
        "building": [building.dimensions.to_dict(), building.damping, building.degrading_struts],
        "records": [record.sha256 for record in chains.records],
        **chains.settings,
        **added,
    }
    return STUDY.id(inputs, f"{building.kind} {building.hysteresis or ''}")


def _described(curve: Curve | None, states: list[str], velocity_m_s: float) -> dict[str, Any]:
    found = {} if curve is None else median_and_beta(curve)
    if curve is None or not (shown := [state for state in states if state in found]):
        return {}
    medians = {state: found[state]["median"] for state in shown}
    if curve.dimensions == 2:
        medians = {s: remarks.median_depth(curve, s, velocity_m_s) for s in shown}
    return {**medians, "beta": found[shown[0]]["beta"]}
