"""A scenario's results by asset, as means over the events, and its totals by event."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from catalog.curves import Floats
from catalog.exposure.pairing import Pairing
from catalog.mixes import DAMAGE
from catalog.model import Model
from derivation.consequences.risk.assignment import Result
from derivation.consequences.risk.damage import Rows
from derivation.consequences.risk.dryness import Dryness
from derivation.consequences.risk.intensities import Intensities

_BLOCK = 500_000  # intensities evaluated at once


class Tally:
    """`sites` gives each asset's row in `shaking`. What has no result stays NaN."""

    def __init__(
        self,
        number: Floats,
        pairing: Pairing,
        shaking: Intensities,
        sites: Rows,
        zero_is_dry: bool | None = None,
    ) -> None:
        self.dry = Dryness(list(shaking.values), zero_is_dry)
        self.number, self.pairing, self.shaking, self.sites = number, pairing, shaking, sites
        self.assessed = np.zeros(len(number), bool)
        self.shares: dict[str, Floats] = defaultdict(self._unknown)
        self.ratios: dict[str, Floats] = defaultdict(self._unknown)
        self.counts: dict[tuple[str, tuple[str, ...]], Floats] = {}
        self.totals: dict[str, Floats] = {}
        self._amounts: dict[str, Floats] = defaultdict(self._unknown)
        self._columns: dict[str, set[str]] = defaultdict(set)
        self._known = {m: np.isnan(values).sum(axis=1) == 0 for m, values in shaking.values.items()}

    def shaken(self, result: Result, rows: Rows) -> Rows:
        """Those of these assets that have an intensity for every part."""
        sites = self.sites[rows]
        known = sites >= 0
        for measure in {measure for model, _ in result.parts for measure in model.measures}:
            known &= self._known[measure][sites]
        return rows[known]

    def add(self, name: str, classes: Iterable[tuple[Result, Rows]]) -> None:
        """Evaluate damage or one loss, each model once for all the classes that share it."""
        uses: dict[int, tuple[Model, list[Rows], list[Floats]]] = {}
        for result, rows in classes:
            self.assessed[rows] = True
            if name != DAMAGE:
                self._amounts[name][rows] = self.pairing.amounts(result.of)[rows]
                self._columns[name].add(self.pairing.column(result.of))
            for model, weight in result.parts:
                _, own, weights = uses.setdefault(id(model), (model, [], []))
                own.append(rows)
                weights.append(np.full(len(rows), weight))
        size = max(_BLOCK // len(self.shaking.events), 1)
        for model, own, weights in uses.values():
            rows, shares = np.concatenate(own), np.concatenate(weights)
            for block in (slice(start, start + size) for start in range(0, len(rows), size)):
                at = [self.shaking.values[m][self.sites[rows[block]]] for m in model.measures]
                if name == DAMAGE:
                    self._add_damage(model, rows[block], shares[block], at)
                else:
                    self._add_loss(name, rows[block], shares[block], self.dry.loss(model, at))

    def damage(self) -> pd.DataFrame:
        rows = [
            # Scales that end early stay apart: their last state includes all worse ones.
            (
                f"{scale or 'Unnamed'} (to {states[-1]})",
                state,
                count,
                count / (sum(counts) or np.nan),
            )
            for (scale, states), counts in self.counts.items()
            for state, count in zip(states, counts, strict=True)
        ]
        return pd.DataFrame(rows, columns=["scale", "state", "number", "share"])

    def losses(self) -> pd.DataFrame:
        columns = ["loss", "ratio", "of", "total", "deviation", "counted", "left_out"]
        return pd.DataFrame(map(self._loss, self.ratios), columns=columns).set_index("loss")

    def _loss(self, name: str) -> dict[str, Any]:
        ratios, totals = self.ratios[name], self.totals.get(name, np.array([np.nan]))
        weights = self._amounts[name] if name in self.totals else self.number
        counted = ~np.isnan(ratios * weights)
        return {
            "loss": name,
            "ratio": (ratios * weights)[counted].sum() / (weights[counted].sum() or np.nan),
            "of": " or ".join(sorted(self._columns[name] - {""})),
            "total": totals.mean(),
            "deviation": totals.std(ddof=1) if len(totals) > 1 else np.nan,
            "counted": self.number[counted].sum(),
            "left_out": self.number[~counted].sum(),
        }

    def _unknown(self) -> Floats:
        return np.full(len(self.number), np.nan)

    def _add_damage(self, model: Model, rows: Rows, weights: Floats, at: list[Floats]) -> None:
        found = self.dry.damage(model, at)
        means = {state: weights * p.mean(axis=1) for state, p in found.items()}
        for state, mean in means.items():
            _increase(self.shares[state], rows, mean)
        key = (model.damage_scale, tuple(means))
        counts = np.array(list(means.values())) @ self.number[rows]
        self.counts[key] = self.counts.get(key, 0) + counts

    def _add_loss(self, name: str, rows: Rows, weights: Floats, ratios: Floats) -> None:
        _increase(self.ratios[name], rows, weights * ratios.mean(axis=1))
        if not np.isnan(amounts := self._amounts[name][rows]).all():
            self.totals[name] = self.totals.get(name, 0) + np.nan_to_num(amounts * weights) @ ratios


def _increase(values: Floats, rows: Rows, by: Floats) -> None:
    values[rows] = np.nan_to_num(values[rows])
    np.add.at(values, rows, by)
