import threading

import numpy as np
import pytest

from submod_gui.core.threads import cores, on_all_cores


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setenv("SUBMOD_CORES", "2")


def test_one_core_means_no_thread(monkeypatch):
    monkeypatch.setenv("SUBMOD_CORES", "1")
    before = threading.active_count()
    used = on_all_cores(lambda _: threading.active_count(), range(50))
    assert cores() == 1 and set(used) == {before}


def test_work_comes_back_in_order_also_when_it_is_nested():
    def inner(start):
        return np.concatenate(list(on_all_cores(lambda n: np.array([start + n]), range(5))))

    assert np.concatenate(list(on_all_cores(inner, range(0, 200, 5)))).tolist() == [*range(200)]


def test_a_fault_reaches_the_caller_and_leaves_no_thread():
    def work(start):
        return np.array([1 // (start - 7)])

    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        list(on_all_cores(work, range(50)))
    assert set(threading.enumerate()) <= before
