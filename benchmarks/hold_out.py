"""The error of scaling a capacity curve in height: python -m benchmarks.hold_out [WORKERS]

Classes of ESRM20 are hidden, scaled from what is left of their family, and derived by ESRM20's
method with its records. Their four medians are compared with the sheet Final, and so are those
published for the nearest class that is left, in the same measure. No other family is looked at.
It writes the table that `scale` reads, and every trial to build/hold_out.csv.
"""

import math
import random
import sys
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path

import numpy as np
import pandas as pd

from catalog.libraries.download import fetch
from catalog.libraries.esrm20 import _FRAGILITY, _SHEETS, LIBRARY, ORIGIN, _sheets
from catalog.libraries.library import Part
from catalog.libraries.pins import pinned_files
from catalog.measures import parse_measure
from catalog.model import Model
from derivation.structures.oscillator.inputs import FOUR_STATES
from derivation.studies.capacity_cloud.classes import Settings, from_model
from derivation.studies.capacity_cloud.cloud import analyse_classes, column
from derivation.studies.capacity_cloud.finding import Classes
from derivation.studies.capacity_cloud.line import fit_line
from derivation.studies.capacity_cloud.scaling.families import Trend, families, height, trend
from derivation.studies.capacity_cloud.scaling.measured import POOLED, TABLE, Measured, group_of

TRIALS = Path(__file__).parents[1] / "build" / "hold_out.csv"
BANDS = (1, 1.25, 1.5, 2, 3)
STATES = list(FOUR_STATES)
BORROWED = [f"borrowed_{state}" for state in STATES]


@dataclass(frozen=True)
class Trial:
    """`explored` is true of the seeded half of the families on which the rule was chosen."""

    hidden: Model
    trend: Trend
    explored: bool


def trials() -> list[Trial]:
    capacities = [one for one in LIBRARY.read(Part(), []).models if one.kind == "capacity"]
    named = {family[0].original_id.rpartition("_H")[0]: family for family in families(capacities)}
    explored = random.Random(0).sample(sorted(named), len(named) // 2)
    found = []
    for name in sorted(named):
        members = {height(model): model for model in named[name]}
        for storeys, left in sorted(set(_hidings(max(members)))):
            resting = trend([members[n] for n in left], storeys)
            found.append(Trial(members[storeys], resting, name in explored))
    return found


def _hidings(top: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each hidden height of a family of 1 to `top` storeys, with the heights that are left."""
    if top <= 6:
        above = {cut: range(cut + 1, top + 1) for cut in range(3, top)}
    else:
        above = {4: (top - 2, top), 6: range(7, top + 1), top - 3: (top - 1, top)}
    for cut, heights in above.items():
        yield from ((storeys, tuple(range(1, cut + 1))) for storeys in heights)
    for storeys in (1, 2, 4):
        if storeys < top:
            yield storeys, tuple(n for n in range(1, top + 1) if n != storeys)
    yield math.ceil(top / 2), (1, top)


def published_medians() -> tuple[dict[str, str], dict[str, dict[str, list[float]]]]:
    """Each class's measure in the sheet Final, and its medians by measure and class."""
    files = [file for file in pinned_files("esrm20", ORIGIN) if file.name == _FRAGILITY]
    sheets = _sheets(*fetch("esrm20", files).values())
    return {name: measure for name, measure, *_ in sheets["Final"][1:]}, {
        measure: {name: medians for name, *medians, _ in sheets[sheet][1:]}
        for measure, sheet in _SHEETS.items()
    }


def described(chosen: Sequence[Trial]) -> pd.DataFrame:
    """A row for each trial, with ln(borrowed median / published median). No analysis is run."""
    final, medians = published_medians()
    rows = []
    for trial in chosen:
        name, nearest = trial.hidden.original_id, trial.trend.neighbours[0].original_id
        published, borrowed = (medians[final[name]][one] for one in (name, nearest))
        rows.append(
            {
                "class": name,
                "nearest": nearest,
                "explored": trial.explored,
                "group": group_of(trial.hidden),
                "side": trial.trend.side,
                "reach": trial.trend.reach,
                "storeys": trial.trend.storeys,
                "measure": final[name],
                "published": published,
                **dict(zip(BORROWED, np.log(np.divide(borrowed, published)), strict=True)),
            }
        )
    return pd.DataFrame(rows)


def derived(chosen: Sequence[Trial], workers: int | None = None) -> pd.DataFrame:
    """As `described`, with ln(derived median / published median)."""
    models = [trial.trend.model(trial.hidden.taxonomy) for trial in chosen]
    classes = tuple(from_model(model, Settings("esrm20")) for model in models)
    clouds = analyse_classes(Classes(classes, {}), "esrm20", workers=workers)
    table, medians = described(chosen), []
    for at, (one, measure) in enumerate(zip(classes, table["measure"], strict=True)):
        fit = fit_line(clouds.table(at), column(parse_measure(measure)), one.building.thresholds_m)
        medians.append([fit.states[state]["median"] for state in STATES])
    table[STATES] = np.log(np.divide(medians, table.pop("published").tolist()))
    return table


def banded(table: pd.DataFrame) -> dict[tuple[str, str, int], pd.DataFrame]:
    """The trials of each row of the errors. A band is pooled only if every group has it."""
    table = table.assign(band=pd.cut(table["reach"], BANDS, labels=False))
    rows = dict(list(table.groupby(["group", "side", "band"])))
    for (side, band), own in table.groupby(["side", "band"]):
        if set(own["group"]) == set(table["group"]):
            rows[POOLED, side, band] = own
    return dict(sorted(rows.items()))


def measured(group: str, side: str, own: pd.DataFrame) -> Measured:
    return Measured(
        group,
        side,
        reach=round(float(own["reach"].max()), 3),
        tallest=int(own["storeys"].max()),
        cases=len(own),
        error=round(root_mean_square(own[STATES]), 3),
        bias=round(float(own[STATES].to_numpy().mean()), 3),
        borrowed_error=round(root_mean_square(own[BORROWED]), 3),
    )


def root_mean_square(logs: pd.DataFrame) -> float:
    return float(np.sqrt(np.mean(logs.to_numpy(float) ** 2)))


def overall(own: pd.DataFrame) -> dict[str, float]:
    """A trial's error is the root mean square of its four, and a family's that of its trials."""
    squares = pd.DataFrame(
        {"scaled": (own[STATES] ** 2).mean(axis=1), "borrowed": (own[BORROWED] ** 2).mean(axis=1)}
    )
    by_family = squares.groupby(own["class"].str.rpartition("_H")[0]).mean()
    return {
        "trials": len(own),
        **(squares.mean() ** 0.5).add_prefix("rms "),
        **(squares**0.5).median().add_prefix("median "),
        "trials won": (squares["scaled"] < squares["borrowed"]).sum(),
        "families": len(by_family),
        "families won": (by_family["scaled"] < by_family["borrowed"]).sum(),
    }


def main(workers: int | None = None) -> None:
    table = derived(trials(), workers)
    TRIALS.parent.mkdir(exist_ok=True)
    table.to_csv(TRIALS, index=False)
    rows = [astuple(measured(group, side, own)) for (group, side, _), own in banded(table).items()]
    errors = pd.DataFrame(rows, columns=[field.name for field in fields(Measured)])
    errors.to_csv(TABLE, index=False, lineterminator="\n")
    print(errors.to_string(index=False))
    above = table[table["side"] == "above"]
    parts = {
        "all": table,
        "all frames, above": above[above["group"].str.endswith("frames")],
        **{f"{group}, above": own for group, own in above.groupby("group") if "frames" in group},
    }
    summary = pd.DataFrame(
        {
            (name, half): overall(own[own["explored"].isin(flags)])
            for name, own in parts.items()
            for half, flags in {"both": [True, False], "explored": [True], "other": [False]}.items()
        }
    ).T
    print(summary.to_string(float_format="{:.3g}".format))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
