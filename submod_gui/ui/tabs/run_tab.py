"""What the Compare and Sweep tabs share: choosing algorithms, running, and the history."""

import threading

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from submod_gui.data import counted
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice, Effect, Recipe
from submod_gui.study.research.running import RecipeRun, run_recipe
from submod_gui.ui.document import Document
from submod_gui.ui.forms.algorithm_form import AlgorithmsDialog
from submod_gui.ui.forms.resample_form import ResampleForm
from submod_gui.ui.kit.layout import holding, row
from submod_gui.ui.kit.widgets import Banner, Choice, button, label, small_button
from submod_gui.ui.kit.worker import Post, Worker

_SUGGESTED = ("best", "greedy", "simultaneous_greedys", "repeated_greedy")


class RunTab(QWidget):
    """A tab that runs recipes in the background. `sweeps` says which of the history's it shows."""

    sweeps: bool

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.worker = document, Worker(self)
        # Less than its controls ask for: the pane beside the list makes way when this tab shows.
        self.setMinimumWidth(480)
        self.shown: RecipeRun | None = None
        self._live: RecipeRun | None = None
        self._error = ""
        self.choose = button("Algorithms…", self._choose_algorithms, "Tick the algorithms to run")
        self.resample = ResampleForm(document)
        self.runs, self.banner = Choice("Runs so far"), Banner()
        self.runs.activated.connect(self._pick_run)
        self.forget = small_button("✕", "Remove this run from the history", self._forget)
        self.runs.setMinimumContentsLength(26)
        self.history_row = holding(row(label("Run"), self.runs, self.forget))
        self.history_row.setContentsMargins(10, 0, 0, 0)
        self.history_row.hide()
        self._list_is_made = threading.Event()
        self.worker.busy_changed.connect(self.finish)
        document.opened.connect(self._reset)
        document.history_changed.connect(self._list_runs)
        document.recipe_changed.connect(self._recipe_changed)
        document.answer_changed.connect(self._count_algorithms)
        document.answer_changed.connect(self._watch_list)

    @property
    def algorithms(self) -> tuple[AlgorithmChoice, ...]:
        """The recipe's algorithms, or a first suggestion while it has only the list's own."""
        recipe = self.document.recipe
        if recipe.list_algorithm or len(recipe.algorithms) > 1 or recipe.sweep:
            return recipe.algorithms
        others = (AlgorithmChoice.of(kind) for kind in _SUGGESTED if kind != recipe.chosen.kind)
        return (recipe.chosen, *others)

    @property
    def history(self) -> list[RecipeRun]:
        return [
            run for run in self.document.history if (run.recipe.sweep is not None) == self.sweeps
        ]

    def display(self) -> None:
        """Show `shown` in the tab's own views."""
        raise NotImplementedError

    def run(self) -> None:
        raise NotImplementedError

    def start(self, recipe: Recipe, *, after_list: bool = False) -> None:
        """Run `recipe`; `after_list`, only once the List tab's search can no longer slow it."""
        self._keep_live()
        dataset, self._error, list_is_made = self.document.dataset, "", self._list_is_made
        self._watch_list()

        def task(monitor: Monitor, post: Post) -> RecipeRun:
            while after_list and not list_is_made.wait(0.01):
                monitor.check()
            return run_recipe(dataset, recipe, monitor, post)

        self.worker.start(task, self._advance, self.refuse, self._advance)
        self._recipe_changed()

    def _watch_list(self) -> None:
        if self.document.busy:
            self._list_is_made.clear()
        else:
            self._list_is_made.set()

    def finish(self) -> None:
        """Whatever ended the run, its finished results go into the history."""
        if not self.worker.busy:
            self._keep_live()

    def refuse(self, error: InputError) -> None:
        self._error = str(error)
        self._show_banner()

    def matches_forms(self, run: RecipeRun) -> bool:
        return not run.outdated and run.recipe.problem_key == self.document.recipe.problem_key

    def title_of(self, run: RecipeRun) -> str:
        number = next((n for n, one in enumerate(self.history, 1) if one is run), None)
        if number is None:
            return "Running…"
        count = len({entry.place for entry in run.entries})
        subsets = (
            f" on {counted(run.recipe.resample.count, 'subset')}" if run.recipe.resample else ""
        )
        state = "" if self.matches_forms(run) else " (other settings)"
        return f"{number}: {self.subject_of(run)}, {counted(count, 'algorithm')}{subsets}{state}"

    def subject_of(self, run: RecipeRun) -> str:
        """What the history calls a run's problem."""
        return run.recipe.objective.title

    def _keep_live(self) -> None:
        live, self._live = self._live, None
        if live and live.entries:
            self.document.record(live)
        elif live:
            self._list_runs()

    def _advance(self, run: RecipeRun) -> None:
        first, watching = self._live is None, self.shown is self._live
        self._live = run
        if first or watching:
            self.shown = run
            self.display()
        self._list_runs()

    def _reset(self) -> None:
        self._live, self.shown, self._error = None, None, ""
        self.worker.cancel()
        self.display()

    def _list_runs(self) -> None:
        runs = [*self.history, *([self._live] if self._live else [])]
        if not any(run is self.shown for run in runs) and (runs or self.shown):
            self.shown = runs[-1] if runs else None
            self.display()
        self.runs.offer((self.title_of(run), run) for run in runs)
        self.runs.setCurrentIndex(next((n for n, run in enumerate(runs) if run is self.shown), -1))
        self.history_row.setVisible(bool(runs))
        self.forget.setEnabled(self.shown is not None and self.shown is not self._live)
        self._show_banner()

    def _recipe_changed(self) -> None:
        self._error = ""
        self._count_algorithms()
        self._list_runs()

    def _refusal(self, choice: AlgorithmChoice) -> str:
        """Why an algorithm cannot take the rules in the forms, as far as is known."""
        try:
            if self._question:
                self._question.check(choice)
        except InputError as error:
            return str(error)
        return ""

    def _count_algorithms(self) -> None:
        if self.document.is_open and self.isVisible():
            count = len(algorithms := self.algorithms)
            able = sum(not self._refusal(choice) for choice in algorithms)
            self.choose.setText(f"Algorithms ({count if able == count else f'{able} of {count}'})…")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._count_algorithms()

    @property
    def _question(self) -> Question | None:
        answer = self.document.current
        return answer.question if answer else None

    def _show_banner(self) -> None:
        run = self.shown
        if self._error:
            self.banner.say(self._error, fault=True)
        elif run and not self.matches_forms(run):
            earlier, other = "an earlier version of the table", "other settings than the forms hold"
            text = f"These results are for {earlier if run.outdated else other}."
            self.banner.say(
                "\n".join([text, *run.skipped]), ("Put its settings back", self.restore)
            )
        else:
            self.banner.say("\n".join([*run.skipped, *run.worker_errors]) if run else "")

    def restore(self) -> None:
        if self.shown:
            self.document.edit(self.settings_of(self.shown))

    def settings_of(self, run: RecipeRun) -> Recipe:
        """The run's recipe, on the table as it is now read."""
        now, then = dict(iter(self.document.recipe)), dict(iter(run.recipe))
        keys = Recipe.keys_with(Effect.TABLE, Effect.ROLES)
        return run.recipe.changed(**{key: now[key] for key in keys if now[key] != then[key]})

    def _pick_run(self) -> None:
        if isinstance(run := self.runs.value, RecipeRun):
            self.shown = run
            self.display()
            self._list_runs()

    def _forget(self) -> None:
        if self.shown:
            self.document.forget(self.shown)

    def _choose_algorithms(self) -> None:
        AlgorithmsDialog(self, self.algorithms, self._refusal, self.set_algorithms).open()

    def set_algorithms(self, algorithms: list[AlgorithmChoice]) -> None:
        self.document.edit(self.document.recipe.comparing(algorithms))
        self.run()
