"""How a series of runs is drawn: over a sweep, or on many subsets."""

import statistics
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtGui import QColor

from submod_gui.core import Trial
from submod_gui.core.arrays import FloatArray
from submod_gui.study.research import paired_statistics
from submod_gui.study.research.paired_statistics import (
    PairedComparison,
    by_algorithm,
    calls_per_run,
)
from submod_gui.study.research.running import Entry
from submod_gui.study.wording import number
from submod_gui.ui.charts import plots
from submod_gui.ui.charts.chart import Chart, PlotData
from submod_gui.ui.kit.theme import colours, series_colour

_Points = list[list[Entry]]
"""One algorithm's results at each swept value: one, or one for each subset."""


def _points(group: Sequence[Entry]) -> _Points:
    return sorted(paired_statistics.by_point(group), key=lambda point: point[0].at or 0)


def _means(points: _Points, measure: Callable[[Entry], float]) -> list[float]:
    return [statistics.fmean(map(measure, point)) for point in points]


def _value(entry: Entry) -> float:
    return entry.result.mean


def _less_reference(entries: Sequence[Entry]) -> tuple[list[Entry], Callable[[Entry], float]]:
    """The entries at points where the reference has a result, and their value minus its value."""
    place = paired_statistics.reference(entries).place
    theirs = {(e.at, e.instance): _value(e) for e in entries if e.place == place}
    paired = [entry for entry in entries if (entry.at, entry.instance) in theirs]
    return paired, lambda entry: _value(entry) - theirs[entry.at, entry.instance]


def sweep_overlaps(entries: Sequence[Entry]) -> bool:
    paired, less = _less_reference(entries)
    differences: list[FloatArray] = [np.array([*map(less, one)]) for one in by_algorithm(paired)]
    return plots.overlap([[*map(_value, entries)]], differences)


def _point_text(points: _Points, place: int) -> str:
    point = points[place]
    if len(point) == 1:
        return plots.result_text(point, 0)
    value = number(_means([point], _value)[0])
    return f"{point[0].label} at {number(point[0].at or 0)}\nMean {value} on {len(point)} subsets"


def _draw_lines(
    chart: Chart,
    entries: Sequence[Entry],
    measure: Callable[[Entry], float],
    choose: Callable[[Entry], None],
    *,
    spreads: bool,
) -> None:
    groups = by_algorithm(entries)
    styles = plots.styled([group[0] for group in groups])
    for (first, colour, variant), points in zip(styles, map(_points, groups), strict=True):
        x, y = [point[0].at or 0 for point in points], _means(points, measure)
        click = partial(lambda some, place: choose(some[place][0]), points)
        series = PlotData(plots.legend_name(first), x, y, partial(_point_text, points), click)
        chart.line(series, colour, variant=variant, dots=6)
        reach = [
            statistics.stdev(map(measure, point)) if len(point) > 1 else point[0].result.spread
            for point in (points if spreads else ())
        ]
        if any(reach):
            chart.error_bars(x, y, reach, colour)


def draw_values(
    chart: Chart,
    entries: Sequence[Entry],
    swept: str,
    choose: Callable[[Entry], None],
    relative: bool,
) -> None:
    chart.axes(swept, plots.value_axis(entries, relative))
    shown, measure = _less_reference(entries) if relative else (entries, _value)
    _draw_lines(chart, shown, measure, choose, spreads=True)
    bounded = [entry for entry in entries if entry.result.upper_bound is not None and not relative]
    _draw_yardstick(chart, plots.BOUND, bounded, lambda e: e.result.upper_bound or 0.0, 1)
    bounded = [entry for entry in bounded if entry.result.baseline is not None]
    _draw_yardstick(chart, plots.RANDOM, bounded, lambda e: e.result.baseline or 0.0, 2)


def _draw_yardstick(
    chart: Chart, name: str, entries: list[Entry], measure: Callable[[Entry], float], variant: int
) -> None:
    if points := _points(entries):
        series = PlotData(name, [point[0].at for point in points], _means(points, measure))
        chart.line(series, QColor(colours().muted), variant=variant, width=1.2)


def draw_calls(
    chart: Chart, entries: Sequence[Entry], swept: str, choose: Callable[[Entry], None]
) -> None:
    chart.axes(swept, "Oracle calls", log_y=True)
    _draw_lines(chart, entries, lambda entry: calls_per_run(entry.result), choose, spreads=False)


def draw_by_solutions(chart: Chart, entries: Sequence[Entry], swept: str, calls: bool) -> None:
    """A line for each ℓ of the first algorithm that was run as the best over several."""
    chart.axes(swept, "Oracle calls" if calls else "Objective value", log_y=calls)
    for group in by_algorithm(entries):
        lines: dict[float, list[tuple[Entry, Trial]]] = {}
        for entry, *_ in _points(group):
            for trial in entry.result.trials:
                if trial.parameter == "solutions":
                    lines.setdefault(trial.at, []).append((entry, trial))
        for turn, (count, points) in enumerate(lines.items()):
            trials = [trial for _, trial in points]
            y = [t.value_calls + t.independence_calls if calls else t.value for t in trials]
            describe = partial(plots.trial_text, group[0].label, trials)
            series = PlotData(
                f"ℓ = {number(count)}", [entry.at for entry, _ in points], y, describe
            )
            chart.line(series, series_colour(turn), width=1.4, dots=4)
        if lines:
            return


def _comparison_text(one: PairedComparison, _: int) -> str:
    margin = f" ± {one.margin:.4f}" if one.margin else ""
    return (
        f"{one.entries[0].label}\nMean ratio {one.ratio:.4f}{margin}, with {one.calls:,.0f} calls"
        f"\nWon {one.wins}, tied {one.ties}, lost {one.losses}"
    )


def draw_mean_ratios(chart: Chart, entries: Sequence[Entry]) -> None:
    """Each algorithm's mean ratio, with its interval, against its mean calls."""
    chart.axes("Oracle calls", f"Value / {plots.reference_name(entries)}", log_x=True)
    found = [one for one in paired_statistics.paired_comparisons(entries) if one.ratio is not None]
    styles = plots.styled([one.entries[0] for one in found])
    for turn, ((first, colour, _), one) in enumerate(zip(styles, found, strict=True)):
        series = PlotData(first.label, [one.calls], [one.ratio], partial(_comparison_text, one))
        chart.line(series, colour, variant=turn, width=0, dots=11)
        chart.error_bars(series.x, series.y, [one.margin or 0.0], colour)
