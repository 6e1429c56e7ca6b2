import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage, QPainter, QTextDocument
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QLabel

from submod_gui import plugins
from submod_gui.core.algorithms import ALGORITHMS
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice
from submod_gui.ui.charts.chart import Chart
from submod_gui.ui.charts.items import Axis
from submod_gui.ui.forms.algorithm_form import AlgorithmPicker, AlgorithmsDialog
from submod_gui.ui.kit.grid import Role
from submod_gui.ui.kit.theme import algorithm_colour, apply_theme, colours
from submod_gui.ui.kit.widgets import tooltip
from tests.conftest import film_rows
from tests.plugged import KEYS, unplug

MARKUP = ["A<B test", "<b>Bold</b> & Co"]


@pytest.fixture
def films(tmp_path):
    """Few enough films that bounds and searches take no time."""
    (path := tmp_path / "films.csv").write_text("\n".join(film_rows(30)), encoding="utf-8")
    return path


@pytest.fixture
def researcher(new_user, recipe_file):
    algorithms = [
        {"kind": "greedy", "label": MARKUP[0]},
        {"kind": "simultaneous_greedys", "solutions": [1, 2, 3], "label": MARKUP[1]},
        {"kind": "sample_greedy", "repeats": 5},
        {"kind": "density_search_sgs"},
    ]
    constraints = [
        {"kind": "size", "max": 9},
        {"kind": "budget", "column": "Runtime", "limit": 800},
    ]
    user = new_user(
        recipe_file(objective={"kind": "graph_cut"}, constraints=constraints, algorithms=algorithms)
    )
    user.click(user.window.compare_tab.start_button)
    user.settle()
    return user


def plotted(chart):
    """What pyqtgraph itself holds for each line that is named in the legend."""
    chart.image(1)
    lines = [item for item in chart.plot.vb.addedItems if hasattr(item, "getOriginalDataset")]
    drawn = [series for series in chart.series if not series.is_bars]
    return {
        s.name: item.getOriginalDataset() for s, item in zip(drawn, lines, strict=False) if s.name
    }


def as_read(markup):
    document = QTextDocument()
    document.setHtml(markup)
    return document.toPlainText()


def test_one_comparison_in_every_view(researcher):
    """The checks share a window, since making one takes longer than they do."""
    check_results_equal_runs_alone_and_are_what_is_plotted(researcher)
    researcher.choose(researcher.window.compare_tab.x_axis, "Against picks")
    check_selecting_an_item_marks_it_in_every_column_and_trace(researcher)
    check_a_large_picture_is_the_small_one_enlarged(researcher)
    check_history_marks_old_results_and_puts_their_settings_back(researcher)


def check_results_equal_runs_alone_and_are_what_is_plotted(researcher):
    tab, document = researcher.window.compare_tab, researcher.document
    question, traces = Question(document.dataset, document.recipe), plotted(tab.traces)
    researcher.choose(tab.calls_view, "Totals")
    tab.calls.image(1)
    for place, (entry, choice) in enumerate(
        zip(tab.entries, document.recipe.algorithms, strict=True)
    ):
        result, alone = entry.result, question.solve(choice)
        for name in ("items", "value", "value_calls", "independence_calls"):
            assert getattr(result, name) == getattr(alone, name)
        assert traces[entry.label][1].tolist() == list(result.traces[result.winner].values)
        ends = [item.opts["x1"][place] for item in tab.calls.plot.vb.addedItems]
        assert 10 ** np.array(ends) == pytest.approx(
            [result.value_calls, result.independence_calls]
        )
    assert traces["Upper bound"][1][0] == tab.entries[0].result.upper_bound
    researcher.choose(tab.x_axis, "Against oracle calls")
    assert plotted(tab.traces)[MARKUP[0]][0].tolist() == list(tab.entries[0].result.traces[0].calls)
    researcher.choose(tab.inner, "density")
    tried = sorted((trial.at, trial.value) for trial in tab.entries[3].result.trials)
    assert list(zip(*plotted(tab.trials)["DensitySearchSGS"], strict=True)) == tried
    tab.score_view.sortByColumn(
        tab.scores.headers.index("Value calls"), Qt.SortOrder.DescendingOrder
    )
    calls = [entry.result.value_calls for entry in tab.scores.entries]
    assert calls == sorted(calls, reverse=True)


def check_selecting_an_item_marks_it_in_every_column_and_trace(researcher):
    tab = researcher.window.compare_tab
    researcher.click_cell(tab.list_view, 0, 0)
    item = tab.entries[0].result.items[0]
    holders = [
        (e.result.items.index(item), n) for n, e in enumerate(tab.entries) if item in e.result.items
    ]
    assert len(holders) > 1
    assert all(tab.lists.index(*cell).data(Role.BackgroundRole) for cell in holders)
    assert list(tab.traces.series[-1].x) == [row + 1 for row, _ in holders]


def test_users_text_stays_text(researcher, tmp_path):
    tab = researcher.window.compare_tab
    tab.traces.image(1)
    assert tab.traces.legend_names()[:2] == MARKUP
    for row, text in enumerate(MARKUP):
        assert as_read(tab.scores.index(row, 0).data(Role.ToolTipRole)) == text
        assert as_read(tooltip(tab.traces.series[row].describe(1))).startswith(text)
        tab.traces.axes(text, text)
        assert tab.traces.plot.getAxis("bottom").label.toPlainText().strip() == text
    rows = "".join(f"{text},{text}|Drama,{n}\n" for n, text in enumerate(MARKUP))
    (tmp_path / "markup.csv").write_text(f"Title,Genres,Price\n{rows}")
    researcher.open(tmp_path / "markup.csv")
    window = researcher.window
    window.tabs.setCurrentWidget(window.map_tab)
    researcher.document.select([1])
    researcher.settle()
    assert set(MARKUP) <= set(window.map_tab.map.legend_names())
    assert MARKUP[1] in window.details.title.text()
    assert as_read(window.list_tab.table.model.index(1, 1).data(Role.ToolTipRole)) == MARKUP[1]
    assert {one.textFormat() for one in window.centralWidget().findChildren(QLabel)} == {
        Qt.TextFormat.PlainText
    }


def coloured_pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)
    blue, green, red = pixels.T[:3]
    spread = np.maximum(np.maximum(blue, green), red) - np.minimum(np.minimum(blue, green), red)
    return np.count_nonzero(spread > 60)


def check_no_exported_picture_is_blank(researcher, tmp_path):
    window = researcher.window
    window.resize(1100, 600)
    for tab in range(5):
        window.tabs.setCurrentIndex(tab)
        researcher.settle()
    charts = [
        chart for chart in window.findChildren(Chart) if chart is not window.list_tab.charts.trials
    ]
    assert len(charts) == 11
    for chart in charts:
        chart.save(tmp_path / "chart.png")
        chart.save(tmp_path / "chart.svg")
        chart.copy()
        drawn = QImage(900, 500, QImage.Format.Format_RGB32)
        drawn.fill(0)
        with QPainter(drawn) as painter:
            QSvgRenderer(str(tmp_path / "chart.svg")).render(painter)
        for image in (QImage(tmp_path / "chart.png"), drawn, QGuiApplication.clipboard().image()):
            assert coloured_pixels(image) > 200, chart.title


def check_a_large_picture_is_the_small_one_enlarged(researcher):
    """Legends and lines have sizes of their own, which do not grow with the view."""
    researcher.window.tabs.setCurrentWidget(researcher.window.compare_tab)
    chart = researcher.window.compare_tab.traces
    chart.image()
    QGuiApplication.processEvents()

    def ink(scale):
        grey = chart.image(scale).convertToFormat(QImage.Format.Format_Grayscale8)
        rows = np.frombuffer(grey.constBits(), np.uint8).reshape(grey.height(), -1)
        dark = 255 - rows[:, : grey.width()].astype(float)
        return [part.mean() for part in np.array_split(dark, 6, axis=1)]

    assert min(ink(1)) > 0
    assert ink(3) == pytest.approx(ink(1), rel=0.25)


def check_history_marks_old_results_and_puts_their_settings_back(researcher):
    tab, first = researcher.window.compare_tab, researcher.document.recipe.problem_key
    researcher.type(researcher.window.sidebar.rules.size_box, 4)
    assert "other settings" in tab.banner.message.text()
    researcher.window.commands.run.trigger()
    researcher.settle()
    assert not tab.banner.isVisible() and len(tab.history) == 2
    researcher.choose(tab.against, tab.history[0])
    assert [len(entry.result.items) > 4 for entry in tab.entries] == [False] * 4 + [True] * 4
    researcher.choose(tab.runs, tab.history[0])
    researcher.click(tab.banner.buttons[0])
    assert researcher.document.recipe.problem_key == first
    assert researcher.window.sidebar.rules.size_box.text() == "9"


def test_ticking_algorithms_and_stopping_keeps_the_finished_ones(user):
    tab = user.window.compare_tab
    user.window.tabs.setCurrentWidget(tab)
    user.click(tab.choose)
    dialog = user.dialog(AlgorithmsDialog)
    dialog.list.setCurrentRow(2)
    user.type(dialog.form.boxes["solutions"], "2")
    assert dialog.isVisible()
    user.click(dialog.again)
    user.type(dialog.form.boxes["solutions"], "1-9999")
    user.click(dialog.ok)
    user.qtbot.waitUntil(lambda: len(tab.entries) == 3, timeout=30_000)
    user.window.commands.stop.trigger()
    user.settle()
    assert [entry.label for entry in tab.history[0].entries] == [
        "Best",
        "Greedy",
        "SimultaneousGreedys ℓ=2",
    ]
    assert user.document.recipe.chosen.kind == "best"


def test_a_sweep_is_plotted_exported_and_opens_its_lists(researcher, answers, tmp_path):
    window, tab = researcher.window, researcher.window.sweep_tab
    window.tabs.setCurrentWidget(tab)
    tab.parameter.setCurrentIndex(1)
    for box, value in ((tab.low, 300), (tab.high, 700), (tab.points, 3)):
        researcher.type(box, value)
    researcher.click(tab.start_button)
    researcher.settle()
    entries, lines = tab.shown.entries, plotted(tab.values)
    assert lines[MARKUP[0]][0].tolist() == [300, 500, 700]
    assert lines[MARKUP[0]][1].tolist() == [entry.result.value for entry in entries[::4]]
    assert lines["SampleGreedy repeats=5, mean"][1].tolist() == [
        e.result.mean for e in entries[2::4]
    ]
    for name, count in (("sweep", 12), ("scores", 4), ("lists", None), ("traces", None)):
        answers.append(tmp_path / f"{name}.csv")
        getattr(window.exports, name).trigger()
        researcher.settle()
        with (tmp_path / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        assert rows[0]["Algorithm"] == MARKUP[0] and count in (None, len(rows))
    tab.values.series[1].click(1)
    researcher.click(researcher.dialog().ok)
    assert researcher.items == list(entries[5].result.items)
    assert researcher.editor("budget").form.editors["limit"].text() == "500"
    tab.by_solutions.setChecked(True)
    assert list(plotted(tab.values)) == ["ℓ = 1", "ℓ = 2", "ℓ = 3"]
    check_no_exported_picture_is_blank(researcher, tmp_path)


def check_charts_follow_the_theme(researcher):
    chart, light = researcher.window.compare_tab.traces, algorithm_colour("best")
    apply_theme("Dark")
    try:
        researcher.qtbot.waitUntil(
            lambda: chart.image(1).pixelColor(1, 1).name() == colours().base.lower()
        )
        assert algorithm_colour("best").lightness() > light.lightness()
    finally:
        apply_theme("Light")


def tick(dialog, title):
    (item,) = dialog.list.findItems(title, Qt.MatchFlag.MatchExactly)
    dialog.list.setCurrentItem(item)
    item.setCheckState(Qt.CheckState.Checked)


def test_a_plugin_gets_a_form_and_stands_beside_simultaneous_greedys(plugin, new_user, films):
    plugins.load(plugin)
    user = new_user(films)
    tab = user.window.compare_tab
    user.window.tabs.setCurrentWidget(tab)
    user.click(tab.choose)
    tick(dialog := user.dialog(AlgorithmsDialog), "SimultaneousGreedys")
    dialog.form.switches["lazy"].click()
    tick(dialog, "NoisyGreedy")
    assert list(dialog.form.boxes) == ["noise", "seed"]
    user.type(dialog.form.boxes["noise"], "0.5")
    user.click(dialog.ok)
    user.settle()
    assert {"SimultaneousGreedys lazy=no", "NoisyGreedy noise=0.5"} < set(plotted(tab.traces))
    picker = AlgorithmPicker()
    texts = [picker.itemText(place) for place in range(picker.count())]
    order = ["From the paper", "USM", "Rivals", "FANTOM", "Plug-ins", "NoisyGreedy"]
    assert [text for text in texts if text in order] == order
    assert len({algorithm_colour(kind).name() for kind in ALGORITHMS}) == len(ALGORITHMS)


def test_a_project_shows_its_list_and_runs_without_its_plugin(
    plugin, new_user, recipe_file, answers, tmp_path
):
    plugins.load(plugin)
    user = new_user(recipe_file(**KEYS))
    user.window.compare_tab.run()
    items = user.items
    answers.append(path := tmp_path / "saved.submod")
    user.window.commands.save.trigger()
    user.settle()
    user.window.close_now()
    unplug()
    other = new_user(path)
    tab = other.window.compare_tab
    assert "plug-in mine.py" in other.window.banner.message.text()
    assert other.items == items and [e.label for e in tab.entries] == [
        "NoisyGreedy noise=0.2",
        "SimultaneousGreedys",
    ]
    tab.run()
    other.settle()
    assert "plug-in mine.py" in tab.banner.message.text()
    assert tab.history == [tab.shown] and tab.runs.count() == 1


def test_compare_says_which_algorithms_cannot_take_a_rule(new_user, recipe_file):
    user = new_user(recipe_file(constraints=[{"kind": "size", "min": 5, "max": 5}]))
    tab = user.window.compare_tab
    user.window.tabs.setCurrentWidget(tab)
    assert tab.choose.text() == "Algorithms (1 of 4)…"
    user.click(tab.start_button)
    user.settle()
    assert [entry.label for entry in tab.entries] == ["Best"] and tab.banner.isVisible()
    told = "Greedy, SimultaneousGreedys and RepeatedGreedy cannot honour"
    assert tab.banner.message.text().startswith(told)


def test_subsets_give_ratios_wins_and_a_chart_and_export_as_latex(researcher, answers, tmp_path):
    window, tab = researcher.window, researcher.window.compare_tab
    window.tabs.setCurrentWidget(tab)
    tab.resample.switch.click()
    researcher.type(tab.resample.boxes["share"], 150)
    assert "up to 100%" in tab.resample.error.text()
    researcher.type(tab.resample.boxes["share"], 50)
    researcher.type(tab.resample.boxes["count"], 3)
    researcher.click(tab.start_button)
    researcher.settle()
    assert researcher.document.recipe.resample.share == 0.5 and len(tab.entries) == 12
    means = np.array([entry.result.mean for entry in tab.entries]).reshape(3, 4)
    ratios = (means / means[:, :1]).mean(axis=0)
    assert [y[0] for _, y in plotted(tab.value).values()] == pytest.approx(ratios)
    assert [tab.scores.index(row, 1).data() for row in range(4)] == [f"{r:.4f}" for r in ratios]
    researcher.choose(tab.subset, 2)
    assert tab.lists.item(0, 3) == tab.entries[-1].result.items[0]
    answers.append(path := tmp_path / "scores.tex")
    window.exports.scores.trigger()
    researcher.settle()
    assert f"DensitySearchSGS & {ratios[3]:.4f} &" in path.read_text("utf-8")
    check_charts_follow_the_theme(researcher)


def test_curves_that_lie_on_one_another_can_be_drawn_as_differences(user):
    tab = user.window.compare_tab
    user.window.tabs.setCurrentWidget(tab)
    tab.run()
    user.settle()
    assert tab.difference.text() == "Curves overlap: show difference from Greedy"
    tab.difference.click()
    lines, (best, greedy, *_) = plotted(tab.traces), tab.entries
    assert not lines["Greedy"][1].any()
    assert lines["Best"][1][-1] == pytest.approx(best.result.value - greedy.result.value)
    assert "the only limit is the size" in tab.guide.sentence.text()
    assert [one.text() for one in tab.guide.suggestions.parts if one.isVisible()][
        -1
    ] == "Time budget"
    tab.difference.click()
    check_no_legend_covers_a_plot_or_leaves_its_chart(user)


def check_no_legend_covers_a_plot_or_leaves_its_chart(user):
    window = user.window
    window.resize(1100, 700)
    kinds = [kind for kind in ALGORITHMS if kind not in ("best", "fantom", "usm")]
    window.compare_tab.set_algorithms([AlgorithmChoice.of(kind) for kind in kinds])
    user.settle()
    for tab, chart in ((0, window.list_tab.charts.trace), (1, window.compare_tab.traces)):
        window.tabs.setCurrentIndex(tab)
        QGuiApplication.processEvents()
        assert len(chart.legend_names()) == sum(bool(series.name) for series in chart.series) > 1
        chart.image(1)
        legend = chart._legend.mapRectToScene(chart._legend.childrenBoundingRect())
        assert not legend.intersects(chart.plot.vb.sceneBoundingRect())
        assert chart.plot.sceneBoundingRect().contains(legend)
    assert window.width() == 1100


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([2343100, 2343110], ["2,343,100", "2,343,110"]),
        ([0, 500_000, 1e6], ["0", "500k", "1M"]),
        ([0.00001, 0.00002], ["0.00001", "0.00002"]),
    ],
)
def test_ticks_have_no_exponents(qapp, values, labels):
    assert Axis("left").tickStrings(values, 1, values[1] - values[0]) == labels


def test_the_tight_example_opens_its_own_table_and_is_swept(user):
    tab = user.window.sweep_tab
    user.window.tabs.setCurrentWidget(tab)
    tab.presets.menu().actions()[-1].trigger()
    user.qtbot.waitUntil(lambda: len(tab.history) == 1, timeout=60_000)
    user.settle()
    assert user.document.catalogue.size == 24
    assert plotted(tab.values)["RepeatedGreedy"][1] == pytest.approx([4 / 3] * 12)
