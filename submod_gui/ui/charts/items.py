"""Subclasses of pyqtgraph items: an axis with readable ticks, a fast scatter plot and bar text."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor, QPainter, QPen

from submod_gui.ui.charts.legend import small_font
from submod_gui.ui.kit.theme import colours

_LONGEST_SHORT = 5


class Axis(pg.AxisItem):  # type: ignore[misc]
    """Ticks that are whole where the values are, and short labels with no SI scaling."""

    whole = False

    def tickValues(self, low: float, high: float, size: float) -> Any:
        levels = super().tickValues(low, high, size)
        if self.whole or (self.logMode and high - low > 2):
            return [
                (step, [v for v in ticks if abs(v - round(v)) < 1e-9]) for step, ticks in levels
            ]
        if self.logMode and high - low > 0.6:  # labels for 7, 8 and 9 would run together
            return [
                (step, [v for v in ticks if round(10 ** (v % 1)) in (1, 2, 5, 10)])
                for step, ticks in levels
            ]
        return levels

    def tickStrings(self, values: list[float], scale: float, spacing: float | None) -> list[str]:
        if self.logMode:
            rounded = [float(f"{10**value:.4g}") for value in values]
        else:
            digits = 2 - math.floor(math.log10(spacing)) if spacing else 9
            rounded = [round(value, digits) for value in values]
        # Years get no k.
        labels = [*map(_short if max(map(abs, rounded), default=0) >= 1e4 else _plain, rounded)]
        # 2.34311M is no easier to read than the number itself.
        if any(len(text) > _LONGEST_SHORT for text in labels):
            return [_plain(value) for value in rounded]
        return labels


def _plain(value: float) -> str:
    whole, _, fraction = np.format_float_positional(value + 0.0, trim="-").partition(".")
    grouped = f"{int(whole):,}" if abs(value) >= 1e4 else whole
    return f"{grouped}.{fraction}" if fraction else grouped


def _short(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{_plain(round(value / size, 12))}{letter}"
    return _plain(value)


class PointCloud(pg.PlotCurveItem):  # type: ignore[misc]
    """Thousands of points, drawn in one call where a scatter plot would stamp each."""

    def __init__(self, x: Any, y: Any, colour: QColor, size: int) -> None:
        super().__init__(x, y, pen=pg.mkPen(colour, width=size))
        self._points = pg.functions.arrayToQPolygonF(x, y)

    def paint(self, painter: QPainter, *_: object) -> None:
        # Placed by hand, because the view's uneven scale would stretch each point into a dash.
        points = painter.transform().map(self._points)
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(self.opts["pen"].color(), self.opts["pen"].widthF()))
        painter.drawPoints(points)


class FittingText(pg.TextItem):  # type: ignore[misc]
    """Centred text that shows only while it is narrower than `room`, a length on the x axis."""

    def __init__(self, text: str, room: float) -> None:
        self._room = room
        super().__init__(text, color=colours().text, anchor=(0.5, 0.5))
        self.setFont(small_font())

    def updateTransform(self, force: bool = False) -> None:
        super().updateTransform(force)
        if isinstance(view := self.getViewBox(), pg.ViewBox):
            left, right = view.viewRange()[0]
            pixels = view.width() * self._room / (right - left)
            self.textItem.setVisible(bool(pixels > self.textItem.boundingRect().width()))
