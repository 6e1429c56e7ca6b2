"""The blanks of a sentence: editors that are as wide as what they hold."""

import contextlib
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPushButton, QWidget

from submod_gui.data import Catalogue
from submod_gui.errors import InputError
from submod_gui.study.wording import joined
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.number_box import NumberBox
from submod_gui.ui.kit.widgets import Choice, TextBox, menu_text, tooltip

_PADDING, _WIDEST = 14, 210


def _fitting(widget: QWidget, text: str, least: str = "") -> QSize:
    metrics = widget.fontMetrics()
    width = max(map(metrics.horizontalAdvance, (text, least))) + _PADDING
    return QSize(min(width, _WIDEST), metrics.height() + 6)


def minutes_per_unit(catalogue: Catalogue, column: str | None) -> float | None:
    """Durations are typed in minutes, whatever unit their column has."""
    return catalogue.minutes_per_unit if column and column == catalogue.duration_column else None


class InlineChoice(Choice):
    def __init__(self, name: str, options: Iterable[tuple[str, object]] = ()) -> None:
        super().__init__(name, options)
        self.setObjectName("blank")
        self.currentIndexChanged.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        return _fitting(self, self.currentText())

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 2 * _WIDEST))
        super().showPopup()


class InlineText(TextBox):
    def __init__(self, name: str, empty: str = "") -> None:
        super().__init__(placeholderText=empty)
        self.setObjectName("blank")
        self.setAccessibleName(name)
        self.textChanged.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        return _fitting(self, f"{self.text()}  ", f"{self.placeholderText()}  ")


class InlineNumber(NumberBox):
    """A number in the unit of some column, which is typed and shown in minutes if it is a time."""

    changed = Signal(object)

    def __init__(self, name: str, empty: str = "") -> None:
        super().__init__(name, empty)
        self.setObjectName("blank")
        self.setButtonSymbols(self.ButtonSymbols.NoButtons)
        self._scale = 1.0
        self.lineEdit().textChanged.connect(self.updateGeometry)
        self.edited.connect(self._convert)

    def show_amount(self, value: float | None, scale: float | None = None) -> None:
        self._scale = scale or 1.0
        self.show_value(None if value is None else float(f"{value * self._scale:.12g}"))

    def hint_at_end(self, catalogue: Catalogue, column: str, highest: bool) -> None:
        """While it is empty, show the column's lowest or highest value, which no limit means."""
        with contextlib.suppress(InputError):
            end = (np.nanmax if highest else np.nanmin)(catalogue.numbers(column))
            self.start = float(f"{end * (minutes_per_unit(catalogue, column) or 1):.6g}")
            self.set_empty_text(f"{self.start:.12g}")
            self.updateGeometry()

    def sizeHint(self) -> QSize:
        return _fitting(self, f"{self.text() or self.lineEdit().placeholderText()} ", "00")

    def focusInEvent(self, event: QFocusEvent) -> None:
        """A click selects the number, as Tab does, so that typing replaces it."""
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self, self.selectAll)

    def _convert(self, value: object) -> None:
        if isinstance(value, int | float) and self._scale != 1:
            value = float(f"{value / self._scale:.12g}")
        self.changed.emit(value)


class InlinePicker(QPushButton):
    """Names that are chosen in a dialog."""

    def __init__(self, name: str, pick: Callable[[], object], empty: str = "choose…") -> None:
        super().__init__()
        self._empty = empty
        self.setObjectName("blank")
        self.setAccessibleName(name)
        self.clicked.connect(lambda: pick())

    def show_names(self, names: Sequence[str]) -> None:
        text = joined(names, "or", most=3) or self._empty
        self.setText(menu_text(text if len(text) <= 28 else f"{text[:27]}…"))
        self.setToolTip(tooltip(", ".join(names)))

    def sizeHint(self) -> QSize:
        return _fitting(self, self.text())


def pick_labels(
    parent: QWidget,
    catalogue: Catalogue,
    column: str,
    ticked: Sequence[str],
    done: Callable[[list[str]], None],
) -> None:
    """Ask for some of a column's labels, the most common first."""
    with contextlib.suppress(InputError):  # the list's own error names a column that is gone
        labels = catalogue.labels(column)
        names = [labels.names[place] for place in np.argsort(-labels.counts, kind="stable")]
        pickers.NamePicker(parent, column, names, ticked, done).open()
