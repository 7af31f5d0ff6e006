"""Trevlopoulos et al. (2024), MEDiate deliverable D3.1."""

from catalog.library.reports import Contents
from catalog.library.reports.mediate.entries import REPORT, read_models
from catalog.library.reports.mediate.reviewed import read_reviewed
from catalog.library.reports.mediate.testbeds import read_testbeds
from catalog.library.tables import read_ratings

_SUBJECTS = (
    "earthquake",
    "flood",
    "debris-flow",
    "settlement",
    "wind",
    "lifelines",
    "state-dependent",
    "consequences",
    "mentioned",
)


def load() -> Contents:
    """The report's models, its four testbeds, and their ratings."""
    models = [model for subject in _SUBJECTS for model in read_models(subject)]
    return Contents([*models, *read_reviewed()], read_ratings(REPORT)) + read_testbeds()
