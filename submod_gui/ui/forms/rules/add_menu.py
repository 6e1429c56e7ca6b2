"""The menu that adds a rule: the most wanted rules first, and the rest in submenus."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from submod_gui.study.recipe import editing
from submod_gui.study.recipe.rules import RULES, Offer, Rule, SizeRule
from submod_gui.study.recipe.rules.base import Group
from submod_gui.study.recipe.spec import PathToTable, hint_on
from submod_gui.ui.document import Document
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.layout import discard
from submod_gui.ui.kit.widgets import action, menu_text

_GROUPS: dict[Group, str] = {
    "only": "Only some {items}",
    "spread": "How many of a kind",
    "totals": "Totals and averages",
    "selected": "The selected {items}",
    "other": "Other rules",
}


class AddMenu(QMenu):
    """Adds a rule to the whole list, to `each` part, or to one `part`."""

    added = Signal()
    split = Signal()

    def __init__(
        self, parent: QWidget, document: Document, each: bool = False, part: int | None = None
    ) -> None:
        super().__init__("&Add a rule", parent)
        self._document, self._each, self._part = document, each, part
        self._submenus: list[QMenu] = []
        self.setToolTipsVisible(True)
        self.aboutToShow.connect(self.list_offers)

    def list_offers(self) -> None:
        """Fill the menu with what suits the open table."""
        self.clear()
        for submenu in self._submenus:
            discard(submenu)
        self._submenus, offers = [], list(self._offers())
        for offer in sorted((one for one in offers if one.rank), key=lambda one: one.rank):
            self._add_entry(self, offer)
        self.addSeparator()
        for group, title in _GROUPS.items():
            if members := [one for one in offers if not one.rank and one.kind.group == group]:
                submenu = QMenu(title.format(items=self._document.catalogue.noun[1]), self)
                submenu.setToolTipsVisible(True)
                self.addMenu(submenu)
                self._submenus.append(submenu)
                for offer in members:
                    self._add_entry(submenu, offer)
        parts = self._document.recipe.parts
        if parts is None or (parts.only_dates and self._part is None):
            self.addSeparator()
            tip = "Evenings, days or groups, each with rules of its own"
            self.addAction(action(self, "Split into parts…", self._split, tip=tip))

    def take(self, offer: Offer) -> None:
        """Add an offer's rule, after asking for its file if it needs one."""
        document, rule = self._document, offer.rule
        fields = offer.kind.model_fields.items()
        files = [name for name, field in fields if hint_on(field, PathToTable)]
        for name in () if rule else files:
            if path := pickers.file_to_open(self.parentWidget() or self, offer.kind.title):
                rule = offer.kind.make(**{name: str(path)})
        if rule is None:
            return
        if answer := document.answer:
            parts = answer.programme.parts
            in_part = parts[min(self._part or 0, len(parts) - 1)].rows
            is_whole = not self._each and self._part is None
            rule = rule.fitted_to(document.catalogue, answer.result.items if is_whole else in_part)
        recipe = document.recipe.with_rule(None, rule, each=self._each, part=self._part)
        document.edit(editing.following_budgets(document.recipe, recipe, document.catalogue))
        self.added.emit()

    def _offers(self) -> Iterator[Offer]:
        document = self._document
        if self._part is not None:
            title = f"How many {document.catalogue.noun[1]}…"
            yield Offer(title, SizeRule, SizeRule.make(max=1), rank=4)
        for kind in filter(self._suits, RULES):
            if kind.group == "selected":
                yield Offer(kind.title, kind, kind.make(rows=document.selection))
            else:
                yield from kind.offers(document.catalogue)

    def _suits(self, kind: type[Rule]) -> bool:
        if self._part is None:
            return kind.in_parts or not self._each
        return kind.in_parts or kind.in_one_part

    def _add_entry(self, menu: QMenu, offer: Offer) -> None:
        document, tip = self._document, offer.kind.hint
        lacks_rows = offer.kind.group == "selected" and len(document.selection) < 2
        if lacks_rows:
            tip = f"Select two or more {document.catalogue.noun[1]} first"
        entry = action(menu, menu_text(offer.title), partial(self.take, offer), tip=tip)
        entry.setEnabled(not lacks_rows)
        menu.addAction(entry)

    def _split(self) -> None:
        document = self._document
        recipe = editing.split(document.recipe, document.catalogue)
        document.edit(editing.following_budgets(document.recipe, recipe, document.catalogue))
        self.split.emit()
