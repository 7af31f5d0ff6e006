"""A model as an HTML fragment that needs no other file. All text is escaped."""

import base64
from collections.abc import Iterable, Mapping
from html import escape

from catalog.display.facts import facts, parameter_tables, remarks
from catalog.entry import Entry

_LEFT = 'style="text-align:left;vertical-align:top"'
_CAPTION = 'style="text-align:left;font-weight:600"'


def model_html(model: Entry) -> str:
    """Title, plot, description, remarks and parameters."""
    described = [*facts(model).items(), *remarks(model)]
    rows = "".join(
        f"<tr><th {_LEFT}>{escape(heading)}</th><td {_LEFT}>{escape(text)}</td></tr>"
        for heading, text in described
    )
    parts = [f"<h4>{escape(model.title)}</h4>", f"<table>{rows}</table>"]
    if model.curve:
        from catalog.display.plots import image_bytes, new_axes, plot_model

        parts.insert(1, image_html(image_bytes(plot_model(model, new_axes())), model.title))
        parts += [table_html(table, title) for title, table in parameter_tables(model.curve)]
    return verbatim(*parts)


def verbatim(*parts: str) -> str:
    """Join fragments so that MathJax, old or new, leaves their dollars and brackets alone."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def image_html(png: bytes, description: str) -> str:
    return (
        f'<img src="data:image/png;base64,{base64.b64encode(png).decode()}" '
        f'alt="{escape(description)}" style="width:640px;max-width:100%">'
    )


def table_html(rows: Iterable[Mapping[str, object]], caption: str = "") -> str:
    if not (rows := list(rows)):
        return ""
    head = "".join(f"<th {_LEFT}>{escape(name)}</th>" for name in rows[0])
    body = "".join(f"<tr>{''.join(map(_cell, row.values()))}</tr>" for row in rows)
    title = f"<caption {_CAPTION}>{escape(caption)}</caption>" if caption else ""
    return f"<table>{title}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _cell(value: object) -> str:
    text = f"{value:.6g}" if isinstance(value, float) else "" if value is None else str(value)
    return f"<td {_LEFT}>{escape(text)}</td>"
