"""The Compare tab: several algorithms on the same problem."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QModelIndex, QObject, QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHeaderView, QSplitter, QStackedWidget, QTabWidget

from submod_gui.study.research.running import Entry, RecipeRun
from submod_gui.ui.charts import plots, sweep_plots
from submod_gui.ui.charts.chart import Chart
from submod_gui.ui.charts.difference import DifferenceBox
from submod_gui.ui.document import Document
from submod_gui.ui.kit.layout import STRETCH, column, holding, row
from submod_gui.ui.kit.widgets import Choice, Line, button, label, table_view
from submod_gui.ui.tabs.compare_tables import ScoreboardModel, SideBySideModel
from submod_gui.ui.tabs.run_tab import RunTab

_MOST_FOR_SCORES, _CHARTS_SHARE, _LEAST_FOR_CHARTS = 0.42, 0.6, 240
_WIDEST_NAME = 280


class CompareTab(RunTab):
    sweeps = False

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.entries: list[Entry] = []
        self._seen = False
        self._listed: list[Entry] = []
        """The entries whose lists and traces are shown: with subsets, those of one."""
        self.start_button = button(
            "Compare", self.run, "Run the ticked algorithms on the forms' problem"
        )
        self.against = Choice("Earlier run to show beside this one")
        self.against.activated.connect(self.display)
        self.scores, self.lists = ScoreboardModel(self), SideBySideModel(self)
        self.score_view, self.list_view = table_view("Scoreboard"), table_view("Lists side by side")
        self._set_up_tables()
        self._footer = Line("muted")
        self.subset = Choice("Subset whose lists and traces are shown")
        self.subset.activated.connect(self.display)

        self.traces = Chart("Objective traces", self._draw_traces)
        self.calls = Chart("Oracle calls", self._draw_calls)
        self.value = Chart("Value against calls", self._draw_value)
        self.trials = Chart("Inner runs", self._draw_trials, _NO_TRIALS)
        self.by_calls, self.log = QCheckBox("Against oracle calls"), QCheckBox("Log scale")
        self.log.setChecked(True)
        self.difference = DifferenceBox()
        self.inner = Choice("Kind of inner run")
        self.inner.setMinimumContentsLength(18)
        self.charts = QTabWidget()
        self.charts.setAccessibleName("Charts")
        for chart, options in (
            (self.traces, [self.difference, self.by_calls]),
            (self.calls, [self.log]),
            (self.value, []),
            (self.trials, [self.inner]),
        ):
            self.charts.addTab(chart, chart.title)
            chart.caption.clear()
            for option in options:
                chart.heading.insertWidget(0, option)
                changed = option.activated if isinstance(option, Choice) else option.toggled
                changed.connect(chart.refresh)

        under = row(self.subset)
        under.addWidget(self._footer, 1)
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.setObjectName("compare")
        for part in (self.score_view, holding(column(self.list_view, under)), self.charts):
            self.splitter.addWidget(part)
        for place in (1, 2):  # the scoreboard keeps its height when a message takes some
            self.splitter.setStretchFactor(place, 1)
        self._pages = QStackedWidget()
        hint = "Press Compare to run several algorithms on the problem in the forms."
        self._pages.addWidget(holding(row(STRETCH, label(hint, "muted"), STRETCH)))
        self._pages.addWidget(self.splitter)
        controls = row(self.choose, self.resample.switch, self.start_button)
        controls.addSpacing(12)
        controls.addLayout(self.history_row, 3)
        controls.addWidget(self.against, 2)
        layout = column(controls, self.resample, self.banner, margin=8)
        layout.addWidget(self._pages, 1)
        self.setLayout(layout)
        document.selection_changed.connect(self._mark)
        document.history_changed.connect(self.display)

    def run(self) -> None:
        document = self.document
        document.edit(document.recipe.comparing(self.algorithms))
        # On subsets the measure is another algorithm, so a bound for each would be time lost.
        self.start(document.recipe.changed(sweep=None, bound=document.recipe.resample is None))
        if document.recipe.resample:
            self.charts.setCurrentWidget(self.value)

    def display(self) -> None:
        run = self.shown
        self.entries = [*run.entries, *self._beside(run)] if run else []
        instances = [
            one for one in dict.fromkeys(e.instance for e in self.entries) if one is not None
        ]
        _offer(self.subset, [(f"Subset {one + 1}", one) for one in instances])
        self._listed = [entry for entry in self.entries if entry.instance == self.subset.value]
        self._pages.setCurrentIndex(bool(self.entries))
        rows = self.scores.count
        self.scores.show_entries(self.entries)
        self._fit_scores()
        if self.scores.count != rows:
            self._share_height()
        self.lists.show_entries(self._listed, self.document.catalogue)
        header = self.list_view.horizontalHeader()
        lines = [line for heading in self.lists.headers for line in heading.split("\n")]
        widest = max(map(self.fontMetrics().horizontalAdvance, [*lines, "0" * 18]))
        header.setMinimumSectionSize(min(widest + 12, _WIDEST_NAME))
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        if run:
            key = "● in every list   ○ in some   ◆ in one only"
            if self.entries and self.entries[-1].label.endswith("*)"):
                key += "   * other settings"
            prepared = f"Shared preparation: {run.preparation_seconds:.3f} s"
            self._footer.setText(f"{key}      {prepared}")
        _offer(self.inner, plots.trial_parameters(self._listed))
        self.difference.offer(
            self._listed, bool(self._listed) and plots.winners_overlap(self._listed)
        )
        for chart in (self.traces, self.calls, self.value, self.trials):
            chart.refresh_soon()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._seen:  # only now does it have a height to share
            self._seen = True
            self._share_height()

    def _beside(self, run: RecipeRun) -> list[Entry]:
        """Offer the earlier runs, and give the entries of the one chosen. Subsets stand alone."""
        others = [
            o
            for o in self.history
            if o is not run and not (o.recipe.resample or run.recipe.resample)
        ]
        options = [(f"Beside {self.title_of(other)}", other) for other in others]
        _offer(self.against, [("Alone", None), *options] if options else [])
        if not isinstance(beside := self.against.value, RecipeRun):
            return []
        number, after = self.title_of(beside).split(":")[0], len(run.recipe.algorithms)
        mark = f"run {number}" + "*" * (beside.recipe.problem_key != run.recipe.problem_key)
        return [
            replace(e, label=f"{e.label} ({mark})", place=after + e.place) for e in beside.entries
        ]

    def _set_up_tables(self) -> None:
        self.score_view.setModel(self.scores)
        header = self.score_view.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.score_view.setSortingEnabled(True)
        self.score_view.setIconSize(QSize(12, 12))
        self.score_view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.score_view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.score_view.viewport().installEventFilter(self)
        self.list_view.setModel(self.lists)
        self.list_view.setSelectionBehavior(self.list_view.SelectionBehavior.SelectItems)
        self.list_view.setSelectionMode(self.list_view.SelectionMode.SingleSelection)
        self.list_view.selectionModel().currentChanged.connect(self._select)

    def _fit_scores(self) -> None:
        """Qt would leave room for a sort arrow in every column, at the cost of the names."""
        header, measure = self.score_view.horizontalHeader(), self.fontMetrics().horizontalAdvance
        view = self.score_view
        widths = [
            max(measure(name) + 12, view.sizeHintForColumn(place) + 4)
            for place, name in enumerate(self.scores.headers)
        ]
        widths[0] = max(min(widths[0], _WIDEST_NAME), view.viewport().width() - sum(widths[1:]))
        for place, width in enumerate(widths):
            header.resizeSection(place, width)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:  # of the scoreboard's viewport
            self._fit_scores()
        return False

    def _share_height(self) -> None:
        """The scoreboard gets room for its rows, as far as it leaves enough for the charts."""
        view, total = self.score_view, self._pages.height()
        needed = view.horizontalHeader().sizeHint().height() + view.verticalHeader().length() + 4
        scores = min(needed, round(total * _MOST_FOR_SCORES))
        charts = max(round((total - scores) * _CHARTS_SHARE), _LEAST_FOR_CHARTS)
        self.splitter.setSizes([scores, max(total - scores - charts, 1), charts])

    def _select(self, index: QModelIndex) -> None:
        if (item := self.lists.item(index.row(), index.column())) is not None:
            self.document.select([item])

    def _mark(self) -> None:
        self.lists.marked = set(self.document.selection)
        self.lists.repaint()
        self.traces.refresh()

    def _draw_traces(self, chart: Chart) -> None:
        if self._listed:
            document, by_calls = self.document, self.by_calls.isChecked()
            marks = (document.catalogue, document.selection, document.select)
            relative = self.difference.wanted
            plots.draw_winners(chart, self._listed, *marks, by_calls=by_calls, relative=relative)

    def _draw_calls(self, chart: Chart) -> None:
        if self._listed:
            plots.draw_calls(chart, self._listed, self.log.isChecked())

    def _draw_value(self, chart: Chart) -> None:
        chart.caption.setText(self.scores.board.caption)
        if self.subset.value is not None:
            sweep_plots.draw_mean_ratios(chart, self.entries)
        elif self.entries:
            plots.draw_value_against_calls(chart, self.entries)

    def _draw_trials(self, chart: Chart) -> None:
        if isinstance(parameter := self.inner.value, str):
            plots.draw_trials(chart, self._listed, parameter)


def _offer(choice: Choice, options: Sequence[tuple[str, object]]) -> None:
    """New options, with what was chosen still chosen. A choice of nothing is hidden."""
    before = choice.value
    choice.offer(options)
    choice.setCurrentIndex(next((n for n, (_, one) in enumerate(options) if one == before), 0))
    choice.setVisible(bool(options))


_NO_TRIALS = "Density searches, repeats and runs over several ℓ show each of their inner runs here."
