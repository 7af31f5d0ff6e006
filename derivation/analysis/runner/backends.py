"""Where batches run: on this machine's cores, or on a Dask cluster."""

import contextlib
import functools
import os
import sys
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import dataclass

from catalog.errors import InvalidInputError, RunError
from derivation.analysis.runner.outcome import Outcome
from derivation.analysis.runner.processes import Pool
from derivation.analysis.runner.saved import engine_version

WORKERS_VARIABLE = "FRAGILIS_WORKERS"
SCHEDULER_VARIABLE = "FRAGILIS_SCHEDULER"
_CONNECT_TIMEOUT_S = 10


@dataclass(frozen=True)
class Backend:
    """`submit` takes the arguments of `Pool.analyse`; `slots` says how many run at once.

    A future that fails with one of `losses` has lost its batch, and nothing more.
    """

    submit: Callable[..., Future[list[Outcome]]]
    slots: Callable[[], int]
    losses: tuple[type[Exception], ...] = ()


def open_backend(
    workers: int | None, scheduler: str | None
) -> contextlib.AbstractContextManager[Backend]:
    """The backend asked for here, else in the environment, else all cores of this machine."""
    scheduler = scheduler or os.environ.get(SCHEDULER_VARIABLE)
    return _cluster(scheduler) if scheduler else _local(worker_count(workers))


def worker_count(workers: int | None) -> int:
    """The number of processes to start: by default, one for each core that we may use."""
    wanted = os.environ.get(WORKERS_VARIABLE) if workers is None else workers
    if wanted in (None, ""):
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if not str(wanted).isdecimal() or int(str(wanted)) < 1:
        raise InvalidInputError(f"The number of workers must be 1 or more, not {wanted!r}.")
    return int(str(wanted))


@contextlib.contextmanager
def _local(workers: int) -> Iterator[Backend]:
    pool = Pool()
    with ThreadPoolExecutor(workers) as threads:
        try:
            yield Backend(lambda *batch: threads.submit(pool.analyse, *batch), lambda: workers)
        finally:
            pool.stop()


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Backend]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise RunError("A scheduler needs Dask: pip install 'fragilis[cluster]'.") from None
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "or leave the scheduler out to use this machine."
        ) from None
    run = uuid.uuid4().hex
    executor = client.get_executor(pure=False)

    def slots() -> int:
        if client.status != "running":
            raise CancelledError("the scheduler is gone")
        # A queueing system may start workers only once it sees tasks waiting.
        return max(8, sum(client.nthreads().values()))

    with client:
        try:
            if not client.nthreads():
                sys.stderr.write(f"Waiting for the first worker of {address}\n")
            submit = functools.partial(executor.submit, _analyse_on_cluster, run, engine_version())
            yield Backend(submit, slots, losses=(KilledWorker,))
        except (CancelledError, OSError, ImportError, RuntimeError) as error:
            raise RunError(
                f"The cluster at {address} failed ({str(error) or type(error).__name__}). Check "
                "that it runs and has Fragilis, then run again: finished analyses are not repeated."
            ) from None
        finally:
            with contextlib.suppress(OSError, RuntimeError):
                executor.shutdown(wait=False)
                if client.status == "running":
                    client.run(_stop_on_cluster, run, on_error="ignore")


# On a Dask worker: the processes of each run. A stopped pool stays, to turn away late tasks.
_pools: dict[str, Pool] = {}


def _analyse_on_cluster(
    run: str, version: str, request: bytes, count: int, timeout_s: float | None
) -> list[Outcome]:
    if version != engine_version():
        raise RunError(
            f"The cluster has {engine_version()} and this machine has {version}. "
            "Install the same versions on both."
        )
    return _pools.setdefault(run, Pool()).analyse(request, count, timeout_s)


def _stop_on_cluster(run: str) -> None:
    _pools.setdefault(run, Pool()).stop()
