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
    """For a function of an `Oracle` that returns a `Solution`, or any list of items."""
    return _registering("algorithm", title)


def objective(title: str) -> Callable[[_Function], _Function]:
    """For a function of a `Table` that returns one of `core`'s objectives."""
    return _registering("objective", title)


def constraint(title: str) -> Callable[[_Function], _Function]:
    """For a function of a `Table` that returns one of `core`'s constraints."""
    return _registering("constraint", title)


def _registering(role: Role, title: object) -> Callable[[_Function], _Function]:
    if not (isinstance(title, str) and title.strip()):
        raise InputError(f'Give the {role} a title, as in @plugins.{role}("My {role}").')

    def decorate(function: _Function) -> _Function:
        register(role, function, title, now_loading() or Path(inspect.getfile(function)).name)
        return function

    return decorate
