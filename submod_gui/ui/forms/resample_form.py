"""The form for repeating a comparison on subsets of the items."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from submod_gui.errors import InputError
from submod_gui.study.recipe import Resample
from submod_gui.study.recipe.repeated_runs import MOST_POINTS
from submod_gui.ui.document import Document
from submod_gui.ui.kit.layout import STRETCH, row
from submod_gui.ui.kit.number_box import NumberBox
from submod_gui.ui.kit.widgets import label, tooltip

_WANTED = {
    "count": f"Give 1 to {MOST_POINTS:,} subsets.",
    "share": "Give more than 0%, up to 100%.",
    "seed": "Give a whole number from 0.",
}


class ResampleForm(QWidget):
    """A sentence with blanks. Its `switch` is placed by the tab, and shows or hides it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.switch = QCheckBox("On subsets")
        self.switch.setToolTip(tooltip("Repeat on random subsets, to see if a difference holds up"))
        self.switch.clicked.connect(lambda on: self._edit(Resample() if on else None))
        self.boxes = {
            "count": NumberBox("Subsets", lowest=1),
            "share": NumberBox("Per cent of the items", lowest=1),
            "seed": NumberBox("Seed", lowest=0),
        }
        for name, box in self.boxes.items():
            box.setMaximumWidth(64)
            box.edited.connect(partial(self._change, name))
        count, share, seed = self.boxes.values()
        self.error = label("", "error")
        words = (
            label("Repeat on"),
            count,
            label("subsets of"),
            share,
            label("% of the items, seed"),
        )
        self.setLayout(row(*words, seed, self.error, STRETCH))
        self.hide()
        document.recipe_changed.connect(self._show)

    def _show(self) -> None:
        resample = self._document.recipe.resample
        self.switch.setChecked(resample is not None)
        self.setVisible(resample is not None)
        self.error.clear()
        if resample:
            shown = (resample.count, round(resample.share * 100, 9), resample.seed)
            for box, value in zip(self.boxes.values(), shown, strict=True):
                box.show_value(value)

    def _change(self, name: str, value: object) -> None:
        if name == "share" and isinstance(value, int | float):
            value = value / 100
        try:
            changed = (self._document.recipe.resample or Resample()).changed(**{name: value})
        except InputError:
            self.error.setText(_WANTED[name])
            return
        self.error.clear()
        self._edit(changed, name)

    def _edit(self, resample: Resample | None, merge: str | None = None) -> None:
        self._document.edit(self._document.recipe.changed(resample=resample), merge=merge)
