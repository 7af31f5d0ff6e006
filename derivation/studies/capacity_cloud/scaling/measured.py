"""The errors of scaling and of borrowing, as `python -m benchmarks.hold_out` measured them."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from catalog.libraries.esrm20 import PREFIX, STUDY
from catalog.model import Model
from derivation.studies.capacity_cloud.scaling.families import Trend

TABLE = Path(__file__).with_name("errors.csv")
POOLED = "all families"
_MATERIALS = {"MUR": "masonry", "MCF": "masonry", "MR": "masonry", "S": "steel", "W": "timber"}


@dataclass(frozen=True)
class Measured:
    """The hidden classes of one group and side, from the row before's reach up to `reach`.

    Errors are root mean squares, and `bias` the mean, of ln(median / published median) over the
    four damage states. `tallest` is the most storeys of a hidden class.
    """

    group: str
    side: str
    reach: float
    tallest: int
    cases: int
    error: float
    bias: float
    borrowed_error: float


def group_of(model: Model) -> str:
    """The group whose errors hold for a capacity model: its own only if it is ESRM20's."""
    if model.study != STUDY or not model.id.startswith(PREFIX):
        return POOLED
    stated = model.parsed_taxonomy.stated
    if stated.get("material") != "CR":
        return _MATERIALS.get(stated.get("material", ""), POOLED)
    if stated.get("system") not in {"LFM", "LFINF"}:
        return "concrete walls"
    # Their ultimate displacement stops growing with height, or falls, which no trend foretells.
    if stated.get("code_level") != "CDH" and stated.get("lateral_force_coefficient", 0) >= 15:
        return "strong older frames"
    return "concrete frames"


def rows_for(trend: Trend) -> list[Measured]:
    """Those of the trend's group and side, by rising reach."""
    wanted = group_of(trend.neighbours[0]), trend.side
    return [row for row in table() if (row.group, row.side) == wanted]


@cache
def table() -> tuple[Measured, ...]:
    """Every row, by group, side and rising reach."""
    _, *rows = csv.reader(TABLE.read_text(encoding="utf-8").splitlines())
    return tuple(
        Measured(group, side, float(reach), int(tallest), int(cases), *map(float, errors))
        for group, side, reach, tallest, cases, *errors in rows
    )
