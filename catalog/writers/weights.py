"""The weights of a class that several models share."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from catalog.errors import ConversionError
from catalog.vocabulary import WEIGHT_ROUNDING
from catalog.writers.entries import Entry, Written
from catalog.writers.text import csv_bytes

HOW_TO_SPLIT = (
    "Some classes share several models, by the weights in {file}. Where an asset can have only "
    "one model, enter it once for each, with its number and value times the weight, and add up "
    "the results."
)

Share = tuple[str, Entry, float]


def shares(entries: Sequence[Entry]) -> list[Share]:
    """Each class, entry and weight. The weights of a class sum to 1 for each hazard and purpose."""
    parts: dict[tuple[object, ...], list[float]] = defaultdict(list)
    for entry in entries:
        for name, weight in entry.weights.items():
            parts[name, entry.hazard, entry.model.purpose].append(weight)
    divisors = {key: divisor(str(key[0]), weights) for key, weights in parts.items()}
    return [
        (name, entry, entry.weights[name] / divisors[name, entry.hazard, entry.model.purpose])
        if name in entry.weights
        else (name, entry, 1)
        for entry in entries
        for name in entry.classes
    ]


def divisor(name: str, weights: Sequence[float]) -> float:
    """What takes the rounding out of the weights of the class `name`."""
    total = math.fsum(weights)
    if not abs(total - 1) <= WEIGHT_ROUNDING or min(weights) < 0:
        listed = ", ".join(f"{weight:g}" for weight in weights)
        raise ConversionError(
            f"The models of {name} have the weights {listed}. They must sum to 1, and none may "
            "be negative."
        )
    return total if abs(total - 1) > 1e-12 else 1.0


def any_shared(entries: Sequence[Entry]) -> bool:
    return any(weight != 1 for entry in entries for weight in entry.weights.values())


def linked(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    """For each entry's name, the entries that shared classes tie it to, itself among them."""
    groups = {entry.name: [entry] for entry in entries}
    first: dict[tuple[object, ...], str] = {}
    for entry in entries:
        for name in entry.weights:
            other = first.setdefault((name, entry.hazard, entry.model.purpose), entry.name)
            small, large = sorted((groups[entry.name], groups[other]), key=len)
            if small is not large:
                large += small
                groups.update((member.name, large) for member in small)
    return groups


def write_mapping(
    header: Sequence[str],
    entries: Sequence[Entry],
    cells: Mapping[str, Sequence[object]],
    written: Written,
) -> None:
    """mapping.csv, for an engine that gives each asset one function.

    A row has the class, the `cells` of the entry's name, and a weight if any class is shared.
    """
    rows = [(name, *cells[entry.name], weight) for name, entry, weight in shares(entries)]
    if any_shared(entries):
        header = (*header, "weight")
        written.notes.append(HOW_TO_SPLIT.format(file="mapping.csv"))
    written.files["mapping.csv"] = csv_bytes(header, [row[: len(header)] for row in rows])
