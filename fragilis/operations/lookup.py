"""Finding what a user names: models by id, hazards and asset types."""

import warnings
from collections.abc import Iterable
from functools import partial

from catalog.errors import FragilisWarning
from catalog.model import Model
from catalog.naming import stored_name
from catalog.places import Region
from catalog.store import Search, Store
from fragilis.operations.opened import Opened


def get(self: Opened, id: str) -> Model:
    """The newest published version of a model, or with `id@3` a fixed one."""
    return _with_caution(self._store, self._store.get([id])[0])


def models_of(store: Store, given: Iterable[Model | str]) -> list[Model]:
    """The ids are looked up together, since opening the catalogue takes longer than that."""
    items = list(given)
    ids = [item for item in items if not isinstance(item, Model)]
    found = map(partial(_with_caution, store), store.get(ids) if ids else ())
    return [item if isinstance(item, Model) else next(found) for item in items]


def region_of(cat: Opened, testbed: str) -> Region:
    """The region of a model that was made for this testbed."""
    place = cat._store.testbed(testbed).place
    parts = {"cities": place.city, "countries": place.country, "regions": place.region}
    return Region.from_dict({key: [value] for key, value in parts.items() if value})


def held_names(store: Store, field: str) -> list[str]:
    """The hazards or the asset types that the catalogue holds."""
    if field == "hazard":
        return store.hazards()
    return sorted({row[field] for row in store.search(Search())})


def name_to_store(store: Store, field: str, text: str) -> str:
    """The hazard or asset type to store for what a user typed."""
    name, remark = stored_name(field, text, lambda: held_names(store, field))
    if remark:
        warnings.warn(remark[0].upper() + remark[1:], FragilisWarning, stacklevel=3)
    return name


def _with_caution(store: Store, model: Model) -> Model:
    if model.status == "deprecated":
        event = [e for e in store.history(model.id) if e["version"] == model.version][-1]
        instead = f" Use {event['successor']} instead." if event["successor"] else ""
        message = f"{model.ref} is deprecated: {event['comment'].rstrip('.')}.{instead}"
        warnings.warn(message, FragilisWarning, stacklevel=3)
    return model
