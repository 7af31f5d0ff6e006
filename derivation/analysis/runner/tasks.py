"""From tasks to outcomes: skip what is saved, run the rest, survive what fails."""

import functools
import sys
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from typing import Any, TypeVar

from derivation.analysis.runner.backends import Backend, open_backend
from derivation.analysis.runner.outcome import Outcome, Status, describe_statuses
from derivation.analysis.runner.processes import Analyse
from derivation.analysis.runner.saved import Fingerprints, SavedAnalyses, engine_version

Task = TypeVar("Task")

_BAR = "{desc}: {percentage:3.0f}%|{bar:20}| {n_fmt}/{total_fmt} [{elapsed}, {remaining} left]"


def run_tasks(
    analyse: Callable[[Task], Outcome], tasks: Sequence[Task], **options: Any
) -> list[Outcome]:
    """The outcome of `analyse(task)` for each task, in order. Options as for `run_batches`."""
    return run_batches(functools.partial(_one_by_one, analyse), tasks, size=1, **options)


def run_batches(
    analyse: Callable[[Sequence[Task]], Sequence[Outcome]],
    tasks: Sequence[Task],
    *,
    size: int,
    group: Callable[[Task], Hashable] = lambda _: None,
    timeout_s: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    label: str = "Analyses",
    reuse: bool = True,
    describe: Callable[[list[Outcome]], str] = describe_statuses,
) -> list[Outcome]:
    """The outcome of each task, in order, from a function that takes several at once.

    A batch holds up to `size` tasks of one `group`, and a task's outcome must not depend on the
    others in it. Tasks are picklable and hold all that decides their result, since they are
    the key under which it is saved. An exception in `analyse` ends the run with a RunError.
    `timeout_s` is the time that one task may take. Without `reuse` nothing is loaded or saved,
    which suits a task that looks at files. `describe` says how they ended.
    """
    from tqdm import tqdm

    fingerprint, saved = Fingerprints(), SavedAnalyses()
    keys = [fingerprint([engine_version(), analyse, task]) for task in tasks]
    task_of = dict(zip(keys, tasks, strict=True))
    known = {key: outcome for key in task_of if reuse and (outcome := saved.load(key))}
    missing = {key: task for key, task in task_of.items() if key not in known}
    if missing:
        with (
            open_backend(workers, scheduler) as backend,
            tqdm(total=len(task_of), initial=len(known), desc=label, bar_format=_BAR) as bar,
        ):
            batches = _batches(missing, group, size)
            for key, outcome in _finish(backend, analyse, missing, batches, timeout_s):
                if reuse:
                    saved.save(key, outcome)
                known[key] = outcome
                bar.update()
    outcomes = [known[key] for key in keys]
    reused = (
        f" ({len(task_of) - len(missing)} saved earlier)" if len(missing) < len(task_of) else ""
    )
    sys.stderr.write(f"{label}: {describe(outcomes)}{reused}\n")
    return outcomes


@dataclass(frozen=True)
class _Batch:
    keys: tuple[str, ...]
    repeated: bool = False


def _one_by_one(analyse: Callable[[Task], Outcome], tasks: Sequence[Task]) -> list[Outcome]:
    return [analyse(task) for task in tasks]


def _batches(tasks: dict[str, Task], group: Callable[[Task], Hashable], size: int) -> deque[_Batch]:
    groups: dict[Hashable, list[str]] = {}
    for key, task in tasks.items():
        groups.setdefault(group(task), []).append(key)
    return deque(
        _Batch(tuple(keys[start : start + size]))
        for keys in groups.values()
        for start in range(0, len(keys), size)
    )


def _finish(
    backend: Backend,
    analyse: Analyse,
    tasks: dict[str, Any],
    waiting: deque[_Batch],
    timeout_s: float | None,
) -> Iterator[tuple[str, Outcome]]:
    """Outcomes as they arrive. Only a few batches are under way, so memory stays flat."""
    import cloudpickle  # type: ignore[import-untyped,unused-ignore]

    running: dict[Future[list[Outcome]], _Batch] = {}
    while waiting or running:
        for _ in range(min(len(waiting), 2 * backend.slots() - len(running))):
            batch = waiting.popleft()
            request = cloudpickle.dumps((analyse, [tasks[key] for key in batch.keys]))
            count = len(batch.keys)
            running[backend.submit(request, count, timeout_s and timeout_s * count)] = batch
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            batch = running.pop(future)
            try:
                outcomes = future.result()
            except backend.losses as error:
                outcomes = [Outcome(Status.CRASHED, message=str(error))] * len(batch.keys)
            if _deserves_another_try(batch, outcomes[0].status):
                waiting.extendleft(_Batch((key,), repeated=True) for key in batch.keys)
            else:
                yield from zip(batch.keys, outcomes, strict=True)


def _deserves_another_try(batch: _Batch, status: Status) -> bool:
    """A lost batch is run again task by task; a crash may also be the machine's fault."""
    if status.repeatable or batch.repeated:
        return False
    return len(batch.keys) > 1 or status is Status.CRASHED
