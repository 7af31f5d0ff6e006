"""What a model from chains says of itself: assumptions, doubts and ratings."""

from typing import Any

import numpy as np

from catalog.curves import Curve, Surface
from derivation.studies.pipeline.judging import (
    Judgements,
    Support,
    describe_records,
    distinct,
)
from derivation.studies.state_dependent.chains import Chains
from derivation.studies.state_dependent.sampling import ENOUGH_HISTORIES

_ENOUGH_CHAINS = 1200  # a hundred for each order of hazards and damaged state
_MISFIT = 0.1
_COMPOUNDING = (
    "The report's degradation (damage1 of OpenSees' Hysteretic material) compounds at every "
    "reversal after yield, however small. One earthquake can so take most of the strength, and the "
    "curves after it depend on the length of the records. Compare with hysteresis 2."
)
_STRUTS = {
    True: "The infill's struts degrade by the same factors as the columns (Table 5-3).",
    False: "The infill's struts do not degrade: crushed, they keep their strength.",
}
_STRUT_DOUBTS = {
    True: "With degrading struts no member keeps any strength, and a frame just past yield can "
    "fall under the weakest shaking. Take the curves after an earthquake as a pessimistic bound.",
    False: "The struts keep their strength, which real infill does not, so the curves from "
    "extensive damage may be far too favourable. Compare with degrading_struts true.",
}


def notes(chains: Chains) -> list[str]:
    building, settings = chains.building, chains.settings
    sizes = ", ".join(f"{name} {value:g}" for name, value in building.dimensions.to_dict().items())
    drifts = ", ".join(f"{100 * drift:.3g}" for drift in building.thresholds.values())
    (first, top), (second, _) = settings["pga_g"]
    cut = "cut before their strong phase" if building.degrades else "cut to their strong phase"
    return [
        f"The {building.name}, as one line of beam-columns in OpenSees with P-Delta, a period of "
        f"{building.periods_s[0]:.3g} s, a strength of {building.strength:.3g} times the weight "
        f"and Rayleigh damping of {100 * building.damping:g} %. The report's drawings "
        f"are not available, so these values are assumed: {sizes}.",
        *[_STRUTS[building.degrading_struts]] * bool(building.stick.infill_kn),
        f"The states begin at interstorey drifts of {drifts} % (MEDiate Table 5-2). The curves "
        "for the intact building come from single events, and the others from the second events "
        "of chains. Damage by earthquake or flood means equal numbers of each.",
        f"{describe_records(chains.records, settings['record_set'])}, "
        f"{cut if settings['trim'] else 'whole'}, and scaled to a PGA "
        f"from {first:g} g (after moderate or extensive damage: {second:g} g) to {top:g} g. They "
        "are not matched to a site's hazard.",
        f"Floods are slow, from one side, with drag by equation 5-1 and "
        f"{100 * settings['hydrostatic']:g} % of the still-water pressure. Damage is by sway "
        "alone: wetting, debris impact, scour, buoyancy and the failure of one column or panel "
        "are left out, so these surfaces do not give flood losses.",
    ]


def support(chains: Chains, hazard: str) -> Support:
    return Support(
        chains.analyses,
        chains.usable,
        {"records": distinct(chains.records)},
        "pga_g" if hazard == "earthquake" else None,
        needs={"chains": (chains.settings["chain_count"], _ENOUGH_CHAINS)},
    )


def history_doubts(chains: Chains) -> list[str]:
    """The chains repeat the earthquakes that left each state, and those may be few."""
    rows = chains.analyses
    rows = rows[rows["aimed"] & (rows["hazard"] == "earthquake")]
    counts = {
        name: len(rows[rows["state"] == number].drop_duplicates(["record", "scale"]))
        for number, name in enumerate(list(chains.building.thresholds)[:-1], 1)
    }
    building = chains.building
    wear = [
        _COMPOUNDING,
        *[_STRUT_DOUBTS[building.degrading_struts]] * bool(building.stick.infill_kn),
    ]
    return wear * building.degrades + [
        f"The chains from {name} damage by an earthquake start with only {count} different one(s)."
        for name, count in counts.items()
        if 0 < count < ENOUGH_HISTORIES
    ]


def median_depth(surface: Curve, state: str, velocity_m_s: Any) -> Any:
    """The depth in m at which a surface gives a state a probability of one half."""
    assert isinstance(surface, Surface)
    threshold = surface.thresholds[surface.states.index(state)]
    return np.exp((threshold - surface.slopes[1] * np.log(velocity_m_s)) / surface.slopes[0])


def surface_doubts(chains: Chains, intact: Curve) -> list[str]:
    """A power law cannot follow the sum of still-water pressure and drag. Say by how much."""
    state = intact.outputs[-1]
    limits, doubts = chains.limit_depths[state], []
    if np.isfinite(limits.iloc[0]):
        doubts.append(
            f"Do not use the surface below {limits.index[1]:g} m/s. It falls to zero with the "
            f"velocity, but in the analyses still water brings {state} damage at "
            f"{limits.iloc[0]:.2g} m."
        )
    moving = limits.iloc[1:][np.isfinite(limits.iloc[1:])]
    ratios = median_depth(intact, state, moving.index.to_numpy()) / moving
    if len(ratios) and (ratios - 1).abs().max() > _MISFIT:
        doubts.append(
            f"The intact surface's median depth for {state} damage is from {ratios.min():.2f} "
            f"times (at {ratios.idxmin():.2g} m/s) to {ratios.max():.2f} times (at "
            f"{ratios.idxmax():.2g} m/s) the depth that brings it in the analyses. Above 1 the "
            "surface is on the unsafe side."
        )
    return doubts


def judgements(chains: Chains, hazard: str) -> Judgements:
    count = chains.settings["chain_count"]
    return {
        "uncertainties": (
            "medium",
            f"{count} chains on one building with fixed properties. The dispersions of threshold "
            "and capacity are added, not analysed.",
        ),
        "fidelity": (
            "low" if hazard == "flood" else "medium",
            "Nonlinear analyses of sway in one direction, on a fixed base and with assumed "
            "dimensions." + (" Wetting and impact are left out." * (hazard == "flood")),
        ),
        "aggregation": ("low", "One drift gives the state of the whole building."),
    }
