"""Names beside the points of a chart, placed so that none covers another."""

from collections.abc import Iterator, Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from submod_gui.ui.charts.legend import small_font
from submod_gui.ui.kit.theme import colours

_MOST_LABELS = 80
_MARKER = 7  # the radius in pixels that is kept clear round each point
_DISTANCES = (9, 24, 42, 62)  # from a point to its label; all but the first get a leader line
_DIRECTIONS = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))


def _candidates(point: QPointF, size: QSizeF) -> Iterator[QRectF]:
    for distance in _DISTANCES:
        for across, down in _DIRECTIONS:
            reach = distance * (0.7 if across and down else 1)
            box = QRectF(QPointF(), size)
            offset = across * (reach + size.width() / 2), down * (reach + size.height() / 2)
            box.moveCenter(point + QPointF(*offset))
            yield box


def place_labels(
    points: Sequence[QPointF], sizes: Sequence[QSizeF], area: QRectF
) -> list[QRectF | None]:
    """The nearest free box in `area` for each point in turn, or None where there is no room."""
    taken = [QRectF(p.x() - _MARKER, p.y() - _MARKER, 2 * _MARKER, 2 * _MARKER) for p in points]
    boxes: list[QRectF | None] = []
    for point, size in zip(points, sizes, strict=True):
        inside = (box for box in _candidates(point, size) if area.contains(box))
        box = next((box for box in inside if not any(map(box.intersects, taken))), None)
        boxes.append(box)
        taken += [box] if box else []
    return boxes


class PointLabels(pg.GraphicsObject):  # type: ignore[misc]
    """Laid out in pixels when painted, so zooming in makes room for more of the labels."""

    def __init__(self, texts: Sequence[str], x: Any, y: Any, widest: int) -> None:
        super().__init__()
        self._texts, self._widest, self._font = texts, widest, small_font()
        self._points = [QPointF(*point) for point in zip(x, y, strict=True)]
        self._laid_out_for: object = None
        self.shown: list[tuple[str, QPointF, QRectF]] = []
        """Each label that was last painted, with its point and its box in pixels."""

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: object) -> None:
        self._lay_out(painter)
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        c, backing = colours(), QColor(colours().base)
        backing.setAlpha(215)
        painter.setPen(QPen(QColor(c.muted), 1))
        for _text, point, box in self.shown:
            x, y = point.x(), point.y()
            edge = QPointF(
                min(max(x, box.left()), box.right()), min(max(y, box.top()), box.bottom())
            )
            if (edge - point).manhattanLength() > 2 * _DISTANCES[0]:
                painter.drawLine(point, edge)
        for text, _point, box in self.shown:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(backing)
            painter.drawRoundedRect(box, 3, 3)
            painter.setPen(QColor(c.text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _lay_out(self, painter: QPainter) -> None:
        transform, view = painter.transform(), self.boundingRect()
        if self._laid_out_for == (transform, view):
            return
        self._laid_out_for, metrics = (transform, view), QFontMetricsF(self._font)
        visible = [n for n, point in enumerate(self._points) if view.contains(point)][:_MOST_LABELS]
        lines = (" ".join(self._texts[n].split()) for n in visible)
        texts = [metrics.elidedText(s, Qt.TextElideMode.ElideRight, self._widest) for s in lines]
        points = [transform.map(self._points[n]) for n in visible]
        sizes = [QSizeF(metrics.horizontalAdvance(text) + 6, metrics.height()) for text in texts]
        boxes = place_labels(points, sizes, transform.mapRect(view))
        self.shown = [(t, p, box) for t, p, box in zip(texts, points, boxes, strict=True) if box]
