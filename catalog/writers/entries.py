"""What every writer takes and gives."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from catalog.curves import AnyCurve
from catalog.errors import ConversionError
from catalog.harmonise.limit_states import is_split
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.native import cells_of


@dataclass(frozen=True)
class Entry:
    """A model to write. `name` is unique in the set; `hazard` is the one it was chosen for."""

    name: str
    model: Model
    hazard: str
    classes: tuple[str, ...] = ()
    weights: Mapping[str, float] = field(default_factory=dict)
    """Its share of each class that it shares with other entries. Of any other it has all."""
    legacy: bool = False
    """It is in a release from before edition 3, whose files and notes must stay as they were."""


@dataclass(frozen=True)
class Placed:
    """Where an entry went and in what form. `error` is the largest absolute difference made."""

    file: str
    function: str
    form: str
    error: float = 0.0
    im: str | None = None
    unit: str | None = None
    notes: tuple[str, ...] = ()
    mapping: str | None = None
    """The file that maps classes to the function."""


@dataclass
class Written:
    """Files by name, the place of each entry by its name, and what the user must know."""

    files: dict[str, bytes] = field(default_factory=dict)
    places: dict[str, Placed] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    jobs: list[dict[str, Any]] = field(default_factory=list)
    """The calculations that are ready to run, the main one first."""


@dataclass(frozen=True)
class Engine:
    """A risk engine's format.

    `check` raises `ConversionError` for a model that it cannot hold. The message continues a
    sentence that starts with the model's id.
    """

    check: Callable[[Model], object]
    write: Callable[[Sequence[Entry], str], Written]


def single_measure(model: Model, engine: str) -> tuple[AnyCurve, IntensityMeasure]:
    """The curve and measure of a model that is a function of one intensity."""
    if model.kind not in ("fragility", "vulnerability"):
        raise ConversionError(f"is a {model.kind} model, which {engine} does not take")
    if len(model.measures) != 1:
        measures = " and ".join(measure.label for measure in model.measures)
        raise ConversionError(f"depends on {measures}, and {engine} takes one measure")
    return model.require_curve(), model.measures[0]


def unwritten(measure: IntensityMeasure) -> tuple[str, ...]:
    """A note if the measure has a component or a site, for which engines have no field."""
    if measure.component or measure.site:
        return (f"The file cannot say that the hazard must be given as {measure}.",)
    return ()


def left_behind(entry: Entry) -> tuple[str, ...]:
    """Notes on what a model from pelicun or CLIMADA loses in a format that holds only its curve."""
    model = entry.model
    pelicun, shares = cells_of(model, "pelicun"), cells_of(model, "climada").get("paa", "")
    losses = {
        "A limit state divides into damage states by weights, which the file cannot hold. A "
        "consequence for it must be their weighted mean.": is_split(model),
        "Its demand is non-directional: by default, 1.2 times the larger of two directions. The "
        "file cannot say so.": pelicun.get("Demand-Directional") == "0",
        "Its demand is that of another floor than the component's. The file cannot say so.": (
            pelicun.get("Demand-Offset", "0") != "0"
        ),
        "CLIMADA's mdd and paa are written as their product.": set(shares.split()) - {"1.0"},
    }
    return tuple(note for note, lost in losses.items() if lost and not entry.legacy)


def distinct(names: Sequence[str], separator: str = "_") -> list[str]:
    """The names, with a number after each repeat. Letter case makes no difference."""
    taken = {name.casefold() for name in names}
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[key := name.casefold()] += 1
        while seen[key] > 1 and f"{key}{separator}{seen[key]}" in taken:
            seen[key] += 1
        unique.append(name if seen[key] == 1 else f"{name}{separator}{seen[key]}")
        taken.add(unique[-1].casefold())
    return unique
