import math
import threading

import numpy as np
import pytest

from submod_gui import core
from submod_gui.core.algorithms import ALGORITHMS
from submod_gui.core.greedy import strategies
from tests.core.instances import instance

CONSTRAINED = [kind for kind in ALGORITHMS if kind != "usm"]


@pytest.mark.parametrize("seed", range(60))
def test_results_are_feasible_true_and_meet_their_guarantees(seed):
    case = instance(seed, pins=seed % 3 == 0)
    if not case.allows(case.pinned):
        with pytest.raises(core.Conflict):
            case.problem  # noqa: B018
        return
    problem, optimum = case.problem, case.optimum()
    for kind in ALGORITHMS if problem.unconstrained else CONSTRAINED:
        results = [core.solve(problem, kind)]
        if "solutions" in ALGORITHMS[kind].parameters:
            others = {1, 3} - {results[0].parameters["solutions"]}
            results += [core.solve(problem, kind, solutions=count) for count in others]
        for result in results:
            assert case.allows(result.items) and len(set(result.items)) == len(result.items)
            assert result.value == pytest.approx(case.formula(result.items), abs=1e-9)
            assert sum(result.gains) == pytest.approx(result.value, abs=1e-9)
            if result.guarantee is not None:
                assert result.guarantee >= 1 and result.value * result.guarantee >= optimum - 1e-9
    sampled = core.solve(problem, "sample_greedy", repeats=150)
    assert sampled.guarantee is None
    assert (sampled.expected_guarantee is None) == bool(problem.m)
    if sampled.expected_guarantee:
        error = 3 * sampled.spread / math.sqrt(150)
        assert (sampled.mean + error) * sampled.expected_guarantee >= optimum - 1e-9


def abstract(k, m=0, **known):
    costs = np.full((m, 4), 0.4) if m else None
    return core.Problem.from_functions(len, lambda s: len(s) < 4, 4, k=k, costs=costs, **known)


@pytest.mark.parametrize(
    ("kind", "problem", "solutions", "ratio"),
    [
        ("greedy", abstract(3, monotone=True), None, 4),
        ("greedy", abstract(3), None, None),
        ("greedy", abstract(3, 1, monotone=True), None, None),
        ("simultaneous_greedys", abstract(3, extendible=True), 4, 16 / 3),
        ("simultaneous_greedys", abstract(3, extendible=True, monotone=True), 4, 4),
        ("simultaneous_greedys", abstract(7), 5, 12 / 0.8),
        ("simultaneous_greedys", abstract(7, monotone=True), 1, 8),
        ("repeated_greedy", abstract(5), 3, 9 / (2 / 3)),
        ("repeated_greedy", abstract(5, monotone=True), 1, 6),
        ("fast_sgs", abstract(3, extendible=True), 4, 4 / (0.9 * 0.65)),
        ("fast_sgs", abstract(3, 1, extendible=True), 4, None),
        ("knapsack_sgs", abstract(3, 1, monotone=True), 1, None),
        ("density_search_sgs", abstract(1, 4, extendible=True), 4, 12 / (0.81 * 0.65)),
        ("density_search_sgs", abstract(3, 2), 5, 12 / (0.81 * 0.7)),
        ("density_search_sgs", abstract(3, 2, monotone=True), 1, 8 / 0.9**3),
        ("density_search_rg", abstract(3, 1), 3, 9 / (0.81 * (2 / 3 - 0.1))),
    ],
)
def test_defaults_and_guarantees_are_the_theorems(kind, problem, solutions, ratio):
    result = core.solve(problem, kind)
    assert result.parameters.get("solutions") == solutions
    assert result.guarantee == (ratio and pytest.approx(ratio))


def test_parameters_outside_the_proofs_claim_nothing():
    problem = abstract(2, 1)
    assert core.solve(problem, "density_search_sgs", solutions=1).guarantee is None
    assert core.solve(problem, "density_search_sgs", beta=3).guarantee is None
    sampled = abstract(2, extendible=True)
    assert core.solve(sampled, "sample_greedy").expected_guarantee == 4.5
    assert core.solve(sampled, "sample_greedy", probability=0.9).expected_guarantee is None


def trap():
    worth, costs = np.repeat([1, 0.9], [150, 3000]), np.repeat([20, 1], [150, 3000])
    return core.Problem(core.Sum(worth), [core.Budget(costs, 1000)])


@pytest.mark.parametrize("kind", ["density_search_sgs", "density_search_rg"])
def test_the_density_search_runs_the_way_the_proof_needs(kind, monkeypatch):
    result = core.solve(trap(), kind, solutions=2, epsilon=0.1)
    assert result.value == pytest.approx(900)
    assert max(trial.value for trial in result.trials) == result.value
    search = strategies.search_density

    def as_printed(oracle, singles, algorithm, beta, delta):
        def reversed_signal(density):
            outcome = algorithm(density)
            outcome.refused = not outcome.refused
            return outcome

        return search(oracle, singles, reversed_signal, beta, delta)

    monkeypatch.setattr(strategies, "search_density", as_printed)
    assert core.solve(trap(), kind, solutions=2, epsilon=0.1).value == pytest.approx(50)


def tutorial_value(items):
    return sum(item + 1 for item in items) + math.sqrt(len(items)) / 10


@pytest.mark.parametrize(
    ("kind", "parameters", "chosen", "value", "calls"),
    [
        ("greedy", {}, [8, 9, 10], 27.173205, (12, 19)),
        ("repeated_greedy", {"solutions": 3}, [8, 9, 10], 27.173205, None),
        ("simultaneous_greedys", {"solutions": 3}, [4, 7, 10], 21.173205, None),
        ("simultaneous_greedys", {"solutions": 2}, [6, 8, 10], 24.173205, (18, 27)),
    ],
)
def test_the_authors_tutorial(kind, parameters, chosen, value, calls):
    problem = core.Problem.from_functions(tutorial_value, lambda s: len(s) <= 3, 10)
    result = core.solve(problem, kind, **parameters)
    assert sorted(item + 1 for item in result.items) == chosen
    assert result.value == pytest.approx(value, abs=1e-6)
    assert calls in (None, (result.value_calls, result.independence_calls))


@pytest.mark.parametrize("size", [9, 22])
@pytest.mark.parametrize("kind", ALGORITHMS)
def test_reported_counts_are_the_real_ones(kind, size):
    case, counts = instance(5, size=size, budgets=0, longest=4), {"f": 0, "independent": 0}

    def f(items):
        counts["f"] += 1
        return case.formula(items)

    def is_independent(items):
        counts["independent"] += 1
        return case.allows(items)

    costs = np.random.default_rng(0).random((2, size)) / 2
    limits = (
        {"is_independent": None}
        if kind == "usm"
        else {"is_independent": is_independent, "costs": costs}
    )
    problem = core.Problem.from_functions(f, size=size, k=3, **limits)
    assert counts == {"f": 1, "independent": 0}  # the empty set, which is preparation
    result = core.solve(problem, kind)
    assert (result.value_calls, result.independence_calls) == (
        counts["f"] - 1,
        counts["independent"],
    )
    assert result.value == pytest.approx(case.formula(result.items))


@pytest.mark.parametrize("root", [2, 3])
def test_the_papers_bad_instance_for_repeated_greedy(root):
    k, wide = root**2, range(root + 1)
    elements = [("o", i, j) for i in range(root) for j in wide]
    elements += [("d", i, j) for i in range(root) for j in range(root)]
    elements += [("b", i, None) for i in range(root)]

    def colours(kind, i, j):
        if kind == "o":
            return {(i, j)}
        if kind == "d":
            return {None} | {(a, b) for a in range(root) for b in range(root)} - {(i, j)}
        return {None} | {(a, b) for a in range(root) for b in wide if a != i}

    def part(held):
        kinds = [kind for kind, _ in held]
        if "b" in kinds:
            last = ("o", root) in held
            return (3 + 4 * root + last - (len(held) - 1 - last)) / (4 * root)
        return len({j for _, j in held}) + (2 * kinds.count("d") + kinds.count("o")) / (4 * root)

    def f(items):
        chosen = [elements[item] for item in items]
        return sum(part([(kind, j) for kind, a, j in chosen if a == i]) for i in range(root))

    def is_independent(items):
        used = [colour for item in items for colour in colours(*elements[item])]
        return len(used) == len(set(used))

    problem = core.Problem.from_functions(f, is_independent, len(elements), k=k, extendible=True)
    good = range(root * (root + 1))
    assert problem.is_feasible(good) and f(good) >= k + 5 * root / 4
    for rounds in range(1, root + k + 1):
        assert core.solve(problem, "repeated_greedy", solutions=rounds).value == pytest.approx(
            1 + 1 / root
        )
    simultaneous = core.solve(problem, "simultaneous_greedys")
    assert simultaneous.value * simultaneous.guarantee >= f(good)


def test_double_greedy_adds_on_a_tie_and_filters_a_greedy_solution():
    def cut(items):
        return float(len(items) == 1)

    assert core.solve(core.Problem.from_functions(cut, None, 2), "usm").items == (0,)

    def spoiled(items):
        """Item 0 is the best start, but takes 2 from each of the others."""
        others = len(items - {0})
        return 2.5 * others + (3 - 2 * others) * (0 in items)

    problem = core.Problem.from_functions(spoiled, None, 5)
    assert core.solve(problem, "greedy").items == (0, 1, 2, 3, 4)
    assert core.solve(problem, "repeated_greedy", solutions=1).items == (1, 2, 3, 4)
    with pytest.raises(core.InputError, match="no constraint"):
        core.solve(abstract(1), "usm")


@pytest.mark.parametrize("kind", CONSTRAINED)
def test_edge_cases(kind):
    def items(objective, *constraints):
        extra = {"probability": 1} if "probability" in ALGORITHMS[kind].parameters else {}
        if "solutions" in ALGORITHMS[kind].parameters:
            extra["solutions"] = 1
        return core.solve(core.Problem(objective, constraints), kind, **extra).items

    assert items(core.Sum([1, 2]), core.Size(0)) == ()
    assert items(core.Sum([1, 2]), core.Only([False, False])) == ()
    assert items(core.Sum([5]), core.Size(3)) == (0,)
    assert items(core.Sum([9, 1]), core.Budget([2, 1], 1)) == (1,)
    assert sorted(items(core.Sum([1, 2, 3]), core.Budget([0, 0, 1], 0))) == [0, 1]
    if kind.startswith(("random", "stochastic", "sprout")):  # chance decides their lists, not ties
        return
    assert items(core.Sum(np.ones(40)), core.Size(3)) == (0, 1, 2)
    assert items(core.Sum([0, 0])) == ()
    assert items(core.GraphCut(np.zeros((30, 2))), core.Size(2)) == (0, 1)
    twins = np.tile([[1.0, -2.0], [-3.0, 0.5]], (15, 1))
    assert items(core.FacilityLocation(twins), core.Size(9)) == (0, 1)
    assert len(items(core.GraphCut(np.ones((10, 2))))) == 5  # past half, gains turn negative


@pytest.mark.parametrize("kind", ["simultaneous_greedys", "repeated_greedy", "density_search_sgs"])
def test_more_solutions_than_items(kind):
    assert core.solve(
        core.Problem(core.Sum([1, 3, 2]), [core.Size(1)]), kind, solutions=500
    ).items == (1,)


@pytest.mark.parametrize("kind", ["sample_greedy", "random", "stochastic_greedy", "random_greedy"])
def test_the_seed_decides_the_list(kind):
    problem = instance(2, size=80, budgets=0, longest=5).problem
    first, again, other = (core.solve(problem, kind, seed=seed, repeats=4) for seed in (1, 1, 2))
    assert first.items == again.items != other.items
    values = [trial.value for trial in first.trials]
    assert (first.value, first.mean) == pytest.approx((max(values), np.mean(values)))
    assert first.spread == pytest.approx(np.std(values, ddof=1))


def test_a_list_of_solution_counts_is_the_best_with_calls_added_up():
    problem = instance(0, size=80, budgets=0, longest=5).problem
    alone = [core.solve(problem, "simultaneous_greedys", solutions=n) for n in (1, 2, 3)]
    together = core.solve(problem, "simultaneous_greedys", solutions=range(1, 4))
    assert together.value == max(result.value for result in alone)
    assert together.value_calls == sum(result.value_calls for result in alone)
    assert together.independence_calls == sum(result.independence_calls for result in alone)


@pytest.mark.parametrize("kind", [kind for kind in ALGORITHMS if kind != "best"])
def test_a_stop_is_noticed_at_the_very_next_call(kind):
    monitor, calls = core.Monitor(), []

    def f(items):
        calls.append(items)
        if len(calls) == 5:
            monitor.stop()
        return len(items)

    with pytest.raises(core.Stopped):
        core.solve(core.Problem.from_functions(f, None, 100), kind, monitor=monitor)
    assert len(calls) == 5


@pytest.mark.parametrize("kind", ALGORITHMS)
def test_every_algorithm_reports_progress_and_a_trace(kind):
    fractions = []
    problem = core.Problem(core.GraphCut(np.random.default_rng(0).normal(size=(30, 3))))
    result = core.solve(problem, kind, monitor=core.Monitor(lambda done, _: fractions.append(done)))
    trace = result.traces[result.winner]
    assert fractions and all(0 <= done <= 1 for done in fractions)
    assert (trace.items, trace.value) == (result.items, result.value)
    assert list(trace.calls) == sorted(trace.calls)


def test_preparation_stops_and_leaves_no_thread():
    before, monitor = threading.active_count(), core.Monitor(lambda *_: monitor.stop())
    with pytest.raises(core.Stopped):
        core.Problem(
            core.GraphCut(np.random.default_rng(0).normal(size=(4000, 3))), monitor=monitor
        )
    assert threading.active_count() == before


@pytest.mark.parametrize(
    ("f", "is_independent", "cause"),
    [
        (lambda s: math.nan if s else 0, None, r"gave nan for \{0\}"),
        (lambda s: None if s else 0, None, "gave None"),
        (lambda s: 1 / (2 - len(s)), None, "raised ZeroDivisionError on"),
        (len, lambda s: math.nan, "not True or False"),
        (len, lambda s: s[0], "independence oracle raised TypeError"),
    ],
)
def test_a_faulty_oracle_gives_a_clear_error(f, is_independent, cause):
    with pytest.raises(core.OracleError, match=cause):
        core.solve(core.Problem.from_functions(f, is_independent, 4), "greedy")


@pytest.mark.parametrize(
    ("kind", "parameters", "cause"),
    [
        ("gredy", {}, "Did you mean 'greedy'"),
        ("fast_sgs", {"epsilom": 0.1}, "Did you mean 'epsilon'"),
        ("fast_sgs", {"epsilon": 2}, "epsilon must be a number from 0"),
        ("repeated_greedy", {"solutions": 1.5}, "whole number"),
        ("repeated_greedy", {"solutions": []}, "at least one"),
    ],
)
def test_bad_parameters_are_named(kind, parameters, cause):
    with pytest.raises(core.InputError, match=cause):
        core.solve(abstract(1), kind, **parameters)
