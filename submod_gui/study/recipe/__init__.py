"""The question put to the program: the `Recipe`, with its goals, rules and presets."""

from submod_gui.study.recipe.model import (
    FORMAT,
    PASTED,
    AlgorithmChoice,
    Like,
    Recipe,
    rewritten,
    spelled,
)
from submod_gui.study.recipe.programme import Order, Parts
from submod_gui.study.recipe.repeated_runs import Resample, Sweep
from submod_gui.study.recipe.source import Reading
from submod_gui.study.recipe.spec import Effect
from submod_gui.study.recipe.taste import Person, Taste

__all__ = [
    "FORMAT",
    "PASTED",
    "AlgorithmChoice",
    "Effect",
    "Like",
    "Order",
    "Parts",
    "Person",
    "Reading",
    "Recipe",
    "Resample",
    "Sweep",
    "Taste",
    "rewritten",
    "spelled",
]
