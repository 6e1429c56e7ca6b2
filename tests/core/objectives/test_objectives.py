import itertools

import numpy as np
import pytest

from submod_gui import core
from submod_gui.core.arrays import indices
from submod_gui.core.objectives import sampling, tiles
from submod_gui.core.objectives import similarity as similarity_module
from submod_gui.core.objectives.modular import WithBonus
from tests.core.instances import OBJECTIVES, dense_similarity, objective_pair


def pair(kind, seed, size=7):
    rng = np.random.default_rng(seed)
    objective, formula = objective_pair(kind, rng, size)
    if seed % 2:
        bonus = rng.random(size)
        return WithBonus(objective, bonus), lambda s: formula(s) + bonus[list(s)].sum()
    return objective, formula


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", OBJECTIVES)
def test_gains_are_differences_of_values_and_never_grow(kind, seed):
    objective, formula = pair(kind, seed)
    order = np.random.default_rng(seed).permutation(objective.size).tolist()
    state, before = objective.start(indices([])), None
    for count, item in enumerate(order):
        held, rest = order[:count], order[count:]
        gains = state.gains(indices(rest))
        assert gains == pytest.approx([formula([*held, u]) - formula(held) for u in rest], abs=1e-9)
        assert objective.start(indices(held)).gains(indices(rest)) == pytest.approx(gains, abs=1e-9)
        assert objective.start(indices(held)).value == pytest.approx(formula(held), abs=1e-9)
        assert before is None or (gains <= before[1:] + 1e-9).all()
        assert not objective.monotone or (gains >= -1e-12).all()
        state, before = state.plus(item, gains[0]), gains
        assert state.value == pytest.approx(formula([*held, item]), abs=1e-9)
    removal = objective.removal_gain(indices(order), order[2], formula(order))
    assert removal == pytest.approx(formula(order[:2] + order[3:]) - formula(order), abs=1e-9)
    prefixes = [formula(order[: end + 1]) for end in range(len(order))]
    assert objective.true_values(indices(order)) == pytest.approx(prefixes, abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", [kind for kind in OBJECTIVES if kind != "sum"])
def test_a_linear_bound_is_nowhere_under_the_objective(kind, seed):
    objective, formula = pair(kind, seed)
    rng = np.random.default_rng(seed)
    support = np.sort(rng.choice(7, rng.integers(1, 8), replace=False))
    shares = np.minimum(rng.random(len(support)) * 2 + 0.01, 1)
    linear_bound = objective.linear_bound(support, shares, core.Monitor())
    for length in range(8):
        for items in itertools.combinations(range(7), length):
            assert (
                formula(items)
                <= linear_bound.constant + linear_bound.slopes[list(items)].sum() + 1e-9
            )


def test_graph_cut_stays_exact_on_a_long_list():
    vectors = np.random.default_rng(0).normal(size=(700, 4))
    result = core.solve(core.Problem(core.GraphCut(vectors)), "greedy")
    dense, items = dense_similarity(vectors), list(result.items)
    assert len(items) > 256
    cut = dense[:, items].sum() - dense[np.ix_(items, items)].sum()
    assert result.value == pytest.approx(cut / 700, rel=1e-10)


@pytest.mark.parametrize("cache_mb", ["0", "8", "512"])  # none, some and all of the rows
def test_single_precision_tiles_match_the_dense_sums(monkeypatch, cache_mb):
    monkeypatch.setenv("SUBMOD_CACHE_MB", cache_mb)
    monkeypatch.setattr(tiles, "_DOUBLE_UP_TO", 100)
    vectors = np.random.default_rng(0).normal(size=(2300, 6))
    vectors[7] = vectors[2000]
    similarity = core.Similarity(vectors)
    sums, dense = similarity.column_sums(core.Monitor()), dense_similarity(vectors)
    assert 1e-9 < similarity.precision < 1e-5
    assert sums == pytest.approx(dense.sum(axis=0), rel=similarity.precision)
    assert sums[7] == sums[2000]
    result = core.solve(core.Problem(core.FacilityLocation(similarity), [core.Size(25)]), "greedy")
    cover, picks = np.zeros(2300), []
    gains = dense.sum(axis=1)
    for _ in range(25):
        picks.append(int(gains.argmax()))
        row = dense[picks[-1]]
        rose = (row > cover).nonzero()[0]
        gains -= (dense[rose].clip(cover[rose, None], row[rose, None]) - cover[rose, None]).sum(0)
        cover = np.maximum(cover, row)
    assert list(result.items) == picks
    assert result.value == pytest.approx(cover.mean(), rel=1e-10)


@pytest.mark.parametrize("make", [core.GraphCut, core.FacilityLocation])
def test_a_list_chosen_on_estimates_has_its_true_value_and_claims_nothing(make, monkeypatch):
    monkeypatch.setattr(similarity_module, "EXACT_UP_TO", 2500)
    vectors = np.random.default_rng(0).normal(size=(3000, 5)) + 0.5
    rough = core.Problem(make(vectors), [core.Size(8)])
    exact = core.Problem(make(core.Similarity(vectors, exact=True)), [core.Size(8)])
    assert rough.objective.estimated and not exact.objective.estimated
    result = core.solve(rough, "best")
    assert result.value == pytest.approx(exact.value(result.items), rel=1e-9)
    assert result.value > 0.99 * core.solve(exact, "greedy").value
    assert (result.guarantee, result.upper_bound, core.upper_bound(rough)) == (None, None, None)


@pytest.mark.parametrize("make", [core.GraphCut, core.FacilityLocation])
def test_the_estimate_does_not_pick_its_own_sample(make, monkeypatch):
    monkeypatch.setattr(similarity_module, "EXACT_UP_TO", 1000)
    monkeypatch.setattr(sampling, "_LEAST_SAMPLE", 300)
    monkeypatch.setattr(sampling, "_PAIRS_SAMPLED", 0)
    monkeypatch.setattr(sampling, "_PAIRS_CHECKED", 100_000)
    rng = np.random.default_rng(0)
    vectors = rng.normal(size=(40, 25))[rng.integers(0, 40, 2800)] + rng.normal(size=(2800, 25)) / 2
    rough, exact = (core.Similarity(vectors, 5, exact=exact) for exact in (False, True))
    found, best = (
        core.solve(core.Problem(make(one), [core.Size(15)]), "greedy") for one in (rough, exact)
    )
    assert found.value > 0.95 * best.value
    assert np.isin(found.items, rough.sample.items).mean() < 0.5
    errors = rough.column_sums(core.Monitor()) / exact.column_sums(core.Monitor()) - 1
    assert abs(errors[rough.sample.items].mean()) < 0.1 and abs(errors.mean()) < 0.1


@pytest.mark.parametrize("make", [core.QualityVariety, core.FacilityLocation])
def test_long_lists_that_share_a_start_do_not_disturb_one_another(make):
    rng = np.random.default_rng(0)
    vectors = rng.normal(size=(400, 6))
    vectors[:20], vectors[20] = vectors[380:], 0
    objective, dense = make(vectors), dense_similarity(vectors)

    def formula(items):
        if make is core.FacilityLocation:
            return dense[:, items].max(axis=1, initial=0).mean()
        block = np.eye(len(items)) + 10 * dense[np.ix_(items, items)]
        return np.linalg.slogdet(block)[1] / np.log(11)

    lists = [([], objective.start(indices([])))]
    for step in range(230):
        held, state = lists[-1 - (step % 4 == 3)]
        asked = rng.permutation(np.setdiff1d(np.arange(400), held))[: rng.integers(2, 200)]
        gains = state.gains(asked)
        wanted = [formula([*held, item]) - formula(held) for item in asked[:2]]
        assert gains[:2] == pytest.approx(wanted, abs=1e-10)
        if step % 10 == 0:
            assert objective.start(indices(held)).gains(asked) == pytest.approx(gains, abs=1e-10)
        lists.append(([*held, int(asked[0])], state.plus(int(asked[0]), gains[0])))
    assert len(lists[-1][0]) > 128
    assert lists[-1][1].value == pytest.approx(formula(lists[-1][0]))


def test_the_variety_bound_meets_the_list_that_it_is_taken_at():
    objective = core.QualityVariety(np.random.default_rng(0).normal(size=(60, 4)))
    items = np.arange(0, 60, 5)
    linear_bound = objective.linear_bound(items, np.ones(len(items)), core.Monitor())
    value = objective.start(items).value
    assert linear_bound.constant + linear_bound.slopes[items].sum() == pytest.approx(value)


def test_an_unknown_length_counts_as_the_median_and_short_items_void_the_guarantee():
    vectors, quality = np.eye(5), np.full(5, 0.8)
    alone = np.arange(5)
    short = core.QualityVariety(vectors, quality, 0.5, [10, 100, 900, 0, np.nan])
    assert short.start(alone[:0]).gains(alone) == pytest.approx(0.9 * np.array([0.1, 1, 2, 1, 1]))
    even = core.QualityVariety(vectors, quality, 0.5, [80, 100, 900, 0, np.nan])
    assert even.monotone and not short.monotone
    for objective in (short, even):
        result = core.solve(core.Problem(objective, [core.Size(2)]), "simultaneous_greedys")
        assert (result.guarantee is None) == (objective is short)


def test_huge_and_tiny_vectors_keep_their_direction():
    vectors = np.array([[1e200, 1e200], [1e-200, 1e-200], [1.0, -1.0]])
    assert core.Similarity(vectors).within([0, 1, 2])[0] == pytest.approx([1, 1, np.exp(-1)])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: core.Sum([1, -1]), "negative"),
        (lambda: core.GraphCut([[1, np.nan]]), "finite"),
        (lambda: core.GraphCut([[1, 2]], 1.5), "lambda"),
        (lambda: core.QualityVariety([[1, 2]], [1, 2]), "2 qualities for 1"),
        (lambda: core.Size(-1), "at least 0"),
        (lambda: core.Budget([1, -2], 3), "at least 0"),
        (lambda: core.Problem(core.Sum([1, 2]), [core.Budget([1], 1)]), "describes 1 items"),
        (lambda: core.Problem(core.Sum([1, 2]), pinned=[2]), "Pinned item 2"),
    ],
)
def test_bad_arrays_are_named(make, cause):
    with pytest.raises(core.InputError, match=cause):
        make()
