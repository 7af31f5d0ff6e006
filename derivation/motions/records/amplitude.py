"""From a file's numbers to accelerations in g, with a check on the size of the result."""

import math
from pathlib import Path

import numpy as np

from catalog.errors import FileFormatError
from derivation.motions.records.header import Header
from derivation.motions.records.hints import Hints
from derivation.motions.records.record import Array
from derivation.motions.records.scale import Scale, stated_scale, unit_in_g, unit_name

# Model-labelled. A record of 0.3 g in m/s2 peaks at 3 if taken for g, and one in g at 0.0003
# if taken for cm/s2.
_WEAK_G, _STRONG_G, _EXTREME_G, _IMPOSSIBLE_G = 0.001, 2.0, 3.0, 10.0


def in_g(path: Path, values: Array, label: str, header: Header, hints: Hints) -> Array:
    """One column's accelerations."""
    whole = bool((values % 1 == 0).all())
    scale = stated_scale(header.lines, label, whole)
    factor, unit = _factor(path, scale, hints), _unit(path, scale, hints)
    if header.knet and whole:
        values = values - values.mean()  # NIED's own peak is taken after this.
    if not values.any():
        raise FileFormatError("all its accelerations are zero. Fetch the file again.")
    acceleration = values * factor * unit_in_g(unit)
    peak = float(np.abs(acceleration).max())
    answered = scale.unit is None or scale.doubt is not None
    _check_size(path, peak, unit, answered and hints.factor is None, hints)
    _check_stated_peak(path, peak, unit, header.peak_g, answered or header.knet, hints)
    if whole and scale.unit is None and hints.factor is None and scale.factor is None:
        hints.doubt(path, f"it holds whole numbers, as raw counts are. They are taken as {unit}.")
    if whole and abs(acceleration.mean()) > 0.2 * peak:
        hints.doubt(path, "its values do not swing about zero. Remove their offset.")
    return acceleration


def _factor(path: Path, scale: Scale, hints: Hints) -> float:
    if scale.doubt and hints.factor is None:
        raise FileFormatError(
            f"its header says {' '.join(scale.doubt.split())[:80]!r}, so its numbers may not be "
            "accelerations as they stand. Give `factor` (--factor): what to multiply them by, or "
            "1 for nothing." + ("" if scale.unit else " Give the result's `unit` (--unit) too.")
        )
    if hints.factor is None:
        return scale.factor or 1.0
    if scale.doubt or (scale.unit is None and scale.factor is None):
        hints.use("factor")
        return hints.factor
    if not math.isclose(own := scale.factor or 1.0, hints.factor, rel_tol=1e-3):
        stated = f"{own:g} {scale.unit or ''}".strip()
        hints.overrule("factor", path, f"it states that its numbers are in units of {stated}")
    return own


def _unit(path: Path, scale: Scale, hints: Hints) -> str:
    given = hints.unit and unit_name(hints.unit)
    if scale.unit:
        if given and given != scale.unit:
            hints.overrule("unit", path, f"its own unit is {scale.unit}, not {hints.unit}")
        return scale.unit
    named = f"its header names {' and '.join(scale.candidates)}"
    if not given:
        cause = named if scale.candidates else "it does not state the unit of acceleration"
        raise FileFormatError(f"{cause}. Give `unit` (--unit): g, m/s2, cm/s2 …")
    if scale.candidates and given not in scale.candidates:
        raise FileFormatError(f"{named}, not {hints.unit}. Correct `unit` (--unit).")
    hints.use("unit")
    return given


def _check_size(path: Path, peak: float, unit: str, unconfirmed: bool, hints: Hints) -> None:
    """A unit that the user chose is questioned sooner than one that the file states."""
    read = f"read in {unit}, its peak is {peak:.4g} g"
    if not peak <= _IMPOSSIBLE_G:
        raise FileFormatError(f"{read}, beyond any earthquake's. Check the unit.")
    if unconfirmed and peak > _EXTREME_G:
        raise FileFormatError(
            f"{read}, which hardly any earthquake has reached. Is it in another unit, or in "
            "counts? Correct `unit` (--unit), or give `factor` (--factor): what to multiply its "
            "numbers by, or 1 if they are right."
        )
    if peak > (_STRONG_G if unconfirmed else _EXTREME_G):
        hints.doubt(path, f"{read}, which few earthquakes have reached. Check the unit.")
    if unconfirmed and peak < _WEAK_G and unit != "g":
        hints.doubt(path, f"read in {unit}, its peak is below {_WEAK_G} g. Check the unit.")


def _check_stated_peak(
    path: Path, peak: float, unit: str, stated: float | None, decisive: bool, hints: Hints
) -> None:
    """The header's peak is `decisive` where it is the only test of the scale."""
    if not stated or math.isclose(peak, stated, rel_tol=0.02):
        return
    message = f"its header gives a peak of {stated:.4g} g, but its values {peak:.4g} g"
    if decisive and not 0.5 < peak / stated < 2:
        raise FileFormatError(f"{message} if read in {unit}. Correct the unit, factor or header.")
    hints.doubt(path, f"{message}.")
