"""Series that a column of the table names."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from submod_gui.data.arrays import FloatArray
from submod_gui.data.headings import words
from submod_gui.data.series import volumes
from submod_gui.data.series.model import Clue
from submod_gui.data.series.rows import SeriesRows
from submod_gui.data.series.titles import numbered_part, plain
from submod_gui.data.text import is_placeholder

_NAME_FIELD = re.compile(r"""["']name["']\s*:\s*(["'])(.+?)\1\s*[,}]""")
_NO_SERIES = re.compile(r"stand[ -]?alone|no(?: series)?|yes|true|false|single|one[ -]off", re.I)
_NUMBER_WORDS = frozenset({"index", "number", "no", "nr", "num", "order", "position", "part"})
_VOLUME_WORDS = frozenset({"part", "volume", "vol", "band", "tome", "installment"})


def column_clues(rows: SeriesRows, column: str) -> Iterator[Clue]:
    """Group rows by their cell in `column`.

    The parts are in the order of their numbers, where every part has one: in a column such as
    "Series index", in the cell, or in the title. Otherwise they are in the order of their years.
    """
    catalogue, numbers = rows.catalogue, _number_column(rows, column)
    groups: dict[str, list[Clue]] = defaultdict(list)
    for row, cell in enumerate(
        islice(catalogue.table.cells(column).each(rows.monitor), rows.count)
    ):
        if not cell or is_placeholder(cell) or _NO_SERIES.fullmatch(cell.strip()):
            continue
        name = field[2] if (field := _NAME_FIELD.search(cell)) else cell.strip()
        if numbers is not None and not math.isnan(number := numbers.item(row)):
            clue = volumes.numbered_clue(row, name, number)
        elif in_cell := volumes.named_with_number(row, name):
            clue = in_cell
        elif in_title := volumes.noted(row, catalogue.titles[row]):
            clue = in_title._replace(key=volumes.series_key(name), name=name)
        else:
            clue = Clue(row, volumes.series_key(name), name, (math.nan,))
        groups[str(clue.key)].append(clue)
    clues = {clue.row: clue for group in groups.values() for clue in _placed(rows, group)}
    return iter((clues | volumes.other_editions(rows, clues)).values())


def _number_column(rows: SeriesRows, column: str) -> FloatArray | None:
    """The values of a column such as "Series index", "# in series" or "Volume"."""
    own = set(words(column))
    for name in rows.catalogue.number_columns:
        parts = set(words(name)) - {"in", "book"}
        if (parts & own and parts - own <= _NUMBER_WORDS) or parts <= _VOLUME_WORDS | {"number"}:
            return rows.catalogue.parsed[name].values
    return None


def _placed(rows: SeriesRows, group: list[Clue]) -> Iterator[Clue]:
    """Give a place to the rows of one series that have no number."""
    unplaced = [clue for clue in group if clue.place and math.isnan(clue.place[0])]
    yield from (clue for clue in group if not (clue.place and math.isnan(clue.place[0])))
    if len(unplaced) < len(group):  # beside numbered parts, they are extras
        yield from (clue._replace(place=()) for clue in unplaced)
        return
    first_rows: dict[tuple[str, object], int] = {}
    is_game, has_maker = rows.catalogue.noun[0] == "game", rows.catalogue.maker_column
    for clue in sorted(unplaced, key=lambda clue: (rows.date_order(clue.row), clue.row)):
        title, year = plain(rows.catalogue.titles[clue.row]), rows.date_order(clue.row)
        part = numbered_part(title)
        if is_game and first_rows and not part:
            base = next(iter(first_rows.values()))
            yield clue._replace(place=(), holds=(-math.inf, rows.date_order(base)))
            continue
        # A book's editions have different years, but a film of another year is a remake.
        first = first_rows.setdefault((title, None if has_maker else year), clue.row)
        yield clue._replace(place=(rows.date_order(first), part.number if part else 1, first))
