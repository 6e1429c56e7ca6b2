"""Opening a path, a sample or pasted text as a table, with the ratings that come with it."""

import io
import math
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from submod_gui.data.formats.base import other_tables
from submod_gui.data.formats.layout.assembly import other_headers
from submod_gui.data.formats.reading import read, tables_in
from submod_gui.data.formats.sources import Folder, Source, open_path
from submod_gui.data.formats.textual.dimacs import NumberedEdges
from submod_gui.data.formats.textual.movielens import ratings_beside
from submod_gui.data.inference.roles import NAMED_ITEMS, item_rank
from submod_gui.data.joins.crowd_ratings import add_ratings
from submod_gui.data.problems.election import with_ballots
from submod_gui.data.problems.graph import nodes_of
from submod_gui.data.reshaping.steps import reshaped
from submod_gui.data.samples import read_sample
from submod_gui.data.table import DETECT, ReadOptions, Table
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_MOST_TABLES = 20


def read_table(
    source: Path | str, options: ReadOptions = DETECT, monitor: Monitor | None = None
) -> Table:
    """Read a table from a file.

    Parameters
    ----------
    source : path or str
        A file, a folder or zip of tables, or the name of one of `SAMPLES`.
    options : ReadOptions, optional
        What is known of how to read it. The rest is detected.
    monitor : Monitor, optional
        Hears of progress, and can stop the work.

    Returns
    -------
    Table
        The cells as text. Its `reading` and `notes` say what was detected, mended or left out.

    Raises
    ------
    InputError
        If the file cannot be read as a table. The message names the cause.
    """
    monitor = monitor or Monitor()
    table = _read_path(source, replace(options, steps=None), monitor.part(0, 0.95))
    return reshaped(table, options.steps, monitor.part(0.95, 1))


def _read_path(source: Path | str, options: ReadOptions, monitor: Monitor) -> Table:
    if str(source).startswith("sample:"):
        return read_sample(str(source), options, monitor)
    opened = open_path(Path(source))
    table = _read_items(opened, options, monitor)
    if sheet := ratings_beside(table.reading.sheet or "", table.sheets):
        ratings = read(opened, ReadOptions(sheet=sheet), monitor.part(0.1, 0.4))
        return replace(add_ratings(table, ratings, monitor.part(0.4, 1)), name=opened.name)
    return table


def _read_items(opened: Source | Folder, options: ReadOptions, monitor: Monitor) -> Table:
    """The table that a file offers first, unless another of its tables looks more like items."""

    def sheet(name: str) -> Table:
        return read(opened, replace(options, sheet=name, header_row=None), monitor)

    first = with_ballots(read(opened, options, monitor), sheet)
    if isinstance(first, NumberedEdges):
        return nodes_of(first)
    if options.header_row is not None or ratings_beside(first.reading.sheet or "", first.sheets):
        return first
    sheets = [name for name in first.sheets if name != first.reading.sheet and not options.sheet]
    waiting = [replace(options, header_row=line) for line in first.other_headers]
    waiting += [replace(options, sheet=name) for name in sheets]
    if not waiting or (first_rank := item_rank(first)) == NAMED_ITEMS:
        return first
    best, best_rank, lines = first, (first_rank, math.inf), {first.reading.header_row or 0}
    for other in islice(waiting, _MOST_TABLES):
        with suppress(InputError):
            table = read(opened, other, monitor)
            if other.header_row:
                lines.add(other.header_row)
                waiting += [
                    replace(other, header_row=n) for n in table.other_headers if n not in lines
                ]
            if table.size > 1 and (rank := (item_rank(table), table.size)) > best_rank:
                best, best_rank = table, rank
    if best is first:
        return first
    if best.reading.sheet != first.reading.sheet:
        return best.read_with(other_tables(best.reading.sheet or "", first.sheets))
    notes = [note for note in best.notes if note not in other_headers(lines, is_guess=False)]
    offers = other_headers(sorted(lines - {best.reading.header_row, 0}), is_guess=True)
    return replace(best, notes=(*notes, *offers))


def files_of(source: str, sheet: str | None = None) -> tuple[Path, ...]:
    """The files on disk that `read_table` may read, found without reading them."""
    try:
        opened = open_path(Path(source))
        if isinstance(opened, Source):
            return (Path(source),)
        members = tables_in(opened)
    except InputError:
        return ()
    named = [key for key in members if key.casefold() == (sheet or "").casefold()]
    keys = named or [key for key in members if ratings_beside(key, members)][:1] or [*members]
    return tuple(Path(source, key) for key in {*keys, ratings_beside(keys[0], members)} if key)


def read_text(text: str, options: ReadOptions = DETECT, monitor: Monitor | None = None) -> Table:
    """Read a table that was pasted. The other arguments and the result are as for `read_table`.

    Examples
    --------
    >>> from submod_gui.data import read_text
    >>> table = read_text("Title;Year\\nSolaris;1972")
    >>> table.names, table.reading.separator
    (('Title', 'Year'), ';')
    """
    monitor = monitor or Monitor()
    data = text.encode(errors="replace")
    source = Source("Pasted table", len(data), lambda: io.BytesIO(data))
    table = _read_items(source, replace(options, encoding="utf-8"), monitor.part(0, 0.95))
    return reshaped(table, options.steps, monitor.part(0.95, 1))
