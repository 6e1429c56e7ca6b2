"""A chart that follows the theme, names what the pointer is on, and exports itself."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QCursor, QGuiApplication, QImage, QResizeEvent
from PySide6.QtWidgets import QMenu, QToolTip

from submod_gui.errors import InputError
from submod_gui.study.files.writing import write_atomically
from submod_gui.ui.charts import pictures
from submod_gui.ui.charts.canvas import Canvas, PlotData
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.layout import column, row
from submod_gui.ui.kit.widgets import Banner, Line, action, label, small_button, tooltip
from submod_gui.ui.kit.worker import right_of_way

__all__ = ["Chart", "PlotData"]

_MARGINS = 20
_NARROW = 200  # pixels, in which the caption needs the whole heading
_LEGEND_SHARE = 0.48  # of the width, at most


class Chart(Canvas):
    """A plot under a heading with an Export menu.

    `draw` is called whenever the chart is refreshed and can be seen. If it draws nothing, the text
    `empty` is shown instead. The legend is beside the plot if `side_legend`, or else under it.
    """

    def __init__(
        self, title: str, draw: Callable[["Chart"], None], empty: str = "", side_legend: bool = True
    ) -> None:
        self._built = False  # Qt sends events while the widget is still being made
        super().__init__(side_legend)
        self.title, self._draw, self._empty = title, draw, empty
        self._due = True
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self.refresh)
        self._banner = Banner(closable=True)
        self._hint = label(empty, "muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._menu = QMenu(self)
        self._menu.addAction(action(self, "Save as PNG or SVG…", self._save_as))
        self._menu.addAction(action(self, "Copy picture", self.copy))
        self.export = small_button("Export ▾", f"Export the chart: {title}")
        self.export.setMenu(self._menu)
        self.export.setPopupMode(self.export.ToolButtonPopupMode.InstantPopup)
        self.heading = row()
        self.caption = Line("heading", title)
        self.heading.addWidget(self.caption, 1)
        self.heading.addWidget(self.export)
        self._box = column(self.heading, self._banner)
        self._box.setSpacing(2)
        self._box.addWidget(self._hint, 1)
        self.setLayout(self._box)
        self.setMinimumSize(200, 120)
        self._built = True

    @property
    def series(self) -> list[PlotData]:
        """What is plotted, once any drawing that is due is done."""
        if self._due:
            self._redraw()
        return self._series

    def refresh(self) -> None:
        """Redraw now if the chart is visible, and otherwise when it is next shown."""
        self._later.stop()
        self._due = True
        if self.isVisible():
            self._redraw()

    def refresh_soon(self, milliseconds: int = 15) -> None:
        """Refresh once whatever else has changed is on screen."""
        self._due = True
        if not 0 <= self._later.remainingTime() <= milliseconds:
            self._later.start(milliseconds)

    def refresh_debounced(self, milliseconds: int) -> None:
        """Refresh once nothing has asked for that long, so that quick edits are not held up."""
        self._due = True
        self._later.start(milliseconds)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and self._due:
            self._redraw()
        elif event.type() == QEvent.Type.PaletteChange and self._built:
            self.refresh()
        return super().event(event)

    def legend_names(self) -> list[str]:
        """The legend as it reads on screen, once any drawing that is due is done."""
        self._ready()
        return self._legend.names if self._series else []

    def image(self, scale: int = 3) -> QImage:
        with self._exporting(scale):
            return pictures.image(self._view, scale)

    def copy(self) -> None:
        QGuiApplication.clipboard().setImage(self.image())

    def save(self, path: Path) -> None:
        if path.suffix.lower() == ".svg":
            with self._exporting(1):
                write_atomically(path, pictures.svg(self._view, self.title))
        else:
            write_atomically(path, pictures.png(self.image()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.export.setText("Export ▾" if self.width() > _NARROW else "▾")
        if self._view is not None:
            self._place_legend()

    def _ready(self) -> None:
        if self._due:
            self._redraw()
        self._box.activate()  # a view that was made just now has no size yet
        if self._view is not None and not self.isVisible():
            self._view.resizeEvent(None)  # which Qt would put off until it is shown
            self._place_legend()

    def _build(self) -> None:
        super()._build()
        self._view.setAccessibleName(self.title)
        self._view.scene().sigMouseMoved.connect(self._hover)
        self._view.scene().sigMouseClicked.connect(self._click)
        self._box.addWidget(self._view, 1)

    def _redraw(self) -> None:
        self._due, self._cleared, self._series = False, False, []
        with right_of_way():
            self._draw(self)
        self._hint.setVisible(not self._series)
        self.export.setEnabled(bool(self._series))
        if self._view is not None:
            self._view.setVisible(bool(self._series))
            if not self._ranged:
                self.plot.enableAutoRange()
            if self.devicePixelRatioF() != 1:
                self._widen_strokes(self.devicePixelRatioF())
            self._place_legend()

    def _place_legend(self) -> None:
        if self._side_legend:
            height = self.height() - self.heading.sizeHint().height() - _MARGINS
            self._legend.arrange_beside(self.width() * _LEGEND_SHARE, height)
        else:
            self._legend.arrange_under(self.width() - _MARGINS)
        self.plot.layout.invalidate()
        self.plot.layout.activate()

    def _hover(self, scene_point: QPointF) -> None:
        found = self.hit(scene_point)
        text = found[0].describe(found[1]) if found and found[0].describe else ""
        QToolTip.showText(QCursor.pos(), tooltip(text), self._view)

    def _click(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            self._menu.popup(QCursor.pos())
        elif (found := self.hit(event.scenePos())) and found[0].click:
            found[0].click(found[1])

    @contextmanager
    def _exporting(self, density: int) -> Iterator[None]:
        """Prepare the plot for export as a picture with `density` pixels to the point."""
        self._ready()
        self._widen_strokes(density)
        self.plot.autoBtn.hide()
        try:
            yield
        finally:
            self._widen_strokes(self.devicePixelRatioF())

    def _save_as(self) -> None:
        name = f"{self.title.lower().replace(' ', '-')}.png"
        if path := pickers.file_to_write(self, "Save the chart", name, "PNG (*.png);;SVG (*.svg)"):
            try:
                self.save(path)
            except InputError as error:
                self._banner.say(str(error), fault=True)
