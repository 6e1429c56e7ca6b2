"""A table of pairs, such as a graph's edges: from, to and an optional number."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, zip_longest
from unicodedata import normalize

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray, numbered
from submod_gui.data.column import Column
from submod_gui.data.formats.textual.dimacs import NumberedEdges
from submod_gui.data.headings import meanings
from submod_gui.data.notes import Note, counted, quoted
from submod_gui.data.problems.cell_numbers import as_numbers, is_number
from submod_gui.data.table import Table
from submod_gui.errors import InputError

ABOUT_AN_EDGE = frozenset({"", "type", "label", "key", "time", "timestamp"})
"""The headings, as `heading_word` gives them, of columns that graph tools add to their edges."""
_END_WORDS = (
    *(("from", "to"), ("source", "target"), ("src", "dst"), ("source", "destination")),
    *(("u", "v"), ("i", "j"), ("tail", "head"), ("a", "b")),
)
_NUMBER_WORDS = frozenset(
    {"weight", "w", "value", "similarity", "distance", "cost", "length", "count", "strength"}
)


@dataclass(frozen=True, eq=False)
class Pairs:
    """`ends` has a row for each pair, of two places in `names`. `source` names their table."""

    source: str
    names: list[str]
    ends: IntArray
    values: FloatArray
    notes: tuple[Note, ...] = ()
    """What was guessed or filled in while reading the numbers."""


@dataclass(frozen=True, eq=False, repr=False)
class Graph(Table):
    """A table with a row for each of `edges.names`."""

    edges: Pairs = field(kw_only=True)


def heading_word(heading: str) -> str:
    """A heading without its case, marks and padding words: `# FromNodeId` is `from`."""
    return re.sub(r"node|vertex|item|id|[\W_]", "", heading.casefold())


def end_columns(table: Table) -> tuple[str, str] | None:
    """The two columns whose headings say that they are a pair's ends."""
    if table.reading.header_row == 0:
        return None
    headings = {heading_word(name): name for name in reversed(table.names)}
    numbered = [(word, f"{word[:-1]}2") for word in headings if word.endswith("1")]
    words = (*_END_WORDS, *numbered)
    found = ((headings[a], headings[b]) for a, b in words if {a, b} <= headings.keys())
    return next(found, None)


def remark_column(table: Table, ends: Sequence[str]) -> str | None:
    """The column of remarks on the pairs: their only other text, if it reads like remarks."""
    texts = [name for name in table.names if name not in ends and not _holds_numbers(table, name)]
    texts = [name for name in texts if heading_word(name) not in ABOUT_AN_EDGE] or texts
    if len(texts) != 1 or heading_word(texts[0]) in _NUMBER_WORDS:
        return None
    hints, column = meanings(texts[0]), table.cells(texts[0])
    sample = column.sample(20)
    # Names, such as an airline's, are capitalised and given in every row. Remarks are not.
    phrases = sum(any(map(str.islower, cell.split())) for cell in sample)
    is_remark = hints & {"remark", "text"} or column.filled < 0.9 or phrases > len(sample) / 2
    return texts[0] if is_remark and not hints & {"title", "name"} else None


def number_column(table: Table, ends: Sequence[str]) -> str | None:
    """The column of the pairs' numbers: named as such, or the only one left besides remarks."""
    others = [name for name in table.names if name not in ends]
    if named := next((name for name in others if heading_word(name) in _NUMBER_WORDS), None):
        return named
    remarks = remark_column(table, ends)
    others = [name for name in others if name != remarks]
    return others[0] if len(others) == 1 and _holds_numbers(table, others[0]) else None


def _holds_numbers(table: Table, name: str) -> bool:
    sample = table.cells(name).sample(20)
    return sum(map(is_number, sample)) > len(sample) / 2


def node_key(name: str) -> str:
    """A name in one Unicode form, so that `é` is the same letter however it was typed."""
    return normalize("NFC", name.strip())


def spaced_out(table: Table) -> Table:
    """A table of one column, cut at its spaces if that makes pairs. `#` and `%` start remarks."""
    if len(table.names) > 1:
        return table
    lines = [*table.names[: bool(table.reading.header_row)], *table.cells(table.names[0])]
    rows = [line.split() for line in lines if line.strip() and line[0] not in "#%"]
    if not rows or not all(2 <= len(row) <= 3 for row in rows):
        return table
    cells = zip_longest(*rows, fillvalue="")
    columns = {f"Column {place}": Column.of(column) for place, column in enumerate(cells, 1)}
    return replace(table, columns=columns, reading=replace(table.reading, header_row=0))


def read_pairs(table: Table, what: str) -> Pairs:
    """Read a table as pairs of names, each with a number.

    Parameters
    ----------
    table : Table
        Columns for the two ends, and perhaps for a number and for remarks.
    what : str
        What the numbers are, such as "weight", for notes and errors.

    Returns
    -------
    Pairs
        A pair with no number has 1.

    Raises
    ------
    InputError
        If there is only one column, or a number is negative or cannot be read.
    """
    if isinstance(table, Graph):
        return table.edges
    table = spaced_out(table)
    if len(table.names) < 2:
        raise InputError(f"'{table.name}' needs two columns, from and to, and has one.")
    ends = end_columns(table)
    headings = [*(ends or table.names[:2])]
    if column := number_column(table, headings):
        headings.append(column)
    cells = [[cell.strip() for cell in table.cells(name)] for name in headings]
    names: list[str] = []
    if isinstance(table, NumberedEdges):
        names = [str(node) for node in range(1, table.node_count + 1)]
    elif not ends and table.reading.header_row and _is_pair(headings, cells):
        cells = [[heading, *rest] for heading, rest in zip(headings, cells, strict=True)]
    elif names := _counted_nodes(table, cells):
        cells = [rest[1:] for rest in cells]
    names, places = _numbered_names(names, chain.from_iterable(zip(*cells[:2], strict=True)))
    notes: list[Note] = []
    values = _values(table, cells, column, what, notes) if column else np.ones(len(cells[0]))
    return Pairs(table.name, names, places.reshape(-1, 2), values, tuple(notes))


def _numbered_names(known: list[str], names: Iterable[str]) -> tuple[list[str], IntArray]:
    """The different names, `known` first and each as first spelled, and the places of `names`."""
    spellings, places = numbered(chain(known, names))
    node_of = numbered(map(node_key, spellings))[1]
    first = np.unique(node_of, return_index=True)[1]
    return [spellings[place] for place in first.tolist()], node_of[places[len(known) :]]


def _values(
    table: Table, cells: list[list[str]], column: str, what: str, notes: list[Note]
) -> FloatArray:
    def pair(row: int) -> str:
        return f"from {quoted(cells[0][row])} to {quoted(cells[1][row])}"

    values = as_numbers(cells[2], table, f"a {what}", column, notes)
    for row in np.flatnonzero(values < 0)[:1]:
        raise InputError(
            f"In '{table.name}', the {what} {pair(row)} is {cells[2][row]}. "
            "It must not be negative."
        )
    if len(blank := np.flatnonzero(np.isnan(values))):
        text = f"In '{table.name}', the {what} is blank in {counted(len(blank), 'row')}"
        notes.append(Note(f"{text}, such as {pair(blank[0])}, and is taken as 1."))
    return np.nan_to_num(values, nan=1.0)


def _is_pair(headings: list[str], cells: list[list[str]]) -> bool:
    """Whether what was taken for a header is the first pair."""
    if len(headings) > 2:
        return is_number(headings[2])
    return any(heading in rest for heading in headings for rest in cells)


def _counted_nodes(table: Table, cells: list[list[str]]) -> list[str]:
    """The nodes of a file that starts with its counts of nodes and edges, as Gset's do."""
    nodes, edges = cells[0][0], cells[1][0]
    if nodes == edges:  # Matrix Market's rows, columns and entries
        edges = table.cell(table.names[-1], 0).strip()
    if table.reading.header_row or not nodes.isdecimal() or edges != str(table.size - 1):
        return []
    ends = {*cells[0][1:], *cells[1][1:]}
    if not all(map(str.isdecimal, ends)):
        return []
    first = 0 if "0" in ends else 1
    fits = ends and max(map(int, ends)) < first + int(nodes) <= first + 2 * len(ends)
    return [str(node) for node in range(first, first + int(nodes))] if fits else []
