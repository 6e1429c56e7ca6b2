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
    """Run an algorithm on a problem.

    Parameters
    ----------
    problem : Problem
        What to maximise, and under which constraints.
    algorithm : str or callable, default "best"
        A kind, such as "greedy" or "simultaneous_greedys", or a function that takes an oracle and
        returns a list of items.
    monitor : Monitor, optional
        Receives progress, and can stop the run.
    on_trace : callable, optional
        Is shown the candidate solutions as they grow, a few times a second.
    on_list : callable, optional
        Is given a `Result` for each better list that `best` finds.
    **parameters
        The algorithm's own, such as `seconds` and `seed` for `best`. Those left out take the values
        that the theorems call for.

    Returns
    -------
    Result
        A list that has been checked against every constraint.

    Raises
    ------
    Conflict
        If no list exists.
    NoListFound
        If `best` found no list that meets the minimums, and no proof that there is none.
    Stopped
        If the monitor was stopped. `best` returns its best list instead, once it has one.

    Examples
    --------
    >>> from submod_gui import core
    >>> problem = core.Problem(core.Sum([6, 5, 5]), [core.Budget([3, 2, 2], 4)])
    >>> core.solve(problem, "greedy").value
    6.0
    >>> result = core.solve(problem)
    >>> result.items, result.value, result.upper_bound
    ((1, 2), 10.0, 10.0)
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
    """Check a final list. A user's oracle is asked, and counted, only if it has not seen it."""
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
    """`result` with no guarantee or bound, and with `caveat` as the reason."""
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
