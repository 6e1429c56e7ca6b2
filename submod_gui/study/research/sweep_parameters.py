"""The numbers in a recipe that a sweep can vary, and setting one of them."""

from dataclasses import dataclass
from typing import Any

from annotated_types import Le

from submod_gui.errors import InputError, unknown
from submod_gui.study.recipe import AlgorithmChoice, Effect, Recipe
from submod_gui.study.recipe.source import Feature
from submod_gui.study.recipe.spec import Spec
from submod_gui.study.wording import number


def with_number(recipe: Recipe, path: str, value: float) -> Recipe:
    """The recipe, without its sweep, with the number at `path` set to `value`.

    `algorithms.*.epsilon` sets it in every algorithm that has one.
    """
    steps = path.split(".")
    if steps[0] not in (starts := (*Recipe.keys_with(Effect.PROBLEM), "algorithms")):
        raise unknown("start of a sweep path", steps[0], starts)
    try:
        swept: Recipe = _set(recipe.changed(sweep=None), steps, value)
    except InputError as error:
        raise InputError(f"The sweep cannot set {path} to {number(value)}. {error}") from None
    return swept


def _set(node: Any, steps: list[str], value: float) -> Any:
    if not steps:
        if isinstance(node, str | Spec | dict):
            raise InputError("It does not lead to a number.")
        return value
    step, rest = steps[0], steps[1:]
    if isinstance(node, Spec):
        names = {one.alias or name: name for name, one in type(node).model_fields.items()}
        inner = dict(iter(node)).get(names.get(step, step))
        if step not in names and not isinstance(node, AlgorithmChoice):
            raise unknown("key", step, names)
        return node.changed(**{step: _set(inner, rest, value)})
    if isinstance(node, dict):
        return node | {".".join(steps): value}
    if isinstance(node, tuple) and step == "*" and len(rest) == 1:
        having = [
            isinstance(one, AlgorithmChoice) and rest[0] in one.algorithm.parameters for one in node
        ]
        if not any(having):
            raise InputError(f"No algorithm in the recipe has the parameter '{rest[0]}'.")
        return [
            _set(one, rest, value) if has else one for one, has in zip(node, having, strict=True)
        ]
    if isinstance(node, tuple) and step.isdecimal() and int(step) < len(node):
        return [_set(one, rest, value) if i == int(step) else one for i, one in enumerate(node)]
    raise InputError(f"The recipe has nothing at '{step}'.")


@dataclass(frozen=True)
class SweepParameter:
    """A number in a recipe that a sweep can vary, with a range worth trying."""

    path: str
    label: str
    low: float
    high: float
    whole: bool


def sweep_parameters(recipe: Recipe) -> list[SweepParameter]:
    """Every number of the recipe's rules, objective, features and algorithms."""
    found = []
    owners = [(f"constraints.{place}", rule) for place, rule in enumerate(recipe.constraints)]
    for place, rule in enumerate(recipe.parts.constraints if recipe.parts else ()):
        owners.append((f"parts.constraints.{place}", rule))
    for prefix, spec in [*owners, ("objective", recipe.objective)]:
        values = dict(iter(spec))
        column = values.get("column")
        owner = f"{column} {spec.title.split()[0].lower()}" if column else spec.title
        owner += " in each part" * prefix.startswith("parts")
        for name, one in type(spec).model_fields.items():
            key, value = one.alias or name, values[name]
            numbers = {f"{prefix}.{key}": (f"{owner}: {str(one.title).lower()}", value)}
            if isinstance(value, dict):
                numbers = {f"{prefix}.{key}.{k}": (f"{k}: {key}", v) for k, v in value.items()}
            for path, (label, now) in numbers.items():
                if type(now) in (int, float) and not (key == "sigma" and recipe.matrix):
                    unit = Le(1) in one.metadata
                    low, high = (0, 1) if unit else sorted((now / 2, now * 2 or 4))
                    whole = one.annotation is not float and isinstance(now, int)
                    found.append(SweepParameter(path, label, low, high, whole))
    for place, feature in enumerate(recipe.features or ()):
        if isinstance(feature, Feature):
            label = f"Weight of {', '.join(feature.columns[:2])}"
            found.append(SweepParameter(f"features.{place}.weight", label, 0.25, 2, False))
    if recipe.like.rows:
        found.append(SweepParameter("like.strength", "More like these: strength", 0, 2, False))
    taken = {k: v for choice in recipe.algorithms for k, v in choice.algorithm.fields.items()}
    found += [
        SweepParameter(
            f"algorithms.*.{name}", parameter.label, *parameter.usual, parameter.holds is int
        )
        for name, parameter in taken.items()
        if parameter.holds in (int, float)
    ]
    if (sweep := recipe.sweep) and all(parameter.path != sweep.path for parameter in found):
        whole = all(isinstance(value, int) for value in sweep.values)
        found.append(
            SweepParameter(sweep.path, sweep.path, min(sweep.values), max(sweep.values), whole)
        )
    return found
