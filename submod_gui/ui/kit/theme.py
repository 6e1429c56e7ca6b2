"""Colours and styling, in light and dark."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from submod_gui.core.algorithms import ALGORITHMS

THEMES = ("System", "Light", "Dark")

# Okabe and Ito's palette, then Paul Tol's: both stay distinct with colour blindness.
_SERIES = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999933"),
    *("#8866DD", "#44AA99", "#AA4499", "#CC6677", "#A6761D", "#888888"),
    *("#882255", "#117733", "#332288", "#B8A000", "#EE3377", "#6699CC"),
    *("#CC3311", "#00A5B8", "#7A4A2B", "#6B8E00"),
)
_MOST_COMPARED = (
    *("best", "greedy", "simultaneous_greedys", "repeated_greedy", "sample_greedy"),
    *("density_search_sgs", "fast_sgs", "density_search_rg", "density_greedy"),
)


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    stripe: str
    line: str
    text: str
    muted: str
    accent: str
    selected: str
    fresh: str
    warning: str
    warning_back: str
    error: str
    error_back: str
    chip: str
    faint: str


_LIGHT = Colours(
    "#F3F4F6", "#FFFFFF", "#F8F9FB", "#D5D9E0", "#1C2128", "#626B78", "#0B66B3", "#D3E6F8",
    "#E2F5EA", "#9A5B00", "#FFF4DC", "#B3261E", "#FDE9E7", "#E6E9EE", "#C3C9D2",
)  # fmt: skip
_DARK = Colours(
    "#1C1F24", "#262A31", "#2A2F37", "#414854", "#E7EAEE", "#9EA7B4", "#63B1F2", "#284B6B",
    "#234232", "#F0B654", "#40351C", "#FF9A91", "#4A2624", "#3A414D", "#5C6573",
)  # fmt: skip

_current = _LIGHT


def colours() -> Colours:
    return _current


def series_colour(number: int) -> QColor:
    colour = QColor(_SERIES[number % len(_SERIES)])
    if colours() is _DARK and colour.lightness() < 110:
        colour.setHsl(colour.hslHue(), colour.hslSaturation(), colour.lightness() + 45)
    return colour


def algorithm_colour(kind: str) -> QColor:
    order = [*dict.fromkeys((*_MOST_COMPARED, *ALGORITHMS, kind))]
    return series_colour(order.index(kind))


def apply_theme(name: str) -> None:
    global _current
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = c = _DARK if name == "Dark" or (name == "System" and system_dark) else _LIGHT
    sheet = f"""
        QToolBar {{ border: 0; border-bottom: 1px solid {c.line}; padding: 3px; spacing: 2px; }}
        QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 2px 1px; }}
        QToolButton:hover, QToolButton#chip:hover {{ background: {c.selected}; }}
        QToolButton:pressed, QToolButton#action:checked {{ background: {c.selected}; }}
        QToolButton#action {{ border-color: {c.line}; padding: 3px 5px; }}
        QToolButton#link {{ color: {c.accent}; }}
        QToolButton#link:disabled {{ color: {c.muted}; }}
        QLabel#chip, QToolButton#chip {{
            background: {c.chip}; border-radius: 7px; padding: 1px 5px;
        }}
        QToolBar QToolButton {{ padding: 4px 6px; }}
        #blank {{
            background: {c.window}; color: {c.accent}; placeholder-text-color: {c.muted};
            padding: 1px 4px;
            border: 1px solid {c.line}; border-radius: 4px;
        }}
        #blank QAbstractItemView {{ background: {c.base}; color: {c.text}; }}
        QComboBox#blank {{ combobox-popup: 0; }}
        QComboBox#blank::drop-down {{ width: 0; border: 0; }}
        QLineEdit#title {{
            background: transparent; border: 1px solid transparent; border-radius: 4px;
            font-weight: 600; font-size: {app.font().pointSizeF() + 4:.0f}pt;
        }}
        QLineEdit#title:hover, #blank:hover {{ border-color: {c.muted}; }}
        QSlider:focus {{ background: {c.selected}; border-radius: 4px; }}
        QAbstractItemView {{ selection-background-color: {c.selected}; selection-color: {c.text}; }}
        QToolButton::menu-indicator {{ image: none; }}
        QStatusBar {{ border-top: 1px solid {c.line}; }}
        QStatusBar::item {{ border: 0; }}
        QFrame#card {{ background: {c.base}; border: 1px solid {c.line}; border-radius: 6px; }}
        QFrame#drop {{ background: {c.accent}; }}
        QFrame#rule {{ border: 0; border-top: 1px solid {c.window}; }}
        QFrame#banner {{ background: {c.warning_back}; border-radius: 5px; }}
        QFrame#banner[fault="true"] {{ background: {c.error_back}; }}
        QLabel#heading {{ font-weight: 600; }}
        QLabel#headline {{ font-weight: 600; font-size: {app.font().pointSizeF() + 2:.0f}pt; }}
        QLabel#muted {{ color: {c.muted}; }}
        QLabel#why {{ background: {c.base}; border-radius: 5px; padding: 6px; }}
        QLabel#muted[fault="true"] {{ color: {c.warning}; }}
        QLabel#error {{ color: {c.error}; }}
        QTableView {{ border: 1px solid {c.line}; }}
        QHeaderView::section {{
            background: {c.base}; color: {c.muted}; border: 0; padding: 4px;
            border-bottom: 1px solid {c.line};
        }}
        QTabWidget::pane {{ border: 0; border-top: 1px solid {c.line}; }}
        QTabBar::tab {{
            background: transparent; color: {c.muted}; padding: 6px 14px;
            border-bottom: 2px solid transparent;
        }}
        QTabBar::tab:selected {{ color: {c.text}; border-bottom-color: {c.accent}; }}
        QTabBar::tab:focus {{ background: {c.selected}; }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
        QHeaderView::up-arrow, QHeaderView::down-arrow {{ subcontrol-position: top center; }}
        QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{
            border: 1px solid {c.muted}; background: {c.base}; width: 11px; height: 11px;
        }}
        QToolButton:focus, QToolButton#action:focus, QTableView:focus, QLineEdit#title:focus,
        #blank:focus {{ border-color: {c.accent}; }}
        QSplitter::handle {{ background: transparent; }}
    """
    if sheet == app.styleSheet():
        return
    role = QPalette.ColorRole
    palette = QPalette(QColor(c.base), QColor(c.window))
    for roles, colour in (
        ((role.Base, role.Button, role.ToolTipBase), c.base),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), c.text),
        ((role.HighlightedText,), c.base),
        ((role.AlternateBase,), c.stripe),
        ((role.PlaceholderText,), c.muted),
        ((role.Highlight, role.Accent, role.Link), c.accent),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    faded = QColor(c.muted)
    faded.setAlpha(150)
    for one in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, faded)
    app.setPalette(palette)
    app.setStyleSheet(sheet)
