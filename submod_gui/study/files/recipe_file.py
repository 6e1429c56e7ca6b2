"""A recipe or project as a file: knowing one, reading its JSON, and noticing that it changed."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

from submod_gui.errors import InputError
from submod_gui.study.files.writing import is_same_file
from submod_gui.study.recipe import Recipe

SUFFIX = ".submod"
_LARGEST_FILE = 1 << 30


@dataclass(frozen=True)
class Origin:
    """A file, as it was when it was last read or written."""

    path: Path
    digest: str

    @classmethod
    def of(cls, path: Path, content: bytes) -> "Origin":
        return cls(path.absolute(), hashlib.sha256(content).hexdigest())

    def would_lose(self, path: Path) -> bool:
        """Whether `path` is this file, and holds what someone else has written since."""
        try:
            return is_same_file(path, self.path) and Origin.of(self.path, path.read_bytes()) != self
        except OSError:
            return False


def is_recipe_file(path: Path) -> bool:
    """Whether a file is meant as a recipe or project, and not as a table."""
    if path.suffix.lower() != ".json":
        return path.suffix.lower() == SUFFIX
    try:
        with path.open("rb") as file:
            head = file.read(4096)
    except OSError:
        return False
    start = head.decode(json.detect_encoding(head), "ignore").lstrip()
    try:
        given, end = json.JSONDecoder().raw_decode(start)
    except (ValueError, RecursionError):
        return start.startswith("{") and '"format"' in start[:200] and '"table"' in start
    if not isinstance(given, dict) or start[end:].lstrip().startswith("{"):  # or JSON Lines
        return False
    is_mostly_known = len(given.keys() & Recipe.model_fields) * 2 >= len(given)
    return is_mostly_known and ("table" in given or isinstance(given.get("format"), int))


def read_json(path: Path) -> tuple[object, Origin]:
    """What the file holds, and the version of it that was read."""

    def no_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        found: dict[str, object] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f"The key '{key}' is given twice.")
            found[key] = value
        return found

    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE)
        if not content.strip():
            raise InputError("The file is empty.")
        return json.loads(content, object_pairs_hook=no_repeats), Origin.of(path, content)
    except FileNotFoundError:
        raise InputError("No such file.") from None
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"It is damaged, or not JSON: {error.msg} ({place}).") from None
    except (UnicodeDecodeError, RecursionError):
        raise InputError("It is damaged, or not JSON text in UTF-8.") from None
