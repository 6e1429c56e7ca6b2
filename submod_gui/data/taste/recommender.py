"""The recommender: how well each item suits a person, and which of their interests it serves.

An item's score is the product of three things: what a crowd says, how like the likes it is in
content, and its own merit. The more likes the crowd knows, the less content counts. Where no crowd
knows the item, content and merit decide alone. The person's theme then multiplies the score.

The parameters were chosen with `python -m tests.benchmarks.taste tuning`, and by reading lists.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.taste.content_similarity import ContentSimilarity
from submod_gui.data.taste.ease import EaseModel
from submod_gui.data.taste.item_prior import ItemPrior
from submod_gui.data.taste.links import LinkFinder
from submod_gui.data.taste.opinions import Opinion
from submod_gui.data.taste.repeats import Repeats
from submod_gui.data.taste.themes import Theme, ThemeModel
from submod_gui.monitor import Monitor

Groups = Sequence[Sequence[Opinion]]

_SHARPNESS = 4
"""The power of content similarity with no crowd. With one, it is divided by 1 + the likes."""
_MERIT = 1.5
"""The power of merit with no crowd. With one it is 1 less, since a crowd favours merit itself."""
_UNRELATED = 0.25
"""The similarity that is added for every item, so that none scores 0 for its content alone."""
_HALF_TRUSTED_AT = 5.0
"""With this many fans of an item, the crowd is half trusted about it."""
_FAVOURITE = 0.6
"""A like with less than this share of the strongest's weight sets no theme, and is no reason."""

_TOP = 10  # scores are scaled so that a person's best this many have a mean of 1
_HIGHEST = 1.5  # and are capped here, or one sequel would be worth half a list
# Limits on the work for a long export.
_MOST_INTERESTS, _MOST_EXEMPLARS, _MOST_COMPARED = 5, 200, 12
_TINY = 1e-12


@dataclass(frozen=True)
class Preferences:
    """What the recommender makes of one person.

    Attributes
    ----------
    appeal : ndarray
        How well each row suits them: about 1 for their ten best. It is the square root of the
        score, since scores fall off fast and rules may leave only low ones.
    interests : ndarray
        Rows by interests: the scores for each group of likes.
    shares : ndarray
        How much of their liking goes to each interest.
    favourites : tuple of Opinion
        What they plainly liked, best first.
    theme : Theme
        What the favourites share.
    """

    appeal: FloatArray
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
    goes_by_maker : bool
        Whether authors or artists are nearly all that there is to go by.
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
        self.goes_by_maker = content.goes_by_maker
        crowd = catalogue.table.crowd
        self._items = crowd.item_of_row if crowd else np.full(self._size, -1)
        self._fans = ease.counts[self._items] if ease else np.zeros(self._size)
        self.prior = ItemPrior(catalogue, self._fans)
        # The series rule allows the edition with the most votes. Merit only breaks a tie.
        self._repeats = repeats = Repeats(catalogue, self.prior.votes + self.prior.merit, monitor)
        self._themes = ThemeModel(catalogue, self.prior.votes, repeats, monitor)
        self.links = LinkFinder(catalogue, repeats.series, monitor)

    def known(self, opinions: Sequence[Opinion]) -> BoolArray:
        """The rows that `opinions` are of, in any edition."""
        return self._repeats.editions(_rows(opinions))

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
        liked = _rows(favourites)
        factor = allowed * self._repeats.versions_factor(liked)
        factor *= self.prior.novelty(request.discovery)
        if request.keep_theme:
            # A compromise scores low for everyone, so in a group the gate has to be stricter.
            factor *= theme.loose_factor**2 if request.is_group else theme.factor
        sharpness = _SHARPNESS / 2 if request.is_group else _SHARPNESS  # they meet half way
        each = self._scores_by_group(groups, factor, among, sharpness, monitor)
        each = each[:, :-1] - each[:, -1:].clip(0) * masses[:-1] / masses.sum()

        each *= self._repeats.rank_factor(each.sum(axis=1) * among)[:, None]
        scores = _scaled(np.maximum(each.sum(axis=1), _TINY * factor), among)
        scores[[row for row in request.pinned if row in liked]] = 1
        interests, shares = _scaled(each.clip(0), among), masses[:-1] / masses[:-1].sum()
        return Preferences(np.sqrt(scores), interests, shares, tuple(favourites), theme)

    def crowd_closeness(self, row: int, likes: Sequence[Opinion]) -> FloatArray:
        """How far the same people like the item at `row` and each of `likes`; 0 with no crowd."""
        if not self._ease:
            return np.zeros(len(likes))
        return np.asarray(self._ease.between(self._items[[row]], _items(likes))[0])

    def _interests(self, likes: Sequence[Opinion]) -> list[list[Opinion]]:
        """The likes, clustered round exemplars that greedy facility location chooses."""
        if len(likes) <= _MOST_INTERESTS:
            return [[like] for like in likes]
        candidates = likes[:_MOST_EXEMPLARS]
        alike = self._content.between(likes, candidates)
        if self._ease:
            alike = alike / 3 + self._ease.between(_items(likes), _items(candidates))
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
        sharpness: float,
        monitor: Monitor,
    ) -> FloatArray:
        """Rows by groups of opinions, times each row's `factor`. Weightier groups score higher."""
        compared = [group[:_MOST_COMPARED] for group in groups]
        similar = self._content.to(_flat(compared), _weights(compared), monitor)
        if self.goes_by_maker:  # other makers are linked only loosely, and must not be scaled up
            similar, sharpness = similar.clip(0, 1), 2 * sharpness
        else:  # sequels and works by one maker are so alike that they would dwarf all the others
            others = among & ~self._repeats.near(_rows(_flat(groups)))
            similar = _scaled(similar.clip(0), others if others.any() else among)
        similar += _UNRELATED
        weights = _weights(groups)
        shares = weights.sum(axis=0) / weights.sum()
        content = similar**sharpness * (factor * self.prior.merit**_MERIT)[:, None]
        content *= shares / _top_mean(content, among)
        if not self._ease:
            return content

        items = _items(_flat(groups))
        crowd = self._ease.scores(items, weights)[self._items]
        crowd *= similar ** (sharpness / (1 + len(items)))
        crowd *= (factor * self.prior.merit ** (_MERIT - 1))[:, None]
        # A famous like has higher scores than a little-known one. Even that out, half way.
        crowd *= np.sqrt(shares / _top_mean(crowd.clip(0), among))
        crowd /= _top_mean(crowd.clip(0).sum(axis=1), among)
        trusted = _trust(self._ease.counts[items] @ (weights > 0))
        doubt = 1 - trusted * _trust(self._fans)[:, None]
        return np.asarray(trusted * crowd + doubt**2 * content)


def _favourites(opinions: Sequence[Opinion]) -> list[Opinion]:
    strongest = max((one.weight for one in opinions), default=0)
    least = max(_FAVOURITE * min(strongest, 1), _TINY)
    return [one for one in opinions if one.weight >= least]


def _flat(groups: Groups) -> list[Opinion]:
    return [one for group in groups for one in group]


def _rows(opinions: Sequence[Opinion]) -> list[int]:
    return [row for one in opinions for row in one.rows]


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


def _scaled(scores: FloatArray, among: BoolArray) -> FloatArray:
    return np.asarray(np.minimum(scores / _top_mean(scores, among), _HIGHEST))
