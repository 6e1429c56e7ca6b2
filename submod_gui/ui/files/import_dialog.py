"""The dialog for how a table is read, joined and reshaped, with a live preview of the result."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from submod_gui.data import NO_SEPARATOR, Catalogue, Note, Table, counted
from submod_gui.data.formats.npy import EMBEDDING
from submod_gui.data.reshaping.steps import STEP_KINDS, proposed_steps, reshaped
from submod_gui.data.table import ReshapeStep
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.columns import column_features
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.source import Feature, Reshape
from submod_gui.ui.files.reshape_form import ReshapeForm
from submod_gui.ui.forms.feature_form import FeatureForm
from submod_gui.ui.forms.spec_form import form_layout, picker_button, show_picked
from submod_gui.ui.items.table import Field, ItemTable, main_fields, typed_field
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.layout import STRETCH, column, holding, row
from submod_gui.ui.kit.notes import NoteList
from submod_gui.ui.kit.number_box import NumberBox
from submod_gui.ui.kit.widgets import Banner, Choice, button, label
from submod_gui.ui.kit.worker import Post, Worker

_READING: dict[str, tuple[str, dict[str, str]]] = {
    "sheet": ("Sheet", {}),
    "encoding": (
        "Encoding",
        {
            "utf-8": "UTF-8", "utf-16": "UTF-16", "cp1252": "Western European",
            "cp1250": "Central European", "cp1251": "Cyrillic", "cp1253": "Greek",
            "cp1254": "Turkish", "cp1255": "Hebrew", "cp1256": "Arabic", "cp1257": "Baltic",
            "mac_roman": "Old Macintosh", "cp850": "DOS Western", "cp932": "Japanese",
            "gb18030": "Simplified Chinese", "big5": "Traditional Chinese", "cp949": "Korean",
        },
    ),
    "separator": (
        "Separator",
        {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", "::": "::", NO_SEPARATOR: "None"},
    ),
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
}  # fmt: skip
_ROLES = {
    "title": "Title",
    "year": "Year",
    "quality": "Rating",
    "votes": "Votes",
    "series": "Series",
}
_DETECTED_AGAIN: dict[str, object] = {"columns": {}, "detected_columns": {}, "features": None}
_MOST_COLUMNS = 60
_SAMPLE_TO_JOIN = "sample:films"


class ImportDialog(pickers.Dialog):
    """Edits a copy of `recipe`. On OK, `done` is given it and the dataset that it reads."""

    def __init__(
        self,
        parent: QWidget,
        worker: Worker,
        recipe: Recipe,
        dataset: Dataset | None,
        done: Callable[[Recipe, Dataset], None],
    ) -> None:
        super().__init__(parent, "How the table is read", "Use this reading")
        self._worker, self.recipe, self._dataset = worker, recipe, dataset
        self.banner, self._status = Banner(), label("", "heading")
        self.preview, self.notes, self.features = ItemTable("Preview"), NoteList(), FeatureForm()
        self.notes.setMaximumHeight(120)
        self.notes.chosen.connect(self._show_rows)
        self.features.edited.connect(lambda features: self._change(features=features))
        self.features.matrix.edited.connect(lambda features: self._change(features=features))
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Settings")
        self.tabs.addTab(self._reading_page(), "Columns")
        self.tabs.addTab(self.features, "Likeness")
        self.tabs.addTab(self._joining_page(), "More data")
        self.reshaping = ReshapeForm()
        self.reshaping.edited.connect(self._set_steps)
        self.reshaping.step_wanted.connect(self.add_step)
        self.tabs.addTab(self.reshaping, "Reshape")
        self.tabs.setFixedWidth(380)
        self._all_rows = button("Show all rows", lambda: self._show_rows(None))
        right = column(
            row(self._status, STRETCH, self._all_rows), self.banner, self.preview, self.notes
        )
        self.lay_out(row(self.tabs, right))
        self.resize(1080, 640)
        self.accepted.connect(lambda: done(self.recipe, self._dataset) if self._dataset else None)
        self.finished.connect(worker.cancel)
        worker.progressed.connect(self._show_progress)
        self._show_reading()
        self._load()

    def show_reshaping(self, kind: str = "") -> None:
        """Turn to the reshaping steps, and add one of `kind` if that is given."""
        self.tabs.setCurrentWidget(self.reshaping)
        if kind:
            self.add_step(kind)

    def add_step(self, kind: str) -> None:
        """Add a step on the likeliest columns. Where there is no telling, ask for them."""
        if (dataset := self._dataset) is None:
            return
        steps = self._steps()

        def task(monitor: Monitor, _: Post) -> tuple[Table, tuple[ReshapeStep, ...]]:
            table = reshaped(dataset.as_read, steps, monitor)
            return table, proposed_steps(table, kind)

        def done(found: tuple[Table, tuple[ReshapeStep, ...]]) -> None:
            table, added = found
            if added[0].columns and not (kind == "keep" and added[0].columns == table.names):
                self._set_steps((*steps, *added))
                return
            title, ticked = STEP_KINDS[kind].title, added[0].columns

            def take(names: list[str]) -> None:
                self._set_steps((*steps, *[ReshapeStep(kind, tuple(names))] * bool(names)))

            self._load()
            pickers.NamePicker(self, title, table.names, ticked, take).open()

        self.ok.setEnabled(False)
        self._worker.start(task, done, self._refuse)

    def _steps(self) -> tuple[ReshapeStep, ...]:
        """The steps that the recipe gives, or else those that were guessed."""
        steps = self.recipe.reading.options.steps
        if steps is None and self._dataset:
            steps = self._dataset.catalogue.table.reading.steps
        return steps or ()

    def _set_steps(self, steps: Sequence[ReshapeStep]) -> None:
        reading = self.recipe.reading.changed(steps=[*map(Reshape.of, steps)])
        self._change(reading=reading, **_DETECTED_AGAIN)
        self._show_steps()

    def _show_steps(self) -> None:
        if self._dataset:
            table = self._dataset.catalogue.table
            self.reshaping.show_steps(self._steps(), (*table.names_by_step, table.names))

    def _reading_page(self) -> QWidget:
        self._form = form = form_layout()
        self.choices: dict[str, Choice] = {}
        self.header_row = NumberBox("Header row", lowest=0)
        self.header_row.setToolTip("The line that holds the column names; 0 if there is none.")
        self.header_row.edited.connect(lambda value: self._set_reading("header_row", value))
        self.categories = picker_button("Categories", self._pick_categories)
        for key, (title, _) in _READING.items():
            choice = self.choices[key] = Choice(title)
            choice.activated.connect(partial(self._chose, key, self._set_reading))
            form.addRow(label(title), choice)
        form.addRow(label("Header row"), self.header_row)
        self.to_end = QCheckBox("Read on past any second table")
        self.to_end.setToolTip("For a table that stops early, at a row that looks like a header.")
        self.to_end.clicked.connect(lambda is_on: self._set_reading("to_end", is_on or None))
        form.addRow(self.to_end)
        self.graph = QCheckBox("Rows are the edges of a graph")
        self.graph.clicked.connect(self._set_graph)
        form.addRow(self.graph)
        form.addRow(label("What the columns hold", "heading"))
        for key, title in _ROLES.items():
            choice = self.choices[key] = Choice(title)
            choice.activated.connect(partial(self._chose, key, self._set_role))
            form.addRow(label(title), choice)
        form.addRow(label("Categories"), self.categories)
        reset = button(
            "Detect everything again", lambda: self._change(reading={}, **_DETECTED_AGAIN)
        )
        return holding(column(form, reset, STRETCH, margin=6))

    def _joining_page(self) -> QWidget:
        self._joined = label("", wrap=True)
        hint = "Add columns from another table, matched by id or by title and year."
        ratings = "A file of users' ratings gives mean ratings, votes and taste."
        page = column(label(hint, "muted", wrap=True))
        page.addWidget(button("Join a table…", partial(self._add_file, "Join a table")))
        page.addWidget(button("Join the sample films", lambda: self._join(_SAMPLE_TO_JOIN)))
        page.addWidget(label(ratings, "muted", wrap=True))
        page.addWidget(button("Add ratings…", partial(self._add_file, "Add ratings")))
        embeddings = "A .npy file of embeddings, with a row for each item in the table's order."
        self.attach = button("Attach embeddings…", self._attach)
        page.addWidget(label(embeddings, "muted", wrap=True))
        page.addWidget(self.attach)
        remove = button("Remove what was added", self._remove_added)
        return holding(column(page, self._joined, remove, STRETCH, margin=6))

    def _chose(self, key: str, setter: Callable[[str, object], None], _: int = 0) -> None:
        setter(key, self.choices[key].value)

    def _set_reading(self, key: str, value: object) -> None:
        renames = _DETECTED_AGAIN if key != "decimal" else {}
        reading = self.recipe.reading.as_json() | {key: value}
        if key != "decimal":
            reading.pop("steps", None)  # they name the old headings
        if key == "sheet":
            reading = {name: reading[name] for name in ("sheet", "decimal") if name in reading}
        elif key == "header_row" and self._dataset:
            shown = self._dataset.catalogue.table.reading.sheet
            reading |= {"sheet": shown} if shown else {}
        self._change(reading=reading, **renames)

    def _set_graph(self, graph: bool) -> None:
        goal = "cut" if graph else "quality_variety"
        self._change(graph=graph, objective={"kind": goal}, **_DETECTED_AGAIN)

    def _set_role(self, key: str, value: object) -> None:
        self._change(columns=self.recipe.columns.as_json() | {key: value})

    def _pick_categories(self) -> None:
        if self._dataset:
            found, take = self._dataset.catalogue, partial(self._set_role, "categories")
            pickers.NamePicker(
                self, "Categories", found.table.names, found.roles.categories, take
            ).open()

    def _add_file(self, title: str) -> None:
        path = pickers.file_to_open(self, title)
        if path and title == "Add ratings":
            self._change(ratings=str(path))
        elif path:
            self._join(str(path))

    def _attach(self) -> None:
        """In the place of any attached before. Features that the user has set gain it too."""
        if not (path := pickers.file_to_open(self, "Attach embeddings")):
            return
        joins = [join for join in self.recipe.joins if not join.table.endswith(".npy")]
        own = self._features_without_embeddings()
        features = own and [*own, Feature(kind="vector", columns=(EMBEDDING,))]
        self._change(joins=[*joins, {"table": str(path)}], features=features)

    def _remove_added(self) -> None:
        matrix = self.recipe.matrix and [self.recipe.matrix]
        self._change(joins=[], ratings=None, features=matrix or self._features_without_embeddings())

    def _features_without_embeddings(self) -> list[Feature] | None:
        features = column_features(self.recipe)
        return [one for one in features if EMBEDDING not in one.columns] or None

    def _join(self, table: str) -> None:
        self._change(joins=[*self.recipe.joins, {"table": table}])

    def _change(self, **changes: object) -> None:
        if self._dataset and self.recipe.edits:  # so that they follow their items
            changes["edits"] = self.recipe.edits.anchored(self._dataset.catalogue.table)
        try:
            self.recipe = self.recipe.changed(**changes)
        except InputError as error:
            self._refuse(error)
        else:
            self._load()

    def _load(self) -> None:
        recipe, previous = self.recipe, self._dataset
        added = [join.table for join in recipe.joins] + [recipe.ratings or ""]
        self._joined.setText("\n".join(f"Added: {Path(name).name}" for name in added if name))

        def task(monitor: Monitor, post: Post) -> None:
            same = previous is not None and previous.fits(recipe)
            dataset = previous if previous and same else Dataset(recipe, monitor, previous)
            post(dataset)
            if (sigma := recipe.objective.similarity_sigma) is not None:
                dataset.similarity(recipe, sigma, monitor)

        self.ok.setEnabled(False)
        self._worker.start(task, self._ready, self._refuse, self._show)

    def _show_progress(self, fraction: float) -> None:
        if not self.ok.isEnabled():
            self._status.setText(f"Reading… {fraction:.0%}")

    def _ready(self, _: None) -> None:
        self.ok.setEnabled(True)
        self.banner.say("")
        self._show_rows(None)

    def _refuse(self, error: InputError) -> None:
        self.ok.setEnabled(False)
        self.banner.say(str(error), fault=True)
        self._status.clear()
        if not (self._dataset and self._dataset.fits(self.recipe)):
            self.preview.show_items([], [])

    def _show(self, dataset: Dataset) -> None:
        self._dataset, catalogue = dataset, dataset.catalogue
        self._show_reading()
        self._show_steps()
        for key in _ROLES:
            self.choices[key].offer(
                [("None", None), *((name, name) for name in catalogue.table.names)]
            )
            self.choices[key].choose(asdict(catalogue.roles)[key])
        show_picked(self.categories, catalogue.roles.categories, "None")
        self.features.show_blocks(dataset.features(self.recipe), catalogue)
        self.features.matrix.show_matrix(self.recipe.matrix)
        self.notes.show_notes(catalogue.notes)
        self.notes.setVisible(bool(catalogue.notes))
        self._show_rows(None)

    def _show_reading(self) -> None:
        table = self._dataset.catalogue.table if self._dataset else None
        wanted, detected = self.recipe.reading.model_dump(), asdict(table.reading) if table else {}
        for key, (_, options) in _READING.items():
            if key == "sheet":
                options = {name: name for name in (table.sheets if table else ())}
            given, used = wanted[key], detected.get(key)
            found = f"Detected: {options.get(used, used)}" if used and not given else "Detect"
            self.choices[key].offer([(found, None), *((text, v) for v, text in options.items())])
            self.choices[key].choose(given)
            applies = len(options) > 1 and (table is None or used is not None or key == "decimal")
            self._form.setRowVisible(self.choices[key], applies)
        self.to_end.setChecked(bool(self.recipe.reading.to_end))
        is_stacked = bool(table and table.other_headers)
        self._form.setRowVisible(self.to_end, is_stacked or self.to_end.isChecked())
        self.graph.setChecked(self.recipe.graph)
        self.header_row.show_value(self.recipe.reading.header_row)
        found_row = table.reading.header_row if table else None
        self.header_row.set_empty_text("detect" if found_row is None else f"detected: {found_row}")

    def _show_rows(self, note: Note | None) -> None:
        if self._dataset:
            catalogue = self._dataset.catalogue
            rows = note.rows if note else np.arange(catalogue.size)
            self.preview.show_items(rows, _as_understood(catalogue))
            self._status.setText(f"{catalogue.table.name}: {counted(len(rows), *catalogue.noun)}")
            self._all_rows.setVisible(note is not None)


def _as_understood(catalogue: Catalogue) -> list[Field]:
    """Every column, with numbers as they were read rather than as they were typed."""

    def as_read(name: str) -> Field:
        if name not in catalogue.numeric_columns:
            return typed_field(catalogue, name)
        values = catalogue.numbers(name)
        return Field(name, lambda r: "" if np.isnan(values[r]) else f"{values[r]:.12g}", True)

    roles = catalogue.roles
    first = 1 + (catalogue.years is not None) + (catalogue.category_column is not None)
    shown = {roles.title, roles.year, *roles.categories}
    names = dict.fromkeys((roles.quality, roles.votes, *catalogue.table.names))
    rest = [name for name in names if name and name not in shown][:_MOST_COLUMNS]
    return [*main_fields(catalogue)[:first], *map(as_read, rest)]
