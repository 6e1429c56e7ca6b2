"""The tutorial on comparing: its code runs, and gives what its text says."""

import re
from pathlib import Path

from tests.plugged import unplug

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial-comparing.md").read_text("utf-8")


def test_the_tutorials_algorithm_does_as_its_text_says(tmp_path, monkeypatch):
    plugin, script = re.findall(r"```python\n(.*?)```", PAGE, re.S)
    monkeypatch.chdir(tmp_path)
    Path("power.py").write_text(plugin, "utf-8")
    try:
        exec(script, names := {})
    finally:
        unplug()
    greedy, density, power, tuned = names["results"].itertuples()
    assert greedy.value < density.value / 2
    assert greedy.value < power.value < density.value < tuned.value
    assert power.value_calls > 10 * max(greedy.value_calls, density.value_calls)
