"""The algorithms' parameters, which the API, the recipe and the forms all learn from signatures."""

import contextlib
import inspect
import numbers
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, get_args, get_origin

from submod_gui.core.result import ParameterValue
from submod_gui.errors import InputError, unknown


@dataclass(frozen=True)
class Parameter:
    """One parameter of an algorithm: its label and help in a form, and the values it takes."""

    label: str
    help: str = ""
    lowest: float = -sys.float_info.max
    highest: float = sys.float_info.max
    usual: tuple[float, float] = (0, 1)
    """A range that is worth sweeping."""
    holds: type = float
    """One of float, int, bool and str."""
    choices: tuple[str, ...] = ()
    several: bool = False
    """Whether it also takes a list of numbers."""
    default: ParameterValue | None = None
    required: bool = False

    def check(self, name: str, value: object) -> ParameterValue:
        """`value` as this parameter takes it."""
        if self.holds in (bool, str):
            return self._word(name, value)
        if not self.several or isinstance(value, str) or not isinstance(value, Iterable):
            return self._number(name, value)
        if several := tuple(int(self._number(name, one)) for one in value):
            return several
        raise InputError(f"{name} must hold at least one number.")

    def _word(self, name: str, value: object) -> bool | str:
        if not (isinstance(value, bool | str) and isinstance(value, self.holds)):
            wanted = "true or false" if self.holds is bool else "text"
            raise InputError(f"{name} must be {wanted}, not {value!r}.")
        if self.choices and value not in self.choices:
            raise unknown(name, value, self.choices)
        return value

    def _number(self, name: str, value: Any) -> float:
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if (
            not is_number
            or not self.lowest <= value <= self.highest
            or (self.holds is int and value % 1)
        ):
            kind = "a whole number" if self.holds is int else "a number"
            if self.highest < sys.float_info.max:
                kind += f" from {self.lowest:g} to {self.highest:g}"
            raise InputError(f"{name} must be {kind}, not {value!r}.")
        return int(value) if self.holds is int else float(value)


PARAMETERS = {
    "solutions": Parameter(
        "Solutions (ℓ)", "How many lists to build. Several, as 1-10, gives the best over them.",
        1, 100_000, usual=(1, 10), holds=int, several=True,
    ),
    "epsilon": Parameter(
        "Threshold step (ε)", "How fast the gain threshold falls.", 0, 0.99, usual=(0.05, 0.45)
    ),
    "delta": Parameter(
        "Grid step (δ)", "The spacing of the densities searched.", 1e-6, 0.99, usual=(0.05, 0.45)
    ),
    "density": Parameter(
        "Density (ρ)", "The least gain for a whole budget's cost.", 0, 1e300, usual=(0, 50)
    ),
    "beta": Parameter(
        "Grid start (β)", "The lowest density, over the best gain.", 1e-12, 1e12, usual=(0.1, 1)
    ),
    "probability": Parameter(
        "Probability", "Each item's chance of being sampled.", 0, 1, usual=(0.1, 1)
    ),
    "repeats": Parameter(
        "Repeats", "How many times to run.", 1, 100_000, usual=(1, 10), holds=int
    ),
    "seconds": Parameter(
        "Seconds", "How long to search. Left empty, it does a fixed amount of work.",
        0, 1e6, usual=(0.5, 5),
    ),
    "seed": Parameter(
        "Seed", "The same seed gives the same list.", 0, 2**63, usual=(0, 9), holds=int
    ),
    "lazy": Parameter(
        "Lazy evaluation", "Off, every gain is asked for again after each pick.",
        holds=bool, default=True,
    ),
}  # fmt: skip
"""The names that mean the same in every algorithm."""


def arguments(function: Callable[..., object]) -> list[inspect.Parameter]:
    """Those of a function's arguments, after the first, that can be given by name."""
    signature = inspect.signature(function)
    with contextlib.suppress(NameError):  # an annotation's name may exist for type checkers only
        signature = inspect.signature(function, eval_str=True)
    rest = list(signature.parameters.values())[1:]
    return [one for one in rest if one.kind in (one.KEYWORD_ONLY, one.POSITIONAL_OR_KEYWORD)]


def caption(name: str) -> str:
    return name.replace("_", " ").strip().capitalize()


def described(argument: inspect.Parameter) -> Parameter:
    required = argument.default is argument.empty
    default = None if required else argument.default
    parameter = _taking(argument.name, argument.annotation, default)
    return replace(parameter, default=default, required=required)


def _taking(name: str, hint: Any, default: Any) -> Parameter:
    """What an argument takes: as annotated, as its name is known to, or as its default is."""
    if get_origin(hint) is Annotated:
        hint, *marks = get_args(hint)
        if own := [mark for mark in marks if isinstance(mark, Parameter)]:
            return own[0]
    if get_origin(hint) is Literal and all(isinstance(one, str) for one in get_args(hint)):
        return Parameter(caption(name), holds=str, choices=get_args(hint))
    if name in PARAMETERS:
        with contextlib.suppress(InputError):
            if default is not None:
                PARAMETERS[name].check(name, default)
            return PARAMETERS[name]
    kinds = (hint, *get_args(hint), type(default))
    holds = next((kind for kind in kinds if kind in (float, int, bool, str)), float)
    centre = default if isinstance(default, int | float) and default else 0.5
    low, high = sorted((centre / 2, centre * 2))
    return Parameter(caption(name), usual=(low, high), holds=holds)
