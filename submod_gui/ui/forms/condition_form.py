"""A condition as part of a sentence: "where [Year] [is up to] [1969] and …"."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from submod_gui.data import Catalogue
from submod_gui.errors import InputError
from submod_gui.study.recipe.conditions import Clause, spelled_value
from submod_gui.study.recipe.rules.headings import spoken
from submod_gui.ui.forms.inline_editors import (
    InlineChoice,
    InlineNumber,
    InlinePicker,
    InlineText,
    minutes_per_unit,
    pick_labels,
)
from submod_gui.ui.kit.icons import set_icon
from submod_gui.ui.kit.widgets import label, small_button

_Test = tuple[str, ...]
_FOR_NUMBERS: dict[_Test, str] = {
    ("max",): "is up to",
    ("min",): "is at least",
    ("min", "max"): "is from",
}
_FOR_LABELS: dict[_Test, str] = {("any",): "is", ("none",): "is not"}
_FOR_TEXT: dict[_Test, str] = {("lacks",): "does not contain", ("contains",): "contains"}


class ClauseForm(QObject):
    """One clause. A new column or test is only a draft until it has its value."""

    edited = Signal(object)
    refused = Signal(str)
    removed = Signal()

    def __init__(self, parent: QObject, catalogue: Catalogue, first: bool) -> None:
        super().__init__(parent)
        self._catalogue = catalogue
        self._clause: Clause | None = None
        self._values: dict[str, object] = {}
        main = (
            catalogue.category_column,
            catalogue.year_column,
            catalogue.length_column,
            catalogue.roles.title,
        )
        names = dict.fromkeys(filter(None, (*main, *catalogue.table.names)))
        columns = (name for name in names if name not in catalogue.vector_columns)
        self.column = InlineChoice("Column", ((spoken(catalogue, n), n) for n in columns))
        self.test = InlineChoice("Test")
        self.labels = InlinePicker("Values", self._pick)
        self.low, self.high = InlineNumber("From"), InlineNumber("Up to")
        self.text = InlineText("Text", "type a word")
        self._to, self._unit = label("to"), label("min")
        self.remove = small_button("", "Remove this part of the condition", self.removed.emit)
        set_icon(self.remove, "circle-minus")
        self.widgets: list[QWidget] = [
            label("where" if first else "and"),
            self.column,
            self.test,
            self.labels,
        ]
        self.widgets += [self.low, self._to, self.high, self._unit, self.text, self.remove]
        self.column.activated.connect(self._choose_column)
        self.test.activated.connect(self._choose_test)
        self.low.changed.connect(partial(self._set, "min"))
        self.high.changed.connect(partial(self._set, "max"))
        self.text.editingFinished.connect(self._take_text)

    def show_clause(self, clause: Clause) -> None:
        if clause != self._clause:
            self._clause, self._values = clause, {t: getattr(clause, t) for t in clause.tests}
            self._show(clause.column, clause.tests)

    def focus(self) -> None:
        for box in (self.low, self.high, self.text):
            if not box.isHidden():
                box.setFocus()
                box.selectAll()
                return

    def _show(self, column: str, test: _Test) -> None:
        catalogue, values = self._catalogue, self._values
        tests = _FOR_NUMBERS if column in catalogue.numeric_columns else _FOR_LABELS | _FOR_TEXT
        if column in catalogue.label_columns:
            tests = tests | _FOR_LABELS
        tests = tests | {test: (_FOR_NUMBERS | _FOR_LABELS | _FOR_TEXT)[test]}
        self.column.choose(column)
        self.test.offer((words, one) for one, words in tests.items())
        self.test.choose(test)
        scale = minutes_per_unit(catalogue, column)
        for box, key in ((self.low, "min"), (self.high, "max")):
            value = values.get(key)
            box.show_amount(value if isinstance(value, int | float) else None, scale)
            box.setVisible(key in test)
        self.labels.show_names(self._picked)
        self.text.setText(str(values.get(test[0]) or "") if test in _FOR_TEXT else "")
        self.labels.setVisible(test in _FOR_LABELS)
        self.text.setVisible(test in _FOR_TEXT)
        self._to.setVisible(len(test) == 2)
        self._unit.setVisible(test in _FOR_NUMBERS and scale is not None)

    @property
    def _chosen(self) -> _Test:
        return self.test.value if isinstance(self.test.value, tuple) else ()

    @property
    def _picked(self) -> list[str]:
        values = self._values.get("any") or self._values.get("none")
        return [*map(spelled_value, values)] if isinstance(values, list | tuple) else []

    def _choose_column(self) -> None:
        column = str(self.column.value)
        clause = Clause.suggested(self._catalogue, column)
        self._draft(
            column, {t: getattr(clause, t) for t in clause.tests} if clause else {"lacks": None}
        )

    def _choose_test(self) -> None:
        """A value carries over to a test of its own kind."""
        test, old = self._chosen, tuple(self._values)
        alike = any(test in kind and old in kind for kind in (_FOR_NUMBERS, _FOR_LABELS, _FOR_TEXT))
        carried = self._values[old[0]] if alike else None
        self._draft(str(self.column.value), {key: self._values.get(key, carried) for key in test})

    def _draft(self, column: str, values: dict[str, object]) -> None:
        self._values = values
        self._show(column, tuple(values))
        self._commit()
        self.focus()

    def _pick(self) -> None:
        take = partial(self._set, self._chosen[0])
        pick_labels(self.labels, self._catalogue, str(self.column.value), self._picked, take)

    def _take_text(self) -> None:
        if self._chosen in _FOR_TEXT:
            self._set(self._chosen[0], self.text.text())

    def _set(self, key: str, value: object) -> None:
        if key in self._values:
            self._values[key] = value
            self._commit()

    def _commit(self) -> None:
        if any(value in (None, "", []) for value in self._values.values()):
            self.refused.emit("Fill in the blank. Until then, the rule stays as it was.")
            return
        try:
            clause = Clause.parse({"column": self.column.value, **self._values})
        except InputError as error:
            self.refused.emit(str(error).replace("min: ", "It ").replace("max: ", "It "))
        else:
            self.edited.emit(clause)


class ConditionForm(QObject):
    """The widgets of a condition's clauses, which a `SpecForm` sets into its sentence."""

    edited = Signal(object)
    refused = Signal(str)
    reshaped = Signal()
    """A clause came or went, so `widgets` has changed."""

    def __init__(self, parent: QObject, catalogue: Catalogue, required: bool) -> None:
        super().__init__(parent)
        self._catalogue, self._required = catalogue, required
        self._condition: list[Clause] = []
        self.clauses: list[ClauseForm] = []
        self.more = small_button("and…", "Add to the condition", self._add)
        self.more.setObjectName("link")

    @property
    def widgets(self) -> list[QWidget]:
        return [*(widget for clause in self.clauses for widget in clause.widgets), self.more]

    def show_condition(self, condition: Sequence[Clause]) -> None:
        self._condition, before = list(condition), len(self.clauses)
        for gone in self.clauses[len(condition) :]:
            gone.blockSignals(True)
            gone.deleteLater()
        del self.clauses[len(condition) :]
        for place in range(before, len(condition)):
            self.clauses.append(form := ClauseForm(self, self._catalogue, first=not place))
            form.edited.connect(partial(self._replace, place))
            form.removed.connect(partial(self._replace, place, None))
            form.refused.connect(self.refused)
        if before != len(condition):
            self.reshaped.emit()
        self.more.setText("and…" if condition else "only where…")
        for form, clause in zip(self.clauses, condition, strict=True):
            form.show_clause(clause)
            form.remove.setVisible(len(condition) > self._required)

    def _replace(self, place: int, clause: Clause | None) -> None:
        condition = list(self._condition)
        condition[place : place + 1] = [clause] if clause else []
        self.edited.emit(condition)

    def _add(self) -> None:
        catalogue, used = self._catalogue, {clause.column for clause in self._condition}
        columns = (catalogue.year_column, *catalogue.numeric_columns, *catalogue.label_columns)
        column = next((name for name in columns if name and name not in used), None)
        if clause := Clause.suggested(catalogue, column):
            self._replace(len(self._condition), clause)
            self.clauses[-1].column.setFocus()
