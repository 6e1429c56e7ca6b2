"""A recipe and a catalogue, turned into a problem whose faults are told in the user's words."""

import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from submod_gui import core
from submod_gui.core.arrays import IntArray
from submod_gui.core.best.bounds import reconciled
from submod_gui.core.best.feasibility import feasible_picks, find_conflict
from submod_gui.core.objectives.similarity import EXACT_UP_TO
from submod_gui.core.parts import (
    OverPairs,
    Partition,
    as_pairs,
    evened,
    result_of_items,
    trace_of_items,
)
from submod_gui.core.problem import Limit
from submod_gui.data import Note
from submod_gui.data.taste.age_ratings import child_suitability
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor, Stopped
from submod_gui.study.dataset import Dataset
from submod_gui.study.formulation import conflicts, length, ordering
from submod_gui.study.formulation.limits import Limits, RuleError
from submod_gui.study.recipe import AlgorithmChoice, Recipe
from submod_gui.study.recipe.goals import QualityVarietyGoal
from submod_gui.study.recipe.plugin_kinds import require_plugins
from submod_gui.study.recipe.rules import BudgetRule, RuleContext, TotalRule
from submod_gui.study.taste import Audience
from submod_gui.study.wording import joined

__all__ = ["NeedsBest", "Question", "RuleError"]


class NeedsBest(InputError):
    """The algorithm cannot honour a minimum."""


class Question:
    """A recipe on a dataset, prepared once so that any algorithm can answer it.

    Parameters
    ----------
    dataset, recipe
        The table, and what is asked of it.
    monitor
        Hears of the progress of the preparation, and can stop it.
    in_window
        Whether the list is for the window, which shows lists of a limited length.

    Attributes
    ----------
    problem
        The core's problem on the table's rows, under the rules for the whole list.
    posed
        What the algorithms solve. With parts, its items are (row, part) pairs.
    limits
        The rules as constraints.
    notes
        What was guessed or left out, for the user to read.
    """

    def __init__(
        self,
        dataset: Dataset,
        recipe: Recipe,
        monitor: Monitor | None = None,
        *,
        in_window: bool = False,
    ) -> None:
        self._in_window = in_window
        monitor, started = monitor or Monitor(), time.perf_counter()
        self.dataset, self.recipe, self.catalogue = dataset, recipe, dataset.catalogue
        context = RuleContext(self.catalogue, partial(dataset.other, monitor=monitor))
        context.monitor = monitor.part(0.4, 0.4)
        context.quality = self.catalogue.quality()
        context.pinned = tuple(row for row in recipe.pinned if row < self.catalogue.size)
        self.audience = Audience(dataset, recipe, context, monitor.part(0, 0.4))
        self.limits = limits = Limits(recipe, context, self.audience.rules)
        similarity = partial(dataset.similarity, recipe, monitor=monitor.part(0.4, 0.7))
        objective = self.audience.objective(similarity, monitor.part(0.7, 1))
        context.notes += dataset.matrix_notes(recipe, monitor)
        if objective.estimated:
            context.notes.append(
                Note(
                    f"With more than {EXACT_UP_TO:,} distinct items, similarity to the whole table "
                    "is estimated from a seeded sample. The list's value is exact, but no bound "
                    "or guarantee is claimed. The recipe's 'exact' setting avoids the estimate."
                )
            )
        with self._conflicts_in_words(monitor):
            self.problem = self.posed = core.Problem(objective, limits.whole, pinned=recipe.pinned)
            if recipe.parts:
                on_pairs = OverPairs(objective, limits.count)
                self.posed = core.Problem(on_pairs, limits.posed, pinned=limits.pins)
        self._baseline: list[float | None] = []
        if recipe.order and recipe.order.by is not None:
            self.catalogue.column_name(recipe.order.by)
        if recipe.order and recipe.order.arc is not None:
            self.catalogue.numbers(recipe.order.arc)
        context.rows([*recipe.notes, *((recipe.order and recipe.order.rows) or ())])
        context.notes += self._warnings()
        self.notes = (*self.catalogue.notes, *context.notes)
        context.monitor = Monitor()  # later tasks reuse the context, after this one has ended
        self.seconds = time.perf_counter() - started
        """The time taken by the preparation that all algorithms share."""

    def _warnings(self) -> Iterator[Note]:
        if note := length.note_on_shorts(self.limits, self.eligible_rows):
            yield note
        parts, noun = self.recipe.parts, self.catalogue.noun[0]
        for part in sorted(self.limits.own):
            pairs = np.concatenate((self.posed.eligible, self.posed.pinned))
            if parts and part not in pairs % parts.count:
                yield Note(f"No {noun} fits the rules of {parts.name(part)}, so it is empty.")

    def similarity(self, monitor: Monitor) -> core.Similarity:
        """How alike the items are, for flows, maps and explanations."""
        if self._sketched is not None:
            return self._sketched
        sigma = self.recipe.objective.similarity_sigma or 1.0
        return self.dataset.similarity(self.recipe, sigma, monitor)

    @cached_property
    def _sketched(self) -> core.Similarity | None:
        """Similarity from the objective's own data, such as a graph, where it has no features."""
        vectors = self.problem.objective.sketch()
        return None if vectors is None else core.Similarity(vectors)

    def solve(
        self,
        choice: AlgorithmChoice,
        monitor: Monitor | None = None,
        on_trace: Callable[[Sequence[core.Trace]], None] | None = None,
        on_list: Callable[[core.Result], None] | None = None,
    ) -> core.Result:
        """Run an algorithm, and give its list evened out over the parts, in order and measured.

        `on_trace` gets the growing solutions, and `on_list` each better list, during the run.
        """
        monitor = monitor or Monitor()
        result = self.search(choice, monitor, on_trace, on_list)
        with suppress(Stopped):  # a list that Stop has kept needs none of this
            result = replace(result, parts=self._evened(result.parts, monitor))
        return self.finished(result, monitor)

    def search(
        self,
        choice: AlgorithmChoice,
        monitor: Monitor,
        on_trace: Callable[[Sequence[core.Trace]], None] | None = None,
        on_list: Callable[[core.Result], None] | None = None,
        objective: core.Objective | None = None,
    ) -> core.Result:
        """The algorithm's own list, for another `objective` on `posed`'s items if one is given."""
        self.check(choice)
        problem, count, noun = self.posed, self.limits.count, self.catalogue.noun
        guard = length.length_guard(self.limits, self._in_window)
        most = guard.most
        may_run_long = most < self.catalogue.size and problem.longest > most - len(problem.pinned)
        if may_run_long and problem.monotone and length.runs_long(problem, most, monitor):
            raise guard.refusal(noun, problem.longest if problem.unconstrained else None)

        def of_items(result: core.Result) -> core.Result:
            if len(result.items) > most:
                raise guard.refusal(noun)
            return result_of_items(result, count) if self.recipe.parts else result

        def watch(traces: Sequence[core.Trace]) -> None:
            if any(len(trace.items) > most for trace in traces):
                raise guard.refusal(noun)
            if on_trace:
                on_trace([trace_of_items(trace, count) for trace in traces])

        watchers: dict[str, Any] = {
            "on_trace": watch if on_trace or may_run_long else None,
            "on_list": on_list and (lambda result: on_list(self.arranged(of_items(result)))),
        }
        with self._conflicts_in_words(monitor):
            if objective is not None:
                problem = core.Problem(objective, problem.constraints, pinned=problem.pinned)
            if not choice.algorithm.takes_minimums:
                problem = self._with_pins_placed(problem, monitor)
            result = core.solve(
                problem, choice.kind, monitor=monitor, **watchers, **choice.parameters
            )
        proofs_hold = problem is self.posed and (problem.monotone or not self.recipe.parts)
        if not proofs_hold and result.upper_bound is None:
            result = replace(result, guarantee=None, expected_guarantee=None)
        return of_items(result)

    def arranged(self, result: core.Result, monitor: Monitor | None = None) -> core.Result:
        """`result` with its `order` and `parts` in the order in which to show them."""
        monitor, order, picks = monitor or Monitor(), self.recipe.order, list(result.items)
        groups = [list(filter(set(part).__contains__, picks)) for part in result.parts] or [picks]
        similarity = partial(self.similarity, monitor)
        parts = tuple(
            tuple(ordering.arranged(group, order, self.catalogue, similarity, monitor))
            for group in groups
        )
        goal = self.recipe.objective
        if order and order.flow and isinstance(goal, QualityVarietyGoal) and goal.weight:
            # Where long items count for more, the first pick is the longest, and a poor opener.
            lengths = self.catalogue.numbers(goal.weight)
            parts = tuple(ordering.opening_short(part, lengths) for part in parts)
        if order is None or order.flow:
            parts = self._in_rules_order(result, parts)
        shown = tuple(itertools.chain(*parts))
        is_as_picked = not (order or result.parts) and shown == result.items
        return replace(
            result, order=() if is_as_picked else shown, parts=parts if result.parts else ()
        )

    def _in_rules_order(self, result: core.Result, parts: Partition) -> Partition:
        """A series from first to last: across the parts if the rules allow, else within each."""

        def ordered(rows: Sequence[int]) -> tuple[int, ...]:
            for rule in self.recipe.rules:
                rows = rule.in_order(self.catalogue, rows)
            return tuple(rows)

        rows = iter(ordered([*itertools.chain(*parts)]))
        across = tuple(tuple(itertools.islice(rows, len(part))) for part in parts)
        if len(parts) == 1 or across == parts or self.limits.allow(replace(result, parts=across)):
            return across
        return tuple(map(ordered, parts))

    def finished(self, result: core.Result, monitor: Monitor) -> core.Result:
        """`result` in order, with each person's share and the value of a random list."""
        result = replace(result, people=self.audience.shares(self.problem, result.items))
        with suppress(Stopped):
            if not self._baseline:
                self._baseline.append(core.baseline(self.posed, monitor=monitor))
            result = replace(result, baseline=self._baseline[0])
        return self.arranged(result)

    @cached_property
    def eligible_rows(self) -> IntArray:
        """The rows that may be picked, apart from the pins."""
        if not self.recipe.parts:
            return self.problem.eligible
        return np.intersect1d(self.problem.eligible, self.posed.eligible // self.limits.count)

    def check(self, choice: AlgorithmChoice) -> None:
        """Raise if the algorithm cannot take these rules."""
        require_plugins(self.recipe)
        algorithm, limits = choice.algorithm, self.limits
        minimums = [one for one in limits.all if one.has_minimums]
        if minimums and not algorithm.takes_minimums:
            lower = [
                Limit(one, part)
                for one in minimums
                for part in one.parts()
                if one.keeping([part]).has_minimums
            ]
            raise NeedsBest(algorithm.refusal_of_minimums(joined(limits.phrases(lower), most=4)))
        posed = self._without_loose_pins(self.posed, self.posed.pinned)
        if refusal := algorithm.refusal(posed):
            raise InputError(refusal)

    def bounded(self, results: Sequence[core.Result], monitor: Monitor) -> list[core.Result]:
        """Give all `results` the lowest upper bound that is known or can be worked out.

        A bound that some list exceeds by more than rounding error is false, so none is claimed.
        """
        if any(result.caveat for result in results):
            return list(results)
        bound = min((r.upper_bound for r in results if r.upper_bound is not None), default=None)
        best = max(results, key=lambda result: result.value)
        if bound is None:
            near = as_pairs(best.parts) if best.parts else best.items
            bound = core.upper_bound(self.posed, near, monitor=monitor)
        if bound is None:
            return list(results)
        if (bound := reconciled(bound, best.value, self.posed.objective)) is None:
            # The guarantee of a result that came with a bound was worked out from that bound.
            return [
                one if one.upper_bound is None else replace(one, upper_bound=None, guarantee=None)
                for one in results
            ]
        return [replace(result, upper_bound=bound) for result in results]

    def require_items(self, monitor: Monitor | None = None) -> None:
        """Raise where the limits leave nothing to choose, naming those that are to blame."""
        if not (len(self.eligible_rows) or self.problem.pinned):
            raise conflicts.nothing_fits(self.limits, monitor or Monitor())

    @contextmanager
    def _conflicts_in_words(self, monitor: Monitor) -> Iterator[None]:
        try:
            yield
        except core.Conflict as conflict:
            raise conflicts.in_words(conflict, self.limits, monitor) from None

    def _without_loose_pins(self, problem: core.Problem, pinned: Sequence[int]) -> core.Problem:
        if not (loose := self.limits.loose_pins):
            return problem
        others = [one for one in problem.constraints if one not in loose]
        return core.Problem(problem.objective, others, pinned=pinned)

    def _with_pins_placed(self, problem: core.Problem, monitor: Monitor) -> core.Problem:
        """Each pin put in some part, for an algorithm that cannot choose which."""
        if not self.limits.loose_pins:
            return problem
        seats = feasible_picks(problem, monitor)
        if seats is None:
            raise find_conflict(problem, monitor)
        return self._without_loose_pins(problem, (*problem.pinned, *seats.tolist()))

    def _evened(self, parts: Partition, monitor: Monitor) -> Partition:
        """The same items, split so that the parts are alike in size and in their totals.

        The total is the first that a rule limits in every part, or else the duration. A children's
        item and one for adults are put in different parts, where the rules allow.
        """
        if not (parts and self.recipe.parts):
            return parts
        summed = (r for r in self.recipe.parts.constraints if isinstance(r, BudgetRule | TotalRule))
        column = next((rule.column for rule in summed), self.catalogue.duration_column)
        loads = self.catalogue.numbers(column) if column else None
        ages = self.dataset.kept(child_suitability, lambda: child_suitability(self.catalogue))
        limits, rows = self.limits, [*itertools.chain(*parts)]
        apart = {row for row in rows if ages.made_for[row]}, {r for r in rows if ages.adult[r]}
        return evened(parts, limits.each, loads, self.recipe.held, monitor, limits.own, apart)
