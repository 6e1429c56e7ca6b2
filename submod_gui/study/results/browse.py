"""Searching and sorting a whole catalogue."""

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.data import Catalogue, fold
from submod_gui.monitor import Monitor
from submod_gui.study.formulation.ordering import natural

_BLOCK = 2000


class Browser:
    """Finds rows by words in their titles and labels, whatever the case and the accents."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self._texts: list[list[str]] | None = None
        self._sorted_by: tuple[str, FloatArray] | None = None

    def rows(self, query: str, column: str | None, descending: bool, monitor: Monitor) -> IntArray:
        """The rows that hold every word of `query`, sorted by `column`, blanks last."""
        rows = np.arange(self.catalogue.size)
        if words := fold(query).split():
            matches = []
            for block in self._search_texts(monitor):
                monitor.check()
                matches.append([all(word in text for word in words) for text in block])
            rows = rows[np.concatenate(matches)]
        if column is None:
            return rows
        keys = self._sort_keys(column, monitor)[rows]
        return rows[np.argsort(-keys if descending else keys, kind="stable")]

    def _folded(self, columns: list[str], monitor: Monitor) -> list[list[str]]:
        table, blocks = self.catalogue.table, []
        for start in range(0, table.size, _BLOCK):
            monitor.check()
            cells = [table.cells(name)[start : start + _BLOCK] for name in columns]
            blocks.append([fold(" ".join(row)) for row in zip(*cells, strict=True)])
        return blocks

    def _search_texts(self, monitor: Monitor) -> list[list[str]]:
        if self._texts is None:
            catalogue = self.catalogue
            wanted = (catalogue.roles.title, catalogue.roles.year, *catalogue.label_columns[:12])
            names = [name for name in catalogue.table.names if name in wanted]
            self._texts = self._folded(names or [catalogue.table.names[0]], monitor)
        return self._texts

    def _sort_keys(self, column: str, monitor: Monitor) -> FloatArray:
        known = self._sorted_by
        if known and known[0] == column:
            return known[1]
        if column in self.catalogue.numeric_columns:
            keys = self.catalogue.numbers(column)
        else:
            texts = [
                np.array([natural(text) for text in block], dtype="U40")
                for block in self._folded([column], monitor)
            ]
            everything = np.concatenate(texts)
            keys = np.empty(len(everything))
            keys[np.argsort(everything, kind="stable")] = np.arange(len(everything))
            keys[everything == ""] = np.nan
        self._sorted_by = (column, keys)
        return keys
