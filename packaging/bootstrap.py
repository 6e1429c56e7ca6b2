"""Set Submod up in an environment of its own, then open it, test it or bundle it.

python3 packaging/bootstrap.py [FILE]        open the window
python3 packaging/bootstrap.py test [ARGS]   run the tests; ARGS go to pytest
python3 packaging/bootstrap.py lint          run ruff, mypy and import-linter
python3 packaging/bootstrap.py bundle        build dist/submod with PyInstaller
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")


def run(*command: str, folder: Path = ROOT) -> None:
    if status := subprocess.run(command, cwd=folder, check=False).returncode:
        sys.exit(status)


def install_as_root(command: list[str]) -> None:
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        print("Installing system packages:", " ".join(command), flush=True)
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        if command[0] == "apt-get":
            subprocess.run(["apt-get", "update", "-qq"], env=quiet, check=False)
        subprocess.run(command, env=quiet, stdout=subprocess.DEVNULL, check=False)


def provide_qt_libraries(screen: bool) -> None:
    sys.path.insert(0, str(ROOT))
    from submod_gui.ui import system_libraries

    rows = system_libraries.missing(screen=True)
    if rows and (command := system_libraries.install_command(rows)):
        install_as_root(command)
    if obstacle := system_libraries.obstacle(screen and system_libraries.needs_screen()):
        sys.exit(obstacle)


def make_environment() -> None:
    create = [sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]
    if subprocess.run(create, capture_output=True, check=False).returncode:
        # Debian and Ubuntu ship venv apart from Python.
        package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        if Path("/etc/debian_version").exists():
            install_as_root(["apt-get", "install", "-y", package])
        run(*create)


def install(*extras: str) -> None:
    """Install the project with `extras`, unless this very project is installed with them."""
    stamp = ENVIRONMENT / "installed.txt"
    identity = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT) + sys.version.encode()
    digest = hashlib.sha256(identity).hexdigest()
    before = stamp.read_text(encoding="utf-8").split() if stamp.exists() else []
    if digest not in before:
        before = [digest]
        make_environment()
    elif set(extras) <= set(before):
        return
    print(f"Installing into {ENVIRONMENT}. This happens once.", flush=True)
    project = f".[{','.join(extras)}]" if extras else "."
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", project)
    stamp.write_text(" ".join([*before, *extras]), encoding="utf-8")


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036  (any Python may be asked to run this file)
        sys.exit("Submod needs Python 3.11 or later.")
    command = arguments[0] if arguments else ""
    if command in ("-h", "--help"):
        print(__doc__)
    elif command == "test":
        provide_qt_libraries(screen=False)
        install("test")
        run(PYTHON, "-m", "pytest", *(arguments[1:] or ["-q", "-n", "auto", "--maxprocesses=4"]))
    elif command == "lint":
        install("lint")
        run(PYTHON, "-m", "ruff", "check")
        run(PYTHON, "-m", "ruff", "format", "--check")
        run(PYTHON, "-m", "mypy", "--strict")
        run(str(SCRIPTS / "lint-imports"))
    elif command == "bundle":
        provide_qt_libraries(screen=False)
        install("bundle")
        run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", "packaging/submod.spec")
    else:
        provide_qt_libraries(screen=True)
        install()
        run(PYTHON, "-m", "submod_gui.ui.app", *arguments, folder=Path.cwd())


if __name__ == "__main__":
    main(sys.argv[1:])
