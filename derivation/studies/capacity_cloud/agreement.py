"""Derived curves beside the published ones of the same classes."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from catalog.errors import FragilisError
from catalog.model import Model
from derivation.structures.oscillator.inputs import FOUR_STATES
from derivation.studies.capacity_cloud.cloud import column
from derivation.studies.capacity_cloud.line import added_to, fit_line
from derivation.studies.capacity_cloud.result import CapacityFragility, ClassCurves
from derivation.studies.pipeline.comparison import beside

WITHIN = 0.05


def agreement(result: CapacityFragility, published: Mapping[str, Model]) -> pd.DataFrame:
    """For each class that is `published`, by name: its four medians and β over the published ones.

    A class in another measure is refitted in the published one, and does not count as `agrees`.
    """
    rows = [_row(result.classes[name], theirs) for name, theirs in published.items()]
    ratios = [*FOUR_STATES, "beta"]
    table = pd.DataFrame(rows, list(published), ["measure", "published_in", *ratios])
    table["largest_error"] = (table[ratios].astype(float) - 1).abs().max(axis=1)
    agrees = (table["largest_error"] <= WITHIN) & (table["measure"] == table["published_in"])
    return table.assign(agrees=agrees).rename_axis("class")


def _row(ours: ClassCurves, theirs: Model) -> dict[Any, Any]:
    own, measure, fit = ours.fragility.measures[0], theirs.measures[0], ours.fit
    row: dict[Any, Any] = {"measure": own.label, "published_in": measure.label}
    with suppress(FragilisError):  # The published measure may explain nothing of other records.
        if own != measure:
            other = fit_line(ours.analyses, column(measure), ours.capacity.building.thresholds_m)
            fit = other.widened(added=added_to(fit, fit.states["complete"]["beta"]))
        both = beside(fit.curve, theirs.curve)
        row |= (both["median"] / both["published_median"]).to_dict()
        row |= {"beta": both["beta"].iloc[0] / both["published_beta"].iloc[0]}
    return row


def describe_agreement(table: pd.DataFrame) -> list[str]:
    """The table in a few sentences; none if no class can be compared."""
    if not (errors := table["largest_error"].dropna()).size:
        return []
    agree, within = int(table["agrees"].sum()), int((errors <= WITHIN).sum())
    return [
        f"For {agree} of {len(table)} class(es) of ESRM20 ({100 * agree / len(table):.1f} %), the "
        f"measure is that of the sheet Final, and all four medians and β are within "
        f"{100 * WITHIN:g} % of it."
        + f" So are {within - agree} more, once refitted in its measure."
        * (within > agree)
        + f" The largest of a class's five errors is {100 * errors.median():.1f} % at the median, "
        f"and {100 * errors.max():.1f} % at most."
    ]
