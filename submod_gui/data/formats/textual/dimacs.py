"""Reading a DIMACS graph: a line `p edge NODES EDGES`, then `e U V` or `a U V WEIGHT` lines."""

import re
from dataclasses import dataclass, field

from submod_gui.data import limits
from submod_gui.data.column import Column, checked
from submod_gui.data.formats.base import File, Format
from submod_gui.data.notes import Note, counted, quoted
from submod_gui.data.table import ReadOptions, Table
from submod_gui.errors import InputError

_START = re.compile(
    r"(?:\s*c(?:[ \t][^\n]*)?\r?\n)*+\s*p[ \t]+(?!w?cnf)[a-z]+[ \t]+\d+[ \t]+\d+\s", re.ASCII
)
_LOOKED_AT = 1 << 16


@dataclass(frozen=True, eq=False, repr=False)
class NumberedEdges(Table):
    """The edges of a graph whose nodes are numbered from 1 to `node_count`."""

    node_count: int = field(kw_only=True)


def _fits(file: File) -> bool:
    is_detected = file.options.separator is None and file.options.header_row is None
    return is_detected and bool(_START.match(file.text.open().read(_LOOKED_AT)))


def _read(file: File) -> Table:
    node_count = stated = others = mirrored = 0
    edges: list[tuple[str, str, str]] = []
    undirected: set[tuple[str, str, str]] = set()
    for number, line in enumerate(checked(file.text.open(), file.monitor), 1):
        kind, *words = line.split() or ["c"]
        if kind == "p" and not node_count:
            node_count, stated = _counts(words, file.name)
        elif kind in ("e", "a"):
            if not (2 <= len(words) <= 3 and all(_is_node(w, node_count) for w in words[:2])):
                raise InputError(
                    f"Line {number:,} of '{file.name}' is {quoted(line)}. An edge needs two nodes "
                    f"from 1 to {node_count:,}, and may have a weight."
                )
            edge = (str(int(words[0])), str(int(words[1])), "".join(words[2:]))
            # Many colouring benchmarks list each edge from both of its ends.
            if kind == "e" and (edge[1], edge[0], edge[2]) in undirected:
                mirrored += 1
                continue
            undirected.add(edge)
            edges.append(edge)
        elif kind != "c":
            others += 1
    if not edges:
        raise InputError(f"'{file.name}' is a DIMACS graph with no edges.")
    cells = zip(("from", "to", "weight"), zip(*edges, strict=True), strict=True)
    columns = {name: Column.of(column) for name, column in cells if any(column)}
    found = len(edges) + mirrored
    texts = [
        f"The file announces {counted(stated, 'edge')} and lists {found:,}."
        * (stated not in (found, len(edges), 2 * found)),
        f"Counted once the {counted(mirrored, 'edge')} listed in both directions." * bool(mirrored),
        f"Left out {counted(others, 'line')} other than edges, such as nodes' weights."
        * bool(others),
    ]
    notes = (*file.text.notes, *(Note(text) for text in texts if text))
    reading = ReadOptions(encoding=file.text.encoding)
    return NumberedEdges(file.name, columns, reading, notes, node_count=node_count)


def _counts(words: list[str], name: str) -> tuple[int, int]:
    if len(words[1]) > 9 or len(words[2]) > 12 or int(words[1]) > limits.MAX_NODES:
        raise limits.exceeded(f"'{name}'", limits.MAX_NODES, "nodes")
    return int(words[1]), int(words[2])


def _is_node(word: str, node_count: int) -> bool:
    return word.isdecimal() and len(word) < 12 and 1 <= int(word) <= node_count


DIMACS = Format((".col", ".clq", ".gr", ".dimacs"), _fits, _read)
