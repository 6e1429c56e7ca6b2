"""From a file to a catalogue of items and their features.

`read_table` gives a `Table` of text, and `Catalogue` interprets it. In the order of the work:

- `opening` and `formats`: bytes to cells. `formats.layout` finds the header and repairs rows.
- `reshaping`: steps such as transposing a ballot or combining reviews. `edits`: a user's changes.
- `values`: cells to numbers, years, labels, ids and vectors.
- `inference`: what each column holds, and which is the title, the rating and so on.
- `items`: the `Catalogue`, with each item's quality (a Bayesian average) and identity.
- `features`: the vectors by which items are compared. `joins`: matching with other tables.
- `problems`: graphs, matrices and elections. `series`: sequels. `taste`: the recommender.
"""

from submod_gui.data.arrays import FloatArray, IntArray
from submod_gui.data.features.matrix import feature_matrix
from submod_gui.data.formats.frames import read_frame
from submod_gui.data.formats.npy import read_array
from submod_gui.data.formats.textual.delimited import NO_SEPARATOR
from submod_gui.data.inference.default_features import FEATURE_KINDS, FeatureBlock
from submod_gui.data.inference.roles import Roles
from submod_gui.data.items.as_frame import frame_of
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.joins.crowd_ratings import add_ratings, is_ratings
from submod_gui.data.joins.matching import matches, matching_rows
from submod_gui.data.joins.more_columns import join_tables
from submod_gui.data.joins.title_index import natural_order
from submod_gui.data.notes import Note, counted
from submod_gui.data.opening import files_of, read_table, read_text
from submod_gui.data.samples import SAMPLE, SAMPLES
from submod_gui.data.table import Crowd, MissingColumn, Ratings, ReadOptions, Table
from submod_gui.data.text import fold, guard_formula
from submod_gui.data.values.labels import Labels
from submod_gui.data.values.years import split_title

__all__ = [
    "FEATURE_KINDS",
    "NO_SEPARATOR",
    "SAMPLE",
    "SAMPLES",
    "Catalogue",
    "Crowd",
    "FeatureBlock",
    "FloatArray",
    "IntArray",
    "Labels",
    "MissingColumn",
    "Note",
    "Ratings",
    "ReadOptions",
    "Roles",
    "Table",
    "add_ratings",
    "counted",
    "feature_matrix",
    "files_of",
    "fold",
    "frame_of",
    "guard_formula",
    "is_ratings",
    "join_tables",
    "matches",
    "matching_rows",
    "natural_order",
    "read_array",
    "read_frame",
    "read_table",
    "read_text",
    "split_title",
]
