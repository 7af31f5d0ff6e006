"""Pinned files from a folder, and from a server on loopback that fails in the usual ways."""

import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import unquote

import pytest

from catalog.cache import cache_folder
from catalog.errors import DownloadError
from catalog.libraries import download, host
from catalog.libraries.download import fetch

CONTENT = b"level,loss\n0.1,0.2\n"
NOW = 1_800_000_000


@pytest.fixture
def pin(put):
    return put("a folder/curve+1.csv", CONTENT)


@pytest.fixture
def server(own_mirror, monkeypatch):
    """Serves the mirror, after giving each of `answers` once: (status, headers, body)."""
    state = SimpleNamespace(answers=[], asked=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(self.path)
            file = own_mirror / unquote(self.path).removeprefix("/copy/")
            usual = (200, {}, file.read_bytes()) if file.is_file() else (404, {}, b"")
            status, headers, body = state.answers.pop(0) if state.answers else usual
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listener:
        thread = threading.Thread(target=listener.serve_forever, args=(0.01,))
        thread.start()
        state.url = f"http://127.0.0.1:{listener.server_port}/copy"
        monkeypatch.setenv("FRAGILIS_MIRROR", state.url)
        yield state
        listener.shutdown()
        thread.join()


@pytest.fixture
def waits(monkeypatch):
    """The pauses that were asked for, which pass at once on a clock of their own."""
    paused = []
    clock = SimpleNamespace(monotonic=lambda: sum(paused), time=lambda: NOW + sum(paused))
    monkeypatch.setattr(host, "time", clock)
    monkeypatch.setattr(host.Host, "_pause", lambda self, seconds: paused.append(seconds))
    return paused


def kept():
    return [file for file in cache_folder().rglob("*") if file.is_file()]


def test_a_file_is_downloaded_once_with_a_progress_bar(pin, server, capsys):
    assert fetch("Ours", [pin])[pin].read_bytes() == CONTENT
    shown = capsys.readouterr()
    assert not shown.out and "Downloading Ours: 100%" in shown.err
    assert kept() == [fetch("Ours", [pin])[pin]]
    assert len(server.asked) == 1 and not capsys.readouterr().err


def test_a_damaged_file_in_the_cache_is_fetched_again(pin, server):
    fetch("Ours", [pin])[pin].write_bytes(CONTENT[:-3])
    assert fetch("Ours", [pin])[pin].read_bytes() == CONTENT


@pytest.mark.parametrize("changed", [CONTENT.replace(b"0.2", b"0.3"), CONTENT * 9, b""])
@pytest.mark.parametrize("served", [False, True])
def test_a_changed_file_is_refused_and_not_kept(pin, own_mirror, request, served, changed):
    if served:
        request.getfixturevalue("server")
    (own_mirror / pin.address).write_bytes(changed)
    with pytest.raises(
        DownloadError, match=r"Ours was not imported.*curve\+1.csv.*SHA-256 differs"
    ):
        fetch("Ours", [pin], optional=[pin])
    assert kept() == []


@pytest.mark.parametrize(
    ("status", "after", "waited"),
    [
        (429, "7", 7),
        (503, formatdate(NOW + 30, usegmt=True), 30),
        (403, "5", 5),
        (429, "soon", 1),
        (503, "-4", 1),
    ],
)
def test_a_rate_limit_is_waited_out(pin, server, waits, status, after, waited):
    server.answers.append((status, {"Retry-After": after}, b""))
    assert fetch("Ours", [pin])[pin].read_bytes() == CONTENT
    assert (sum(waits), len(server.asked)) == (waited, 2)


def test_a_long_wait_is_left_to_the_user(pin, server, waits):
    server.answers.append((429, {"Retry-After": 3600}, b""))
    with pytest.raises(DownloadError, match="429 Too Many Requests, and asks to wait 3600 s"):
        fetch("Ours", [pin])
    assert (waits, len(server.asked)) == ([], 1)


def test_retries_are_bounded_and_a_failure_is_no_absence(pin, server, waits):
    server.answers += [(503, {}, b"")] * 9
    with pytest.raises(DownloadError, match=r"4 attempts: it answered 503.*FRAGILIS_MIRROR"):
        fetch("Ours", [pin], optional=[pin])
    assert (waits, len(server.asked), kept()) == ([1, 2, 4], 4, [])


def test_a_broken_transfer_is_repeated(pin, server, waits):
    server.answers.append((200, {"Content-Length": len(CONTENT)}, CONTENT[:5]))
    assert fetch("Ours", [pin])[pin].read_bytes() == CONTENT


def test_a_refusal_is_not_repeated_and_shows_no_password(pin, server, monkeypatch):
    monkeypatch.setenv("FRAGILIS_MIRROR", server.url.replace("//", "//me:secret@") + "/")
    server.answers.append((401, {}, b""))
    with pytest.raises(DownloadError, match="401 Unauthorized") as refusal:
        fetch("Ours", [pin])
    assert "secret" not in str(refusal.value)
    assert server.asked == ["/copy/someone/models/0a1b/a%20folder/curve%2B1.csv"]


def test_one_failure_stops_the_other_requests(put, server):
    pins = [put(f"{number}.csv", CONTENT) for number in range(60)]
    server.answers += [(401, {}, b"")] * 60
    with pytest.raises(DownloadError):
        fetch("Ours", pins)
    assert len(server.asked) <= 4


def test_only_a_mirror_may_lack_a_file(pin, put, own_mirror, server, monkeypatch):
    absent = put("absent.csv", CONTENT)
    (own_mirror / absent.address).unlink()
    assert list(fetch("Ours", [pin, absent], optional=[absent])) == [pin]
    with pytest.raises(DownloadError, match=r"has no someone/models/0a1b/absent.csv"):
        fetch("Ours", [pin, absent])
    monkeypatch.setattr(download, "HOST", server.url)
    monkeypatch.setenv("FRAGILIS_MIRROR", "")
    with pytest.raises(DownloadError, match="404 Not Found"):
        fetch("Ours", [pin, absent], optional=[absent])


def test_a_mirror_may_be_a_file_url_or_a_copy_of_the_cache(pin, own_mirror, tmp_path, monkeypatch):
    monkeypatch.setenv("FRAGILIS_MIRROR", own_mirror.as_uri())
    fetch("Ours", [pin])
    copy = (cache_folder() / "libraries").rename(tmp_path / "carried")
    monkeypatch.setenv("FRAGILIS_MIRROR", str(copy))
    assert fetch("Ours", [pin])[pin].read_bytes() == CONTENT


def test_a_wrong_setting_is_named(pin, own_mirror, monkeypatch):
    for mirror, cause in {
        f"{own_mirror}-typo": "FRAGILIS_MIRROR names .*-typo, which is no folder",
        "http://": "FRAGILIS_MIRROR must be a folder, or an http or https URL",
    }.items():
        monkeypatch.setenv("FRAGILIS_MIRROR", mirror)
        with pytest.raises(DownloadError, match=cause):
            fetch("Ours", [pin], optional=[pin])
    monkeypatch.setenv("FRAGILIS_MIRROR", str(own_mirror))
    monkeypatch.setenv("FRAGILIS_CACHE", str(own_mirror / pin.address))
    with pytest.raises(DownloadError, match="Set FRAGILIS_CACHE to a folder"):
        fetch("Ours", [pin])
