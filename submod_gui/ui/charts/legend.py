"""A chart's legend. It has a place of its own beside or under the plot, so it covers nothing."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics
from PySide6.QtWidgets import QGraphicsSimpleTextItem

from submod_gui.ui.kit.theme import colours

_SAMPLE, _GAP = 26, 10  # the widths of a series' sample, and of the space after a name
_SAMPLE_HEIGHT = 20


def small_font() -> QFont:
    font = QFont()
    font.setPointSizeF(font.pointSizeF() * 0.9)
    return font


class Legend(pg.GraphicsWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self._entries: list[tuple[Any, QGraphicsSimpleTextItem, str]] = []
        self._font = small_font()
        self._metrics = QFontMetrics(self._font)
        self._line = self._metrics.height() + 2

    @property
    def names(self) -> list[str]:
        return [text.text() for _, text, _ in self._entries]

    def clear(self) -> None:
        for sample, text, _ in self._entries:
            self.scene().removeItem(sample)
            self.scene().removeItem(text)
        self._entries = []

    def add(self, item: Any, name: str) -> None:
        sample, text = pg.ItemSample(item), QGraphicsSimpleTextItem(self)
        sample.setParentItem(self)
        text.setFont(self._font)
        text.setBrush(QColor(colours().text))
        self._entries.append((sample, text, " ".join(name.split())))

    def arrange_beside(self, width: float, height: float) -> None:
        """In as few columns as `height` allows, with names cut to keep it within `width`."""
        columns = math.ceil(len(self._entries) / max(height // self._line, 1)) or 1
        rows, widths = math.ceil(len(self._entries) / columns), self._widths(width / columns)
        left = float(_GAP)
        for first in range(0, len(widths), rows or 1):
            for line, place in enumerate(range(first, min(first + rows, len(widths)))):
                self._put(place, left, line)
            left += max(widths[first : first + rows])
        self._set_size(left - _GAP, rows)

    def arrange_under(self, width: float) -> None:
        """Set the entries side by side, wrapping at `width`."""
        left, line = 0.0, -1
        for place, needed in enumerate(self._widths(width)):
            if line < 0 or left + needed - _GAP > width:
                left, line = 0.0, line + 1
            self._put(place, left, line)
            left += needed
        self._set_size(0, line + 1)  # no width of its own, which would keep the plot from shrinking

    def _widths(self, most: float) -> list[int]:
        room = int(most) - _SAMPLE - _GAP
        for _, text, name in self._entries:
            # The end of a name often holds the parameter that tells it from the next.
            text.setText(self._metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room))
        return [_SAMPLE + self._metrics.horizontalAdvance(name) + _GAP for name in self.names]

    def _put(self, place: int, left: float, line: int) -> None:
        sample, text, _ = self._entries[place]
        sample.setPos(left, line * self._line + (self._line - _SAMPLE_HEIGHT) / 2)
        text.setPos(left + _SAMPLE, line * self._line + 1)

    def _set_size(self, width: float, lines: int) -> None:
        self.setMinimumSize(width, lines * self._line)
        self.setMaximumSize(width, lines * self._line)
