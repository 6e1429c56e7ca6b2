"""The reshaping steps: what each does, and when it is applied unasked."""

import json

import pytest

import submod_gui as sm
from submod_gui.data import Catalogue, ReadOptions, read_text
from submod_gui.data.reshaping.steps import proposed_steps, suggested_step
from submod_gui.data.table import ReshapeStep
from submod_gui.errors import InputError
from submod_gui.study.recipe.source import Reading
from tests.data.making import FILMS_CSV, as_csv, note_with, rows_of

TITLES = ["Red Ash", "Old Birch", "The Cedar", "Elm Walk", "Fir Hill", "Gum Tree", "Ivy", "Oak"]
SCORES = [[5, 4, 5], [2, 1, ""], [4, "", 5], [1, 2, 2], [5, 5, 4], ["", 2, 1], [4, 4, 4], [3, 2, 3]]


def sheet(headings, cells):
    return as_csv(
        [["Title", *headings], *([t, *row] for t, row in zip(TITLES, cells, strict=True))]
    )


def ballot(heading):
    stamps = [f"2030/03/0{day} 7:10:05 PM" for day in (1, 2, 3)]
    rows = zip(stamps, ["Ana", "Bo", "Cy"], *SCORES, strict=True)
    return as_csv([["Timestamp", "Name", *map(heading.format, TITLES)], *rows])


def stepped(text, *steps):
    return read_text(text, ReadOptions(steps=tuple(ReshapeStep(*step) for step in steps)))


RECORDS = [{"title": title, "year": 1990 + n, "score": n} for n, title in enumerate(TITLES)]
GUESSED = {
    "members": (sheet(["Ana", "Bo", "Cy"], SCORES), ["scores"]),
    "members as scores": (sheet(["Ana's score", "Bo's score", "Cy's score"], SCORES), ["scores"]),
    "grid": (ballot("Keen? [{}]"), ["transpose", "scores"]),
    "grid with totals": (
        ballot("Keen? [{}]") + "Total,0" + ",12" * 8,
        ["transpose", "keep", "scores"],
    ),
    "plain form": (ballot("{}"), ["transpose", "scores"]),
    "people as rows": (
        as_csv([["Name", *TITLES], *([who, *["Yes", "Maybe"] * 4] for who in ("Ana", "Bo"))]),
        ["transpose", "scores"],
    ),
    "playlists": (json.dumps([{"name": "Late", "items": RECORDS}]), ["unnest"]),
    "inner list": (
        json.dumps([{"user": "A", "seen": RECORDS[:5]}, {"user": "B", "seen": RECORDS[5:]}]),
        ["unnest"],
    ),
    "split titles": (
        json.dumps([{("movie", "show")[n % 2]: one} for n, one in enumerate(RECORDS)]),
        ["merge"] * 3,
    ),
    "side by side": (
        sheet(
            ["Year", "", "Facts", ""], [[1990 + n, "", *["Seen", 8] * (n < 2)] for n in range(8)]
        ),
        ["keep"],
    ),
}
LEFT_ALONE = {
    "films": FILMS_CSV,
    "flavours": sheet(
        ["Smoky", "Sweet", "Malty"], [[n % 5 + 1, 5 - n // 2, n * 3 % 4 + 2] for n in range(8)]
    ),
    "rooms": sheet(["Bedrooms", "Baths", "Floors"], [[n % 4 + 2] * 3 for n in range(8)]),
    "own average": sheet(["Ana", "Bo", "Cy", "Average rating"], [[*r, 3.5] for r in SCORES]),
    "flags": sheet(["Vegan", "Spicy", "Warm"], [["yes", "no", "no"], ["no", "yes", "yes"]] * 4),
    "a form of reviews": as_csv(
        [["Timestamp", "Film", "Rate [Plot]", "Rate [Music]", "Rate [Cast]", "Overall rating"]]
        + [["2030/03/01 7:10:05 PM", title, 1, 2, 3, 4] for title in TITLES]
    ),
    "spacer": sheet(
        ["Year", "", "Seen by", "Note"], [[1990, "", "Al", "ok"]] + [[1991, "", "", ""]] * 7
    ),
    "genres": json.dumps([{"Nimi": t, "g": [{"id": 1, "name": t}] * 2} for t in TITLES]),
}


@pytest.mark.parametrize("case", GUESSED)
def test_strong_evidence_reshapes_unasked_and_says_so(case):
    text, kinds = GUESSED[case]
    table = read_text(text)
    assert [step.kind for step in table.reading.steps] == kinds
    assert [*Catalogue(table).titles] == TITLES
    assert any(note.decisive for note in table.notes)
    again = read_text(text, Reading.parse(Reading.of(table).as_json()).options)
    assert (again.fingerprint, Reading.of(again)) == (table.fingerprint, Reading.of(table))
    assert not any(note.decisive for note in again.notes)
    assert stepped(text).fingerprint != table.fingerprint


@pytest.mark.parametrize("case", LEFT_ALONE)
def test_weak_evidence_changes_nothing(case):
    assert read_text(LEFT_ALONE[case]).reading.steps == ()


@pytest.mark.parametrize("case", ["members", "grid"])
def test_a_list_from_scores_is_the_best_scored(case, tmp_path):
    (path := tmp_path / "club.csv").write_text(GUESSED[case][0])
    items = sm.load(path)
    assert items.frame["Mean score"].tolist()[:3] == [4.67, 1.5, 4.5]
    assert items.frame["Votes"].tolist()[:3] == [3, 2, 2]
    picks = items.pick(4, algorithms=[{"kind": "greedy"}], bound=False)
    assert sorted(picks.rows) == [0, 2, 4, 6]


def test_a_recipe_for_the_table_as_it_is_keeps_its_meaning(tmp_path):
    (path := tmp_path / "club.csv").write_text(GUESSED["members"][0])
    assert [*sm.load(path, columns={"quality": "Ana"}).frame] == ["Title", "Ana", "Bo", "Cy"]


def test_answers_and_ticks_are_scores():
    answers = [["Yes", "Maybe", "no"], ["YES", "yes", "ask Bo"], *[["No", "maybe", ""]] * 6]
    table = stepped(sheet(["Ana", "Bo", "Cy"], answers), ("scores", ("ana", "Bo", "Cy")))
    assert table.cells("Mean score")[:3] == ["0.5", "1", "0.25"]
    assert note_with(table, "'ask Bo'").rows == (1,)
    assert Catalogue(table).roles.categories == ()
    answers[1][2] = "yes"
    assert read_text(sheet(["Ana", "Bo", "Cy"], answers)).score_columns == ("Ana", "Bo", "Cy")
    ticks = stepped(sheet(["Ana", "Bo"], [["x", ""], ["x", "x"]] * 4), ("scores", ("Ana", "Bo")))
    assert ticks.cells("Mean score")[:2] == ["0.5", "1"]


def test_rankings_become_borda_counts():
    ranks = [[1, 1, 2], [2, 3, 1], [3, 2, 3], [4, "", 4], ["", 4, ""], *[["", "", ""]] * 3]
    table = stepped(sheet(["Ana", "Bo", "Cy"], ranks), ("scores", ("Ana", "Bo", "Cy")))
    assert table.cells("Mean score")[:6] == ["3.67", "3", "2.33", "0.6667", "0.3333", "0"]
    assert note_with(table, "1 is best")


def test_reviews_are_combined_only_when_asked():
    text = "Wine,Review,Score,Price\n" + "".join(
        f"{wine},Tastes of {fruit} and a little of oak.,{score},{price}\n"
        for wine, price in (("Clos", 12), ("Mas", 9))
        for fruit, score in (("plums", 4), ("figs", price % 5), ("tar", ""))
    )
    assert suggested_step(read_text(text), is_rated=True) == ReshapeStep("combine", ("Wine",))
    assert suggested_step(read_text(FILMS_CSV), is_rated=True) is None
    wines = Catalogue(stepped(text, ("combine",)))
    assert wines.item(0) == {
        "title": "Clos",
        "year": None,
        "categories": [],
        "numbers": {"Score": 3, "Price": 12, "Votes": 2},
    }
    assert wines.table.cell("Review", 1).count("Tastes") == 3


def test_a_log_of_plays_is_rated_by_its_counts():
    log = "Track,Artist,ms played\nUp,Al,10\nUp,Bo,20\nup,Al,35\n,Al,1\n,Al,2"
    songs = Catalogue(stepped(log, ("combine",)))
    assert rows_of(songs.table)[:2] == [["Up", "Al", "45", "2"], ["Up", "Bo", "20", "1"]]
    assert (songs.size, songs.roles.quality) == (4, "Times")


def test_merging_joins_words_and_fills_blanks():
    text = "First,Last,Year,Made\nAl,Gant,,1990\nBo,,1991,1999\nCy,Cy,1992,"
    table = stepped(text, ("merge", ("First", "Last"), "Name"), ("merge", ("Year", "Made")))
    assert table.names == ("Name", "Year")
    assert rows_of(table) == [["Al Gant", "1990"], ["Bo", "1991"], ["Cy", "1992"]]


def test_a_table_on_its_side_is_turned():
    text = "Film,Heat,Up,Jaws\nYear,1995,2009,1975\nGenre,Crime,Comedy,Horror"
    as_it_is = read_text(text)
    films = Catalogue(read_text(text, ReadOptions(steps=proposed_steps(as_it_is, "transpose"))))
    assert (films.titles[1], films.years[1], films.categories.of(1)) == ("Up", 2009, ["Comedy"])


def test_opening_a_list_repeats_the_outer_fields():
    lists = [{"name": "Late", "tracks": [{"name": "Up"}, {"name": "Off"}]}, {"name": "None"}]
    table = stepped(json.dumps(lists), ("unnest",))
    assert (table.names, rows_of(table)) == (
        ("name", "name (outer)"),
        [["Up", "Late"], ["Off", "Late"]],
    )
    assert note_with(table, "Left out 1 row with no list")


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (("keep", ("Titel",)), "Did you mean 'Title'"),
        (("scores", ("Genres",)), "no scores in 'Genres'"),
        (("unnest", ("Genres",)), "holds no JSON lists"),
        (("merge", ("Title",)), "two or more"),
        (("merge",), "Choose the columns"),
        (("pivot",), "pivot"),
    ],
)
def test_a_step_that_cannot_apply_names_the_cause(step, cause):
    with pytest.raises(InputError, match=cause):
        stepped(FILMS_CSV, step)


def test_a_table_can_be_read_past_a_second_header():
    text = "Title,Year\nHeat,1995\nUp,2009\nJaws,1975\n\nName,Rating\nAl,3\nBo,4\n"
    assert read_text(text).size == 3
    table = read_text(text, ReadOptions(to_end=True))
    assert (table.size, table.reading.to_end) == (6, True)
