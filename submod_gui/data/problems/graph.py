"""An edge list as a table of its nodes."""

from dataclasses import replace

import numpy as np

from submod_gui.data.column import Column
from submod_gui.data.headings import meanings
from submod_gui.data.notes import Note, counted
from submod_gui.data.problems.cell_numbers import is_number
from submod_gui.data.problems.pairs import (
    ABOUT_AN_EDGE,
    end_columns,
    heading_word,
    node_key,
    number_column,
    read_pairs,
    remark_column,
    spaced_out,
)
from submod_gui.data.problems.pairs import Graph as Graph
from submod_gui.data.table import Table

NODE, DEGREE = "Node", "Degree"
_LOOKED_AT = 20_000
_LEAST_SHARED = 0.2  # of the names in the column that has fewer, the share that the other must have
_FEWEST_WORDS = 8  # shared by both sides of a space, before two-word titles are taken for edges


def is_edge_list(table: Table) -> bool:
    """Whether a table holds pairs of names, with the same names on both sides.

    Besides the two ends it may have a column of weights and one of remarks.
    """
    is_one_column, table = len(table.names) == 1, spaced_out(table)
    if len(table.names) < 2 or isinstance(table, Graph):
        return False
    named = end_columns(table)
    ends = named or table.names[:2]
    rest = set(table.names) - {*ends, number_column(table, ends)}
    rest -= {name for name in rest if named and heading_word(name) in ABOUT_AN_EDGE}
    if rest - {remark_column(table, ends)}:
        return False
    is_sure = not any("remark" not in meanings(name) for name in rest)
    if is_sure and named and heading_word(named[0]) in ("from", "source", "src"):
        return True
    if rest and _mostly_loops(table.cells(ends[0]), table.cells(ends[1])):
        return False  # such as a title and an original title
    one, other = ({*map(node_key, table.cells(name).sample(_LOOKED_AT))} for name in ends)
    if not named and table.reading.header_row and not {*ends} & (one | other):
        return False
    if not all(name.isdecimal() for name in one | other if is_number(name)):
        return False
    if is_one_column and len(one & other) < _FEWEST_WORDS and not all(map(is_number, one | other)):
        return False
    return len(one & other) > _LEAST_SHARED * min(len(one), len(other))


def _mostly_loops(starts: Column, ends: Column) -> bool:
    pairs = list(zip(starts[:200], ends[:200], strict=True))
    return sum(start == end for start, end in pairs) > _LEAST_SHARED * len(pairs)


def nodes_of(table: Table) -> Graph:
    """The nodes of an edge list, with their degrees. Numbered nodes are in numerical order."""
    if isinstance(table, Graph):
        return table
    edges = read_pairs(table, "weight")
    ends, names = edges.ends, edges.names
    whole = (ends != names.index("")).all(axis=1) if "" in names else slice(None)
    order = [place for place, name in enumerate(names) if name]
    if all(names[place].isdecimal() for place in order):
        order.sort(key=lambda place: int(names[place]))
    row_of = np.zeros(len(names), dtype=np.intp)
    row_of[order] = np.arange(len(order))
    names, values = [names[place] for place in order], edges.values[whole]
    # `read_pairs` has settled which line is the header. The other notes lose their rows, which
    # were edges.
    notes = [Note(note.text) for note in table.notes if "header_row" not in note.text]
    notes += edges.notes
    edges = replace(edges, names=names, ends=row_of[ends[whole]], values=values, notes=())
    degrees = np.bincount(edges.ends.ravel(), minlength=len(order))
    columns = {NODE: Column.of(edges.names), DEGREE: Column.of(map(str, degrees.tolist()))}
    sizes = f"{counted(len(order), 'node')} and {counted(len(edges.ends), 'edge')}"
    notes.append(Note(f"Read as a graph of {sizes}."))
    roles = {"title": NODE}
    return Graph(
        table.name, columns, table.reading, tuple(notes), table.sheets, roles=roles, edges=edges
    )
