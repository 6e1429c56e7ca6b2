"""A list in parts, chosen and split at once as a problem on (item, part) pairs.

The pair of item u and part p is numbered `u * count + p`.
"""

import itertools
from collections.abc import Collection, Hashable, Mapping, Sequence, Set
from dataclasses import dataclass, replace

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray, joined_ranges
from submod_gui.core.constraints import Budget, CategoryLimits, Only
from submod_gui.core.constraints.base import Constraint, ConstraintState, Rows
from submod_gui.core.objectives.base import LinearBound, Objective, ObjectiveState
from submod_gui.core.objectives.terms import Term
from submod_gui.core.result import Result, Trace
from submod_gui.monitor import Monitor

Partition = tuple[tuple[int, ...], ...]
_MOST_EVENING_MOVES = 20_000
"""The moves tried in evening out a split, which is a nicety and must not take long."""


class OverPairs(Objective):
    """The objective of the items in a set of pairs.

    It is submodular on lists that hold no item twice, which is all that bounds need. The paper's
    proofs also use unions of lists, where it stays so only for a monotone objective.
    """

    def __init__(self, objective: Objective, count: int) -> None:
        self._inner, self._count = objective, count
        self.size, self.monotone = objective.size * count, objective.monotone
        self.batch, self.estimated = objective.batch, objective.estimated
        self.copies = count
        self.precision, self.non_negative = objective.precision, objective.non_negative

    def start(self, items: IntArray) -> ObjectiveState:
        held = np.unique(items // self._count)
        inner = self._inner.start(held)
        return _PairsState(inner, self._count, frozenset(held.tolist()), inner.value)

    def true_values(self, items: IntArray) -> FloatArray:
        return self._inner.true_values(items // self._count)

    def value_limit(self, items: IntArray) -> float:
        return self._inner.value_limit(np.unique(items // self._count))

    def terms(self, held: IntArray, pool: IntArray) -> list[Term] | None:
        return self._inner.terms(held // self._count, pool // self._count)

    def linear_bound(
        self, items: IntArray, shares: FloatArray, monitor: Monitor
    ) -> LinearBound | None:
        held, which = np.unique(items // self._count, return_inverse=True)
        inner = self._inner.linear_bound(held, np.minimum(np.bincount(which, shares), 1.0), monitor)
        return inner and LinearBound(inner.constant, np.repeat(inner.slopes, self._count))


@dataclass(slots=True)
class _PairsState(ObjectiveState):
    inner: ObjectiveState
    count: int
    held: frozenset[int]
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        asked, which = np.unique(items // self.count, return_inverse=True)
        gains, new = np.zeros(len(asked)), ~np.isin(asked, list(self.held))
        gains[new] = self.inner.gains(asked[new])
        return gains[which]

    def plus(self, item: int, gain: float) -> ObjectiveState:
        if item // self.count in self.held:
            return self
        inner = self.inner.plus(item // self.count, gain)
        return _PairsState(inner, self.count, self.held | {item // self.count}, inner.value)


class _Lifted(Constraint):
    """A constraint on items, kept by the whole list or else by `each` part."""

    def __init__(self, inner: Constraint, count: int, each: bool) -> None:
        self._inner, self._count, self._groups = inner, count, count if each else 1
        self.extendible, self.vectorised = inner.extendible, inner.vectorised
        self.has_minimums, self.longest = inner.has_minimums, inner.longest * self._groups

    def k(self, eligible: IntArray) -> int:
        # Parts share no pair, so a pick pushes out only pairs of its own part.
        return self._inner.k(np.unique(eligible // self._count))

    def start(self, items: IntArray) -> ConstraintState:
        groups = (items[items % self._groups == group] for group in range(self._groups))
        return _LiftedState(
            [self._inner.start(pairs // self._count) for pairs in groups], self._count
        )

    def rows(self, items: IntArray) -> Rows | None:
        blocks, first = [], 0
        for group in range(self._groups):
            places = (items % self._groups == group).nonzero()[0]
            held, which = np.unique(items[places] // self._count, return_inverse=True)
            if (rows := self._inner.rows(held)) is None:
                return None
            # An item's entry in a row is repeated for each of its pairs.
            by_item, pairs = places[which.argsort(kind="stable")], np.bincount(which)
            entry, at = joined_ranges((pairs.cumsum() - pairs)[rows.column], pairs[rows.column])
            blocks.append(
                (first + rows.row[entry], by_item[at], rows.coefficient[entry], rows.upper)
            )
            first += len(rows.upper)
        row, column, amounts, upper = map(np.concatenate, zip(*blocks, strict=True))
        return Rows(row, column, amounts, upper)

    def parts(self) -> list[Hashable]:
        return self._inner.parts()

    def keeping(self, parts: Collection[Hashable]) -> Constraint:
        return _Lifted(self._inner.keeping(parts), self._count, self._groups > 1)


@dataclass(slots=True)
class _LiftedState(ConstraintState):
    states: list[ConstraintState]
    count: int

    def allows(self, items: IntArray) -> BoolArray:
        if len(self.states) == 1:
            return self.states[0].allows(items // self.count)
        allowed, groups = np.empty(len(items), dtype=np.bool_), items % self.count
        for group, state in enumerate(self.states):
            allowed[groups == group] = state.allows(items[groups == group] // self.count)
        return allowed

    def plus(self, item: int) -> ConstraintState:
        states, group = list(self.states), item % len(self.states)
        states[group] = states[group].plus(item // self.count)
        return _LiftedState(states, self.count)

    def wanted(self, items: IntArray) -> BoolArray | None:
        helps = None
        for group, state in enumerate(self.states):
            if (mask := state.wanted(items // self.count)) is not None:
                mask = mask & (items % len(self.states) == group)
                helps = mask if helps is None else helps | mask
        return helps


class _InOnePart(Constraint):
    """A constraint on items, kept by one `part`. It says nothing about other parts' pairs."""

    def __init__(self, inner: Constraint, count: int, part: int) -> None:
        self._inner, self._count, self._part = inner, count, part
        self.extendible, self.vectorised = inner.extendible, inner.vectorised
        self.has_minimums = inner.has_minimums

    def _items(self, pairs: IntArray) -> IntArray:
        return np.asarray(pairs[pairs % self._count == self._part] // self._count)

    def k(self, eligible: IntArray) -> int:
        return self._inner.k(self._items(eligible))

    def start(self, items: IntArray) -> ConstraintState:
        return _OnePartState(self._inner.start(self._items(items)), self._count, self._part)

    def rows(self, items: IntArray) -> Rows | None:
        places = (items % self._count == self._part).nonzero()[0]
        rows = self._inner.rows(self._items(items))
        return None if rows is None else rows._replace(column=places[rows.column])

    def parts(self) -> list[Hashable]:
        return self._inner.parts()

    def keeping(self, parts: Collection[Hashable]) -> Constraint:
        return _InOnePart(self._inner.keeping(parts), self._count, self._part)


@dataclass(slots=True)
class _OnePartState(ConstraintState):
    inner: ConstraintState
    count: int
    part: int

    def allows(self, items: IntArray) -> BoolArray:
        allowed = np.asarray(items % self.count != self.part)
        allowed[~allowed] = self.inner.allows(items[~allowed] // self.count)
        return allowed

    def plus(self, item: int) -> ConstraintState:
        if item % self.count != self.part:
            return self
        return _OnePartState(self.inner.plus(item // self.count), self.count, self.part)

    def wanted(self, items: IntArray) -> BoolArray | None:
        helps = self.inner.wanted(items // self.count)
        return None if helps is None else helps & (items % self.count == self.part)


class OnePartEach(CategoryLimits):
    """No item is in two parts. It is no rule of the user's, so it is never blamed."""

    def __init__(self, size: int, count: int) -> None:
        super().__init__(np.arange(size * count) // count, np.ones(size))

    def parts(self) -> list[Hashable]:
        return []


def lifted(constraint: Constraint, count: int, *, each: bool) -> list[Constraint]:
    """`constraint` on pairs. A budget stays a budget, so that it counts in m and not in k."""
    if isinstance(constraint, Only):
        return [Only(np.repeat(constraint.allowed, count))]
    if not isinstance(constraint, Budget):
        return [_Lifted(constraint, count, each)]
    costs = np.repeat(constraint.costs, count)
    groups = np.arange(len(costs)) % (count if each else 1)
    return [
        Budget(np.where(groups == one, costs, 0), constraint.limit, offset=constraint.offset)
        for one in np.unique(groups)
    ]


def lifted_to_part(constraint: Constraint, count: int, part: int) -> Constraint:
    """`constraint` on the pairs of one `part`. As with `lifted`, a budget stays a budget."""
    if isinstance(constraint, Only):
        allowed = np.ones(len(constraint.allowed) * count, dtype=np.bool_)
        allowed[part::count] = constraint.allowed
        return Only(allowed)
    if isinstance(constraint, Budget):
        return lifted(constraint, count, each=True)[part]
    return _InOnePart(constraint, count, part)


def as_pairs(parts: Sequence[Sequence[int]]) -> list[int]:
    return [item * len(parts) + part for part, items in enumerate(parts) for item in items]


def trace_of_items(trace: Trace, count: int) -> Trace:
    return replace(trace, items=tuple(pair // count for pair in trace.items))


def result_of_items(result: Result, count: int) -> Result:
    """A result on pairs, as one on items with its `parts`."""
    pairs = result.items
    return replace(
        result,
        items=tuple(pair // count for pair in pairs),
        parts=tuple(tuple(p // count for p in pairs if p % count == part) for part in range(count)),
        traces=tuple(trace_of_items(trace, count) for trace in result.traces),
    )


def evened(
    parts: Partition,
    each: Sequence[Constraint],
    loads: FloatArray | None,
    held: Mapping[int, int],
    monitor: Monitor,
    own: Mapping[int, Sequence[Constraint]] | None = None,
    apart: tuple[Set[int], Set[int]] = (frozenset(), frozenset()),
) -> Partition:
    """The same items, moved and exchanged until the parts' sizes and `loads` are most alike.

    Every part keeps the constraints in `each`, and those that `own` has for it. Before evenness
    comes that no part holds items from both of the sets `apart`, where an exchange can see to that.
    """
    rules = [(*each, *(own or {}).get(number, ())) for number in range(len(parts))]
    split = [list(part) for part in parts]
    items = [item for part in parts for item in part]
    measures = [np.ones(len(items)), *([] if loads is None else [np.nan_to_num(loads[items])])]
    shares = np.array([one / (np.abs(one).sum() or 1.0) for one in measures])
    share_of = dict(zip(items, shares.T, strict=True)) | {None: np.zeros(len(measures))}
    tries = itertools.count()

    def mixed(*some: Sequence[int]) -> int:
        return sum(not any(group.isdisjoint(part) for group in apart) for part in some)

    def improve(a: int, b: int) -> bool:
        one, other = split[a], split[b]
        were_mixed = mixed(one, other)
        gap = sum(share_of[item] for item in one) - sum(share_of[item] for item in other)
        movable = ([None, *(item for item in part if item not in held)] for part in (one, other))
        for given, taken in itertools.product(*movable):
            if next(tries) > _MOST_EVENING_MOVES:
                return False
            moved = share_of[given] - share_of[taken]
            is_more_even = moved @ (moved - gap) < -1e-12  # half the change in the sum of squares
            if is_more_even or (were_mixed and None not in (given, taken)):
                first = [item for item in (*one, taken) if item not in (given, None)]
                second = [item for item in (*other, given) if item not in (taken, None)]
                checks = ((rules[a], first), (rules[b], second))
                is_better = mixed(first, second) < were_mixed + int(is_more_even)
                if is_better and all(rule.holds_for(part) for its, part in checks for rule in its):
                    one[:], other[:] = first, second
                    return True
        return False

    while sum(itertools.starmap(improve, itertools.combinations(range(len(split)), 2))):
        monitor.check()
    return tuple(map(tuple, split))
