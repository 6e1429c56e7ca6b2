"""The paper's algorithms, as combinations of the engine, repetition and density search."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from submod_gui.core.engine import Outcome, Run, grow
from submod_gui.core.greedy import strategies, theory
from submod_gui.core.oracle import Oracle, Singles
from submod_gui.core.problem import Problem
from submod_gui.errors import InputError

Solutions = int | tuple[int, ...] | None


@dataclass(frozen=True)
class _Family:
    """Simultaneous or repeated: how the ℓ solutions are grown, with the theorems' ℓ and loss."""

    grow: Callable[[Oracle, Singles, int, float, float | None], Outcome]
    default_solutions: Callable[[Problem, int], int]
    loss: Callable[[Problem, int], float]


SIMULTANEOUS = _Family(grow, theory.simultaneous_solutions, theory.simultaneous_loss)
REPEATED = _Family(strategies.repeat, theory.repeated_solutions, theory.repeated_loss)


def _for_each(oracle: Oracle, solutions: int | tuple[int, ...], run: Callable[[int], Run]) -> Run:
    """Run once for each ℓ. The best list has the strongest of the runs' guarantees."""
    if isinstance(solutions, int):
        return run(solutions)
    runs: list[Run] = []

    def remember(count: int) -> Outcome:
        runs.append(run(count))
        return runs[-1].outcome

    outcome = strategies.best_of(oracle, "solutions", solutions, remember)
    winner = next(one for one in runs if one.outcome.traces is outcome.traces)
    guarantee = min((one.guarantee for one in runs if one.guarantee), default=None)
    return Run(outcome, winner.parameters | {"solutions": solutions}, guarantee)


def _fixed(
    family: _Family,
    oracle: Oracle,
    solutions: Solutions,
    epsilon: float = 0.0,
    density: float | None = None,
) -> Run:
    problem = oracle.problem

    def run(count: int) -> Run:
        outcome = family.grow(oracle, oracle.singles(), count, epsilon, density)
        # With budgets, a ratio follows only if neither they nor a density kept an item out.
        proven = not problem.budgets or (density == 0 and not outcome.refused)
        ratio = theory.ratio(problem, family.loss(problem, count), count, epsilon)
        if (
            ratio
            and not epsilon
            and theory.only_a_size(problem)
            and (count == 1 or family is REPEATED)
        ):
            ratio = theory.greedy_ratio(problem) or ratio  # the first solution is Greedy's own
        used = {"solutions": count, "epsilon": epsilon, "density": density or 0.0}
        return Run(outcome, dict(used), ratio if proven else None)

    m = 0 if density is None else problem.m
    return _for_each(oracle, solutions or family.default_solutions(problem, m), run)


def greedy(oracle: Oracle) -> Run:
    """Greedy: always take the allowed item that adds most."""
    return _fixed(SIMULTANEOUS, oracle, 1)


def exact(family: _Family, oracle: Oracle, *, solutions: Solutions = None) -> Run:
    """SimultaneousGreedys or RepeatedGreedy, with exact greedy steps."""
    return _fixed(family, oracle, solutions)


def fast_sgs(oracle: Oracle, *, solutions: Solutions = None, epsilon: float = 0.1) -> Run:
    """FastSGS: SimultaneousGreedys with a falling threshold."""
    return _fixed(SIMULTANEOUS, oracle, solutions, epsilon)


def knapsack(
    family: _Family,
    oracle: Oracle,
    *,
    solutions: Solutions = None,
    epsilon: float = 0.1,
    density: float = 0.0,
) -> Run:
    """KnapsackSGS or ModifiedRepeatedGreedy: a falling threshold and a least density."""
    return _fixed(family, oracle, solutions, epsilon, density)


def modified_greedy(oracle: Oracle, *, epsilon: float = 0.1, density: float = 0.0) -> Run:
    """ModifiedGreedy: KnapsackSGS with one solution."""
    return _fixed(SIMULTANEOUS, oracle, 1, epsilon, density)


def density_search(
    family: _Family,
    oracle: Oracle,
    *,
    solutions: Solutions = None,
    epsilon: float = 0.1,
    delta: float | None = None,
    beta: float | None = None,
) -> Run:
    """DensitySearchSGS or DensitySearchRG: a binary search for the least density."""
    problem, step = oracle.problem, delta or epsilon
    if step < 1e-6:
        raise InputError("A density search with so small an epsilon needs a delta of its own.")

    def run(count: int) -> Run:
        singles, loss = oracle.singles(), family.loss(problem, count)
        proven_beta = theory.beta(problem, loss, count, epsilon)
        start = beta or proven_beta
        at_density = partial(family.grow, oracle, singles, count, epsilon)
        outcome = strategies.search_density(oracle, singles, at_density, start, step)
        ratio = theory.ratio(problem, loss + 2 * problem.m, count, epsilon)
        guarantee = ratio / (1 - step) if ratio and math.isclose(start, proven_beta) else None
        used = {"solutions": count, "epsilon": epsilon, "delta": step, "beta": start}
        return Run(outcome, dict(used), guarantee)

    return _for_each(oracle, solutions or family.default_solutions(problem, problem.m), run)


def best_of_draws(
    oracle: Oracle, repeats: int, seed: int, draw: Callable[[np.random.Generator], Outcome]
) -> Run:
    """The best of `repeats` draws, each of which is kept as a trial."""
    rng = np.random.default_rng(seed)
    outcome = strategies.best_of(oracle, "repeat", range(1, repeats + 1), lambda _: draw(rng))
    return Run(outcome, {"repeats": repeats, "seed": seed})


def sample_greedy(
    oracle: Oracle, *, probability: float | None = None, repeats: int = 1, seed: int = 0
) -> Run:
    """SampleGreedy: Greedy on a random sample of the items."""
    if probability is None:
        probability = theory.sampling_probability(oracle.problem)
    run = best_of_draws(
        oracle, repeats, seed, partial(strategies.sample_then_grow, oracle, probability)
    )
    run.parameters["probability"] = probability
    run.expected_guarantee = theory.sampling_ratio(oracle.problem, probability)
    return run


def usm(oracle: Oracle) -> Run:
    """Unconstrained submodular maximisation, by deterministic double greedy."""
    trace = strategies.double_greedy(oracle, oracle.problem.eligible, None, "Double greedy")
    return Run(Outcome([trace]), guarantee=theory.USM_RATIO)
