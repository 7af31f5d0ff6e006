"""Any intensity measure of a record or a pair, and tables of them."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from catalog.errors import InvalidInputError, unknown
from catalog.measures import IntensityMeasure, parse_measure, unit_factor
from catalog.measures.periods import periods_of
from derivation.motions.intensity import ground
from derivation.motions.intensity.macroseismic import macroseismic_intensity
from derivation.motions.intensity.spectra import (
    DIRECTIONS,
    component_of,
    over_directions,
    peak,
    spectrum,
)
from derivation.motions.records.record import GRAVITY, Array, Motion, Record, RecordPair

if TYPE_CHECKING:
    import pandas as pd

Measure = str | IntensityMeasure
_Formula = Callable[[Motion, IntensityMeasure, str | None], float]


def _rows(motion: Motion) -> Array:
    return np.array(motion.acceleration_g, ndmin=2)


def _pga(motion: Motion, _: IntensityMeasure, component: str | None) -> float:
    return peak(_rows(motion), component)


def _pgv(motion: Motion, _: IntensityMeasure, component: str | None) -> float:
    return 100 * peak(ground.velocity(_rows(motion), motion.time_step_s), component)


def _sa(motion: Motion, measure: IntensityMeasure, component: str | None) -> float:
    damping = 0.05 if measure.damping is None else measure.damping
    values = spectrum(motion, periods_of(measure), damping=damping, component=component)
    return float(np.prod(values ** (1 / values.size)))


def _sd(motion: Motion, measure: IntensityMeasure, component: str | None) -> float:
    return _sa(motion, measure, component) * GRAVITY * (periods_of(measure)[0] / 2 / np.pi) ** 2


def _integral(formula: Callable[[Array, float], float]) -> _Formula:
    def combined(motion: Motion, _: IntensityMeasure, component: str | None) -> float:
        rows, step = _rows(motion), motion.time_step_s
        if component in (None, "GM"):
            return float(np.prod([formula(row, step) for row in rows]) ** (1 / len(rows)))
        values = np.array([formula(direction @ rows, step) for direction in DIRECTIONS.T])
        return over_directions(values, str(component))

    return combined


def _ems98(motion: Motion, measure: IntensityMeasure, _: str | None) -> float:
    if measure.component:
        raise InvalidInputError("Macroseismic intensity has no component. Write EMS98 alone.")
    return macroseismic_intensity(motion).expected


# name: formula, the unit that it gives, and the power to which a scale factor acts on it
_FORMULAS: dict[str, tuple[_Formula, str, int | None]] = {
    "PGA": (_pga, "g", 1),
    "PGV": (_pgv, "cm/s", 1),
    "SA": (_sa, "g", 1),
    "SD": (_sd, "m", 1),
    "AvgSa": (_sa, "g", 1),
    "CAV": (_integral(ground.cumulative_absolute_velocity), "m/s", 1),
    "IA": (_integral(ground.arias_intensity), "m/s", 2),
    "D5-75": (_integral(partial(ground.significant_duration, end=0.75)), "s", 0),
    "D5-95": (_integral(partial(ground.significant_duration, end=0.95)), "s", 0),
    "EMS98": (_ems98, "", None),
}


def record_measure(measure: Measure) -> IntensityMeasure:
    """The measure, if it is one that a record has."""
    parsed = parse_measure(measure)
    if parsed.name not in _FORMULAS:
        raise unknown("measure of a record", parsed.name, _FORMULAS)
    return parsed


def scaling_power(measure: Measure) -> int | None:
    """n where scaling a record by f multiplies the measure by fⁿ; None if there is no such n."""
    return _FORMULAS[record_measure(measure).name][2]


def compute(motion: Motion, measure: Measure) -> float:
    """A measure such as "PGA", "SA(1.0)" or "PGV_RotD50 [m/s]", in the measure's unit.

    A pair gives the geometric mean of its components unless the measure names another.
    """
    if not isinstance(motion, Record | RecordPair):
        raise InvalidInputError(
            f"Expected one record or pair, not a {type(motion).__name__}. "
            "For many, use intensity_table."
        )
    parsed = record_measure(measure)
    formula, unit, _ = _FORMULAS[parsed.name]
    factor = unit_factor(unit, parsed.unit)
    return formula(motion, parsed, component_of(motion, parsed.component)) * factor


def column_names(measures: list[Measure]) -> list[str]:
    """A name for each measure's column: the text as given, or the measure's label."""
    names = [measure if isinstance(measure, str) else measure.label for measure in measures]
    for name, measure in zip(names, measures, strict=True):
        if parse_measure(measures[names.index(name)]) != parse_measure(measure):
            raise InvalidInputError(f"Two measures are labelled {name}. Tabulate them apart.")
    return names


def intensity_table(motions: Iterable[Motion], measures: Iterable[Measure]) -> "pd.DataFrame":
    """One row for each record or pair: its name under `record`, and a column for each measure.

    EMS98 uses the stand-in bank of oscillators, which a column `stand_in` then records.
    """
    import pandas as pd

    items = list(motions)
    wanted: list[Measure] = [measures] if isinstance(measures, Measure) else list(measures)
    columns = {
        name: [compute(motion, measure) for motion in items]
        for name, measure in zip(column_names(wanted), map(record_measure, wanted), strict=True)
    }
    table = pd.DataFrame({"record": [motion.name for motion in items], **columns})
    marked = any(record_measure(measure).name == "EMS98" for measure in wanted)
    return table.assign(stand_in=True) if marked else table
