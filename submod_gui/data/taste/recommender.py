"""How well each item suits a person, and which of their interests it serves.

The numbers here were chosen with `python -m tests.benchmarks.taste tuning`, and by reading lists.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.taste.content_similarity import ContentSimilarity
from submod_gui.data.taste.ease import EaseModel
from submod_gui.data.taste.editions import work_of_each_row
from submod_gui.data.taste.item_prior import ItemPrior
from submod_gui.data.taste.opinions import Opinion
from submod_gui.monitor import Monitor

Groups = Sequence[Sequence[Opinion]]

_BEST_LIST = 10  # scores are scaled so that a person's best this many have a mean of 1
_HIGHEST = 1.6  # and none is higher, or a sequel would be worth half a list
_NEAREST = 1.2  # the same for likeness
_MOST_INTERESTS = 5
_MOST_EXEMPLARS = 200
_COMPARED_LIKES = 12  # of each interest, by their features. The crowd hears of them all
_PLAINLY = 0.6  # of the strongest like's weight: a weaker one is never given as a reason
_HALF_TRUSTED_AT = 5.0  # fans
_NEARNESS = 2.0  # how much more the crowd's word counts for an item that is also alike in itself
_MERIT_POWER = 0.7  # with no crowd: higher gives bestsellers to all, lower an author's juvenilia
_LIKELY = 0.6  # what likeness to a lone like adds besides, since a crowd misses many a pair
_POOREST = 0.7  # added to quality, under a crowd: the worst of a watchlist may be a fine film
_FAINT = 0.01  # the likeness that any item has, so that merit orders those which have none
_OUTSHINING = 0.8  # how far a lone like's fans are discounted for liking what everybody does
_AS_KNOWN, _FEW_FANS = 1.5, 20  # that discount starts at this many times the like's own fans
_POPULARITY, _MOST_DOUBT_AT = 0.3, 5  # a handful of likes leave room for what most people like
_DISLIKE = 0.7  # of a like's pull
_OWNERSHIP = 3  # an item is shared among the interests by this power of its scores
_OWN_UNLIKE = 0.2  # in a group, what the crowd alone suggests hardly counts as one's own pick
_OWN_RANKS = 25  # a pick this far down one's own ranking counts for a quarter
_LESSER_EDITION = 0.3
_TINY = 1e-12


@dataclass(frozen=True)
class Preferences:
    scores: FloatArray
    """For each row, from 0 to a little over 1."""
    own: FloatArray
    """How far each row would feel like their own pick, from 0 to 1."""
    interests: FloatArray
    """A column of such scores for each interest, near 0 where another has the better claim."""
    shares: FloatArray
    """How much of the person's liking goes to each interest."""
    favourites: tuple[Opinion, ...]
    """What they plainly liked, best first."""


class Recommender:
    """It goes by the crowd as far as that knows the items, and else by likeness and merit."""

    def __init__(
        self,
        catalogue: Catalogue,
        likeness: ContentSimilarity,
        fans: EaseModel | None,
        monitor: Monitor,
    ) -> None:
        self._content, self._ease, self._size = likeness, fans, catalogue.size
        self.can_compare = likeness.is_known or fans is not None
        crowd = catalogue.table.crowd
        self._items = crowd.item_of_row if crowd else np.full(self._size, -1)
        self._counts = fans.counts[self._items] if fans else np.zeros(self._size)
        self.prior = ItemPrior(catalogue, self._counts)
        self._works = work_of_each_row(catalogue, monitor)
        order = np.argsort(-self.prior.overall(0), kind="stable")
        self._edition = np.full(self._size, _LESSER_EDITION)
        self._edition[order[np.unique(self._works[order], return_index=True)[1]]] = 1.0

    def known(self, opinions: Sequence[Opinion]) -> BoolArray:
        """The rows that `opinions` are of, in any edition."""
        return np.isin(self._works, self._works[[row for one in opinions for row in one.rows]])

    def preferences(
        self,
        opinions: Sequence[Opinion],
        new: BoolArray,
        discovery: float,
        rewatch: bool,
        pinned: Sequence[int],
        monitor: Monitor,
    ) -> Preferences | None:
        """None for someone who likes nothing. What they know scores 0, but for a rewatch.

        The scale is set by the rows that are `new` to everyone whom the list is for.
        """
        likes = sorted((one for one in opinions if one.weight > 0), key=lambda one: -one.weight)
        if not likes:
            return None
        dislikes = sorted((one for one in opinions if one.weight < 0), key=lambda one: one.weight)
        favourites = [one for one in likes if one.weight >= _PLAINLY * min(likes[0].weight, 1)]
        groups, among = [*self._interests(likes), dislikes], new if new.any() else ~new
        masses = np.array([sum(abs(one.weight) for one in group) for group in groups])
        near = self._near(groups, among, monitor)
        each, loudness = self._suits(groups, masses, near, among, discovery)
        each = each[:, :-1] - _DISLIKE * masses[-1] / masses.sum() * each[:, -1:].clip(0)

        scores = each @ loudness[:-1]
        scores /= _best(scores, among)
        told = len(likes) / _MOST_DOUBT_AT
        popular = self._counts / max(self._counts.max(), 1) * self.prior.quality
        scores += _POPULARITY * min(told**2, told**-0.5) * (1 - discovery) * popular

        claims = each.clip(0) ** _OWNERSHIP
        each = each.clip(0) * claims / np.maximum(claims.sum(axis=1, keepdims=True), _TINY)
        allowed = self._edition * ~self.known(opinions)
        if rewatch:
            allowed = np.where(self.known(favourites), self._edition, allowed)
        scores = _scaled(scores.clip(0) * allowed, among)
        scores[np.intersect1d(pinned, [r for one in favourites for r in one.rows]).astype(int)] = 1
        alike = _scaled(near[:, :-1] @ masses[:-1], among, _NEAREST)
        return Preferences(
            scores,
            _by_rank(scores * (_OWN_UNLIKE + alike**2), among),
            _scaled(each * allowed[:, None], among),
            masses[:-1] / masses[:-1].sum(),
            tuple(favourites),
        )

    def closeness(self, row: int, likes: Sequence[Opinion]) -> FloatArray:
        """How close an item is to each of `likes`."""
        return np.asarray(self._between([Opinion("", (row,), self._items[row], 1.0)], likes)[0])

    def _between(self, some: Sequence[Opinion], others: Sequence[Opinion]) -> FloatArray:
        alike = self._content.between(some, others)
        return alike / 2 + self._ease.between(_items(some), _items(others)) if self._ease else alike

    def _interests(self, likes: Sequence[Opinion]) -> list[list[Opinion]]:
        """The likes, grouped round the few that best stand for them all."""
        if len(likes) <= _MOST_INTERESTS:
            return [[like] for like in likes]
        alike = self._between(likes, likes[:_MOST_EXEMPLARS])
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

    def _suits(
        self,
        groups: Groups,
        masses: FloatArray,
        near: FloatArray,
        among: BoolArray,
        discovery: float,
    ) -> tuple[FloatArray, FloatArray]:
        """Each item's score for each group of opinions, and how much each group has to say."""
        merit = (self.prior.overall(discovery) * self.prior.quality) ** _MERIT_POWER
        alone = (near**3 + _FAINT) * merit[:, None]
        alone /= _best(alone, among)
        if not self._ease:
            return alone, masses
        items, weights = _items(_flat(groups)), _weights(groups)
        crowd = self._ease.scores(items, weights)[self._items]
        loudness = _best(crowd, among)
        counts, theirs = self._counts[:, None], self._ease.counts[items]

        # The fewer the likes, the more their fans just like what everybody does.
        usual = _AS_KNOWN * theirs @ weights / np.maximum(masses, _TINY)
        modesty = np.minimum((usual + _FEW_FANS) / (counts + _FEW_FANS), 1)
        crowd *= modesty ** (_OUTSHINING / len(items))
        crowd *= (1 + _NEARNESS * near**2) / _best(crowd, among)
        crowd += _LIKELY / len(items) * near**2 * _trust(counts)
        crowd *= ((_POOREST + self.prior.quality) * self.prior.novelty(discovery))[:, None]

        # Likeness fills in where the crowd knows too little of the likes, or of the item.
        heard = _trust(theirs @ (weights > 0))
        unheard = (1 - heard * _trust(counts)) * (1 - heard / 2)
        each = heard * crowd / _best(crowd, among) + unheard * alone
        loudness = heard * loudness + (1 - heard) * masses * loudness.sum() / masses.sum()
        return each / _best(each, among), loudness / loudness.sum()

    def _near(self, groups: Groups, among: BoolArray, monitor: Monitor) -> FloatArray:
        """How like each group every item is in itself, from 0 to about 1."""
        groups = [group[:_COMPARED_LIKES] for group in groups]
        near = self._content.to(_flat(groups), _weights(groups), monitor)
        return _scaled(near.clip(0), among, highest=_NEAREST)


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


def _best(scores: FloatArray, among: BoolArray) -> FloatArray:
    """The mean of a list's worth of the highest scores, in each column."""
    scores = scores[among]
    count = min(_BEST_LIST, 1 + len(scores) // 4)
    highest = np.partition(scores, -count, axis=0)[-count:]
    return np.asarray(np.maximum(np.abs(highest).mean(axis=0), _TINY))


def _by_rank(scores: FloatArray, among: BoolArray) -> FloatArray:
    """One profile for everyone, so that nobody loses for having a single outstanding match."""
    ranked = np.sort(scores[among])
    above = len(ranked) - np.searchsorted(ranked, scores, side="right")
    worth = (1 + above / min(_OWN_RANKS, len(ranked) / 2)) ** -2.0
    return np.asarray(worth * np.minimum(2 * scores / _best(scores, among), 1))


def _scaled(scores: FloatArray, among: BoolArray, highest: float = _HIGHEST) -> FloatArray:
    return np.asarray(np.minimum(scores / _best(scores, among), highest))
