import itertools

import numpy as np
import pytest

from submod_gui import core
from submod_gui.core.arrays import indices
from submod_gui.core.objectives.welfare import Welfare
from submod_gui.errors import InputError


def pair(seed, size=7):
    rng = np.random.default_rng(seed)
    scores, weights = 4 * rng.random((size, 3)) ** 3, rng.random(3)
    return Welfare(scores, weights), lambda s: weights @ np.log1p(scores[list(s)].sum(axis=0))


@pytest.mark.parametrize("seed", range(4))
def test_gains_and_closed_form_follow_the_formula_and_stay_under_the_ceiling(seed):
    objective, formula = pair(seed)
    held, rest = [5, 1], [0, 2, 3, 4, 6]
    state = objective.start(indices([5])).plus(1, formula(held) - formula([5]))
    assert state.value == pytest.approx(formula(held))
    gains = [formula([*held, item]) - formula(held) for item in rest]
    assert state.gains(indices(rest)) == pytest.approx(gains)
    (term,) = objective.terms(indices(held), indices(rest))
    both = term.weight * term.shares @ np.log1p(term.table[:, :2].sum(axis=1))
    assert both == pytest.approx(formula([*held, 0, 2]) - formula(held))
    linear_bound = objective.linear_bound(indices(held), np.ones(2), core.Monitor())
    assert linear_bound.constant + linear_bound.slopes[held].sum() == pytest.approx(formula(held))
    for length in range(8):
        for items in itertools.combinations(range(7), length):
            assert (
                formula(items)
                <= linear_bound.constant + linear_bound.slopes[list(items)].sum() + 1e-9
            )


def test_best_finds_the_optimum_and_its_bound_holds():
    objective, formula = pair(0, size=24)
    result = core.solve(core.Problem(objective, [core.Size(3)]))
    optimum = max(map(formula, itertools.combinations(range(24), 3)))
    assert result.value == pytest.approx(optimum) and result.upper_bound >= optimum - 1e-9


@pytest.mark.parametrize(
    ("scores", "weights", "words"),
    [([[1, -1]], None, "negative"), ([1, 2], None, "2-D"), ([[1, 2]], [1], "1 weights for 2")],
)
def test_bad_input_is_refused(scores, weights, words):
    with pytest.raises(InputError, match=words):
        Welfare(scores, weights)
