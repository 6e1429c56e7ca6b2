"""Sets of labels, such as genres: splitting cells into them, and counting them."""

import json
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain, compress, pairwise
from typing import Any

import numpy as np

from submod_gui.data import limits
from submod_gui.data.arrays import IntArray, frozen, numbered, offsets, spans
from submod_gui.data.column import GAP, Column, checked, pack
from submod_gui.data.headings import FILM_GENRES
from submod_gui.data.text import LONGEST_PLACEHOLDER, fold, is_placeholder, without_placeholders
from submod_gui.data.typed_column import TypedColumn
from submod_gui.data.values.tokens import numbered_pieces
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
_SURE_MARKS = "|;\n•·、，；｜／"
_SUFFIXES = "Jr|Sr|Inc|Ltd|LLC"
_CUT = "\x1f"
_TRUE = frozenset(
    {"1", "1.0", "1,0", "true", "t", "yes", "y", "x", "✓", "✔", "wahr", "ja", "j"}
) | {*("vrai", "oui", "si", "verdadero", "vero", "sim", "waar")}
_FALSE = frozenset(
    {"0", "0.0", "0,0", "false", "f", "no", "n", "falsch", "nein", "faux", "non"}
) | {*("falso", "nao", "nee", "onwaar")}


def label_key(label: str) -> str:
    """What spellings of one label have in common: `Sci-Fi`, `sci fi` and `SciFi`."""
    return _JOINERS.sub("", fold(label)).removesuffix(".")


def is_flag(cell: str) -> bool:
    """Whether a cell says yes or no."""
    return (word := fold(cell).strip()) in _TRUE or word in _FALSE


def is_yes(cell: str) -> bool:
    """Whether a cell says yes, as `TRUE`, `1`, `x` and `oui` do."""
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

    def without(self, keys: Container[str]) -> "Labels":
        """These labels, but for those with one of the `keys`."""
        kept = np.array([label_key(name) not in keys for name in self.names], np.bool_)
        indices = (np.cumsum(kept) - 1)[self.indices[kept[self.indices]]]
        return Labels(
            list(compress(self.names, kept)), offsets(kept[self.indices])[self.indptr], indices
        )

    def firsts(self) -> tuple[IntArray, IntArray]:
        """The rows that have a label, and the place in `names` of each one's first label."""
        rows = np.flatnonzero(np.diff(self.indptr))
        return rows, self.indices[self.indptr[rows]]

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
        # Each mark, and what must hold right after it. Finding any mark first is much quicker.
        marks = {_SURE_MARKS: ""}
        for mark, pattern in (
            (",", rf"(?![^(),]*\))(?! ?(?:{_SUFFIXES})\b)"),
            ("/", "(?<!</)(?!>)"),
        ):
            rivals = max(count for other, count in uses.items() if other not in (mark, "/"))
            if not uses[mark]:
                splits = expect_lists and not rivals and mark == ","
            elif uses[mark] > rivals:
                splits = (expect_lists and mark == ",") or uses[mark] >= len(cells) / 10
            else:
                splits = False
            if splits or (uses[mark] and _parts_stand_alone(cells, mark)):
                marks[mark] = pattern
        if not any(uses.values()) and (spaces := _splitting_spaces(cells)):
            marks[" \u3000"] = spaces
        # Cells with none of these split at every plain mark, which needs no pattern.
        self._plain_marks = _SURE_MARKS + "," * ("," in marks)
        self._tricky = [*")]}#", *"".join(marks.keys() - {_SURE_MARKS, ","}), *_SUFFIXES.split("|")]
        tests = "|".join(f"(?<=[{mark}]){test}" for mark, test in marks.items())
        self._marks = re.compile(f"[{''.join(marks)}](?:{tests})")

    def cut(self, block: str) -> str:
        """A block with `_CUT` between the `parts` of each cell."""
        text = block
        for mark in self._plain_marks:
            text = text.replace(mark, _CUT)
        if signs := [sign for sign in self._tricky if sign in block]:
            cells = block.split(GAP)
            tricky = {cell for sign in signs for cell in cells if sign in cell}
            cut = {cell: _CUT.join(self.parts(cell)) for cell in tricky}
            text = GAP.join(map(cut.get, cells, text.split(GAP)))
        return text.replace(_CUT + " ", _CUT)

    def parts(self, cell: str) -> list[str]:
        """The labels as typed, with their padding and placeholders."""
        if len(cell := cell.strip()) < LONGEST_PLACEHOLDER and is_placeholder(cell):
            return []
        if cell[-1] in "])}" and _LIST.fullmatch(cell):
            return _members(cell)
        if cell.startswith("#") and " #" in cell:
            return cell.replace(",", " ").split("#")
        return self._marks.split(cell)


def _splitting_spaces(cells: list[str]) -> str | None:
    """What follows a space between labels, if any is: in `Crime Drama`, but not `Indie Rock`."""
    lists = [cell.split() for cell in cells]
    uses = Counter(chain.from_iterable(lists))
    if sum(len(words) > 1 for words in lists) < len(lists) / 5 or len(uses) > 0.6 * uses.total():
        return None
    # Two words that only come together are one label, as `Science Fiction` is.
    pairs = Counter(pair for words in lists for pair in pairwise(words))
    bound = [
        (a, b)
        for (a, b), count in pairs.items()
        if (
            count == uses[a] == uses[b]
            and count > 1
            and not {label_key(a), label_key(b)} <= FILM_GENRES
        )
        or label_key(a + b) in FILM_GENRES
    ]
    leading = [pair[0] for words in lists for pair in pairwise(words) if pair not in bound]
    # A label can come last, while a word that only qualifies another cannot.
    last = {words[-1] for words in lists}
    free = sum(word in last or label_key(word) in FILM_GENRES for word in leading)
    # Chinese and Japanese have no spaces inside a label.
    is_unspaced = all("\u3040" <= letter <= "\u9fff" for word in uses for letter in word)
    if free <= (0.25 if is_unspaced else 0.75) * len(leading):
        return None
    kept = "".join(rf"(?!(?<=\b{re.escape(a)} ){re.escape(b)}\b)" for a, b in bound)
    return f"{kept}(?<!& )(?!&)"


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


def _names(members: Iterable[Any]) -> list[str]:
    """The labels in a cell that holds a real list, perhaps of records with a name."""
    names = []
    for member in members:
        names += (
            _members(json.dumps([member], default=str))
            if isinstance(member, dict)
            else [str(member)]
        )
    return names


def _cut_blocks(column: Column, how: Splitter | str, monitor: Monitor) -> Iterator[str]:
    for number, rows in enumerate(spans(len(column), column.step)):
        monitor.progress(rows.start / len(column))
        if isinstance(column, TypedColumn) and column.holds == "lists":
            lists = zip(column.values[rows], column.known[rows].tolist(), strict=True)
            yield (pack([_CUT.join(_names(one)) if known else "" for one, known in lists]))
        elif isinstance(how, Splitter):
            yield how.cut(column.blocks[number])
        else:
            cells = column.blocks[number].split(GAP)
            said = {cell: how * is_yes(cell) for cell in set(cells)}
            yield (GAP.join(map(said.__getitem__, cells)))


def split_labels(
    name: str, columns: Sequence[tuple[Column, Splitter | str]], monitor: Monitor
) -> Labels:
    """The labels in some columns. A column given with a label says yes or no to that label."""
    size = len(columns[0][0]) if columns else 0
    blocks = (
        b.encode(errors="replace")
        for column, how in columns
        for b in _cut_blocks(column, how, monitor)
    )
    typed, uses, indptr = numbered_pieces(blocks, _CUT.encode())
    tidied = [" ".join(one.split()) for one in checked(typed, monitor)]
    spellings, tidy = numbered(["", *without_placeholders(tidied)])
    together = label_key(GAP.join([*spellings, ""])).replace("." + GAP, GAP)
    keys, label_of = numbered(together.split(GAP)[1:-1])
    if len(keys) > limits.MAX_LABELS:
        raise limits.exceeded(f"'{name}'", limits.MAX_LABELS, "different labels")
    uses = tidy[1:][uses] - 1
    rows = np.repeat(np.tile(np.arange(size), len(columns)), np.diff(indptr))[uses >= 0]
    uses = uses[uses >= 0]
    # Each item's labels once, in the order typed.
    kept = _first_places(rows * len(keys) + label_of[uses])
    uses = uses[kept[np.argsort(rows[kept], kind="stable")] if columns[1:] else kept]
    # A label goes by its commonest spelling.
    by_use = np.argsort(-np.bincount(uses, minlength=len(label_of)), kind="stable")
    shown = by_use[np.unique(label_of[by_use], return_index=True)[1]]
    order = np.argsort(np.array([key[:24] for key in keys], str), kind="stable")
    names = [spellings[1 + spelling] for spelling in shown[order].tolist()]
    indptr = offsets(np.bincount(rows[kept], minlength=size))
    return Labels(names, indptr, np.argsort(order)[label_of[uses]])


def _first_places(keys: IntArray) -> IntArray:
    """Where each different key first stands, in order. Quick for keys that are nearly sorted."""
    order = np.argsort(keys, kind="stable")
    is_first = np.ones(len(keys), np.bool_)
    is_first[order[1:][np.diff(keys[order]) == 0]] = False
    return np.flatnonzero(is_first)


def flag_labels(headings: Sequence[str]) -> list[str]:
    """`Action` and `Drama` from `genre_Action` and `genre_Drama`; empty for a placeholder."""
    prefix = re.match(r"[^_:=.]+[_:=.] ?|[Gg]enre ", headings[0])
    is_shared = prefix and len(headings) > 1 and all(h.startswith(prefix[0]) for h in headings)
    shared = prefix[0] if prefix and is_shared else ""
    labels = [heading.removeprefix(shared) or heading for heading in headings]
    return ["" if is_placeholder(label) else label for label in labels]
