"""How the list was found: its trace and oracle calls, in a pane that folds."""

from collections.abc import Sequence

from PySide6.QtCore import QSettings

from submod_gui.core import Trace
from submod_gui.data import counted
from submod_gui.study.research.call_stages import total_calls
from submod_gui.study.research.running import Entry
from submod_gui.study.results.answer import Answer
from submod_gui.ui.charts import call_plots, plots
from submod_gui.ui.charts.chart import Chart
from submod_gui.ui.document import Document
from submod_gui.ui.kit.layout import holding, row
from submod_gui.ui.kit.widgets import Fold

_SETTING = "layout/how it was found"


class ListCharts(Fold):
    def __init__(self, document: Document) -> None:
        charts = row()
        super().__init__("How it was found", holding(charts))
        self._document = document
        self._growing: Sequence[Trace] = ()
        self._shown: Answer | None = None
        waiting = "The chart appears with the list."
        self.trace = Chart("Objective trace", self._draw_trace, waiting, side_legend=False)
        self.calls = Chart("Oracle calls", self._draw_calls, waiting, side_legend=False)
        self.trials = Chart("Inner runs", self._draw_trials, side_legend=False)
        for chart in (self.trace, self.trials, self.calls):
            chart.setMinimumWidth(150)
            charts.addWidget(chart, 1)
        self.trials.hide()
        self.toggle.setChecked(bool(QSettings().value(_SETTING, True, bool)))
        self.toggle.clicked.connect(self._remember)
        document.answer_changed.connect(self._show)
        document.traces_grew.connect(self._grow)
        document.selection_changed.connect(self._mark_selection)

    def _remember(self, unfolded: bool) -> None:
        QSettings().setValue(_SETTING, unfolded)

    def _show(self) -> None:
        document, answer = self._document, self._document.answer
        if answer is not self._shown or answer is None:
            self._shown, self._growing = answer, ()
            self.trials.setVisible(bool(plots.trial_parameters(self._entries)))
        elif self._growing and not document.busy:
            self._growing = ()
        elif self._growing:
            return
        # The list comes first: its charts wait for the search, and then take turns.
        settled = not document.busy or (document.current and not document.current.provisional)
        for turn, chart in enumerate((self.trace, self.calls, self.trials)):
            chart.refresh_debounced((80 if settled else 800) + 120 * turn)

    def _mark_selection(self) -> None:
        self.trace.refresh_debounced(100)

    def _grow(self, traces: Sequence[Trace]) -> None:
        self._growing = traces
        self.trace.refresh()

    @property
    def _entries(self) -> list[Entry]:
        if (answer := self._shown) is None:
            return []
        return [Entry(answer.question.recipe.chosen.algorithm.title, 0, answer.result)]

    def _draw_trace(self, chart: Chart) -> None:
        document = self._document
        result = self._shown.result if self._shown and not self._growing else None
        if traces := result.traces if result else self._growing:
            kind = result.algorithm if result else document.recipe.chosen.kind
            marks = (document.selection, document.select)
            plots.draw_candidates(chart, traces, result, kind, document.catalogue, *marks)

    def _draw_calls(self, chart: Chart) -> None:
        if self._shown:
            result = self._shown.result
            chart.caption.setText(counted(total_calls(result), "oracle call"))
            call_plots.draw_own_calls(chart, result)
        else:
            chart.caption.setText(chart.title)

    def _draw_trials(self, chart: Chart) -> None:
        for _, parameter in plots.trial_parameters(self._entries)[:1]:
            plots.draw_trials(chart, self._entries, parameter)
