"""Running an algorithm on a problem."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from operator import index
from typing import Any

import numpy as np

from submod_gui.core.algorithms import Algorithm, Run, algorithm_named
from submod_gui.core.arrays import indices
from submod_gui.core.constraints import Only
from submod_gui.core.constraints.base import Constraint
from submod_gui.core.engine import Outcome
from submod_gui.core.functions import shown
from submod_gui.core.oracle import Oracle, Solution
from submod_gui.core.problem import Problem
from submod_gui.core.result import ParameterValue, Result, Trace
from submod_gui.core.threads import single_threaded_blas
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor, Stopped
from submod_gui.plugin_loading import crash


class AlgorithmError(InputError):
    """An algorithm crashed, or gave something that is not an allowed list."""


def solve(
    problem: Problem,
    algorithm: str | Callable[..., object] = "best",
    *,
    monitor: Monitor | None = None,
    on_trace: Callable[[Sequence[Trace]], None] | None = None,
    on_list: Callable[[Result], None] | None = None,
    **parameters: float | str | Iterable[int] | None,
) -> Result:
    """Run `algorithm` with its `parameters`; those left out come from the theorems.

    It is a kind, or a function of an oracle. `on_trace` is shown the solutions as they grow, and
    `on_list` each better list that `best` finds. A stopped `monitor` raises `Stopped`, except
    that `best` returns what it has.
    """
    chosen = Algorithm.of(algorithm) if callable(algorithm) else algorithm_named(algorithm)
    settings = chosen.settings(parameters)
    if refusal := chosen.refusal(problem):
        raise InputError(refusal)
    monitor = monitor or Monitor()
    started = monitor.clock()

    def result(run: Run) -> Result:
        best = run.outcome.best
        items = problem.pinned + best.items
        values = [*problem.pin_values, *best.values[1:]]
        return Result(
            algorithm=algorithm if isinstance(algorithm, str) else chosen.title,
            items=items,
            gains=tuple(np.diff(values).tolist()),
            value=best.value,
            value_calls=oracle.value_calls,
            independence_calls=oracle.independence_calls,
            seconds=monitor.clock() - started,
            guarantee=run.guarantee,
            expected_guarantee=run.expected_guarantee,
            upper_bound=run.outcome.upper_bound,
            parameters={k: v for k, v in (settings | run.parameters).items() if k in chosen.fields},
            traces=tuple(run.outcome.traces),
            winner=run.outcome.winner,
            trials=tuple(run.outcome.trials),
            stopped=monitor.stopped,
            moves=oracle.moves,
            phases=oracle.phases,
        )

    def report(traces: Sequence[Trace], whole: bool) -> None:
        if whole and on_list:
            on_list(result(Run(Outcome(list(traces)))))
        elif not whole and on_trace:
            on_trace(traces)

    oracle = Oracle(problem, monitor, report if on_trace or on_list else None)
    with single_threaded_blas():
        given = _run(chosen, oracle, settings)
        seconds = monitor.clock() - started  # checking the list is no part of the algorithm
        run = _checked(chosen, oracle, settings, given)
    return _claiming_no_more(problem, replace(result(run), seconds=seconds))


def _run(chosen: Algorithm, oracle: Oracle, settings: dict[str, ParameterValue]) -> object:
    own = dict(settings)
    if chosen.lazy_switch:
        oracle.lazy = bool(own.pop("lazy", True))
    for name, parameter in chosen.fields.items():
        if parameter.required and name not in own:
            raise InputError(f"{chosen.title} needs a value for '{name}'.")
    try:
        return chosen.run(oracle, **own)
    except (Stopped, InputError, MemoryError):
        raise
    except Exception as error:
        if chosen.plugin:  # in a window or a comparison, which should say so and go on
            raise AlgorithmError(f"{chosen.title} crashed. {crash(error)}") from error
        raise


def _checked(
    chosen: Algorithm, oracle: Oracle, settings: dict[str, ParameterValue], given: Any
) -> Run:
    """What an algorithm gave, as a run whose list is known to keep every limit."""
    problem = oracle.problem
    if isinstance(given, Run):
        picks = given.outcome.best.items
    else:
        picks = tuple(item for item in _items(chosen, given) if item not in problem.pinned)
    items = problem.pinned + picks
    if strays := [item for item in picks if not 0 <= item < problem.objective.size]:
        raise AlgorithmError(f"{chosen.title} gave the item {strays[0]}, which does not exist.")
    if len(set(items)) < len(items):
        raise AlgorithmError(f"{chosen.title} gave a list that holds an item twice.")
    for constraint in problem.constraints:
        if not _holds(oracle, constraint, items):
            fault = f"breaks the {type(constraint).__name__} constraint"
            if isinstance(constraint, Only):
                fault = "holds an item that is ruled out"
            listed = shown(frozenset(items))
            raise AlgorithmError(f"{chosen.title} gave a list that {fault}: {listed}.")
    if isinstance(given, Run):
        return given
    return Run(Outcome([_traced(oracle, picks)]), chosen.defaults | settings)


def _items(chosen: Algorithm, given: Any) -> list[int]:
    try:
        items = list(given.items if isinstance(given, Solution) else given)
        if not any(isinstance(item, bool | np.bool_) for item in items):
            return [index(item) for item in items]
    except TypeError:
        pass
    raise AlgorithmError(f"{chosen.title} gave {repr(given)[:60]}, not a list of item numbers.")


def _holds(oracle: Oracle, constraint: Constraint, items: tuple[int, ...]) -> bool:
    """A user's own oracle is asked only if it has not allowed this very list, and that counts."""
    if constraint.vectorised:
        return constraint.holds_for(items)
    if items == oracle.pinned or hash(frozenset(items)) in oracle.cleared:
        return True
    oracle.independence_calls += 1
    return bool(constraint.start(indices(items[:-1])).allows(indices(items[-1:]))[0])


def _traced(oracle: Oracle, picks: tuple[int, ...]) -> Trace:
    """The trace of a bare list. Its values are the objective's own, and cost it no calls."""
    state = oracle.problem.base
    values = [state.value]
    for item in picks:
        state = state.plus(item, float(state.gains(indices([item]))[0]))
        values.append(state.value)
    return Trace("Solution", picks, tuple(values), (0, *[oracle.calls] * len(picks)))


def unproven(result: Result, caveat: str) -> Result:
    return replace(result, guarantee=None, expected_guarantee=None, upper_bound=None, caveat=caveat)


def _claiming_no_more(problem: Problem, result: Result) -> Result:
    """`result` without the claims whose proofs do not cover the objective."""
    objective = problem.objective
    if objective.disproved:
        return unproven(result, f"Nothing is proven. {objective.disproved}")
    if objective.estimated or not objective.non_negative:
        result = replace(result, guarantee=None, expected_guarantee=None)
    if objective.estimated:  # the list was chosen on estimates, but gets its true value
        values = [0.0, *objective.true_values(indices(result.items)).tolist()]
        gains = tuple(np.diff(values).tolist())
        return replace(result, value=values[-1], gains=gains, upper_bound=None)
    return result
