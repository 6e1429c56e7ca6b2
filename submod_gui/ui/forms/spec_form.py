"""A form for any part of a recipe, built from that part's own fields: a rule's is a sentence."""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLabel, QPushButton, QSizePolicy, QWidget

from submod_gui.data import Catalogue
from submod_gui.errors import InputError
from submod_gui.study.recipe.conditions import IsCondition
from submod_gui.study.recipe.rules import Rule, SizeRule
from submod_gui.study.recipe.rules.headings import singular, spoken
from submod_gui.study.recipe.spec import (
    ColumnOf,
    Kinded,
    LabelsOfColumn,
    PathToTable,
    RowsOfTable,
    Spec,
    hint_on,
)
from submod_gui.study.wording import joined
from submod_gui.ui.forms.condition_form import ConditionForm
from submod_gui.ui.forms.inline_editors import (
    InlineChoice,
    InlineNumber,
    InlinePicker,
    InlineText,
    minutes_per_unit,
    pick_labels,
)
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.layout import Flow, column
from submod_gui.ui.kit.widgets import action, button, chip, label, menu_text, tooltip


def form_layout() -> QFormLayout:
    """A layout of labelled fields, with the side panel's spacing."""
    form = QFormLayout()
    form.setContentsMargins(0, 0, 0, 0)
    form.setVerticalSpacing(4)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
    return form


def picker_button(name: str, handler: Callable[[], object]) -> QPushButton:
    """A button that opens a picker, and is never wider than its place."""
    made = button("", handler)
    made.setAccessibleName(name)
    made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return made


def show_picked(picker: QPushButton, names: Sequence[str], empty: str = "Choose…") -> None:
    """Put what was picked on a picker's button."""
    text = joined(names, most=3) or empty
    picker.setText(menu_text(text if len(text) <= 26 else f"{text[:25]}…"))
    picker.setToolTip(tooltip(", ".join(names)))


_Show = Callable[[Any], None]
_BOUNDS = {"at most": ("max",), "at least": ("min",), "exactly": ("both",), "from": ("min", "max")}
_MOST_CHIPS = 8


class SpecForm(QWidget):
    """The form for a rule or a goal: the words of its `form`, with an editor for each blank."""

    edited = Signal(object, str)
    """The changed part, and the key that changed. The part is None if nothing is left of it."""

    def __init__(self, spec: Spec, catalogue: Catalogue) -> None:
        super().__init__()
        self._spec, self._catalogue = spec, catalogue
        self.editors: dict[str, QWidget] = {}
        self.condition: ConditionForm | None = None
        self._showers: dict[str, _Show] = {}
        self._runs: list[tuple[bool, Callable[[], list[QWidget]]]] = []
        """The sentence's widgets, run by run, with whether each is shown only on request."""
        self._extras: list[str] = []
        self._unfolded = self._between = self._has_typed_limit = False
        self._unit, self.error = label("min"), label("", "error", wrap=True)
        self.flow = Flow()
        self.setLayout(column(self.flow, self.error))
        self._compose(spec.form)
        self.show_spec(spec)

    @property
    def has_more(self) -> bool:
        """Whether rarer settings are folded away."""
        return bool(self._extras) and not self._unfolded

    def unfold(self) -> None:
        """Show the rarer settings."""
        self._unfolded = True
        self._lay_out()

    def show_spec(self, spec: Spec) -> None:
        """Fill in the blanks from `spec`, which has the same form as the first one."""
        self._spec = spec
        self.error.hide()
        if self.has_more and self._uses_extras(spec):
            self.unfold()
        values = vars(spec)
        for name, show in self._showers.items():
            show(values.get(name))

    def shows_needless_extras(self, spec: Spec) -> bool:
        """Whether rarer settings are unfolded that `spec` leaves at their defaults."""
        return self._unfolded and spec != self._spec and not self._uses_extras(spec)

    def _uses_extras(self, spec: Spec) -> bool:
        fields, values = type(spec).model_fields, vars(spec)
        return any(values[name] != fields[name].default for name in self._extras)

    def show_error(self, text: str) -> None:
        """Show a message under the form, until the next good edit."""
        self.error.setText(text)
        self.error.show()

    def focus(self) -> None:
        """Put the keyboard in the blank that most likely needs filling in."""
        boxes = (one for one in self.flow.parts if isinstance(one, InlineNumber))
        if box := next((one for one in boxes if not one.isHidden()), None):
            box.setFocus()
            box.selectAll()
        elif stops := [one for one in self.flow.parts if not isinstance(one, QLabel)]:
            stops[0].setFocus()

    def _compose(self, sentence: str) -> None:
        is_extra = False
        for word in sentence.replace("{items}", self._catalogue.noun[1]).split():
            name = word[1:-1] if word.startswith("{") and word.endswith("}") else None
            if word == "|":
                is_extra = True
            elif name is None:
                self._runs.append((is_extra, partial(list, [label(word)])))
            else:
                self._runs.append((is_extra, self._blank(name)))
                self._extras += [name] * is_extra
        waiting = QWidget(self, visible=False)  # so that no widget is without a parent
        for widget in (self._unit, *(widget for _, run in self._runs for widget in run())):
            widget.setParent(waiting)
        self._lay_out()

    def _lay_out(self) -> None:
        shown = (run for is_extra, run in self._runs if self._unfolded or not is_extra)
        self.flow.set_parts(widget for run in shown for widget in run())

    def _change(self, name: str, value: object) -> None:
        field, spec = type(self._spec).model_fields[name], self._spec
        # A suggested number was meant for the old column. One that was typed may be for the new.
        is_new_column = name == "column" and value != getattr(spec, name)
        if is_new_column and isinstance(spec, Rule) and not self._has_typed_limit:
            self.edited.emit(spec.on_column(self._catalogue, str(value)), name)
        else:
            self._commit(field.title or name, **{field.alias or name: value})

    def _commit(self, title: str, **changes: object) -> None:
        key = next(iter(changes))
        try:
            changed = self._spec.changed(**changes)
        except InputError as error:
            is_empty = all(value is None for value in changes.values())
            fault = "needs a number." if is_empty else re.sub(r"^\w+: ", "", str(error))
            self.show_error(f"“{title}” {fault}")
        else:
            self.error.hide()
            self._has_typed_limit = key in ("min", "max", "limit")
            self.edited.emit(changed, key)

    @property
    def _column(self) -> str:
        """The column whose unit and labels the other blanks are in, if there is one."""
        return (self._spec.main_column or "") if isinstance(self._spec, Rule) else ""

    @property
    def _scale(self) -> float | None:
        return minutes_per_unit(self._catalogue, self._column)

    def _named(self, what: str | None) -> str:
        return f"{self._spec.title}: {what}" if isinstance(self._spec, Kinded) else str(what)

    def _blank(self, name: str) -> Callable[[], list[QWidget]]:
        if name == "unit":
            self._showers[name] = lambda _: self._unit.setVisible(self._scale is not None)
            return lambda: [self._unit]
        if name == "bounds":
            return partial(list, self._bounds())
        field = type(self._spec).model_fields[name]
        if hint_on(field, IsCondition):
            required = field.is_required() or bool(getattr(self._spec, name)) > (
                "|" in self._spec.form
            )
            self.condition = form = ConditionForm(self, self._catalogue, required)
            self._showers[name] = form.show_condition
            form.edited.connect(partial(self._change, name))
            form.refused.connect(self.show_error)
            form.reshaped.connect(self._lay_out)
            return lambda: form.widgets
        if hint_on(field, RowsOfTable):
            return self._chips(name)
        editor, self._showers[name] = self._editor(name, field)
        if field.description:
            editor.setToolTip(tooltip(field.description))
        self.editors[name] = editor
        return lambda: [editor]

    def _editor(self, name: str, field: FieldInfo) -> tuple[QWidget, _Show]:
        title, catalogue = self._named(field.title), self._catalogue
        options = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
        if hint := hint_on(field, ColumnOf):
            names = dict.fromkeys((*catalogue.label_columns, *catalogue.table.names))
            options = catalogue.numeric_columns if hint.holding == "numbers" else tuple(names)
        if hint or options:
            none = [("none", None)] * (field.default is None and name != "column")
            words = [spoken(catalogue, one) if hint else str(one) for one in options]
            if f"per {{{name}}}" in self._spec.form:
                words = [singular(word) for word in words]
            choice = InlineChoice(title, [*none, *zip(words, options, strict=True)])
            choice.activated.connect(lambda: self._change(name, choice.value))
            return choice, choice.choose
        if hint_on(field, LabelsOfColumn):
            picker = InlinePicker(title, partial(self._pick_labels, name))
            return picker, picker.show_names
        if hint_on(field, PathToTable):
            picker = InlinePicker(title, partial(self._pick_file, name, title), "choose a file…")
            if field.default is None:
                picker.addAction(action(picker, "No file", partial(self._change, name, None)))
                picker.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
            return picker, lambda path: picker.show_names([Path(path).name] if path else [])
        if field.annotation is bool:
            tick = QCheckBox(menu_text(field.title or name))
            tick.clicked.connect(lambda: self._change(name, tick.isChecked()))
            return tick, tick.setChecked
        if field.annotation is str:
            text = InlineText(title)
            text.editingFinished.connect(lambda: self._change(name, text.text()))
            return text, text.setText
        return self._number_editor(name, field, title)

    def _number_editor(self, name: str, field: FieldInfo, title: str) -> tuple[QWidget, _Show]:
        box = InlineNumber(title, "any number" if field.default is None else "")
        for hint in field.metadata:
            box.lowest = getattr(hint, "ge", box.lowest)
            box.highest = getattr(hint, "le", box.highest)

        def typed(value: object) -> None:
            self._change(
                name, field.default if value is None and not field.is_required() else value
            )

        def show(value: float | None) -> None:
            box.show_amount(value, self._scale)
            box.step = 0.05 if box.highest <= 100 else 1.0
            if name == "limit" and isinstance(shown := box.value, int | float) and shown > 0:
                box.step = 10 ** (math.floor(math.log10(shown)) - 1)
            if name in ("min", "max"):
                box.hint_at_end(self._catalogue, self._column, name == "max")

        box.changed.connect(typed)
        return box, show

    def _bounds(self) -> list[QWidget]:
        """`min` and `max` as "at most", "at least", "exactly" or "from … to …"."""
        opens = self._spec.form.startswith("{bounds}")
        words = ((one.capitalize() if opens else one, sides) for one, sides in _BOUNDS.items())
        mode, to = InlineChoice(self._named("Kind of limit"), words), label("to")
        low, high = (
            InlineNumber(self._named("At least")),
            InlineNumber(self._named("At most"), "Any number of" * opens),
        )
        self.editors |= {"bounds": mode, "min": low, "max": high}

        def show(_: object) -> None:
            least, most = (getattr(self._spec, key) for key in ("min", "max"))
            self._between &= None not in (least, most)
            sides = ("max",) if least is None else ("min",) if most is None else ("min", "max")
            mode.choose(("both",) if least == most is not None and not self._between else sides)
            for box, value, shown in ((low, least, "min" in sides), (high, most, "max" in sides)):
                box.show_amount(value, self._scale)
                box.setVisible(shown and (box is high or mode.value != ("both",)))
            to.setVisible(mode.value == ("min", "max"))
            mode.setVisible((least, most) != (None, None))

        def choose() -> None:
            known = (getattr(self._spec, key) for key in ("max", "min"))
            value = next((one for one in known if one is not None), 1)
            self._between = mode.value == ("min", "max")
            least, most = (None if mode.value == (other,) else value for other in ("max", "min"))
            self._commit("The limit", min=least, max=most)
            show(None)
            self.focus()

        def typed(key: str, value: object) -> None:
            if value is None and mode.value != ("min", "max") and isinstance(self._spec, SizeRule):
                self.edited.emit(None, key)
            else:
                keys = ("max", "min") if mode.value == ("both",) else (key,)
                self._commit("The limit", **dict.fromkeys(keys, value))

        self._showers["bounds"] = show
        mode.activated.connect(choose)
        low.changed.connect(partial(typed, "min"))
        high.changed.connect(partial(typed, "max"))
        return [mode, low, to, high]

    def _chips(self, name: str) -> Callable[[], list[QWidget]]:
        chips: list[QWidget] = []
        shown: list[int] = []

        def drop(row: int) -> None:
            rest = [one for one in getattr(self._spec, name) if one != row]
            self.edited.emit(self._spec.changed(**{name: rest}) if rest else None, "")

        def show(rows: Sequence[int]) -> None:
            if (known := [row for row in rows if row < self._catalogue.size]) != shown:
                shown[:], titles = known, self._catalogue.titles
                chips[:] = [chip(titles[row], partial(drop, row)) for row in known[-_MOST_CHIPS:]]
                if len(known) > _MOST_CHIPS:
                    chips.append(label(f"and {len(known) - _MOST_CHIPS:,} more", "muted"))
                self._lay_out()

        self._showers[name] = show
        return lambda: chips

    def _pick_labels(self, name: str) -> None:
        about, ticked = self._column, getattr(self._spec, name)
        pick_labels(self, self._catalogue, about, ticked, partial(self._change, name))

    def _pick_file(self, name: str, title: str) -> None:
        if path := pickers.file_to_open(self, title):
            self._change(name, str(path))
