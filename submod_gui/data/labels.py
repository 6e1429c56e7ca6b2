"""Sets of labels, such as genres: splitting cells into them, and counting them."""

import json
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from submod_gui.data import limits
from submod_gui.data.arrays import IntArray, frozen, offsets
from submod_gui.data.column import Column
from submod_gui.data.text import fold, is_placeholder
from submod_gui.monitor import Monitor

_LIST = re.compile(r"(?:[Ss]et\(|frozenset\(|array\()?[\[{].*[\]}]\)?|c?\(['\"].*\)", re.DOTALL)
_STRING = r"""(?:"((?:[^"\\]|\\.)*+)"|'((?:[^'\\]|\\.)*+)')"""
_QUOTED = re.compile(_STRING)
_NAME_FIELD = re.compile(
    rf"""["'](?:name|title|label|genre|tag|description)["']\s*:\s*{_STRING}""", re.IGNORECASE
)
_ANY_FIELD = re.compile(rf":\s*{_STRING}")
_JOINERS = re.compile(r"[\s_\-‐–]+")
# These never occur inside a label. Commas and slashes do, so they split only where usual.
_SURE_MARKS = "|;\n•·、，"
_NAME_SUFFIX = r"(?! ?(?:Jr|Sr|Inc|Ltd|LLC)\b)"
_TRUE = frozenset(
    {"1", "1.0", "1,0", "true", "t", "yes", "y", "x", "✓", "✔", "wahr", "ja", "j"}
) | {*("vrai", "oui", "si", "verdadero", "vero", "sim", "waar")}
_FALSE = frozenset(
    {"0", "0.0", "0,0", "false", "f", "no", "n", "falsch", "nein", "faux", "non"}
) | {*("falso", "nao", "nee", "onwaar")}
_REMEMBERED_CELLS = 50_000


def label_key(label: str) -> str:
    """What spellings of one label have in common: `Sci-Fi`, `sci fi` and `SciFi`."""
    return _JOINERS.sub("", fold(label)).removesuffix(".")


def is_flag(cell: str) -> bool:
    """Whether a cell says yes or no."""
    return (word := fold(cell).strip()) in _TRUE or word in _FALSE


def is_yes(cell: str) -> bool:
    return fold(cell).strip() in _TRUE


class Labels:
    """Each item's labels, as rows of a sparse matrix in CSR form."""

    def __init__(self, names: Sequence[str], indptr: IntArray, indices: IntArray) -> None:
        self.names = tuple(names)
        self.indptr = frozen(indptr)
        self.indices = frozen(indices)
        self.counts = frozen(np.bincount(indices, minlength=len(names)).astype(np.int64))
        self._places: dict[str, int] | None = None

    def of(self, row: int) -> list[str]:
        """An item's labels, in the order typed."""
        return [self.names[i] for i in self.indices[self.indptr[row] : self.indptr[row + 1]]]

    def find(self, name: str) -> int | None:
        """The place of a label in `names`, whatever its case and spacing."""
        if self._places is None:
            self._places = {label_key(label): at for at, label in enumerate(self.names)}
        return self._places.get(label_key(name))


class Splitter:
    """Splits the cells of one column into labels, on the marks that the column uses."""

    def __init__(self, sample: Sequence[str], expect_lists: bool) -> None:
        cells = [cell for cell in sample if not is_placeholder(cell) and not _LIST.fullmatch(cell)]
        uses = {mark: sum(mark in cell for cell in cells) for mark in "|;,/"}
        patterns = [f"[{_SURE_MARKS}]"]
        for mark, pattern in ((",", rf",(?![^(),]*\)){_NAME_SUFFIX}"), ("/", "(?<!<)/(?!>)")):
            rivals = max(count for other, count in uses.items() if other not in (mark, "/"))
            if not uses[mark]:
                splits = expect_lists and not rivals and mark == ","
            elif uses[mark] > rivals:
                splits = (expect_lists and mark == ",") or uses[mark] >= len(cells) / 10
            else:
                splits = False
            if splits or (uses[mark] and _parts_stand_alone(cells, mark)):
                patterns.append(pattern)
        self._marks = re.compile("|".join(patterns))

    def __call__(self, cell: str) -> list[str]:
        cell = cell.strip()
        if is_placeholder(cell):
            return []
        if _LIST.fullmatch(cell):
            parts = _members(cell)
        elif cell.startswith("#") and " #" in cell:
            parts = cell.replace(",", " ").split("#")
        else:
            parts = self._marks.split(cell)
        return [" ".join(part.split()) for part in parts if not is_placeholder(part)]


def _parts_stand_alone(cells: list[str], mark: str) -> bool:
    """Whether what this mark joins is mostly also met without it, as a label of its own."""
    pieces = [piece for cell in cells for piece in re.split(f"[{'|;,'.replace(mark, '')}]", cell)]
    alone = {label_key(piece) for piece in pieces if mark not in piece}
    joined = {label_key(part) for piece in pieces if mark in piece for part in piece.split(mark)}
    return len(joined & alone) > len(joined) / 2


def _members(cell: str) -> list[str]:
    """The labels in a JSON, Python or R list, which may hold records with a name."""
    found = _NAME_FIELD.findall(cell)
    if not found and "{" in cell and ":" in cell:
        found = _ANY_FIELD.findall(cell)
    inner = re.sub(r"^\w*\(?[\[{]*\s*|[\]}]+\)?$", "", cell)
    if not found and inner.startswith(("'", '"', "u'")):
        found = _QUOTED.findall(cell)
    if not found:
        return [part.strip('"') for part in re.split("[,;|]", inner)]
    return [_unescaped(double, single) for double, single in found]


def _unescaped(double: str, single: str) -> str:
    if "\\" not in double + single:
        return double or single
    try:
        text = json.loads(f'"{double}"') if double else _python_string(single)
    except ValueError:
        return double or single
    return str(text).encode(errors="replace").decode()


def _python_string(body: str) -> str:
    return re.sub(
        r"\\(?:x([0-9a-f]{2})|u([0-9a-f]{4})|(.))",
        lambda match: match[3] or chr(int(match[1] or match[2], 16)),
        body,
    )


class _Collector:
    """Numbers labels as they are met, making one of the spellings that differ in form only."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._by_key: dict[str, int] = {}
        self._by_spelling: dict[str, int] = {}
        self._spellings: list[str] = []
        self._label_of_spelling = array("q")

    def spellings(self, labels: Iterable[str]) -> list[int]:
        """The numbers of these spellings, leaving out any that repeats a label."""
        found: dict[int, int] = {}
        for label in labels:
            if (spelling := self._by_spelling.get(label)) is None:
                spelling = self._by_spelling[label] = len(self._spellings)
                self._spellings.append(label)
                key = label_key(label)
                self._label_of_spelling.append(self._by_key.setdefault(key, len(self._by_key)))
                if len(self._by_key) > limits.MAX_LABELS:
                    raise limits.exceeded(f"'{self._name}'", limits.MAX_LABELS, "different labels")
            found.setdefault(self._label_of_spelling[spelling], spelling)
        return list(found.values())

    def labels(self, rows: Iterable[list[int]]) -> Labels:
        lengths, typed = array("q"), array("q")
        for row in rows:
            lengths.append(len(row))
            typed.extend(row)
        label_of = np.array(self._label_of_spelling, np.int64)
        uses = np.bincount(np.array(typed, np.int64), minlength=len(label_of))
        # A label goes by its commonest spelling.
        by_use = np.argsort(-uses, kind="stable")
        shown = by_use[np.unique(label_of[by_use], return_index=True)[1]]
        order = np.argsort(np.array([key[:24] for key in self._by_key], str), kind="stable")
        place = np.argsort(order).astype(np.int64)
        names = [self._spellings[spelling] for spelling in shown[order].tolist()]
        indices = place[label_of[np.array(typed, np.int64)]]
        return Labels(names, offsets(np.array(lengths, np.int64)), indices)


def split_labels(
    name: str, columns: Sequence[tuple[Column, Splitter | str]], monitor: Monitor
) -> Labels:
    """The labels in some columns. A column given with a label says yes or no to that label."""
    collector = _Collector(name)

    def rows() -> Iterator[list[int]]:
        remembered: dict[tuple[str, ...], list[int]] = {}
        for cells in zip(*(column.each(monitor) for column, _ in columns), strict=True):
            if (row := remembered.get(cells)) is None:
                monitor.check()
                row = collector.spellings(
                    chain.from_iterable(
                        ([how] if is_yes(cell) else []) if isinstance(how, str) else how(cell)
                        for cell, (_, how) in zip(cells, columns, strict=True)
                    )
                )
                if len(remembered) < _REMEMBERED_CELLS:
                    remembered[cells] = row
            yield row

    return collector.labels(rows())


def flag_labels(headings: Sequence[str]) -> list[str]:
    """`Action` and `Drama` from `genre_Action` and `genre_Drama`; empty for a placeholder."""
    prefix = re.match(r"[^_:=.]+[_:=.] ?|[Gg]enre ", headings[0])
    is_shared = prefix and len(headings) > 1 and all(h.startswith(prefix[0]) for h in headings)
    shared = prefix[0] if prefix and is_shared else ""
    labels = [heading.removeprefix(shared) or heading for heading in headings]
    return ["" if is_placeholder(label) else label for label in labels]
