"""The folder for what can be fetched or computed again: downloads, analyses and runs."""

import os
from contextlib import suppress
from pathlib import Path

CACHE_VARIABLE = "FRAGILIS_CACHE"


def cache_folder() -> Path:
    """$FRAGILIS_CACHE, or the user's cache directory."""
    import platformdirs

    return Path(os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_path("fragilis"))


def downloads_folder() -> Path:
    """The part of the cache that holds pinned files, laid out like a mirror."""
    return cache_folder().expanduser().absolute() / "libraries"


def share_downloads(other_cache: Path) -> None:
    """Let an empty cache use these downloads. Where links cannot be made, it fetches its own."""
    with suppress(OSError):
        (folder := downloads_folder()).mkdir(parents=True, exist_ok=True)
        (other_cache / folder.name).symlink_to(folder, target_is_directory=True)
