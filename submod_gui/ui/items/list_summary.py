"""The list as a whole: where it stands between chance and the best, and what it is made of."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from submod_gui.study import wording
from submod_gui.study.results import overview
from submod_gui.study.results.answer import Answer
from submod_gui.ui.kit.grid import LEFT, RIGHT
from submod_gui.ui.kit.layout import STRETCH, column
from submod_gui.ui.kit.theme import colours, series_colour
from submod_gui.ui.kit.widgets import label, paint_meter, tooltip

_MOST_BARS = 7
_DOT = 4.5


class Scale(QWidget):
    """Some lists' shares of the bound, as dots on one line with a key under it."""

    def __init__(self) -> None:
        super().__init__()
        self.marks: list[tuple[str, float]] = []
        self._line = self.fontMetrics().height() + 2

    def show_marks(self, marks: list[tuple[str, float]]) -> None:
        self.marks = marks
        self.setAccessibleName(", ".join(f"{name} {share:.1%}" for name, share in marks))
        self.setFixedHeight(self._line * (len(marks) + 1))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        c, line, span = colours(), self._line, self.width() - 4 * _DOT
        low = min((share for _, share in self.marks), default=0.0)
        inks = [QColor(c.muted), series_colour(1), QColor(c.accent), QColor(c.text)]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(c.line), 3))
            painter.drawLine(QPointF(2 * _DOT, line / 2), QPointF(2 * _DOT + span, line / 2))
            for place, (name, share) in enumerate(self.marks, start=1):
                ink, area = (
                    inks[overview.MARKS.index(name)],
                    QRectF(18, place * line, self.width() - 18, line),
                )
                x = 2 * _DOT + span * ((share - low) / (1 - low) if low < 1 else 1)
                painter.setPen(QPen(ink, 2))
                painter.setBrush(ink)
                for point in (QPointF(x, line / 2), QPointF(2 * _DOT, area.center().y())):
                    if name == overview.MARKS[-1]:
                        painter.drawLine(point - QPointF(0, 6), point + QPointF(0, 6))
                    else:
                        painter.drawEllipse(point, _DOT - 1, _DOT - 1)
                painter.setPen(QColor(c.text))
                painter.drawText(area, LEFT, name)
                painter.drawText(area, RIGHT, wording.percent_at_least(share))


class Bars(QWidget):
    """For each name, the list's share as a bar and the table's as a tick."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[tuple[str, float, float]] = ()
        self._line = self.fontMetrics().height() + 2

    def show_spread(self, spread: overview.Spread | None) -> None:
        self.rows = (
            list(zip(spread.names, spread.of_list, spread.of_table, strict=True)) if spread else ()
        )
        told = [
            f"{name}: {own:.0f}% of the list, {all_:.0f}% of the table"
            for name, own, all_ in self.rows
        ]
        self.setToolTip(tooltip("\n".join(told)))
        self.setAccessibleName(". ".join(told))
        self.setFixedHeight(self._line * len(self.rows))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, line = self.fontMetrics(), self._line
        most = max((max(shares) for _, *shares in self.rows), default=0.0) or 1.0
        start, end = self.width() * 0.42, self.width() - metrics.horizontalAdvance("100% ")
        with QPainter(self) as painter:
            for place, (name, own, usual) in enumerate(self.rows):
                area = QRectF(0, place * line, self.width(), line)
                middle, tick = area.center().y(), start + (end - start) * usual / most
                paint_meter(painter, QRectF(start, middle - 3, end - start, 6), own / most, False)
                painter.fillRect(QRectF(tick - 1, middle - 5, 2, 10), QColor(colours().text))
                painter.setPen(QColor(colours().text))
                painter.drawText(
                    area,
                    LEFT,
                    metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(start) - 4),
                )
                painter.setPen(QColor(colours().muted))
                painter.drawText(area, RIGHT, f"{own:.0f}%")


class ListSummary(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.scale, self.categories, self.years = Scale(), Bars(), Bars()
        self._how_good, self._made_of = (
            label("How good it is", "heading"),
            label("What it is made of", "heading"),
        )
        self._key = label("Bars are the list's share, ticks the whole table's.", "muted", wrap=True)
        self.scale.setToolTip(
            tooltip("Each list's score under your goal, as a share of one that no list can beat.")
        )
        self._hint = label(
            "Select a row to see why it is in the list, or why not.", "muted", wrap=True
        )
        layout = column(self._how_good, self.scale)
        layout.addSpacing(4)
        self.setLayout(
            column(
                layout, self._made_of, self.categories, self.years, self._key, STRETCH, self._hint
            )
        )
        self.show_answer(None)

    def show_answer(self, answer: Answer | None) -> None:
        marks = overview.standing(answer.result, answer.top_rated) if answer else []
        if marks or not (answer and answer.provisional):  # it holds still during a search
            self.scale.show_marks(marks)
            for part in (self._how_good, self.scale):
                part.setVisible(bool(marks))
        items = answer.result.items if answer else ()
        for bars, measure in (
            (self.categories, overview.category_spread),
            (self.years, overview.year_spread),
        ):
            bars.show_spread(
                measure(answer.question.catalogue, items, _MOST_BARS) if answer and items else None
            )
        for part in (self._made_of, self._key):
            part.setVisible(bool(self.categories.rows or self.years.rows))
