# PyInstaller's recipe for dist/submod, and on macOS for dist/Submod.app.
# Run it with `python3 packaging/bootstrap.py bundle`.
import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

from submod_gui import __version__
from submod_gui.data.formats.reading import FORMATS
from submod_gui.study.files.recipe_file import SUFFIX

ROOT = Path(SPECPATH).parent
IDENTIFIER = "org.submod.Submod"
SHIPPED = [(str(ROOT / name), f"submod_gui/_bundled/{name}") for name in ("resources", "docs")]
SHIPPED += collect_data_files("lucide")
# Reached only by optional imports in our dependencies.
UNUSED_MODULES = [
    *("IPython", "PIL", "matplotlib", "tkinter"),
    *("hypothesis", "mypy", "pytest", "rich", "setuptools"),
    *("dask", "distributed", "PySide6.QtNetwork"),
]
# The processes that serve_jobs.py stands in for.
STARTED_BY_NAME = [
    f"loky.backend.popen_loky_{'win32' if sys.platform == 'win32' else 'posix'}",
    *("loky.backend.resource_tracker", "multiprocessing.resource_tracker"),
]
UNUSED_QT = ("libqgtk3", "egldeviceintegrations", "libqeglfs", "libqvnc", "translations")
# Python's own libraries, and those that desktops often lack. The rest are the system's.
CARRIED = ["bz2", "crypto", "expat", "ffi", "lzma", "mpdec", "ssl", "uuid", "xcb-", "xkbcommon"]


def is_used(entry):
    return not any(part in entry[0] for part in UNUSED_QT)


def program(name, script, console):
    found = Analysis(
        [str(ROOT / "submod_gui" / script)],
        pathex=[str(ROOT)],
        datas=SHIPPED,
        runtime_hooks=[str(ROOT / "packaging" / "serve_jobs.py")],
        hiddenimports=["submod_gui.plugins", *STARTED_BY_NAME],
        excludes=UNUSED_MODULES,
    )
    found.exclude_system_libraries([f"lib{start}*" for start in CARRIED])
    executable = EXE(
        PYZ(found.pure),
        found.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(ROOT / "resources" / "icon.ico") if sys.platform == "win32" else None,
    )
    return executable, list(filter(is_used, found.binaries + found.datas))


def info_plist():
    """What macOS needs to open projects with Submod, and to offer it for tables."""
    project = f"{IDENTIFIER}.project"
    tables = sorted({suffix.lstrip(".") for one in FORMATS for suffix in one.suffixes})
    return {
        # PyInstaller would take these from the command-line program, and hide the app's window.
        "CFBundleExecutable": "submod-gui",
        "LSBackgroundOnly": False,
        "NSHighResolutionCapable": True,
        "UTExportedTypeDeclarations": [
            {
                "UTTypeIdentifier": project,
                "UTTypeDescription": "Submod project",
                "UTTypeConformsTo": ["public.data", "public.content"],
                "UTTypeTagSpecification": {"public.filename-extension": [SUFFIX.lstrip(".")]},
            }
        ],
        "CFBundleDocumentTypes": [
            {
                "CFBundleTypeName": "Submod project",
                "CFBundleTypeRole": "Editor",
                "LSHandlerRank": "Owner",
                "LSItemContentTypes": [project],
            },
            {
                "CFBundleTypeName": "Table",
                "CFBundleTypeRole": "Viewer",
                "LSHandlerRank": "Alternate",  # under Open With, and never the default
                "CFBundleTypeExtensions": tables,
            },
        ],
    }


folder = COLLECT(
    *program("submod-gui", "ui/app.py", console=False),
    *program("submod", "cli.py", console=True),
    name="submod",
)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Submod.app",
        icon=str(ROOT / "resources" / "icon.ico"),  # PyInstaller converts it, with Pillow
        bundle_identifier=IDENTIFIER,
        version=__version__,
        info_plist=info_plist(),
    )
shutil.copy(ROOT / "LICENSE", folder.name)
shutil.copy(ROOT / "resources" / "icon.svg", Path(folder.name, "submod.svg"))
shutil.copy(ROOT / "packaging" / "submod.desktop", folder.name)
