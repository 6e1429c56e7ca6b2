"""Objectives on a matrix that the caller gives, each against a plain statement of it."""

import itertools

import numpy as np
import pytest
from scipy import sparse

from submod_gui import core
from submod_gui.core import Cut, WeightedCoverage
from submod_gui.core.arrays import indices
from submod_gui.core.objectives import matrices
from submod_gui.core.objectives.weighted_sum import WeightedSum

SIZE = 7
SUBSETS = [list(s) for n in range(SIZE + 1) for s in itertools.combinations(range(SIZE), n)]
MEMBERS = np.array([np.isin(range(SIZE), s) for s in SUBSETS])
given = core.Similarity.from_matrix


def weights(rng, symmetric, width=SIZE):
    matrix = rng.random((SIZE, width)) * (rng.random((SIZE, width)) < 0.5) * 3
    return matrix + matrix.T if symmetric else matrix


def cut(rng, store):
    edges = weights(rng, rng.random() < 0.5)
    return Cut(store(edges)), lambda s: edges[s].sum() - edges[np.ix_(s, s)].sum()


def coverage(rng, store):
    covers, worth = weights(rng, False, 11) > 0, rng.integers(0, 5, 11)
    return WeightedCoverage(store(covers), worth), lambda s: worth[covers[s].any(axis=0)].sum()


def graph_cut(rng, store):
    alike, penalty = weights(rng, rng.random() < 0.5), rng.choice([0.2, 0.5, 1])
    return (
        core.GraphCut(given(store(alike)), penalty),
        lambda s: (alike[:, s].sum() - penalty * alike[np.ix_(s, s)].sum()) / SIZE,
    )


def facility_location(rng, store):
    alike = weights(rng, False)
    objective = core.FacilityLocation(given(store(alike)))
    return objective, lambda s: alike[:, s].max(axis=1, initial=0).mean()


def quality_variety(rng, store):
    vectors, quality, lengths = weights(rng, False, 3), rng.random(SIZE), rng.random(SIZE) ** 2
    alike = (vectors @ vectors.T / 9).round(rng.choice([2, 15]))
    lengths = lengths if rng.random() < 0.5 else np.ones(SIZE)
    extra = (np.minimum(lengths / np.median(lengths), 2) - 1) * (0.4 * quality + 0.6)

    def formula(s):
        variety = np.linalg.slogdet(np.eye(len(s)) + 10 * alike[np.ix_(s, s)])[1] / np.log(11)
        return 0.4 * quality[s].sum() + 0.6 * variety + extra[s].sum()

    return core.QualityVariety(given(store(alike)), quality, 0.6, lengths), formula


def feature_based(rng, store):
    amounts, worth = weights(rng, False, 5) * 10.0 ** rng.integers(-3, 4, 5), rng.random(5)
    name, g = [("sqrt", np.sqrt), ("log", np.log1p)][rng.integers(2)]
    objective = core.FeatureBased(store(amounts), name, worth)
    return objective, lambda s: worth @ g(amounts[s].sum(axis=0))


def toward_targets(rng, store):
    width = rng.choice([1, 4, SIZE, 12])
    alike, worth = weights(rng, False, width), rng.integers(0, 4, width) + np.eye(width)[0]
    objective = core.FacilityLocation(given(store(alike), rows="items"), worth)
    return objective, lambda s: alike[s].max(axis=0, initial=0) @ worth / worth.sum()


def log_determinant(rng, store):
    vectors, alpha = weights(rng, False, 3), rng.choice([0.01, 1, 50])
    alike = vectors @ vectors.T / 9
    objective = core.LogDeterminant(given(store(alike)), alpha)
    return objective, lambda s: np.linalg.slogdet(np.eye(len(s)) + alpha * alike[np.ix_(s, s)])[1]


def blend(rng, store):
    (one, f), (other, g) = cut(rng, store), facility_location(rng, store)
    return WeightedSum((0.3, one), (2, other)), lambda s: 0.3 * f(s) + 2 * g(s)


RESEARCH_OBJECTIVES = [feature_based, toward_targets, log_determinant]


@pytest.fixture(
    params=[
        cut,
        coverage,
        graph_cut,
        facility_location,
        quality_variety,
        blend,
        *RESEARCH_OBJECTIVES,
    ]
)
def make(request):
    return request.param


@pytest.fixture(params=["dense", "sparse", "large"])
def store(request, monkeypatch):
    monkeypatch.setattr(matrices, "_DENSE_BELOW", 0)
    if request.param == "large":
        monkeypatch.setattr(matrices, "_MADE_DENSE_UP_TO", 0)
    # Past that size, only a dense matrix can be shown to be semidefinite.
    must_be_dense = request.param == "large" and any(
        name in request.node.name for name in ("quality_variety", "log_determinant")
    )
    return np.asarray if request.param == "dense" or must_be_dense else sparse.coo_matrix


def test_states_follow_the_formula(make, store):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        (objective, formula), order = make(rng, store), rng.permutation(SIZE).tolist()
        state = objective.start(indices([]))
        for count, item in enumerate(order):
            held, rest = order[:count], order[count:]
            value = formula(held)
            gains = [formula([*held, u]) - value for u in rest]
            for one in (state, objective.start(indices(held))):
                assert one.value == pytest.approx(value, abs=1e-9)
                assert one.gains(indices(rest)) == pytest.approx(gains, abs=1e-9)
            assert not objective.monotone or min(gains) >= -1e-12
            assert not objective.non_negative or state.value >= -1e-12
            state = state.plus(item, gains[0])
        removal = objective.removal_gain(indices(order), order[0], formula(order))
        assert removal == pytest.approx(formula(order[1:]) - formula(order), abs=1e-9)


def test_a_linear_bound_is_nowhere_under_the_formula(make, store):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        objective, formula = make(rng, store)
        support = np.sort(rng.choice(SIZE, rng.integers(1, SIZE + 1), replace=False))
        shares = np.minimum(rng.random(len(support)) * rng.choice([0.7, 2]) + 0.01, 1)
        linear_bound = objective.linear_bound(support, shares, core.Monitor())
        values = np.array([formula(s) for s in SUBSETS])
        assert (values <= linear_bound.constant + MEMBERS @ linear_bound.slopes + 1e-9).all()
        assert values.max() <= objective.value_limit(np.arange(SIZE)) + 1e-9


@pytest.mark.parametrize("build", RESEARCH_OBJECTIVES)
def test_best_finds_the_optimum_and_its_bound_holds(build):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        (objective, formula), costs = build(rng, np.asarray), rng.random(SIZE)
        result = core.solve(core.Problem(objective, [core.Size(3), core.Budget(costs, 1.2)]))
        optimum = max(formula(s) for s in SUBSETS if len(s) <= 3 and costs[s].sum() <= 1.2)
        assert result.value == pytest.approx(optimum) and result.upper_bound >= optimum - 1e-9


@pytest.mark.parametrize("concave", ["sqrt", "log"])
def test_a_feature_based_bound_meets_the_list_that_it_is_taken_at(concave):
    objective = core.FeatureBased(weights(np.random.default_rng(0), False, 9), concave)
    held = indices([5, 1])
    bound = objective.linear_bound(held, np.ones(2), core.Monitor())
    assert bound.constant + bound.slopes[held].sum() == pytest.approx(objective.start(held).value)


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
def test_graded_coverage_is_warned_of_and_keeps_its_meaning(store):
    with pytest.warns(UserWarning, match="above 0 as 1, which changes 2 of these"):
        objective = WeightedCoverage(store(np.array([[0.2, 0, 1], [0, 3, 0]])))
    assert objective.start(indices([0])).value == 2


def test_a_rectangle_has_items_for_rows_unless_told_otherwise():
    distances = np.array([[1.0, 2, 9], [8, 7, 1]])
    for similarity in (given(distances, True), given(distances.T, True, rows="targets")):
        gains = core.FacilityLocation(similarity).start(indices([])).gains(indices([0, 1]))
        assert gains == pytest.approx([15 / 3, 11 / 3])


def test_a_large_matrix_has_its_deficit_estimated_and_proven():
    rng = np.random.default_rng(0)
    edges = np.triu(rng.random((600, 600)) < 0.02, 1).astype(float)
    lowest = np.linalg.eigvalsh(edges + edges.T)[0]
    assert -lowest <= given(sparse.csr_array(edges + edges.T)).deficit < -1.01 * lowest
    vectors = rng.random((600, 3)).astype(np.float32)
    assert 0 < given(vectors @ vectors.T).deficit <= 1e-3


def test_distances_become_similarities_and_unstored_pairs_are_far_apart():
    distances = np.array([[0, 1, 4], [1, 0, 0], [4, 0, 0.0]])
    assert (given(distances, distance=True).within([0, 1, 2]) == 4 - distances).all()
    stored = given(sparse.csr_array(distances), distance=True).within([0, 1, 2])
    assert stored.tolist() == [[4, 3, 0], [3, 4, 0], [0, 0, 4]]


def test_a_matrix_passed_as_vectors_is_warned_of():
    with pytest.warns(UserWarning, match="from_matrix"):
        core.GraphCut(1 - np.eye(4))
    core.GraphCut(np.eye(4))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Cut([[0, 1], [-2, 0]]), "row 1, column 0 is -2"),
        (lambda: Cut(sparse.csc_array([[0, -1.5], [2, 0]])), "row 0, column 1 is -1.5"),
        (lambda: Cut(np.ones((2, 3))), "not 2×3"),
        (lambda: given([[1, np.nan], [0, 1]]), "finite"),
        (lambda: WeightedCoverage(np.eye(2), [1, -3]), "number 1 is -3"),
        (lambda: WeightedCoverage(np.eye(2), [1]), "1 weights for 2 elements"),
        (lambda: core.QualityVariety(given(1 - np.eye(3))), "semidefinite"),
        (lambda: core.QualityVariety(given([[1, 0.5], [0, 1]])), "are symmetric"),
        (lambda: core.GraphCut(given(np.ones((2, 3)))), "Only facility location"),
        (lambda: core.LogDeterminant(np.eye(2), alpha=0), "alpha must be"),
        (lambda: core.FacilityLocation(given(np.ones((2, 3))), [1, 1]), "2 weights for 3 targets"),
        (lambda: core.FacilityLocation(np.eye(2), [0, 0]), "weight of 0"),
        (lambda: core.FeatureBased([[1, -1]]), "row 0, column 1 is -1"),
        (lambda: core.FeatureBased([1, 2]), "2-D"),
        (lambda: core.FeatureBased([[1, 2]], weights=[1]), "1 weights for 2 features"),
        (lambda: core.FeatureBased([[1, 2]], "sqr"), "Did you mean 'sqrt'"),
        (lambda: core.Similarity(np.eye(2), metric="euclid"), "Did you mean 'euclidean'"),
        (lambda: core.Similarity(np.eye(2), targets=[[1, 2, 3]]), "2 columns, not 1×3"),
        (lambda: core.GraphCut(sparse.eye_array(3)), "from_matrix"),
    ],
)
def test_bad_matrices_are_named(build, cause):
    with pytest.raises(core.InputError, match=cause):
        build()
