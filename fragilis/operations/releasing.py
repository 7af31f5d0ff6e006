"""Named releases of a testbed's selection."""

from typing import TYPE_CHECKING, Any

from catalog.errors import InvalidInputError
from catalog.store.releases import Release
from fragilis._frames import frame
from fragilis.operations.gathering import take_snapshot
from fragilis.operations.opened import Opened

if TYPE_CHECKING:
    from pandas import DataFrame


def release(
    self: Opened,
    name: str,
    testbed: str,
    *,
    comment: str = "",
    hazard: str | None = None,
    method: str = "sum",
    whole_library: bool = False,
) -> dict[str, Any]:
    """Freeze a testbed's ranking, pins and models under a name, for good.

    `export(release=name, ...)` then writes the same bytes however the catalogue changes.
    Returns the release's row of `releases`.
    """
    wanted = Release(
        name=name,
        testbed=self._store.testbed(testbed).id,
        hazard=hazard,
        method=method,
        whole_library=whole_library,
        author=self.author,
        comment=comment,
    )

    def snapshot() -> str:
        taken = take_snapshot(
            self, wanted.testbed, hazard=hazard, method=method, whole_library=whole_library
        )
        if all(slot.gap for slot in taken.slots):
            raise InvalidInputError(
                f"{wanted.testbed} has no model that could be exported, so there is nothing "
                f"to release. See `fragilis rank {wanted.testbed}`."
            )
        return taken.model_dump_json()

    return self._store.add_release(wanted, snapshot).to_dict()


def releases(self: Opened) -> "DataFrame":
    """Every release, oldest first."""
    return frame([item.to_dict() for item in self._store.releases()], Release.model_fields)
