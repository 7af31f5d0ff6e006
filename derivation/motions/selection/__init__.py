"""Choosing and scaling records for analyses."""

from derivation.motions.selection.cloud import check_cloud, select_cloud
from derivation.motions.selection.conditional import select_conditional
from derivation.motions.selection.result import Selection, SelectionError, SequenceSelection
from derivation.motions.selection.sequences import select_sequences
from derivation.motions.selection.target import SpectrumTarget, conditional_target

__all__ = [
    "Selection",
    "SelectionError",
    "SequenceSelection",
    "SpectrumTarget",
    "check_cloud",
    "conditional_target",
    "select_cloud",
    "select_conditional",
    "select_sequences",
]
