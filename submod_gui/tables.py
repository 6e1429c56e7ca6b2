"""The table API: lists and comparisons from a DataFrame or a file.

`load` reads a table, `pick` makes one list and `compare` runs several algorithms. Their keywords
are a recipe's keys, which `docs/recipes.md` describes in full.
"""

import html
import itertools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from submod_gui.data import Table, counted, frame_of, read_array, read_frame
from submod_gui.errors import InputError
from submod_gui.study import wording
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.columns import columns_in, feature_columns, is_same_name
from submod_gui.study.files.record import result_record
from submod_gui.study.graphs import as_graph_if_edges
from submod_gui.study.question import Question
from submod_gui.study.recipe import Effect, Recipe
from submod_gui.study.recipe.model import collected
from submod_gui.study.recipe.spec import PathToTable
from submod_gui.study.research.running import RecipeRun, run_recipe
from submod_gui.study.results.nearest import nearest_picks

Source = pd.DataFrame | str | os.PathLike[str]
"""A DataFrame, the path of a file, or a sample's name such as `sample:films`."""
Keys = Mapping[str, Any]
"""A part of a recipe, written as a dict."""

_LOAD_KEYS = frozenset(Recipe.keys_with(Effect.TABLE, Effect.ROLES))
_serial = itertools.count(1)


@dataclass(frozen=True, eq=False, repr=False)
class Picks:
    """One list, as `pick` returns it.

    Attributes
    ----------
    frame : pandas.DataFrame
        The picked rows. For a DataFrame it is ``source.iloc[rows]``, with its index and dtypes.
    rows : list of int
        The picks' positions in the table, counted from 0, in the order in which they were picked.
    value : float
        The list's score under the objective.
    upper_bound : float or None
        A score that no list within the rules can exceed, or None if none is known.
    notes : list of str
        What was guessed, repaired or left out, and any advice on the rules.
    record : dict
        All that ``submod run --json`` says of the list, such as `gains`, `order` and `parts`.
    nearest : list of int
        For each row of the table, the row of the pick that is most similar to it.
    """

    frame: pd.DataFrame
    rows: list[int]
    value: float
    upper_bound: float | None
    notes: list[str]
    record: dict[str, Any]
    _noun: tuple[str, str]
    _find_nearest: Callable[[], list[int]] | None = None

    @cached_property
    def nearest(self) -> list[int]:
        """For each row of the table, the row of the pick that stands for it.

        That is the most similar pick, and a pick stands for itself. It is worked out on first use.
        """
        if self._find_nearest is None:
            raise InputError("Ask for 'nearest' before pickling a list. It needs the whole table.")
        return self._find_nearest()

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_find_nearest": None}

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"{self._summary}\n{self.frame}"

    def _repr_html_(self) -> str:
        notes = "".join(f"<li>{html.escape(note)}</li>" for note in self.notes)
        fold = f"<summary>{counted(len(self.notes), 'note')}</summary><ul>{notes}</ul>"
        table = self.frame._repr_html_() or ""  # type: ignore[operator]
        return f"<p>{self._summary}</p>{table}" + (f"<details>{fold}</details>" if notes else "")

    @property
    def _summary(self) -> str:
        text = f"{counted(len(self), *self._noun)}, value {self.value:.6g}"
        if self.upper_bound and self.value > 0:
            text += f", at least {wording.percent_at_least(self.value / self.upper_bound)}"
            text += " of the best possible"
            text += wording.beside_chance(self.record["baseline"], self.upper_bound)
        return text


class Items:
    """A table that has been read once, from which any number of lists can be picked.

    Call `load` to make one. ``len(items)`` is its number of rows.

    Attributes
    ----------
    frame : pandas.DataFrame
        The table as it was read.
    notes : list of str
        What was guessed, repaired or left out in reading it.
    """

    def __init__(self, source: Source, keys: Mapping[str, object]) -> None:
        for key in sorted(keys.keys() - (_LOAD_KEYS - {"table"})):
            if key in Recipe.model_fields or key in ("size", "variety"):
                raise InputError(f"'{key}' is not for load(). Give it to pick() or compare().")
        self._tables: dict[str, Table] = {}
        self._keys = self._plain({"table": source, **keys}, "")
        recipe, is_frame = self._recipe({}), isinstance(source, pd.DataFrame)
        if is_frame and recipe.reading.as_json().keys() - {"steps"}:
            raise InputError("'reading' is for files. A DataFrame has been read already.")
        self._own = None
        is_changed = recipe.graph or recipe.reading.steps or recipe.edits
        if isinstance(source, pd.DataFrame) and not is_changed:
            self._own = source.copy(deep=False)
        self._dataset = Dataset(recipe, in_memory=self._tables)
        self._edges: Callable[[], Items] | None = None
        """Reads the table as rows after all, where it was taken for a graph unasked."""
        if not is_frame and (graph := as_graph_if_edges(recipe, self._dataset, self._tables)):
            self._dataset, self._keys["graph"] = graph, True
            self._edges = partial(Items, source, {**keys, "graph": False})
        self._catalogue = self._dataset.catalogue

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The table as read, with the columns that joins and ratings add."""
        if self._own is None:
            return frame_of(self._catalogue)
        own_names = self._tables[self._keys["table"]].names
        added = frame_of(self._catalogue, self._catalogue.table.names[len(own_names) :])
        return self._own.assign(**{str(name): cells.array for name, cells in added.items()})

    @property
    def notes(self) -> list[str]:
        """What was guessed, repaired or left out in reading the table."""
        graph = (
            "The file is read as a graph, whose nodes are the items. graph=False gives its rows."
        )
        return [note.text for note in self._catalogue.notes] + [graph] * bool(self._edges)

    def __len__(self) -> int:
        return self._catalogue.size

    def __repr__(self) -> str:
        roles = ", ".join(f"{k}={v!r}" for k, v in vars(self._catalogue.roles).items() if v)
        return f"<{counted(len(self), *self._catalogue.noun)}: {roles}>"

    def pick(
        self,
        size: int | None = None,
        *,
        variety: float | None = None,
        constraints: Sequence[Keys] | None = None,
        taste: Keys | None = None,
        parts: Keys | None = None,
        order: Keys | None = None,
        objective: Keys | None = None,
        features: Sequence[Keys] | None = None,
        algorithms: Sequence[Keys] | None = None,
        bound: bool = True,
        exact: bool | None = None,
        **other_keys: Any,
    ) -> Picks:
        """Pick a good, varied list of rows from this table.

        Parameters
        ----------
        size : int, optional
            The most items that the list may hold. With no size and no constraints, it is 20.
        variety : float, optional
            From 0, which takes the top rated items, to 1, which takes the most varied.
        constraints : list of dict, optional
            Rules that the list must keep, each with a `kind`.
        taste, parts, order : dict, optional
            Whom the list is for, how it is split, and the order in which it is shown.
        objective : dict, optional
            What makes a list good. The default weighs ratings against variety.
        features : list of dict, optional
            The columns by which items are compared. By default they are detected.
        algorithms : list of one dict, optional
            The algorithm to run, in place of `best`.
        bound : bool, default True
            Whether to work out `Picks.upper_bound`.
        exact : bool, default False
            Whether to compute similarities exactly on a very large table.
        **other_keys
            Any other key of a recipe.

        Returns
        -------
        Picks

        See Also
        --------
        submod_gui.pick : The same from a file or a DataFrame, with examples of each keyword.

        Examples
        --------
        >>> import submod_gui as sm
        >>> films = sm.load("sample:films")
        >>> old = {"kind": "range", "column": "Year", "max": 1969}
        >>> picks = films.pick(5, constraints=[old])
        >>> len(picks), bool(picks.frame["Year"].max() <= 1969)
        (5, True)
        """
        return self._pick(_given(locals()))

    def compare(
        self,
        size: int | None = None,
        *,
        algorithms: Sequence[Keys] | None = None,
        constraints: Sequence[Keys] | None = None,
        objective: Keys | None = None,
        variety: float | None = None,
        features: Sequence[Keys] | None = None,
        taste: Keys | None = None,
        parts: Keys | None = None,
        sweep: Keys | None = None,
        resample: Keys | None = None,
        bound: bool | None = None,
        exact: bool | None = None,
        executor: Executor | None = None,
        **other_keys: Any,
    ) -> pd.DataFrame:
        """Run several algorithms on one problem on this table.

        Parameters
        ----------
        algorithms : list of dict, optional
            Each has a `kind`, its parameters and an optional `label`.
        size, constraints, objective, variety, features, taste, parts, exact
            The problem, as for `Items.pick`.
        sweep, resample : dict, optional
            Repeat the comparison over a range of one number, or on random subsets of the items.
        bound : bool, default False
            Whether to work out an upper bound on the optimum.
        executor : concurrent.futures.Executor, optional
            Where to run the jobs. By default a long run uses this machine's cores.
        **other_keys
            Any other key of a recipe.

        Returns
        -------
        pandas.DataFrame
            A row for each result, with the keys of ``submod run --json`` as its columns.

        See Also
        --------
        submod_gui.compare : The same from a file or a DataFrame, with an example.
        """
        return self._compare(_given(locals()))

    def _pick(self, keys: dict[str, Any]) -> Picks:
        with self._posing(keys) as (recipe, tables):
            if (rows := self._edge_rows_for(recipe)) is not None:
                return rows._pick(keys)
            if recipe.sweep or recipe.resample or recipe.algorithms[1:]:
                raise InputError("pick() makes one list. For several, use compare().")
            run = run_recipe(self._dataset, recipe.changed(algorithms=[recipe.chosen]))
        result, catalogue = run.entries[0].result, self._catalogue
        picked = list(result.items)
        return Picks(
            frame_of(catalogue, rows=picked) if self._own is None else self._own.iloc[picked],
            picked,
            result.value,
            result.upper_bound,
            _notes(run),
            result_record(catalogue, recipe, run.entries[0]),
            catalogue.noun,
            partial(self._nearest, recipe, tables, result.items),
        )

    def _compare(self, keys: dict[str, Any]) -> pd.DataFrame:
        with self._posing({k: v for k, v in keys.items() if k != "executor"}) as (recipe, _):
            if (rows := self._edge_rows_for(recipe)) is not None:
                return rows._compare(keys)
            run = run_recipe(self._dataset, recipe, executor=keys.get("executor"))
        frame = pd.DataFrame([result_record(self._catalogue, recipe, one) for one in run.entries])
        frame.attrs["notes"] = _notes(run)
        return frame

    def _nearest(self, recipe: Recipe, tables: dict[str, Table], picks: Sequence[int]) -> list[int]:
        with self._releasing_tables():
            self._tables.update(tables)
            return list(nearest_picks(Question(self._dataset, recipe), picks).rows.tolist())

    def _edge_rows_for(self, recipe: Recipe) -> "Items | None":
        """The edges as items, for a call that names a column which only they have."""
        named = [*columns_in(recipe), *feature_columns(recipe)] if self._edges else []
        has_all = all(any(is_same_name(one, n) for n in self._catalogue.names) for one in named)
        return self._edges() if self._edges and not has_all else None

    @contextmanager
    def _posing(self, keys: Mapping[str, Any]) -> Iterator[tuple[Recipe, dict[str, Table]]]:
        """The recipe of one call, and the DataFrames that it names."""
        if misplaced := sorted(keys.keys() & _LOAD_KEYS):
            raise InputError(f"'{misplaced[0]}' says how the table is read. Give it to load().")
        with self._releasing_tables():
            plain = self._plain(keys, "")
            size, variety = plain.pop("size", None), plain.pop("variety", None)
            if size is not None and isinstance(rules := plain.get("constraints") or [], list):
                plain["constraints"] = [*rules, {"kind": "size", "max": size}]
            if variety is not None:
                plain["objective"] = _with_variety(plain.get("objective"), variety)
            if self._edges and "features" not in plain:
                plain.setdefault("objective", {"kind": "cut"})
            yield self._recipe(plain), dict(self._tables)

    @contextmanager
    def _releasing_tables(self) -> Iterator[None]:
        """Forget afterwards the DataFrames that one call brought with it."""
        before = set(self._tables)
        try:
            yield
        finally:
            for name in self._tables.keys() - before:
                del self._tables[name]

    def _recipe(self, keys: Mapping[str, object]) -> Recipe:
        recipe = Recipe.parse({"format": 1, **self._keys, **keys})
        for name in self._tables.keys() - set(collected(recipe, PathToTable)):
            raise InputError(f"'{self._tables[name].name}' is a table, where none is expected.")
        return recipe

    def _plain(self, value: Any, path: str) -> Any:
        """`value` as JSON would have it, with a name in the place of each table."""
        if isinstance(value, pd.DataFrame) or (isinstance(value, np.ndarray) and value.ndim == 2):
            label = "DataFrame" if path == "table" else path
            name = f"{label} #{next(_serial)}"
            read: Any = read_frame if isinstance(value, pd.DataFrame) else read_array
            self._tables[name] = read(value, label)
            return name
        if isinstance(value, Mapping):
            return {k: self._plain(v, f"{path}.{k}".lstrip(".")) for k, v in value.items()}
        if isinstance(value, list | tuple | set | range):
            return [self._plain(one, f"{path}.{at}") for at, one in enumerate(value)]
        if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
            return value.tolist()
        return os.fspath(value) if isinstance(value, os.PathLike) else value


def load(
    source: Source,
    *,
    reading: Keys | None = None,
    columns: Keys | None = None,
    joins: Sequence[Keys] | None = None,
    ratings: Source | None = None,
    graph: bool | None = None,
    edits: Keys | None = None,
    **other_keys: Any,
) -> Items:
    """Read a table once, so that several lists can be picked from it.

    Parameters
    ----------
    source : pandas.DataFrame, str or path
        A DataFrame, the path of a file, or ``"sample:films"``. It is never changed.
    reading : dict, optional
        Corrects how a file is read: its `encoding`, `separator`, `header_row`, `decimal` or
        `sheet`. `steps` reshapes the table.
    columns : dict, optional
        Names the column for a role: `title`, `year`, `categories`, `quality`, `votes` or
        `series`. A role that is left out is detected, and one that is None has no column.
    joins : list of dict, optional
        Tables whose columns are added to the matching rows, each as ``{"table": source}``.
    ratings : pandas.DataFrame, str or path, optional
        A crowd's ratings, with a row for each user and item. Personal lists learn from them.
    graph : bool, optional
        Whether the table is a list of edges, whose nodes are then the items. For a file, the
        default is to detect that.
    edits : dict, optional
        `cells` to change and `rows` to add, as text.
    **other_keys
        Any other key of a recipe that says what the table is.

    Returns
    -------
    Items
        The table, with the methods `pick` and `compare`.

    Raises
    ------
    InputError
        If the table cannot be read, or a keyword is wrong. The message names the cause.

    Examples
    --------
    >>> import submod_gui as sm
    >>> films = sm.load("sample:films")
    >>> len(films)
    9059
    >>> new = sm.load("sample:films", edits={"rows": [{"Title": "A new film", "Year": "2026"}]})
    >>> new.frame["Title"].iloc[-1]
    'A new film'
    """
    return Items(source, _given(locals()))


def pick(
    source: Source,
    size: int | None = None,
    *,
    variety: float | None = None,
    constraints: Sequence[Keys] | None = None,
    taste: Keys | None = None,
    parts: Keys | None = None,
    order: Keys | None = None,
    objective: Keys | None = None,
    features: Sequence[Keys] | None = None,
    algorithms: Sequence[Keys] | None = None,
    bound: bool = True,
    exact: bool | None = None,
    reading: Keys | None = None,
    columns: Keys | None = None,
    joins: Sequence[Keys] | None = None,
    ratings: Source | None = None,
    graph: bool | None = None,
    edits: Keys | None = None,
    **other_keys: Any,
) -> Picks:
    """Pick a good, varied list of rows from a table.

    Parameters
    ----------
    source : pandas.DataFrame, str or path
        A DataFrame, the path of a file, or ``"sample:films"``.
    size : int, optional
        The most items that the list may hold. With no size and no constraints, it is 20.
    variety : float, default 0.5
        From 0, which takes the top rated items, to 1, which takes the most varied.
    constraints : list of dict, optional
        Rules that the list must keep, such as ``{"kind": "budget", "column": "Runtime",
        "limit": 600}``, ``{"kind": "series"}`` or ``{"kind": "pinned", "rows": [7]}``. Rows are
        positions, counted from 0.
    taste : dict, optional
        Whom the list is for, such as ``{"people": [{"likes": [0, 260]}]}``.
    parts : dict, optional
        Splits the list, such as ``{"count": 4, "constraints": [{"kind": "size", "max": 2}]}``.
    order : dict, optional
        The order of ``record["order"]``, such as ``{"by": "Year"}``.
    objective : dict, optional
        What makes a list good, such as ``{"kind": "facility_location"}``. The default weighs
        ratings against variety.
    features : list of dict, optional
        The columns by which items are compared, such as ``{"kind": "tags", "columns":
        ["Genres"]}``. By default they are detected.
    algorithms : list of one dict, optional
        The algorithm to run, such as ``[{"kind": "greedy"}]``. The default is `best`.
    bound : bool, default True
        Whether to work out `Picks.upper_bound`.
    exact : bool, default False
        Whether to compute similarities exactly on a very large table, where they are otherwise
        estimated from a sample.
    reading, columns, joins, ratings, graph, edits
        How the table is read. See `load`.
    **other_keys
        Any other key of a recipe.

    Returns
    -------
    Picks
        The list. Its `frame` has the picked rows, and `rows` their positions.

    Raises
    ------
    InputError
        If the input is wrong, or no list can keep the rules. The message names the cause.

    Examples
    --------
    >>> import pandas as pd
    >>> import submod_gui as sm
    >>> menu = pd.DataFrame(
    ...     {
    ...         "Dish": ["Ramen", "Pho", "Tacos", "Risotto"],
    ...         "Tags": ["soup", "soup", "spicy", "rice"],
    ...         "Rating": [4.8, 4.7, 4.6, 4.1],
    ...     }
    ... )
    >>> sm.pick(menu, 2, variety=0).frame["Dish"].tolist()
    ['Ramen', 'Pho']
    >>> sm.pick(menu, 2, variety=0.8).frame["Dish"].tolist()
    ['Ramen', 'Tacos']
    """
    keys = _given(locals())
    return _loaded(source, keys)._pick(keys)


def compare(
    source: Source,
    size: int | None = None,
    *,
    algorithms: Sequence[Keys] | None = None,
    constraints: Sequence[Keys] | None = None,
    objective: Keys | None = None,
    variety: float | None = None,
    features: Sequence[Keys] | None = None,
    taste: Keys | None = None,
    parts: Keys | None = None,
    sweep: Keys | None = None,
    resample: Keys | None = None,
    bound: bool | None = None,
    exact: bool | None = None,
    executor: Executor | None = None,
    reading: Keys | None = None,
    columns: Keys | None = None,
    joins: Sequence[Keys] | None = None,
    ratings: Source | None = None,
    graph: bool | None = None,
    edits: Keys | None = None,
    **other_keys: Any,
) -> pd.DataFrame:
    """Run several algorithms on one problem, and tabulate their values and oracle calls.

    Parameters
    ----------
    source : pandas.DataFrame, str or path
        A DataFrame, the path of a file, or ``"sample:films"``.
    algorithms : list of dict, optional
        Each has a `kind`, its parameters and an optional `label`, such as
        ``{"kind": "repeated_greedy", "solutions": 3}``.
    size, constraints, objective, variety, features, taste, parts, exact
        The problem. See `pick`.
    sweep : dict, optional
        Repeats the comparison over a range of one number, such as
        ``{"path": "constraints.0.limit", "values": [300, 600]}``.
    resample : dict, optional
        Repeats it on random subsets of the items, such as ``{"count": 20, "share": 0.8}``.
    bound : bool, default False
        Whether to work out an upper bound on the optimum.
    executor : concurrent.futures.Executor, optional
        Where to run the jobs, such as a Dask client's ``get_executor()``. By default a long run
        uses this machine's cores. The results are the same.
    reading, columns, joins, ratings, graph, edits
        How the table is read. See `load`.
    **other_keys
        Any other key of a recipe.

    Returns
    -------
    pandas.DataFrame
        A row for each result, with the keys of ``submod run --json`` as its columns.
        ``attrs["notes"]`` has the notes, which name any algorithm that could not run.

    Raises
    ------
    InputError
        If the input is wrong, or no algorithm gives a list.

    Examples
    --------
    >>> import submod_gui as sm
    >>> results = sm.compare("sample:films", 5, algorithms=[{"kind": "greedy"}, {"kind": "random"}])
    >>> results["algorithm"].tolist()
    ['greedy', 'random']
    >>> bool(results["value"][0] > results["value"][1])
    True
    """
    keys = _given(locals())
    return _loaded(source, keys)._compare(keys)


def _given(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of a call that are not None, from its `locals()`."""
    keys = {**arguments, **arguments["other_keys"]}
    ours = arguments.keys() & {"self", "source", "other_keys"}
    return {key: value for key, value in keys.items() if value is not None and key not in ours}


def _loaded(source: Source, keys: dict[str, Any]) -> Items:
    """Takes the keys that `load` needs out of `keys`."""
    return Items(source, {key: keys.pop(key) for key in _LOAD_KEYS & keys.keys()})


def _with_variety(objective: object, variety: object) -> dict[str, object]:
    objective = objective or {"kind": "quality_variety"}
    if not isinstance(objective, dict) or objective.get("kind") != "quality_variety":
        raise InputError("'variety' belongs to the default objective, 'quality_variety'.")
    if "variety" in objective:
        raise InputError("'variety' is given twice: by itself, and in 'objective'.")
    return objective | {"variety": variety}


def _notes(run: RecipeRun) -> list[str]:
    return [note.text for note in run.notes]
