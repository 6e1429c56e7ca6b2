"""Another process that does a run's jobs, and the messages to and from it.

`multiprocessing` will not do: forking is unsafe beside Qt's threads, and spawning runs the user's
own script again.
"""

import contextlib
import copyreg
import io
import os
import pickle
import queue
import subprocess
import sys
import threading
from dataclasses import replace
from typing import IO, Self

from submod_gui import plugin_loading
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.plugin_kinds import needs
from submod_gui.study.research.jobs import JobRunner, points_of

FLAG = "--serve-jobs"
"""Makes a bundled program call `serve` instead of its own `main`: see packaging/serve_jobs.py."""
_LENGTH_BYTES = 8


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes | None:
    length = int.from_bytes(pipe.read(_LENGTH_BYTES))
    message = pipe.read(length)
    return message if 0 < length == len(message) else None


def briefing(dataset: Dataset, recipe: Recipe) -> bytes | None:
    """All that another process needs, if it can be copied.

    The table and the plug-ins go as they are held here, since their files may have changed.
    """
    content = io.BytesIO()
    pickler = pickle.Pickler(content, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {
        **copyreg.dispatch_table,
        type(threading.Lock()): lambda _: (threading.Lock, ()),
        type(threading.RLock()): lambda _: (threading.RLock, ()),
    }
    try:
        pickler.dump((dict(plugin_loading.loaded), recipe.as_json(), needs([recipe]), dataset))
    except (pickle.PicklingError, AttributeError, TypeError, RuntimeError, MemoryError):
        return None
    return content.getvalue()


class Remote:
    def __init__(self) -> None:
        program = [FLAG] if getattr(sys, "frozen", False) else ["-P", "-m", __name__]
        self._process = subprocess.Popen(
            [sys.executable, *program],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # BLAS's threads would spin on the others' cores.
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self._process.communicate()

    def kill(self) -> None:
        self._process.kill()

    def ask(self, message: bytes) -> bytes | None:
        """Its answer, or None if it has ended."""
        assert self._process.stdin and self._process.stdout
        with contextlib.suppress(OSError):
            _send(self._process.stdin, message)
            return _receive(self._process.stdout)
        return None


def serve() -> None:
    """Answer a briefing and then each job. Any error ends the process, which is the answer."""
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a plug-in may print
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        while message := _receive(questions):
            inbox.put(message)
        os._exit(0)  # whoever asked is gone, even if a job is under way

    threading.Thread(target=listen, daemon=True).start()
    plugins, keys, needed, dataset = pickle.loads(inbox.get())
    for path, code in plugins.items():
        plugin_loading.load_code(path, code)
    if needed:
        plugin_loading.load_installed()
    recipe = Recipe.parse(keys)
    if needs([recipe]) != needed:  # as where a script has put its own function under a known name
        return
    runner = JobRunner(dataset, points_of(recipe))
    runner.prepare(0, Monitor())
    _send(answers, b"ready")
    while True:
        done = runner.do(pickle.loads(inbox.get()), Monitor())
        if done.fault:  # its own class may not survive the trip
            done = replace(done, fault=InputError(str(done.fault)))
        _send(answers, pickle.dumps(done))


if __name__ == "__main__":
    serve()
