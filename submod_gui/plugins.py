"""Adding an algorithm, an objective or a constraint. The names in `__all__` are public.

Each decorator makes a function the `kind` of its own name, in the window, recipes and Python. Its
docstring is shown as a hint, and its parameters get form fields.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

from submod_gui.core.oracle import Oracle, Solution
from submod_gui.errors import InputError
from submod_gui.plugin_loading import load, now_loading
from submod_gui.study.recipe.plugin_kinds import Role, Table, register
from submod_gui.study.recipe.spec import ColumnOf

__all__ = [
    "LabelColumn",
    "NumberColumn",
    "Oracle",
    "Solution",
    "Table",
    "algorithm",
    "constraint",
    "load",
    "objective",
]

NumberColumn = Annotated[str, ColumnOf("numbers")]
LabelColumn = Annotated[str, ColumnOf("labels")]
_Function = TypeVar("_Function", bound=Callable[..., object])


def algorithm(title: str) -> Callable[[_Function], _Function]:
    """Register a function as an algorithm, under the function's own name.

    Parameters
    ----------
    title : str
        The name shown in the window and in results.

    Returns
    -------
    callable
        A decorator. The function takes an `Oracle` and keyword parameters that have defaults. It
        returns a `Solution`, or any list of items.

    Examples
    --------
    ::

        @plugins.algorithm("Top singles")
        def top_singles(oracle, *, count: int = 5):
            items = oracle.problem.candidates
            return items[(-oracle.gains(oracle.empty, items)).argsort()[:count]]
    """
    return _registering("algorithm", title)


def objective(title: str) -> Callable[[_Function], _Function]:
    """Register a function as an objective, under the function's own name.

    Parameters
    ----------
    title : str
        The name shown in the window.

    Returns
    -------
    callable
        A decorator. The function takes a `Table` and keyword parameters, and returns one of
        `submod_gui.core`'s objectives, such as a `SetFunction`.
    """
    return _registering("objective", title)


def constraint(title: str) -> Callable[[_Function], _Function]:
    """Register a function as a rule, under the function's own name.

    Parameters
    ----------
    title : str
        The name shown in the window's Add menu.

    Returns
    -------
    callable
        A decorator. The function takes a `Table` and keyword parameters, and returns one of
        `submod_gui.core`'s constraints, such as `CategoryLimits`.
    """
    return _registering("constraint", title)


def _registering(role: Role, title: object) -> Callable[[_Function], _Function]:
    if not (isinstance(title, str) and title.strip()):
        raise InputError(f'Give the {role} a title, as in @plugins.{role}("My {role}").')

    def decorate(function: _Function) -> _Function:
        register(role, function, title, now_loading() or Path(inspect.getfile(function)).name)
        return function

    return decorate
