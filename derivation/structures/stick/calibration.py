"""From a building's capacity curve to its stick of storeys."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError, RunError
from catalog.taxonomy import parse
from derivation.analysis.runner import run_tasks
from derivation.structures.oscillator.building import Building
from derivation.structures.oscillator.transformation import Floors
from derivation.structures.stick.mechanics import DEMAND, Stick, push
from derivation.structures.structure import Structure

STOREY_HEIGHT_M = 2.8
_MOST_STOREYS = 60
_STOREY_HEIGHTS_M = (1.5, 20.0)
_LOCALISED = 0.8

Values = Sequence[float]


def stick_model(
    building: Building,
    storeys: int | None = None,
    *,
    storey_height_m: float | Values = STOREY_HEIGHT_M,
    floor_masses: Values | None = None,
    shape: Values | None = None,
) -> Structure:
    """A shear model whose first mode has the building's capacity curve.

    `storeys` may be left to the lists, the taxonomy or the published effective height. Lists
    run from the lowest floor up, and those of masses and shape may have any scale. By default
    the masses are equal and the first mode is a straight line.
    """
    oscillator = building.oscillator
    if oscillator.soil:
        raise InvalidInputError("A stick model stands on a fixed base. Leave out the foundation.")
    floors = _floors(building, storeys, storey_height_m, floor_masses, shape)
    backbone, count = oscillator.backbone, len(floors.shape)
    stick = Stick(backbone, floors, oscillator.damping, oscillator.hysteresis)
    (outcome,) = run_tasks(push, [stick], label="Pushover")
    if not outcome.values:
        raise RunError(f"The pushover gave no result. {outcome.message}")
    curve = pd.DataFrame(outcome.values["curve"], columns=["displacement", "coefficient", "demand"])
    fields = ("taxonomy", "region", "built_for", "damage_scale")
    return Structure(
        name=f"{building.name}, stick of {count} storey{'s' * (count > 1)}",
        study="stick-stripes",
        mechanics=stick,
        period_s=backbone.period_s,
        demand=DEMAND,
        thresholds=building.thresholds_m,
        pushover=curve,
        displacement_label="Roof displacement over Γ [m]",
        identity=repr(stick),
        notes=(*building.notes, *_notes(stick)),
        doubts=(*building.doubts, *_doubts(stick)),
        capacity=tuple(zip(backbone.displacement_m, backbone.acceleration_g, strict=True)),
        fields={name: getattr(building, name) for name in fields},
        judgements={
            "fidelity": (
                "medium",
                "Nonlinear time histories up to collapse, but of shear springs calibrated to one "
                "capacity curve, in one direction and on a fixed base.",
            ),
            "aggregation": ("low", "The state is the whole building's, from its worst storey."),
        },
        published=building.published,
        building=building,
    )


def _floors(
    building: Building,
    storeys: int | None,
    height_m: float | Values,
    masses: Values | None,
    shape: Values | None,
) -> Floors:
    lists = {"storey_height_m": height_m, "floor_masses": masses, "shape": shape}
    counts = {name: np.size(values) for name, values in lists.items() if np.ndim(values)}  # type: ignore[arg-type]
    if storeys is not None:
        counts["storeys"] = storeys
    if len(set(counts.values())) > 1:
        listed = ", ".join(f"{name} gives {count}" for name, count in counts.items())
        raise InvalidInputError(f"The number of storeys is in doubt: {listed}.")
    low, high = _STOREY_HEIGHTS_M
    if not all(low <= height <= high for height in np.ravel(height_m)):
        raise InvalidInputError(f"A storey is {low:g} to {high:g} m high, not {height_m}.")
    count = _storeys(building, next(iter(counts.values()), None), height_m)
    heights = np.cumsum(np.broadcast_to(height_m, count)).tolist()
    weights, mode = [1.0] * count if masses is None else masses, heights if shape is None else shape
    if np.any(np.diff(mode) <= 0):
        raise InvalidInputError(f"The shape must rise from floor to floor, but it is {list(mode)}.")
    return Floors.from_rows(zip(weights, heights, mode, strict=True))


def _storeys(building: Building, given: int | None, height_m: float | Values) -> int:
    stated = parse(building.taxonomy).attributes.get("storeys") if building.taxonomy else None
    fewest, most = stated if isinstance(stated, list) else (None, None)
    if given is None and fewest is not None and fewest == most:
        given = int(fewest)
    elif given is None and building.height_m:
        # A straight mode of n equal floors has an effective height of (2n + 1)/3 storeys.
        given = max(1, round((3 * building.height_m / float(np.mean(height_m)) - 1) / 2))
    if given is None:
        raise InvalidInputError(
            "A capacity curve does not tell the number of storeys. Give `storeys`, or a taxonomy "
            "with a height such as H:4."
        )
    if not 1 <= given <= _MOST_STOREYS:
        raise InvalidInputError(f"A stick has 1 to {_MOST_STOREYS} storeys, not {given}.")
    if not (fewest or 1) <= given <= (most or given):
        raise InvalidInputError(
            f"{given} storeys do not fit the class {building.taxonomy}. Correct `storeys` or the "
            "taxonomy."
        )
    return given


def _notes(stick: Stick) -> list[str]:
    def listed(values: Values | np.ndarray) -> str:
        return ", ".join(f"{value:.3g}" for value in values)

    floors = stick.floors
    per_metre = stick.stretches / np.diff([0.0, *floors.heights_m])
    return [
        f"Shear springs in OpenSees on a fixed base, with floors at {listed(floors.heights_m)} m, "
        f"relative masses of {listed(floors.masses_t)} and the first mode {listed(floors.shape)} "
        f"(Γ = {floors.factor:.3g}). The periods begin {listed(stick.periods_s[:3])} s. P-delta "
        "acts only as far as the capacity curve holds it.",
        f"Rayleigh damping of {100 * stick.damping:g} % in the first and third (or last) modes, on "
        f"the initial stiffness. The hysteresis is {stick.hysteresis}.",
        f"{DEMAND} is the spectral displacement that the first mode needs to deform the worst "
        f"storey as far: the storeys' drifts over {listed(per_metre)} per metre. Collapse is any "
        f"storey's reaching {stick.backbone.ultimate_m:g} m of it.",
    ]


def _doubts(stick: Stick) -> tuple[str, ...]:
    """When the ground storey softens alone, the others go no further than at the peak."""
    backbone, share = stick.backbone, stick.floors.shape[0]
    # On a plateau any point may be the highest, so the peak is where the last 5 % are gained.
    along = np.linspace(0, backbone.ultimate_m, 1001)
    held = np.maximum.accumulate(np.interp(along, *backbone.corners.T)) / max(
        backbone.acceleration_g
    )
    at_peak = np.trapezoid(np.interp(held, (0.95, 1), (1, 0)), along)
    reach = share + (1 - share) * at_peak / backbone.ultimate_m
    if reach >= _LOCALISED:
        return ()
    return (
        f"Once at its full strength the model deforms in one storey, so its roof reaches about "
        f"{reach:.0%} of the capacity curve's ultimate displacement in a pushover. If that curve "
        "already describes a storey mechanism, the severe states come too early: give a shape with "
        "the deformation in that storey.",
    )
