"""The form for what makes two items alike."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from submod_gui.data import FEATURE_KINDS, Catalogue, FeatureBlock
from submod_gui.ui.forms.matrix_form import MatrixForm
from submod_gui.ui.forms.spec_form import picker_button, show_picked
from submod_gui.ui.kit.layout import STRETCH, column, discard, holding, row
from submod_gui.ui.kit.number_box import NumberBox
from submod_gui.ui.kit.pickers import NamePicker
from submod_gui.ui.kit.widgets import Choice, button, label, small_button

_HINT = (
    "Items are alike when these columns are. Numbers are put on one scale, tags are sets of "
    "labels, and text is compared by its words. A vector is compared by its direction, or by "
    "distance for points such as coordinates. The number is the weight."
)
_KINDS = (
    *((kind.capitalize(), (kind, "cosine")) for kind in FEATURE_KINDS),
    ("Vector by distance", ("vector", "euclidean")),
)


class FeatureForm(QWidget):
    """A line for each feature: its columns, its kind and its weight."""

    edited = Signal(object)
    """The recipe's new `features`."""

    def __init__(self) -> None:
        super().__init__()
        self._blocks: list[FeatureBlock] = []
        self._names: Sequence[str] = ()
        self._lines: list[QWidget] = []
        self._stack = column()
        add = button("Add a feature", lambda: self._pick(len(self._blocks)))
        self.matrix = MatrixForm()
        self.setLayout(
            column(
                label(_HINT, "muted", wrap=True), self._stack, add, self.matrix, STRETCH, margin=6
            )
        )

    def show_blocks(self, blocks: Sequence[FeatureBlock], catalogue: Catalogue) -> None:
        self._names = catalogue.table.names
        self._fitting = {
            "numbers": set(catalogue.numeric_columns),
            "vector": set(catalogue.vector_columns),
            "text": {catalogue.description_column or ""},
        }
        if list(blocks) == self._blocks:
            return
        self._blocks = list(blocks)
        for line in self._lines:
            discard(line)
        self._lines = [self._line(place, block) for place, block in enumerate(blocks)]
        for line in self._lines:
            self._stack.addWidget(line)

    def _line(self, place: int, block: FeatureBlock) -> QWidget:
        kind = Choice("Kind of feature", _KINDS)
        kind.setMinimumContentsLength(13)
        kind.choose((block.kind, block.metric))
        kind.activated.connect(partial(self._set_kind, place))
        columns = picker_button("Columns of the feature", partial(self._pick, place))
        show_picked(columns, block.columns)
        weight = NumberBox("Weight of the feature", lowest=0)
        weight.step = 0.1
        weight.setFixedWidth(62)
        weight.show_value(block.weight)
        weight.edited.connect(lambda value: self._set(place, weight=value))
        line = row(
            kind, weight, small_button("✕", "Remove the feature", partial(self._remove, place))
        )
        line.insertWidget(0, columns, 1)
        return holding(line)

    def _pick(self, place: int) -> None:
        def take(names: list[str]) -> None:
            if place < len(self._blocks):
                self._set(place, columns=tuple(names))
            elif names:
                kind = next((k for k, fit in self._fitting.items() if fit >= {*names}), "tags")
                self._tell([*self._blocks, FeatureBlock(kind, tuple(names))])

        ticked = self._blocks[place].columns if place < len(self._blocks) else ()
        NamePicker(self, "Columns of the feature", self._names, ticked, take).open()

    def _set_kind(self, place: int, option: int) -> None:
        kind, metric = _KINDS[option][1]
        self._set(place, kind=kind, metric=metric)

    def _set(self, place: int, **changes: object) -> None:
        blocks = list(self._blocks)
        blocks[place] = replace(blocks[place], **changes)  # type: ignore[arg-type]
        if "weight" in changes:  # the box already shows it, and must keep the focus
            self._blocks = blocks
        self._tell(blocks)

    def _remove(self, place: int) -> None:
        self._tell([block for other, block in enumerate(self._blocks) if other != place])

    def _tell(self, blocks: Sequence[FeatureBlock]) -> None:
        features = [asdict(block) for block in blocks if block.columns]
        for feature in features:
            if feature["metric"] == "cosine":  # the default need not be written in a recipe
                del feature["metric"]
        self.edited.emit(features)
