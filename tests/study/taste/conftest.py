import numpy as np
import pytest

from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe

KINDS = ("Horror", "Comedy", "Western", "Musical")


@pytest.fixture(scope="session")
def world(tmp_path_factory):
    """Film i has the genre i % 4. The crowd goes by something else: its circle, i // 40.

    In each circle the first films are rated most. Nobody rated the last eight films.
    """
    folder, rng = tmp_path_factory.mktemp("world"), np.random.default_rng(0)
    films = [
        f"{1000 + i},Film {i},{1950 + i * 7 % 60},{KINDS[i % 4]},{90 + i % 31}" for i in range(168)
    ]
    (folder / "films.csv").write_text("\n".join(["movieId,Title,Year,Genres,Runtime", *films]))
    ratings = ["userId,movieId,rating"]
    for user in range(200):
        own = np.arange(160) // 40 == user % 4
        chance = np.where(own, 0.8 * 0.93 ** (np.arange(160) % 40), 0.02)
        for film in np.flatnonzero(rng.random(160) < chance):
            ratings.append(f"{user},{1000 + film},{rng.integers(3, 6) - 2 * (not own[film])}")
    (folder / "ratings.csv").write_text("\n".join(ratings))
    return folder


class Asker:
    def __init__(self, table, **source):
        self.recipe = Recipe.on(str(table), **source)
        self.dataset = Dataset(self.recipe)

    def __call__(self, *people, size=8, rules=(), taste=(), **keys):
        """A person is their likes, or their keys."""
        people = [one if isinstance(one, dict) else {"likes": one} for one in people]
        recipe = self.recipe.changed(
            taste={"people": people, **dict(taste)},
            constraints=[{"kind": "size", "max": size}, *rules],
            **{"algorithms": [{"kind": "greedy"}], **keys},
        )
        self.question = Question(self.dataset, recipe)
        self.audience = self.question.audience
        self.notes = " ".join(note.text for note in self.question.notes)
        self.result = self.question.solve(recipe.chosen)
        return self.result.items

    def titled(self, *titles):
        return [list(self.dataset.catalogue.titles).index(title) for title in titles]


@pytest.fixture(scope="session")
def asker():
    return Asker


@pytest.fixture(scope="session")
def crowd(world):
    return Asker(world / "films.csv", ratings=str(world / "ratings.csv"))


@pytest.fixture(scope="session")
def sample():
    return Asker("sample:films")
