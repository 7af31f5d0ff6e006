"""Worker processes that can crash, hang or leak without harm to each other.

The standard pools fail every running task when one process dies, and cannot end a task that
hangs. Here each thread, of this process or of a Dask worker, drives one process of its own.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from catalog.errors import RunError
from derivation.analysis.runner.outcome import Outcome, Status

Analyse = Callable[[Sequence[Any]], Sequence[Outcome]]

# OpenSees leaks memory with every model, so a process is replaced after either of these.
RECYCLE_AFTER_BATCHES = 200
RECYCLE_AFTER_S = 60.0

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"
)


class Worker:
    """One process. What it prints is kept out of sight, and quoted if it fails."""

    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "derivation.analysis.runner.worker", *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**os.environ, **_ONE_THREAD, "MPLBACKEND": "Agg"},
        )
        self._started, self._batches, self._timed_out = time.monotonic(), 0, False

    @property
    def spent(self) -> bool:
        return (
            self._timed_out
            or self._process.poll() is not None
            or self._batches >= RECYCLE_AFTER_BATCHES
            or time.monotonic() - self._started > RECYCLE_AFTER_S
        )

    def analyse(self, request: bytes, count: int, timeout_s: float | None) -> list[Outcome]:
        """The outcomes of a pickled function and its `count` tasks."""
        self._batches += 1
        self._log.truncate(0)
        self._log.seek(0)
        alarm = threading.Timer(timeout_s or threading.TIMEOUT_MAX, self._time_out)
        alarm.daemon = True
        alarm.start()
        try:
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            answer = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            return [self._lost(timeout_s)] * count
        finally:
            alarm.cancel()
        if "error" in answer:
            raise RunError(f"An analysis failed: {answer['error']}{self._last_words()}")
        return [Outcome.from_json(text) for text in answer["outcomes"]]

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for stream in (self._process.stdin, self._process.stdout, self._log):
            with contextlib.suppress(OSError):
                stream.close()

    def _time_out(self) -> None:
        self._timed_out = True
        self._process.kill()

    def _lost(self, timeout_s: float | None) -> Outcome:
        self.kill()
        if self._timed_out:
            return Outcome(Status.TIMED_OUT, message=f"No result after {timeout_s:g} s.")
        message = f"The worker ended with code {self._process.returncode}.{self._last_words()}"
        return Outcome(Status.CRASHED, message=message)

    def _last_words(self) -> str:
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 600))
        text = " ".join(self._log.read().decode(errors="replace").split())
        return f" Its last output: {text}" if text else ""


class Pool:
    """The workers of one run on one machine: a process for each thread that asks for one."""

    def __init__(self) -> None:
        self._workers: dict[int, Worker] = {}
        self._lock = threading.Lock()
        self._stopped = False

    def analyse(self, request: bytes, count: int, timeout_s: float | None) -> list[Outcome]:
        thread = threading.get_ident()
        with self._lock:
            if self._stopped:
                raise RunError("The run was stopped.")
            if thread in self._workers and self._workers[thread].spent:
                self._workers.pop(thread).close()
            if thread not in self._workers:
                self._workers[thread] = Worker()
            worker = self._workers[thread]
        return worker.analyse(request, count, timeout_s)

    def stop(self) -> None:
        """End every process, busy or not, and start no other."""
        with self._lock:
            self._stopped = True
            for worker in self._workers.values():
                worker.kill()
            while self._workers:
                self._workers.popitem()[1].close()
