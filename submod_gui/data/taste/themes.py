"""Inferring a theme: the genre, tag, language or audience that a person's likes clearly share.

Each label is tested by Bayes' rule. Were the likes drawn from that label's items, or from the whole
table? A rare label that every like has is soon believed, and a common one needs many likes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray
from submod_gui.data.headings import meanings, words
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.taste.age_ratings import age_column, child_suitability, is_childrens_label
from submod_gui.data.taste.label_index import LabelIndex, is_descriptive
from submod_gui.data.taste.opinions import Opinion, first_rows
from submod_gui.data.values.labels import label_key
from submod_gui.monitor import Monitor

if TYPE_CHECKING:
    from scipy.sparse import csr_array

FOR_CHILDREN = "for children"

_PRIOR_ODDS = 0.03
"""The odds that someone's likes keep to a given genre. Labels of a longer column get less."""
_STRAYS = 0.03
"""The share of such a person's likes that fall outside their theme. It is also the share of its
score that an item outside a certain theme keeps."""
_LEAST_SHARE = 0.85
"""The share of the likes that must have a label. Below it, the rest are a second interest."""

_USUAL_GENRES = 20
_COMMONEST = 0.6  # a label with more of the table's liking than this is no theme
_COMMON, _FAR_COMMONER = 0.15, 4  # a share of all liking, and a ratio of two such shares
_NOT_MADE_FOR_CHILDREN = 0.5  # what a PG film within the theme keeps of its score
_NO_GENRE_SHARED = 0.3
_MOST_NAMED = 2
_LANGUAGE = frozenset({"language", "languages", "lang", "sprache", "langue", "idioma", "lingua"})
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
        The same for a group, where any one label of the theme is enough. With no theme, it favours
        the rows that share a genre with some like.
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
    series : ndarray of int
        A number for each row, shared by the parts of one series.
    monitor : Monitor
    """

    def __init__(
        self, catalogue: Catalogue, popularity: FloatArray, series: IntArray, monitor: Monitor
    ) -> None:
        self._series, self._children = series, child_suitability(catalogue)
        self._index = index = LabelIndex(catalogue, theme_columns(catalogue), monitor)
        self._liking = (popularity + 1) / (popularity + 1).sum()
        self._base_rates = index.matrix.T @ self._liking
        widths = np.maximum(np.bincount(index.column_of), _USUAL_GENRES)
        self._log_prior = np.log(_PRIOR_ODDS * _USUAL_GENRES / widths)[index.column_of]
        self._can_be_theme = self._base_rates < _COMMONEST
        is_category = [name == catalogue.category_column for name in index.columns]
        self._is_category = np.array(is_category, np.bool_)[index.column_of]
        is_subject = [is_descriptive(catalogue, name) for name in index.columns]
        self._is_subject = np.array(is_subject, np.bool_)[index.column_of]
        for place, column in enumerate(index.columns):
            own = np.flatnonzero(index.column_of == place)
            if _LANGUAGE & set(words(column)) and len(own):  # "en-US" is no theme beside "eng"
                usual = label_key(index.names[own[index.counts[own].argmax()]])[:2]
                self._can_be_theme[own] &= [label_key(index.names[at])[:2] != usual for at in own]
            elif not is_descriptive(catalogue, column):  # a country is shared by chance more often
                self._log_prior[own] -= 1

    def infer(self, likes: Sequence[Opinion]) -> Theme:
        """The theme of one person's `likes`."""
        if not likes:
            return Theme.none(len(self._series))
        labels, beliefs = self._shared_labels(likes)
        held = self._index.matrix[:, labels].toarray()
        factor = (1 - (1 - _STRAYS) * beliefs * (1 - held)).prod(axis=1)
        themes = {
            self._index.names[label]: held[:, at]
            for at, label in enumerate(labels.tolist())
            if beliefs[at] > 0.5
        }
        names, suitable = list(themes), None
        if self._are_for_children(likes):
            made_for, suitable = self._children
            if not themes:
                themes[FOR_CHILDREN] = made_for.astype(np.float64)
            factor *= np.where(made_for, 1, _NOT_MADE_FOR_CHILDREN if names else _STRAYS)
            factor *= suitable
            names = [name for name in names if not is_childrens_label(name)]
        shown = (*names[:_MOST_NAMED], *[FOR_CHILDREN] * (suitable is not None))
        if not themes:
            return Theme(shown, factor, self._genre_factor(likes), np.zeros(len(factor)))
        members = np.array(list(themes.values()))
        rarity = -np.log(np.clip(members @ self._liking, 1e-9, _COMMONEST))
        loose = np.where(members.any(axis=0), 1, _STRAYS) * (factor > 0)
        return Theme(shown, factor, loose, rarity @ members / rarity.sum(), suitable)

    def _shared_labels(self, likes: Sequence[Opinion]) -> tuple[IntArray, FloatArray]:
        """The labels that nearly every like has, rarest first, and the probability of each."""
        rows = first_rows(likes)
        series = np.where(rows >= 0, self._series[rows], -1 - np.arange(len(rows)))
        _, places, sizes = np.unique(series, return_inverse=True, return_counts=True)
        # Sequels share their labels as a matter of course, so they are weaker evidence.
        evidence = sizes[places] ** -0.5
        held = self._index.of(likes)
        having, total = self._shared_out(held).T @ evidence, evidence.sum()
        has_others = self._index.counts > held.T @ (rows >= 0)
        labels = np.flatnonzero(
            (having >= _LEAST_SHARE * total) & self._can_be_theme & has_others & (len(sizes) > 1)
        )
        labels = labels[np.argsort(self._base_rates[labels], kind="stable")]
        rates, having = self._base_rates[labels], having[labels]

        def beliefs_at(rates: FloatArray) -> FloatArray:
            log_odds = self._log_prior[labels] + having * np.log((1 - _STRAYS) / rates)
            log_odds += (total - having) * np.log(_STRAYS / (1 - rates))
            return np.asarray((1 + np.tanh(log_odds / 2)) / 2)

        beliefs = beliefs_at(rates)
        if len(believed := np.flatnonzero(beliefs > 0.5)):
            # A rare theme explains common labels: most Christmas films are comedies in any case.
            members = self._index.matrix[:, labels].toarray()
            within = self._liking * members[:, believed[0]]
            given = np.clip(within @ members / within.sum(), rates, 1 - _STRAYS)
            is_audience = [is_childrens_label(self._index.names[at]) for at in labels]
            is_vague = (rates > _COMMON) | (given > _LEAST_SHARE) | is_audience
            is_explained = is_vague & (rates > _FAR_COMMONER * rates[believed[0]])
            beliefs = beliefs_at(np.where(is_explained, given, rates))
        return labels, beliefs

    def _shared_out(self, held: "csr_array[np.float64]") -> "csr_array[np.float64]":
        """`held`, where a film made in four countries is a quarter from each. Genres stay whole."""
        index, shared = self._index, held.copy()
        rows = np.repeat(np.arange(held.shape[0]), np.diff(held.indptr))
        cells = rows * len(index.columns) + index.column_of[held.indices]
        shared.data = np.where(self._is_subject[held.indices], 1, 1 / np.bincount(cells)[cells])
        return shared

    def _genre_factor(self, likes: Sequence[Opinion]) -> FloatArray:
        """1 for the rows that share a category with some like, and less for the others."""
        liked = (self._index.of(likes).sum(axis=0) > 0) & self._is_category
        shares_one = self._index.matrix @ liked > 0
        return np.where(shares_one | (not liked.any()), 1, _NO_GENRE_SHARED)

    def _are_for_children(self, likes: Sequence[Opinion]) -> bool:
        made_for = self._children.made_for
        return all(
            made_for[one.rows[0]] if one.rows else any(map(is_childrens_label, one.labels))
            for one in likes
        ) and bool(self._children.suitable.any())
