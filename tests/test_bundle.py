"""The PyInstaller spec and its runtime hook, with PyInstaller and the other systems mocked."""

import plistlib
import runpy
import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest

PACKAGING = Path(__file__).parents[1] / "packaging"


@pytest.mark.parametrize("platform", ["darwin", "linux"])
def test_macos_gets_an_app_that_opens_projects_and_tables(monkeypatch, tmp_path, platform):
    tools = {name: MagicMock() for name in ("Analysis", "PYZ", "EXE", "COLLECT", "BUNDLE")}
    tools["COLLECT"].return_value.name = str(tmp_path)
    hooks = MagicMock(collect_data_files=lambda _: [])
    monkeypatch.setitem(sys.modules, "PyInstaller.utils.hooks", hooks)
    spec = compile((PACKAGING / "submod.spec").read_text("utf-8"), "submod.spec", "exec")
    exec(spec, tools | {"SPECPATH": PACKAGING})  # its imports must see the real platform
    tools["BUNDLE"].reset_mock()
    monkeypatch.setattr(sys, "platform", platform)
    exec(spec, tools | {"SPECPATH": PACKAGING})
    assert tools["BUNDLE"].called == (platform == "darwin")
    if platform == "darwin":
        plist = plistlib.loads(plistlib.dumps(tools["BUNDLE"].call_args.kwargs["info_plist"]))
        projects, tables = plist["CFBundleDocumentTypes"]
        (declared,) = plist["UTExportedTypeDeclarations"]
        assert projects["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
        assert declared["UTTypeTagSpecification"]["public.filename-extension"] == ["submod"]
        assert {"csv", "xlsx", "parquet"} < set(tables["CFBundleTypeExtensions"])
        assert plist["CFBundleExecutable"] == tools["EXE"].call_args_list[0].kwargs["name"]
        assert not plist["LSBackgroundOnly"]


@pytest.mark.parametrize(
    ("arguments", "module", "called_with"),
    [
        (["--multiprocessing-fork", "88"], "loky.backend.popen_loky_win32", 88),
        (
            ["-B", "-c", "from loky.backend.resource_tracker import main; main(5, False)"],
            "loky.backend.resource_tracker",
            5,
        ),
        (
            ["-c", "from multiprocessing.resource_tracker import main;main(6)"],
            "multiprocessing.resource_tracker",
            6,
        ),
    ],
)
def test_a_bundle_stands_in_for_lokys_processes(monkeypatch, arguments, module, called_with):
    serve = runpy.run_path(PACKAGING / "serve_jobs.py")["serve"]
    calls, stand_in = [], type(sys)(module)
    stand_in.main = lambda handle, **_: calls.append(handle)
    monkeypatch.setitem(sys.modules, module, stand_in)
    serve(["run", "recipe.json"])
    serve(["-c", "print('any other code')"])
    with pytest.raises(SystemExit):
        serve(arguments)
    assert calls == [called_with]
