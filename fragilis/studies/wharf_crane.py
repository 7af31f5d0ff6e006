"""Fragility of a piled wharf and its crane against rock PGV (TURNkey D4.2, section 3.5.1).

cloud = analyse_cloud(Wharf(water_depth_m=12, mesh_m=6))
with_published(fit_fragility(cloud)).models["wharf"]
"""

from derivation.structures.wharf.wharf import Wharf
from derivation.studies.wharf_crane.cloud import WharfCloud, analyse_cloud
from derivation.studies.wharf_crane.fragility import WharfFragility, fit_fragility
from derivation.studies.wharf_crane.plots import (
    plot_curves,
    plot_demands,
    plot_fits,
    plot_model,
    plot_pushover,
)
from derivation.studies.wharf_crane.refinement import pushover
from fragilis.api import Catalog, Location, open_catalog

__all__ = [
    "Wharf",
    "WharfCloud",
    "WharfFragility",
    "analyse_cloud",
    "fit_fragility",
    "plot_curves",
    "plot_demands",
    "plot_fits",
    "plot_model",
    "plot_pushover",
    "pushover",
    "with_published",
]


def with_published(
    fragility: WharfFragility, catalog: Catalog | Location | None = None
) -> WharfFragility:
    """The same result, with the report's curves for its tables and plots."""
    return fragility.with_published(open_catalog(catalog).get)
