"""Tiganescu et al. (2022), TURNkey deliverable D4.2: the testbeds of chapter 3 and their models."""

from catalog.library.reports import Contents
from catalog.library.reports.turnkey import (
    bridges,
    bucharest,
    gioia_tauro,
    groningen,
    iceland,
    patras,
    pyrenees,
)
from catalog.library.reports.turnkey.report import REPORT
from catalog.library.tables import read_ratings


def load() -> Contents:
    """Five testbeds, the bridges of a sixth, and every model that the chapter has numbers for."""
    parts = (bucharest, pyrenees, iceland, patras, gioia_tauro, groningen, bridges)
    return sum((part.load() for part in parts), Contents(ratings=read_ratings(REPORT)))
