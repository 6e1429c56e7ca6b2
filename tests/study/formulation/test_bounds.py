from dataclasses import replace

from submod_gui.monitor import Monitor
from submod_gui.study.recipe import AlgorithmChoice


def test_a_bound_is_raised_for_rounding_error_and_dropped_for_more(ask):
    question = ask({"kind": "size", "max": 3})
    found = question.solve(AlgorithmChoice.of("greedy"))
    rounded = replace(found, upper_bound=found.value * (1 - 1e-12))
    assert question.bounded([rounded], Monitor())[0].upper_bound == found.value
    false = replace(found, value=found.value / 2, upper_bound=found.value * 0.9, guarantee=1.8)
    shown = question.bounded([found, false], Monitor())
    assert [(one.upper_bound, one.guarantee) for one in shown] == [
        (None, found.guarantee),
        (None, None),
    ]
