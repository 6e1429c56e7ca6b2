"""What a file format is, and what it is given to read."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from submod_gui.data.formats.encodings import Text, decode
from submod_gui.data.formats.sources import Folder, Source
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.table import ReadOptions, Table
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor, Stopped

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class File:
    """The bytes of a file, and how the user wants them read."""

    name: str
    data: bytes
    options: ReadOptions
    monitor: Monitor

    @cached_property
    def text(self) -> Text:
        """The bytes with their encoding settled."""
        return decode(self.data, self.options.encoding, self.name, self.monitor)


@dataclass(frozen=True)
class Format:
    """A format is told by content. `suffixes` only say which files of a folder to look at."""

    suffixes: tuple[str, ...]
    fits: Callable[[File], bool]
    read: Callable[[File], Table | Source | Folder]
    """The file's table, or what is packed in it."""


def library_call(file: File, task: Callable[[], _Result], what: str) -> _Result:
    """Run a library's reader in a thread, so that Stop returns at once and leaves it to finish."""
    pool = ThreadPoolExecutor(1)
    future = pool.submit(task)
    pool.shutdown(wait=False)
    while not wait([future], timeout=0.05).done:
        file.monitor.check()
    pool.shutdown()
    error = future.exception()  # also a panic in a Rust reader, which is no Exception
    if error and not isinstance(error, InputError | Stopped | MemoryError):
        locked = "password" in str(error).lower()
        cause = "is protected by a password" if locked else f"is damaged, or is not {what}"
        raise InputError(f"'{file.name}' {cause}.") from error
    return future.result()


def other_tables(read: str, sheets: Iterable[str], needs_review: bool = True) -> list[Note]:
    """The note that offers a file's other tables, if it has any."""
    others = [quoted(sheet) for sheet in sheets if sheet != read]
    text = f"Read '{read}'. Set 'sheet' to read {counted(len(others), 'other table')}"
    return [Note(f"{text}: {listed(others)}.", (), needs_review, decisive=True)] if others else []
