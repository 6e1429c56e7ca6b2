"""The form for reading similarities from a matrix instead of the table's columns."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from submod_gui.study.recipe.matrix import MatrixFeature
from submod_gui.ui.forms.spec_form import picker_button, show_picked
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.layout import row
from submod_gui.ui.kit.widgets import small_button


class MatrixForm(QWidget):
    """A button that chooses the matrix's file, and a tick for whether it holds distances."""

    edited = Signal(object)
    """The recipe's new `features`."""

    def __init__(self) -> None:
        super().__init__()
        self._matrix: MatrixFeature | None = None
        self.file = picker_button("Matrix of similarities or distances", self._pick)
        self.distance = QCheckBox("Distances")
        self.distance.setToolTip("A larger number means less alike.")
        self.distance.clicked.connect(lambda: self._matrix and self._tell(self._matrix.table))
        self._remove = small_button("✕", "Remove the matrix", lambda: self.edited.emit(None))
        line = row(self.distance, self._remove)
        line.insertWidget(0, self.file, 1)
        line.setContentsMargins(0, 0, 0, 0)
        self.setLayout(line)
        self.show_matrix(None)

    def show_matrix(self, matrix: MatrixFeature | None) -> None:
        self._matrix = matrix
        names = [Path(matrix.table).name] if matrix else []
        show_picked(self.file, names, "Use a matrix instead…")
        self.distance.setChecked(bool(matrix and matrix.distance))
        self.distance.setVisible(bool(matrix))
        self._remove.setVisible(bool(matrix))

    def _pick(self) -> None:
        if path := pickers.file_to_open(self, "Matrix of similarities or distances"):
            self._tell(str(path))

    def _tell(self, table: str) -> None:
        self.edited.emit(
            [{"kind": "matrix", "table": table, "distance": self.distance.isChecked()}]
        )
