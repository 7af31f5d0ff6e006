"""Which losses belong in a set that did not ask for them.

Repair cost belongs in any. Another loss, such as deaths under chimneys, rests on how people live
and build in one place, and is not carried to another.
"""

from collections.abc import Collection

from catalog.listing import Listed
from catalog.testbed import Testbed
from catalog.vocabulary import REPAIR_COST, unversioned
from scoring.candidates import made_for
from scoring.geography import Nearness, geography


def is_further(kind: str, loss: str) -> bool:
    """Whether it is vulnerability to another loss than repair cost."""
    return kind == "vulnerability" and loss != REPAIR_COST


def is_offered(listed: Listed, testbed: Testbed, asked: Collection[str]) -> bool:
    """Whether the model may be chosen, when the losses `asked` for may come from anywhere."""
    model = listed.like
    kind, loss = model.purpose
    if not is_further(kind, loss) or loss in asked:
        return True
    nearness = geography(model.region, testbed.place)[0]
    if model.region.cities:
        local = nearness == Nearness.CITY
    elif nearness == Nearness.GENERAL and model.bundled:
        local = not model.region.countries
    else:
        local = nearness != Nearness.ELSEWHERE
    return local or _is_chosen(listed, testbed)


def _is_chosen(listed: Listed, testbed: Testbed) -> bool:
    model = listed.like
    return (
        bool(made_for(model, testbed))
        or any(entry.model in (listed.id, model.study) for entry in testbed.shortlist)
        or any(unversioned(pin.model) == listed.id for pin in testbed.pins)
        or any(listed.id in asset.assigned for asset in testbed.classes)
    )
