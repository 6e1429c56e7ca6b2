"""Importing plug-ins: the files that a user names, and those that packages announce."""

import functools
import sys
import traceback
import types
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from submod_gui.errors import InputError

GROUP = "submod.plugins"

loaded: dict[Path, bytes] = {}
"""Each file that has been loaded, with its code as it was then."""
faults: list[str] = []
"""Why each installed plug-in that failed to load did so."""
_loading: list[str] = []


def now_loading() -> str:
    """The name of the file or package that is being loaded, if any."""
    return _loading[-1] if _loading else ""


def crash(error: BaseException) -> str:
    """An error in a user's code, with the last line of theirs that it came through."""
    ours = str(Path(__file__).parent)
    frames = [
        f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(ours)
    ]
    theirs = [f for f in frames if f.filename == frames[0].filename]
    place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return f"{kind}{str(error).rstrip('.')}{place}."


@contextmanager
def _named(name: str) -> Iterator[None]:
    _loading.append(name)
    try:
        yield
    except (Exception, SystemExit) as error:
        raise InputError(f"The plug-in {name} could not be loaded. {crash(error)}") from error
    finally:
        _loading.pop()


def load(path: str | Path) -> None:
    """Import a plug-in's Python file, so that recipes can name its kinds.

    A file that has been imported already, and has not changed since, is not imported again.

    Parameters
    ----------
    path : str or Path
        The file.

    Raises
    ------
    InputError
        If the file cannot be read, or raises an error as it runs.
    """
    path = Path(path).expanduser().resolve()
    try:
        code = path.read_bytes()
    except OSError as error:
        raise InputError(f"The plug-in {path} cannot be read: {error.strerror}.") from None
    load_code(path, code)


def load_code(path: Path, code: bytes) -> None:
    if loaded.get(path) == code:
        return
    module = types.ModuleType(f"submod_plugin_{len(loaded)}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # where dataclasses and annotations look names up
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # last, so that its neighbours shadow nothing
    with _named(path.name):
        exec(compile(code, path, "exec"), vars(module))
    loaded[path] = code


@functools.cache
def load_installed() -> None:
    """Import every installed plug-in. One that fails is noted in `faults`, and stops nothing."""
    from importlib.metadata import entry_points

    for entry in entry_points(group=GROUP):
        try:
            with _named(entry.dist.name if entry.dist else entry.name):
                entry.load()
        except InputError as error:
            faults.append(str(error))


def not_found(error: InputError) -> InputError:
    """The error for an unknown kind, with where else that kind might come from."""
    hint = "If a plug-in adds it, install that or name its file with --plugin."
    return InputError(" ".join([str(error), *(faults or [hint])]))
