"""From a survey to indices by block, damage grades and a fragility model (TURNkey 3.4.2)."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from catalog.curves import Branch, Macroseismic, Mixture
from catalog.errors import FragilisWarning, InvalidInputError
from catalog.model import Model, texts
from catalog.provenance import Source
from catalog.vocabulary import NO_DAMAGE, choose, slug
from derivation.consequences.indices import patras
from derivation.consequences.indices.surveys import Survey, survey_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Average = Literal["damage", "index"]

_SOURCE = Source(
    name="Giovinazzi and Lagomarsino (2004), applied to a survey",
    citation="Giovinazzi, S. and Lagomarsino, S. (2004). A macroseismic method for the "
    "vulnerability assessment of buildings. 13th World Conference on Earthquake Engineering, "
    "paper 896.",
    via="Tiganescu et al. (2022), TURNkey D4.2",
)
_ON_ROCK = (
    "The index includes soil modifiers, so give the intensity on rock. An intensity that already "
    "includes site effects would count them twice."
)


@dataclass(frozen=True, eq=False)
class MacroseismicIndex:
    """`buildings` has a row for each of the survey's, with its `index` and the parts of that.

    Where damage is averaged, `average="damage"` takes the mean of the buildings' own curves.
    `average="index"` takes the curve of their mean index, as TURNkey does; in a mixed stock
    that gives fewer buildings in the highest grades.
    """

    buildings: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def unassessed(self) -> pd.DataFrame:
        """The rows whose typology has no index. They are in no mean and no share."""
        return self.buildings[self.buildings["index"].isna()]

    @property
    def blocks(self) -> pd.DataFrame:
        """For each block, the buildings assessed and not, and their mean index (equation 3.22)."""
        rows = self.buildings
        known = rows["count"].where(rows["index"].notna(), 0)
        parts = rows[["typology_index", "behaviour", "soil", "index"]]
        totals = pd.DataFrame({"assessed": known, "unassessed": rows["count"] - known})
        return totals.groupby(rows["block"], sort=False).sum().join(self._block_means(parts))

    def damage(self, intensity: float, *, average: Average = "damage") -> pd.DataFrame:
        """The blocks, with the share of their buildings in each grade at an EMS-98 intensity."""
        if not 1 <= intensity <= 12:
            raise InvalidInputError(f"An EMS-98 intensity runs from 1 to 12, not {intensity:g}.")
        by_index = choose("average", average, ("damage", "index")) == "index"
        indices = (self.blocks if by_index else self.buildings)["index"]
        values = indices.dropna().unique()
        grades = pd.DataFrame(
            [_grades(value, intensity) for value in values], index=values
        ).reindex(indices)
        grades.index = indices.index
        return self.blocks.join(grades if by_index else self._block_means(grades))

    def to_model(
        self,
        *,
        block: str | None = None,
        typology: str | None = None,
        average: Average = "damage",
        **fields: Any,
    ) -> Model:
        """The fragility of the stock, or of a block or typology. `fields` are a `Model`'s.

        Without a `taxonomy` it is a model of a `building_stock`, which no building class ranks.
        """
        rows = self.buildings
        for column, wanted in (("block", block), ("typology", typology)):
            if wanted is not None:
                rows = rows[rows[column] == choose(column, str(wanted), rows[column].unique())]
        counts = rows.groupby("index")["count"].sum()
        if not (total := counts.sum()):
            raise InvalidInputError("No building there has an index. Choose other buildings.")
        weights = {float(index): count / total for index, count in counts.items() if count}  # type: ignore[arg-type]
        mean = round(sum(index * weight for index, weight in weights.items()), 9)
        curve: Macroseismic | Mixture = Macroseismic(index=mean)
        if choose("average", average, ("damage", "index")) == "damage" and len(weights) > 1:
            curve = Mixture(
                branches=[
                    Branch(name=f"V = {index:g}", weight=weight, curve=Macroseismic(index=index))
                    for index, weight in weights.items()
                ]
            )
        title = fields.pop("title", None) or "Surveyed buildings, by macroseismic index"
        defaults: dict[str, Any] = {
            "id": slug(title)[:160],
            "source": _SOURCE,
            "asset_type": "building" if fields.get("taxonomy") else "building_stock",
            "method": "empirical",
            "table": "TURNkey Tables 3.11 to 3.13",
        }
        doubts = [_ON_ROCK] if rows["soil"].any() else []
        summary = f"{total:g} buildings with a mean index of {mean:.3f}; the {average} is averaged."
        return Model(
            title=title,
            kind="fragility",
            hazard="earthquake",
            measures=["EMS98"],
            valid_range=[(1, 12)],
            damage_scale="EMS-98",
            curve=curve,
            conditions={"mean_index": mean},
            notes=[summary, *self.notes, *texts(fields.pop("notes", ()))],
            warnings=[*doubts, *texts(fields.pop("warnings", ()))],
            **defaults | fields,
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The distribution of the buildings' indices, and of the blocks' means."""
        from derivation.consequences.indices.plots import plot_macroseismic

        return plot_macroseismic(self.buildings, self.blocks, ax)

    def _block_means(self, values: pd.DataFrame) -> pd.DataFrame:
        rows = self.buildings[self.buildings["index"].notna()]
        sums = values.loc[rows.index].mul(rows["count"], axis=0).groupby(rows["block"]).sum()
        return sums.div(rows.groupby("block")["count"].sum(), axis=0)


def macroseismic_index(survey: Survey) -> MacroseismicIndex:
    """Score each building of a file or data frame by TURNkey Tables 3.11 to 3.13.

    It needs `typology` (M3, M5, M6, RC1, RC2, RC3) and `storeys`. It may have `id`, `block`,
    `count`, `ground_type` (A to D) or `vs30` in m/s, and yes or no for `basement`, `mixed_use`,
    `pilotis`, `concrete_roof` and `adjacent`.
    """
    table = survey_table(survey, patras.HEADERS)
    buildings, notes = patras.score_buildings(table)
    unknown = buildings[buildings["index"].isna()]
    if len(unknown) == len(buildings):
        raise table.error(0, "typology", "no row has one of M3, M5, M6, RC1, RC2 and RC3")
    if len(unknown):
        notes.append(
            f"{unknown['count'].sum():g} building(s) are not assessed, as Table 3.11 has no index "
            f"for {', '.join(name[:30] for name in unknown['typology'].unique()[:8])}."
        )
    for note in notes:
        warnings.warn(note, FragilisWarning, stacklevel=2)
    return MacroseismicIndex(buildings, tuple(notes))


def _grades(index: float, intensity: float) -> dict[str, float]:
    curve = Macroseismic(index=index)
    shares = 0.0 - np.diff(curve.evaluate(intensity)[:, 0], prepend=1, append=0)
    grades = dict(zip((NO_DAMAGE, *curve.states), shares, strict=True))
    return {"mean_damage": curve.mean_damage(intensity)[0], **grades}
