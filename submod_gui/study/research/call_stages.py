"""Where a run's oracle calls went, stage by stage."""

from itertools import pairwise
from typing import NamedTuple

from submod_gui.core import Result

_TRIAL_NAMES = {"solutions": "ℓ = {:g}", "density": "ρ = {:.3g}"}


class Stage(NamedTuple):
    """A part of a run, with its oracle calls and the moves that it weighed in closed form."""

    name: str
    calls: int
    moves: int = 0


def total_calls(result: Result) -> int:
    """Value calls and independence calls together."""
    return result.value_calls + result.independence_calls


def call_stages(result: Result) -> list[Stage]:
    """The phases of `best`, or else a run's inner runs or rounds. They add up to its totals."""
    if result.phases:
        stages = [
            Stage(phase.name, phase.value_calls + phase.independence_calls, phase.moves)
            for phase in result.phases
        ]
    else:
        stages = _inner_runs(result) if result.trials else _rounds(result)
    return [stage for stage in stages if stage.calls or stage.moves]


def _inner_runs(result: Result) -> list[Stage]:
    outermost = result.trials[0].parameter  # the trials of another parameter lie within these
    name = _TRIAL_NAMES.get(outermost, f"{outermost.capitalize()} {{:.0f}}")
    stages = [
        Stage(name.format(trial.at), trial.value_calls + trial.independence_calls)
        for trial in result.trials
        if trial.parameter == outermost
    ]
    shared = total_calls(result) - sum(stage.calls for stage in stages)
    return [Stage("Shared work", shared), *stages]


def _rounds(result: Result) -> list[Stage]:
    traces = result.traces
    starts = [(trace.label, trace.calls[0]) for trace in traces]
    if len(traces) <= 1 or any(b.calls[0] < a.calls[-1] for a, b in pairwise(traces)):
        # One solution, or several that grew side by side.
        starts = [("Picking", min((start for _, start in starts), default=0))]
    marks = pairwise([("Single items", 0), *starts, ("", total_calls(result))])
    return [Stage(name, end - start) for (name, start), (_, end) in marks]
