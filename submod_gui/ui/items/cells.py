"""The model behind a table of items, and the painting of its cells."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPainterPath
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from submod_gui.core.arrays import IntArray, indices
from submod_gui.ui.items.fields import Field
from submod_gui.ui.kit.grid import LEFT, RIGHT, Grid, Index, Role
from submod_gui.ui.kit.icons import ICON_SIZE, icon
from submod_gui.ui.kit.theme import colours
from submod_gui.ui.kit.widgets import tooltip

_SELECTED = QStyle.StateFlag.State_Selected.value
_FOCUSED = QStyle.StateFlag.State_HasFocus.value
_LEFT, _RIGHT, _ELIDE = int(LEFT), int(RIGHT), Qt.TextElideMode.ElideRight
_CENTRE = int(Qt.AlignmentFlag.AlignCenter)
_MARKS = {"pinned": "pin", "banned": "ban", "in the list": "check", "has a note": "sticky-note"}
_THUMBS = {"likes": "thumbs-up", "dislikes": "thumbs-down"}
_CHIP_PADDING, _CHIP_GAP = 10, 3
_CORNER = 7


class ItemModel(Grid):
    """`rows` are the catalogue's. A negative one, `-1 - n`, stands for the nth of `headings`."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.fields: list[Field] = []
        self.rows: IntArray = indices([])
        self.headings: list[tuple[str, str, str]] = []
        """Each has a part's name, its date and its summary."""
        self.fresh: Collection[int] = ()
        self.greyed = False
        self.hovered = -1

    def text(self, row: int, place: int) -> str:
        if (item := self.rows.item(row)) < 0:
            return " · ".join(filter(None, self.headings[-1 - item]))
        return " ".join(self.fields[place].text(item)[:300].splitlines())

    def cell(self, row: int, place: int, role: int) -> object:
        if role == Role.DisplayRole:
            return self.text(row, place)
        item, field = self.rows.item(row), self.fields[place]
        if role == Role.EditRole and item < 0:
            return self.headings[-1 - item][0]
        if role == Role.ToolTipRole and item < 0:
            return tooltip(f"{self.text(row, place)}\nClick ⋯ for its name, date and own rules.")
        if role == Role.ToolTipRole and field.look == "thumbs":
            return tooltip("More like this, or less")
        if role == Role.ToolTipRole and not field.numeric:
            return tooltip(field.text(item))
        return None


class Cells(QStyledItemDelegate):
    """Paints a cell in one call into Python, where Qt would ask the model seven times."""

    def __init__(self, parent: QWidget, model: ItemModel) -> None:
        super().__init__(parent)
        self._model, self._metrics = model, parent.fontMetrics()
        self._bold, self._small = QFont(parent.font()), QFont(parent.font())
        self._bold.setWeight(QFont.Weight.DemiBold)
        self._small.setPointSizeF(self._small.pointSizeF() * 0.88)
        self._small_metrics = QFontMetrics(self._small)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, row, place, c = self._model, index.row(), index.column(), colours()
        field, area, state = model.fields[place], option.rect, option.state.value
        item = model.rows.item(row)
        if state & _SELECTED:
            painter.fillRect(area, QColor(c.selected))
        elif item < 0 or item in model.fresh:
            painter.fillRect(area, QColor(c.window if item < 0 else c.fresh))
        if state & _FOCUSED:
            painter.fillRect(area.adjusted(0, area.height() - 2, 0, 0), QColor(c.accent))
        if field.marked and item >= 0 and field.marked(item):
            corner = QRectF(area).topRight()
            mark = QPainterPath(corner)
            mark.lineTo(corner + QPointF(-_CORNER, 0))
            mark.lineTo(corner + QPointF(0, _CORNER))
            painter.fillPath(mark, QColor(c.accent))
        area = area.adjusted(4, 0, -4, 0)
        if item < 0:
            self._heading(painter, area, *model.headings[-1 - item])
        elif field.chips:
            self._chips(painter, area, field.chips(item))
        elif field.look == "thumbs":
            self._thumbs(
                painter, area, field.text(item), bool(state & _SELECTED) or row == model.hovered
            )
        elif (text := model.text(row, place)) and field.look == "mark":
            _paint_icon(painter, area, _MARKS[text], c.error if text == "banned" else c.accent)
        elif text:
            painter.setPen(QColor(c.muted if model.greyed or field.header == "#" else c.text))
            text = self._metrics.elidedText(text, _ELIDE, area.width())
            painter.drawText(area, _RIGHT if field.numeric else _LEFT, text)

    def _heading(self, painter: QPainter, area: QRect, name: str, when: str, summary: str) -> None:
        painter.save()
        button = QRect(area.right() - area.height(), area.top(), area.height(), area.height())
        _paint_icon(painter, button, "ellipsis", colours().text)
        area = area.adjusted(0, 0, -area.height(), 0)
        for text, font, colour in (
            (name, self._bold, colours().text),
            (when, painter.font(), colours().text),
            (summary, painter.font(), colours().muted),
        ):
            metrics = QFontMetrics(font)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(area, _LEFT, metrics.elidedText(text, _ELIDE, area.width()))
            area = area.adjusted(metrics.horizontalAdvance(text) + 10 * bool(text), 0, 0, 0)
        painter.restore()

    def _chips(self, painter: QPainter, area: QRect, names: Sequence[str]) -> None:
        """As many as fit, and then how many more there are."""
        metrics, c, left = self._small_metrics, colours(), area.left()
        height, counter = metrics.height() + 2, metrics.horizontalAdvance("+9")
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._small)
        painter.setBrush(QColor(c.chip))
        for place, name in enumerate(names):
            room = area.right() - left - (counter if place < len(names) - 1 else 0)
            width = metrics.horizontalAdvance(name) + _CHIP_PADDING
            if place and width > room:
                painter.setPen(QColor(c.muted))
                painter.drawText(
                    QRect(left, area.top(), 2 * counter, area.height()),
                    _LEFT,
                    f"+{len(names) - place}",
                )
                break
            box = QRectF(left, area.center().y() + 1 - height / 2, min(width, room), height)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.drawRoundedRect(box, height / 2, height / 2)
            painter.setPen(QColor(c.muted if self._model.greyed else c.text))
            painter.drawText(box, _CENTRE, metrics.elidedText(name, _ELIDE, int(box.width()) - 6))
            left += int(box.width()) + _CHIP_GAP
        painter.restore()

    def _thumbs(self, painter: QPainter, area: QRect, opinion: str, offered: bool) -> None:
        half, c = area.width() // 2, colours()
        for place, (meaning, name) in enumerate(_THUMBS.items()):
            colour = c.accent if meaning == opinion else c.muted if offered else c.faint
            _paint_icon(
                painter,
                QRect(area.left() + place * half, area.top(), half, area.height()),
                name,
                colour,
            )


def _paint_icon(painter: QPainter, area: QRect, name: str, colour: str) -> None:
    box = QRect(0, 0, ICON_SIZE - 2, ICON_SIZE - 2)
    box.moveCenter(area.center())
    icon(name, colour).paint(painter, box)
