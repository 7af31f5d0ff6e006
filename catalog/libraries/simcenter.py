"""The sets of models in the SimCenter Damage and Loss Model Library (`simcenter-dlml`)."""

from functools import partial
from importlib import metadata, util
from pathlib import Path

from catalog.bundle import Bundle
from catalog.errors import InvalidInputError, NotFoundError
from catalog.libraries.library import Library, Part, Rows
from catalog.model import Model
from catalog.places import Region
from catalog.provenance import Source
from catalog.readers import read_models
from catalog.readers.entries import Reading

# Library, then hazard: the short name of each set and its id in the package.
_SETS = {
    "hazus": {
        "earthquake": {
            "Hazus 6.1 earthquake, buildings": "seismic/building/portfolio/Hazus v6.1",
            "Hazus 5.1 earthquake, power": "seismic/power_network/portfolio/Hazus v5.1",
            "Hazus 5.1 earthquake, highways": "seismic/transportation_network/portfolio/Hazus v5.1",
            "Hazus 6.1 earthquake, water": "seismic/water_network/portfolio/Hazus v6.1",
        },
        "flood": {"Hazus 6.1 flood, buildings": "flood/building/portfolio/Hazus v6.1"},
        "wind": {
            "Hazus 5.1 hurricane, fitted by SimCenter": (
                "hurricane/building/portfolio/Hazus v5.1 coupled"
            )
        },
    },
    "fema-p58": {
        "earthquake": {"FEMA P-58, 2nd edition": "seismic/building/component/FEMA P-58 2nd Edition"}
    },
}
_LICENCE = "BSD-3-Clause"
_VIA = "NHERI SimCenter Damage and Loss Model Library"
_TABLES = ("fragility.csv", "consequence_repair.csv", "loss_repair.csv")


def _hazards(name: str, part: Part) -> list[str]:
    """The hurricane set is so large that it must be asked for."""
    return [part.hazard] if part.hazard else [key for key in _SETS[name] if key != "wind"]


def _read(name: str, part: Part, remarks: list[str]) -> Bundle:
    sets = _SETS[name]
    if not part.hazard and "wind" in sets:
        remarks.append("The Hazus hurricane set (over 50,000 models) comes with --hazard wind.")
    chosen = [(*item, key) for key in _hazards(name, part) for item in sets[key].items()]
    return Bundle(tuple(model for item in chosen for model in _read_set(*item)))


def _held(name: str, rows: Rows) -> list[str]:
    sources = {row["source"] for row in rows}
    return [hazard for hazard, titles in _SETS[name].items() if sources.issuperset(titles)]


def _library(name: str, title: str, size: str) -> Library:
    return Library(
        name=name,
        title=title,
        place="United States",
        hazards=tuple(_SETS[name]),
        size=size,
        licence=_LICENCE,
        read=partial(_read, name),
        mark=lambda part: f"{_VIA} {title.split()[0]}",
        holds=lambda rows, part: set(_hazards(name, part)) <= set(_held(name, rows)),
        held=partial(_held, name),
    )


def _read_set(title: str, dataset: str, hazard: str) -> list[Model]:
    # Only the package's data is needed, and importing it takes seconds.
    package = util.find_spec("dlml")
    if package is None or package.origin is None:
        raise InvalidInputError(
            "This library needs the package simcenter-dlml. Install it with "
            "`pip install 'fragilis[hazus]'`."
        )
    release = metadata.version("simcenter-dlml")
    folder = Path(package.origin).parent / "data" / dataset
    if not (paths := [path for name in _TABLES if (path := folder / name).is_file()]):
        raise NotFoundError(
            f"simcenter-dlml {release} has no set {dataset!r}. Install version 3.2."
        )
    stated = {
        "region": Region(countries=["US"]),
        "table": dataset,
        "source": Source(
            name=title,
            url="https://github.com/NHERI-SimCenter/DamageAndLossModelLibrary",
            licence=_LICENCE,
            via=f"{_VIA} {release}",
        ),
    }
    # An earthquake set also holds ground failure, which its tables tell apart themselves.
    given = None if hazard == "earthquake" else hazard
    models = [model for path in paths for model in read_models(Reading(path, given)).models]
    return [model.model_copy(update=stated) for model in models]


HAZUS = _library("hazus", "Hazus", "2,373 models; over 50,000 for wind")
FEMA_P58 = _library("fema-p58", "FEMA P-58 components", "3,712 models")
