"""An objective with its constraints, and what the theorems need to know about them."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import IntArray, indices
from submod_gui.core.constraints import Budget, Only
from submod_gui.core.constraints.base import Constraint
from submod_gui.core.functions import Independence, SetFunction
from submod_gui.core.objectives.base import Objective
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor


class Limit(NamedTuple):
    """One limit that can be lifted alone: a constraint, and one key from its `parts()`."""

    constraint: Constraint
    part: Hashable


class Conflict(InputError):
    """No list exists, because some limits and pins contradict each other.

    Parameters
    ----------
    limits : sequence of (constraint, part)
        The limits involved. `part` says which of a constraint's limits is meant, such as
        `("min", 3)` for the minimum of category 3, and is None if it has only one.
    pins : sequence of int
        The pinned items involved. Without any one limit or pin, the rest could be met.
    """

    def __init__(self, limits: Sequence[Limit], pins: Sequence[int]) -> None:
        named = [f"{type(c).__name__}{'' if part is None else part}" for c, part in limits]
        named += [f"pinned item {pin}" for pin in pins]
        super().__init__(f"No list exists. These conflict: {', '.join(named)}.")
        self.limits, self.pins = tuple(limits), tuple(pins)


def _refuse_pins(constraint: Constraint, pins: Sequence[int]) -> Conflict:
    """The conflict between one limit of `constraint` and as few of the pins as break it."""
    parts = constraint.parts()
    part = next(part for part in parts if not constraint.keeping([part]).keeps(pins))
    broken, needed = constraint.keeping([part]), list(pins)
    for pin in pins:
        if not broken.keeps(others := [other for other in needed if other != pin]):
            needed = others
    return Conflict([Limit(constraint, part)], needed)


class Problem:
    """Maximise an objective over the lists that hold the pinned items and keep every constraint.

    Building a problem does the work that all algorithms share, which no result is charged for.

    Parameters
    ----------
    objective : Objective
        A submodular function of the items `0 … objective.size - 1`.
    constraints : iterable of constraints, optional
        Any of `Size`, `Budget`, `CategoryLimits`, `Spacing`, `Only`, `AtLeast`, `Together` and
        `Independence`.
    pinned : iterable of int, optional
        Items that every list holds. They use up limits like any other.
    monitor : Monitor, optional
        Reports on, and can stop, the objective's preparation.

    Attributes
    ----------
    eligible : ndarray of int
        The other items that the built-in constraints allow beside the pins.
    k, m : int
        The paper's k for the constraints together, and the number of budgets.

    Raises
    ------
    Conflict
        If the pinned items alone break a limit.

    Examples
    --------
    >>> from submod_gui import core
    >>> problem = core.Problem(core.Sum([1, 5, 3, 4]), [core.Size(2)], pinned=[0])
    >>> core.solve(problem).items
    (0, 1)
    >>> problem.value([0, 2]), problem.is_feasible([0, 1, 2])
    (4.0, False)
    """

    def __init__(
        self,
        objective: Objective,
        constraints: Iterable[Constraint] = (),
        *,
        pinned: Iterable[int] = (),
        monitor: Monitor | None = None,
    ) -> None:
        self.objective = objective
        self.constraints = tuple(constraints)
        self.pinned = tuple(dict.fromkeys(int(pin) for pin in pinned))
        self._validate()
        pins, none = indices(self.pinned), indices([])
        self.budgets = tuple(c for c in self.constraints if isinstance(c, Budget))
        self.system = tuple(c for c in self.constraints if not isinstance(c, Budget | Only))

        # `candidates` are what an algorithm must check; `eligible` also pass all built-in rules.
        self.candidates: IntArray = np.delete(np.arange(objective.size), pins)
        for constraint in self.constraints:
            if isinstance(constraint, Only):
                self.candidates = self.candidates[constraint.allows(self.candidates)]
        self.eligible: IntArray = self.candidates
        for constraint in (*self.system, *self.budgets):
            if constraint.vectorised:
                self.eligible = self.eligible[constraint.start(pins).allows(self.eligible)]

        total_k = sum(constraint.k(self.eligible) for constraint in self.system)
        self.k = max(total_k, 1)
        self.m = len(self.budgets)
        self.extendible = all(constraint.extendible for constraint in self.system)
        self.monotone = objective.monotone
        self.unconstrained = total_k == 0 and not self.budgets
        self.has_minimums = any(constraint.has_minimums for constraint in self.system)

        self.longest = int(min([len(self.eligible), *(c.longest - len(pins) for c in self.system)]))

        objective.prepare(monitor or Monitor())
        self.base = objective.start(none)
        self.pin_values = [self.base.value]
        for pin in self.pinned:
            self.base = self.base.plus(pin, float(self.base.gains(indices([pin]))[0]))
            self.pin_values.append(self.base.value)

    @classmethod
    def from_functions(
        cls,
        f: Callable[[set[int]], float],
        is_independent: Callable[[set[int]], bool] | None,
        size: int,
        *,
        k: int = 1,
        extendible: bool = False,
        monotone: bool = False,
        costs: ArrayLike | None = None,
    ) -> "Problem":
        """Make a problem from plain Python functions of a set of items.

        Parameters
        ----------
        f : callable
            The objective. It takes a set of ints and must be non-negative and submodular.
        is_independent : callable or None
            Says whether a set is allowed. Every subset of an allowed set must be allowed.
        size : int
            The items are `0 … size - 1`.
        k : int, default 1
            The allowed sets form a k-system. Guarantees and default parameters depend on it.
        extendible : bool, default False
            Whether they also form a k-extendible system.
        monotone : bool, default False
            Whether adding an item never lowers `f`.
        costs : array_like, optional
            A row for each budget and a column for each item. Every budget's limit is 1.

        Returns
        -------
        Problem

        Examples
        --------
        >>> from submod_gui import core
        >>> words = ["cat", "cart", "dog"]
        >>> def letters(items):
        ...     return len({letter for item in items for letter in words[item]})
        >>> problem = core.Problem.from_functions(letters, lambda items: len(items) <= 2, 3)
        >>> core.solve(problem, "greedy").items
        (1, 2)
        """
        constraints: list[Constraint] = []
        if is_independent is not None:
            constraints.append(Independence(is_independent, k, extendible=extendible))
        if costs is not None:
            constraints += [Budget(row) for row in np.atleast_2d(costs)]
        return cls(SetFunction(f, size, monotone=monotone), constraints)

    def value(self, items: Iterable[int]) -> float:
        """Return the objective's value for exactly these `items`; pins are not added."""
        return self.objective.start(indices(list(items))).value

    def is_feasible(self, items: Iterable[int]) -> bool:
        """Whether a list holds the pins, repeats nothing and keeps every limit and minimum."""
        listed = list(items)
        if len(set(listed)) < len(listed) or not set(self.pinned) <= set(listed):
            return False
        return all(constraint.holds_for(listed) for constraint in self.constraints)

    def _validate(self) -> None:
        size = self.objective.size
        for pin in self.pinned:
            if not 0 <= pin < size:
                raise InputError(f"Pinned item {pin} is not among the {size} items.")
        for constraint in self.constraints:
            if constraint.size not in (None, size):
                raise InputError(
                    f"{type(constraint).__name__} describes {constraint.size} items, "
                    f"but the objective has {size}."
                )
            if not constraint.keeps(self.pinned):
                raise _refuse_pins(constraint, self.pinned)
