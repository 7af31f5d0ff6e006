"""A fibre frame's elevation and sections."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from derivation.structures.frame.frame import Frame
from derivation.structures.frame.sections import Section
from derivation.studies.pipeline.plots import panels

DRIFT = "Largest storey drift ratio"
BASE_SHEAR = "Base shear / weight"


def draw_frame(frame: Frame) -> Figure:
    """The elevation with each floor's mass, and the sections to scale."""
    plan = f"{frame.bays} × {frame.bays} bays" if frame.spatial else "plane frame"
    figure, (side, cuts) = panels([f"Elevation, {plan} [m]", "Sections [m]"])
    levels, lines = np.cumsum(frame.storeys_m), np.arange(frame.bays + 1) * frame.bay_m
    side.vlines(lines, 0, levels[-1], color="k")
    side.hlines(levels, 0, lines[-1], color="k")
    for level, mass in zip(levels, frame.masses_t, strict=True):
        side.text(lines[-1] + 0.4, level, f"{mass:.0f} t", va="center")
    side.set(aspect="equal", xticks=lines, yticks=[0, *levels], ylim=(0, None))
    side.set_xlim(-1, lines[-1] + 3)
    sections = {"column": frame.column, "beam": frame.beam}
    left = 0.0
    for name, section in (
        sections | {"edge beam": frame.edge_beam} if frame.spatial else sections
    ).items():
        _draw_section(cuts, section, left + section.width_m / 2, name)
        left += section.width_m + 0.1
    cuts.set(aspect="equal", xticks=[])
    cuts.autoscale_view()
    cuts.spines["bottom"].set_visible(False)
    return figure


def _draw_section(ax: Axes, section: Section, centre: float, name: str) -> None:
    width, depth = section.width_m, section.depth_m
    for inset, shade in ((0.0, "0.85"), (section.cover_m, "0.7")):
        corner = (centre - width / 2 + inset, inset)
        ax.add_patch(Rectangle(corner, width - 2 * inset, depth - 2 * inset, color=shade))
    for y, z, _ in section.steel_fibres(across=True):
        ax.add_patch(Circle((centre + z, depth / 2 + y), section.bar_m / 2, color="k"))
    label = f"{name}\n{sum(section.bars)} Ø{1000 * section.bar_m:g}"
    ax.text(centre, -0.02, label, ha="center", va="top")
