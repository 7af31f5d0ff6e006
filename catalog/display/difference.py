"""The difference between two models, in words, numbers and curves."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any, Generic

import numpy as np

from catalog.curves.sampling import grid
from catalog.entry import AnyEntry, Entry
from catalog.measures import unit_factor
from catalog.rating import Rating

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Other lists may be as long as the list of states by chance.
_BY_STATE = {"medians", "dispersions", "caps", "thresholds", "means", "deviations", "values"}
_BY_STATE |= {"intercepts", "scales", "shapes"}


@dataclass(frozen=True, repr=False)
class Difference(Generic[AnyEntry]):
    """`before` is None for a new model. Publishing `after` would bring `ratings` into force."""

    before: AnyEntry | None
    after: AnyEntry
    ratings: Sequence[Rating] = ()

    @property
    def changes(self) -> list[dict[str, Any]]:
        """Each `field` that differs, with its exact value `before` and `after`."""
        old, new = (_fields(model) if model else {} for model in (self.before, self.after))
        return [
            {"field": field, "before": old.get(field), "after": new.get(field)}
            for field in new | old
            if old.get(field) != new.get(field)
        ]

    @property
    def gaps(self) -> list[dict[str, Any]]:
        """For each state that both have, the intensity `at` which the curves are furthest apart.

        It is empty unless both are curves of the same one measure. `at` is in the unit of `after`.
        """
        from catalog.display.plots import share_axes

        if self.before is None or not share_axes(self.before, self.after):
            return []
        old, new = self.before.require_curve(), self.after.require_curve()
        unit = self.after.measures[0].unit
        factor = unit_factor(self.before.measures[0].unit, unit)
        levels = np.union1d(grid(old) * factor, grid(new))
        levels = levels[levels >= 0]
        was = dict(zip(old.outputs, old.evaluate(levels / factor), strict=True))
        gaps = []
        for state, values in zip(new.outputs, new.evaluate(levels), strict=True):
            if state in was and (apart := np.abs(values - was[state])).max() > 1e-12:
                worst = int(apart.argmax())
                pair = {"before": float(was[state][worst]), "after": float(values[worst])}
                gaps.append({"state": state, "at": float(levels[worst]), "unit": unit, **pair})
        return gaps

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Both sets of curves on the same axes; a `ConversionError` if they cannot share any."""
        from catalog.display.plots import plot_models

        return plot_models([model for model in (self.before, self.after) if model], ax)

    def images(self) -> list[tuple[str, bytes]]:
        """Described PNG images: the curves overlaid or, where they cannot be, one for each."""
        from catalog.display.plots import by_axes, image_bytes, new_axes, plot_models

        drawn = [model for model in (self.before, self.after) if model and model.curve]
        return [
            (" and ".join(m.ref for m in group), image_bytes(plot_models(group, new_axes())))
            for group in by_axes(drawn)
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `fragilis diff --json` prints."""
        return {
            "before": self.before.ref if self.before else None,
            "after": self.after.ref,
            "changes": self.changes,
            "gaps": self.gaps,
            "ratings": [rating.to_dict() for rating in self.ratings],
        }

    def __repr__(self) -> str:
        lines = [
            f"  {row['field']}: {row['before'] + ' → ' if self.before else ''}{row['after']}"
            for row in self._rows()
        ]
        return "\n".join([self._heading(), *lines, *self._remarks()])

    def _repr_html_(self) -> str:
        from catalog.display.html import image_html, table_html, verbatim

        parts = [f"<h4>{escape(self._heading())}</h4>"]
        parts += [
            f"<figure>{image_html(png, name)}<figcaption>{escape(name)}</figcaption></figure>"
            for name, png in self.images()
        ]
        parts += [table_html(self._rows()), *(f"<p>{escape(r)}</p>" for r in self._remarks())]
        return verbatim(*parts)

    def _heading(self) -> str:
        old, new = (
            m and f"{m.ref} ({m.status or 'not stored'})" for m in (self.before, self.after)
        )
        if old is None:
            return f"{new} has no earlier published version"
        return f"{old} → {new}{'' if self.changes else ': no difference'}"

    def _rows(self) -> list[dict[str, str]]:
        return [
            {name: "(none)" if value is None else str(value) for name, value in change.items()}
            for change in self.changes
        ]

    def _remarks(self) -> Iterator[str]:
        for gap in self.gaps:
            place = f"{gap['at']:.3g} {gap['unit']}".strip()
            yield (
                f"Largest change in {gap['state']}: {gap['before']:.3g} → {gap['after']:.3g} "
                f"at {place}."
            )
        for rating in self.ratings:
            scope = "".join(f" in {name}" for name in (rating.asset_class, rating.testbed) if name)
            yield (
                f"Publishing rates {rating.model} {rating.level} on {rating.criterion}{scope} "
                f"({rating.author}, {rating.origin}): {rating.reason}"
            )


def _fields(model: Entry) -> dict[str, Any]:
    return {
        field: value
        for name, part in model.content().items()
        for field, value in _flatten(name, part, ())
    }


def _flatten(name: str, value: Any, states: Sequence[str]) -> Iterator[tuple[str, Any]]:
    """Single values by their path. A list with one entry for each state is keyed by state."""
    if isinstance(value, dict):
        # A consequence table has a row for each quantity, and its states run along the rows.
        rows = value.get("quantities") or value.get("states") if "form" in value else None
        for key, item in value.items():
            yield from _flatten(f"{name}.{key}", item, rows if rows and key in _BY_STATE else ())
    elif isinstance(value, list) and name.endswith((".states", ".quantities")):
        yield name, ", ".join(map(repr, value)) if "," in "".join(value) else ", ".join(value)
    elif isinstance(value, list):
        labels = states if len(states) == len(value) else itertools.count(1)
        for label, item in zip(labels, value, strict=False):
            yield from _flatten(f"{name}[{label}]", item, ())
    elif value not in (None, ""):
        yield name, value
