"""What the explorer does when a control changes or a button is pressed."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets  # type: ignore[import-untyped]

from catalog.display.html import verbatim
from catalog.errors import ConflictError, FragilisError, FragilisWarning, InvalidInputError
from catalog.model import Model
from catalog.naming import chosen_name
from catalog.testbed import Pin, Testbed, all_weights
from catalog.vocabulary import choose
from fragilis.explorer import panels
from fragilis.explorer.controls import Controls, offer
from fragilis.operations import judging
from fragilis.operations.exporting import export
from fragilis.operations.ranking import selection_for
from scoring.ranking import RANKED_KINDS, slots
from scoring.rows import Ranked
from scoring.selection import Choice, Gap, Selection

if TYPE_CHECKING:
    from fragilis.running.runs import Host

_ERROR = "color:var(--jp-error-color1,#c62828)"


@dataclass(frozen=True)
class _Shown:
    """What is on the screen. `area` has the sliders' weights."""

    area: Testbed
    rivals: list[Ranked]
    pins: list[Pin]
    outcome: Choice | Gap | None


class Explorer(widgets.VBox):  # type: ignore[misc]
    """A testbed's ranking under weights that you move. Get one from `Catalog.explore`."""

    def __init__(
        self, cat: "Host", testbed: str | None, hazard: str | None, asset_class: str | None
    ) -> None:
        if not isinstance(testbed, str | None):
            raise InvalidInputError("Store the testbed with add_testbed, and explore it by its id.")
        self._cat, self._busy = cat, False
        self._shown: _Shown | None = None
        self._controls = ui = Controls()
        super().__init__(ui.rows())
        self.add_class("fragilis-explorer")
        ids = [area.id for area in cat._store.testbeds()]
        offer(ui.testbed, _plain(ids), testbed and choose("testbed", testbed, ids))
        self._open(hazard, asset_class)
        ui.testbed.observe(partial(self._handle, self._open), "value")
        for control in (ui.hazard, ui.asset_class, ui.purpose, ui.by, ui.method, ui.whole_library):
            control.observe(partial(self._handle, self._refresh), "value")
        ui.model.observe(partial(self._handle, self._draw), "value")
        ui.save.on_click(partial(self._handle, self._save))
        ui.reset.on_click(partial(self._handle, self._reset))
        ui.pin.on_click(partial(self._handle, self._pin))
        ui.unpin.on_click(partial(self._handle, self._unpin))
        ui.export.on_click(partial(self._handle, self._export))

    @property
    def weights(self) -> dict[str, float]:
        """The weights on the sliders, as `rank`, `stability` and `set_weights` take them."""
        return self._controls.weights

    def __repr__(self) -> str:
        return "The explorer. Run this cell in JupyterLab (`fragilis lab`) to see it."

    def _handle(self, action: Callable[[], str | None], _event: Any) -> None:
        """Run an action, and show what it says. Jupyter would hide its errors in a log."""
        if self._busy:  # The action that is running changed a control.
            return
        self._busy, status = True, self._controls.status
        status.value = panels.paragraph("Working…")
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", FragilisWarning)
                said = action() or ""
            ours = (w for w in caught if issubclass(w.category, FragilisWarning))
            texts = dict.fromkeys(f"Warning: {warning.message}" for warning in ours)
            status.value = verbatim(*map(panels.paragraph, texts), said)
        except Exception as error:
            status.value = verbatim(panels.paragraph(f"Error: {error}", _ERROR))
            if not isinstance(error, FragilisError):
                raise
        finally:
            self._busy = False

    def _open(self, hazard: str | None = None, asset_class: str | None = None) -> None:
        ui = self._controls
        ui.show_weights({})
        ui.folder.value = f"{ui.testbed.value}-set"
        self._refresh(hazard, asset_class)

    def _reset(self) -> None:
        self._controls.show_weights({})
        self._refresh()

    def _refresh(self, hazard: str | None = None, asset_class: str | None = None) -> None:
        ui = self._controls
        try:
            shown = self._shown = self._read(hazard, asset_class)
        except Exception as error:
            # The last ranking must not pass for that of the new settings.
            self._shown = None
            ui.ranking.value = verbatim(panels.paragraph(f"No ranking. {error}", _ERROR))
            ui.stability.value = ui.curves.value = ""
            offer(ui.model, [])
            raise
        finally:
            ui.pin.disabled = not (self._shown and ui.model.options)
            ui.unpin.disabled = not (self._shown and self._shown.pins)
            ui.export.disabled = ui.save.disabled = not self._shown
        # All are made before any is shown, so that old curves never stand beside a new ranking.
        made = (
            panels.ranking_html(shown.rivals, shown.pins, shown.outcome),
            panels.stability_html(shown.rivals, shown.area.weights, ui.method.value),
            panels.curves_html(shown.rivals, self._chosen()),
        )
        ui.ranking.value, ui.stability.value, ui.curves.value = map(verbatim, made)

    def _read(self, hazard: str | None, asset_class: str | None) -> _Shown:
        """Rank afresh, and fill each menu with what the ones before it allow."""
        ui = self._controls
        stored = self._cat._store.testbed(ui.testbed.value)
        self._offer_weights(stored)
        self._offer_slots(stored, hazard, asset_class)
        if not any(ui.weights.values()):
            raise InvalidInputError("Give at least one criterion a weight above zero.")
        area, slot = stored.replace(weights=ui.weights), (ui.asset_class.value, ui.hazard.value)
        selection = selection_for(
            self._cat._store, area, asset_class=slot[0], hazard=slot[1], **self._scoring()
        )
        rows = selection.ranking
        pins = [pin for pin in area.pins if pin.slot[:2] == slot and pin.kind in RANKED_KINDS]
        purposes = dict.fromkeys([*(r.model.purpose for r in rows), *(p.slot[2:] for p in pins)])
        offer(ui.purpose, [(f"{k} ({loss})" if loss else k, (k, loss)) for k, loss in purposes])
        rivals = [row for row in rows if row.model.purpose == ui.purpose.value]
        usable = [row for row in rivals if row.model.curve]
        pinned = next((row.model.id for row in usable if row.candidate.pinned), None)
        # The menu follows the leader, unless the user has chosen another or pinned one.
        following = ui.model.index in (0, None) or ui.model.value not in [
            r.model.id for r in usable
        ]
        leader = pinned or next((row.model.id for row in usable), None)
        labelled = [(f"{row.rank}. {row.model.id}", row.model.id) for row in usable]
        offer(ui.model, labelled, leader if following else None)
        pins = [pin for pin in pins if pin.slot[2:] == ui.purpose.value]
        return _Shown(area, rivals, pins, _outcome(selection, slot[0], ui.purpose.value))

    def _offer_weights(self, stored: Testbed) -> None:
        ui = self._controls
        weights = all_weights(stored)
        if list(weights) != list(ui.sliders):
            ui.show_weights({name: ui.weights.get(name, w) for name, w in weights.items()})
            for slider in ui.sliders.values():
                slider.observe(partial(self._handle, self._refresh), "value")
        unsaved = "Not saved. Export here uses them; other exports use the stored ones."
        note = "These are the stored weights." if ui.weights == weights else unsaved
        ui.saved.value = panels.paragraph(note, "opacity:0.75;font-size:90%")

    def _offer_slots(self, area: Testbed, hazard: str | None, asset_class: str | None) -> None:
        ui = self._controls
        asked = [area.find_class(asset_class)] if asset_class else None
        own = list(dict.fromkeys(peril for _, peril in slots(area, None, asked)))
        first = chosen_name(f"hazard of {asset_class or area.id}", hazard, own) if hazard else None
        every = dict.fromkeys(peril for _, peril in slots(area))
        offer(ui.hazard, _plain(list(every)), first or (asked and own[0]))
        names = [asset.name for asset, peril in slots(area) if peril == ui.hazard.value]
        offer(ui.asset_class, _plain(names), asked and asked[0].name)

    def _scoring(self) -> dict[str, Any]:
        ui = self._controls
        return {name: getattr(ui, name).value for name in ("by", "method", "whole_library")}

    def _chosen(self) -> Model | None:
        models = (row.model for row in (self._shown.rivals if self._shown else ()))
        return next((model for model in models if model.id == self._controls.model.value), None)

    def _draw(self) -> None:
        if self._shown:
            curves = panels.curves_html(self._shown.rivals, self._chosen())
            self._controls.curves.value = verbatim(curves)

    def _save(self) -> str:
        area = judging.set_weights(self._cat, self._controls.testbed.value, self.weights)
        self._refresh()
        return panels.paragraph(f"Saved the weights of {area.id}.")

    def _pin(self) -> str:
        ui = self._controls
        if not ui.reason.value.strip():
            raise InvalidInputError("Give the reason for this pin. It is stored with your name.")
        place = (ui.testbed.value, ui.asset_class.value)
        pin = judging.pin(self._cat, *place, ui.model.value, reason=ui.reason.value)
        ui.reason.value = ""
        self._refresh()
        return panels.paragraph(f"Pinned {pin.model} for {pin.asset_class} under {pin.hazard}.")

    def _unpin(self) -> str:
        for pin in self._shown.pins if self._shown else ():
            judging.unpin(self._cat, self._controls.testbed.value, pin.asset_class, pin.model)
        self._refresh()
        return panels.paragraph("Unpinned: the ranking chooses again.")

    def _export(self) -> str:
        ui, seen = self._controls, self._shown
        self._refresh()
        if seen is None or seen != self._shown:
            raise ConflictError(
                "The catalogue has changed, and nothing was exported. The ranking above is now "
                "up to date: look at it, and export again."
            )
        manifest = export(
            self._cat,
            seen.area,
            format=ui.format.value,
            out=ui.folder.value,
            hazard=None if ui.all_hazards.value else ui.hazard.value,
            **self._scoring(),
        )
        said = f"Exported to {manifest.folder.resolve()} with the settings shown."
        return panels.paragraph(said) + manifest._repr_html_()


def _outcome(selection: Selection, name: str, purpose: tuple[str, str]) -> Choice | Gap | None:
    """What an export would give the class, for this kind and loss."""
    choices = (choice for choice in selection.choices if choice.model.purpose == purpose)
    gaps = (g for g in selection.gaps if (g.asset.name, (g.kind, g.loss)) == (name, purpose))
    return next(choices, None) or next(gaps, None)


def _plain(names: list[str]) -> list[tuple[str, str]]:
    return [(name, name) for name in names]
