"""The sidebar: the cards for who the list is for, its goal, its rules and its algorithm."""

import itertools
from collections.abc import Iterator

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QFrame, QScrollArea, QSlider, QWidget

from submod_gui.core.objectives.similarity import EXACT_UP_TO
from submod_gui.data import counted
from submod_gui.study import wording
from submod_gui.study.recipe import AlgorithmChoice
from submod_gui.study.recipe.goals import GOALS, FeatureBasedGoal, Goal, QualityVarietyGoal
from submod_gui.ui.document import Document
from submod_gui.ui.forms.algorithm_form import AlgorithmPicker, ParameterForm
from submod_gui.ui.forms.goal_forms import ColumnsForm, TargetsForm
from submod_gui.ui.forms.rules.panel import RulePanel
from submod_gui.ui.forms.rules.parts_card import PartsCard
from submod_gui.ui.forms.spec_form import SpecForm, form_layout
from submod_gui.ui.forms.taste.card import TasteCard
from submod_gui.ui.kit.layout import STRETCH, Flow, column, discard, holding, row
from submod_gui.ui.kit.widgets import Choice, Fold, card, label, tooltip

SLIDER_STEPS = 20


def variety_at(position: int) -> float:
    """The variety at a slider position. Steps shrink toward 1, where lists change fastest."""
    return round(1 - float((1 - position / SLIDER_STEPS) ** 1.6), 2 if position < 15 else 3)


class GoalChoice(Choice):
    """A drop-down of the goals that suit the open table."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__(name)
        self._document = document
        self.activated.connect(self._pick)
        document.opened.connect(self._list_goals)
        document.recipe_changed.connect(self._show)

    def _list_goals(self) -> None:
        catalogue = self._document.catalogue
        self.offer((goal.title, goal) for goal in GOALS if goal.suggested(catalogue))

    def _show(self) -> None:
        goal = self._document.recipe.objective
        self.choose(type(goal), goal.title)

    def _pick(self) -> None:
        document = self._document
        for kind in GOALS:
            if kind is self.value and kind is not type(document.recipe.objective):
                document.edit(document.recipe.changed(objective=kind.suggested(document.catalogue)))


class GoalPanel(QWidget):
    """The goal's card: the slider from top rated to varied, or the form of another goal."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, SLIDER_STEPS)
        self.slider.setPageStep(2)
        self.slider.setAccessibleName("From top rated to varied")
        self.slider.valueChanged.connect(self._slide)
        self._best = label("Top rated")
        self._scale = holding(row(self._best, self.slider, label("Varied")))
        self._hint, self.other = label("", "muted", wrap=True), GoalChoice(document, "Goal")
        self.targets, self.columns = TargetsForm(document), ColumnsForm(document)
        self.fair = QCheckBox("Fair to every member")
        self.fair.clicked.connect(self._set_fair)
        forms = (self.other, self._scale, self.fair, self.targets, self.columns, self._hint)
        self.setLayout(column(card(*forms)))
        document.recipe_changed.connect(self._show)

    def _show(self) -> None:
        recipe, catalogue = self._document.recipe, self._document.catalogue
        goal, hint = recipe.objective, recipe.objective.purpose
        if isinstance(goal, QualityVarietyGoal):
            people = recipe.taste.people
            is_personal = bool(recipe.like.rows) or any(one.likes or one.ratings for one in people)
            rated = is_personal or catalogue.roles.quality is not None
            hint = "" if rated else "This table has no ratings, so the list is simply varied."
            self._best.setText("Best match" if is_personal else "Top rated")
            position = min(range(SLIDER_STEPS + 1), key=lambda p: abs(variety_at(p) - goal.variety))
            with QSignalBlocker(self.slider):
                self.slider.setValue(position)
        fair = FeatureBasedGoal.fair_to_members(catalogue)
        self.fair.setVisible(fair is not None)
        self.fair.setChecked(False)
        if fair:
            members = wording.joined(fair.columns, most=6)
            self.fair.setToolTip(tooltip(f"Make sure that {members} each get picks they like."))
            if isinstance(goal, FeatureBasedGoal) and set(goal.columns) <= set(fair.columns):
                self.fair.setChecked(True)
                hint = "Whoever has had the least so far counts most in the next pick."
        self.other.setVisible(not (isinstance(goal, QualityVarietyGoal) or self.fair.isChecked()))
        self._scale.setVisible(not hint)
        self._hint.setText(hint)
        self._hint.setVisible(bool(hint))

    def _set_fair(self, is_fair: bool) -> None:
        fair = FeatureBasedGoal.fair_to_members(self._document.catalogue)
        goal = fair if is_fair else QualityVarietyGoal.make()
        self._document.edit(self._document.recipe.changed(objective=goal))

    def _slide(self, position: int) -> None:
        recipe = self._document.recipe
        goal = recipe.objective.changed(variety=variety_at(position))
        self._document.edit(recipe.changed(objective=goal), merge="variety")


class MethodPanel(QWidget):
    """The algorithm's card. Its Advanced fold has the parameters, objective and guarantee."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.algorithm = AlgorithmPicker()
        self.algorithm.activated.connect(self._pick_algorithm)
        self.parameters = ParameterForm()
        self.parameters.edited.connect(self._choose)
        self.objective = GoalChoice(document, "Objective")
        self.goal_form: SpecForm | None = None
        self.exact = QCheckBox("Exact sums, however slow")
        self.exact.clicked.connect(self._set_exact)
        self._summary, self.facts = label("", "muted", wrap=True), label("", "muted", wrap=True)
        objective = form_layout()
        objective.addRow(label("Objective", "heading"), self.objective)
        self._details = column(self._summary, self.parameters, objective, self.exact, self.facts)
        self.fold = Fold("Advanced", holding(self._details))
        top = form_layout()
        top.addRow(label("Algorithm", "heading"), self.algorithm)
        self.setLayout(column(card(top, self.fold)))
        self._shown: object = None
        self.fold.toggle.toggled.connect(self._show_advanced)
        document.opened.connect(self._reopen)
        document.recipe_changed.connect(self._show)
        document.answer_changed.connect(self._show_facts)

    def _reopen(self) -> None:
        self.exact.setVisible(self._document.catalogue.size > EXACT_UP_TO)
        self._drop_goal_form()  # it belongs to the last table

    def _drop_goal_form(self) -> None:
        if self.goal_form:
            discard(self.goal_form)
        self.goal_form = None

    def _show(self) -> None:
        recipe = self._document.recipe
        self.algorithm.choose(recipe.chosen.kind, recipe.chosen.algorithm.title)
        self._show_advanced()

    def _show_advanced(self) -> None:
        """Fill in the fold only while it is open, since its forms are slow to build."""
        if not (self.fold.toggle.isChecked() and self._document.is_open):
            return
        recipe = self._document.recipe
        self._summary.setText(recipe.chosen.algorithm.summary)
        self.parameters.show_choice(recipe.chosen)
        self.exact.setChecked(recipe.exact)
        if self.goal_form is None or self._shown is not type(recipe.objective):
            self._drop_goal_form()
            self._shown = type(recipe.objective)
            self.goal_form = SpecForm(recipe.objective, self._document.catalogue)
            self.goal_form.edited.connect(self._set_goal)
            self._details.insertWidget(3, self.goal_form)
        self.goal_form.show_spec(recipe.objective)
        self._show_facts()

    def _show_facts(self) -> None:
        if self.fold.toggle.isChecked() and (answer := self._document.current):
            problem = answer.question.posed
            budgets = counted(problem.m, "budget")
            shape = "monotone" if problem.monotone else "not monotone"
            system = f"{problem.k}-extendible" if problem.extendible else f"a {problem.k}-system"
            facts = f"The limits are {system}, with {budgets}; the objective is {shape}."
            self.facts.setText(f"{facts} {wording.promise(answer.result)}")
            self.parameters.show_defaults(answer.result.parameters)

    def _pick_algorithm(self) -> None:
        if self.algorithm.value != self._document.recipe.chosen.kind:
            self._choose(AlgorithmChoice.of(str(self.algorithm.value)))

    def _choose(self, choice: AlgorithmChoice) -> None:
        self._document.edit(self._document.recipe.choosing(choice))

    def _set_goal(self, goal: Goal | None, key: str | None) -> None:
        self._document.edit(self._document.recipe.changed(objective=goal), merge=key)

    def _set_exact(self) -> None:
        self._document.edit(self._document.recipe.changed(exact=self.exact.isChecked()))


class Sidebar(QScrollArea):
    """All the cards in one column, which scrolls when the window is short."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.goal, self.rules = GoalPanel(document), RulePanel(document)
        self.method = MethodPanel(document)
        self.taste, self.parts = TasteCard(document), PartsCard(document)
        rules = card(row(label("Rules", "heading"), STRETCH, self.rules.add_button), self.rules)
        self.rules.was_split.connect(self.parts.focus)
        self._cards = (self.taste, self.goal, rules, self.parts, self.method)
        self.setWidget(holding(column(*self._cards, STRETCH, margin=8)))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 28 + 110)
        app = QApplication.instance()
        if isinstance(app, QApplication):
            app.focusChanged.connect(self._reveal)

    def order_tab_stops(self) -> None:
        """Cards made later would otherwise come last for the Tab key."""
        inside = (widget for one in self._cards for widget in _in_reading_order(one))
        stops = [w for w in inside if _is_tab_stop(w) and w.window() is self.window()]
        for one, following in itertools.pairwise(stops):
            self.setTabOrder(one, following)

    def _reveal(self, _: QWidget | None, focused: QWidget | None) -> None:
        if focused and self.isAncestorOf(focused):
            self.ensureWidgetVisible(focused, 0, 60)


def _in_reading_order(widget: QWidget) -> Iterator[QWidget]:
    yield widget
    direct = Qt.FindChildOption.FindDirectChildrenOnly
    for child in (
        widget.parts if isinstance(widget, Flow) else widget.findChildren(QWidget, options=direct)
    ):
        yield from _in_reading_order(child)


def _is_tab_stop(widget: QWidget) -> bool:
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus) and widget.focusProxy() is None
