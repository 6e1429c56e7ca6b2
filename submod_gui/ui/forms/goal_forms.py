"""The forms that say what a goal is about: the targets to cover, or the columns to balance."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QWidget

from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.recipe.conditions import Clause, Condition
from submod_gui.study.recipe.goals import FacilityLocationGoal, FeatureBasedGoal
from submod_gui.study.recipe.spec import Spec
from submod_gui.ui.document import Document
from submod_gui.ui.forms.inline_editors import InlineChoice, InlinePicker
from submod_gui.ui.forms.spec_form import SpecForm, show_picked
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.layout import Flow, column, discard
from submod_gui.ui.kit.widgets import label


def _change_goal(document: Document, **changes: object) -> None:
    recipe = document.recipe
    document.edit(recipe.changed(objective=recipe.objective.changed(**changes)))


class ColumnsForm(QWidget):
    """The columns of a feature-based goal. It is hidden under any other goal."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.columns = InlinePicker("Columns to balance", self._pick)
        self.setLayout(column(Flow(label("Balance"), self.columns)))
        document.recipe_changed.connect(self._show)

    def _show(self) -> None:
        goal = self._document.recipe.objective
        self.setVisible(isinstance(goal, FeatureBasedGoal))
        if isinstance(goal, FeatureBasedGoal):
            show_picked(self.columns, goal.columns)

    def _pick(self) -> None:
        def take(names: list[str]) -> None:
            if names:
                _change_goal(self._document, columns=names)

        if isinstance(goal := self._document.recipe.objective, FeatureBasedGoal):
            names = list(self._document.catalogue.names)
            pickers.NamePicker(self, "Columns to balance", names, goal.columns, take).open()


class _Where(Spec):
    """A goal's condition on its own, so that `SpecForm` can edit it."""

    where: Condition

    @property
    def form(self) -> str:
        return "{where}"


class TargetsForm(QWidget):
    """What facility location covers, and how much each target counts."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.kind, self.weights = InlineChoice("What to cover"), InlineChoice("Weight of a target")
        self.file = InlinePicker("Table of targets", self._pick_file)
        self.condition: SpecForm | None = None
        self.kind.activated.connect(self._pick_kind)
        self.weights.activated.connect(lambda: _change_goal(document, weights=self.weights.value))
        self._weighting = Flow(label("each counting"), self.weights)
        self._box = column(Flow(label("Cover"), self.kind, self.file), self._weighting)
        self.setLayout(self._box)
        document.opened.connect(self._drop_condition)
        document.recipe_changed.connect(self._show)
        document.answer_changed.connect(self._show_weights)

    def _show(self) -> None:
        goal, catalogue = self._document.recipe.objective, self._document.catalogue
        self.setVisible(isinstance(goal, FacilityLocationGoal))
        if not isinstance(goal, FacilityLocationGoal):
            return
        kinds = {"the whole table": "all", f"some {catalogue.noun[1]}": "where", "a file": "file"}
        self.kind.offer(kinds.items())
        self.kind.choose("file" if goal.target_table else "where" if goal.targets else "all")
        self.file.setVisible(bool(goal.target_table))
        self.file.show_names([Path(goal.target_table).name] if goal.target_table else [])
        if self.kind.value == "where":
            self._show_condition(_Where.parse({"where": goal.targets}))
        else:
            self._drop_condition()
        self._show_weights()

    def _show_condition(self, condition: _Where) -> None:
        if self.condition is None:
            self.condition = SpecForm(condition, self._document.catalogue)
            self.condition.edited.connect(self._set_condition)
            self._box.insertWidget(1, self.condition)
        self.condition.show_spec(condition)

    def _drop_condition(self) -> None:
        if self.condition:
            discard(self.condition)
        self.condition = None

    def _show_weights(self) -> None:
        """A second table's columns are known once the list has been made from it."""
        goal, answer = self._document.recipe.objective, self._document.current
        if not isinstance(goal, FacilityLocationGoal) or self.weights.view().isVisible():
            return
        names = () if goal.target_table else self._document.catalogue.numeric_columns
        if goal.target_table and answer:
            with suppress(InputError):
                names = answer.question.dataset.other(goal.target_table, Monitor()).numeric_columns
        self.weights.offer([("the same", None), *((f"by its {name}", name) for name in names)])
        self.weights.choose(goal.weights, f"by its {goal.weights}")
        self._weighting.setVisible(self.weights.count() > 1)

    def _pick_kind(self) -> None:
        goal = self._document.recipe.objective
        weights = {"weights": None} if goal.target_table else {}  # that was the file's column
        if self.kind.value == "file":
            self._pick_file()
        elif self.kind.value == "all":
            _change_goal(self._document, targets=None, **weights)
        elif self.condition is None and (clause := Clause.suggested(self._document.catalogue)):
            _change_goal(self._document, targets=[clause], **weights)
        self._show()

    def _pick_file(self) -> None:
        if path := pickers.file_to_open(self, "Table of targets to cover"):
            _change_goal(self._document, targets=str(path), weights=None)

    def _set_condition(self, condition: _Where | None) -> None:
        _change_goal(self._document, targets=(condition and condition.where) or None)
