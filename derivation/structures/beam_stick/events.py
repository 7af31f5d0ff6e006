"""One model through a chain of earthquakes and floods, with a rest after each."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from derivation.analysis.opensees import Solver, run_transient
from derivation.analysis.runner import Outcome, Status
from derivation.motions.records import GRAVITY
from derivation.structures.beam_stick.stick import Stick, build, largest_drift
from derivation.structures.beam_stick.water import Flood

FORCES_PER_STOREY = 5
_FREE_VIBRATION_S = 1.0
# With long steps this scheme damps all vibration at once, while inertia still carries the model
# past a peak of strength. A flood that is too strong thus ends at a drift, not in the solver.
_SLOW = ("Newmark", 1.5, 1.0)
_SLOW_STEP_S, _RISE_S, _HOLD_S, _REST_S = 0.5, 10.0, 5.0, 3.0
_SOLVER = Solver(tolerance=1e-7, iterations=12)


@dataclass(frozen=True, eq=False)
class Earthquake:
    """`scale` times a ground acceleration, integrated in steps of `step_s`."""

    acceleration_g: np.ndarray
    time_step_s: float
    scale: float
    step_s: float = 0.01


Event = Earthquake | Flood


@dataclass(frozen=True)
class Specimen:
    """A model with its damping, and the drift ratios of first and complete damage.

    `rayleigh` holds the factors on the mass and on the last converged tangent stiffness.
    """

    stick: Stick
    rayleigh: tuple[float, float]
    first_drift: float
    last_drift: float


@dataclass(frozen=True, eq=False)
class Chain:
    """Events in order. The chain ends early if one leaves the building intact or destroys it."""

    specimen: Specimen
    events: tuple[Event, ...]


class Simulation:
    """The model in OpenSees. `watch` is called after every converged step."""

    def __init__(self, specimen: Specimen, watch: Callable[[], None] = lambda: None) -> None:
        self.specimen, self.peak_drift, self._watch = specimen, 0.0, watch
        self.ops = build(specimen.stick)
        self.ops.rayleigh(specimen.rayleigh[0], 0.0, 0.0, specimen.rayleigh[1])
        self._tags = itertools.count(10)

    def apply(self, event: Event) -> Status:
        """Run one event from the present state. `peak_drift` is then that of this event."""
        ops, tag = self.ops, next(self._tags)
        self.peak_drift = largest_drift(ops, self.specimen.stick)
        ops.setTime(0.0)
        status = self._flood(event, tag) if isinstance(event, Flood) else self._shake(event, tag)
        ops.remove("loadPattern", tag)
        return status

    def rest(self) -> Status:
        """Let the building come to a standstill."""
        # Where there is no mass, the trapezoidal rule leaves huge accelerations of alternating
        # sign. They are harmless to it, but another scheme would turn them into motion.
        for floor, freedom in itertools.product(self.specimen.stick.floors, (2, 3)):
            self.ops.setNodeAccel(floor, freedom, 0.0, "-commit")
        return self._run(_REST_S, _SLOW_STEP_S, _SLOW)

    def _shake(self, event: Earthquake, tag: int) -> Status:
        values = [0.0, *(event.acceleration_g * (event.scale * GRAVITY)).tolist(), 0.0]
        self.ops.timeSeries("Path", tag, "-dt", event.time_step_s, "-values", *values)
        self.ops.pattern("UniformExcitation", tag, 1, "-accel", tag)
        duration_s = len(values) * event.time_step_s + _FREE_VIBRATION_S
        return self._run(duration_s, event.step_s, ("Newmark", 0.5, 0.25))

    def _flood(self, flood: Flood, tag: int) -> Status:
        ops, stick = self.ops, self.specimen.stick
        times = np.cumsum([0.0, _RISE_S, _HOLD_S, _HOLD_S]).tolist()
        ops.timeSeries("Path", tag, "-time", *times, "-values", 0.0, 1.0, 1.0, 0.0)
        ops.pattern("Plain", tag, tag)
        for floor in stick.floors:
            edges = np.linspace(floor - 1, floor, FORCES_PER_STOREY + 1) * stick.storey_height_m
            for bottom, top in itertools.pairwise(edges.tolist()):
                force, height = flood.force(stick.width_m, bottom, top)
                if force:
                    # A column's local y points against the flow.
                    place = height / stick.storey_height_m - (floor - 1)
                    ops.eleLoad("-ele", floor, "-type", "-beamPoint", -force, place)
        return self._run(times[-1], _SLOW_STEP_S, _SLOW)

    def _run(self, duration_s: float, step_s: float, scheme: tuple[str | float, ...]) -> Status:
        return run_transient(
            duration_s,
            step_s,
            collapsed=self._destroyed,
            solver=_SOLVER,
            constraints="Plain",
            integrator=scheme,
        )

    def _destroyed(self) -> bool:
        self._watch()
        self.peak_drift = max(self.peak_drift, largest_drift(self.ops, self.specimen.stick))
        return self.peak_drift >= self.specimen.last_drift


def run_chain(chain: Chain) -> Outcome:
    """`drifts` holds the peak drift ratio of each event that ran to its end or to collapse."""
    simulation, status = Simulation(chain.specimen), Status.COMPLETED
    drifts: list[float] = []
    for event in chain.events:
        status = simulation.apply(event)
        if status is Status.COMPLETED:
            status = simulation.rest()
        if status is Status.NOT_CONVERGED:
            break
        drifts.append(min(simulation.peak_drift, chain.specimen.last_drift))
        if status is Status.COLLAPSED or max(drifts) < chain.specimen.first_drift:
            break
    return Outcome(status, {"drifts": drifts})


def run_chains(chains: Sequence[Chain]) -> list[Outcome]:
    return [run_chain(chain) for chain in chains]
