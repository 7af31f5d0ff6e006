"""Whether numbers are too large to be in the unit that they were read in.

A wrong unit is wrong by a factor of 10 or more, so the limits are loose. They are model-labelled:
round numbers beyond what is met in practice, which decide only when to ask.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from catalog.errors import FileFormatError, FragilisWarning, UnitError
from catalog.measures.units import unit_factor

# By the name of an intensity measure, or of another quantity that tables hold.
_LARGEST = {
    "PGA": (4.5, "g"),
    "SA": (15.0, "g"),
    "AvgSa": (10.0, "g"),
    "PGV": (600.0, "cm/s"),
    "SV": (1500.0, "cm/s"),
    "PGD": (1500.0, "cm"),
    "SD": (5.0, "m"),
    "permanent_ground_displacement": (20.0, "m"),
    "flood_depth": (25.0, "m"),
    "flow_depth": (40.0, "m"),
    "flow_velocity": (40.0, "m/s"),
    "deposit_height": (30.0, "m"),
    "scour_depth": (30.0, "m"),
    "gust_speed": (135.0, "m/s"),
    "differential_settlement": (3000.0, "mm"),
    "rotation": (1.0, "rad"),
    "yield_displacement": (0.19, "m"),
    "period": (100.0, "s"),
}


def check_size(
    values: ArrayLike, quantity: str, unit: str, *, assumed: bool, place: str, remedy: str
) -> None:
    """Query the largest of `values`, in `unit`, if it is beyond belief for `quantity`.

    That is a refusal that ends with `remedy` if the unit was `assumed`, and a warning if it was
    stated. A quantity that has no limit passes.
    """
    if quantity not in _LARGEST:
        return
    limit, usual = _LARGEST[quantity]
    sizes = np.abs(np.asarray(values, float))
    largest = float(sizes[np.isfinite(sizes)].max(initial=0))
    try:
        limit *= unit_factor(usual, unit)
    except UnitError:
        return
    if largest <= limit:
        return
    doubt = (
        f"{place}: {quantity.replace('_', ' ')} reaches {largest:.4g} {unit}, "
        f"and more than {limit:.4g} {unit} is rare."
    )
    if assumed:
        raise FileFormatError(f"{doubt} Is the unit really {unit}? {remedy}")
    warnings.warn(f"{doubt} Check the unit.", FragilisWarning, stacklevel=2)
