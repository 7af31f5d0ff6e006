"""What OpenQuake can compute from a set's files, and for which of an exposure's assets."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from catalog.exposure import Exposure
from catalog.exposure.pairing import OCCUPANTS, Pairing, in_words, ratio_of
from catalog.writers import openquake_terms as terms
from catalog.writers.entries import Placed
from catalog.writers.openquake_files import ModelFile
from catalog.writers.weights import shares

# The column that a loss type or a consequence multiplies, where that is not its own name.
_FIELDS = {
    "collapsed": "number",
    "non_operational": "number",
    "fatalities": OCCUPANTS,
    "injured": OCCUPANTS,
    "homeless": "residents",
    "affectedpop": "residents",
}


@dataclass(frozen=True)
class Output:
    """Damage, or one `loss`: from a vulnerability file, or as a `consequence` of the damage."""

    file: ModelFile
    ratios_of: dict[str, set[str]]
    """By class with a model, the columns of the exposure that its functions are ratios of."""
    loss: str = ""
    consequence: str = ""
    field: str = ""
    """The column of OpenQuake's exposure that it multiplies."""


@dataclass(frozen=True)
class Reach:
    """For each asset, why an output leaves it out, or else "" and the amount to multiply."""

    reasons: NDArray[np.object_]
    amounts: NDArray[np.float64]

    @property
    def held(self) -> NDArray[np.bool_]:
        return np.asarray(self.reasons == "")


@dataclass
class Run:
    """Outputs that one calculation gives, since they have one mapping and the same assets."""

    outputs: list[Output] = field(default_factory=list)
    reaches: list[Reach] = field(default_factory=list)

    @property
    def file(self) -> ModelFile:
        return self.outputs[0].file

    @property
    def is_damage(self) -> bool:
        return self.file.model.kind == "fragility"

    @property
    def losses(self) -> list[str]:
        return [output.loss for output in self.outputs if output.loss]

    @property
    def held(self) -> NDArray[np.bool_]:
        return self.reaches[0].held

    @property
    def fields(self) -> dict[str, NDArray[np.float64]]:
        pairs = zip(self.outputs, self.reaches, strict=True)
        return {output.field: reach.amounts for output, reach in pairs if output.field}


def share_ids(files: Sequence[ModelFile]) -> dict[str, str]:
    """Give the same ids to the functions of losses that map the classes alike.

    A job has one mapping, so it needs each id in each of its files. The result has, for each
    file's name, that of the first file with its ids.
    """
    groups: dict[object, dict[str, tuple[ModelFile, list[str]]]] = defaultdict(dict)
    for file in files:
        if file.model.kind != "vulnerability" or not ratio_of(file.model.purpose[1], file.model):
            continue
        served: dict[str, list[tuple[str, float]]] = {entry.name: [] for entry in file.entries}
        for name, entry, weight in shares(file.entries):
            served[entry.name].append((name, round(weight, 12)))
        ordered = sorted((tuple(sorted(classes)), name) for name, classes in served.items())
        key = (file.average, tuple(classes for classes, _ in ordered))
        groups[key].setdefault(terms.loss_type(file.model), (file, [name for _, name in ordered]))
    firsts = {file.name: file.name for file in files}
    for group in groups.values():
        alike = [file for file, _ in group.values()]
        given = [[file.ids.get(name, name) for name in own] for file, own in group.values()]
        ids = [_in_common(own) for own in zip(*given, strict=True)]
        ids = ids if all(ids) and len(set(ids)) == len(ids) else given[0]
        for file, own in group.values():
            file.ids, firsts[file.name] = dict(zip(own, ids, strict=True)), alike[0].name
    return firsts


def _in_common(names: Sequence[str]) -> str:
    words = [name.split("-") for name in names]
    return "-".join(word for word in words[0] if all(word in other for other in words))


def outputs_of(file: ModelFile, places: Mapping[str, Placed]) -> Iterator[Output]:
    loss_type, loss = terms.loss_type(file.model), file.model.purpose[1]
    columns: dict[str, set[str]] = defaultdict(set)
    functions: dict[str, list[str]] = defaultdict(list)
    for name, entry, _ in shares(file.entries):
        columns[name].add(ratio_of(loss, entry.model))
        functions[name].append(places[entry.name].function)
    yield Output(file, dict(columns), loss, field=_FIELDS.get(loss_type, loss_type) if loss else "")
    # OpenQuake passes over the rows of another loss type without a word.
    quantities = {
        key[1]: row.quantity for key, row in file.consequences.items() if key[2] == loss_type
    }
    for consequence, quantity in quantities.items():
        rest = (consequence, loss_type, terms.PERILS["earthquake"])
        found = {
            name: [file.consequences.get((id, *rest)) for id in ids]
            for name, ids in functions.items()
        }
        ratios = {
            name: {ratio_of(row.quantity, row.model) for row in rows if row}
            for name, rows in found.items()
            if all(rows)
        }
        yield Output(file, ratios, quantity, consequence, _FIELDS.get(consequence, loss_type))


def reach_of(output: Output, exposure: Exposure, pairing: Pairing | None) -> Reach:
    """Without a `pairing` the user writes the exposure, so only the classes count."""
    assets = exposure.assets
    codes, classes = pd.factorize(assets["taxonomy"], use_na_sentinel=False)
    by_class = [output.ratios_of.get(name) for name in classes]
    reasons = np.array([_fault(output, columns) for columns in by_class], object)[codes]
    amounts = np.full(len(assets), np.nan)
    if pairing is None:
        return Reach(reasons, amounts)

    def refuse(rows: NDArray[np.bool_], reason: str) -> None:
        reasons[rows & (reasons == "")] = reason

    refuse(np.isnan(exposure._amounts("lon") + exposure._amounts("lat")), "no coordinates")
    if output.file.model.kind == "fragility":  # OpenQuake divides a consequence by the number.
        refuse(~(exposure._amounts("number") > 0), "no buildings")
    wanted = np.array([min(columns or {""}) for columns in by_class], object)[codes]
    for column in sorted(set(wanted) - {""}):
        amounts = np.where(wanted == column, pairing.amounts(column), amounts)
        refuse((wanted == column) & np.isnan(amounts), f"no figure for {in_words(column)}")
    return Reach(reasons, amounts)


def _fault(output: Output, columns: set[str] | None) -> str:
    if columns is None:
        return "no model"
    if output.field and len(columns) > 1:
        return "models that are ratios of different values"
    return "no count of what the ratio is of" if output.field and "" in columns else ""


def runs_of(
    outputs: Sequence[Output], reaches: Sequence[Reach], firsts: Mapping[str, str]
) -> list[Run]:
    """`firsts` is the result of `share_ids`. An output that reaches no asset is in no run."""
    runs: dict[tuple[str, bytes], Run] = defaultdict(Run)
    for output, reach in zip(outputs, reaches, strict=True):
        if reach.held.any():
            run = runs[firsts[output.file.name], reach.held.tobytes()]
            run.outputs.append(output)
            run.reaches.append(reach)
    return list(runs.values())
