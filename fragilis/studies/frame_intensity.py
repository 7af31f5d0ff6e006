"""Fragility of a five-storey concrete frame in 22 intensity measures (SIGMA-2 D6-087).

cloud = analyse_cloud(reference_frame())
fragility = with_published(fit_fragility(cloud, im="PGA_RotD50"))
fragility.models["drift"]
"""

from derivation.structures.frame.reference import Building, reference_frame
from derivation.studies.frame_intensity.cloud import Cloud, analyse_cloud
from derivation.studies.frame_intensity.fragility import (
    FrameFragility,
    compare_measures,
    fit_fragility,
)
from derivation.studies.frame_intensity.measures import measure_name
from derivation.studies.frame_intensity.plots import (
    plot_cloud,
    plot_curves,
    plot_frame,
    plot_measures,
    plot_pushovers,
)
from fragilis.api import Catalog, Location, open_catalog

__all__ = [
    "Building",
    "Cloud",
    "FrameFragility",
    "analyse_cloud",
    "compare_measures",
    "fit_fragility",
    "measure_name",
    "plot_cloud",
    "plot_curves",
    "plot_frame",
    "plot_measures",
    "plot_pushovers",
    "reference_frame",
    "with_published",
]


def with_published(
    fragility: FrameFragility, catalog: Catalog | Location | None = None
) -> FrameFragility:
    """The same result, with the report's curves for its tables and plots."""
    return fragility.with_published(open_catalog(catalog).get)
