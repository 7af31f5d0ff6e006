"""One table, with its unit spelt and placed in many ways, gives one result from every reader."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from catalog.errors import FragilisError
from catalog.measures import unit_factor
from catalog.readers import read_models
from catalog.readers.entries import Reading
from derivation.consequences.indices import parnassus
from derivation.consequences.indices.surveys import survey_table
from derivation.structures.oscillator.inputs import read_backbone, read_pushover, read_thresholds
from derivation.structures.oscillator.transformation import Floors
from fragilis import fitting, harmonise, motions, risk

pytestmark = pytest.mark.filterwarnings("ignore::catalog.errors.FragilisWarning")

DRAWS = 3  # for each place
G = 9.80665
# The size of each unit, in m, g or s by its definition, and its spellings.
LENGTHS = {
    1: ["m", "metres", "meters"],
    0.01: ["cm", "centimetres", "centimeter"],
    0.001: ["mm", "millimetres"],
    0.3048: ["ft", "feet"],
    0.0254: ["in", "inch", "inches"],
}
ACCELERATIONS = {
    1: ["g"],
    0.01: ["%g", "% g", "percent g"],
    1 / G: ["m/s2", "m/s^2", "m/s²", "m s-2", "ms-2", "m_s2", "m/s/s", "m/sec2", "m·s⁻²"],
    0.01 / G: ["cm/s2", "cms2", "cm/s²", "gal", "cm s-2", "centimetres per second squared"],
    0.3048 / G: ["ft/s2", "ft/s^2"],
}
TIMES = {1: ["s", "sec", "seconds"], 0.001: ["ms", "milliseconds"]}
AREAS = {1: ["m2", "m²", "m^2", "square metres"], 0.3048**2: ["ft2", "sq ft", "sqft"]}
# A title, the header, and the cell in a row of units.
PLACES = [
    *(
        (None, header, None)
        for header in (
            *("{name} [{unit}]", "{name} ({unit})", "{name}({unit})", "{name} {{{unit}}}"),
            *("{name}/{unit}", "{name} / {unit}", "{name}_{unit}", "{name}-{unit}"),
            *("{name} {unit}", "{name}, {unit}", "{name} in {unit}", "{name} (in {unit})"),
            "{name} [{unit}] at site",
        )
    ),
    *(
        (title, "{name}", None)
        for title in (
            *("Site A, {name} in {unit}", "Units: {unit}", "# {name} in {unit}"),
            *("# All values in {unit}", "Table of {name} ({unit})"),
        )
    ),
    (None, "{name}", "{unit}"),
    (None, "{name}", "[{unit}]"),
    ("Units: {unit}", "{name} [{unit}]", "({unit})"),
]


@dataclass(frozen=True)
class Reader:
    """`read` gives back the `values` of the column `name`, which is None in `columns`."""

    name: str
    units: dict[float, list[str]]
    values: Sequence[float]
    columns: dict[str, Sequence[object] | None]
    read: Callable[[Path], Sequence[float]]


def imported(path, unit):
    (model,) = read_models(Reading(path)).models
    levels = getattr(model.curve, "levels", None) or model.curve.medians
    return np.array(levels) * unit_factor(model.measures[0].unit, unit)


def stripes(path):
    fit = fitting.fit_table("stripes", path, columns={"im": "depth"}, measures="flow_depth")
    return sorted(set(fit.points["intensity"]))


def intensities(path):
    ((measure, values),) = risk.read_intensities(path).values.items()
    return values[:, 0] * unit_factor(measure.unit, "g")


def flood_survey(column):
    return lambda path: parnassus.length(survey_table(path, parnassus.HEADERS), column)


DEPTHS, LEVELS, DISPLACEMENTS = [0.2, 0.6, 1.4], [0.1, 0.2, 0.4], [0.01, 0.03, 0.1]
RATIOS, STATES = [0.1, 0.4, 0.8], ["slight", "moderate", "complete"]
TEMPLATE = {"model": ["A"] * 3, "hazard": ["flood"] * 3, "im": ["flood_depth"] * 3}
ONE_FLOOR = Floors.from_rows([(100, 3, 1)])
READERS = {
    "fit": Reader(
        "depth", LENGTHS, DEPTHS, {"": None, "n": [30] * 3, "exceeded": [2, 9, 27]}, stripes
    ),
    "capacity Sd": Reader(
        "Sd",
        LENGTHS,
        DISPLACEMENTS,
        {"": None, "Sa": [0.2, 0.25, 0.1]},
        lambda path: read_backbone(path).displacement_m,
    ),
    "capacity Sa": Reader(
        "Sa",
        ACCELERATIONS,
        [0.2, 0.25, 0.1],
        {"Sd": DISPLACEMENTS, "": None},
        lambda path: read_backbone(path).acceleration_g,
    ),
    "pushover": Reader(
        "displacement",
        LENGTHS,
        DISPLACEMENTS,
        {"": None, "shear": [200, 250, 100]},
        lambda path: read_pushover(path, ONE_FLOOR).displacement_m,
    ),
    "thresholds": Reader(
        "Sd",
        LENGTHS,
        DISPLACEMENTS,
        {"state": STATES, "": None},
        lambda path: list(read_thresholds(path).values()),
    ),
    "hazard curve": Reader(
        "PGA",
        ACCELERATIONS,
        LEVELS,
        {"": None, "rate": [0.1, 0.01, 0.001]},
        lambda path: risk.read_hazard_curve(path).to("PGA [g]").levels,
    ),
    "intensities": Reader(
        "SA(0.3)", ACCELERATIONS, LEVELS, {"asset_id": "abc", "": None}, intensities
    ),
    "spectral shape": Reader(
        "period",
        TIMES,
        [0.1, 0.5, 2],
        {"": None, "sa": [0.5, 0.7, 0.1]},
        lambda path: harmonise.read_shape(path).periods,
    ),
    "survey length": Reader(
        "perimeter", LENGTHS, [30, 44, 52], {"id": "abc", "": None}, flood_survey("perimeter_m")
    ),
    "survey area": Reader(
        "footprint", AREAS, [50, 90, 140], {"id": "abc", "": None}, flood_survey("footprint_m2")
    ),
    "record": Reader(
        "acc",
        ACCELERATIONS,
        [0.1, -0.2, 0.05],
        {"time": [0, 0.01, 0.02], "": None},
        lambda path: motions.read_record(path).acceleration_g,
    ),
    "template points": Reader(
        "intensity",
        LENGTHS,
        DEPTHS,
        TEMPLATE | {"": None, "value": RATIOS},
        lambda path: imported(path, "m"),
    ),
    "template medians": Reader(
        "median",
        LENGTHS,
        DEPTHS,
        TEMPLATE | {"state": STATES, "": None, "beta": [0.5] * 3},
        lambda path: imported(path, "m"),
    ),
    "depth-damage": Reader(
        "depth", LENGTHS, DEPTHS, {"": None, "house": RATIOS}, lambda path: imported(path, "m")
    ),
    "Martins and Silva": Reader(
        "PGA",
        ACCELERATIONS,
        LEVELS,
        {"": None, "Loss_ratio": RATIOS},
        lambda path: imported(path, "g"),
    ),
}


def written(reader, place, chance):
    size = chance.choice(list(reader.units))
    unit = chance.choice([str, str, str.upper, str.title])(chance.choice(reader.units[size]))
    title, header, cell = (text and text.format(name=reader.name, unit=unit) for text in place)
    values = np.array(reader.values) / size
    table = pd.DataFrame(
        {
            name or header: [*[cell if not name else ""] * bool(cell), *(column or values)]
            for name, column in reader.columns.items()
        }
    )
    return f"{title}\n" * bool(title) + table.to_csv(index=False, sep=chance.choice(",;\t"))


@pytest.mark.parametrize("name", READERS)
def test_every_spelling_gives_one_result(name, tmp_path):
    reader, chance, path = READERS[name], random.Random(name), tmp_path / "table.csv"
    wrong = {}
    for place in PLACES * DRAWS:
        path.write_text(text := written(reader, place, chance), encoding="utf-8")
        try:
            if (found := list(reader.read(path))) != pytest.approx(reader.values):
                wrong[text] = found
        except FragilisError as error:
            wrong[text] = str(error)
    assert wrong == {}
