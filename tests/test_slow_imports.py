import sys
import threading

import pytest

from submod_gui.monitor import Monitor, Stopped
from submod_gui.slow_imports import preload


def test_stop_does_not_wait_for_an_import_which_then_ends_by_itself(tmp_path, monkeypatch):
    monitor, release = Monitor(), threading.Event()
    monkeypatch.setattr(sys, "slow_test", (monitor, release), raising=False)
    code = "import sys\nsys.slow_test[0].stop()\nsys.slow_test[1].wait(60)\nDONE = True"
    (tmp_path / "slow_library.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(Stopped):
        preload("slow_library", monitor)
    assert not hasattr(sys.modules["slow_library"], "DONE")
    loader = next(one for one in threading.enumerate() if one.name == "import slow_library")
    release.set()
    loader.join()
    assert sys.modules.pop("slow_library").DONE


def test_a_failure_is_left_to_the_ordinary_import():
    preload("no_such_library", Monitor())
    assert "no_such_library" not in sys.modules
