"""The dialog that gives each part of a list a date and a start."""

import datetime as dt
from dataclasses import replace

from PySide6.QtCore import QDate
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QLineEdit,
    QScrollArea,
    QSpinBox,
    QWidget,
)

from submod_gui.errors import InputError
from submod_gui.study.recipe import Parts, editing
from submod_gui.study.recipe.programme import LONGEST_INTERVAL, MOST_PARTS
from submod_gui.study.recipe.rules import PinnedRule
from submod_gui.ui.document import Document
from submod_gui.ui.forms.date_box import DateBox, read_date, read_time
from submod_gui.ui.kit.layout import STRETCH, column, discard, holding, row
from submod_gui.ui.kit.pickers import Dialog
from submod_gui.ui.kit.widgets import Choice, Line, button, label

_EVERY = {"week": (7, 0), "two weeks": (14, 0), "month": (0, 1), "day": (1, 0)}
"""Each step in days and in months."""
_FRIDAY, _USUAL_TIME = 5, "19:30"
_MOST_ROWS_SEEN = 8


class StartEditor:
    """A date, and beside it a time that may be blank."""

    def __init__(self, name: str) -> None:
        self.date = DateBox(f"{name}: date")
        self.time = QLineEdit(placeholderText="no time")
        self.time.setFixedWidth(self.time.fontMetrics().horizontalAdvance("00:00 pm") + 20)
        self.time.setAccessibleName(f"{name}: start")

    def show(self, moment: dt.date) -> None:
        """Show a date, or a date and time."""
        self.date.show_date(QDate(moment.year, moment.month, moment.day))
        clock = moment.time().isoformat() if isinstance(moment, dt.datetime) else ""
        self.time.setText(clock.removesuffix(":00"))

    @property
    def moment(self) -> dt.date:
        """What is typed. It raises `InputError` for a date or a time that cannot be read."""
        typed, time = self.date.date(), read_time(self.time.text())
        day = dt.date(typed.year(), typed.month(), typed.day())
        return day if time is None else dt.datetime.combine(day, time)


class DatesDialog(Dialog):
    """The top line fills in every part's date at once. Each can then be changed by itself."""

    def __init__(self, parent: QWidget, document: Document, part: int | None = None) -> None:
        super().__init__(parent, "Dates and times")
        self._document, parts = document, document.recipe.parts
        self.every, self.first = Choice("How often", _EVERY.items()), StartEditor("The first")
        self.interval = QSpinBox(maximum=LONGEST_INTERVAL, singleStep=5, suffix=" min")
        self.interval.setAccessibleName("Interval")
        self.interval.setValue(round(parts.interval) if parts else 0)
        self.starts: list[StartEditor] = []
        self.error = label("", "error", wrap=True)
        self._words = label("Every"), label("from")
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._rule = QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken)
        self.plan = self._plans()
        singular, plural = document.catalogue.noun
        top = row(self._words[0], self.every, self._words[1], self.first.date)
        gap = label(f"Interval between {plural}")
        self._gap = holding(row(gap, self.interval, STRETCH))
        advice = f"With no time, each {singular} is an all-day event."
        if document.catalogue.duration_column is None:
            advice += f" This table has no running times, so only a first {singular} gets a start."
        self.lay_out(
            self.plan,
            row(top, label("at"), self.first.time, STRETCH),
            self._rule,
            self._scroll,
            self._gap,
            label(advice, "muted", wrap=True),
            self.error,
        )
        if parts and any(parts.starts):
            self.remove = button("Remove the dates", self._remove)
            self._buttons.addButton(self.remove, QDialogButtonBox.ButtonRole.ResetRole)
        self._show_parts()
        self._show_saved(parts)
        self.plan.activated.connect(self._show_parts)
        for signal in (self.every.activated, self.first.date.date_changed):
            signal.connect(self._fill_dates)
        self.first.time.textChanged.connect(self._fill_times)
        focused = self.first if part is None or len(self.starts) == 1 else self.starts[part]
        focused.date.setFocus()
        focused.date.selectAll()
        self._scroll.ensureWidgetVisible(focused.date)

    def accept(self) -> None:
        try:
            starts = [editor.moment for editor in (self.first, *self.starts)][1:]
            self._apply(starts)
        except InputError as error:
            self.error.setText(str(error))
            self.error.show()
            return
        super().accept()

    def _plans(self) -> Choice:
        """A list that is not split is either one sitting, or a season with one item at a time."""
        document, answer = self._document, self._document.current
        parts, catalogue = document.recipe.parts, document.catalogue
        plans = Choice("How the list is played", [("All in one sitting", False)])
        self._count = len(answer.result.items) if answer else 0
        has_choice = (parts is None or parts.only_dates) and 1 < self._count <= MOST_PARTS
        if has_choice:
            plans.choose(True, f"One {catalogue.noun[0]} at a time, each on its own date")
            budgets = [editing.length_budget(rule, catalogue) for rule in document.recipe.rules]
            is_timed = catalogue.duration_column and catalogue.duration_column in budgets
            plans.choose(not (parts or is_timed or catalogue.noun[0] == "song"))
        else:
            plans.hide()
        return plans

    def _names(self) -> list[str]:
        parts, answer = self._document.recipe.parts, self._document.current
        if self.plan.value and answer:
            return [self._document.catalogue.titles[item] for item in answer.result.shown]
        return [parts.name(part) for part in range(parts.count)] if parts else ["The list"]

    def _show_parts(self) -> None:
        names, grid = self._names(), QGridLayout()
        grid.setContentsMargins(0, 0, 4, 0)
        grid.setColumnStretch(0, 1)
        self.starts = [StartEditor(name) for name in names] if len(names) > 1 else [self.first]
        for place, name in enumerate(names if len(names) > 1 else ()):
            editor = self.starts[place]
            for at, widget in enumerate((Line("", name), editor.date, editor.time)):
                grid.addWidget(widget, place, at)
        if old := self._scroll.takeWidget():
            old.setParent(self)
            discard(old)
        self._scroll.setWidget(holding(column(grid, STRETCH)))
        line = self.first.date.sizeHint().height() + grid.verticalSpacing()
        self._scroll.setMinimumHeight(line * min(len(names), _MOST_ROWS_SEEN))
        for widget in (self._rule, self._scroll, self.every, self._words[0]):
            widget.setVisible(len(names) > 1)
        self._words[1].setText("from" if len(names) > 1 else "On")
        self._gap.setVisible(not self.plan.value and bool(self._document.catalogue.duration_column))
        self.error.hide()
        self._fill_dates()
        self._fill_times()
        self.resize(max(self.sizeHint().width(), 460), self.minimumSizeHint().height())

    def _show_saved(self, parts: Parts | None) -> None:
        """The recipe's dates, or else weekly ones from next Friday evening."""
        saved = [parts.start(part) for part in range(parts.count)] if parts else []
        today = QDate.currentDate()
        self.first.date.show_date(today.addDays((_FRIDAY - today.dayOfWeek()) % 7 or 7))
        self.first.time.setText(_USUAL_TIME if self._document.catalogue.duration_column else "")
        if saved and saved[0]:
            self.first.show(saved[0])
            if len(saved) > 1 and saved[1]:
                days = saved[1].toordinal() - saved[0].toordinal()
                step = (0, 1) if 28 <= days <= 35 else (days, 0)
                self.every.choose(step if step in _EVERY.values() else _EVERY["week"])
        self._fill_dates()
        self._fill_times()
        for editor, moment in zip(self.starts, saved, strict=False):
            if moment:
                editor.show(moment)

    def _fill_dates(self) -> None:
        days, months = _EVERY[self.every.currentText()]
        first = read_date(self.first.date.text())
        for number, editor in enumerate(self.starts):
            if first is not None and editor is not self.first:
                editor.date.show_date(first.addDays(days * number).addMonths(months * number))

    def _fill_times(self) -> None:
        for editor in self.starts:
            if editor is not self.first:
                editor.time.setText(self.first.time.text())

    def _apply(self, starts: list[dt.date]) -> None:
        document, answer = self._document, self._document.current
        recipe, dates = document.recipe, {"starts": starts, "interval": self.interval.value()}
        if self.plan.value:
            stem = {"week": "Week", "day": "Day", "month": "Month"}
            recipe = editing.one_in_each_part(
                recipe, len(starts), stem.get(self.every.currentText(), "Meeting")
            )
        parts = (recipe.parts or Parts.parse({"count": 1})).changed(**dates)
        if answer is None or (document.recipe.parts and not self.plan.value):
            document.present(recipe.changed(parts=parts))
            return
        # The question changes, so the list on screen is handed over, split as it now has to be.
        shown = answer.result.shown
        split = tuple((item,) for item in shown) if self.plan.value else (shown,)
        kept = replace(answer.result, parts=split, order=shown, upper_bound=None, guarantee=None)
        document.edit(recipe.changed(parts=parts), kept=kept)

    def _remove(self) -> None:
        document, answer = self._document, self._document.current
        recipe = document.recipe
        if recipe.parts and recipe.parts.only_dates:
            whole = recipe.changed(parts=None).marking(recipe.pinned, PinnedRule)
            document.edit(whole, kept=replace(answer.result, parts=()) if answer else None)
        elif recipe.parts:
            document.present(recipe.changed(parts=recipe.parts.changed(starts=(), interval=0)))
        self.reject()
