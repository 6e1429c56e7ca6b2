"""What kind of thing each column holds, judged from its heading and a sample of its cells."""

import math
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from itertools import chain
from statistics import fmean, median
from weakref import WeakKeyDictionary

from submod_gui.data.column import GAP, SAMPLE_CELLS, Column
from submod_gui.data.headings import STATUSES, meanings, means_only, stem, words
from submod_gui.data.inference.number_style import number_style
from submod_gui.data.notes import Note
from submod_gui.data.table import Table
from submod_gui.data.text import is_placeholder
from submod_gui.data.values.ids import ID_WORDS, are_imdb_ids, id_scheme
from submod_gui.data.values.labels import Splitter, is_flag, label_key
from submod_gui.data.values.number_cell import MINUTES, NumberStyle, read_quantity
from submod_gui.data.values.number_column import plain_numbers
from submod_gui.data.values.vectors import vector_width
from submod_gui.data.values.years import is_date, year_of

_WIDE_SAMPLE = 40
_MOST_STATUSES = 8
_LINK = re.compile(
    r"(?:https?|ftp|spotify):\S+|www\.\S+|\S*\.(?:jpe?g|png|gif|webp|html?)|/\S+/\S*"
)
_CODE = re.compile(r"(?=.*\d)(?:[A-Za-z]{1,4}[-_]?\d+|[\w-]{16,}|[\d-]{9,17}[xX]?|[A-Z\d]{8,})")
_ID_ENDING = re.compile(r"(?<!pa)(?<!b)id$|(?:code|key|ref|nr|nummer)$")
_DATE_INSIDE = re.compile(r"\b(?:\d{4}-\d\d-\d\d|\d\d?([-/.])\d\d?\1(?:\d{4}|\d\d))\b")
_SENTENCE_END = re.compile(r"[a-z]{3}[.!]\Z")
_LETTERED = re.compile(r"\d{1,3}([A-Za-z])")
_LIST_MEANINGS = frozenset({"genre", "category", "tags", "people", "kind"})


class Kind(Enum):
    """What a column's cells are."""

    EMPTY = auto()
    NUMBER = auto()
    DATE = auto()  # years too
    FLAG = auto()  # yes or no
    VECTOR = auto()
    LINK = auto()
    PROSE = auto()
    WORDS = auto()  # titles, names and labels


@dataclass(frozen=True)
class Profile:
    """One column. `sample` has no blanks or placeholders, and `numbers` is what it reads as."""

    name: str
    kind: Kind
    meanings: frozenset[str]
    sample: list[str]
    numbers: list[float]
    style: NumberStyle
    splitter: Splitter
    is_id: bool
    is_position: bool
    has_time_units: bool
    filled: float  # the share of rows with something in them
    decimal_note: Note | None

    @property
    def distinct(self) -> float:
        """The share of the sampled cells that differ."""
        return len(set(self.sample)) / max(1, len(self.sample))

    @property
    def is_key(self) -> bool:
        """Whether it holds ids, ranks or links, which say nothing of what an item is like."""
        return self.is_id or self.is_position or self.kind is Kind.LINK

    @cached_property
    def id_scheme(self) -> str:
        """Whose ids it would hold: "imdb" by its values, or else whatever its heading says."""
        return "imdb" if are_imdb_ids(self.sample) else id_scheme(self.name)

    @cached_property
    def mentions_dates(self) -> bool:
        """Whether most of its texts have a date in them, as a fixture or a booking has."""
        cells = self.sample[:: 1 + len(self.sample) // 40]
        return sum(bool(_DATE_INSIDE.search(cell[:200])) for cell in cells) > len(cells) / 2

    @cached_property
    def label_uses(self) -> Counter[str]:
        """How often each label is met in the sample, by its key."""
        uses: Counter[str] = Counter()
        for part, count in Counter(
            chain.from_iterable(map(self.splitter.parts, self.sample))
        ).items():
            if not is_placeholder(part):
                uses[label_key(part)] += count
        return uses

    def label_spread(self) -> tuple[int, float, float]:
        """In the sample: different labels, the share of uses that repeat one, labels a cell."""
        uses = self.label_uses
        total = max(1, uses.total())
        return len(uses), 1 - len(uses) / total, total / max(1, len(self.sample))

    @cached_property
    def is_status(self) -> bool:
        """Whether it says what the owner has done with an item, such as having read it."""
        if self.kind is Kind.FLAG:
            return label_key(self.name) in STATUSES or bool(self.meanings & {"personal", "diary"})
        if self.kind is not Kind.WORDS or self.distinct > 0.9:
            return False
        uses = self.label_uses
        if "status" in self.meanings and len(uses) <= _MOST_STATUSES:
            return True
        return sum(uses[label] for label in STATUSES & uses.keys()) > 0.9 * uses.total()


def best_column(profiles: Iterable[Profile], score: Callable[[Profile], float]) -> str | None:
    """The first of the highest-scoring columns, if any scores above 0."""
    scores = {profile.name: score(profile) for profile in profiles}
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best is not None and scores[best] > 0 else None


_last_profiles: WeakKeyDictionary[Column, tuple[Hashable, Profile]] = WeakKeyDictionary()


def profile_column(table: Table, name: str) -> Profile:
    """Judge one column by its heading and a sample of its cells.

    The answer is kept, since each stage of opening asks again, as does an edit to another column.
    """
    column, reading = table.cells(name), table.reading
    context = (name, table.names, reading.decimal, reading.separator, table.decimal_basis)
    if (last := _last_profiles.get(column)) is None or last[0] != context:
        last = _last_profiles[column] = (context, _profile(table, name, column))
    return last[1]


def profiles_of(table: Table, names: Iterable[str] | None = None) -> list[Profile]:
    """The profiles of some columns, or of all."""
    return [profile_column(table, name) for name in (table.names if names is None else names)]


def _profile(table: Table, name: str, column: Column) -> Profile:
    hints = meanings(name)
    typed = column.sample(SAMPLE_CELLS if len(table.names) < 100 else _WIDE_SAMPLE)
    sample = [cell for cell in typed if not is_placeholder(cell)]
    style, decimal_note = number_style(table, name, sample)
    numbers, unit = _numbers(sample, style)
    if unit == MINUTES and not style.is_duration:
        style = replace(style, is_duration=True)
        numbers, unit = _numbers(sample, style)
    kind = _kind(name, column, sample, numbers, unit)
    if kind is Kind.DATE:
        numbers = [year for year in map(year_of, sample) if not math.isnan(year)]
    is_position = kind is Kind.NUMBER and _is_position(table, name, numbers)
    return Profile(
        name,
        kind,
        hints,
        sample,
        numbers,
        style,
        Splitter(sample if kind in (Kind.WORDS, Kind.PROSE) else [], bool(hints & _LIST_MEANINGS)),
        not is_position and _is_id(table, name, kind, sample, numbers),
        is_position,
        unit == MINUTES,
        column.filled * len(sample) / max(1, len(typed)),
        decimal_note if kind is Kind.NUMBER else None,
    )


def _numbers(sample: list[str], style: NumberStyle) -> tuple[list[float], str]:
    """The sampled cells that are numbers in the column's main unit, and that unit."""
    if sample and (plain := plain_numbers(GAP.join(sample), style.decimal)) is not None:
        return plain.tolist(), ""
    if sum(any(map(str.isdigit, cell[:12])) or cell[0] in "★⭐½" for cell in sample) * 3 < len(
        sample
    ):
        return [], ""
    read = [quantity for cell in sample if (quantity := read_quantity(cell, style))]
    units = Counter(quantity.unit for quantity in read if quantity.unit)
    if style.is_duration and MINUTES in units:
        return [quantity.value for quantity in read], MINUTES
    # "12 Monkeys" and "21 Grams" are titles: a unit counts where others share it, or it is short.
    usual = {unit for unit, uses in units.items() if uses > len(read) / 3 or len(unit) < 4}
    values = [q.value for q in read if not q.unit or q.unit in usual or q.unit[0] in "$/"]
    return values, units.most_common(1)[0][0] if units else ""


def _kind(name: str, column: Column, sample: list[str], numbers: list[float], unit: str) -> Kind:
    if not sample:
        return Kind.EMPTY
    hints = meanings(name)
    few = sample[:: 1 + len(sample) // 40]
    if all(map(is_flag, set(sample))) and (not numbers or _is_zero_or_one(hints, column)):
        return Kind.FLAG
    if sum(map(is_date, few)) > 0.6 * len(few) or _is_named_date(name, few, numbers):
        return Kind.DATE
    is_named_number = hints & {"votes", "rating", "duration"} and "certificate" not in hints
    is_label = unit in ("s", "d") and hints & _LIST_MEANINGS  # 80s, 3D
    is_code = not is_named_number and _are_codes(sample, unit)
    if len(numbers) >= (0.5 if is_named_number else 0.7) * len(sample) and not (
        is_label or is_code
    ):
        return Kind.NUMBER
    if sum(bool(_LINK.fullmatch(cell)) for cell in few) > 0.7 * len(few):
        return Kind.LINK
    if _is_vector(hints, few[:12]):
        return Kind.VECTOR
    return Kind.PROSE if _is_prose(hints, few) else Kind.WORDS


def _are_codes(sample: list[str], unit: str) -> bool:
    """Whether cells such as 8B and 11A end in letters that are neither one unit nor a scale."""
    letters = [match[1].lower() for cell in sample if (match := _LETTERED.fullmatch(cell))]
    if len(letters) < 0.7 * len(sample) or unit == MINUTES:
        return False
    return unit == "b" or (len(set(letters)) > 1 and not set(letters) <= set("kmbt"))


def _is_zero_or_one(hints: frozenset[str], column: Column) -> bool:
    """A sample can miss the rare large values of a count, so all of the column is looked at."""
    if hints & {"votes", "rating", "duration", "id", "year", "position"}:
        return False
    return not any(digit in block for block in column.blocks for digit in "23456789")


def _is_named_date(name: str, cells: list[str], numbers: list[float]) -> bool:
    """Whether the heading promises years or dates, and the cells can be read so."""
    hints = meanings(name)
    is_stamp = words(name) in (("created",), ("modified",), ("updated",), ("added",))
    if not (is_stamp or hints & {"year", "date", "release"}) or hints & {"id", "duration"}:
        return False
    if sum(year_of(cell) >= 1_000 for cell in cells) < len(cells) / 2:
        return False
    if not numbers:
        return "title" not in hints or "year" in hints
    # Larger numbers are dates only under a heading that says so: "Sales this year" is not one.
    return is_stamp or bool(hints & {"date", "release"}) or 1_000 <= median(numbers) < 2_200


def _is_vector(hints: frozenset[str], cells: list[str]) -> bool:
    if hints & (_LIST_MEANINGS | {"id"}) or not (width := vector_width(cells)):
        return False
    # Without these signs it is more likely a pair of coordinates or a telephone number.
    return "vector" in hints or cells[0][0] == "[" or width > 4 or (width > 2 and "." in cells[0])


def _is_prose(hints: frozenset[str], cells: list[str]) -> bool:
    if sum(cell[0] in "[{" for cell in cells) > len(cells) / 2 or "genre" in hints:
        return False
    length = fmean(len(cell.split()) for cell in cells)
    lines = fmean(1 + cell.count("\n") for cell in cells)
    if lines > 2 and length / lines >= 3 and "people" not in hints:
        return True  # such as a recipe's ingredients, with their amounts
    if "tags" in hints:
        return False
    if length > 5 and sum(bool(_SENTENCE_END.search(c[-5:])) for c in cells) > 0.8 * len(cells):
        return True
    pieces = fmean(1 + sum(map(cell.count, ",|;/")) for cell in cells)
    if hints & {"text", "remark"}:
        return length > 3 and length / pieces > 2.5
    return length > 12 and length / pieces > 5


def _is_position(table: Table, name: str, numbers: list[float]) -> bool:
    hints = meanings(name)
    if "id" in hints or not all(number.is_integer() for number in numbers):
        return False
    if "position" in hints or name in ("#", "№") or means_only(name, "count"):
        if words(name)[-1:] in (("rank",), ("ranking",), ("rang",), ("platz",)):
            return True
        if len(set(numbers)) > 0.9 * len(numbers) and max(numbers) <= 20 * table.size:
            return len(words(name)) < 2 or "position" in hints
    if hints - {"vector", "position"} or table.size < 3:
        return False
    start = table.cells(name)[:50]
    return name == table.names[0] and any(
        start == [str(first + step) for step in range(len(start))] for first in (0, 1)
    )


def _is_id(table: Table, name: str, kind: Kind, sample: list[str], numbers: list[float]) -> bool:
    hints = meanings(name)
    if kind in (Kind.EMPTY, Kind.VECTOR, Kind.PROSE):
        return False
    if kind is Kind.WORDS and are_imdb_ids(sample):
        return True
    if "id" in hints:
        return not hints & _LIST_MEANINGS or kind is Kind.NUMBER
    if len(set(sample)) < len(sample) or len(sample) < 3:
        return False
    if kind is Kind.NUMBER:
        is_whole = all(cell.isdecimal() for cell in sample)
        unnamed_first = name in ("Column 1", "key") and is_whole
        padded = is_whole and any(len(cell) > 1 and cell[0] == "0" for cell in sample)
        if padded and not hints & {"title", "name", "duration"}:
            return True
        return unnamed_first or (is_whole and _are_serial_numbers(table, name, sample))
    coded = sum(bool(_CODE.fullmatch(cell)) for cell in sample) > 0.9 * len(sample)
    return kind is Kind.WORDS and coded and not hints & {"title", "name", "thing"}


def _are_serial_numbers(table: Table, name: str, cells: list[str]) -> bool:
    """Whether whole numbers that all differ are ids, and not measurements."""
    is_named = _ID_ENDING.search("".join(words(name))) or ID_WORDS & {*words(name)[:1]}
    if is_named and not meanings(name) & {"vote", "rating", "pages"}:
        return True
    if meanings(name) - {"vector"} or len(cells) < 8 or stem(name) is not None:
        return False
    numbers = list(map(int, cells))
    if (
        name == table.names[0]
        and numbers == sorted(numbers)
        and not 1_000 < median(numbers) < 2_200
    ):
        return numbers[-1] - numbers[0] < 2 * table.size or len(cells[0]) == len(cells[-1]) > 3
    # Large amounts differ in length, and many are round.
    is_round = sum(number % 100 == 0 for number in numbers) > len(numbers) / 4
    return len(set(map(len, cells))) == 1 and len(cells[0]) > 6 and not is_round
