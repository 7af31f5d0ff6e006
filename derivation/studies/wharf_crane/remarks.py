"""The assumptions, doubts and ratings that go with the models of wharf and crane."""

from derivation.structures.wharf.analyses import COLLAPSE_M
from derivation.structures.wharf.limits import limits
from derivation.structures.wharf.mesh import make_mesh
from derivation.structures.wharf.soil import REFERENCE_KPA, SANDS, WATER_T_M3
from derivation.structures.wharf.wharf import Wharf
from derivation.studies.pipeline.judging import Judgements, Support
from derivation.studies.wharf_crane.cloud import WharfCloud

_ROCK_M_S = 760
_ELEMENTS_PER_WAVE = 8
_ENOUGH_HZ = 5.0
_LONGEST_STEP_S = 0.02


def resolved_hz(wharf: Wharf) -> float:
    """The least frequency with eight elements to a shear wave, in the sand under the seabed."""
    y, found = make_mesh(wharf).y[0], []
    for depth, height in zip(y[-1] - (y[1:] + y[:-1]) / 2, y[1:] - y[:-1], strict=True):
        sand = SANDS[wharf.upper_density if depth < wharf.upper_layer_m else wharf.lower_density]
        # The mean stress is about two thirds of the vertical.
        pressure = 2 / 3 * 9.81 * (sand.density_t_m3 - WATER_T_M3) * depth
        speed = (sand.shear_kpa * (pressure / REFERENCE_KPA) ** 0.5 / sand.density_t_m3) ** 0.5
        found.append(speed / (_ELEMENTS_PER_WAVE * height))
    return float(min(found))


def notes(cloud: WharfCloud, component: str) -> list[str]:
    dimensions = ", ".join(f"{name} {value:g}" for name, value in cloud.wharf)
    states = "; ".join(
        f"{state}: {', '.join(f'{demand} {limit:g}' for demand, limit in own.items())}"
        for state, own in limits()[component].items()
    )
    return [
        "One plane OpenSees model of soil, piles, deck and crane, after TURNkey D4.2, section "
        f"3.5.1, with {make_mesh(cloud.wharf).elements} soil elements: {dimensions}.",
        f"A state is reached at the first of its limits in Table 3.18 ({states}), or of a severer "
        "state's. The demand of each regression is the largest ratio to those limits.",
        "Concrete strain is read at the pile's face. Piles do not fail in shear, and the linear "
        "crane stays pinned after uplift. There is no vertical motion and no moving water.",
        cloud.mesh_check.note if cloud.mesh_check else "The effect of the mesh was not measured.",
        cloud.settings.note(cloud.analyses["scale"].tolist()),
        f"A collapse is a deck {COLLAPSE_M:g} m from the rock, and reaches every "
        "state. Its demands, and those of an analysis that did not converge, are lower bounds.",
        "The dispersion is from record to record only. Nothing was tuned to the published curves.",
    ]


def support(cloud: WharfCloud) -> Support:
    rows, longest_s = cloud.usable, cloud.settings.longest_s
    motions = {"records": rows["record"].nunique()}
    unsettled = cloud.mesh_check.unsettled if cloud.mesh_check else ""
    return Support(
        cloud.analyses, rows, motions, "pgv_m_s", longest_s=longest_s, unsettled=unsettled
    )


def doubts(cloud: WharfCloud) -> list[str]:
    found = [
        "The report gives no drawings or soil profile, so this is not the wharf of Gioia Tauro. "
        "Check the dimensions in the notes against your own.",
    ]
    if (hertz := resolved_hz(cloud.wharf)) < _ENOUGH_HZ:
        found.append(
            f"The mesh is coarse: it carries shear waves up to about {hertz:.1f} Hz. Lower mesh_m."
        )
    if cloud.settings.time_step_s > _LONGEST_STEP_S:
        found.append(f"The time step is over {_LONGEST_STEP_S:g} s, which damps the response.")
    if soft := sum(not (record.vs30 or 0) >= _ROCK_M_S for record in cloud.records):
        found.append(
            f"{soft} of {len(cloud.records)} records are applied as rock motions, but their Vs30 "
            f"is below {_ROCK_M_S} m/s or not stated."
        )
    return found


def judgements(cloud: WharfCloud, component: str) -> Judgements:
    count, hertz = cloud.usable["record"].nunique(), resolved_hz(cloud.wharf)
    shared = {
        "uncertainties": (
            "medium",
            f"Record-to-record variability only, from {count} records.",
        )
    }
    if component == "crane":
        return shared | {
            "fidelity": ("low", "A linear crane with one mass, which cannot rock or derail."),
            "aggregation": ("low", "One portal stands for the whole crane."),
        }
    unsettled = support(cloud).unsettled
    return shared | {
        "fidelity": (
            "medium" if hertz >= _ENOUGH_HZ and not unsettled else "low",
            f"Fibre piles in a plane effective-stress mesh that carries about {hertz:.1f} Hz. "
            f"{unsettled}".strip(),
        ),
        "aggregation": ("high", "Each pile of a bent is modelled."),
    }
