"""The form for the steps that reshape a table, in the dialog that previews them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QWidget

from submod_gui.data.reshaping.steps import STEP_KINDS
from submod_gui.data.table import ReshapeStep
from submod_gui.ui.forms.spec_form import picker_button, show_picked
from submod_gui.ui.kit.layout import STRETCH, column, discard, holding, row
from submod_gui.ui.kit.pickers import NamePicker
from submod_gui.ui.kit.widgets import button, card, label, small_button

_HINT = "A list needs one row for each item. If your table is laid out otherwise, add a step."
_OFFERED = ("transpose", "scores", "combine", "unnest", "merge", "keep")


class ReshapeForm(QScrollArea):
    """A card for each step, and a button for each kind of step that can be added."""

    edited = Signal(object)
    """The new steps."""
    step_wanted = Signal(str)
    """The kind of step to add at the end."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.steps: tuple[ReshapeStep, ...] = ()
        self._headings: Sequence[Sequence[str]] = ()
        self._cards: list[QWidget] = []
        self.pickers: list[QPushButton] = []
        self._stack = column()
        self.adders = {
            name: button(
                STEP_KINDS[name].title, partial(self.step_wanted.emit, name), STEP_KINDS[name].hint
            )
            for name in _OFFERED
        }
        self.clear = button("Read the table as it is", partial(self.edited.emit, ()))
        parts = (label(_HINT, "muted", wrap=True), self._stack, self.clear)
        adding = (label("Add a step", "heading"), *self.adders.values())
        self.setWidget(holding(column(*parts, *adding, STRETCH, margin=6)))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Reshaping steps")

    def show_steps(self, steps: Sequence[ReshapeStep], headings: Sequence[Sequence[str]]) -> None:
        """`headings` has the table's columns before each step, as far as they are known."""
        self.steps, self._headings, self.pickers = tuple(steps), headings, []
        for old in self._cards:
            discard(old)
        self._cards = [self._card(place, step) for place, step in enumerate(steps)]
        for new in self._cards:
            self._stack.addWidget(new)
        self.clear.setVisible(bool(steps))

    def pick_columns(self, place: int) -> None:
        """Ask for the columns of a step."""

        def take(names: list[str]) -> None:
            self._replace(place, [replace(step, columns=tuple(names))] if names else [])

        step, known = self.steps[place], self._headings[min(place, len(self._headings) - 1)]
        NamePicker(self, STEP_KINDS[step.kind].columns_label, known, step.columns, take).open()

    def _card(self, place: int, step: ReshapeStep) -> QWidget:
        kind = STEP_KINDS[step.kind]
        top = row(small_button("✕", "Remove this step", partial(self._replace, place, [])))
        top.insertWidget(0, label(kind.title, "heading", wrap=True), 1)
        self.pickers.append(picker_button(kind.columns_label, partial(self.pick_columns, place)))
        show_picked(self.pickers[-1], step.columns)
        columns = row(label(kind.columns_label))
        columns.addWidget(self.pickers[-1], 1)
        is_repeat = place and self.steps[place - 1].kind == step.kind
        return card(top, *([] if is_repeat else [label(kind.hint, "muted", wrap=True)]), columns)

    def _replace(self, place: int, steps: Sequence[ReshapeStep]) -> None:
        self.edited.emit((*self.steps[:place], *steps, *self.steps[place + 1 :]))
