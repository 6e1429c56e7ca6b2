"""The recommender: how well each item suits a person, and which of their interests it serves.

It is a hybrid. Where a crowd knows the items, the score is EASE's, raised for items that are also
like the likes in content. Elsewhere it is content similarity times the item's prior. Either is then
multiplied by the factor of the person's theme.

The parameters were chosen with `python -m tests.benchmarks.taste tuning`, and by reading lists.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.series import find_series, omnibus_rows, work_of_each_row
from submod_gui.data.taste.content_similarity import ContentSimilarity
from submod_gui.data.taste.ease import EaseModel
from submod_gui.data.taste.item_prior import ItemPrior
from submod_gui.data.taste.links import LinkFinder
from submod_gui.data.taste.opinions import Opinion
from submod_gui.data.taste.themes import Theme, ThemeModel
from submod_gui.monitor import Monitor

Groups = Sequence[Sequence[Opinion]]

_CONTENT_WORTH = 5.0
"""With this many likes, the crowd's score doubles for an item that is very like them in content.
With fewer it counts for more, since the crowd then has less to go on."""
_HALF_TRUSTED_AT = 5.0
"""With this many fans of an item, the crowd and the content have an equal say about it."""
_SHARPNESS = 3
"""With no crowd, the power of similarity. Higher favours close matches over well-rated ones."""
_SAME_MAKER = 0.75
"""Each further item by one author, artist or director keeps this share of its score."""
_HALF_SATISFIED_AT = 50
"""A pick this far down a person's own ranking gives them half of what their best would."""

_SOME_APPEAL = 0.05  # below this score, a high rank only means that nothing else suits them
_WORST_QUALITY = 0.1  # added to quality under a crowd: a watchlist's worst may be a fine film
_TOP = 10  # scores are scaled so that a person's best this many have a mean of 1
_HIGHEST = 1.5  # and are capped here, or one sequel would be worth half a list
_FAVOURITE = 0.6  # of the strongest like's weight. Weaker likes set no theme and are no reason
_FEW_FANS = 20  # a difference in fans that is too small to discount
_MOST_INTERESTS = 5
_MOST_EXEMPLARS = 200
_COMPARED_LIKES = 12  # of each interest, by content. The crowd model takes them all
_FAINT = 0.002  # the similarity that any item has, so that the prior orders those with none
_OTHER_EDITION = 0.02  # the share of its score that any but the best edition of a work keeps
_TINY = 1e-12


@dataclass(frozen=True)
class Preferences:
    """What the recommender makes of one person.

    Attributes
    ----------
    scores : ndarray
        How well each row suits them. Their ten best have a mean of about 1.
    satisfaction : ndarray
        The same by rank, from 1 for their best row to ½ for about their fiftieth. It is on one
        scale for everyone, whether their scores fall off quickly or slowly.
    interests : ndarray
        Rows by interests: such scores for each group of likes, near 0 where another group has the
        better claim to a row.
    shares : ndarray
        How much of their liking goes to each interest.
    favourites : tuple of Opinion
        What they plainly liked, best first.
    theme : Theme
        What the favourites share.
    """

    scores: FloatArray
    satisfaction: FloatArray
    interests: FloatArray
    shares: FloatArray
    favourites: tuple[Opinion, ...]
    theme: Theme


@dataclass(frozen=True)
class Request:
    """What is the same for everyone whom a list is for.

    Attributes
    ----------
    new : ndarray of bool
        The rows that none of them knows and that may be offered. These set the scores' scale.
    discovery : float
        From 0 for well-known items to 1 for little-known ones.
    rewatch : bool
        Whether a favourite, or a row that was only seen, keeps its score.
    keep_theme : bool
        Whether scores keep to each person's theme.
    is_group : bool
        Whether people have to meet half way. Any one label of a theme is then enough.
    pinned : sequence of int
        Rows that are in the list in any case. A favourite among them scores 1.
    """

    new: BoolArray
    discovery: float = 0.0
    rewatch: bool = False
    keep_theme: bool = True
    is_group: bool = False
    pinned: Sequence[int] = ()


class Recommender:
    """Scores the rows of one table for any person.

    Parameters
    ----------
    catalogue : Catalogue
    content : ContentSimilarity
    ease : EaseModel or None
        The model of the table's crowd, if it has one.
    monitor : Monitor

    Attributes
    ----------
    prior : ItemPrior
    links : LinkFinder
    can_compare : bool
        Whether there is a crowd or any content to go by.
    """

    def __init__(
        self,
        catalogue: Catalogue,
        content: ContentSimilarity,
        ease: EaseModel | None,
        monitor: Monitor,
    ) -> None:
        self._content, self._ease, self._size = content, ease, catalogue.size
        self.can_compare = content.is_known or ease is not None
        crowd = catalogue.table.crowd
        self._items = crowd.item_of_row if crowd else np.full(self._size, -1)
        self._fans = ease.counts[self._items] if ease else np.zeros(self._size)
        self.prior = ItemPrior(catalogue, self._fans)
        self._works = work_of_each_row(catalogue, monitor)
        ids = find_series(catalogue, monitor).ids
        series = np.where(ids >= 0, ids, ids.max() + 1 + self._works)
        self._themes = ThemeModel(catalogue, self.prior.votes, series, monitor)
        self.links = LinkFinder(catalogue, series, monitor)
        _, firsts, self._series = np.unique(series, return_index=True, return_inverse=True)
        self._makers = _first_maker(catalogue)[firsts]  # of each series, or work that is in none
        self._is_omnibus = omnibus_rows(catalogue, monitor)
        order = np.argsort(-self.prior.overall(0), kind="stable")
        self._is_best_edition = np.zeros(self._size, np.bool_)
        self._is_best_edition[order[np.unique(self._works[order], return_index=True)[1]]] = True

    def known(self, opinions: Sequence[Opinion]) -> BoolArray:
        """The rows that `opinions` are of, in any edition."""
        return np.isin(self._works, self._works[[row for one in opinions for row in one.rows]])

    def theme(self, opinions: Sequence[Opinion], pinned: Sequence[int]) -> Theme:
        """What one person's favourites share.

        Liking an item in the list pins it, and that should not replace the rest of the list. So
        `pinned` rows set no theme.
        """
        held = set(pinned)
        return self._themes.infer([o for o in _favourites(opinions) if held.isdisjoint(o.rows)])

    def preferences(
        self, opinions: Sequence[Opinion], theme: Theme, request: Request, monitor: Monitor
    ) -> Preferences | None:
        """Score every row for one person.

        Parameters
        ----------
        opinions : sequence of Opinion
            What they liked, disliked or have seen. Those rows score 0, but see `Request`.
        theme : Theme
        request : Request
        monitor : Monitor

        Returns
        -------
        Preferences or None
            None for someone who likes nothing.
        """
        likes = sorted((one for one in opinions if one.weight > 0), key=lambda one: -one.weight)
        if not likes:
            return None
        dislikes = sorted((one for one in opinions if one.weight < 0), key=lambda one: one.weight)
        favourites = _favourites(likes)
        among = request.new if request.new.any() else ~request.new
        groups = [*self._interests(likes), dislikes]
        masses = _weights(groups).sum(axis=0)

        allowed = ~self.known(opinions)
        if request.rewatch:
            allowed |= self.known([*favourites, *(one for one in opinions if not one.weight)])
        factor: FloatArray = np.where(self._is_best_edition, 1.0, _OTHER_EDITION) * allowed
        liked = {row for one in favourites for row in one.rows}
        # An omnibus by a liked author most likely holds the book that they have read.
        makers = self._makers[self._series]
        factor[self._is_omnibus & np.isin(makers, makers[[*liked]])] = 0
        if request.keep_theme:
            factor *= theme.loose_factor if request.is_group else theme.factor
        each = self._scores_by_group(groups, factor, among, request.discovery, monitor)
        each = each[:, :-1] - each[:, -1:].clip(0) * masses[:-1] / masses.sum()

        each *= self._maker_discount(each.sum(axis=1) * among)[:, None]
        scores = _scaled(np.maximum(each.sum(axis=1), _TINY * factor), among)
        scores[[row for row in request.pinned if row in liked]] = 1
        each = _scaled(each.clip(0), among)
        claims = each**_SHARPNESS
        each *= claims / np.maximum(claims.sum(axis=1, keepdims=True), _TINY)
        shares = masses[:-1] / masses[:-1].sum()
        by_rank = _satisfaction(scores, among)
        if request.keep_theme:  # a rank hides how far the scores drop outside the theme
            by_rank *= np.sqrt(theme.loose_factor)
        return Preferences(scores, by_rank, _scaled(each, among), shares, tuple(favourites), theme)

    def crowd_closeness(self, row: int, likes: Sequence[Opinion]) -> FloatArray:
        """How far the same people like the item at `row` and each of `likes`; 0 with no crowd."""
        if not self._ease:
            return np.zeros(len(likes))
        return np.asarray(self._ease.between(self._items[[row]], _items(likes))[0])

    def _maker_discount(self, scores: FloatArray) -> FloatArray:
        """A factor for each row that falls with its rank among the works of the same maker.

        A series has one rank, since the series rule may allow any one of its parts.
        """
        best = np.zeros(len(self._makers))
        np.maximum.at(best, self._series, scores)
        order = np.lexsort((-best, self._makers))
        makers, ranks = self._makers[order], np.empty(len(order))
        ranks[order] = np.arange(len(order)) - np.searchsorted(makers, makers)
        return np.asarray(_SAME_MAKER ** np.minimum(ranks, _TOP // 2)[self._series])

    def _interests(self, likes: Sequence[Opinion]) -> list[list[Opinion]]:
        """The likes, clustered round exemplars that greedy facility location chooses."""
        if len(likes) <= _MOST_INTERESTS:
            return [[like] for like in likes]
        candidates = likes[:_MOST_EXEMPLARS]
        alike = self._content.between(likes, candidates)
        if self._ease:
            alike = alike / 2 + self._ease.between(_items(likes), _items(candidates))
        weights, cover = np.array([like.weight for like in likes]), alike.min(axis=1)
        exemplars = []
        for _ in range(_MOST_INTERESTS):
            exemplars.append(int((weights @ np.maximum(alike, cover[:, None])).argmax()))
            cover = np.maximum(cover, alike[:, exemplars[-1]])
        places = alike[:, exemplars].argmax(axis=1)
        return [
            [likes[at] for at in np.flatnonzero(places == one).tolist()]
            for one in np.unique(places)
        ]

    def _scores_by_group(
        self,
        groups: Groups,
        factor: FloatArray,
        among: BoolArray,
        discovery: float,
        monitor: Monitor,
    ) -> FloatArray:
        """Rows by groups of opinions, times each row's `factor`. Weightier groups score higher."""
        compared = [group[:_COMPARED_LIKES] for group in groups]
        similar = self._content.to(_flat(compared), _weights(compared), monitor)
        similar = _scaled(similar.clip(0), among)
        weights = _weights(groups)
        shares = weights.sum(axis=0) / weights.sum()
        content = (similar**_SHARPNESS + _FAINT) * (factor * self.prior.overall(discovery))[:, None]
        content *= shares / _top_mean(content, among)
        if not self._ease:
            return content

        items = _items(_flat(groups))
        crowd = self._ease.scores(items, weights)[self._items]
        crowd *= len(items) / _CONTENT_WORTH + similar
        # The fans of one Tarkovsky film have also all seen Forrest Gump. So an item that is better
        # known than any like is discounted, though hardly at all from three likes on.
        fans_of_likes = self._ease.counts[items]
        discount = np.minimum((fans_of_likes.max() + _FEW_FANS) / (self._fans + 1), 1)
        factor = factor * discount ** (len(items) ** -2.0) * self.prior.novelty(discovery)
        crowd *= (factor * np.sqrt(self.prior.quality + _WORST_QUALITY))[:, None]
        # A famous like has higher scores than a little-known one. Even that out, half way.
        crowd *= np.sqrt(shares / _top_mean(crowd.clip(0), among))
        crowd /= _top_mean(crowd.clip(0).sum(axis=1), among)
        trusted = _trust(fans_of_likes @ (weights > 0))
        doubt = 1 - trusted * _trust(self._fans)[:, None]
        return np.asarray(trusted * crowd + doubt**2 * content)


def _favourites(opinions: Sequence[Opinion]) -> list[Opinion]:
    strongest = max((one.weight for one in opinions), default=0)
    least = max(_FAVOURITE * min(strongest, 1), _TINY)
    return [one for one in opinions if one.weight >= least]


def _first_maker(catalogue: Catalogue) -> IntArray:
    """A number for each row, shared by rows with the same author, artist or director."""
    makers = -1 - np.arange(catalogue.size)
    if catalogue.creator_column:
        labels = catalogue.labels(catalogue.creator_column)
        named = np.diff(labels.indptr) > 0
        makers[named] = labels.indices[labels.indptr[:-1][named]]
    return makers


def _flat(groups: Groups) -> list[Opinion]:
    return [one for group in groups for one in group]


def _items(opinions: Sequence[Opinion]) -> IntArray:
    return np.array([one.item for one in opinions], np.int64)


def _weights(groups: Groups) -> FloatArray:
    """A row for each opinion, with its strength in its group's column."""
    places = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    strengths = np.array([abs(one.weight) for one in _flat(groups)])
    return np.asarray(np.eye(len(groups))[places] * strengths[:, None])


def _trust(fans: FloatArray) -> FloatArray:
    return fans / (fans + _HALF_TRUSTED_AT)


def _top_mean(scores: FloatArray, among: BoolArray) -> FloatArray:
    """The mean of a list's worth of the highest scores of the rows `among`, in each column."""
    scores = scores[among]
    count = min(_TOP, 1 + len(scores) // 4)
    highest = np.partition(scores, -count, axis=0)[-count:]
    return np.asarray(np.maximum(np.abs(highest).mean(axis=0), _TINY))


def _satisfaction(scores: FloatArray, among: BoolArray) -> FloatArray:
    ranked = np.sort(scores[among])
    ranks = len(ranked) - np.searchsorted(ranked, scores, side="right")
    by_rank = 1 / (1 + ranks / min(_HALF_SATISFIED_AT, 1 + len(ranked) / 25))
    by_rank /= 1 + (ranks / (_TOP + len(ranked) / 25)) ** 2  # a small table has few good picks
    return np.asarray(by_rank * np.minimum(scores / _SOME_APPEAL, 1))


def _scaled(scores: FloatArray, among: BoolArray) -> FloatArray:
    return np.asarray(np.minimum(scores / _top_mean(scores, among), _HIGHEST))
