"""What the explorer shows about one group of rivals, as HTML. All text is escaped."""

from collections.abc import Mapping, Sequence
from html import escape

from catalog.display.html import image_html
from catalog.display.plots import by_axes, image_bytes, new_axes, plot_models
from catalog.display.rankings import bar_cell, cell, grid_html, key_html, rows_html
from catalog.errors import FragilisError
from catalog.model import Model
from catalog.testbed import Pin
from catalog.thin import warnings_of
from scoring.rows import Ranked
from scoring.selection import Choice, Gap
from scoring.stability import SAMPLES, SPREAD, among_equals, contenders, stability

_ROWS = 8
_CURVES = 3
_DOUBTS = {"wins_weights": "Weights vary", "wins_unrated": "Unrated vary", "wins_both": "Both vary"}


def paragraph(text: str, style: str = "") -> str:
    return f'<p style="line-height:1.4;margin:4px 0;{style}">{escape(text)}</p>'


def title(text: str) -> str:
    return paragraph(text, "font-weight:600;margin-top:10px")


def ranking_html(
    rivals: Sequence[Ranked], pins: Sequence[Pin], outcome: Choice | Gap | None
) -> str:
    rows = [fields["criteria"] | fields for fields in (row.to_dict() for row in rivals)]
    grid = grid_html(rows, _ROWS) + key_html() if rows else paragraph("No model fits this class.")
    pinned = (f"Exports use {pin.model}, pinned by {pin.author}: {pin.reason}" for pin in pins)
    return title("Ranking") + _outcome_html(outcome) + grid + "".join(map(paragraph, pinned))


def _outcome_html(outcome: Choice | Gap | None) -> str:
    if not isinstance(outcome, Choice):
        return paragraph(f"Uncovered. {outcome.reason}") if outcome else ""
    shared = len(outcome.parts) > 1
    mix = ", ".join(model.id + f" × {weight:.2g}" * shared for model, weight in outcome.parts)
    lines = [f"{outcome.grade.capitalize()}: {mix}. {'' if outcome.pin else outcome.reason}"]
    if differences := outcome.row.offer.differences:
        lines.append(f"Differences: {'; '.join(differences)}.")
    return "".join(map(paragraph, lines))


def stability_html(rivals: Sequence[Ranked], weights: Mapping[str, float], method: str) -> str:
    """The same draws as `Catalog.stability` makes by default."""
    usable = [row for row in rivals if row.model.curve]
    able = contenders(rivals)
    heading = title("How stable is the winner?")
    if len(able) < 2:
        why = _uncontested(usable, able)
        return heading + paragraph(f"{why}, so there is no contest.") if rivals else ""
    ranks = {row.rank for row in able}
    found = [item for item in stability(rivals, weights, method) if item.row.rank in ranks]
    others = sorted(found[1:], key=lambda item: -item.wins_both)
    shown = [found[0], *(i for i in others if any(getattr(i, name) for name in _DOUBTS))][:_ROWS]
    lines = [[cell(text, "th") for text in ("Share of draws won", *_DOUBTS.values())]]
    for item in shown:
        shares = [getattr(item, name) for name in _DOUBTS]
        bars = [bar_cell(100 * share, _percent(share)) for share in shares]
        lines.append([cell(escape(item.row.model.id)), *bars])
    method_note = (
        f"{SAMPLES} draws. Each weight varies by a factor of up to {SPREAD:g} either way; each "
        "unrated criterion is low, medium or high with equal chance."
    )
    if len(able) < len(usable):
        method_note += f" Only the {len(able)} {able[0].standing} models take part."
    note = paragraph(method_note, "opacity:0.75;font-size:90%")
    return heading + rows_html(lines) + _lead_html(able) + note


def _uncontested(usable: Sequence[Ranked], able: Sequence[Ranked]) -> str:
    if not able:
        if usable and usable[-1].standing == "thin":
            return "Every candidate with parameters is thin or too far"
        return "No candidate with parameters is near enough"
    first = able[0]
    if first.standing == "stated":
        return f"The choice of {first.model.id} is stated"
    if len(usable) == 1:
        return f"Only {first.model.id} has parameters"
    return f"No other model with parameters fits as well as {first.model.id}"


def _lead_html(able: Sequence[Ranked]) -> str:
    """The draws mislead about a winner that leads for the set's sake, or only in a tie."""
    first = able[0]
    best = min(able, key=lambda r: (-r.score, among_equals(r)))
    if best is not first:
        return paragraph(
            f"The draws judge this class alone. The ranking puts {first.model.id} ahead of "
            f"{best.model.id} to keep the set to one study or damage scale."
        )
    tied = [row.model.id for row in able[1:] if row.score == first.score]
    if not tied:
        return ""
    more = f" and {len(tied) - 1} more" * (len(tied) > 1)
    return paragraph(f"Only the rule for ties puts it ahead of {tied[0]}{more}.")


def curves_html(rivals: Sequence[Ranked], chosen: Model | None) -> str:
    """The leaders and the `chosen` model, with a plot for each intensity measure."""
    models = [row.model for row in rivals if row.model.curve][:_CURVES]
    models += [chosen] if chosen and chosen not in models else []
    warnings = [paragraph(f"Warning, {m.id}: {text}") for m in models for text in warnings_of(m)]
    plots = "".join(map(_plot_html, by_axes(models)))
    return title("Curves of the leaders") + plots + "".join(warnings) if models else ""


def _plot_html(models: Sequence[Model]) -> str:
    names = ", ".join(model.id for model in models)
    try:
        ax = plot_models(models, new_axes(height_in=3.2))
    except FragilisError as error:
        return paragraph(f"{names} cannot be drawn: {error}")
    if len(models) == 1:
        ax.set_title(models[0].ref, fontsize="medium")
    return image_html(image_bytes(ax), f"Curves of {names}")


def _percent(share: float) -> str:
    """Rounding must not turn `nearly always` into `always`."""
    if 0 < share < 0.01 or 0.99 < share < 1:
        return "<1 %" if share < 0.5 else ">99 %"
    return f"{100 * share:.0f} %"
