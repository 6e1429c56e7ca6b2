"""The ready problems, the charts of oracle calls and the Map's labels, in the window."""

from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF, QSizeF

from submod_gui.study.research.call_stages import total_calls
from submod_gui.ui.charts.point_labels import PointLabels, place_labels
from tests.conftest import film_rows


@pytest.fixture
def films(tmp_path):
    (path := tmp_path / "films.csv").write_text("\n".join(film_rows(40)), encoding="utf-8")
    return path


def test_a_ready_problem_takes_one_click_shows_its_chart_and_is_undone_in_one(user):
    window, tab, document = user.window, user.window.compare_tab, user.document
    check_the_map_labels_the_picks(user)
    window.tabs.setCurrentWidget(tab)
    before, items = document.recipe, user.items
    user.click(tab.guide.buttons[-1])
    user.settle()
    assert tab.runs.currentText() == "1: Time budget, 5 algorithms"
    assert tab.guide.note.isVisible() and "against its cost" in tab.guide.sentence.text()
    assert tab.charts.currentWidget() is tab.traces and not tab.banner.isVisible()
    best, greedy = (entry.result for entry in tab.entries[:2])
    lines = {series.name: series for series in tab.traces.series}
    minutes = document.catalogue.numbers("Runtime")[list(greedy.items)]
    assert list(lines["Greedy"].x) == [0, *np.cumsum(minutes)]
    assert lines["A random list"].y[0] == best.baseline < lines["Upper bound"].y[0]

    totals = [total_calls(entry.result) for entry in tab.entries]
    assert [series.y[-1] for series in tab.calls.series] == totals
    user.choose(tab.calls_view, "Pick by pick")
    assert [series.y[0] for series in tab.calls.series if len(series.y) == 1] == totals
    user.choose(tab.calls_view, 0)
    for chart in (tab.calls, window.list_tab.charts.calls):
        (phases,) = chart.series
        assert phases.y[-1] == totals[0] and phases.describe(0).startswith("Greedy: ")
    assert best.moves and any(" moves" in phases.describe(n) for n in range(len(phases.y)))

    document.move(-1)
    assert document.recipe == before and user.items == items


def check_the_map_labels_the_picks(user):
    tab = user.window.map_tab
    user.window.tabs.setCurrentWidget(tab)
    titles = {user.document.catalogue.titles[row] for row in user.items}
    tab.map.image(1)
    (labels,) = [one for one in tab.map.plot.vb.allChildren() if isinstance(one, PointLabels)]
    assert {text for text, *_ in labels.shown} == titles
    for side, number in (("bottom", 1), ("left", 2)):
        assert tab.map.plot.getAxis(side).labelText.startswith(f"Principal component {number} (")
    tab.named.click()
    assert not any(isinstance(one, PointLabels) for one in tab.map.plot.vb.allChildren())


def test_labels_cover_neither_one_another_nor_a_point():
    points = [QPointF(*point) for point in np.random.default_rng(0).uniform(0, 300, (60, 2))]
    area = QRectF(0, 0, 300, 300)
    boxes = [box for box in place_labels(points, [QSizeF(60, 14)] * 60, area) if box]
    assert 20 < len(boxes) < 60 and all(map(area.contains, boxes))
    assert not any(a.intersects(b) for a, b in combinations(boxes, 2))
    assert not any(box.contains(point) for box in boxes for point in points)
