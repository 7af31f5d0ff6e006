"""A study's medians and dispersions beside the published ones."""

import pandas as pd

from catalog.curves import Curve
from catalog.model import Model
from derivation.fitting.dispersion import median_and_beta


def curve_of(model: Model | None) -> Curve | None:
    return model.require_curve() if model else None


def beside(ours: Curve | None, published: Curve | None = None) -> pd.DataFrame:
    """`median` and `beta` by state, then `published_median` and `published_beta`."""
    table = pd.DataFrame(median_and_beta(ours) if ours else {}).T.rename_axis("state")
    return table.join(beside(published).add_prefix("published_")) if published else table


def shown(summary: pd.DataFrame, heading: str = "") -> str:
    """A summary as text."""
    return f"{heading}\n{summary.to_string(float_format='{:.3g}'.format)}".lstrip("\n")
