"""A plug-in's functions as kinds in a recipe, and stand-ins for a plug-in that is missing."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

import numpy as np
from pydantic import ConfigDict, Field, create_model, model_validator

from submod_gui import core
from submod_gui.core.algorithms import ALGORITHMS, Algorithm
from submod_gui.core.algorithms.parameters import Parameter, arguments, caption, described
from submod_gui.core.algorithms.registry import PLUGINS, STAND_INS, first_paragraph
from submod_gui.core.arrays import FloatArray
from submod_gui.core.checking import check_objective, is_unproven
from submod_gui.core.constraints.base import Constraint
from submod_gui.core.result import ParameterValue as Value
from submod_gui.data import Catalogue, Note
from submod_gui.errors import InputError
from submod_gui.plugin_loading import crash, load_installed
from submod_gui.study.recipe.goals import GOALS, Goal, SimilarityAt
from submod_gui.study.recipe.model import AlgorithmChoice, Recipe
from submod_gui.study.recipe.rules import RULES, Rule, RuleContext
from submod_gui.study.recipe.spec import ColumnOf, Kinded, Number, Spec, hint_on
from submod_gui.study.wording import joined

Role = Literal["algorithm", "objective", "constraint"]
_Built = TypeVar("_Built")
_TRIALS = 40  # of the check that a plug-in's objective gets each time that it is built
_TAKEN_NAMES = {*AlgorithmChoice.model_fields, *inspect.signature(core.solve).parameters}


class Table:
    """The open table, as it is handed to a plug-in's objective or constraint.

    Attributes
    ----------
    size : int
        The number of items. They are the table's rows, numbered from 0.
    """

    def __init__(self, catalogue: Catalogue, similarity: SimilarityAt | None = None) -> None:
        self._catalogue, self._similarity = catalogue, similarity
        self.size = catalogue.size

    def numbers(self, column: str) -> FloatArray:
        """Read a column as numbers.

        Parameters
        ----------
        column : str
            The column's heading.

        Returns
        -------
        numpy.ndarray
            A number for each item, which is NaN where the cell is blank.
        """
        return self._catalogue.numbers(column).copy()

    def labels(self, column: str) -> list[frozenset[str]]:
        """Read a column as labels, such as genres.

        Parameters
        ----------
        column : str
            The column's heading.

        Returns
        -------
        list of frozenset of str
            Each item's labels.
        """
        labels = self._catalogue.labels(column)
        each = np.split(np.asarray(labels.indices), labels.indptr[1:-1])
        return [frozenset(labels.names[label] for label in held.tolist()) for held in each]

    def similarity(self, sigma: float = 1.0) -> core.Similarity:
        """Get the similarity between items, by the recipe's features. A constraint cannot.

        Parameters
        ----------
        sigma : float, default 1
            The higher it is, the faster similarity falls as items differ.

        Returns
        -------
        submod_gui.core.Similarity
        """
        if self._similarity is None:
            raise InputError("A constraint cannot depend on the items' similarity.")
        return self._similarity(sigma)


class _Plugged(Kinded):
    """A kind whose fields are the parameters of a plug-in's function."""

    function: ClassVar[Callable[..., object]]
    plugin: ClassVar[str]

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        """Its defaults, with a column of this table wherever the default is not one."""
        chosen = {}
        for name, field in cls.model_fields.items():
            if hint := hint_on(field, ColumnOf):
                numeric = hint.holding == "numbers"
                columns = catalogue.numeric_columns if numeric else catalogue.label_columns
                wanted = (column if name == "column" else None) or field.default
                if not (wanted in catalogue.table.names or columns):
                    return None
                chosen[name] = wanted if wanted in catalogue.table.names else columns[0]
        return cls.make(**chosen)

    def _called(self, table: Table, base: type[_Built], what: str) -> _Built:
        try:
            built = type(self).function(table, **self.model_dump(exclude={"kind"}))
        except (InputError, core.Stopped, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"“{self.title}” crashed. {crash(error)}") from error
        if not isinstance(built, base):
            raise InputError(f"“{self.title}” must return {what}, not {repr(built)[:60]}.")
        if (size := getattr(built, "size", None)) not in (None, table.size):
            raise InputError(
                f"“{self.title}” describes {size} items, not the table's {table.size}."
            )
        return built


class _PluggedGoal(_Plugged, Goal):
    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        table = Table(context.catalogue, similarity)
        objective = self._called(table, core.Objective, "an objective")  # type: ignore[type-abstract]
        if is_unproven(objective) and (flaw := check_objective(objective, trials=_TRIALS)):
            rows = tuple(sorted({flaw.item, *flaw.items}))
            context.notes.append(Note(f"Nothing is proven for “{self.title}”. {flaw}", rows))
        return objective


class _PluggedRule(_Plugged, Rule):
    in_parts = False

    def build(self, context: RuleContext) -> Constraint:
        return self._called(Table(context.catalogue), Constraint, "a constraint")  # type: ignore[type-abstract]


def _field(base: type[Kinded], argument: inspect.Parameter) -> tuple[object, object]:
    name, parameter = argument.name, described(argument)
    if hasattr(base, name) or name in base.model_fields:
        raise InputError(f"A parameter cannot be called '{name}'.")
    marks = getattr(argument.annotation, "__metadata__", ())
    column = next((mark for mark in marks if isinstance(mark, ColumnOf)), None)
    if parameter.required and not column:
        raise InputError(f"The parameter '{name}' needs a default, for its form to start with.")
    kind: Any = Number if parameter.holds is float else parameter.holds
    if column:
        kind = Annotated[str, column]
    elif parameter.choices:
        kind = Literal[parameter.choices]
    elif parameter.default is None:
        kind = kind | None
    return kind, Field(... if parameter.required else parameter.default, title=caption(name))


def register(role: Role, function: Callable[..., object], title: str, plugin: str) -> None:
    """Make `function` the kind of its own name. Another plug-in's kind of that name gives way."""
    kind = function.__name__
    if role == "algorithm":
        algorithm = Algorithm.of(function, title, plugin)
        if taken := _TAKEN_NAMES.intersection(algorithm.fields):
            raise InputError(f"A parameter cannot be called '{min(taken)}'.")
        if kind in ALGORITHMS and ALGORITHMS[kind].group != PLUGINS:
            raise InputError(f"There is a built-in algorithm called '{kind}'.")
        ALGORITHMS[kind] = algorithm
        return
    base = _PluggedGoal if role == "objective" else _PluggedRule
    fields = {argument.name: _field(base, argument) for argument in arguments(function)}
    made = _enter(role, base, kind, title, plugin, fields)
    made.function, made.hint = function, first_paragraph(function) or title


def _enter(role: Role, base: type, kind: str, title: str, plugin: str, fields: Any) -> Any:
    registry: list[Any] = GOALS if role == "objective" else RULES
    for old in [one for one in registry if one.kind_name() == kind]:
        if not issubclass(old, _Plugged):
            raise InputError(f"There is a built-in {role} called '{kind}'.")
        registry.remove(old)
    made: Any = create_model(kind, __base__=base, kind=(str, kind), **fields)
    made.title, made.plugin = title, plugin
    registry.append(made)
    return made


class Need(Spec):
    """A plug-in's kind that a recipe names. A project lists them, so that it opens without."""

    role: Role
    kind: str
    title: str
    plugin: str

    @property
    def complaint(self) -> str:
        return _complaint([self.title], self.plugin)

    @property
    def is_met(self) -> bool:
        if self.role == "algorithm":
            return self.kind in ALGORITHMS
        kinds: list[Any] = GOALS if self.role == "objective" else RULES
        return any(k.kind_name() == self.kind and not issubclass(k, _Missing) for k in kinds)


def _complaint(titles: list[str], plugin: str) -> str:
    how = f"Start with --plugin {plugin}" if plugin.endswith(".py") else "Install it"
    return f"{joined(titles)} cannot run without the plug-in {plugin}. {how}."


def needs(recipes: Iterable[Recipe]) -> tuple[Need, ...]:
    found: list[Need] = []
    for recipe in recipes:
        for choice in (recipe.chosen, *recipe.algorithms):
            if (one := choice.algorithm).group == PLUGINS:
                plugin = one.plugin or getattr(one.run, "__module__", choice.kind)
                found.append(
                    Need(role="algorithm", kind=choice.kind, title=one.title, plugin=plugin)
                )
        found += _question_needs(recipe)
    return tuple(dict.fromkeys(found))


def _question_needs(recipe: Recipe) -> list[Need]:
    return [
        Need(
            role="objective" if isinstance(part, Goal) else "constraint",
            kind=part.kind,
            title=part.title,
            plugin=part.plugin,
        )
        for part in (recipe.objective, *recipe.rules)
        if isinstance(part, _Plugged)
    ]


def require_plugins(recipe: Recipe) -> None:
    """A question with a stand-in in it can show a saved list, but must not be answered."""
    for need in _question_needs(recipe):
        if not need.is_met:
            raise InputError(need.complaint)


def stand_in(listed: Iterable[Need]) -> list[Note]:
    """Let recipes name those of `listed` that are not loaded, and say which those are."""
    load_installed()
    missing = [need for need in listed if not need.is_met]
    for need in missing:
        if need.role == "algorithm":
            STAND_INS[need.kind] = _MissingAlgorithm(
                need.title, need.complaint, list, takes_minimums=True, plugin=need.plugin
            )
        else:
            base = _MissingGoal if need.role == "objective" else _MissingRule
            _enter(need.role, base, need.kind, need.title, need.plugin, {}).hint = need.complaint
    titles: dict[str, list[str]] = {}
    for need in missing:
        titles.setdefault(need.plugin, []).append(need.title)
    told = (_complaint(some, plugin) for plugin, some in titles.items())
    return [Note(f"{text} The saved results are kept.") for text in told]


@dataclass(frozen=True)
class _MissingAlgorithm(Algorithm):
    @property
    def fields(self) -> dict[str, Parameter]:
        return {}

    def settings(self, given: Mapping[str, Any]) -> dict[str, Value]:
        return {
            k: tuple(v) if isinstance(v, list) else v for k, v in given.items() if v is not None
        }

    def refusal(self, problem: core.Problem) -> str:
        return self.summary


class _Missing(_Plugged):
    """Keeps whatever fields it is given, so that saving again loses nothing."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: object) -> object:
        return given

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> None:
        return None


class _MissingGoal(_Missing, Goal):
    model_config = ConfigDict(extra="allow")

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        nothing = core.Sum(np.zeros(context.catalogue.size))
        nothing.disproved = self.hint
        return nothing


class _MissingRule(_Missing, Rule):
    model_config = ConfigDict(extra="allow")

    def build(self, context: RuleContext) -> None:
        return None
