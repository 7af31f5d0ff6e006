"""How well a model's class fits an asset class: "Asset characteristics" of MEDiate Table 3-1."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from catalog.taxonomy import Taxonomy, parse
from catalog.taxonomy.compare import families, is_range, satisfies
from catalog.taxonomy.ranges import Range, gap

Level = Literal["high", "medium", "low"]

_MATERIALS = {"material", "technology", "mixed_materials", "pipe_material", "content"}
_MATERIALS |= {"energy_source", "group", "species"}
_GEOMETRY = {"system", "storeys", "form", "spans", "arch", "height_class", "length_class"}
_GEOMETRY |= {"height_m", "category", "lanes", "component", "placement", "diameter"}
_DESIGN = ("code_level", "ductility")
#: Details that a model must share to rate high. Others count only where the two disagree.
_KEY_DETAILS = {*_DESIGN, "irregularities", "isolation", "anchorage", "joint", "soil_class"}
_USE = {"occupancy", "hazus_occupancy"}
_WEIGHTS = {"material": 8.0, **dict.fromkeys(_GEOMETRY, 4.0), **dict.fromkeys(_DESIGN, 2.0)}
_WEIGHTS |= {"occupancy": 2.0}

#: Code level and ductility on one scale. DUC ("ductile") spans the two upper grades.
GRADES: dict[str, Range] = {
    code: (grade, grade)
    for grade, codes in enumerate(["CDN DNO", "CDL DUL", "CDM DUM", "CDH DUH"])
    for code in codes.split()
} | {"DUC": (2, 3)}
#: Components that do the same job at different sizes share their first two letters.
_KIND_LETTERS = 2

# Scores of one attribute. A conflict scores below _UNSTATED, and less the wider it is.
_EXACT, _NEAR, _UNSTATED, _NEAREST_CONFLICT = 1.0, 0.8, 0.5, 0.4
#: Weight of each thing that only the model states: enough to break a tie and no more.
_EXTRA_WEIGHT = 0.001

_GENERIC: tuple[Level, str] = "low", "The model is generic: it states nothing about the structure"


@dataclass(frozen=True)
class Match:
    """`level` is None when the model is screened out. `similarity` (0 to 1) breaks ties."""

    level: Level | None
    conflicts: tuple[str, ...]
    similarity: float
    reason: str


@lru_cache(maxsize=65536)
def match(model: Taxonomy, asset: Taxonomy) -> Match:
    """Rate a model's class against an asset class.

    High: materials, geometry and detailing match. Medium: materials and geometry match.
    Low: only the material family does, or the model is generic.
    """
    if model.asset_type != asset.asset_type:
        return _screened("asset_type", model.asset_type, asset.asset_type)
    generic = not model.unrecognised and set(model.stated) <= _USE | {"network"}
    if not generic and (is_opaque(model) or is_opaque(asset)):
        return _by_name(model, asset)
    if screened := _other_kind(model, asset):
        return screened
    scores = _scores(model, asset)
    conflicts = tuple(key for key, score in scores.items() if score < _UNSTATED)
    level, reason = _GENERIC if generic else _level(model, asset, scores)
    if _USE.intersection(conflicts):
        reason += "; the occupancy differs"
    return Match(level, conflicts, _similarity(model, asset, scores), reason + ".")


def is_opaque(taxonomy: Taxonomy) -> bool:
    """Whether what the asset is may lie in a part that could not be read."""
    if taxonomy.scheme == "Hazus" and taxonomy.asset_type != "building":
        return True
    return bool(taxonomy.unrecognised) and not (families(taxonomy) or "network" in taxonomy.stated)


def _by_name(model: Taxonomy, asset: Taxonomy) -> Match:
    if model.canonical.casefold() == asset.canonical.casefold():
        return Match("high", (), 1.0, "The model is for a class of the same name.")
    name = (model if is_opaque(model) else asset).canonical
    return Match(None, (), 0.0, f"{name!r} names no material, so it matches only the same name.")


def _screened(key: str, model: str, asset: str) -> Match:
    reason = f"The model is for another {_name(key)}: {model}, not {asset}."
    return Match(None, (key,), 0.0, reason)


def _other_kind(model: Taxonomy, asset: Taxonomy) -> Match | None:
    ours, theirs = families(model), families(asset)
    if ours and theirs and not ours & theirs:
        return _screened("material", "/".join(sorted(ours)), "/".join(sorted(theirs)))
    for key, letters in (("network", None), ("component", _KIND_LETTERS)):
        one, other = model.stated.get(key), asset.stated.get(key)
        if one and other and one[:letters] != other[:letters]:
            return _screened(key, one, other)
    return None


def _scores(model: Taxonomy, asset: Taxonomy) -> dict[str, float]:
    """A score for each attribute that the asset class states."""
    scores = {}
    for key, wanted in asset.items:
        if key in _DESIGN:
            scores[key] = _design_score(key, model, asset)
        elif key == "system" and key in model.stated:
            scores[key] = _system_score(model, asset)
        elif key not in {"network", "direction_y", "orientation"} and "_approximate" not in key:
            value = model.stated.get(key)
            scores[key] = _UNSTATED if value is None else _score(key, value, wanted)
    return scores


def _score(key: str, value: Any, wanted: Any) -> float:
    if value == wanted:
        return _EXACT
    if is_range(key, value):
        if distance := gap(value, wanted):
            return _conflict(distance)
        return _NEAR + 0.15 / (1 + abs(_middle(value) - _middle(wanted)) + _width(value) / 4)
    if isinstance(value, float):
        return _conflict(abs(value - wanted))
    return _NEAR if satisfies(key, value, wanted) or satisfies(key, wanted, value) else 0.0


def _conflict(distance: float) -> float:
    return _NEAREST_CONFLICT * 2 / (2 + distance)


def _closed(bounds: Range) -> tuple[float, float]:
    """An open range taken as a few units wide, so that it has a middle."""
    low, high = bounds
    if low is None:
        return (high or 0) - 6, high or 0
    return low, low + 6 if high is None else high


def _middle(bounds: Range) -> float:
    return sum(_closed(bounds)) / 2


def _width(bounds: Range) -> float:
    low, high = _closed(bounds)
    return high - low


def _design_score(key: str, model: Taxonomy, asset: Taxonomy) -> float:
    """Like against like where possible; otherwise code level against ductility, grade for grade."""
    (twin,) = set(_DESIGN) - {key}
    wanted, value = asset.stated[key], model.stated.get(key)
    if value is None and twin in model.stated and twin in asset.stated:
        return _NEAR if _design_score(twin, model, asset) > _UNSTATED else _UNSTATED
    value = value or model.stated.get(twin)
    if value is None:
        return _UNSTATED
    if value == wanted:
        return _EXACT
    if value not in GRADES or wanted not in GRADES:  # Base isolation is on no scale.
        return 0.0 if key in model.stated else _UNSTATED
    distance = gap(GRADES[value], GRADES[wanted])
    return _conflict(distance) if distance else _NEAR


def _system_score(model: Taxonomy, asset: Taxonomy) -> float:
    """Both directions count, in either order. One system alone may describe only the main one."""
    ours, theirs = _directions(model), _directions(asset)
    if ours == theirs:
        return _EXACT
    if not {system for system, _ in ours} & {system for system, _ in theirs} - {"LN"}:
        return _NEAR if {system for system, _ in ours | theirs} == {"LN"} else 0.0
    if all("direction_y" in one.stated or "layout" in one.stated for one in (model, asset)):
        return _NEAREST_CONFLICT
    return _NEAR


def _directions(taxonomy: Taxonomy) -> set[tuple[str, str]]:
    """Each direction's system, with its material if that is not the first direction's."""
    first = taxonomy.stated
    second = parse(first.get("direction_y", "")).stated
    material = second.get("material", "")
    other = (
        second.get("system", first["system"]),
        "" if material == first.get("material") else material,
    )
    return {(first["system"], ""), other}


def _level(model: Taxonomy, asset: Taxonomy, scores: dict[str, float]) -> tuple[Level, str]:
    if asset.asset_type == "building" and not (families(model) and families(asset)):
        return "low", f"The {'class' if families(model) else 'model'} states no material"
    if not scores:
        return "low", "The class states nothing to compare the model with"
    differing = [key for key, score in scores.items() if score < _UNSTATED and key not in _USE]
    unstated = [key for key, score in scores.items() if score == _UNSTATED]
    if faults := _faults(
        set(differing) & _MATERIALS, set(unstated) & {"material", "pipe_material"}
    ):
        return "low", f"The kind of asset matches, but {faults}"
    if faults := _faults(set(differing) & _GEOMETRY, set(unstated) & _GEOMETRY):
        return "low", f"Materials match, but {faults}"
    if faults := _faults(set(differing), set(unstated) & _KEY_DETAILS):
        return "medium", f"Materials and geometry match, but {faults}"
    if unread := sorted(set(model.unrecognised) ^ set(asset.unrecognised)):
        return "medium", f"Materials and geometry match, but {', '.join(unread)} could not be read"
    return "high", "Materials, geometry and detailing match, as far as the class states them"


def _faults(differing: set[str], unstated: set[str]) -> str:
    clauses = [
        f"{verb} {' and '.join(map(_name, sorted(keys)))}"
        for verb, keys in (("differs in", differing), ("does not state", unstated))
        if keys
    ]
    return f"the model {', and '.join(clauses)}" if clauses else ""


def _name(key: str) -> str:
    names = {"system": "lateral system", "storeys": "height", "height_m": "height"}
    return names.get(key, key.replace("_", " "))


def _similarity(model: Taxonomy, asset: Taxonomy, scores: dict[str, float]) -> float:
    weighted = [(_WEIGHTS.get(key, 1.0), score) for key, score in scores.items()]
    if model.unrecognised or asset.unrecognised:
        weighted.append((1.0, _EXACT if model.unrecognised == asset.unrecognised else _UNSTATED))
    extras = len(set(model.stated) - set(asset.stated))
    weighted.append((_EXTRA_WEIGHT * extras, _UNSTATED))
    total = sum(weight for weight, _ in weighted)
    return sum(weight * score for weight, score in weighted) / total if total else _EXACT
