"""Choosing algorithms and their parameters, from the registry in `core`."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QWidget

from submod_gui.core.algorithms import ALGORITHMS
from submod_gui.core.algorithms.parameters import Parameter
from submod_gui.core.result import ParameterValue
from submod_gui.errors import InputError
from submod_gui.study.recipe import AlgorithmChoice, spelled
from submod_gui.ui.forms.spec_form import form_layout
from submod_gui.ui.kit.layout import STRETCH, column, discard, holding, row
from submod_gui.ui.kit.number_box import typed_number
from submod_gui.ui.kit.pickers import Dialog
from submod_gui.ui.kit.theme import algorithm_colour, colours
from submod_gui.ui.kit.widgets import Choice, TextBox, button, label, tooltip


def _typed_parameter(parameter: Parameter, text: str) -> object:
    if parameter.holds is str:
        return text or None
    if parameter.several and re.fullmatch(r"\s*\d+(\s*[-–, ]\s*\d{1,4})+\s*", text):
        spans = re.findall(r"(\d+)(?:\s*[-–]\s*(\d+))?", text)
        return [n for first, last in spans for n in range(int(first), int(last or first) + 1)]
    return typed_number(text)


def _groups() -> dict[str, list[str]]:
    """The kinds under their headings, which keep the paper's own apart from the others."""
    groups: dict[str, list[str]] = {}
    for kind, algorithm in ALGORITHMS.items():
        groups.setdefault(algorithm.group, []).append(kind)
    return groups


def _as_heading(item: QStandardItem | QListWidgetItem) -> None:
    font = item.font()
    font.setBold(True)
    item.setFont(font)
    item.setForeground(QColor(colours().muted))
    item.setFlags(Qt.ItemFlag.NoItemFlags)


class AlgorithmPicker(Choice):
    """A drop-down of every algorithm, under headings. Its value is a kind."""

    def __init__(self) -> None:
        options: list[tuple[str, str | None]] = []
        for heading, kinds in _groups().items():
            options += [(heading, None), *((ALGORITHMS[kind].title, kind) for kind in kinds)]
        super().__init__("Algorithm", options)
        self.setMaxVisibleItems(len(options))
        model = self.model()
        assert isinstance(model, QStandardItemModel)
        for place, (_, kind) in enumerate(options):
            if kind is None:
                _as_heading(model.item(place))
            else:
                model.item(place).setToolTip(tooltip(ALGORITHMS[kind].summary))
        self.choose("best")


class ParameterForm(QWidget):
    """The parameters of one algorithm, from its signature. An empty box means the default."""

    edited = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._choice: AlgorithmChoice | None = None
        self._rows, self.error = QWidget(), label("", "error", wrap=True)
        self.boxes: dict[str, TextBox] = {}
        self.switches: dict[str, QCheckBox] = {}
        self.choices: dict[str, Choice] = {}
        self._box = column(self._rows, self.error)
        self.setLayout(self._box)
        self.error.hide()

    def show_choice(self, choice: AlgorithmChoice) -> None:
        fields = choice.algorithm.fields
        if self._choice is None or self._choice.algorithm is not choice.algorithm:
            self._build(fields)
        self._choice = choice
        self.error.hide()
        given = choice.parameters
        for name, box in self.boxes.items():
            box.setText(spelled(given[name]) if name in given else "")
        for name, switch in self.switches.items():
            switch.setChecked(bool(given.get(name, fields[name].default)))
        for name, options in self.choices.items():
            options.choose(given.get(name, fields[name].default or fields[name].choices[0]))

    def show_defaults(self, used: Mapping[str, ParameterValue]) -> None:
        """Show in the empty boxes what a run really used."""
        for name in self.boxes.keys() & used.keys():
            self.boxes[name].setPlaceholderText(spelled(used[name])[:8])

    def _build(self, fields: Mapping[str, Parameter]) -> None:
        # A new form, since PySide's wrappers of a layout's items can outlive the items.
        discard(self._rows)
        self._rows = holding(form := form_layout())
        self.boxes, self.switches, self.choices = {}, {}, {}
        for name, parameter in fields.items():
            editor = self._editor(name, parameter)
            editor.setAccessibleName(parameter.label)
            editor.setToolTip(tooltip(parameter.help))
            form.addRow(label(parameter.label), editor)
        self._box.insertWidget(0, self._rows)
        self._rows.show()  # at once, so that a box can take the focus

    def _editor(self, name: str, parameter: Parameter) -> QWidget:
        commit = partial(self._commit, name)
        if parameter.holds is bool:
            switch = self.switches[name] = QCheckBox()
            switch.clicked.connect(lambda on: commit(None if on == parameter.default else on))
            return switch
        if parameter.choices:
            options = self.choices[name] = Choice(name, ((one, one) for one in parameter.choices))
            options.activated.connect(lambda: commit(options.value))
            return options
        default = (
            spelled(parameter.default)
            if isinstance(parameter.default, int | float | str)
            else "default"
        )
        box = self.boxes[name] = TextBox(placeholderText=default)
        box.setAlignment(Qt.AlignmentFlag.AlignRight)
        box.editingFinished.connect(lambda: commit(_typed_parameter(parameter, box.text())))
        return box

    def _commit(self, name: str, value: object) -> None:
        assert self._choice is not None
        try:
            changed = self._choice.changed(**{name: value})
        except InputError as error:
            self.error.setText(str(error))
            self.error.show()
            return
        self.error.hide()
        if changed.parameters != self._choice.parameters:
            self._choice = changed
            self.edited.emit(changed)


class AlgorithmsDialog(Dialog):
    """Tick the algorithms to compare or sweep."""

    def __init__(
        self,
        parent: QWidget,
        ticked: Sequence[AlgorithmChoice],
        refusal: Callable[[AlgorithmChoice], str],
        done: Callable[[list[AlgorithmChoice]], None],
    ) -> None:
        super().__init__(parent, "Algorithms to compare")
        self._refusal = refusal
        self._choices: list[AlgorithmChoice | None] = []
        """The algorithm in each row of the list; None for a heading."""
        self.list, self.form = QListWidget(), ParameterForm()
        self.list.setAccessibleName("Algorithms")
        self.list.setIconSize(QSize(12, 12))
        self._title, self._summary = label("", "heading"), label("", "muted", wrap=True)
        self.name = TextBox()
        self.name.setAccessibleName("Name in charts")
        self.again = button("Add it again", self._repeat, "Compare it with other parameters")
        for choice in ticked:
            self._insert(len(self._choices), choice, True)
        chosen = {choice.kind for choice in ticked}
        for heading, kinds in _groups().items():
            if others := [kind for kind in kinds if kind not in chosen]:
                self._choices.append(None)
                self.list.addItem(item := QListWidgetItem(heading))
                _as_heading(item)
            for kind in others:
                self._insert(len(self._choices), AlgorithmChoice.of(kind), False)
        named = row(label("Name in charts"), self.name)
        side = holding(column(self._title, self._summary, self.form, named, self.again, STRETCH))
        side.setFixedWidth(300)
        self.lay_out(row(self.list, side))
        self.resize(700, 540)
        self.list.currentRowChanged.connect(self._show)
        self.list.itemChanged.connect(lambda: self.ok.setEnabled(bool(self.ticked)))
        self.form.edited.connect(self._replace)
        self.name.textEdited.connect(self._rename)
        self.accepted.connect(lambda: done(self.ticked))
        self.list.setCurrentRow(0)

    @property
    def ticked(self) -> list[AlgorithmChoice]:
        states = (self.list.item(place).checkState() for place in range(self.list.count()))
        rows = zip(self._choices, states, strict=True)
        return [choice for choice, state in rows if choice and state == Qt.CheckState.Checked]

    @property
    def _current(self) -> AlgorithmChoice:
        choice = self._choices[self.list.currentRow()]
        assert choice is not None  # a heading cannot be chosen
        return choice

    def _insert(self, place: int, choice: AlgorithmChoice, ticked: bool) -> None:
        item = QListWidgetItem(choice.name)
        item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        item.setData(Qt.ItemDataRole.DecorationRole, algorithm_colour(choice.kind))
        if refusal := self._refusal(choice):
            item.setText(f"{choice.name} (cannot run here)")
            item.setForeground(QColor(colours().muted))
            item.setToolTip(tooltip(refusal))
        self._choices.insert(place, choice)
        self.list.insertItem(place, item)

    def _show(self) -> None:
        choice = self._current
        self._title.setText(choice.algorithm.title)
        self._summary.setText(f"{choice.algorithm.summary} {self._refusal(choice)}".strip())
        self.name.setText(choice.label or "")
        self.form.show_choice(choice)

    def _replace(self, choice: AlgorithmChoice) -> None:
        self._choices[self.list.currentRow()] = choice
        self.list.currentItem().setText(choice.name)
        self.list.currentItem().setCheckState(Qt.CheckState.Checked)

    def _rename(self, text: str) -> None:
        self._replace(self._current.changed(label=text.strip() or None))
        self.form.show_choice(self._current)

    def _repeat(self) -> None:
        place = self.list.currentRow()
        self._insert(place + 1, self._current.changed(label=None), True)
        self.list.setCurrentRow(place + 1)
        self.ok.setEnabled(True)
