"""Derived curves beside the published ones of the same classes."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from catalog.model import Model
from derivation.studies.capacity_cloud.result import CapacityFragility
from derivation.studies.pipeline.comparison import beside

WITHIN = 0.05


def agreement(result: CapacityFragility, published: Mapping[str, Model]) -> pd.DataFrame:
    """For each class that is `published`, by name: its four medians and β over the published ones.

    A class that was fitted in another measure has no ratios, and does not count as `agrees`.
    """
    rows: dict[str, dict[Any, Any]] = {}
    for name, theirs in published.items():
        ours = result.classes[name].fragility
        rows[name] = {"measure": ours.measures[0].label, "published_in": theirs.measures[0].label}
        if ours.measures == theirs.measures:
            both = beside(ours.curve, theirs.curve)
            rows[name] |= (both["median"] / both["published_median"]).to_dict()
            rows[name] |= {"beta": both["beta"].iloc[0] / both["published_beta"].iloc[0]}
    ratios = ["slight", "moderate", "extensive", "complete", "beta"]
    table = pd.DataFrame(rows.values(), list(rows), ["measure", "published_in", *ratios])
    table["largest_error"] = (table[ratios].astype(float) - 1).abs().max(axis=1)
    return table.assign(agrees=table["largest_error"] <= WITHIN).rename_axis("class")


def describe_agreement(table: pd.DataFrame) -> list[str]:
    """The table in a sentence; none if no class can be compared."""
    if not (errors := table["largest_error"].dropna()).size:
        return []
    agree, others = int(table["agrees"].sum()), len(table) - len(errors)
    return [
        f"For {agree} of {len(table)} class(es) of ESRM20 ({100 * agree / len(table):.1f} %), all "
        f"four medians and β are within {100 * WITHIN:g} % of the sheet Final. The largest of the "
        f"five errors is {100 * errors.median():.2f} % at the median, and "
        f"{100 * errors.max():.1f} % at most."
        + f" {others} class(es) are fitted in another measure."
        * bool(others)
    ]
