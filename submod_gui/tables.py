"""The table API: lists and comparisons from a DataFrame or a file. The keys are a recipe's."""

import html
import itertools
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from submod_gui.data import Table, counted, frame_of, read_array, read_frame
from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.record import result_record
from submod_gui.study.recipe import Effect, Recipe, rewritten
from submod_gui.study.recipe.spec import PathToTable
from submod_gui.study.research.running import RecipeRun, run_recipe

Source = pd.DataFrame | str | os.PathLike[str]

_LOAD_KEYS = frozenset(Recipe.keys_with(Effect.TABLE, Effect.ROLES))
_serial = itertools.count(1)


@dataclass(frozen=True, eq=False, repr=False)
class Picks:
    """A list. `rows` are positions in the table, in the order picked, and `frame` is those rows."""

    frame: pd.DataFrame
    rows: list[int]
    value: float
    upper_bound: float | None
    notes: list[str]
    record: dict[str, Any]
    """All that `submod run --json` says of it, such as `gains`, `order`, `parts` and `people`."""
    _noun: tuple[str, str]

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
            share = np.floor(1000 * self.value / self.upper_bound + 1e-6) / 1000
            text += f", at least {share:.1%} of the best possible"
        return text


class Items:
    """A table that is read once and asked often. Made by `load`."""

    def __init__(self, source: Source, keys: Mapping[str, object]) -> None:
        for key in sorted(keys.keys() - (_LOAD_KEYS - {"table"})):
            if key in Recipe.model_fields or key == "size":
                raise InputError(f"'{key}' is not for load(). Give it to pick() or compare().")
        self._tables: dict[str, Table] = {}
        self._keys = self._plain({"table": source, **keys}, "")
        recipe = self._recipe({})
        if isinstance(source, pd.DataFrame) and recipe.reading.as_json():
            raise InputError("'reading' is for files. A DataFrame has been read already.")
        self._own = None
        if isinstance(source, pd.DataFrame) and not recipe.graph:
            self._own = source.copy(deep=False)
        self._dataset = Dataset(recipe, in_memory=self._tables)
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
        """What was guessed, repaired or left out in reading it."""
        return [note.text for note in self._catalogue.notes]

    def __len__(self) -> int:
        return self._catalogue.size

    def __repr__(self) -> str:
        roles = ", ".join(f"{k}={v!r}" for k, v in vars(self._catalogue.roles).items() if v)
        return f"<{counted(len(self), *self._catalogue.noun)}: {roles}>"

    def pick(self, size: int | None = None, **keys: Any) -> Picks:
        """One list, of at most `size` items."""
        with self._asking(size, {"bound": True, **keys}) as recipe:
            if recipe.sweep or recipe.resample or recipe.algorithms[1:]:
                raise InputError("pick() makes one list. For several, use compare().")
            run = run_recipe(self._dataset, recipe.changed(algorithms=[recipe.chosen]))
        result = run.entries[0].result
        rows = list(result.items)
        frame = frame_of(self._catalogue, rows=rows) if self._own is None else self._own.iloc[rows]
        record = result_record(self._catalogue, recipe, run.entries[0])
        noun = self._catalogue.noun
        return Picks(frame, rows, result.value, result.upper_bound, _notes(run), record, noun)

    def compare(self, size: int | None = None, **keys: Any) -> pd.DataFrame:
        """A row for each result, under the keys of `submod run --json`. Notes are in `attrs`."""
        with self._asking(size, keys) as recipe:
            run = run_recipe(self._dataset, recipe)
        frame = pd.DataFrame(
            [result_record(self._catalogue, recipe, entry) for entry in run.entries]
        )
        frame.attrs["notes"] = _notes(run)
        return frame

    @contextmanager
    def _asking(self, size: int | None, keys: Mapping[str, object]) -> Iterator[Recipe]:
        """The recipe of one question, whose own tables are let go when it has been answered."""
        if misplaced := sorted(keys.keys() & _LOAD_KEYS):
            raise InputError(f"'{misplaced[0]}' says how the table is read. Give it to load().")
        before = set(self._tables)
        try:
            plain = self._plain(keys, "")
            if size is not None and isinstance(rules := plain.get("constraints") or [], list):
                plain["constraints"] = [*rules, {"kind": "size", "max": self._plain(size, "size")}]
            yield self._recipe(plain)
        finally:
            for name in self._tables.keys() - before:
                del self._tables[name]

    def _recipe(self, keys: Mapping[str, object]) -> Recipe:
        recipe, unused = Recipe.parse({"format": 1, **self._keys, **keys}), set(self._tables)

        def use(name: str) -> str:
            unused.discard(name)
            return name

        rewritten(recipe, PathToTable, use)
        for name in unused:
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


def _notes(run: RecipeRun) -> list[str]:
    return [note.text for note in run.notes]


def load(source: Source, **keys: Any) -> Items:
    """Read a DataFrame, a path or a `sample:` name.

    The keys are a recipe's `reading`, `columns`, `joins`, `ratings` and `graph`.
    """
    return Items(source, keys)


def pick(source: Source, size: int | None = None, **keys: Any) -> Picks:
    """`load` and `Items.pick` at once."""
    return _loaded(source, keys).pick(size, **keys)


def compare(source: Source, size: int | None = None, **keys: Any) -> pd.DataFrame:
    """`load` and `Items.compare` at once."""
    return _loaded(source, keys).compare(size, **keys)


def _loaded(source: Source, keys: dict[str, Any]) -> Items:
    """Takes the keys that `load` needs out of `keys`."""
    return Items(source, {key: keys.pop(key) for key in _LOAD_KEYS & keys.keys()})
