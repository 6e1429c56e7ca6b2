import itertools

import numpy as np
import pytest

from submod_gui import core
from submod_gui.core import parts
from submod_gui.core.best import bounds, feasibility, relaxation, steps
from submod_gui.core.best.lagrangian import LagrangianBound
from submod_gui.core.best.work_counter import WorkCounter
from tests.core.instances import instance

pytestmark = pytest.mark.full_search


def solved(case):
    try:
        return core.solve(case.problem, "best")
    except core.Conflict:
        return None


@pytest.mark.parametrize("seed", range(80))
def test_best_finds_the_optimum_of_a_small_problem(seed):
    size = 15 if seed < 5 else 10
    case = instance(seed, size, minimums=seed % 2, pins=seed % 3 == 0, linear=seed >= 60)
    result, optimum = solved(case), case.optimum()
    assert (result is None) == (optimum is None)
    if result:
        assert case.allows(result.items)
        assert (result.value, result.upper_bound) == pytest.approx((optimum, optimum), abs=1e-9)


@pytest.mark.parametrize("seed", range(80))
def test_the_bound_is_sound_even_where_the_solver_sees_few_items(seed, monkeypatch):
    monkeypatch.setattr(relaxation, "_POOL", 2)
    monkeypatch.setattr(steps, "_FIRST_CORE", 2)
    monkeypatch.setattr(steps, "_EXHAUSTIBLE", 0)
    monkeypatch.setattr(steps, "_KICKS_PER_TURN", 0)  # the bound must hold for any list found
    linear = seed >= 60
    minimums = seed % (4 if linear else 2) == 1
    case = instance(seed, 21, minimums=minimums, pins=seed % 3 == 0, longest=4, linear=linear)
    result, optimum = solved(case), case.optimum(longest=4)
    assert (result is None) == (optimum is None)
    if result:
        assert case.allows(result.items)
        assert result.value == pytest.approx(case.formula(result.items))
        assert result.value - 1e-9 <= optimum <= result.upper_bound + 1e-12
        assert core.upper_bound(case.problem) >= optimum - 1e-12
        if len(case.problem.eligible):
            problem = case.problem
            bounder = bounds.Bounder(bounds.Oracle(problem, core.Monitor()), WorkCounter(problem))
            bounder.relaxation.solve_integer(3, 1, ())
            assert bounder.bound >= optimum - 1e-12


@pytest.mark.parametrize("seed", range(1, 80, 2))
def test_a_conflict_is_real_and_has_no_needless_member(seed):
    case = instance(seed, size=8, minimums=True)
    if case.optimum() is not None:
        assert solved(case) is not None
        return
    with pytest.raises(core.Conflict) as caught:
        core.solve(case.problem, "best")

    def possible(limits):
        problem = core.Problem(case.objective, [c.keeping([part]) for c, part in limits])
        return any(problem.is_feasible(i for i in range(8) if n >> i & 1) for n in range(256))

    limits = caught.value.limits
    assert not possible(limits)
    assert all(possible(limits[:n] + limits[n + 1 :]) for n in range(len(limits)))


def parity_problem():
    """Greedy's first pick makes the minimums impossible, so only the solver finds a list."""
    member = np.array([[1, 1, 0, 0]] * 10 + [[1, 0, 1, 0]] * 10 + [[0, 1, 0, 1]] * 10, dtype=bool)
    limits = core.CategoryLimits(member, [1, 1, 1, 1], [1, 1, 1, 1])
    return core.Problem(core.Sum(np.repeat([9, 1, 2], 10)), [limits])


def test_minimums_that_greedy_misses_are_met():
    assert core.solve(parity_problem(), "best").value == 3
    with pytest.raises(core.InputError, match=r"cannot honour minimum counts.*'best'"):
        core.solve(parity_problem(), "greedy")


def test_giving_up_is_not_called_impossible(monkeypatch):
    monkeypatch.setattr(feasibility, "_ENUMERATED_UP_TO", 0)
    monkeypatch.setattr(relaxation.Relaxation, "pack", lambda *_: (np.array([], int), np.inf))
    with pytest.raises(feasibility.NoListFound, match="found in time, though one may exist"):
        core.solve(parity_problem(), "best")


@pytest.mark.parametrize("seed", range(10))
def test_best_repeats_itself_and_is_no_worse_than_the_papers_algorithms(seed, capfd):
    problem = instance(seed, size=300, longest=12).problem
    first, again = core.solve(problem, "best"), core.solve(problem, "best")
    assert (first.items, first.value_calls) == (again.items, again.value_calls)
    for kind in ("greedy", "simultaneous_greedys", "repeated_greedy", "density_search_sgs"):
        assert first.value >= core.solve(problem, kind).value * (1 - bounds.CLOSED)
    assert capfd.readouterr() == ("", "")


def test_a_stop_keeps_the_best_so_far():
    problem, monitor, shown = instance(7, size=300, longest=12).problem, core.Monitor(), []

    def stop_at_once(result):
        shown.append(result)
        monitor.stop()

    result = core.solve(problem, "best", seconds=1e5, monitor=monitor, on_list=stop_at_once)
    assert result.stopped
    assert result.items == shown[0].items == core.solve(problem, "greedy").items


def test_a_closed_gap_ends_the_search_early():
    rng = np.random.default_rng(0)
    problem = core.Problem(core.Sum(rng.random(200)), [core.Budget(rng.random(200), 3)])
    result = core.solve(problem, "best", seconds=1e5)
    assert result.value == pytest.approx(result.upper_bound, rel=bounds.CLOSED)


def test_no_time_at_all_still_gives_a_list():
    problem = instance(2, size=300, budgets=0, longest=12).problem
    result = core.solve(problem, "best", seconds=0)
    assert result.items == core.solve(problem, "greedy").items and not result.stopped


def plain_knapsack(size):
    """Three items that Greedy likes, any of which shuts out all the rest."""
    worth, costs = [1.0] * 3 + [0.9] * (size - 3), [1.0] * 3 + [1 / (size - 3)] * (size - 3)
    return core.Problem.from_functions(
        lambda items: sum(worth[item] for item in items), lambda _: True, size, costs=costs
    )


@pytest.mark.parametrize("size", [16, 26, 120])
def test_plain_functions_with_a_budget_get_more_than_greedy(size):
    assert core.solve(plain_knapsack(size), "best").value == pytest.approx(0.9 * (size - 3))


@pytest.mark.parametrize(
    ("kind", "costs"), [("density_search_sgs", [0.002] * 300), ("simultaneous_greedys", None)]
)
def test_where_no_bound_helps_the_papers_guarantee_is_carried(kind, costs):
    worth = 1 + np.random.default_rng(0).random(300)
    problem = core.Problem.from_functions(
        lambda items: worth[list(items)].sum(), lambda items: len(items) <= 3, 300, costs=costs
    )
    result, papers = core.solve(problem, "best"), core.solve(problem, kind)
    assert result.guarantee == pytest.approx(papers.guarantee)
    assert result.value == pytest.approx(np.sort(worth)[-3:].sum())


def test_a_long_list_is_improved_and_bounded():
    vectors = np.random.default_rng(0).normal(size=(660, 6))
    problem = core.Problem(core.GraphCut(vectors))
    result = core.solve(problem, "best")
    assert len(result.items) > 300
    assert core.solve(problem, "greedy").value < result.value > 0.9999 * result.upper_bound


def test_medians_are_found_and_all_but_proven():
    points = np.random.default_rng(0).random((120, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    objective = core.FacilityLocation(core.Similarity.from_matrix(distances, distance=True))
    result = core.solve(core.Problem(objective, [core.Size(12)]), "best")
    cost = distances[:, list(result.items)].min(axis=1).mean()
    assert 0.99 * cost <= distances.max() - result.upper_bound <= cost + 1e-12


@pytest.mark.parametrize("seed", range(6))
def test_the_lagrangian_bound_is_over_every_list(seed):
    case = instance(5 * seed + 3, size=11, pins=True, longest=4)  # facility location
    try:
        problem = case.problem
    except core.Conflict:
        problem = core.Problem(case.objective, case.constraints)
    oracle, work = bounds.Oracle(problem, core.Monitor()), WorkCounter(problem)
    levels = LagrangianBound(oracle, bounds.Bounder(oracle, work).relaxation, work)
    greedy = core.solve(problem, "greedy")
    linear_bound = levels.linear_bound(
        np.array(greedy.items[len(problem.pinned) :]), greedy.value, 0.005
    )
    for length in range(4):
        for picks in itertools.combinations(problem.eligible, length):
            items = [*problem.pinned, *picks]
            assert (
                case.formula(items)
                <= linear_bound.constant + linear_bound.slopes[items].sum() + 1e-12
            )


def test_a_longer_search_goes_on_from_where_fixed_work_ends():
    problem, monitor = instance(2, size=300, budgets=2, longest=12).problem, core.Monitor()
    fixed, shown = core.solve(problem, "best"), []

    def stop_on_arrival(result):
        shown.append(result.items)
        if result.value >= fixed.value:
            monitor.stop()

    core.solve(problem, "best", seconds=60, monitor=monitor, on_list=stop_on_arrival)
    assert shown == [trace.items for trace in fixed.traces]


def test_a_list_in_parts_does_as_well_as_the_same_list_unsplit():
    rng, size, count = np.random.default_rng(0), 1500, 6
    objective = core.QualityVariety(rng.normal(size=(size, 8)), rng.random(size))
    each = [parts.OnePartEach(size, count), *parts.lifted(core.Size(2), count, each=True)]
    split = core.solve(core.Problem(parts.OverPairs(objective, count), each), "best")
    whole = core.solve(core.Problem(objective, [core.Size(2 * count)]), "best")
    assert split.value == pytest.approx(whole.value, rel=2e-3)
    assert split.upper_bound == pytest.approx(whole.upper_bound, rel=5e-3)


def test_the_bound_of_an_impossible_problem_is_a_number():
    odd = [core.AtLeast(np.full(20, 2), 3), core.Budget(np.full(20, 2), 3)]
    assert np.isfinite(core.upper_bound(core.Problem(core.Sum(np.ones(20)), odd)))


def test_many_budgets_are_packed_close_to_the_bound():
    rng = np.random.default_rng(0)
    costs = rng.integers(1, 1000, (10, 400))
    worth = costs.mean(axis=0) + 500 * rng.random(400)
    problem = core.Problem(core.Sum(worth), map(core.Budget, costs, costs.sum(axis=1) / 4))
    result = core.solve(problem, "best")
    assert result.value > 0.995 * result.upper_bound


@pytest.fixture(scope="module")
def knapsack():
    """A problem with three budgets, and the value of the best list found for it."""
    rng = np.random.default_rng(0)
    costs = rng.integers(1, 1000, (3, 20))
    worth, limits = costs.mean(axis=0) + 100 * rng.random(20), costs.sum(axis=1) / 2
    problem = core.Problem(core.Sum(worth), map(core.Budget, costs, limits))
    return problem, core.solve(problem, "best").value


@pytest.mark.parametrize("checks", [1, 2, 3, 5, 9, 17])
def test_a_programme_that_is_cut_short_leaves_a_true_bound(knapsack, checks):
    (problem, best), left = knapsack, [np.inf]

    class Impatient(core.Monitor):
        @property
        def stopped(self):
            left[0] -= 1
            return left[0] <= 0

    bounder = bounds.Bounder(bounds.Oracle(problem, Impatient()), WorkCounter(problem))
    left[0] = checks
    found = bounder.relaxation.solve_integer(20, 10_000, core.solve(problem, "greedy").items)
    assert not found.finished
    assert bounder.bound >= best
