"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import errno
import os
import re
import shutil
import uuid
from pathlib import Path

from submod_gui.errors import InputError

_STANDARD_OUTPUT, _STANDARD_ERROR = 1, 2
_NAMED_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d+)")


def write_atomically(path: Path, content: bytes) -> None:
    """Replace a file in one step. A pipe, a device or an open descriptor is written to."""
    try:
        if not is_stream(path):
            _replace(path, content)
            return
        # Opened again by name, a redirected stream would lose its place and what it holds.
        descriptor = _descriptor(path)
        with path.open("wb") if descriptor is None else os.fdopen(os.dup(descriptor), "wb") as out:
            out.write(content)
    except OSError as error:
        if isinstance(error, BrokenPipeError) and is_standard_output(path):
            raise
        raise InputError(f"Could not write {path}: {error.strerror or error}.") from None


def is_stream(path: Path) -> bool:
    with contextlib.suppress(OSError):
        is_special = path.exists() and not (path.is_file() or path.is_dir())
        return is_special or _descriptor(path) is not None
    return False


def is_standard_output(path: Path) -> bool:
    return _descriptor(path) == _STANDARD_OUTPUT


def is_same_file(one: Path, other: Path) -> bool:
    """Whether two paths lead to one file, whether or not it is there yet."""
    with contextlib.suppress(OSError):
        stats = one.stat(), other.stat()
        if all(map(_has_identity, stats)):
            return os.path.samestat(*stats)
    return len({os.path.normcase(os.path.realpath(path)) for path in (one, other)}) == 1


def _has_identity(stat: os.stat_result) -> bool:
    """Some Windows network drives number every file 0, so `samestat` is true of any two."""
    return stat.st_ino != 0


def _descriptor(path: Path) -> int | None:
    """The descriptor by which this process already writes to `path`."""
    named = _NAMED_DESCRIPTOR.fullmatch(path.as_posix())
    for descriptor in [int(named[1])] if named else [_STANDARD_OUTPUT, _STANDARD_ERROR]:
        with contextlib.suppress(OSError, OverflowError):
            stats = path.stat(), os.fstat(descriptor)
            if os.path.samestat(*stats) and (named or _has_identity(stats[0])):
                return descriptor
    return None


def _replace(path: Path, content: bytes) -> None:
    target = Path(os.path.realpath(path))
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise InputError(f"Could not write {path}: it is read-only, or not a file.")
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.draft")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        try:
            draft.replace(target)
        except OSError as error:
            # The folder took the draft, so what refuses is most likely a lock on the file.
            if error.errno not in (errno.EACCES, errno.EBUSY, errno.ETXTBSY):
                raise
            raise InputError(
                f"Could not write {path}: it is locked. If it is open in another program, "
                "such as Excel, close it there and try again."
            ) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
