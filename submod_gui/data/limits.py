"""The largest input that is read. Past these, a file is refused before it exhausts memory."""

from submod_gui.errors import InputError

MAX_BYTES = 2_000_000_000
MAX_CELLS = 200_000_000
MAX_SHEET_CELLS = 50_000_000
MAX_COLUMNS = 5_000
MAX_CELL_LENGTH = 1_000_000
MAX_JSON_DEPTH = 32
MAX_ARCHIVE_DEPTH = 3
MAX_LABELS = 1_000_000
MAX_NODES = 30_000_000


def exceeded(what: str, limit: int, unit: str) -> InputError:
    """The error for input that is past a limit."""
    return InputError(f"{what} has more than {limit:,} {unit}, which is the limit.")
