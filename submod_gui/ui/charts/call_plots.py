"""Charts of oracle calls: as they add up over a run, in total, and by phase for `best`."""

from collections.abc import Sequence
from itertools import cycle

from PySide6.QtGui import QColor

from submod_gui.core import Result, Trace
from submod_gui.data import counted
from submod_gui.study.research.call_stages import Stage, call_stages, total_calls
from submod_gui.study.research.running import Entry
from submod_gui.ui.charts.canvas import Segment
from submod_gui.ui.charts.chart import Chart, PlotData
from submod_gui.ui.charts.plots import MOST_TRACES, faded, styled
from submod_gui.ui.kit.theme import algorithm_colour, colours

MOVES = "Closed-form moves (not calls)"


def _calls_so_far(name: str, owner: str, trace: Trace) -> PlotData:
    def describe(pick: int) -> str:
        return f"{owner}\n{trace.calls[pick]:,} calls by pick {pick}"

    return PlotData(name, range(len(trace.calls)), trace.calls, describe)


def _rest_of_run(chart: Chart, owner: str, result: Result, last: Trace, colour: QColor) -> None:
    """Dotted rises from 0 to the start of a solution, and from its end to the run's total."""
    picks, total = len(last.items), total_calls(result)
    chart.line(PlotData("", (0, 0), (0, last.calls[0])), colour, variant=2, width=1.2)
    chart.line(PlotData("", (picks, picks), (last.calls[-1], total)), colour, variant=2, width=1.2)
    end = PlotData("", [picks], [total], lambda _: f"{owner}\n{total:,} calls in the whole run")
    chart.line(end, colour, width=0, dots=8)


def _stage_text(stage: Stage) -> str:
    moves = f" + {counted(stage.moves, 'move')}" * bool(stage.moves)
    return f"{stage.name}: {counted(stage.calls, 'call')}{moves}"


def draw_stages(chart: Chart, entries: Sequence[Entry]) -> None:
    """A bar for each algorithm, built up from the calls of each stage of its run."""
    rows = []
    for entry in entries:
        stages, colour = call_stages(entry.result), algorithm_colour(entry.result.algorithm)
        shades = cycle((faded(colour, 150), faded(colour, 80)))
        segments = [
            Segment(stage.name, stage.calls, next(shades), f"{entry.label}\n{_stage_text(stage)}")
            for stage in stages
        ]
        moves = f"\n+ {counted(entry.result.moves, 'move')}" * bool(entry.result.moves)
        rows.append((entry.label, segments, counted(total_calls(entry.result), "call") + moves))
    chart.stacked_bars(rows, "Oracle calls so far")


def draw_cumulative(chart: Chart, entries: Sequence[Entry]) -> None:
    """For each algorithm, the calls made by the time of each pick of its winning solution."""
    chart.axes("Picks", "Oracle calls so far", whole_x=True)
    for entry, colour, variant in styled(entries):
        winner = entry.result.traces[entry.result.winner]
        chart.line(_calls_so_far(entry.label, entry.label, winner), colour, variant=variant)
        _rest_of_run(chart, entry.label, entry.result, winner, colour)


def draw_totals(chart: Chart, entries: Sequence[Entry], log: bool) -> None:
    """Bars for each algorithm's two kinds of call, and apart from them for its moves."""
    results = [entry.result for entry in entries]
    fills = [algorithm_colour(result.algorithm) for result in results]
    groups = [
        ("Value calls", [one.value_calls for one in results], fills),
        ("Independence calls", [one.independence_calls for one in results], [*map(faded, fills)]),
    ]
    if any(moves := [one.moves for one in results]):
        groups.append((MOVES, moves, [faded(QColor(colours().muted), 50)] * len(results)))
    chart.bars([entry.label for entry in entries], groups, "Count", log=log)


def draw_phases(chart: Chart, result: Result, *, axis: bool) -> None:
    """A waterfall of the calls of each phase. Moves are named, but add nothing to a bar."""
    fill = faded(algorithm_colour(result.algorithm), 90)
    texts = [(_stage_text(stage), stage.calls) for stage in call_stages(result)]
    if segments := [Segment(text, calls, fill, text) for text, calls in texts]:
        chart.waterfall(segments, "Oracle calls so far" if axis else "")


def draw_own_calls(chart: Chart, result: Result) -> None:
    """One run in a small chart: solution by solution, or by phase for `best`."""
    if result.phases or not result.traces:
        return draw_phases(chart, result, axis=False)
    chart.axes("Picks", "Calls so far", whole_x=True)
    colour, winner = algorithm_colour(result.algorithm), result.traces[result.winner]
    for trace in [one for one in result.traces if one is not winner][-MOST_TRACES:]:
        chart.line(_calls_so_far("", trace.label, trace), faded(colour), width=1.2)
    chart.line(_calls_so_far("", winner.label, winner), colour)
    last = max(result.traces, key=lambda trace: trace.calls[-1])
    return _rest_of_run(chart, last.label, result, last, colour)
