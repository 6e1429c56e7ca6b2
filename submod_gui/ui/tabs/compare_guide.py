"""The Compare tab's guidance: the ready problems, and a sentence on the run that is shown."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from submod_gui.study.research.ready_problems import ReadyProblem, ready_problems, why_alike
from submod_gui.study.research.running import Entry, RecipeRun
from submod_gui.ui.document import Document
from submod_gui.ui.kit.layout import STRETCH, Flow, column, discard, holding, row
from submod_gui.ui.kit.widgets import action, button, card, label, menu_button, menu_text

_INVITATION = (
    "Each takes one click, and replaces the objective, rules and likes in the forms until you Undo."
)
_NONE_FITS = (
    "No ready problem fits this table. They need at least 20 items with several categories each, "
    "or with years and ratings, or with a length or a price."
)
_OWN_PROBLEM = "Or press Compare to run several algorithms on the problem that is in the forms now."


class CompareGuide(QObject):
    """Has three widgets for the tab to place: a `menu_button`, a `start_page` and a `note`."""

    chosen = Signal(object)
    """A `ReadyProblem` was clicked."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._problems: list[tuple[object, ReadyProblem]] | None = None
        self.menu_button, self._menu = menu_button("Ready problems")
        self.buttons: list[QPushButton] = []
        self._offers, self._invitation = QWidget(), label("", "muted", wrap=True)
        self._page = column(
            label("Try a problem on which the algorithms differ", "headline", wrap=True),
            self._invitation,
            self._offers,
            label(_OWN_PROBLEM, "muted", wrap=True),
        )
        self._page.setSpacing(10)
        middle = holding(self._page)
        middle.setMaximumWidth(640)
        centred = row(STRETCH, STRETCH)
        centred.insertWidget(1, middle, 20)
        self.start_page = holding(column(STRETCH, centred, STRETCH, STRETCH))
        self.sentence, self.suggestions = label(wrap=True), Flow()
        self.note = card(self.sentence, self.suggestions)
        self.note.hide()

    def forget_table(self) -> None:
        """The problems are worked out again when they are next needed."""
        self._problems = None

    def offer(self) -> None:
        """Fill the menu and the start page for the open table, unless that has been done."""
        if self._problems is not None or not self._document.is_open:
            return
        recipe, problems = self._document.recipe, ready_problems(self._document.catalogue)
        self._problems = [(one.applied_to(recipe).problem_key, one) for one in problems]
        self._menu.clear()
        self.buttons, grid = [self._button(one) for one in problems], QGridLayout()
        for place, one in enumerate(problems):
            choose = partial(self.chosen.emit, one)
            self._menu.addAction(action(self._menu, menu_text(one.title), choose, tip=one.hint))
            grid.addWidget(self.buttons[place], place, 0)
            grid.addWidget(label(one.hint, wrap=True), place, 1)
        grid.setColumnStretch(1, 1)
        grid.setSpacing(12)
        old, self._offers = self._offers, card(grid) if problems else QWidget()
        self._page.removeWidget(old)
        self._page.insertWidget(2, self._offers)
        discard(old)
        self._invitation.setText(_INVITATION if problems else _NONE_FITS)
        self.menu_button.setEnabled(bool(problems))
        hint = [label("See them differ on:", "muted")] if problems else []
        self.suggestions.set_parts([*hint, *map(self._button, problems)])

    def problem_of(self, run: RecipeRun) -> ReadyProblem | None:
        """The ready problem that `run` is on, if any."""
        key = run.recipe.problem_key
        return next((one for its_key, one in self._problems or () if its_key == key), None)

    def comment_on(self, run: RecipeRun | None, finished: Sequence[Entry]) -> None:
        """Say why the `finished` results are alike, or else what to look for in a ready problem."""
        alike = why_alike(run.recipe, finished) if run else ""
        problem = self.problem_of(run) if run else None
        self.sentence.setText(alike or (f"{problem.hint} {problem.look_for}" if problem else ""))
        self.suggestions.setVisible(bool(alike and self._problems))
        self.note.setVisible(bool(self.sentence.text()))

    def _button(self, problem: ReadyProblem) -> QPushButton:
        return button(menu_text(problem.title), partial(self.chosen.emit, problem), problem.hint)
