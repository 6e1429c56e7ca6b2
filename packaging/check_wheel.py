"""Build the wheel by path and by git URL, install each elsewhere and try both commands.

Run it with `python3 packaging/bootstrap.py check-wheel`.
"""

import json
import os
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

from submod_gui import __version__

ROOT = Path(__file__).resolve().parents[1]


def output(folder: Path, *command: str | Path) -> str:
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    variables["QT_QPA_PLATFORM"] = "offscreen"
    variables["XDG_CONFIG_HOME"] = variables["XDG_DATA_HOME"] = str(folder / "home")
    return subprocess.check_output(command, cwd=folder, env=variables, text=True, timeout=300)


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        sys.exit(f"Wheel: {what}: expected {wanted!r}, found {found!r}")
    print(f"Wheel: {what}: ok", flush=True)


def install(folder: Path, source: str) -> Path:
    """Build `source`, install it into a new environment, and return where its commands are."""
    environment = folder / "environment"
    venv.create(environment, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": str(environment)})
    scripts = Path(paths["scripts"])
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    output(folder, *pip, "wheel", "--no-deps", source)
    (wheel,) = folder.glob("*.whl")
    output(folder, *pip, "--python", environment, "install", "--no-deps", wheel)
    # Borrow the dependencies. Their folder's own .pth files, which name the checkout, go unread.
    borrowed = Path(paths["purelib"], "dependencies.pth")
    borrowed.write_text(sysconfig.get_path("purelib"), encoding="locale")
    return scripts


def check(folder: Path, source: str) -> None:
    print(f"From {source}", flush=True)
    scripts = install(folder, source)
    for command in ("submod", "submod-gui"):
        version = output(folder, scripts / command, "--version").strip()
        expect(f"{command} --version", version, f"Submod {__version__}")

    recipe = folder / "recipe.json"
    recipe.write_text('{"format": 1, "table": "sample:movies"}', encoding="utf-8")
    answer = json.loads(output(folder, scripts / "submod", "run", recipe, "--json"))
    expect("submod run picks 20 films", len(set(answer["results"][0]["rows"])), 20)

    probe = ROOT / "packaging" / "probe_window.py"
    seen = json.loads(output(folder, scripts / "python", "-P", probe))
    expect("the code is the wheel's", Path(seen["package"]).is_relative_to(folder), True)
    expect("the window lists 20 films", seen["rows"], 20)
    expect("the icon draws", seen["icon"], True)
    expect("About has the credits", "MovieLens" in seen["credits"], True)
    expect("Help opens the manual", "bootstrap.py" in seen["installing"], True)
    pages = sorted(page.name for page in (ROOT / "docs").glob("*.md"))
    expect("every page is shipped", seen["pages"], pages)


if __name__ == "__main__":
    for source in [str(ROOT), *[f"git+{ROOT.as_uri()}"] * (ROOT / ".git").exists()]:
        with tempfile.TemporaryDirectory() as temporary:
            check(Path(temporary).resolve(), source)
