"""Functions that came from NRML, written back number for number.

Two tables of one curve can give different results. OpenQuake integrates over the levels in its
classical calculators, and drops the ground motions below the lowest level of any function.
"""

from collections.abc import Sequence

from catalog.curves import Tabulated
from catalog.model import Model
from catalog.native import as_read, cells_of
from catalog.writers import nrml


def imported_function(
    name: str, model: Model, imt: str, states: Sequence[str]
) -> nrml.Function | None:
    """None if the model is from elsewhere, has changed, or is one that OpenQuake would refuse.

    Of a state-dependent model, it is the function of the undamaged asset.
    """
    if not as_read(model, "openquake"):
        return None
    cells, curve = cells_of(model, "openquake"), model.curve
    if "stddev" in cells:
        ends = {key: cells[key] for key in ("noDamageLimit", "minIML", "maxIML")}
        moments = zip(cells["mean"].split(), cells["stddev"].split(), strict=True)
        return nrml.continuous_function(name, imt, ends, dict(zip(states, moments, strict=True)))
    if "poes" in cells:
        rows = dict(zip(states, cells["poes"].split("|"), strict=True))
        element = nrml.discrete_element(name, imt, cells["noDamageLimit"], cells["imls"], rows)
    elif isinstance(curve, Tabulated) and curve.variations and _is_valid(curve):
        columns = map(nrml.numbers_text, (curve.levels, curve.values[0], curve.variations))
        dist = "BT" if curve.distribution == "beta" else "LN"
        element = nrml.loss_element(name, dist, imt, *columns)
    else:
        return None
    return nrml.Function(element, "table")


def _is_valid(curve: Tabulated) -> bool:
    """The conditions of openquake.risklib.scientific.VulnerabilityFunction."""
    return all(
        curve.distribution != "beta" or spread**2 <= 1 / mean - 1 if mean else not spread
        for mean, spread in zip(curve.values[0], curve.variations or (), strict=True)
    )
