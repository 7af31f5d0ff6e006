"""What a simulation says of a port."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from derivation.consequences.port.system import Port

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class PortPerformance:
    """The performance indicator is the share of the port's capacity that is in service.

    `components` has each one's probability of stopping through its `own_damage`, and of being
    `out_of_service` for any cause. Where a component without a model has a say, that is NaN, and
    `lowest` and `highest` bound it. `unassessed` gives those components, each with the reason.
    `damage` has the probability of each state, and `distribution` that of each performance.
    """

    port: Port
    components: pd.DataFrame
    damage: pd.DataFrame
    distribution: pd.DataFrame
    history: pd.DataFrame
    converged: bool
    unassessed: dict[str, str]
    notes: tuple[str, ...]

    @property
    def scenarios(self) -> int:
        return int(self.history.index[-1])

    @property
    def margin(self) -> float:
        """Half the width of the 95 % confidence interval of the mean: sampling error only."""
        return float(self.history["margin"].iloc[-1])

    @property
    def bounds(self) -> tuple[float, float]:
        """The mean performance if every unassessed component is out of service, and if none is."""
        last = self.history.iloc[-1]
        return float(last["lowest"]), float(last["highest"])

    @property
    def performance(self) -> float:
        """The mean performance indicator; NaN if it depends on an unassessed component."""
        handling = self.components[self.components["capacity"] > 0]
        return math.nan if handling["out_of_service"].isna().any() else self.bounds[0]

    @property
    def terminals(self) -> pd.DataFrame:
        """Each terminal's capacity, its mean performance with bounds, and the capacity lost."""
        rows = self.components[self.components["capacity"] > 0]
        lost = rows[["out_of_service", "highest", "lowest"]].mul(rows["capacity"], axis=0)
        unknown = lost.isna().groupby(rows["terminal"], sort=False).any()
        lost = lost.groupby(rows["terminal"], sort=False).sum().mask(unknown)
        capacity = rows.groupby("terminal", sort=False)["capacity"].sum()
        table = 1 - lost.div(capacity, axis=0)
        table = table.set_axis(["performance", "lowest", "highest"], axis=1)
        return table.assign(capacity=capacity, capacity_lost=lost["out_of_service"])

    def plot(self) -> "Figure":
        """Convergence, the distribution of performance, and what is out of service."""
        from derivation.consequences.port.plots import plot_performance

        return plot_performance(
            self.port.name, self.history, self.distribution, self.components, bool(self.unassessed)
        )

    def __repr__(self) -> str:
        low, high = self.bounds
        mean = f"{low:.3f} to {high:.3f}" if math.isnan(self.performance) else f"{low:.3f}"
        text = f"{self.port.name}: performance {mean} ± {self.margin:.2g}"
        text += f" from {self.scenarios} scenarios{'' if self.converged else ', not converged'}"
        return "\n".join([text, *(f"- {note}" for note in self.notes)])
