"""The hazard or asset type that a user means by a name.

Both lists are open, so a model filed under `seismic` or `earthqake` would be stored without
complaint, and then missed by every search for `earthquake`. A name that the catalogue already
holds always means itself. The synonyms are model-labelled.
"""

import warnings
from collections.abc import Callable, Iterable
from difflib import SequenceMatcher
from typing import NamedTuple

from catalog.errors import FragilisWarning, unknown
from catalog.vocabulary import ASSET_TYPES, HAZARDS, fold, term

NEW = "new:"
"""Before a name, it insists on that name."""

STANDARD = {"hazard": HAZARDS, "asset_type": ASSET_TYPES}

_OTHER_NAMES = {
    "earthquake": "seismic seismicity quake eq shaking ground_shaking groundshaking ground_motion "
    "earthquake_shaking seismic_shaking terremoto sismo sisma seisme erdbeben deprem",
    "flood": "flooding inundation fl river_flood riverine riverine_flood fluvial fluvial_flood "
    "pluvial pluvial_flood flash_flood coastal_flood urban_flood storm_surge inondation "
    "inundacion alluvione hochwasser",
    "wind": "hurricane typhoon cyclone tropical_cyclone extratropical_cyclone tc windstorm "
    "wind_storm strong_wind high_wind extreme_wind hurricane_wind gale viento vento",
    "debris_flow": "debrisflow mudflow mud_flow",
    "landslide": "landslip land_slide slope_failure",
    "settlement": "subsidence differential_settlement ground_settlement",
    "ground_failure": "liquefaction soil_liquefaction lateral_spread",
    "tsunami": "tidal_wave maremoto",
    "building": "house dwelling",
    "bridge": "viaduct",
    "road": "highway motorway roadway",
    "railway": "rail railroad",
    "pipeline": "pipe",
    "power_tower": "transmission_tower pylon",
    "power_line": "transmission_line",
    "power_plant": "power_station",
    "wharf": "wharves quay",
}
_SYNONYMS = {word: name for name, words in _OTHER_NAMES.items() for word in words.split()}
# Words in their own right that are a letter away from a known one.
_DISTINCT = {"hail", "rain", "ridge", "pile", "load", "hose", "culvert", "channel"}


class Meant(NamedTuple):
    """A name in the catalogue's terms, and what to tell the user if it is not the one typed."""

    name: str
    remark: str = ""


def stored_name(field: str, text: str, held: Callable[[], Iterable[str]] = tuple) -> Meant:
    """The `hazard` or `asset_type` to store, which may be new. `held` lists the catalogue's."""
    typed, what = term(text), field.replace("_", " ")
    if typed.startswith(NEW):
        return Meant(typed.removeprefix(NEW).strip("_"))
    if typed in STANDARD[field] or typed in (known := [*STANDARD[field], *held()]):
        return Meant(typed)
    if name := nearest(typed, known):
        insist = f"To make it a {what} of its own, write {NEW}{typed}."
        return Meant(name, f"the {what} {text.strip()!r} is taken as {name}. {insist}")
    return Meant(
        typed, f"the {what} {typed} is new. The usual ones are {', '.join(STANDARD[field])}."
    )


def standard_name(field: str, text: str) -> str:
    """As `stored_name`, where no catalogue is at hand to tell whether a name is new."""
    name, remark = stored_name(field, text)
    if remark and name != term(text):
        warnings.warn(remark[0].upper() + remark[1:], FragilisWarning, stacklevel=3)
    return name


def chosen_name(what: str, text: str, choices: Iterable[str]) -> str:
    """The choice that `text` means, with a warning if it has another name; otherwise an error."""
    choices, typed = list(choices), term(text)
    if (insisted := typed.removeprefix(NEW).strip("_")) in choices or typed in choices:
        return typed if typed in choices else insisted
    if typed.startswith(NEW) or not (name := nearest(typed, choices)):
        raise unknown(what, text, choices)
    warnings.warn(f"The {what} {text!r} is taken as {name}.", FragilisWarning, stacklevel=2)
    return name


def insisted(field: str, name: str) -> str:
    """The text that gives this name in any catalogue."""
    return name if stored_name(field, name).name == name else NEW + name


def nearest(typed: str, choices: Iterable[str]) -> str | None:
    """The one choice of which the term is a synonym, a plural or a slip of the keys."""
    meanings = {name: name for name in choices}
    meanings = {word: name for word, name in _SYNONYMS.items() if name in meanings} | meanings
    word = fold(typed).removesuffix("_hazard")
    for stem in (word, word.removesuffix("s"), word.removesuffix("ing")):
        if stem in meanings:
            return meanings[stem]
    if word in _DISTINCT or word in _SYNONYMS or len(word) > 60 or any(map(str.isdigit, word)):
        return None
    found = {name for spelling, name in meanings.items() if _is_slip(word, spelling)}
    return found.pop() if len(found) == 1 else None


def _is_slip(word: str, name: str) -> bool:
    """One wrong, lost or added letter, or two in a long name, or letters out of order."""
    if len(name) < 4 or abs(len(word) - len(name)) > 1 + (len(name) > 7):
        return False
    if word[:1] == name[0] and sorted(word) == sorted(name):
        return True
    shared = sum(block.size for block in SequenceMatcher(None, word, name).get_matching_blocks())
    # `sandstorm` is no `windstorm`, nor `wild` a `wind`.
    return len(word) + len(name) - 2 * shared <= (1 if len(name) < 5 else 2 if len(name) < 8 else 3)
