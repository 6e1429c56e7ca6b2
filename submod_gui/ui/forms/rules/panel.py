"""The rules in the side panel, and the menu that adds them."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from submod_gui.study.formulation.conflicts import NoList
from submod_gui.study.question import RuleError
from submod_gui.study.recipe import Recipe, editing
from submod_gui.study.recipe.rules import (
    RULES,
    ApartRule,
    BannedRule,
    Offer,
    PinnedRule,
    Rule,
    SizeRule,
    TogetherRule,
)
from submod_gui.study.recipe.spec import PathToTable, hint_on
from submod_gui.ui.document import Document
from submod_gui.ui.forms.inline_editors import InlineNumber
from submod_gui.ui.forms.rules.editor import RuleEditor
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.icons import set_icon
from submod_gui.ui.kit.layout import column, discard
from submod_gui.ui.kit.widgets import (
    action,
    drop_down,
    menu_text,
)

_NO_SIZE = SizeRule.model_construct(kind="size")


class RulePanel(QWidget):
    """The rules of the whole list, or those for `each` part."""

    was_split = Signal()

    def __init__(self, document: Document, each: bool = False) -> None:
        super().__init__()
        self._document, self._each = document, each
        self.editors: list[RuleEditor] = []
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self.list_offers)
        self.add_button = drop_down("Add", "Add a rule" + " for each part" * each, self.menu)
        self.add_button.setObjectName("action")
        set_icon(self.add_button, "plus")
        self._stack = column()
        self._stack.setSpacing(0)
        self.setLayout(self._stack)
        document.opened.connect(self._rebuild)
        document.recipe_changed.connect(self._show_recipe)
        document.answer_changed.connect(self._show_state)

    @property
    def size_box(self) -> InlineNumber:
        box = self.editors[0].form.editors["max"]
        assert isinstance(box, InlineNumber)
        return box

    def list_offers(self) -> None:
        self.menu.clear()
        document = self._document
        for kind in (kind for kind in RULES if kind.in_parts or not self._each):
            offers = kind.offers(document.catalogue)
            if kind in (TogetherRule, ApartRule):
                offers = [Offer(kind.title, kind, kind.make(rows=document.selection))]
            for offer in offers:
                tip = kind.hint or f"Select two or more {document.catalogue.noun[1]} first"
                entry = action(
                    self.menu, menu_text(offer.title), partial(self.take, offer), tip=tip
                )
                entry.setEnabled(bool(kind.hint) or len(document.selection) > 1)
                self.menu.addAction(entry)
        if not (self._each or document.recipe.parts):
            self.menu.addSeparator()
            tip = "Evenings, days or groups, each with rules of its own"
            self.menu.addAction(action(self.menu, "Split into parts…", self.split, tip=tip))

    def add(self, kind: type[Rule]) -> None:
        for offer in kind.offers(self._document.catalogue)[:1]:
            self.take(offer)

    def take(self, offer: Offer) -> None:
        document, rule = self._document, offer.rule
        fields = offer.kind.model_fields.items()
        files = [name for name, field in fields if hint_on(field, PathToTable)]
        for name in () if rule else files:
            if path := pickers.file_to_open(self, offer.kind.title):
                rule = offer.kind.make(**{name: str(path)})
        if rule is None:
            return
        if answer := document.answer:
            listed = answer.programme.parts[0].rows if self._each else answer.result.items
            rule = rule.fitted_to(document.catalogue, listed)
        self._apply(document.recipe.with_rule(None, rule, each=self._each))
        max(
            self.editors, key=lambda editor: -1 if editor.place is None else editor.place
        ).form.focus()

    def split(self) -> None:
        self._apply(editing.split(self._document.recipe, self._document.catalogue))
        self.was_split.emit()

    def _apply(self, recipe: Recipe, merge: object = None) -> None:
        document = self._document
        document.edit(editing.following_budgets(document.recipe, recipe, document.catalogue), merge)

    def _rebuild(self) -> None:
        for editor in self.editors:
            discard(editor)
        self.editors = []
        if not self._each:
            self._add_editor(_NO_SIZE, standing=True)

    def _add_editor(self, rule: Rule, standing: bool = False) -> RuleEditor:
        editor = RuleEditor(rule, self._document.catalogue, standing)
        editor.edited.connect(self._edit)
        editor.recipe_offered.connect(self._apply)
        editor.across.clicked.connect(partial(self._move_across, editor))
        editor.fills.clicked.connect(partial(self._count_lengths, editor))
        self._stack.addWidget(editor)
        editor.show()  # now, so that it can take the focus
        self.editors.append(editor)
        return editor

    def _show_recipe(self) -> None:
        recipe = self._document.recipe
        rules, own = recipe.rules, len(recipe.constraints)
        waiting = list(range(own, len(rules)) if self._each else range(own))
        if self._each and recipe.parts and not self.editors:
            self._add_editor(_NO_SIZE, standing=True)
        free = list(self.editors)
        # A rule stays with the editor that made it, whichever other editor could take it.
        for place in list(waiting):
            if editor := next((one for one in free if one.rule is rules[place]), None):
                editor.place = place
                free.remove(editor)
                waiting.remove(place)
        for place in waiting:
            if editor := next((one for one in free if one.takes(rules[place])), None):
                free.remove(editor)
            editor = editor or self._add_editor(rules[place])
            editor.place = place
            editor.show_rule(rules[place])
        for editor in free:
            editor.place = None
            if editor.standing:
                editor.show_rule(_NO_SIZE)
            else:
                self.editors.remove(editor)
                discard(editor)
        self._show_switches(recipe)

    def _show_switches(self, recipe: Recipe) -> None:
        catalogue = self._document.catalogue
        for editor in self.editors:
            fits = hasattr(recipe.objective, "weight") and editing.is_length_budget(
                editor.rule, catalogue
            )
            editor.fills.setVisible(fits)
            editor.offer_move(self._each, bool(recipe.parts) and editor.rule.in_parts)
            editor.fills.setText(f"Longer {catalogue.noun[1]} count for more")
            weight = getattr(recipe.objective, "weight", None)
            editor.fills.setChecked(fits and weight == getattr(editor.rule, "column", ""))

    def _show_state(self) -> None:
        document, answer = self._document, self._document.answer
        error = document.error if isinstance(document.error, RuleError) else None
        blamed = error.places if error else ()
        if answer and answer.question.recipe.rules != document.recipe.rules:
            if document.busy:
                return  # the meters hold still until the new list comes
            answer = None
        cures = (
            {one.place: one for one in reversed(error.cures)} if isinstance(error, NoList) else {}
        )
        meters = answer.meters if answer else {}
        lists = (answer.result.parts if self._each else [answer.result.items]) if answer else ()
        for editor in self.editors:
            place = -1 if editor.place is None else editor.place
            fault = str(error) if blamed and place == max(blamed) else ""
            if isinstance(error, NoList) and place in blamed:  # the list's banner has the rest
                fault = error.cause
            editor.show_state(lists, meters.get(place), fault, cures.get(place))

    def _move_across(self, editor: RuleEditor) -> None:
        rest = self._document.recipe.with_rule(editor.place, None)
        self._apply(rest.with_rule(None, editor.rule, each=not self._each))

    def _count_lengths(self, editor: RuleEditor) -> None:
        column = getattr(editor.rule, "column", None) if editor.fills.isChecked() else None
        self._document.edit(editing.counting_lengths(self._document.recipe, column))

    def _edit(self, editor: RuleEditor, rule: Rule | None, key: str) -> None:
        document = self._document
        editor.show_rule(rule or (_NO_SIZE if editor.standing else editor.rule))
        if rule or editor.place is not None:
            recipe = document.recipe.with_rule(editor.place, rule, each=self._each)
            if isinstance(editor.rule, PinnedRule | BannedRule):
                document.nudge(recipe)
            else:
                self._apply(recipe, merge=(id(editor), key) if key else None)
