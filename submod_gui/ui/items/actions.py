"""What can be done with the selected items: pin, ban, swap, like, mark as seen, or link."""

import sys
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study import taste
from submod_gui.study.recipe.rules import ApartRule, BannedRule, PinnedRule, Rule, TogetherRule
from submod_gui.study.recipe.taste import OpinionKey
from submod_gui.study.results import explain
from submod_gui.study.results.answer import Answer
from submod_gui.study.taste.people import person_at
from submod_gui.ui.document import Document
from submod_gui.ui.items.table import Field, ItemTable, main_fields
from submod_gui.ui.kit.icons import set_icon
from submod_gui.ui.kit.pickers import Dialog
from submod_gui.ui.kit.widgets import Handler, action, label
from submod_gui.ui.kit.worker import Post, Worker

_SEEN = {
    "film": ("See&n it", "&Not seen"),
    "book": ("Read it", "&Not read"),
    "song": ("Heard it", "&Not heard"),
    "game": ("Played it", "&Not played"),
}


def ban_keys(platform: str) -> str:
    """The key marked "delete" on a Mac keyboard is the one that Qt calls Backspace."""
    return "Ctrl+B, Del, Backspace" if platform == "darwin" else "Ctrl+B, Del"


class ItemActions(QObject):
    """The actions on the selected items, which menus, shortcuts and buttons all share."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._worker = Worker(self)
        self.pin = self._make(
            "pin", "&Pin", self._pin, "Ctrl+K", "Keep it in the list, whatever changes"
        )
        self.ban = self._make("ban", "&Ban", self._ban, ban_keys(sys.platform), "Never pick it")
        self.swap = self._make(
            "arrow-left-right",
            "&Swap…",
            self._swap,
            "Ctrl+G",
            "Ban it, and choose what takes its place",
        )
        self.like = self._make(
            "thumbs-up",
            "&Like",
            partial(self._judge, "likes"),
            "Ctrl+L",
            "Pick more like it. If it is in the list, it stays",
        )
        self.dislike = self._make(
            "thumbs-down",
            "&Dislike",
            partial(self._judge, "dislikes"),
            "Ctrl+D",
            "Pick fewer like it",
        )
        self.seen = self._make(
            "eye",
            "See&n it",
            partial(self._judge, "seen"),
            "Ctrl+J",
            "Leave it out, and go on to the next of its series",
        )
        self.together = self._make(
            "link-2", "All or n&one of these", partial(self._tie, TogetherRule)
        )
        self.apart = self._make("unlink-2", "At &most one of these", partial(self._tie, ApartRule))
        self.all = [
            self.pin,
            self.ban,
            self.swap,
            self.like,
            self.dislike,
            self.seen,
            self.together,
            self.apart,
        ]
        for signal in (
            document.selection_changed,
            document.answer_changed,
            document.person_changed,
        ):
            signal.connect(self._update)
        self._update()

    def thumb(self, row: int, opinion: OpinionKey) -> None:
        """Give one item an opinion, as a click on its thumb does."""
        self._judge(opinion, (row,))

    def _make(
        self, drawing: str, text: str, handler: Handler, keys: str | None = None, tip: str = ""
    ) -> QAction:
        made = action(self._window, text, handler, keys, tip)
        set_icon(made, drawing)
        return made

    def _all_in(self, marked: tuple[int, ...]) -> bool:
        return bool(self._document.selection) and set(self._document.selection) <= set(marked)

    def _update(self) -> None:
        document, rows = self._document, self._document.selection
        for one in self.all:
            one.setEnabled(bool(rows))
        listed = document.current.result.items if document.current else ()
        self.swap.setEnabled(len(rows) == 1 and rows[0] in listed)
        for one in (self.together, self.apart):
            one.setEnabled(len(rows) > 1)
        if document.is_open:
            recipe = document.recipe
            self.pin.setText("Un&pin" if self._all_in(recipe.pinned) else "&Pin")
            self.ban.setText("Un&ban" if self._all_in(recipe.banned) else "&Ban")
            opinion = taste.opinion(recipe, document.person, rows) if rows else None
            self.like.setText("Un&like" if opinion == "likes" else "&Like")
            self.dislike.setText("Un&do dislike" if opinion == "dislikes" else "&Dislike")
            seen, unseen = _SEEN.get(document.catalogue.noun[0], _SEEN["film"])
            self.seen.setText(unseen if opinion == "seen" else seen)

    def _pin(self) -> None:
        pinned = self._all_in(self._document.recipe.pinned)
        self._document.mark(self._document.selection, None if pinned else PinnedRule)

    def _ban(self) -> None:
        banned = self._all_in(self._document.recipe.banned)
        self._document.mark(self._document.selection, None if banned else BannedRule)

    def _judge(self, opinion: OpinionKey, rows: Sequence[int] = ()) -> None:
        """Give the selected items, or `rows`, this opinion; or take it back if they have it.

        A listed item that is liked is pinned, since what someone likes is otherwise left out as
        known. Any other opinion unpins it. The rest of the list changes as little as it can.
        """
        document = self._document
        recipe, rows = document.recipe, rows or document.selection
        given = taste.opinion(recipe, document.person, rows) == opinion
        mark = None if given else opinion
        shown = document.answer.result.items if document.answer else ()
        listed = [row for row in rows if row in shown]
        # Marking a liked item as seen must not lose the like, which leaves it out anyway.
        liked = person_at(recipe, document.person).likes if mark == "seen" else ()
        recipe = taste.marked(recipe, document.person, [r for r in rows if r not in liked], mark)
        if not listed:
            document.edit(recipe)
        elif mark == "likes":
            document.nudge(recipe.marking(listed, PinnedRule))
        else:
            document.nudge(recipe.marking([row for row in listed if row in recipe.pinned], None))

    def _tie(self, kind: type[Rule]) -> None:
        document = self._document
        document.nudge(document.recipe.with_rule(None, kind.make(rows=document.selection)))

    def _swap(self) -> None:
        if answer := self._document.current:
            SwapDialog(self._window, self._document, answer, self._worker).open()


class SwapDialog(Dialog):
    """Offers the best replacements for the selected item."""

    def __init__(self, parent: QWidget, document: Document, answer: Answer, worker: Worker) -> None:
        super().__init__(parent, "Swap", "Swap")
        self._document, self._out = document, document.selection[0]
        document.select(document.selection)  # the list must now hold still
        self._value = abs(answer.result.value) or 1.0
        self._title = document.catalogue.titles[self._out]
        self._message = label("Looking for replacements…", wrap=True)
        self.table = ItemTable("Replacements")
        self.table.view.setSelectionMode(self.table.view.SelectionMode.SingleSelection)
        self.table.view.doubleClicked.connect(self.accept)
        self.lay_out(self._message, self.table)
        self.resize(860, 400)
        self.ok.setEnabled(False)
        self.accepted.connect(self._exchange)
        self.finished.connect(worker.cancel)
        question, result, out = answer.question, answer.result, self._out

        def task(monitor: Monitor, _: Post) -> list[explain.Swap]:
            return explain.swaps(question, result, out, monitor)

        worker.start(task, self._offer, self._refuse)

    def _offer(self, swaps: list[explain.Swap]) -> None:
        changes = {swap.row: swap.change for swap in swaps}
        change = Field("The list's score", lambda one: f"{changes[one] / self._value:+.2%}", True)
        self.table.show_items(list(changes), [*main_fields(self._document.catalogue), change])
        self.table.view.selectRow(0)
        self.ok.setEnabled(bool(swaps))
        found = (
            f"The best replacements that keep every rule. Swapping bans “{self._title}” and pins "
            "the one that you choose."
        )
        self._message.setText(found if swaps else f"Nothing else fits in place of “{self._title}”.")

    def _refuse(self, error: InputError) -> None:
        self._message.setText(str(error))

    def _exchange(self) -> None:
        for into in self.table.selected:
            self._document.swap(self._out, into)
