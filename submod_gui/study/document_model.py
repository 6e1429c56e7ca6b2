"""The open document, without Qt: its recipe with undo and redo, its list and its runs."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from submod_gui.core import Result
from submod_gui.data import Catalogue, Note
from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import Project
from submod_gui.study.files.project_data import rows_in
from submod_gui.study.fingerprints import Fingerprints
from submod_gui.study.recipe import Effect, Recipe
from submod_gui.study.recipe.rules import BannedRule, PinnedRule
from submod_gui.study.research.running import RecipeRun
from submod_gui.study.results import minimal_change
from submod_gui.study.results.answer import Answer
from submod_gui.study.wording import joined, titled

_MERGE_SECONDS = 1.0
_MOST_STEPS = 500


@dataclass
class UndoStep:
    """One entry of the undo stack: a recipe, its table, and its list once that is known."""

    recipe: Recipe
    dataset: Dataset
    result: Result | None = None
    near: Result | None = None
    """The list before a pin, ban or swap, which the next one stays close to."""
    scored_on: Fingerprints | None = field(default_factory=dict)
    """The second tables that the figures of `result` are for. None if those cannot be trusted."""


class Change(NamedTuple):
    """What a move to another step calls for."""

    new_table: bool
    needs_answer: bool


class DocumentModel:
    """The undo stack and the list on screen. The window subclasses it and overrides `changed`."""

    def __init__(self) -> None:
        self._steps: list[UndoStep] = []
        self._place = 0
        self._last_edit: tuple[object, float] = (None, 0.0)
        self._other_histories: dict[str, tuple[RecipeRun, ...]] = {}
        """The runs made under other readings of the table, which come back with an undo."""
        self._project_notes: tuple[Note, ...] = ()
        self.saved_state: object = None
        self.saved_list: object = None
        """The `shown_list` that the project file holds, if it holds one."""
        self.searches = 0
        self.person = 0
        """Whose thumbs the user is giving, by place among the recipe's people."""
        self.answer: Answer | None = None
        self.better: Answer | None = None
        """A better list, held back because the user is working on the present one."""
        self.history: tuple[RecipeRun, ...] = ()
        self.selection: tuple[int, ...] = ()

    def changed(self, change: Change) -> None:
        """Another step has become the present one."""

    @property
    def is_open(self) -> bool:
        return bool(self._steps)

    @property
    def step(self) -> UndoStep:
        return self._steps[self._place]

    @property
    def recipe(self) -> Recipe:
        return self.step.recipe

    @property
    def dataset(self) -> Dataset:
        return self.step.dataset

    @property
    def catalogue(self) -> Catalogue:
        return self.dataset.catalogue

    @property
    def current(self) -> Answer | None:
        """The list, if it answers the forms as they now stand."""
        fits = self.answer and _same_problem(self.answer.question.recipe, self.recipe)
        return self.answer if fits else None

    @property
    def notes(self) -> tuple[Note, ...]:
        found = self.answer.question.notes if self.answer else self.catalogue.notes
        return (*self._project_notes, *found)

    @property
    def project(self) -> Project:
        """What a save would store: the list on screen, even while a search goes on."""
        step, answer = self.step, self.current
        if answer and (step.result is None or answer.result is step.result):
            return Project(step.recipe, answer.result, self.history, scored_on=answer.scored_on)
        return Project(
            step.recipe, step.result, self.history, near=step.near, scored_on=step.scored_on
        )

    @property
    def shown_list(self) -> object:
        """Equal for two lists that have the same items in the same order and parts."""
        return _layout(self.current.result) if self.is_open and self.current else None

    @property
    def state(self) -> object:
        """Equal whenever there is nothing new to save."""
        return (self.recipe, self.history, self.searches) if self.is_open else None

    @property
    def modified(self) -> bool:
        """Whether closing would lose something."""
        lists = {self.saved_list, self.shown_list} - {None}
        return self.state != self.saved_state or len(lists) > 1

    def open(self, project: Project, dataset: Dataset, *, saved: bool = True) -> None:
        self._steps, self._place = (
            [UndoStep(project.recipe, dataset, project.chosen, project.near, project.scored_on)],
            0,
        )
        self.history, self._project_notes = project.history, project.notes
        self.saved_state = self.state if saved else None
        self.saved_list, self._other_histories = None, {}
        self._moved(None)

    def reread(self, project: Project, dataset: Dataset) -> None:
        """An edit that numbers the rows anew. `project` has its marks and runs by the new rows."""
        self._other_histories[_reading_key(project.recipe)] = project.history
        self.edit(project.recipe, dataset=dataset)

    def edit(
        self,
        recipe: Recipe,
        merge: object = None,
        kept: Result | None = None,
        dataset: Dataset | None = None,
        near: Result | None = None,
    ) -> None:
        """Make `recipe` the present one. Quick edits with the same `merge` key undo as one."""
        step = self.step
        if recipe == step.recipe and dataset is None and kept is None:
            return
        if _same_problem(recipe, step.recipe) and kept is None:
            kept, near = step.result, step.near
        key, then = self._last_edit
        if merge is None or merge != key or time.monotonic() - then > _MERGE_SECONDS:
            self._place += 1
        self._steps[self._place :] = [
            UndoStep(recipe, dataset or step.dataset, kept, near, step.scored_on)
        ]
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
            left = self.step
            self._place += steps
            self._moved(left)

    def mark(self, rows: Sequence[int], mark: type[PinnedRule | BannedRule] | None) -> None:
        """Pin, ban or free `rows`."""
        self.nudge(self.recipe.marking(rows, mark))

    def nudge(self, recipe: Recipe) -> None:
        """An edit after which the list changes as little as the rules allow."""
        self.edit(recipe, near=self.current.result if self.current else self.step.near)

    def swap(self, out: int, into: int) -> None:
        """Exchange one item. The pin and the ban make the choice outlast later changes."""
        if answer := self.current:
            recipe = self.recipe.marking([out], BannedRule).marking([into], PinnedRule)
            if recipe.order and recipe.order.rows:
                rows = [into if row == out else row for row in recipe.order.rows if row != into]
                recipe = recipe.changed(order={"rows": rows})
            self.edit(
                recipe, near=minimal_change.swapped(answer.question, answer.result, out, into)
            )
            self.selection = (into,)

    def take_better(self) -> None:
        if self.better:
            self.searches += 1
            self.edit(self.recipe, kept=self.better.result)

    def present(self, recipe: Recipe, merge: object = None) -> None:
        """An edit to the order, the names or the notes, which keeps the list's items."""
        if recipe != self.recipe:
            self.edit(recipe, merge, kept=self.current.result if self.current else None)

    def place(self, rows: Sequence[int], part: int, before: int | None) -> None:
        """Move `rows` into `part`, in front of the item `before` or else to the end.

        Those that come from another part are held there, unless a rule forbids it.
        """
        if (answer := self.current) is None or before in rows:
            return None
        parts = [[row for row in one.rows if row not in rows] for one in answer.programme.parts]
        at = parts[part].index(before) if before in parts[part] else len(parts[part])
        parts[part][at:at] = rows
        recipe = self.recipe.changed(order={"rows": [row for one in parts for row in one]})
        entering = [row for row in rows if row not in answer.programme.parts[part].rows]
        if not (entering and recipe.parts):
            return self.present(recipe)
        held, limits = recipe.held | dict.fromkeys(entering, part), answer.question.limits
        there = [row for row, its_part in held.items() if its_part == part]
        if forbidding := limits.forbidding(there, part):
            names, rules = titled(self.catalogue, there), joined(limits.phrases(forbidding))
            raise InputError(f"{recipe.parts.name(part)} cannot hold {names}, with {rules}.")
        return self.nudge(recipe.changed(parts=recipe.parts.changed(held=held)))

    def outdate_history(self) -> None:
        """Mark the runs on the present problem as out of date, since its scores have changed."""
        was_saved, problem = self.state == self.saved_state, self.recipe.problem_key
        self.history = tuple(
            replace(run, outdated=True) if run.recipe.problem_key == problem else run
            for run in self.history
        )
        if was_saved:
            self.saved_state = self.state

    def show(self, answer: Answer, *, hold_still: bool = False) -> None:
        """Take a new answer. With `hold_still`, another list than the present one only waits."""
        shown, self.better = self.current, answer.better
        if shown and hold_still and self._is_other(shown.result, answer.result):
            result = replace(shown.result, upper_bound=answer.result.upper_bound)
            answer, self.better = (
                replace(shown, result=result, provisional=False),
                answer.better or answer,
            )
        self.answer = answer
        self.step.result = None if answer.provisional else answer.result
        self.step.scored_on = answer.scored_on

    def _is_other(self, shown: Result, found: Result) -> bool:
        """The same items may be shared out among the parts anew, unless they were just saved."""
        is_saved = self.saved_list == _layout(shown)
        return found.items != shown.items or (is_saved and _layout(found) != _layout(shown))

    def _fit_history(self, left: UndoStep) -> None:
        """Keep only the runs whose rows mean something in the table as it now is."""
        before, now = _reading_key(left.recipe), _reading_key(self.recipe)
        if before != now:
            self._other_histories[before] = self.history
            self.history = self._other_histories.get(now, ())

        def fitted(run: RecipeRun) -> RecipeRun:
            size = self.catalogue.size
            kept = (one for one in run.entries if max(rows_in(one.result), default=0) < size)
            return replace(run, entries=tuple(kept))

        if self.catalogue.size < left.dataset.catalogue.size:  # an added row was taken back
            self.history = tuple(run for run in map(fitted, self.history) if run.entries)

    def _moved(self, left: UndoStep | None) -> None:
        self._last_edit = (None, 0.0)
        if left is None or left.dataset is not self.dataset:
            self.answer, self.better, self.selection = None, None, ()
            if left:
                self._fit_history(left)
            return self.changed(Change(new_table=True, needs_answer=True))
        # Even an idle rule or a new name calls for a fresh answer, though not for a search.
        keys = Recipe.keys_with(Effect.PROBLEM, Effect.PRESENTATION)
        is_shown = all(getattr(left.recipe, key) == getattr(self.recipe, key) for key in keys)
        is_shown &= _same_problem(left.recipe, self.recipe) and left.result == self.step.result
        if not is_shown:
            self.better = None
        return self.changed(Change(new_table=False, needs_answer=not is_shown))


def _reading_key(recipe: Recipe) -> str:
    return recipe.reading.model_dump_json()


def _layout(result: Result) -> object:
    return (result.shown, result.parts)


def _same_problem(one: Recipe, other: Recipe) -> bool:
    return one is other or (one.chosen == other.chosen and one.problem_key == other.problem_key)
