"""The real window, with what a scene needs to pose it and take its picture."""

import time
from pathlib import Path

from PySide6.QtWidgets import QWidget

from submod_gui.ui.app import launch
from submod_gui.ui.kit.worker import Worker

ROOT = Path(__file__).parents[2]


class Studio:
    """Each scene starts from the sample, freshly opened at 1280 × 800."""

    def __init__(self) -> None:
        self.app, self.window = launch()
        self.document = self.window.document

    def reset(self) -> None:
        self.window.showNormal()
        self.window.resize(1280, 800)
        self.settle()
        self.window.opener.open_sample()
        self.settle()
        self.window.banner.say("")

    def settle(self) -> None:
        """Wait until no work has been going on for a second."""
        quiet_turns = 0
        while quiet_turns < 100:
            self.app.processEvents()
            time.sleep(0.01)
            busy = self.window.busy or any(one.busy for one in self.window.findChildren(Worker))
            quiet_turns = 0 if busy else quiet_turns + 1

    def shoot(self, name: str, widget: QWidget | None = None) -> None:
        """Save the window, or one widget, as `docs/pictures/NAME.png`."""
        self.settle()
        if not (widget or self.window).grab().save(str(ROOT / "docs" / "pictures" / f"{name}.png")):
            raise SystemExit(f"The picture {name} could not be written.")
