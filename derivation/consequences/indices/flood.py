"""PARNASSUS v3: a flood vulnerability index, and losses by depth (MEDiate chapter 4)."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from catalog.curves import Floats, Tabulated
from catalog.errors import ConversionError, InvalidInputError, RangeWarning
from catalog.model import Model, texts
from catalog.provenance import Source
from catalog.vocabulary import MEAN, REPAIR_COST, slug
from derivation.consequences.indices import parnassus, surveys

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Section 4.2: up to this depth, water reaches only the lowest storey.
DEEPEST_M = 3.0
_CONDITIONS = {"poor": 0, "good": 1, "excellent": 2}
_VALUE_FACTORS = (0.4, 0.7, 1.0)
_SOURCE = Source(
    name="D'Ayala et al. (2020), applied to a survey",
    citation="D'Ayala, D. et al. (2020). Flood vulnerability and risk assessment of urban "
    "traditional buildings in a heritage district of Kuala Lumpur, Malaysia. Natural Hazards and "
    "Earth System Sciences 20, 2221-2241.",
    via="MEDiate D3.1, chapter 4",
)
_ONE_STOREY = (
    "The ratio is of the value of one storey with its contents. Applied to the whole value of a "
    "building of several storeys, it overstates the loss."
)


@dataclass(frozen=True, eq=False)
class FloodIndex:
    """`ratings` holds each building's 13 ratings, and `buildings` what follows from them.

    `index` is their sum (equation 4-1) and `normalised_index` that over the mid-range (4-2).
    `vulnerability_factor` is the index over the sample's median. `value` is that of the lowest
    storey with its contents.
    """

    buildings: pd.DataFrame
    ratings: pd.DataFrame
    depth_damage: Model
    notes: tuple[str, ...]

    def building_losses(self, depth: float) -> pd.DataFrame:
        """Each building's loss by equation 4-3, with water `depth` metres above the road."""
        ratios = self._ratios([depth])[0]
        inside = (depth - self.buildings["plinth_height_m"]).clip(lower=0) * (depth > 0)
        return self.buildings.assign(
            water_depth_m=inside, loss_ratio=ratios, loss=ratios * self.buildings["value"]
        )

    def losses(self, depths: Sequence[float]) -> pd.DataFrame:
        """The buildings flooded, and the total loss and its ratio, at each depth above the road."""
        ratios, values = self._ratios(depths), self.buildings["value"].to_numpy()
        loss = ratios @ values
        return pd.DataFrame(
            {"flooded": (ratios > 0).sum(axis=1), "loss": loss, "loss_ratio": loss / values.sum()},
            index=pd.Index(depths, name="depth_m"),
        )

    def to_model(self, **fields: Any) -> Model:
        """The stock's loss ratio against depth above the road. `fields` are a `Model`'s.

        Without a `taxonomy` it is a model of a `building_stock`, which no building class ranks.
        """
        # Water enters a sunken floor as soon as there is any, so the curve starts with a step.
        depths = [0.0, 0.001, *np.linspace(0.02, DEEPEST_M, 150).round(2)]
        ratios, values = self._ratios(depths), self.buildings["value"].to_numpy()
        mean = np.average(ratios, axis=1, weights=values)
        spread = np.sqrt(np.average((ratios - mean[:, None]) ** 2, axis=1, weights=values))
        variations = np.divide(spread, mean, out=np.zeros_like(mean), where=mean > 0)
        title = fields.pop("title", None) or "Surveyed buildings, by PARNASSUS flood index"
        defaults: dict[str, Any] = {
            "id": slug(title)[:160],
            "source": _SOURCE,
            "asset_type": "building" if fields.get("taxonomy") else "building_stock",
            "method": "hybrid",
            "table": "MEDiate Table 4-1",
        }
        summary = (
            f"{len(values)} buildings, weighted by value, on the curve {self.depth_damage.ref}. "
            "Depth is above the road. The variation is that between buildings alone."
        )
        return Model(
            title=title,
            kind="vulnerability",
            hazard="flood",
            loss=REPAIR_COST,
            measures=["flood_depth"],
            valid_range=[(0, DEEPEST_M)],
            curve=Tabulated(
                states=[MEAN],
                levels=depths,
                values=[mean.tolist()],
                variations=variations.tolist(),
                distribution="beta",
            ),
            conditions={"median_index": float(self.buildings["index"].median())},
            notes=[summary, *self.notes, *texts(fields.pop("notes", ()))],
            warnings=[_ONE_STOREY, *texts(fields.pop("warnings", ()))],
            **defaults | fields,
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The distribution of the index, with the lognormal that fits it."""
        from derivation.consequences.indices.plots import plot_flood

        return plot_flood(self.buildings["index"].to_numpy(), ax)

    def _ratios(self, depths: Sequence[float]) -> Floats:
        """A row for each depth and a column for each building."""
        road = np.asarray(depths, float)[:, None]
        if not np.all(np.isfinite(road) & (road >= 0)):
            raise InvalidInputError(f"A depth is in metres and not negative: got {list(depths)}.")
        if np.any(road > DEEPEST_M):
            message = f"Above {DEEPEST_M:g} m water reaches upper storeys, whose loss is left out."
            warnings.warn(message, RangeWarning, stacklevel=3)
        inside = road - self.buildings["plinth_height_m"].to_numpy()
        damage = self.depth_damage.mean_loss(inside.clip(0), unit="m") * ((inside > 0) & (road > 0))
        return np.minimum(damage * self.buildings["vulnerability_factor"].to_numpy(), 1)


def assess(
    survey: surveys.Survey, depth_damage: Model, cost_per_m2: float, contents: Sequence[float]
) -> FloodIndex:
    """`contents` are shares of the basic cost, in poor, good and excellent condition."""
    if depth_damage.purpose != ("vulnerability", REPAIR_COST) or [
        measure.name for measure in depth_damage.measures
    ] != ["flood_depth"]:
        raise ConversionError(f"{depth_damage.id} gives no repair cost by flood depth alone.")
    if not 0 < cost_per_m2 < np.inf or len(contents) != 3 or not all(0 <= c < 10 for c in contents):
        raise InvalidInputError(
            "Give a positive cost, and the contents as three shares of it, such as 0.15, 0.375 "
            "and 0.6 for poor, good and excellent condition."
        )
    table = surveys.survey_table(survey, parnassus.HEADERS)
    if (several := surveys.counts(table) != 1).any():
        problem = "the count of buildings must be 1: give each building its row"
        raise table.error(int(several.argmax()), table.find(*surveys.COUNTS), problem)
    ratings = parnassus.rate_buildings(table)
    index = ratings.sum(axis=1)
    condition = surveys.words(table, "condition", _CONDITIONS)
    heritage = table.numbers("heritage_factor", positive=True) if "heritage_factor" in table else 1
    cost = cost_per_m2 * (
        np.take(_VALUE_FACTORS, condition) * heritage + np.take(contents, condition)
    )
    buildings = pd.DataFrame(
        {
            "id": surveys.names(table),
            "index": index,
            "normalised_index": index / ((index.max() + index.min()) / 2),
            "vulnerability_factor": index / index.median(),
            "plinth_height_m": parnassus.length(table, "plinth_height_m"),
            "value": cost * parnassus.length(table, "footprint_m2"),
        }
    )
    shares = ", ".join(f"{share:g}" for share in contents)
    notes = [f"Contents are {shares} of the basic cost in poor, good and excellent condition."]
    if parnassus.header(table, "roof_height_m") not in table:
        notes.append("With no roof_height_m, the roof takes the rating of the number of storeys.")
    return FloodIndex(buildings, ratings, depth_damage, tuple(notes))
