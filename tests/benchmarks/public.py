"""`best` on public benchmarks, beside HiGHS alone and FasterPAM.

python -m tests.benchmarks.public [--seconds 5] [--no-peers] [knapsacks medians cuts coverage]
"""

import argparse
import csv
import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from submod_gui import core
from submod_gui.core.objectives.facility_location import WeightedCoverage
from submod_gui.core.objectives.graph_cut import Cut
from tests.shared import SHARED

FOLDER = SHARED / "data" / "benchmarks"


@dataclass
class Case:
    """`score` turns the objective's value into the benchmark's own, of which `known` is best."""

    name: str
    problem: core.Problem
    known: float
    programme: Callable
    score: Callable = float
    rivals: dict = field(default_factory=dict)

    def distance(self, value):
        return abs(self.score(value) - self.known) / self.known


def known(name):
    return json.loads((FOLDER / "optima.json").read_text())[name]


def knapsack_case(name, profits, weights, limits, best):
    problem = core.Problem(core.Sum(profits), map(core.Budget, weights, limits))
    return Case(name, problem, best, lambda: (profits, weights, limits))


def knapsacks():
    """mknapcb1, 30 problems"""
    numbers = iter(np.array((FOLDER / "mknapcb1.txt").read_text().split()[1:], dtype=float))
    take = partial(np.fromiter, numbers, float)
    for number, best in enumerate(known("mknapcb1.txt"), 1):
        n, m, _ = take(3).astype(int)
        yield knapsack_case(f"mknapcb1 {number}", take(n), take(n * m).reshape(m, n), take(m), best)


def median_case(name, distances, count, best):
    size, farthest = len(distances), distances.max()
    objective = core.FacilityLocation(core.Similarity.from_matrix(distances, distance=True))

    def programme():
        """A variable for each site, then one for each site serving each node."""
        each, ones = sparse.eye_array(size), np.ones((1, size))
        rows = [
            [ones, None],
            [None, sparse.kron(ones, each)],
            [-sparse.kron(each, ones.T), sparse.eye_array(size * size)],
        ]
        worth = np.concatenate((np.zeros(size), (farthest - distances).ravel()))
        return worth, sparse.block_array(rows), np.r_[count, np.ones(size), np.zeros(size * size)]

    def faster_pam(seconds):
        import kmedoids

        until, runs = time.perf_counter() + seconds, []
        while time.perf_counter() < until:
            runs.append(kmedoids.fasterpam(distances, count, random_state=len(runs), n_cpu=1))
        return min(runs, key=lambda run: run.loss).medoids.tolist()

    problem = core.Problem(objective, [core.Size(count)])
    rivals = {"FasterPAM": faster_pam}
    return Case(name, problem, best, programme, lambda value: size * (farthest - value), rivals)


def medians():
    """pmed1 to 15, in cost"""
    for number in range(1, 16):
        name = f"pmed{number}.txt"
        (size, _, count), *edges = np.loadtxt(FOLDER / name, dtype=int)
        lengths = np.zeros((size, size))
        for one, other, length in edges:
            lengths[one - 1, other - 1] = lengths[other - 1, one - 1] = length
        yield median_case(name, shortest_path(lengths), int(count), known(name))


def cut_case(name, size, ends, weights, best):
    edges = sparse.csr_array((weights, ends), shape=(size, size))

    def programme():
        """A variable for each node, then one for each edge, which needs its ends to differ."""
        numbers, each = np.tile(np.arange(len(weights)), 2), sparse.eye_array(len(weights))
        touches = sparse.csr_array((np.ones(len(numbers)), (numbers, np.concatenate(ends))))
        rows = sparse.block_array([[-touches, each], [touches, each]])
        return np.r_[np.zeros(size), weights], rows, np.repeat((0.0, 2.0), len(weights))

    return Case(name, core.Problem(Cut(edges + edges.T)), best, programme)


def cuts():
    """G1 and G14"""
    for name in ("G1.txt", "G14.txt"):
        one, other, weights = np.loadtxt(FOLDER / name, skiprows=1, dtype=int).T
        size = int((FOLDER / name).read_text().split()[0])
        yield cut_case(name, size, (one - 1, other - 1), weights.astype(float), known(name))


def coverage_case(name, approved, costs, budget, best):
    def programme():
        """A variable for each project, then one for each voter, who needs an approved one."""
        voters = approved.shape[1]
        rows = sparse.block_array([[costs[None], None], [-approved.T, sparse.eye_array(voters)]])
        return np.r_[np.zeros(len(costs)), np.ones(voters)], rows, np.r_[budget, np.zeros(voters)]

    problem = core.Problem(WeightedCoverage(approved), [core.Budget(costs, budget)])
    return Case(name, problem, best, programme)


def coverage():
    """Wieliczka, voters covered"""
    name = "wieliczka-2023.pb"
    meta, rest = (FOLDER / name).read_text(encoding="utf-8").split("\nPROJECTS\n")
    projects, votes = (
        list(csv.DictReader(part.splitlines(), delimiter=";")) for part in rest.split("\nVOTES\n")
    )
    ballots = [vote["vote"].split(",") for vote in votes]
    approved = [[project["project_id"] in ballot for ballot in ballots] for project in projects]
    costs = np.array([float(project["cost"]) for project in projects])
    budget = float(meta.split("\nbudget;")[1].split()[0])
    best = known(name)["voters_covered"]
    yield coverage_case(name, sparse.csr_array(approved, dtype=float), costs, budget, best)


def highs_alone(case, seconds):
    """The textbook programme, with the solver's defaults. Its first variables are the items."""
    worth, rows, upper = case.programme()
    rows, items = sparse.csr_array(rows), np.arange(case.problem.objective.size)
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("time_limit", float(seconds))
    solver.addVars(len(worth), np.zeros(len(worth)), np.ones(len(worth)))
    solver.changeColsCost(len(worth), np.arange(len(worth)), -worth)
    solver.changeColsIntegrality(len(items), items, np.ones(len(items), dtype=np.uint8))
    lower = np.full(len(upper), -np.inf)
    solver.addRows(len(upper), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
    solver.run()
    return items[np.array(solver.getSolution().col_value)[items] > 0.5].tolist()


def measured(case, seconds, peers=True):
    """Each method's distance from the best known value; None if it found no list."""
    problem, timed = case.problem, core.solve(case.problem, "best", seconds=seconds)
    found = {
        "Greedy": core.solve(problem, "greedy").items,
        "Best, fixed work": core.solve(problem, "best").items,
        f"Best, {seconds:g} s": timed.items,
    }
    if peers:
        found["HiGHS alone"] = highs_alone(case, seconds)
        found |= {name: rival(seconds) for name, rival in case.rivals.items()}
    assert all(map(problem.is_feasible, found.values()))
    distances = {
        name: case.distance(problem.value(items)) if items else None
        for name, items in found.items()
    }
    return distances | {"Best's bound": case.distance(timed.upper_bound)}


FAMILIES = {family.__name__: family for family in (knapsacks, medians, cuts, coverage)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--no-peers", action="store_true")
    asked = parser.parse_args()
    for family in map(FAMILIES.__getitem__, asked.families):
        rows = [measured(case, asked.seconds, not asked.no_peers) for case in family()]
        print(f"{family.__doc__}: mean (worst)")
        for method in rows[0]:
            found = [row[method] for row in rows if row[method] is not None]
            reached = sum(distance < 1e-9 for distance in found)
            print(
                f"  {method}: {fmean(found or [1]):.3%} ({max(found or [1]):.3%}); "
                f"of {len(rows)}, {reached} reached and {len(rows) - len(found)} with no list"
            )
