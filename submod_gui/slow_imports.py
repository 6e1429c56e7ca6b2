"""Importing a large library without making Stop wait for it."""

import importlib
import sys
import threading
from contextlib import suppress

from submod_gui.monitor import Monitor

_POLL_SECONDS = 0.01


def preload(module: str, monitor: Monitor) -> None:
    """Import `module` in another thread, and wait for that unless `monitor` is stopped.

    SciPy and pandas each take up to a second, and an import cannot be interrupted. Follow this with
    an ordinary `import`, which is then instant, and which raises any error.
    """
    if module in sys.modules:
        return

    def load() -> None:
        with suppress(Exception):
            importlib.import_module(module)

    thread = threading.Thread(target=load, name=f"import {module}")
    thread.start()
    while thread.is_alive():
        monitor.check()
        thread.join(_POLL_SECONDS)
