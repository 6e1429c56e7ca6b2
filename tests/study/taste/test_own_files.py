"""People's own exports, and crowds that have no ratings."""

import zipfile

import pandas as pd
import pytest

from tests.shared import SHARED


@pytest.mark.parametrize("columns", [["userId", "movieId", "plays"], ["userId", "movieId"]])
@pytest.mark.parametrize("header", [True, False])
def test_a_crowd_may_be_play_counts_or_bare_pairs(world, asker, tmp_path, columns, header):
    ratings = pd.read_csv(world / "ratings.csv")
    ratings["plays"] = 10 ** ratings["rating"]
    ratings[columns].to_csv(path := tmp_path / "crowd.csv", index=False, header=header)
    films = asker(world / "films.csv", ratings=str(path))
    assert {item // 40 for item in films([41, 42], size=5)} == {1}
    votes = films.dataset.catalogue.numbers("Votes")
    assert votes[41] == (ratings["movieId"] == 1041).sum()
    assert votes[list(films())].min() > votes.mean()


def test_a_persons_file_takes_its_own_reading_and_columns(crowd, tmp_path):
    (path := tmp_path / "mine.txt").write_text("Mine\nWhat~Score~Fun\nFilm 80~1~5\nFilm 0~5~1")
    person = {"ratings": str(path), "reading": {"separator": "~", "header_row": 2}}
    for column, circle in (("Score", 0), ("Fun", 2)):
        items = crowd(person | {"columns": {"title": "What", "quality": column}}, size=3)
        assert {item // 40 for item in items} == {circle}


def test_what_a_letterboxd_archive_lists_as_watched_is_left_out(crowd, tmp_path):
    first = crowd([80], size=1)[0]
    with zipfile.ZipFile(path := tmp_path / "letterboxd.zip", "w") as archive:
        archive.writestr("watched.csv", f"Name\nFilm 80\nFilm {first}")
        archive.writestr("ratings.csv", "Name,Rating\nFilm 80,5")
    assert first not in crowd({"ratings": str(path)})


@pytest.mark.skipif(not SHARED.exists(), reason="../shared is absent")
def test_the_shared_exports_match_the_sample(sample):
    def matched(name):
        items = sample({"ratings": str(SHARED / "layouts" / "taste" / name)})
        return len(sample.audience.members[0].export.opinions), items

    names = "nested-id.json", "episodes.csv", "viewing-history.csv"
    assert [matched(name)[0] for name in names] == [12, 0, 8]
    assert sample.titled("Aliens")[0] in sample(sample.titled("Alien"))
    assert sample.titled("Aliens")[0] not in matched("unrated-diary.csv")[1]
