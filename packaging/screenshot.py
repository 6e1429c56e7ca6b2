"""Remake the manual's pictures from the real window. Needs a screen, or Xvfb.

    python packaging/screenshot.py [SCENE ...]

A scene is a module in `packaging/scenes` with a function `take(studio)`. By default all are taken.
"""

import importlib
import os
import sys
import tempfile
from pathlib import Path

from scenes.studio import Studio


def main(scenes: list[str]) -> None:
    folder = Path(__file__).with_name("scenes")
    every = sorted({path.stem for path in folder.glob("*.py")} - {"__init__", "studio"})
    studio = Studio()
    for name in scenes or every:
        studio.reset()
        importlib.import_module(f"scenes.{name}").take(studio)
    studio.window.close_now()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(XDG_CONFIG_HOME=home, XDG_DATA_HOME=home)
        main(sys.argv[1:])
