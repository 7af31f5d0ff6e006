"""GEM's Global Vulnerability Model of 2023: four losses and a mapping for each of 215 countries."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from catalog.bundle import Bundle
from catalog.errors import NotFoundError
from catalog.libraries.download import fetch, may_be_had
from catalog.libraries.library import Library, Part, Rows, labelled
from catalog.libraries.pins import MIRROR_VARIABLE, PinnedFile, pinned_files
from catalog.model import Model
from catalog.places import Region
from catalog.provenance import Source
from catalog.rating import Rating
from catalog.readers import read_models
from catalog.readers.entries import Reading, number
from catalog.readers.gem_database import LICENCE
from catalog.vocabulary import slug

ORIGIN = "gem/global_vulnerability_model/a4e34edd2be910dba19f01fd0f1b63ab550fd5aa"

# As the files name them, with what each is a share of.
_LOSSES = {
    "structural": "The loss is a share of the value of the structure, not of the whole building.",
    "nonstructural": "The loss is a share of the value of the non-structural elements.",
    "contents": "The loss is a share of the value of the contents.",
    "fatalities": "The loss is the share of the occupants who die.",
}
_STUDY = "gem-2023"
_ID = re.compile(rf"{_STUDY}-([a-z]{{2}})-({'|'.join(_LOSSES)})-")
_SOURCE = Source(
    name="Martins and Silva (2023)",
    citation="Martins L, Silva V (2023). Global Vulnerability Model of the GEM Foundation. GitHub.",
    year=2023,
    doi="10.5281/zenodo.8391742",
    url="https://github.com/{}/{}/tree/{}".format(*ORIGIN.split("/")),
    licence=LICENCE,
)
_RATINGS = {
    "intensity_measure": (
        "high",
        "The files give each class a measure of its own: PGA, or SA at 0.3, 0.6 or 1.0 s.",
    ),
    "uncertainties": (
        "medium",
        "The files give a beta distribution of loss at each level, but no goodness of fit.",
    ),
}
_NO_SCATTER = {"uncertainties": ("low", "The file gives a mean with no scatter about it.")}

# For each exposure string, the weight of each function.
_Mapping = dict[str, dict[str, float]]


@cache
def countries() -> dict[str, list[PinnedFile]]:
    """Each country's files, by its code."""
    found = defaultdict(list)
    for file in pinned_files("gem", ORIGIN):
        found[file.part].append(file)
    return dict(found)


def _files(country: str | None) -> tuple[PinnedFile, dict[str, PinnedFile]]:
    """The country's mapping, and its file for each loss."""
    if country not in countries():
        name = Region(countries=[country]).with_country_names()
        raise NotFoundError(
            f"GEM's model has no functions for {name}. Import those of a country that builds "
            "alike, which then serve as stand-ins."
        )
    files = {file.name: file for file in countries()[country]}
    losses = {loss: files.pop(f"vulnerability_{loss}.xml") for loss in _LOSSES}
    (mapping,) = files.values()
    return mapping, losses


def _read(part: Part, remarks: list[str]) -> Bundle:
    table, losses = _files(part.country)
    place = table.path.split("/")[1].replace("_", " ")
    optional = [file for loss, file in losses.items() if loss != "structural"]
    paths = fetch(f"gem for {place}", [table, *losses.values()], optional)
    if missing := [file.name for file in optional if file not in paths]:
        remarks.append(
            f"The mirror lacks {', '.join(missing)} for {place}, so those losses are "
            f"left out. Add the files or unset {MIRROR_VARIABLE}, and import again."
        )
    mapping, study = _mapping(paths[table]), _mark(part)
    models: list[Model] = []
    unusable: set[str] = set()
    for loss, file in losses.items():
        if file in paths:
            reading = Reading(paths[file])
            functions = read_models(reading).models
            remarks += reading.remarks
            usable = _usable(mapping, {function.original_id for function in functions})
            unusable |= mapping.keys() - usable.keys()
            models += _described(functions, usable, file, loss, study, place)
    if unusable:
        remarks.append(
            f"GEM's mapping for {place} is not used for {len(unusable)} class(es), such as "
            f"{min(unusable)}: it names a missing function, or the weights do not add up to 1."
        )
    return Bundle(tuple(models), tuple(_ratings(study, models)))


def _mapping(path: Path) -> _Mapping:
    """A pair that is listed twice has the sum of its weights, as in OpenQuake."""
    mapping: _Mapping = defaultdict(lambda: defaultdict(float))
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            if name := row["taxonomy"].strip():
                weight = number(row.get("weight") or 1, f"{path.name}, weight of {name}")
                mapping[name][(row.get("risk_id") or row["conversion"]).strip()] += weight
    return mapping


def _usable(mapping: _Mapping, functions: set[str]) -> _Mapping:
    """Part of a class's mixture would give only part of its loss."""
    return {
        name: weights
        for name, weights in mapping.items()
        if weights.keys() <= functions and abs(sum(weights.values()) - 1) < 1e-3
    }


def _described(
    functions: Sequence[Model],
    mapping: _Mapping,
    file: PinnedFile,
    loss: str,
    study: str,
    place: str,
) -> list[Model]:
    mapped: _Mapping = defaultdict(dict)
    for name, weights in mapping.items():
        for function, weight in weights.items():
            if weight > 0:
                mapped[function][name] = min(weight, 1.0)
    stems = Counter(slug(function.original_id) for function in functions)
    shared = {
        "source": _SOURCE,
        "region": Region(countries=[file.part]),
        "method": "analytical",
        "conditions": {"loss_type": loss} if loss == "structural" else {},
        "study": study,
        # Its functions are found by the mapping that they come with, and keep the library's ids.
        "native": None,
        "table": file.path,
    }
    return [
        function.replace(
            # Two names may differ only in their punctuation.
            id=f"{study}-{loss}-{stem if stems[stem] == 1 else function.id}",
            title=f"GEM, {place}, {function.original_id}: {loss}",
            mapped=mapped[function.original_id],
            notes=[_LOSSES[loss], *function.notes],
            **shared,
        )
        for function in functions
        for stem in [slug(function.original_id)]
    ]


def _ratings(study: str, models: Sequence[Model]) -> list[Rating]:
    """The repository does not describe the structural models, so they are left unrated."""
    certain = [m for m in models if not any(getattr(m.curve, "variations", None) or ())]
    return labelled(study, _RATINGS) + [r for m in certain for r in labelled(m.id, _NO_SCATTER)]


def _mark(part: Part) -> str:
    return f"{_STUDY}-{(part.country or '').lower()}"


def _losses_held(rows: Rows) -> dict[str, set[str]]:
    found = defaultdict(set)
    for row in rows:
        if match := _ID.match(row["id"]):
            found[match[1].upper()].add(match[2])
    return found


def _holds(rows: Rows, part: Part) -> bool:
    """A loss that the mirror lacks is not waited for."""
    held = _losses_held(rows).get(part.country or "", set())
    lacking = [file for loss, file in _files(part.country)[1].items() if loss not in held]
    return bool(held) and not any(map(may_be_had, lacking))


def _held(rows: Rows) -> list[str]:
    return [
        code if len(losses) == len(_LOSSES) else f"{code} ({', '.join(sorted(losses))})"
        for code, losses in sorted(_losses_held(rows).items())
    ]


LIBRARY = Library(
    name="gem",
    title="GEM Global Vulnerability Model, 2023",
    place="215 countries",
    hazards=("earthquake",),
    size="0.1 to 4 MB each",
    licence=LICENCE,
    read=_read,
    mark=_mark,
    holds=_holds,
    held=_held,
    takes=("country",),
    notice=(
        f"GEM's vulnerability model is licensed {LICENCE}: non-commercial use only, with credit, "
        "and what you make from it is shared on the same terms. For commercial use, ask GEM "
        "(product@globalquakemodel.org)."
    ),
)
