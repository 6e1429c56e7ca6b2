"""Dates and times of day, typed as text or picked from a calendar.

`QDateEdit` is not used: typing "8 Jan 2027" into it gives another month, with no warning.
"""

import datetime as dt
import re

from PySide6.QtCore import QDate, QLocale, QSize, Signal
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QWidgetAction

from submod_gui.errors import InputError
from submod_gui.ui.kit.icons import ICON_SIZE, set_icon
from submod_gui.ui.kit.widgets import action

_TIME = re.compile(r"(\d{1,2})(?:[:.h]?(\d\d)(?::(\d\d))?)?\s*(?:([ap])\.?m?\.?)?", re.I | re.A)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]* ", re.IGNORECASE)
_FORMATS = ("yyyy-M-d", "d MMM yyyy", "d MMMM yyyy", "MMM d yyyy", "MMMM d yyyy")


def read_time(text: str) -> dt.time | None:
    """A time of day typed as 19:30, 1930 or 7:30 pm. Blank text gives None."""
    if not text.strip():
        return None
    if found := _TIME.fullmatch(text.strip()):
        hour, minute, second = (int(number or 0) for number in found.groups()[:3])
        half = (found[4] or "").lower()
        if (1 <= hour <= 12 if half else hour < 24) and minute < 60 and second < 60:
            return dt.time(hour % 12 + 12 * (half == "p") if half else hour, minute, second)
    raise InputError(f"“{text[:20]}” is not a time. Type one such as 19:30 or 7:30 pm, or nothing.")


def read_date(text: str) -> QDate | None:
    """A date typed as 8 Jan 2027, January 8, 2027 or 2027-01-08; or None.

    A weekday in front is ignored. Forms such as 1/8/2027 are not read, since countries differ.
    """
    words = _WEEKDAY.sub("", " ".join(text.replace(",", " ").split()))
    dates = (QLocale.c().toDate(words, form) for form in _FORMATS)
    return next((date for date in dates if date.isValid()), None)


class DateBox(QLineEdit):
    """A date, shown as "Fri 8 Jan 2027", with a button that opens a calendar."""

    date_changed = Signal()
    """The text has changed, and is a date."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        pick = action(self, "Choose from a calendar", self._open_calendar)
        set_icon(pick, "calendar")
        self.addAction(pick, QLineEdit.ActionPosition.TrailingPosition)
        self._calendar: tuple[QMenu, QCalendarWidget] | None = None
        self.textChanged.connect(self._tell)
        self.editingFinished.connect(self._tidy)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Wed 28 May 2028") + 3 * ICON_SIZE)

    def date(self) -> QDate:
        """The date. It raises `InputError` if the text is not one."""
        if (date := read_date(self.text())) is None:
            raise InputError(f"“{self.text()[:30]}” is not a date. Type one such as 8 Jan 2027.")
        return date

    def show_date(self, date: QDate) -> None:
        """Replace the text by a date."""
        self.setText(QLocale.c().toString(date, "ddd d MMM yyyy"))

    def _tell(self) -> None:
        if read_date(self.text()) is not None:
            self.date_changed.emit()

    def _tidy(self) -> None:
        if (date := read_date(self.text())) is not None:
            self.show_date(date)

    def _open_calendar(self) -> None:
        if self._calendar is None:
            menu = QMenu(self)
            calendar, holder = QCalendarWidget(menu), QWidgetAction(menu)
            calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
            line = self.fontMetrics().height() + 12
            calendar.setMinimumSize(QSize(10 * line, 8 * line))
            for signal in (calendar.clicked, calendar.activated):
                signal.connect(self.show_date)
                signal.connect(menu.close)
            holder.setDefaultWidget(calendar)
            menu.addAction(holder)
            self._calendar = menu, calendar
        menu, calendar = self._calendar
        calendar.setSelectedDate(read_date(self.text()) or QDate.currentDate())
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
