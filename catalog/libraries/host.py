"""Asking a web server for files, with a bounded patience for its failures and rate limits."""

import time
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path
from threading import Event
from typing import Any
from urllib.parse import quote

import httpx
import tenacity

from catalog.errors import DownloadError
from catalog.libraries.pins import MIRROR_VARIABLE, AbsentError, PinnedFile

ATTEMPTS = 4
FIRST_WAIT_S = 1.0
LONGEST_WAIT_S = 60.0

_TIMEOUT = httpx.Timeout(30, connect=10)
_NO_PROXY = ("all://localhost", "all://127.0.0.1", "all://[::1]")
_PASSING = (408, 429, 500, 502, 503, 504)
_ADVICE = (
    f"Try again later, which keeps the files that arrived, or set {MIRROR_VARIABLE} to a folder or "
    "URL with a copy."
)


class _PassingError(Exception):
    """A failure that may be gone at the next attempt, or after the wait that the server names."""


class Host:
    """One pool of connections, which threads share. `stop` ends their waiting."""

    def __init__(self, url: str, bar: Any, stop: Event) -> None:
        self._bar, self._stop, self._not_before = bar, stop, 0.0
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise DownloadError(f"{MIRROR_VARIABLE} must be a folder, or an http or https URL.")
        # Messages must not show a password.
        self._name = str(address.copy_with(userinfo=b"", query=None)).rstrip("/")
        self._client = httpx.Client(
            base_url=address,
            timeout=_TIMEOUT,
            follow_redirects=True,
            mounts=dict.fromkeys(_NO_PROXY),
        )

    def close(self) -> None:
        self._client.close()

    def copy(self, file: PinnedFile, target: Path) -> None:
        attempts = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(_PassingError),
            stop=tenacity.stop_after_attempt(ATTEMPTS) | tenacity.stop_when_event_set(self._stop),
            wait=tenacity.wait_exponential(FIRST_WAIT_S),
            sleep=self._pause,
            reraise=True,
        )
        try:
            content = attempts(self._get, file)
        except _PassingError as error:
            raise DownloadError(
                f"{file.path} could not be downloaded from {self._name} in {ATTEMPTS} attempts: "
                f"{error}. {_ADVICE}"
            ) from None
        target.write_bytes(content)

    def _pause(self, seconds: float) -> None:
        self._stop.wait(seconds)

    def _get(self, file: PinnedFile) -> bytes:
        # A rate limit is on the user, so it holds back every thread.
        while (left := self._not_before - time.monotonic()) > 0 and not self._stop.is_set():
            self._pause(left)
        if self._stop.is_set():
            raise _PassingError("stopped")
        content = bytearray()
        try:
            with self._client.stream("GET", quote(file.address)) as response:
                self._require_success(response, file)
                for piece in response.iter_bytes():
                    content += piece
                    self._bar.update(len(piece))
                    if len(content) > file.size or self._stop.is_set():
                        break  # It cannot have the pinned hash, and might never end.
        except httpx.HTTPError as error:
            self._bar.update(-len(content))
            raise _PassingError(str(error).rstrip(".") or type(error).__name__) from None
        return bytes(content)

    def _require_success(self, response: httpx.Response, file: PinnedFile) -> None:
        if (status := response.status_code) == 200:
            return
        answer = f"{status} {httpx.codes.get_reason_phrase(status)}".strip()
        if status == 404:
            self._bar.update(file.size)
            raise AbsentError(f"{self._name} has no {file.address} ({answer}). {_ADVICE}")
        wait_s = _retry_after_s(response.headers.get("Retry-After", ""))
        # GitHub also tells of a rate limit with 403.
        if status not in _PASSING and not (status == 403 and wait_s):
            raise DownloadError(f"{self._name} refused {file.path} with {answer}. {_ADVICE}")
        if wait_s > LONGEST_WAIT_S:
            raise DownloadError(
                f"{self._name} answered {answer}, and asks to wait {wait_s:.0f} s. {_ADVICE}"
            )
        self._not_before = max(self._not_before, time.monotonic() + wait_s)
        raise _PassingError(f"it answered {answer}")


def _retry_after_s(header: str) -> float:
    """The header gives seconds or a date."""
    try:
        return max(0.0, float(header))
    except ValueError:
        date = parsedate_tz(header)
        return max(0.0, mktime_tz(date) - time.time()) if date else 0.0
