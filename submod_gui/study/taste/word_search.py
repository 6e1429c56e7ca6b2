"""What a typed word may mean: an item, or a genre, theme, maker or plot word to keep a list to."""

import re
from typing import NamedTuple

import numpy as np

from submod_gui.data import Catalogue, counted, fold
from submod_gui.data.headings import meanings
from submod_gui.data.taste.age_ratings import age_column
from submod_gui.data.values.terms import terms_of
from submod_gui.monitor import Monitor
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.conditions import Clause, meeting
from submod_gui.study.recipe.for_children import SUITABLE_FOR_CHILDREN, suitable_for_children
from submod_gui.study.recipe.rules import FilterRule
from submod_gui.study.recipe.rules.headings import spoken
from submod_gui.study.taste.item_search import MOST_FOUND, Finder, spaced

MOST_RULES = 4
_FEWEST_LETTERS = 3
_MOST_COLUMNS = 16
_MOST_INSIDE_WORDS = 0.2
"""A plot word is not offered if more of its matches are inside other words, as "art" in "part"."""
_LONG_WORD = 5
"""From this length such matches are mostly right, as "prison" in "imprisoned", so more may be."""
_MINOR_NAMESAKE = 0.2
"""A person is not offered beside one who is five times as well known."""
_FILLERS = re.compile(r" (?:films?|movies?|books?|games?|songs?|about|by|with|only)\b")
_CHILDREN = (" children", " kids", " family", " suitable for children")
_SYNONYMS = {
    " xmas": " christmas",
    " romcom": " romantic comedy",
    " rom com": " romantic comedy",
    " science fiction": " sci fi",
    " sci fi": " science fiction",
    " scary": " horror",
    " funny": " comedy",
    " cartoon": " animation",
    " animated": " animation",
    " mafia": " gangster",
    " biopic": " true story",
    " kung fu": " martial arts",
    " ww2": " world war ii",
}


class Match(NamedTuple):
    """A line of the search box's list, and the row to like or the filter to add."""

    line: str
    choice: int | FilterRule


class _Hit(NamedTuple):
    """A label that matches. The fields are in the order that ranks it."""

    is_person: bool
    is_partial: bool
    obscurity: float
    column: str
    name: str


class _Offer(NamedTuple):
    is_exact: bool
    match: Match


class _LabelIndex:
    """One column's labels, with how well known the items of each are."""

    def __init__(self, catalogue: Catalogue, column: str, monitor: Monitor) -> None:
        labels = catalogue.labels(column, monitor)
        self.column, self.labels, self.names = column, labels, labels.names
        self.is_people = "people" in meanings(column)
        self.texts = [spaced(name) for name in labels.names]
        votes = catalogue.numbers(catalogue.roles.votes) if catalogue.roles.votes else None
        self.fame = labels.counts.astype(np.float64)
        if votes is not None:
            each = np.repeat(np.nan_to_num(votes), np.diff(labels.indptr))
            self.fame += np.bincount(labels.indices, each, len(labels.names))

    def find(self, typed: str) -> list[tuple[bool, int]]:
        """The labels with a word that `typed` begins, each with whether it is the whole name."""
        if self.is_people:  # one item by a person is found as that item
            return [
                (text.endswith(typed), place)
                for place, text in enumerate(self.texts)
                if typed in text and self.labels.counts[place] > 1
            ]
        forms = {typed, typed + "s", typed.removesuffix("s"), re.sub("ies$", "y", typed)}
        names = {form.replace(" ", "") for form in forms}
        return [
            (is_name, place)
            for place, text in enumerate(self.texts)
            if (is_name := text.replace(" ", "") in names)
            or typed in text
            or any(f"{form} " in f"{text} " for form in forms)
        ]


class WordSearch:
    """A search index over a table's items, labels and descriptions.

    Making one reads all of those, so do that off the GUI thread.
    """

    def __init__(self, catalogue: Catalogue, monitor: Monitor) -> None:
        self._catalogue, self._items = catalogue, Finder(catalogue, monitor)
        skipped = {catalogue.series_column, age_column(catalogue), *catalogue.number_columns}
        columns = [
            name
            for name in catalogue.label_columns
            if name not in skipped and not catalogue.is_yes_or_no(name)
        ]
        self._labels = [_LabelIndex(catalogue, name, monitor) for name in columns[:_MOST_COLUMNS]]
        plots = catalogue.description_column
        self._plots = [*map(fold, catalogue.table.cells(plots).each(monitor))] if plots else []
        self._for_children = suitable_for_children(catalogue)

    def find(self, typed: str, monitor: Monitor) -> list[Match]:
        """The items and rules that `typed` may mean.

        Items come first, unless it is the whole name of a label and does not start the title of
        a famous item. So "heist" leads with the theme, and "alien" with the film.
        """
        found = self._items.find(typed, monitor)
        offers = self._offers(typed, monitor)[:MOST_RULES]
        items = [Match(line, row) for row, line in found[: MOST_FOUND - len(offers) // 2]]
        is_title = bool(found) and self._items.starts_famous_title(typed, found[0][0])
        leading = [one.match for one in offers if one.is_exact and not is_title]
        return [*leading, *items, *(one.match for one in offers if one.match not in leading)]

    def _offers(self, typed: str, monitor: Monitor) -> list[_Offer]:
        whole = _FILLERS.sub("", spaced(typed)) or spaced(typed)
        if whole.isascii() and (len(whole) <= _FEWEST_LETTERS or whole in (" the", " and")):
            return []
        offers = self._label_offers(whole, monitor)
        if not any(one.is_exact for one in offers) and whole in _SYNONYMS:
            offers = self._label_offers(_SYNONYMS[whole], monitor) + offers
        if self._for_children and any(word.startswith(whole) for word in _CHILDREN):
            match = self._match(SUITABLE_FOR_CHILDREN, self._for_children)
            offers.insert(0, _Offer(whole in _CHILDREN, match))
        plot = self._plot_offer(whole.strip())
        return offers[: MOST_RULES - len(plot)] + plot

    def _label_offers(self, whole: str, monitor: Monitor) -> list[_Offer]:
        """Genres and themes before people. Within each, whole names and then the best known."""
        found, creator = [], self._catalogue.creator_column
        for index in self._labels:
            monitor.check()
            found += [
                _Hit(index.is_people, not is_exact, -index.fame[at], index.column, index.names[at])
                for is_exact, at in index.find(whole)
            ]
        found.sort()
        # The sample's Cast includes cameos, so an actor is taken from Starring where possible.
        vague = self._catalogue.table.captions
        sure = {hit.name for hit in found if hit.column not in {*vague, creator}}
        found = [hit for hit in found if hit.column not in vague or hit.name not in sure]
        if found and not (found[0].is_person or found[0].is_partial):
            # "Christmas" does not mean the actor, nor "French" the cell "English, French".
            found = [hit for hit in found if not hit.is_person and "," not in hit.name]
        people = [hit for hit in found if hit.is_person]
        offers: dict[tuple[str, bool], _Offer] = {}
        for hit in found:
            # An actor is offered once, from the column that has their best-known items.
            key = hit.name, hit.column == creator
            is_minor = hit.is_person and hit.obscurity > _MINOR_NAMESAKE * people[0].obscurity
            if len(offers) < MOST_RULES and key not in offers and not is_minor:
                clause = Clause.parse({"column": hit.column, "any": hit.name})
                title = f"Only {hit.name} ({spoken(self._catalogue, hit.column)})"
                match = self._match(title, [clause])
                offers[key] = _Offer(not hit.is_partial and hit == found[0], match)
        return list(offers.values())

    def _plot_offer(self, word: str) -> list[_Offer]:
        plots = [plot for plot in self._plots if word in plot] if terms_of(word) else []
        whole_word = re.compile(rf"\b{re.escape(word)}s?\b")
        inside = sum(not whole_word.search(plot) for plot in plots) if word.isascii() else 0
        share = _MOST_INSIDE_WORDS * (1 if len(word) < _LONG_WORD else 3)
        if len(plots) < 2 or inside > share * len(plots):
            return []
        column = self._catalogue.description_column
        clause = Clause.parse({"column": column, "contains": word})
        return [_Offer(False, self._match(f"Only with “{word}” in {column}", [clause]))]

    def _match(self, title: str, clauses: list[Clause]) -> Match:
        count = int(meeting(self._catalogue, clauses).sum())
        line = f"{title} · {counted(count, *self._catalogue.noun)}"
        return Match(line, FilterRule.make(where=clauses))


def with_filter(recipe: Recipe, rule: FilterRule, catalogue: Catalogue) -> Recipe:
    """`recipe` with one more filter.

    Filters must all hold, so "horror" and then "comedy" asks for horror comedies. But no film is
    by both Kubrick and Hitchcock: such a pair becomes one filter that takes either.
    """
    if rule in recipe.constraints:
        return recipe
    rules, new = list(recipe.constraints), rule.where[0]
    for place, other in enumerate(rules if len(rule.where) == 1 and new.any else ()):
        old = other.where[0] if isinstance(other, FilterRule) and len(other.where) == 1 else None
        if (
            old
            and old.any
            and old.column == new.column
            and not meeting(catalogue, [old, new]).any()
        ):
            rules[place] = FilterRule.make(where=[old.changed(any=old.any + (new.any or ()))])
            return recipe.changed(constraints=rules)
    return recipe.changed(constraints=[*rules, rule])
