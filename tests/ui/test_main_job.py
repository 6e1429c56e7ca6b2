import csv
import threading
from typing import Annotated

import numpy as np
from pydantic import Field
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QWidget

from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe, rules, spec
from submod_gui.study.recipe.goals import GOALS
from submod_gui.study.research.running import run_recipe
from submod_gui.ui.files.import_dialog import ImportDialog
from submod_gui.ui.forms.category_table import LEAST
from submod_gui.ui.kit.worker import Worker


def test_the_sample_opens_with_the_command_lines_list_and_exports_within_its_limits(
    new_user, answers, tmp_path
):
    user = new_user()
    rules = [{"kind": "size", "max": 20}, {"kind": "series"}]
    recipe = Recipe.on(user.document.recipe.table, constraints=rules)
    assert user.items == list(run_recipe(Dataset(recipe), recipe).entries[0].result.items)
    assert "of the best possible" in user.window.list_tab.proof.text()
    user.limit("Drama", 3)
    user.type(user.editor("spacing").form.editors["gap"], 2)
    user.add_budget(900)
    user.window.commands.run.trigger()
    user.settle()
    answers.append(tmp_path / "night")
    user.window.exports.list.trigger()
    user.settle()
    with (tmp_path / "night.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["Title"] for row in rows] == [user.document.catalogue.titles[i] for i in user.items]
    assert 0 < sum("Drama" in row["Genres"] for row in rows) <= 3
    assert np.diff(sorted(int(row["Year"]) for row in rows)).min() >= 2
    assert sum(int(row["Runtime"]) for row in rows) <= 900
    assert user.editor("budget").binding


def test_open_by_menu_drop_and_paste(user, answers, tmp_path):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text(f"Title,Genres\n{name},x\nOther,y\n")
    answers.append(tmp_path / "a.csv")
    user.window.commands.open.trigger()
    assert len(user.items) == 2 and user.document.catalogue.titles[0] == "a.csv"
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(tmp_path / "b.csv")])
    keys = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, *keys))
    user.qtbot.waitUntil(lambda: user.document.catalogue.titles[0] == "b.csv")
    QGuiApplication.clipboard().setText("Title\tGenres\nP\tx\nQ\ty\nR\tz\n")
    user.window.commands.paste.trigger()
    assert len(user.items) == 3 and user.window.isWindowModified()


BAD_FILES = [
    ("gone.csv", None, "gone.csv"),
    ("empty.csv", b"", "empty"),
    ("picture.csv", b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "picture.csv"),
    ("titles.csv", b"Title\nAlien\nFargo\nHeat\n", "no usable feature"),
    (
        "wrong.json",
        b'{"format": 1, "table": "films.csv", "objectiv": {}}',
        "Did you mean 'objective'",
    ),
]


def test_a_bad_file_changes_nothing(user, tmp_path):
    user.limit("Drama", 1)
    before = (user.items, user.document.recipe)
    for name, content, cause in BAD_FILES:
        if content is not None:
            (tmp_path / name).write_bytes(content)
        user.window.banner.hide()
        user.open(tmp_path / name)
        assert user.window.banner.isVisible() and cause in user.window.banner.message.text(), name
        assert (user.items, user.document.recipe) == before, name


def test_a_refused_first_file_leaves_the_message_over_the_sample(new_user, tmp_path):
    user = new_user(tmp_path / "gone.csv")
    assert len(user.items) == 20 and "gone.csv" in user.window.banner.message.text()


def test_faults_show_beside_the_field_and_the_list_stays(user):
    first = user.items
    user.limit("Drama", -2)
    form = user.editor("category_limits").form
    assert form.error.isVisible() and "The limit for Drama should be greater" in form.error.text()
    assert user.document.recipe.constraints[-1].is_idle
    user.add_budget(5)
    assert user.items and user.document.current is None and not user.window.exports.list.isEnabled()
    assert "allow nothing" in user.window.list_tab.banner.message.text()
    assert "No list can keep this rule" in user.editor("budget").fault.text()
    user.editor("budget").remove()
    assert user.items == first and user.document.current


def test_minimums_offer_best(user):
    user.choose(user.window.sidebar.method.algorithm, "greedy")
    user.limit("Horror", 12, LEAST)
    user.settle()
    banner = user.window.list_tab.banner
    assert "cannot honour minimum counts" in banner.message.text()
    user.click(banner.buttons[0])
    labels = user.document.catalogue.labels("Genres")
    assert sum("Horror" in labels.of(item) for item in user.items) >= 12


def start_endless_search(user):
    user.window.sidebar.method.fold.toggle.setChecked(True)
    user.type(user.window.sidebar.method.parameters.boxes["seconds"], 9999)
    user.qtbot.waitUntil(lambda: user.document.current is not None)
    assert user.window.commands.stop.isEnabled() and user.window.progress.isVisible()


def test_stop_keeps_the_list_so_far(user):
    start_endless_search(user)
    user.window.commands.stop.trigger()
    assert len(user.items) == 20 and user.document.current.result.stopped
    assert not user.window.commands.stop.isEnabled()


def test_closing_in_mid_run_leaves_no_thread(user, answers):
    start_endless_search(user)
    answers.append("Don't save")
    user.window.close()
    user.qtbot.waitUntil(lambda: not user.window.isVisible())
    assert not [thread for thread in threading.enumerate() if thread.name == "submod-worker"]


def test_a_stale_result_never_lands(qtbot):
    owner, release, landed = QWidget(), threading.Event(), []
    worker = Worker(owner)
    worker.start(
        lambda _, post: (release.wait(), post("old"), "old")[-1],
        landed.append,
        update=landed.append,
    )
    worker.start(lambda *_: "new", lambda value: landed.append((value, threading.current_thread())))
    qtbot.waitUntil(lambda: not worker.busy)
    release.set()
    worker.complete()
    assert landed == [("new", threading.main_thread())]


def test_growing_traces_are_drawn_live(user):
    tab, traces = user.window.list_tab.charts, user.document.current.result.traces[:1]
    user.document.traces_grew.emit(traces)
    assert [(series.name, series.y) for series in tab.trace.series] == [
        ("Growing", traces[0].values)
    ]


def test_every_objective_and_its_guarantee_show(user):
    method = user.window.sidebar.method
    user.choose(method.algorithm, "simultaneous_greedys")
    offered = [goal for goal in GOALS if goal.suggested(user.document.catalogue)]
    for goal in (goal for goal in offered if goal.kind_name() != "cut"):  # which needs a graph
        user.choose_goal(goal)
        # Three films cover all six genres.
        assert len(user.items) == (3 if goal.kind_name() == "coverage" else 20)
        assert type(user.document.current.question.recipe.objective) is goal
        assert "Proven to reach at least" in user.window.list_tab.proof.text()
        assert method.goal_form.isVisible() and "the objective is" in method.facts.text()
    user.qtbot.waitUntil(
        lambda: "Winner: Solution" in " ".join(user.window.list_tab.charts.trace.legend_names())
    )


def test_a_new_rule_takes_one_definition_and_one_registry_entry(new_user, films, monkeypatch):
    from submod_gui import core

    class MultiplesRule(rules.Rule):
        title = "Multiples"
        hint = "Only multiples of a number"
        kind: str = "multiples"
        column: spec.NumberColumn
        of: Annotated[spec.Count, Field(title="Of")] = 2

        @classmethod
        def suggested(cls, catalogue, column=None):
            return cls.make(column=column or catalogue.year_column)

        def build(self, setting):
            return core.Only(setting.numbers(self.column) % self.of == 0)

    rules.RULES.append(MultiplesRule)
    try:
        user = new_user(films)
        user.add("Multiples")
        user.type(user.editor("multiples").form.editors["of"], 5)
        assert not (user.document.catalogue.years[user.items] % 5).any()
        assert Recipe.parse(user.document.recipe.as_json()) == user.document.recipe
    finally:
        rules.RULES.remove(MultiplesRule)


def test_corrections_show_in_the_preview_and_go_into_the_recipe(user):
    user.window.commands.columns.trigger()
    dialog = user.dialog(ImportDialog)
    user.choose(dialog.choices["separator"], ";")
    user.settle()
    assert not dialog.ok.isEnabled() or dialog.preview.model.headers[:3] != [
        "Title",
        "Year",
        "Genres",
    ]
    user.choose(dialog.choices["separator"], None)
    user.settle()
    user.choose(dialog.choices["quality"], "Runtime")
    user.settle()
    assert dialog.preview.model.headers[3] == "Runtime" and dialog.preview.model.count == 120
    user.click(dialog.ok)
    assert user.document.recipe.as_json()["columns"] == {"quality": "Runtime"}
    assert user.document.catalogue.numbers("Runtime")[user.items].mean() > 135
    user.window.commands.undo.trigger()
    assert user.document.catalogue.roles.quality == "Rating"


def test_another_header_row_keeps_pins_on_their_items(user):
    user.document.mark([50], rules.PinnedRule)
    user.window.commands.columns.trigger()
    dialog = user.dialog(ImportDialog)
    user.type(dialog.header_row, 0)
    user.settle()
    assert dialog.preview.model.count == 121
    user.click(dialog.ok)
    titles = [user.document.catalogue.titles[row] for row in user.document.recipe.pinned]
    assert titles == ["Film 50 é"] or (
        not titles and "Film 50 é" in user.window.banner.message.text()
    )


def test_an_ambiguous_file_is_asked_about_first(user, tmp_path):
    (tmp_path / "odd.csv").write_text(
        "Title\tGenres\tPrice\nA\tx\t1,250\nB\ty\t2,500\nC\tz\t3,750\n"
    )
    user.open(tmp_path / "odd.csv")
    dialog = user.dialog(ImportDialog)
    assert user.document.catalogue.size == 120
    user.choose(dialog.choices["decimal"], ",")
    user.settle()
    user.click(dialog.ok)
    assert user.document.catalogue.numbers("Price").tolist() == [1.25, 2.5, 3.75]


def test_a_bare_film_list_is_offered_the_samples_genres(user, tmp_path):
    lines = ["Date,Name,Year,Letterboxd URI"]
    lines += [
        f"2025-01-05,{n},{y},https://boxd.it/{y}"
        for n, y in (("Alien", 1979), ("Fargo", 1996), ("Nonesuch", 2001))
    ]
    (tmp_path / "watchlist.csv").write_text("\n".join(lines))
    user.open(tmp_path / "watchlist.csv")
    user.click(user.window.banner.buttons[0])
    assert len(user.items) == 3 and "Horror" in user.document.catalogue.item(0)["categories"]
    user.window.show_notes()
    notes = user.dialog().findChild(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    unmatched = next(note for note in user.document.notes if note.rows == (2,))
    notes.chosen.emit(unmatched)
    user.settle()
    assert user.window.catalogue_tab.table.model.rows.tolist() == [2]
