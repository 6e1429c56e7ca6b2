"""The card for a list in parts: how many there are, the rules for each, and single parts' rules."""

from functools import partial

from PySide6.QtWidgets import QWidget

from submod_gui.errors import InputError
from submod_gui.study.recipe import Parts, editing
from submod_gui.study.recipe.programme import MOST_PARTS
from submod_gui.ui.document import Document
from submod_gui.ui.forms.inline_editors import InlineNumber
from submod_gui.ui.forms.rules.panel import RulePanel
from submod_gui.ui.kit.layout import STRETCH, Flow, column, row
from submod_gui.ui.kit.widgets import Line, card, chip, label, small_button

_USUAL_SIZE = 20


class OwnRules(QWidget):
    """One part's own rules, under its name."""

    def __init__(self, document: Document, part: int) -> None:
        super().__init__()
        self.heading, self.rules = Line("heading"), RulePanel(document, part=part)
        top = row()
        top.addWidget(self.heading, 1)
        top.addWidget(self.rules.add_button)
        self.setLayout(column(card(top, self.rules)))


class PartsCard(QWidget):
    """Shown while the list is split. Each part with rules of its own has a card below it."""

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
        top = row(heading, self.rules.add_button, self.remove)
        self.own: dict[int, OwnRules] = {}
        self._cards = column(card(top, self._error, self.rules, self.held))
        self.setLayout(self._cards)
        self.hide()
        document.recipe_changed.connect(self._show)

    def focus(self) -> None:
        """Put the keyboard in the number of parts."""
        self.count.setFocus()
        self.count.selectAll()

    def focus_own_rule(self, part: int) -> None:
        """Put the keyboard in the rule that was last added to one part."""
        if part in self.own:
            self.own[part].rules.focus_newest()

    def _show_own(self, parts: Parts | None) -> None:
        wanted = {part: parts.name(part) for part in parts.own if parts.own[part]} if parts else {}
        for part in sorted(wanted.keys() - self.own.keys()):
            self.own[part] = OwnRules(self._document, part)
            self._cards.insertWidget(1 + sorted(self.own).index(part), self.own[part])
            self.own[part].rules.show_recipe()
        for part, section in self.own.items():
            section.heading.setText(f"Also, in {wanted.get(part)}")
            section.setVisible(part in wanted)

    def _show(self) -> None:
        parts = self._document.recipe.parts
        self._error.hide()
        self.count.show_amount(parts.count if parts else None)
        self.setVisible(parts is not None and not parts.only_dates)
        self._show_own(parts)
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
