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
    """The frequency with eight elements to a shear wave, halfway down the submerged upper layer."""
    sand, mesh = SANDS[wharf.upper_density], make_mesh(wharf)
    # The mean stress is about two thirds of the vertical.
    pressure = 2 / 3 * 9.81 * (sand.density_t_m3 - WATER_T_M3) * wharf.upper_layer_m / 2
    speed = (sand.shear_kpa * (pressure / REFERENCE_KPA) ** 0.5 / sand.density_t_m3) ** 0.5
    return float(speed / (_ELEMENTS_PER_WAVE * (mesh.y[0, -1] - mesh.y[0, -2])))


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
        cloud.settings.note(cloud.analyses["scale"].tolist()),
        f"A collapse is a deck {COLLAPSE_M:g} m from the rock, and reaches every "
        "state. Its demands, and those of an analysis that did not converge, are lower bounds.",
        "The dispersion is from record to record only. Nothing was tuned to the published curves.",
    ]


def support(cloud: WharfCloud) -> Support:
    rows, longest_s = cloud.usable, cloud.settings.longest_s
    motions = {"records": rows["record"].nunique()}
    return Support(cloud.analyses, rows, motions, "pgv_m_s", longest_s=longest_s)


def doubts(cloud: WharfCloud) -> list[str]:
    found = [
        "The report gives no drawings or soil profile, so this is not the wharf of Gioia Tauro. "
        "Check the dimensions in the notes against your own.",
    ]
    if (hertz := resolved_hz(cloud.wharf)) < _ENOUGH_HZ:
        found.append(
            f"The mesh is coarse: it carries shear waves up to about {hertz:.1f} Hz, and holds "
            "each pile at few points. Lower mesh_m until the curves settle."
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
    return shared | {
        "fidelity": (
            "medium" if hertz >= _ENOUGH_HZ else "low",
            f"Fibre piles in a plane effective-stress mesh that carries about {hertz:.1f} Hz.",
        ),
        "aggregation": ("high", "Each pile of a bent is modelled."),
    }
