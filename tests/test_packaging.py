import importlib.util
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from submod_gui.ui import system_libraries

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def system(monkeypatch):
    """A made-up Linux with a screen and all that Qt needs, for a test to take things from."""
    state = SimpleNamespace(lacks=set(), installer="apt-get", font=True, platform="linux")
    monkeypatch.setattr(system_libraries, "sys", state)
    monkeypatch.setattr(system_libraries, "_loads", lambda name: name not in state.lacks)
    monkeypatch.setattr(system_libraries, "_has_font", lambda: state.font)
    monkeypatch.setattr(system_libraries.shutil, "which", lambda name: name == state.installer)
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    return state


@pytest.mark.parametrize(
    ("installer", "advice"),
    [
        ("apt-get", "sudo apt-get install -y libxcb-cursor0 libxcb-shape0 libxcb-xkb1"),
        ("dnf", "sudo dnf install -y libxcb xcb-util-cursor"),
        ("pacman", "sudo pacman -S --needed --noconfirm libxcb xcb-util-cursor"),
        (None, "libxcb-cursor.so.0, libxcb-shape.so.0, libxcb-xkb.so.1."),
    ],
)
def test_missing_libraries_get_the_exact_command(system, installer, advice):
    system.lacks = {"libxcb-cursor.so.0", "libxcb-shape.so.0", "libxcb-xkb.so.1"}
    system.installer = installer
    assert system_libraries.obstacle(screen=True).endswith(advice)
    assert system_libraries.obstacle(screen=False) is None


def test_every_library_has_a_package_for_every_installer(system, monkeypatch):
    monkeypatch.setattr(system_libraries, "_loads", lambda _: False)
    system.font = False
    assert {len(row) for row in system_libraries.missing(screen=True)} == {4}


def test_a_font_is_asked_for_on_linux_alone(system):
    system.font = False
    assert system_libraries.obstacle(screen=False).endswith("install -y fonts-dejavu-core")
    system.platform = "darwin"
    assert system_libraries.obstacle(screen=True) is None


@pytest.mark.skipif(sys.platform != "linux", reason="fontconfig is Linux's")
def test_fontconfig_tells_whether_there_is_a_font(tmp_path, monkeypatch):
    assert system_libraries._has_font()
    (tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>", encoding="utf-8")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    assert not system_libraries._has_font()


def test_a_window_needs_a_display(system, monkeypatch):
    assert system_libraries.obstacle(screen=True) is None
    monkeypatch.delenv("DISPLAY")
    assert "no screen" in system_libraries.obstacle(screen=True)
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    assert system_libraries.obstacle(screen=True) is None


@pytest.mark.parametrize(("platform", "needs"), [("", True), ("xcb", True), ("offscreen", False)])
def test_the_platform_decides_whether_a_screen_is_needed(monkeypatch, platform, needs):
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    assert system_libraries.needs_screen() is needs


@pytest.fixture
def bootstrap():
    spec = importlib.util.spec_from_file_location("bootstrap", ROOT / "packaging" / "bootstrap.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def clone(bootstrap, tmp_path, monkeypatch):
    """A clone whose venv and pip only record their calls. `install` returns the steps taken."""
    state = SimpleNamespace(status=0, project=tmp_path / "pyproject.toml")
    state.project.write_text("first", encoding="utf-8")
    steps = []

    def make_environment(environment):
        steps.append("venv")
        environment.mkdir(exist_ok=True)
        (environment / "installed.txt").unlink(missing_ok=True)

    def pip(environment, requirements):
        steps.append(requirements[-1])
        if state.status == "interrupt":
            raise KeyboardInterrupt
        return state.status

    def install(*extras, status=0):
        steps.clear()
        state.status = status
        bootstrap.install(*extras, environment=tmp_path / ".venv")
        return list(steps)

    monkeypatch.setattr(bootstrap, "ROOT", tmp_path)
    monkeypatch.setattr(bootstrap, "make_environment", make_environment)
    monkeypatch.setattr(bootstrap, "install_with_uv", lambda *_: False)
    monkeypatch.setattr(bootstrap, "install_with_pip", pip)
    state.install = install
    return state


def test_only_what_is_new_is_installed(clone):
    assert clone.install() == ["venv", "."]
    assert clone.install() == []
    assert clone.install("test") == [".[test]"]
    assert clone.install("lint") == [".[lint]"]
    assert clone.install("test") == clone.install() == []


def test_a_changed_project_is_installed_afresh(clone):
    clone.install("test")
    clone.project.write_text("second", encoding="utf-8")
    assert clone.install() == ["venv", "."]
    assert clone.install("test") == [".[test]"]


@pytest.mark.parametrize("status", ["interrupt", -9])
def test_an_install_cut_short_starts_afresh(clone, status):
    clone.install()
    with pytest.raises((KeyboardInterrupt, SystemExit)):
        clone.install("test", status=status)
    assert clone.install() == ["venv", "."]


def test_a_refused_install_is_tried_again_and_keeps_what_worked(clone):
    with pytest.raises(SystemExit, match="try again"):
        clone.install(status=1)
    assert clone.install() == ["venv", "."]
    with pytest.raises(SystemExit, match="try again"):
        clone.install("test", status=1)
    assert clone.install() == []
    assert clone.install("test") == [".[test]"]


@pytest.mark.parametrize(
    ("settings", "failing", "steps"),
    [
        (b"", None, ["config", "fetch uv", "uv"]),
        (b"global.extra-index-url='file:///wheels'", None, ["config", "fetch uv", "uv"]),
        (b"global.index-url='https://mirror.invalid'", None, ["config", "add pip", "pip"]),
        (b":env:.no-index='1'", None, ["config", "add pip", "pip"]),
        (b"global.proxy='proxy.invalid:3128'", None, ["config", "add pip", "pip"]),
        (b"", "config", ["config", "add pip", "pip"]),
        (b"", "fetch uv", ["config", "fetch uv", "add pip", "pip"]),
        (b"", "uv", ["config", "fetch uv", "uv", "add pip", "pip"]),
    ],
)
def test_pip_installs_where_uv_fails_or_would_bypass_a_mirror(
    bootstrap, tmp_path, monkeypatch, settings, failing, steps
):
    taken, signs = [], {"config": "config", "uv": "fetch uv", "venv": "add pip", "-e": "pip"}

    def run(command, **_):
        is_uv = Path(command[0]).name == "uv"
        step = "uv" if is_uv else next((signs[word] for word in command if word in signs), "")
        taken.extend([step] if step else [])
        return subprocess.CompletedProcess(command, int(step == failing), settings)

    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.setattr(bootstrap, "make_environment", Path.mkdir)
    bootstrap.install(environment=tmp_path / ".venv")
    assert taken == steps and (tmp_path / ".venv" / "installed.txt").read_text()


def test_only_root_installs_system_packages(bootstrap, monkeypatch):
    ran = []
    monkeypatch.setattr(subprocess, "run", lambda command, **_: ran.append(command[1]))
    for user, expected in ((1000, []), (0, ["update", "install"])):
        monkeypatch.setattr(os, "geteuid", lambda user=user: user, raising=False)
        bootstrap.install_as_root(["apt-get", "install", "-y", "libegl1"])
        assert ran == expected


def test_every_dependency_has_a_lower_bound_to_test(bootstrap):
    pins = bootstrap.lowest_pins()
    assert any(pin.startswith("numpy==") for pin in pins)
    assert [pin for pin in pins if "==" not in pin] == []
