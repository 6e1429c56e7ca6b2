"""The lazy, batched engine against the pseudocode written out plainly."""

from functools import cache

import numpy as np
import pytest

from submod_gui import core
from submod_gui.core.engine import grow
from submod_gui.core.oracle import Oracle
from tests.core.instances import instance


def plain_simultaneous(case, count):
    solutions, f = [[] for _ in range(count)], cache(lambda *items: case.formula(items))
    while True:
        used = {item for solution in solutions for item in solution}
        pairs = [
            (round(f(*solution, item) - f(*solution), 10), -item, -place)
            for place, solution in enumerate(solutions)
            for item in range(case.objective.size)
            if item not in used and case.allows([*solution, item])
        ]
        if not pairs or max(pairs)[0] <= 0:
            return solutions
        solutions[-max(pairs)[2]].append(-max(pairs)[1])


def plain_knapsack(case, count, epsilon, density):
    budgets = [c for c in case.constraints if isinstance(c, core.Budget)]
    system = case.checks[: len(case.checks) - len(budgets)]
    ground = [item for item in range(case.objective.size) if case.allows([item])]
    ground.sort(key=lambda item: -round(case.formula([item]), 10))
    f = cache(lambda *items: case.formula(items))
    solutions, used, refused = [[] for _ in range(count)], set(), False
    threshold = top = max((case.formula([item]) for item in ground), default=0)
    while ground and threshold > epsilon / len(ground) * top:
        for item in ground:
            needed = max(threshold, density * sum(budget.costs[item] for budget in budgets))
            for solution in solutions:
                grown = [*solution, item]
                if item in used or not all(check(grown) for check in system):
                    continue
                if f(*grown) - f(*solution) >= needed - 1e-11:
                    if case.allows(grown):
                        solution.append(item)
                        used.add(item)
                    else:
                        refused = True
        threshold *= 1 - epsilon
    return solutions, refused


def grown(outcome):
    return [list(t.items) for t in outcome.traces if t.label.startswith("Solution") and t.items]


@pytest.mark.parametrize("seed", range(40))
def test_lazy_and_plain_evaluation_agree(seed):
    case, count = instance(seed, size=60, longest=6), 1 + seed % 3
    oracle = Oracle(case.problem, core.Monitor())
    expected = [solution for solution in plain_simultaneous(case, count) if solution]
    assert grown(grow(oracle, oracle.singles(), count)) == expected


@pytest.mark.parametrize("seed", range(40))
def test_thresholds_densities_and_refusals_follow_the_pseudocode(seed):
    case, count = instance(seed, size=45, longest=7), 1 + seed % 3
    epsilon, density = (0.1, 0.3)[seed % 2], (0.0, 0.5, 3.0, 12.0)[seed // 2 % 4]
    oracle = Oracle(case.problem, core.Monitor())
    outcome = grow(oracle, oracle.singles(), count, epsilon, density)
    solutions, refused = plain_knapsack(case, count, epsilon, density)
    assert (grown(outcome), outcome.refused) == ([s for s in solutions if s], refused)


@pytest.mark.parametrize("seed", range(6))
def test_long_queues_and_many_ties_give_the_plain_greedy_list(seed):
    rng = np.random.default_rng(seed)
    vectors = rng.integers(0, 2, size=(4000, 5)) if seed % 2 else rng.normal(size=(4000, 5))
    member = rng.random((4000, 6)) < 0.4
    objective = core.GraphCut(vectors) if seed < 3 else core.QualityVariety(vectors)
    problem = core.Problem(
        objective, [core.CategoryLimits(member, [3, 9, 2, 7, 5, 8]), core.Size(30)]
    )
    picks = []
    for _ in range(30):
        state, rest = np.array(picks, dtype=np.intp), np.setdiff1d(np.arange(4000), picks)
        rest = rest[problem.constraints[0].start(state).allows(rest)]
        picks.append(int(rest[objective.start(state).gains(rest).round(10).argmax()]))
    assert list(core.solve(problem, "greedy").items) == picks


@pytest.mark.parametrize("make", [core.GraphCut, core.FacilityLocation, core.QualityVariety])
def test_batches_ask_little_more_than_one_at_a_time_would(make):
    vectors = np.random.default_rng(0).normal(size=(600, 8))
    batched, single = make(vectors), make(vectors)
    single.batch = 1
    ours, lazy = (core.solve(core.Problem(o, [core.Size(12)]), "greedy") for o in (batched, single))
    assert ours.items == lazy.items
    assert lazy.value_calls <= ours.value_calls <= 1.25 * lazy.value_calls
    assert lazy.independence_calls <= ours.independence_calls <= 1.25 * lazy.independence_calls
