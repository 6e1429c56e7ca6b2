"""Columns with values from 0.001 to 1e12, against brute force in whole thousandths."""

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest

from submod_gui import core
from submod_gui.core.best.bounds import CLOSED, reconciled
from submod_gui.core.best.enumeration import nearly_feasible_lists
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import load_project
from submod_gui.study.question import Question
from tests.shared import SHARED

pytestmark = pytest.mark.full_search

UNIT = 1000
ROUNDING = 2e-15  # of the numbers added: what the limits forgive, and what storing them loses


def column(rng, size):
    """Whole thousandths, in one of the shapes that trouble a solver's tolerances."""
    small = rng.integers(1, 100, size) * rng.choice([1, 10, UNIT])
    shape = rng.integers(5)
    if shape == 0:
        return (10 ** rng.uniform(0, 15, size)).astype(np.int64)
    if shape == 1:  # nearly equal
        return 10 ** rng.integers(7, 15) + small
    if shape == 2:  # a few outliers
        small[rng.choice(size, rng.integers(1, 4))] = rng.integers(1, 100) * 10 ** rng.integers(
            9, 14
        )
    if shape == 3:  # two clusters
        small += (rng.random(size) < 0.5) * 10 ** rng.integers(8, 15)
    return small


@cache
def subsets(size, longest):
    lists = [c for n in range(longest + 1) for c in itertools.combinations(range(size), n)]
    return np.array([(*c, *[size] * (longest - len(c))) for c in lists])


@dataclass
class Case:
    problem: core.Problem
    lists: np.ndarray
    values: np.ndarray
    allowed: np.ndarray
    nearly_allowed: np.ndarray


def case(seed, size, longest):
    """Limits are set at or near the totals of one list, so that most problems are only just
    feasible, or only just infeasible."""
    rng, lists = np.random.default_rng(seed), subsets(size, longest)
    lengths = (lists < size).sum(axis=1)
    chosen = rng.choice(size, rng.integers(2, longest + 1), replace=False)
    pinned = chosen[:1].tolist() if rng.random() < 0.25 else []
    allowed = (lists == pinned[0]).any(axis=1) if pinned else np.ones(len(lists), bool)
    nearly, constraints = allowed.copy(), [core.Size(longest)]

    def totals(values):
        return np.append(values, 0)[lists].sum(axis=1)

    for kind in rng.choice(["budget", "least", "exactly", "mean"], rng.integers(1, 4)):
        values = column(rng, size)
        limit = max(values[chosen].sum() + rng.choice([0, 0, 0, 1, -1, UNIT, -UNIT]), 0)
        given, slacks = values / UNIT, []
        if kind in ("budget", "exactly"):
            constraints.append(core.Budget(given, limit / UNIT))
            slacks.append(limit - totals(values))
        if kind in ("least", "exactly"):
            constraints.append(core.AtLeast(given, limit / UNIT))
            slacks.append(totals(values) - limit)
        if kind == "mean":
            mean, sign = limit // len(chosen), rng.choice([-1, 1])
            constraints.append(core.AtLeast(sign * (given - mean / UNIT), 0, offset=mean / UNIT))
            slacks.append(sign * (totals(values) - mean * lengths))
        for slack in slacks:
            allowed &= slack >= 0
            nearly &= slack >= -ROUNDING * np.maximum(totals(values), limit)

    worth = column(rng, size)
    objective, values = core.Sum(worth / UNIT), totals(worth)
    if seed % 4 == 2:
        covers = rng.random((size, size)) < 0.15
        objective = core.WeightedCoverage(covers, worth / UNIT)
        values = np.vstack((covers, np.zeros(size, bool)))[lists].any(axis=1) @ worth
    if seed % 8 == 3:
        ends = np.array([rng.choice(size, 2, replace=False) for _ in range(size)])
        edges = np.zeros((size, size))
        np.add.at(edges, tuple(ends.T), worth / UNIT)
        inside = np.zeros((len(lists), size + 1), bool)
        np.put_along_axis(inside, lists, True, axis=1)
        objective = core.Cut(edges + edges.T)
        values = (inside[:, ends[:, 0]] != inside[:, ends[:, 1]]) @ worth
    try:
        problem = core.Problem(objective, constraints, pinned=pinned)
    except core.Conflict:
        problem = None
    return Case(problem, lists, values / UNIT, allowed, nearly)


def check(seed, size, longest):
    """Return the share of the optimum that the list has, after checking every claim."""
    one = case(seed, size, longest)
    try:
        result = one.problem and core.solve(one.problem, "best")
    except core.Conflict:
        result = None
    if result is None:
        assert not one.allowed.any(), "a false conflict"
        return None
    padded = [*sorted(result.items), *[size] * (longest - len(result.items))]
    place = (one.lists == padded).all(axis=1).argmax()
    assert one.nearly_allowed[place], "a broken rule"
    optimum = one.values[one.allowed].max(initial=0.0)
    # A cut's value is a difference, so its rounding error goes by the heaviest edges.
    slack = ROUNDING * (
        one.values.max() if isinstance(one.problem.objective, core.Cut) else optimum
    )
    assert result.upper_bound >= optimum - 2 * slack, "a false bound"
    assert core.upper_bound(one.problem) >= optimum - 2 * slack, "a false bound alone"
    return one.values[place] / optimum if optimum else 1.0


@pytest.mark.parametrize("seed", range(24))
def test_no_false_bound_broken_rule_or_giving_up(seed):
    size, longest = [(12, 6), (18, 6), (44, 3)][seed % 3]
    share = check(seed, size, longest)
    assert share is None or share >= 1 - CLOSED


def test_no_bound_comes_from_a_row_that_was_split_into_digits():
    check(1649, 44, 3)  # HiGHS misses the optimum of this one's split rows


@pytest.mark.parametrize(
    ("costs", "limit", "fits"),
    [
        ([0.1, 0.2], 0.3, True),
        ([0.1] * 1000, 100, True),
        ([600_000_000.50, 400_000_000.25], 1e9, False),
        ([1e12, 0.001], 1e12, False),
        ([0.5, 0.5 + 1e-14], 1, False),
    ],
)
def test_a_total_is_forgiven_rounding_error_only(costs, limit, fits):
    worth = core.Sum(np.ones(len(costs)))
    for kind in ("greedy", "best"):
        result = core.solve(core.Problem(worth, [core.Budget(costs, limit)]), kind)
        assert (len(result.items) == len(costs)) == fits
    assert core.AtLeast(np.negative(costs), -limit).holds_for(range(len(costs))) == fits


def test_a_subtraction_is_forgiven_the_error_of_its_operands():
    ratings = np.array([7.1, 7.3, 6.9, 7.5])
    for sign, offset, pair in itertools.product((1, -1), (7.2, None), ([0, 1], [2, 3])):
        assert core.AtLeast(sign * (ratings - 7.2), 0, offset=offset).holds_for(pair)
    assert core.Budget(np.array([1000.1, 1000.2]) - 1000, 0.3, offset=1000).holds_for([0, 1])
    assert not core.AtLeast([-0.001, 1e12, 1e12], 0).holds_for([0])


@pytest.mark.skipif(not (SHARED / "faults").is_dir(), reason="needs the shared recipes")
@pytest.mark.parametrize("name", ["false-bound.json", "gives-up.json"])
def test_recipes_that_misled_the_solver_get_a_list_and_a_true_bound(name):
    recipe = load_project(SHARED / "faults" / name).recipe
    problem = Question(Dataset(recipe), recipe).problem
    result = core.solve(problem)
    lists = itertools.combinations(range(17), problem.longest)
    optimum = max(map(problem.value, filter(problem.is_feasible, lists)))
    assert optimum * (1 - CLOSED) <= result.value <= optimum <= result.upper_bound


def test_a_large_gap_is_kept_to_the_last_unit():
    assert not core.Spacing([0, 1e12 - 1], 1e12).holds_for([0, 1])


def test_a_bound_is_raised_to_a_value_only_by_rounding():
    objective = core.Sum([1])
    assert reconciled(2.0, 1.0, objective) == 2.0
    assert reconciled(0.3, 0.1 + 0.2, objective) == 0.1 + 0.2
    assert reconciled(60_413.0, 60_434.0, objective) is None


def test_an_exact_total_among_nearly_equal_values_is_found():
    rng = np.random.default_rng(0)
    values = 1e8 + rng.integers(1000, size=19)
    total = values[::2].sum()
    rules = [core.Budget(values, total), core.AtLeast(values, total)]
    assert values[list(core.solve(core.Problem(core.Sum(values), rules)).items)].sum() == total


@pytest.mark.parametrize("seed", range(20))
def test_enumeration_misses_no_feasible_list(seed):
    rng = np.random.default_rng(seed)
    uses, upper = rng.integers(-9, 9, (9, 3)) / 1, rng.integers(-12, 3, 3) / 1
    found = {tuple(one) for one in nearly_feasible_lists(uses, upper, 4, core.Monitor())}
    lists = (one for n in range(1, 5) for one in itertools.combinations(range(9), n))
    assert found == {one for one in lists if (uses[list(one)].sum(axis=0) <= upper).all()}


def test_a_list_that_covers_everything_is_the_best_possible():
    rng = np.random.default_rng(0)
    objective = core.WeightedCoverage(rng.random((200, 60)) < 0.1, rng.random(60))
    result = core.solve(core.Problem(objective, [core.Size(30)]))
    assert (
        result.value == result.upper_bound == pytest.approx(objective.start(np.arange(200)).value)
    )


@pytest.mark.parametrize("directed", [False, True])
def test_no_cut_is_above_the_weight_of_its_edges(directed):
    rng = np.random.default_rng(0)
    edges = rng.random((9, 9)) * (rng.random((9, 9)) < 0.3)
    edges = edges if directed else edges + edges.T
    cut, items = core.Cut(edges), np.arange(2, 9)
    lists = (one for n in range(8) for one in itertools.combinations(items, n))
    assert max(map(core.Problem(cut).value, lists)) <= cut.value_limit(items) + 1e-12
    total = np.triu(np.maximum(edges, edges.T), 1).sum()
    assert cut.value_limit(np.arange(9)) == pytest.approx(total)
