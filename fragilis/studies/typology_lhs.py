"""Collapse of Groningen's terraced houses by Latin hypercube sampling, after Grant et al. (2020).

samples = analyse_samples(load_typology())
fragility = with_published(fit_typology(samples))
fragility.models["URM4L"]
"""

from dataclasses import replace

from derivation.structures.masonry.houses import CLASS_SHARES
from derivation.studies.typology_lhs.fragility import TypologyFragility, fit_typology
from derivation.studies.typology_lhs.plots import plot_demands, plot_fragility, plot_typology
from derivation.studies.typology_lhs.study import Samples, Typology, analyse_samples, load_typology
from fragilis.api import Catalog, Location, open_catalog

__all__ = [
    "Samples",
    "Typology",
    "TypologyFragility",
    "analyse_samples",
    "fit_typology",
    "load_typology",
    "plot_demands",
    "plot_fragility",
    "plot_typology",
    "with_published",
]


def with_published(
    fragility: TypologyFragility, catalog: Catalog | Location | None = None
) -> TypologyFragility:
    """The same result, with curves to compare with in its summary and plots.

    The paper prints no parameters. These are Arup's for the same classes, in AvgSa, from Table 7.2
    of Crowley and Pinho (2020).
    """
    get = open_catalog(catalog).get
    names = [name for name in CLASS_SHARES if name in fragility.models]
    published = {name: get(f"groningen-{name.lower()}-mdof-collapse") for name in names}
    return replace(fragility, published=published)
