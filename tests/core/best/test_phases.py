import numpy as np
import pytest

from submod_gui import core
from tests.core.instances import instance


@pytest.mark.parametrize(("seed", "size"), [(1, 10), (2, 200), (3, 200)])
def test_the_phases_sum_to_the_totals(seed, size):
    result = core.solve(instance(seed, size=size, longest=6).problem, "best")
    names = [phase.name for phase in result.phases]
    assert names[0] == "Greedy" and len(set(names)) == len(names) > 1
    for count in ("value_calls", "independence_calls", "moves"):
        assert sum(getattr(phase, count) for phase in result.phases) == getattr(result, count)


def test_moves_in_closed_form_are_not_oracle_calls(monkeypatch):
    rng = np.random.default_rng(0)
    objective = core.QualityVariety(rng.normal(size=(300, 6)), rng.random(300))
    problem, asked = core.Problem(objective, [core.Size(10)]), []
    gains = type(problem.base).gains
    monkeypatch.setattr(type(problem.base), "gains", lambda s, u: asked.extend(u) or gains(s, u))
    result = core.solve(problem, "best")
    assert result.value_calls < 1.1 * len(asked) < result.moves
    assert result.independence_calls < len(asked)
    greedy = core.solve(problem, "greedy")
    assert (greedy.moves, greedy.phases) == (0, ())
    assert result.phases[0].value_calls == greedy.value_calls
