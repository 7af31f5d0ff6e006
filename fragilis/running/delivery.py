"""What a notebook hands to the program that runs it, through a file."""

import json
import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import model_validator

from catalog.frozen import Frozen
from catalog.model import Model
from catalog.rating import Rating

DELIVERY_VARIABLE = "FRAGILIS_DELIVERY"
MOST_LISTED = 30


class Delivery(Frozen):
    """Models with their ratings, one row per analysis, and the hash of each record by name."""

    models: tuple[Model, ...] = ()
    ratings: tuple[Rating, ...] = ()
    results: tuple[dict[str, Any], ...] = ()
    records: dict[str, str] = {}
    left_out: dict[str, str] = {}
    remarks: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _ids_differ(self) -> Self:
        counts = Counter(model.id for model in self.models)
        if repeated := sorted(name for name, count in counts.items() if count > 1):
            raise ValueError(f"two models have the id {repeated[0]}. Give each its own")
        return self

    @classmethod
    def read(cls, path: Path) -> Self:
        """What has been delivered so far, which may be nothing."""
        return cls.from_dict(json.loads(path.read_bytes()) if path.exists() else {})

    def joined(self, other: "Delivery") -> "Delivery":
        return Delivery(
            models=self.models + other.models,
            ratings=self.ratings + other.ratings,
            results=self.results + other.results,
            records=self.records | other.records,
            left_out=self.left_out | other.left_out,
            remarks=self.remarks + other.remarks,
        )


def deliver(
    models: Model | Iterable[Model],
    *,
    ratings: Iterable[Rating] = (),
    analyses: Any = (),
    records: Iterable[Any] | Mapping[str, str] = (),
    left_out: Mapping[str, str] | None = None,
    remarks: Iterable[str] = (),
) -> None:
    """Hand over a notebook's models. They are published, if asked, once its last cell has run.

    `analyses` is a DataFrame or a list of dictionaries, one row per analysis. `records` are the
    records used, or their hashes by name. `left_out` says why something that was asked for has no
    model, and `remarks` are findings that the run's answer repeats. In a notebook opened by hand
    nothing is stored, since its cells may have been run in any order.
    """
    rows = analyses.to_dict("records") if hasattr(analyses, "to_dict") else analyses
    used: Any = records
    delivery = Delivery(
        models=[models] if isinstance(models, Model) else list(models),
        ratings=list(ratings),
        results=[plain(row) for row in rows],
        records=records if isinstance(records, Mapping) else {r.name: r.sha256 for r in used},
        left_out=left_out or {},
        remarks=list(remarks),
    )
    names = ", ".join(model.id for model in delivery.models) or "results without a model"
    names = f"{len(delivery.models):,} models" if len(delivery.models) > MOST_LISTED else names
    for remark in delivery.remarks:
        print(remark)
    if destination := os.environ.get(DELIVERY_VARIABLE):
        path = Path(destination)
        path.write_text(json.dumps(Delivery.read(path).joined(delivery).to_dict()))
        print(f"Derived {names}.")
    else:
        print(
            f"Derived {names}, not published. To publish with a record of the run, call "
            "fragilis.run(NOTEBOOK, publish=True) with the same parameters: saved analyses "
            "are not repeated."
        )


def plain(value: Any) -> Any:
    """A value as JSON types. A number that is not finite becomes None."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)
