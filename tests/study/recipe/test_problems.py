"""Graphs, set systems, matrices and elections, from their files to their values."""

import json

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from submod_gui import core
from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice, Recipe
from submod_gui.study.recipe.default_recipe import default_recipe
from submod_gui.study.results import explain, overview
from tests.shared import SHARED, needs_shared
from tests.test_docs import blocks

BENCHMARKS = SHARED / "data" / "benchmarks"
PEOPLE = "Name,Skills\nAnn,a|b\nBob,b|c|d\nCy,e\nDi,\n"
ELECTION = """META
key;value
budget;100
vote_type;approval
PROJECTS
project_id;cost;name
1;50;Benches
2;50;Trees
7;50;Library
VOTES
voter_id;vote
10;1,2
11;1,2
12;2,1
13;7
"""


@pytest.fixture
def write(tmp_path):
    def file(text, name="given.csv"):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return file


def asked(table, **keys):
    recipe = Recipe.on(table, **keys)
    return Question(Dataset(recipe), recipe)


def opened(table, **keys):
    plain = Recipe.on(str(table))
    recipe = default_recipe(plain, Dataset(plain).catalogue).changed(**keys)
    return Question(Dataset(recipe), recipe)


def solved(question, kind="best"):
    result = question.solve(AlgorithmChoice.of(kind))
    return result, {question.catalogue.titles[row] for row in result.items}


def singles(question):
    return [question.problem.value([row]) for row in range(question.catalogue.size)]


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("from,to\nAnn,Bob\nBob,Cy\n", {"Ann": 1, "Bob": 2, "Cy": 1}),
        ("Ann,Bob\nBob,Cy\nCy,Ann\nCy,Di\n", {"Ann": 2, "Bob": 2, "Cy": 3, "Di": 1}),
        (
            "Id,Target,Source,Type,Weight\n0,a,b,Undirected,2.5\n1,a,a,Undirected,9\n",
            {"a": 2.5, "b": 2.5},
        ),
        ("a;b;0,5\nb;c;1,5\nc;a;2\n", {"a": 2.5, "b": 2, "c": 3.5}),
        ("# A graph\n# FromNodeId\tToNodeId\n0\t10\n0\t2\n2\t10\n", {"0": 2, "2": 2, "10": 2}),
        ("4 3\n1 2 1\n2 3 5\n3 1 1\n", {"1": 2, "2": 6, "3": 6, "4": 0}),
        ("1 2\n2 3\n3 1\n", {"1": 2, "2": 2, "3": 2}),
    ],
)
def test_an_edge_list_opens_as_its_nodes(write, text, weights):
    question = opened(write(text, "graph.txt"))
    assert dict(zip(question.catalogue.titles, singles(question), strict=True)) == weights


@pytest.mark.parametrize(
    "text",
    [
        "Title,Director\nAlien,Scott\nHeat,Mann\n",
        "From,To,Airline,Price\nOslo,Rome,SAS,90\nRome,Oslo,ITA,80\n",
        "The Thing\nThe Fly\nFly Away\n",
        "x,y\n1,2\n2,1\n3,3\n",
        "0.5,1.5\n1.5,0.5\n2.5,0.5\n",
        "Title,From,To\nFriends,1994,2004\nLost,2004,2010\n",
    ],
)
def test_other_tables_open_as_they_are(write, text):
    plain = Recipe.on(write(text))
    assert default_recipe(plain, Dataset(plain).catalogue) == plain


def test_a_cut_names_items_by_title(write):
    edges = write("from,to,weight\nann,Bob,2\nBob,Cy,3\nBob,Ann,1\n", "edges.csv")
    question = asked(write(PEOPLE), objective={"kind": "cut", "edges": edges})
    assert singles(question) == [3, 6, 3, 0]
    assert any("same nodes: 1 edge" in note.text for note in question.notes)
    result, _ = solved(question)
    assert result.value == 6 == pytest.approx(result.upper_bound)
    directed = {"kind": "cut", "edges": edges, "directed": True}
    assert singles(asked(write(PEOPLE), objective=directed)) == [2, 4, 0, 0]


def test_coverage_weighs_labels(write):
    goal = {"kind": "coverage", "column": "Skills"}
    assert singles(asked(write(PEOPLE), objective=goal)) == [2, 3, 1, 0]
    weights = write("label,weight\nA,5\nb,0.5\ne,7\nunused,3\n", "weights.csv")
    question = asked(write(PEOPLE), objective=goal | {"weights": weights})
    assert singles(question) == [5.5, 2.5, 7, 0] and question.problem.value([0, 1]) == 7.5
    assert any("no weight for 2 labels" in note.text for note in question.notes)


@pytest.mark.parametrize(
    "text",
    [
        "0,1,2,6\n1,0,3,4\n2,3,0,5\n6,4,5,0\n",
        ",0,1,2,3\n0,0,1,2,6\n1,1,0,3,4\n2,2,3,0,5\n3,6,4,5,0\n",
        "Ann,Bob,Cy,Di\n0,1,2,6\n1,0,3,4\n2,3,0,5\n6,4,5,0\n",
        ",Di,Bob,Cy,Ann\nBob,4,0,3,1\nAnn,6,1,2,0\nCy,5,3,0,2\nDi,0,4,5,6\n",
        "who,Ann,Bob,Cy,Di\nAnn,0,,,\nBob,1,0,,\nCy,2,3,0,\nDi,6,4,5,0\n",
        "from,to,km\nAnn,Bob,1\nAnn,Cy,2\nAnn,Di,6\nBob,Cy,3\nDi,Bob,4\nCy,Di,5\n",
    ],
)
def test_a_matrix_is_read_in_any_layout(write, text):
    feature = {"kind": "matrix", "table": write(text, "d.csv"), "distance": True}
    question = asked(write(PEOPLE), features=[feature], objective={"kind": "facility_location"})
    distances = np.array([[0, 1, 2, 6], [1, 0, 3, 4], [2, 3, 0, 5], [6, 4, 5, 0]])
    assert (question.similarity(core.Monitor()).within(range(4)) == 6 - distances).all()


def test_a_labelled_matrix_opens_by_itself(write):
    question = opened(write(",Oslo,Bonn,Rome\nOslo,0,10,20\nBonn,10,0,11\nRome,20,11,0\n"))
    assert solved(question)[1] == {"Bonn"}


@pytest.mark.parametrize(
    ("use", "text", "cause"),
    [
        ("edges", "from,to,weight\nAnn,Bob,1\nBob,Cy,-2\n", "from 'Bob' to 'Cy' is -2"),
        ("edges", "from,to,weight\nAnn,Bob,1\nBob,Cy,much\n", "'much'"),
        ("edges", "from,to\nAnn,Bob\nBob,Zed\n", "'Zed'"),
        ("weights", "label,weight\na,1\nb,-3\n", "'b' is -3"),
        ("matrix", "1,0,0,0\n0,1,-1,0\n0,0,1,0\n0,0,0,1\n", "from 'Bob' to 'Cy' is -1"),
        ("matrix", "1,0,0,0,0,0\n0,1,0,0,0,0\n", "one of each for the 4"),
    ],
)
def test_a_fault_in_the_second_table_is_named(write, use, text, cause):
    other = write(text, "other.csv")
    keys = {
        "edges": {"objective": {"kind": "cut", "edges": other}},
        "weights": {"objective": {"kind": "coverage", "column": "Skills", "weights": other}},
        "matrix": {"features": [{"kind": "matrix", "table": other}]},
    }
    with pytest.raises(InputError, match=cause):
        asked(write(PEOPLE), **keys[use])


def test_an_election_opens_with_its_budget_and_either_goal(write):
    path = write(ELECTION, "town.pb")
    result, titles = solved(opened(path))
    assert (result.value, titles) == (6, {"Benches", "Trees"})
    result, titles = solved(opened(path, objective={"kind": "coverage", "column": "voters"}))
    assert result.value == 4 and "Library" in titles


def test_a_graph_is_explained_and_mapped(write):
    question, monitor = opened(write("from,to\na,b\nb,c\nc,d\nd,e\n")), core.Monitor()
    result = solved(question)[0]
    assert "adds" in explain.why_this(question, result, result.items[0], monitor)
    assert np.isfinite(overview.item_map(question, monitor).points).all()


def test_coverage_is_mapped_by_what_each_item_covers(write):
    question = opened(
        write(ELECTION, "town.pb"), objective={"kind": "coverage", "column": "voters"}
    )
    points = overview.item_map(question, core.Monitor()).points
    assert np.isfinite(points).all() and len(np.unique(points, axis=0)) == question.catalogue.size


def test_ratings_take_their_share_of_facility_location(ask):
    means, covers = [], []
    for share in (0, 0.5, 1):
        goal = {"kind": "facility_location", "quality": share}
        question = ask({"kind": "size", "max": 8}, objective=goal)
        items, quality = solved(question, "greedy")[0].items, question.catalogue.quality()
        means.append(quality[list(items)].mean())
        covers.append(ask(objective={"kind": "facility_location"}).problem.value(items))
    assert means[0] < means[1] < means[2] == pytest.approx(np.sort(quality)[-8:].mean())
    assert min(covers[:2]) > covers[2]


def test_counting_by_length_fills_an_evening_with_good_films():
    goal = {"kind": "quality_variety", "weight": "Runtime"}
    rules = [{"kind": "size", "max": 20}, {"kind": "budget", "column": "Runtime", "limit": 600}]
    question = asked("sample:movies", objective=goal, constraints=rules)
    result, catalogue = solved(question)[0], question.catalogue
    rows = list(result.items)
    assert 4 <= len(rows) <= 7 and catalogue.numbers("Runtime")[rows].sum() >= 570
    assert catalogue.quality()[rows].min() > np.quantile(catalogue.quality(), 0.95)
    assert result.guarantee is None


def optimum(name):
    return json.loads((BENCHMARKS / "optima.json").read_text())[name]


@needs_shared
@pytest.mark.parametrize("name", ["G1.txt", "G14.txt"])
def test_a_public_graph(name):
    question = opened(BENCHMARKS / name, constraints=[])
    result, titles = solved(question, "greedy")
    edges = [line.split() for line in (BENCHMARKS / name).read_text().splitlines()[1:]]
    assert question.catalogue.size == 800
    assert result.value == sum((a in titles) != (b in titles) for a, b, _ in edges)
    assert 0.95 * optimum(name) < result.value <= optimum(name)


@needs_shared
def test_a_public_election():
    path, best = BENCHMARKS / "wieliczka-2023.pb", optimum("wieliczka-2023.pb")
    assert solved(opened(path))[0].value == best["votes"]
    covering = opened(path, objective={"kind": "coverage", "column": "voters"})
    assert covering.problem.value(range(64)) == 6586
    assert 0.9 < solved(covering, "greedy")[0].value / best["voters_covered"] <= 1


@needs_shared
def test_a_public_median_problem(write, tmp_path):
    (size, _, picks), *edges = np.loadtxt(BENCHMARKS / "pmed1.txt", dtype=int).tolist()
    lengths = np.zeros((size, size))
    for one, other, length in edges:
        lengths[one - 1, other - 1] = lengths[other - 1, one - 1] = length
    distances = shortest_path(lengths)
    np.savetxt(tmp_path / "d.csv", distances, "%d", ",")
    question = asked(
        write("Name\n" + "".join(f"Town {n}\n" for n in range(size))),
        features=[{"kind": "matrix", "table": str(tmp_path / "d.csv"), "distance": True}],
        objective={"kind": "facility_location"},
        constraints=[{"kind": "size", "max": picks}],
    )
    cost = size * (distances.max() - solved(question)[0].value)
    assert cost == pytest.approx(optimum("pmed1.txt"))


def test_the_examples_in_the_manual(write, run_json):
    exec(blocks("objectives.md", "python")[0], {})
    write("Town\nOslo\nBonn\nRome\n", "towns.csv")
    write("from,to,km\nOslo,Bonn,10\nBonn,Rome,11\nOslo,Rome,20\n", "km.csv")
    recipe = write(blocks("objectives.md", "json")[0], "recipe.json")
    assert run_json(recipe)["results"][0]["titles"] == ["Bonn"]
