"""Opening tables, recipes and projects. The open work is untouched until the new one is ready."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from submod_gui.data import MissingColumn
from submod_gui.data.series import has_series
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import (
    MissingTable,
    NewGuess,
    Project,
    load_project,
    project_data,
)
from submod_gui.study.files.recipe_file import Origin, is_recipe_file
from submod_gui.study.files.renaming import LostColumn, require_columns
from submod_gui.study.files.reopening import reopened
from submod_gui.study.question import Question
from submod_gui.study.recipe import PASTED, Recipe
from submod_gui.study.recipe.default_recipe import default_recipe
from submod_gui.ui.document import Document
from submod_gui.ui.files.column_dialog import ColumnDialog
from submod_gui.ui.files.import_dialog import ImportDialog
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.widgets import Banner, Handler
from submod_gui.ui.kit.worker import Worker

SAMPLE = "sample:films"


@dataclass(frozen=True)
class OpenedFrom:
    """Where the work came from."""

    path: Path | None = None
    is_table: bool = True
    unsaved: bool = False
    recovered: bool = False
    origin: Origin | None = None
    """The recipe or project file that the work belongs to, once that has been read."""


@dataclass
class _Attempt:
    """An opening, with what it has read so far: a remedy starts from there."""

    source: OpenedFrom
    project: Project | None = None
    dataset: Dataset | None = None

    def run(self, read: Callable[[], Project], monitor: Monitor) -> tuple[Project, Dataset]:
        project = self.project = read()
        if not self.source.is_table:
            project.require_tables()
        project, dataset = self.project, self.dataset = reopened(project, monitor.part(0, 0.7))
        if self.source.is_table:
            recipe = default_recipe(project.recipe, dataset.catalogue)
            project = self.project = Project(recipe)
            if not dataset.fits(recipe):
                dataset = self.dataset = Dataset(recipe, monitor.part(0.7, 0.8), dataset)
        require_columns(project, dataset.catalogue)
        has_series(dataset.catalogue)  # cached, so that the menus need not wait for it
        # A project opens whatever its limits are; anything else must be able to give a list.
        if project.saved is None:
            Question(dataset, project.recipe, monitor.part(0.8, 1)).require_items()
        return project.matched_to(dataset.catalogue), dataset


class Opener(QObject):
    opened = Signal(object)
    """The `OpenedFrom` of the document that has just been opened."""
    failed = Signal()

    def __init__(self, window: QWidget, document: Document, banner: Banner) -> None:
        super().__init__(window)
        self._window, self._document, self._banner = window, document, banner
        self.worker, self._preview_worker = Worker(self), Worker(self)
        self.once_safe: Callable[[Handler], object] = lambda then: then()
        """Asks about unsaved work before going on. The `Saver` puts its own here."""
        self._given_up: object = None
        """The state of the open work when the user chose to open other work."""
        self._said: list[str] = []
        self._new_guess: NewGuess | None = None
        document.rescored.connect(self._tell_of_changes)

    def open_sample(self) -> None:
        self._open(lambda: Project(Recipe.on(SAMPLE)), OpenedFrom())

    def open_recipe(self, recipe: Recipe) -> None:
        """Open a recipe that is in no file, such as a built-in example."""
        self._open(lambda: Project(recipe), OpenedFrom(is_table=False))

    def open_text(self, text: str) -> None:
        self._open(lambda: Project(Recipe.on(PASTED, pasted=text)), OpenedFrom(unsaved=True))

    def open_path(self, path: Path, *, recovered: bool = False) -> None:
        path = path.absolute()
        if is_recipe_file(path):
            self._open(partial(load_project, path), OpenedFrom(path, False, recovered, recovered))
        else:
            self._open(lambda: Project(Recipe.on(str(path))), OpenedFrom(path))

    def correct(self, page: int = 0) -> None:
        """Let the user correct the open table's reading, roles, features and joins."""
        document = self._document
        dialog = self._dialog(document.recipe, document.dataset, self._corrected)
        dialog.tabs.setCurrentIndex(page)

    def reshape(self, kind: str = "") -> None:
        """Let the user reshape the open table, starting with a step of `kind` if one is given."""
        document = self._document
        self._dialog(document.recipe, document.dataset, self._corrected).show_reshaping(kind)

    def join_sample(self) -> None:
        recipe, previous = self._document.recipe, self._document.dataset
        joins = [*recipe.joins, {"table": SAMPLE}]

        def done(dataset: Dataset) -> None:
            if self._document.dataset is not previous:  # its reading was changed meanwhile
                self.join_sample()
                return
            self._document.edit(self._document.recipe.changed(joins=joins), dataset=dataset)
            self._banner.say(
                " ".join(n.text for n in dataset.catalogue.table.notes if n not in known)
            )

        known = previous.catalogue.table.notes
        joined = recipe.changed(joins=joins)
        self.worker.start(lambda monitor, _: Dataset(joined, monitor), done, self._refuse)

    def _open(self, read: Callable[[], Project], source: OpenedFrom) -> None:
        self._given_up = self._document.state
        self._load(read, source)

    def _load(self, read: Callable[[], Project], source: OpenedFrom) -> None:
        attempt = _Attempt(source)

        def done(found: tuple[Project, Dataset]) -> None:
            project, dataset = found
            if source.is_table and any(note.needs_review for note in dataset.catalogue.notes):
                self._ask_reading(project.recipe, dataset, source)
            else:
                self._adopt(project, dataset, source)

        failed = partial(self._explain, attempt)
        self.worker.start(lambda monitor, _: attempt.run(read, monitor), done, failed)

    def _explain(self, attempt: _Attempt, error: InputError) -> None:
        project, source = attempt.project, attempt.source
        lost = LostColumn(project, error) if project and isinstance(error, MissingColumn) else None
        if lost and lost.can_be_replaced:
            dialog = ColumnDialog(self._window, lost, partial(self._retry, source))
            dialog.rejected.connect(self.failed)
            dialog.open()
            return
        remedies: list[tuple[str, Handler]] = []
        if project and isinstance(error, MissingTable):
            remedies.append(("Find it…", partial(self._relocate, project, error.name, source)))
        elif project and source.is_table and (source.path is None or source.path.exists()):
            adjust = partial(self._ask_reading, project.recipe, attempt.dataset, source)
            remedies.append(("Adjust the reading…", adjust))
        self._banner.say(str(error), *remedies, fault=True)
        self.failed.emit()

    def _ask_reading(self, recipe: Recipe, dataset: Dataset | None, source: OpenedFrom) -> None:
        dialog = self._dialog(recipe, dataset, lambda r, w: self._adopt(Project(r), w, source))
        dialog.rejected.connect(self.failed)

    def _retry(self, source: OpenedFrom, mended: Project) -> None:
        self._load(lambda: mended, replace(source, unsaved=True))

    def _relocate(self, project: Project, missing: str, source: OpenedFrom) -> None:
        if path := pickers.file_to_open(self._window, f"Where is {Path(missing).name}?"):
            self._retry(source, project.relocated(missing, str(path)))

    def _dialog(
        self, recipe: Recipe, dataset: Dataset | None, done: Callable[[Recipe, Dataset], None]
    ) -> ImportDialog:
        dialog = ImportDialog(self._window, self._preview_worker, recipe, dataset, done)
        dialog.open()
        return dialog

    def _adopt(self, project: Project, dataset: Dataset, source: OpenedFrom) -> None:
        """Replace the open work, after asking about whatever was changed in it meanwhile."""

        def go_on() -> None:
            origin = project.origin
            if origin and origin.would_lose(origin.path):  # the answer was to save to this file
                self.open_path(origin.path)
            else:
                self._replace_work(project, dataset, source)

        if self._document.state == self._given_up:
            self._replace_work(project, dataset, source)
        else:
            self.once_safe(go_on)

    def _replace_work(self, project: Project, dataset: Dataset, source: OpenedFrom) -> None:
        self._document.open(project, dataset, saved=not source.unsaved)
        for dialog in self._window.findChildren(pickers.Dialog):
            if dialog.isVisible() and dialog.isModal():  # it would act on rows of the old table
                dialog.reject()
        catalogue = dataset.catalogue
        self._said, self._new_guess = [note.text for note in project.notes], project.new_guess
        if self._said or self._new_guess:
            self._tell_of_changes()
        elif catalogue.noun[0] == "film" and not (
            catalogue.category_column or project.recipe.joins
        ):
            offer = "These films have no genres. The sample can lend genres, ratings and taste."
            self._banner.say(offer, ("Add them", self.join_sample))
        elif source != OpenedFrom():  # the sample may be standing in for a file that was refused
            self._banner.say("")
        origin = project.saved.copy_of if source.recovered and project.saved else project.origin
        self.opened.emit(replace(source, origin=origin))

    def _tell_of_changes(self, more: str = "") -> None:
        """Say what has changed since the project was saved, and offer today's guess."""
        guess, said = self._new_guess, self._said
        offers = [("Use the new guess", partial(self._take_guess, guess.keys))] if guess else []
        self._banner.say(" ".join(filter(None, [*said, more, guess and guess.text])), *offers)
        if more:
            self._said = []

    def _take_guess(self, keys: Mapping[str, object]) -> None:
        recipe, previous = self._document.recipe.changed(**keys), self._document.dataset

        def done(dataset: Dataset) -> None:
            self._new_guess = None
            self._banner.say("")
            self._corrected(self._document.recipe.changed(**keys), dataset)

        self.worker.start(lambda monitor, _: Dataset(recipe, monitor, previous), done, self._refuse)

    def _corrected(self, recipe: Recipe, dataset: Dataset) -> None:
        document = self._document
        if recipe.reading.model_dump() == document.recipe.reading.model_dump():
            document.edit(recipe, dataset=None if dataset is document.dataset else dataset)
            return
        # Another reading may number the rows differently, so marks are found again by identity.
        project = replace(document.project, recipe=recipe)
        project = replace(
            project, saved=project_data(project, document.catalogue), chosen=None, near=None
        )
        moved = project.matched_to(dataset.catalogue)
        document.reread(moved, dataset)
        self._banner.say(" ".join(note.text for note in moved.notes[1:]))

    def _refuse(self, error: InputError) -> None:
        self._banner.say(str(error), fault=True)
