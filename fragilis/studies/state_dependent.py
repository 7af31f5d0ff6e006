"""Fragility of intact and damaged buildings under chains of earthquake and flood (MEDiate 5).

chains = analyse_chains(load_building("frame", hysteresis=3))
fragility = with_published(fit_chains(chains))
fragility.models["earthquake", "flood"]  # an earthquake, after damage by a flood
"""

from dataclasses import replace

from derivation.structures.beam_stick.building import Building, load_building
from derivation.studies.state_dependent.chains import Chains, analyse_chains
from derivation.studies.state_dependent.fragility import ChainFragility, fit_chains
from derivation.studies.state_dependent.plots import plot_building, plot_demands, plot_fragility
from derivation.studies.state_dependent.published import published_curves
from fragilis.api import Catalog, Location, open_catalog

__all__ = [
    "Building",
    "ChainFragility",
    "Chains",
    "analyse_chains",
    "fit_chains",
    "load_building",
    "plot_building",
    "plot_demands",
    "plot_fragility",
    "with_published",
]


def with_published(
    fragility: ChainFragility, catalog: Catalog | Location | None = None
) -> ChainFragility:
    """The same result, with the report's curves for its summaries and plots."""
    get = open_catalog(catalog).get
    return replace(fragility, published=published_curves(fragility.chains.building, get))
