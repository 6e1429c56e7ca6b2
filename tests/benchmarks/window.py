"""Times the real window. Started by `targets.window`, which passes the moment of launch."""

import statistics
import sys
import time
from pathlib import Path

from submod_gui.ui.app import make_application

app = make_application()

from submod_gui.ui.window import MainWindow  # noqa: E402

window, pauses = MainWindow(), []


def until(condition):
    while not condition():
        started = time.perf_counter()
        app.processEvents()
        time.sleep(0.002)
        pauses.append(time.perf_counter() - started)
    window.list_tab.table.repaint()


table = Path(sys.argv[2]) if sys.argv[2:] else None
window.start(table)
window.show()
until(lambda: window.document.answer)
print(f"{table or 'Sample'}: launch to list {time.time() - float(sys.argv[1]):.2f} s")
until(lambda: not window.busy)
edits = []
for position in (3, 5, 8, 10, 12):
    began = time.perf_counter()
    window.sidebar.goal.slider.setValue(position)
    until(lambda: window.document.current)
    edits.append(time.perf_counter() - began)
    until(lambda: table or not window.busy)
window.tabs.setCurrentWidget(window.catalogue_tab)
header = window.catalogue_tab.table.view.horizontalHeader()
header.setSortIndicator(1, header.sortIndicatorOrder())
until(lambda: not window.catalogue_tab.worker.busy)
window.tabs.setCurrentWidget(window.map_tab)
until(lambda: window.map_tab.map.series and not window.busy)
print(
    f"  slider to list, median {statistics.median(edits) * 1000:.0f} ms; "
    f"longest pause {max(pauses) * 1000:.0f} ms"
)
window.close_now()
