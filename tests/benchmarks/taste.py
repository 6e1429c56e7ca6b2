"""How well the lists suit people, and how fast: python -m tests.benchmarks.taste NAME...

The names are the functions in `BENCHMARKS`. docs/taste-method.md describes each measure. Lists
are Greedy's, which the window shows first. With --best they are the final ones, which is slower.
"""

import itertools
import resource
import sys
import tempfile
import threading
import time
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

from submod_gui.monitor import Monitor, Stopped
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from tests.shared import SHARED

LOVED, LIKED, FEWEST_LOVED = 4, 3.5, 20
FAVOURITES = ("Spirited Away", "Blade Runner", "Amélie")
# The folder, its items, its crowd, the column that links them, and how many are held out at once.
CROWDS = {
    "MovieLens": ("movielens-small", "movies.csv", "ratings.csv", "movieId", 100),
    "Last.fm": ("lastfm", "artists.csv", "plays.csv", "artistId", 300),
}
ALGORITHM = "best" if "--best" in sys.argv else "greedy"
REPORTED = {"MovieLens": (0, 1), "Last.fm": (0,)}
TUNING = {"MovieLens": (2, 3, 4), "Last.fm": (1,)}


class Fold:
    """A crowd without some of its users, whose loved items are then to be found."""

    def __init__(self, crowd, number):
        folder, items_file, crowd_file, key, held_out = CROWDS[crowd]
        items_path = SHARED / "data" / folder / items_file
        ratings, self.items = pd.read_csv(items_path.with_name(crowd_file)), pd.read_csv(items_path)
        rows = pd.Index(self.items[key]).get_indexer(ratings[key])
        stars = np.zeros((ratings["userId"].max() + 1, len(self.items)), np.float32)
        stars[ratings["userId"], rows] = ratings.get("rating", LOVED)  # to play is to like
        keen = np.flatnonzero((stars >= LOVED).sum(axis=1) >= FEWEST_LOVED)
        held = np.random.default_rng(0).permutation(keen)[number * held_out :][:held_out]
        rng = np.random.default_rng(number)
        self.loved = [rng.permutation(np.flatnonzero(stars[u] >= LOVED)).tolist() for u in held]
        with tempfile.TemporaryDirectory() as temporary:
            path = Path(temporary, crowd_file)
            ratings[~ratings["userId"].isin(held)].to_csv(path, index=False)
            self.recipe = Recipe.on(str(items_path), ratings=str(path))
            self.dataset = Dataset(self.recipe)
        self.liked = sparse.csc_array(np.delete(stars, held, axis=0) >= LIKED, dtype=np.float64)
        self.fans = self.liked.sum(axis=0)
        gram = (self.liked @ self.liked.T).toarray()
        self.inverse = np.linalg.inv(gram + 300 * np.eye(len(gram)))
        self.own = self.liked.T.multiply(self.liked.T @ self.inverse).sum(axis=1)

    def ease(self, told):
        """Steck's scores, by Woodbury's identity, and owing nothing to the product's code."""
        return self.liked.T @ (self.inverse @ self.liked[:, told].sum(axis=1)) / (1 - self.own)

    def submod(self, *people, size=10, variety=0.5):
        return ask(self.dataset, self.recipe, people, size, variety, kind=ALGORITHM)[1].items


@cache
def folds(crowd, numbers):
    return [Fold(crowd, number) for number in numbers]


def top(scores, told, size=10):
    scores = scores.astype(float)
    scores[told] = -np.inf
    return np.argsort(-scores, kind="stable")[:size].tolist()


def ask(dataset, recipe, likes, size, variety=0.5, on_list=None, kind="best"):
    recipe = recipe.changed(
        taste={"people": [{"likes": own} for own in likes]},
        objective={"kind": "quality_variety", "variety": variety},
        constraints=[{"kind": "size", "max": size}],
        algorithms=[{"kind": kind}],
    )
    question = Question(dataset, recipe)
    return question, question.solve(recipe.chosen, on_list=on_list)


def report(title, counts, rival):
    """`counts` has a row for each case: the hits of the most liked items, the rival and Submod."""
    popular, theirs, ours = np.array(counts).T
    error = np.std(ours - theirs) / np.sqrt(len(ours)) / theirs.mean()
    print(
        f"{title} ({len(ours)} cases): most liked {popular.mean():.2f}, {rival} "
        f"{theirs.mean():.2f}, Submod {ours.mean():.2f}, {ours.mean() / theirs.mean():.1%} "
        f"± {error:.1%}"
    )


def hits(crowd, users, told_counts=(3, 5)):
    """Of ten items, how many a held-out user went on to love. None stands for half their likes."""
    for count in told_counts:
        counts = []
        for fold in folds(crowd, users[crowd]):
            for loved in fold.loved:
                told = loved[: count or len(loved) // 2]
                lists = top(fold.fans, told), top(fold.ease(told), told), fold.submod(told)
                counts.append([len(set(loved) & set(one)) for one in lists])
        report(f"{crowd}, from {count or 'half the'} likes", counts, "EASE")


def movielens(users=REPORTED):
    hits("MovieLens", users, (3, 5, None))


def lastfm(users=REPORTED):
    hits("Last.fm", users)


def themes(users=REPORTED, draws=10):
    """Like three of a genre's 40 best-known films. The share of ten picks that have the genre."""
    number = users["MovieLens"][0]
    fold, rng = folds("MovieLens", users["MovieLens"])[0], np.random.default_rng(number)
    genres = fold.items["genres"].str.get_dummies().drop(columns=["(no genres listed)", "IMAX"])
    shares = {}
    for genre in genres.sum().sort_values(ascending=False).index:
        has = genres[genre].to_numpy()
        cases = [rng.choice(top(fold.fans * has, [], 40), 3, False).tolist() for _ in range(draws)]
        lists = [(top(fold.ease(told), told), list(fold.submod(told))) for told in cases]
        shares[genre] = np.mean([[has[one].mean() for one in pair] for pair in lists], axis=0)
    print(", ".join(f"{genre} {ours:.0%}" for genre, (_, ours) in shares.items()))
    for name, count in (("The ten commonest genres", 10), ("All genres", None)):
        ease, ours = np.mean(list(shares.values())[:count], axis=0)
        print(f"{name}: EASE {ease:.0%}, Submod {ours:.0%} on theme")


def pairs(users=REPORTED, partners=2):
    """Two users tell ten likes each. Of five films, how many both went on to love."""
    counts = []
    for fold in folds("MovieLens", users["MovieLens"]):
        for step, at in itertools.product(range(1, 1 + partners), range(len(fold.loved))):
            one, other = fold.loved[at], fold.loved[at - step]
            told = one[:10] + other[:10]
            product = fold.ease(one[:10]).clip(0) * fold.ease(other[:10]).clip(0)
            ours = fold.submod(one[:10], other[:10], size=5)
            lists = top(fold.fans, told, 5), top(product, told, 5), ours
            counts.append([len(set(one) & set(other) & set(found)) for found in lists])
    report("Joint hits", counts, "the product of EASE's scores")


def features():
    """Hits with no crowd: only each film's genres, year, rating and votes."""
    fold = folds("MovieLens", REPORTED["MovieLens"])[0]
    table = fold.dataset.catalogue.table
    names = ("title", "genres", "Rating", "Votes")
    text = pd.DataFrame({name: list(table.cells(name)) for name in names}).to_csv(index=False)
    recipe = Recipe.on("pasted:", pasted=text)
    dataset, found = Dataset(recipe), []
    for loved in fold.loved:
        banned = recipe.changed(
            constraints=[{"kind": "size", "max": 10}, {"kind": "banned", "rows": loved[:5]}],
            algorithms=[{"kind": ALGORITHM}],
        )
        lists = (
            Question(dataset, banned).solve(banned.chosen),
            ask(dataset, recipe, [loved[:5]], 10, kind=ALGORITHM)[1],
        )
        found.append([len(set(loved) & set(result.items)) for result in lists])
    print("From five, the ordinary list and the personal one:", np.mean(found, axis=0))


def tuning():
    """The main measures on the users that the parameters were chosen on."""
    for measure in (movielens, lastfm, themes, pairs):
        measure(TUNING)


def groups(users=REPORTED):
    """One user, with three of the taste least like theirs, for a list of eight.

    A pick serves the one if EASE ranks it among their first hundred, and is their own if it also
    ranks higher for them than for any of the three.
    """
    fold = folds("MovieLens", users["MovieLens"])[0]
    loved = fold.loved

    def ranks(people):
        return np.array([np.argsort(top(fold.ease(own), own, None)) for own in people])

    first = (ranks(own[:10] for own in loved) < 100).astype(int)
    common = first @ first.T
    trios = {
        "Three with parts of one user's likes": lambda u: [loved[u][at:30:3] for at in range(3)],
        "Three nearest users": lambda u: [loved[v][:10] for v in np.argsort(-common[u])[:3]],
    }
    for name, trio in trios.items():
        served, own_picks = [], []
        for one in range(50):
            people = [*trio(common[one].argmin()), loved[one][:10]]
            *theirs, own = ranks(people)[:, fold.submod(*people, size=8)]
            served.append((own < 100).sum())
            own_picks.append((own < np.minimum(np.min(theirs, axis=0), 100)).sum())
        print(f"{name}. Groups in which 0, 1, 2… of 8 picks:")
        print(f"  serve the one {np.bincount(served)}, are their own {np.bincount(own_picks)}")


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


BENCHMARKS = (movielens, lastfm, themes, pairs, groups, features, tuning, sample, large)

if __name__ == "__main__":
    for name in [one for one in sys.argv[1:] if one != "--best"] or [
        "movielens",
        "themes",
        "pairs",
        "sample",
    ]:
        {one.__name__: one for one in BENCHMARKS}[name]()
