"""Series in a table: its sequels, numbered volumes, editions and spin-offs.

`find_series` reads the table's series column (`from_column`) where there is one. Otherwise it goes
by the titles (`titles`), in the way that suits books (`volumes`), films (`sequels` and
`known_films`) or games (`spin_offs`). Each of those gives a `Clue` for a row, and `model` puts the
clues together. `editions` finds the rows that are one work.
"""

from submod_gui.data.series.editions import is_omnibus, work_of_each_row
from submod_gui.data.series.finding import find_series, has_series
from submod_gui.data.series.model import Series, SeriesIndex

__all__ = ["Series", "SeriesIndex", "find_series", "has_series", "is_omnibus", "work_of_each_row"]
