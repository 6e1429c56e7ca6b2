"""The card for a list in parts: how many there are, and the rules for each."""

from functools import partial

from PySide6.QtWidgets import QWidget

from submod_gui.errors import InputError
from submod_gui.study.recipe import editing
from submod_gui.study.recipe.programme import MOST_PARTS
from submod_gui.ui.document import Document
from submod_gui.ui.forms.inline_editors import InlineNumber
from submod_gui.ui.forms.rules.panel import RulePanel
from submod_gui.ui.kit.layout import STRETCH, Flow, column, row
from submod_gui.ui.kit.widgets import card, chip, label, small_button

_USUAL_SIZE = 20


class PartsCard(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.count, self.rules = InlineNumber("Parts"), RulePanel(document, each=True)
        self.count.lowest, self.count.highest = 1, MOST_PARTS
        self.count.setFixedWidth(self.count.sizeHint().width() + 4)
        self.count.changed.connect(self._recount)
        self.held = Flow()
        self.remove = small_button("✕", "Make it one list again", self._join)
        self._error = label(
            f"The number of parts must be from 1 to {MOST_PARTS}.", "error", wrap=True
        )
        heading = row(
            label("In each of", "heading"), self.count, label("parts", "heading"), STRETCH
        )
        self.setLayout(
            column(
                card(
                    row(heading, self.rules.add_button, self.remove),
                    self._error,
                    self.rules,
                    self.held,
                )
            )
        )
        self.hide()
        document.recipe_changed.connect(self._show)

    def focus(self) -> None:
        self.count.setFocus()
        self.count.selectAll()

    def _show(self) -> None:
        parts = self._document.recipe.parts
        self._error.hide()
        self.count.show_amount(parts.count if parts else None)
        self.setVisible(parts is not None)
        document, chips = self._document, []
        for item, part in document.recipe.held.items():
            if parts and item < document.catalogue.size:
                text = f"{parts.name(part)}: {document.catalogue.titles[item]}"
                chips.append(chip(text, partial(document.mark, [item], None), longest=38))
        self.held.set_parts(chips)
        self.held.setVisible(bool(chips))

    def _recount(self, count: object) -> None:
        recipe = self._document.recipe
        try:
            if recipe.parts:
                self._document.edit(recipe.changed(parts=recipe.parts.counting(count)), "parts")
        except InputError:
            self._error.show()

    def _join(self) -> None:
        document = self._document
        size = len(document.answer.result.items) if document.answer else 0
        whole = editing.unsplit(document.recipe, size or _USUAL_SIZE)
        document.edit(editing.following_budgets(document.recipe, whole, document.catalogue))
