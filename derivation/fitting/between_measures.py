"""The regression of one intensity measure on another, over a user's records."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from catalog.errors import FitError, InvalidInputError
from catalog.harmonise import Regression
from catalog.harmonise.gmice import MACROSEISMIC
from catalog.measures import IntensityMeasure, parse_measure

if TYPE_CHECKING:
    from derivation.motions.records import Motion

_FEWEST_RECORDS = 10


def regress_measures(
    motions: "Iterable[Motion]", source: str | IntensityMeasure, target: str | IntensityMeasure
) -> Regression:
    """Least squares of ln `source` (the model's measure) on ln `target` (the one wanted).

    `motions` are records or pairs like those expected at the site. Single records are paired
    if a measure names a component.
    """
    from scipy.stats import linregress

    from derivation.motions.intensity import compute
    from derivation.motions.records import Record, pair_records
    from derivation.motions.records.copies import originals

    measures = parse_measure(source), parse_measure(target)
    for measure in measures:
        if measure.name in MACROSEISMIC or measure.site:
            raise InvalidInputError(
                f"{measure} cannot be computed from a record. Use a conversion equation (--gmice) "
                "for macroseismic intensity, and a stated ratio (--ratio) for another site."
            )
    given = list(motions)
    singles = [motion for motion in given if isinstance(motion, Record)]
    if any(measure.component for measure in measures) and len(singles) == len(given):
        given = [*pair_records(singles)]
    if len(given) < _FEWEST_RECORDS:
        raise FitError(
            f"A regression needs at least {_FEWEST_RECORDS} records or pairs, not {len(given)}. "
            "Give more, or state a ratio."
        )
    values = np.array([[compute(motion, measure) for motion in given] for measure in measures])
    if not (usable := (values > 0).all(axis=0)).all():
        raise FitError(f"The record {given[usable.argmin()].name} has no motion. Leave it out.")
    old, new = np.log(values)
    fit = linregress(new, old) if new.std() > 0.01 else None
    if fit is None or fit.slope < max(0.1, 2 * fit.stderr):
        raise FitError(
            f"Over these records {measures[0].label} does not clearly rise with "
            f"{measures[1].label}. Give unscaled records of a wider range, or state a ratio."
        )
    copies = len(given) - len(set(originals(given)))
    counted = f"{len(given)} motions" + f" ({copies} of them scaled copies)" * bool(copies)
    return Regression(
        source=measures[0],
        target=measures[1],
        intercept=fit.intercept,
        slope=fit.slope,
        dispersion=(old - fit.intercept - fit.slope * new).std(ddof=2),
        target_range=(values[1].min(), values[1].max()),
        reference=f"{counted}, R² {fit.rvalue**2:.2f}, "
        f"standard error of the slope {fit.stderr:.2g}",
    )
