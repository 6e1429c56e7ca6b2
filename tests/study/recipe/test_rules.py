import pytest

from submod_gui.errors import InputError
from submod_gui.study import wording
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe, presets
from submod_gui.study.recipe.rules import FilterRule
from tests.shared import SHARED, needs_shared

GAMES = """Name,Category,Min players,Max players,Playing time,Co-op,Rating
Azul,Abstract,2,4,45,no,7.8
"Dune, Boxed Set",Sci-Fi|War,2,6,180,no,8.1
Émigré,,3,5,0,yes,6.5
Hanabi,Cards,2,5,25,yes,7.0
Root,War,2,,90,no,8.0
"""


def asked(table, *rules, **keys):
    recipe = Recipe.on(str(table), constraints=rules, **keys)
    return Question(Dataset(recipe), recipe)


def picked(question):
    rows = list(question.solve(question.recipe.chosen).items)
    return rows, lambda column: question.catalogue.numbers(column)[rows]


@pytest.fixture
def games(tmp_path):
    (tmp_path / "games.csv").write_text(GAMES, "utf-8")
    return tmp_path / "games.csv"


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ([{"column": "Category", "any": ["war", "Cards"]}], [1, 3, 4]),
        ([{"column": "Category", "none": ["War"]}], [0, 2, 3]),
        ([{"column": "Min players", "max": 5}, {"column": "max players", "min": 5}], [1, 2, 3]),
        ([{"column": "Max players", "any": [4, 6]}], [0, 1]),
        ([{"column": "Max players", "none": [5]}], [0, 1, 4]),
        ([{"column": "Playing time", "max": 45}], [0, 3]),
        ([{"column": "Name", "lacks": "BOXED SET"}], [0, 2, 3, 4]),
        ([{"column": "Name", "contains": "emigre"}], [2]),
        ([{"column": "Name", "any": ["dune, boxed set"]}], [1]),
        ([{"column": "Category", "lacks": "a"}], [2]),
        ([{"column": "Co-op", "any": [True]}], [2, 3]),
        ({"column": "Co-op", "any": "no"}, [0, 1, 4]),
    ],
)
def test_a_condition_finds_its_items(games, where, rows):
    assert asked(games, {"kind": "filter", "where": where}).eligible_rows.tolist() == rows


@pytest.mark.parametrize(
    ("clause", "cause"),
    [
        ({"column": "Categry", "any": ["War"]}, "clause 2 .*'Categry'.*Did you mean 'Category'"),
        ({"column": "Category", "any": ["Wra"]}, "clause 2 .*'Category'.*Did you mean 'War'"),
        ({"column": "Category", "min": 3}, "clause 2 .*'Category' has no numbers"),
        ({"column": "Rating"}, "where.1: The clause on 'Rating' needs one test, but has none"),
        ({"column": "Rating", "min": 1, "any": [2]}, "where.1: .* but has any and min"),
        ({"column": "Rating", "min": 3, "max": 2}, "where.1: .* starts at 3, past its end 2"),
        ({"column": "Name", "contain": "a"}, "where.1: .*Did you mean 'contains'"),
        ({"column": "Name", "any": []}, "where.1.any: should be a list of one or more"),
        ({"any": ["War"]}, "where.1: The key 'column' is missing"),
    ],
)
def test_a_malformed_condition_names_its_clause(games, clause, cause):
    with pytest.raises(InputError, match=cause):
        asked(games, {"kind": "count", "min": 1, "where": [{"column": "Rating", "min": 0}, clause]})


def test_a_least_and_a_most_of_one_thing_are_offered_as_one_rule(games):
    offer = FilterRule.offers(asked(games).catalogue)[-1]
    assert offer.title == "Only games for so many players…"
    assert asked(games, offer.rule).eligible_rows.tolist() == [1, 2, 3]


def test_a_length_of_0_is_unknown_and_not_free(games):
    question = asked(games, {"kind": "budget", "column": "Playing time", "limit": 100})
    assert 2 not in question.eligible_rows
    assert any(note.rows == (2,) and "no Playing time" in note.text for note in question.notes)


def test_a_cult_night_is_offered_for_films_alone(tmp_path):
    rows = "".join(f"Book {n},Writer {n},{1950 + n},{3 + n / 40},{200 + n}\n" for n in range(40))
    (tmp_path / "books.csv").write_text("Title,Author,Year,Rating,Pages\n" + rows)
    offered = presets.starting_points(Dataset(Recipe.on(str(tmp_path / "books.csv"))).catalogue)
    assert [preset.title for preset in offered] == ["A book club's year", "One book a decade"]


def test_cells_read_as_people_write_them(tmp_path):
    rows = "".join(
        f'T{n},Drama,2.34311e+06,78.3333333333,"[0.1, {n}, 3]",00{n}\n' for n in range(9)
    )
    (tmp_path / "t.csv").write_text("Title,Genre,Votes,Score,Taste,Code\n" + rows)
    catalogue = Dataset(Recipe.on(str(tmp_path / "t.csv"))).catalogue
    cells = [wording.cell(catalogue, name, 7) for name in ("Votes", "Score", "Taste", "Code")]
    assert cells == ["2,343,110", "78.33", "3 numbers", "007"]


@pytest.mark.full_search
def test_ten_hours_of_the_sample_are_filled_with_a_few_good_films():
    budget = {"kind": "budget", "column": "Runtime", "limit": 600}
    goal = {"kind": "quality_variety", "weight": "Runtime"}
    rows, values = picked(
        asked("sample:films", {"kind": "size", "max": 20}, budget, objective=goal)
    )
    assert 4 <= len(rows) <= 7 and 570 <= values("Runtime").sum() <= 600
    assert values("Rating").min() > 4 and values("Votes").min() > 20


@needs_shared
def test_a_film_clubs_rules():
    question = asked(
        SHARED / "data" / "imdb-top-1000.csv",
        {"kind": "size", "min": 8, "max": 8},
        {"kind": "filter", "where": [{"column": "Runtime", "max": 130}]},
        {"kind": "category_limits", "column": "Director", "default_max": 1},
        {
            "kind": "count",
            "min": 2,
            "where": [{"column": "Genre", "any": ["Animation", "Biography"]}],
        },
        {"kind": "count", "min": 3, "where": [{"column": "Released_Year", "max": 1969}]},
    )
    (rows, values), cell = picked(question), question.catalogue.table.cell
    assert len({cell("Director", row) for row in rows}) == len(rows) == 8
    assert values("Runtime").max() <= 130 and (values("Released_Year") < 1970).sum() >= 3
    assert (
        sum("Animation" in cell("Genre", r) or "Biography" in cell("Genre", r) for r in rows) >= 2
    )
