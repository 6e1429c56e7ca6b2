"""The rules in the side panel, each with its editor."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from submod_gui.study.formulation.conflicts import NoList
from submod_gui.study.question import RuleError
from submod_gui.study.recipe import Recipe, editing
from submod_gui.study.recipe.goals import QualityVarietyGoal
from submod_gui.study.recipe.rules import BannedRule, PinnedRule, Rule, SizeRule
from submod_gui.ui.document import Document
from submod_gui.ui.forms.inline_editors import InlineNumber
from submod_gui.ui.forms.rules.add_menu import AddMenu
from submod_gui.ui.forms.rules.editor import RuleEditor
from submod_gui.ui.kit.icons import set_icon
from submod_gui.ui.kit.layout import column, discard
from submod_gui.ui.kit.widgets import drop_down

_NO_SIZE = SizeRule.model_construct(kind="size")


class RulePanel(QWidget):
    """The rules of the whole list, those for `each` part, or one `part`'s own."""

    was_split = Signal()

    def __init__(self, document: Document, each: bool = False, part: int | None = None) -> None:
        super().__init__()
        self._document, self._each, self._part = document, each, part
        self.editors: list[RuleEditor] = []
        self.menu = AddMenu(self, document, each, part)
        self.menu.added.connect(self.focus_newest)
        self.menu.split.connect(self.was_split)
        scope = " for each part" if each else "" if part is None else " for this part"
        self.add_button = drop_down("Add", f"Add a rule{scope}", self.menu)
        self.add_button.setObjectName("action")
        set_icon(self.add_button, "plus")
        self._stack = column()
        self._stack.setSpacing(0)
        self.setLayout(self._stack)
        document.opened.connect(self._rebuild)
        document.recipe_changed.connect(self.show_recipe)
        document.answer_changed.connect(self._show_state)

    @property
    def size_box(self) -> InlineNumber:
        """The box for the most items."""
        box = self.editors[0].form.editors["max"]
        assert isinstance(box, InlineNumber)
        return box

    def add(self, kind: type[Rule]) -> None:
        """Add the first suggestion for a kind of rule."""
        for offer in kind.offers(self._document.catalogue)[:1]:
            self.menu.take(offer)

    def focus_newest(self) -> None:
        """Put the keyboard in the rule that was added last."""
        if self.editors:
            max(self.editors, key=lambda one: -1 if one.place is None else one.place).form.focus()

    def _apply(self, recipe: Recipe, merge: object = None) -> None:
        document = self._document
        document.edit(editing.following_budgets(document.recipe, recipe, document.catalogue), merge)

    def _rebuild(self) -> None:
        for editor in self.editors:
            discard(editor)
        self.editors = []
        if not self._each and self._part is None:
            self._add_editor(_NO_SIZE, standing=True)

    def _add_editor(self, rule: Rule, standing: bool = False, at: int = -1) -> RuleEditor:
        editor = RuleEditor(rule, self._document.catalogue, standing)
        editor.edited.connect(self._edit)
        editor.recipe_offered.connect(self._apply)
        editor.across.clicked.connect(partial(self._move_across, editor))
        editor.fills.clicked.connect(partial(self._count_lengths, editor))
        self._stack.insertWidget(at, editor)
        editor.show()  # now, so that it can take the focus
        self.editors.append(editor)
        return editor

    def _places(self, recipe: Recipe) -> list[int]:
        """The places of the rules that this panel shows. Pins and bans of nothing are left out."""
        whole, owners = len(recipe.constraints), recipe.parts.owners if recipe.parts else ()
        if self._each or self._part is not None:
            return [at for at, owner in enumerate(owners, start=whole) if owner == self._part]
        return [
            at
            for at, rule in enumerate(recipe.constraints)
            if not isinstance(rule, PinnedRule | BannedRule) or rule.rows
        ]

    def show_recipe(self) -> None:
        """Give each rule an editor, reusing those that are here."""
        recipe = self._document.recipe
        rules, waiting = recipe.rules, self._places(recipe)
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
            later = (one for one in self.editors if not one.standing and (one.place or 0) >= place)
            at = min(map(self._stack.indexOf, later), default=-1)
            editor = editor or self._add_editor(rules[place], at=at)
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
        is_split = recipe.parts is not None and not recipe.parts.only_dates
        for editor in self.editors:
            budgeted = editing.length_budget(editor.rule, catalogue)
            fits = isinstance(recipe.objective, QualityVarietyGoal) and budgeted is not None
            editor.fills.setVisible(fits)
            editor.offer_move(self._each, is_split and editor.rule.in_parts and self._part is None)
            editor.fills.setText(f"Longer {catalogue.noun[1]} count for more")
            editor.fills.setChecked(fits and editing.counted_length(recipe) == budgeted)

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
        for editor in self.editors:
            place = -1 if editor.place is None else editor.place
            lists = answer.question.limits.lists_under(place, answer.result) if answer else ()
            fault = str(error) if blamed and place == max(blamed) else ""
            if isinstance(error, NoList) and place in blamed:  # the list's banner has the rest
                fault = error.cause
            editor.show_state(lists, meters.get(place), fault, cures.get(place))

    def _move_across(self, editor: RuleEditor) -> None:
        rest = self._document.recipe.with_rule(editor.place, None)
        self._apply(rest.with_rule(None, editor.rule, each=not self._each))

    def _count_lengths(self, editor: RuleEditor) -> None:
        column = editor.rule.main_column if editor.fills.isChecked() else None
        self._document.edit(editing.counting_lengths(self._document.recipe, column))

    def _edit(self, editor: RuleEditor, rule: Rule | None, key: str) -> None:
        document = self._document
        editor.show_rule(rule or (_NO_SIZE if editor.standing else editor.rule))
        if rule or editor.place is not None:
            recipe = document.recipe.with_rule(editor.place, rule, each=self._each, part=self._part)
            if isinstance(editor.rule, PinnedRule | BannedRule):
                document.nudge(recipe)
            else:
                self._apply(recipe, merge=(id(editor), key) if key else None)
