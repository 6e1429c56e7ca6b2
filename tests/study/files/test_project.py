import errno
import json
import os
import random
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from submod_gui.cli import main
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.files import migrations, reopening
from submod_gui.study.files.project import Project, load_project, save_project
from submod_gui.study.files.recipe_file import is_recipe_file
from submod_gui.study.recipe import FORMAT, Recipe
from submod_gui.study.research.running import run_recipe
from tests.shared import SHARED, needs_shared

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture
def saved(films, tmp_path):
    marks = [{"kind": "pinned", "rows": [3, 40]}, {"kind": "banned", "rows": [7]}]
    algorithms = [{"kind": "greedy"}, {"kind": "simultaneous_greedys", "solutions": [1, 2]}]
    recipe = Recipe.on(
        str(films),
        constraints=[{"kind": "size", "max": 5}, *marks],
        algorithms=algorithms,
        like={"rows": [9]},
    )
    dataset = Dataset(recipe)
    run = run_recipe(dataset, recipe)
    project, path = Project(recipe, run.entries[0].result, (run,)), tmp_path / "night.submod"
    save_project(project, dataset.catalogue, path)
    return project, dataset.catalogue, path


def reopened(path):
    project, dataset = reopening.reopened(load_project(path), Monitor())
    return project.matched_to(dataset.catalogue), dataset.catalogue


def test_a_project_reopens_whole_even_from_a_moved_folder(
    saved, tmp_path, tmp_path_factory, run_json
):
    project, _, path = saved
    again, _ = reopened(path)
    assert (again.recipe.problem_key, again.recipe.algorithms) == (
        project.recipe.problem_key,
        project.recipe.algorithms,
    )
    assert (again.chosen, again.history[0].entries) == (project.chosen, project.history[0].entries)
    moved = tmp_path.rename(tmp_path_factory.mktemp("elsewhere") / "folder")
    assert run_json(moved / path.name)["results"][0]["rows"] == list(project.chosen.items)


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_project_of_each_released_format_opens(version):
    project, catalogue = reopened(FIXTURES / f"format-{version}.submod")
    assert not project.notes
    assert [catalogue.titles[row] for row in project.recipe.pinned] == ["Film 3 é"]
    assert len(project.chosen.items) == 5 and [len(run.entries) for run in project.history] == [4]


def test_migrations_run_in_turn(tmp_path, monkeypatch):
    monkeypatch.setitem(migrations.MIGRATIONS, 0, lambda old: {"table": old["file"]})
    (tmp_path / "old.json").write_text('{"format": 0, "file": "sample:movies"}')
    assert load_project(tmp_path / "old.json").recipe == Recipe.on("sample:movies")


def test_marks_find_their_items_in_a_shuffled_table_and_lost_ones_are_named(saved, films, run_json):
    project, before, path = saved
    header, *rows = films.read_text("utf-8").splitlines()
    del rows[40]
    random.Random(0).shuffle(rows)
    films.write_text("\n".join([header, *rows]), "utf-8")
    again, catalogue = reopened(path)
    marks = (again.recipe.pinned, again.recipe.banned, again.recipe.like.rows)
    assert [[catalogue.titles[row] for row in some] for some in marks] == [
        ["Film 3 é"],
        ["Film 7 é"],
        ["Film 9 é"],
    ]
    assert again.chosen is None and "“Film 40 é”" in again.notes[1].text
    printed = run_json(path)
    assert printed["results"][0]["titles"][0] == "Film 3 é" and "Film 40 é" in printed["notes"][1]

    films.write_text("\n".join([header, *rows, before_row(before, 40)]), "utf-8")
    again, catalogue = reopened(path)
    titles = [catalogue.titles[row] for row in again.history[0].entries[0].result.items]
    assert again.history[0].outdated and titles == [before.titles[r] for r in project.chosen.items]


def test_parts_order_people_and_baseline_are_saved_and_follow_their_items(saved, films, capsys):
    project, before, path = saved
    items, (run,) = project.chosen.items, project.history
    people = (("Me", 0.9), ("Guest", 0.75))
    split = {"parts": (items[:2], items[2:]), "order": items[::-1]}
    result = replace(project.chosen, **split, people=people, baseline=1.5)
    run = replace(run, entries=(replace(run.entries[0], result=result),))
    save_project(Project(project.recipe, result, (run,)), before, path)
    assert reopened(path)[0].chosen == result
    assert main(["run", str(path), "--saved", "--json"]) == 0
    (printed,) = json.loads(capsys.readouterr().out)["results"]
    assert (printed["rows"], printed["order"]) == ([*items], [*items[::-1]])
    assert (printed["parts"], printed["baseline"]) == ([[*items[:2]], [*items[2:]]], 1.5)
    assert printed["people"] == [{"name": "Me", "share": 0.9}, {"name": "Guest", "share": 0.75}]

    header, *rows = films.read_text("utf-8").splitlines()
    films.write_text("\n".join([header, *reversed(rows)]), "utf-8")
    moved = reopened(path)[0].history[0].entries[0].result
    assert moved.order == tuple(119 - row for row in result.order)
    assert moved.parts == tuple(tuple(119 - row for row in part) for part in result.parts)


def before_row(catalogue, row):
    return ",".join(f'"{catalogue.table.cell(name, row)}"' for name in catalogue.table.names)


SONGS = "artist,song,year,genre\nTaio Cruz,Higher,2010,pop\nThe Saturdays,Higher,2010,pop\n"
FILMS = "Const,Title,Year,Genres\ntt0000011,Noise,2007,Drama\ntt0000012,Noise,2007,Drama\n"


def pin_then_edit(table, text, pin, edit):
    """The lines that are pinned and noted once the table's lines are edited, and what is said."""
    header, *lines = text.splitlines()
    (row,) = (row for row, line in enumerate(lines) if line.startswith(pin))
    table.write_text(text, "utf-8")
    recipe = Recipe.on(
        str(table), constraints=[{"kind": "pinned", "rows": [row]}], notes={row: "x"}
    )
    save_project(Project(recipe), Dataset(recipe).catalogue, path := table.with_suffix(".submod"))
    table.write_text("\n".join([header, *(lines := edit(lines))]), "utf-8")
    again, _ = reopened(path)
    assert tuple(again.recipe.notes) == again.recipe.pinned
    return [lines[row] for row in again.recipe.pinned], again.notes[-1].text


@pytest.mark.parametrize(
    ("text", "pin"),
    [
        (SONGS + "Adele,Hello,2015,soul\n", "Taio Cruz,Higher"),
        (FILMS + "tt0000013,Heat,1995,Crime\n", "tt0000011"),
        pytest.param(None, "Taio Cruz,Higher", marks=needs_shared),
    ],
    ids=["songs", "films", "real songs"],
)
def test_a_mark_follows_its_item_and_never_passes_to_a_namesake(text, pin, films):
    text = text or (SHARED / "data/songs.csv").read_text("utf-8")
    (line,), _ = pin_then_edit(films, text, pin, lambda lines: lines[::-1])
    assert line.startswith(pin)
    pinned, said = pin_then_edit(films, text, pin, lambda old: [one for one in old if one != line])
    assert not pinned and "were dropped" in said


def test_twins_that_became_one_row_leave_one_mark(films):
    films.write_text(SONGS + "Taio Cruz,Higher,2010,pop\n")
    recipe = Recipe.on(str(films), taste={"people": [{"likes": [0], "dislikes": [2]}]})
    save_project(Project(recipe), Dataset(recipe).catalogue, path := films.with_suffix(".submod"))
    films.write_text(SONGS)
    (person,) = reopened(path)[0].recipe.taste.people
    assert (person.likes, person.dislikes) == ((0,), ())


@pytest.mark.parametrize(
    "damage",
    [
        lambda given: given["project"].pop("fingerprint"),
        lambda given: given["project"]["chosen"].update(winner=9),
        lambda given: given["project"]["chosen"].update(items="abc"),
        lambda given: given["project"]["chosen"].update(order=[3]),
        lambda given: given["project"]["chosen"].update(parts=[[3, 40], [3]]),
        lambda given: given["project"]["history"][0]["recipe"].update(objective=3),
        lambda given: given.update(project=[]),
    ],
)
def test_a_damaged_project_is_refused_and_left_untouched(saved, damage):
    path = saved[2]
    damage(given := json.loads(path.read_text()))
    path.write_text(text := json.dumps(given))
    with pytest.raises(InputError, match=r"night\.submod: Its saved results are damaged"):
        load_project(path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("owner", "step", "code"),
    [(os, "fsync", errno.ENOSPC), (Path, "open", errno.EACCES), (Path, "replace", errno.EIO)],
)
def test_a_full_disk_or_an_unwritable_folder_leaves_the_earlier_file(
    saved, owner, step, code, monkeypatch
):
    project, catalogue, path = saved
    before, files = path.read_bytes(), sorted(path.parent.iterdir())

    def fail(*_):
        raise OSError(code, os.strerror(code))

    with monkeypatch.context() as patch, pytest.raises(InputError, match=os.strerror(code)):
        patch.setattr(owner, step, fail)
        save_project(Project(project.recipe), catalogue, path)
    assert (path.read_bytes(), sorted(path.parent.iterdir())) == (before, files)


def test_a_process_killed_in_mid_save_leaves_the_earlier_file(saved):
    path = saved[2]
    before = path.read_bytes()
    code = (
        "import os, pathlib, sys, time\n"
        "from submod_gui.study.files.writing import write_atomically\n"
        "os.fsync = lambda _: (print('writing', flush=True), time.sleep(60))\n"
        "write_atomically(pathlib.Path(sys.argv[1]), b'half a project')"
    )
    with subprocess.Popen([sys.executable, "-c", code, path], stdout=subprocess.PIPE) as saving:
        assert saving.stdout.readline().strip() == b"writing"
        saving.kill()
    assert path.read_bytes() == before


def test_recipes_are_told_from_json_tables(tmp_path):
    def is_recipe(text):
        (tmp_path / "a.json").write_text(text)
        return is_recipe_file(tmp_path / "a.json")

    assert is_recipe('{"format": 1, "table": "a.csv"}') and is_recipe(
        '{"format": 1, "table": "a.csv",'
    )
    assert not is_recipe('{"title": "A", "format": "DVD", "notes": "Lent out"}')
    assert not is_recipe('{"title": "Soup", "table": 4}\n{"title": "Pie", "table": 5}')
    assert not is_recipe('[{"format": "DVD"}]')
    assert not is_recipe('{"title": "A", "format": "DVD", "year": 1}\n{"title": "B"}')


SAVE_UNDER_A_REAL_OBSTACLE = """
import os, pathlib, resource, signal, sys
from submod_gui.errors import InputError
from submod_gui.study.files.writing import write_atomically
os.chdir(sys.argv[1])
if sys.argv[2] == "full":
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
elif os.geteuid() == 0:
    os.setuid(65534)  # root may write anywhere
try:
    write_atomically(pathlib.Path("night.submod"), bytes(100_000))
except InputError as error:
    print(error)
"""


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX limits and permissions")
@pytest.mark.parametrize(
    ("obstacle", "mode", "code"), [("full", 0o755, errno.EFBIG), ("locked", 0o555, errno.EACCES)]
)
def test_the_system_refusing_a_save_leaves_the_earlier_file(obstacle, mode, code):
    with tempfile.TemporaryDirectory() as folder:  # pytest's own is closed to other users
        (path := Path(folder, "night.submod")).write_text("earlier")
        path.chmod(0o666)
        path.parent.chmod(mode)
        command = [sys.executable, "-c", SAVE_UNDER_A_REAL_OBSTACLE, folder, obstacle]
        assert os.strerror(code) in subprocess.check_output(command, text=True)
        assert (path.read_text(), list(path.parent.iterdir())) == ("earlier", [path])


def test_the_command_gives_the_saved_list_on_request(saved, run_json, films, capsys):
    project, catalogue, path = saved
    other = replace(project.chosen, items=(3, 40, 1, 2, 4))
    save_project(replace(project, chosen=other), catalogue, path)
    assert "--saved gives it" in run_json(path)["notes"][-1]
    assert main(["run", str(path), "--saved", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["results"][0]["rows"] == [3, 40, 1, 2, 4]
    films.write_text(films.read_text("utf-8").replace("Film 9 ", "Film nine "), "utf-8")
    printed = run_json(path, "--saved")
    assert printed["results"][0]["rows"] == [3, 40, 1, 2, 4]
    assert "The table has changed" in printed["notes"][0]
    save_project(Project(project.recipe), catalogue, path)
    assert main(["run", str(path), "--saved"]) == 2
    assert "none was saved" in capsys.readouterr().err


def test_every_part_of_a_recipe_can_be_written_in_a_fresh_process():
    keys = {
        "table": "a.csv",
        "joins": [{"table": "b.csv"}],
        "features": [{"kind": "tags", "columns": ["Cast"]}],
        "objective": {"kind": "graph_cut", "lambda": 0.3},
        "sweep": {"path": "objective.sigma", "values": [1, 2]},
        "format": 1,
    }
    code = (
        "import json, sys; from submod_gui.study.recipe import Recipe\n"
        "print(json.dumps(Recipe.parse(json.loads(sys.argv[1])).as_json()))"
    )
    written = subprocess.check_output([sys.executable, "-c", code, json.dumps(keys)])
    assert json.loads(written) == keys


def test_a_project_that_kept_no_headings_opens_the_table_that_it_was_made_on(films, tmp_path):
    with zipfile.ZipFile(bundle := tmp_path / "export.zip", "w") as archive:
        archive.write(films, "films.csv")
        archive.writestr("log.csv", "Day,Kind\n" + "".join(f"{n},k{n % 3}\n" for n in range(900)))
    recipe = Recipe.on(
        str(bundle), reading={"sheet": "log.csv"}, constraints=[{"kind": "pinned", "rows": [700]}]
    )
    save_project(Project(recipe), Dataset(recipe).catalogue, path := tmp_path / "old.submod")
    content = json.loads(path.read_text())
    del content["reading"]
    content["project"] = {key: content["project"][key] for key in ("fingerprint", "items")}
    path.write_text(json.dumps(content | {"format": 1}))
    project, catalogue = reopened(path)
    assert (catalogue.size, project.recipe.pinned, project.notes) == (900, (700,), ())
