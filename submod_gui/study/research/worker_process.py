"""Starting one worker process with loky, and setting that process up.

The standard library's pools will not do: forking is unsafe beside Qt's threads, and spawning runs
the user's own script again.
"""

import contextlib
import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from pathlib import Path

_ENVIRONMENT = {
    "SUBMOD_CORES": "1",
    "OPENBLAS_NUM_THREADS": "1",  # its idle threads would spin on the other workers' cores
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",  # loky would take a large problem's caches for a leak
}
_PARENT_CHECK_SECONDS = 0.2
_starting = threading.Lock()


@contextlib.contextmanager
def worker_process(folder: Path) -> Iterator[Executor]:
    """An executor with one process, which is killed on exit even in the middle of a task.

    If this process is killed first, the worker deletes the temporary `folder` and ends itself.
    """
    from loky import ProcessPoolExecutor

    with contextlib.ExitStack() as stack:
        with _starting, _safe_path():
            executor = ProcessPoolExecutor(
                1, initializer=_set_up, initargs=(os.getpid(), folder), env=_ENVIRONMENT
            )
            stack.callback(executor.shutdown, kill_workers=True)
            executor.submit(int)  # loky starts its process with the first task
        yield executor


@contextlib.contextmanager
def _safe_path() -> Iterator[None]:
    """Keep a `random.py` in the current folder from being imported by the processes started here.

    loky's `env` reaches its workers, but not the resource trackers that it starts beside them.
    """
    before = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if before is None:
            del os.environ["PYTHONSAFEPATH"]
        else:
            os.environ["PYTHONSAFEPATH"] = before


def _set_up(parent: int, folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    nowhere = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    os.dup2(nowhere.fileno(), 1)  # a plug-in's printing must not end up in the parent's JSON
    sys.stdout, sys.stderr = nowhere, sys.stderr or nowhere  # a Windows GUI program has neither
    threading.Thread(target=_end_with_parent, args=(parent, folder), daemon=True).start()


def _end_with_parent(pid: int, folder: Path) -> None:
    """loky's workers would wait for ever for a parent that was killed."""
    import psutil

    with contextlib.suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_PARENT_CHECK_SECONDS)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)
