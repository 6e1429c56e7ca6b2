"""Set Submod up in an environment of its own, then open it, test it or bundle it.

python3 packaging/bootstrap.py [FILE]               open the window
python3 packaging/bootstrap.py test [ARGS]          run the tests; ARGS go to pytest
python3 packaging/bootstrap.py test-lowest [ARGS]   the same, on the oldest dependencies allowed
python3 packaging/bootstrap.py lint                 run ruff, mypy and import-linter
python3 packaging/bootstrap.py check-wheel          build the wheel, install it and try it
python3 packaging/bootstrap.py bundle               build dist/submod with PyInstaller
python3 packaging/bootstrap.py system-libraries     as root, install what Qt needs from Linux
"""

from __future__ import annotations

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
LOWEST_ENVIRONMENT = ROOT / ".venv-lowest"
QUIETLY = ("--quiet", "--disable-pip-version-check")


def program(name: str, environment: Path = ENVIRONMENT) -> str:
    return str(environment / ("Scripts" if os.name == "nt" else "bin") / name)


def run(*command: str, folder: Path = ROOT) -> None:
    status = subprocess.run(command, cwd=folder, check=False).returncode
    if status:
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
    command = system_libraries.install_command(rows)
    if rows and command:
        install_as_root(command)
    obstacle = system_libraries.obstacle(screen and system_libraries.needs_screen())
    if obstacle:
        sys.exit(obstacle)


def make_environment(environment: Path) -> None:
    run(sys.executable, "-m", "venv", "--clear", "--without-pip", str(environment))


def install_with_uv(environment: Path, requirements: list[str]) -> bool:
    """Try uv, which is several times quicker than pip, and say whether it installed everything."""

    def attempt(*command: str) -> subprocess.CompletedProcess[bytes]:
        return subprocess.run(command, cwd=ROOT, capture_output=True, check=False)

    pip, python = (sys.executable, "-m", "pip", *QUIETLY), program("python", environment)
    settings = attempt(sys.executable, "-m", "pip", "config", "list")
    # uv does not read pip's settings, so it would bypass a mirror or a proxy.
    if settings.returncode or re.search(rb"\.(index-url|no-index|proxy)=", settings.stdout):
        return False
    fetch = (*pip, "--python", python, "install", "--retries=0", "uv")
    if not any(environment.glob("*/uv*")) and attempt(*fetch).returncode:
        return False
    uv = (program("uv", environment), "pip", "install", "--python", python)
    return attempt(*uv, "pip", *requirements).returncode == 0


def install_with_pip(environment: Path, requirements: list[str]) -> int:
    """Install with the environment's own pip, and return its exit status."""
    # Debian and Ubuntu ship this part of venv apart from Python.
    probe = [sys.executable, "-m", "ensurepip", "--version"]

    def lacks_venv() -> bool:
        return subprocess.run(probe, capture_output=True, check=False).returncode != 0

    if Path("/etc/debian_version").exists() and lacks_venv():
        package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        install_as_root(["apt-get", "install", "-y", package])
        if lacks_venv():
            sys.exit(f"Python's venv module is missing. Run:\n  sudo apt-get install -y {package}")
    if not any(environment.glob("*/pip*")):
        run(sys.executable, "-m", "venv", str(environment))
    # Compiling every module of every library takes longer than the rest of the install.
    pip = [program("python", environment), "-m", "pip", *QUIETLY, "install", "--no-compile"]
    return subprocess.run([*pip, *requirements], cwd=ROOT, check=False).returncode


def install(*extras: str, environment: Path = ENVIRONMENT, pins: tuple[str, ...] = ()) -> None:
    """Install the project with `extras`, unless this very project is installed with them."""
    stamp = environment / "installed.txt"
    place = os.fsencode(f"{ROOT} {sys.base_prefix} {sys.version}")
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + place).hexdigest()
    before = stamp.read_text(encoding="utf-8").split() if stamp.exists() else []
    if digest in before and set(extras) <= set(before):
        return
    print(f"Installing into {environment}. This happens once.", flush=True)
    if digest in before:
        stamp.unlink()  # a pip that is cut short leaves half a package, so start afresh after one
    else:
        before = []
        make_environment(environment)
    requirements = [*pins, "-e", f".[{','.join(extras)}]" if extras else "."]
    done = install_with_uv(environment, requirements)
    status = 0 if done else install_with_pip(environment, requirements)
    if status == 0:
        stamp.write_text(" ".join([*(before or [digest]), *extras]), encoding="utf-8")
        return
    if status == 1:  # pip gave up, as it does offline: what worked before still does
        stamp.write_text(" ".join(before), encoding="utf-8")
    sys.exit("The install did not finish. Run the same command to try again.")


def lowest_pins() -> tuple[str, ...]:
    """Each dependency of the program and its tests, held at its lower bound."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = project["dependencies"] + project["optional-dependencies"]["test"]
    return tuple(need.replace(">=", "==") for need in needs)


def run_tests(environment: Path, arguments: list[str]) -> None:
    usual = ["-q", "-n", "auto", "--maxprocesses=8", "--dist=worksteal"]
    run(program("python", environment), "-m", "pytest", *(arguments or usual))


def main(arguments: list[str]) -> None:
    # Any Python 3.7 or later gets this far: the file keeps to their syntax.
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Submod needs Python 3.11 or later.")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # modules are compiled as they are first used
    command, python = arguments[0] if arguments else "", program("python")
    if command in ("-h", "--help"):
        print(__doc__)
    elif command == "test":
        provide_qt_libraries(screen=False)
        install("test")
        run_tests(ENVIRONMENT, arguments[1:])
    elif command == "test-lowest":
        provide_qt_libraries(screen=False)
        install("test", environment=LOWEST_ENVIRONMENT, pins=lowest_pins())
        run_tests(LOWEST_ENVIRONMENT, arguments[1:])
    elif command == "lint":
        install("lint")
        run(python, "-m", "ruff", "check")
        run(python, "-m", "ruff", "format", "--check")
        run(python, "-m", "mypy", "--strict")
        run(program("lint-imports"))
    elif command == "check-wheel":
        provide_qt_libraries(screen=False)
        install()
        run(python, "packaging/check_wheel.py")
    elif command == "system-libraries":
        provide_qt_libraries(screen=False)
    elif command == "bundle":
        provide_qt_libraries(screen=False)
        install("bundle")
        run(program("pyinstaller"), "--noconfirm", "--log-level=WARN", "packaging/submod.spec")
        print(f"Built {ROOT / 'dist' / 'submod'}")
    else:
        provide_qt_libraries(screen=True)
        install()
        # -P: a script of the user's in this folder must not stand in for a module.
        run(python, "-P", "-m", "submod_gui.ui.app", *arguments, folder=Path.cwd())


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
