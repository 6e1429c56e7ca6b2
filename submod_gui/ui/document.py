"""The open work: its recipe with undo, its list, its runs and what is selected."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from submod_gui.core import Result, Trace
from submod_gui.data import Catalogue, Note
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study import explain, wording
from submod_gui.study.answer import Answer, make_answer
from submod_gui.study.project import Project
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.rules import BannedRule, PinnedRule
from submod_gui.study.running import Run
from submod_gui.study.workspace import Workspace
from submod_gui.ui.worker import Post, Worker

_DEBOUNCE_MS = 10
_MERGE_SECONDS = 1.0
_MOST_STEPS = 500
LONGER_SECONDS = 10


@dataclass
class _Step:
    recipe: Recipe
    workspace: Workspace
    result: Result | None = None


class Document(QObject):
    opened = Signal()
    """The catalogue is a new one."""
    recipe_changed = Signal()
    answer_changed = Signal()
    traces_grew = Signal(object)
    history_changed = Signal()
    selection_changed = Signal()
    explained = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker, self._explainer = Worker(self), Worker(self)
        self._timer = QTimer(self, singleShot=True, interval=_DEBOUNCE_MS)
        self._timer.timeout.connect(self._run)
        self.worker.busy_changed.connect(self.answer_changed)
        self._steps: list[_Step] = []
        self._place = 0
        self._last_edit: tuple[object, float] = (None, 0.0)
        self._touched = False
        self._project_notes: tuple[Note, ...] = ()
        self._saved: object = None
        self._searches = 0
        self.answer: Answer | None = None
        self.before: tuple[int, ...] | None = None
        """The list that the last change replaced."""
        self.better: Answer | None = None
        """A better list, held back because the user is working on the present one."""
        self.error: InputError | None = None
        self.history: tuple[Run, ...] = ()
        self.selection: tuple[int, ...] = ()

    @property
    def is_open(self) -> bool:
        return bool(self._steps)

    @property
    def recipe(self) -> Recipe:
        return self._steps[self._place].recipe

    @property
    def workspace(self) -> Workspace:
        return self._steps[self._place].workspace

    @property
    def catalogue(self) -> Catalogue:
        return self.workspace.catalogue

    @property
    def busy(self) -> bool:
        return self.worker.busy or self._timer.isActive()

    @property
    def current(self) -> Answer | None:
        """The list, if it answers the forms as they now stand."""
        fits = self.answer and _same_ask(self.answer.question.recipe, self.recipe)
        return self.answer if fits else None

    @property
    def notes(self) -> tuple[Note, ...]:
        found = self.answer.question.notes if self.answer else self.catalogue.notes
        return (*self._project_notes, *found)

    @property
    def project(self) -> Project:
        return Project(self.recipe, self._steps[self._place].result, self.history)

    @property
    def state(self) -> object:
        """Equal whenever there is nothing new to save."""
        return (self.recipe, self.history, self._searches) if self.is_open else None

    @property
    def modified(self) -> bool:
        return self.state != self._saved

    def mark_saved(self, state: object) -> None:
        self._saved = state
        self.recipe_changed.emit()

    def open(self, project: Project, workspace: Workspace, *, saved: bool = True) -> None:
        self._steps, self._place = [_Step(project.recipe, workspace, project.chosen)], 0
        self.history, self._project_notes = project.history, project.notes
        self._saved = self.state if saved else None
        self._moved(None)
        self._run()

    def edit(
        self,
        recipe: Recipe,
        merge: object = None,
        kept: Result | None = None,
        workspace: Workspace | None = None,
    ) -> None:
        """Make `recipe` the present one. Quick edits with the same `merge` key undo as one."""
        step = self._steps[self._place]
        if recipe == step.recipe and workspace is None:
            return
        if _same_ask(recipe, step.recipe) and kept is None:
            kept = step.result
        key, then = self._last_edit
        if merge is None or merge != key or time.monotonic() - then > _MERGE_SECONDS:
            self._place += 1
        self._steps[self._place :] = [_Step(recipe, workspace or step.workspace, kept)]
        if len(self._steps) > _MOST_STEPS:
            del self._steps[0]
            self._place -= 1
        self._moved(step)
        self._last_edit = (merge, time.monotonic())

    def can_move(self, steps: int) -> bool:
        return 0 <= self._place + steps < len(self._steps)

    def move(self, steps: int) -> None:
        """Undo with -1, redo with 1."""
        if self.can_move(steps):
            left = self._steps[self._place]
            self._place += steps
            self._moved(left)

    def mark(self, rows: Sequence[int], mark: type[PinnedRule | BannedRule] | None) -> None:
        """Pin, ban or free `rows`. A pin or ban that the list already obeys leaves it as it is."""
        freed = set(rows) & {*self.recipe.pinned, *self.recipe.banned}
        kept = self.current.result if self.current and not freed else None
        self.edit(self.recipe.marking(rows, mark), kept=kept)

    def swap(self, out: int, into: int) -> None:
        """Exchange one item. The pin and the ban make the choice outlast later changes."""
        if answer := self.current:
            recipe = self.recipe.marking([out], BannedRule).marking([into], PinnedRule)
            self.edit(recipe, kept=explain.swapped(answer.question, answer.result, out, into))
            self.selection = (into,)

    def run_again(self) -> None:
        self._steps[self._place].result = None
        self._run()

    def search_longer(self) -> None:
        self._searches += 1
        self._run(LONGER_SECONDS)

    def stop(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self.answer_changed.emit()
        self.worker.stop()

    def take_better(self) -> None:
        if self.better:
            self.before = self.answer.result.items if self.answer else None
            self._show(self.better)

    def record(self, run: Run) -> None:
        self.history = (*self.history, run)
        self.history_changed.emit()

    def forget(self, run: Run) -> None:
        self.history = tuple(other for other in self.history if other is not run)
        self.history_changed.emit()

    def select(self, rows: Sequence[int]) -> None:
        self._touched = True
        if tuple(rows) != self.selection:
            self.selection = tuple(rows)
            self.selection_changed.emit()
            self._explain()

    def _moved(self, left: _Step | None) -> None:
        self._last_edit = (None, 0.0)
        is_new = left is None or left.workspace is not self.workspace
        if is_new:
            self.answer, self.error, self.selection = None, None, ()
            self._explainer.cancel()
        asks_anew = is_new or left is None or not _same_ask(left.recipe, self.recipe)
        # Meters go by place in the recipe, so even an idle rule calls for a fresh answer.
        if asks_anew or (left and left.recipe.constraints != self.recipe.constraints):
            self.better = None
            self._timer.start()
            self.worker.cancel()
        for signal in (self.opened, self.history_changed, self.selection_changed) * is_new:
            signal.emit()
        self.recipe_changed.emit()
        self.answer_changed.emit()

    def _run(self, seconds: float | None = None) -> None:
        self._timer.stop()
        step, self._touched, self.better = self._steps[self._place], False, None
        recipe, workspace, kept = step.recipe, step.workspace, step.result
        before = self.answer.result.items if self.answer else None

        def task(monitor: Monitor, post: Post) -> Answer:
            question = Question(workspace, recipe, monitor.part(0, 0.2, "Preparing"))
            part = monitor.part(0.2, 1, "Making the list")
            return make_answer(question, part, post, kept, seconds)

        def arrived(content: Answer | Sequence[Trace]) -> None:
            if not isinstance(content, Answer):
                self.traces_grew.emit(content)
                return
            shown = self.current
            if shown and self._touched and (shown.provisional or seconds):
                self._hold_back(shown, content)
            else:
                self.before = before
                self._touched = False
                self._show(content)

        self.error = None
        self.worker.start(task, arrived, self._failed, arrived)

    def _hold_back(self, shown: Answer, found: Answer) -> None:
        if found.result.items == shown.result.items:
            self._show(found)
            return
        result = replace(shown.result, upper_bound=found.result.upper_bound)
        self._show(replace(shown, result=result, provisional=False), better=found)

    def _show(self, answer: Answer, better: Answer | None = None) -> None:
        self.answer, self.better = answer, better
        self._steps[self._place].result = None if answer.provisional else answer.result
        self.answer_changed.emit()
        self._explain()

    def _failed(self, error: InputError) -> None:
        self.error = error
        self._explain()

    def _explain(self) -> None:
        answer = self.current
        if answer is None or len(self.selection) != 1:
            self._explainer.cancel()
            self.explained.emit("")
            return
        question, items, row = answer.question, answer.result.items, self.selection[0]
        title = wording.titled(question.catalogue, [row])

        def task(monitor: Monitor, _: Post) -> str:
            if row in items:
                return f"Why {title}? {explain.why_this(question, items, row, monitor)}"
            return f"Why not {title}? {explain.why_not(question, items, row, monitor).text}"

        def tell(text: object) -> None:
            self.explained.emit(str(text))

        self._explainer.start(task, tell, tell)


def _same_ask(one: Recipe, other: Recipe) -> bool:
    return one is other or (one.chosen == other.chosen and one.question == other.question)
