"""What Qt needs from a Linux system. Uses only the standard library, so set-up can run it too."""

import ctypes
import os
import shutil
import sys

_INSTALLERS = {
    "apt-get": ["apt-get", "install", "-y"],
    "dnf": ["dnf", "install", "-y"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}
# Each library, then its package for each installer in turn.
_FOR_QT = """
    libEGL.so.1             libegl1             libglvnd-egl        libglvnd
    libGL.so.1              libgl1              libglvnd-glx        libglvnd
    libX11.so.6             libx11-6            libX11              libx11
    libdbus-1.so.3          libdbus-1-3         dbus-libs           dbus
    libfontconfig.so.1      fontconfig          fontconfig          fontconfig
    libfreetype.so.6        libfreetype6        freetype            freetype2
    libglib-2.0.so.0        libglib2.0-0        glib2               glib2
    libxkbcommon.so.0       libxkbcommon0       libxkbcommon        libxkbcommon
    libzstd.so.1            libzstd1            libzstd             zstd
"""
_FOR_A_SCREEN = """
    libX11-xcb.so.1         libx11-xcb1         libX11-xcb          libx11
    libxcb-cursor.so.0      libxcb-cursor0      xcb-util-cursor     xcb-util-cursor
    libxcb-icccm.so.4       libxcb-icccm4       xcb-util-wm         xcb-util-wm
    libxcb-image.so.0       libxcb-image0       xcb-util-image      xcb-util-image
    libxcb-keysyms.so.1     libxcb-keysyms1     xcb-util-keysyms    xcb-util-keysyms
    libxcb-randr.so.0       libxcb-randr0       libxcb              libxcb
    libxcb-render-util.so.0 libxcb-render-util0 xcb-util-renderutil xcb-util-renderutil
    libxcb-render.so.0      libxcb-render0      libxcb              libxcb
    libxcb-shape.so.0       libxcb-shape0       libxcb              libxcb
    libxcb-shm.so.0         libxcb-shm0         libxcb              libxcb
    libxcb-sync.so.1        libxcb-sync1        libxcb              libxcb
    libxcb-util.so.1        libxcb-util1        xcb-util            xcb-util
    libxcb-xfixes.so.0      libxcb-xfixes0      libxcb              libxcb
    libxcb-xkb.so.1         libxcb-xkb1         libxcb              libxcb
    libxkbcommon-x11.so.0   libxkbcommon-x11-0  libxkbcommon-x11    libxkbcommon-x11
"""
_A_FONT = ["a font", "fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu"]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    """Without one, Qt starts and draws no text."""
    try:
        fontconfig = ctypes.CDLL("libfontconfig.so.1")
    except OSError:
        return False
    fontconfig.FcInitLoadConfigAndFonts.restype = ctypes.c_void_p
    fontconfig.FcConfigGetFonts.restype = ctypes.POINTER(ctypes.c_int)  # a set starts with its size
    # A configuration of our own, so that Qt's still sees a font that is installed next.
    config = ctypes.c_void_p(fontconfig.FcInitLoadConfigAndFonts())
    if not config:
        return False
    fonts = fontconfig.FcConfigGetFonts(config, 0)
    found = bool(fonts and fonts[0])
    fontconfig.FcConfigDestroy(config)
    return found


def missing(screen: bool) -> list[list[str]]:
    """The table's rows for the libraries that cannot be loaded, and one for a lack of fonts."""
    if not sys.platform.startswith("linux"):
        return []
    rows = [line.split() for line in (_FOR_QT + _FOR_A_SCREEN * screen).splitlines()]
    absent = [row for row in rows if row and not _loads(row[0])]
    return absent if _has_font() else [*absent, _A_FONT]


def install_command(rows: list[list[str]]) -> list[str] | None:
    for place, (installer, command) in enumerate(_INSTALLERS.items(), start=1):
        if shutil.which(installer):
            return command + sorted({row[place] for row in rows})
    return None


def obstacle(screen: bool) -> str | None:
    """Why Qt would abort, and what to do about it. None where it can start."""
    if rows := missing(screen):
        if command := install_command(rows):
            return f"Qt needs system packages that are missing. Run:\n  sudo {' '.join(command)}"
        return f"Qt needs these from the system: {', '.join(row[0] for row in rows)}."
    displays = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if screen and sys.platform.startswith("linux") and not displays:
        return "There is no screen to open a window on. The 'submod' command works without one."
    return None


def needs_screen() -> bool:
    return (os.environ.get("QT_QPA_PLATFORM") or "xcb").startswith("xcb")
