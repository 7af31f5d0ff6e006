"""Which of the report's catalogued curves answer to which of ours."""

from collections.abc import Callable

from catalog.curves import Curve
from catalog.errors import NotFoundError
from catalog.model import Model
from derivation.structures.beam_stick.building import Building
from derivation.studies.state_dependent.chains import HAZARDS
from derivation.studies.state_dependent.fragility import EITHER, Key, by_initial_state


def published_curves(
    building: Building, get: Callable[[str], Model]
) -> dict[Key, dict[int, Curve]]:
    """The curves of chapter 5 for this building, from a catalogue's `get`.

    The frame has seismic curves after damage for model 3 only, and no building has flood surfaces
    after an earthquake.
    """

    def look_up(name: str, start: int = 0) -> dict[int, Curve]:
        try:
            curve = get(f"trevlopoulos-2024-{building.kind}-{name}").require_curve()
        except NotFoundError:
            return {}  # the report could not fit every initial state either
        return {start + index: part for index, part in by_initial_state(curve).items()}

    found: dict[Key, dict[int, Curve]] = {("flood", EITHER): look_up("flood-intact")}
    if building.hysteresis in (None, 3):
        for earlier in (EITHER, *HAZARDS):
            found["earthquake", earlier] = look_up(f"after-{earlier.replace(' ', '-')}")
    else:
        found["earthquake", EITHER] = look_up(f"model-{building.hysteresis}")
    pair = {None: "", 1: "models-1-2-", 2: "models-1-2-"}.get(building.hysteresis, "models-3-4-")
    found["flood", "flood"] = {}
    for start, state in enumerate(list(building.thresholds)[:-1], 1):
        found["flood", "flood"] |= look_up(f"flood-{pair}after-{state}", start)
    return found
