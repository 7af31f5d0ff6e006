"""Executing a notebook with papermill, in a kernel that is this interpreter."""

import logging
import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from catalog import errors
from derivation.analysis.runner.backends import SCHEDULER_VARIABLE
from fragilis.running.injection import inject
from fragilis.running.notebooks import INJECTED, Notebook

_KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
_CONTROL = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_LONGEST_SOCKET_PATH = 90

# The user's own modules stay importable, but after ours, whose names are common. IPython's
# exit() would let the cell, and perhaps the next ones, go on.
_STARTUP = """
import sys, warnings
sys.path += {folders!r}
warnings.formatwarning = lambda message, *_, **__: f"Warning: {{message}}\\n"
get_ipython().ask_exit = sys.exit
del sys, warnings
"""

# A dead kernel is ours to report: after Ctrl-C it is no failure.
logging.getLogger("papermill").addFilter(lambda entry: "Kernel died" not in entry.getMessage())
# Ctrl-C abandons nbclient's tasks, and asyncio would print a traceback for each that then ends.
logging.getLogger("asyncio").addFilter(
    lambda entry: "coro=<NotebookClient." not in entry.getMessage()
)


def execute(
    notebook: Notebook, parameters: Mapping[str, Any], scratch: Path, variables: Mapping[str, str]
) -> tuple[Any, str | None]:
    """The executed notebook, and why it failed if it did. Its standard error becomes ours."""
    source = inject(notebook, parameters)
    source.metadata.kernelspec = nbformat.from_dict(_KERNELSPEC)
    # papermill fills braces in its paths from the parameters, so they are escaped.
    output = scratch / "executed.ipynb"
    failure = None
    with (scratch / "kernel.log").open("w+", errors="replace") as log:
        try:
            papermill.execute_notebook(
                source,
                str(output).replace("{", "{{").replace("}", "}}"),
                progress_bar=False,
                stderr_file=_Terminal(),
                start_timeout=300,
                kernel_manager_class=_manager(notebook, scratch, variables, log),
                # A cluster's workers are stopped by the kernel, which needs a moment for that.
                shutdown_kernel="graceful" if variables.get(SCHEDULER_VARIABLE) else "immediate",
            )
        except papermill.PapermillExecutionError as error:
            failure = _cause(error)
        except (DeadKernelError, RuntimeError) as error:
            log.seek(0)
            failure = f"Python ended unexpectedly ({error}). {log.read()[-500:]}".strip()
    executed = nbformat.read(output, as_version=4) if output.exists() else source
    failure = failure or _early_exit(executed)
    return _tidy(executed), failure


def _manager(notebook: Notebook, scratch: Path, variables: Mapping[str, str], log: Any) -> type:
    folders = [str(Path.cwd()), *([] if notebook.bundled else [str(notebook.path.parent)])]
    startup = scratch / "startup.py"
    startup.write_text(_STARTUP.format(folders=folders), encoding="utf-8")
    # Not ipykernel_launcher, which drops the current folder even from PYTHONPATH.
    command = [sys.executable, "-P", "-m", "ipykernel", "-f", "{connection_file}"]
    environment = {
        # A log is not redrawn, so it gets fewer progress lines.
        "TQDM_MININTERVAL": "0.25" if sys.stderr.isatty() else "5",
        **os.environ,
        **variables,
        "IPYTHONDIR": str(scratch / "ipython"),  # no personal start-up files in a recorded run
        "PYTHONSTARTUP": str(startup),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    }

    class ThisInterpreter(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            argv = [*command, "--IPKernelApp.ignore_cwd=True"]
            return KernelSpec(argv=argv, language="python", display_name="Python 3")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            if os.name == "posix" and len(os.fsencode(scratch)) < _LONGEST_SOCKET_PATH:
                # Private to the user, and no race for free ports between runs side by side.
                self.transport, self.ip = "ipc", str(scratch / "kernel")
                self.cache_ports = False
            self.connection_file = str(scratch / "kernel.json")
            await super().start_kernel(**options, env=environment, stdout=log, stderr=log)

    return ThisInterpreter


class _Terminal:
    """Passes on progress and warnings, without escape sequences."""

    def write(self, text: str) -> None:
        sys.stderr.write(_CONTROL.sub("", text))

    def flush(self) -> None:
        sys.stderr.flush()


def _cause(error: Any) -> str:
    ours, names = [errors.FragilisError], set()
    while ours:
        names.add(ours[-1].__name__)
        ours += ours.pop().__subclasses__()
    if error.ename in names:
        return str(error.evalue)
    return f"{error.ename} in cell [{error.exec_count}]: {error.evalue}"


def _early_exit(executed: Any) -> str | None:
    """papermill takes `sys.exit()` and `sys.exit(0)` for success."""
    for cell in executed.cells:
        if any(output.output_type == "error" for output in cell.get("outputs", [])):
            return (
                f"It exits in cell [{cell.execution_count}], before its end. "
                "Let every cell finish: use `if` in place of exit()."
            )
    return None


def _tidy(executed: Any) -> Any:
    """Keep only the last state of each progress bar, and no temporary path or cell of ours."""
    executed.cells = [c for c in executed.cells if INJECTED not in c.metadata.get("tags", [])]
    for key in ("input_path", "output_path"):
        executed.metadata.get("papermill", {}).pop(key, None)
    for cell in executed.cells:
        merged: list[Any] = []
        for output in cell.get("outputs", []):
            if merged and "name" in output and merged[-1].get("name") == output.name:
                output.text = merged.pop().text + output.text
            if "name" in output:
                output.text = re.sub(r"[^\n\r]*\r(?!\n)", "", output.text)
            merged.append(output)
        if merged:
            cell.outputs = merged
    return executed
