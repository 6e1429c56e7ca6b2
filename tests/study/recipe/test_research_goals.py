"""Feature-based goals, the log-determinant, targets and Euclidean features, through recipes."""

import numpy as np
import pandas as pd
import pytest

import submod_gui as sm
from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.nearest_sheet import nearest_sheet
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.goals import FeatureBasedGoal

FILMS = """Title,Year,Genres,Minutes,Plot,Fans
Alien,1979,Horror|Sci-Fi,117,a creature hunts a crew in space,1
Halloween,1978,Horror,91,a masked killer hunts a babysitter,2
Airplane!,1980,Comedy,88,a pilot with a fear of flying,50
Annie Hall,1977,Comedy|Romance,93,a comedian falls in love,
Shane,1953,Western,118,a gunfighter helps a farmer,1
"""
FEATURES = [
    {"kind": "tags", "columns": ["Genres"]},
    {"kind": "numbers", "columns": ["Minutes"]},
    {"kind": "text", "columns": ["Plot"]},
]
CLUB = "Film,Ana,Ben,Cy\nUp,Yes,Yes,No\nJaws,Yes,Yes,No\nHeat,Yes,Maybe,No\nRan,No,,Yes\n"


@pytest.fixture
def write(tmp_path):
    def file(text, name="films.csv"):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return file


def asked(table, objective, **keys):
    recipe = Recipe.on(table, objective=objective, **keys)
    assert Recipe.parse(recipe.as_json()) == recipe
    return Question(Dataset(recipe), recipe)


def covering(table, features=FEATURES, **goal):
    return asked(table, {"kind": "facility_location", **goal}, features=features)


def singles(question):
    return np.array([question.problem.value([row]) for row in range(question.catalogue.size)])


def notes(question):
    return " ".join(note.text for note in question.notes)


def test_features_are_numbers_and_labels_and_a_blank_is_0(write):
    question = asked(write(FILMS), {"kind": "feature_based", "columns": ["genres", "Fans"]})
    assert question.problem.value([0, 1, 3]) == pytest.approx(np.sqrt([2, 1, 1, 1, 3]).sum())
    assert "Given 0 for a blank in Fans: 1" in notes(question)
    with pytest.raises(InputError, match=r"Fans has 1, the first for “Airplane!”"):
        asked(write(FILMS.replace(",50", ",-50")), {"kind": "feature_based", "columns": "Fans"})


def test_the_fair_list_has_something_for_the_member_who_is_outvoted(write):
    recipe = Recipe.on(write(CLUB))
    goal = FeatureBasedGoal.fair_to_members(Dataset(recipe).catalogue)
    assert goal.columns == ("Ana", "Ben", "Cy")
    raw = asked(recipe.table, goal.changed(scores=False))
    assert raw.problem.value([2, 3]) == pytest.approx(np.log(2 * 1.5 * 2))
    bens_mean = 25 / 3
    fair = asked(recipe.table, goal).problem.value([2, 3])
    assert fair == pytest.approx(np.log(11 * (6 + bens_mean) * 11))
    assert 3 in sm.pick(recipe.table, 3, objective=goal.as_json()).rows
    assert FeatureBasedGoal.fair_to_members(Dataset(Recipe.on(write(FILMS))).catalogue) is None


def test_one_member_in_five_gets_one_pick_in_five():
    stars = pd.DataFrame([[5, 5, 5, 5, 1]] * 6 + [[1, 1, 1, 1, 5]] * 6, columns=[*"ABCDE"])
    goal = {"kind": "feature_based", "columns": [*"ABCDE"], "concave": "log", "scores": True}
    assert sum(row >= 6 for row in sm.pick(stars, 5, objective=goal).rows) == 1


def test_the_log_determinant_takes_its_alpha_and_sigma(write):
    goal = {"kind": "log_determinant", "alpha": 3, "sigma": 2}
    question = asked(write(FILMS), goal, features=FEATURES[:1])
    assert question.problem.value([1, 2]) == pytest.approx(np.log(16 - 9 * np.exp(-8)))


def test_targets_are_a_condition_and_weights_a_column(write):
    films, horror = write(FILMS), [{"column": "Genres", "any": ["Horror"]}]
    alike = covering(films).similarity(sm.core.Monitor()).within(range(5))
    assert singles(covering(films, targets=horror)) == pytest.approx(alike[:2].mean(axis=0))
    both = covering(films, targets=horror[0], weights="Fans")
    assert singles(both) == pytest.approx([1, 2] @ alike[:2] / 3)
    weighted = covering(films, weights="Fans")
    assert singles(weighted) == pytest.approx([1, 2, 50, 0, 1] @ alike / 54)
    assert "Left out of the targets for having no Fans" in notes(weighted)
    with pytest.raises(InputError, match="where Year is at least 2000 to cover"):
        covering(films, targets=[{"column": "Year", "min": 2000}])


def test_ratings_do_not_bring_in_items_that_are_unlike_the_targets():
    rng = np.random.default_rng(0)
    is_target = np.arange(600) % 40 == 0
    points = rng.normal(size=(600, 2)) + 30 * is_target[:, None]
    table = pd.DataFrame(points, columns=["x", "y"]).assign(Rating=9 - 3 * is_target)
    goal = {"kind": "facility_location", "quality": 0.3, "targets": {"column": "x", "min": 15}}
    features = [{"kind": "vector", "columns": ["x", "y"], "metric": "euclidean"}]
    picks = sm.pick(table, 3, objective=goal, features=features, columns={"quality": "Rating"})
    assert is_target[picks.rows].all()


def test_a_second_table_is_compared_by_the_same_features(write):
    films = write(FILMS)
    wishes = "plot,minutes,genres,Votes\na gunfighter helps a farmer,118,Western,1\n"
    assert singles(covering(films, targets=write(wishes, "a.csv")))[4] == pytest.approx(1)
    wishes += "a masked clown,90,Horror|Slasher,9\n"
    assert singles(covering(films, targets=write(wishes, "b.csv"), weights="Votes")).argmax() == 1


def test_a_second_table_without_the_features_names_items(write):
    films, named = write(FILMS), write("Title,Year\nShane,1953\nZelig,1983\n", "named.csv")
    question = covering(films, targets=named)
    assert singles(question)[4] == pytest.approx(1) and "such as “Zelig”" in notes(question)
    with pytest.raises(InputError, match="lacks Minutes and Plot"):
        covering(films, targets=write("Title,Genres\nZelig,Comedy\nRan,War\n", "other.csv"))


@pytest.mark.parametrize(
    "matrix",
    [
        "Depot,X,Y,Z,W,V\nB,8,7,1,3,3\nA,1,2,9,3,3\nC,5,5,5,3,3\n",
        "1,2,9,3,3\n8,7,1,3,3\n5,5,5,3,3\n",
    ],
)
def test_a_rectangular_matrix_has_a_column_for_each_target(write, matrix):
    depots = write("Name\nA\nB\nC\n")
    features = [{"kind": "matrix", "table": write(matrix, "km.csv"), "distance": True}]
    assert singles(covering(depots, features)) == pytest.approx(9 - np.array([18, 22, 21]) / 5)
    with pytest.raises(InputError, match="Only facility location"):
        asked(depots, {"kind": "graph_cut"}, features=features)


@pytest.mark.parametrize("shops", ["XY", "XYZ"])  # with three, the matrix happens to be square
def test_a_table_of_targets_weights_a_matrixs_columns_by_name(write, shops):
    km = pd.DataFrame({"Depot": [*"ABC"], "X": [1, 8, 5], "Y": [2, 7, 5], "Z": [9, 1, 5]})
    table = write(km[["Depot", *shops]].to_csv(index=False), "km.csv")
    demand = "Name,Demand\nY,3\nX,1\n" + "Z,0\n" * ("Z" in shops)
    question = covering(
        write("Name\nA\nB\nC\n"),
        [{"kind": "matrix", "table": table}],
        targets=write(demand, "shops.csv"),
        weights="Demand",
    )
    assert singles(question) == pytest.approx((km.X + 3 * km.Y) / 4)


def test_distance_tells_apart_three_clusters_on_one_ray_at_any_scale():
    rng = np.random.default_rng(0)
    points = np.repeat([[1, 1], [5, 5], [9, 9]], 20, axis=0) + rng.normal(size=(60, 2)) / 9
    features = [{"kind": "vector", "columns": ["x", "y"], "metric": "euclidean"}]
    keys = {"features": features, "objective": {"kind": "facility_location"}}
    small, large = (
        sm.pick(pd.DataFrame(moved, columns=["x", "y"]), 3, **keys)
        for moved in (points, 1e7 + 1e4 * points)
    )
    assert sorted(row // 20 for row in small.rows) == [0, 1, 2]
    assert small.value == pytest.approx(large.value) and small.value > 0.99 * small.upper_bound


def test_a_euclidean_block_leaves_the_other_blocks_similarity_as_it_was(write):
    films = write(FILMS)
    by_distance = {"kind": "vector", "columns": ["Minutes"], "metric": "euclidean", "weight": 1e-9}
    plain, mixed = (singles(covering(films, FEATURES + more)) for more in ([], [by_distance]))
    assert mixed == pytest.approx(plain)


def test_the_sheet_names_the_pick_that_stands_for_each_row(write):
    sheet = nearest_sheet(covering(write(FILMS), FEATURES[:1]), [2, 0])
    assert [row[2] for row in sheet.rows] == ["Alien", "Alien", *["Airplane!"] * 3]
    assert sheet.rows[1] == [1, "Halloween", "Alien", 0, pytest.approx(np.exp(0.5**0.5 - 1))]
