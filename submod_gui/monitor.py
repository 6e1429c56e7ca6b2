"""Progress and cancellation: the one object that every long task is handed."""

import copy
import threading
import time
from collections.abc import Callable

_REPORT_EVERY_SECONDS = 0.05


class Stopped(Exception):
    """Raised inside a task whose `Monitor` was told to stop."""


class Monitor:
    """Lets a long task report its progress, and lets any thread stop it.

    Parameters
    ----------
    on_progress : callable, optional
        Called as `on_progress(fraction, text)` from the task's thread, at most 20 times a second.
        `fraction` goes from 0 to 1.

    Examples
    --------
    >>> from submod_gui import core
    >>> monitor = core.Monitor()
    >>> monitor.stop()
    >>> monitor.stopped
    True
    """

    def __init__(self, on_progress: Callable[[float, str], None] | None = None) -> None:
        self._on_progress = on_progress
        self._stop = threading.Event()
        self._last_report = [0.0]  # a list, so that parts share it
        self._start, self._span, self._text = 0.0, 1.0, ""
        self._deadline: float | None = None

    def stop(self) -> None:
        """Ask the task to stop. Safe from any thread."""
        self._stop.set()

    @property
    def stopped(self) -> bool:
        """Whether `stop` has been called, or this monitor's deadline has passed."""
        late = self._deadline is not None and time.monotonic() > self._deadline
        return late or self._stop.is_set()

    def clock(self) -> float:
        """Seconds from a fixed moment, for timing the task."""
        return time.perf_counter()

    def check(self) -> None:
        """Raise `Stopped` if a stop was asked for."""
        if self.stopped:
            raise Stopped

    def progress(self, fraction: float, text: str = "") -> None:
        """Report how far this task has come, from 0 to 1, and check for a stop."""
        self.check()
        self._text = text or self._text
        now = time.monotonic()
        if self._on_progress and now - self._last_report[0] >= _REPORT_EVERY_SECONDS:
            self._last_report[0] = now
            self._on_progress(self._start + self._span * min(max(fraction, 0.0), 1.0), self._text)

    def part(self, start: float, end: float, text: str = "") -> "Monitor":
        """A monitor for the step that covers `start` to `end` of this task."""
        part = copy.copy(self)
        part._start = self._start + self._span * start
        part._span = self._span * (end - start)
        part._text = text or self._text
        return part

    def until(self, deadline: float) -> "Monitor":
        """A monitor that also stops once `time.monotonic()` passes `deadline`."""
        timed = copy.copy(self)
        timed._deadline = deadline
        return timed

    def silenced(self) -> "Monitor":
        """A monitor that stops with this one but reports nothing."""
        silent = copy.copy(self)
        silent._on_progress = None
        return silent
