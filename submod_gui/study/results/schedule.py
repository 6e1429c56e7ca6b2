"""When each item of a dated list starts and ends.

A moment is a local `datetime` with no time zone, or a plain `date` where only the day is known.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from submod_gui.data import Catalogue

# Qt sets the process's locale, so `strftime` would mix another language into English text.
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Slot:
    """The time that an item or a part takes up.

    Attributes
    ----------
    day
        The day on which its part begins.
    start, end
        None where the part has only a date, or where a length that they depend on is unknown.
    all_day
        Whether the part has only a date.
    """

    day: dt.date
    start: dt.datetime | None = None
    end: dt.datetime | None = None
    all_day: bool = False

    @property
    def clock(self) -> str:
        """The start, such as "19:30", or "Sat 00:15" once the part has run past midnight."""
        return self._clock(self.start) if self.start else ""

    @property
    def text(self) -> str:
        """The whole slot, such as "Fri 8 Jan 2027, 19:30 to 23:41"."""
        day = f"{_weekday(self.day)} {self.day.day} {_MONTHS[self.day.month - 1]} {self.day.year}"
        if self.start is None:
            return day
        until = f" to {self._clock(self.end)}" if self.end and self.end > self.start else ""
        return f"{day}, {self.clock}{until}"

    def _clock(self, moment: dt.datetime) -> str:
        days = (moment.date() - self.day).days
        if days >= len(_WEEKDAYS):
            return f"{moment.day} {_MONTHS[moment.month - 1]} {moment:%H:%M}"
        return f"{_weekday(moment)} {moment:%H:%M}" if days else f"{moment:%H:%M}"


def _weekday(day: dt.date) -> str:
    return _WEEKDAYS[day.weekday()]


def timetable(
    catalogue: Catalogue, rows: Sequence[int], start: dt.date, interval: float
) -> tuple[Slot, dict[int, Slot]]:
    """Play `rows` one after another from `start`, with `interval` minutes between them.

    Returns
    -------
    Slot
        That of the whole part.
    dict
        That of each row. After an item of unknown length, only the day is known.
    """
    if not isinstance(start, dt.datetime):
        whole = Slot(start, all_day=True)
        return whole, dict.fromkeys(rows, whole)
    day, slots, end = start.date(), {}, None
    following: dt.datetime | None = start
    for row in rows:
        minutes = _minutes(catalogue, row)
        end = _after(following, minutes) if minutes > 0 else None
        slots[row] = Slot(day, following, end)
        following = _after(end, interval)
    return Slot(day, start, end), slots


def _minutes(catalogue: Catalogue, row: int) -> float:
    if catalogue.duration_column is None:
        return 0.0
    return float(catalogue.numbers(catalogue.duration_column)[row] * catalogue.minutes_per_unit)


def _after(moment: dt.datetime | None, minutes: float) -> dt.datetime | None:
    try:
        return moment and moment + dt.timedelta(seconds=round(minutes * 60))
    except OverflowError:  # a length of thousands of years is a typing error
        return None
