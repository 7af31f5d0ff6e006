"""The limit states of Table 3.18, as ratios of demand to limit."""

import pandas as pd

from catalog.library.reports.turnkey.report import table

_STATES = ("minor", "moderate", "extensive")
# For each printed row, our demand and the factor from the printed unit.
_ROWS = (
    ("steel_above", 1.0),
    ("steel_below", 1.0),
    ("concrete", 1.0),
    ("step_m", 0.01),
    ("unloading", 1.0),
    ("portal_drift", 0.01),
)


def limits() -> dict[str, dict[str, dict[str, float]]]:
    """By component and state, the limit of each demand. Uplift is an unloading of 1."""
    found: dict[str, dict[str, dict[str, float]]] = {}
    for row, (demand, factor) in zip(table("3.18"), _ROWS, strict=True):
        for state in filter(row.has, _STATES):
            limit = 1.0 if row[state] == "Yes" else factor * row.number(state)
            found.setdefault(row["component"], {}).setdefault(state, {})[demand] = limit
    return found


def ratios(demands: pd.DataFrame, component: str) -> pd.DataFrame:
    """For each state the largest ratio of demand to limit, over its own and all severer limits."""
    own = {
        state: (demands[list(each)] / pd.Series(each)).max(axis=1)
        for state, each in limits()[component].items()
    }
    return pd.DataFrame(own).iloc[:, ::-1].cummax(axis=1).iloc[:, ::-1]
