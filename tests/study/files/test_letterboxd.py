import pytest

from submod_gui.study.dataset import Dataset
from submod_gui.study.files.letterboxd import letterboxd_csv
from submod_gui.study.recipe import Recipe
from submod_gui.study.research.running import run_recipe


@pytest.fixture
def exported(films):
    def lines(table, **keys):
        films.write_text(table, "utf-8")
        keys = {"order": {"rows": range(table.count("\n") - 1)}, **keys}
        recipe = Recipe.on(str(films), algorithms=[{"kind": "greedy"}], **keys)
        dataset = Dataset(recipe)
        result = run_recipe(dataset, recipe).entries[0].result
        return letterboxd_csv(dataset.catalogue, recipe, result).decode().splitlines()

    return lines


def test_titles_are_as_the_importer_matches_them(exported):
    titles = {
        "+1 (2013)": "+1,2013",
        '"Postman, The (Postino, Il) (1994)"': "The Postman,1994",
        '"Misérables, Les (1995)"': "Les Misérables,1995",
        '"Good, the Bad and the Ugly, The (1966)"': '"The Good, the Bad and the Ugly",1966',
        "(500) Days of Summer (2009)": "(500) Days of Summer,2009",
        "You Are (Not) Alone (Jo) (2007)": "You Are (Not) Alone,2007",
        '"""Crocodile"" Dundee (1986)"': r'"\"Crocodile\" Dundee",1986',
    }
    table = "".join(f"{title},Kind {n % 2}\n" for n, title in enumerate(titles))
    assert exported(f"title,genres\n{table}") == ["Title,Year", *titles.values()]


@pytest.mark.parametrize(
    ("heading", "cell", "header", "written"),
    [
        ("Const", "tt0133093", "imdbID", "tt0133093"),
        ("imdbId", "133093", "imdbID", "tt0133093"),
        ("URL", "https://www.imdb.com/title/tt0133093/?ref_=x", "imdbID", "tt0133093"),
        ("tmdbId", "603.0", "tmdbID", "603"),
        ("Letterboxd URI", "https://boxd.it/2a1m", "LetterboxdURI", "https://boxd.it/2a1m"),
        ("Director", "Ann Lee", "Directors", "Ann Lee"),
    ],
)
def test_an_id_is_given_for_each_film_that_has_one(heading, cell, header, written, exported):
    table = f"Title,Year,Genres,{heading}\nThe Matrix,1999,Action,{cell}\nOurs,2020,Drama,\n"
    assert exported(table) == [f"Title,Year,{header}", f"The Matrix,1999,{written}", "Ours,2020,"]


def test_parts_are_tags_and_other_numbers_are_no_ids(exported):
    table = "movieId,Title,Genres,IMDb votes\n1,A,x,7654321\n2,B,y,1234567\n"
    parts = {"count": 2, "names": ["Friday, late"], "held": {0: 1, 1: 0}}
    assert exported(table, parts=parts) == ["Title,Year,Tags", "B,,Friday late", "A,,Part 2"]
