"""`export --derive`: fill a set's gaps with models that the notebook capacity-cloud derives."""

from fragilis.operations.deriving.filling import fill_gaps
from fragilis.operations.deriving.planning import Export

__all__ = ["Export", "fill_gaps"]
