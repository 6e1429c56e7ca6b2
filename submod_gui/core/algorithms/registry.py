"""The registry of algorithms. Each is a function of an oracle and its keyword parameters."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from submod_gui import plugin_loading
from submod_gui.core.algorithms import paper, rivals
from submod_gui.core.algorithms.parameters import PARAMETERS, Parameter, arguments, described
from submod_gui.core.best.search import search_best
from submod_gui.core.engine import Run
from submod_gui.core.oracle import Oracle
from submod_gui.core.problem import Problem
from submod_gui.core.result import ParameterValue
from submod_gui.errors import unknown

PLUGINS = "Plug-ins"
"""The group of every algorithm that is not built in."""


def _best(oracle: Oracle, *, seconds: float | None = None, seed: int = 0) -> Run:
    outcome, guarantee = search_best(oracle, seconds, seed)
    run = Run(outcome, {"seed": seed}, guarantee)
    if seconds is not None:
        run.parameters["seconds"] = seconds
    return run


@dataclass(frozen=True)
class Algorithm:
    """An entry of the registry, from which recipes, forms and the command line learn of it.

    Parameters
    ----------
    title, summary : str
        Its name, and a sentence about it, for the window.
    run : callable
        A function of an oracle. Its keyword arguments become the algorithm's parameters.
    takes_constraints : bool, default True
        False if it can run only on a problem with no constraint.
    takes_minimums : bool, default False
        Whether it honours lower limits.
    """

    title: str
    summary: str
    run: Callable[..., Any]
    """Gives a `Run`, a `Solution` or just the items."""
    takes_constraints: bool = True
    takes_minimums: bool = False
    lazy_switch: bool = False
    """Whether it heeds `Oracle.lazy`, and so has the parameter `lazy` beside its own."""
    group: str = PLUGINS
    plugin: str = ""
    """The file or package that added it."""

    @classmethod
    def of(cls, function: Callable[..., object], title: str = "", plugin: str = "") -> "Algorithm":
        """A user's function, whose docstring is its summary."""
        name = getattr(function, "__name__", type(function).__name__)
        return cls(title or name, first_paragraph(function), function, plugin=plugin)

    @cached_property
    def fields(self) -> dict[str, Parameter]:
        own = {argument.name: described(argument) for argument in arguments(self.run)}
        return own | ({"lazy": PARAMETERS["lazy"]} if self.lazy_switch else {})

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(self.fields)

    @property
    def defaults(self) -> dict[str, ParameterValue]:
        """Those in its signature that a recipe could hold too."""
        found = {name: parameter.default for name, parameter in self.fields.items()}
        return {k: v for k, v in found.items() if isinstance(v, bool | int | float | str)}

    def settings(self, given: Mapping[str, object]) -> dict[str, ParameterValue]:
        """The `given` parameters, checked. None stands for the default."""
        for name in given:
            if name not in self.fields:
                raise unknown(f"{self.title} parameter", name, self.fields)
        return {k: self.fields[k].check(k, v) for k, v in given.items() if v is not None}

    def refusal(self, problem: Problem) -> str | None:
        """Why it cannot run on `problem`, if it cannot. The sentence starts with its title."""
        if problem.has_minimums and not self.takes_minimums:
            return self.refusal_of_minimums()
        if not (problem.unconstrained or self.takes_constraints):
            return f"{self.title} can run only with no constraint: no size, limit, gap or budget."
        return None

    def refusal_of_minimums(self, named: str = "") -> str:
        here = f", here {named}" if named else ""
        return (
            f"{self.title} cannot honour minimum counts or other lower limits{here}. "
            "Use the algorithm 'best', which can."
        )


def first_paragraph(function: object) -> str:
    text = inspect.getdoc(function) if inspect.isroutine(function) else None
    return " ".join((text or "").split("\n\n")[0].split())


_paper = partial(Algorithm, group="From the paper", lazy_switch=True)
_rival = partial(Algorithm, group="Rivals", lazy_switch=True)

ALGORITHMS = {
    "best": Algorithm(
        "Best", "Starts from a greedy list, improves it, and proves how good it is.",
        _best, takes_minimums=True, group="Our own",
    ),
    "greedy": _paper("Greedy", "Always takes the item that adds most.", paper.greedy),
    "sample_greedy": _paper(
        "SampleGreedy", "Greedy on a random sample of the items.", paper.sample_greedy
    ),
    "simultaneous_greedys": _paper(
        "SimultaneousGreedys", "Grows several lists at once and keeps the best.",
        partial(paper.exact, paper.SIMULTANEOUS),
    ),
    "repeated_greedy": _paper(
        "RepeatedGreedy", "Runs Greedy again on what is left, and keeps the best list.",
        partial(paper.exact, paper.REPEATED),
    ),
    "fast_sgs": _paper(
        "FastSGS", "SimultaneousGreedys with a falling threshold in place of a search.",
        paper.fast_sgs
    ),
    "knapsack_sgs": _paper(
        "KnapsackSGS", "FastSGS that passes over items which add too little for their cost.",
        partial(paper.knapsack, paper.SIMULTANEOUS),
    ),
    "density_search_sgs": _paper(
        "DensitySearchSGS", "Searches for the density at which KnapsackSGS does well.",
        partial(paper.density_search, paper.SIMULTANEOUS),
    ),
    "modified_greedy": _paper(
        "ModifiedGreedy", "Greedy with a falling threshold and a least density.",
        paper.modified_greedy
    ),
    "modified_repeated_greedy": _paper(
        "ModifiedRepeatedGreedy", "RepeatedGreedy built on ModifiedGreedy.",
        partial(paper.knapsack, paper.REPEATED),
    ),
    "density_search_rg": _paper(
        "DensitySearchRG", "Searches for the density at which ModifiedRepeatedGreedy does well.",
        partial(paper.density_search, paper.REPEATED),
    ),
    "usm": _paper(
        "USM", "Double greedy, for problems with no constraint.",
        paper.usm, takes_constraints=False, lazy_switch=False,
    ),
    "density_greedy": _rival(
        "DensityGreedy", "Always takes the item that adds most for its cost.", rivals.density_greedy
    ),
    "stochastic_greedy": _rival(
        "StochasticGreedy", "Takes the best of a few random items, each time.",
        rivals.stochastic_greedy,
    ),
    "random_greedy": _rival(
        "RandomGreedy", "Takes one of the best few items at random, each time.",
        rivals.random_greedy,
    ),
    "random_multi_greedy": _rival(
        "RandomMultiGreedy", "Grows two lists at once, and throws some winners away at random.",
        rivals.random_multi_greedy,
    ),
    "fantom": _rival("FANTOM", "RepeatedGreedy at every density on a grid.", rivals.fantom),
    "sprout": _rival(
        "SPROUT++", "A density search around each of many strong items.", rivals.sprout
    ),
    "random": _rival(
        "Random", "Any list that keeps the limits: a baseline.", rivals.random, lazy_switch=False
    ),
}  # fmt: skip

STAND_INS: dict[str, Algorithm] = {}
"""For the kinds that an opened project names, but whose plug-in is not loaded."""


def algorithm_named(kind: str) -> Algorithm:
    if kind not in ALGORITHMS:
        plugin_loading.load_installed()
    if found := ALGORITHMS.get(kind) or STAND_INS.get(kind):
        return found
    raise plugin_loading.not_found(unknown("algorithm", kind, ALGORITHMS))
