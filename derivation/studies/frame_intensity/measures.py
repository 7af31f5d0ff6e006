"""The 22 intensity measures of section 3."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from catalog.measures import IntensityMeasure
from catalog.vocabulary import choose
from derivation.motions.intensity import compute, macroseismic_intensity
from derivation.motions.records import RecordPair
from derivation.studies.pipeline.delivery import quietly

COMPONENTS = ("GM", "RotD50", "RotD100", "GMRotD50", "GMRotD100")
MACROSEISMIC = ("EMS98", "EMS98_expected")
NAMES = (
    *(f"{family}_{part}" for family in ("PGA", "CAV", "SA", "AvgSa") for part in COMPONENTS),
    *MACROSEISMIC,
)


def measure_name(im: str) -> str:
    """The name of one of the 22 measures, from any spelling of it."""
    return choose("intensity measure", im, NAMES)


def define_measures(first_s: float, second_s: float) -> dict[str, IntensityMeasure]:
    """By name, for the mean first and second periods (equations 5 and 7)."""
    between = min((first_s + second_s) / 2, 1.5 * second_s)
    periods = [round(t, 4) for t in (second_s, between, first_s, 1.5 * first_s, 2 * first_s)]
    families: dict[str, dict[str, object]] = {
        "PGA": {"unit": "g"},
        "CAV": {"unit": "m/s"},
        "SA": {"unit": "g", "period": first_s, "damping": 0.05},
        "AvgSa": {"unit": "g", "periods": periods, "damping": 0.05},
    }
    return {
        f"{name}_{part}": IntensityMeasure.from_dict({"name": name, "component": part, **fields})
        for name, fields in families.items()
        for part in COMPONENTS
    } | {name: IntensityMeasure.from_dict({"name": name, "unit": ""}) for name in MACROSEISMIC}


def measure_pairs(
    pairs: Sequence[RecordPair], measures: dict[str, IntensityMeasure], seed: int
) -> pd.DataFrame:
    """A column for each measure. EMS98 has the random term of equation 8, drawn with `seed`."""
    columns = {
        name: [compute(pair, measure) for pair in pairs]
        for name, measure in measures.items()
        if name not in MACROSEISMIC
    }
    # The stand-in oscillators are named where these two measures are shown or published.
    with quietly():
        felt = [macroseismic_intensity(pair) for pair in pairs]
    epsilons = np.random.default_rng(seed).standard_normal(len(pairs))
    columns["EMS98"] = [one.at(epsilon) for one, epsilon in zip(felt, epsilons, strict=True)]
    columns["EMS98_expected"] = [one.expected for one in felt]
    return pd.DataFrame(columns)
