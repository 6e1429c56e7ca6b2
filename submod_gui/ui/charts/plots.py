"""Charts of the results on one problem: objective traces, value against calls, and inner runs."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from PySide6.QtGui import QColor

from submod_gui.core import Result, Trace, Trial
from submod_gui.core.arrays import FloatArray
from submod_gui.data import Catalogue
from submod_gui.study.research.paired_statistics import calls_per_run, reference, repeats
from submod_gui.study.research.running import Entry
from submod_gui.study.wording import number
from submod_gui.ui.charts.chart import Chart, PlotData
from submod_gui.ui.kit.theme import algorithm_colour, colours

BOUND = "Upper bound"
_MOST_TRACES = 30
_LONGEST_ON_AXIS = 14
_TOLD_APART = 0.03  # of a chart's height: a few times the width of a line
_TRIAL_AXES = {
    "solutions": "Solutions (ℓ)",
    "density": "Density threshold (ρ)",
    "repeat": "Repeat",
    "start": "Starting item",
}
Select = Callable[[Sequence[int]], None]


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
    name: str, owner: str, trace: Trace, catalogue: Catalogue, by_calls: bool, select: Select
) -> PlotData:
    def describe(pick: int) -> str:
        item = f"Pick {pick}: {catalogue.titles[trace.items[pick - 1]]}" if pick else "Start"
        return (
            f"{owner}\n{item}\nValue {number(trace.values[pick])} after {trace.calls[pick]:,} calls"
        )

    x = trace.calls if by_calls else range(len(trace.values))
    return PlotData(
        name, x, trace.values, describe, lambda pick: select(trace.items[pick - 1 : pick])
    )


def _finish_traces(
    chart: Chart, drawn: list[tuple[PlotData, Trace]], bound: float | None, marked: Sequence[int]
) -> None:
    if bound is not None and drawn:
        xs = [x for series, _ in drawn for x in (series.x[0], series.x[-1])]
        chart.horizontal_line(BOUND, bound, (min(xs), max(xs)))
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
    others = [trace for trace in traces if trace is not winner][-_MOST_TRACES:]
    for trace in others:
        name = "" if drawn or result else "Growing"
        drawn.append((_trace_series(name, trace.label, trace, catalogue, False, select), trace))
        chart.line(drawn[-1][0], faded(colour), width=1.2)
    if winner:
        name = f"Winner: {winner.label}" if others else winner.label
        drawn.append((_trace_series(name, winner.label, winner, catalogue, False, select), winner))
        chart.line(drawn[-1][0], colour, dots=5 if len(winner.items) <= 60 else 0)
    _finish_traces(chart, drawn[-1:], result.upper_bound if result else None, marked)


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
    by_calls: bool,
    relative: bool,
) -> None:
    """Each algorithm's winning solution as it grew; if `relative`, less the reference's."""
    chart.axes("Oracle calls" if by_calls else "Picks", value_axis(entries, relative), whole_x=True)
    drawn = []
    for (entry, colour, variant), less in zip(styled(entries), _differences(entries), strict=True):
        trace = _winner(entry)
        series = _trace_series(entry.label, entry.label, trace, catalogue, by_calls, select)
        if relative:
            series.y = less
        drawn.append((series, trace))
        chart.line(series, colour, variant=variant)
    # Traces often lie on top of one another, so each one's end is marked.
    for (series, _), (_, colour, variant) in zip(drawn, styled(entries), strict=True):
        end = PlotData("", series.x[-1:], series.y[-1:])
        chart.line(end, colour, variant=variant, width=0, dots=9)
    _finish_traces(chart, drawn, None if relative else entries[0].result.upper_bound, marked)


def draw_calls(chart: Chart, entries: Sequence[Entry], log: bool) -> None:
    fills = [algorithm_colour(entry.result.algorithm) for entry in entries]
    values = [entry.result.value_calls for entry in entries]
    checks = [entry.result.independence_calls for entry in entries]
    groups = [("Value calls", values, fills), ("Independence calls", checks, [*map(faded, fills)])]
    chart.bars([entry.label for entry in entries], groups, "Oracle calls", log=log)


def draw_own_calls(chart: Chart, result: Result) -> None:
    colour = algorithm_colour(result.algorithm)
    calls = [result.value_calls, result.independence_calls]
    chart.tallies(["Value calls", "Indep. calls"], calls, [colour, faded(colour)])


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
    return "\n".join(lines)


def draw_value_against_calls(chart: Chart, entries: Sequence[Entry]) -> None:
    chart.axes("Oracle calls", "Objective value", log_x=True)
    calls = [calls_per_run(entry.result) for entry in entries]
    for turn, ((entry, colour, _), x) in enumerate(zip(styled(entries), calls, strict=True)):
        series = PlotData(
            legend_name(entry), [x], [entry.result.mean], partial(result_text, [entry])
        )
        chart.line(series, colour, variant=turn, width=0, dots=11)
        chart.error_bars([x], series.y, [entry.result.spread], colour)
    if (bound := entries[0].result.upper_bound) is not None:
        chart.horizontal_line(BOUND, bound, (min(calls) / 1.2, max(calls) * 1.2))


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
