"""A PyInstaller runtime hook that lets a bundled program stand in for Python as a loky process.

loky starts its workers and resource trackers as `sys.executable -m ...` or `-c ...`. In a bundle,
that executable is our own program, which would otherwise open a second window.
"""

import importlib
import os
import re
import runpy
import sys

POSIX_WORKER = "loky.backend.popen_loky_posix"
TRACKER = re.compile(
    r"from (loky\.backend\.resource_tracker|multiprocessing\.resource_tracker) "
    r"import main; ?main\((\d+)(?:, \w+)?\)"
)


def serve(arguments: list[str]) -> None:
    """Be the process that `arguments` ask for, and exit. Return if they are the user's own."""
    if arguments[:2] == ["-m", POSIX_WORKER]:
        sys.argv[1:] = arguments[2:]
        runpy.run_module(POSIX_WORKER, run_name="__main__")
    elif arguments[:1] == ["--multiprocessing-fork"]:  # a worker on Windows
        importlib.import_module("loky.backend.popen_loky_win32").main(
            int(arguments[1]), parent_pid=os.getppid()
        )
    elif arguments[-2:-1] == ["-c"] and (tracker := TRACKER.fullmatch(arguments[-1])):
        importlib.import_module(tracker[1]).main(int(tracker[2]))
    else:
        return
    sys.exit()


if __name__ == "__main__":
    serve(sys.argv[1:])
