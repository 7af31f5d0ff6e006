import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np
import psutil
import pytest

from catalog.cache import cache_folder
from catalog.errors import FragilisWarning, InvalidInputError, RunError
from derivation.analysis.runner import (
    Outcome,
    Status,
    count_statuses,
    processes,
    run_batches,
    run_tasks,
)
from derivation.analysis.runner.saved import Fingerprints

# Workers cannot import a test module, so what they run is defined in a script's namespace.
STUDY = """
import os, signal, time
from derivation.analysis.runner import Outcome, Status

def analyse(task):
    if task == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if task == "hang":
        time.sleep(600)
    if task == "bug":
        print("element 7 has no length", flush=True)
        raise ZeroDivisionError("division by zero")
    if task in ("collapsed", "not converged"):
        return Outcome(Status(task))
    if isinstance(task, str) and os.path.exists(task):
        os.remove(task)
        os.kill(os.getpid(), signal.SIGKILL)
    print("chatter")
    return Outcome(Status.COMPLETED, {"twice": task * 2, "process": os.getpid()})

def analyse_batch(tasks):
    return [analyse(task) for task in tasks]
"""
study = {"__name__": "not_importable"}
exec(STUDY, study)
analyse, analyse_batch = study["analyse"], study["analyse_batch"]


def values(outcomes, name="twice"):
    return [outcome.values.get(name) for outcome in outcomes]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_outcomes_come_in_order_from_other_processes_which_are_quiet(capfd):
    before = psutil.Process().children()
    outcomes = run_tasks(analyse, [0.1, 3, 2, 3], workers=2)
    assert values(outcomes) == [0.2, 6, 4, 6]
    assert os.getpid() not in values(outcomes, "process")
    assert psutil.Process().children() == before
    out, err = capfd.readouterr()
    assert out == ""
    assert "left]" in err and "4 completed" in err and "chatter" not in err


def test_a_crash_in_a_batch_loses_one_analysis_and_each_end_is_counted_apart():
    tasks = [1, "crash", "collapsed", "not converged", 2]
    outcomes = run_batches(analyse_batch, tasks, size=5, workers=2)
    assert values(outcomes) == [2, None, None, None, 4]
    assert count_statuses(outcomes) == {
        "completed": 2, "collapsed": 1, "not converged": 1, "timed out": 0, "crashed": 1,
    }  # fmt: skip
    assert len(list(cache_folder().rglob("*.json"))) == 4  # the crash is tried again next time


def test_a_hanging_analysis_is_timed_out():
    (outcome,) = run_tasks(analyse, ["hang"], timeout_s=0.3)
    assert outcome.status is Status.TIMED_OUT
    assert not list(cache_folder().rglob("*.json"))


def test_a_worker_killed_once_changes_no_result(tmp_path):
    (tmp_path / "kill").touch()
    outcomes = run_tasks(analyse, [1, str(tmp_path / "kill"), 3], workers=1)
    assert values(outcomes) == [2, str(tmp_path / "kill") * 2, 6]
    assert not (tmp_path / "kill").exists()


def test_an_exception_ends_the_run_with_its_cause():
    with pytest.raises(RunError, match=r"ZeroDivisionError.*element 7 has no length"):
        run_tasks(analyse, ["hang", "bug"], workers=2)


def test_saved_analyses_are_not_repeated_and_a_damaged_one_is():
    first = run_tasks(analyse, [1, 2], workers=1)
    assert run_tasks(analyse, [2, 3, 1], workers=1)[::-2] == first
    for file in cache_folder().rglob("*.json"):
        file.write_text('{"status": "compl')
    again = run_tasks(analyse, [1, 2], workers=1)
    assert values(again) == [2, 4] and again != first


def test_a_cache_that_cannot_be_written_only_warns():
    cache_folder().write_text("a file in the way")
    with pytest.warns(FragilisWarning, match="FRAGILIS_CACHE"):
        assert values(run_tasks(analyse, [1, 2], workers=1)) == [2, 4]


def test_workers_are_recycled(monkeypatch):
    monkeypatch.setattr(processes, "RECYCLE_AFTER_BATCHES", 2)
    assert len(set(values(run_tasks(analyse, [1, 2, 3, 4], workers=1), "process"))) == 2


def test_a_users_catalog_module_does_not_reach_the_workers(tmp_path, monkeypatch):
    (tmp_path / "catalog.py").write_text("raise SystemExit('shadowed')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    assert values(run_tasks(analyse, [1])) == [2]


@pytest.mark.parametrize("workers", [0, -1, 1.5])
def test_a_bad_number_of_workers_is_refused(workers):
    with pytest.raises(InvalidInputError, match="1 or more"):
        run_tasks(analyse, [1], workers=workers)


def test_fingerprints_follow_content(tmp_path):
    @dataclass
    class Task:
        record: object
        scale: float = 1.0

    record, script = np.arange(2000.0), tmp_path / "model.py"
    changed = record.copy()
    changed[1000] += 1e-9
    script.write_text("stiffness = 1")
    tasks = [Task(record), Task(changed), Task(record, 1 + 1e-15), Task(script), Task("1"), Task(1)]
    keys = list(map(Fingerprints(), tasks))
    assert len(set(keys)) == len(tasks)
    assert Fingerprints()(Task(record.copy())) == keys[0]
    script.write_text("stiffness = 2")
    assert Fingerprints()(Task(script)) != keys[3]


def test_an_outcome_keeps_every_digit():
    outcome = Outcome(Status.COMPLETED, {"drift": np.array([0.1 + 0.2, 1e-300])})
    assert Outcome.from_json(outcome.to_json()).values == {"drift": [0.1 + 0.2, 1e-300]}


WHOLE_RUN = """
import os, signal, time
from derivation.analysis.runner import Outcome, Status, run_tasks

def analyse(task):
    while task >= 3 and os.path.exists("hold"):
        time.sleep(0.05)
    with open("analysed", "a") as file:
        print(task, file=file)
    return Outcome(Status.COMPLETED, {"square": task**2})

signal.signal(signal.SIGINT, signal.default_int_handler)
print([outcome.values["square"] for outcome in run_tasks(analyse, range(6), workers=2)])
"""


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_leaves_no_process_and_resumes(tmp_path, interruption):
    (tmp_path / "study.py").write_text(WHOLE_RUN)
    (tmp_path / "hold").touch()
    command = [sys.executable, "study.py"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as run:
        try:
            wait_until(lambda: len(list(cache_folder().rglob("*.json"))) == 3)
            workers = psutil.Process(run.pid).children(recursive=True)
            assert len(workers) == 2
            run.send_signal(interruption)
            wait_until(lambda: run.poll() is not None and not any(map(alive, workers)))
        finally:
            (tmp_path / "hold").unlink()
    resumed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert resumed.stdout == "[0, 1, 4, 9, 16, 25]\n"
    assert sorted((tmp_path / "analysed").read_text().split()) == list("012345")


def test_a_dask_cluster_gives_the_same_outcomes_and_survives_a_crash():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, worker_dashboard_address="127.0.0.1:0", **options
    ) as cluster:
        outcomes = run_batches(
            analyse_batch, [1, 2, "crash", 4, 5], size=2, scheduler=cluster.scheduler_address
        )
        (nanny,) = cluster.workers.values()
        assert psutil.Process(nanny.pid).children() == []
        assert cluster.scheduler.n_tasks >= 3
    assert values(outcomes) == [2, 4, None, 8, 10]
    assert outcomes[2].status is Status.CRASHED


LEAKY_RUN = """
import resource, sys
import numpy as np
from derivation.analysis.runner import Outcome, Status, run_tasks

def analyse(task):
    sys.__dict__.setdefault("leak", []).append(bytearray(b"x" * 200_000))
    return Outcome(Status.COMPLETED, {"peak": float(task[0][task[1]])})

record = np.arange(20_000.0)
for first, last in ((0, 250), (250, 2250)):
    outcomes = run_tasks(analyse, [(record, n) for n in range(first, last)], workers=1)
    assert [outcome.values["peak"] for outcome in outcomes] == list(range(first, last))
    for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN):
        print(resource.getrusage(who).ru_maxrss)
"""


@pytest.mark.slow
def test_memory_stays_flat_over_thousands_of_analyses_that_leak():
    """Kept, the requests would take 320 MB and the leak 400 MB."""
    done = subprocess.run([sys.executable, "-c", LEAKY_RUN], capture_output=True, check=True)
    parent, worker, parent_later, worker_later = map(int, done.stdout.split())
    assert parent_later < 1.5 * parent and worker_later < 1.5 * worker


@pytest.mark.slow
def test_a_run_outlives_a_dask_worker_and_resumes_after_losing_its_scheduler(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    (tmp_path / "study.py").write_text(
        WHOLE_RUN.replace('"hold"', f'"{tmp_path}/hold"').replace('"analysed"', "os.devnull")
    )
    (tmp_path / "hold").touch()
    command = [sys.executable, "study.py"]
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=4, worker_dashboard_address="127.0.0.1:0", **options
    ) as cluster:
        environment = os.environ | {"FRAGILIS_SCHEDULER": cluster.scheduler_address}
        run = subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE)
        try:
            (nanny,) = cluster.workers.values()
            wait_until(lambda: len(list(cache_folder().rglob("*.json"))) == 3)
            killed = psutil.Process(nanny.pid)
            children = killed.children()
            killed.kill()
            wait_until(lambda: nanny.pid not in (None, killed.pid))
            wait_until(lambda: len(psutil.Process(nanny.pid).children()) >= 3)
            assert run.poll() is None and not any(map(alive, children))
            cluster.sync(cluster.scheduler.close)
            assert b"finished analyses are not repeated" in run.communicate(timeout=120)[1]
        finally:
            run.kill()
            (tmp_path / "hold").unlink()
    resumed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert resumed.stdout == "[0, 1, 4, 9, 16, 25]\n" and "3 saved earlier" in resumed.stderr
