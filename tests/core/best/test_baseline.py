import numpy as np
import pytest

from submod_gui import core
from submod_gui.core.best.baseline import baseline
from tests.core.instances import instance

pytestmark = pytest.mark.full_search


def test_the_baseline_is_the_mean_of_random_lists_and_repeats_itself():
    worth = np.random.default_rng(0).random(5000)
    problem = core.Problem(core.Sum(worth), [core.Size(20)])
    assert baseline(problem) == baseline(problem) != baseline(problem, seed=1)
    assert baseline(problem) == pytest.approx(20 * worth.mean(), rel=0.08)


def test_every_list_behind_the_baseline_keeps_the_limits():
    for seed in range(40):
        case, valued = instance(seed, minimums=seed % 2, pins=seed % 3 == 0, linear=seed >= 20), []
        try:
            problem = case.problem
        except core.Conflict:
            continue
        problem.value = lambda items, valued=valued: valued.append(items) or 1.0
        found = baseline(problem)
        assert all(map(case.allows, valued))
        if len(problem.eligible):
            assert (found is None) == (case.optimum() is None)


def test_a_rare_item_that_a_minimum_needs_is_found():
    rare = np.arange(5000) == 4321
    needed = core.CategoryLimits(rare[:, None], [np.inf], [1])
    assert baseline(core.Problem(core.Sum(1 + 9 * rare), [core.Size(3), needed])) == 12


def test_with_no_limit_a_cut_is_not_judged_by_the_list_of_everything():
    problem = core.Problem.from_functions(lambda items: len(items) * (10 - len(items)), None, 10)
    assert baseline(problem) == 25


def test_a_total_that_no_draw_hits_still_has_a_baseline():
    minutes = np.random.default_rng(0).integers(1000, 9000, 400)
    exactly = [core.AtLeast(minutes, 30_000), core.Budget(minutes, 30_000)]
    assert baseline(core.Problem(core.Sum(minutes), exactly)) == 30_000
