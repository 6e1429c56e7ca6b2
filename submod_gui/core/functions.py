"""Plain Python functions of a set, as an objective and as a constraint."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
from submod_gui.core.constraints.base import Constraint, ConstraintState
from submod_gui.core.objectives.base import Objective, ObjectiveState
from submod_gui.errors import InputError

_Answer = TypeVar("_Answer")


class OracleError(InputError):
    """A user's objective or independence function raised, or gave an invalid answer."""


def shown(items: frozenset[int]) -> str:
    """A set as it is written in a message, cut short after twelve items."""
    listed = ", ".join(map(str, sorted(items)[:12]))
    return f"{{{listed}{', …' if len(items) > 12 else ''}}}"


def _ask(function: Callable[[set[int]], _Answer], items: frozenset[int], name: str) -> _Answer:
    try:
        return function(set(items))  # a copy of its own, which it may change
    except Exception as error:
        message = f"The {name} raised {type(error).__name__} on {shown(items)}: {error}"
        raise OracleError(message) from error


class SetFunction(Objective):
    """An objective given by a plain Python function of a set.

    Parameters
    ----------
    function : callable
        Takes a set of ints and returns a finite number. It must be non-negative and submodular;
        `check_objective` looks for a counterexample.
    size : int
        The items are `0 … size - 1`.
    monotone : bool, default False
        Whether adding an item never lowers the value. It gives stronger guarantees and bounds.

    Examples
    --------
    >>> from submod_gui import core
    >>> root = core.SetFunction(lambda items: sum(items) ** 0.5, 6, monotone=True)
    >>> core.solve(core.Problem(root, [core.Size(2)])).value
    3.0
    """

    batch = 1

    def __init__(
        self, function: Callable[[set[int]], float], size: int, *, monotone: bool = False
    ) -> None:
        if size < 0:
            raise InputError(f"The number of items must be at least 0, not {size}.")
        self._function, self.size, self.monotone = function, size, monotone

    def __call__(self, items: frozenset[int]) -> float:
        answer = _ask(self._function, items, "objective")
        try:
            if math.isfinite(answer):
                return float(answer)
        except TypeError:
            pass
        raise OracleError(f"The objective gave {answer!r} for {shown(items)}, not a finite number.")

    def start(self, items: IntArray) -> ObjectiveState:
        members = frozenset(items.tolist())
        return _FunctionState(self, members, self(members))


@dataclass(slots=True)
class _FunctionState(ObjectiveState):
    function: SetFunction
    members: frozenset[int]
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        gains = np.array([self.function(self.members | {item}) for item in items.tolist()])
        gains -= self.value
        gains[np.abs(gains) < 1e-14 * abs(self.value)] = 0.0
        return gains

    def plus(self, item: int, gain: float) -> ObjectiveState:
        return _FunctionState(self.function, self.members | {item}, self.value + gain)


class Independence(Constraint):
    """A constraint given by a plain Python function: an independence oracle.

    Parameters
    ----------
    is_independent : callable
        Takes a set of ints and says whether it is allowed. Every subset of an allowed set must be
        allowed.
    k : int
        The allowed sets form a k-system; a matroid has k = 1.
    extendible : bool, default False
        Whether they also form a k-extendible system, for which the guarantees are stronger.
    """

    vectorised = False

    def __init__(
        self, is_independent: Callable[[set[int]], bool], k: int, *, extendible: bool = False
    ) -> None:
        if k < 1:
            raise InputError(f"k must be at least 1, not {k}.")
        self._is_independent, self._k, self.extendible = is_independent, k, extendible

    def __call__(self, items: frozenset[int]) -> bool:
        answer: object = _ask(self._is_independent, items, "independence oracle")
        if not isinstance(answer, bool | np.bool_ | int):
            raise OracleError(
                f"The independence oracle gave {answer!r} for {shown(items)}, not True or False."
            )
        return bool(answer)

    def k(self, eligible: IntArray) -> int:
        return self._k

    def start(self, items: IntArray) -> ConstraintState:
        return _IndependentSet(self, frozenset(items.tolist()))


@dataclass(slots=True)
class _IndependentSet(ConstraintState):
    accepts: Independence
    members: frozenset[int]

    def allows(self, items: IntArray) -> BoolArray:
        answers = [self.accepts(self.members | {item}) for item in items.tolist()]
        return np.array(answers, dtype=np.bool_)

    def plus(self, item: int) -> ConstraintState:
        return _IndependentSet(self.accepts, self.members | {item})
