"""What a scenario does to an exposure."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Expected values, as means over the events. What is not known is NaN, never zero."""

    name: str
    assets: pd.DataFrame
    """The exposure, and whether each asset was `assessed` in any way."""
    probabilities: pd.DataFrame
    """For each asset, the probability of each state of its own model."""
    loss_ratios: pd.DataFrame
    """For each asset, each loss as a share of its value or its occupants."""
    damage: pd.DataFrame
    """The `number` of assets in each state of each damage scale, and their `share` of it."""
    losses: pd.DataFrame
    """Each loss's mean `ratio`, what it is a ratio `of`, its `total`, the standard `deviation`
    of that between events, and the numbers of assets `counted` and `left_out`."""
    events: pd.DataFrame
    """The total of each loss in each event."""
    models: pd.DataFrame
    """Each model of each class and result, with its `weight`, and the `grade` and `reason` of
    one that was selected."""
    gaps: pd.DataFrame
    """The assets of each class that lack a result, and why."""
    notes: tuple[str, ...]

    def table(self) -> pd.DataFrame:
        """The assets with their probabilities and loss ratios."""
        return pd.concat([self.assets, self.probabilities, self.loss_ratios], axis=1)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The expected number of assets in each damage state."""
        from derivation.consequences.risk.plots import plot_damage

        return plot_damage(self.name, self.damage, self.gaps, ax)

    def map(self, ax: "Axes | None" = None, *, loss: str | None = None) -> "Axes":
        """The assets that have coordinates, by their chance of damage or by the ratio `loss`."""
        from derivation.consequences.risk.plots import plot_map

        return plot_map(self.name, self.assets, self.probabilities, self.loss_ratios, ax, loss)

    def __repr__(self) -> str:
        assessed = self.assets["assessed"]
        weak = self.assets["taxonomy"].isin(self.models.query("grade == 'weak'")["taxonomy"])
        doubt = f", {count} with weak models" if (count := (weak & assessed).sum()) else ""
        return f"<Scenario {self.name}: {assessed.sum()} of {len(assessed)} rows assessed{doubt}>"
