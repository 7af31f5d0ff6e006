"""From several index buildings to their class and its logic tree (Crowley and Pinho 2020, 6.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from catalog.curves import Curve, Demand, Mixture
from catalog.errors import InvalidInputError
from catalog.model import Model
from catalog.rating import Rating
from derivation.fitting.classes import fit_logic_tree
from derivation.studies.pipeline.comparison import beside, shown
from derivation.studies.sdof_cloud.fragility import STUDY, CloudFragility

FittedBranch = Literal["lower", "middle", "upper"]

_LEVELS = ("low", "medium", "high")


@dataclass(frozen=True, eq=False, repr=False)
class ClassFragility:
    """A model for each branch, and `tree` for all three. `published` holds the report's."""

    name: str
    members: tuple[CloudFragility, ...]
    branches: dict[str, Model]
    tree: Model
    ratings: tuple[Rating, ...]
    published: dict[str, Curve]

    @property
    def models(self) -> tuple[Model, ...]:
        return (*self.branches.values(), self.tree)

    def summary(self) -> pd.DataFrame:
        """Median and dispersion for each branch and state, beside the published ones."""
        tables = {n: beside(m.curve, self.published.get(n)) for n, m in self.branches.items()}
        return pd.concat(tables, names=["branch", "state"])

    def __repr__(self) -> str:
        return shown(self.summary(), self.tree.id)


def combine(
    members: Sequence[CloudFragility],
    weights: Sequence[float],
    *,
    median_factor: float,
    extra_dispersion: float,
    model_dispersion: float,
    fitted_branch: FittedBranch,
    model_id: str | None,
    published: Mapping[str, Model],
) -> ClassFragility:
    """The members share their states and measure, and stand for one class."""
    first = members[0].model
    classes = {member.model.built_for or member.model.taxonomy for member in members}
    if len(classes) > 1:
        raise InvalidInputError(
            "The index buildings stand for different classes. Give the `taxonomy` of their class."
        )
    name = first.built_for[0].partition("/")[2] if first.built_for else first.taxonomy or "class"
    fit = fit_logic_tree(
        [member.model.replace(warnings=()) for member in members],
        weights=weights,
        median_factor=median_factor,
        extra_dispersion=extra_dispersion,
        model_dispersion=model_dispersion,
        fitted_branch=fitted_branch,
        slope=float(np.mean([member.pieces[-1].curve.slope for member in members])),
    )
    assert isinstance(fit.curve, Mixture)
    factors = [median_factor, extra_dispersion, model_dispersion, fitted_branch]
    inputs = {"members": [m.model.id for m in members], "weights": weights, "factors": factors}
    study = model_id or STUDY.id(inputs, name)
    slope_note = "The slope is the mean of the index buildings' slopes at their most severe state."

    def model(suffix: str, variant: str, curve: Curve, **fields: Any) -> Model:
        return first.replace(
            id=f"{study}-{suffix}",
            title=f"{name}, {variant}: {len(members)} index building(s) as oscillators",
            curve=curve,
            study=study,
            notes=(*fit.notes, slope_note, "Their own notes state how each was analysed."),
            warnings=(*_doubts(members), *fit.warnings),
            thin=" ".join(dict.fromkeys(m.model.thin for m in members if m.model.thin)),
            **fields,
        )

    branches = {
        branch.name: model(
            branch.name,
            f"{branch.name} branch",
            branch.curve,
            conditions={"branch": branch.name, "branch_weight": branch.weight},
            preferred=branch.name == "middle",
        )
        for branch in fit.curve.branches
    }
    tree = model("logic-tree", "logic tree", fit.curve)
    judgements = _judgements(members, added=extra_dispersion > 0 and model_dispersion > 0)
    ratings = [r for one in (*branches.values(), tree) for r in STUDY.rate(one, judgements)]
    comparable = {
        branch: one.curve
        for branch, one in published.items()
        if (one.measures, one.states) == (first.measures, first.states)
        and isinstance(one.curve, Demand)
    }
    return ClassFragility(name, tuple(members), branches, tree, tuple(ratings), dict(comparable))


def _doubts(members: Sequence[CloudFragility]) -> list[str]:
    """Those that all members share, and then each one's own under its name."""
    shared = [t for t in members[0].model.warnings if all(t in m.model.warnings for m in members)]
    return shared + [
        f"{member.cloud.building.name}: {text}"
        for member in members
        for text in member.model.warnings
        if text not in shared
    ]


def _judgements(members: Sequence[CloudFragility], added: bool) -> dict[str, tuple[str, str]]:
    """The lowest rating among the members; uncertainties rise if both dispersions were added."""
    ratings = [rating for member in members for rating in member.ratings]
    lowest_last = sorted(ratings, key=lambda rating: -_LEVELS.index(rating.level))
    judgements: dict[str, tuple[str, str]] = {
        r.criterion: (r.level, f"The lowest of its index buildings. {r.reason}")
        for r in lowest_last
    }
    if added and judgements["uncertainties"][0] != "low":
        reason = (
            "Record-to-record and between-building variability, and a logic tree for the model."
        )
        judgements["uncertainties"] = ("high", reason)
    return judgements
