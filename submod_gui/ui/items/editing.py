"""Editing the table's items: a form for one item, and making the change off the GUI thread."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout, QFrame, QLineEdit, QScrollArea, QWidget

from submod_gui.data import Catalogue, split_title
from submod_gui.data.limits import MAX_CELL_LENGTH
from submod_gui.errors import InputError
from submod_gui.study import corrections
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.rules import PinnedRule
from submod_gui.ui.document import Document
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.layout import holding
from submod_gui.ui.kit.widgets import Banner, label, tooltip
from submod_gui.ui.kit.worker import Worker

_MOST_BOXES, _BOXES_IN_VIEW = 200, 13
Update = Callable[[Recipe, Dataset], Recipe]


@dataclass(frozen=True)
class TableChange:
    """A change to the recipe that needs a new catalogue. It is one step of undo."""

    update: Update
    failed: Callable[[InputError], object]
    done: Callable[[], object] = lambda: None
    keeps_list: bool = True
    """Whether the next list should stay close to the present one."""


class TableChanger(QObject):
    """Makes a document's `TableChange`s one after another, so that none is lost."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._worker = document, Worker(self)
        self._waiting: deque[TableChange] = deque()

    @classmethod
    def of(cls, document: Document) -> "TableChanger":
        """The document's one changer."""
        return document.findChild(cls) or cls(document)

    def make(self, change: TableChange) -> None:
        """Make `change`, after any that are waiting."""
        self._waiting.append(change)
        self._start()

    def _start(self) -> None:
        if self._worker.busy or not self._waiting:
            return
        change, before = self._waiting.popleft(), self._document.dataset
        try:
            recipe = change.update(self._document.recipe, before)
        except InputError as error:
            self._fail(change, error)
            return
        self._worker.start(
            lambda monitor, _: before if before.fits(recipe) else Dataset(recipe, monitor, before),
            partial(self._finish, change, before),
            partial(self._fail, change),
        )

    def _finish(self, change: TableChange, before: Dataset, dataset: Dataset) -> None:
        document = self._document
        if document.dataset is not before:
            self._waiting.clear()
            change.failed(InputError("The table changed meanwhile, so this was not done."))
            return
        # The rules may have been edited while the table was being made.
        recipe, shown = change.update(document.recipe, before), document.current
        near = (shown.result if shown else document.step.near) if change.keeps_list else None
        document.edit(recipe, dataset=None if dataset is before else dataset, near=near)
        change.done()
        self._start()

    def _fail(self, change: TableChange, error: InputError) -> None:
        change.failed(error)
        self._start()


def set_cells(
    document: Document, row: int, cells: Mapping[str, str], failed: Callable[[InputError], object]
) -> None:
    """Put new text in some cells of a row, which stays selected."""
    update = partial(corrections.with_cells, row=row, cells=cells)
    TableChanger.of(document).make(TableChange(update, failed, partial(document.select, [row])))


def restore(document: Document, row: int, failed: Callable[[InputError], object]) -> None:
    """Take back the edits to a row, or remove it if it was added."""
    update = partial(corrections.without_edits, row=row)
    if document.catalogue.table.is_added(row):
        change = TableChange(update, failed, keeps_list=False)
    else:
        change = TableChange(update, failed, partial(document.select, [row]))
    TableChanger.of(document).make(change)


def edit_item(parent: QWidget, document: Document, row: int) -> None:
    """Open the form for one of the table's items."""
    ItemDialog(parent, document, row).open()


def add_item(
    parent: QWidget, document: Document, title: str = "", then: Callable[[int], None] | None = None
) -> None:
    """Open the form for an item that the table lacks.

    Parameters
    ----------
    parent : QWidget
        Any widget of the window.
    document : Document
        The open work.
    title : str, optional
        What the user searched for. A year in brackets goes to the year's column.
    then : callable, optional
        Is given the new row once the table has it. Without it, the form offers to pin the item.
    """
    dialog, roles = ItemDialog(parent, document, None, then), document.catalogue.roles
    name, year = split_title(title.strip())
    if roles.title in dialog.boxes and roles.title:
        has_own_year = roles.year != roles.title and roles.year in dialog.boxes and year > 0
        dialog.boxes[roles.title].setText(name if has_own_year else title.strip())
        if has_own_year and roles.year:
            dialog.boxes[roles.year].setText(f"{year:.0f}")
    dialog.open()


class ItemDialog(pickers.Dialog):
    """A box for each cell of an item. With no `row`, the item is a new one."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        row: int | None,
        then: Callable[[int], None] | None = None,
    ) -> None:
        catalogue = document.catalogue
        title = f"Add {'an' if catalogue.noun[0] == 'item' else 'a'} {catalogue.noun[0]}"
        super().__init__(parent, *((title, "Add") if row is None else ("Edit", "Save changes")))
        self._document, self._row, self._then = document, row, then
        self.banner, self.pin = Banner(), QCheckBox("Pin it to the list")
        self.boxes = {name: self._box(name) for name in _editable_columns(catalogue)}
        self._before = {name: box.text() for name, box in self.boxes.items()}
        form = QFormLayout()
        form.setContentsMargins(0, 0, 6, 0)
        for name, box in self.boxes.items():
            form.addRow(label(name if len(name) <= 24 else f"{name[:23]}…"), box)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setWidget(holding(form))
        hint = "This is kept in your project. The table's own file is never changed."
        hint = f"Fill in what you know. {hint}" if row is None else hint
        self.lay_out(label(hint, "muted", wrap=True), self.banner, scroll, self.pin)
        self.pin.setVisible(row is None and then is None)
        line = form.sizeHint().height() // max(1, len(self.boxes))
        self.resize(520, 150 + line * min(len(self.boxes), _BOXES_IN_VIEW))

    def _box(self, name: str) -> QLineEdit:
        table, box = self._document.catalogue.table, QLineEdit(maxLength=MAX_CELL_LENGTH)
        box.setAccessibleName(name)
        box.returnPressed.connect(self.ok.click)
        if self._row is not None:
            box.setText(table.cell(name, self._row))
            box.setCursorPosition(0)
        if table.edits and (self._row, name) in table.edits.originals and self._row is not None:
            original = table.edits.originals[self._row, name]
            box.setToolTip(tooltip(f"The file has: {original or 'nothing'}"))
        for example in self._document.catalogue.profiles[name].sample[:1]:
            box.setPlaceholderText(f"such as {' '.join(example[:60].split())}")
        return box

    def accept(self) -> None:
        """The form stays open until the table has taken the change, so that no typing is lost."""
        boxes, catalogue = self.boxes.items(), self._document.catalogue
        cells = {
            name: box.text().strip() for name, box in boxes if box.text() != self._before[name]
        }
        title = catalogue.roles.title
        if self._row is None and not (cells.get(title) if title else any(cells.values())):
            self._refuse(InputError(f"Fill in '{title}'." if title else "Fill in a box."))
            return
        row, is_pinned = self._row, self.pin.isChecked()

        def update(recipe: Recipe, dataset: Dataset) -> Recipe:
            recipe = corrections.with_cells(recipe, dataset, row, cells)
            return recipe.marking([dataset.catalogue.size], PinnedRule) if is_pinned else recipe

        self.setEnabled(False)
        TableChanger.of(self._document).make(TableChange(update, self._refuse, self._made))

    def reject(self) -> None:
        """Not while the change is being made, whose outcome this dialog is waiting for."""
        if self.isEnabled():
            super().reject()

    def _made(self) -> None:
        row = self._document.catalogue.size - 1 if self._row is None else self._row
        super().accept()
        self._document.select([row])
        if self._then:
            self._then(row)

    def _refuse(self, error: InputError) -> None:
        self.setEnabled(True)
        self.banner.say(str(error), fault=True)


def _editable_columns(catalogue: Catalogue) -> list[str]:
    """The title, year and categories first, ids last, and no vectors."""
    roles, profiles = catalogue.roles, catalogue.profiles
    first = (roles.title, roles.year, *roles.categories[:3])
    rest = sorted(catalogue.table.names, key=lambda name: profiles[name].is_key)
    names = dict.fromkeys(name for name in (*first, *rest) if name)
    vectors = set(catalogue.vector_columns) - {roles.title}
    return [name for name in names if name not in vectors][:_MOST_BOXES]
