"""The Compare tab: several algorithms on the same problem."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QModelIndex, QObject, QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHeaderView, QSplitter, QStackedWidget, QTabWidget

from submod_gui.study.research.ready_problems import ReadyProblem
from submod_gui.study.research.running import Entry, RecipeRun
from submod_gui.ui.charts import call_plots, plots, sweep_plots
from submod_gui.ui.charts.chart import Chart
from submod_gui.ui.charts.difference import DifferenceBox
from submod_gui.ui.document import Document
from submod_gui.ui.kit.layout import Flow, column, holding
from submod_gui.ui.kit.widgets import Choice, Line, button, table_view
from submod_gui.ui.tabs.compare_guide import CompareGuide
from submod_gui.ui.tabs.compare_tables import ScoreboardModel, SideBySideModel
from submod_gui.ui.tabs.run_tab import RunTab

_MOST_FOR_SCORES, _LEAST_FOR_RESULTS = 0.4, 230
_WIDEST_NAME = 280
_PICKS, _CALLS, _BUDGET = "Against picks", "Against oracle calls", "Against budget spent"
_STAGES, _CUMULATIVE, _TOTALS = "Stage by stage", "Pick by pick", "Totals"
_CALLS_CAPTIONS = {
    _STAGES: "Point at a stage for its name and its calls",
    _CUMULATIVE: "A dot is the whole run's total",
    _TOTALS: "",
}
_PHASES_CAPTION = "Moves are weighed in closed form, and are not oracle calls"


class CompareTab(RunTab):
    """A scoreboard, above tabs of charts and of the lists side by side."""

    sweeps = False

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.entries: list[Entry] = []
        self._seen, self._wanted_axis = False, ""
        self._budget: plots.TraceAxis | None = None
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

        self.guide = CompareGuide(self, document)
        self.guide.chosen.connect(self.run_ready_problem)
        self._build_charts()
        self.lists_page = holding(column(self.list_view, self._footer))
        self.charts.addTab(self.lists_page, "Lists")
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.setObjectName("compare")
        self.splitter.addWidget(self.score_view)
        self.splitter.addWidget(self.charts)
        self.splitter.setStretchFactor(1, 1)  # the scoreboard keeps its height under a message
        self._pages = QStackedWidget()
        self._pages.addWidget(self.guide.start_page)
        self._pages.addWidget(self.splitter)
        # Or the page that is not showing would set the tab's least height.
        self._pages.setMinimumHeight(_LEAST_FOR_RESULTS)
        self.against.setMinimumContentsLength(12)
        running = (self.choose, self.resample.switch, self.start_button)
        controls = Flow(
            self.guide.menu_button, *running, self.history_row, self.against, self.subset
        )
        layout = column(controls, self.resample, self.banner, self.guide.note, margin=8)
        layout.addWidget(self._pages, 1)
        self.setLayout(layout)
        document.opened.connect(self._offer_problems)
        document.selection_changed.connect(self._mark)
        document.history_changed.connect(self.display)

    def _build_charts(self) -> None:
        self.traces = Chart("Objective traces", self._draw_traces)
        self.calls = Chart("Oracle calls", self._draw_calls)
        self.value = Chart("Value against calls", self._draw_value)
        self.trials = Chart("Inner runs", self._draw_trials, _NO_TRIALS)
        self.x_axis, self.calls_view = Choice("Horizontal axis"), Choice("View of the calls")
        self.x_axis.activated.connect(self._offer_difference)
        self.log, self.difference = QCheckBox("Log scale"), DifferenceBox()
        self.log.setChecked(True)
        self.inner = Choice("Kind of inner run")
        self.charts = QTabWidget()
        self.charts.setAccessibleName("Charts")
        for chart, options in (
            (self.traces, [self.difference, self.x_axis]),
            (self.value, []),
            (self.calls, [self.log, self.calls_view]),
            (self.trials, [self.inner]),
        ):
            self.charts.addTab(chart, chart.title)
            chart.caption.clear()
            chart.caption.setObjectName("muted")
            chart.heading.setContentsMargins(0, 4, 0, 2)
            for option in options:
                chart.heading.insertWidget(0, option)
                if isinstance(option, Choice):
                    option.setMinimumContentsLength(17)
                    option.activated.connect(chart.refresh)
                elif isinstance(option, QCheckBox):
                    option.toggled.connect(chart.refresh)

    def run_ready_problem(self, problem: ReadyProblem) -> None:
        """Put the problem in the forms as one step of undo, run it, and turn to its chart."""
        recipe = problem.applied_to(self.document.recipe)
        self.document.edit(recipe.comparing(recipe.algorithms))
        self.start(self.document.recipe.changed(bound=True), after_list=True)
        on_budget = problem.chart == "value against budget"
        self._wanted_axis = _BUDGET if on_budget else _PICKS
        self.charts.setCurrentWidget(self.traces if on_budget else self.value)

    def subject_of(self, run: RecipeRun) -> str:
        problem = self.guide.problem_of(run)
        return problem.title if problem else super().subject_of(run)

    def run(self) -> None:
        document, self._wanted_axis = self.document, ""
        document.edit(document.recipe.comparing(self.algorithms))
        # On subsets the measure is another algorithm, so a bound for each would be time lost.
        self.start(document.recipe.changed(sweep=None, bound=document.recipe.resample is None))
        if document.recipe.resample:
            self.charts.setCurrentWidget(self.value)

    def display(self) -> None:
        run = self.shown
        if run is None:
            _offer(self.against, [])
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
        self._budget = None
        if run and not run.outdated:
            self._budget = plots.budget_axis(run.recipe, self.document.catalogue)
        _offer(
            self.x_axis,
            [(text, text) for text in (_PICKS, _CALLS, *[_BUDGET] * bool(self._budget))],
        )
        if self._wanted_axis and run and run is self._live:  # the first results of a ready problem
            self.x_axis.choose(self._wanted_axis)
            self._wanted_axis = ""
        phased = [(f"{e.label} by phase", e.place) for e in self._listed if e.result.phases]
        _offer(self.calls_view, [*((view, view) for view in _CALLS_CAPTIONS), *phased])
        self._offer_difference()
        self._comment()
        for chart in (self.traces, self.calls, self.value, self.trials):
            chart.refresh_soon()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.guide.offer()
        self._comment()
        self._list_runs()
        if not self._seen:  # only now does it have a height to share
            self._seen = True
            self._share_height()

    def _offer_problems(self) -> None:
        self.guide.forget_table()
        if self.isVisible():
            self.guide.offer()

    def _comment(self) -> None:
        run = self.shown
        finished = run and not run.recipe.resample and any(one is run for one in self.history)
        self.guide.comment_on(run, run.entries if run and finished else ())

    def _offer_difference(self) -> None:
        """Differences are taken pick by pick, which would mislead on an axis of the budget."""
        entries = [] if self.x_axis.value == _BUDGET else self._listed
        self.difference.offer(entries, bool(entries) and plots.winners_overlap(entries))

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
            max(measure(name) + 9, view.sizeHintForColumn(place) + 1)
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
        if view.horizontalHeader().length() > view.width():
            needed += view.horizontalScrollBar().sizeHint().height()
        scores = min(needed, round(total * _MOST_FOR_SCORES))
        self.splitter.setSizes([scores, total - scores])

    def _select(self, index: QModelIndex) -> None:
        if (item := self.lists.item(index.row(), index.column())) is not None:
            self.document.select([item])

    def _mark(self) -> None:
        self.lists.marked = set(self.document.selection)
        self.lists.repaint()
        self.traces.refresh()

    def _draw_traces(self, chart: Chart) -> None:
        if self._listed:
            document, relative = self.document, self.difference.wanted
            marks = (document.catalogue, document.selection, document.select)
            axes = {_CALLS: plots.CALLS, _BUDGET: self._budget}
            against = axes.get(str(self.x_axis.value)) or plots.PICKS
            plots.draw_winners(chart, self._listed, *marks, against=against, relative=relative)

    def _draw_calls(self, chart: Chart) -> None:
        view = self.calls_view.value
        phased = next((entry for entry in self._listed if entry.place == view), None)
        self.log.setVisible(view == _TOTALS)
        chart.caption.setText(_CALLS_CAPTIONS.get(str(view), _PHASES_CAPTION))
        if phased:
            call_plots.draw_phases(chart, phased.result, axis=True)
        elif self._listed and view == _TOTALS:
            call_plots.draw_totals(chart, self._listed, self.log.isChecked())
        elif self._listed:
            draw = call_plots.draw_stages if view == _STAGES else call_plots.draw_cumulative
            draw(chart, self._listed)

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
