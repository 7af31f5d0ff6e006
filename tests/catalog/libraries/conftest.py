import hashlib

import pytest

from catalog.libraries.pins import PinnedFile


@pytest.fixture
def own_mirror(tmp_path, monkeypatch):
    """An empty folder that serves as the mirror."""
    (folder := tmp_path / "mirror").mkdir()
    monkeypatch.setenv("FRAGILIS_MIRROR", str(folder))
    return folder


@pytest.fixture
def put(own_mirror):
    """Write a file of invented content into that mirror, and give its pin."""

    def write(path, content, part=""):
        content = content.encode() if isinstance(content, str) else content
        digest = hashlib.sha256(content).hexdigest()
        pin = PinnedFile("someone/models/0a1b", path, len(content), digest, part)
        (file := own_mirror / pin.address).parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
        return pin

    return write
