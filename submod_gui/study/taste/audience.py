"""The people whom a question is for: its objective, what it leaves out, and how each fares."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from submod_gui import core
from submod_gui.core.arrays import FloatArray, indices
from submod_gui.data import Catalogue, Note
from submod_gui.data.taste.opinions import Export, Opinion
from submod_gui.data.taste.recommender import Preferences
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Person, Recipe
from submod_gui.study.recipe.goals import SimilarityAt
from submod_gui.study.recipe.rules import BannedRule, Rule, RuleContext
from submod_gui.study.taste import model_cache, objective
from submod_gui.study.taste.people import ME, people_of
from submod_gui.study.wording import joined

_FOR_TOO = 0.75  # of the highest score that anyone has for an item
_CLOSE, _SUITED = 0.1, 0.5  # with neither that closeness nor that score, no like is the reason
_SECOND_REASON = 0.7  # of the first's closeness
_MOST_LIKES_WEIGHED, _MOST_NAMED = 300, 3


class KnownRule(BannedRule):
    """What the people have seen. No recipe holds it."""

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return "leaving out what was liked, rated or seen"


@dataclass
class Member:
    person: Person
    export: Export | None
    opinions: Sequence[Opinion]
    preferences: Preferences | None = None
    """None until they like something."""


class Audience:
    """Leaves its notes in `context`. With no people it changes nothing, and costs nothing."""

    def __init__(
        self, dataset: Dataset, recipe: Recipe, context: RuleContext, monitor: Monitor
    ) -> None:
        self._recipe, self._context = recipe, context
        self._best: dict[int, list[float]] = {}
        self.members: list[Member] = []
        self.rules: tuple[Rule, ...] = ()
        """Further rules, after the recipe's."""
        context.rows(recipe.like.rows)
        for person in people_of(recipe):
            if export := model_cache.export_of(dataset, person, monitor.part(0, 0)):
                context.notes += model_cache.export_notes(export, context.catalogue)
            opinions = model_cache.opinions_of(person, export, context)
            self.members.append(Member(person, export, opinions))
        discovery = recipe.taste.discovery
        if discovery or any(member.opinions for member in self.members):
            self._model = model_cache.taste_model(dataset, recipe, monitor)
            opinions = [one for member in self.members for one in member.opinions]
            context.known = self._model.known(opinions)
            context.liked = self._model.known([one for one in opinions if one.weight > 0])
            new, pinned = ~context.known, context.rows(recipe.pinned)
            for member in self.members:
                member.preferences = self._model.preferences(
                    member.opinions, new, discovery, recipe.taste.rewatch, pinned, monitor
                )
            if not recipe.taste.rewatch:
                self._leave_out()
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
            merit = self._model.prior.overall(recipe.taste.discovery)
            return objective.personal(recipe, context, similarity, preferences, merit, monitor)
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

    def reason(self, row: int) -> str:
        """A sentence such as "Because you liked Blade Runner and Alien.", or nothing."""
        if fans := [
            name for name, own in self._served if any(row in o.rows for o in own.favourites)
        ]:
            names = joined(["you" if name == ME else name for name in fans], most=_MOST_NAMED)
            return f"{'Y' + names[1:] if fans[0] == ME else names} liked it."
        suited, parts = self._suited(row), []
        for name, preferences in suited[:_MOST_NAMED]:
            if titles := self._causes(row, preferences)[: 2 if len(suited) == 1 else 1]:
                parts.append(f"{'you' if name == ME else name} liked {joined(titles)}")
        return f"Because {joined(parts)}." if parts else ""

    def _causes(self, row: int, preferences: Preferences) -> list[str]:
        """The likes that speak for an item, closest first."""
        likes = [one for one in preferences.favourites[:_MOST_LIKES_WEIGHED] if row not in one.rows]
        closeness = self._model.closeness(row, likes)
        closest = closeness.max(initial=0)
        if closest < _CLOSE and preferences.scores[row] < _SUITED:
            return []
        order = np.argsort(-closeness, kind="stable")
        return [likes[at].title for at in order if closeness[at] > _SECOND_REASON * closest]

    def _suited(self, row: int) -> list[tuple[str, Preferences]]:
        highest = max((preferences.scores[row] for _, preferences in self._served), default=0)
        return [one for one in self._served if one[1].scores[row] > _FOR_TOO * highest]

    def _scores(self, member: Member) -> FloatArray:
        if member.preferences:
            return member.preferences.scores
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
        if names := [member.person.name for member in self.members if not member.preferences]:
            effect = "the list is for the others" if self._served else "this is the ordinary list"
            notes.append(Note(f"No likes yet from {joined(names)}, so {effect}."))
        if self._served and not self._model.can_compare:
            notes.append(
                Note("Nothing in this table tells what is like the likes.", needs_review=True)
            )
        if self._recipe.taste.discovery and not self._model.prior.has_popularity:
            notes.append(Note("Discovery needs a column of votes, to tell what is little known."))
        return notes


def _own_best(scores: FloatArray, problem: core.Problem, length: int) -> float:
    """Greedy's list under the same rules; where it cannot keep them, the best eligible items."""
    pins = indices(problem.pinned)
    if problem.has_minimums or length <= len(pins):
        rest = scores[problem.eligible]
        return float(scores[pins].sum() + np.sort(rest)[::-1][: length - len(pins)].sum())
    rules = (*problem.constraints, core.Size(length))
    return core.solve(core.Problem(core.Sum(scores), rules, pinned=problem.pinned), "greedy").value
