"""The Sweep tab: the algorithms over a range of one number."""

from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from submod_gui.errors import InputError
from submod_gui.study.recipe import Recipe, Sweep
from submod_gui.study.recipe.repeated_runs import check_points
from submod_gui.study.research.experiments import Experiment, experiments, tight_example
from submod_gui.study.research.running import Entry
from submod_gui.study.research.sweep_parameters import SweepParameter, sweep_parameters, with_number
from submod_gui.study.wording import number
from submod_gui.ui.charts import plots, sweep_plots
from submod_gui.ui.charts.chart import Chart
from submod_gui.ui.charts.difference import DifferenceBox
from submod_gui.ui.document import Document
from submod_gui.ui.items.table import ItemTable, main_fields
from submod_gui.ui.kit.layout import Flow, column, holding, row
from submod_gui.ui.kit.number_box import NumberBox
from submod_gui.ui.kit.pickers import Dialog
from submod_gui.ui.kit.widgets import Choice, action, button, label, menu_button
from submod_gui.ui.tabs.run_tab import RunTab


class SweepTab(RunTab):
    """Plots each algorithm's value and oracle calls against the number that is varied."""

    sweeps = True
    list_chosen = Signal()
    example_chosen = Signal(object)
    """A recipe that brings a table of its own, for the window to open."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._synced: Sweep | None = None
        self._typed = False
        self._awaited: Recipe | None = None
        self.parameter = Choice("Number to vary")
        self.parameter.activated.connect(self._suggest_range)
        self.low, self.high = NumberBox("From"), NumberBox("To")
        self.points = NumberBox("Points", lowest=2)
        for box in (self.low, self.high, self.points):
            box.edited.connect(self._note_typing)
            box.setFixedWidth(72)
        self.start_button = button("Sweep", self.run, "Run the ticked algorithms at each point")
        self.presets, self._menu = menu_button("The paper's experiments")
        self.by_solutions = QCheckBox("A line for each ℓ")
        hint = "Choose a number to vary and press Sweep, or pick one of the paper's experiments."
        self.values = Chart("Value", partial(self._draw, False), hint)
        self.calls = Chart("Oracle calls", partial(self._draw, True))
        self.values.heading.insertWidget(1, self.by_solutions)
        self.difference = DifferenceBox()
        self.difference.toggled.connect(self.display)
        self.values.heading.insertWidget(1, self.difference)
        self.calls.heading.insertWidget(1, label("Click a point to see its list", "muted"))
        self.by_solutions.hide()
        self.by_solutions.toggled.connect(self.display)

        self.parameter.setMinimumContentsLength(34)
        first = Flow(self.presets, self.choose, self.resample.switch, self.history_row)
        span = row(label("from"), self.low, label("to"), self.high)
        points = row(label("in"), self.points, label("points"))
        varied = row(label("Vary"), self.parameter)
        second = Flow(*map(holding, (varied, span, points)), self.start_button)
        layout = column(first, second, self.resample, self.banner, margin=8)
        layout.addWidget(self.values, 3)
        layout.addWidget(self.calls, 2)
        self.setLayout(layout)
        document.opened.connect(self._offer_experiments)
        document.opened.connect(self._sweep_example)
        document.recipe_changed.connect(self._show_recipe)

    def run(self) -> None:
        document = self.document
        try:
            recipe = document.recipe.comparing(self.algorithms).changed(sweep=self._sweep())
        except InputError as error:
            self.refuse(error)
            return
        document.edit(recipe)
        self.start(recipe)

    def run_experiment(self, preset: Experiment) -> None:
        self.document.edit(preset.applied_to(self.document.recipe))
        self.start(self.document.recipe)

    def display(self) -> None:
        entries = self.shown.entries if self.shown else ()
        several = any(kind == "solutions" for _, kind in plots.trial_parameters(entries))
        self.by_solutions.setVisible(several)
        self.calls.setVisible(bool(entries))
        compared = () if self._by_solutions else entries
        self.difference.offer(compared, bool(compared) and sweep_plots.sweep_overlaps(compared))
        self.values.refresh_soon(200 if self.worker.busy else 15)
        self.calls.refresh_soon(300 if self.worker.busy else 15)

    @property
    def _by_solutions(self) -> bool:
        return self.by_solutions.isChecked() and not self.by_solutions.isHidden()

    def _sweep(self) -> Sweep:
        parameter, known = self.parameter.value, self.document.recipe.sweep
        if not isinstance(parameter, SweepParameter):
            raise InputError("There is no number to vary.")
        if known and known.path == parameter.path and not self._typed:
            return known
        low, high, points = self.low.value, self.high.value, self.points.value
        if not (isinstance(low, int | float) and isinstance(high, int | float)):
            raise InputError("Give a number for both ends of the sweep.")
        spaced = np.linspace(low, high, check_points(points)).tolist()
        values = [round(value) if parameter.whole else float(f"{value:.9g}") for value in spaced]
        return Sweep.parse({"path": parameter.path, "values": list(dict.fromkeys(values))})

    def _note_typing(self) -> None:
        self._typed = True

    def _suggest_range(self) -> None:
        if isinstance(parameter := self.parameter.value, SweepParameter):
            low, high = (
                round(end) if parameter.whole else end for end in (parameter.low, parameter.high)
            )
            self._show_range(low, high, min(11, int(high - low) + 1) if parameter.whole else 11)
            self._typed = True

    def _show_range(self, *numbers: float) -> None:
        for box, value in zip((self.low, self.high, self.points), numbers, strict=True):
            box.show_value(value)

    def _show_recipe(self) -> None:
        recipe, before = self.document.recipe, self.parameter.value
        found, sweep = sweep_parameters(recipe.comparing(self.algorithms)), recipe.sweep
        self.parameter.offer((parameter.label, parameter) for parameter in found)
        if sweep and sweep != self._synced:
            self.parameter.choose(
                next(parameter for parameter in found if parameter.path == sweep.path)
            )
            self._show_range(sweep.values[0], sweep.values[-1], len(sweep.values))
            self._typed = False
        elif same := [
            d for d in found if isinstance(before, SweepParameter) and d.label == before.label
        ]:
            self.parameter.choose(same[0])
        else:
            self._suggest_range()
        self._synced = sweep

    def _offer_experiments(self) -> None:
        self._menu.clear()
        for preset in experiments(self.document.catalogue):
            start = partial(self.run_experiment, preset)
            self._menu.addAction(action(self._menu, preset.title, start, tip=preset.hint))
        tip = "Opens a table of its own, on which no number of rounds helps RepeatedGreedy"
        title = "The tight example for RepeatedGreedy"
        self._menu.addAction(action(self._menu, title, self._open_tight_example, tip=tip))

    def _open_tight_example(self) -> None:
        self._awaited = tight_example()
        self.example_chosen.emit(self._awaited)

    def _sweep_example(self) -> None:
        awaited, self._awaited = self._awaited, None
        if awaited == self.document.recipe:
            self.start(self.document.recipe)

    def _draw(self, calls: bool, chart: Chart) -> None:
        if not (self.shown and self.shown.entries and (sweep := self.shown.recipe.sweep)):
            return
        entries = self.shown.entries
        swept = next(d.label for d in sweep_parameters(self.shown.recipe) if d.path == sweep.path)
        if self._by_solutions:
            sweep_plots.draw_by_solutions(chart, entries, swept, calls)
        elif calls:
            sweep_plots.draw_calls(chart, entries, swept, self.open_point)
        else:
            sweep_plots.draw_values(chart, entries, swept, self.open_point, self.difference.wanted)

    def open_point(self, entry: Entry) -> None:
        if not (self.shown and self.shown.recipe.sweep and entry.at is not None):
            return
        document, run, result = self.document, self.shown, entry.result
        recipe = with_number(self.settings_of(run), self.shown.recipe.sweep.path, entry.at)
        recipe = recipe.changed(list_algorithm=recipe.algorithms[entry.place])
        dialog = Dialog(self, "A point of the sweep", "Make it my list")
        table = ItemTable("The list at this point")
        table.show_items(result.items, main_fields(document.catalogue))
        where = number(entry.at) + (" on the first subset" if entry.instance is not None else "")
        heading = (
            f"{entry.label} at {where}: value {number(result.value)}, {len(result.items)} picks"
        )
        dialog.lay_out(label(heading, "heading", wrap=True), table)
        dialog.resize(820, 480)
        # A subset's list keeps the limits, but its proofs are about that subset alone.
        kept = result if entry.instance is None and not run.outdated else None
        dialog.accepted.connect(lambda: document.edit(recipe, kept=kept))
        dialog.accepted.connect(self.list_chosen)
        dialog.open()
