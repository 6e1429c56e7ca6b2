"""The people whom a question is for: its objective, what it leaves out, and how each fares."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from submod_gui import core
from submod_gui.core.arrays import FloatArray, indices
from submod_gui.data import Catalogue, Note
from submod_gui.data.taste.links import Link
from submod_gui.data.taste.opinions import Export, Opinion
from submod_gui.data.taste.recommender import Preferences, Request
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Person, Recipe
from submod_gui.study.recipe.goals import SimilarityAt
from submod_gui.study.recipe.rules import BannedRule, Rule, RuleContext
from submod_gui.study.taste import model_cache, objective
from submod_gui.study.taste.people import ME, people_of
from submod_gui.study.wording import joined

_FOR_TOO = 0.5
"""An item is also for whoever has this share of its highest appeal to anyone."""
_SAME_FANS = 0.1
"""The least closeness in the crowd model at which a like's fans are given as a reason."""
_MOST_LIKES_WEIGHED, _MOST_NAMED = 300, 3


class KnownRule(BannedRule):
    """Leaves out what the people already know. It is implied: no recipe holds it."""

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return "leaving out what was liked, rated or seen"


class ChildrenRule(BannedRule):
    """Leaves out adult items when all that someone likes is for children. It is implied too."""

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return "keeping to what suits children, as the likes do"


@dataclass
class Member:
    """One person of an `Audience`, with what was read and inferred about them."""

    person: Person
    export: Export | None
    opinions: Sequence[Opinion]
    preferences: Preferences | None = None
    """None until they like something."""

    @property
    def has_likes(self) -> bool:
        """Whether they like anything, by a mark or in their own file."""
        return any(one.weight > 0 for one in self.opinions)


class Audience:
    """The people whom a list is for. With no people it changes nothing, and costs nothing.

    Parameters
    ----------
    dataset : Dataset
    recipe : Recipe
    context : RuleContext
        Gains notes, and the rows that the people know and like.
    monitor : Monitor

    Attributes
    ----------
    members : list of Member
    rules : tuple of Rule
        Implied rules, which follow the recipe's own.
    is_personal, is_group : bool
        Whether anyone likes anything, and whether there are several people.
    """

    def __init__(
        self, dataset: Dataset, recipe: Recipe, context: RuleContext, monitor: Monitor
    ) -> None:
        self._recipe, self._context = recipe, context
        self._best: dict[int, list[float]] = {}
        self.members: list[Member] = []
        self.rules: tuple[Rule, ...] = ()
        context.rows(recipe.like.rows)
        for person in people_of(recipe):
            if export := model_cache.export_of(dataset, person, monitor.part(0, 0)):
                context.notes += model_cache.export_notes(export, context.catalogue)
            opinions = model_cache.opinions_of(person, export, context)
            self.members.append(Member(person, export, opinions))
        if recipe.taste.discovery or any(member.opinions for member in self.members):
            self._model = model_cache.taste_model(dataset, recipe, monitor)
            self._learn_preferences(monitor)
        self._served = [
            (one.person.name, one.preferences) for one in self.members if one.preferences
        ]
        self.is_personal, self.is_group = bool(self._served), len(self.members) > 1
        context.notes += self._notes()

    def objective(self, similarity: SimilarityAt, monitor: Monitor) -> core.Objective:
        """The recipe's goal, turned toward these people, and prepared."""
        recipe, context = self._recipe, self._context
        if self.is_personal:
            preferences = [preferences for _, preferences in self._served]
            return objective.personal(recipe, context, similarity, preferences, monitor)
        if recipe.taste.discovery and context.quality is not None:
            novelty = self._model.prior.novelty(recipe.taste.discovery)
            context = replace(context, quality=context.quality * novelty)
        goal = recipe.objective.build(context, similarity)
        goal.prepare(monitor)
        return goal

    def shares(self, problem: core.Problem, items: Sequence[int]) -> tuple[tuple[str, float], ...]:
        """What a list gives each person, over what their own best list as long would give."""
        scores = [self._scores(member) for member in self.members]
        if len(items) not in self._best:
            self._best[len(items)] = [_own_best(own, problem, len(items)) for own in scores]
        given = (float(own[indices(items)].sum()) for own in scores)
        return tuple(
            (member.person.name, got / best if got < best else 1.0)
            for member, got, best in zip(self.members, given, self._best[len(items)], strict=True)
        )

    def whom(self, row: int) -> str:
        """The names of those whom an item suits best."""
        suited = self._suited(row)
        is_all = len(suited) == len(self.members) > 2
        return "Everyone" if is_all else ", ".join(name for name, _ in suited)

    def in_common(self, row: int) -> str:
        """A sentence that names what an item shares with the like given as its first reason."""
        links = (link for _, own in self._suited(row) for link in self._links(row, own))
        link = None if self._fans_of(row) else next(links, None)
        return f"It shares {joined(link.shared)} with {link.like.title}." if link else ""

    def reason(self, row: int) -> str:
        """Why an item suits the people, such as "Because you liked Alien.", or nothing.

        A like is given as the cause only where a person would see the link. Where just the crowd
        links them, the sentence says so.
        """
        if fans := self._fans_of(row):
            names = joined([_in_sentence(name) for name in fans], most=_MOST_NAMED)
            return f"{'Y' + names[1:] if fans[0] == ME else names} liked it."
        suited, parts = self._suited(row), []
        for name, preferences in suited[:_MOST_NAMED]:
            if links := self._links(row, preferences)[: 2 if len(suited) == 1 else 1]:
                titles = joined([link.like.title for link in links])
                parts.append(f"{_in_sentence(name)} liked {titles}")
        if parts:
            return f"Because {joined(parts)}."
        likes = [like for _, own in suited for like in own.favourites[:_MOST_LIKES_WEIGHED]]
        if likes and (closeness := self._model.crowd_closeness(row, likes)).max() >= _SAME_FANS:
            return f"People who like {likes[int(closeness.argmax())].title} often like it too."
        return ""

    def _learn_preferences(self, monitor: Monitor) -> None:
        taste, model, context = self._recipe.taste, self._model, self._context
        pinned = context.rows(self._recipe.pinned)
        opinions = [one for member in self.members for one in member.opinions]
        context.known = model.known(opinions)
        context.liked = model.known([one for one in opinions if one.weight > 0])
        if not taste.rewatch:
            self._leave_out()
        themes = [model.theme(member.opinions, pinned) for member in self.members]
        new = ~context.known
        # A child in a group watches every pick, so one person's likes for children are enough.
        suitable = next((one.suitable for one in themes if one.suitable is not None), None)
        if suitable is not None and taste.theme and taste.people:
            new &= suitable
            adult = np.setdiff1d(np.flatnonzero(~suitable), pinned)
            self.rules += (ChildrenRule.make(rows=adult.tolist()),)
        is_group = sum(member.has_likes for member in self.members) > 1
        request = Request(new, taste.discovery, taste.rewatch, taste.theme, is_group, pinned)
        for member, theme in zip(self.members, themes, strict=True):
            member.preferences = model.preferences(member.opinions, theme, request, monitor)

    def _fans_of(self, row: int) -> list[str]:
        return [name for name, own in self._served if any(row in o.rows for o in own.favourites)]

    def _links(self, row: int, preferences: Preferences) -> list[Link]:
        return self._model.links.links(row, preferences.favourites[:_MOST_LIKES_WEIGHED])

    def _suited(self, row: int) -> list[tuple[str, Preferences]]:
        if not self.is_group:
            return self._served
        highest = max((preferences.appeal[row] for _, preferences in self._served), default=0)
        return [one for one in self._served if one[1].appeal[row] > _FOR_TOO * highest]

    def _scores(self, member: Member) -> FloatArray:
        if member.preferences:
            return member.preferences.appeal
        quality = self._context.quality
        return np.ones(self._context.catalogue.size) if quality is None else quality

    def _leave_out(self) -> None:
        recipe = self._recipe
        # A saved list may hold the rows of `like`, and must still open. They are worth nothing.
        members = self.members[len(self.members) - len(recipe.taste.people) :]
        known = self._model.known([one for member in members for one in member.opinions])
        known[self._context.rows(recipe.pinned)] = False
        self._context.note(known, "Left out as already liked, rated or seen")
        if known.any():
            self.rules = (KnownRule.make(rows=np.flatnonzero(known).tolist()),)

    def _notes(self) -> list[Note]:
        notes = []
        for name, own in self._served if self._recipe.taste.theme else ():
            if own.theme.names:
                whose = "your" if name == ME else f"{name}'s"
                notes.append(Note(f"Keeping to the theme of {whose} likes: {own.theme.title}."))
        if names := [member.person.name for member in self.members if not member.preferences]:
            effect = "the list is for the others" if self._served else "this is the ordinary list"
            notes.append(Note(f"No likes yet from {joined(names)}, so {effect}."))
        if self._served and not self._model.can_compare:
            notes.append(
                Note("Nothing in this table tells what is like the likes.", needs_review=True)
            )
        catalogue = self._context.catalogue
        if self._served and self._model.goes_by_maker:
            notes.append(
                Note(
                    f"This table has no genres, so the list goes mainly by "
                    f"{catalogue.maker_column}. A column of genres would make it more varied."
                )
            )
        if self._recipe.taste.discovery and not self._model.prior.has_popularity:
            notes.append(Note("Discovery needs a column of votes, to tell what is little known."))
        return notes


def _in_sentence(name: str) -> str:
    return "you" if name == ME else name


def _own_best(scores: FloatArray, problem: core.Problem, length: int) -> float:
    """Greedy's list under the same rules; where it cannot keep them, the best eligible items."""
    pins = indices(problem.pinned)
    if problem.has_minimums or length <= len(pins):
        rest = scores[problem.eligible]
        return float(scores[pins].sum() + np.sort(rest)[::-1][: length - len(pins)].sum())
    rules = (*problem.constraints, core.Size(length))
    return core.solve(core.Problem(core.Sum(scores), rules, pinned=problem.pinned), "greedy").value
