"""One item as it was read, in a line whose every part can be clicked to correct it."""

import hashlib
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QMenu, QToolButton, QWidget, QWidgetAction

from submod_gui.data import Catalogue, FeatureBlock
from submod_gui.data.inference.profile import Kind
from submod_gui.data.problems.graph import Graph
from submod_gui.data.reshaping.steps import suggested_step
from submod_gui.data.table import ReshapeStep
from submod_gui.data.values.years import are_dated
from submod_gui.errors import InputError
from submod_gui.study import corrections, wording
from submod_gui.ui.document import Document
from submod_gui.ui.items.editing import TableChange, TableChanger
from submod_gui.ui.kit.layout import Flow, column, row
from submod_gui.ui.kit.widgets import button, drop_down, label, menu_text, small_button, tooltip
from submod_gui.ui.kit.worker import Worker

_ROLE_WORDS = {"title": "title", "year": "year", "categories": "category", "quality": "rating"}
_ROLE_KINDS = {
    "title": (Kind.WORDS, Kind.PROSE, Kind.NUMBER, Kind.LINK),
    "year": (Kind.DATE, Kind.NUMBER),
    "categories": (Kind.WORDS, Kind.PROSE, Kind.FLAG),
    "quality": (Kind.NUMBER,),
}
_SUGGESTIONS = {"combine": "Combine each item's rows…", "scores": "Average members' scores…"}
_MOST_CHOICES, _ROWS_LOOKED_AT = 30, 20
_DISMISSED, _MOST_DISMISSED = "readings/dismissed", 500


def _short(text: str, most: int) -> str:
    text = " ".join(text[: 2 * most].split())
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"


def _part(parent: QWidget, name: str) -> tuple[QToolButton, QMenu]:
    menu = QMenu(parent)
    made = drop_down("", name, menu)
    made.setObjectName("chip")
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
    made.setCursor(Qt.CursorShape.PointingHandCursor)
    return made, menu


def fullest_row(catalogue: Catalogue) -> int:
    """The first of the top rows that has a cell for the most roles."""
    names = [name for name in catalogue.roles.used if name]
    rows = range(min(catalogue.size, _ROWS_LOOKED_AT))
    return max(rows, key=lambda at: sum(bool(catalogue.table.cell(n, at)) for n in names))


class ReadingStrip(Flow):
    """An item's title, year, category and rating, each with a menu of the other columns.

    Parameters
    ----------
    roles : sequence of str
        Which of "title", "year", "categories" and "quality" to show.
    """

    role_chosen = Signal(str, object)
    """A role, and the column that the user chose for it or None."""

    def __init__(self, roles: Sequence[str] = tuple(_ROLE_WORDS)) -> None:
        super().__init__()
        self._catalogue: Catalogue | None = None
        self._row = 0
        self._lead = label("", "muted")
        self.buttons: dict[str, QToolButton] = {}
        for role in roles:
            self.buttons[role], menu = _part(self, f"The column of the {_ROLE_WORDS[role]}")
            menu.aboutToShow.connect(partial(self._list_columns, role))
        self.set_parts([self._lead, *self.buttons.values()])

    def show_item(
        self, catalogue: Catalogue, row: int | None = None, lead: str = "Read as"
    ) -> None:
        """Show a row of `catalogue`, or a well-filled one, after the words `lead`."""
        self._catalogue, self._row = catalogue, fullest_row(catalogue) if row is None else row
        self._lead.setText(lead)
        self._lead.setVisible(bool(lead))
        for role, part in self.buttons.items():
            names, word = _columns_of(catalogue, role), _ROLE_WORDS[role]
            text = (_value(catalogue, role, self._row) or "blank") if names else f"no {word}"
            part.setText(f"{menu_text(_short(text, 30))} ▾")
            source = f"The {word} comes from {wording.joined(names, most=3)}. " if names else ""
            part.setToolTip(tooltip(f"{source}Click to choose a column for the {word}."))
        self.arrange()

    def _list_columns(self, role: str) -> None:
        menu, catalogue = self.buttons[role].menu(), self._catalogue
        menu.clear()
        if catalogue is None:
            return
        held = _columns_of(catalogue, role)
        entries: dict[str | None, str] = {None: f"No {_ROLE_WORDS[role]}"}
        for name in _candidates(catalogue, role):
            example = _short(catalogue.table.cell(name, self._row), 28)
            is_inside = role == "year" and name == catalogue.roles.title
            heading = "Inside the title" if is_inside else _short(name, 32)
            entries[name] = f"{heading}:  {example}" if example else heading
        for chosen, text in entries.items():
            entry = menu.addAction(menu_text(text))
            entry.setCheckable(True)
            entry.setChecked(chosen in held if held else chosen is None)
            entry.triggered.connect(partial(self._choose, role, chosen))

    def _choose(self, role: str, name: str | None, _: bool = False) -> None:
        if self._catalogue and _columns_of(self._catalogue, role) != [*filter(None, [name])]:
            self.role_chosen.emit(role, name)


def _columns_of(catalogue: Catalogue, role: str) -> list[str]:
    roles = catalogue.roles
    single = {"title": roles.title, "year": roles.year, "quality": roles.quality}
    return [*roles.categories] if role == "categories" else [*filter(None, [single[role]])]


def _value(catalogue: Catalogue, role: str, at: int) -> str:
    if role == "title":
        return catalogue.titles[at]
    if role == "year":
        return str(catalogue.item(at)["year"] or "")
    if role == "categories":
        return ", ".join(catalogue.categories.of(at)[:3]) if catalogue.categories else ""
    rating = wording.cell(catalogue, catalogue.roles.quality or "", at)
    return f"rated {rating}" if rating else "not rated"


def _candidates(catalogue: Catalogue, role: str) -> list[str]:
    """The columns whose values could fill a role, the likeliest kind first."""
    kinds, title = _ROLE_KINDS[role], catalogue.roles.title
    profiles = [p for p in catalogue.profiles.values() if p.kind in kinds]
    profiles = [p for p in profiles if role == "title" or not (p.is_key or p.name == title)]
    names = [p.name for p in sorted(profiles, key=lambda p: kinds.index(p.kind))]
    if role == "year" and title and are_dated(catalogue.profiles[title].sample):
        names.insert(0, title)
    return [*dict.fromkeys((*_columns_of(catalogue, role), *names))][:_MOST_CHOICES]


class TableStrip(QFrame):
    """Shows how a newly opened table was read, until the user says that it looks right."""

    reshaping_wanted = Signal(str)
    """The kind of step to start with, or nothing."""
    correction_wanted = Signal()
    dismissed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setObjectName("card")
        self._document, self._worker = document, Worker(self)
        self._table_key, self._suggested = "", ""
        self.item = ReadingStrip()
        self.compared, menu = _part(self, "The columns by which items are compared")
        self.item.set_parts([*self.item.parts, self.compared])
        self.notes, self._fault = label("", "muted", wrap=True), label("", "error", wrap=True)
        self.suggestion = small_button("", "Preview this step", self._take_suggestion)
        tip = "Turn columns into items, average scores, combine rows or leave columns out"
        self.reshape = small_button("Reshape…", tip, partial(self.reshaping_wanted.emit, ""))
        tip = "The sheet, the header row, the separator and other columns"
        self.more = small_button("More…", tip, self.correction_wanted.emit)
        for link in (self.suggestion, self.reshape, self.more):
            link.setObjectName("link")
        self.fine = button("Looks right", self._dismiss, "Do not show this again for this table")
        links = row(Flow(self.suggestion, self.reshape, self.more), self.fine)
        links.setStretch(0, 1)
        layout = column(self.item, self.notes, self._fault, links, margin=6)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.hide()
        menu.aboutToShow.connect(self._list_features)
        self.item.role_chosen.connect(self._set_role)
        document.opened.connect(self._show_table)
        document.recipe_changed.connect(self._show_features)

    def _show_table(self) -> None:
        document = self._document
        recipe, catalogue = document.recipe, document.catalogue
        source = f"{recipe.table}\0{recipe.pasted}".encode(errors="replace")
        if (key := hashlib.sha256(source).hexdigest()[:16]) != self._table_key:
            self._table_key = key
            is_new = not recipe.table.startswith("sample:") and document.step.result is None
            has_items = not (isinstance(catalogue.table, Graph) or recipe.matrix)
            self.setVisible(is_new and has_items and key not in _dismissed_keys())
        self._worker.cancel()
        if self.isHidden():
            return
        self.item.show_item(catalogue)
        self.notes.setText(" ".join([note.text for note in catalogue.notes if note.decisive][:2]))
        self.notes.setVisible(bool(self.notes.text()))
        self._fault.hide()
        self.suggestion.hide()
        is_rated = catalogue.roles.quality is not None
        self._worker.start(lambda *_: suggested_step(catalogue.table, is_rated), self._suggest)

    def _suggest(self, step: ReshapeStep | None) -> None:
        if step:
            self._suggested = step.kind
            self.suggestion.setText(_SUGGESTIONS[step.kind])
            self.suggestion.show()

    def _take_suggestion(self) -> None:
        self.reshaping_wanted.emit(self._suggested)

    def _feature_groups(self) -> dict[str, tuple[str, ...]]:
        """The compared columns by caption. A vector's or the categories' columns go together."""
        document = self._document
        groups: dict[str, tuple[str, ...]] = {}
        for block in document.dataset.features(document.recipe):
            groups |= _captioned(block, document.catalogue)
        return groups

    def _show_features(self) -> None:
        if not self.isHidden():
            names = [*self._feature_groups()]
            text = ", ".join(_short(name, 18) for name in names[:4]) or "nothing"
            more = f" and {len(names) - 4} more" if names[4:] else ""
            self.compared.setText(f"compared by {menu_text(text)}{more} ▾")
            tip = "The list avoids items that are alike in these columns. Click to choose them."
            self.compared.setToolTip(tooltip(tip))
            self.compared.setVisible(self._document.recipe.objective.similarity_sigma is not None)
            self.item.arrange()

    def _list_features(self) -> None:
        """Check boxes, so that the menu stays open while several are changed."""
        menu, catalogue, used = (
            self.compared.menu(),
            self._document.catalogue,
            self._feature_groups(),
        )
        menu.clear()
        taken = {catalogue.roles.title, *(name for names in used.values() for name in names)}
        others = {
            name: (name,)
            for name, profile in catalogue.profiles.items()
            if name not in taken and not profile.is_key and profile.kind is not Kind.EMPTY
        }
        for caption, names in [*(used | others).items()][:_MOST_CHOICES]:
            box, entry = QCheckBox(menu_text(_short(caption, 40))), QWidgetAction(menu)
            box.setStyleSheet("QCheckBox { padding: 4px 10px; }")
            box.setChecked(caption in used)
            box.clicked.connect(partial(self._compare_by, names, box))
            entry.setDefaultWidget(box)
            menu.addAction(entry)

    def _compare_by(self, names: tuple[str, ...], box: QCheckBox, _: bool = False) -> None:
        document, is_on = self._document, box.isChecked()
        recipe = corrections.with_compared(document.recipe, document.dataset, names, is_on)
        box.setChecked(is_on or recipe is document.recipe)  # the last feature has to stay
        document.edit(recipe)

    def _set_role(self, role: str, name: str | None) -> None:
        update = partial(corrections.with_role, role=role, column=name)
        TableChanger.of(self._document).make(TableChange(update, self._refuse, keeps_list=False))

    def _refuse(self, error: InputError) -> None:
        self._fault.setText(str(error))
        self._fault.show()

    def _dismiss(self) -> None:
        QSettings().setValue(_DISMISSED, " ".join([*_dismissed_keys(), self._table_key]))
        self.hide()
        self.dismissed.emit()


def _captioned(block: FeatureBlock, catalogue: Catalogue) -> dict[str, tuple[str, ...]]:
    names = block.columns
    if names[1:] and names == catalogue.roles.categories:
        return {catalogue.category_column or "": names}
    if names[1:] and block.kind == "vector":
        return {f"{names[0]} to {names[-1]}": names}
    return {name: (name,) for name in names}


def _dismissed_keys() -> list[str]:
    return str(QSettings().value(_DISMISSED, "")).split()[-_MOST_DISMISSED:]
