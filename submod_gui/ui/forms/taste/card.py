"""The "For" card: the people whom the list is for, their likes, theme and own files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMenu, QSlider, QWidget

from submod_gui.data.taste.opinions import Export
from submod_gui.data.taste.themes import FOR_CHILDREN
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.recipe.taste import MOST_PEOPLE, Person
from submod_gui.study.taste import people
from submod_gui.study.taste.model_cache import export_of
from submod_gui.ui.document import Document
from submod_gui.ui.forms.taste.dialogs import MissesDialog, NameDialog
from submod_gui.ui.forms.taste.people import PeopleBar
from submod_gui.ui.forms.taste.search import ItemSearch
from submod_gui.ui.items.reading_strip import ReadingStrip
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.icons import set_icon
from submod_gui.ui.kit.layout import Flow, column, holding, row
from submod_gui.ui.kit.widgets import action, card, chip, drop_down, label, small_button, tooltip
from submod_gui.ui.kit.worker import Post, Worker

_FEW_CHIPS, _MOST_CHIPS = 6, 200  # few, so that the rules stay in sight on a small screen
_DISCOVERY_STEPS, _FEW_MISSES = 10, 3
_CHIP_PREFIXES = {"likes": "", "dislikes": "Not ", "seen": "Seen "}


class TasteCard(QWidget):
    """Shows and edits the recipe's `taste`, for the person who is chosen."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._reader = document, Worker(self)
        self._chips_for: object = None
        self._unfolded = False
        self.people, self.search, self.chips = PeopleBar(), ItemSearch(document), Flow()
        self.add = small_button("", "Add a person", self._add)
        self.choose_file = small_button(
            "", "Use an IMDb, Letterboxd or Goodreads export, or drop one here", self._choose_file
        )
        self.rename = action(self, "Rename…", self._rename)
        self.remove = action(self, "Remove this person", partial(self._set, None))
        self.rewatch = action(self, "Allow what was liked, rated or seen", self._set_rewatch)
        self.rewatch.setCheckable(True)
        self.keep_theme = action(self, "Keep to the theme of the likes", self._switch_theme)
        self.keep_theme.setCheckable(True)
        self.theme, self._theme_for = Flow(), ("", True)
        self.reading = ReadingStrip(("title", "year", "quality"))
        menu = QMenu(self)
        menu.addActions([self.rename, self.remove])
        menu.addSeparator()
        menu.addActions([self.keep_theme, self.rewatch])
        more = drop_down("", "More about whom the list is for", menu)
        more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        for one, name in (
            (self.add, "user-plus"),
            (self.choose_file, "file-up"),
            (more, "ellipsis"),
        ):
            set_icon(one, name)
        self.message, self.found = label("", "error", wrap=True), label("", "muted", wrap=True)
        self.misses = small_button("List", "List what was not found", self._list_misses)
        self.misses.setObjectName("link")
        self.discovery = QSlider(Qt.Orientation.Horizontal)
        self.discovery.setRange(0, _DISCOVERY_STEPS)
        self.discovery.setPageStep(2)
        self.discovery.setAccessibleName("From well known to little known")
        self._scale = holding(row(label("Well known"), self.discovery, label("Little known")))
        top, found = (
            row(label("For", "heading"), self.people, self.add, more),
            row(self.found, self.misses),
        )
        top.setStretch(1, 1)
        found.setStretch(0, 1)
        ask = row(self.search, self.choose_file)
        optional = self.message, self.chips, self.theme, self.reading
        self.setLayout(column(card(top, ask, *optional, found, self._scale)))
        for hidden in (*optional, self.found, self.misses, self._scale):
            hidden.hide()
        self.setAcceptDrops(True)

        self.people.chosen.connect(self._choose)
        self.people.rename_asked.connect(self._rename)
        self.search.picked.connect(self._like)
        self.search.missed.connect(self._miss)
        self.reading.role_chosen.connect(self._set_role)
        self.discovery.valueChanged.connect(self._set_discovery)
        document.opened.connect(self._reopen)
        document.recipe_changed.connect(self._show)
        document.answer_changed.connect(self._show_answer)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self._document.is_open and _dropped(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped(event):
            event.acceptProposedAction()
            self.use_export(path)

    def use_export(self, path: Path) -> None:
        """Make `path` the chosen person's own file of ratings."""
        self._read_export(lambda person: person.with_export(str(path.absolute())))

    def _set_role(self, role: str, name: str | None) -> None:
        self._read_export(lambda one: one.changed(columns=one.columns.as_json() | {role: name}))

    def _read_export(self, change: Callable[[Person], Person]) -> None:
        """The file is read first, so that one which cannot be used leaves the list as it was."""
        document, place = self._document, self._document.person
        dataset, person = document.dataset, change(self._person)

        def read(monitor: Monitor, _: Post) -> None:
            export_of(dataset, person, monitor)

        def take(_: None) -> None:
            now = change(people.person_at(document.recipe, place))
            document.edit(people.with_person(document.recipe, place, now))

        def refuse(error: InputError) -> None:
            self._say(str(error))

        self._say("")
        self._reader.start(read, take, refuse)

    @property
    def _person(self) -> Person:
        return people.person_at(self._document.recipe, self._document.person)

    @property
    def _export(self) -> Export | None:
        """What the last list made of this person's export."""
        answer, person = self._document.answer, self._person
        members = answer.question.audience.members if answer and person.ratings else []
        return next((one.export for one in members if one.person.name == person.name), None)

    def _reopen(self) -> None:
        self._reader.cancel()
        self._chips_for = None
        self._document.person = 0

    def _show(self) -> None:
        document, taste = self._document, self._document.recipe.taste
        everyone = people.people_shown(document.recipe)
        if document.person >= len(everyone):
            self._choose(len(everyone) - 1)
        self.add.setEnabled(len(everyone) < MOST_PEOPLE)
        self.remove.setText("Remove this person" if len(everyone) > 1 else "Forget my taste")
        self.remove.setEnabled(bool(people.people_of(document.recipe)))
        self.rewatch.setChecked(taste.rewatch)
        self.keep_theme.setChecked(taste.theme)
        has_taste = any(one.likes or one.ratings for one in everyone)
        has_votes = document.catalogue.roles.votes is not None
        self._scale.setVisible(bool(taste.discovery) or (has_taste and has_votes))
        with QSignalBlocker(self.discovery):
            self.discovery.setValue(round(taste.discovery * _DISCOVERY_STEPS))
        self.search.ask_for(self._person.name)
        self._show_chips()
        self._show_answer()

    def _show_chips(self) -> None:
        person, catalogue = self._person, self._document.catalogue
        if self._chips_for == (person, self._unfolded):
            return
        self._chips_for = (person, self._unfolded)
        marks = [
            (one, _CHIP_PREFIXES[key])
            for key, rows in person.marks.items()
            for one in reversed(rows)
            if one < catalogue.size
        ]
        shown = marks[: _MOST_CHIPS if self._unfolded else _FEW_CHIPS]
        chips = [
            chip(sign + catalogue.titles[one], partial(self._clear, one)) for one, sign in shown
        ]
        if person.ratings:
            chips.insert(0, chip(Path(person.ratings).name, self._forget_export))
        if len(marks) > _FEW_CHIPS:
            text = "Fewer" if self._unfolded else f"{len(marks) - len(shown):,} more"
            chips.append(small_button(text, f"Show {text.lower()}", self._fold))
            chips[-1].setObjectName("link")
        if self.chips.isAncestorOf(self.window().focusWidget() or self):
            self.search.setFocus()
        self.chips.set_parts(chips)
        self.chips.setVisible(bool(chips))

    def _show_answer(self) -> None:
        document = self._document
        if not document.is_open:
            return
        everyone, shares = people.people_shown(document.recipe), {}
        if (answer := document.answer) and len(everyone) > 1:
            served = {
                one.person.name for one in answer.question.audience.members if one.preferences
            }
            shares = {name: share for name, share in answer.result.people if name in served}
        told = [(one.name, shares.get(one.name)) for one in everyone]
        self.people.show_people(told, min(document.person, len(everyone) - 1))
        export = self._export
        self._show_theme()
        self.reading.setVisible(export is not None)
        self.found.setVisible(export is not None)
        self.misses.setVisible(bool(export and export.misses))
        if export:
            self.reading.show_item(export.catalogue)
            few = ", ".join(title[:40] for title in export.misses[:_FEW_MISSES])
            more = "…" if export.misses[_FEW_MISSES:] else "."
            self.found.setText(export.summary + f" Not found: {few}{more}" * bool(few))

    def _show_theme(self) -> None:
        """A chip that removes the theme, or once it is removed a link that brings it back."""
        answer, name = self._document.answer, self._person.name
        members = answer.question.audience.members if answer else []
        themes = {one.person.name: one.preferences.theme for one in members if one.preferences}
        names = [*themes[name].names] if name in themes else []
        # One person's likes for children limit the list for everyone, so everyone is shown that.
        names += [FOR_CHILDREN for one in themes.values() if FOR_CHILDREN in one.names]
        title, is_kept = ", ".join(dict.fromkeys(names)), self._document.recipe.taste.theme
        if self._theme_for == (title, is_kept):
            return
        self._theme_for = (title, is_kept)
        if self.theme.isAncestorOf(self.window().focusWidget() or self):
            self.search.setFocus()
        if is_kept:
            part = chip(title, self._switch_theme, longest=32)
            part.setToolTip(tooltip(f"The likes share a theme: {title}. Click to look beyond it."))
        else:
            part = small_button(
                "Keep to it again", f"Keep to the theme: {title}", self._switch_theme
            )
            part.setObjectName("link")
        self.theme.set_parts([label("Theme" if is_kept else "Theme is off", "muted"), part])
        self.theme.setVisible(bool(title))

    def _switch_theme(self) -> None:
        recipe = self._document.recipe
        taste = recipe.taste.changed(theme=not recipe.taste.theme)
        self._document.edit(recipe.changed(taste=taste))

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self.message.setVisible(bool(text))

    def _miss(self, typed: str) -> None:
        self._say(typed and f"No {self._document.catalogue.noun[0]} here matches “{typed[:60]}”.")

    def _choose(self, place: int) -> None:
        self._document.person, self._unfolded = place, False
        self._document.person_changed.emit()
        self._show()

    def _set(self, person: Person | None) -> None:
        document = self._document
        document.edit(people.with_person(document.recipe, document.person, person))

    def _add(self) -> None:
        self._document.edit(people.with_guest(self._document.recipe))
        self._choose(len(people.people_shown(self._document.recipe)) - 1)
        self.search.setFocus()

    def _rename(self) -> None:
        own = self._person.name
        taken = {one.name for one in people.people_shown(self._document.recipe)} - {own}
        NameDialog(self, own, taken, lambda name: self._set(self._person.changed(name=name))).open()

    def _like(self, item: int) -> None:
        self._set(self._person.marking([item], "likes"))

    def _clear(self, item: int) -> None:
        self._set(self._person.marking([item], None))

    def _fold(self) -> None:
        self._unfolded = not self._unfolded
        self._show_chips()

    def _choose_file(self) -> None:
        if path := pickers.file_to_open(self, f"Ratings of {self._person.name}"):
            self.use_export(path)

    def _forget_export(self) -> None:
        self._set(self._person.with_export(None))

    def _list_misses(self) -> None:
        if export := self._export:
            MissesDialog(self, export.misses).open()

    def _set_discovery(self, position: int) -> None:
        recipe = self._document.recipe
        taste = recipe.taste.changed(discovery=position / _DISCOVERY_STEPS)
        self._document.edit(recipe.changed(taste=taste), merge="discovery")

    def _set_rewatch(self) -> None:
        recipe = self._document.recipe
        taste = recipe.taste.changed(rewatch=self.rewatch.isChecked())
        self._document.edit(recipe.changed(taste=taste))


def _dropped(event: QDropEvent) -> Path | None:
    """A project is no export, and is left for the window to open."""
    paths = (Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
    return next((path for path in paths if path.suffix.lower() != ".submod"), None)
