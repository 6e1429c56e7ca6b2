import pytest

from submod_gui.core import Result
from submod_gui.study.research.paired_statistics import paired_comparisons
from submod_gui.study.research.running import Entry
from submod_gui.study.research.scoreboard import latex, markdown, scoreboard


def entry(label, place, value, instance=None, **more):
    calls = {"value_calls": 1200, "independence_calls": 30, "seconds": 0.5}
    result = Result(
        algorithm=label.lower(), items=(0,), gains=(value,), value=value, **calls, **more
    )
    return Entry(label, place, result, instance=instance)


def test_results_are_paired_with_greedy_on_each_subset():
    from scipy import stats  # slow to import

    pairs = [(11, 10), (20 + 1e-12, 20), (27, 30), (48, 40)]
    entries = [entry("Mine", 0, mine, n) for n, (mine, _) in enumerate(pairs)]
    entries += [entry("Greedy", 1, theirs, n) for n, (_, theirs) in enumerate(pairs)]
    mine, greedy = paired_comparisons([*entries, entry("Mine", 0, 99, 4)])
    assert (mine.wins, mine.ties, mine.losses, greedy.ties) == (2, 1, 1, 4)
    low, high = stats.ttest_1samp([1.1, 1, 0.9, 1.2], 1).confidence_interval(0.95)
    assert (mine.ratio - mine.margin, mine.ratio + mine.margin) == pytest.approx((low, high))
    board = scoreboard(entries)
    assert board.lines[1][:6] == ["Mine", "1.0500", f"{low:.4f} to {high:.4f}", "2", "1", "1"]
    assert board.caption == "Against Greedy, on 4 subsets."


def test_one_subset_has_no_interval_and_a_value_of_nothing_no_ratio():
    assert scoreboard([entry("Greedy", 0, 3, 0)]).lines[1][1:3] == ["1.0000", "–"]
    assert scoreboard([entry("Greedy", 0, 0, 0)]).lines[1][1:3] == ["–", "–"]


@pytest.mark.parametrize(("value", "text"), [(2343110.4, "2,343,110"), (0.0000234, "0.000023400")])
def test_values_are_written_out_and_a_guarantee_is_rounded_up(value, text):
    line = scoreboard([entry("Best", 0, value, guarantee=1.0025)]).lines[1]
    assert (line[1], line[-1]) == (text, "1.01")


def test_a_label_stays_text_in_latex_and_markdown():
    entries = [entry("[A] ℓ=2 & 5%_\\x|<b>\n*", 0, 23.0531)]
    lines = latex(entries).splitlines()
    assert (lines[0], lines[-1]) == (r"\begin{tabular}{lrrrrrrrrr}", r"\end{tabular}")
    label = r"{[}A] $\ell$=2 \& 5\%\_\textbackslash{}x\textbar{}\textless{}b\textgreater{} {*}"
    assert lines[4] == label + r" & 23.053 & 100.0\% & -- & -- & 1 & 1,200 & 30 & 0.500 & -- \\"
    head, rule, row = markdown(entries).splitlines()
    assert row.startswith(r"| \[A\] ℓ=2 & 5%\_\\x\|\<b\> \* | 23.053 |")
    assert head.count(" | ") == rule.count(" | ") == row.count(" | ") == 9


def test_a_random_lists_share_stands_beside_the_bounds_and_moves_apart_from_calls():
    head, row = scoreboard([entry("Best", 0, 9, upper_bound=10, baseline=7, moves=5000)]).lines
    cells = dict(zip(head, row, strict=True))
    assert [cells[name] for name in ("Of bound", "Random")] == ["90.0%", "70.0%"]
    assert [cells[name] for name in ("Value calls", "Moves")] == ["1,200", "5,000"]
    head, row = scoreboard([entry("Best", 0, 9, instance=0, moves=5000)]).lines
    assert [row[head.index(name)] for name in ("Calls", "Moves")] == ["1,230", "5,000"]
    assert "Moves" not in scoreboard([entry("Greedy", 0, 9)]).columns
