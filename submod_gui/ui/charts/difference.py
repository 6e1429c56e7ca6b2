"""The check box that draws each curve as its difference from the reference algorithm's."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox

from submod_gui.study.research.running import Entry
from submod_gui.ui.charts.plots import reference_name
from submod_gui.ui.kit.widgets import menu_text


class DifferenceBox(QCheckBox):
    def __init__(self) -> None:
        super().__init__("Difference from Greedy")
        self.hide()

    def offer(self, entries: Sequence[Entry], overlapping: bool) -> None:
        """Appear where there are several curves, and stand out where they lie on one another."""
        several = len({entry.place for entry in entries}) > 1
        self.setVisible(several)
        if several:
            name = menu_text(reference_name(entries))
            self.setText(
                f"Curves overlap: show difference from {name}"
                if overlapping
                else f"Difference from {name}"
            )

    @property
    def wanted(self) -> bool:
        return self.isChecked() and not self.isHidden()
