"""The program of a worker process: read a batch, analyse it, answer, until the input ends."""

import contextlib
import ctypes
import os
import pickle
import signal
import sys
import traceback
from typing import Any

from catalog.errors import FragilisError

_PR_SET_PDEATHSIG = 1


def serve() -> None:
    """Answer requests on standard input and output, which analyses can then no longer reach."""
    _die_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C ends
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # Last on the path, so that a user's catalog.py never stands in for one of our packages.
    sys.path += [folder for folder in sys.argv[1:] if folder not in sys.path]
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            pickle.dump(_answer(pickle.load(requests)), answers)
            answers.flush()


def _answer(request: bytes) -> dict[str, Any]:
    try:
        analyse, tasks = pickle.loads(request)
        outcomes = [outcome.to_json() for outcome in analyse(tasks)]
        if len(outcomes) != len(tasks):
            raise ValueError(f"{len(outcomes)} outcomes were returned for {len(tasks)} tasks")
    except FragilisError as error:
        return {"error": str(error)}
    except (Exception, SystemExit) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return {"error": f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})"}
    return {"outcomes": outcomes}


def _die_with_parent() -> None:
    """Elsewhere than on Linux an orphan ends after its analysis, when it finds the pipe closed."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


if __name__ == "__main__":
    serve()
