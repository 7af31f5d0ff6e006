"""Ranking rows as a grid of criteria, with bars for the scores. All text is escaped."""

from collections.abc import Mapping, Sequence
from html import escape
from itertools import groupby
from operator import itemgetter
from typing import Any

from catalog.display.html import verbatim
from catalog.display.table import Table

Row = Mapping[str, Any]

# Styles are inline, since JupyterLab drops style sheets from a notebook that it does not trust.
_CELL = "padding:3px 5px;line-height:1.3;vertical-align:middle;max-width:none"
_LEVELS = {
    "high": ("H", "background-color:#1f6f8b;color:#fff"),
    "medium": ("M", "background-color:#a5cfdd;color:#111"),
    "low": ("L", "background-color:#f6e3c5;color:#111"),
    "unrated": ("?", "background-color:#e4e4e4;color:#111"),
    "na": ("–", "color:#888"),
}
_HEADINGS = {
    "geography": "geo",
    "intensity_measure": "IM",
    "uncertainties": "unc",
    "first_principles": "prin",
    "impact_observations": "imp",
    "im_observations": "obs",
    "class_constraint": "cls",
    "data_quantity": "qty",
    "fidelity": "fid",
    "aggregation": "agg",
}
_KEY = (
    "H high, M medium, L low, ? unrated (counts as low), – does not apply. "
    "Point at a cell for its criterion and reason, and at a model for the reason for its rank."
)
_GROUP = itemgetter("class", "hazard", "kind", "loss")
_MOST_GROUPS = 8
_MOST_ROWS = 8


class RankingTable(Table):
    """What `rank` returns. It shows itself as grids; whatever is made from it is a plain table."""

    _metadata = ["_as_ranked"]
    _as_ranked: Any = None

    @classmethod
    def of(cls, table: Any) -> "RankingTable":
        ranking = cls(table)
        ranking._as_ranked = Table(table).copy()
        return ranking

    def _repr_html_(self) -> str | None:
        # The grids would hide a column that the user has added, or misread one that was changed.
        if self.empty or not self.equals(self._as_ranked):
            return super()._repr_html_()
        rows: list[Any] = self.to_dict("records")
        groups = [list(members) for _, members in groupby(rows, _GROUP)]
        parts = [f"<h5>{escape(heading(group[0]))}</h5>{grid_html(group)}" for group in groups]
        if more := len(groups[_MOST_GROUPS:]):
            parts[_MOST_GROUPS:] = [f"<p>And {more} more: choose a hazard or a class.</p>"]
        size = f"A DataFrame of {len(self)} rows and {len(self.columns)} columns."
        return verbatim(*parts, key_html(size))


def heading(row: Row) -> str:
    return "{}: {} {} ({})".format(*_GROUP(row)).removesuffix(" ()")


def key_html(more: str = "") -> str:
    return f'<p style="opacity:0.75;font-size:90%;line-height:1.4">{_KEY} {escape(more)}</p>'


def grid_html(rivals: Sequence[Row], most: int = _MOST_ROWS) -> str:
    """The leading rivals, the first with parameters, any pinned or passed over, and the doubts."""
    first = next((row for row in rivals if row["has_curve"]), None)
    thin = next((row for row in rivals if row["thin"] and row["grade"] != "uncovered"), None)
    shown = [
        row
        for row in rivals
        if row["rank"] <= most or row["pinned"] or row["passed_over"] or row is first or row is thin
    ]
    names = list(rivals[0]["reasons"])
    head = [cell(text, "th") for text in ("", "Model", "Score")]
    narrow = "text-align:center;font-size:85%;padding:3px 2px;min-width:20px"
    head += [cell(escape(_HEADINGS.get(name, name)), "th", narrow, name) for name in names]
    lines = [head, *(_line(row, names) for row in shown)]
    notes = [f"And {len(rivals) - len(shown)} more."] * (len(rivals) > len(shown))
    notes += [f"Caution: {rivals[0]['caution']}"] * bool(rivals[0]["caution"])
    notes += [f"{thin['id']}: {thin['reason']}"] if thin else []
    paragraphs = (f'<p style="line-height:1.4">{escape(note)}</p>' for note in notes)
    return rows_html(lines) + "".join(paragraphs)


def rows_html(lines: Sequence[Sequence[str]]) -> str:
    rows = "".join(f"<tr>{''.join(line)}</tr>" for line in lines)
    style = "border-collapse:separate;border-spacing:1px;table-layout:auto;margin-left:0"
    return f'<div style="overflow-x:auto"><table style="{style}">{rows}</table></div>'


def cell(html: str, tag: str = "td", style: str = "text-align:left", title: str = "") -> str:
    hint = f' title="{escape(title)}"' if title else ""
    return f'<{tag} style="{_CELL};{style}"{hint}>{html}</{tag}>'


def bar_cell(percent: float, text: str, title: str = "") -> str:
    """A bar on a track from 0 to 100, and its value."""
    box = "display:inline-block;height:10px;vertical-align:middle"
    filled = round(0.6 * percent)
    bars = (
        f'<span style="{box};width:{filled}px;background-color:#1f6f8b"></span>'
        f'<span style="{box};width:{60 - filled}px;background-color:#e4e4e4"></span>'
    )
    return cell(f"{bars} {escape(text)}", style="text-align:left;white-space:nowrap", title=title)


def _line(row: Row, criteria: Sequence[str]) -> list[str]:
    marks = {
        row["grade"]: True,
        row["standing"]: row["standing"] != "relevant",
        f"one of a mix of {len(row['mix'])}": len(row["mix"]) > 1,
        "implausible": bool(row["implausible"]),
        "pinned": row["pinned"],
        "derived": row["derived"],
        "no parameters": not row["has_curve"],
        "model-labelled": "model-labelled" in row["basis"].values(),
    }
    remarks = ", ".join(mark for mark, holds in marks.items() if holds)
    name = f"{escape(row['id'])}<br><small><em>{escape(remarks)}</em></small>"
    cells = [
        cell(str(row["rank"])),
        cell(name, title=f"{row['title']}. {row['source']}. {row['reason']}"),
        bar_cell(row["score"], f"{row['score']:.1f}"),
    ]
    for criterion in criteria:
        basis = row["basis"][criterion]
        letter, colours = _LEVELS["unrated" if basis == "unrated" else row[criterion]]
        reason = f"{criterion} ({basis}): {row['reasons'][criterion]}"
        cells.append(cell(letter, style=f"text-align:center;{colours}", title=reason))
    return cells
