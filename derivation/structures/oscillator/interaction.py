"""Peak deformation of an oscillator on soil, by implicit steps, since the soil is stiff.

Without rotary inertia, rocking is one more spring in series: its stiffness, dashpot and capacity
are those of the foundation over the lever (squared, for the first two).
"""

import math
from typing import Any

from derivation.analysis.opensees import new_model
from derivation.analysis.runner import Outcome, Status
from derivation.structures.oscillator.backbone import GRAVITY
from derivation.structures.oscillator.foundation import Soil
from derivation.structures.oscillator.shaking import Oscillator, Shaking

_GROUND, _FOOTING, _TILTED, _MASS = range(4)


def shake_on_soil(shaking: Shaking) -> Outcome:
    """`peak_m` is the building's own deformation, without the sway and tilt of its base."""
    oscillator = shaking.oscillator
    assert oscillator.soil
    ops, ultimate_m, peak_m = (
        _build(oscillator, oscillator.soil),
        oscillator.backbone.ultimate_m,
        0.0,
    )

    def collapsed() -> bool:
        nonlocal peak_m
        peak_m = max(peak_m, abs(ops.nodeDisp(_MASS, 1) - ops.nodeDisp(_TILTED, 1)))
        return peak_m >= ultimate_m

    status = shaking.excitation.shake(
        collapsed, gravity=GRAVITY, period_s=oscillator.period_s, longest_step_s=shaking.step_s
    )
    if status is Status.NOT_CONVERGED:
        return Outcome(status, message=f"No convergence at {ops.getTime():.2f} s.")
    return Outcome(status, {"peak_m": min(peak_m, ultimate_m)})


def _build(oscillator: Oscillator, soil: Soil) -> Any:
    ops, base, lever = new_model(1, 1), soil.foundation, soil.lever_m
    for node, mass in enumerate((0.0, base.mass_t, 0.0, soil.mass_t)):
        ops.node(node, 0.0, "-mass", mass)
    ops.fix(_GROUND, 1)
    _soil_spring(ops, _FOOTING, base.sway_kn_m, base.shear_capacity_kn)
    _soil_spring(ops, _TILTED, base.rocking_knm_rad / lever**2, base.moment_capacity_knm / lever)
    oscillator.backbone.define_material(ops, _MASS, soil.mass_t, oscillator.hysteresis)
    dashpots = {
        _FOOTING: base.sway_dashpot_kns_m,
        _TILTED: base.rocking_dashpot_knms_rad / lever**2,
        _MASS: oscillator.viscosity * soil.mass_t,
    }
    for node, dashpot in dashpots.items():
        ops.uniaxialMaterial("Elastic", 10 + node, 0.0, dashpot)
        ops.element("zeroLength", node, node - 1, node, "-mat", node, 10 + node, "-dir", 1, 1)
    return ops


def _soil_spring(ops: Any, tag: int, stiffness: float, capacity: float) -> None:
    if math.isinf(capacity):
        ops.uniaxialMaterial("Elastic", tag, stiffness)
    else:
        ops.uniaxialMaterial("ElasticPP", tag, stiffness, capacity / stiffness)
