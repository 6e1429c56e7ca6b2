"""The recipe: the whole question put to the program."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, cached_property, partial
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from submod_gui.core.algorithms import Algorithm, algorithm_named
from submod_gui.core.result import ParameterValue
from submod_gui.errors import InputError
from submod_gui.study.recipe.goals import GOALS, Goal, QualityVarietyGoal
from submod_gui.study.recipe.matrix import MatrixFeature
from submod_gui.study.recipe.programme import Order, Parts, Rules
from submod_gui.study.recipe.repeated_runs import Resample, Sweep
from submod_gui.study.recipe.rules import BannedRule, PinnedRule, Rule, SizeRule
from submod_gui.study.recipe.source import Columns, Edits, Feature, Join, Reading, parse_feature
from submod_gui.study.recipe.spec import (
    Amount,
    Count,
    Effect,
    PathToTable,
    Rows,
    RowsOfTable,
    Spec,
    TablePath,
    hint_on,
    of_kind,
)
from submod_gui.study.recipe.taste import Taste

FORMAT = 2
"""The format of the project files that are written. A recipe is the same in formats 1 and 2."""
PASTED = "pasted:"
"""The `table` of a recipe that holds its table's text itself, under `pasted`."""

_Feature = Annotated[Feature | MatrixFeature, BeforeValidator(parse_feature)]
_Goal = Annotated[Goal, BeforeValidator(partial(of_kind, GOALS))]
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
    """A table, the problem posed on it, and the algorithms to run. See `docs/recipes.md`."""

    format: Annotated[Literal[1, 2], Effect.FILE]
    table: Annotated[TablePath, Effect.TABLE]
    pasted: Annotated[str | None, Effect.TABLE] = None
    reading: Annotated[Reading, Effect.TABLE] = Field(default_factory=Reading)
    joins: Annotated[tuple[Join, ...], Effect.TABLE] = ()
    ratings: Annotated[TablePath | None, Effect.TABLE] = None
    graph: Annotated[bool, Effect.TABLE] = False
    """Whether the table is an edge list, whose nodes are the items."""
    edits: Annotated[Edits, Effect.TABLE] = Field(default_factory=Edits)
    columns: Annotated[Columns, Effect.ROLES] = Field(default_factory=Columns)
    detected_columns: Annotated[Columns, Effect.ROLES] = Field(default_factory=Columns)
    """The roles that were detected when a project was made, where detection now differs."""
    features: Annotated[tuple[_Feature, ...] | None, Effect.PROBLEM] = None
    objective: Annotated[_Goal, Effect.PROBLEM] = Field(default_factory=QualityVarietyGoal.make)
    like: Annotated[Like, Effect.PROBLEM] = Field(default_factory=Like)
    taste: Annotated[Taste, Effect.PROBLEM] = Field(default_factory=Taste)
    exact: Annotated[bool, Effect.PROBLEM] = False
    constraints: Annotated[Rules, Effect.PROBLEM] = Field(
        default_factory=lambda: (SizeRule.make(max=20),)
    )
    parts: Annotated[Parts | None, Effect.PROBLEM] = None
    order: Annotated[Order | None, Effect.PRESENTATION] = None
    title: Annotated[str, Effect.PRESENTATION] = ""
    notes: Annotated[dict[Count, str], RowsOfTable(), Effect.PRESENTATION] = Field(
        default_factory=dict
    )
    algorithms: Annotated[tuple[AlgorithmChoice, ...], Field(min_length=1), Effect.RUNS] = Field(
        default_factory=lambda: (AlgorithmChoice.of("best"),)
    )
    list_algorithm: Annotated[AlgorithmChoice | None, Effect.RUNS] = None
    bound: Annotated[bool, Effect.RUNS] = False
    sweep: Annotated[Sweep | None, Effect.RUNS] = None
    resample: Annotated[Resample | None, Effect.RUNS] = None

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

    @classmethod
    @cache
    def keys_with(cls, *effects: Effect) -> tuple[str, ...]:
        """The keys that have one of these effects."""
        fields = cls.model_fields.items()
        return tuple(name for name, field in fields if hint_on(field, Effect) in effects)

    def without(self, *effects: Effect) -> Self:
        """The recipe with every key that has one of these effects back at its default."""
        kept = self.model_fields_set.difference(self.keys_with(*effects))
        return self.parse({name: getattr(self, name) for name in kept})

    def values_of(self, *effects: Effect) -> tuple[object, ...]:
        """Equal for two recipes that agree in all that has one of these effects."""
        return tuple(_comparable(getattr(self, name)) for name in self.keys_with(*effects))

    @property
    def source(self) -> tuple[object, ...]:
        """Equal for two recipes that read the same table."""
        return self.values_of(Effect.TABLE)

    @cached_property
    def problem_key(self) -> tuple[object, ...]:
        """Equal for two recipes that pose the same problem, so that their results compare."""
        return self.values_of(Effect.TABLE, Effect.ROLES, Effect.PROBLEM)

    @property
    def rules(self) -> tuple[Rule, ...]:
        """The list's rules and then the parts'. A rule's *place* is its index in these."""
        return self.constraints + (self.parts.rules if self.parts else ())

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

    def with_rule(
        self, place: int | None, rule: Rule | None, *, each: bool = False, part: int | None = None
    ) -> Self:
        """The rule at `place` replaced, or removed if `rule` is None.

        With no `place` it is added: to the list's rules, to those for `each` part, or to the own
        rules of one `part`.
        """
        whole, path = len(self.constraints), self.sweep.path if self.sweep else ""
        is_swept = "constraints." in path or path.startswith("parts.own.")
        changes: dict[str, object] = {"sweep": None} if rule is None and is_swept else {}
        if self.parts and ((each or part is not None) if place is None else place >= whole):
            among_parts = None if place is None else place - whole
            return self.changed(parts=self.parts.with_rule(among_parts, rule, part), **changes)
        rules, at = list(self.constraints), whole if place is None else place
        rules[at : at + 1] = [] if rule is None else [rule]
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


def _comparable(value: object) -> object:
    """`value` without idle rules and without the fields that only change how a list is shown."""
    if isinstance(value, Columns):  # a role that is absent differs from one that is null
        return value.as_json()
    if isinstance(value, Spec):
        return {name: _comparable(getattr(value, name)) for name in _deciding_fields(type(value))}
    if isinstance(value, dict):
        pairs = ((key, _comparable(one)) for key, one in value.items())
        return {key: one for key, one in pairs if one != ()}
    if isinstance(value, tuple) and value and isinstance(value[0], Spec):
        in_force = (one for one in value if not (isinstance(one, Rule) and one.is_idle))
        return tuple(map(_comparable, in_force))
    return value


@cache
def _deciding_fields(kind: type[Spec]) -> list[str]:
    fields = kind.model_fields.items()
    return [name for name, field in fields if hint_on(field, Effect) is not Effect.PRESENTATION]


_Spec = TypeVar("_Spec", bound=Spec)


def rewritten(spec: _Spec, marker: type, change: Callable[[Any], object]) -> _Spec:
    """`spec` with `change` applied to every field at any depth that carries `marker`."""

    def inside(value: object) -> object:
        if isinstance(value, Spec):
            return rewritten(value, marker, change)
        if isinstance(value, tuple) and value and isinstance(value[0], Spec):
            return tuple(map(inside, value))
        if isinstance(value, dict):
            return {key: inside(one) for key, one in value.items()}
        return value

    changes: dict[str, object] = {}
    for name, field in type(spec).model_fields.items():
        value = getattr(spec, name)
        # A field such as `targets` holds either a table's name or something else.
        is_of_kind = isinstance(value, str) if marker is PathToTable else value is not None
        new = change(value) if is_of_kind and hint_on(field, marker) else inside(value)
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
