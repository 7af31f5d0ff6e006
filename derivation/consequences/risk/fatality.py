"""Groningen's probability of death and local personal risk (TURNkey equations 3.30 to 3.35)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from catalog.curves import ConsequenceTable, Floats, Mixture
from catalog.errors import InvalidInputError
from catalog.harmonise import groningen_ratio
from catalog.library.reports.turnkey.groningen import chimney_id
from catalog.measures import GRONINGEN_AVGSA
from catalog.model import Model
from catalog.testbed import AssetClass
from catalog.vocabulary import slug
from derivation.consequences.risk.annual import annual_rates
from derivation.consequences.risk.fitness import loss_models
from derivation.consequences.risk.hazard import HazardCurve

BRANCHES = ("lower", "middle", "upper")
#: The report gives no weights for the fatality branches, and no share of time inside. These are
#: the values in TNO's public SHRA-Groningen-hazard-risk-models.
FATALITY_WEIGHTS = (0.25, 0.5, 0.25)
TIME_INSIDE = 0.99
PGA_RATIO = groningen_ratio().value
# TURNkey's D4, which ends the danger from a chimney alone, is the first collapse state.
_COLLAPSE = "CS1"


@dataclass(frozen=True)
class Path:
    """One way through the logic tree."""

    fragility: str
    fatality: str
    weight: float


@dataclass(frozen=True)
class GroningenClass:
    """A class's logic tree of fragility, its fatality ratios by branch, and its chimney if any."""

    name: str
    fragility: Model
    ratios: dict[str, Model]
    chimney: Model | None
    fatality_weights: Sequence[float] = FATALITY_WEIGHTS
    pga_ratio: float = PGA_RATIO

    def __post_init__(self) -> None:
        weights = np.asarray(self.fatality_weights, float)
        if weights.shape != (3,) or not (weights.min() >= 0 and abs(weights.sum() - 1) < 1e-9):
            raise InvalidInputError(
                "fatality_weights are those of the lower, middle and upper branch, and sum to 1: "
                f"got {list(self.fatality_weights)}."
            )
        if not 0 < self.pga_ratio < np.inf:
            raise InvalidInputError(f"pga_ratio must be positive, not {self.pga_ratio:g}.")

    def paths(self) -> Iterator[Path]:
        for branch in self._tree().branches:
            for name, weight in zip(BRANCHES, self.fatality_weights, strict=True):
                yield Path(branch.name, name, branch.weight * weight)

    def shares(self, branch: str, at: Floats) -> Floats:
        """P(state), with a row for each state from no damage, at AvgSa in g."""
        curve = next(own.curve for own in self._tree().branches if own.name == branch)
        return np.array(list(self.fragility.replace(curve=curve).damage_probabilities(at).values()))

    def deaths(self, branch: str, side: str) -> Floats:
        """The probability of death `inside` or `outside` in each state, chimneys apart."""
        states = np.arange(len(self.fragility.states) + 1)
        return self.ratios[branch].evaluate(states)[f"fatality_{side}"]

    def chimney_deaths(self, at: Floats) -> Floats:
        """Equation 3.35, at the PGA that goes with each AvgSa."""
        if self.chimney is None:
            return np.zeros_like(at)
        return self.chimney.mean_loss(self.pga_ratio * at, unit="g")

    @property
    def standing(self) -> int:
        """How many states, counting no damage, come before collapse."""
        return 1 + self.fragility.states.index(_COLLAPSE)

    def curves(self, path: Path, at: Floats) -> Floats:
        """Rows for death inside (3.30), outside by collapse (3.32) and by a chimney (3.34)."""
        shares = self.shares(path.fragility, at)
        chimney = shares[: self.standing].sum(axis=0) * self.chimney_deaths(at)
        sides = [self.deaths(path.fatality, side) @ shares for side in ("inside", "outside")]
        return np.array([*sides, chimney])

    def fatality(self, at: ArrayLike) -> pd.DataFrame:
        """The probability of death at each AvgSa in g, as the mean over the logic tree.

        `outside` is the sum of `outside_collapse` and `outside_chimney` (equation 3.31).
        """
        levels = np.atleast_1d(np.asarray(at, float))
        mean = np.sum([path.weight * self.curves(path, levels) for path in self.paths()], axis=0)
        return _by_cause(mean.T).set_axis(pd.Index(levels, name=str(GRONINGEN_AVGSA)))

    def personal_risk(
        self, hazard_curve: HazardCurve, *, time_inside: float = TIME_INSIDE
    ) -> pd.DataFrame:
        """The annual rate of death of someone always there, by branch and as the `mean`.

        `personal_risk` is that of a person who is inside for the share `time_inside`.
        """
        if not 0 <= time_inside <= 1:
            raise InvalidInputError(f"time_inside is a share from 0 to 1, not {time_inside:g}.")
        at, rates = hazard_curve.to(GRONINGEN_AVGSA).events()
        self.check_reach(hazard_curve)
        paths = list(self.paths())
        weights = np.array([path.weight for path in paths])
        annual = np.array([self.curves(path, at) @ rates for path in paths])
        table = _by_cause(np.vstack([annual, weights @ annual]))
        table.insert(0, "weight", [*weights, 1.0])
        table["personal_risk"] = (
            time_inside * table["inside"] + (1 - time_inside) * table["outside"]
        )
        names = [*((path.fragility, path.fatality) for path in paths), ("mean", "mean")]
        return table.set_axis(pd.MultiIndex.from_tuples(names, names=["fragility", "fatality"]))

    def check_reach(self, hazard_curve: HazardCurve) -> None:
        """Warn if the hazard curve is too short for the deaths by collapse or by a chimney."""
        avgsa = hazard_curve.to(GRONINGEN_AVGSA)
        annual_rates(self.to_models()[0], avgsa)
        if self.chimney:
            levels = [self.pga_ratio * level for level in avgsa.levels]
            annual_rates(self.chimney, avgsa.replace(measure="PGA", levels=levels))

    def to_models(self) -> list[Model]:
        """Vulnerability models of death inside, and outside by collapse, over the logic tree."""
        middle = self.ratios["middle"]
        tables = [self.ratios[name].require_curve() for name in BRANCHES]
        values = [table.values for table in tables if isinstance(table, ConsequenceTable)]
        mean = np.tensordot(self.fatality_weights, values, axes=1).tolist()
        averaged = middle.replace(
            id=slug(f"groningen {self.name} mean fatality ratios"),
            version=None,
            curve=middle.require_curve().replace(values=mean),
        )
        weights = ", ".join(f"{weight:g}" for weight in self.fatality_weights)
        note = f"The fatality branches are weighted {weights}. Chimneys are not included."
        return [
            model.replace(
                id=slug(f"groningen {self.name} mean {loss}"),
                study=None,
                notes=[*model.notes, note],
            )
            for loss, model in loss_models(self.fragility, averaged).items()
        ]

    def _tree(self) -> Mixture:
        tree = self.fragility.require_curve()
        if not isinstance(tree, Mixture):
            raise InvalidInputError(f"{self.fragility.id} is not a logic tree.")
        return tree


def fatality_model(
    asset: AssetClass,
    fetch: Callable[[str], Model],
    fatality_weights: Sequence[float],
    pga_ratio: float,
) -> GroningenClass:
    """That of a class of the Groningen testbed, from the bundled models that `fetch` gives."""
    if asset.asset_type != "building":
        raise InvalidInputError(f"{asset.name} is a {asset.asset_type}, with no fatality model.")
    stem, chimney = slug(f"groningen {asset.name}"), chimney_id(asset.name)
    falling = fetch(chimney) if chimney else None
    ratios = {branch: fetch(f"{stem}-fatality-{branch}") for branch in BRANCHES}
    tree = fetch(f"{stem}-logic-tree")
    return GroningenClass(asset.name, tree, ratios, falling, tuple(fatality_weights), pga_ratio)


def _by_cause(values: Floats) -> pd.DataFrame:
    table = pd.DataFrame(values, columns=["inside", "outside_collapse", "outside_chimney"])
    return table.assign(outside=table["outside_collapse"] + table["outside_chimney"])
