"""The window's three panes, of which the two at the sides can be folded away."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSplitter, QToolButton, QWidget

from submod_gui.ui.kit.icons import set_icon
from submod_gui.ui.kit.layout import holding, row
from submod_gui.ui.kit.widgets import action

_VIEWS_WIDTH = 540
"""The least width in which a tab is comfortable."""


class Panes(QSplitter):
    """The forms, the tabs and the details, side by side.

    A window that is too narrow for all three shows one side pane: the one last asked for.
    """

    def __init__(self, sidebar: QWidget, tabs: QWidget, details: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self.setObjectName("panes")
        for pane in (sidebar, tabs, details):
            self.addWidget(pane)
        self.setStretchFactor(1, 3)
        self.setStretchFactor(2, 2)
        self.setSizes([sidebar.minimumWidth(), 560, details.minimumWidth()])
        self._sidebar, self._details = sidebar, details
        self._wanted = [sidebar, details]
        """The side panes that the user has not folded, the one last asked for first."""
        self._details_apply = True
        self.toggles = {
            sidebar: self._toggle(sidebar, "&Rules pane", "panel-left", "F9"),
            details: self._toggle(details, "&Details pane", "panel-right", "Shift+F9"),
        }

    def buttons(self) -> QWidget:
        """A button for each side pane, to put beside the tabs."""
        made = [QToolButton(autoRaise=True) for _ in self.toggles]
        for button, toggle in zip(made, self.toggles.values(), strict=True):
            button.setDefaultAction(toggle)
            button.setAccessibleName(toggle.iconText())
        layout = row(*made)
        layout.setSpacing(0)
        return holding(layout)

    def allow_details(self, allowed: bool) -> None:
        """Say whether the tab that is showing has any use for the details pane."""
        self._details_apply = allowed
        self.toggles[self._details].setEnabled(allowed)
        self._fit()

    def unfold(self, pane: QWidget) -> None:
        """Show a side pane, folding the other if there is no room for both."""
        self._wanted = [pane, *(other for other in self._wanted if other is not pane)]
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)

    def _toggle(self, pane: QWidget, text: str, drawing: str, keys: str) -> QAction:
        def flip() -> None:
            if pane.isHidden():
                self.unfold(pane)
            else:
                self._wanted.remove(pane)
                self._fit()

        tip = f"Show or hide the {text.replace('&', '').lower()}"
        toggle = action(self, text, flip, keys, tip)
        toggle.setCheckable(True)
        set_icon(toggle, drawing)
        return toggle

    def _fit(self) -> None:
        shown = [pane for pane in self._wanted if pane is self._sidebar or self._details_apply]
        if sum(pane.minimumWidth() for pane in shown) + _VIEWS_WIDTH > self.width():
            del shown[1:]
        for pane, toggle in self.toggles.items():
            toggle.setChecked(pane in shown)
            if pane.isHidden() == (pane in shown):
                pane.setVisible(pane in shown)
