"""Crowley and Pinho (2020): fragility and consequence models for the Groningen field, v7."""

from catalog.library.reports import Contents
from catalog.library.reports.groningen import classes, index_buildings
from catalog.library.reports.groningen.report import REPORT, metadata, source
from catalog.library.tables import read_ratings
from catalog.model import Model


def load() -> Contents:
    """The testbed, its 35 classes' models and its 16 index buildings."""
    buildings, fragilities = index_buildings.models(), classes.fragilities()
    groups = {
        "index-buildings": [model.id for model in buildings if model.kind == "fragility"],
        "hazus-classes": [model.id for model in fragilities if classes.is_from_hazus(model)],
    }
    return Contents(
        models=[
            *buildings,
            *fragilities,
            *classes.fatalities(),
            *classes.validations(),
            *_other_studies(),
        ],
        ratings=[
            rating.replace(model=id)
            for rating in read_ratings(REPORT)
            for id in groups.get(rating.model, [rating.model])
        ],
        testbeds=[classes.testbed()],
    )


def _other_studies() -> list[Model]:
    """Entries without a curve."""
    via = {"via": source().citation}
    return [
        Model(**study | {"source": study["source"] | via}, hazard="earthquake")
        for study in metadata()["other_studies"]
    ]
