"""Euclidean similarity, targets, weights, nearest picks and the cache, against dense formulas."""

import itertools
import pickle

import numpy as np
import pytest

from submod_gui import core
from submod_gui.core.arrays import indices
from submod_gui.core.objectives import sampling, similarity_cache
from submod_gui.core.objectives import similarity as similarity_module
from tests.core.instances import dense_similarity

SIZE = 7
SUBSETS = [list(s) for n in range(SIZE + 1) for s in itertools.combinations(range(SIZE), n)]


def gaussian(items, targets, sigma=1.0):
    return np.exp(-(sigma**2) * ((items[:, None] - targets) ** 2).sum(axis=2) / 2)


def greedy(objective, count):
    return core.solve(core.Problem(objective, [core.Size(count)]), "greedy")


def facility_location(rng, metric, separate):
    """Duplicates, zero vectors and weights of 0, among both the items and the targets."""
    points = rng.normal(size=(SIZE + 5, 3))
    points[1], points[2], points[3], points[8], points[9] = points[0], 0, 0, points[4], 0
    dense = (
        gaussian(points, points, 1.5) if metric == "euclidean" else dense_similarity(points, 1.5)
    )
    dense = dense[:SIZE, SIZE:] if separate else dense[:SIZE, :SIZE]
    weights = rng.integers(0, 3, dense.shape[1]) + np.eye(dense.shape[1])[2]
    targets = points[SIZE:] if separate else None
    similarity = core.Similarity(points[:SIZE], 1.5, metric=metric, targets=targets)
    objective = core.FacilityLocation(similarity, weights)
    return objective, lambda s: dense[s].max(axis=0, initial=0) @ weights / weights.sum()


@pytest.mark.parametrize("cache_mb", ["0", "1"])
@pytest.mark.parametrize("separate", [False, True])
@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
def test_weighted_facility_location_follows_its_formula(metric, separate, cache_mb, monkeypatch):
    monkeypatch.setenv("SUBMOD_CACHE_MB", cache_mb)
    for seed in range(3):
        rng = np.random.default_rng(seed)
        objective, formula = facility_location(rng, metric, separate)
        result = core.solve(core.Problem(objective, [core.Size(2)]))
        optimum = max(formula(s) for s in SUBSETS if len(s) <= 2)
        assert result.value == pytest.approx(optimum) and result.upper_bound >= optimum - 1e-12
        order, state = rng.permutation(SIZE).tolist(), objective.start(indices([]))
        for count, item in enumerate(order):
            held, rest = order[:count], order[count:]
            gains = [formula([*held, u]) - formula(held) for u in rest]
            assert state.gains(indices(rest)) == pytest.approx(gains, abs=1e-12)
            state = state.plus(item, gains[0])
        bound = objective.linear_bound(indices(order[:4]), rng.random(4), core.Monitor())
        assert all(formula(s) <= bound.constant + bound.slopes[s].sum() + 1e-12 for s in SUBSETS)


@pytest.mark.parametrize(("offset", "outlier"), [(0, 1), (1e9, 1), (0, 1e12), (0, 1e200)])
def test_euclidean_similarity_is_accurate_wherever_the_points_lie(offset, outlier):
    points = np.random.default_rng(0).normal(size=(30, 3)) + offset
    points[0] *= outlier
    with np.errstate(over="ignore"):
        dense = gaussian(points, points, 0.7)
    similarity, items = core.Similarity(points, 0.7, metric="euclidean"), [0, 3, 4, 9]
    assert similarity.within(range(30)) == pytest.approx(dense, abs=1e-10)
    inner = dense[np.ix_(items, items)]
    for objective, value in (
        (core.FacilityLocation(similarity), dense[items].max(axis=0).mean()),
        (core.GraphCut(similarity), (dense[items].sum() - inner.sum()) / 30),
        (core.LogDeterminant(similarity, 2), np.linalg.slogdet(np.eye(4) + 2 * inner)[1]),
    ):
        assert objective.true_values(indices(items))[-1] == pytest.approx(value)


def test_the_two_metrics_agree_on_unit_vectors():
    unit = core.Similarity(np.random.default_rng(0).normal(size=(9, 4))).unit
    by_distance = core.Similarity(unit, 2, metric="euclidean").within(range(9))
    assert by_distance == pytest.approx(core.Similarity(unit, 2).within(range(9)))


@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
@pytest.mark.parametrize("separate", [False, True])
def test_estimates_heed_weights_and_targets(metric, separate, monkeypatch):
    monkeypatch.setattr(similarity_module, "EXACT_UP_TO", 500)
    monkeypatch.setattr(sampling, "_PAIRS_CHECKED", 20_000)
    rng = np.random.default_rng(0)
    points, others = rng.normal(size=(2, 1200, 4))
    targets = others + 1 if separate else None
    weights = np.exp(2 * (others if separate else points)[:, 0]) * (rng.random(1200) < 0.8)
    rough, exact = (
        core.FacilityLocation(
            core.Similarity(points, metric=metric, targets=targets, exact=exact), weights
        )
        for exact in (False, True)
    )
    assert rough.estimated and not exact.estimated
    found = greedy(rough, 6)
    assert found.value == pytest.approx(exact.start(indices(found.items)).value)
    assert found.value > 0.99 * greedy(exact, 6).value


def test_every_item_is_given_its_nearest_pick():
    points = np.array([[0.0], [1], [1], [900], [2000], [2001]])
    nearest, similarity = core.Similarity(points, metric="euclidean").nearest([4, 2, 1])
    assert nearest.tolist() == [2, 1, 2, 2, 4, 4]  # though row 3's similarities all round to 0
    assert similarity == pytest.approx(np.exp([-0.5, 0, 0, -np.inf, 0, -0.5]))
    stands_for = core.Similarity.from_matrix([[1, 0, 0], [0, 1, 0.9], [0.5, 0.2, 1]])
    assert stands_for.nearest([0, 1])[0].tolist() == [0, 1, 0]
    with pytest.raises(core.InputError, match="empty list"):
        stands_for.nearest([])


def test_caches_share_one_budget_and_an_emptied_one_changes_no_list(monkeypatch):
    monkeypatch.setenv("SUBMOD_CACHE_MB", "1")
    vectors = np.random.default_rng(0).normal(size=(300, 5))  # 720 kB of similarities

    def held():
        caches = (ref() for ref in similarity_cache._filled)
        return [one.rows.nbytes for one in caches if one and one.rows is not None]

    problem = core.Problem(core.FacilityLocation(vectors), [core.Size(9)])
    cached, first = core.solve(problem, "greedy"), similarity_cache._filled[-1]()
    other = core.Problem(core.FacilityLocation(vectors[::-1]))
    assert first.rows is None and held()[-1] == 720_000 and sum(held()) <= 1 << 20
    assert core.solve(problem, "greedy").items == cached.items
    del other
    assert 720_000 not in held()


def test_the_budget_shrinks_with_free_memory(monkeypatch):
    monkeypatch.delenv("SUBMOD_CACHE_MB", raising=False)
    for free, budget in ((64 << 30, 512 << 20), (400 << 20, 100 << 20)):
        monkeypatch.setattr(similarity_cache, "_free_bytes", lambda free=free: free)
        assert similarity_cache.budget_bytes() == budget


def test_a_stopped_fill_leaves_no_half_filled_cache():
    vectors, monitor = np.random.default_rng(0).normal(size=(600, 5)), core.Monitor()
    objective = core.FacilityLocation(vectors)
    monitor.stop()
    with pytest.raises(core.Stopped):
        objective.prepare(monitor)
    assert greedy(objective, 4).items == greedy(core.FacilityLocation(vectors), 4).items


@pytest.mark.parametrize("make", [core.FacilityLocation, core.FeatureBased, core.LogDeterminant])
def test_a_used_objective_pickles_without_its_cache(make):
    objective = make(np.random.default_rng(0).random((300, 4)))
    picks, pickled = greedy(objective, 3).items, pickle.dumps(objective)
    assert len(pickled) < 100_000 and greedy(pickle.loads(pickled), 3).items == picks
