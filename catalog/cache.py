"""The folder for what can be fetched or computed again: downloads, analyses and runs."""

import os
from pathlib import Path

CACHE_VARIABLE = "FRAGILIS_CACHE"


def cache_folder() -> Path:
    """$FRAGILIS_CACHE, or the user's cache directory."""
    import platformdirs

    return Path(os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_path("fragilis"))
