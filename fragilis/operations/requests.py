"""The options of `export --derive`, checked without loading what derives."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from catalog.errors import InvalidInputError, warn_idle
from catalog.vocabulary import choose

Source = str | os.PathLike[str]


@dataclass(frozen=True)
class Deriving:
    records: tuple[str, ...]
    scheduler: str | None
    workers: int | None
    dry_run: bool

    @classmethod
    def asked(
        cls,
        derive: bool,
        records: Source | Sequence[Source] | None,
        scheduler: str | None,
        workers: int | None,
        dry_run: bool,
    ) -> "Deriving | None":
        """None without `derive`. A dry run is then refused, since it would write the set."""
        if derive:
            given = [records] if isinstance(records, str | os.PathLike) else records or ["esrm20"]
            if not all(names := [os.fspath(one).strip() for one in given]):
                raise InvalidInputError("--records needs a set, such as esrm20, or a path.")
            return cls(tuple(dict.fromkeys(names)), scheduler, workers, dry_run)
        if dry_run or records:
            flag = "--dry-run" if dry_run else "records"
            raise InvalidInputError(f"{flag} is for an export that derives. Add --derive.")
        if scheduler or workers is not None:
            warn_idle("--scheduler and --workers have no effect without --derive.")
        return None


def require_derivable(wanted: Mapping[str, Any], has_exposure: bool) -> None:
    """`wanted` holds the arguments of `take_snapshot`."""
    from scoring.ranking import ORDERS

    if wanted["release"] is not None:
        raise InvalidInputError(
            "A release fixes its models, so --derive cannot add to it. Export its testbed instead."
        )
    if not (wanted["testbed"] or has_exposure):
        raise InvalidInputError(
            "--derive fills the gaps of a testbed or an --exposure. Name one, or leave it out."
        )
    if choose("order", wanted["by"], ORDERS) == "score":
        raise InvalidInputError(
            "--derive goes by how near a curve is to a class, which --by score ignores. "
            "Leave one of them out."
        )
