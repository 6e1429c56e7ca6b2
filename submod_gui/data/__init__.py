"""From a file to a catalogue of items and their features."""

from submod_gui.data.arrays import FloatArray, IntArray
from submod_gui.data.blocks import FEATURE_KINDS, FeatureBlock
from submod_gui.data.catalogue import Catalogue
from submod_gui.data.delimited import NO_SEPARATOR
from submod_gui.data.features import feature_matrix
from submod_gui.data.joining import join_tables, matching_rows
from submod_gui.data.labels import Labels
from submod_gui.data.notes import Note, counted
from submod_gui.data.ratings import add_ratings, is_ratings
from submod_gui.data.reading import SAMPLE, read_table, read_text
from submod_gui.data.roles import Roles
from submod_gui.data.table import ReadOptions, Table
from submod_gui.data.text import fold, guard_formula

__all__ = [
    "FEATURE_KINDS",
    "NO_SEPARATOR",
    "SAMPLE",
    "Catalogue",
    "FeatureBlock",
    "FloatArray",
    "IntArray",
    "Labels",
    "Note",
    "ReadOptions",
    "Roles",
    "Table",
    "add_ratings",
    "counted",
    "feature_matrix",
    "fold",
    "guard_formula",
    "is_ratings",
    "join_tables",
    "matching_rows",
    "read_table",
    "read_text",
]
