"""Getting the bytes of a table out of files, folders and archives."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from submod_gui.data import limits
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_CHUNK = 1 << 20
_TABLE_SUFFIXES = frozenset(
    {".csv", ".tsv", ".tab", ".psv", ".dat", ".data", ".item", ".json", ".jsonl", ".ndjson"}
    | {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".gz", ".bz2", ".xz", ".zip"}
)
_WORKBOOK_PARTS = frozenset({"xl/workbook.xml", "xl/workbook.bin", "content.xml"})
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_UNPACKING_ERRORS = (
    *(EOFError, OSError, ValueError, NotImplementedError, OverflowError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
)
_FOREIGN_FORMATS = {
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"SQLite format": "an SQLite database",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!\x1a": "a RAR archive",
    b"{\\rtf": "a rich-text document",
    b"<?xml": "an XML document",
    b"<!doctype html": "a web page",
    b"<html": "a web page",
}


@dataclass(frozen=True)
class Source:
    """A file on disk or in an archive, not yet read."""

    name: str
    size: int
    open: Callable[[], IO[bytes] | io.BufferedIOBase]

    def read(self, monitor: Monitor) -> bytes:
        too_large = limits.exceeded(f"'{self.name}'", limits.MAX_BYTES, "bytes unpacked")
        if self.size > limits.MAX_BYTES:
            raise too_large
        data = io.BytesIO()
        try:
            with self.open() as stream:
                while data.tell() <= limits.MAX_BYTES and (chunk := stream.read(_CHUNK)):
                    data.write(chunk)
                    monitor.progress(data.tell() / max(self.size, data.tell()))
        except RuntimeError as error:
            cause = "protected by a password" if "password" in str(error) else "packed unusually"
            raise InputError(f"'{self.name}' is {cause}. Unpack it first.") from None
        except _UNPACKING_ERRORS as error:
            cause = getattr(error, "strerror", None) or "it is damaged or cut short"
            raise InputError(f"Cannot read '{self.name}': {cause}.") from None
        if data.tell() > limits.MAX_BYTES:
            raise too_large
        return data.getvalue()


@dataclass(frozen=True)
class Content:
    """The unpacked bytes of one table."""

    name: str
    data: bytes
    is_workbook: bool = False


@dataclass(frozen=True)
class Folder:
    """The tables in a folder or a zip, by their names inside it."""

    name: str
    members: dict[str, Source]


def open_path(path: Path, monitor: Monitor) -> Content | Folder:
    try:
        if path.is_dir():
            files = [file for file in sorted(path.iterdir()) if file.is_file()]
            return _folder(path.resolve().name, {file.name: _on_disk(file) for file in files})
        if path.exists() and not path.is_file():
            raise InputError(f"'{path}' is not an ordinary file.")
        source = _on_disk(path)
    except FileNotFoundError:
        raise InputError(f"No such file: '{path}'.") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read '{path}': {getattr(error, 'strerror', error)}.") from None
    return unpack(source, monitor)


def _on_disk(path: Path) -> Source:
    return Source(path.name, path.stat().st_size, lambda: path.open("rb"))


def unpack(source: Source, monitor: Monitor) -> Content | Folder:
    """Read a source, taking off any compression. Formats are told by content, not by name."""
    for _ in range(limits.MAX_ARCHIVE_DEPTH + 1):
        data = source.read(monitor)
        if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return _open_zip(source.name, data)
        opener: Callable[[IO[bytes]], io.BufferedIOBase]
        if data.startswith(b"\x1f\x8b"):
            opener = gzip.open
        elif data.startswith(b"BZh") and data[4:10] == b"1AY&SY":
            opener = bz2.open
        elif data.startswith(b"\xfd7zXZ"):
            opener = lzma.open
        else:
            _refuse_foreign_format(source.name, data)
            return Content(source.name, data, data.startswith(_OLD_WORKBOOK))
        name = source.name.removesuffix(".gz").removesuffix(".bz2").removesuffix(".xz")
        source = Source(name, len(data), partial(opener, io.BytesIO(data)))
    raise limits.exceeded(f"'{source.name}'", limits.MAX_ARCHIVE_DEPTH, "layers of compression")


def _refuse_foreign_format(name: str, data: bytes) -> None:
    start = data[:200].removeprefix(b"\xef\xbb\xbf").lstrip()
    for mark, what in _FOREIGN_FORMATS.items():
        if (start.lower() if mark.startswith(b"<") else start).startswith(mark):
            raise InputError(f"'{name}' is {what}. Save the table as CSV, xlsx, ods or JSON.")


def _open_zip(name: str, data: bytes) -> Content | Folder:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _UNPACKING_ERRORS:
        raise InputError(f"Cannot read '{name}': it is damaged or cut short.") from None
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
    if _WORKBOOK_PARTS.intersection(archive.namelist()):
        if sum(entry.file_size for entry in entries) > limits.MAX_BYTES:
            raise limits.exceeded(f"'{name}'", limits.MAX_BYTES, "bytes unpacked")
        return Content(name, data, is_workbook=True)
    members = {
        entry.filename: Source(
            PurePosixPath(entry.filename).name, entry.file_size, partial(archive.open, entry)
        )
        for entry in entries
    }
    return _folder(name, members)


def _folder(name: str, files: dict[str, Source]) -> Folder:
    files = {key: file for key, file in files.items() if not file.name.startswith((".", "~$"))}
    suffixes = {key: PurePosixPath(key).suffix.lower() for key in files}
    members = {key: file for key, file in files.items() if suffixes[key] in _TABLE_SUFFIXES} or {
        key: file
        for key, file in files.items()
        if suffixes[key] in (".txt", "") and not file.name.lower().startswith(("readme", "licen"))
    }
    if not members:
        raise InputError(f"'{name}' holds no table: no CSV, workbook or JSON file is in it.")
    return Folder(name, members)
