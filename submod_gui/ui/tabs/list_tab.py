"""The List tab: the list, how good it is, and how it was found."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from submod_gui.core import NoListFound
from submod_gui.errors import InputError
from submod_gui.study import wording
from submod_gui.study.formulation.conflicts import NoList
from submod_gui.study.question import NeedsBest
from submod_gui.study.recipe import AlgorithmChoice
from submod_gui.study.recipe.rules import NoRepeatsRule
from submod_gui.study.results.another_list import another_list
from submod_gui.study.results.answer import Answer
from submod_gui.study.results.changes import Changes
from submod_gui.ui.document import LONGER_SECONDS, Document
from submod_gui.ui.items.actions import ItemActions
from submod_gui.ui.items.programme_table import ProgrammeTable
from submod_gui.ui.items.reading_strip import TableStrip
from submod_gui.ui.kit.icons import ICON_SIZE, set_icon
from submod_gui.ui.kit.layout import column, holding, row
from submod_gui.ui.kit.widgets import (
    Banner,
    Handler,
    Line,
    TextBox,
    action,
    label,
    small_button,
    tooltip,
)
from submod_gui.ui.tabs.arranging import ListArranger
from submod_gui.ui.tabs.list_charts import ListCharts

_CHARTS_HEIGHT = 190
_LEAST_WITH_CHARTS = 500
_WIDTH_FOR_WORDS = 72
"""In digits' widths."""


class ListTab(QWidget):
    """The list under its title, with what is proven about it and any fault in the rules."""

    correction_wanted = Signal()
    reshaping_wanted = Signal(str)

    def __init__(self, document: Document, actions: ItemActions) -> None:
        super().__init__()
        self._document = document
        self._shown: Answer | None = None
        self._is_low = self._had_charts = False
        self._sizes_when_high: list[int] = []
        self._dismissed: set[str] = set()
        self.title = TextBox(placeholderText="Name this list")
        self.title.setObjectName("title")
        self.title.setAccessibleName("The list's title")
        self.title.textEdited.connect(self._retitle)
        self.headline, self.proof, self.changes = Line("heading"), label("", "muted"), Line("muted")
        self.shortfall = label("", "muted", wrap=True)
        tip = f"Spend up to {LONGER_SECONDS} seconds looking for a better list"
        self.longer = small_button("Search longer", tip, document.search_longer)
        self.longer.setObjectName("link")
        self.banner, self.guess = Banner(), Banner()
        self.strip = TableStrip(document)
        self.strip.reshaping_wanted.connect(self.reshaping_wanted)
        self.strip.correction_wanted.connect(self.correction_wanted)
        self.strip.dismissed.connect(self._accept_strip)
        self.table = ProgrammeTable(document)
        self.arranging = ListArranger(self, document, self.table)
        self.table.view.addActions([*actions.all, *self.arranging.moves])
        self.table.thumbed.connect(actions.thumb)
        self.arranging.refused.connect(self._refuse)
        self.arranging.columns_changed.connect(self._show_list)
        tip = "A different list that is nearly as good. Pins stay"
        self.another = action(self, "A&nother list", self._make_another, "Ctrl+Shift+R", tip)
        set_icon(self.another, "dices")
        self.another_button = small_button("", "Another list")
        self.another_button.setDefaultAction(self.another)
        self.another_button.setObjectName("action")
        self.another_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.another.setEnabled(False)
        self.arranging.choose_dates.setEnabled(False)
        self.setFocusProxy(self.table.view)
        self.charts = ListCharts(document)
        self._lay_out()
        document.answer_changed.connect(self._show)
        document.recipe_changed.connect(self._show_title)
        document.person_changed.connect(self.table.model.repaint)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Leave room for the list: a narrow tab's buttons lose their words, and a low one folds
        its charts until it is high again."""
        super().resizeEvent(event)
        is_low, toggle = self.height() < _LEAST_WITH_CHARTS, self.charts.toggle
        if is_low != self._is_low:
            self._is_low, was_open = is_low, toggle.isChecked()
            sizes = self.splitter.sizes()
            toggle.setChecked(not is_low and (was_open or self._had_charts))
            if self._had_charts and not (is_low or was_open):
                self.splitter.setSizes(self._sizes_when_high)
            self._had_charts, self._sizes_when_high = was_open, sizes
        is_narrow = self.width() < _WIDTH_FOR_WORDS * self.fontMetrics().horizontalAdvance("0")
        styles = Qt.ToolButtonStyle
        for one in self._arranging_buttons:
            one.setToolButtonStyle(
                styles.ToolButtonIconOnly if is_narrow else styles.ToolButtonTextBesideIcon
            )

    def _lay_out(self) -> None:
        top, proof = row(), row()
        top.addWidget(self.title, 1)
        top.addWidget(self.another_button)
        arranging = self.arranging
        buttons = (arranging.dates_button, arranging.order_button, arranging.columns_button)
        self._arranging_buttons = buttons
        for one in buttons:
            one.setMinimumWidth(ICON_SIZE)  # or its words would keep the tab from narrowing
            top.addWidget(one)
        self.proof.setMinimumWidth(1)
        proof.addWidget(self.proof)
        proof.addSpacing(6)
        proof.addWidget(self.changes, 1)
        proof.addWidget(self.longer)
        told = column(self.headline, proof, self.shortfall)
        told.setContentsMargins(4, 0, 0, 0)
        told.setSpacing(0)
        self._upper = upper = column(top, told, self.strip, self.guess, self.banner, self.table)
        upper.setSpacing(3)
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.setObjectName("list")
        self.splitter.addWidget(holding(upper))
        self.splitter.addWidget(self.charts)
        self.splitter.setCollapsible(0, False)
        self._fold(self.charts.toggle.isChecked())
        self.charts.toggle.toggled.connect(self._fold)
        self.splitter.setStretchFactor(0, 1)
        self.setLayout(column(self.splitter, margin=8))

    def _fold(self, unfolded: bool) -> None:
        """Folded, the charts leave all their room to the list."""
        height = _CHARTS_HEIGHT if unfolded else self.charts.toggle.sizeHint().height()
        self.charts.setMaximumHeight(4 * height if unfolded else height)
        self.splitter.setSizes([max(self.splitter.height() - height, height), height])

    def _show(self) -> None:
        document, answer = self._document, self._document.answer
        if answer is not self._shown or answer is None:
            self._shown = answer
            self._show_list()
            self._show_guess()
        greyed = document.current is None and not document.busy
        if greyed != self.table.model.greyed:
            self.table.model.greyed = greyed
            self.table.model.repaint()
        if document.current and self.isVisible():
            document.keep_selected(self.table.model.rows)
        self.another.setEnabled(document.current is not None)
        self.arranging.choose_dates.setEnabled(document.is_open)
        self._show_proof(document.current)
        self._show_banner(greyed)

    def _show_title(self) -> None:
        if self.title.text().strip() != (title := self._document.recipe.title):
            self.title.setText(title)

    def _retitle(self, text: str) -> None:
        document = self._document
        document.present(document.recipe.changed(title=text.strip()), merge="title")

    def _show_list(self) -> None:
        answer = self._shown
        self.shortfall.setText(answer.shortfall if answer else "")
        self.shortfall.setVisible(bool(self.shortfall.text()))
        if answer is None:
            self.table.show_programme(None, [])
            self.headline.setText("Making the list…" if self._document.busy else "No list yet")
            self.changes.clear()
            return
        before = self._document.before or answer.result
        changes = Changes.between(answer.question.catalogue, before, answer.result)
        self.table.model.fresh = changes.new
        self.table.show_programme(answer.programme, self.arranging.fields(answer))
        self.headline.setText(answer.programme.summary)
        made_room = changes.moved > 1 and bool(answer.question.recipe.held)
        told = (
            f"{changes.moved} moved to fit" * made_room,
            f"{len(changes.new)} new" * bool(changes.new),
            f"Out: {wording.joined(changes.out, most=3)}" * bool(changes.out),
        )
        self.changes.setText(" · ".join(filter(None, told)))
        self.changes.setToolTip(tooltip("\n".join(["Out:", *changes.out]) if changes.out else ""))

    def _make_another(self) -> None:
        if answer := self._document.current:
            try:
                recipe = another_list(answer.question, answer.result.items)
            except InputError as error:
                self._refuse(str(error))
            else:
                self._document.edit(self._document.recipe.changed(constraints=recipe.constraints))

    def _show_guess(self) -> None:
        """A guess that decides the list is shown above it, until it is corrected or accepted."""
        notes = self._document.notes if self._document.is_open else ()
        told = self._dismissed | (set() if self.strip.isHidden() else self._in_strip)
        unsure = [note.text for note in notes if note.decisive and note.text not in told][:2]

        def accept() -> None:
            self._dismissed.update(unsure)
            self._show_guess()

        self.guess.say(" ".join(unsure), ("Choose…", self.correction_wanted.emit), ("Fine", accept))

    @property
    def _in_strip(self) -> set[str]:
        """The guesses about the table, which the strip shows while it is there."""
        return {*[note.text for note in self._document.catalogue.notes if note.decisive][:2]}

    def _accept_strip(self) -> None:
        self._dismissed |= self._in_strip
        self._show_guess()

    def _refuse(self, reason: str) -> None:
        self.banner.say(reason, fault=True)

    def _show_proof(self, answer: Answer | None) -> None:
        document, parts = self._document, []
        is_best = document.is_open and document.recipe.chosen.kind == "best"
        if answer:
            result = answer.result
            chance = wording.beside_chance(result.baseline, result.upper_bound)
            parts.append(wording.certificate(result) + chance)
            if not is_best:
                parts.append(wording.promise(answer.result).removesuffix("."))
        if document.busy:
            parts = [*parts[:1], "Looking for a better list…" if answer and is_best else "Working…"]
        self.proof.setText(" · ".join(filter(None, parts)))
        self.proof.setToolTip(tooltip(self.proof.text()))
        self.longer.setVisible(is_best and not (answer and wording.is_best_possible(answer.result)))
        self.longer.setEnabled(answer is not None and not document.busy)

    def _show_banner(self, outdated: bool) -> None:
        document, answer = self._document, self._document.current
        # An offer goes under the table, or it would move the rows from under the pointer.
        self._place_banner(below=bool(document.better and answer and not document.error))
        if document.error:
            remedies: list[tuple[str, Handler]] = []
            if isinstance(document.error, NoList) and document.error.cures:
                cure = document.error.cures[0]
                remedies.append((cure.button, partial(document.edit, cure.recipe)))
            elif isinstance(document.error, NeedsBest):
                remedies.append(("Use Best", self._use_best))
            elif isinstance(document.error, NoListFound):
                remedies.append(("Search longer", document.search_longer))
            if document.can_move(-1):
                remedies.append(("Undo", lambda: document.move(-1)))
            self.banner.say(str(document.error), *remedies, fault=True)
        elif outdated and document.is_open:
            text = "Stopped before there was a list for these settings."
            self.banner.say(text, ("Run", document.run_again))
        elif document.better and answer:
            others = len(set(document.better.result.items) - set(answer.result.items))
            show = f"Show it ({others} new)" if others else "Show it"
            self.banner.say("A better list was found.", (show, document.take_better))
        elif answer and answer.repeated:
            self.banner.say(answer.repeated, (NoRepeatsRule.title, self._leave_out_repeats))
        elif answer or not document.busy:
            self.banner.say("")

    def _place_banner(self, below: bool) -> None:
        layout = self._upper
        if (layout.indexOf(self.banner) > layout.indexOf(self.table)) != below:
            layout.removeWidget(self.banner)
            layout.insertWidget(layout.indexOf(self.table) + below, self.banner)

    def _leave_out_repeats(self) -> None:
        self._document.edit(self._document.recipe.with_rule(None, NoRepeatsRule.make()))

    def _use_best(self) -> None:
        self._document.edit(self._document.recipe.choosing(AlgorithmChoice.of("best")))
