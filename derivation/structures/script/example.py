"""An example script: one precast column of a single-storey hall, in kN, m and s.

The column is elastic, on a hinge that yields, and carries its share of the roof with P-delta.
Its dimensions are illustrative and describe no real building.
"""

from typing import Any

GRAVITY = 9.80665  # g in this script's units
THRESHOLDS = {"slight": 0.01, "moderate": 0.02, "extensive": 0.035}  # of the first demand

HEIGHT = 6.0
BASE, HINGE, ROOF = 1, 2, 3


def build(ops: Any, mass: float = 30.0, yield_moment: float = 300.0, damping: float = 0.05) -> None:
    """Nodes, masses, elements and damping, with the gravity loads applied."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(BASE, 0.0, 0.0)
    ops.node(HINGE, 0.0, 0.0)
    ops.node(ROOF, 0.0, HEIGHT, "-mass", mass, 0.0, 0.0)
    ops.fix(BASE, 1, 1, 1)
    ops.fix(HINGE, 1, 1, 0)
    ops.uniaxialMaterial("Steel01", 1, yield_moment, 2e5, 0.001)
    ops.element("zeroLength", 1, BASE, HINGE, "-mat", 1, "-dir", 3)
    ops.geomTransf("PDelta", 1)
    ops.element("elasticBeamColumn", 2, HINGE, ROOF, 0.36, 3e7, 0.0054, 1)

    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(ROOF, 0.0, -mass * GRAVITY, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 10)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1) != 0:
        raise RuntimeError("the column does not carry its load")

    omega = ops.eigen("-fullGenLapack", 1)[0] ** 0.5
    ops.rayleigh(2 * damping * omega, 0.0, 0.0, 0.0)


def demands(ops: Any) -> dict[str, float]:
    """The response now. The peak of each is kept, whatever its sign."""
    return {"drift": ops.nodeDisp(ROOF, 1) / HEIGHT, "hinge_rotation": ops.nodeDisp(HINGE, 3)}


def collapsed(ops: Any) -> bool:
    """Whether the structure has now collapsed, which ends the analysis."""
    return abs(ops.nodeDisp(ROOF, 1)) >= 0.06 * HEIGHT
