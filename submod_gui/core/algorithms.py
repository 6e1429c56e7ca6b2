"""The registry of algorithms. Each is a function of an oracle and its keyword parameters."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from submod_gui.core import strategies, theory
from submod_gui.core.best import search_best
from submod_gui.core.engine import Outcome, grow
from submod_gui.core.oracle import Oracle, Singles
from submod_gui.core.parameters import checked
from submod_gui.core.problem import Problem
from submod_gui.errors import InputError, unknown

Solutions = int | tuple[int, ...] | None


@dataclass
class Run:
    """An outcome, with the parameters really used and what is proven for them."""

    outcome: Outcome
    parameters: dict[str, float | tuple[int, ...]] = field(default_factory=dict)
    guarantee: float | None = None
    expected_guarantee: float | None = None


@dataclass(frozen=True)
class _Family:
    """Simultaneous or repeated: how to grow ℓ solutions, and its part in the theorems."""

    grow: Callable[[Oracle, Singles, int, float, float | None], Outcome]
    default_solutions: Callable[[Problem, int], int]
    loss: Callable[[Problem, int], float]


_SIMULTANEOUS = _Family(grow, theory.simultaneous_solutions, theory.simultaneous_loss)
_REPEATED = _Family(strategies.repeat, theory.repeated_solutions, theory.repeated_loss)


def _for_each(oracle: Oracle, solutions: int | tuple[int, ...], run: Callable[[int], Run]) -> Run:
    """One run, or the best of one for each ℓ, which has the strongest of their guarantees."""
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
        used = {"solutions": count, "epsilon": epsilon, "density": density or 0.0}
        return Run(outcome, dict(used), ratio if proven else None)

    m = 0 if density is None else problem.m
    return _for_each(oracle, solutions or family.default_solutions(problem, m), run)


def _greedy(oracle: Oracle) -> Run:
    return _fixed(_SIMULTANEOUS, oracle, 1)


def _exact(family: _Family, oracle: Oracle, *, solutions: Solutions = None) -> Run:
    return _fixed(family, oracle, solutions)


def _fast_sgs(oracle: Oracle, *, solutions: Solutions = None, epsilon: float = 0.1) -> Run:
    return _fixed(_SIMULTANEOUS, oracle, solutions, epsilon)


def _knapsack(
    family: _Family,
    oracle: Oracle,
    *,
    solutions: Solutions = None,
    epsilon: float = 0.1,
    density: float = 0.0,
) -> Run:
    return _fixed(family, oracle, solutions, epsilon, density)


def _modified_greedy(oracle: Oracle, *, epsilon: float = 0.1, density: float = 0.0) -> Run:
    return _fixed(_SIMULTANEOUS, oracle, 1, epsilon, density)


def _density_search(
    family: _Family,
    oracle: Oracle,
    *,
    solutions: Solutions = None,
    epsilon: float = 0.1,
    delta: float | None = None,
    beta: float | None = None,
) -> Run:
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


def _repeats(
    oracle: Oracle, repeats: int, seed: int, draw: Callable[[np.random.Generator], Outcome]
) -> Run:
    rng = np.random.default_rng(seed)
    outcome = strategies.best_of(oracle, "repeat", range(1, repeats + 1), lambda _: draw(rng))
    return Run(outcome, {"repeats": repeats, "seed": seed})


def _sample_greedy(
    oracle: Oracle, *, probability: float | None = None, repeats: int = 1, seed: int = 0
) -> Run:
    if probability is None:
        probability = theory.sampling_probability(oracle.problem)
    run = _repeats(oracle, repeats, seed, partial(strategies.sample_then_grow, oracle, probability))
    run.parameters["probability"] = probability
    run.expected_guarantee = theory.sampling_ratio(oracle.problem, probability)
    return run


def _random(oracle: Oracle, *, repeats: int = 1, seed: int = 0) -> Run:
    return _repeats(oracle, repeats, seed, partial(strategies.pick_at_random, oracle))


def _usm(oracle: Oracle) -> Run:
    trace = strategies.double_greedy(oracle, oracle.problem.eligible, None, "Double greedy")
    return Run(Outcome([trace]), guarantee=theory.USM_RATIO)


def _best(oracle: Oracle, *, seconds: float | None = None, seed: int = 0) -> Run:
    outcome, guarantee = search_best(oracle, seconds, seed)
    run = Run(outcome, {"seed": seed}, guarantee)
    if seconds is not None:
        run.parameters["seconds"] = seconds
    return run


@dataclass(frozen=True)
class Algorithm:
    title: str
    summary: str
    run: Callable[..., Run]
    takes_constraints: bool = True
    takes_minimums: bool = False

    @property
    def parameters(self) -> tuple[str, ...]:
        found = inspect.signature(self.run).parameters.values()
        return tuple(one.name for one in found if one.kind is one.KEYWORD_ONLY)

    def settings(self, given: Mapping[str, object]) -> dict[str, float | tuple[int, ...]]:
        """The `given` parameters, checked. None stands for the default."""
        for name in given:
            if name not in self.parameters:
                raise unknown(f"{self.title} parameter", name, self.parameters)
        return {name: checked(name, value) for name, value in given.items() if value is not None}

    def refusal(self, problem: Problem) -> str | None:
        """Why it cannot run on `problem`, if it cannot."""
        if problem.has_minimums and not self.takes_minimums:
            return (
                f"{self.title} cannot honour minimum counts. Use the algorithm 'best', which can."
            )
        if not (problem.unconstrained or self.takes_constraints):
            return f"{self.title} runs only with no constraint: no size, limit, gap or budget."
        return None


ALGORITHMS = {
    "best": Algorithm(
        "Best", "Starts from a greedy list, improves it, and proves how good it is.",
        _best, takes_minimums=True,
    ),
    "greedy": Algorithm("Greedy", "Always takes the item that adds most.", _greedy),
    "sample_greedy": Algorithm(
        "SampleGreedy", "Greedy on a random sample of the items.", _sample_greedy
    ),
    "simultaneous_greedys": Algorithm(
        "SimultaneousGreedys", "Grows several lists at once and keeps the best.",
        partial(_exact, _SIMULTANEOUS),
    ),
    "repeated_greedy": Algorithm(
        "RepeatedGreedy", "Runs Greedy again on what is left, and keeps the best list.",
        partial(_exact, _REPEATED),
    ),
    "fast_sgs": Algorithm(
        "FastSGS", "SimultaneousGreedys with a falling threshold in place of a search.", _fast_sgs
    ),
    "knapsack_sgs": Algorithm(
        "KnapsackSGS", "FastSGS that passes over items which add too little for their cost.",
        partial(_knapsack, _SIMULTANEOUS),
    ),
    "density_search_sgs": Algorithm(
        "DensitySearchSGS", "Searches for the density at which KnapsackSGS does well.",
        partial(_density_search, _SIMULTANEOUS),
    ),
    "modified_greedy": Algorithm(
        "ModifiedGreedy", "Greedy with a falling threshold and a least density.", _modified_greedy
    ),
    "modified_repeated_greedy": Algorithm(
        "ModifiedRepeatedGreedy", "RepeatedGreedy built on ModifiedGreedy.",
        partial(_knapsack, _REPEATED),
    ),
    "density_search_rg": Algorithm(
        "DensitySearchRG", "Searches for the density at which ModifiedRepeatedGreedy does well.",
        partial(_density_search, _REPEATED),
    ),
    "usm": Algorithm(
        "USM", "Double greedy, for problems with no constraint.", _usm, takes_constraints=False
    ),
    "random": Algorithm("Random", "Any list that keeps the limits: a baseline.", _random),
}  # fmt: skip


def algorithm_named(kind: str) -> Algorithm:
    if kind not in ALGORITHMS:
        raise unknown("algorithm", kind, ALGORITHMS)
    return ALGORITHMS[kind]
