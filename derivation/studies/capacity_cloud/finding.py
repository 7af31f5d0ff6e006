"""From what a user names to classes. One that cannot be had is set aside, with the reason."""

import difflib
import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike, fspath
from pathlib import Path

from catalog.errors import FragilisError, InvalidInputError, NotFoundError
from catalog.libraries.esrm20 import PREFIX
from catalog.model import Model
from catalog.places import Region
from catalog.taxonomy import parse
from catalog.taxonomy.spelling import spell_building
from derivation.studies.capacity_cloud.classes import CapacityClass, Settings, from_file, from_model
from derivation.studies.capacity_cloud.scaling import scale
from derivation.studies.capacity_cloud.scaling.families import SCALED_ID, families, storeys_of

Name = str | PathLike[str]
Names = Name | Sequence[Name | Model] | Mapping[str, Name]

_TABLES = (".csv", ".tsv", ".txt", ".dat", ".out", ".xlsx", ".xls", ".ods")


@dataclass(frozen=True, repr=False)
class Classes:
    """Those that can be analysed, and why each of the others is `left_out`."""

    found: tuple[CapacityClass, ...]
    left_out: dict[str, str]

    def __repr__(self) -> str:
        return "\n".join(
            [f"{len(self.found)} class(es) to analyse.", *left_out_lines(self.left_out)]
        )


def left_out_lines(left_out: Mapping[str, str]) -> list[str]:
    return [f"Left out {name}: {why}" for name, why in left_out.items()]


@dataclass
class Curves:
    """The capacity models at hand. `library` gives ESRM20's, for a catalogue that lacks them."""

    stored: Sequence[Model]
    library: Callable[[], Sequence[Model]]
    get: Callable[[str], Model]

    @cached_property
    def with_esrm20(self) -> Sequence[Model]:
        held = any(model.id.startswith(PREFIX) for model in self.stored)
        return self.stored if held else [*self.stored, *self.library()]

    def for_id(self, text: str) -> Sequence[Model]:
        return self.with_esrm20 if text.startswith(PREFIX) else self.stored

    def for_class(self, text: str) -> Sequence[Model]:
        """A family of the catalogue's own needs no library, nor gives way to its namesake there."""
        own = storeys_of(parse(text)) and scale(text, self.stored)
        return self.stored if own else self.with_esrm20


def find_classes(
    names: Names, curves: Curves, settings: Settings, region: Region | None = None
) -> Classes:
    """`region` is where the curves were modelled for, in place of their own."""
    found: list[CapacityClass] = []
    left_out: dict[str, str] = {}
    for name, taxonomy in _listed(names, curves):
        try:
            one = _find(name, taxonomy, curves, settings, region)
        except FragilisError as error:
            left_out[name.id if isinstance(name, Model) else fspath(name)] = str(error)
        else:
            found.append(one)
    if not found:
        reasons = [f"{name}: {why}" for name, why in left_out.items()] or ["None was named."]
        raise InvalidInputError("\n".join(["No class can be derived.", *reasons[:10]]))
    return Classes(_distinct(found), left_out)


def _listed(names: Names, curves: Curves) -> Iterator[tuple[Name | Model, str | None]]:
    """Each curve, with the class that it is said to stand for."""
    if isinstance(names, Mapping):
        yield from ((name, taxonomy) for taxonomy, name in names.items())
        return
    for name in [names] if isinstance(names, str | PathLike) else names:
        if isinstance(name, Model):
            yield name, None
        elif fspath(name).strip().casefold() == "all":
            yield from ((one, None) for one in curves.with_esrm20 if one.id.startswith(PREFIX))
        elif fspath(name).strip() and (folder := _path(name)) and folder.is_dir():
            files = (file for file in folder.iterdir() if not file.name.startswith((".", "~$")))
            tables = sorted(file for file in files if file.suffix.lower() in _TABLES)
            yield from ((file, None) for file in tables or [folder])
        else:
            yield name, None


def _path(name: Name) -> Path | None:
    """The file or folder of that name, if there is one."""
    try:
        return path if (path := Path(name).expanduser()).exists() else None
    except (OSError, RuntimeError):
        return None


def _find(
    name: Name | Model,
    taxonomy: str | None,
    curves: Curves,
    settings: Settings,
    region: Region | None,
) -> CapacityClass:
    if not isinstance(name, Model):
        text = fspath(name).strip()
        if text and (path := _path(text)):
            return _from_path(path, taxonomy, settings, region or Region())
        if not isinstance(name, str) or Path(text).suffix.lower() in _TABLES:
            raise NotFoundError(f"There is no file {text}.")
        found = _by_id(text, curves) or _in_family(text, curves) or _by_class(text, curves)
        if not isinstance(found, Model):
            if taxonomy is not None:
                raise NotFoundError(f"The curve of {taxonomy} must be a file or a capacity model.")
            wanted, models = found or (text, curves.for_class(text))
            return _scaled(wanted, models, settings, region)
        name = found
    return from_model(name.replace(taxonomy=taxonomy) if taxonomy else name, settings, region)


def _from_path(path: Path, taxonomy: str | None, settings: Settings, at: Region) -> CapacityClass:
    """A file's name gives its class, if it reads as one with a material and a height."""
    if path.is_dir():
        raise NotFoundError(f"The folder {path} holds no table ({', '.join(_TABLES)}).")
    if taxonomy is None:
        named = parse(path.stem.removeprefix("capCurves_"))
        taxonomy = named.canonical if {"material", "storeys"} <= named.stated.keys() else ""
    one = from_file(path, taxonomy, settings, at)
    return replace(one, inputs={str(path): hashlib.sha256(path.read_bytes()).hexdigest()})


def _by_id(text: str, curves: Curves) -> Model | None:
    if "@" in text:
        return curves.get(text)
    return next((m for m in curves.for_id(text) if m.id in (text, f"{text}-capacity")), None)


def _by_class(text: str, curves: Curves) -> Model | None:
    wanted = parse(text)
    if not wanted.stated:
        raise NotFoundError(
            f"It is no file, capacity model or taxonomy string.{_like(text, curves.stored)}"
        )

    def among(models: Sequence[Model]) -> list[Model]:
        return [model for model in models if model.parsed_taxonomy.canonical == wanted.canonical]

    same = among(curves.stored) or among(curves.for_class(text))
    if len(same) > 1:
        ids = ", ".join(model.id for model in same)
        raise InvalidInputError(f"Several capacity curves are of this class. Name one: {ids}.")
    return same[0] if same else None


def _in_family(text: str, curves: Curves) -> tuple[str, Sequence[Model]] | None:
    """For `ID-scaled-to-h8`, that class and the family of the model `ID`."""
    if not ((parts := SCALED_ID.fullmatch(text)) and (member := _by_id(parts[1], curves))):
        return None
    storeys = max(int(parts[2]), 1)
    wanted = spell_building({**member.parsed_taxonomy.stated, "storeys": (storeys, storeys)})
    return wanted, next(
        (family for family in families(curves.for_id(text)) if member in family), []
    )


def _scaled(
    text: str, models: Sequence[Model], settings: Settings, region: Region | None
) -> CapacityClass:
    if storeys_of(parse(text)) is None:
        like = _like(text, models)
        raise NotFoundError(f"No capacity curve is of this class. Give one height, as H:3.{like}")
    if (scaling := scale(text, models)) is None:
        raise NotFoundError(f"No capacity curve is of this class.{_like(text, models)}")
    if scaling.capacity is None:
        raise NotFoundError(f"No capacity curve is of this height. {scaling.reason}")
    one = from_model(scaling.capacity, settings, region)
    doubts = tuple(dict.fromkeys([scaling.reason, *one.building.doubts]))
    notes = (*one.building.notes, *scaling.capacity.notes)
    return replace(
        one,
        building=replace(one.building, name=scaling.capacity.taxonomy, notes=notes, doubts=doubts),
        neighbours=scaling.neighbours,
        added={"scaling": scaling.error},
    )


def _like(text: str, models: Sequence[Model]) -> str:
    """Suggestions, by class if the text is one and else by id."""
    if wanted := parse(text).stated:
        shared = {
            model.parsed_taxonomy.canonical: sum(
                value == model.parsed_taxonomy.stated.get(key) for key, value in wanted.items()
            )
            for model in models
        }
        most = max([2, *shared.values()])
        low = wanted.get("storeys", (1,))[0] or 1
        alike = sorted(name for name, count in shared.items() if count == most)
        close = sorted(alike, key=lambda name: abs((storeys_of(parse(name)) or low) - low))[:3]
    else:
        close = difflib.get_close_matches(text, [model.id for model in models])
    hint = " `fragilis search --kind capacity` lists the curves."
    return f" Among the nearest are {', '.join(close)}." if close else hint


def _distinct(found: Sequence[CapacityClass]) -> tuple[CapacityClass, ...]:
    """A class that is named twice is analysed once, and two curves of one name are numbered."""
    once = {
        (repr(one.building.oscillator), one.name, one.building.taxonomy, *one.added): one
        for one in found
    }
    seen: Counter[str] = Counter()
    kept = []
    for one in once.values():
        seen[one.name] += 1
        name = one.name + f" ({seen[one.name]})" * (seen[one.name] > 1)
        kept.append(replace(one, building=replace(one.building, name=name)))
    return tuple(kept)
