"""Greedy's picks beside apricot's and submodlib's, wherever they define the same function.

Run `python -m tests.benchmarks.same_picks` with the `peers` extra installed.
"""

import os
import sys
from collections import Counter, defaultdict

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from submod_gui import core

SIZES, PICKS = (60, 250), 15


def ours(objective):
    return list(core.solve(core.Problem(objective, [core.Size(PICKS)]), "greedy").items)


def of_submodlib(function):
    return [item for item, _ in function.maximize(PICKS, "NaiveGreedy", show_progress=False)]


def cases(size, rng):
    """Each case's name, our objective and the peer's picks."""
    import apricot
    import submodlib
    from submodlib_cpp import FeatureBased as Concave

    points, targets = rng.normal(size=(size, 4)), rng.normal(size=(size // 2, 4)) + 1
    similarity = core.Similarity(points, metric="euclidean")
    kernel, toward = (np.exp(-cdist(one, points, "sqeuclidean") / 2) for one in (points, targets))
    amounts = rng.exponential(size=(size, 30)) * (rng.random((size, 30)) < 0.3)
    weights, dense = rng.random(30), {"n": size, "mode": "dense"}

    for concave, mode in (("sqrt", Concave.squareRoot), ("log", Concave.logarithmic)):
        for store in (np.asarray, sparse.csr_matrix):
            picks = apricot.FeatureBasedSelection(PICKS, concave, optimizer="naive")
            name = f"apricot: feature-based, {concave}, {store.__name__}"
            yield (
                name,
                core.FeatureBased(store(amounts), concave),
                picks.fit(store(amounts)).ranking,
            )
        # submodlib first scales each feature to the range from 0 to 1.
        scaled = (amounts - amounts.min(axis=0)) / np.ptp(amounts, axis=0)
        function = submodlib.FeatureBasedFunction(
            size, scaled.tolist(), 30, False, weights.tolist(), mode
        )
        name = f"submodlib: feature-based, {concave}, weighted"
        yield name, core.FeatureBased(scaled, concave, weights), of_submodlib(function)

    covering = core.FacilityLocation(similarity)
    picks = apricot.FacilityLocationSelection(PICKS, "precomputed", optimizer="naive")
    yield "apricot: facility location, Euclidean", covering, picks.fit(kernel).ranking
    function = submodlib.FacilityLocationFunction(**dense, separate_rep=False, sijs=kernel)
    yield "submodlib: facility location, Euclidean", covering, of_submodlib(function)

    def toward_targets(matrix):
        return of_submodlib(
            submodlib.FacilityLocationFunction(
                **dense, separate_rep=True, n_rep=len(targets), sijs=matrix
            )
        )

    separate = core.Similarity(points, metric="euclidean", targets=targets)
    demand = rng.random(len(targets))
    for name, objective, matrix in (
        ("targets", core.FacilityLocation(separate), toward),
        ("a rectangle", core.FacilityLocation(core.Similarity.from_matrix(toward.T)), toward),
        ("weighted targets", core.FacilityLocation(separate, demand), toward * demand[:, None]),
    ):
        yield f"submodlib: facility location, {name}", objective, toward_targets(matrix)

    # log det(K + λI) differs from log det(I + K/λ) by the same amount for each pick. Every item
    # ties for the first pick, so each is given a similarity to itself of its own.
    lengths = 1 + rng.random(size)
    scaled = kernel * np.outer(lengths, lengths)
    for alpha in (1, 0.25):
        function = submodlib.LogDeterminantFunction(**dense, lambdaVal=1 / alpha, sijs=scaled)
        objective = core.LogDeterminant(core.Similarity.from_matrix(scaled), alpha)
        yield f"submodlib: log-determinant, alpha {alpha}", objective, of_submodlib(function)


def verdict(objective, theirs):
    """The same list; or a tie, where each of their picks has the highest gain by our objective.

    Submod gives a tie to the lowest row and stops at a gain of 0. submodlib does neither.
    """
    theirs = [int(item) for item in theirs]
    if ours(objective) == theirs:
        return "identical"
    for count, item in enumerate(theirs):
        state = objective.start(np.array(theirs[:count], dtype=int))
        best = state.gains(np.setdiff1d(np.arange(objective.size), theirs[:count])).max()
        if state.gains(np.array([item]))[0] < best * (1 - 1e-9):
            return "different"
    return "apart from exact ties"


def main():
    os.environ["NUMBA_DISABLE_JIT"] = "1"  # apricot would compile anew for every case
    verdicts = defaultdict(Counter)
    for size in SIZES:
        for seed in range(3):
            for name, objective, picks in cases(size, np.random.default_rng(seed)):
                verdicts[name][verdict(objective, picks)] += 1
    for name, counts in verdicts.items():
        print(f"{name}: {', '.join(f'{count} {word}' for word, count in counts.items())}")
    sys.exit(any(counts["different"] for counts in verdicts.values()))


if __name__ == "__main__":
    main()
