"""From templates to responses. Every value is escaped, and no page may run script."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from http import HTTPStatus
from typing import Annotated, Any
from urllib.parse import quote, urlencode

from fastapi import Query, Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from catalog.thin import warnings_of
from catalog.version import __version__
from fragilis.service.pages.sessions import cookie, new_name, sessions_of, set_cookie

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; frame-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}

PageNumber = Annotated[int, Query(ge=1)]


@dataclass(frozen=True)
class Leaf:
    """One page of a long list. `first` counts from 1."""

    rows: Sequence[Any]
    number: int
    last_number: int
    first: int
    total: int


def leaf(rows: Sequence[Any], number: int, size: int = 25) -> Leaf:
    """Past the end this is the last page, since a list may shrink while it is read."""
    last = max(1, math.ceil(len(rows) / size))
    start = (min(number, last) - 1) * size
    return Leaf(rows[start : start + size], min(number, last), last, start + 1, len(rows))


def link(path: str, **query: Any) -> str:
    """An address of ours. Empty values are left out, and a list repeats its name."""
    given = urlencode({name: value for name, value in query.items() if value}, doseq=True)
    return quote(path, safe="/@") + (f"?{given}" if given else "")


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    return f"{value:.6g}" if isinstance(value, float) else "" if value is None else str(value)


TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    lstrip_blocks=True,
)
TEMPLATES.globals.update(link=link, version=__version__, warnings_of=warnings_of)
TEMPLATES.filters.update(
    shown=_shown,
    zip=zip,
    words=lambda term: (term or "").replace("_", " "),
    heading=lambda term: term.replace("_", " ").capitalize().replace("Im ", "IM "),
    moment=lambda time: f"{time[:10]} {time[11:16]} UTC",
)


def render(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    sessions = sessions_of(request)
    session, notice = sessions.find(request), ""
    if session:
        notice, session.notice = session.notice, ""
    name = cookie(request) or new_name()
    path, query = request.scope["path"], request.query_params
    shared = {
        "caller": session and session.caller,
        "role": session.caller.role if session else "reader",
        "form_key": sessions.form_key(name),
        "notice": notice,
        "error": "",
        "path": path,
        "query": query,
        "here": _return_address(request),
        "page_link": lambda n: f"{link(path)}?{_with_page(query.multi_items(), n)}",
    }
    text = TEMPLATES.get_template(template).render(shared | values)
    response = HTMLResponse(text.encode(errors="replace"), status, HEADERS)
    # Only those who come to sign in get a cookie.
    if template == "sign_in.html" and not cookie(request):
        set_cookie(request, response, name)
    return response


def _return_address(request: Request) -> str:
    """Where signing in leads back to. The target of a form is no page."""
    if request.method != "GET":
        return getattr(request.state, "next", "/review")
    query = request.query_params
    return link(request.scope["path"]) + (f"?{query}" if query else "")


def _with_page(query: list[tuple[str, str]], number: int) -> str:
    return urlencode([*((k, v) for k, v in query if v and k != "page"), ("page", number)])


def error_page(request: Request, status: int, message: str) -> Response:
    """A refusal, with the sign-in form where a token would help."""
    if status in (401, 429):
        return render(request, "sign_in.html", status, error=message)
    heading = HTTPStatus(status).phrase.capitalize() if status != 422 else "That cannot be done"
    return render(request, "error.html", status, heading=heading, error=message)
