"""The Map tab: the items in two dimensions, and the list's spread beside the table's."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from submod_gui.core.arrays import IntArray, indices
from submod_gui.data import Catalogue
from submod_gui.errors import InputError
from submod_gui.study.results import overview
from submod_gui.ui.charts.chart import Chart, PlotData
from submod_gui.ui.charts.plots import faded
from submod_gui.ui.document import Document
from submod_gui.ui.kit.layout import column
from submod_gui.ui.kit.theme import colours, series_colour
from submod_gui.ui.kit.widgets import Banner
from submod_gui.ui.kit.worker import Worker

_WIDEST_TITLE = 150  # pixels


class MapTab(QWidget):
    """The map is worked out off the GUI thread, and only while the tab is showing."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.worker = document, Worker(self)
        self._map: overview.ItemMap | None = None
        self._mapped: object = None
        self._items: tuple[int, ...] = ()
        self._banner = Banner()
        self.map = Chart("Map", self._draw_map, "The map appears once there is a list.")
        self.named = QCheckBox("Label the picks")
        self.named.setChecked(True)
        self.named.toggled.connect(self.map.refresh)
        self.map.heading.insertWidget(1, self.named)
        by_category = partial(self._draw_spread, overview.category_spread)
        self.categories = Chart("By category", by_category, "This table has no categories.")
        by_year = partial(self._draw_spread, overview.year_spread)
        self.years = Chart("By year", by_year, "This table has no years.")
        charts = QTabWidget()
        charts.setAccessibleName("Charts of the list")
        for chart in (self.map, self.categories, self.years):
            charts.addTab(chart, chart.title)
            chart.caption.clear()
        layout = column(self._banner, margin=8)
        layout.addWidget(charts, 1)
        self.setLayout(layout)
        document.opened.connect(self._reset)
        document.answer_changed.connect(self._update)
        document.selection_changed.connect(self.map.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._update()

    def _reset(self) -> None:
        self.worker.cancel()
        self._map, self._mapped, self._items = None, None, ()
        self._refresh()

    def _update(self) -> None:
        answer = self._document.answer
        if answer is None or not self.isVisible():
            return
        question = answer.question
        recipe = question.recipe
        own_data = recipe.objective if recipe.objective.similarity_sigma is None else None
        features = (question.dataset.features(recipe), recipe.matrix, own_data)
        if features != self._mapped:
            self._mapped = features
            self.worker.start(lambda m, _: overview.item_map(question, m), self._take, self._refuse)
        if answer.result.items != self._items:
            self._items = answer.result.items
            self._refresh()

    def _take(self, item_map: overview.ItemMap) -> None:
        self._map = item_map
        self._banner.say("")
        self.map.refresh()

    def _refuse(self, error: InputError) -> None:
        self._banner.say(str(error))

    def _refresh(self) -> None:
        for chart in (self.map, self.categories, self.years):
            chart.refresh_soon()

    def _draw_map(self, chart: Chart) -> None:
        if self._map is None:
            return
        item_map, document, c = self._map, self._document, colours()
        catalogue, drawn = document.catalogue, item_map.drawn

        def series(name: str, rows: IntArray) -> PlotData:
            return PlotData(
                name,
                item_map.points[rows, 0],
                item_map.points[rows, 1],
                describe=lambda place: catalogue.titles[rows[place]],
                click=lambda place: document.select([int(rows[place])]),
            )

        sampled = f" ({len(drawn):,} of {catalogue.size:,} drawn)" * (len(drawn) < catalogue.size)
        chart.caption.setText(f"Near points are alike; click one to select it{sampled}")
        shares = enumerate(item_map.explained, start=1)
        chart.axes(*(f"Principal component {n} ({share:.0%} of variance)" for n, share in shares))
        chart.plot.showGrid(x=False, y=False)
        for group, name in enumerate(item_map.group_names):
            colour = QColor(c.muted) if name == "Other" else series_colour(group)
            if len(rows := drawn[item_map.groups[drawn] == group]):
                chart.point_cloud(
                    series(name, rows), faded(colour, 150), 4 if len(drawn) > 1500 else 8
                )
        if self._items:
            listed = series("In the list", indices(self._items))
            chart.line(listed, QColor(c.text), variant=3, width=0, dots=13)
            if self.named.isChecked():
                chart.labels(listed, [catalogue.titles[row] for row in self._items], _WIDEST_TITLE)
        if document.selection:
            chart.rings(series("", indices(document.selection)), QColor(c.error), 20)

    def _draw_spread(
        self, measure: Callable[[Catalogue, Sequence[int]], overview.Spread | None], chart: Chart
    ) -> None:
        spread = measure(self._document.catalogue, self._items) if self._items else None
        if spread and spread.names:
            count, c = len(spread.names), colours()
            groups = [
                ("List", spread.of_list.tolist(), [QColor(c.accent)] * count),
                ("Table", spread.of_table.tolist(), [faded(QColor(c.muted))] * count),
            ]
            chart.bars(spread.names, groups, "Share (%)")
