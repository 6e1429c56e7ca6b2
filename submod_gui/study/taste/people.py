"""A recipe's people, and recipes in which they have changed."""

from collections.abc import Sequence
from itertools import count

from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.taste import OpinionKey, Person

ME = "Me"
_JUST_ME = Person(name=ME)  # made once, since every row that is painted asks who is shown


def people_of(recipe: Recipe) -> list[Person]:
    """Everyone, each with a name. The recipe's `like` is a person too, and comes first."""
    like = recipe.like
    people = [Person(likes=like.rows)] if like.rows and like.strength else []
    people += recipe.taste.people
    for place, person in enumerate(people):
        if not person.name.strip():
            people[place] = person.changed(name=_unused_name(people, is_first=place == 0))
    return people


def people_shown(recipe: Recipe) -> list[Person]:
    """The people on the For card, which shows "Me" where the recipe has nobody."""
    return people_of(recipe) or [_JUST_ME]


def _unused_name(people: Sequence[Person], is_first: bool = False) -> str:
    taken = {person.name for person in people}
    guests = (f"Guest {number}" if number > 1 else "Guest" for number in count(1))
    return ME if is_first and ME not in taken else next(n for n in guests if n not in taken)


def with_people(recipe: Recipe, people: Sequence[Person]) -> Recipe:
    """The recipe with `people` in place of everyone, including the person from its `like` key."""
    if list(people) == [_JUST_ME]:
        people = []
    like: dict[str, object] = {"like": {}} if recipe.like.rows else {}
    return recipe.changed(taste=recipe.taste.changed(people=people), **like)


def with_guest(recipe: Recipe) -> Recipe:
    """The recipe with one more person, who has no likes yet."""
    people = people_shown(recipe)
    return with_people(recipe, [*people, Person(name=_unused_name(people))])


def with_person(recipe: Recipe, place: int, person: Person | None) -> Recipe:
    """The person at `place` replaced, or removed if `person` is None."""
    people = people_shown(recipe)
    place = min(place, len(people) - 1)
    people[place : place + 1] = [] if person is None else [person]
    return with_people(recipe, people)


def person_at(recipe: Recipe, place: int) -> Person:
    """The person at `place` on the For card, or the last one if there are fewer."""
    people = people_shown(recipe)
    return people[min(place, len(people) - 1)]


def marked(recipe: Recipe, place: int, rows: Sequence[int], mark: OpinionKey | None) -> Recipe:
    """`rows` liked, disliked, seen or unmarked by the person at `place`."""
    return with_person(recipe, place, person_at(recipe, place).marking(rows, mark))


def opinion(recipe: Recipe, place: int, rows: Sequence[int]) -> OpinionKey | None:
    """What the person at `place` has said of all of `rows`."""
    marks = person_at(recipe, place).marks
    return next((key for key, held in marks.items() if rows and set(rows) <= set(held)), None)
