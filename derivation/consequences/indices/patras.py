"""The macroseismic vulnerability index of each building: TURNkey Tables 3.11 to 3.13."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.curves import Floats
from catalog.files import Table, find_column
from catalog.library.inventories import inventory
from derivation.consequences.indices import surveys

FEATURES = ("basement", "mixed_use", "pilotis", "concrete_roof", "adjacent")
_GROUND = ("ground_type", "soil", "soil_class", "site_class")
HEADERS = ("id", "block", "typology", *surveys.FLOORS, *FEATURES, *_GROUND, "vs30")

_HEIGHTS = np.array(["low", "medium", "high"])
# The fewest floors of a medium and of a high building.
_FLOORS = {"URM": (3, 6), "RC": (4, 8)}
# Table 3.12: the highest Vs30 of ground types D, C and B, in m/s.
_VS30_LIMITS = (180, 360, 800)


def score_buildings(table: Table) -> tuple[pd.DataFrame, list[str]]:
    """Each row's index and its parts, NaN for a typology that has none; and what was assumed."""
    typologies = [cell.upper().replace(" ", "") for cell in table.text("typology")]
    scores = inventory("patras-indices").set_index("typology").reindex(typologies)
    floors = table.integers(surveys.FLOORS, minimum=0)
    medium, high = np.array([_FLOORS.get(name, (0, 0)) for name in scores["material"]]).T
    height = (floors >= medium).astype(int) + (floors >= high)
    rise = scores[[f"{name}_rise" for name in _HEIGHTS]].to_numpy()[np.arange(len(table)), height]
    features, notes = _features(table, scores)
    ground = _ground_types(table)
    increments = inventory("patras-soils").set_index(["material", "height", "ground_type"])
    keys = [scores["material"], _HEIGHTS[height], ["A"] * len(table) if ground is None else ground]
    soil = increments["increment"].reindex(pd.MultiIndex.from_arrays(keys)).to_numpy()
    buildings = pd.DataFrame(
        {
            "id": surveys.names(table),
            "block": table.text("block") if "block" in table else "all",
            "typology": typologies,
            "count": surveys.counts(table),
            "typology_index": scores["index"].to_numpy(),
            "behaviour": rise + features,
            "soil": soil,
        }
    )
    total = buildings["typology_index"] + buildings["behaviour"] + buildings["soil"]
    if ground is None:
        notes.append("The survey gives no ground_type or vs30, so no soil modifier is applied.")
    return buildings.assign(index=total.round(6)), notes


def _features(table: Table, scores: pd.DataFrame) -> tuple[Floats, list[str]]:
    absent = [name for name in FEATURES if name not in table]
    notes = [f"The survey has no column {', '.join(absent)}: taken as no."] if absent else []
    has: dict[str, NDArray[np.bool_]] = {
        name: np.zeros(len(table), bool) if name in absent else surveys.flags(table, name)
        for name in FEATURES
    }
    # The two share one cell of Table 3.11, as signs of the same irregularity.
    has["basement_or_mixed_use"] = has.pop("basement") | has.pop("mixed_use")
    total = np.zeros(len(table))
    for name, present in has.items():
        score = scores[name].to_numpy()
        total += np.where(present, np.nan_to_num(score), 0)
        if (unscored := present & np.isnan(score) & scores["index"].notna().to_numpy()).any():
            material = scores["material"].to_numpy()[unscored][0]
            notes.append(
                f"Table 3.11 shows no score for {name.replace('_', ' ')} in {material} buildings, "
                f"so none is added in {unscored.sum()} row(s)."
            )
    return total, notes


def _ground_types(table: Table) -> list[str] | None:
    if column := table.find(*_GROUND):
        return surveys.words(table, column, {name: name for name in "ABCD"})
    if column := find_column(table, "vs30"):
        # No ground is this slow: such a value is in km/s, or stands for a gap.
        speeds = surveys.measured(table, column, "m/s", 10, np.inf).round(9)
        return ["DCBA"[at] for at in np.searchsorted(_VS30_LIMITS, speeds)]
    return None
