"""The open work in the window: it runs what each change calls for, and signals what came of it."""

import itertools
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from submod_gui.core import Result, Trace
from submod_gui.core.arrays import Items
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.document_model import Change, DocumentModel
from submod_gui.study.question import Question
from submod_gui.study.research.running import RecipeRun
from submod_gui.study.results import explain
from submod_gui.study.results.answer import Answer, make_answer
from submod_gui.ui.kit.worker import Post, Worker

_DEBOUNCE_MS = 10
LONGER_SECONDS = 10


class Document(QObject, DocumentModel):
    opened = Signal()
    """The catalogue is a new one."""
    recipe_changed = Signal()
    answer_changed = Signal()
    traces_grew = Signal(object)
    history_changed = Signal()
    selection_changed = Signal()
    person_changed = Signal()
    explained = Signal(str)
    rescored = Signal(str)
    """A kept list has turned out to have another score. The text says so."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker, self._explainer = Worker(self), Worker(self)
        self._timer = QTimer(self, singleShot=True, interval=_DEBOUNCE_MS)
        self._timer.timeout.connect(self._run)
        self.worker.busy_changed.connect(self.answer_changed)
        self._touched = False
        self.before: Result | None = None
        """The list that the last change replaced."""
        self.error: InputError | None = None

    @property
    def busy(self) -> bool:
        return self.worker.busy or self._timer.isActive()

    def hold_list(self) -> None:
        """Keep the list that is on screen. A better one from the running search is only offered."""
        self._touched = True

    def mark_saved(self, state: object, shown_list: object) -> None:
        """Note the `state` and `shown_list` that have been written to the project file."""
        self.saved_state, self.saved_list = state, shown_list
        self.recipe_changed.emit()

    def run_again(self) -> None:
        self.step.result = self.step.near = None
        self._run()

    def search_longer(self) -> None:
        self.searches += 1
        self._run(LONGER_SECONDS)

    def stop(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self.answer_changed.emit()
        self.worker.stop()

    def record(self, run: RecipeRun) -> None:
        self.history = (*self.history, run)
        self.history_changed.emit()

    def forget(self, run: RecipeRun) -> None:
        self.history = tuple(other for other in self.history if other is not run)
        self.history_changed.emit()

    def select(self, rows: Sequence[int]) -> None:
        self._touched = True
        if tuple(rows) != self.selection:
            self.selection = tuple(rows)
            self.selection_changed.emit()
            self._explain()

    def keep_selected(self, visible: Items) -> None:
        """Let go of what cannot be seen, so that no action touches it."""
        if self.selection and not (seen := np.isin(self.selection, visible)).all():
            self.selection = tuple(itertools.compress(self.selection, seen))
            self.selection_changed.emit()
            self._explain()

    def changed(self, change: Change) -> None:
        if change.needs_answer:
            self._timer.start()
            self.worker.cancel()
        if change.new_table:
            self.error = None
            self._explainer.cancel()
            for signal in (self.opened, self.history_changed, self.selection_changed):
                signal.emit()
        self.recipe_changed.emit()
        self.answer_changed.emit()
        if change.new_table:
            self._run()

    def _run(self, seconds: float | None = None) -> None:
        self._timer.stop()
        step, self._touched, self.better = self.step, False, None
        recipe, dataset, kept, near = step.recipe, step.dataset, step.result, step.near
        scored_on = step.scored_on
        before = self.answer.result if self.answer else None

        def task(monitor: Monitor, post: Post) -> Answer:
            question = Question(dataset, recipe, monitor.part(0, 0.2, "Preparing"), in_window=True)
            part = monitor.part(0.2, 1, "Making the list")
            return make_answer(question, part, post, kept, seconds, near, scored_on)

        def arrived(content: Answer | Sequence[Trace]) -> None:
            if not isinstance(content, Answer):
                self.traces_grew.emit(content)
                return
            shown = self.current
            hold_still = bool(
                shown and self._touched and (shown.provisional or seconds or self.better)
            )
            if not hold_still:
                self.before, self._touched = before, False
            if content.rescoring and not (shown and shown.rescoring):
                self.outdate_history()
                self.history_changed.emit()
                self.rescored.emit(content.rescoring)
            self.show(content, hold_still=hold_still)

        self.error = None
        self.worker.start(task, arrived, self._failed, arrived)

    def show(self, answer: Answer, *, hold_still: bool = False) -> None:
        super().show(answer, hold_still=hold_still)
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
        question, result, row = answer.question, answer.result, self.selection[0]

        def task(monitor: Monitor, _: Post) -> str:
            if row in result.items:
                return explain.why_this(question, result, row, monitor)
            return f"Not in the list. {explain.why_not(question, result, row, monitor).text}"

        def tell(text: object) -> None:
            self.explained.emit(str(text))

        self._explainer.start(task, tell, tell)
