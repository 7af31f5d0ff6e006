"""Parameterised notebooks: found, checked, executed by papermill, and published."""

from fragilis.running.doors import rerun, run
from fragilis.running.result import RunResult

__all__ = ["RunResult", "rerun", "run"]
