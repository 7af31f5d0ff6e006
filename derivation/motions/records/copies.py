"""Records that are one recording at several scales.

As they stand, they are different points of a cloud. But they are not independent, and once they
are scaled to a common level they are the same analysis.
"""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from catalog.errors import FragilisWarning
from derivation.motions.records.record import Motion

AnyMotion = TypeVar("AnyMotion", bound=Motion)

# A misfit of 1.4 % in root mean square, which leaves room for a file's rounding.
_LEAST_COSINE = 0.9999
_NAMED = 8


def originals(motions: Sequence[Motion]) -> list[int]:
    """For each motion, the place of the first that is the same but for a positive factor."""
    alike = defaultdict(list)
    for place, motion in enumerate(motions):
        alike[f"{motion.time_step_s:.5g}", motion.acceleration_g.shape].append(place)
    found = list(range(len(motions)))
    for places in alike.values():
        rows = np.array([motions[place].acceleration_g.ravel() for place in places])
        rows /= np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), np.finfo(float).tiny)
        same = (rows @ rows.T >= _LEAST_COSINE) | np.eye(len(rows), dtype=bool)
        for place, first in zip(places, same.argmax(axis=1), strict=True):
            found[place] = found[places[first]]
    return found


def without_copies(motions: Sequence[AnyMotion]) -> list[AnyMotion]:
    """The first of each shape, for a use that scales them anew. A warning names the others."""
    firsts = list(zip(motions, originals(motions), strict=True))
    copies = [one.name for place, (one, first) in enumerate(firsts) if first != place]
    leave_out("as copies of other records, apart from their scale", copies)
    return [one for place, (one, first) in enumerate(firsts) if first == place]


def leave_out(why: str, names: Sequence[str]) -> None:
    """Warn of the records or files that are not used, if there are any."""
    if names:
        more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
        message = f"Left out {why}: {', '.join(names[:_NAMED])}{more}."
        warnings.warn(message, FragilisWarning, stacklevel=3)
