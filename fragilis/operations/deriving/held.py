"""Finding the models that the same request has derived before."""

from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from catalog.errors import FragilisError
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.rating import Rating
from catalog.store import Search
from derivation.motions.records.sources import SETS, load_records
from derivation.studies.capacity_cloud.classes import origin_of
from fragilis.operations.opened import Opened
from fragilis.running.literals import recorded
from fragilis.running.notebooks import find_notebook
from scoring.derived import NOTEBOOK, SOURCE
from scoring.ranking import RANKED_KINDS
from scoring.sets.curves import Curve
from scoring.sets.gaps import is_in

# Parameters that the request sets, or that are no part of a study.
_OURS = ("classes", "method", "records", "im", "testbed", "model_id")


class Records:
    """Sets by name, and files or folders by their whole path."""

    def __init__(self, given: Sequence[str]) -> None:
        self.parts = [
            name.lower() if name.lower() in SETS else str(Path(name).expanduser().absolute())
            for name in given
        ]

    def __str__(self) -> str:
        return " and ".join(Path(part).name for part in self.parts)

    @property
    def parameter(self) -> str | list[str]:
        return self.parts if self.parts[1:] else self.parts[0]

    def require_all(self) -> None:
        """The notebook would go on without a part that fails, and the set would misname them."""
        if self.parts[1:] or self.parts[0] not in SETS:
            load_records(self.parts)

    def served(self, parameters: dict[str, Any], inputs: dict[str, str]) -> bool:
        """Whether a run had these. Files may have changed under their names, and sets have not."""
        if set(self.parts) <= set(SETS):
            given = parameters.get("records")
            return {*(given if isinstance(given, list) else [given])} == set(self.parts)
        files = {name for name in inputs if name.endswith(".ipynb") or Path(name).is_absolute()}
        return {inputs[name] for name in inputs.keys() - files} == self._hashes

    @cached_property
    def _hashes(self) -> set[str]:
        try:
            return {record.sha256 for record in load_records(self.parts)}
        except FragilisError:  # The run will name the fault.
            return set()


class Held:
    """The notebook's models: published, withdrawn, and those that this contributor submitted.

    `also` names submissions that count whoever made them. `ratings` wait with the submissions.
    """

    def __init__(
        self, cat: Opened, records: Records, im: IntensityMeasure | None, also: Collection[str] = ()
    ) -> None:
        store, self._records, self._im = cat._store, records, im
        rows = [
            row
            for status in (None, "deprecated", "rejected")
            for row in store.search(Search(text=SOURCE, status=status))
            if row["source"] == SOURCE and row["derived"]
        ]
        models = store.get([f"{row['id']}@{row['version']}" for row in rows])
        self.ratings: list[Rating] = []
        for item in store.pending() if store.role != "curator" else ():
            ours = item.author == cat.author or item.model.ref in also
            if ours and item.model.status == "submitted" and item.model.source.name == SOURCE:
                models.append(item.model)
                self.ratings += item.ratings
        self._by_class: dict[str, list[Model]] = {}
        for model in models:
            self._by_class.setdefault(model.taxonomy, []).append(model)
        self._store, self._runs = store, {(model.study or "", model.run or "") for model in models}

    @cached_property
    def studies(self) -> dict[str, str]:
        """The method of each study that had these records, and all else at its default."""
        found: dict[str, str] = {}
        for study, run in sorted(pair for pair in self._runs if all(pair)):
            if study not in found and (method := self._method_of(run)):
                found[study] = method
        return found

    def of(self, curve: Curve) -> dict[str, Model]:
        """By kind. One that was withdrawn is given only where there is no other."""
        capacity = curve.capacity
        marks = {origin_of(capacity), *(capacity.notes if curve.neighbours else ())}
        found = [
            model
            for model in self._by_class.get(capacity.taxonomy, ())
            if model.region == capacity.region and marks <= set(model.notes)
            if (self._im or model.preferred) and self.studies.get(model.study or "") == curve.method
        ]
        found.sort(key=lambda m: (not is_withdrawn(m), bool(self._im and is_in(m, self._im))))
        kinds: dict[str, Model] = {model.kind: model for model in found}
        return kinds if kinds.keys() == set(RANKED_KINDS) else {}

    def _method_of(self, id: str) -> str | None:
        run = self._store.run(id)
        usual = all(
            run.parameters.get(name) == recorded(parameter.default)
            for name, parameter in find_notebook(NOTEBOOK).parameters.items()
            if name not in _OURS and name in run.parameters
        )
        alike = usual and self._records.served(run.parameters, run.records)
        return run.parameters.get("method") if alike else None


def is_withdrawn(model: Model) -> bool:
    return model.status in ("deprecated", "rejected")
