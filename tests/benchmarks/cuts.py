"""`best` on large sparse cuts, beside a plain NumPy annealer that is given the same time.

python -m tests.benchmarks.cuts [--seconds 5] [--seed 1] [G55 random-2000 ...]
"""

import argparse
import time

import numpy as np
from scipy import sparse

from submod_gui import core
from tests.benchmarks.public import FOLDER, known


def undirected(size, one, other, weights):
    edges = sparse.csr_array((weights * (one != other), (one, other)), shape=(size, size))
    edges = edges + edges.T
    edges.eliminate_zeros()
    return edges


def generated(kind, size, rng):
    """Graphs with a mean degree of about 5, or 20 for `dense`."""
    count = 10 * size if kind == "dense" else 5 * size // 2
    one, other = rng.integers(size, size=(2, count))
    weights = np.ones(count)
    if kind == "weighted":
        weights = rng.lognormal(0, 1, count)
    elif kind == "hubs":  # degrees follow a power law
        one = (size * rng.random(count) ** 3).astype(int)
    elif kind == "local":  # many triangles: a ring on which nodes link to near ones
        other = (one + rng.integers(1, 9, count)) % size
    return undirected(size, one, other, weights)


def graph(name, seed):
    if name.startswith("G"):
        one, other, weights = np.loadtxt(FOLDER / f"{name}.txt", skiprows=1, dtype=int).T
        size = int((FOLDER / f"{name}.txt").read_text().split()[0])
        return undirected(size, one - 1, other - 1, weights.astype(float))
    kind, size = name.split("-")
    return generated(kind, int(size), np.random.default_rng(seed))


def plain_annealer(edges, seconds):
    """Colour greedily, then give one colour at a time a Metropolis step, cooling from 1 to 0.05."""
    started, size, rng = time.perf_counter(), edges.shape[0], np.random.default_rng(0)
    colours, starts, others = [-1] * size, edges.indptr.tolist(), edges.indices.tolist()
    for node in range(size):
        used = {colours[other] for other in others[starts[node] : starts[node + 1]]}
        colours[node] = next(colour for colour in range(len(used) + 1) if colour not in used)
    classes = [(np.array(colours) == colour).nonzero()[0] for colour in range(max(colours) + 1)]
    blocks, spins = [(nodes, edges[nodes]) for nodes in classes], rng.choice([-1.0, 1.0], size)
    while (done := (time.perf_counter() - started) / seconds) < 1:
        temperature = edges.data.mean() * 0.05**done
        for nodes, rows in blocks:
            gains = spins[nodes] * (rows @ spins)
            spins[nodes[gains > -temperature * rng.standard_exponential(len(nodes))]] *= -1
    return (spins > 0).nonzero()[0]


NAMES = [
    "G55",
    *(f"random-{size}" for size in (2_000, 10_000, 100_000)),
    *("weighted-30000", "hubs-30000", "local-30000", "dense-10000"),
]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=NAMES)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seed", type=int, default=1)
    asked = parser.parse_args()
    print("| Graph | Best | Over the annealer | Bound over Best | Seconds |")
    for name in asked.graphs:
        edges = graph(name, asked.seed)
        problem = core.Problem(core.Cut(edges))
        best = core.solve(problem, "best", seconds=asked.seconds)
        plain = problem.value(plain_annealer(edges, best.seconds))
        print(
            f"| {name} | {best.value:,.0f} | {best.value / plain - 1:+.2%} "
            f"| {best.upper_bound / best.value - 1:.1%} | {best.seconds:.2f} |"
        )
        if name.startswith("G"):
            print(f"{name} is {1 - best.value / known(name + '.txt'):.2%} short of the best known")
