"""Other authors' algorithms, on the same engine and oracle so that their counts compare."""

import math
from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np

from submod_gui.core.algorithms.paper import best_of_draws
from submod_gui.core.algorithms.parameters import PARAMETERS, Parameter
from submod_gui.core.engine import Outcome, Run, grow, summed_costs
from submod_gui.core.greedy import sampling, strategies, theory
from submod_gui.core.oracle import Oracle
from submod_gui.core.result import Trace

_Miss = Annotated[
    float,
    Parameter("Accuracy (ε)", "Lower looks at more items for each pick.", 1e-9, 0.99, (0.01, 0.5)),
]
_GridStep = Annotated[
    float, Parameter("Grid step (ε)", "The spacing of the densities tried.", 1e-3, 10, (0.1, 1))
]
_Keep = Annotated[
    float | None, replace(PARAMETERS["probability"], help="A winning item's chance of being taken.")
]
_Count = Annotated[
    int, replace(PARAMETERS["solutions"], help="How many lists to grow at once.", several=False)
]
_Starts = Annotated[
    int | None,
    Parameter(
        "Starts (t)", "How many strong items to build around. Left empty, a fifth of the items.",
        1, 100_000, (1, 50), int,
    ),
]  # fmt: skip
_Strength = Annotated[
    float, Parameter("Least start (α)", "A start's least value, over the best item's.", 0, 1)
]
_Smoothing = Annotated[
    float,
    Parameter("Smoothing (μ)", "Higher narrows the density search more slowly.", 1, 100, (1, 5)),
]
_LowestDensity = Annotated[float, replace(PARAMETERS["beta"], usual=(0.0005, 0.05))]
_Offset = Annotated[
    float,
    Parameter("Offset (γ)", "This share of the start's value is added to the density.", 0, 1e12),
]
_ITEMS_PER_START = 5


def density_greedy(oracle: Oracle) -> Run:
    """Always take the item that adds most for its cost, or else the best single item."""
    problem = oracle.problem
    run = Run(strategies.grow_by_density(oracle, oracle.singles()))
    if problem.monotone and not problem.budgets:
        run.guarantee = theory.greedy_ratio(problem)
    elif problem.monotone and problem.m == 1:
        alone = not any(constraint.k(problem.eligible) for constraint in problem.system)
        run.guarantee = 2 / theory.GREEDY_SHARE if alone else None
    return run


def stochastic_greedy(
    oracle: Oracle, *, epsilon: _Miss = 0.1, repeats: int = 1, seed: int = 0
) -> Run:
    """StochasticGreedy (Mirzasoleiman et al.): each pick is the best of a random few."""
    run = best_of_draws(oracle, repeats, seed, partial(sampling.best_of_a_few, oracle, epsilon))
    run.parameters["epsilon"] = epsilon
    if (
        oracle.problem.monotone
        and theory.only_a_size(oracle.problem)
        and epsilon < theory.GREEDY_SHARE
    ):
        run.expected_guarantee = 1 / (theory.GREEDY_SHARE - epsilon)
    return run


def random_greedy(oracle: Oracle, *, repeats: int = 1, seed: int = 0) -> Run:
    """RandomGreedy (Buchbinder et al.): each pick is a random one of the best few."""
    run = best_of_draws(oracle, repeats, seed, partial(sampling.one_of_the_best, oracle))
    if theory.only_a_size(oracle.problem):
        run.expected_guarantee = 1 / theory.GREEDY_SHARE if oracle.problem.monotone else math.e
    return run


def random_multi_greedy(
    oracle: Oracle, *, probability: _Keep = None, repeats: int = 1, seed: int = 0
) -> Run:
    """RandomMultiGreedy (Han et al.): two solutions, with some winners discarded at random."""
    root = 1 + math.sqrt(oracle.problem.k)
    chance = 2 / root if probability is None else probability

    def draw(rng: np.random.Generator) -> Outcome:
        return grow(oracle, oracle.singles(), 2, discards=lambda: rng.random() >= chance)

    run = best_of_draws(oracle, repeats, seed, draw)
    run.parameters["probability"] = chance
    if not oracle.problem.budgets and math.isclose(chance, 2 / root):
        run.expected_guarantee = root**2
    return run


def fantom(oracle: Oracle, *, epsilon: _GridStep = 0.1) -> Run:
    """FANTOM (Mirzasoleiman et al.): RepeatedGreedy at every density on a geometric grid."""
    problem, singles, k = oracle.problem, oracle.singles(), oracle.problem.k
    at_density = partial(strategies.repeat, oracle, singles, k + 1, 0.0)
    if problem.budgets and len(singles.items):
        lowest = 2 * k * float(singles.gains.max()) / ((k + 1) * (2 * k + 1))
        steps = range(1 + math.floor(math.log(singles.eligible) / math.log1p(epsilon)))
        densities = [lowest * (1 + epsilon) ** step for step in steps]
        outcome = strategies.best_of(oracle, "density", densities, at_density)
    else:  # nothing has a cost, so every density gives the same run
        outcome = at_density(None)
    # The published 2k + 1 needs a filter with ratio 2. Deterministic double greedy has ratio 3.
    loss = 2 * k + 1 if problem.monotone else theory.repeated_loss(problem, k + 1)
    return Run(outcome, {"epsilon": epsilon}, (1 + epsilon) * (k + 1) * (loss + 2 * problem.m) / k)


def sprout(
    oracle: Oracle,
    *,
    starts: _Starts = None,
    solutions: _Count = 2,
    epsilon: float = 0.25,
    delta: float | None = None,
    alpha: _Strength = 0.5,
    mu: _Smoothing = 1.0,
    beta: _LowestDensity = 0.0005,
    gamma: _Offset = 1e-6,
    seed: int = 0,
) -> Run:
    """SPROUT++ (Gu, Bian and Qian): pin a random strong item, and bisect KnapsackSGS's density.

    The steps and defaults are those of the authors' code and its film experiment.
    """
    singles = oracle.singles()
    starts = starts or max(math.ceil(singles.eligible / _ITEMS_PER_START), 1)
    delta = delta or max(epsilon or 0.25, PARAMETERS["delta"].lowest)
    strong = (singles.gains >= alpha * singles.gains.max(initial=0.0)).nonzero()[0]
    drawn = np.random.default_rng(seed).permutation(strong)[:starts].tolist()

    def around(number: int) -> Outcome:
        item, gain = singles.items.item(drawn[number - 1]), singles.gains.item(drawn[number - 1])
        value, calls = oracle.empty.value, oracle.calls
        with oracle.pinning(item, gain):
            rest = oracle.singles(singles.items[singles.items != item])
            at_density = partial(grow, oracle, rest, solutions, epsilon)
            if summed_costs(oracle, rest.items).any():
                low = beta * float(rest.gains.max())
                span = (low, low * (singles.eligible - 1))
                found = strategies.bisect_density(oracle, at_density, span, delta, mu, gamma * gain)
            else:
                found = at_density(0.0)
        traces = [
            Trace(one.label, (item, *one.items), (value, *one.values), (calls, *one.calls))
            for one in found.traces
        ]
        return replace(found, traces=traces)

    numbers = range(1, len(drawn) + 1)
    outcome = (
        strategies.best_of(oracle, "start", numbers, around) if drawn else grow(oracle, singles, 1)
    )
    used = {"starts": starts, "solutions": solutions, "epsilon": epsilon, "delta": delta}
    used |= {"alpha": alpha, "mu": mu, "beta": beta, "gamma": gamma, "seed": seed}
    return Run(outcome, dict(used))


def random(oracle: Oracle, *, repeats: int = 1, seed: int = 0) -> Run:
    """A baseline: allowed items in a random order."""
    return best_of_draws(oracle, repeats, seed, partial(strategies.pick_at_random, oracle))
