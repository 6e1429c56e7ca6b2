"""A run's figures as a table to read: in the window, the terminal, LaTeX or Markdown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from submod_gui.data import counted
from submod_gui.study import wording
from submod_gui.study.markup import latex_text, markdown_text
from submod_gui.study.research.paired_statistics import (
    CONFIDENCE,
    PairedComparison,
    by_point,
    paired_comparisons,
    reference,
)
from submod_gui.study.research.running import Entry

_DIGITS = 5  # of the best value; the others get as many decimals


class ScoreCell(NamedTuple):
    """A cell's `text`, and the `number` by which it is sorted."""

    number: float
    text: str


_NONE = ScoreCell(math.inf, "–")


@dataclass(frozen=True)
class ScoreTable:
    """A scoreboard. `columns` maps each heading to its explanation; an entry names its row."""

    columns: dict[str, str]
    rows: list[tuple[Entry, list[ScoreCell]]]
    caption: str = ""

    @property
    def lines(self) -> list[list[str]]:
        """The headings and then each row, as text."""
        swept = any(entry.at is not None for entry, _ in self.rows)
        lines = [["Algorithm", *["At"] * swept, *self.columns]]
        for entry, figures in self.rows:
            at = [wording.number(entry.at or 0)] * swept
            lines.append([entry.label, *at, *(figure.text for figure in figures)])
        return lines


_ONCE = {
    "Value": "The objective's value. For repeats: the best, then the mean ± the spread.",
    "Of best": "As a share of the best value in this table.",
    "Of bound": "As a share of the upper bound: the list is at least this near the optimum.",
    "Random": "The share of the same bound that a random list gets, on average, under these rules.",
    "Size": "The number of items in the list.",
    "Value calls": "Marginal gains asked for.",
    "Indep. calls": "Independence checks asked for.",
    "Moves": "Adds, drops and swaps that Best weighed in closed form. They are not oracle calls.",
    "Time (s)": "Without the preparation that all share.",
    "Guarantee": "The optimum is proven to be at most this many times the value.",
}
_RESAMPLED = {
    "Mean ratio": "Its value over the reference's on the same subset, averaged.",
    f"{CONFIDENCE:.0%} interval": "Student's, for the mean ratio over subsets of this table.",
    "Wins": "Subsets on which it beat the reference.",
    "Ties": "Subsets on which it equalled the reference.",
    "Losses": "Subsets on which the reference beat it.",
    "Value": "Its mean value.",
    "Calls": "Value and independence calls of one run, on average.",
    "Moves": "Adds, drops and swaps weighed in closed form, on average. They are not oracle calls.",
    "Time (s)": "Of one run, on average, without the preparation that all share.",
}


def scoreboard(entries: Sequence[Entry]) -> ScoreTable:
    """A row for each result; or, with subsets, for each algorithm over all of them."""
    top = max((abs(entry.result.value) for entry in entries), default=0.0) or 1.0
    decimals = min(max(_DIGITS - 1 - math.floor(math.log10(top)), 0), 12)
    if not entries or entries[0].instance is None:
        rows = [(e, _once(e, peers, decimals)) for peers in by_point(entries) for e in peers]
        return _table(_ONCE, rows)
    found = [one for peers in by_point(entries) for one in paired_comparisons(peers)]
    count = len({entry.instance for entry in entries})
    caption = f"Against {reference(entries).label}, on {counted(count, 'subset')}."
    return _table(_RESAMPLED, [(s.entries[0], _resampled(s, decimals)) for s in found], caption)


def _table(
    columns: dict[str, str], rows: list[tuple[Entry, list[ScoreCell]]], caption: str = ""
) -> ScoreTable:
    """The table, without its column of moves if no algorithm weighed any."""
    place = list(columns).index("Moves")
    if not any(cells[place].number for _, cells in rows):
        columns = {heading: text for heading, text in columns.items() if heading != "Moves"}
        rows = [(entry, cells[:place] + cells[place + 1 :]) for entry, cells in rows]
    return ScoreTable(columns, rows, caption)


def _with_a_decimal(percentage: str) -> str:
    """Write 97% as 97.0%, so that a column's digits line up."""
    return percentage if "." in percentage else percentage.replace("%", ".0%")


def _counted(number: float) -> ScoreCell:
    return ScoreCell(number, f"{number:,.0f}")


def _of_bound(value: float | None, bound: float | None) -> ScoreCell:
    if value is None or not bound:
        return _NONE
    return ScoreCell(value / bound, _with_a_decimal(wording.percent_at_least(value / bound)))


def _once(entry: Entry, peers: Sequence[Entry], decimals: int) -> list[ScoreCell]:
    one, best = entry.result, max(peer.result.value for peer in peers)
    value = f"{one.value:,.{decimals}f}"
    if one.spread:
        fewer = max(decimals - 1, 0)
        value += f" ({one.mean:,.{fewer}f} ± {one.spread:,.{fewer}f})"
    share = 1.0 if one.value == best else one.value / best if best > 0 else None
    ratio = one.guarantee or one.expected_guarantee
    return [
        ScoreCell(one.value, value),
        _NONE if share is None else ScoreCell(share, f"{share:.1%}"),
        _of_bound(one.value, one.upper_bound),
        _of_bound(one.baseline, one.upper_bound),
        *map(_counted, (len(one.items), one.value_calls, one.independence_calls, one.moves)),
        ScoreCell(one.seconds, f"{one.seconds:.3f}"),
        ScoreCell(ratio, wording.ratio_at_most(ratio) + " avg" * (not one.guarantee))
        if ratio
        else _NONE,
    ]


def _resampled(one: PairedComparison, decimals: int) -> list[ScoreCell]:
    ratio, margin, interval = one.ratio, one.margin, _NONE
    if ratio is not None and margin is not None:
        interval = ScoreCell(ratio - margin, f"{ratio - margin:.4f} to {ratio + margin:.4f}")
    return [
        _NONE if ratio is None else ScoreCell(ratio, f"{ratio:.4f}"),
        interval,
        *map(_counted, (one.wins, one.ties, one.losses)),
        ScoreCell(one.value, f"{one.value:,.{decimals}f}"),
        _counted(one.calls),
        _counted(one.moves),
        ScoreCell(one.seconds, f"{one.seconds:.3f}"),
    ]


def latex(entries: Sequence[Entry]) -> str:
    """The scoreboard as a LaTeX `tabular` that needs no package."""
    board = scoreboard(entries)
    head, *rows = (" & ".join(latex_text(cell) for cell in line) + r" \\" for line in board.lines)
    lines = [f"% {latex_text(board.caption)}"] * bool(board.caption)
    lines.append(rf"\begin{{tabular}}{{l{'r' * (len(board.lines[0]) - 1)}}}")
    return "\n".join([*lines, r"\hline", head, r"\hline", *rows, r"\hline", r"\end{tabular}", ""])


def markdown(entries: Sequence[Entry]) -> str:
    """The scoreboard as a Markdown table."""
    board = scoreboard(entries)
    head, *rows = ([markdown_text(cell) for cell in line] for line in board.lines)
    rule = ["---", *["---:"] * (len(head) - 1)]
    table = "".join(f"| {' | '.join(line)} |\n" for line in (head, rule, *rows))
    return f"{table}\n{markdown_text(board.caption)}\n" if board.caption else table
