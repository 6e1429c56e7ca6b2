"""Small seeded problems, with plain reference formulas and brute force to check against."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from submod_gui import core

OBJECTIVES = ("graph_cut", "monotone_cut", "quality_variety", "facility_location", "sum")


def dense_similarity(vectors, sigma=1.0):
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    unit = vectors / np.where(lengths > 0, lengths, 1)
    similarity = np.exp(-(sigma**2) * (1 - unit @ unit.T))
    np.fill_diagonal(similarity, 1)
    return similarity


def objective_pair(kind, rng, size):
    """A built-in objective, and the same function straight from its formula."""
    vectors = rng.normal(size=(size, 3))
    if size > 4 and rng.random() < 0.5:
        vectors[1], vectors[2], vectors[3] = vectors[0], 0, 0
    sigma, worth, variety = rng.choice([0.7, 1.0, 2.0]), rng.random(size), rng.random()
    dense, similarity = dense_similarity(vectors, sigma), core.Similarity(vectors, sigma)
    penalty = 0.4 if kind == "monotone_cut" else 1.0

    def formula(items):
        items = list(items)
        if kind == "sum":
            return sum(map(worth.item, items))
        columns = dense.take(items, axis=1)
        if kind == "facility_location":
            return columns.max(axis=1, initial=0).sum() / size
        inner = columns.take(items, axis=0)
        if kind == "quality_variety":
            volume = np.linalg.slogdet(np.eye(len(items)) + 10 * inner)[1] / math.log(11)
            return (1 - variety) * worth[items].sum() + variety * volume
        return (columns.sum() - penalty * inner.sum()) / size

    built = {
        "sum": lambda: core.Sum(worth),
        "facility_location": lambda: core.FacilityLocation(similarity),
        "quality_variety": lambda: core.QualityVariety(similarity, worth, variety),
    }.get(kind, lambda: core.GraphCut(similarity, penalty))()
    return built, formula


@dataclass
class Instance:
    objective: object
    formula: object
    constraints: list
    checks: list
    pinned: tuple

    @property
    def problem(self):
        return core.Problem(self.objective, self.constraints, pinned=self.pinned)

    def allows(self, items):
        items = list(items)
        return set(self.pinned) <= set(items) and all(check(items) for check in self.checks)

    def optimum(self, longest=None):
        """The best value of any allowed list, or None if there is none."""
        size = self.objective.size
        lengths = range((size if longest is None else longest) + 1)
        lists = itertools.chain(*(itertools.combinations(range(size), n) for n in lengths))
        for check in (set(self.pinned).issubset, *self.checks):
            lists = filter(check, lists)
        return max(map(self.formula, lists), default=None)


def linear_rules(rng, size, most):
    """Some of: a least size, a total within a window, a least mean, and items that go together."""
    rules, odds = [], rng.random(4)
    if odds[0] < 0.5:
        fewest = most - int(rng.integers(2))
        rules.append((core.AtLeast(np.ones(size), fewest), lambda s: len(s) >= fewest))
    if odds[1] < 0.5:
        minutes = rng.integers(-20, 100, size)
        low = int(rng.integers(20, 45 * most))
        high = low + int(rng.choice([0, 5, 30]))
        rules.append((core.AtLeast(minutes, low), lambda s: sum(map(minutes.item, s)) >= low))
        rules.append((core.AtLeast(-minutes, -high), lambda s: sum(map(minutes.item, s)) <= high))
    if odds[2] < 0.5:
        above = rng.random(size) - rng.uniform(0.5, 0.8)
        rules.append((core.AtLeast(above, 0), lambda s: sum(map(above.item, s)) >= 0))
    for _ in range(3 if odds[3] < 0.5 else 0):
        group = set(rng.choice(size, rng.integers(2, 4), replace=False).tolist())
        rules.append((core.Together(group), lambda s, g=group: g & set(s) in (g, set())))
    return rules


def instance(seed, size=9, budgets=None, minimums=False, pins=False, longest=None, linear=False):
    rng = np.random.default_rng(seed)
    objective, formula = objective_pair(OBJECTIVES[seed % len(OBJECTIVES)], rng, size)
    rules = []
    if longest or rng.random() < 0.7:
        most = longest or int(rng.integers(2, max(3, size // 2 + 2)))
        rules.append((core.Size(most), lambda s: len(s) <= most))
    if minimums or rng.random() < 0.6:
        member = rng.random((size, 4)) < 0.35
        upper = rng.choice([0, 1, 2, 3, np.inf], 4, p=[0.05, 0.3, 0.3, 0.15, 0.2])
        lower = rng.integers(0, 3, 4) * (rng.random(4) < 0.6) * minimums
        ranges = [
            (low, set(np.flatnonzero(own).tolist()), high)
            for low, own, high in zip(lower.tolist(), member.T, upper.tolist(), strict=True)
        ]

        def within(items):
            return all(low <= len(own.intersection(items)) <= high for low, own, high in ranges)

        rules.append((core.CategoryLimits(member, upper, lower), within))
    if rng.random() < 0.5:
        years, gap = rng.integers(0, 2 * size, size), int(rng.integers(1, 4))

        def spaced(items):
            return all(b - a >= gap for a, b in itertools.pairwise(sorted(map(years.item, items))))

        rules.append((core.Spacing(years, gap), spaced))
    if rng.random() < 0.25:
        allowed = rng.random(size) < 0.9
        rules.append((core.Only(allowed), lambda s: all(map(allowed.item, s))))
    for _ in range(seed // 5 % 4 if budgets is None else budgets):
        costs = rng.random(size) ** 2 * (rng.random(size) < 0.9) * 1.2
        rules.append(
            (core.Budget(costs), lambda s, costs=costs: sum(map(costs.item, s)) <= 1 + 1e-9)
        )
    pinned = tuple(rng.choice(size, rng.integers(0, 3), replace=False).tolist()) if pins else ()
    if linear:
        rules += linear_rules(rng, size, longest or 3)
    return Instance(objective, formula, [r[0] for r in rules], [r[1] for r in rules], pinned)
