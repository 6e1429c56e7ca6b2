"""A saved project keeps its meaning, and no figure of it is shown unless it is still true."""

import json

import pytest

from submod_gui import __version__
from submod_gui.data.inference import roles
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import Project, load_project, save_project
from submod_gui.study.files.reopening import reopened
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.research.running import run_recipe
from submod_gui.study.results.answer import make_answer

SIZE = [{"kind": "size", "max": 4}]
GREEDY = [{"kind": "greedy"}]
HEAVY_A = "from,to,weight\nA,B,9\nA,C,9\nD,B,1\n"
HEAVY_D = "from,to,weight\nA,B,1\nD,C,7\nD,B,8\n"


def save(table, **keys):
    recipe = Recipe.on(str(table), **keys)
    dataset, path = Dataset(recipe), table.with_suffix(".submod")
    answer = make_answer(Question(dataset, recipe), Monitor(), lambda _: None)
    history = (run_recipe(dataset, recipe),)
    project = Project(recipe, answer.result, history, scored_on=answer.scored_on)
    save_project(project, dataset.catalogue, path)
    return path, answer.result


def reopen(path, seconds=None):
    """The project, and every answer that the window would show for it."""
    project, dataset = reopened(load_project(path), Monitor())
    project, shown = project.matched_to(dataset.catalogue), []
    question, kept = Question(dataset, project.recipe), project.chosen
    last = make_answer(
        question, Monitor(), shown.append, kept, seconds, project.near, project.scored_on
    )
    return project, [*shown, last]


def edit_json(path, change):
    change(content := json.loads(path.read_text()))
    path.write_text(json.dumps(content))


def as_format_1(content, *lacking):
    content["format"] = 1
    for key in ("release", "reading", "features", "tables", "is_scored", *lacking):
        del content["project"][key]


@pytest.fixture
def cut(tmp_path):
    (nodes := tmp_path / "nodes.csv").write_text("Name,Kind\nA,x\nB,y\nC,x\nD,y\n")
    (edges := tmp_path / "edges.csv").write_text(HEAVY_A)
    objective, one = {"kind": "cut", "edges": str(edges)}, [{"kind": "size", "max": 1}]
    path, result = save(nodes, objective=objective, constraints=one)
    assert (result.items, result.value, result.upper_bound) == ((0,), 18, 18)
    return path, edges


def test_an_unchanged_project_shows_what_was_saved(cut):
    project, answers = reopen(cut[0])
    assert not project.notes and not project.history[0].outdated
    assert all(one.result == project.chosen and not one.rescoring for one in answers)


@pytest.mark.parametrize("is_old", [False, True])
def test_a_list_is_scored_afresh_when_its_edges_have_changed(cut, run_json, is_old):
    path, edges = cut
    edges.write_text(HEAVY_D)
    if is_old:
        edit_json(path, as_format_1)
    project, answers = reopen(path)
    assert is_old or (
        "edges.csv has changed" in project.notes[0].text and project.history[0].outdated
    )
    assert {(one.result.items, one.result.value) for one in answers} == {((0,), 1)}
    assert {one.result.upper_bound for one in answers} == {None, 15}
    assert (
        answers[-1].better.result.items == (3,) and "was 18, and is now 1" in answers[0].rescoring
    )
    assert reopen(path, seconds=0.01)[1][-1].result.value == 15
    printed = run_json(path, "--saved")
    (result,) = printed["results"]
    assert (result["rows"], result["gains"], result["upper_bound"]) == ([0], [1], 15)
    assert "A better list scores 15" in printed["notes"][-1]


def test_a_bound_goes_even_where_the_lists_own_score_is_unchanged(cut):
    path, edges = cut
    edges.write_text(HEAVY_A + "D,C,40\n")
    answer = reopen(path)[1][-1]
    assert (answer.result.value, answer.result.upper_bound) == (18, 49)


def test_a_bound_that_an_earlier_release_stored_is_worked_out_again(films, run_json):
    path, result = save(films, constraints=SIZE, algorithms=GREEDY)
    edit_json(path, as_format_1)
    edit_json(path, lambda content: content["project"]["chosen"].update(upper_bound=result.value))
    (printed,) = run_json(path, "--saved")["results"]
    assert printed["rows"] == list(result.items) and printed["guarantee"] == result.guarantee
    assert printed["upper_bound"] > result.value * 1.001


def test_a_list_is_scored_afresh_when_someones_ratings_are_replaced(films):
    def rate(rows):
        ratings.write_text("Title,Rating\n" + "".join(f"Film {row} é,9\n" for row in rows), "utf-8")

    ratings = films.with_name("mine.csv")
    rate([1, 2, 3])
    taste = {"people": [{"ratings": str(ratings)}], "rewatch": True}
    path, result = save(films, constraints=SIZE, taste=taste, algorithms=GREEDY)
    rate([50, 60, 70, 80])
    project, (*_, answer) = reopen(path)
    assert "mine.csv has changed" in project.notes[0].text and answer.result.items == result.items
    assert answer.result.value == pytest.approx(answer.question.problem.value(result.items))
    assert answer.result.value < result.value and answer.better


def test_saved_roles_outlast_a_change_of_detection(films, monkeypatch, run_json):
    path, result = save(films, constraints=SIZE, algorithms=GREEDY)
    monkeypatch.setattr(roles, "find_categories", lambda _: ("Language",))
    project, (*_, answer) = reopen(path)
    assert answer.question.catalogue.roles.categories == ("Genres",)
    assert (answer.result, answer.rescoring) == (result, "")
    assert "would now take Language as the categories" in project.new_guess.text
    guessed = Dataset(project.recipe.changed(**project.new_guess.keys))
    assert guessed.catalogue.roles.categories == ("Language",)
    assert run_json(path)["results"][0]["value"] == pytest.approx(result.value)


def test_a_new_column_is_offered_and_not_imposed(films):
    path, result = save(films, constraints=SIZE, algorithms=GREEDY)
    header, *rows = films.read_text("utf-8").splitlines()
    lines = [f"{header},Embedding", *(row + row[row.index(',"') :] for row in rows)]
    films.write_text("\n".join(lines), "utf-8")
    project, (*_, answer) = reopen(path)
    assert not project.notes and not project.history[0].outdated
    assert (answer.result.items, answer.result.value) == (result.items, result.value)
    assert "compare items by" in project.new_guess.text


def test_the_saved_reading_is_used_where_detection_would_differ(films):
    body = films.read_text("utf-8")
    films.write_text(
        f"{body}\n\nName,Kind\n" + "".join(f"N{n},k{n % 2}\n" for n in range(9)), "utf-8"
    )
    path, result = save(films, reading={"header_row": 123}, constraints=SIZE, algorithms=GREEDY)
    edit_json(path, lambda content: content.pop("reading"))
    project, (*_, answer) = reopen(path)
    assert (answer.question.catalogue.size, answer.result, project.notes) == (9, result, ())
    assert "read the file in another way" in project.new_guess.text


def test_a_file_saved_again_in_another_encoding_is_detected_afresh(films):
    text = films.read_text("utf-8")
    films.write_text(text, "cp1252")
    path, result = save(films, constraints=SIZE, algorithms=GREEDY)
    films.write_text(text.replace("Film 9 ", "Film nine "), "utf-8")
    project, (*_, answer) = reopen(path)
    assert answer.question.catalogue.titles[0] == "Film 0 é" and project.new_guess is None
    assert answer.result.items == result.items


def test_a_project_of_release_1_0_keeps_the_title_column_that_its_items_show(films):
    path, _ = save(films, columns={"title": "Language"}, constraints=SIZE, algorithms=GREEDY)
    edit_json(path, lambda content: as_format_1(content, "headings", "roles"))
    edit_json(path, lambda content: content.pop("columns"))
    assert reopen(path)[1][-1].question.catalogue.roles.title == "Language"


@pytest.mark.parametrize(
    "change",
    [
        lambda content: content.update(format=99),
        lambda content: content.update(mood="calm"),
        lambda content: content["constraints"].append({"kind": "weather"}),
        lambda content: content["project"].update(colours=[]),
        lambda content: content["project"]["chosen"].update(applause=3),
        lambda content: content["project"].update(release=f"1{__version__}", items=3),
    ],
)
def test_a_project_from_a_newer_release_says_so(cut, change):
    edit_json(cut[0], change)
    with pytest.raises(InputError, match="Open it with a newer Submod") as caught:
        load_project(cut[0])
    assert "damaged" not in str(caught.value)


def test_a_personal_project_of_format_1_gains_no_theme(films):
    path, _ = save(films, constraints=SIZE, algorithms=GREEDY, taste={"people": [{"likes": [1]}]})
    assert load_project(path).recipe.taste.theme
    edit_json(path, as_format_1)
    assert not load_project(path).recipe.taste.theme


@pytest.mark.parametrize("header_row", [2, 5])
def test_a_project_of_release_1_0_keeps_the_sections_that_it_read_as_one(tmp_path, header_row):
    lines = ["META", "key;value", "budget;100", "PROJECTS", "project_id;cost;votes;name"]
    lines += [f"{n};{10 * n};{n};Plan {n}" for n in range(1, 9)]
    lines += ["VOTES", "voter_id;vote", *(f"{100 + n};1,{2 + n % 6}" for n in range(12))]
    (table := tmp_path / "town.pb").write_text("\n".join(lines))
    reading, last = {"to_end": True, "header_row": header_row}, len(lines) - header_row - 1
    rules = [*SIZE, {"kind": "pinned", "rows": [last]}]
    path, result = save(table, reading=reading, constraints=rules, algorithms=GREEDY)
    edit_json(path, lambda content: as_format_1(content, "headings", "roles"))
    edit_json(path, lambda content: content.pop("reading"))
    project, (*_, answer) = reopen(path)
    assert (answer.result.items, project.notes) == (result.items, ())
    assert len(project.history[0].entries) == 1
