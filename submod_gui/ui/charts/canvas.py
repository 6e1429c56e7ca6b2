"""The marks that a chart can draw, in the theme's colours."""

import html
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QWidget

from submod_gui.study.wording import number
from submod_gui.ui.kit.theme import colours

_REACH_PIXELS = 14
_MOST_NAMED = 40  # segments of one bar
_FEWEST_ROWS = 3  # of room in a waterfall, so that a lone bar does not fill the chart
_DASHES = (
    Qt.PenStyle.SolidLine,
    Qt.PenStyle.DashLine,
    Qt.PenStyle.DotLine,
    Qt.PenStyle.DashDotLine,
)
_SYMBOLS = ("o", "s", "t", "d")


@dataclass
class PlotData:
    """Plotted data. For bars, `x` is each bar's row and `y` its length."""

    name: str
    x: Any
    y: Any
    describe: Callable[[int], str] | None = None
    click: Callable[[int], object] | None = None
    is_bars: bool = False
    in_legend: bool = True


class Segment(NamedTuple):
    """A piece of a stacked bar or of a waterfall, with its tooltip."""

    text: str
    length: float
    fill: QColor
    tip: str


def _pg() -> Any:
    """pyqtgraph, loaded for the first chart that is drawn: at launch it would delay the list."""
    import pyqtgraph

    return pyqtgraph


class Canvas(QWidget):
    """A plot with its legend. Each drawing starts with `axes`, or with a kind of bars."""

    def __init__(self, side_legend: bool) -> None:
        super().__init__()
        self._side_legend = side_legend
        self._series: list[PlotData] = []
        self._view: Any = None
        self._cleared = self._ranged = False
        self._strokes: list[tuple[Callable[[QPen], object], QPen]] = []

    def axes(
        self, x: str, y: str, *, whole_x: bool = False, log_x: bool = False, log_y: bool = False
    ) -> None:
        """Start a drawing with these axis titles. `whole_x` puts ticks on integers only."""
        if not self._cleared:
            self._clear()
        for side, text, log in (("bottom", x, log_x), ("left", y, log_y)):
            self.plot.showAxis(side)
            axis = self.plot.getAxis(side)
            axis.setLabel(html.escape(text) or None, color=colours().muted)
            axis.logMode, axis.whole = log, whole_x and side == "bottom"
            axis.setTicks(None)
        self._logs = (log_x, log_y)
        self.plot.showGrid(x=False, y=True, alpha=0.15)

    def line(
        self, series: PlotData, colour: QColor, *, variant: int = 0, width: float = 2, dots: int = 0
    ) -> None:
        """A line, with `dots` pixels wide markers. A width of 0 leaves just the markers."""
        pen = _pg().mkPen(colour, width=width, style=_DASHES[variant % 4]) if width else None
        symbol = _SYMBOLS[variant % 4] if dots else None
        item = _pg().PlotDataItem(
            *self._placed(series), pen=pen, antialias=len(series.x) < 500,
            symbol=symbol, symbolSize=dots, symbolBrush=colour, symbolPen=None,
        )  # fmt: skip
        self._add(series, item)
        if pen:
            self._strokes.append((item.setPen, pen))

    def point_cloud(self, series: PlotData, colour: QColor, size: int) -> None:
        """A scatter plot of thousands of points."""
        from submod_gui.ui.charts.items import PointCloud

        self._add(series, PointCloud(*self._placed(series), colour, size))

    def rings(self, series: PlotData, colour: QColor, size: int = 13) -> None:
        """Hollow circles, which highlight points that are already drawn."""
        pen = _pg().mkPen(colour, width=2)
        item = _pg().ScatterPlotItem(*self._placed(series), pen=pen, brush=None, size=size)
        self._add(series, item)
        self._strokes.append((item.setPen, pen))

    def error_bars(self, x: ArrayLike, middle: ArrayLike, reach: ArrayLike, colour: QColor) -> None:
        xs, ys = self._placed(PlotData("", x, middle))
        pen = _pg().mkPen(colour, width=1.5)
        item = _pg().ErrorBarItem(x=xs, y=ys, height=2 * np.asarray(reach), pen=pen)
        self.plot.vb.addItem(item)
        self._strokes.append((lambda wider: item.setOpts(pen=wider), pen))

    def horizontal_line(
        self, name: str, value: float, ends: tuple[float, float], variant: int = 1
    ) -> None:
        series = PlotData(name, ends, (value, value), lambda _: f"{name}: {number(value)}")
        self.line(series, QColor(colours().muted), variant=variant, width=1.2)

    def bars(
        self,
        names: Sequence[str],
        groups: Sequence[tuple[str, Sequence[float], Sequence[QColor]]],
        unit: str,
        *,
        log: bool = False,
    ) -> None:
        """Horizontal bars: a row for each name, and in it a bar from each group."""
        self.axes(unit, "", log_x=log)
        self._name_rows(names)
        values = [value for _, lengths, _ in groups for value in lengths if value > 0] or [1]
        start = math.floor(math.log10(min(values)) - 0.2) if log else 0
        end = math.log10(max(values)) if log else max(values)
        thickness = 0.76 / len(groups)
        for turn, (name, lengths, fills) in enumerate(groups):
            rows = -np.arange(len(names)) + 0.38 - thickness * (turn + 0.5)
            told = [f"{n}\n{name or unit}: {v:,.0f}" for n, v in zip(names, lengths, strict=True)]
            series = PlotData(name, rows, list(lengths), told.__getitem__, is_bars=True)
            ends = np.where(np.asarray(lengths) > 0, self._placed(series)[0], start)
            item = _pg().BarGraphItem(
                x0=start, x1=ends, y=rows, height=thickness * 0.92, brushes=list(fills),
                pen=_pg().mkPen(None), brush=_swatch(fills),
            )  # fmt: skip
            self._add(series, item)
            if len(names) <= 2:
                for at, length, place in zip(ends, lengths, rows, strict=True):
                    self._write(f"{length:,.0f}", at, place, (0, 0.5))
        room = 1.3 if len(names) <= 2 else 1.05
        self._show_rows(len(names), start, start + (end - start) * room)

    def stacked_bars(self, rows: Sequence[tuple[str, Sequence[Segment], str]], unit: str) -> None:
        """Rows of a name, segments that show their text where it fits, and a text for the end."""
        from submod_gui.ui.charts.items import FittingText

        self.axes(unit, "")
        self._name_rows([name for name, *_ in rows])
        for place, (_, segments, total) in enumerate(rows):
            ends = self._add_segments(segments, np.full(len(segments), -place), 0.62)
            self._write(total, ends.max(initial=0), -place, (0, 0.5))
            for segment, end in zip(segments[:_MOST_NAMED], ends, strict=False):
                text = FittingText(segment.text, segment.length)
                text.setPos(end - segment.length / 2, -place)
                self.plot.vb.addItem(text, ignoreBounds=True)
        longest = max(sum(segment.length for segment in segments) for _, segments, _ in rows)
        self._show_rows(len(rows), 0, 1.25 * max(longest, 1))

    def waterfall(self, segments: Sequence[Segment], unit: str) -> None:
        """A row for each segment, which starts where the last ended. No `unit` hides the axis."""
        self.axes(unit, "")
        self.plot.hideAxis("left")
        self.plot.showAxis("bottom", bool(unit))
        total = max(self._add_segments(segments, -np.arange(len(segments)), 0.8)[-1], 1)
        for place, segment in enumerate(segments):
            self._write(segment.text, 0, -place, (0, 0.5))
        self._show_rows(max(len(segments), _FEWEST_ROWS), -0.01 * total, 1.01 * total)

    def _add_segments(self, segments: Sequence[Segment], rows: ArrayLike, height: float) -> Any:
        """Draw them end to end, each in its row, and return where they end."""
        lengths = np.array([segment.length for segment in segments])
        ends, fills = np.cumsum(lengths), [segment.fill for segment in segments]
        if segments:
            edge = colours().base if 1 < len(segments) <= _MOST_NAMED else None
            item = _pg().BarGraphItem(
                x0=ends - lengths, x1=ends, y=rows, height=height, brushes=fills,
                pen=_pg().mkPen(edge),
            )  # fmt: skip
            self._add(PlotData("", rows, ends, lambda n: segments[n].tip, is_bars=True), item)
        return ends

    def _name_rows(self, names: Sequence[str]) -> None:
        self.plot.showGrid(x=len(names) > 2, y=False, alpha=0.15)
        short = [name if len(name) <= 34 else f"{name[:33]}…" for name in names]
        self.plot.getAxis("left").setTicks([[(-place, name) for place, name in enumerate(short)]])
        self.plot.getAxis("left").setStyle(hideOverlappingLabels=False)

    def _show_rows(self, count: int, left: float, right: float) -> None:
        self._ranged = True
        self.plot.setRange(xRange=(left, right), yRange=(0.5 - count, 0.5), padding=0)

    def labels(self, series: PlotData, texts: Sequence[str], widest: int = 320) -> None:
        """Name a series' points where there is room, each in at most `widest` pixels."""
        from submod_gui.ui.charts.point_labels import PointLabels

        item = PointLabels(texts, *self._placed(series), widest)
        item.setZValue(1)
        self.plot.vb.addItem(item, ignoreBounds=True)

    def hit(self, scene_point: QPointF) -> tuple[PlotData, int] | None:
        """The plotted point under a place in the scene."""
        view, found, nearest = self.plot.vb, None, float(_REACH_PIXELS)
        at, (across, up) = view.mapSceneToView(scene_point), view.viewPixelSize()
        for series in reversed(self._series):
            if series.describe and len(series.x):
                x, y = self._placed(series)
                beside = np.maximum(at.x() - x, 0) if series.is_bars else at.x() - x
                distance = np.hypot(beside / across, (at.y() - y) / up)
                if distance.min() < nearest - 2:
                    found, nearest = (series, int(distance.argmin())), float(distance.min())
        return found

    def _build(self) -> None:
        from submod_gui.ui.charts.items import Axis
        from submod_gui.ui.charts.legend import Legend

        axes = {side: Axis(side) for side in ("left", "bottom")}
        self._view = _pg().PlotWidget(self, axisItems=axes, enableMenu=False)
        self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._view.viewport().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot = self._view.getPlotItem()
        self.plot.layout.setContentsMargins(4, 10, 14, 4)
        self._legend = Legend()
        place = (2, 3, 2, 1) if self._side_legend else (4, 0, 1, 2)
        corner = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft
        self.plot.layout.addItem(self._legend, *place, corner)
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, maxTextLevel=0)
            axis.setTickDensity(1.6 if axis.orientation == "left" else 1.0)

    def _clear(self) -> None:
        if self._view is None:
            self._build()  # only now, since an empty chart is not worth a slower launch
        self._cleared, self._ranged, c = True, False, colours()
        self.plot.vb.clear()
        self._strokes = []
        self.plot.disableAutoRange()  # or the view would be fitted again for each item
        self._legend.clear()
        self._view.setBackground(c.base)
        for side in ("left", "bottom"):
            axis = self.plot.getAxis(side)
            axis.setPen(c.muted)
            axis.setTextPen(c.muted)
            self._strokes.append((axis.setPen, axis.pen()))

    def _add(self, series: PlotData, item: Any) -> None:
        self._series.append(series)
        self.plot.vb.addItem(item)
        if series.name and series.in_legend:
            self._legend.add(item, series.name)

    def _write(self, text: str, x: float, y: float, anchor: tuple[float, float]) -> None:
        from submod_gui.ui.charts.legend import small_font

        item = _pg().TextItem(text, color=colours().text, anchor=anchor)
        item.setFont(small_font())
        item.setPos(x, y)
        self.plot.vb.addItem(item, ignoreBounds=True)

    def _placed(self, series: PlotData) -> tuple[Any, Any]:
        """Where a series' points are in the view, which is linear even where an axis is not."""
        both = (series.y, series.x) if series.is_bars else (series.x, series.y)
        x, y = (
            np.log10(np.maximum(values, 0.5)) if log else np.asarray(values, dtype=np.float64)
            for values, log in zip(both, self._logs, strict=True)
        )
        return x, y

    def _widen_strokes(self, density: float) -> None:
        """Scale pen widths, which pyqtgraph counts in device pixels, for a high-DPI device."""
        for apply, pen in self._strokes:
            wider = QPen(pen)
            wider.setWidthF(pen.widthF() * density)
            apply(wider)


def _swatch(fills: Sequence[QColor]) -> QColor:
    """The legend's colour for a group of bars: an equally strong grey if their hues differ."""
    swatch = QColor(
        fills[0].name() if len({fill.name() for fill in fills}) == 1 else colours().muted
    )
    swatch.setAlpha(fills[0].alpha())
    return swatch
