"""Plots of one model, or of several on the same axes."""

import io
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from catalog.curves import ConsequenceTable, Curve, Floats, Mixture, StateDependent
from catalog.curves.sampling import grid
from catalog.curves.state_dependent import by_initial_state
from catalog.entry import AnyEntry, Entry
from catalog.errors import ConversionError, FragilisError, InvalidInputError
from catalog.measures import unit_factor
from catalog.vocabulary import choose

_SIZE_IN = (7.0, 4.4)
_DASHES = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)))
_FORMATS = ("png", "svg", "pdf")


def new_axes(height_in: float = _SIZE_IN[1]) -> Axes:
    """Axes that need no screen, and that pyplot does not keep alive."""
    return Figure(figsize=(_SIZE_IN[0], height_in), layout="constrained").add_subplot()


def image_bytes(ax: Axes, format: str = "png") -> bytes:
    """The figure as a file's content, the same on every run."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format, {})
    buffer = io.BytesIO()
    figure = ax.get_figure(root=True)
    assert figure is not None
    with matplotlib.rc_context({"svg.hashsalt": "fragilis"}):
        figure.savefig(buffer, format=format, dpi=130, metadata=undated)
    return buffer.getvalue()


def save_plot(ax: Axes, path: Path) -> None:
    """Write a PNG, SVG or PDF file, as its name says."""
    content = image_bytes(ax, choose("image format", path.suffix.lstrip("."), _FORMATS))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def plot_model(model: Entry, ax: Axes | None = None) -> Axes:
    """Curves by state; for a surface, its 50 % contours; for consequences, bars."""
    curve = model.require_curve()
    ax = ax or _pyplot_axes()
    if isinstance(curve, ConsequenceTable):
        _bars(ax, curve)
    elif curve.dimensions == 2:
        _contours(ax, model)
    else:
        levels = _levels(ax, [_window(model)], curve.knots())
        for dash, (case, part) in zip(cycle(_DASHES), _cases(curve)):
            for state, values in zip(part.outputs, part.evaluate(levels), strict=True):
                ax.plot(levels, values, linestyle=dash, color=_colours(curve)[state])
            ax.plot([], [], linestyle=dash, color="0.3", label=_literal(case))
        _legend(ax, curve)
        _label(ax, model)
    ax.set_title(_literal(textwrap.fill(model.title, 75)), fontsize="medium")
    return ax


def plot_models(models: Sequence[Entry], ax: Axes | None = None, state: str | None = None) -> Axes:
    """Models of one kind and measure together, in the unit of the first; or one `state` of each."""
    if len(models) == 1 and state is None:
        return plot_model(models[0], ax)
    curves = comparable_curves(models)
    ax = ax or _pyplot_axes()
    units = [unit_factor(model.measures[0].unit, models[0].measures[0].unit) for model in models]
    windows = [tuple(np.multiply(_window(m), unit)) for m, unit in zip(models, units, strict=True)]
    levels = _levels(ax, windows, [knot for curve in curves for knot in curve.knots()])
    by_state = state is None and len(curves[0].outputs) > 1
    for index, (model, curve, dash) in enumerate(zip(models, curves, cycle(_DASHES))):
        values = dict(zip(curve.outputs, curve.evaluate(np.maximum(levels, 0)), strict=True))
        shown = [choose(f"state of {model.id}", state, values)] if state else values
        colour = "0.3" if by_state else f"C{index}"
        for name in shown:
            own = _colours(curve)[name] if by_state else colour
            ax.plot(levels[levels >= 0], values[name][levels >= 0], linestyle=dash, color=own)
        ax.plot([], [], linestyle=dash, color=colour, label=model.ref)
    shared = by_state and len({curve.outputs for curve in curves}) == 1
    _legend(ax, curves[0] if shared else None)
    _label(ax, models[0])
    if state or (by_state and not shared):
        ax.set_title(_literal(state or "Darker curves are more severe states"), fontsize="medium")
    return ax


def comparable_curves(models: Sequence[Entry]) -> list[Curve]:
    """The curves in the unit of the first, or an error if they cannot share axes."""
    if not models:
        raise InvalidInputError("Name at least one model to plot.")
    first = models[0]
    curves: list[Curve] = []
    for model in models:
        curve = model.require_curve()
        if len(model.measures) != 1:
            raise ConversionError(f"{model.id} is no curve of one measure; plot it on its own.")
        ours, theirs = first.measures[0], model.measures[0]
        if (model.kind, model.loss) != (first.kind, first.loss) or not ours.same_quantity(theirs):
            raise ConversionError(
                f"{first.id} gives {first.loss or first.kind} against {ours} and {model.id} gives "
                f"{model.loss or model.kind} against {theirs}, so they cannot share axes."
            )
        factor = unit_factor(theirs.unit, ours.unit)
        curves.append(curve if factor == 1 else curve.rescaled(factor))
    return curves


def share_axes(first: Entry, second: Entry) -> bool:
    """Whether both have curves that `plot_models` can draw together."""
    try:
        comparable_curves([first, second])
    except FragilisError:
        return False
    return True


def by_axes(models: Iterable[AnyEntry]) -> list[list[AnyEntry]]:
    """The models in as few groups as can share axes, in their order."""
    groups: list[list[AnyEntry]] = []
    for model in models:
        if group := next((group for group in groups if share_axes(group[0], model)), None):
            group.append(model)
        else:
            groups.append([model])
    return groups


def _pyplot_axes() -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=_SIZE_IN, layout="constrained")[1]


def _literal(text: str) -> str:
    """Keep matplotlib from reading a title as mathematics."""
    return text.replace("$", r"\$")


def _cases(curve: Curve) -> Iterator[tuple[str, Curve]]:
    if isinstance(curve, StateDependent):
        yield from ((f"from {state}", part) for state, part in by_initial_state(curve))
    elif isinstance(curve, Mixture) and curve.form == "logic_tree":
        yield "mean", curve
        yield from ((f"{b.name} ({b.weight:g})", b.curve) for b in curve.branches)
    else:
        yield "", curve


def _window(model: Entry) -> tuple[float, float, float]:
    """The ends of the axis, and where the first curve is half-way up."""
    curve = model.require_curve()
    levels = grid(curve)
    values = np.concatenate([part.evaluate(levels) for _, part in _cases(curve)])

    def reach(share: float) -> Floats:
        return levels[np.argmax(values >= share * values.max(axis=1, keepdims=True), axis=1)]

    if model.valid_range:
        return (*model.valid_range[0], float(reach(0.5).min()))
    smooth = model.kind != "capacity" and len(curve.knots()) < 2
    end = min(1.15 * reach(0.97).max(), 3 * reach(0.5).max()) if smooth else levels[-1]
    return float(levels[0]), float(end or levels[-1]), float(reach(0.5).min())


def _levels(ax: Axes, windows: Sequence[Sequence[float]], knots: Sequence[float]) -> Floats:
    """Set the axis, logarithmic if the first curve would hug its origin, and sample it."""
    starts, ends, middles = zip(*windows, strict=True)
    start, end = min(starts), max(ends)
    if ax.get_xscale() == "log" or (start >= 0 and 0 < min(middles) < end / 100):
        start = max(start, min(middles) / 10, end / 1e9)
        ax.set_xscale("log")
    ax.set_xlim(start, end)
    levels = (np.geomspace if ax.get_xscale() == "log" else np.linspace)(start, end, 400)
    return np.union1d(levels, [knot for knot in knots if start <= knot <= end])


def _colours(curve: Curve) -> dict[str, tuple[float, float, float, float]]:
    shades = np.linspace(0.8, 0.1, len(curve.outputs)) if len(curve.outputs) > 1 else [0.3]
    return dict(zip(curve.outputs, map(matplotlib.colormaps["inferno"], shades), strict=True))


def _legend(ax: Axes, curve: Curve | None) -> None:
    colours = _colours(curve) if curve and len(curve.outputs) > 1 else {}
    states = [Line2D([], [], color=colour, label=_literal(s)) for s, colour in colours.items()]
    if handles := [*states, *ax.get_legend_handles_labels()[0]]:
        ax.legend(handles=handles, fontsize="small", framealpha=0.85)
    ax.grid(alpha=0.3)


def _label(ax: Axes, model: Entry) -> None:
    names = {"fragility": "P(damage ≥ state)", "capacity": "Base shear [kN]"}
    ax.set_xlabel(_literal(str(model.measure or "Displacement [m]")))
    ax.set_ylabel(_literal(names.get(model.kind) or f"Mean {model.loss or 'loss'}"))
    ax.set_ylim(0, 1.02 if model.kind == "fragility" else None)


def _contours(ax: Axes, model: Entry) -> None:
    curve = model.require_curve()
    cases = list(_cases(curve))
    extent = [high for _, high in model.valid_range] or next(
        (part.extent for _, part in cases if hasattr(part, "extent")), [curve.span()[1]] * 2
    )
    x, y = np.meshgrid(*(np.linspace(end / 400, end, 120) for end in extent))
    for dash, (case, part) in zip(cycle(_DASHES), cases):
        for state, values in zip(part.outputs, part.evaluate(x, y), strict=True):
            if values.min() < 0.5 < values.max():
                colour = _colours(curve)[state]
                ax.contour(x, y, values, [0.5], colors=[colour], linestyles=[dash])
        ax.plot([], [], linestyle=dash, color="0.3", label=_literal(f"50 % contour {case}".strip()))
    _legend(ax, curve)
    ax.set(xlim=(0, extent[0]), ylim=(0, extent[1]))
    ax.set(xlabel=_literal(str(model.measures[0])), ylabel=_literal(str(model.measures[1])))


def _bars(ax: Axes, table: ConsequenceTable) -> None:
    width = 0.8 / len(table.quantities)
    places = np.arange(len(table.states))
    for index, (quantity, values) in enumerate(zip(table.quantities, table.values, strict=True)):
        ax.bar(places - 0.4 + (index + 0.5) * width, values, width, label=_literal(quantity))
    ax.set_xticks(places, map(_literal, table.states))
    ax.set(xlabel="Damage state", ylabel=_literal(f"Mean consequence [{table.unit}]"))
    _legend(ax, None)
