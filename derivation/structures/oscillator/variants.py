"""A building with other loops, or on another base, than it has by default."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from catalog.curves import Capacity
from catalog.errors import InvalidInputError, unknown
from catalog.model import Model
from derivation.structures.oscillator.building import Building, class_of
from derivation.structures.oscillator.foundation import (
    Foundation,
    Soil,
    published_foundation,
    shallow_foundation,
)
from derivation.structures.oscillator.hysteresis import Hysteresis
from derivation.structures.oscillator.materials import BY_MATERIAL, degradation_of
from derivation.structures.oscillator.pinching import SLACK, Pinching, kept_corners
from derivation.structures.oscillator.shaking import Oscillator

_PINCHED = {"pinching4": Pinching(False), "pinching4-degrading": Pinching(True)}
# Model-labelled misfits of four corners, as shares of the peak force.
_DOUBTFUL_MISFIT, _LARGEST_MISFIT = 0.05, 0.1


def with_hysteresis(
    building: Building, choice: str | Mapping[str, float], capacity: Model | None
) -> Building:
    """With a rule by its name, or with factors of OpenSees' Hysteretic material by theirs."""
    backbone, notes = building.oscillator.backbone, []
    if choice == "peak-oriented":
        return building
    if not isinstance(choice, str):
        rule = Hysteresis.from_factors(choice, backbone)
    elif choice in _PINCHED:
        return _pinched(building, _PINCHED[choice])
    elif choice == BY_MATERIAL:
        return _by_material(building)
    elif choice != "published":
        raise unknown("hysteresis", choice, ["peak-oriented", "published", *_PINCHED, BY_MATERIAL])
    elif capacity and isinstance(capacity.curve, Capacity) and "HC" in capacity.curve.hysteresis:
        rule = Hysteresis.from_pivot(capacity.curve.hysteresis["HC"], backbone)
        notes.append(
            f"The unloading stiffness equals that of the published pivot rule (HC = "
            f"{capacity.curve.hysteresis['HC']:g}) at yield. The published decay of strength with "
            "ductility (HBD) is taken to be the backbone's falling branch."
        )
    else:
        raise InvalidInputError(
            f"No hysteresis is published for {building.name}. Give its factors, such as "
            f"{{pinchY: 0.5, beta: 0.3}}, or choose {', '.join(_PINCHED)} or {BY_MATERIAL}."
        )
    return _changed(building, replace(building.oscillator, hysteresis=rule), notes)


def with_foundation(building: Building, choice: str | Mapping[str, float]) -> Building:
    """On a "fixed" base, the "published" or the "shallow" foundation, or one's own."""
    if choice == "fixed":
        return building
    if building.mass_t is None or building.height_m is None:
        raise InvalidInputError(
            f"A foundation needs the mass and height of {building.name}, which a spectral "
            "capacity curve lacks. Give a pushover curve with its floors."
        )
    if not isinstance(choice, str):
        foundation = Foundation.from_values(choice)
        note = f"The foundation was given by the user: {dict(choice)}."
    elif choice == "shallow":
        foundation, note = shallow_foundation()
    elif choice != "published":
        raise unknown("foundation", choice, ["fixed", "published", "shallow"])
    elif building.published:
        foundation, note = published_foundation(building.name)
    else:
        raise InvalidInputError(
            f"No foundation is published for {building.name}. Choose shallow, or give its springs."
        )
    soil = Soil(foundation, building.mass_t, building.height_m)
    return _changed(building, replace(building.oscillator, soil=soil), [note])


def _by_material(building: Building) -> Building:
    found = degradation_of(class_of(building.taxonomy, "hysteresis"))
    if found.assumed:
        doubt = f"{found.note} If you know better, choose {' or '.join(_PINCHED)}."
        told = _changed(building, building.oscillator, [], [doubt])
    else:
        told = _changed(building, building.oscillator, [found.note])
    return _pinched(told, Pinching(found.value))


def _pinched(building: Building, rule: Pinching) -> Building:
    """The backbone becomes the one that is analysed, so that notes and plots show that one."""
    building = _with_four_corners(building)
    first_m, *later = building.oscillator.backbone.displacement_m
    notes, doubts = [], []
    if not later:
        notes.append("The backbone is straight up to collapse, so the loops hardly open.")
    elif rule.degrades:
        notes.append(
            "With ESRM20's factors the spring loses up to a tenth of its stiffness and gains some "
            "slack in the first cycles, even below the first corner. Rounding decides in which "
            "cycle, so single peaks, and the dispersion of a state near that corner, may differ "
            "between machines."
        )
        if early := [s for s, limit in building.thresholds_m.items() if limit < SLACK * first_m]:
            doubts.append(
                f"The threshold of {', '.join(early)} lies below {SLACK * first_m:.3g} m, within "
                "the slack that the degrading loops gain under the weakest shaking, so it may be "
                "reached much too early. Compare with the hysteresis pinching4."
            )
    return _changed(building, replace(building.oscillator, hysteresis=rule), notes, doubts)


def _with_four_corners(building: Building) -> Building:
    backbone = building.oscillator.backbone
    corners, misfit = kept_corners(backbone)
    if len(corners) == (count := len(backbone.displacement_m)):
        return building
    listed = ", ".join(f"({sd:.6g} m, {sa:.6g} g)" for sd, sa in corners)
    remark = (
        f"Pinching4 takes four corners, so of the {count} it keeps {listed}, which miss the "
        f"backbone by {misfit:.1%} of the peak (root mean square)"
    )
    remedy = "Give four corners of your own, or choose a hysteresis that takes seven."
    if misfit > _LARGEST_MISFIT:
        raise InvalidInputError(f"{building.name}: {remark}. {remedy}")
    displacement, acceleration = map(tuple, corners.T.tolist())
    kept = replace(
        backbone,
        displacement_m=displacement,
        acceleration_g=acceleration,
        remarks=(*backbone.remarks, remark),
    )
    note = f"{remark}. Period, peak strength, ultimate displacement and thresholds are unchanged."
    doubts = [f"Pinching4's four corners miss the backbone by {misfit:.0%} of the peak. {remedy}"]
    oscillator = replace(building.oscillator, backbone=kept)
    return _changed(building, oscillator, [note], doubts if misfit > _DOUBTFUL_MISFIT else [])


def _changed(
    building: Building, oscillator: Oscillator, notes: Sequence[str], doubts: Sequence[str] = ()
) -> Building:
    return replace(
        building,
        oscillator=oscillator,
        notes=(*building.notes, *notes),
        doubts=(*building.doubts, *doubts),
        as_published=False,
    )
