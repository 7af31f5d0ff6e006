"""JupyterLab on the loopback address, with this interpreter as its Python kernel."""

import os
import secrets
import sys
import sysconfig
from collections.abc import Callable, Mapping
from pathlib import Path

from ipykernel.kernelspec import RESOURCES
from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyterlab.labapp import LabApp

from catalog.cache import CACHE_VARIABLE, cache_folder
from catalog.errors import InvalidInputError
from fragilis.running.delivery import DELIVERY_VARIABLE

_FIRST_PAGE = "lab/tree/guides/1-first-tour.ipynb"


class Kernels(KernelSpecManager):
    """The user's kernels, except that `python3`, which every notebook asks for, is ours."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {**super().find_kernel_specs(), NATIVE_KERNEL_NAME: str(RESOURCES)}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name.lower() != NATIVE_KERNEL_NAME:
            return super().get_kernel_spec(kernel_name)
        return KernelSpec(
            argv=[sys.executable, "-P", "-m", "fragilis.lab.kernel", "-f", "{connection_file}"],
            env={"MPLBACKEND": "module://matplotlib_inline.backend_inline"},
            display_name="Python 3 (Fragilis)",
            language="python",
            metadata={"debugger": True},
            resource_dir=str(RESOURCES),
        )


def serve(
    folder: Path,
    variables: Mapping[str, str],
    *,
    port: int | None,
    browser: bool,
    announce: Callable[[str], None],
) -> None:
    """Run until interrupted. Kernels inherit `variables`; `announce` gets the address to open."""
    os.environ.update(variables)
    os.environ.pop(DELIVERY_VARIABLE, None)
    # A kernel starts in its notebook's folder, where a relative path would mean another place.
    os.environ[CACHE_VARIABLE] = str(cache_folder().absolute())
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    token = secrets.token_hex(24)
    # As arguments they override the user's Jupyter settings. No other process sees them.
    arguments = [f"--{name}={value}" for name, value in _settings(folder, port, browser).items()]
    try:
        server = LabApp.initialize_server(argv=[*arguments, f"--IdentityProvider.token={token}"])
    except SystemExit:
        raise InvalidInputError(
            "JupyterLab did not start, for the reason above. If the port is taken, give another "
            "--port or none."
        ) from None
    server.io_loop.add_callback(announce, f"{server.connection_url}{_FIRST_PAGE}?token={token}")
    server.start()


def _settings(folder: Path, port: int | None, browser: bool) -> dict[str, object]:
    return {
        "ServerApp.ip": "127.0.0.1",
        **({} if port is None else {"ServerApp.port": port, "ServerApp.port_retries": 0}),
        "ServerApp.root_dir": folder,
        "ServerApp.allow_root": True,  # as in most containers
        "ServerApp.log_level": "WARN",
        "ServerApp.open_browser": browser,
        "ServerApp.kernel_spec_manager_class": f"{__name__}.{Kernels.__name__}",
        "MappingKernelManager.default_kernel_name": NATIVE_KERNEL_NAME,
        "LabApp.open_browser": browser,
        "LabApp.default_url": f"/{_FIRST_PAGE}",
        # Tabs left open in another folder would not be found in this one.
        "LabApp.workspaces_dir": folder / ".workspaces",
        # Nothing is fetched from the internet.
        "LabApp.news_url": None,
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",
    }
