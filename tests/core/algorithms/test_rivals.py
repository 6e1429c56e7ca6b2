"""Each rival against a slow, plain statement of it, and against its guarantee by brute force."""

import math
from functools import partial

import numpy as np
import pytest

from submod_gui import core
from submod_gui.core.algorithms import ALGORITHMS
from tests.core.instances import OBJECTIVES, Instance, instance, objective_pair


def sized(seed, size, most):
    pair = objective_pair(OBJECTIVES[seed % len(OBJECTIVES)], np.random.default_rng(seed), size)
    return Instance(*pair, [core.Size(most)], [lambda items: len(items) <= most], ())


def gain(case, items, item):
    return round(case.formula([*items, item]) - case.formula(items), 10)


def ranked(case, items, among):
    """The allowed items that add anything, best first."""
    allowed = [item for item in among if item not in items and case.allows([*items, item])]
    gains = {item: gain(case, items, item) for item in allowed}
    return sorted((item for item in allowed if gains[item] > 0), key=lambda u: (-gains[u], u))


def summed_costs(case, pins=()):
    budgets = [c for c in case.constraints if isinstance(c, core.Budget)]
    shares = (b.costs / (b.limit - b.costs[list(pins)].sum()) for b in budgets)
    return sum(shares, np.zeros(case.objective.size))


@pytest.mark.parametrize("seed", range(10))
def test_stochastic_greedy_is_its_plain_statement(seed):
    case, rng, picks = sized(seed, 50, 6), np.random.default_rng(seed), []
    few = math.ceil(50 / 6 * math.log(1 / 0.2))
    for _ in range(6):
        drawn = rng.choice(np.setdiff1d(range(50), picks), few, replace=False).tolist()
        picks += ranked(case, picks, drawn)[:1]
    run = partial(core.solve, case.problem, "stochastic_greedy", epsilon=0.2, seed=seed)
    assert list(run().items) == picks
    assert run().value_calls <= run(lazy=False).value_calls == 6 * few


@pytest.mark.parametrize("seed", range(10))
def test_random_greedy_is_its_plain_statement(seed):
    size, most = (40, 6) if seed < 5 else (9, 8)  # the second needs padding
    case, rng, picks = sized(seed, size, most), np.random.default_rng(seed), []
    for _ in range(most):
        place = rng.integers(most)
        picks += ranked(case, picks, range(size))[place : place + 1]
    assert list(core.solve(case.problem, "random_greedy", seed=seed).items) == picks


@pytest.mark.parametrize("seed", range(10))
def test_random_multi_greedy_is_its_plain_statement(seed):
    case, rng = instance(seed, size=30, budgets=0, longest=4), np.random.default_rng(seed)
    lists, pool = ([], []), set(range(30))
    while offers := [
        (-gain(case, items, item), item, place)
        for place, items in enumerate(lists)
        for item in ranked(case, items, pool)[:1]
    ]:
        _, item, place = min(offers)
        pool.remove(item)
        if rng.random() < 2 / (1 + math.sqrt(case.problem.k)):
            lists[place].append(item)
    result = core.solve(case.problem, "random_multi_greedy", seed=seed)
    assert [list(trace.items) for trace in result.traces[:2]] == list(lists)


def double_greedy(case, items):
    kept, rest = [], list(items)
    for item in items:
        others = [other for other in rest if other != item]
        if gain(case, kept, item) >= -gain(case, others, item):
            kept.append(item)
        else:
            rest = others
    return kept


@pytest.mark.parametrize("seed", range(5))
def test_fantom_is_its_plain_statement(seed):
    case = instance(seed, size=14, budgets=1 + seed % 2, longest=4)
    k, costs = case.problem.k, summed_costs(case)
    ground = [item for item in range(14) if case.allows([item])]
    lowest = 2 * k * max(case.formula([u]) for u in ground) / ((k + 1) * (2 * k + 1))
    density, expected = lowest, []
    while density <= lowest * len(ground):
        pool, values = set(ground), []
        for _ in range(k + 1):
            picks = []
            while dense := [
                u for u in ranked(case, picks, pool) if gain(case, picks, u) >= density * costs[u]
            ]:
                picks.append(dense[0])
            picks = max(picks, ranked(case, [], pool)[:1], key=case.formula)
            values += [case.formula(picks), case.formula(double_greedy(case, picks))]
            pool -= set(picks)
        expected.append(max(values))
        density *= 1.5
    result = core.solve(case.problem, "fantom", epsilon=0.5)
    assert [trial.value for trial in result.trials] == pytest.approx(expected)
    assert result.value == pytest.approx(max(expected))


@pytest.mark.parametrize("seed", range(5))
def test_sprout_bisects_the_density_with_a_strong_item_pinned(seed):
    """KnapsackSGS, which it bisects over, has its own plain statement among the engine's tests."""
    case = instance(seed, size=30, budgets=1 + seed % 2, longest=5)
    problem, ground = case.problem, ranked(case, [], range(30))
    given = {"alpha": 0.7, "mu": 2, "beta": 0.2, "gamma": 0.1} if seed > 1 else {}
    alpha, mu, beta, gamma = given.values() or (0.5, 1, 0.0005, 1e-6)
    strong = sorted(u for u in ground if case.formula([u]) >= alpha * case.formula(ground[:1]))
    values, densities = [], []
    for item in np.random.default_rng(seed).permutation(strong)[:3].tolist():
        pinned = core.Problem(case.objective, case.constraints, pinned=[item])
        low = beta * max(gain(case, [item], u) for u in ranked(case, [item], ground))
        high, found = low * (len(problem.eligible) - 1), {}
        while high > 1.25 * low:
            middle = math.sqrt(low * high)
            density = middle + gamma * case.formula([item])
            run = core.solve(pinned, "knapsack_sgs", solutions=[2], epsilon=0.25, density=density)
            if run.trials[0].refused:
                low += (middle - low) / mu
            else:
                high -= (high - middle) / mu
            found[density] = run.value
        values.append(max(found.values()))
        densities.append(list(found))
    result = core.solve(problem, "sprout", starts=3, seed=seed, **given)
    assert [t.value for t in result.trials if t.parameter == "start"] == pytest.approx(values)
    tried = [t.at for t in result.trials if t.parameter == "density"]
    assert any(tried == pytest.approx(one) for one in densities)
    assert result.value == pytest.approx(case.formula(result.items)) == max(values)


def test_sprout_starts_from_a_fifth_of_the_items_by_default():
    problem = core.Problem(core.Sum(np.linspace(2, 3, 23)), [core.Size(2)])
    result = core.solve(problem, "sprout")
    assert result.parameters["starts"] == len(result.trials) == 5


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 6, 7, 8, 9])
def test_greedy_under_a_size_alone_is_within_e_over_e_minus_one(seed):
    case = sized(seed, 9, 3)
    runs = [core.solve(case.problem, kind) for kind in ("greedy", "density_greedy")]
    runs += [core.solve(case.problem, "repeated_greedy", solutions=count) for count in (1, 3)]
    optimum = case.optimum(3)
    for result in runs:
        assert result.guarantee == pytest.approx(math.e / (math.e - 1))
        assert result.value * result.guarantee >= optimum
    assert core.solve(case.problem, "simultaneous_greedys", solutions=2).guarantee == 2
    spaced = core.Problem(case.objective, [core.Size(3), core.Spacing(np.arange(9) // 2, 1)])
    assert core.solve(spaced, "greedy").guarantee == 3


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ["stochastic_greedy", "random_greedy", "random_multi_greedy"])
def test_guarantees_in_expectation_hold_by_brute_force(kind, seed):
    case = instance(seed, budgets=0) if kind == "random_multi_greedy" else sized(seed, 9, 3)
    result = core.solve(case.problem, kind, repeats=40)
    assert result.guarantee is None
    if kind == "stochastic_greedy" and not case.problem.monotone:
        assert result.expected_guarantee is None
    else:
        assert result.mean * result.expected_guarantee >= case.optimum()


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 6, 7, 8, 9])
def test_density_greedy_keeps_its_guarantee_under_one_budget(seed):
    case, costs = sized(seed, 9, 9), np.random.default_rng(seed).random(9) ** 2
    case.constraints, case.checks = [core.Budget(costs)], [lambda s: costs[list(s)].sum() <= 1]
    result = core.solve(case.problem, "density_greedy")
    assert result.guarantee == pytest.approx(2 / (1 - 1 / math.e))
    assert result.value * result.guarantee >= case.optimum()


def test_guarantees_are_claimed_only_where_they_are_proven():
    cut, costs = sized(0, 9, 3).objective, core.Budget(np.full(9, 0.3))
    one_budget = core.Problem(core.Sum(np.ones(9)), [core.Size(3), costs])
    assert core.solve(one_budget, "fantom").guarantee == pytest.approx(1.1 * 2 * 5)
    assert core.solve(core.Problem(cut, [costs]), "fantom").guarantee == pytest.approx(
        1.1 * 2 * 5.5
    )
    for kind in ("density_greedy", "stochastic_greedy", "random_greedy", "random_multi_greedy"):
        result = core.solve(one_budget, kind)
        assert (result.guarantee, result.expected_guarantee) == (None, None)


def test_without_a_size_the_longest_list_is_measured():
    problem = core.Problem.from_functions(len, lambda items: len(items) <= 4, 50, monotone=True)
    for kind in ("stochastic_greedy", "random_greedy"):
        result = core.solve(problem, kind)
        assert (len(result.items), result.expected_guarantee) == (4, None)


@pytest.mark.parametrize("kind", [kind for kind, one in ALGORITHMS.items() if one.lazy_switch])
def test_lazy_evaluation_saves_calls_and_changes_nothing_else(kind):
    for seed in (0, 2):
        case = instance(seed, size=50, budgets=0, longest=5)
        problem = core.Problem(case.objective, [*case.constraints, core.Budget(np.ones(50), 9)])
        options = {"fantom": {"epsilon": 2}, "sprout": {"starts": 1}}.get(kind, {})
        lazy, eager = (core.solve(problem, kind, lazy=on, **options) for on in (True, False))
        assert lazy.items == eager.items and lazy.value_calls <= eager.value_calls
        assert eager.parameters["lazy"] is False


def test_without_lazy_evaluation_greedy_makes_the_textbook_calls():
    eager = core.solve(sized(2, 100, 5).problem, "greedy", lazy=False)
    assert eager.value_calls == 100 + 99 + 98 + 97 + 96
    assert eager.independence_calls == eager.value_calls + 95
