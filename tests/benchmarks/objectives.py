"""The objectives at size.

python -m tests.benchmarks.objectives [graph] [long_lists] [cache] [estimates]
"""

import os
import resource
import sys
import time

import numpy as np

from submod_gui import core
from tests.benchmarks.peers import vectors


def greedy(objective, picks):
    return core.solve(core.Problem(objective, [core.Size(picks)]), "greedy")


def timed(work):
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def cache():
    """Facility location with its similarity cache and without, as the rows outgrow the budget."""
    for size in (2_000, 5_000, 10_000, 14_000, 20_000):
        runs, unit = [], vectors(size)
        for megabytes in ("0", "512"):
            os.environ["SUBMOD_CACHE_MB"] = megabytes
            runs.append(timed(lambda unit=unit: greedy(core.FacilityLocation(unit), 50)))
        (plain, plain_seconds), (cached, seconds) = runs
        same = "the same list" if plain.items == cached.items else "another list"
        print(f"{size:,} rows: {seconds:.2f} s, {plain_seconds / seconds:.1f}× as fast, {same}")
    del os.environ["SUBMOD_CACHE_MB"]


def estimates():
    """Lists chosen on estimates over lists chosen exactly, on many small clusters."""
    rng = np.random.default_rng(11)
    centres, noise = rng.normal(size=(300, 25)), rng.normal(size=(21_000, 25))
    for spread in (0.3, 1.0):
        rows = centres[rng.integers(0, 300, len(noise))] + spread * noise
        for sigma in (1, 3, 5):
            both = [core.Similarity(rows, sigma, exact=exact) for exact in (False, True)]
            for make, picks in ((core.GraphCut, 50), (core.FacilityLocation, 20)):
                rough, exact = (greedy(make(one), picks).value for one in both)
                print(f"spread {spread}, σ = {sigma}, {make.__name__}: {rough / exact:.4f}")


def plain_variety(unit, quality, variety, count):
    """Greedy with an incremental Cholesky row for every item."""
    rows, left, picks = np.empty((count, len(unit))), np.full(len(unit), 11.0), []
    worth = (1 - variety) * quality
    for step in range(count):
        picks.append(top := int((worth + variety * np.log(left) / np.log(11)).argmax()))
        row = 10 * np.exp(unit @ unit[top] - 1) - rows[:step, top] @ rows[:step]
        rows[step], worth[top] = row / np.sqrt(left[top]), -np.inf
        left = np.maximum(left - rows[step] ** 2, 1)
    return tuple(picks)


def long_lists():
    unit, quality = vectors(10_000), np.random.default_rng(1).random(10_000)
    for variety in (0.5, 1.0):
        ours, seconds = timed(lambda v=variety: greedy(core.QualityVariety(unit, quality, v), 1500))
        plain, plain_seconds = timed(lambda v=variety: plain_variety(unit, quality, v, 1500))
        same = "the same list" if ours.items == plain else "another list"
        print(f"variety {variety}: {seconds:.1f} s; plain NumPy {plain_seconds:.1f} s, {same}")


def graph():
    from scipy import sparse

    ends = np.random.default_rng(0).integers(0, 100_000, (2, 1_000_000))
    edges = sparse.coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(100_000, 100_000))
    result, seconds = timed(lambda: greedy(core.Cut(edges + edges.T), 1000))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{len(result.items):,} picks: {seconds:.1f} s, {megabytes:.0f} MB in all")


if __name__ == "__main__":
    for benchmark in (graph, long_lists, cache, estimates):
        if benchmark.__name__ in (sys.argv[1:] or [benchmark.__name__]):
            benchmark()
