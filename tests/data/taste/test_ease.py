import numpy as np
import pytest

from submod_gui.data import Crowd, Ratings
from submod_gui.data.joins import completion
from submod_gui.data.taste import ease
from submod_gui.monitor import Monitor, Stopped

LIKES, WEIGHTS = np.array([3, 8]), np.ones((2, 1))


def crowd_of(stars):
    users, items = (side.astype(np.int32) for side in stars.nonzero())
    ratings = Ratings(users, items, stars[users, items].astype(np.float32))
    return Crowd(lambda: ratings, np.arange(stars.shape[1]))


def made_up(users=300, items=40):
    """Two kinds of user, who mostly rate the even or the odd items."""
    rng = np.random.default_rng(0)
    own = np.add.outer(np.arange(users), np.arange(items)) % 2 == 0
    return rng.integers(1, 6, own.shape) * (rng.random(own.shape) < np.where(own, 0.6, 0.1))


@pytest.mark.parametrize("most_exact", [2000, 0])
def test_scores_are_those_of_ease(monkeypatch, most_exact):
    monkeypatch.setattr(ease, "_MOST_EXACT_USERS", most_exact)
    rated = made_up() > 0
    liking = 1.0 * rated  # where all stars are equal, each is a full like
    inverse = np.linalg.inv(liking.T @ liking + 300 * np.eye(40))
    expected = -inverse[LIKES].sum(axis=0) / inverse.diagonal()
    scores = ease.EaseModel(crowd_of(4 * rated), Monitor()).scores(LIKES, WEIGHTS)[:, 0]
    assert np.delete(scores[:-1], LIKES) == pytest.approx(np.delete(expected, LIKES), abs=1e-4)
    assert scores[-1] == 0  # the item that nobody rated


def test_a_low_rank_keeps_the_kinds_apart_and_can_be_stopped(monkeypatch):
    monkeypatch.setattr(ease, "_MOST_EXACT_USERS", 0)
    monkeypatch.setattr(ease, "_RANK", 4)
    scores = ease.EaseModel(crowd_of(made_up()), Monitor()).scores(np.array([2, 8]), WEIGHTS)[:-1]
    assert scores[::2].min() > scores[1::2].max()
    monitor = Monitor(lambda *_: monitor.stop())
    with pytest.raises(Stopped):
        ease.EaseModel(crowd_of(made_up()), monitor)


def test_the_scale_of_the_stars_does_not_matter():
    five, hundred = (ease.EaseModel(crowd_of(made_up() * top), Monitor()) for top in (1, 20))
    assert five.scores(LIKES, WEIGHTS) == pytest.approx(hundred.scores(LIKES, WEIGHTS), abs=1e-5)


def test_taste_vectors_begun_on_some_users_fit_all_as_well(monkeypatch):
    rng = np.random.default_rng(0)
    users, items = rng.integers(0, 200, 12_000), rng.integers(0, 60, 12_000)
    stars = 3 + (rng.normal(size=(200, 2))[users] * rng.normal(size=(60, 2))[items]).sum(axis=1)

    def error():
        model = completion.complete(users, items, stars, (200, 60), rank=4)
        return np.std(model.predict(users, items) - stars)

    whole = error()
    monkeypatch.setattr(completion, "_SKETCH_RATINGS", 3000)
    assert whole != error() < 1.25 * whole < stars.std() / 2
