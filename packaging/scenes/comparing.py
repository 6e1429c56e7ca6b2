"""The pictures of the Compare and Sweep tabs, for the README and the tutorial on comparing."""

import re
import tempfile
from pathlib import Path

from scenes.studio import ROOT, Studio
from submod_gui import plugins
from submod_gui.study.recipe import AlgorithmChoice


def take(studio: Studio) -> None:
    window, document = studio.window, studio.document
    compare, sweep = window.compare_tab, window.sweep_tab
    window.tabs.setCurrentWidget(compare)
    next(one for one in compare.guide.buttons if one.text() == "Time budget").click()
    studio.settle()
    studio.shoot("compare")
    compare.charts.setCurrentWidget(compare.calls)
    studio.shoot("compare-calls", compare.charts)

    page = (ROOT / "docs" / "tutorial-comparing.md").read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "power.py")
        path.write_text(re.findall(r"```python\n(.*?)```", page, re.S)[0], "utf-8")
        plugins.load(path)
    recipe = document.recipe.comparing([*compare.algorithms, AlgorithmChoice.of("power_greedy")])
    powers = {"path": "algorithms.*.power", "values": [step / 4 for step in range(7)]}
    document.edit(recipe.changed(sweep=powers))
    window.tabs.setCurrentWidget(sweep)
    sweep.run()
    studio.settle()
    studio.shoot("compare-sweep", sweep)
