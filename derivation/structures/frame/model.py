"""A frame as an OpenSees model, and what can be read from that model."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from catalog.errors import InvalidInputError
from derivation.analysis.opensees import Solver, load_step, new_model, start_static
from derivation.motions.records.record import GRAVITY, Array
from derivation.structures.frame.frame import Frame

# The unbalance that ends a step, as a share of the frame's weight. The next step makes it up.
STATIC_TOLERANCE = 1e-4
DYNAMIC_TOLERANCE = 4e-3

_COLUMN, _BEAM, _EDGE_BEAM = 1, 2, 3
_ELASTIC = 10
_MEMBER_TOLERANCE = 1e-6
_GRAVITY_PATTERN, _LATERAL_PATTERN = 1, 2
_GRAVITY_STEPS = 3
# A cracked fibre beam grows longer. A rigid floor would hold it, and so prestress it.
_BEAM_AXIAL_SHARE = 1e-5


@dataclass
class FrameModel:
    """The tags of the model that OpenSees now holds. `columns` are listed storey by storey."""

    frame: Frame
    ops: Any
    floors: list[int] = field(default_factory=list)
    columns: list[list[int]] = field(default_factory=list)
    beams: list[int] = field(default_factory=list)

    @property
    def constraints(self) -> str:
        return "Transformation" if self.frame.twists else "Plain"

    @property
    def system(self) -> str:
        return "UmfPack" if self.frame.spatial else "BandGeneral"

    def solver(self, tolerance: float) -> Solver:
        return Solver("NormUnbalance", tolerance * self.frame.weight_kn, 10, halvings=4)

    def at_floors(self, response: Any) -> Array:
        """A nodal response such as `ops.nodeDisp`, by floor and horizontal direction."""
        return np.array([response(node) for node in self.floors])[:, : self.frame.directions]

    def drifts(self) -> Array:
        """Each storey's drift ratio, as the resultant of both directions."""
        moved = self.at_floors(self.ops.nodeDisp)
        moved[1:] -= moved[:-1].copy()
        return np.array(np.sqrt((moved**2).sum(axis=1)) / self.frame.storeys_m)

    def basic(self, quantity: str) -> Array:
        """Every member's axial and end `basicForce` or `basicDeformation`."""
        tags = [*(tag for storey in self.columns for tag in storey), *self.beams]
        return np.array([self.ops.eleResponse(tag, quantity) for tag in tags])

    def rotation_use(self, storey: int) -> Array:
        """Each column's chord rotation as a share of its limit, at the worse end."""
        turns = [self.ops.eleResponse(tag, "basicDeformation") for tag in self.columns[storey]]
        limits = np.array(self.frame.rotation_limits[storey])
        shares = np.array(turns)[:, 1:5].reshape(-1, 2, 2) / limits[:, :, None]
        return np.array(np.sqrt((shares**2).sum(axis=1)).max(axis=1))

    def strain_use(self) -> dict[str, float]:
        """The worst strains at the ends of the columns, each as a share of its limit."""
        section, ends = self.frame.column, (1, self.frame.points)
        state = np.array(
            [
                self.ops.eleResponse(tag, "section", end, "deformation")
                for storey in self.columns
                for tag in storey
                for end in ends
            ]
        )
        curvatures = np.abs(state[:, 1 : 1 + self.frame.directions])
        halves = np.array([section.depth_m, section.width_m])[: self.frame.directions] / 2

        def extreme(inset: float, sign: int) -> float:
            return float((curvatures @ (halves - inset) + sign * state[:, 0]).max())

        return {
            "spalling": extreme(0, -1) / section.cover.crushing_strain,
            "crushing": extreme(section.cover_m, -1) / section.core.crushing_strain,
            "fracture": extreme(section.bar_inset_m, 1) / section.steel.fracture_strain,
        }

    def start_static(self) -> Solver:
        """A static analysis that still needs its integrator."""
        solver = self.solver(STATIC_TOLERANCE)
        start_static(solver, system=self.system, constraints=self.constraints)
        return solver

    def apply_gravity(self) -> None:
        """Load the frame, hold the load and set the time to zero."""
        frame, ops = self.frame, self.ops
        ops.timeSeries("Linear", _GRAVITY_PATTERN)
        ops.pattern("Plain", _GRAVITY_PATTERN, _GRAVITY_PATTERN)
        beams = iter(self.beams)
        for floor, weight in enumerate(frame.column_weights_kn.tolist()):
            for column in range(len(frame.grid)):
                down = (0, 0, -weight, 0, 0, 0) if frame.spatial else (0, -weight, 0)
                ops.load(_joint(floor + 1, column), *map(float, down))
            for *_, edge in frame.spans:
                load = (-frame.beam_load_kn_m(floor, edge), 0.0)
                ops.eleLoad("-ele", next(beams), "-type", "-beamUniform", *load)
        solver = self.start_static()
        stands = all(solver.advance(load_step, 1 / _GRAVITY_STEPS) for _ in range(_GRAVITY_STEPS))
        if not stands or max(self.strain_use().values()) >= 1:
            raise InvalidInputError(
                "The frame does not carry its own weight. Give it larger sections or bars."
            )
        ops.loadConst("-time", 0.0)

    def lateral_loads(self, direction: int) -> None:
        """Forces in proportion to mass and height, whose sum is the frame's weight."""
        frame, ops = self.frame, self.ops
        ops.timeSeries("Linear", _LATERAL_PATTERN)
        ops.pattern("Plain", _LATERAL_PATTERN, _LATERAL_PATTERN)
        forces = frame.joint_weights_kn * np.cumsum(frame.storeys_m)[:, None]
        unit = np.eye(6 if frame.spatial else 3)[direction] * frame.weight_kn / forces.sum()
        for (floor, column), force in np.ndenumerate(forces):
            ops.load(_joint(floor + 1, column), *(force * unit).tolist())


def build(frame: Frame) -> FrameModel:
    """The frame without load, in place of whatever model OpenSees held."""
    model = FrameModel(frame, new_model(3, 6) if frame.spatial else new_model(2, 3))
    (_spatial_joints if frame.spatial else _plane_joints)(model)
    _sections(model)
    _members(model)
    return model


def _joint(level: int, column: int) -> int:
    return 1000 * level + column + 1


def _plane_joints(model: FrameModel) -> None:
    frame, ops = model.frame, model.ops
    for column, (i, _) in enumerate(frame.grid):
        ops.node(_joint(0, column), i * frame.bay_m, 0.0)
        ops.fix(_joint(0, column), 1, 1, 1)
    floors = zip(np.cumsum(frame.storeys_m), frame.joint_weights_kn / GRAVITY, strict=True)
    for level, (height, masses) in enumerate(floors, 1):
        for column, mass in enumerate(masses):
            ops.node(_joint(level, column), column * frame.bay_m, height, "-mass", mass, 0.0, 0.0)
        model.floors.append(_joint(level, frame.bays // 2))


def _spatial_joints(model: FrameModel) -> None:
    frame, ops = model.frame, model.ops
    for level, height in enumerate(np.cumsum([0.0, *frame.storeys_m])):
        joints = [_joint(level, column) for column in range(len(frame.grid))]
        for joint, (i, j) in zip(joints, frame.grid, strict=True):
            ops.node(joint, i * frame.bay_m, j * frame.bay_m, height)
            if not (level and frame.twists):
                ops.fix(joint, *[int(level == 0)] * 5, 1)
        if level == 0:
            continue
        centre, middle = _joint(level, len(joints)), frame.bays * frame.bay_m / 2
        mass, inertia = frame.masses_t[level - 1], frame.inertias_t_m2[level - 1]
        ops.node(centre, middle, middle, height, "-mass", mass, mass, 0.0, 0.0, 0.0, inertia)
        ops.fix(centre, 0, 0, 1, 1, 1, int(not frame.twists))
        if frame.twists:
            ops.rigidDiaphragm(3, centre, *joints)
        else:
            for joint in joints:
                ops.equalDOF(centre, joint, 1, 2)
        model.floors.append(centre)


def _sections(model: FrameModel) -> None:
    """In a spatial frame the middle section of a member, where moments are least, is elastic."""
    frame, ops = model.frame, model.ops
    inner = np.polynomial.legendre.Legendre.basis(frame.points - 1)
    places = np.r_[-1, inner.deriv().roots(), 1]
    weights = 1 / (frame.points * (frame.points - 1) * inner(places) ** 2)
    for tag, section in enumerate((frame.column, frame.beam, frame.edge_beam), _COLUMN):
        biaxial = frame.spatial and tag == _COLUMN
        layers = frame.layers + 2 * (frame.spatial and not biaxial)
        section.define(ops, tag, layers, spatial=frame.spatial, biaxial=biaxial)
        tags = [tag] * frame.points
        if frame.spatial:
            section.define_elastic(ops, _ELASTIC + tag, 1 if biaxial else _BEAM_AXIAL_SHARE)
            tags[frame.points // 2] = _ELASTIC + tag
        ops.beamIntegration("UserDefined", tag, frame.points, *tags, *(places + 1) / 2, *weights)


def _members(model: FrameModel) -> None:
    frame, ops = model.frame, model.ops
    upright, along_x, along_y = 1, 2, 3
    # The local y axis, along which a section's depth lies, is x for columns and up for beams.
    ops.geomTransf("PDelta", upright, *((0, 1, 0) if frame.spatial else ()))
    ops.geomTransf("Linear", along_x, *((0, -1, 0) if frame.spatial else ()))
    ops.geomTransf("Linear", along_y, *((1, 0, 0) if frame.spatial else ()))
    tags = iter(range(1, 100_000))

    def member(start: int, end: int, axis: int, section: int) -> int:
        tag = next(tags)
        ops.element(
            "forceBeamColumn", tag, start, end, axis, section, "-iter", 20, _MEMBER_TOLERANCE
        )
        return tag

    for level in range(1, len(frame.storeys_m) + 1):
        ends = [(_joint(level - 1, at), _joint(level, at)) for at in range(len(frame.grid))]
        model.columns.append([member(*pair, upright, _COLUMN) for pair in ends])
        for start, end, edge in frame.spans:
            axis, section = along_x if end == start + 1 else along_y, _EDGE_BEAM if edge else _BEAM
            model.beams.append(member(_joint(level, start), _joint(level, end), axis, section))
