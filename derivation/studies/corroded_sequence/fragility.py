"""Time- and state-dependent fragility and vulnerability (sections 6.2.2 to 6.2.3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from catalog.curves import StateDependent, Tabulated
from catalog.curves.state_dependent import INTACT
from catalog.errors import InvalidInputError
from catalog.model import Model
from catalog.places import Region
from catalog.rating import Rating
from catalog.vocabulary import MEAN, REPAIR_COST, slug
from derivation.fitting.energy import fit_energy
from derivation.fitting.result import Fit
from derivation.structures.frame.corroded import STATES
from derivation.structures.frame.deterioration import corrosion_at
from derivation.studies.corroded_sequence import remarks
from derivation.studies.corroded_sequence.agreement import agreement, disagreements, gains_with_age
from derivation.studies.corroded_sequence.sequences import Sequences
from derivation.studies.pipeline.comparison import shown
from derivation.studies.pipeline.delivery import Derived, Study, deliver, quietly

STUDY = Study("corroded-sequence")
# Aljawhari et al. (2023), as section 6.2.3.2 gives them.
LOSS_RATIOS = (0.13, 0.36, 0.68, 1.0)

_LOSS_LEVELS = 120


@dataclass(frozen=True, eq=False)
class Age:
    """The frame at one age: its fit, its fragility, and its vulnerability by initial state.

    `medians` sets the undamaged frame's curves beside a plain regression of drift.
    """

    years: float
    corrosion_mm: float
    fit: Fit
    fragility: Model
    vulnerability: dict[str, Model]
    medians: pd.DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class AgeingFragility:
    """`ages` holds the results by age in years."""

    sequences: Sequences
    ages: dict[float, Age]
    ratings: tuple[Rating, ...]

    @property
    def models(self) -> list[Model]:
        return [
            m for age in self.ages.values() for m in (age.fragility, *age.vulnerability.values())
        ]

    @property
    def parameters(self) -> dict[str, float]:
        """Of equations 23 to 25, with energy in kJ. They are the same at every age."""
        return next(iter(self.ages.values())).fit.parameters

    def summary(self) -> pd.DataFrame:
        """The median AvgSa in g and the dispersion, by initial state, state and age."""
        tables = {
            years: age.fit.summary().set_index(["initial_state", "state"])
            for years, age in self.ages.items()
        }
        table = pd.concat(tables, axis=1, names=["age_years", None]).swaplevel(axis=1)
        return table[[(name, years) for name in ("median", "beta") for years in self.ages]]

    def agreement(self) -> pd.DataFrame:
        """The undamaged frame's medians in g by the energy model, and straight from its drifts."""
        return pd.concat({years: age.medians for years, age in self.ages.items()}, names=["age"])

    def __repr__(self) -> str:
        return shown(self.summary())


def fit_fragility(
    sequences: Sequences,
    *,
    ages_years: Sequence[float] = (0, 30, 50),
    initiation_years: float = 10,
    rate_mm_year: float = 0.0375,
    scatter: str = "shock",
    material_dispersion: float = 0.25,
    modelling_dispersion: float = 0.39,
    loss_ratios: Sequence[float] = LOSS_RATIOS,
    model_id: str | None = None,
) -> AgeingFragility:
    """Fit the energy and collapse models to all analyses, and read them at each age.

    The bars lose `rate_mm_year` of diameter after `initiation_years`. `scatter` is that of
    `fit_energy`. The ids are `model_id` followed by the age. The default has a hash of the inputs,
    so that a variant never takes the place of another model.
    """
    _require_loss_ratios(loss_ratios)
    corrosion = {
        float(age): corrosion_at(age, initiation_years, rate_mm_year) for age in ages_years
    }
    if not corrosion:
        raise InvalidInputError("Give at least one age, such as [0, 50].")
    thresholds = sequences.building.thresholds(list(corrosion.values()))
    added = {"materials": material_dispersion, "modelling": modelling_dispersion}
    choices = [initiation_years, rate_mm_year, *added.values(), *loss_ratios]
    stem = model_id or STUDY.id(_inputs(sequences, choices, scatter))
    ages: dict[float, Age] = {}
    derived: list[Derived] = []
    for years, level in sorted(corrosion.items()):
        limits = thresholds.loc[level].to_dict()
        with quietly():
            fit = _fit(sequences.usable, level, limits, scatter)
        medians = agreement(sequences, fit, level, {state: limits[state] for state in STATES})
        doubts = disagreements(medians)
        if ages:
            doubts += gains_with_age(ages[min(ages)].medians, medians, min(ages))
        found = STUDY.derive(
            fit,
            remarks.support(sequences),
            remarks.judgements(sequences),
            added=added,
            id=f"{stem}-age-{slug(f'{years:g}')}",
            title=f"Four-storey concrete frame aged {years:g} years, intact and damaged",
            measures=[sequences.building.measure],
            taxonomy="CR/LFM+DUC/H:4",
            region=Region.from_dict({"countries": ["IT"]}),
            damage_scale="MEDiate 6.2",
            conditions={"age_years": years, "corrosion_mm": level},
            study=stem,
            preferred=years == min(corrosion),
            notes=remarks.notes(sequences, limits, initiation_years, rate_mm_year),
            doubts=[*remarks.doubts(sequences, limits), *doubts],
        )
        losses = vulnerability(found.model, loss_ratios)
        ages[years] = Age(years, level, found.fit, found.model, losses, medians)
        derived += [found, *map(found.as_well, losses.values())]
    return AgeingFragility(sequences, ages, deliver(derived))


def vulnerability(fragility: Model, loss_ratios: Sequence[float]) -> dict[str, Model]:
    """Equation 30 for each initial state. The loss includes that of the damage already there."""
    curve = fragility.require_curve()
    assert isinstance(curve, StateDependent)
    levels = np.r_[0.0, np.geomspace(1e-3, max(10.0, curve.span()[1]), _LOSS_LEVELS)]
    steps = np.diff(loss_ratios, prepend=0)
    ratios = ", ".join(f"{ratio:g}" for ratio in loss_ratios)

    def model(initial: str) -> Model:
        losses = np.clip(steps @ curve.evaluate_given(initial, levels), 0, 1).tolist()
        return fragility.replace(
            id=f"{fragility.id}-loss-{slug(initial)}",
            title=f"{fragility.title.partition(',')[0]}: repair cost from the state {initial}",
            kind="vulnerability",
            loss=REPAIR_COST,
            damage_scale="",
            curve=Tabulated(states=[MEAN], levels=levels.tolist(), values=[losses], below="hold"),
            conditions={**fragility.conditions, "initial_state": initial},
            study=f"{fragility.study}-loss",
            preferred=fragility.preferred and initial == INTACT,
            notes=[
                f"The mean loss of {fragility.id} with loss ratios of {ratios} for DS1 to DS4. It "
                "includes the loss of the initial state.",
                *fragility.notes,
            ],
        )

    return {initial: model(initial) for initial in curve.initial_states}


def _fit(rows: pd.DataFrame, level: float, limits: dict[Any, Any], scatter: str) -> Fit:
    # An analysis stops at collapse, so its drift is not a demand. A weak shock can release more
    # locked-in energy than it dissipates.
    return fit_energy(
        rows["first_g"],
        rows["first_drift"].mask(rows["collapsed_in"] == 1),
        rows["first_energy_kj"].clip(lower=0),
        second_intensity=rows["second_g"],
        second_energy=rows["second_energy_kj"].clip(lower=0),
        thresholds={state: limits[state] for state in STATES},
        corrosion=rows["corrosion_mm"],
        at_corrosion=level,
        collapsed_in=rows["collapsed_in"],
        collapse_drift=limits["collapse"],
        scatter=scatter,
        monotonic=True,
    )


def _require_loss_ratios(ratios: Sequence[float]) -> None:
    if len(ratios) != len(STATES) or not (np.diff([0, *ratios, 1]) >= 0).all():
        raise InvalidInputError(
            f"Give four loss ratios from 0 to 1 that do not fall, not {list(ratios)}."
        )


def _inputs(sequences: Sequences, choices: list[float], scatter: str) -> dict[str, object]:
    rows = sequences.analyses
    return {
        "frames": [repr(sequences.building.frame(level)) for level in sequences.corrosion_mm],
        "records": sorted(record.sha256 for record in sequences.records),
        "intensities": [f"{value:.6g}" for value in [*rows["first_g"], *rows["second_g"]]],
        "settings": [repr(sequences.settings), float(sequences.free_periods)],
        "choices": list(map(float, choices)),
        "scatter": scatter,
    }
