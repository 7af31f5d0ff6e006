"""Points on the Earth as vectors, between which the nearest is found without trigonometry."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
EARTH_RADIUS_KM = 6371.0


def unit_vectors(lon: Floats, lat: Floats) -> Floats:
    """A column for each point, from degrees."""
    east, north = np.radians(lon), np.radians(lat)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
