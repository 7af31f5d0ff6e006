"""From several index buildings to their class and its logic tree (Crowley and Pinho 2020, 6.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from catalog.curves import Curve, Demand, Mixture
from catalog.errors import InvalidInputError
from catalog.model import Model
from catalog.rating import Rating
from catalog.thin import inherited
from derivation.fitting.classes import fit_logic_tree
from derivation.studies.pipeline.comparison import beside, shown
from derivation.studies.pipeline.spread import BETWEEN_BUILDINGS, CITED, spread
from derivation.studies.sdof_cloud.fragility import STUDY, CloudFragility
from derivation.studies.sdof_cloud.pieces import join

FittedBranch = Literal["lower", "middle", "upper"]

_LEVELS = ("low", "medium", "high")


@dataclass(frozen=True, eq=False, repr=False)
class ClassFragility:
    """A model for each branch, and `tree` for all three. `published` holds the report's.

    A class without a logic tree has one model, which is both its middle branch and `tree`.
    """

    name: str
    members: tuple[CloudFragility, ...]
    branches: dict[str, Model]
    tree: Model
    ratings: tuple[Rating, ...]
    published: dict[str, Curve]

    @property
    def models(self) -> tuple[Model, ...]:
        return tuple({one.id: one for one in (*self.branches.values(), self.tree)}.values())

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
    given: Mapping[str, Any],
    model_id: str | None,
    published: Mapping[str, Model],
) -> ClassFragility:
    """The members share their states and measure, and stand for one class.

    `given` holds arguments of `fit_logic_tree`; those that are None are chosen for the class.
    """
    first = members[0].model
    classes = {member.model.built_for or member.model.taxonomy for member in members}
    if len(classes) > 1:
        raise InvalidInputError(
            "The index buildings stand for different classes. Give the `taxonomy` of their class."
        )
    name = first.built_for[0].partition("/")[2] if first.built_for else first.taxonomy or "class"
    factors, assumed = _factors(members, given)
    fit = fit_logic_tree(
        # Without what was added to each, so that the class gets it once.
        [member.model.replace(curve=join(member.pieces), warnings=()) for member in members],
        weights=weights,
        slope=float(np.mean([member.pieces[-1].curve.slope for member in members])),
        **dict[str, Any](model_dispersion=0) | factors,
    )
    assert isinstance(fit.curve, Mixture)
    ids = [member.model.id for member in members]
    inputs = {"members": ids, "weights": weights, "factors": list(factors.values())}
    study = model_id or STUDY.id(inputs, name)
    described = vars(members[0].cloud.building)
    doubts = [text for text in _doubts(members) if text not in spread(0, described).doubts]
    doubts += spread(factors["extra_dispersion"], described).doubts

    def model(suffix: str, variant: str, curve: Curve, **fields: Any) -> Model:
        return first.replace(
            id=f"{study}-{suffix}",
            title=f"{name}, {variant}: {len(members)} index building(s) as oscillators",
            curve=curve,
            study=study,
            notes=(*fit.notes, *assumed, "The buildings' own notes state how each was analysed."),
            warnings=(*doubts, *fit.warnings),
            thin=inherited(member.model for member in members),
            **fields,
        )

    if "model_dispersion" in factors:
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
    else:
        tree = model("middle", "as a class", fit.curve.branches[1].curve, preferred=True)
        branches = {"middle": tree}
    comparable = {
        branch: one.curve
        for branch, one in published.items()
        if (one.measures, one.states) == (first.measures, first.states)
        and isinstance(one.curve, Demand)
    }
    found = ClassFragility(name, tuple(members), branches, tree, (), dict(comparable))
    added = bool(factors["extra_dispersion"] and factors.get("model_dispersion"))
    judgements = _judgements(members, added)
    ratings = (rating for one in found.models for rating in STUDY.rate(one, judgements))
    return replace(found, ratings=tuple(ratings))


def _factors(
    members: Sequence[CloudFragility], given: Mapping[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """Those given, and for the rest the report's if the class is Groningen's; and notes."""
    testbed, _, name = next(iter(members[0].model.built_for), "").partition("/")
    extra = max(member.extra_dispersion for member in members) or BETWEEN_BUILDINGS
    factors: dict[str, Any] = {"median_factor": 1.0, "extra_dispersion": extra}
    if testbed == "groningen":
        model = 0.27 if name.startswith("URM") else 0.47
        factors |= {"median_factor": 0.85, "model_dispersion": model, "fitted_branch": "upper"}
    factors |= {key: value for key, value in given.items() if value is not None}
    notes = []
    if given["extra_dispersion"] is None and extra == BETWEEN_BUILDINGS:
        notes.append(f"The extra dispersion is the {CITED}.")
    if "model_dispersion" in factors:
        notes.append("The slope is the mean of the buildings' slopes at their most severe state.")
    elif "fitted_branch" in factors:
        raise InvalidInputError(
            "fitted_branch would have no effect: a class of your own has a logic tree only if you "
            "give its model_dispersion."
        )
    else:
        notes.append("Model uncertainty is left out. `model_dispersion` makes a logic tree of it.")
    return factors, notes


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
