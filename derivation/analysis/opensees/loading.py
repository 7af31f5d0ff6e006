"""Importing OpenSeesPy on a machine that has no linear-algebra libraries of its own."""

import contextlib
import ctypes
import functools
import importlib
import importlib.util
import os
from pathlib import Path
from typing import Any

from catalog.errors import RunError

# In order of dependence. The Linux wheel ships them, but its loader does not find them all.
_BUNDLED_LIBRARIES = ("libquadmath.so.0", "libgfortran.so.4", "libblas.so.3")


@functools.cache
def load_opensees() -> Any:
    """The module `openseespy.opensees`. It holds one model for the whole process."""
    _load_bundled_libraries()
    try:
        return importlib.import_module("openseespy.opensees")
    except (ImportError, RuntimeError) as error:
        cause: BaseException = error
        while cause.__context__:
            cause = cause.__context__
        raise RunError(
            f"OpenSeesPy cannot be loaded ({cause}). Reinstall it with "
            "`pip install --force-reinstall openseespy`; it needs a 64-bit Python."
        ) from error


def new_model(dimensions: int, degrees_of_freedom: int) -> Any:
    """OpenSees with an empty model of that many dimensions and degrees of freedom per node."""
    ops = load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", dimensions, "-ndf", degrees_of_freedom)
    return ops


def _load_bundled_libraries() -> None:
    package = importlib.util.find_spec("openseespylinux")
    if package is None or package.origin is None:
        return
    for name in _BUNDLED_LIBRARIES:
        # Other releases ship other libraries; the import then says what is really missing.
        with contextlib.suppress(OSError):
            ctypes.CDLL(str(Path(package.origin).parent / "lib" / name), mode=os.RTLD_GLOBAL)
