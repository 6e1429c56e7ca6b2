"""How personal the lists are, and how fast: python -m tests.benchmarks.taste NAME..."""

import resource
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd

from submod_gui.monitor import Monitor, Stopped
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from tests.shared import SHARED

MOVIELENS = SHARED / "data" / "movielens-small"
LOVED, FEWEST_LOVED, HELD_OUT = 4, 20, 100
REPORTED_FOLDS, TUNING_FOLDS = (0, 1), (2, 3, 4)
FAVOURITES = ("Spirited Away", "Blade Runner", "Amélie")


class Fold:
    """MovieLens without a hundred of its users, whose loved films are then to be found."""

    def __init__(self, number):
        ratings, films = (pd.read_csv(MOVIELENS / f"{name}.csv") for name in ("ratings", "movies"))
        rows = pd.Index(films["movieId"]).get_indexer(ratings["movieId"])
        stars = np.zeros((ratings["userId"].max() + 1, len(films)), np.float32)
        stars[ratings["userId"], rows] = ratings["rating"]
        keen = np.flatnonzero((stars >= LOVED).sum(axis=1) >= FEWEST_LOVED)
        held = np.random.default_rng(0).permutation(keen)[number * HELD_OUT :][:HELD_OUT]
        self.rng = np.random.default_rng(number)
        self.loved = [np.flatnonzero(stars[user] >= LOVED) for user in held]
        with tempfile.TemporaryDirectory() as folder:
            crowd = Path(folder, "ratings.csv")
            ratings[~ratings["userId"].isin(held)].to_csv(crowd, index=False)
            self.recipe = Recipe.on(str(MOVIELENS / "movies.csv"), ratings=str(crowd))
            self.dataset = Dataset(self.recipe)
        self.liked = (np.delete(stars, held, axis=0) >= 3.5).astype(np.float64)
        self.solved = np.linalg.solve(
            self.liked @ self.liked.T + 300 * np.eye(len(self.liked)), self.liked
        )
        self.own = (self.liked * self.solved).sum(axis=0)

    def cases(self, half):
        """What each user tells, and what they keep back."""
        for loved in map(self.rng.permutation, self.loved):
            count = len(loved) // 2 if half else 5
            yield loved[:count].tolist(), set(loved[count:].tolist())

    def popular(self, told):
        return top(self.liked.sum(axis=0), told)

    def ease(self, told, size=10):
        """Steck's formula, by Woodbury's identity, and owing nothing to the product's code."""
        return top(self.liked[:, told].sum(axis=1) @ self.solved / (1 - self.own), told, size)

    def submod(self, told, variety=0.5):
        return ask(self.dataset, self.recipe, [told], 10, variety)[1].items


def top(scores, told, size=10):
    scores[told] = -np.inf
    return np.argsort(-scores, kind="stable")[:size].tolist()


def ask(dataset, recipe, likes, size, variety=0.5, on_list=None):
    recipe = recipe.changed(
        taste={"people": [{"likes": own} for own in likes]},
        objective={"kind": "quality_variety", "variety": variety},
        constraints=[{"kind": "size", "max": size}],
    )
    question = Question(dataset, recipe)
    return question, question.solve(recipe.chosen, on_list=on_list)


def hits(folds=REPORTED_FOLDS):
    """Of ten films, how many a held-out user went on to love."""
    found = {}
    for fold in map(Fold, folds):
        methods = {
            "The most liked": fold.popular,
            "EASE": fold.ease,
            "Submod, variety 0": lambda told, fold=fold: fold.submod(told, 0),
            "Submod, variety ½": fold.submod,
        }
        for half in (False, True):
            for told, kept in fold.cases(half):
                for name, method in methods.items():
                    found.setdefault((name, half), []).append(len(kept & set(method(told))))
    for (name, half), counts in found.items():
        ease = np.array(found["EASE", half])
        error = np.std(counts - ease) / np.sqrt(len(ease)) / ease.mean()
        print(
            f"{name}, from {'half' if half else 'five'}: {np.mean(counts):.2f}, "
            f"{np.mean(counts) / ease.mean():.0%} ± {error:.0%} of EASE"
        )


def features():
    """The same with no crowd: only each film's genres, year, rating and votes."""
    fold = Fold(REPORTED_FOLDS[0])
    table = fold.dataset.catalogue.table
    names = ("title", "genres", "Rating", "Votes")
    text = pd.DataFrame({name: list(table.cells(name)) for name in names}).to_csv(index=False)
    recipe = Recipe.on("pasted:", pasted=text)
    dataset, found = Dataset(recipe), []
    for told, kept in fold.cases(half=False):
        banned = recipe.changed(
            constraints=[{"kind": "size", "max": 10}, {"kind": "banned", "rows": told}]
        )
        lists = (
            Question(dataset, banned).solve(recipe.chosen),
            ask(dataset, recipe, [told], 10)[1],
        )
        found.append([len(kept & set(result.items)) for result in lists])
    print("From five, the ordinary list and the personal one:", np.mean(found, axis=0))


def tuning():
    """The same on the users that the model's numbers were chosen on."""
    hits(TUNING_FOLDS)


def groups():
    """One user, with three of the taste least like theirs. By EASE, a pick is the one's if it
    ranks higher for them than for any of the three, and among their first hundred."""
    fold = Fold(REPORTED_FOLDS[0])
    loved = [fold.rng.permutation(own).tolist() for own in fold.loved]

    def ranks(people):
        return np.array([np.argsort(fold.ease(own, None)) for own in people])

    first = (ranks(own[:10] for own in loved) < 100).astype(int)
    common = first @ first.T
    trios = {
        "Three with parts of one user's likes": lambda u: [loved[u][at:30:3] for at in range(3)],
        "Three nearest users": lambda u: [loved[v][:10] for v in np.argsort(-common[u])[:3]],
    }
    for name, trio in trios.items():
        named, by_ease = [], []
        for one in range(50):
            people = [*trio(common[one].argmin()), loved[one][:10]]
            question, result = ask(fold.dataset, fold.recipe, people, 8)
            whom = map(question.audience.whom, result.items)
            named.append(sum(names.endswith(("Guest 3", "Everyone")) for names in whom))
            *theirs, own = ranks(people)[:, result.items]
            by_ease.append((own < np.minimum(np.min(theirs, axis=0), 100)).sum())
        print(f"{name}. Groups in which the one gets 0, 1, 2… of 8 picks:")
        print(f"  by the For column {np.bincount(named)}, by EASE {np.bincount(by_ease)}")


def sample():
    """The list for three favourites, and the time from a like to its list."""
    recipe = Recipe.on("sample:films")
    dataset = Dataset(recipe)
    catalogue = dataset.catalogue

    def timed(*likes):
        """Milliseconds to the first list that is shown, and to the last with its bound."""
        moments = [time.perf_counter()]
        ask(dataset, recipe, likes, 20, on_list=lambda _: moments.append(time.perf_counter()))
        return 1000 * (np.array([moments[1], time.perf_counter()]) - moments[0])

    known = np.argsort(-catalogue.numbers("Votes"))[:1000]
    likes = np.random.default_rng(0).choice(known, 20, replace=False).tolist()
    print("With no likes:", np.median([timed() for _ in range(5)], axis=0).round())
    first, *later = (timed(likes[: count + 1]) for count in range(len(likes)))
    print("The first like, which fits the crowd:", first.round())
    print("Later:", np.median(later, axis=0).round(), "at worst", np.max(later, axis=0).round())
    rows = [list(catalogue.titles).index(title) for title in FAVOURITES]
    question, result = ask(dataset, recipe, [rows], 10)
    for row in result.items:
        rating, votes = (catalogue.numbers(name)[row] for name in ("Rating", "Votes"))
        print(f"{catalogue.titles[row]}, {rating} by {votes:.0f}. {question.audience.reason(row)}")


def write_large(folder, count=10_000_000, users=70_000, items=10_000, kinds=50):
    """Made-up users who mostly rate, and rate well, the films of their own kind."""
    rng, path = np.random.default_rng(0), Path(folder, "ratings.csv")
    lines = (f"{item},Film {item} ({1950 + item % 70}),Drama" for item in range(items))
    Path(folder, "movies.csv").write_text("\n".join(["movieId,title,genres", *lines]))
    for number, some in enumerate(np.split(np.arange(users), 20)):
        user = np.sort(rng.choice(some, count // 16))
        item = (items * rng.random(len(user)) ** 2).astype(int)
        own = rng.random(len(user)) < 0.3
        item[own] += user[own] % kinds - item[own] % kinds
        stars = np.clip(np.rint(2 * rng.normal(3.2 + own, 0.9)) / 2, 0.5, 5)
        frame = pd.DataFrame({"userId": user, "movieId": item, "rating": stars})
        frame = frame.drop_duplicates(["userId", "movieId"]).head(count // 20)
        frame["timestamp"] = rng.integers(8 * 10**8, 12 * 10**8, len(frame))
        frame.to_csv(path, mode="a", header=number == 0, index=False)
    return kinds


def large():
    """Ten million ratings, from the files to a personal list."""
    with tempfile.TemporaryDirectory() as folder:
        kinds, reports = write_large(folder), [time.perf_counter()]
        processor = time.process_time()
        monitor = Monitor(lambda *_: reports.append(time.perf_counter()))
        recipe = Recipe.on(folder, taste={"people": [{"likes": [507, 1007, 2007]}]})
        dataset = Dataset(recipe, monitor)
    print(f"{len(dataset.catalogue.table.crowd.ratings().users):,} ratings")
    read = time.perf_counter()
    result = Question(dataset, recipe, monitor).solve(recipe.chosen, monitor)
    print(f"Read in {read - reports[0]:.0f} s, then a list in {time.perf_counter() - read:.0f} s")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"{time.process_time() - processor:.0f} s of processor time, and {peak:.2f} GB at most")
    print(f"Longest wait for progress {np.diff(reports).max():.1f} s")
    print(f"{sum(row % kinds == 7 for row in result.items)} of 20 picks are of the likes' kind")
    monitor, started = Monitor(), time.perf_counter()
    threading.Timer(2, monitor.stop).start()
    try:
        Question(Dataset(recipe, previous=dataset), recipe, monitor)
    except Stopped:
        print(f"Stop took {time.perf_counter() - started - 2:.1f} s")


if __name__ == "__main__":
    benchmarks = {one.__name__: one for one in (hits, features, tuning, groups, sample, large)}
    for name in sys.argv[1:] or ["hits", "groups", "sample"]:
        benchmarks[name]()
