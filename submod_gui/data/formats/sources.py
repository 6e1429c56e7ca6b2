"""Getting bytes out of files and folders."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from submod_gui.data import limits
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_CHUNK = 1 << 20
UNPACKING_ERRORS = (
    *(EOFError, OSError, ValueError, NotImplementedError, OverflowError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
)


@dataclass(frozen=True)
class Source:
    """A file on disk or in an archive, not yet read."""

    name: str
    size: int
    open: Callable[[], IO[bytes] | io.BufferedIOBase]

    def read(self, monitor: Monitor) -> bytes:
        """All the bytes, unpacked. A file past the size limit is refused."""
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
        except PermissionError:
            raise InputError(
                f"Cannot read '{self.name}': it is locked, or you may not read it. "
                "If it is open in another program, such as Excel, close it there and try again."
            ) from None
        except UNPACKING_ERRORS as error:
            cause = _system_message(error) or "it is damaged or cut short"
            raise InputError(f"Cannot read '{self.name}': {cause}.") from None
        if data.tell() > limits.MAX_BYTES:
            raise too_large
        return data.getvalue()


@dataclass(frozen=True)
class Folder:
    """The files in a folder or a zip, by their names inside it."""

    name: str
    members: dict[str, Source]


def open_path(path: Path) -> Source | Folder:
    """A file or a folder on disk, not yet read."""
    try:
        if path.is_dir():
            files = [file for file in sorted(path.iterdir()) if file.is_file()]
            return Folder(path.resolve().name, {file.name: _on_disk(file) for file in files})
        if path.exists() and not path.is_file():
            raise InputError(f"'{path}' is not an ordinary file.")
        return _on_disk(path)
    except FileNotFoundError:
        raise InputError(f"No such file: '{path}'.") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read '{path}': {_system_message(error) or error}.") from None


def _system_message(error: Exception) -> str | None:
    return error.strerror if isinstance(error, OSError) else None


def _on_disk(path: Path) -> Source:
    return Source(path.name, path.stat().st_size, lambda: path.open("rb"))
