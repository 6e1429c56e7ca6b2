"""The recipe: the whole question put to the program."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from submod_gui.core.algorithms import Algorithm, algorithm_named
from submod_gui.core.result import ParameterValue
from submod_gui.errors import InputError
from submod_gui.study.recipe.goals import GOALS, Goal, QualityVarietyGoal
from submod_gui.study.recipe.matrix import MatrixFeature
from submod_gui.study.recipe.programme import Order, Parts, Rules
from submod_gui.study.recipe.repeated_runs import Resample, Sweep
from submod_gui.study.recipe.rules import BannedRule, PinnedRule, Rule, SizeRule
from submod_gui.study.recipe.source import Columns, Feature, Join, Reading, parse_feature
from submod_gui.study.recipe.spec import (
    Amount,
    Count,
    Rows,
    RowsOfTable,
    Spec,
    TablePath,
    hint_on,
    of_kind,
)
from submod_gui.study.recipe.taste import Taste

FORMAT = 1
PASTED = "pasted:"
"""The `table` of a recipe that holds its table's text itself, under `pasted`."""

_Feature = Annotated[Feature | MatrixFeature, BeforeValidator(parse_feature)]
_SYMBOLS = {"solutions": "ℓ", "epsilon": "ε", "delta": "δ", "density": "ρ", "beta": "β"}


class Like(Spec):
    """Favourites that the list leans toward."""

    rows: Rows = ()
    strength: Annotated[Amount, Field(le=100, title="How strongly")] = 0.5


class AlgorithmChoice(Spec):
    """An algorithm and its parameters, which `core` defines and checks."""

    model_config = ConfigDict(extra="allow")
    kind: str
    label: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: object) -> object:
        if isinstance(given, Mapping) and isinstance(given.get("kind"), str):
            parameters = {key: given[key] for key in given if key not in cls.model_fields}
            named = {key: given[key] for key in given if key in cls.model_fields}
            return named | algorithm_named(given["kind"]).settings(parameters)
        return given

    @classmethod
    def of(cls, kind: str, **parameters: object) -> Self:
        return cls.parse({"kind": kind, **parameters})

    def changed(self, **changes: object) -> Self:
        return self.parse(self.as_json() | changes)

    @property
    def algorithm(self) -> Algorithm:
        return algorithm_named(self.kind)

    @property
    def parameters(self) -> dict[str, Any]:
        return dict(self.model_extra or {})

    @property
    def name(self) -> str:
        """Its label, or its title with the parameters that were given."""
        given = [f"{_SYMBOLS.get(k, k)}={spelled(v)}" for k, v in self.parameters.items()]
        return self.label or " ".join([self.algorithm.title, *given])


def spelled(value: ParameterValue) -> str:
    """A parameter's value as it is typed, with a run of numbers as 1-10."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if not isinstance(value, tuple):
        return f"{value:.12g}"
    if len(value) > 2 and value == tuple(range(value[0], value[-1] + 1)):
        return f"{value[0]}-{value[-1]}"
    return ",".join(map(str, value))


class Recipe(Spec):
    SOURCE_KEYS: ClassVar = ("table", "pasted", "reading", "joins", "ratings", "graph")

    format: Literal[1]
    table: TablePath
    pasted: str | None = None
    reading: Reading = Field(default_factory=Reading)
    joins: tuple[Join, ...] = ()
    ratings: TablePath | None = None
    graph: bool = False
    """Whether the table is an edge list, whose nodes are the items."""
    columns: Columns = Field(default_factory=Columns)
    features: tuple[_Feature, ...] | None = None
    objective: Annotated[Goal, BeforeValidator(partial(of_kind, GOALS))] = Field(
        default_factory=QualityVarietyGoal.make
    )
    like: Like = Field(default_factory=Like)
    taste: Taste = Field(default_factory=Taste)
    exact: bool = False
    constraints: Rules = Field(default_factory=lambda: (SizeRule.make(max=20),))
    parts: Parts | None = None
    order: Order | None = None
    title: str = ""
    notes: Annotated[dict[Count, str], RowsOfTable()] = Field(default_factory=dict)
    algorithms: Annotated[tuple[AlgorithmChoice, ...], Field(min_length=1)] = Field(
        default_factory=lambda: (AlgorithmChoice.of("best"),)
    )
    list_algorithm: AlgorithmChoice | None = None
    bound: bool = False
    sweep: Sweep | None = None
    resample: Resample | None = None

    @model_validator(mode="after")
    def _has_keys_that_agree(self) -> Self:
        if (self.table == PASTED) != (self.pasted is not None):
            raise InputError(f"The key 'pasted' and the table '{PASTED}' go together.")
        if self.matrix and len(self.features or ()) > 1:
            raise InputError(
                "A 'matrix' gives the similarities whole, so it must be the only feature."
            )
        return self

    @model_validator(mode="before")
    @classmethod
    def _lets_parts_set_the_size(cls, given: object) -> object:
        """The usual size of 20 would cut short a week of menus that says its own length."""
        if isinstance(given, Mapping) and given.get("parts") and "constraints" not in given:
            parts = given["parts"]
            rules = parts.get("constraints") if isinstance(parts, Mapping) else None
            if isinstance(rules, list | tuple) and any(
                isinstance(rule, Mapping) and rule.get("kind") == "size" and "max" in rule
                for rule in rules
            ):
                return {**given, "constraints": ()}
        return given

    @classmethod
    def on(cls, table: str, **keys: object) -> Self:
        return cls.parse({"format": FORMAT, "table": table, **keys})

    @property
    def source(self) -> tuple[object, ...]:
        """All that decides what the table is."""
        reading = (self.table, self.pasted, self.reading.model_dump())
        return (*reading, self.joins, self.ratings, self.graph)

    @property
    def problem_key(self) -> tuple[object, ...]:
        """All that decides what the problem is: equal for recipes whose results compare."""
        goal = (self.features, self.objective.model_dump(), self.like.model_dump(), self.exact)
        rules = [rule.model_dump() for rule in self.constraints if not rule.is_idle]
        parts = self.parts and (self.parts.count, self.parts.constraints, self.parts.held)
        return (*self.source, self.columns.as_json(), *goal, self.taste.model_dump(), rules, parts)

    @property
    def rules(self) -> tuple[Rule, ...]:
        """The list's rules and then each part's. A rule's *place* is its place in these."""
        return self.constraints + (self.parts.constraints if self.parts else ())

    @property
    def matrix(self) -> MatrixFeature | None:
        return next((one for one in self.features or () if isinstance(one, MatrixFeature)), None)

    @property
    def chosen(self) -> AlgorithmChoice:
        """The algorithm behind the window's list."""
        return self.list_algorithm or self.algorithms[0]

    def choosing(self, algorithm: AlgorithmChoice) -> Self:
        if self.list_algorithm is None and len(self.algorithms) == 1:
            return self.changed(algorithms=[algorithm])
        return self.changed(list_algorithm=algorithm)

    def comparing(self, algorithms: Iterable[AlgorithmChoice]) -> Self:
        return self.changed(algorithms=list(algorithms), list_algorithm=self.chosen)

    def with_rule(self, place: int | None, rule: Rule | None, *, each: bool = False) -> Self:
        """The rule at `place` replaced, or removed if `rule` is None.

        With no `place` it is added: to the list's rules, or to those for `each` part.
        """
        own = len(self.constraints)
        each = each if place is None else place >= own
        rules = list(self.rules[own:] if each else self.constraints)
        at = len(rules) if place is None else place - own * each
        rules[at : at + 1] = [] if rule is None else [rule]
        moved = rule is None and self.sweep and "constraints." in self.sweep.path
        changes: dict[str, object] = {"sweep": None} if moved else {}
        if each and self.parts:
            return self.changed(parts=self.parts.changed(constraints=rules), **changes)
        return self.changed(constraints=rules, **changes)

    @property
    def held(self) -> dict[int, int]:
        return self.parts.held if self.parts else {}

    @property
    def pinned(self) -> tuple[int, ...]:
        """The rows that must be in the list, which those held in a part are too."""
        return tuple(dict.fromkeys((*self._rows_of(PinnedRule), *self.held)))

    @property
    def banned(self) -> tuple[int, ...]:
        return self._rows_of(BannedRule)

    def marking(self, rows: Iterable[int], mark: type[PinnedRule | BannedRule] | None) -> Self:
        """`rows` pinned, banned or neither. An item is never both."""
        marked, recipe = dict.fromkeys(rows), self
        if self.parts and mark is not PinnedRule and marked.keys() & self.held:
            held = {row: part for row, part in self.held.items() if row not in marked}
            recipe = self.changed(parts=self.parts.changed(held=held))
        for kind in (PinnedRule, BannedRule):
            before = recipe._rows_of(kind)
            after = [row for row in before if row not in marked] + [*marked] * (kind is mark)
            if set(after) != set(before):
                places = [i for i, rule in enumerate(recipe.constraints) if isinstance(rule, kind)]
                for place in reversed(places[1:]):
                    recipe = recipe.with_rule(place, None)
                rule = kind.make(rows=after) if after else None
                recipe = recipe.with_rule(places[0] if places else None, rule)
        return recipe

    def _rows_of(self, kind: type[PinnedRule | BannedRule]) -> tuple[int, ...]:
        rules = (rule for rule in self.constraints if isinstance(rule, kind))
        return tuple(dict.fromkeys(row for rule in rules for row in rule.rows))


_Spec = TypeVar("_Spec", bound=Spec)


def rewritten(spec: _Spec, marker: type, change: Callable[[Any], object]) -> _Spec:
    """`spec` with `change` applied to every field at any depth that carries `marker`."""
    changes: dict[str, object] = {}
    for name, field in type(spec).model_fields.items():
        value = new = getattr(spec, name)
        if value is not None and hint_on(field, marker):
            new = change(value)
        elif isinstance(value, Spec):
            new = rewritten(value, marker, change)
        elif isinstance(value, tuple) and value and isinstance(value[0], Spec):
            new = tuple(rewritten(one, marker, change) for one in value)
        if new != value:
            changes[field.alias or name] = new
    return spec.changed(**changes) if changes else spec


def collected(spec: Spec, marker: type) -> list[Any]:
    """The value of every field at any depth that carries `marker`."""
    found: list[Any] = []

    def collect(value: object) -> object:
        found.append(value)
        return value

    rewritten(spec, marker, collect)
    return found
