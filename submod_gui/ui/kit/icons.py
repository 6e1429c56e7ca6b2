"""Icons from the Lucide set, drawn in the theme's colours."""

import functools
import sqlite3
from contextlib import closing

from lucide.db import get_default_db_path
from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton

from submod_gui.ui.kit.theme import colours

ICON_SIZE = 16
_DENSITIES = (1, 2, 3)


def drawing_of(name: str) -> str:
    """An icon's SVG. Lucide's own reader fails where its path holds a `#`, `?` or `%`."""
    address = f"{get_default_db_path().absolute().as_uri()}?mode=ro"
    address = address.replace("file://", "file:////", not address.startswith("file:///"))  # a share
    with closing(sqlite3.connect(address, uri=True)) as icons:
        return str(icons.execute("SELECT svg FROM icons WHERE name = ?", (name,)).fetchone()[0])


@functools.cache
def icon(name: str, colour: str) -> QIcon:
    made, drawing = QIcon(), QSvgRenderer(drawing_of(name).replace("currentColor", colour).encode())
    for density in _DENSITIES:
        picture = QPixmap(ICON_SIZE * density, ICON_SIZE * density)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            drawing.render(painter)
        made.addPixmap(picture)
    return made


def set_icon(owner: QAction | QAbstractButton, name: str) -> None:
    owner.setProperty("drawing", name)
    owner.setIcon(icon(name, colours().text))


def recolour_icons(window: QObject) -> None:
    owners: list[QAction | QAbstractButton] = [*window.findChildren(QAction)]
    owners += window.findChildren(QAbstractButton)
    for owner in owners:
        if name := owner.property("drawing"):
            set_icon(owner, name)
