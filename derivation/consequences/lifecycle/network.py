"""Commuters' loss of welfare when a bridge restricts a road network (MEDiate 6.1.3.2)."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from pydantic import model_validator

from catalog.curves import ConsequenceTable
from catalog.errors import InvalidInputError
from catalog.frozen import Frozen, NonNegative, Positive, Probability, content_hash
from catalog.model import Model
from catalog.provenance import Source

Node = int | str

# Equation 21, after Silva-Lopez et al. (2022).
_WAGE_EXPONENT = 0.26


class Road(NamedTuple):
    """A two-way road that runs at capacity, without congestion."""

    start: Node
    end: Node
    length_km: Positive
    speed_km_h: Positive


class Trip(NamedTuple):
    origin: Node
    destination: Node
    vehicles_h: NonNegative


class Restriction(NamedTuple):
    """The shares of the bridge's speed and capacity that remain. Either at 0 closes it."""

    speed: Probability
    capacity: Probability


RESTRICTIONS = {
    "slight": Restriction(0.75, 1),
    "moderate": Restriction(1, 0.5),
    "extensive": Restriction(0.75, 0.5),
    "complete": Restriction(0, 0),
}


class RoadNetwork(Frozen):
    """Roads, the trips made on them, and the two ends of the road that has the bridge.

    Each trip takes its quickest route. Traffic that is diverted slows no other road.
    """

    roads: tuple[Road, ...]
    trips: tuple[Trip, ...]
    bridge: tuple[Node, Node]
    restrictions: Mapping[str, Restriction] = RESTRICTIONS
    wage_usd_h: Positive = 17.8

    @model_validator(mode="after")
    def _connected(self) -> Self:
        ends = [frozenset(road[:2]) for road in self.roads]
        if len(set(ends)) < len(ends):
            raise ValueError("two roads join the same nodes. Put a node along one of them")
        if frozenset(self.bridge) not in ends:
            raise ValueError(f"no road joins the bridge's ends {self.bridge}")
        nodes = {node for pair in ends for node in pair}
        if stray := [node for trip in self.trips for node in trip[:2] if node not in nodes]:
            raise ValueError(f"a trip uses the node {stray[0]!r}, which is on no road")
        return self

    def travel_hours(self, speed: float = 1, capacity: float = 1) -> float:
        """The vehicle-hours of one hour's trips, with shares of the bridge's speed and capacity."""
        import networkx as nx  # type: ignore[import-untyped, unused-ignore]

        graph = nx.Graph()
        for start, end, length, free_speed in self.roads:
            graph.add_nodes_from([start, end])
            # Equation 20 prints capacity over demand, which would make a narrowed road quicker.
            left = speed * capacity if {start, end} == set(self.bridge) else 1
            if left > 0:
                graph.add_edge(start, end, hours=length / free_speed / left)
        origins = {trip.origin for trip in self.trips}
        hours = {
            o: nx.single_source_dijkstra_path_length(graph, o, weight="hours") for o in origins
        }
        made = [trip for trip in self.trips if trip.vehicles_h]
        if cut := [trip for trip in made if trip.destination not in hours[trip.origin]]:
            raise InvalidInputError(
                f"No route leads from {cut[0].origin} to {cut[0].destination}"
                f"{' while the bridge is closed' * (speed * capacity == 0)}, so the delay has no "
                "bound. Add the detour, however long."
            )
        return float(sum(trip.vehicles_h * hours[trip.origin][trip.destination] for trip in made))

    def welfare_loss(self, model_id: str | None = None) -> Model:
        """The consequence model, in utils an hour. The default id has a hash of the network."""
        usual, utility = self.travel_hours(), 1 / (2 * self.wage_usd_h**_WAGE_EXPONENT)
        losses = [(self.travel_hours(*one) - usual) * utility for one in self.restrictions.values()]
        roads = "; ".join(f"{a}-{b}, {km:g} km at {kmh:g} km/h" for a, b, km, kmh in self.roads)
        trips = "; ".join(f"{count:g} from {a} to {b}" for a, b, count in self.trips)
        limits = "; ".join(f"{k} {s:g} and {c:g}" for k, (s, c) in self.restrictions.items())
        return Model(
            id=model_id or f"lifecycle-markov-welfare-{content_hash(self.to_dict())[:6]}",
            title="Commuters' welfare loss from damage to the bridge {}-{}".format(*self.bridge),
            kind="consequence",
            hazard="earthquake",
            asset_type="bridge",
            method="analytical",
            source=Source(
                name="Fragilis lifecycle-markov",
                citation="Derived by the method of Trevlopoulos et al. (2024), section 6.1.3.2.",
            ),
            damage_scale="MEDiate bridge" if list(self.restrictions) == list(RESTRICTIONS) else "",
            curve=ConsequenceTable(
                states=list(self.restrictions),
                quantities=["welfare_loss"],
                values=[losses],
                unit="utils/h",
            ),
            notes=(
                f"Roads: {roads}. Vehicles an hour: {trips}. Wage: {self.wage_usd_h:g} USD/h.",
                f"Shares of the bridge's speed and capacity that remain: {limits}.",
            ),
            warnings=("It holds for this road network only, and diverted traffic slows no road.",),
        )


def case_study_network(length_km: float = 10.0) -> RoadNetwork:
    """The report's four nodes. Their equal lengths and the bridge's place are assumptions."""
    speeds = {(1, 2): 40, (1, 3): 80, (2, 4): 40, (3, 4): 80}
    return RoadNetwork(
        roads=[Road(*ends, length_km, speed) for ends, speed in speeds.items()],
        trips=[Trip(1, 4, 500), Trip(2, 4, 500), Trip(3, 4, 1000)],
        bridge=(3, 4),
    )
