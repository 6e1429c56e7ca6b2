"""Inferring a theme: the genre, tag, language or audience that a person's likes clearly share.

Each label is tested by Bayes' rule. Given one like with that label, were the others drawn from the
label's items, or from the whole table? A rare label is soon believed, and a common one needs many
likes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray
from submod_gui.data.headings import meanings, words
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.taste.age_ratings import age_column, child_suitability, is_childrens_label
from submod_gui.data.taste.label_index import LabelIndex, is_descriptive, is_language, language_key
from submod_gui.data.taste.opinions import Opinion, first_rows
from submod_gui.data.taste.repeats import Repeats
from submod_gui.monitor import Monitor

if TYPE_CHECKING:
    from scipy.sparse import csr_array

FOR_CHILDREN = "for children"

_PRIOR_ODDS = 0.1
"""The odds that someone's likes keep to a given label of their first like."""
_STRAYS = 0.03
"""The share of such a person's likes that fall outside their theme. It is also the share of its
score that an item outside a certain theme keeps."""
_LEAST_SHARE = 0.85
"""The share of the likes that must have a label. Below it, the rest are a second interest."""

_MOST_NAMED = 2
_TINY = 1e-9
_NOT_A_THEME = frozenset(
    {"publisher", "publishers", "verlag", "editeur", "editorial", "editore", "distributor"}
    | {"series", "franchise", "collection", "album", "binding", "format", "edition"}
)


@dataclass(frozen=True)
class Theme:
    """What a person's likes share.

    Attributes
    ----------
    names : tuple of str
        The labels that the list keeps to, rarest first. Empty for mixed likes.
    factor : ndarray
        What each row's score is multiplied by: 1 within the theme, and near 0 outside it. A label
        that is too doubtful to name still lowers it a little.
    loose_factor : ndarray
        The same for a group, where any one label of the theme is enough. With no theme, it is the
        share that a row has of the genres that the likes have in common, if there are any.
    membership : ndarray
        How much of the named theme each row has, from 0 to 1.
    suitable : ndarray of bool, or None
        Where every like is for children, the rows that suit children.
    """

    names: tuple[str, ...]
    factor: FloatArray
    loose_factor: FloatArray
    membership: FloatArray
    suitable: BoolArray | None = None

    @property
    def title(self) -> str:
        """The names as one phrase, such as "Christmas, for children"."""
        return ", ".join(self.names)

    @classmethod
    def none(cls, size: int) -> "Theme":
        """The theme of mixed likes, which changes nothing in a table of `size` rows."""
        return cls((), np.ones(size), np.ones(size), np.zeros(size))


def theme_columns(catalogue: Catalogue) -> list[str]:
    """The label columns that can hold a theme: not makers, publishers, codes or yes-or-no flags."""
    ages = age_column(catalogue)
    return [
        name
        for name in catalogue.label_columns
        if name == catalogue.category_column
        or not (
            name in (ages, *catalogue.number_columns)
            or catalogue.is_yes_or_no(name)
            or meanings(name) & {"people", "status", "id", "date", "user"}
            or _NOT_A_THEME & set(words(name))
        )
    ]


class ThemeModel:
    """Infers themes on one table.

    Parameters
    ----------
    catalogue : Catalogue
    popularity : ndarray
        How many people like each row. It gives each label's share of all liking.
    repeats : Repeats
    monitor : Monitor
    """

    def __init__(
        self, catalogue: Catalogue, popularity: FloatArray, repeats: Repeats, monitor: Monitor
    ) -> None:
        self._series, self._makers = repeats.series, repeats.makers
        self._children = child_suitability(catalogue)
        self._index = index = LabelIndex(catalogue, theme_columns(catalogue), monitor)
        self._liking = (popularity + 1) / (popularity + 1).sum()
        self._base_rates = index.matrix.T @ self._liking
        self._can_be_theme = self._base_rates < 0.5  # what most of the table has is no theme
        is_category = [name == catalogue.category_column for name in index.columns]
        self._is_category = np.array(is_category, np.bool_)[index.column_of]
        is_subject = [is_descriptive(catalogue, name) for name in index.columns]
        self._is_subject = np.array(is_subject, np.bool_)[index.column_of]
        for place, column in enumerate(index.columns):
            own = np.flatnonzero(index.column_of == place)
            if is_language(column) and len(own):  # "en-US" is no theme beside "eng"
                usual = language_key(index.names[own[index.counts[own].argmax()]])
                self._can_be_theme[own] &= [language_key(index.names[at]) != usual for at in own]

    def infer(self, likes: Sequence[Opinion]) -> Theme:
        """The theme of one person's `likes`."""
        if not likes:
            return Theme.none(len(self._series))
        labels, beliefs = self._shared_labels(likes)
        held = self._index.matrix[:, labels].toarray()
        names, rows = [self._index.names[label] for label in labels], first_rows(likes)
        are_here, suitable = bool((rows >= 0).all()), None
        if are_here and len(set(self._makers[rows])) == 1:
            held[self._makers == self._makers[rows[0]]] = 1  # Psycho belongs with Rear Window
        audience: FloatArray | float = 1.0
        if self._are_for_children(likes):
            made_for, suitable, _ = self._children
            others = [not is_childrens_label(name) for name in names]
            # Beside a subject such as Christmas, a film for all ages may do as well as a child's.
            belief = 0.5 if (beliefs[others] > 0.5).any() else 1.0
            held, beliefs = np.c_[held[:, others], made_for], np.r_[beliefs[others], belief]
            names, audience = list(compress(names, others)), suitable.astype(np.float64)
        elif are_here and not self._children.suitable[rows].any():
            # Each like for adults halves what is left to children's items.
            audience = np.where(self._children.made_for, max(0.5 ** len(likes), _STRAYS), 1)
        factor = (1 - (1 - _STRAYS) * beliefs * (1 - held)).prod(axis=1) * audience
        shown = list(compress(names, beliefs > 0.5))[:_MOST_NAMED]
        shown += [FOR_CHILDREN] * (suitable is not None)
        if not shown:
            return Theme((), factor, self._coverage(labels), np.zeros(len(factor)))
        members = held[:, beliefs > 0.5]
        rarity = _TINY - np.log((self._liking @ members).clip(_TINY, 1))
        loose = np.where(members.any(axis=1), 1, _STRAYS) * (factor > 0)
        membership = members @ rarity / rarity.sum() * audience
        return Theme(tuple(shown), factor, loose, membership, suitable)

    def _shared_labels(self, likes: Sequence[Opinion]) -> tuple[IntArray, FloatArray]:
        """The labels that nearly every like has, rarest first, and the probability of each."""
        rows = first_rows(likes)
        series = np.where(rows >= 0, self._series[rows], -1 - np.arange(len(rows)))
        _, places, sizes = np.unique(series, return_inverse=True, return_counts=True)
        # Sequels share their labels as a matter of course, so a series counts as one like.
        held, total = self._index.of(likes), len(sizes)
        having = np.asarray(self._shared_out(held).T @ (1 / sizes[places]))
        has_others = self._index.counts > held.T @ (rows >= 0)
        labels = np.flatnonzero((having >= _LEAST_SHARE * total) & self._can_be_theme & has_others)
        labels = labels[np.argsort(self._base_rates[labels], kind="stable")]
        rates, having = self._base_rates[labels], having[labels]
        log_odds = np.log(_PRIOR_ODDS) + (having - 1) * np.log((1 - _STRAYS) / rates)
        log_odds += (total - having) * np.log(_STRAYS / (1 - rates))
        return labels, (1 + np.tanh(log_odds / 2)) / 2

    def _shared_out(self, held: "csr_array[np.float64]") -> "csr_array[np.float64]":
        """`held`, where a film made in four countries is a quarter from each. Genres stay whole."""
        index, shared = self._index, held.copy()
        rows = np.repeat(np.arange(held.shape[0]), np.diff(held.indptr))
        cells = rows * len(index.columns) + index.column_of[held.indices]
        shared.data = np.where(self._is_subject[held.indices], 1, 1 / np.bincount(cells)[cells])
        return shared

    def _coverage(self, labels: IntArray) -> FloatArray:
        """How much each row has of the genres among `labels`. Rare ones count for more."""
        genres = labels[self._is_category[labels]]
        covered = self._index.matrix[:, genres] @ -np.log(self._base_rates[genres]) + _TINY
        return np.asarray(np.maximum(covered / covered.max(), _STRAYS))

    def _are_for_children(self, likes: Sequence[Opinion]) -> bool:
        made_for = self._children.made_for
        return all(
            made_for[one.rows[0]] if one.rows else any(map(is_childrens_label, one.labels))
            for one in likes
        ) and bool(self._children.suitable.any())
