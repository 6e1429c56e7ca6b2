"""Arranging the list on screen: its order, its dates, its parts' headings and its columns."""

import hashlib
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QPoint, QSettings, Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from submod_gui.errors import InputError
from submod_gui.study.files.columns import columns_in
from submod_gui.study.recipe import Order
from submod_gui.study.recipe.rules import CountRule, FilterRule
from submod_gui.study.recipe.rules.headings import spoken
from submod_gui.study.recipe.rules.spread import made_by
from submod_gui.study.results.answer import Answer
from submod_gui.ui.document import Document
from submod_gui.ui.forms.dates_dialog import DatesDialog
from submod_gui.ui.items.fields import Field, fields_for, main_columns, mark_field, thumbs_field
from submod_gui.ui.items.programme_table import ProgrammeTable
from submod_gui.ui.kit.icons import set_icon
from submod_gui.ui.kit.pickers import NamePicker
from submod_gui.ui.kit.widgets import action, drop_down, menu_text, small_button, tooltip
from submod_gui.ui.tabs.part_menu import PartMenu

_FALLBACK_COLUMNS = 3
_MOST_ARCS = 40
_ADDS = "Adds to the score"
"""A column of our own: what each pick added to the objective."""


class ListArranger(QObject):
    """The buttons and actions that arrange the list."""

    own_rule_added = Signal(int)
    refused = Signal(str)
    columns_changed = Signal()

    def __init__(self, parent: QWidget, document: Document, table: ProgrammeTable) -> None:
        super().__init__(parent)
        self._parent, self._document, self._table = parent, document, table
        self.moves = [
            action(parent, "Move &up", partial(table.move_selected, -1), "Alt+Up"),
            action(parent, "Move do&wn", partial(table.move_selected, 1), "Alt+Down"),
        ]
        self.orders = QMenu("&Order", parent)
        self.orders.aboutToShow.connect(self.list_orders)
        self.order_button = drop_down("Order", "Put the list in order", self.orders)
        self.choose_columns = action(parent, "C&olumns of the list…", self._choose_columns)
        self.columns_button = small_button(
            "Columns", "Choose the list's columns", self._choose_columns
        )
        tip = "Give the list, or each of its parts, a date and a start"
        self.choose_dates = action(parent, "&Dates and times…", self._choose_dates, tip=tip)
        self.dates_button = small_button("Dates", tip, self.choose_dates.trigger)
        self._arcs = QMenu("&Rise and fall by", self.orders)
        set_icon(self.dates_button, "calendar-clock")
        set_icon(self.order_button, "arrow-down-up")
        set_icon(self.columns_button, "columns-3")
        set_icon(self.moves[0], "arrow-up")
        set_icon(self.moves[1], "arrow-down")
        table.view.horizontalHeader().sectionClicked.connect(self._sort_by)
        table.placed.connect(self._place)
        table.renamed.connect(self._rename)
        table.part_menu_wanted.connect(self._show_part_menu)
        document.selection_changed.connect(self._enable)
        self._enable()

    def fields(self, answer: Answer) -> list[Field]:
        """The columns to show for a list."""
        question, result, names = answer.question, answer.result, self._columns(answer)
        ranks = {item: str(rank) for rank, item in enumerate(result.shown, start=1)}
        fields = fields_for(question.catalogue, [name for name in names if name != _ADDS])
        fields = [_asked_labels_first(answer, field) for field in fields]
        if self._chosen is None:
            fields[1:] = [replace(one, spare=_spareness(answer, one)) for one in fields[1:]]
        if question.audience.is_group:
            fields.insert(1, Field("For", question.audience.whom))
        clocks = {row: slot.clock for row, slot in answer.programme.slots.items()}
        if any(clocks.values()):
            fields.insert(0, Field("Starts", lambda item: clocks.get(item, ""), True))
        if _ADDS in names:
            gains = dict(zip(result.items, result.gains, strict=True))
            fields.append(Field("Adds", lambda item: f"{gains[item]:,.3f}", True))
        marks = [mark_field(self._document)] * bool(question.recipe.pinned or question.recipe.notes)
        return [Field("#", ranks.__getitem__, True), *fields, *marks, thumbs_field(self._document)]

    def list_orders(self) -> None:
        """Fill the Order menu."""
        self.orders.clear()
        self._arcs.clear()
        catalogue, now = self._document.catalogue, self._document.recipe.order
        orders: list[tuple[str, dict[str, object] | None, str]] = [
            ("As &picked", None, "The one that adds most comes first"),
            ("&Smooth flow", {"flow": "smooth"}, "Each is like the one before"),
            ("&Contrasting flow", {"flow": "contrast"}, "Each is unlike the one before"),
        ]
        for name in filter(
            None, (catalogue.roles.title, catalogue.year_column, catalogue.length_column)
        ):
            text = f"By {menu_text(spoken(catalogue, name))}"
            orders.append((text, {"by": name}, "A click on any heading sorts by it"))
        if quality := catalogue.roles.quality:
            orders.insert(1, ("&Best rated first", {"by": quality, "descending": True}, ""))
        for name in catalogue.numeric_columns[:_MOST_ARCS]:
            orders.append((menu_text(spoken(catalogue, name)), {"arc": name}, ""))
        for text, order, tip in orders:
            menu = self._arcs if order and "arc" in order else self.orders
            entry = action(menu, text, partial(self._order, order), tip=tip)
            entry.setCheckable(True)
            entry.setChecked(now == (order and Order.parse(order)))
            menu.addAction(entry)
        if not self._arcs.isEmpty():
            tip = "An arc: it warms up to the highest value in the middle, and cools down again"
            self.orders.addMenu(self._arcs).setToolTip(tooltip(tip))
        self.orders.addSeparator()
        self.orders.addActions(self.moves)

    def _choose_dates(self) -> None:
        # The dialog takes the pointer, so the button would never hear that it has left.
        self.dates_button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
        DatesDialog(self._parent, self._document).open()

    def _show_part_menu(self, part: int, point: QPoint) -> None:
        parts = self._document.recipe.parts
        if parts and part < parts.count:  # the table may still show an earlier list
            menu = PartMenu(self._table, self._document, part)
            menu.rule_added.connect(self.own_rule_added)
            menu.popup(point)

    def _enable(self) -> None:
        for move in self.moves:
            move.setEnabled(bool(self._document.selection))

    def _order(self, order: dict[str, object] | None) -> None:
        self._document.present(self._document.recipe.changed(order=order))

    def _sort_by(self, place: int) -> None:
        field, now = self._table.model.fields[place], self._document.recipe.order
        if field.column:
            again = bool(now and now.by == field.column and not now.descending)
            self._order({"by": field.column, "descending": again})
        elif field.header == "#":
            self._order(None)

    def _place(self, rows: list[int], part: int, before: int | None) -> None:
        try:
            if self._table.isVisible():
                self._document.place(rows, part, before)
        except InputError as error:
            self.refused.emit(str(error))

    def _rename(self, part: int, name: str) -> None:
        recipe = self._document.recipe
        is_unchanged = [name] == [one[0] for one in self._table.model.headings[part : part + 1]]
        if recipe.parts and part < recipe.parts.count and not is_unchanged:
            self._document.present(recipe.changed(parts=recipe.parts.named(part, name)))

    @property
    def _setting(self) -> str:
        """The choice of columns is kept for any table with these headings."""
        headings = "\n".join(self._document.catalogue.table.names).encode(errors="replace")
        return f"columns/{hashlib.sha256(headings).hexdigest()[:16]}"

    @property
    def _offered(self) -> list[str]:
        catalogue = self._document.catalogue
        names = dict.fromkeys((*main_columns(catalogue), *catalogue.table.names, _ADDS))
        return [
            n for n in names if n != catalogue.roles.title and n not in catalogue.vector_columns
        ]

    @property
    def _chosen(self) -> list[str] | None:
        chosen = QSettings().value(self._setting)
        return chosen.split("\n") if isinstance(chosen, str) else None

    def _columns(self, answer: Answer) -> list[str]:
        """Those chosen; or else the main ones, and any that a rule or the goal is about."""
        if (chosen := self._chosen) is not None:
            return [name for name in self._offered if name in chosen]
        catalogue = answer.question.catalogue
        names = main_columns(catalogue, [*_asked_about(answer), made_by(catalogue) or ""])
        return names or list(catalogue.numeric_columns[:_FALLBACK_COLUMNS])

    def _choose_columns(self) -> None:
        def take(names: list[str]) -> None:
            QSettings().setValue(self._setting, "\n".join(names))
            self.columns_changed.emit()

        if answer := self._document.answer:
            table = self._table
            hidden = [
                f.column for at, f in enumerate(table.model.fields) if table.view.isColumnHidden(at)
            ]
            shown = [name for name in self._columns(answer) if name not in hidden]
            NamePicker(self._parent, "Columns of the list", self._offered, shown, take).open()


def _asked_about(answer: Answer) -> list[str]:
    """The columns that the rules are about, that the goal adds up, or that an arc follows."""
    recipe, catalogue = answer.question.recipe, answer.question.catalogue
    summed = [name for name in columns_in(recipe.objective) if name in catalogue.numeric_columns]
    arc = [recipe.order.arc] if recipe.order and recipe.order.arc else []
    return [*(name for rule in recipe.rules for name in columns_in(rule)), *summed, *arc]


def _asked_labels_first(answer: Answer, field: Field) -> Field:
    """Only some chips fit, and on a horror evening the one that says "Horror" should."""
    rules = answer.question.recipe.rules
    clauses = (
        one for rule in rules if isinstance(rule, FilterRule | CountRule) for one in rule.where
    )
    asked = {name for one in clauses if one.column == field.column for name in one.any or ()}
    if (chips := field.chips) is None or not asked:
        return field
    return replace(field, chips=lambda row: sorted(chips(row), key=lambda name: name not in asked))


def _spareness(answer: Answer, field: Field) -> int:
    """How soon a column is hidden in a narrow table: see `Field.spare`."""
    catalogue = answer.question.catalogue
    if field.column == catalogue.maker_column:
        return 0
    if field.numeric:
        return 1 if field.column in _asked_about(answer) else 2
    return 2 if field.chips else 3
