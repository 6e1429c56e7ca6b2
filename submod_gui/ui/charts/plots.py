"""Charts of the results on one problem: objective traces, value against calls, and inner runs."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from submod_gui.core import Result, Trace, Trial
from submod_gui.core.arrays import FloatArray, indices
from submod_gui.data import Catalogue, counted
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.rules import BudgetRule
from submod_gui.study.research.paired_statistics import calls_per_run, reference, repeats
from submod_gui.study.research.running import Entry
from submod_gui.study.wording import number
from submod_gui.ui.charts.chart import Chart, PlotData
from submod_gui.ui.kit.theme import algorithm_colour, colours

BOUND, RANDOM = "Upper bound", "A random list"
MOST_TRACES = 30
_LONGEST_ON_AXIS = 14
_SURELY_LABELLED = 8  # among more points, some may find no room for a label
_TOLD_APART = 0.03  # of a chart's height: a few times the width of a line
_TRIAL_AXES = {
    "solutions": "Solutions (ℓ)",
    "density": "Density threshold (ρ)",
    "repeat": "Repeat",
    "start": "Starting item",
}
Select = Callable[[Sequence[int]], None]


class TraceAxis(NamedTuple):
    """What traces are drawn against. `x` gives a position for each value of a result's trace."""

    title: str
    x: Callable[[Result, Trace], Sequence[float]]


PICKS = TraceAxis("Picks", lambda _, trace: range(len(trace.values)))
CALLS = TraceAxis("Oracle calls", lambda _, trace: trace.calls)


def budget_axis(recipe: Recipe, catalogue: Catalogue) -> TraceAxis | None:
    """How much of the recipe's first budget has been spent, if it has one."""
    rule = next((one for one in recipe.constraints if isinstance(one, BudgetRule)), None)
    if rule is None or rule.column not in catalogue.numeric_columns:
        return None
    timed = rule.column == catalogue.duration_column
    costs = rule.weights(catalogue) * (catalogue.minutes_per_unit if timed else 1)

    def spent(result: Result, trace: Trace) -> list[float]:
        pins = costs[np.setdiff1d(indices(result.items), indices(trace.items))].sum()
        return list(np.cumsum([pins, *costs[indices(trace.items)]]))

    above = f" above {number(rule.free_below)}" * bool(rule.free_below)
    return TraceAxis(f"Budget spent ({'minutes' if timed else rule.column}{above})", spent)


def faded(colour: QColor, alpha: int = 110) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)


def styled(entries: Sequence[Entry]) -> Iterator[tuple[Entry, QColor, int]]:
    """An algorithm always has its own colour; a second use of it gets another dash."""
    uses: Counter[str] = Counter()
    for entry in entries:
        kind = entry.result.algorithm
        yield entry, algorithm_colour(kind), uses[kind]
        uses[kind] += 1


def _trace_series(
    name: str, owner: str, trace: Trace, catalogue: Catalogue, select: Select
) -> PlotData:
    def describe(pick: int) -> str:
        item = f"Pick {pick}: {catalogue.titles[trace.items[pick - 1]]}" if pick else "Start"
        return (
            f"{owner}\n{item}\nValue {number(trace.values[pick])} after {trace.calls[pick]:,} calls"
        )

    x = range(len(trace.values))
    return PlotData(
        name, x, trace.values, describe, lambda pick: select(trace.items[pick - 1 : pick])
    )


def _draw_yardsticks(chart: Chart, result: Result, ends: tuple[float, float]) -> None:
    """The upper bound, and with it a random list's value, which tells what the gap to it means."""
    if result.upper_bound is not None:
        chart.horizontal_line(BOUND, result.upper_bound, ends)
        if result.baseline is not None:
            chart.horizontal_line(RANDOM, result.baseline, ends, variant=2)


def _ring_marked(chart: Chart, drawn: list[tuple[PlotData, Trace]], marked: Sequence[int]) -> None:
    wanted = set(marked)
    points = [
        (series.x[pick], series.y[pick])
        for series, trace in drawn
        for pick, item in enumerate(trace.items, start=1)
        if item in wanted
    ]
    if points:
        x, y = zip(*points, strict=True)
        chart.rings(PlotData("", x, y), QColor(colours().text))


def draw_candidates(
    chart: Chart,
    traces: Sequence[Trace],
    result: Result | None,
    kind: str,
    catalogue: Catalogue,
    marked: Sequence[int],
    select: Select,
) -> None:
    """A line for each candidate solution of one run. `result` is None while they still grow."""
    chart.axes("Picks", "Value", whole_x=True)
    colour = algorithm_colour(kind)
    drawn: list[tuple[PlotData, Trace]] = []
    winner = traces[result.winner] if result else None
    others = [trace for trace in traces if trace is not winner][-MOST_TRACES:]
    for trace in others:
        name = "" if drawn or result else "Growing"
        drawn.append((_trace_series(name, trace.label, trace, catalogue, select), trace))
        chart.line(drawn[-1][0], faded(colour), width=1.2)
    if winner:
        name = f"Winner: {winner.label}" if others else winner.label
        drawn.append((_trace_series(name, winner.label, winner, catalogue, select), winner))
        chart.line(drawn[-1][0], colour, dots=5 if len(winner.items) <= 60 else 0)
    if result and result.upper_bound is not None:
        chart.horizontal_line(BOUND, result.upper_bound, (0, len(traces[result.winner].items)))
    _ring_marked(chart, drawn[-1:], marked)


def _winner(entry: Entry) -> Trace:
    return entry.result.traces[entry.result.winner]


def _differences(entries: Sequence[Entry]) -> list[FloatArray]:
    """Each winner's values less the reference's after as many picks, or after its last."""
    theirs = np.array(_winner(reference(entries)).values)
    values = (np.array(_winner(entry).values) for entry in entries)
    return [own - theirs.take(range(len(own)), mode="clip") for own in values]


def overlap(curves: Sequence[Sequence[float]], differences: Sequence[FloatArray]) -> bool:
    """Whether a curve other than the reference lies so near that it cannot be told from it."""
    height = float(np.ptp(np.concatenate(curves)))
    return sum(float(np.abs(one).max(initial=0)) <= _TOLD_APART * height for one in differences) > 1


def winners_overlap(entries: Sequence[Entry]) -> bool:
    return overlap([_winner(entry).values for entry in entries], _differences(entries))


def reference_name(entries: Sequence[Entry]) -> str:
    """Its label, or just its role where the label is too long for an axis."""
    first = reference(entries)
    if len(first.label) <= _LONGEST_ON_AXIS:
        return first.label
    return "Greedy" if first.result.algorithm == "greedy" else "the first"


def value_axis(entries: Sequence[Entry], relative: bool) -> str:
    return f"Value − {reference_name(entries)}" if relative else "Objective value"


def draw_winners(
    chart: Chart,
    entries: Sequence[Entry],
    catalogue: Catalogue,
    marked: Sequence[int],
    select: Select,
    *,
    against: TraceAxis,
    relative: bool,
) -> None:
    """Each algorithm's winning solution as it grew; if `relative`, less the reference's."""
    chart.axes(against.title, value_axis(entries, relative), whole_x=against in (PICKS, CALLS))
    drawn = []
    for (entry, colour, variant), less in zip(styled(entries), _differences(entries), strict=True):
        trace = _winner(entry)
        series = _trace_series(entry.label, entry.label, trace, catalogue, select)
        series.x = against.x(entry.result, trace)
        if relative:
            series.y = less
        drawn.append((series, trace))
        chart.line(series, colour, variant=variant)
    # Traces often lie on top of one another, so each one's end is marked.
    for (series, _), (_, colour, variant) in zip(drawn, styled(entries), strict=True):
        end = PlotData("", series.x[-1:], series.y[-1:])
        chart.line(end, colour, variant=variant, width=0, dots=9)
    if not relative:
        xs = [x for series, _ in drawn for x in (series.x[0], series.x[-1])]
        _draw_yardsticks(chart, entries[0].result, (min(xs), max(xs)))
    _ring_marked(chart, drawn, marked)


def legend_name(entry: Entry) -> str:
    return f"{entry.label}, mean" if repeats(entry.result) > 1 else entry.label


def result_text(entries: Sequence[Entry], place: int) -> str:
    entry = entries[place]
    result = entry.result
    lines = [entry.label if entry.at is None else f"{entry.label} at {number(entry.at)}"]
    if repeats(result) > 1:
        lines.append(
            f"Mean {number(result.mean)} ± {number(result.spread)}, best {number(result.value)}"
        )
        lines.append(f"{calls_per_run(result):,.0f} calls a run")
    else:
        lines.append(f"Value {number(result.value)} with {calls_per_run(result):,.0f} calls")
    if result.moves:
        lines.append(f"and {result.moves:,} moves weighed in closed form")
    return "\n".join(lines)


def draw_value_against_calls(chart: Chart, entries: Sequence[Entry]) -> None:
    """A labelled point for each algorithm: what it reached, and what that cost."""
    chart.axes("Oracle calls (log scale)", "Objective value", log_x=True)
    calls = [calls_per_run(entry.result) for entry in entries]
    for turn, ((entry, colour, _), x) in enumerate(zip(styled(entries), calls, strict=True)):
        series = PlotData(
            legend_name(entry), [x], [entry.result.mean], partial(result_text, [entry])
        )
        series.in_legend = len(entries) > _SURELY_LABELLED
        chart.line(series, colour, variant=turn, width=0, dots=13)
        chart.error_bars([x], series.y, [entry.result.spread], colour)
    _draw_yardsticks(chart, entries[0].result, (min(calls) / 1.5, max(calls) * 1.5))
    texts = [
        legend_name(e) + f", {counted(len(e.result.items), 'pick')}" * (repeats(e.result) == 1)
        for e in entries
    ]
    chart.labels(PlotData("", calls, [entry.result.mean for entry in entries]), texts)


def trial_parameters(entries: Sequence[Entry]) -> list[tuple[str, str]]:
    """The kinds of inner run that these results hold, as (title, parameter)."""
    held = {trial.parameter for entry in entries for trial in entry.result.trials}
    return [(title, parameter) for parameter, title in _TRIAL_AXES.items() if parameter in held]


def trial_text(owner: str, trials: Sequence[Trial], place: int) -> str:
    trial = trials[place]
    refused = "\nA budget refused an item" if trial.refused else ""
    calls = trial.value_calls + trial.independence_calls
    at = f"{_TRIAL_AXES[trial.parameter]} {number(trial.at)}"
    return f"{owner}\n{at}: value {number(trial.value)}, {calls:,} calls{refused}"


def draw_trials(chart: Chart, entries: Sequence[Entry], parameter: str) -> None:
    """The value at each ℓ, density threshold or repeat that the algorithms tried."""
    by_density = parameter == "density"
    chart.axes(_TRIAL_AXES[parameter], "Value", whole_x=not by_density)
    refused: list[Trial] = []
    for entry, colour, variant in styled(entries):
        found = [trial for trial in entry.result.trials if trial.parameter == parameter]
        if trials := sorted(found, key=lambda trial: trial.at):
            x, y = [trial.at for trial in trials], [trial.value for trial in trials]
            series = PlotData(entry.label, x, y, partial(trial_text, entry.label, trials))
            chart.line(series, colour, variant=variant, width=1.2, dots=7)
            refused += [trial for trial in trials if trial.refused and by_density]
    if refused:
        x, y = [trial.at for trial in refused], [trial.value for trial in refused]
        chart.rings(PlotData("A budget refused an item", x, y), QColor(colours().muted), 12)
