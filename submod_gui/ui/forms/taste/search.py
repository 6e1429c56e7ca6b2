"""The For card's search box: a few letters find an item to like, or a rule to add."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QListView

from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.taste.item_search import MOST_FOUND
from submod_gui.study.taste.model_cache import warm_up
from submod_gui.study.taste.people import ME
from submod_gui.study.taste.word_search import MOST_RULES, Match, WordSearch, with_filter
from submod_gui.ui.document import Document
from submod_gui.ui.items.editing import add_item
from submod_gui.ui.kit.widgets import TextBox
from submod_gui.ui.kit.worker import Post, Worker

_WIDEST_POPUP = 480
_LONGEST_QUOTE = 60


class ItemSearch(TextBox):
    """Lists matches as the user types. Choosing a rule adds it to the document's recipe."""

    picked = Signal(int)
    """The row of the item that was chosen."""
    missed = Signal(str)
    """What was typed, if it finds nothing; else an empty text."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._searcher, self._learner = Worker(self), Worker(self)
        self._finder: WordSearch | None = None
        self._choices: list[Callable[[], None]] = []
        self._take_first = False
        self._lines = QStringListModel(self)
        self._completer = QCompleter(self._lines, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setMaxVisibleItems(MOST_FOUND + MOST_RULES)
        self._completer.setWidget(self)
        self.popup = QListView()
        self.popup.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.popup.setStyleSheet("QListView::item { padding: 3px 2px; }")
        self.popup.setAccessibleName("Matches")
        self._completer.setPopup(self.popup)
        self.popup.clicked.connect(self._pick)
        self.setAcceptDrops(False)  # a file dropped here is the card's
        self.textEdited.connect(self._search)
        document.opened.connect(self._reopen)

    def ask_for(self, name: str) -> None:
        """Word the prompt for the person called `name`."""
        noun = self._document.catalogue.noun[0]
        loves = "you love" if name == ME else f"{name} loves"
        prompt = f"{'An' if noun[0] in 'aeiou' else 'A'} {noun} {loves}"
        self.setPlaceholderText(f"{prompt}, or a word…")
        self.setToolTip(f"{prompt}, or a genre, theme or name to keep the list to")
        self.setAccessibleName(prompt)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self._searcher.busy:  # a quick typist is ahead of the matches
            self._take_first = True
        elif self.popup.isVisible():
            self._pick(self.popup.currentIndex())
        else:
            self._search()

    def _reopen(self) -> None:
        self._learner.cancel()
        self._finder = None
        self._reset()

    def _reset(self) -> None:
        self._searcher.cancel()
        self._take_first = False
        self.popup.hide()
        self.clear()
        self.missed.emit("")

    def _search(self) -> None:
        typed, finder, self._take_first = self.text(), self._finder, False
        if finder:
            self._searcher.start(lambda monitor, _: finder.find(typed, monitor), self._offer)
        elif not self._searcher.busy:  # later letters must not start the slow part over
            catalogue = self._document.catalogue
            self._searcher.start(lambda monitor, _: WordSearch(catalogue, monitor), self._ready)

    def _ready(self, finder: WordSearch) -> None:
        self._finder, take_first = finder, self._take_first
        self._search()
        self._take_first = take_first
        dataset, recipe = self._document.dataset, self._document.recipe

        def learn(monitor: Monitor, _: Post) -> None:
            warm_up(dataset, recipe, monitor)

        def ignore(_: InputError | None) -> None:
            """The list reports the same fault."""

        self._learner.start(learn, ignore, ignore)

    def _offer(self, found: list[Match]) -> None:
        self._choices = [partial(self._take, match) for match in found]
        lines, missed = [match.line for match in found], "" if found else self.text().strip()
        if missed and self._document.catalogue.roles.title:
            lines = [f"Add “{missed[:_LONGEST_QUOTE]}” to the table…"]
            self._choices = [partial(add_item, self, self._document, missed, self.picked.emit)]
        self._lines.setStringList(lines)
        self.missed.emit(missed)
        if not lines:
            self.popup.hide()
        elif self._take_first and found:
            self._pick(self._lines.index(0))
        elif self.window().focusWidget() is self:
            area = self.rect()
            area.setWidth(
                min(max(self.popup.sizeHintForColumn(0) + 8, area.width()), _WIDEST_POPUP)
            )
            self._completer.complete(area)
            self.popup.setCurrentIndex(self.popup.model().index(0, 0))

    def _pick(self, index: QModelIndex) -> None:
        self._reset()
        self._choices[max(index.row(), 0)]()

    def _take(self, match: Match) -> None:
        document = self._document
        if isinstance(match.choice, int):
            self.picked.emit(match.choice)
        else:
            document.edit(with_filter(document.recipe, match.choice, document.catalogue))
