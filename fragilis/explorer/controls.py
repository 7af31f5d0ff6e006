"""The explorer's widgets and their layout, without behaviour."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as widgets  # type: ignore[import-untyped]

from fragilis.explorer.panels import title
from fragilis.exporting import FORMATS
from scoring.methods import METHODS
from scoring.ranking import ORDERS

_HEAVIEST = 5
_LABEL = {"description_width": "initial"}
_STYLE = """<style>
.fragilis-explorer .widget-readout { min-width: 36px; width: 36px }
.fragilis-explorer .widget-slider .widget-label { text-align: left; margin-right: 0 }
.fragilis-explorer .widget-dropdown, .fragilis-explorer .widget-text { margin-right: 12px }
.fragilis-explorer .widget-checkbox { margin-right: 12px }
.fragilis-explorer .jp-RenderedHTMLCommon { padding-right: 0 }
.fragilis-explorer .jp-RenderedHTMLCommon table { margin: 0 0 4px; line-height: 1.3 }
</style>"""


class Controls:
    def __init__(self) -> None:
        self.testbed = _menu("Testbed", 180)
        self.hazard = _menu("Hazard", 180)
        self.asset_class = _menu("Class", 260)
        self.purpose = _menu("Kind", 270)
        self.by = _menu("Order", 180, ORDERS)
        self.method = _menu("Method", 180, list(METHODS))
        self.whole_library = _tick("Whole library", "Look beyond the report's shortlist")
        self.sliders: dict[str, Any] = {}
        self.slider_box = widgets.VBox()
        self.save = _button("Save weights", "Store these weights for every class of the testbed")
        self.reset = _button("Reset", "Go back to the stored weights")
        self.model = _menu("Model", 340)
        self.reason = widgets.Text(description="Reason", placeholder="Why this one", style=_LABEL)
        self.pin = _button("Pin", "Store this model as the choice for the class")
        self.unpin = _button("Unpin", "Let the ranking choose again")
        self.format = _menu("Format", 180, list(FORMATS))
        self.folder = widgets.Text(description="Folder", style=_LABEL)
        self.all_hazards = _tick("All hazards", "Not only the hazard shown")
        self.export = _button("Export", "Write every class, with the settings shown")
        self.export.button_style = "primary"
        self.saved, self.ranking, self.stability, self.curves, self.status = (
            _panel(name) for name in ("saved", "ranking", "stability", "curves", "status")
        )

    def rows(self) -> list[Any]:
        weights = widgets.VBox(
            [
                widgets.HTML(_STYLE + title("Weights")),
                self.slider_box,
                _row(self.save, self.reset),
                self.saved,
            ],
            layout={"flex": "0 0 295px", "margin": "0 12px 0 0"},
        )
        results = widgets.VBox(
            [self.ranking, self.stability, self.curves],
            layout={"flex": "1 1 520px", "min_width": "0"},
        )
        return [
            _row(self.testbed, self.hazard, self.asset_class, self.purpose),
            _row(self.by, self.method, self.whole_library),
            _row(weights, results),
            _row(self.model, self.reason, self.pin, self.unpin),
            _row(self.format, self.folder, self.all_hazards, self.export),
            self.status,
        ]

    @property
    def weights(self) -> dict[str, float]:
        return {name: slider.value for name, slider in self.sliders.items()}

    def show_weights(self, weights: Mapping[str, float]) -> None:
        """New sliders, long enough that none cuts a weight short."""
        replaced = list(self.sliders.values())
        self.sliders = {
            name: widgets.FloatSlider(
                weight,
                max=max(_HEAVIEST, math.ceil(weight)),
                step=0.1,
                description=name.replace("_", " "),
                continuous_update=False,
                readout_format=".6",  # significant digits, without trailing zeros
                style={"description_width": "135px"},
                layout={"width": "290px"},
            )
            for name, weight in weights.items()
        }
        self.slider_box.children = list(self.sliders.values())
        for slider in replaced:
            slider.close()


def offer(menu: Any, options: Sequence[tuple[str, Any]], wanted: Any = None) -> None:
    """Set a menu's labels and values. It takes `wanted`, or keeps its choice, if it can."""
    wanted, values = wanted or menu.value, [value for _, value in options]
    if list(menu.options) != list(options):
        menu.options = options
    menu.value = wanted if wanted in values else next(iter(values), None)


def _menu(name: str, width_px: int, options: Sequence[str] = ()) -> Any:
    layout = {"width": f"{width_px}px"}
    return widgets.Dropdown(description=name, options=options, style=_LABEL, layout=layout)


def _tick(name: str, hint: str) -> Any:
    return widgets.Checkbox(description=name, tooltip=hint, indent=False, layout={"width": "auto"})


def _button(name: str, hint: str) -> Any:
    return widgets.Button(description=name, tooltip=hint, layout={"width": "auto"})


def _panel(name: str) -> Any:
    return widgets.HTML().add_class("jp-RenderedHTMLCommon").add_class(f"fragilis-{name}")


def _row(*children: Any) -> Any:
    return widgets.HBox(children, layout={"flex_flow": "row wrap"})
