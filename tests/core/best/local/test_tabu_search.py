import itertools

import numpy as np
import pytest

from submod_gui import core
from submod_gui.core.best.local.moves import moves_among
from submod_gui.core.best.local.penalties import Penalties
from submod_gui.core.best.local.tabu_search import TabuSearch
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.objectives.facility_location import WeightedCoverage
from submod_gui.core.objectives.graph_cut import Cut
from submod_gui.core.objectives.weighted_sum import WeightedSum
from submod_gui.core.oracle import Oracle
from tests.core.instances import OBJECTIVES, instance, objective_pair

SIZE = 12


def objective_of(kind, rng):
    if kind in OBJECTIVES:
        return objective_pair(kind, rng, SIZE)[0]
    variety, formula = objective_pair("quality_variety", rng, SIZE)
    edges = rng.random((SIZE, SIZE)) * (rng.random((SIZE, SIZE)) < 0.4)
    return {
        "cut": Cut(edges),
        "coverage": WeightedCoverage(edges > 0, rng.random(SIZE)),
        "welfare": WeightedSum(
            (0.5, variety), (2, core.FeatureBased(edges[:, :3], "log", [1, 2, 3]))
        ),
        "sqrt": core.FeatureBased(edges, "sqrt"),
        "plain": core.SetFunction(formula, SIZE),
    }[kind]


@pytest.mark.parametrize("kind", [*OBJECTIVES, "cut", "coverage", "welfare", "sqrt", "plain"])
@pytest.mark.parametrize("seed", range(2))
def test_every_move_is_worth_what_the_objective_says(kind, seed):
    rng = np.random.default_rng(seed)
    problem = core.Problem(objective_of(kind, rng), pinned=[0][:seed])
    held, pool, work = (
        np.array([5][:seed], int),
        np.array([1, 2, 3, 4, 6, 7, 8, 9]),
        WorkCounter(problem),
    )
    chosen = rng.random(len(pool)) < 0.4 * seed
    moves = moves_among(Oracle(problem, core.Monitor()), held, pool, chosen, work)

    def value(*flipped):
        listed = chosen.copy()
        listed[list(flipped)] ^= True
        return problem.value([*problem.pinned, *held, *pool[listed]])

    offset = value() - moves.value()
    for place in rng.integers(len(pool), size=12).tolist():
        moves.flip(place)
        chosen[place] = not chosen[place]
        now = value()
        assert moves.value() + offset == pytest.approx(now)
        slopes = moves.slopes()
        flips = [value(item) - now for item in range(len(pool))]
        assert np.where(chosen, -slopes, slopes) == pytest.approx(flips, abs=1e-9)
        for out in chosen.nonzero()[0]:
            swaps = slopes - slopes[out] + moves.overlaps(np.array([out]))[0]
            true = [value(out, item) - now for item in (~chosen).nonzero()[0]]
            assert swaps[~chosen] == pytest.approx(true, abs=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_a_swap_is_penalised_as_its_two_flips_are(seed):
    problem, pool = instance(seed, SIZE, minimums=True, linear=True).problem, np.arange(1, SIZE)
    chosen = np.random.default_rng(seed).random(len(pool)) < 0.4
    penalties = Penalties(problem, np.array([0]), pool, chosen, 1.0)
    outs, before = chosen.nonzero()[0], penalties.flip_penalties()
    for out, reliefs in zip(outs, penalties.reliefs(outs), strict=True):
        penalties.flip(out, False)
        in_turn = before[out] + penalties.flip_penalties()
        assert (before - reliefs)[~chosen] == pytest.approx(in_turn[~chosen], abs=1e-9)
        penalties.flip(out, True)


def walked(problem, start):
    oracle, rng = Oracle(problem, core.Monitor()), np.random.default_rng(0)
    found = TabuSearch(oracle, np.array(start), problem.eligible, WorkCounter(problem), rng).run(
        0.1, 3
    )
    return sorted(found.tolist())


def test_a_walk_crosses_a_limit_to_bring_in_items_that_go_together():
    rules = [core.Size(3), core.AtLeast(np.ones(6), 3), core.Together([3, 4, 5])]
    assert walked(core.Problem(core.Sum([3, 3, 3, 9, 1, 1]), rules), [0, 1, 2]) == [3, 4, 5]


def test_a_walk_never_breaks_a_plain_function():
    worth = np.random.default_rng(0).random(SIZE)

    def allowed(items):
        return len({item % 3 for item in items}) == len(items)

    problem = core.Problem(core.Sum(worth), [core.Independence(allowed, 1)])
    lists = filter(allowed, itertools.combinations(range(SIZE), 3))
    assert walked(problem, [0]) == list(max(lists, key=problem.value))
